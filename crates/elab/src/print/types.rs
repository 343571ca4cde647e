//! Types to text.

use septrace_kernel::{Type, TypeKind, with_stack};
use septrace_logic::{Env, KnownType};

use super::PrintOptions;

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Function,
    Product,
    Operand,
}

struct Writer<'a> {
    env: &'a Env,
    text: String,
    ascii: bool,
    parts_left: usize,
}

pub(super) fn show(env: &Env, ty: Type, options: PrintOptions) -> String {
    let parts_left = options.size_limit.max(200);
    let mut writer = Writer { env, text: String::new(), ascii: options.ascii, parts_left };
    writer.write(ty, Level::Function);
    writer.text
}

impl Writer<'_> {
    fn write(&mut self, ty: Type, least: Level) {
        let Some(left) = self.parts_left.checked_sub(1) else {
            return self.text.push_str(if self.ascii { "..." } else { "…" });
        };
        self.parts_left = left;
        with_stack(|| match ty.kind() {
            // The number of one of the unifier's unknowns differs from run to run.
            TypeKind::Var(name) if name.starts_with('?') => self.text.push('_'),
            TypeKind::Var(name) => self.text += &format!("'{name}"),
            TypeKind::Fun(from, to) => self.infix([*from, *to], Level::Function, least),
            TypeKind::App(_, parts) if KnownType::Pair.is(ty) => {
                self.infix([parts[0], parts[1]], Level::Product, least);
            }
            TypeKind::App(_, parts) if KnownType::Seq.is(ty) => {
                self.text += "seq ";
                self.write(parts[0], Level::Operand);
            }
            TypeKind::App(constructor, parts) => {
                self.text += &crate::types::name_of(self.env, *constructor);
                for (index, part) in parts.iter().enumerate() {
                    self.text += if index == 0 { "(" } else { ", " };
                    self.write(*part, Level::Function);
                }
                self.text += if parts.is_empty() { "" } else { ")" };
            }
        });
    }

    fn infix(&mut self, [left, right]: [Type; 2], level: Level, least: Level) {
        let (symbols, tighter) = match level {
            Level::Function => ([" → ", " -> "], Level::Product),
            _ => ([" × ", " * "], Level::Operand),
        };
        self.text += if level < least { "(" } else { "" };
        self.write(left, tighter);
        self.text += symbols[usize::from(self.ascii)];
        self.write(right, level);
        self.text += if level < least { ")" } else { "" };
    }
}

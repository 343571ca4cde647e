//! A plain notation for error messages and tests. It stops after a few hundred nodes.

use std::fmt::{Debug, Formatter, Result};

use crate::{Assumption, Const, Term, TermKind, Thm, Type, TypeConstructor, TypeKind};

struct Writer<'a, 'f> {
    out: &'a mut Formatter<'f>,
    nodes_left: usize,
    binders: Vec<&'static str>,
}

impl<'a, 'f> Writer<'a, 'f> {
    fn new(out: &'a mut Formatter<'f>) -> Self {
        Writer { out, nodes_left: 300, binders: Vec::new() }
    }

    fn list<T: Copy>(&mut self, items: &[T], write: fn(&mut Self, T) -> Result) -> Result {
        for (index, item) in items.iter().enumerate() {
            self.out.write_str(if index == 0 { "(" } else { ", " })?;
            if self.nodes_left == 0 {
                return self.out.write_str("…)");
            }
            self.nodes_left -= 1;
            write(self, *item)?;
        }
        self.out.write_str(if items.is_empty() { "" } else { ")" })
    }

    fn ty(&mut self, ty: Type) -> Result {
        let (name, arguments) = match ty.kind() {
            TypeKind::Var(name) => return write!(self.out, "'{name}"),
            TypeKind::Fun(from, to) => ("fun", vec![*from, *to]),
            TypeKind::App(constructor, arguments) => (constructor.name(), arguments.clone()),
        };
        self.out.write_str(name)?;
        self.list(&arguments, Self::ty)
    }

    fn term(&mut self, term: Term) -> Result {
        let (head, mut arguments) = term.spine();
        let outer = self.binders.len();
        match head.kind() {
            TermKind::Var(name, _) => self.out.write_str(name)?,
            TermKind::Const(constant) => self.out.write_str(constant.name())?,
            TermKind::Int(value) => write!(self.out, "{value}")?,
            TermKind::Bound(index) => match self.binders.iter().rev().nth(index as usize) {
                Some(name) if !name.is_empty() => self.out.write_str(name)?,
                _ => write!(self.out, "#{index}")?,
            },
            TermKind::Lam(name, _, body) => {
                write!(self.out, "λ{name}.")?;
                self.binders.push(name);
                arguments.push(body);
            }
            TermKind::App(..) => {}
        }
        let written = self.list(&arguments, Self::term);
        self.binders.truncate(outer);
        written
    }
}

impl Debug for Type {
    fn fmt(&self, f: &mut Formatter) -> Result {
        Writer::new(f).ty(*self)
    }
}

impl Debug for Term {
    fn fmt(&self, f: &mut Formatter) -> Result {
        Writer::new(f).term(*self)
    }
}

impl Debug for Thm {
    fn fmt(&self, f: &mut Formatter) -> Result {
        write!(f, "{:?} ⊢ {:?}", self.hypotheses(), self.conclusion())
    }
}

macro_rules! shown_by_name {
    ($($handle:ty),*) => {$(
        impl Debug for $handle {
            fn fmt(&self, f: &mut Formatter) -> Result {
                f.write_str(self.name())
            }
        }
    )*};
}

shown_by_name!(Assumption, Const, TypeConstructor);

//! The first pass over a `match`.

use septrace_kernel::{Type, with_stack};
use septrace_logic::KnownType;
use septrace_syntax::ast::{self, Arm, Pattern, PatternKind};

use super::{Inference, product};
use crate::coercion::Base;
use crate::diagnostic::At;
use crate::{Result, names};

impl Inference<'_> {
    pub(super) fn arms(&mut self, examined: &ast::Term, arms: &[Arm]) -> Result<Type> {
        let examined = self.term(examined)?;
        let mut results = Vec::new();
        for arm in arms {
            let depth = self.locals.depth();
            self.pattern(&arm.pattern, examined)?;
            results.push(self.term(&arm.body)?);
            self.locals.leave(depth);
        }
        Ok(self.common(&results))
    }

    fn pattern(&mut self, pattern: &Pattern, ty: Type) -> Result<()> {
        let span = pattern.span;
        let mut parts: Vec<(&Pattern, Type)> = Vec::new();
        match &pattern.kind {
            PatternKind::Wildcard | PatternKind::Unit | PatternKind::Tag(_) => {}
            PatternKind::Name(name) if names::constructor(self.env, &name.text).is_none() => {
                self.bind(name, ty);
            }
            PatternKind::Name(name) => drop(self.fields_of(&name.text, ty)),
            PatternKind::Constructor(name, patterns) => {
                let mut fields = self.fields_of(&name.text, ty);
                fields.resize_with(patterns.len(), || self.fresh());
                parts.extend(patterns.iter().zip(fields));
            }
            PatternKind::Sequence(items) => {
                let element = self.element_of(ty, span)?;
                parts.extend(items.iter().map(|item| (item, element)));
            }
            PatternKind::Cons(head, tail) => {
                parts.extend([(&**head, self.element_of(ty, span)?), (tail, ty)]);
            }
            PatternKind::Pair(patterns) => {
                let fields: Vec<Type> = patterns.iter().map(|_| self.fresh()).collect();
                self.constraints.unify(ty, product(fields.clone(), span)?);
                parts.extend(patterns.iter().zip(fields));
            }
            PatternKind::ValuePair(patterns) => {
                let value = KnownType::Val.ty().at(span)?;
                parts.extend(patterns.iter().map(|part| (part, value)));
            }
            PatternKind::Bool(_) => self.constraints.coerce(ty, Type::bool()),
            // Like `=`, a numeral fits any `Val`. To narrow the type would weaken a `∀`.
            PatternKind::Number(_) => {
                self.constraints.coerce(ty, Base::Val.ty().unwrap_or(Type::int()))
            }
            PatternKind::Plus(inner, _) => {
                self.constraints.coerce(ty, Base::Nat.ty().at(span)?);
                parts.push((inner, Type::nat()));
            }
        }
        parts.into_iter().try_for_each(|(part, ty)| with_stack(|| self.pattern(part, ty)))
    }

    /// The types of a constructor's fields, where it makes a `ty`.
    fn fields_of(&mut self, constructor: &str, ty: Type) -> Vec<Type> {
        let Some((datatype, index)) = names::constructor(self.env, constructor) else {
            return Vec::new();
        };
        let pairs: Vec<_> = datatype.parameters.iter().map(|v| (*v, self.fresh())).collect();
        self.constraints.coerce(ty, datatype.ty.substitute(&pairs));
        datatype.constructors[index].fields.iter().map(|field| field.substitute(&pairs)).collect()
    }
}

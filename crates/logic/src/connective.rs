//! One view of the connectives of `Bool`, `Prop` and `Spec`.

use septrace_kernel::{Builtin, Term, Type};

use crate::{Known, KnownType, Views};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Logic {
    Bool,
    Prop,
    Spec,
}

impl Logic {
    pub fn of(ty: Type) -> Option<Logic> {
        match ty {
            _ if ty == Type::bool() => Some(Logic::Bool),
            _ if KnownType::Prop.is(ty) => Some(Logic::Prop),
            _ => KnownType::Spec.is(ty).then_some(Logic::Spec),
        }
    }
}

/// The outermost connective of a formula, as it stands.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Form {
    True,
    False,
    Not(Term),
    And(Term, Term),
    Or(Term, Term),
    Implies(Term, Term),
    Iff(Term, Term),
    Star(Term, Term),
    Wand(Term, Term),
    /// The function that is quantified.
    Forall(Term),
    Exists(Term),
    /// A `Bool` as a `Prop` or a `Spec`.
    Pure(Term),
    Spec(Term),
    Valid(Term),
    Entails(Term, Term),
    /// The precondition, the program and the postcondition.
    Triple(Term, Term, Term),
    Other,
}

impl Form {
    pub fn of(term: Term) -> Form {
        use Known::*;
        let (head, arguments) = term.spine();
        if let Some(builtin) = head.as_const().and_then(|constant| constant.builtin()) {
            return match (builtin, &arguments[..]) {
                (Builtin::True, []) => Form::True,
                (Builtin::False, []) => Form::False,
                (Builtin::Not, &[a]) => Form::Not(a),
                (Builtin::And, &[a, b]) => Form::And(a, b),
                (Builtin::Or, &[a, b]) => Form::Or(a, b),
                (Builtin::Implies, &[a, b]) => Form::Implies(a, b),
                (Builtin::Eq, &[a, b]) if a.ty() == Type::bool() => Form::Iff(a, b),
                (Builtin::Forall, &[f]) => Form::Forall(f),
                (Builtin::Exists, &[f]) => Form::Exists(f),
                _ => Form::Other,
            };
        }
        match (head.known_head(), &arguments[..]) {
            (Some(PropNot | SpecNot), &[a]) => Form::Not(a),
            (Some(PropAnd | SpecAnd), &[a, b]) => Form::And(a, b),
            (Some(PropOr | SpecOr), &[a, b]) => Form::Or(a, b),
            (Some(PropImplies | SpecImplies), &[a, b]) => Form::Implies(a, b),
            (Some(PropIff | SpecIff), &[a, b]) => Form::Iff(a, b),
            (Some(Star), &[a, b]) => Form::Star(a, b),
            (Some(Wand), &[a, b]) => Form::Wand(a, b),
            (Some(PropForall | SpecForall), &[f]) => Form::Forall(f),
            (Some(PropExists | SpecExists), &[f]) => Form::Exists(f),
            (Some(Pure | SpecPure), &[b]) => Form::Pure(b),
            (Some(Spec), &[s]) => Form::Spec(s),
            (Some(Valid), &[p]) => Form::Valid(p),
            (Some(Entails), &[p, q]) => Form::Entails(p, q),
            (Some(Triple), &[p, e, q]) => Form::Triple(p, e, q),
            _ => Form::Other,
        }
    }
}

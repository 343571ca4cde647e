//! The silent coercions: `Bool` to `Prop` or `Spec`, `Nat` to `Int` to `Val`, and `Loc` to `Val`.

use num_traits::Signed;
use septrace_kernel::{Builtin, Const, Term, TermKind, Type, with_stack};
use septrace_logic::{Known, KnownType, Result, Views};

/// A type that a coercion starts or ends at.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Base {
    Nat,
    Int,
    Loc,
    Val,
    Bool,
    Prop,
    Spec,
}

impl Base {
    const ALL: [Base; 7] =
        [Base::Nat, Base::Int, Base::Loc, Base::Val, Base::Bool, Base::Prop, Base::Spec];

    pub fn of(ty: Type) -> Option<Base> {
        Base::ALL.into_iter().find(|base| base.ty().is_ok_and(|own| own == ty))
    }

    pub fn ty(self) -> Result<Type> {
        match self {
            Base::Nat => Ok(Type::nat()),
            Base::Int => Ok(Type::int()),
            Base::Bool => Ok(Type::bool()),
            Base::Loc => KnownType::Loc.ty(),
            Base::Val => KnownType::Val.ty(),
            Base::Prop => KnownType::Prop.ty(),
            Base::Spec => KnownType::Spec.ty(),
        }
    }

    pub fn is_formula(self) -> bool {
        matches!(self, Base::Bool | Base::Prop | Base::Spec)
    }

    pub fn is_number(self) -> bool {
        matches!(self, Base::Nat | Base::Int)
    }

    pub fn coerces_to(self, other: Base) -> bool {
        use Base::*;
        self == other
            || matches!((self, other), (Nat, Int) | (Nat | Int | Loc, Val) | (Bool, Prop | Spec))
    }

    /// The least type that both coerce to.
    pub fn join(self, other: Base) -> Option<Base> {
        Base::ALL.into_iter().find(|base| self.coerces_to(*base) && other.coerces_to(*base))
    }

    /// The greatest type that coerces to both.
    pub fn meet(self, other: Base) -> Option<Base> {
        Base::ALL.into_iter().rfind(|base| base.coerces_to(self) && base.coerces_to(other))
    }
}

pub(crate) fn coerces(from: Type, to: Type) -> bool {
    from == to || Base::of(from).zip(Base::of(to)).is_some_and(|(from, to)| from.coerces_to(to))
}

/// The least type that both coerce to.
pub(crate) fn join(a: Type, b: Type) -> Option<Type> {
    if a == b { Some(a) } else { Base::of(a)?.join(Base::of(b)?)?.ty().ok() }
}

/// The term at the type `to`, if a coercion leads there.
pub(crate) fn coerce(term: Term, to: Type) -> Result<Option<Term>> {
    if term.ty() == to {
        return Ok(Some(term));
    }
    Ok(Some(match (Base::of(term.ty()), Base::of(to)) {
        (Some(Base::Nat), Some(Base::Int)) => integer(term)?,
        (Some(Base::Nat), Some(Base::Val)) => Known::VInt.of(&[integer(term)?])?,
        (Some(Base::Int), Some(Base::Val)) => Known::VInt.of(&[term])?,
        (Some(Base::Loc), Some(Base::Val)) => Known::VLoc.of(&[term])?,
        (Some(Base::Bool), Some(Base::Prop)) => Known::Pure.of(&[term])?,
        (Some(Base::Bool), Some(Base::Spec)) => Known::SpecPure.of(&[term])?,
        _ => return Ok(None),
    }))
}

/// A `Nat` as an `Int`, with no round trip through `Nat` where the arithmetic is already on `Int`.
fn integer(natural: Term) -> Result<Term> {
    if let Some([inner]) = natural.as_builtin(Builtin::NatOfInt)
        && is_natural(inner)
    {
        return Ok(inner);
    }
    if let Some([test, yes, no]) = natural.as_builtin(Builtin::Ite) {
        let inside = |branch| with_stack(|| integer(branch));
        return Ok(Builtin::Ite.of(&[test, inside(yes)?, inside(no)?])?);
    }
    Ok(Builtin::IntOfNat.of(&[natural])?)
}

/// Whether an `Int` is built from `Nat`s by operations that keep it one.
pub(crate) fn is_natural(integer: Term) -> bool {
    let (mut pending, mut seen) = (vec![integer], rustc_hash::FxHashSet::default());
    while let Some(term) = pending.pop() {
        if let TermKind::Int(value) = term.kind() {
            if value.is_negative() {
                return false;
            }
        } else if let Some(operands) = natural_operation(term) {
            pending.extend(operands.into_iter().filter(|operand| seen.insert(*operand)));
        } else if term.as_builtin::<1>(Builtin::IntOfNat).is_none() {
            return false;
        }
    }
    true
}

/// The operands of an operation that gives a `Nat` if they are both `Nat`s.
pub(crate) fn natural_operation(term: Term) -> Option<[Term; 2]> {
    [Builtin::Add, Builtin::Mul, Builtin::Div, Builtin::Mod]
        .into_iter()
        .find_map(|operator| term.as_builtin(operator))
        .or_else(|| term.as_known(Known::Min))
        .or_else(|| term.as_known(Known::Max))
        .or_else(|| term.as_builtin(Builtin::Ite).map(|[_, yes, no]| [yes, no]))
}

pub(crate) fn is_min_or_max(constant: Const) -> bool {
    Known::Min.is(constant) || Known::Max.is(constant)
}

/// An operation on two `Int`s that keeps to the `Nat`s, as a function on those.
pub(crate) fn on_naturals(operation: Term) -> Result<Term> {
    let [a, b] = ["a", "b"].map(|name| Term::var(name, Type::nat()));
    let result = operation.apply(&[integer(a)?, integer(b)?])?;
    Ok(Term::lams(&[a, b], Builtin::NatOfInt.of(&[result])?)?)
}

/// What `t[n]` gives outside a sequence of `element`s.
pub(crate) fn outside_value(element: Type) -> Result<Term> {
    Ok(match Base::of(element) {
        Some(Base::Val) => Known::VUnit.term()?,
        Some(Base::Int) => Term::int(0)?,
        Some(Base::Nat) => Builtin::NatOfInt.of(&[Term::int(0)?])?,
        _ => Builtin::Choose.of(&[Term::lam(Term::var("_", element), Term::boolean(true))?])?,
    })
}

//! The facts that fix the meaning of `if`, division, order and the natural numbers.

use std::sync::OnceLock;

use crate::Builtin::{Add, Div, IntOfNat, Ite, Le, Lt, Mod, Mul, NatOfInt, Neg};
use crate::{Datatype, Result, Term, Thm, Type};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Law {
    /// `∀(a b: 'a). (if ⊤ then a else b) = a`
    IfTrue,
    /// `∀(a b: 'a). (if ⊥ then a else b) = b`
    IfFalse,
    /// `∀x y. x ≤ y ⇒ y ≤ x ⇒ x = y`
    Antisymmetry,
    /// `∀x y. 0 ≤ x ⇒ 0 ≤ y ⇒ 0 ≤ x × y`
    ProductSign,
    /// `∀x y. x = y × (x div y) + x mod y`
    Division,
    /// `∀x y. 0 < y ⇒ 0 ≤ x mod y ∧ x mod y < y`
    PositiveDivisor,
    /// `∀x y. y < 0 ⇒ 0 ≤ x mod y ∧ x mod y < -y`
    NegativeDivisor,
    /// `∀x. x div 0 = 0`
    ZeroDivisor,
    /// `int(zero) = 0`
    IntOfZero,
    /// `∀n. int(succ(n)) = int(n) + 1`
    IntOfSucc,
    /// `∀n. 0 ≤ int(n)`
    NatSign,
    /// `∀n. nat(int(n)) = n`
    NatOfInt,
    /// `∀x. 0 ≤ x ⇒ int(nat(x)) = x`
    IntOfNat,
    /// `∀x. x ≤ 0 ⇒ int(nat(x)) = 0`
    IntOfNegative,
}

impl Law {
    pub fn theorem(self) -> Result<Thm> {
        const COUNT: usize = Law::IntOfNegative as usize + 1;
        static STATED: [OnceLock<Result<Thm>>; COUNT] = [const { OnceLock::new() }; COUNT];
        STATED[self as usize].get_or_init(|| Thm::infer(self.statement()?, &[])).clone()
    }

    fn statement(self) -> Result<Term> {
        let (a, b) = (Term::var("a", Type::var("a")), Term::var("b", Type::var("a")));
        let (x, y) = (Term::var("x", Type::int()), Term::var("y", Type::int()));
        let n = Term::var("n", Type::nat());
        let zero = Term::int(0)?;
        let le = |a, b| Le.of(&[a, b]);
        let int = |n| IntOfNat.of(&[n]);
        let constructor = |index: usize| Datatype::nat().constructors[index].constant.term();
        let remainder = Mod.of(&[x, y])?;
        let remainder_below = |bound| le(zero, remainder)?.and(Lt.of(&[remainder, bound])?);
        let (variables, body): (&[Term], _) = match self {
            Law::IfTrue => (&[a, b], Ite.of(&[Term::boolean(true), a, b])?.equals(a)),
            Law::IfFalse => (&[a, b], Ite.of(&[Term::boolean(false), a, b])?.equals(b)),
            Law::Antisymmetry => (&[x, y], le(x, y)?.implies(le(y, x)?.implies(x.equals(y)?)?)),
            Law::ProductSign => {
                (&[x, y], le(zero, x)?.implies(le(zero, y)?.implies(le(zero, Mul.of(&[x, y])?)?)?))
            }
            Law::Division => {
                (&[x, y], x.equals(Add.of(&[Mul.of(&[y, Div.of(&[x, y])?])?, remainder])?))
            }
            Law::PositiveDivisor => (&[x, y], Lt.of(&[zero, y])?.implies(remainder_below(y)?)),
            Law::NegativeDivisor => {
                (&[x, y], Lt.of(&[y, zero])?.implies(remainder_below(Neg.of(&[y])?)?))
            }
            Law::ZeroDivisor => (&[x], Div.of(&[x, zero])?.equals(zero)),
            Law::IntOfZero => (&[], int(constructor(0))?.equals(zero)),
            Law::IntOfSucc => {
                (&[n], int(constructor(1).app(n)?)?.equals(Add.of(&[int(n)?, Term::int(1)?])?))
            }
            Law::NatSign => (&[n], le(zero, int(n)?)),
            Law::NatOfInt => (&[n], NatOfInt.of(&[int(n)?])?.equals(n)),
            Law::IntOfNat => (&[x], le(zero, x)?.implies(int(NatOfInt.of(&[x])?)?.equals(x)?)),
            Law::IntOfNegative => {
                (&[x], le(x, zero)?.implies(int(NatOfInt.of(&[x])?)?.equals(zero)?))
            }
        };
        Term::forall(variables, body?)
    }
}

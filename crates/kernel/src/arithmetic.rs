//! Integer arithmetic: evaluation, ring identities, and one cutting-plane step.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Euclid, One, Signed, Zero};

use crate::limits::Fuel;
use crate::{Builtin, Error, MAX_INTEGER_BITS, Result, Term, Thm, Type, with_stack};

/// The non-zero coefficient of each monomial. A monomial is the sorted serial numbers of its
/// atoms, and an atom is any term but a literal, sum, difference, negation or product.
#[derive(Default, PartialEq)]
struct Polynomial(BTreeMap<Vec<u64>, BigInt>);

fn product(a: &BigInt, b: &BigInt, fuel: &mut Fuel) -> Result<BigInt> {
    let bits = a.bits() + b.bits();
    fuel.burn(1 + bits as usize / 64)?;
    if bits > 2 * MAX_INTEGER_BITS { Err(Error::TooLarge) } else { Ok(a * b) }
}

impl Polynomial {
    fn add_monomial(&mut self, monomial: Vec<u64>, coefficient: BigInt) {
        let sum = self.0.remove(&monomial).unwrap_or_default() + coefficient;
        if !sum.is_zero() {
            self.0.insert(monomial, sum);
        }
    }

    /// Adds `factor × term`.
    fn add(&mut self, factor: &BigInt, term: Term, fuel: &mut Fuel) -> Result<()> {
        fuel.burn(1)?;
        with_stack(|| {
            if let Some(value) = term.as_int() {
                self.add_monomial(Vec::new(), product(factor, value, fuel)?);
            } else if let Some([a, b]) = term.as_builtin(Builtin::Add) {
                self.add(factor, a, fuel)?;
                self.add(factor, b, fuel)?;
            } else if let Some([a, b]) = term.as_builtin(Builtin::Sub) {
                self.add_difference(factor, a, b, fuel)?;
            } else if let Some([a]) = term.as_builtin(Builtin::Neg) {
                self.add(&-factor, a, fuel)?;
            } else if let Some([a, b]) = term.as_builtin(Builtin::Mul) {
                let (mut left, mut right) = (Polynomial::default(), Polynomial::default());
                left.add(factor, a, fuel)?;
                right.add(&BigInt::one(), b, fuel)?;
                for (m, c) in &left.0 {
                    for (n, d) in &right.0 {
                        fuel.burn(m.len() + n.len())?;
                        let mut monomial = [m.as_slice(), n].concat();
                        monomial.sort_unstable();
                        self.add_monomial(monomial, product(c, d, fuel)?);
                    }
                }
            } else {
                self.add_monomial(vec![term.serial()], factor.clone());
            }
            Ok(())
        })
    }

    /// Adds `factor × (a - b)`.
    fn add_difference(&mut self, factor: &BigInt, a: Term, b: Term, fuel: &mut Fuel) -> Result<()> {
        self.add(factor, a, fuel)?;
        self.add(&-factor, b, fuel)
    }

    /// Adds `factor × p`, where the comparison says `p = 0` (then gives true) or `p ≥ 0`.
    fn add_comparison(&mut self, factor: &BigInt, fact: Term, fuel: &mut Fuel) -> Result<bool> {
        let denied = fact.as_builtin(Builtin::Not).map(|[inner]| inner);
        let (small, large, strict) = if let Some([a, b]) = fact.as_builtin(Builtin::Le) {
            (a, b, false)
        } else if let Some([a, b]) = fact.as_builtin(Builtin::Lt) {
            (a, b, true)
        } else if let Some([a, b]) = denied.and_then(|p| p.as_builtin(Builtin::Le)) {
            (b, a, true)
        } else if let Some([a, b]) = denied.and_then(|p| p.as_builtin(Builtin::Lt)) {
            (b, a, false)
        } else if let Some((a, b)) = fact.as_eq() {
            self.add_difference(factor, b.expect_type(Type::int())?, a, fuel)?;
            return Ok(true);
        } else {
            return Err(fact.is_not("a comparison of integers"));
        };
        self.add_difference(factor, large, small, fuel)?;
        if strict {
            self.add_monomial(Vec::new(), -factor);
        }
        Ok(false)
    }

    /// Splits into `g × q + constant`, where the coefficients of `q` have no common factor.
    /// If there is only a constant, `g` is 1.
    fn factored(mut self) -> (BigInt, Polynomial, BigInt) {
        let constant = self.0.remove(&Vec::new()).unwrap_or_default();
        let g = self.0.values().fold(BigInt::zero(), |g, c| g.gcd(c)).max(BigInt::one());
        self.0.values_mut().for_each(|coefficient| *coefficient /= &g);
        (g, self, constant)
    }

    fn negated(self) -> Polynomial {
        Polynomial(self.0.into_iter().map(|(monomial, c)| (monomial, -c)).collect())
    }
}

impl Thm {
    /// `left = right`, if they are the same polynomial.
    pub fn ring(left: Term, right: Term) -> Result<Thm> {
        Thm::combine(&[], left.equals(right)?)
    }

    /// Adds up multiples of comparisons, rounds, and concludes `claim`.
    ///
    /// `a ≤ b` and `¬(b < a)` are read as `b - a ≥ 0`; `a < b` and `¬(b ≤ a)` as `b - a - 1 ≥ 0`;
    /// and `a = b` as `b - a = 0`. Only an equation's factor may be negative. The claim is `⊥` or
    /// such a comparison. It is accepted if the sum has no integer solution by its constant and
    /// the common factor of its coefficients, if the claim is trivially true, or if the claim is
    /// the sum up to scaling, rounding and a weaker constant.
    pub fn combine(premises: &[(BigInt, Thm)], claim: Term) -> Result<Thm> {
        let fuel = &mut Fuel::full();
        let (mut sum, mut exact) = (Polynomial::default(), true);
        for (factor, premise) in premises {
            let is_equation = sum.add_comparison(factor, premise.conclusion(), fuel)?;
            if !is_equation && factor.is_negative() {
                return Err(Error::BadCertificate(claim));
            }
            exact &= is_equation;
        }
        // The sum says that `q + k` is 0 if it is exact, and at least 0 in any case.
        let (g, q, constant) = sum.factored();
        let (k, remainder) = constant.div_mod_floor(&g);
        let absurd = match (q.0.is_empty(), exact) {
            (true, true) => !k.is_zero(),
            (true, false) => k.is_negative(),
            (false, _) => exact && !remainder.is_zero(),
        };
        let follows = absurd
            || claim != Term::boolean(false) && {
                let mut wanted = Polynomial::default();
                let is_equation = wanted.add_comparison(&BigInt::one(), claim, fuel)?;
                let (g, wanted, constant) = wanted.factored();
                let (wanted_k, remainder) = constant.div_mod_floor(&g);
                let bounded_by = |k: BigInt| match is_equation {
                    true => wanted_k == k && remainder.is_zero(),
                    false => wanted_k >= k,
                };
                if wanted.0.is_empty() {
                    bounded_by(BigInt::zero())
                } else if wanted == q {
                    (exact || !is_equation) && bounded_by(k)
                } else {
                    exact && wanted == q.negated() && bounded_by(-k)
                }
            };
        if !follows {
            return Err(Error::BadCertificate(claim));
        }
        Thm::infer(claim, &premises.iter().map(|(_, premise)| premise).collect::<Vec<_>>())
    }

    /// `term = value`, for one arithmetic operation or comparison on literals.
    pub fn evaluate(term: Term) -> Result<Thm> {
        let (head, arguments) = term.spine();
        let literals: Option<Vec<_>> = arguments.iter().map(|x| x.as_int()).collect();
        let operation = head.as_const().and_then(|constant| constant.builtin());
        let value = match (operation, literals.as_deref()) {
            (Some(Builtin::Neg), Some(&[a])) => Term::int(-a)?,
            (Some(Builtin::Add), Some(&[a, b])) => Term::int(a + b)?,
            (Some(Builtin::Sub), Some(&[a, b])) => Term::int(a - b)?,
            (Some(Builtin::Mul), Some(&[a, b])) => Term::int(a * b)?,
            (Some(Builtin::Div), Some(&[_, b])) if b.is_zero() => Term::int(0)?,
            (Some(Builtin::Mod), Some(&[a, b])) if b.is_zero() => Term::int(a.clone())?,
            (Some(Builtin::Div), Some(&[a, b])) => Term::int(a.div_euclid(b))?,
            (Some(Builtin::Mod), Some(&[a, b])) => Term::int(a.rem_euclid(b))?,
            (Some(Builtin::Le), Some(&[a, b])) => Term::boolean(a <= b),
            (Some(Builtin::Lt), Some(&[a, b])) => Term::boolean(a < b),
            (Some(Builtin::Eq), Some(&[a, b])) => Term::boolean(a == b),
            _ => return Err(term.is_not("an operation on literals")),
        };
        Thm::infer(term.equals(value)?, &[])
    }
}

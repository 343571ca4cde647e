//! Division of polynomials with the help of known equations, which finds the `k` of `∃k. b = a × k`.

use septrace_kernel::{Builtin, Result, Term};

use super::nonlinear::quotient;
use super::{Arithmetic, Number, Polynomial};

/// How many equations one division may use.
const MAX_SUBSTITUTIONS: usize = 8;

impl Arithmetic {
    /// A term that, times `divisor`, is `dividend` by the known equations. The divisor must be one
    /// monomial.
    pub fn divide(&mut self, dividend: Term, divisor: Term) -> Result<Option<Term>> {
        let divisor = self.polynomial(divisor)?;
        let ([(monomial, scale)], true) = (&divisor.form.0[..], divisor.constant.is_zero()) else {
            return Ok(None);
        };
        let factors = self.polynomials.factors(*monomial);
        let mut equations: Vec<Polynomial> =
            self.comparisons().into_iter().filter(|it| it.1).map(|it| it.0).collect();
        let mut rest = (*self.polynomial(dividend)?).clone();
        let mut found = Term::int(0)?;
        for _ in 0..MAX_SUBSTITUTIONS {
            let mut stubborn = Vec::new();
            for (part, coefficient) in std::mem::take(&mut rest.form.0) {
                match quotient(&self.polynomials.factors(part), &factors) {
                    Some(others) if (&coefficient / scale).is_integer() => {
                        let piece = self.polynomials.product(&(&coefficient / scale), &others)?;
                        found = Builtin::Add.of(&[found, piece])?;
                    }
                    _ => stubborn.push((part, coefficient)),
                }
            }
            rest.form.0 = stubborn;
            let Some((part, coefficient)) = rest.form.0.first().cloned() else { break };
            let own = self.polynomials.factors(part);
            let cancel = |equation: &Polynomial| {
                let units = equation.form.0.iter().filter(|it| it.1.abs() == Number::ONE);
                let mut divisors = units.filter_map(|it| {
                    Some((quotient(&own, &self.polynomials.factors(it.0))?, &coefficient * &it.1))
                });
                divisors.next()
            };
            // An equation that mentions the divisor is the likeliest to help, then one with products.
            let promise = |equation: &Polynomial| {
                let parts = equation.form.0.iter().map(|it| self.polynomials.factors(it.0));
                parts.map(|it| (quotient(&it, &factors).is_some(), it.len())).max()
            };
            let usable =
                equations.iter().enumerate().filter_map(|(at, it)| Some((at, cancel(it)?)));
            let Some((at, (others, factor))) = usable.max_by_key(|it| promise(&equations[it.0]))
            else {
                return Ok(None);
            };
            let equation = self.polynomials.term(&equations.remove(at))?;
            let multiple =
                Builtin::Mul.of(&[self.polynomials.product(&factor, &others)?, equation])?;
            rest = rest.plus(&Number::MINUS_ONE, &*self.polynomial(multiple)?);
        }
        Ok((rest.form.0.is_empty() && rest.constant.is_zero()).then_some(found))
    }
}

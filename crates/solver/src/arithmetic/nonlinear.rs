//! Products of known comparisons, to tell the simplex something about monomials.

use septrace_kernel::{Builtin, Law, Result, Term, Thm, Type};

use super::{Arithmetic, Form, Number, Polynomial, Side, Unknown};

/// How many comparisons about one factor take part in products.
const MAX_COMPARISONS: usize = 6;
const MAX_DEGREE: usize = 6;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Product {
    /// If the first is 0, so is its product with the second.
    Zero(Term, Term),
    /// If neither is negative, nor is their product.
    Sign(Term, Term),
}

impl Product {
    pub fn theorem(self) -> Result<Thm> {
        let zero = Term::int(0)?;
        match self {
            Product::Sign(a, b) => Law::ProductSign.theorem()?.specialize(&[a, b]),
            Product::Zero(a, b) => {
                let (below, above) = (Builtin::Le.of(&[a, zero])?, Builtin::Le.of(&[zero, a])?);
                let equal = Law::Antisymmetry.theorem()?.specialize(&[a, zero])?;
                let equal = equal.mp(&Thm::assume(below)?)?.mp(&Thm::assume(above)?)?;
                let x = Term::var("x", Type::int());
                let times = Thm::refl(Term::lam(x, Builtin::Mul.of(&[x, b])?)?)?;
                times.congruence(&equal)?.discharge(above)?.discharge(below)
            }
        }
    }
}

/// A product worth stating, the monomial that called for it, and how speculative it is.
pub struct Suggestion {
    pub product: Product,
    pub monomial: Unknown,
    pub rank: u32,
}

impl Arithmetic {
    /// Products that bear on the monomials, those of the bounds and of `terms`, if the current
    /// values get any of them wrong.
    pub fn products(&mut self, terms: &[Term]) -> Result<Vec<Suggestion>> {
        let mut found = Vec::new();
        let bounded = self.simplex.bounded();
        let forms = bounded.iter().flat_map(|&x| self.simplex.definition(x).0);
        let mut monomials: Vec<Unknown> = forms.map(|part| part.0).collect();
        for &term in terms {
            monomials.extend(self.polynomial(term)?.form.0.iter().map(|part| part.0));
        }
        monomials.retain(|&x| (2..=MAX_DEGREE).contains(&self.polynomials.factors(x).len()));
        monomials.sort_unstable();
        monomials.dedup();
        let is_wrong = |x| self.value_of(&self.polynomials.factors(x)) != self.simplex.value(x);
        if !monomials.iter().any(|&x| is_wrong(x)) {
            return Ok(found);
        }
        for &monomial in &monomials {
            let factors = self.polynomials.factors(monomial);
            for at in (0..factors.len()).filter(|&at| at == 0 || factors[at - 1] != factors[at]) {
                let rest = [&factors[..at], &factors[at + 1..]].concat();
                let mut suggest =
                    |rank, product| found.push(Suggestion { product, monomial, rank });
                self.substitutions(&bounded, factors[at], &rest, &mut suggest)?;
                if is_wrong(monomial) && (at == 0 || rest.len() > 1) {
                    self.signs(&bounded, factors[at], &rest, &mut suggest)?;
                }
            }
        }
        self.simplex.work += (monomials.len() * bounded.len()) as u64;
        Ok(found)
    }

    fn value_of(&self, factors: &[Unknown]) -> Number {
        factors.iter().fold(Number::ONE, |product, &x| &product * &self.simplex.value(x))
    }

    /// The bounds on short forms that mention `unknown`, as terms that are at least 0, and whether
    /// each is exactly 0.
    fn comparisons(&self, bounded: &[Unknown], unknown: Unknown) -> Result<Vec<(Term, bool)>> {
        let mut found = Vec::new();
        for &x in bounded {
            let form = self.simplex.definition(x);
            if form.coefficient(unknown).is_none() || form.0.len() > 4 {
                continue;
            }
            for (side, sign) in [(Side::Lower, Number::ONE), (Side::Upper, Number::MINUS_ONE)] {
                let Some(bound) = self.simplex.bound(x, side) else { continue };
                let gap = Polynomial { form: form.clone(), constant: -&bound.limit }.scaled(&sign);
                found.push((self.polynomials.term(&gap)?, self.simplex.is_fixed(x)));
                if self.simplex.is_fixed(x) {
                    break;
                }
            }
        }
        Ok(found)
    }

    /// Multiplies the equations about one factor by the other factors.
    fn substitutions(
        &self,
        bounded: &[Unknown],
        factor: Unknown,
        rest: &[Unknown],
        suggest: &mut impl FnMut(u32, Product),
    ) -> Result<()> {
        let rest = self.polynomials.product(&Number::ONE, rest)?;
        let equations = self.comparisons(bounded, factor)?.into_iter().filter(|found| found.1);
        equations.take(MAX_COMPARISONS).for_each(|(gap, _)| suggest(0, Product::Zero(gap, rest)));
        Ok(())
    }

    /// Multiplies comparisons about one factor by comparisons about the others: their signs, their
    /// known bounds, and which side of their current values they are on.
    fn signs(
        &self,
        bounded: &[Unknown],
        factor: Unknown,
        rest: &[Unknown],
        suggest: &mut impl FnMut(u32, Product),
    ) -> Result<()> {
        let (mut known, mut tangents) = (Vec::new(), Vec::new());
        for side in [&[factor], rest] {
            let term = self.polynomials.product(&Number::ONE, side)?;
            let mut gaps = vec![term, Builtin::Neg.of(&[term])?];
            let unknown =
                if let [only] = side { Some(*only) } else { self.polynomials.monomial(side) };
            if let Some(unknown) = unknown {
                let bounds = self.comparisons(bounded, unknown)?.into_iter().filter(|it| !it.1);
                gaps.extend(bounds.map(|found| found.0).take(MAX_COMPARISONS));
            }
            known.push(gaps);
            let value = Term::int(self.value_of(side).floor().numerator())?;
            tangents.push([Builtin::Sub.of(&[term, value])?, Builtin::Sub.of(&[value, term])?]);
        }
        for (row, &a) in known[0].iter().enumerate() {
            for (column, &b) in known[1].iter().enumerate() {
                suggest(1 + u32::from(row > 1) + u32::from(column > 1), Product::Sign(a, b));
            }
        }
        for a in tangents[0] {
            tangents[1].into_iter().for_each(|b| suggest(6, Product::Sign(a, b)));
        }
        let has_square = |x| self.polynomials.monomial(&[x, x]).is_some();
        if let &[other] = rest
            && other != factor
            && has_square(factor)
            && has_square(other)
        {
            for (a, b) in [(1, 1), (1, -1), (-1, 1), (-1, -1)] {
                let form = Form::sum(vec![(factor, a.into()), (other, b.into())]);
                let sum = self.polynomials.term(&Polynomial { form, constant: Number::ZERO })?;
                suggest(2, Product::Sign(sum, sum));
            }
        }
        Ok(())
    }
}

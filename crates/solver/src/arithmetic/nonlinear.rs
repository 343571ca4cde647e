//! Products of known comparisons, to tell the simplex something about monomials.

use septrace_kernel::{Builtin, Law, Result, Term, Thm, Type};

use super::{Arithmetic, Form, Number, Polynomial, Side, Unknown};

/// How many comparisons about one factor take part in products.
const MAX_COMPARISONS: usize = 4;
const MAX_DEGREE: usize = 8;
/// Only the oldest monomials are compared with one another, or given signs.
const MAX_SIGNED: usize = 12;
/// The largest divisor whose remainders are gone through.
const MAX_DIVISOR: u8 = 8;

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
                let product = times.congruence(&equal)?;
                let at_most = |a, b, sign: i32| {
                    Thm::combine(&[(sign.into(), product.clone())], Builtin::Le.of(&[a, b])?)
                };
                let left = product.sides()?.0;
                let both = at_most(left, zero, 1)?.and_intro(&at_most(zero, left, -1)?)?;
                both.discharge(above)?.discharge(below)
            }
        }
    }
}

/// Why a product is suggested, from the surest reason to the most speculative.
#[derive(Clone, Copy)]
pub enum Motive {
    /// An equation replaces part of a monomial by simpler ones.
    Reduction,
    /// The signs of the factors, with 0, 1 or 2 of them replaced by a known bound.
    Sign(u32),
    /// An equation replaces part of a monomial by others that are no simpler.
    Substitution,
    /// Two monomials have a factor in common, and are in the order of their other factors.
    Order,
    /// The monomial is divided by a small number, so the remainders of its factors matter.
    Remainder,
    /// Which side of its current value each factor is on.
    Tangent,
}

pub struct Suggestion {
    pub product: Product,
    /// The monomial that called for it.
    pub monomial: Unknown,
    pub motive: Motive,
}

/// What is left of a sorted product when it is divided by another, if that divides it.
pub(super) fn quotient(whole: &[Unknown], part: &[Unknown]) -> Option<Vec<Unknown>> {
    let mut part = part.iter().peekable();
    let rest = whole.iter().filter(|factor| part.next_if_eq(factor).is_none()).copied().collect();
    part.next().is_none().then_some(rest)
}

struct Suggester<'a> {
    arithmetic: &'a Arithmetic,
    /// The known comparisons, each at least 0, and whether it is exactly 0.
    known: Vec<(Polynomial, bool)>,
    monomial: Unknown,
    found: Vec<Suggestion>,
}

impl Arithmetic {
    /// Products that bear on the monomials of the bounds and of `terms`, if the current values get
    /// any of those wrong.
    pub fn products(&mut self, terms: &[Term]) -> Result<Vec<Suggestion>> {
        let known = self.comparisons();
        let mut monomials: Vec<Unknown> =
            known.iter().flat_map(|it| &it.0.form.0).map(|part| part.0).collect();
        for &term in terms {
            monomials.extend(self.polynomial(term)?.form.0.iter().map(|part| part.0));
        }
        monomials.retain(|&x| (2..=MAX_DEGREE).contains(&self.polynomials.factors(x).len()));
        monomials.sort_unstable();
        monomials.dedup();
        let is_wrong = |x| self.value_of(&self.polynomials.factors(x)) != self.simplex.value(x);
        if !monomials.iter().any(|&x| is_wrong(x)) {
            return Ok(Vec::new());
        }
        let work = 4 * monomials.len() * known.len();
        let mut suggester = Suggester { arithmetic: self, known, monomial: 0, found: Vec::new() };
        for (index, &monomial) in monomials.iter().enumerate() {
            suggester.monomial = monomial;
            suggester.substitutions()?;
            if index < MAX_SIGNED && is_wrong(monomial) {
                suggester.signs()?;
            }
            for &other in monomials[..index].iter().filter(|_| index < MAX_SIGNED) {
                suggester.order(other)?;
            }
        }
        let found = suggester.found;
        self.simplex.work += (work + 32 * found.len()) as u64;
        Ok(found)
    }

    /// For a product in `dividend mod divisor`, puts `divisor × q + r` for a factor, for each `r`.
    pub fn remainders(&mut self, dividend: Term, divisor: Term) -> Result<Vec<Suggestion>> {
        let small = divisor.as_int().and_then(|n| u8::try_from(n).ok());
        let Some(count) = small.filter(|n| (2..=MAX_DIVISOR).contains(n)) else {
            return Ok(Vec::new());
        };
        let mut found = Vec::new();
        for &(monomial, _) in &self.polynomial(dividend)?.form.0 {
            let factors = self.polynomials.factors(monomial);
            for at in (0..factors.len()).filter(|_| (2..=MAX_DEGREE).contains(&factors.len())) {
                let factor = self.polynomials.product(&Number::ONE, &factors[at..=at])?;
                let others = [&factors[..at], &factors[at + 1..]].concat();
                let others = self.polynomials.product(&Number::ONE, &others)?;
                for remainder in 0..count {
                    let multiple =
                        Builtin::Mul.of(&[divisor, Builtin::Div.of(&[factor, divisor])?])?;
                    let exact = Builtin::Add.of(&[multiple, Term::int(remainder)?])?;
                    let product = Product::Zero(Builtin::Sub.of(&[factor, exact])?, others);
                    found.push(Suggestion { product, monomial, motive: Motive::Remainder });
                }
            }
        }
        Ok(found)
    }

    /// The bounds, as polynomials that are at least 0, and whether each is exactly 0.
    pub(super) fn comparisons(&self) -> Vec<(Polynomial, bool)> {
        let mut known = Vec::new();
        for x in self.simplex.bounded() {
            let sides = [(Side::Lower, Number::ONE), (Side::Upper, Number::MINUS_ONE)];
            for (side, sign) in sides.into_iter().take(2 - usize::from(self.simplex.is_fixed(x))) {
                let Some(bound) = self.simplex.bound(x, side) else { continue };
                let gap = Polynomial { form: self.simplex.definition(x), constant: -&bound.limit };
                known.push((gap.scaled(&sign), self.simplex.is_fixed(x)));
            }
        }
        known
    }

    fn value_of(&self, factors: &[Unknown]) -> Number {
        factors.iter().fold(Number::ONE, |product, &x| &product * &self.simplex.value(x))
    }
}

impl Suggester<'_> {
    fn suggest(&mut self, motive: Motive, product: Product) {
        self.found.push(Suggestion { product, monomial: self.monomial, motive });
    }

    fn product(&self, factors: &[Unknown]) -> Result<Term> {
        self.arithmetic.polynomials.product(&Number::ONE, factors)
    }

    /// Multiplies each equation that has a divisor of the monomial by the quotient.
    fn substitutions(&mut self) -> Result<()> {
        let polynomials = &self.arithmetic.polynomials;
        let factors = polynomials.factors(self.monomial);
        let weight = |x| {
            let factors = polynomials.factors(x);
            let sizes = factors
                .iter()
                .filter_map(|&it| polynomials.leaf(it))
                .map(|it| u64::from(it.size()));
            (sizes.sum::<u64>(), x)
        };
        let mut found = Vec::new();
        for (equation, _) in self.known.iter().filter(|known| known.1) {
            for &(part, _) in equation.form.0.iter().filter(|part| part.0 != self.monomial) {
                let Some(rest) = quotient(&factors, &polynomials.factors(part)) else { continue };
                let leads = equation.form.0.iter().all(|other| weight(other.0) <= weight(part));
                found.push((equation.form.0.len(), leads, equation, rest));
            }
        }
        found.sort_by_key(|it| (!it.1, it.0));
        // A factor with a known value makes the other equations needless.
        found.truncate(if found.first().is_some_and(|it| it.0 == 1) { 1 } else { MAX_COMPARISONS });
        for (_, leads, equation, rest) in found {
            let product = Product::Zero(polynomials.term(equation)?, self.product(&rest)?);
            let motive = if leads { Motive::Reduction } else { Motive::Substitution };
            self.found.push(Suggestion { product, monomial: self.monomial, motive });
        }
        Ok(())
    }

    /// Terms that are, or may be, at least 0, about some factors: their product, its negation, and
    /// the known comparisons that mention it.
    fn gaps(&self, factors: &[Unknown]) -> Result<Vec<Term>> {
        let (polynomials, term) = (&self.arithmetic.polynomials, self.product(factors)?);
        let unknown =
            if let [only] = factors { Some(*only) } else { polynomials.monomial(factors) };
        let mentions = |form: &Form| {
            form.0.len() <= 3 && unknown.is_some_and(|it| form.coefficient(it).is_some())
        };
        let known = self.known.iter().filter(|(gap, exact)| !exact && mentions(&gap.form));
        let known = known.take(MAX_COMPARISONS).map(|(gap, _)| polynomials.term(gap));
        [Ok(term), Builtin::Neg.of(&[term])].into_iter().chain(known).collect()
    }

    /// Multiplies comparisons about one factor by comparisons about the others.
    fn signs(&mut self) -> Result<()> {
        let factors = self.arithmetic.polynomials.factors(self.monomial);
        let is_first = |&at: &usize| at == 0 || factors.len() > 2 && factors[at - 1] != factors[at];
        for at in (0..factors.len()).filter(is_first) {
            let sides = [vec![factors[at]], [&factors[..at], &factors[at + 1..]].concat()];
            for (row, &a) in self.gaps(&sides[0])?.iter().enumerate() {
                for (column, &b) in self.gaps(&sides[1])?.iter().enumerate() {
                    let bounds = u32::from(row > 1) + u32::from(column > 1);
                    self.suggest(Motive::Sign(bounds), Product::Sign(a, b));
                }
            }
            let [left, right] = sides.map(|side| {
                let value = Term::int(self.arithmetic.value_of(&side).floor().numerator())?;
                let term = self.product(&side)?;
                Result::Ok([Builtin::Sub.of(&[term, value])?, Builtin::Sub.of(&[value, term])?])
            });
            for a in left? {
                right
                    .clone()?
                    .into_iter()
                    .for_each(|b| self.suggest(Motive::Tangent, Product::Sign(a, b)));
            }
        }
        let has_square = |x| self.arithmetic.polynomials.monomial(&[x, x]).is_some();
        if let [x, y] = factors[..]
            && x != y
            && has_square(x)
            && has_square(y)
        {
            for (a, b) in [(1, 1), (1, -1), (-1, 1), (-1, -1)] {
                let form = Form::sum(vec![(x, a.into()), (y, b.into())]);
                let sum = self
                    .arithmetic
                    .polynomials
                    .term(&Polynomial { form, constant: Number::ZERO })?;
                self.suggest(Motive::Sign(1), Product::Sign(sum, sum));
            }
        }
        Ok(())
    }

    /// For `x × c` and `y × c`, multiplies `c` by what `x - y` is, as far as 2 from 0.
    fn order(&mut self, other: Unknown) -> Result<()> {
        let polynomials = &self.arithmetic.polynomials;
        let (own, other) = (polynomials.factors(self.monomial), polynomials.factors(other));
        let rests = |&c: &Unknown| Some((c, quotient(&own, &[c])?, quotient(&other, &[c])?));
        let Some((common, x, y)) = own.iter().find_map(rests) else { return Ok(()) };
        let common = self.product(&[common])?;
        let difference = Builtin::Sub.of(&[self.product(&x)?, self.product(&y)?])?;
        for offset in -1..=1 {
            let gap = Builtin::Sub.of(&[difference, Term::int(offset)?])?;
            self.suggest(Motive::Order, Product::Zero(gap, common));
        }
        for gap in [difference, Builtin::Neg.of(&[difference])?] {
            let beyond = Builtin::Sub.of(&[gap, Term::int(2)?])?;
            self.suggest(Motive::Order, Product::Sign(beyond, common));
            self.suggest(Motive::Order, Product::Sign(beyond, Builtin::Neg.of(&[common])?));
        }
        Ok(())
    }
}

//! Between terms and polynomials.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use septrace_kernel::{Builtin, Error, Result, Term, with_stack};

use super::form::{Form, Unknown};
use super::number::Number;

/// The work after which a term counts as too large to multiply out.
const MAX_WORK: u64 = 500_000;

/// Linear in unknowns that stand for monomials.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Polynomial {
    pub form: Form,
    pub constant: Number,
}

impl Polynomial {
    /// `self + factor × other`.
    pub fn plus(&self, factor: &Number, other: &Polynomial) -> Polynomial {
        let constant = &self.constant + &(factor * &other.constant);
        Polynomial { form: self.form.plus(factor, &other.form), constant }
    }

    pub fn scaled(&self, factor: &Number) -> Polynomial {
        Polynomial { form: self.form.scaled(factor), constant: factor * &self.constant }
    }

    /// The monomials, with `None` for the constant.
    fn parts(&self) -> impl Iterator<Item = (Option<Unknown>, &Number)> {
        let constant = (!self.constant.is_zero()).then_some((None, &self.constant));
        self.form.0.iter().map(|(unknown, factor)| (Some(*unknown), factor)).chain(constant)
    }
}

/// Whether a term is a sum, difference, negation or product.
pub fn is_operation(term: Term) -> bool {
    use Builtin::{Add, Mul, Neg, Sub};
    let builtin = term.head().as_const().and_then(|constant| constant.builtin());
    matches!(builtin, Some(Add | Sub | Neg | Mul)) && term.ty().as_fun().is_none()
}

enum Meaning {
    Leaf(Term),
    /// Two or more leaves, sorted, and the generation that first multiplied them.
    Monomial(Vec<Unknown>, u32),
    Slack,
}

#[derive(Default)]
pub struct Polynomials {
    meanings: Vec<Meaning>,
    leaves: FxHashMap<Term, Unknown>,
    monomials: FxHashMap<Vec<Unknown>, Unknown>,
    known: FxHashMap<Term, Rc<Polynomial>>,
    /// The generation of any monomial that is made now.
    pub generation: u32,
    pub work: u64,
}

/// A sum in the making.
#[derive(Default)]
struct Parts(Vec<(Unknown, Number)>, Vec<Number>);

impl Parts {
    fn total(self) -> Polynomial {
        let constant = self.1.iter().fold(Number::ZERO, |sum, part| &sum + part);
        Polynomial { form: Form::sum(self.0), constant }
    }
}

impl Polynomials {
    pub fn unknowns(&self) -> usize {
        self.meanings.len()
    }

    /// An unknown that stands for no monomial.
    pub fn skip_unknown(&mut self) -> Unknown {
        self.meanings.push(Meaning::Slack);
        self.meanings.len() - 1
    }

    pub fn is_linear(&self) -> bool {
        self.monomials.is_empty()
    }

    pub fn factors(&self, unknown: Unknown) -> Vec<Unknown> {
        match &self.meanings[unknown] {
            Meaning::Monomial(factors, _) => factors.clone(),
            _ => vec![unknown],
        }
    }

    pub fn generation(&self, unknown: Unknown) -> u32 {
        if let Meaning::Monomial(_, generation) = self.meanings[unknown] { generation } else { 0 }
    }

    pub fn monomial(&self, factors: &[Unknown]) -> Option<Unknown> {
        self.monomials.get(factors).copied()
    }

    pub fn leaf(&self, unknown: Unknown) -> Option<Term> {
        if let Meaning::Leaf(term) = self.meanings[unknown] { Some(term) } else { None }
    }

    /// The terms that the polynomial multiplies and adds.
    pub fn leaves(&self, polynomial: &Polynomial) -> Vec<Term> {
        let factors = polynomial.form.0.iter().flat_map(|part| self.factors(part.0));
        factors.filter_map(|factor| self.leaf(factor)).collect()
    }

    pub fn of(&mut self, term: Term) -> Result<Rc<Polynomial>> {
        if let Some(known) = self.known.get(&term) {
            return Ok(known.clone());
        }
        let mut parts = Parts::default();
        self.add(&mut parts, &Number::ONE, term, self.work + MAX_WORK)?;
        let polynomial = Rc::new(parts.total());
        self.known.insert(term, polynomial.clone());
        Ok(polynomial)
    }

    fn spend(&mut self, work: u64, limit: u64) -> Result<()> {
        self.work += work;
        if self.work > limit { Err(Error::TooLarge) } else { Ok(()) }
    }

    fn add(&mut self, sum: &mut Parts, factor: &Number, term: Term, limit: u64) -> Result<()> {
        self.spend(1, limit)?;
        if let Some(value) = term.as_int() {
            sum.1.push(factor * &Number::from(value));
        } else if !is_operation(term) {
            let unknown = *self.leaves.entry(term).or_insert_with(|| {
                self.meanings.push(Meaning::Leaf(term));
                self.meanings.len() - 1
            });
            sum.0.push((unknown, factor.clone()));
        } else if let Some([a, b]) = term.as_builtin(Builtin::Mul) {
            let (mut left, mut right) = (Parts::default(), Parts::default());
            with_stack(|| self.add(&mut left, factor, a, limit))?;
            with_stack(|| self.add(&mut right, &Number::ONE, b, limit))?;
            self.add_product(sum, &left.total(), &right.total(), limit)?;
        } else if let Some([a, b]) = term.as_builtin(Builtin::Add) {
            with_stack(|| self.add(sum, factor, a, limit).and(self.add(sum, factor, b, limit)))?;
        } else if let Some([a, b]) = term.as_builtin(Builtin::Sub) {
            with_stack(|| self.add(sum, factor, a, limit).and(self.add(sum, &-factor, b, limit)))?;
        } else if let Some([a]) = term.as_builtin(Builtin::Neg) {
            with_stack(|| self.add(sum, &-factor, a, limit))?;
        }
        Ok(())
    }

    fn add_product(
        &mut self,
        sum: &mut Parts,
        a: &Polynomial,
        b: &Polynomial,
        limit: u64,
    ) -> Result<()> {
        for (x, c) in a.parts() {
            for (y, d) in b.parts() {
                let mut factors: Vec<_> =
                    x.into_iter().chain(y).flat_map(|x| self.factors(x)).collect();
                self.spend(factors.len() as u64 + c.weight() + d.weight(), limit)?;
                factors.sort_unstable();
                match factors[..] {
                    [] => sum.1.push(c * d),
                    [only] => sum.0.push((only, c * d)),
                    _ => {
                        let unknown =
                            *self.monomials.entry(factors).or_insert_with_key(|factors| {
                                self.meanings
                                    .push(Meaning::Monomial(factors.clone(), self.generation));
                                self.meanings.len() - 1
                            });
                        sum.0.push((unknown, c * d));
                    }
                }
            }
        }
        Ok(())
    }

    /// The product of some leaves, and of a number unless it is 1.
    pub fn product(&self, factor: &Number, leaves: &[Unknown]) -> Result<Term> {
        let mut leaves = leaves.iter().filter_map(|&leaf| self.leaf(leaf));
        let first = if *factor == Number::ONE { leaves.next() } else { None };
        let first = first.map_or_else(|| Term::int(factor.numerator()), Ok)?;
        leaves.try_fold(first, |product, leaf| Builtin::Mul.of(&[product, leaf]))
    }

    /// The `Nat` that a polynomial is, if it is not negative.
    pub fn natural(&self, polynomial: &Polynomial) -> Result<Term> {
        let term = self.term(polynomial)?;
        term.as_builtin(Builtin::IntOfNat)
            .map_or_else(|| Builtin::NatOfInt.of(&[term]), |[n]| Ok(n))
    }

    /// A term for a polynomial with integer coefficients.
    pub fn term(&self, polynomial: &Polynomial) -> Result<Term> {
        let mut sum = None;
        for (unknown, factor) in polynomial.parts() {
            let part = self.product(factor, &unknown.map_or(Vec::new(), |x| self.factors(x)))?;
            sum = Some(sum.map_or(Ok(part), |sum| Builtin::Add.of(&[sum, part]))?);
        }
        sum.map_or_else(|| Term::int(0), Ok)
    }
}

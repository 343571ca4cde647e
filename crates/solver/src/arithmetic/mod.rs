//! Integer arithmetic. Terms become polynomials, every monomial is an unknown of the simplex, and
//! every comparison is a bound on one unknown.

mod division;
mod form;
mod lattice;
mod nonlinear;
mod number;
mod polynomial;
mod simplex;

use rustc_hash::FxHashMap;
use septrace_kernel::{Builtin, Result, Term};

pub use nonlinear::{Motive, Product};
pub use number::Number;
pub use polynomial::{Polynomial, Polynomials, is_operation};
pub use simplex::{Bound, Farkas, Side};

use crate::egraph::NodeId;
use crate::sat::Lit;
use form::{Form, Unknown};
use simplex::Simplex;

/// Why a bound holds.
#[derive(Clone, Copy)]
pub enum Premise {
    Lit(Lit),
    /// The first is at most the second, because they are in one class.
    Equal(NodeId, NodeId),
}

/// What a comparison says.
#[derive(Clone)]
pub enum Constraint {
    Constant(bool),
    Bound(Unknown, Side, Number),
}

impl Constraint {
    /// The constraint if `keep`, else its negation.
    pub fn signed(&self, keep: bool) -> Constraint {
        match self {
            _ if keep => self.clone(),
            Constraint::Constant(value) => Constraint::Constant(!value),
            Constraint::Bound(x, Side::Lower, limit) => {
                Constraint::Bound(*x, Side::Upper, limit - &Number::ONE)
            }
            Constraint::Bound(x, Side::Upper, limit) => {
                Constraint::Bound(*x, Side::Lower, limit + &Number::ONE)
            }
        }
    }
}

/// The two sides of `small ≤ large`, and whether the comparison is strict.
pub fn as_comparison(term: Term) -> Option<(Term, Term, bool)> {
    let (head, [small, large]) = term.split()?;
    match head.as_const()?.builtin()? {
        Builtin::Le => Some((small, large, false)),
        Builtin::Lt => Some((small, large, true)),
        _ => None,
    }
}

pub struct Arithmetic {
    pub polynomials: Polynomials,
    pub simplex: Simplex<Premise>,
    slacks: FxHashMap<Form, Unknown>,
}

impl Arithmetic {
    pub fn new() -> Self {
        let (polynomials, slacks) = Default::default();
        Arithmetic { polynomials, simplex: Simplex::new(), slacks }
    }

    pub fn polynomial(&mut self, term: Term) -> Result<std::rc::Rc<Polynomial>> {
        let polynomial = self.polynomials.of(term);
        self.simplex.reserve(self.polynomials.unknowns());
        polynomial
    }

    /// A polynomial that is at least 0 just when `small ≤ large`, or `small < large` if strict.
    pub fn gap(&mut self, small: Term, large: Term, strict: bool) -> Result<Polynomial> {
        let mut gap = self.polynomial(large)?.plus(&Number::MINUS_ONE, &*self.polynomial(small)?);
        gap.constant = &gap.constant - &Number::from(i64::from(strict));
        Ok(gap)
    }

    /// The constraint `gap ≥ 0`, rounded to the integers.
    pub fn constraint(&mut self, gap: &Polynomial) -> Constraint {
        if gap.form.0.is_empty() {
            return Constraint::Constant(gap.constant >= Number::ZERO);
        }
        let content = gap.form.content();
        let unknown = match gap.form.0.as_slice() {
            [(only, _)] => *only,
            _ => self.slack(gap.form.scaled(&(&Number::ONE / &content))),
        };
        let rounded = (&gap.constant / &content.abs()).floor();
        match content.is_positive() {
            true => Constraint::Bound(unknown, Side::Lower, -&rounded),
            false => Constraint::Bound(unknown, Side::Upper, rounded),
        }
    }

    fn slack(&mut self, form: Form) -> Unknown {
        *self.slacks.entry(form).or_insert_with_key(|form| {
            self.simplex.define(self.polynomials.skip_unknown(), form.clone())
        })
    }

    pub fn assert(
        &mut self,
        it: Constraint,
        reason: Premise,
    ) -> std::result::Result<(), Farkas<Premise>> {
        match it {
            Constraint::Constant(true) => Ok(()),
            Constraint::Constant(false) => Err(vec![(Number::ONE, reason)]),
            Constraint::Bound(x, side, limit) => {
                self.simplex.assert(x, side, Bound { limit, reason })
            }
        }
    }

    /// The constraint's truth value, if the bounds on its own unknown settle it.
    pub fn settled(&self, constraint: &Constraint) -> Option<bool> {
        [true, false].into_iter().find(|&sign| match constraint.signed(sign) {
            Constraint::Constant(value) => value,
            Constraint::Bound(x, side, limit) => {
                self.simplex.bound(x, side).is_some_and(|old| !side.excludes(&limit, &old.limit))
            }
        })
    }

    /// Whether the current values satisfy the constraint.
    pub fn satisfies(&self, constraint: &Constraint) -> bool {
        match constraint {
            Constraint::Constant(value) => *value,
            Constraint::Bound(x, side, limit) => !side.excludes(limit, &self.simplex.value(*x)),
        }
    }

    pub fn value(&mut self, term: Term) -> Result<Number> {
        let polynomial = self.polynomial(term)?;
        Ok(&self.simplex.evaluate(&polynomial.form) + &polynomial.constant)
    }

    /// A comparison that the current values miss on both sides, unless they are all integers. Every
    /// third `attempt` is on a single unknown, which is what ends the search in a bounded region.
    pub fn branch(&mut self, attempt: usize) -> Result<Option<Term>> {
        let simplex = &self.simplex;
        let mut bounded = simplex.bounded();
        let mut mentioned = bounded.iter().flat_map(|&x| simplex.definition(x).0);
        let Some((fractional, _)) = mentioned.find(|part| !simplex.value(part.0).is_integer())
        else {
            return Ok(None);
        };
        bounded.retain(|&x| attempt % 3 != 2 && simplex.is_tight(x));
        bounded.sort_by_cached_key(|&x| (simplex.width(x).is_none(), simplex.width(x)));
        let rows = bounded.into_iter().map(|x| simplex.definition(x)).collect();
        let mut work = 0;
        let form = lattice::fractional_form(rows, |form| simplex.evaluate(form), &mut work);
        let mut form = form.unwrap_or_else(|| Form::unit(fractional));
        // The side that is nearer to 0 is tried first.
        if !simplex.evaluate(&form).is_positive() {
            form = form.scaled(&Number::MINUS_ONE);
        }
        let limit = Term::int(simplex.evaluate(&form).floor().numerator())?;
        self.simplex.work += work;
        let sum = self.polynomials.term(&Polynomial { form, constant: Number::ZERO })?;
        Builtin::Le.of(&[sum, limit]).map(Some)
    }
}

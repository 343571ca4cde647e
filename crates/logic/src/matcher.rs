//! Unification that sees through definitions, and puts off what it could only guess.
//!
//! It makes no theorems: once the unknowns have values, [`crate::reduction::convert`] proves that
//! the two sides agree.

use septrace_kernel::{Builtin, Term, TermKind, with_stack};

use crate::reduction::{meetings, non_negative};
use crate::terms::open;
use crate::{Budget, Env, Result, Unifier};

/// A copy costs little, so to backtrack is to keep one.
#[derive(Clone)]
pub struct Matcher<'a> {
    env: &'a Env,
    budget: &'a Budget,
    pub unifier: Unifier,
    /// Equations such as `?P(a) = …`, which have several solutions until more is known.
    postponed: Vec<(Term, Term)>,
}

impl<'a> Matcher<'a> {
    pub fn new(env: &'a Env, budget: &'a Budget) -> Self {
        Matcher { env, budget, unifier: Unifier::default(), postponed: Vec::new() }
    }

    pub fn resolve(&self, term: Term) -> Result<Term> {
        self.unifier.resolve(term)
    }

    /// The unknowns of `term` that have no value yet.
    pub fn open_in(&self, term: Term) -> Result<Vec<Term>> {
        Ok(self.unifier.open_in(self.resolve(term)?))
    }

    /// Makes the two terms equal up to definitions if it can. If it cannot, nothing changes.
    pub fn unify(&mut self, a: Term, b: Term) -> Result<bool> {
        self.attempt(|this| Ok(this.align(a, b)? && this.retry()?))
    }

    /// Solves what was put off, taking `?P(a) = t` to mean every `a` in `t`.
    pub fn settle(&mut self) -> Result<bool> {
        self.attempt(|this| {
            while !this.postponed.is_empty() {
                let (a, b) = this.postponed.remove(0);
                if !this.unifier.unify(a, b) || !this.retry()? {
                    return Ok(false);
                }
            }
            Ok(true)
        })
    }

    fn attempt(&mut self, work: impl FnOnce(&mut Self) -> Result<bool>) -> Result<bool> {
        let mut copy = self.clone();
        let succeeded = with_stack(|| work(&mut copy))?;
        if succeeded {
            *self = copy;
        }
        Ok(succeeded)
    }

    fn retry(&mut self) -> Result<bool> {
        loop {
            let waiting = std::mem::take(&mut self.postponed);
            for (a, b) in &waiting {
                if !self.align(*a, *b)? {
                    return Ok(false);
                }
            }
            if self.postponed == waiting {
                return Ok(true);
            }
        }
    }

    fn align(&mut self, a: Term, b: Term) -> Result<bool> {
        if a == b {
            return Ok(true);
        }
        if !self.unifier.unify_types(a.ty(), b.ty()) {
            return Ok(false);
        }
        if self.attempt(|this| this.align_parts(a, b))? {
            return Ok(true);
        }
        let (a, b) = (self.resolve(a)?, self.resolve(b)?);
        for (left, right) in meetings(self.env, a, b, self.budget)? {
            let (x, y) = (left.sides()?.1, right.sides()?.1);
            if self.attempt(|this| this.align_parts(x, y))? {
                return Ok(true);
            }
        }
        Ok(self.solve_nat(a, b)? || self.solve_nat(b, a)?)
    }

    /// Solves `int(?n) = e`.
    fn solve_nat(&mut self, coerced: Term, e: Term) -> Result<bool> {
        match coerced.as_builtin(Builtin::IntOfNat) {
            Some([n]) if self.unifier.is_open(n) && non_negative(e)?.is_some() => {
                Ok(self.unifier.unify(n, Builtin::NatOfInt.of(&[e])?))
            }
            _ => Ok(false),
        }
    }

    fn align_parts(&mut self, mut a: Term, mut b: Term) -> Result<bool> {
        self.budget.spend(4)?;
        if a.head().as_const().is_none() || b.head().as_const().is_none() {
            (a, b) = (self.resolve(a)?, self.resolve(b)?);
        }
        if a == b {
            return Ok(true);
        }
        if self.is_pattern(a) || self.is_pattern(b) {
            let (flexible, other) = if self.is_pattern(a) { (a, b) } else { (b, a) };
            return Ok(self.unifier.unify(flexible, other));
        }
        if self.unifier.is_open(a.head()) || self.unifier.is_open(b.head()) {
            self.postponed.push((a, b));
            return Ok(true);
        }
        if matches!(a.kind(), TermKind::Lam(..)) || matches!(b.kind(), TermKind::Lam(..)) {
            let (x, body) = open(a)?;
            return self.align(body, b.app(x)?);
        }
        let ((f, left), (g, right)) = (a.spine(), b.spine());
        let same_constant = f.as_const().is_some() && f.as_const() == g.as_const();
        let same_head = f == g || same_constant && self.unifier.unify_types(f.ty(), g.ty());
        if !same_head || left.len() != right.len() {
            return Ok(false);
        }
        for (x, y) in left.into_iter().zip(right) {
            if !self.align(x, y)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// An unknown applied to variables that were bound after it has at most one solution.
    fn is_pattern(&self, term: Term) -> bool {
        let (head, arguments) = term.spine();
        let is_bound = |x: &Term| {
            x.is_var() && !self.unifier.is_open(*x) && x.newest_variable() > head.newest_variable()
        };
        self.unifier.is_open(head) && arguments.iter().all(is_bound)
    }
}

//! Unification of terms and types, with unknowns on either side.
//!
//! An unknown term is a variable that was declared to the unifier. An unknown type is a type
//! variable whose name starts with `?`, which no user can write. An unknown function is found by
//! abstracting its arguments from the other side.

use std::sync::atomic::{AtomicU64, Ordering};

use rpds::HashTrieMap;
use septrace_kernel::{Term, TermKind, Thm, Type, TypeKind, with_stack};

use crate::Result;
use crate::terms::{abstract_over, open, open_foralls};

#[derive(Clone, Copy)]
struct Unknown {
    /// The value may mention only variables older than this, and other unknowns.
    horizon: u64,
    value: Option<Term>,
}

/// A copy costs little, so to backtrack is to keep one.
#[derive(Clone, Default)]
pub struct Unifier {
    /// By the variable's number, which stays the same when its type is filled in.
    unknowns: HashTrieMap<u64, Unknown>,
    oldest: Option<u64>,
    types: Vec<(Type, Type)>,
}

fn is_unknown_type(ty: Type) -> bool {
    matches!(ty.kind(), TypeKind::Var(name) if name.starts_with('?'))
}

impl Unifier {
    /// A new unknown. Its value may mention the variables that exist now.
    pub fn fresh(&mut self, name: &str, ty: Type) -> Term {
        let variable = Term::var(name, ty);
        self.declare(&[variable]);
        variable
    }

    /// Makes unknowns of existing variables.
    pub fn declare(&mut self, variables: &[Term]) {
        let horizon = Term::var("", Type::bool()).newest_variable();
        for number in variables.iter().map(|variable| variable.newest_variable()) {
            self.unknowns.insert_mut(number, Unknown { horizon, value: None });
            self.oldest = Some(self.oldest.map_or(number, |oldest| oldest.min(number)));
        }
    }

    /// A new unknown type for each of `variables`.
    pub fn fresh_types(variables: &[Type]) -> Vec<(Type, Type)> {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        let fresh = || Type::var(&format!("?{}", NEXT.fetch_add(1, Ordering::Relaxed)));
        variables.iter().map(|variable| (*variable, fresh())).collect()
    }

    /// Opens the leading `∀`s of `statement` with new unknowns.
    pub fn open(&mut self, statement: Term) -> Result<(Vec<Term>, Term)> {
        let (variables, body) = open_foralls(statement)?;
        self.declare(&variables);
        Ok((variables, body))
    }

    /// Whether this is an unknown that has no value yet.
    pub fn is_open(&self, term: Term) -> bool {
        let unknown = term.is_var().then(|| self.unknowns.get(&term.newest_variable())).flatten();
        unknown.is_some_and(|unknown| unknown.value.is_none())
    }

    /// The unknowns that have no value yet, in a term that has been resolved.
    pub fn open_in(&self, term: Term) -> Vec<Term> {
        let mut found = term.free_variables_since(self.oldest.unwrap_or(u64::MAX));
        found.retain(|variable| self.is_open(*variable));
        found
    }

    pub fn resolve_type(&self, ty: Type) -> Type {
        if self.types.is_empty() { ty } else { ty.substitute(&self.types) }
    }

    /// Puts in all the values found so far.
    pub fn resolve(&self, term: Term) -> Result<Term> {
        let term = if self.types.is_empty() { term } else { term.substitute_types(&self.types)? };
        let pairs = self.values_in(term)?;
        Ok(if pairs.is_empty() { term } else { term.substitute(&pairs)? })
    }

    /// Puts in all the values found so far, in the hypotheses too.
    pub fn resolve_theorem(&self, theorem: &Thm) -> Result<Thm> {
        let theorem = match self.types.is_empty() {
            true => theorem.clone(),
            false => theorem.substitute_types(&self.types)?,
        };
        let mut pairs = self.values_in(theorem.conclusion())?;
        for hypothesis in theorem.hypotheses_since(self.oldest.unwrap_or(u64::MAX)) {
            pairs.extend(self.values_in(hypothesis)?);
        }
        Ok(if pairs.is_empty() { theorem } else { theorem.substitute(&pairs)? })
    }

    fn values_in(&self, term: Term) -> Result<Vec<(Term, Term)>> {
        let mut pairs = Vec::new();
        for variable in term.free_variables_since(self.oldest.unwrap_or(u64::MAX)) {
            if let Some(value) = self.value_of(variable) {
                pairs.push((variable, with_stack(|| self.resolve(value))?));
            }
        }
        Ok(pairs)
    }

    fn value_of(&self, variable: Term) -> Option<Term> {
        variable.is_var().then(|| self.unknowns.get(&variable.newest_variable()))??.value
    }

    /// Makes the two terms equal if it can. If it cannot, nothing changes.
    pub fn unify(&mut self, a: Term, b: Term) -> bool {
        let mut attempt = self.clone();
        let unified = attempt.unify_terms(a, b) == Ok(true);
        if unified {
            *self = attempt;
        }
        unified
    }

    pub fn unify_types(&mut self, a: Type, b: Type) -> bool {
        let (a, b) = (self.resolve_type(a), self.resolve_type(b));
        match (a.kind(), b.kind()) {
            _ if a == b => true,
            _ if is_unknown_type(a) => self.assign_type(a, b),
            _ if is_unknown_type(b) => self.assign_type(b, a),
            (TypeKind::Fun(a, b), TypeKind::Fun(c, d)) => {
                self.unify_types(*a, *c) && self.unify_types(*b, *d)
            }
            (TypeKind::App(f, left), TypeKind::App(g, right)) if f == g => {
                left.iter().zip(right).all(|(a, b)| self.unify_types(*a, *b))
            }
            _ => false,
        }
    }

    fn assign_type(&mut self, unknown: Type, ty: Type) -> bool {
        if ty.variables().contains(&unknown) {
            return false;
        }
        self.types.iter_mut().for_each(|pair| pair.1 = pair.1.substitute(&[(unknown, ty)]));
        self.types.push((unknown, ty));
        true
    }

    fn unify_terms(&mut self, a: Term, b: Term) -> Result<bool> {
        if a == b {
            return Ok(true);
        }
        let rigid = |term: Term| {
            !term.has_type_variables() && self.oldest.is_none_or(|n| term.newest_variable() < n)
        };
        if rigid(a) && rigid(b) || !self.unify_types(a.ty(), b.ty()) {
            return Ok(false);
        }
        let (a, b) = (self.expose(a)?, self.expose(b)?);
        if self.is_open(b) && !self.is_open(a) && self.solve(b, a)?
            || self.is_open(a.head()) && self.solve(a, b)?
            || self.is_open(b.head()) && self.solve(b, a)?
        {
            return Ok(true);
        }
        with_stack(|| match (a.kind(), b.kind()) {
            (TermKind::Lam(..), _) | (_, TermKind::Lam(..)) => {
                let (variable, body) = open(a)?;
                self.unify_terms(body, b.app(variable)?)
            }
            (TermKind::App(f, x), TermKind::App(g, y)) => {
                Ok(self.unify_terms(f, g)? && self.unify_terms(x, y)?)
            }
            _ => Ok(a == b),
        })
    }

    /// Resolves as much as is needed to see the head.
    fn expose(&self, term: Term) -> Result<Term> {
        if self.value_of(term.head()).is_some() {
            return self.resolve(term);
        }
        let typed = self.types.is_empty() || !term.has_type_variables();
        Ok(if typed { term } else { term.substitute_types(&self.types)? })
    }

    /// Solves `?f(arguments) = other`.
    fn solve(&mut self, flexible: Term, other: Term) -> Result<bool> {
        let (flexible, mut value) = (self.resolve(flexible)?, self.resolve(other)?);
        if flexible == value {
            return Ok(true);
        }
        let (unknown, arguments) = flexible.spine();
        for argument in arguments.iter().rev() {
            if !self.open_in(*argument).is_empty() {
                return Ok(false);
            }
            value = abstract_over(*argument, value)?;
        }
        let number = unknown.newest_variable();
        let Some(Unknown { horizon, .. }) = self.unknowns.get(&number).copied() else {
            return Ok(false);
        };
        let mut inner = Vec::new();
        for variable in value.free_variables_since(number.min(horizon)) {
            let own = variable.newest_variable();
            if own == number || own >= horizon && !self.is_open(variable) {
                return Ok(false);
            }
            inner.extend(self.unknowns.get(&own).filter(|u| u.horizon > horizon).map(|_| own));
        }
        for own in inner {
            self.unknowns.insert_mut(own, Unknown { horizon, value: None });
        }
        self.unknowns.insert_mut(number, Unknown { horizon, value: Some(value) });
        Ok(true)
    }
}

//! `∀`, `∃`, `λ` and parameter lists.

use septrace_kernel::{Builtin, Term, Type};
use septrace_logic::{Known, Views};
use septrace_syntax::Span;
use septrace_syntax::ast::{self, BinderGroup, Bound, Name, Operator, Quantifier};

use super::{Builder, Built};
use crate::coercion::Base;
use crate::diagnostic::At;
use crate::{Diagnostic, Result};

/// How the `i` of `∀i < |t|` has been used as a position in `t`.
pub(super) struct Positions {
    sequence: Term,
    /// The first `t[i]`.
    itself: Option<Span>,
    /// Whether there is a `t[i + 1]`, which does reach the last position.
    next: bool,
}

/// A quantified variable, and the test that its bound makes of it.
type Quantified = (Term, Option<Built>);

impl Builder<'_> {
    /// A new variable for a binder, which is in scope from now on.
    pub(super) fn variable(&mut self, name: &Name) -> Term {
        let variable = Term::var(&name.text, self.inferred.of(name));
        self.bind(name, variable);
        variable
    }

    /// Binds variables that have no bounds.
    pub fn parameters(&mut self, groups: &[BinderGroup]) -> Result<Vec<Term>> {
        let mut variables = Vec::new();
        for (variable, guard) in self.variables(groups)? {
            if let Some(guard) = guard {
                let help = "state the condition in the first assertion";
                let message = "a ghost variable cannot have a bound";
                return Err(Diagnostic::new(guard.span, "ghost-bound", message).with_help(help));
            }
            variables.push(variable);
        }
        Ok(variables)
    }

    fn variables(&mut self, groups: &[BinderGroup]) -> Result<Vec<Quantified>> {
        let mut variables = Vec::new();
        for group in groups {
            let limit = match &group.bound {
                Some(Bound::In(term) | Bound::Below(term) | Bound::AtMost(term)) => {
                    Some(self.built(term)?)
                }
                None => None,
            };
            for name in &group.names {
                let variable = self.variable(name);
                if group.ty.is_none() && group.bound.is_none() {
                    self.unannotated.insert(variable);
                }
                let written = Built { term: variable, span: name.span };
                let bound = group.bound.as_ref().zip(limit);
                let guard = bound.map(|(bound, limit)| self.guard(written, bound, limit));
                variables.push((variable, guard.transpose()?));
            }
        }
        Ok(variables)
    }

    fn guard(&mut self, variable: Built, bound: &Bound, limit: Built) -> Result<Built> {
        let order = match bound {
            Bound::In(_) => return self.infix(Operator::In, variable, limit),
            Bound::Below(_) => Builtin::Lt,
            Bound::AtMost(_) => Builtin::Le,
        };
        let sides = [self.coerce(variable, Type::int())?, self.coerce(limit, Type::int())?];
        if let (Builtin::Lt, Some([sequence])) = (order, limit.term.as_known(Known::Length)) {
            self.positions.insert(sides[0], Positions { sequence, itself: None, next: false });
        }
        let span = variable.span.to(limit.span);
        Ok(Built { term: order.of(&sides).at(span)?, span })
    }

    pub(super) fn note_position(&mut self, sequence: Term, position: Term, span: Span) {
        let summands = position.as_builtin::<2>(Builtin::Add);
        for index in summands.unwrap_or([position; 2]) {
            if let Some(uses) = self.positions.get_mut(&index).filter(|u| u.sequence == sequence) {
                uses.next |= summands.is_some();
                uses.itself = uses.itself.or(summands.is_none().then_some(span));
            }
        }
    }

    fn warn_of_missed_position(&mut self, guard: Term) {
        let Some([index, _]) = guard.as_builtin(Builtin::Lt) else { return };
        if let Some(Positions { sequence, itself: Some(span), next: false }) =
            self.positions.remove(&index)
        {
            let (i, t) = (self.show(index), self.show(sequence));
            let message =
                format!("positions count from 1, so `{i} < |{t}|` misses the last one of `{t}`");
            let help = format!("the positions are those with `1 ≤ {i} ≤ |{t}|`");
            self.warnings.push(Diagnostic::new(span, "last-position", message).with_help(help));
        }
    }

    pub(super) fn binder(
        &mut self,
        quantifier: Quantifier,
        groups: &[BinderGroup],
        body: &ast::Term,
    ) -> Result<Term> {
        let depth = self.locals.depth();
        let term = if quantifier == Quantifier::Lambda {
            let variables = self.parameters(groups)?;
            let result = self.inferred.of(&groups[0]);
            Term::lams(&variables, self.check(body, result)?).at(body.span)?
        } else {
            let variables = self.variables(groups)?;
            let body = self.built(body)?;
            self.quantify(quantifier == Quantifier::Forall, &variables, body)?
        };
        self.locals.leave(depth);
        Ok(term)
    }

    fn quantify(&mut self, all: bool, variables: &[Quantified], mut body: Built) -> Result<Term> {
        // Each run ends at a guard, and is bound in one pass.
        for run in variables.split_inclusive(|(_, guard)| guard.is_some()).rev() {
            if let Some((_, Some(guard))) = run.last() {
                self.warn_of_missed_position(guard.term);
                let connective = if all { Operator::Implies } else { Operator::And };
                body = self.infix(connective, *guard, body)?;
            }
            let sort = self.sort(body)?;
            let mut binders = Vec::new();
            for (variable, _) in run {
                binders
                    .push((Some(quantifier(all, sort, variable.ty()).at(body.span)?), *variable));
            }
            body.term = Term::bind(&binders, body.term).at(body.span)?;
        }
        Ok(body.term)
    }
}

/// `∀` or `∃` for formulas of one sort, over variables of one type.
fn quantifier(all: bool, sort: Base, over: Type) -> septrace_logic::Result<Term> {
    let known = match (sort, all) {
        (Base::Bool, true) => return Ok(Builtin::Forall.at(over)),
        (Base::Bool, false) => return Ok(Builtin::Exists.at(over)),
        (Base::Prop, true) => Known::PropForall,
        (Base::Prop, false) => Known::PropExists,
        (_, true) => Known::SpecForall,
        (_, false) => Known::SpecExists,
    };
    let sort = sort.ty()?;
    Ok(known.constant()?.at(Type::fun(Type::fun(over, sort), sort))?)
}

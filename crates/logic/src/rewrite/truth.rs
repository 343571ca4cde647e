//! Simplifying a connective that has `⊤` or `⊥` for an operand, by its truth table.

use septrace_kernel::{Term, Thm};

use crate::Result;
use crate::connective::Form;
use crate::rules::{by_cases, equals_false, equals_true};
use crate::terms::{open, wrong_form};

/// Whether a formula holds, with a proof of it or of its negation.
type Verdict = (bool, Thm);

/// `term = simpler`, if `term` is a `Bool` connective with a constant operand, or `¬¬p`.
pub(super) fn simplify(term: Term) -> Result<Option<Thm>> {
    let constant = |part| matches!(Form::of(part), Form::True | Form::False);
    let atom = match Form::of(term) {
        Form::Not(a) if constant(a) => a,
        Form::Not(a) => match Form::of(a) {
            Form::Not(inner) => inner,
            _ => return Ok(None),
        },
        Form::And(a, b) | Form::Or(a, b) | Form::Implies(a, b) | Form::Iff(a, b) => match () {
            _ if constant(a) => b,
            _ if constant(b) || a == b => a,
            _ => return Ok(None),
        },
        Form::Forall(f) => {
            let (x, body) = open(f)?;
            let trivial = Form::of(body) == Form::True;
            return trivial.then(|| equals_true(&Thm::truth().generalize(&[x])?)).transpose();
        }
        _ => return Ok(None),
    };
    let valuations = [(true, Thm::assume(atom)?), (false, Thm::assume(atom.negated()?)?)];
    let value = |index: usize| Ok::<_, crate::Error>(decide(term, atom, &valuations[index])?.0);
    let result = match (value(0)?, value(1)?) {
        (true, false) => atom,
        (false, true) => atom.negated()?,
        (value, _) => Term::boolean(value),
    };
    let proof = |index: usize| {
        Ok::<_, crate::Error>(decide(term.equals(result)?, atom, &valuations[index])?.1)
    };
    by_cases(atom, &proof(0)?, &proof(1)?).map(Some)
}

fn decide(term: Term, atom: Term, valuation: &Verdict) -> Result<Verdict> {
    let part = |part| decide(part, atom, valuation);
    let refuted = |absurd: Thm| Ok((false, absurd.not_intro(term)?));
    let itself = Thm::assume(term)?;
    match Form::of(term) {
        Form::True => Ok((true, Thm::truth())),
        Form::False => refuted(itself),
        _ if term == atom => Ok(valuation.clone()),
        Form::Not(a) => match part(a)? {
            (true, a) => refuted(itself.not_elim(&a)?),
            (false, denial) => Ok((true, denial)),
        },
        Form::And(a, b) => match (part(a)?, part(b)?) {
            ((true, a), (true, b)) => Ok((true, a.and_intro(&b)?)),
            ((false, denial), _) => refuted(denial.not_elim(&itself.and_elim()?.0)?),
            (_, (false, denial)) => refuted(denial.not_elim(&itself.and_elim()?.1)?),
        },
        Form::Or(a, b) => match (part(a)?, part(b)?) {
            ((true, left), _) => Ok((true, left.or_intro_left(b)?)),
            (_, (true, right)) => Ok((true, right.or_intro_right(a)?)),
            ((_, left), (_, right)) => {
                let (left, right) =
                    (left.not_elim(&Thm::assume(a)?)?, right.not_elim(&Thm::assume(b)?)?);
                refuted(itself.or_elim(&left, &right)?)
            }
        },
        Form::Implies(a, b) => match (part(a)?, part(b)?) {
            (_, (true, right)) => Ok((true, right.discharge(a)?)),
            ((true, left), (_, denial)) => refuted(denial.not_elim(&itself.mp(&left)?)?),
            ((false, denial), _) => {
                let absurd = denial.not_elim(&Thm::assume(a)?)?;
                Ok((
                    true,
                    Thm::assume(absurd.conclusion())?
                        .by_contradiction(b)?
                        .cut(&absurd)?
                        .discharge(a)?,
                ))
            }
        },
        Form::Iff(a, b) => match (part(a)?, part(b)?) {
            ((true, a), (true, b)) => Ok((true, equals_true(&a)?.trans(&equals_true(&b)?.sym()?)?)),
            ((false, a), (false, b)) => {
                Ok((true, equals_false(&a)?.trans(&equals_false(&b)?.sym()?)?))
            }
            ((true, a), (_, denial)) => refuted(denial.not_elim(&itself.eq_mp(&a)?)?),
            ((_, denial), (_, b)) => refuted(denial.not_elim(&itself.sym()?.eq_mp(&b)?)?),
        },
        _ => Err(wrong_form(term, "made of connectives")),
    }
}

//! Consequence in `Bool` (`⇒`), `Prop` and `Spec` (`⊢`), under one set of rules. Here `a ≤ b`
//! stands for whichever fits the type of `a`.

use septrace_kernel::{Term, Thm};

use crate::connective::{Form, Logic};
use crate::rules::{instance, under};
use crate::terms::wrong_form;
use crate::{Env, Known, Result};

fn logic_of(term: Term) -> Result<Logic> {
    Logic::of(term.ty()).ok_or_else(|| wrong_form(term, "a formula"))
}

/// The statement `a ≤ b`.
pub fn below(a: Term, b: Term) -> Result<Term> {
    match logic_of(a)? {
        Logic::Bool => Ok(a.implies(b)?),
        Logic::Prop => Known::Entails.of(&[a, b]),
        Logic::Spec => Known::SpecEntails.of(&[a, b]),
    }
}

/// `a` and `b`, from a proof of `a ≤ b`.
pub fn sides(proof: &Thm) -> Result<(Term, Term)> {
    let claim = proof.conclusion();
    claim.split().map(|(_, [a, b])| (a, b)).ok_or_else(|| wrong_form(claim, "an entailment"))
}

pub fn refl(env: &Env, a: Term) -> Result<Thm> {
    match logic_of(a)? {
        Logic::Bool => Ok(Thm::assume(a)?.discharge(a)?),
        Logic::Prop => instance(&env.core_lemma("entails_refl")?, &[a], &[]),
        Logic::Spec => instance(&env.core_lemma("spec_refl")?, &[a], &[]),
    }
}

pub fn trans(env: &Env, first: &Thm, second: &Thm) -> Result<Thm> {
    let ((a, b), (_, c)) = (sides(first)?, sides(second)?);
    match logic_of(a)? {
        Logic::Bool => Ok(second.mp(&first.mp(&Thm::assume(a)?)?)?.discharge(a)?),
        Logic::Prop => instance(&env.core_lemma("entails_trans")?, &[a, b, c], &[first, second]),
        Logic::Spec => env.infer("spec_trans", &[first, second]),
    }
}

/// From `a ≤ b`, `a = a'` and `b = b'`: `a' ≤ b'`.
pub fn rewritten(proof: &Thm, left: &Thm, right: &Thm) -> Result<Thm> {
    Ok(under(proof.conclusion().head(), left)?.congruence(right)?.eq_mp(proof)?)
}

/// From `a ≤ b` and `b = c`, `a ≤ c`.
pub fn then_equal(proof: &Thm, equation: &Thm) -> Result<Thm> {
    rewritten(proof, &Thm::refl(sides(proof)?.0)?, equation)
}

/// From `a = b`, `a ≤ b`.
pub fn of_equation(env: &Env, equation: &Thm) -> Result<Thm> {
    then_equal(&refl(env, equation.sides()?.0)?, equation)
}

/// `a ≤ b` for `Bool`s, given how to get from a proof of `a` to one of `b`.
pub fn implication(a: Term, prove: impl FnOnce(Thm) -> Result<Thm>) -> Result<Thm> {
    Ok(prove(Thm::assume(a)?)?.discharge(a)?)
}

/// Carries proofs about the operands of the connective of `like` over to the whole. An operand in
/// a negative place has its proof the other way round.
pub fn monotone(env: &Env, like: Term, parts: &[&Thm]) -> Result<Thm> {
    let name = match (logic_of(like)?, Form::of(like)) {
        (Logic::Bool, Form::Entails(..)) => "entails_mono",
        (Logic::Bool, form) => return monotone_bool(like, form, parts),
        (Logic::Prop, Form::And(..)) => "and_mono",
        (Logic::Prop, Form::Or(..)) => "or_mono",
        (Logic::Prop, Form::Implies(..)) => "implies_mono",
        (Logic::Prop, Form::Star(..)) => "star_mono",
        (Logic::Prop, Form::Wand(..)) => "wand_mono",
        (Logic::Prop, Form::Pure(_)) => "pure_mono",
        (Logic::Prop, Form::Spec(_)) => "spec_intro",
        (Logic::Spec, Form::And(..)) => "spec_and_mono",
        (Logic::Spec, Form::Pure(_)) => "spec_pure_mono",
        (Logic::Spec, Form::Valid(_)) => "valid_monotone",
        _ => return Err(wrong_form(like, "made with a monotone connective")),
    };
    env.infer(name, parts)
}

fn monotone_bool(like: Term, form: Form, parts: &[&Thm]) -> Result<Thm> {
    let first = parts.first().ok_or_else(|| wrong_form(like, "given its operands"))?;
    let second = parts.last().unwrap_or(first);
    let ((a, b), (c, d)) = (sides(first)?, sides(second)?);
    let onward = |proof: &Thm, from| proof.mp(&Thm::assume(from)?);
    match form {
        Form::And(..) => implication(a.and(c)?, |both| {
            let (left, right) = both.and_elim()?;
            Ok(first.mp(&left)?.and_intro(&second.mp(&right)?)?)
        }),
        Form::Or(..) => implication(a.or(c)?, |either| {
            let left = onward(first, a)?.or_intro_left(d)?;
            Ok(either.or_elim(&left, &onward(second, c)?.or_intro_right(b)?)?)
        }),
        Form::Implies(..) => implication(b.implies(c)?, |rule| {
            Ok(second.mp(&rule.mp(&onward(first, a)?)?)?.discharge(a)?)
        }),
        Form::Not(_) => implication(b.negated()?, |denial| {
            Ok(denial.not_elim(&onward(first, a)?)?.not_intro(a)?)
        }),
        _ => Err(wrong_form(like, "made with a monotone connective")),
    }
}

/// From `a ≤ b`, the same with the quantifier of `like` binding `x` on both sides.
pub fn monotone_under(env: &Env, like: Term, x: Term, body: &Thm) -> Result<Thm> {
    let (a, b) = sides(body)?;
    let name = match (logic_of(like)?, matches!(Form::of(like), Form::Forall(_))) {
        (Logic::Bool, true) => {
            let prove = |all: Thm| Ok(body.mp(&all.specialize(&[x])?)?.generalize(&[x])?);
            return implication(Term::forall(&[x], a)?, prove);
        }
        (Logic::Bool, false) => {
            let found = body.mp(&Thm::assume(a)?)?.exists_intro(Term::lam(x, b)?, x)?;
            return implication(Term::exists(&[x], a)?, |some| Ok(some.exists_elim(x, &found)?));
        }
        (Logic::Prop, true) => "forall_mono",
        (Logic::Prop, false) => "exists_mono",
        (Logic::Spec, true) => "spec_forall_mono",
        (Logic::Spec, false) => "spec_exists_mono",
    };
    let statement = below(like.head().app(Term::lam(x, a)?)?, like.head().app(Term::lam(x, b)?)?)?;
    Ok(env.infer(name, &[&body.generalize(&[x])?])?.restated(statement)?)
}

/// `f(value) ≤ ∃x. f(x)`.
pub fn witness(env: &Env, f: Term, value: Term) -> Result<Thm> {
    let instance = f.app(value)?;
    let name = match logic_of(instance)? {
        Logic::Bool => return implication(instance, |proof| Ok(proof.exists_intro(f, value)?)),
        Logic::Prop => "exists_intro",
        Logic::Spec => "spec_exists_witness",
    };
    Ok(env.core_lemma_at(name, value.ty())?.specialize(&[f, value])?)
}

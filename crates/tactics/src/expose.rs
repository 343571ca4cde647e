//! Bringing the outermost connective of a formula to the surface.

use septrace_kernel::{Term, Thm};
use septrace_logic::connective::{Form, Logic};
use septrace_logic::reduction::step;
use septrace_logic::rules::under;
use septrace_logic::terms::{parameter_of, top};
use septrace_logic::{Env, Known, Views};

use crate::failure::Outcome;

/// `formula = plainer`, by one step: a `def` unfolds, or a connective comes out of `spec(…)` or
/// out of an embedded `Bool`.
pub(crate) fn expose(env: &Env, formula: Term) -> Outcome<Option<Thm>> {
    let (inner, embeds_spec) = match Form::of(formula) {
        Form::Spec(inner) => (inner, true),
        Form::Pure(inner) if Logic::of(formula.ty()) == Some(Logic::Prop) => (inner, false),
        _ if formula.known_head() == Some(Known::Wp) => return Ok(None),
        _ => return Ok(step(env, formula)?),
    };
    let law = match (Form::of(inner), embeds_spec) {
        (Form::And(..), true) => "spec_of_and",
        (Form::Or(..), true) => "spec_of_or",
        (Form::Implies(..), true) => "spec_of_implies",
        (Form::Forall(_), true) => "spec_of_forall",
        (Form::Exists(_), true) => "spec_of_exists",
        (Form::Pure(_), true) => "spec_of_pure",
        (Form::And(..), false) => "pure_of_and",
        (Form::Or(..), false) => "pure_of_or",
        (Form::Implies(..), false) => "pure_of_implies",
        (Form::Not(_), false) => "pure_of_not",
        (Form::Iff(..), false) => "pure_of_iff",
        (Form::Forall(_), false) => "pure_of_forall",
        (Form::Exists(_), false) => "pure_of_exists",
        _ => {
            let unfolded = step(env, inner)?;
            return Ok(unfolded.map(|equation| under(formula.head(), &equation)).transpose()?);
        }
    };
    let equation = env.starting_from(law, formula)?;
    let (Form::Forall(f) | Form::Exists(f)) = Form::of(inner) else { return Ok(Some(equation)) };
    // The bound variable keeps the user's name, and not the lemma's.
    let x = parameter_of(f)?;
    let body = Term::lam(x, formula.head().app(f.app(x)?)?)?;
    Ok(Some(equation.restated(formula.equals(equation.sides()?.1.head().app(body)?)?)?))
}

/// `b`, if the `Prop` is only the `Bool` `b`.
pub(crate) fn as_pure(assertion: Term) -> Option<Term> {
    match Form::of(assertion) {
        Form::Pure(b) => Some(b),
        Form::Spec(spec) => spec.as_known(Known::SpecPure).map(|[b]| b),
        _ => assertion.as_known::<0>(Known::Emp).map(|_| Term::boolean(true)),
    }
}

pub(crate) fn is_trivial(assertion: Term) -> bool {
    as_pure(assertion) == Some(Term::boolean(true))
}

/// `assertion = pure(b)`, where `b` is what [`as_pure`] gives.
pub(crate) fn pure_equation(env: &Env, assertion: Term) -> Outcome<Thm> {
    let plainer = match Form::of(assertion) {
        Form::Pure(_) => None,
        _ => expose(env, assertion)?,
    };
    Ok(septrace_logic::rewrite::or_refl(plainer, assertion)?)
}

/// `⊤ ⊢ assertion`, from a proof of what [`as_pure`] gives.
pub(crate) fn pure_proof(env: &Env, assertion: Term, proof: &Thm) -> Outcome<Thm> {
    let rule = env.core_lemma("pure_intro")?.specialize(&[top()?, proof.conclusion()])?;
    Ok(septrace_logic::order::then_equal(&rule.mp(proof)?, &pure_equation(env, assertion)?.sym()?)?)
}

//! Using a core lemma, with its parameters found by unification.

use septrace_kernel::{Builtin, Term, Thm};

use crate::terms::wrong_form;
use crate::{Env, Result, Unifier};

/// The theorem with a new unknown type for each of its type variables.
pub fn with_unknown_types(theorem: &Thm) -> Result<Thm> {
    if !theorem.conclusion().has_type_variables() {
        return Ok(theorem.clone());
    }
    Ok(theorem.substitute_types(&Unifier::fresh_types(&theorem.conclusion().type_variables()))?)
}

impl Env {
    /// What the lemma `name` concludes from `premises`, which must fix all its parameters.
    pub fn infer(&self, name: &'static str, premises: &[&Thm]) -> Result<Thm> {
        infer_by(&self.core_lemma(name)?, premises)
    }

    /// `conclusion`, by the lemma `name` from `premises`.
    pub fn conclude(&self, name: &'static str, premises: &[&Thm], conclusion: Term) -> Result<Thm> {
        use_lemma(&self.core_lemma(name)?, premises, |unifier, own| unifier.unify(own, conclusion))
    }

    /// The instance of the equation or entailment `name` that has `left` on its left.
    pub fn starting_from(&self, name: &'static str, left: Term) -> Result<Thm> {
        use_lemma(&self.core_lemma(name)?, &[], |unifier, own| {
            own.split().is_some_and(|(_, [own, _])| unifier.unify(own, left))
        })
    }
}

/// What `lemma` concludes from `premises`, which must fix all its parameters.
pub fn infer_by(lemma: &Thm, premises: &[&Thm]) -> Result<Thm> {
    use_lemma(lemma, premises, |_, _| true)
}

fn use_lemma(
    lemma: &Thm,
    premises: &[&Thm],
    fit_conclusion: impl FnOnce(&mut Unifier, Term) -> bool,
) -> Result<Thm> {
    let lemma = with_unknown_types(lemma)?;
    let misfit = || wrong_form(lemma.conclusion(), "a lemma that applies here");
    let mut unifier = Unifier::default();
    let (parameters, mut rest) = unifier.open(lemma.conclusion())?;
    let mut wanted = Vec::new();
    for _ in premises {
        let [premise, later] = rest.as_builtin(Builtin::Implies).ok_or_else(misfit)?;
        wanted.push(premise);
        rest = later;
    }
    let mut given = wanted.iter().zip(premises);
    if !given.all(|(wanted, given)| unifier.unify(*wanted, given.conclusion()))
        || !fit_conclusion(&mut unifier, rest)
    {
        return Err(misfit());
    }
    let values = parameters.iter().map(|x| unifier.resolve(*x)).collect::<Result<Vec<_>>>()?;
    crate::rules::instance(&unifier.resolve_theorem(&lemma)?, &values, premises)
}

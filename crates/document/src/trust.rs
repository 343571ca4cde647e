//! Decides whether a kernel theorem proves a statement, and what it rests on.
//!
//! With the kernel, the elaborator and the axioms under `core/`, this file is what `proved` trusts.
//! Assumptions are told apart by identity. Their names are only for reports.

use std::collections::BTreeSet;
use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};

use rustc_hash::FxHashMap;
use septrace_kernel::{Assumption, Term, Thm};
use septrace_logic::statement::is_fun_hypothesis;
use septrace_logic::{Env, Result};

#[derive(Clone)]
pub(crate) enum Origin {
    /// An axiom of the built-in `core/rules.sl` or `core/adequacy.sl`.
    Logic,
    /// Any other axiom, a failed theorem, or a `sorry` in the theorem of this name.
    Declaration(String),
}

fn origins() -> MutexGuard<'static, FxHashMap<Assumption, Origin>> {
    static ORIGINS: LazyLock<Mutex<FxHashMap<Assumption, Origin>>> = LazyLock::new(Mutex::default);
    ORIGINS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// `statement`, without proof.
pub(crate) fn assume(name: &str, statement: Term, origin: Origin) -> Result<Thm> {
    let theorem = Thm::axiom(name, statement)?;
    origins().extend(theorem.assumptions().into_iter().map(|new| (new, origin.clone())));
    Ok(theorem)
}

/// The same theorem, resting also on a new assumption of `⊤`, which shows in every proof that uses
/// it and admits nothing.
pub(crate) fn with_footprint(theorem: &Thm) -> Result<(Thm, Assumption)> {
    let footprint = assume("footprint", Thm::truth().conclusion(), Origin::Logic)?;
    Ok((theorem.and_intro(&footprint)?.and_elim()?.0, footprint.assumptions()[0]))
}

/// What the proof of `name` rests on besides the built-in logic. It is an error if `theorem` has
/// another conclusion than `statement`, or any hypothesis but those of the declared `fun`s.
pub(crate) fn accept(
    env: &Env,
    name: &str,
    statement: Term,
    theorem: &Thm,
) -> std::result::Result<Vec<String>, &'static str> {
    if theorem.conclusion() != statement {
        return Err("the proof is of another statement");
    }
    if !theorem.hypotheses().into_iter().all(|hypothesis| is_fun_hypothesis(env, hypothesis)) {
        return Err("the proof rests on a hypothesis that was never discharged");
    }
    let mut origins = origins();
    let mut assumes = Vec::new();
    for assumption in theorem.assumptions() {
        match origins.get(&assumption) {
            Some(Origin::Logic) => {}
            Some(Origin::Declaration(declared)) => assumes.push(declared.clone()),
            // No declaration made it, so this proof did. Later theorems will name this one.
            None => {
                origins.insert(assumption, Origin::Declaration(name.to_string()));
                assumes.push("sorry".to_string());
            }
        }
    }
    assumes.sort();
    assumes.dedup();
    Ok(assumes)
}

/// The names of what `theorem` rests on: the rules of the built-in logic, and everything else.
pub(crate) fn grounds(theorem: &Thm) -> (BTreeSet<String>, BTreeSet<String>) {
    let (origins, mut rules, mut others) = (origins(), BTreeSet::new(), BTreeSet::new());
    for assumption in theorem.assumptions() {
        match origins.get(&assumption) {
            Some(Origin::Logic) => rules.insert(assumption.name().to_string()),
            Some(Origin::Declaration(declared)) => others.insert(declared.clone()),
            None => others.insert("sorry".to_string()),
        };
    }
    (rules, others)
}

#[cfg(test)]
mod tests {
    use septrace_kernel::Type;

    use super::*;

    fn claim() -> Term {
        Term::var("claim", Type::bool())
    }

    #[test]
    fn a_proof_of_something_else_is_refused() {
        assert!(accept(&Env::new(), "t", claim(), &Thm::truth()).is_err());
    }

    #[test]
    fn a_proof_from_its_own_statement_is_refused() {
        let claim = claim();
        assert!(accept(&Env::new(), "t", claim, &Thm::assume(claim).unwrap()).is_err());
    }

    #[test]
    fn an_axiom_is_not_trusted_for_its_name() {
        let claim = claim();
        let built_in = assume("Frame", claim, Origin::Logic).unwrap();
        let namesake = Thm::axiom("Frame", claim).unwrap();
        assert_eq!(accept(&Env::new(), "t", claim, &built_in), Ok(vec![]));
        assert_eq!(accept(&Env::new(), "t", claim, &namesake), Ok(vec!["sorry".into()]));
        assert_eq!(accept(&Env::new(), "later", claim, &namesake), Ok(vec!["t".into()]));
    }
}

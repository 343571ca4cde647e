//! Symbolic execution of programs, and the outline checker that is built on it.
//!
//! A triple `{P} e {Q}` becomes the goal `P ⊢ wp(e, Q)`. Each step is a lemma of
//! `theories/core/wp.sl`: Bind finds the next redex, the redex's own rule says what it needs,
//! Frame keeps the rest, and Csq reaches the next assertion.

mod advice;
mod alignment;
mod assertions;
mod bind;
mod calls;
mod checker;
mod commands;
mod control;
mod executor;
mod expectation;
mod interface;
mod joins;
mod lambda;
mod markers;
mod segments;
mod steps;
mod triples;
mod wrong_state;

use septrace_entail::{Engine, Outcome};
use septrace_kernel::{Term, Thm};
use septrace_logic::{Budget, Env, Fact};

pub use interface::{Checked, Justification, Outline, Step, StepFailure, StepTactics};
pub use septrace_entail::{Failure, Message, RuleUse, Show};

use crate::executor::Executor;

/// Proves any `Bool`: a pure fact, an entailment or a specification. The result's hypotheses are
/// among those of `facts` and `lemmas`, and those of the declared `fun`s.
pub fn auto(
    env: &Env,
    facts: &[Thm],
    lemmas: &[Fact],
    goal: Term,
    budget: &Budget,
) -> Outcome<Thm> {
    // A theory that comes before the rules, as their model does, has only pure goals.
    if env.core_fact("entails_refl").is_err() {
        return Ok(septrace_solver::prove(env, facts, lemmas, goal, &sized(budget, goal))?);
    }
    let executor = Executor::new(None);
    let engine = Engine::new(env, lemmas, Some(&executor), &sized(budget, goal));
    let prove = || {
        engine.run(facts, goal, &|state, left, right| engine.prove_entailment(state, left, right))
    };
    match prove() {
        Err(failure) if failure.code == "not-proved" && engine.start_keeping_history() => {
            prove().or(Err(failure))
        }
        outcome => outcome,
    }
}

/// Like [`auto`], but proves the goal's triple by an outline. Each step gets as many steps of
/// search as `budget` has left.
pub fn check_outline(
    env: &Env,
    facts: &[Thm],
    lemmas: &[Fact],
    goal: Term,
    outline: Outline,
    budget: &Budget,
) -> Checked {
    let executor = Executor::new(Some(checker::Checker::new(outline, budget)));
    let engine = Engine::new(env, lemmas, Some(&executor), &sized(budget, goal));
    engine.prepare_for(outline.marked);
    executor.check(&engine.logging(outline.keeps_steps), facts, goal)
}

/// A budget with room to walk over a large goal, besides searching.
fn sized(budget: &Budget, goal: Term) -> Budget {
    const STEPS_A_NODE: u64 = 20;
    // Sharing can make a small goal astronomically large when it is written out.
    const LARGEST_COUNTED: u32 = 2_000_000;
    budget.renewed(
        budget.left().saturating_add(STEPS_A_NODE * u64::from(goal.size().min(LARGEST_COUNTED))),
    )
}

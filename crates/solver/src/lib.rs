//! The solver for pure facts: an SMT solver that yields kernel theorems. It searches without
//! proofs, and then replays in the kernel just the steps that its refutation used.
//!
//! | module | job |
//! |---|---|
//! | `search`, `sat` | the main loop; decisions and learning |
//! | `formula`, `terms` | formulas to clauses; terms to nodes of the `egraph` |
//! | `arithmetic`, `model` | integers; agreement between the theories |
//! | `agenda` | the order in which `definitions` and `quantifier` add to the problem |
//! | `proof`, `laws` | the replay; the small theorems that it starts from |

mod agenda;
mod arithmetic;
mod definitions;
mod egraph;
mod failure;
mod formula;
mod laws;
mod model;
mod proof;
mod prover;
mod quantifier;
mod sat;
mod search;
mod terms;

use septrace_kernel::{Term, Thm};
use septrace_logic::{Budget, Env, Fact};

pub use failure::Failure;
pub use prover::{Effort, Prover};

/// Proves a `Bool` goal from some facts, some named lemmas and the hints in scope. The result's
/// hypotheses are among theirs.
pub fn prove(
    env: &Env,
    facts: &[Thm],
    lemmas: &[Fact],
    goal: Term,
    budget: &Budget,
) -> Result<Thm, Failure> {
    prove_with(Effort::Full, env, facts, lemmas, goal, budget)
}

/// [`prove`], with a choice of effort.
pub fn prove_with(
    effort: Effort,
    env: &Env,
    facts: &[Thm],
    lemmas: &[Fact],
    goal: Term,
    budget: &Budget,
) -> Result<Thm, Failure> {
    let mut prover = Prover::new(env, lemmas);
    facts.iter().for_each(|fact| prover.assume(fact.clone()));
    prover.prove(goal, effort, budget)
}

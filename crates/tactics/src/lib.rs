//! Proof states and tactics.
//!
//! | module | job |
//! |---|---|
//! | `state`, `view`, `picture`, `probe`, `failure`, `suggestion` | what clients see |
//! | `goal`, `prover` | goals, and the tree of theorems that joins them |
//! | `mode`, `expose` | goals with resources, and seeing through `spec(…)` and `def`s |
//! | `run` | which tactic does what, and the combinators |
//! | `evidence` | proof terms: `name(M, …)[FACT, …]` |
//! | the others | a family of tactics each |

mod apply;
mod automation;
mod cases;
mod context;
mod destruct;
mod equality;
mod evidence;
mod expose;
mod failure;
mod frame;
mod goal;
mod induction;
mod induction_triple;
mod intro;
mod mode;
mod outline;
mod pattern;
mod picture;
mod probe;
mod prover;
mod rewriting;
mod rule;
mod run;
mod split;
mod state;
mod suggestion;
mod triple;
mod view;
mod witness;

pub use failure::Failure;
pub use picture::{Block, Picture, Stretch, TraceRow};
pub use probe::{Inspection, Sight};
pub use septrace_syntax::TACTIC_WORDS;
pub use state::{ProofState, prove};
pub use view::{GoalView, Line, StepRecord};

//! Proof states and tactics.

mod failure;
mod state;
mod view;

pub use failure::Failure;
pub use septrace_syntax::TACTIC_WORDS;
pub use state::{ProofState, StepRecord, prove};
pub use view::{GoalView, Line};

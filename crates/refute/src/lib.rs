//! The search for counterexamples, in the paper's model.
//!
//! The statement's variables become holes, which the evaluator fills as it needs them. A heap is
//! never guessed: it is built from the left side of an entailment, or from a precondition. Before
//! a counterexample is reported, the statement is evaluated again on the very terms that are shown.
//!
//! Every verdict here is exact or unknown. Where only some of the cases can be tried, a false one
//! still counts, but the rest is unknown.

mod counterexample;
mod execute;
mod extend;
mod holds;
mod model;
mod problem;
mod search;
mod templates;
mod world;

pub use counterexample::{Counterexample, Ending, Scene, State};
pub use search::refute;

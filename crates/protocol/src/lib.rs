//! The `protocol` declaration: its automaton, and the `.sl` text that it stands for.
//!
//! Nothing here is trusted. The text is checked like any other file.

mod automaton;
mod expansion;
mod names;

pub use automaton::{Automaton, Operation, Problem, Target, Transition};
pub use expansion::THEORY;
pub use names::declared_names;

//! Runs definitions and programs. Nothing here makes theorems.
//!
//! The [`Evaluator`] gives a term's value in the intended model, or says that it cannot tell. It
//! never guesses. A quantified variable becomes a *hole*: evaluation goes on until it needs to
//! know something about the hole, and the quantifier then splits into cases on that question. So
//! `∀n: Nat. t[n] ≠ #close` and `∃x. v = ⟨#ack, x⟩` are decided in a few cases each.
//!
//! A [`Thread`] steps a program up to its next effect, and a [`Run`] gives those effects the
//! paper's semantics.

mod cases;
mod code;
mod equality;
mod evaluator;
mod holes;
mod integers;
mod monitor;
mod naming;
mod quote;
mod run;
mod search;
mod shapes;
mod thread;
mod value;

pub use cases::Template;
pub use evaluator::{Evaluator, Theory};
pub use naming::Naming;
pub use run::{Event, Halt, Run, RunOptions};
pub use thread::{Effect, Fault, Place, Thread};
pub use value::{Data, Partial, Pending, Truth, UNKNOWN, Value};

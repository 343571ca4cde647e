//! Proves entailments between assertions.
//!
//! Every goal is the paper's judgement `Θ | H ⊢ G`, where a [`State`] stands for the left side.
//!
//! | module | job |
//! |---|---|
//! | `assume` | takes an assertion apart into facts, specifications and resources |
//! | `prove` | takes a goal apart |
//! | `search`, `progress`, `replay` | finds a goal's resources and witnesses; then builds the proof |
//! | `equalities` | the e-graph, modulo which resources are matched |
//! | `implied` | the facts that resources imply |
//! | `obtain`, `moves`, `suspicion`, `forwards` | case splits, unfolding and lemmas, when the search is stuck |
//! | `guess`, `anticipate` | values for unknown predicates |
//! | `clause` | lemmas, hypotheses and wands in one form |
//!
//! The inferences themselves are the lemmas of `theories/core/sequents.sl`.

mod additive;
mod anticipate;
mod assume;
mod clause;
mod engine;
mod equalities;
mod equations;
mod expose;
mod failure;
mod forwards;
mod guess;
mod heap;
mod implied;
mod matching;
mod message;
mod miss;
mod moves;
mod obtain;
mod persistence;
mod progress;
mod prove;
mod pure;
mod rearrange;
mod replay;
mod search;
mod sequences;
mod state;
mod subproof;
mod suspicion;

pub use clause::{Clause, Instance};
pub use engine::{Engine, Programs, Then, entailment, pure, sequent, wand};
pub use failure::{Failure, Outcome};
pub use message::{Message, RuleUse, Show};
pub use obtain::{Found, Want};
pub use persistence::{is_persistent, persistent};
pub use rearrange::rearrange;
pub use state::State;

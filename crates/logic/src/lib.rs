//! What every prover above the kernel shares: the environment of declarations, handles on the
//! built-in theories' constants, budgets, unification and derived rules. Nothing here is trusted.

mod budget;
mod cache;
pub mod connective;
pub mod constructors;
mod env;
mod error;
mod fact;
pub mod inductive;
mod known;
pub mod lemma;
mod matcher;
pub mod order;
pub mod reduction;
pub mod rewrite;
pub mod rules;
pub mod statement;
pub mod terms;
mod unify;

pub use budget::Budget;
pub use env::{Entry, Env, Fun, Inductive};
pub use error::{Error, Result};
pub use fact::{Fact, FactInfo, Hint};
pub use known::{Known, KnownType, Views};
pub use matcher::Matcher;
pub use statement::world;
pub use unify::Unifier;

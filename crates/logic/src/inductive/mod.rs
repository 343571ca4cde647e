//! Inductive predicates, as least fixed points by Knaster–Tarski.

use septrace_kernel::Term;

use crate::{Env, FactInfo, Inductive};

/// `∀parameters. statement`, which concludes the predicate that is being defined.
pub struct Rule {
    pub info: FactInfo,
    pub parameters: Vec<Term>,
    pub statement: Term,
}

/// Why some rules define no predicate.
#[derive(Debug)]
pub struct Refusal {
    /// The position of the rule at fault, if one is.
    pub rule: Option<usize>,
    pub code: &'static str,
    pub message: String,
    pub help: Option<String>,
}

/// Defines the least predicate that is closed under `rules`. The variable `itself` gives its name
/// and type, and stands for it in the rules.
pub fn define(_env: &Env, _itself: Term, _rules: Vec<Rule>) -> Result<Inductive, Refusal> {
    let message = "inductive predicates are not available yet".to_owned();
    Err(Refusal { rule: None, code: "inductive", message, help: None })
}

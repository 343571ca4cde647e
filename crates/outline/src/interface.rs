//! What a client gives the outline checker, and what it gets back.

use septrace_entail::{Failure, RuleUse};
use septrace_kernel::{Term, Thm};
use septrace_logic::Fact;

/// How the step that leads to an assertion is proved.
pub enum Justification {
    /// By `auto`, with these lemmas besides the outline's own.
    Auto(Vec<Fact>),
    /// By [`StepTactics::prove`].
    Tactic,
}

/// The `by (…)` annotations of an outline. A place is the number of a marker.
pub trait StepTactics {
    /// `None` if the assertion has no annotation.
    fn justification(&self, place: u64) -> Option<Justification>;

    /// Proves a `Bool` from the facts, or reports its own errors and gives `None`. The variables of
    /// the program and of the assertions are free in both, under the user's names.
    fn prove(&self, place: u64, facts: &[Thm], goal: Term) -> Option<Thm>;
}

#[derive(Clone, Copy)]
pub struct Outline<'o> {
    /// The program with the markers of `theories/core/markers.sl`.
    pub marked: Term,
    /// `None` if no assertion has an annotation.
    pub tactics: Option<&'o dyn StepTactics>,
    /// Whether to fill in [`Checked::steps`].
    pub keeps_steps: bool,
}

/// One step that was proved. A place of `None` is the triple's own precondition or postcondition.
#[derive(Clone)]
pub struct Step {
    pub from: Option<u64>,
    pub to: Option<u64>,
    /// The marker of the last command that the step runs, if it runs any.
    pub last_command: Option<u64>,
    pub before: Term,
    pub after: Term,
    pub rules: Vec<RuleUse>,
}

pub struct StepFailure {
    /// The assertion that the step starts from.
    pub from: Option<u64>,
    /// Its `place` is the command or the assertion at fault, and its `step` is the step as a `Bool`.
    pub failure: Failure,
}

pub struct Checked {
    /// `None` if a step failed, or a step's own tactic did.
    pub theorem: Option<Thm>,
    pub failures: Vec<StepFailure>,
    pub steps: Vec<Step>,
}

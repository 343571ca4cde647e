//! A proof in progress.

use septrace_kernel::{Term, Thm};
use septrace_logic::{Budget, Env};
use septrace_syntax::{Span, ast};

use crate::{Failure, GoalView};

/// One checked step of an outline, as text.
#[derive(Clone, Debug)]
pub struct StepRecord {
    /// The code of the step.
    pub span: Span,
    pub before: String,
    pub after: String,
    /// The names of the rules used, in order.
    pub rules: Vec<String>,
    /// The derivation: the frame, each rule's instance, and the side conditions.
    pub explanation: Vec<String>,
}

/// A copy costs little, so undo is keeping one.
#[derive(Clone)]
pub struct ProofState {
    steps: Vec<StepRecord>,
}

/// Proves `statement::meaning(env, parameters, body)`. A `sorry` is an assumption of that name.
/// Each tactic may take as many steps as `budget` has left, and the same flag cancels it.
pub fn prove(
    env: &Env,
    parameters: &[Term],
    body: Term,
    proof: &ast::Proof,
    budget: &Budget,
) -> Result<Thm, Vec<Failure>> {
    ProofState::new(env, parameters, body)?.run_proof(proof, budget)?.finish(proof.span)
}

fn unfinished<T>(span: Span) -> Result<T, Vec<Failure>> {
    let message = "there are no tactics yet".to_owned();
    Err(vec![Failure { span, code: "tactic", message, notes: Vec::new(), help: None, goal: None }])
}

impl ProofState {
    /// The start of a proof of `∀parameters. body`, where `body` is a `Bool` or a `Spec`.
    pub fn new(_env: &Env, _parameters: &[Term], _body: Term) -> Result<ProofState, Vec<Failure>> {
        Ok(ProofState { steps: Vec::new() })
    }

    /// From now on, outlines keep their steps for [`ProofState::steps`].
    pub fn recording(self) -> ProofState {
        self
    }

    /// Runs a tactic on the first goal.
    pub fn apply(&self, tactic: &ast::Tactic, _budget: &Budget) -> Result<Self, Vec<Failure>> {
        unfinished(tactic.span)
    }

    /// Runs all the tactics of a proof.
    pub fn run_proof(&self, proof: &ast::Proof, _budget: &Budget) -> Result<Self, Vec<Failure>> {
        unfinished(proof.span)
    }

    pub fn goal_count(&self) -> usize {
        1
    }

    /// The open goals, with lines broken at `width`.
    pub fn goals(&self, _width: usize) -> Vec<GoalView> {
        Vec::new()
    }

    /// The names of the first goal's variables, definitions and hypotheses.
    pub fn local_names(&self) -> Vec<String> {
        Vec::new()
    }

    /// The environment and the variables of the first goal, in which to read a term.
    pub fn scope(&self) -> Option<(Env, Vec<Term>)> {
        None
    }

    /// The outline steps of the last tactic, in the order of the text.
    pub fn steps(&self) -> &[StepRecord] {
        &self.steps
    }

    /// The first words of the tactics that have run, sorted.
    pub fn tactics_used(&self) -> Vec<&'static str> {
        Vec::new()
    }

    /// The theorem, if no goal is left. `span` is where to report one that is.
    pub fn finish(&self, span: Span) -> Result<Thm, Vec<Failure>> {
        unfinished(span)
    }
}

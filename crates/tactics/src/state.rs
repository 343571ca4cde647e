//! A proof in progress.

use std::collections::BTreeSet;

use septrace_kernel::{Term, Thm};
use septrace_logic::statement::meaning;
use septrace_logic::terms::name_of;
use septrace_logic::{Budget, Env};
use septrace_syntax::{Span, ast};

use crate::failure::Outcome;
use crate::goal::Goal;
use crate::probe::Probe;
use crate::prover::{Prover, Tree};
use crate::run::unfinished;
use crate::{Failure, GoalView, Inspection, StepRecord};

/// A copy costs little, so undo is keeping one.
#[derive(Clone)]
pub struct ProofState {
    tree: Tree,
    goals: Vec<Goal>,
    steps: Option<Vec<StepRecord>>,
    used: BTreeSet<&'static str>,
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

impl ProofState {
    /// The start of a proof of `∀parameters. body`, where `body` is a `Bool` or a `Spec`.
    pub fn new(env: &Env, parameters: &[Term], body: Term) -> Result<ProofState, Vec<Failure>> {
        let start = || -> Outcome<ProofState> {
            let mut goal = Goal {
                node: 0,
                env: env.clone(),
                local_constants: Vec::new(),
                variables: parameters.to_vec(),
                definitions: Vec::new(),
                facts: Vec::new(),
                held: Vec::new(),
                once_held: Default::default(),
                conclusion: meaning(env, &[], body)?,
                in_triple: false,
                lost_a_tactic: false,
                probe: None,
            };
            let tree = Tree::new(Term::forall(parameters, goal.conclusion)?);
            let mut prover = Prover::new(tree, &Budget::default());
            prover
                .advance(&mut goal, parameters, &[], |_, rest| Ok(rest.generalize(parameters)?))?;
            Ok(ProofState {
                tree: prover.tree,
                goals: vec![goal],
                steps: None,
                used: BTreeSet::new(),
            })
        };
        start().map_err(|failed| failed.0)
    }

    /// From now on, outlines keep their steps for [`ProofState::steps`].
    pub fn recording(self) -> ProofState {
        ProofState { steps: Some(Vec::new()), ..self }
    }

    /// Runs a tactic on the first goal.
    pub fn apply(&self, tactic: &ast::Tactic, budget: &Budget) -> Result<Self, Vec<Failure>> {
        self.after(budget, |prover, goals| prover.sequence(goals, std::slice::from_ref(tactic)))
    }

    /// Runs all the tactics of a proof.
    pub fn run_proof(&self, proof: &ast::Proof, budget: &Budget) -> Result<Self, Vec<Failure>> {
        self.after(budget, |prover, goals| prover.run_proof(goals, proof))
    }

    /// Runs a proof as far as the byte `offset` of its text, and tells what is there.
    pub fn inspect(
        mut self,
        proof: &ast::Proof,
        offset: usize,
        width: usize,
        budget: &Budget,
    ) -> Inspection {
        let (probe, mut proof) = (Probe::at(offset), proof.clone());
        self.goals.iter_mut().for_each(|goal| goal.probe = Some(probe.clone()));
        match &mut proof.kind {
            ast::ProofKind::Tactics(tactics) => tactics.retain(|it| it.span.start <= offset),
            ast::ProofKind::By(_) | ast::ProofKind::Outline(_) => {}
        }
        let failures = self.recording().run_proof(&proof, budget).err();
        probe.report(&failures.unwrap_or_default(), width)
    }

    fn after(
        &self,
        budget: &Budget,
        work: impl FnOnce(&mut Prover, Vec<Goal>) -> Outcome<Vec<Goal>>,
    ) -> Result<Self, Vec<Failure>> {
        let mut prover = Prover::new(self.tree.clone(), budget);
        (prover.steps, prover.used) = (self.steps.as_ref().map(|_| Vec::new()), self.used.clone());
        let result = work(&mut prover, self.goals.clone());
        let Prover { tree, steps, used, set_aside, .. } = prover;
        let mut failures = set_aside.unwrap_or_default();
        match result {
            Ok(goals) if failures.is_empty() => return Ok(ProofState { tree, goals, steps, used }),
            Ok(_) => {}
            Err(failed) => failures.extend(failed.0),
        }
        Err(failures)
    }

    pub fn goal_count(&self) -> usize {
        self.goals.len()
    }

    /// The open goals, with lines broken at `width`.
    pub fn goals(&self, width: usize) -> Vec<GoalView> {
        self.goals.iter().map(|goal| goal.view(width)).collect()
    }

    /// The first `count` of [`ProofState::goals`].
    pub fn first_goals(&self, count: usize, width: usize) -> Vec<GoalView> {
        self.goals.iter().take(count).map(|goal| goal.view(width)).collect()
    }

    /// What the first goal holds.
    pub fn picture(&self) -> crate::Picture {
        self.goals.first().map(Goal::picture).unwrap_or_default()
    }

    /// The names of the first goal's variables, definitions and hypotheses.
    pub fn local_names(&self) -> Vec<String> {
        let Some(goal) = self.goals.first() else { return Vec::new() };
        let variables = goal.variables.iter().filter_map(|x| name_of(*x)).map(str::to_owned);
        let definitions = goal.definitions.iter().map(|(name, _)| name.clone());
        let hypotheses = goal.facts.iter().chain(goal.visible()).map(|own| own.name.clone());
        variables.chain(definitions).chain(hypotheses).collect()
    }

    /// The environment and the variables of the first goal, in which to read a term.
    pub fn scope(&self) -> Option<(Env, Vec<Term>)> {
        self.goals.first().map(|goal| (goal.env.clone(), goal.variables.clone()))
    }

    /// The outline steps of the last tactic, in the order of the text.
    pub fn steps(&self) -> &[StepRecord] {
        self.steps.as_deref().unwrap_or_default()
    }

    /// The first words of the tactics that have run, sorted.
    pub fn tactics_used(&self) -> Vec<&'static str> {
        self.used.iter().copied().collect()
    }

    /// The theorem, if no goal is left. `span` is where to report one that is.
    pub fn finish(&self, span: Span) -> Result<Thm, Vec<Failure>> {
        let theorem = if self.goals.is_empty() {
            self.tree.theorem()
        } else {
            Err(unfinished(&self.goals, span))
        };
        theorem.map_err(|failed| failed.at(span).0)
    }
}

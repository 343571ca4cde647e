//! Proves one goal after another from a stack of facts.

use septrace_kernel::{Builtin, Term, Thm};
use septrace_logic::terms::open_foralls;
use septrace_logic::{Budget, Env, Error, Fact, Result};

use crate::agenda::FIRST_THRESHOLD;
use crate::failure::Failure;
use crate::proof::Replay;
use crate::search::{Flow, Limits, Solver, Stop};

/// How hard to try. The same facts and goal always take the same steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Effort {
    /// For guesses that are often false: the decision procedures, unfolding at known constructors,
    /// a few rewrites and one round of instances.
    Quick,
    /// For side conditions that are likely to be true: a tenth of the full effort.
    Moderate,
    /// For goals that may be hard, but may as well be false: a quarter of the full effort.
    Thorough,
    Full,
}

impl Effort {
    fn limits(self, spent: u64, budget: &Budget) -> Limits {
        // A file that raises its budget gets a deeper search, as well as a longer one.
        let scale = (budget.left() / Budget::DEFAULT_STEPS).max(1);
        let (steps, early_cost, patience, cost) = match self {
            Effort::Quick => (20_000, FIRST_THRESHOLD, 0, FIRST_THRESHOLD),
            Effort::Moderate => (60_000, 40, 3_000, 24),
            Effort::Thorough => (120_000, 400, 15_000, 40),
            Effort::Full => (500_000, 400, 60_000, 48 + 8 * scale.ilog2()),
        };
        let steps = budget.left().min(scale.saturating_mul(steps)).saturating_add(spent);
        Limits { steps, early_cost, patience: spent + patience, cost }
    }
}

/// A solver that keeps what it has made of its facts from one goal to the next. Facts form a
/// stack, so that a goal costs little more than the facts that have changed since the last one.
pub struct Prover {
    solver: Solver,
    lemmas: Vec<Fact>,
    facts: Vec<Thm>,
    /// For each level of the solver that holds facts, how many facts there are up to its end. The
    /// first level holds the lemmas too.
    levels: Vec<usize>,
}

/// A goal's leading quantifiers and premises.
enum Layer {
    Variables(Vec<Term>),
    Premise(Term),
}

fn peel(mut goal: Term) -> Result<(Vec<Layer>, Term)> {
    let mut layers = Vec::new();
    loop {
        if let Some([premise, rest]) = goal.as_builtin(Builtin::Implies) {
            layers.push(Layer::Premise(premise));
            goal = rest;
        } else if goal.as_builtin::<1>(Builtin::Forall).is_some() {
            let (variables, body) = open_foralls(goal)?;
            layers.push(Layer::Variables(variables));
            goal = body;
        } else {
            return Ok((layers, goal));
        }
    }
}

impl Prover {
    pub fn new(env: &Env, lemmas: &[Fact]) -> Prover {
        let (facts, levels) = Default::default();
        Prover { solver: Solver::new(env), lemmas: lemmas.to_vec(), facts, levels }
    }

    /// Pushes a fact. The work is put off until the next goal.
    pub fn assume(&mut self, fact: Thm) {
        self.facts.push(fact);
    }

    pub fn facts(&self) -> &[Thm] {
        &self.facts
    }

    /// Pops facts until `count` are left.
    pub fn truncate(&mut self, count: usize) {
        self.facts.truncate(count);
        self.levels.retain(|&end| end <= count);
    }

    /// The result's hypotheses are among those of the facts, the lemmas and the hints.
    pub fn prove(
        &mut self,
        goal: Term,
        effort: Effort,
        budget: &Budget,
    ) -> std::result::Result<Thm, Failure> {
        let failed = |error| Failure { error: Some(error), ..Failure::plain(goal) };
        let (layers, conclusion) = peel(goal).map_err(failed)?;
        let stop = match self.refute(&layers, conclusion, effort, budget) {
            Err(Stop::Conflict(clause)) => {
                self.solver.quantifiers.take_looping(&self.solver.env, false);
                return self.replay(clause, &layers, conclusion, goal).map_err(failed);
            }
            Err(stop) => Some(stop),
            Ok(()) => None,
        };
        let mut failure = Failure::plain(self.solver.false_conjunct(conclusion));
        match stop {
            Some(Stop::Error(error)) => failure.error = Some(error),
            Some(_) => failure.exhausted = true,
            None if effort == Effort::Quick => {}
            None => failure.model = self.solver.candidate_model().unwrap_or_default(),
        }
        let looping = self.solver.quantifiers.take_looping(&self.solver.env, failure.exhausted);
        failure.looping = looping.map(|fact| fact.name().to_owned());
        failure.exhausted |= failure.looping.is_some();
        Err(failure)
    }

    fn refute(&mut self, layers: &[Layer], goal: Term, effort: Effort, budget: &Budget) -> Flow {
        self.solver.reset(self.levels.len());
        let start = self.solver.steps;
        self.solver.limits.steps = start.saturating_add(budget.left());
        let loaded = self.load_facts().and_then(|()| {
            self.solver.push_root();
            for layer in layers {
                if let Layer::Premise(premise) = layer {
                    self.solver.assert(Thm::assume(*premise)?)?;
                }
            }
            self.solver.assert(Thm::assume(goal.negated()?)?)?;
            self.solver.propagate()
        });
        if budget.spend(self.solver.steps - start) == Err(Error::Cancelled) {
            return Err(Stop::Error(Error::Cancelled));
        }
        loaded?;
        self.solver.limits = effort.limits(self.solver.steps, budget);
        self.solver.search(budget)
    }

    /// Gives the solver the facts that it does not have, in a level of their own.
    fn load_facts(&mut self) -> Flow {
        let loaded = self.levels.last().copied();
        if loaded == Some(self.facts.len()) {
            return Ok(());
        }
        self.solver.push_root();
        if loaded.is_none() {
            self.lemmas.iter().try_for_each(|lemma| self.solver.add_lemma(lemma))?;
        }
        for fact in &self.facts[loaded.unwrap_or(0)..] {
            self.solver.assert(fact.clone())?;
        }
        self.solver.saturate()?;
        self.levels.push(self.facts.len());
        Ok(())
    }

    fn replay(
        &mut self,
        clause: usize,
        layers: &[Layer],
        conclusion: Term,
        goal: Term,
    ) -> Result<Thm> {
        let absurd = Replay::refutation(&mut self.solver, clause)?;
        let mut theorem = self.solver.quantifiers.repay(absurd)?.by_contradiction(conclusion)?;
        for layer in layers.iter().rev() {
            theorem = match layer {
                Layer::Variables(variables) => theorem.generalize(variables)?,
                Layer::Premise(premise) => theorem.discharge(*premise)?,
            };
        }
        Ok(theorem.restated(goal)?)
    }
}

//! Turns the choices of a search that succeeded into a proof of `Θ | H ⊢ R * goal`.

use rustc_hash::FxHashMap;
use septrace_kernel::{Term, Thm, with_stack};
use septrace_logic::terms::{top, wrong_form};
use septrace_logic::{Known, Unifier};

use crate::engine::{entailment, sequent};
use crate::progress::Progress;
use crate::search::Search;
use crate::{Engine, Found, Instance, Outcome, RuleUse, State};

/// A held atom that is taken, or copied if there is a proof that it can be.
#[derive(Clone)]
pub(crate) struct Use {
    pub id: u64,
    pub copier: Option<Thm>,
}

#[derive(Clone)]
pub(crate) enum Source {
    Held(Use),
    Specification,
    /// The right side of a clause, whose left side is the goal with this id.
    Clause(Instance, usize),
}

/// How one goal was met. The numbers are the ids of other goals.
#[derive(Clone)]
pub(crate) enum Step {
    Star(usize, usize),
    Witness(Term, usize),
    /// By the left side of this entailment.
    Via(Thm, usize),
    Pure(Thm),
    /// By an atom with the same head. `equations` has a pure goal for each argument that differs.
    Match {
        source: Source,
        found: Term,
        equations: Vec<(usize, usize)>,
    },
    /// By a proof of its own, from just these atoms.
    Within(Vec<Use>, Thm),
}

pub(crate) struct Replay<'r> {
    engine: &'r Engine<'r>,
    unifier: &'r Unifier,
    steps: FxHashMap<usize, &'r Step>,
    /// Its heap shrinks as the proof takes from it.
    pub state: State,
}

impl Search<'_> {
    pub(crate) fn replay(&self, solved: &Progress) -> Outcome<Found> {
        let mut replay = Replay::new(self.engine, &solved.unifier, self.state);
        replay.steps = solved.steps.iter().map(|(id, step)| (*id, step)).collect();
        let assertion = solved.unifier.resolve(self.want.term)?;
        let proof = replay.goal(0, assertion)?;
        let mut rest = replay.state;
        rest.depth = Default::default();
        for fact in &solved.chosen_facts {
            self.engine.add_fact(&mut rest, fact.clone(), true)?;
        }
        let (held, unifier) = (self.state.heap.term(), solved.unifier.clone());
        Ok(Found { which: 0, held, assertion, rest, proof, unifier })
    }
}

impl<'r> Replay<'r> {
    pub(crate) fn new(engine: &'r Engine<'r>, unifier: &'r Unifier, state: &State) -> Self {
        Replay { engine, unifier, steps: FxHashMap::default(), state: state.clone() }
    }

    fn step(&self, id: usize, goal: Term) -> Outcome<&'r Step> {
        Ok(self.steps.get(&id).ok_or_else(|| wrong_form(goal, "a goal that was met"))?)
    }

    fn goal(&mut self, id: usize, goal: Term) -> Outcome<Thm> {
        with_stack(|| self.goal_by_step(self.step(id, goal)?, goal))
    }

    fn goal_by_step(&mut self, step: &'r Step, goal: Term) -> Outcome<Thm> {
        let (engine, theta, held) = (self.engine, self.state.theta, self.state.heap.term());
        let arguments = goal.spine().1;
        match step {
            Step::Star(a, b) => {
                let first = self.goal(*a, arguments[0])?;
                let second = self.goal(*b, arguments[1])?;
                self.star(&first, &second)
            }
            Step::Witness(witness, body) => {
                let parts = [arguments[0], self.unifier.resolve(*witness)?];
                self.by_left_side(
                    *body,
                    &engine.binder_rule("exists_intro", parts[0], &parts, &[])?,
                )
            }
            Step::Via(step, premise) => {
                self.by_left_side(*premise, &self.unifier.resolve_theorem(step)?)
            }
            Step::Pure(proof) => {
                self.note_condition(proof)?;
                Ok(engine.rule("find_pure", &[theta, held, arguments[0]], &[proof])?)
            }
            Step::Within(uses, proof) => {
                let mut gathered = engine.rule(
                    "find_pure",
                    &[theta, held, Term::boolean(true)],
                    &[&Thm::truth()],
                )?;
                let mut footprint = top()?;
                for used in uses {
                    let (atom, taken) = self.take(used)?;
                    footprint = Known::Star.of(&[footprint, atom])?;
                    gathered = self.star(&gathered, &taken)?;
                }
                let parts = [theta, held, self.state.heap.term(), footprint, goal];
                Ok(engine.rule("find_through", &parts, &[&gathered, proof])?)
            }
            Step::Match { source, found, equations } => {
                let found = self.unifier.resolve(*found)?;
                let proof = self.source(source, found)?;
                if found == goal {
                    return Ok(proof);
                }
                let (head, own) = found.spine();
                let mut equal = Thm::refl(head)?;
                for (position, argument) in own.into_iter().enumerate() {
                    let equation = equations.iter().find(|equation| equation.0 == position);
                    equal =
                        match equation.map(|equation| self.step(equation.1, goal)).transpose()? {
                            Some(Step::Pure(proof)) => {
                                self.note_condition(proof)?;
                                equal.congruence(proof)?
                            }
                            _ => equal.congruence(&Thm::refl(argument)?)?,
                        };
                }
                self.weaken(&proof, &engine.entails_of(&equal)?)
            }
        }
    }

    fn source(&mut self, source: &Source, found: Term) -> Outcome<Thm> {
        match source {
            Source::Held(used) => Ok(self.take(used)?.1),
            Source::Specification => {
                let proof = self.engine.find_specification(&self.state, found)?;
                Ok(proof.ok_or_else(|| wrong_form(found, "a known specification"))?)
            }
            Source::Clause(instance, premise) => {
                let step = instance.theorem(self.unifier)?;
                if let Some(name) = instance.clause.name() {
                    self.engine.log(&mut self.state, |_| {
                        Ok(RuleUse::new(name, "{}", &[step.conclusion()]))
                    })?;
                }
                self.by_left_side(*premise, &step)
            }
        }
    }

    fn note_condition(&mut self, proof: &Thm) -> Outcome<()> {
        let fact = proof.conclusion();
        if fact != Term::boolean(true) && fact.as_eq().is_none_or(|(a, b)| a != b) {
            self.engine.log(&mut self.state, |_| {
                Ok(RuleUse::new(RuleUse::SIDE_CONDITION, "{}", &[fact]))
            })?;
        }
        Ok(())
    }

    fn by_left_side(&mut self, id: usize, step: &Thm) -> Outcome<Thm> {
        let proof = self.goal(id, entailment(step)?[0])?;
        self.weaken(&proof, step)
    }

    fn weaken(&self, proof: &Thm, step: &Thm) -> Outcome<Thm> {
        let ([theta, held, _], [from, to]) = (sequent(proof)?, entailment(step)?);
        let parts = [theta, held, self.state.heap.term(), from, to];
        Ok(self.engine.rule("find_weaker", &parts, &[proof, step])?)
    }

    /// Joins the proofs for two goals that were met one after the other.
    pub(crate) fn star(&self, first: &Thm, second: &Thm) -> Outcome<Thm> {
        let ([theta, held, a], [_, between, b]) = (sequent(first)?, sequent(second)?);
        let parts = [theta, held, between, self.state.heap.term(), a.spine().1[1], b.spine().1[1]];
        Ok(self.engine.rule("find_star", &parts, &[first, second])?)
    }

    pub(crate) fn take(&mut self, used: &Use) -> Outcome<(Term, Thm)> {
        let (theta, held) = (self.state.theta, self.state.heap.term());
        let (atom, taken) = self.state.heap.take(self.engine, used.id)?;
        let proof =
            self.engine.rule("in_resources", &[theta, held, entailment(&taken)?[1]], &[&taken])?;
        let Some(copier) = &used.copier else { return Ok((atom.term, proof)) };
        let parts = [theta, held, self.state.heap.term(), atom.term];
        self.state.heap.put_back(atom)?;
        Ok((atom.term, self.engine.rule("find_copy", &parts, &[&proof, copier])?))
    }
}

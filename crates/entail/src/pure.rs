//! Pure goals: by the facts themselves, by the e-graph, or by the solver.

use rustc_hash::FxHashMap;
use septrace_kernel::{Term, Thm};
use septrace_logic::{Error, Result};
use septrace_solver::{Effort, Prover};

use crate::equalities::has_shape;
use crate::{Engine, Failure, Outcome, State};

#[derive(Default)]
pub(crate) struct Solving {
    prover: Option<Prover>,
    /// The facts that the prover holds.
    facts: Vec<u64>,
    /// By the facts, the goal and the effort. Backtracking asks the same thing many times.
    answers: FxHashMap<(Option<u64>, Term, u8), Outcome<Thm>>,
}

impl Engine<'_> {
    /// Whether the e-graph has the two terms equal.
    pub fn equal(&self, state: &State, a: Term, b: Term) -> Result<bool> {
        if a == b || state.equations == 0 {
            return Ok(a == b);
        }
        Ok(self.equalities.borrow_mut().follow(state)?.equal(a, b))
    }

    /// A literal, or a term made by a constructor, that equals `term`.
    pub fn shape(&self, state: &State, term: Term) -> Result<Option<Term>> {
        if has_shape(term) || state.equations == 0 {
            return Ok(has_shape(term).then_some(term));
        }
        Ok(self.equalities.borrow_mut().follow(state)?.shape(term))
    }

    /// The terms that some equation makes equal to `term`.
    pub fn equals_of(&self, state: &State, term: Term) -> Result<Vec<Term>> {
        Ok(self.equalities.borrow_mut().follow(state)?.others(term))
    }

    /// `a = b`, for terms that the e-graph has equal.
    pub fn explain(&self, state: &State, a: Term, b: Term) -> Result<Thm> {
        if a == b {
            return Ok(Thm::refl(a)?);
        }
        self.equalities.borrow_mut().follow(state)?.explain(a, b)
    }

    /// A proof that needs no solver.
    pub(crate) fn evident(&self, state: &State, goal: Term) -> Result<Option<Thm>> {
        if goal == Term::boolean(true) {
            return Ok(Some(Thm::truth()));
        }
        if let Some(absurd) = state.known.get(&Term::boolean(false)) {
            return Ok(Some(absurd.by_contradiction(goal)?));
        }
        match goal.as_eq() {
            Some((a, b)) if self.equal(state, a, b)? => self.explain(state, a, b).map(Some),
            _ => Ok(state.known.get(&goal).cloned()),
        }
    }

    pub(crate) fn solve(&self, state: &State, goal: Term, effort: Effort) -> Outcome<Thm> {
        if let Some(proof) = self.evident(state, goal)? {
            return Ok(proof);
        }
        if effort != Effort::Quick && self.is_entailment(goal)? {
            return self.prove_claim(state.facts_only()?, goal);
        }
        let key = (state.facts_id(), goal, effort as u8);
        let solving = &mut *self.solving.borrow_mut();
        if let Some(answer) = solving.answers.get(&key) {
            return answer.clone();
        }
        let prover = solving.prover.get_or_insert_with(|| Prover::new(self.env, &self.lemmas));
        let (shared, newer) = state.facts_beyond(&solving.facts);
        prover.truncate(shared);
        solving.facts.truncate(shared);
        for fact in newer {
            prover.assume(fact.proof.clone());
            solving.facts.push(fact.id);
        }
        let answer = prover.prove(goal, effort, &self.budget());
        let answer = answer.map_err(Failure::from);
        solving.answers.insert(key, answer.clone());
        answer
    }

    /// A proof of `goal`, if the solver finds one with little effort.
    pub fn quickly(&self, state: &State, goal: Term) -> Outcome<Option<Thm>> {
        tolerate(self.solve(state, goal, Effort::Quick))
    }

    /// `Θ | H ⊢ goal`, if the pure facts contradict each other.
    pub(crate) fn by_absurdity(
        &self,
        state: &State,
        goal: Term,
        effort: Effort,
    ) -> Outcome<Option<Thm>> {
        if state.facts.is_empty() {
            return Ok(None);
        }
        let clash = self.equalities.borrow_mut().follow(state)?.absurd();
        let absurd = match clash {
            Some(absurd) => Some(absurd),
            None => tolerate(self.solve(state, Term::boolean(false), effort))?,
        };
        let sequent = state.sequent(goal)?;
        Ok(absurd.map(|absurd| absurd.by_contradiction(sequent)).transpose()?)
    }
}

/// Turns a failure into `None`, unless it ends the whole search.
pub(crate) fn tolerate<T>(outcome: Outcome<T>) -> Outcome<Option<T>> {
    match outcome {
        Err(failure) if failure.is_fatal() => Err(failure),
        outcome => Ok(outcome.ok()),
    }
}

impl From<septrace_solver::Failure> for Failure {
    fn from(cause: septrace_solver::Failure) -> Failure {
        if let Some(error) = cause.error.filter(|error| *error != Error::OutOfBudget) {
            return error.into();
        }
        let mut failure = Failure::new("not-proved", "cannot prove `{}`", &[cause.unproved]);
        if let Some(hint) = cause.looping {
            failure = failure.with_note(&format!("the lemma `{hint}` seems to loop"), &[]);
        }
        failure.is_exhausted = cause.exhausted;
        failure
    }
}

//! Running a program by a triple that is known for it.

use std::sync::Arc;

use septrace_entail::{
    Clause, Engine, Found, Instance, Outcome, RuleUse, State, Want, entailment, pure,
};
use septrace_kernel::{Term, Thm};
use septrace_logic::terms::wrong_form;
use septrace_logic::{Known, Result, Unifier};

use crate::bind::as_naming;
use crate::calls::as_call;
use crate::executor::{Executor, Wp, as_triple, blame, log_frame, with_program};
use crate::expectation::next_assertion;
use crate::wrong_state;

/// A wrong guess has the rest of the program run twice, so only a few are allowed in one proof.
const MOST_WRONG_GUESSES: u32 = 8;

/// A triple whose program fits the one at hand.
struct Candidate {
    clause: Arc<Clause>,
    instance: Instance,
    unifier: Unifier,
    /// The precondition, and what it takes for the triple to hold and to be about this program.
    need: Term,
    before: Term,
    after: Term,
}

impl Candidate {
    fn of(engine: &Engine, state: &State, wp: Wp, clause: Arc<Clause>) -> Result<Option<Self>> {
        let mut unifier = Unifier::default();
        let instance = clause.open(&mut unifier)?;
        let [before, own, after] =
            as_triple(instance.right).ok_or_else(|| wrong_form(instance.right, "a triple"))?;
        if !engine.same_program(state, &mut unifier, own, wp.program)? {
            return Ok(None);
        }
        let applies = Known::Star.of(&[pure(own.equals(wp.program)?)?, instance.left])?;
        let need = Known::Star.of(&[applies, before])?;
        Ok(Some(Candidate { clause, instance, unifier, need, before, after }))
    }

    fn want(&self, unifier: Unifier) -> Want {
        Want::new(self.need, unifier).settling(self.after).shown_as(self.before)
    }
}

impl Executor<'_> {
    /// Uses a hypothesis about just this program, if it is not a call.
    pub(crate) fn use_whole_triple(
        &self,
        engine: &Engine,
        state: &State,
        wp: Wp,
    ) -> Outcome<Option<Thm>> {
        let is_about_this = |clause: &&Arc<Clause>| {
            clause.triple().is_some_and(|[_, own, _]| {
                as_call(own).is_none()
                    && own.head() == wp.program.head()
                    && own.head().as_const().is_some()
            })
        };
        let triples: Vec<_> = engine.clauses(state).filter(is_about_this).cloned().collect();
        if triples.is_empty() || self.markers.of(wp.program).has_assertions {
            return Ok(None);
        }
        let erased = self.markers.erase(engine.env, wp.program)?;
        match self.use_triples(engine, state, Wp::new(erased.sides()?.1, wp.post)?, triples) {
            Some(Ok(proof)) => Ok(Some(engine.then(&proof, &with_program(engine, wp, &erased)?)?)),
            Some(Err(failure)) if failure.is_fatal() => Err(failure),
            _ => Ok(None),
        }
    }

    /// Gives `None` if no triple is about this program.
    pub(crate) fn use_triples(
        &self,
        engine: &Engine,
        state: &State,
        wp: Wp,
        triples: Vec<Arc<Clause>>,
    ) -> Option<Outcome<Thm>> {
        let fitting =
            triples.into_iter().filter_map(|own| Candidate::of(engine, state, wp, own).transpose());
        let candidates: Vec<Candidate> = match fitting.collect() {
            Ok(candidates) => candidates,
            Err(error) => return Some(Err(error.into())),
        };
        if candidates.is_empty() {
            return None;
        }
        // The call may keep what it is given, so what that implies has to be drawn now.
        let proof = engine.examine(state.clone(), wp.goal, &|state| {
            if let Some(proof) = self.by_anticipation(engine, &state, wp, &candidates)? {
                return Ok(proof);
            }
            let wants: Vec<Want> = candidates.iter().map(|c| c.want(c.unifier.clone())).collect();
            engine.obtain(state, &wants, wp.goal, &|found| {
                self.use_triple(engine, wp, &candidates[found.which], found)
            })
        });
        Some(proof.map_err(|failure| {
            let needed: Vec<Term> = candidates.iter().map(|candidate| candidate.before).collect();
            blame(wrong_state::explain(engine, state, (wp.program, &needed), failure), wp.program)
        }))
    }

    /// Tries the triples with their unknowns guessed from the next assertion.
    fn by_anticipation(
        &self,
        engine: &Engine,
        state: &State,
        wp: Wp,
        candidates: &[Candidate],
    ) -> Outcome<Option<Thm>> {
        let expected = |result| next_assertion(wp.post, result);
        for candidate in candidates {
            let triple = [candidate.before, candidate.after];
            for guess in engine.anticipate(state, &candidate.unifier, triple, &expected)? {
                if self.wrong_guesses.get() >= MOST_WRONG_GUESSES {
                    return Ok(None);
                }
                let go_on = |found| self.use_triple(engine, wp, candidate, found);
                match engine.obtain_directly(state, candidate.want(guess), &go_on) {
                    Ok(None) => {}
                    Err(failure) if !failure.is_fatal() => self.wrong_guesses.update(|n| n + 1),
                    outcome => return outcome,
                }
            }
        }
        Ok(None)
    }

    /// Goes on from the triple's postcondition, once its precondition has been found.
    fn use_triple(
        &self,
        engine: &Engine,
        wp: Wp,
        candidate: &Candidate,
        mut found: Found,
    ) -> Outcome<Thm> {
        let known = candidate.instance.theorem(&found.unifier)?;
        let [left, right] = entailment(&known)?;
        let name = candidate.clause.name().unwrap_or("Hyp");
        engine.log(&mut found.rest, |_| Ok(RuleUse::new(name, "{}", &right.spine().1)))?;
        log_frame(engine, &mut found.rest)?;
        let [before, own, after] = as_triple(right).ok_or_else(|| wrong_form(right, "a triple"))?;
        // The triple's result is a new variable already, so it needs no second name.
        let naming = as_naming(wp.post)?;
        let post = naming.unwrap_or(wp.post);
        let parts = [left, before, own, wp.program, after, post];
        let mut step = engine.rule("wp_use", &parts, &[&known])?;
        if naming.is_some() {
            step = engine.trans(&step, &engine.rule("wp_unnaming", &[wp.program, post], &[])?)?;
        }
        let next = entailment(&step)?[0].spine().1[1];
        let (theta, frame) = (found.rest.theta(), found.rest.heap_term());
        let parts = [theta, found.held, frame, found.assertion, next, wp.goal];
        let go_on = |state, goal| engine.prove(state, goal);
        let proof = self.for_any_result(engine, found.rest, next, (post, "result"), &go_on)?;
        Ok(engine.rule("found_step", &parts, &[&found.proof, &proof, &step])?)
    }
}

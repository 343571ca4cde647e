//! Using up resources for a lemma or a wand, when the search is stuck. Each such use is a guess, so
//! they are tried in turn.

use std::sync::Arc;

use septrace_kernel::{Term, Thm};
use septrace_logic::{Hint, Known, Unifier, Views};
use septrace_solver::Effort;

use crate::clause::reaches;
use crate::engine::entailment;
use crate::heap::{Head, key_of};
use crate::miss::{Miss, Misses};
use crate::obtain::Request;
use crate::search::Search;
use crate::{Clause, Engine, Outcome, RuleUse, State, Want};

/// The lemmas and wands that one request may use forwards, one after the other.
const MOST_GUESSES: u32 = 4;

impl Engine<'_> {
    /// Uses a lemma, a specification or a wand forwards, if it could give something that is missing.
    pub(crate) fn try_guesses(
        &self,
        state: &State,
        request: &Request,
        misses: &Misses,
    ) -> Outcome<Option<Thm>> {
        if state.depth.guesses >= MOST_GUESSES {
            return Ok(None);
        }
        for clause in self.clauses(state).filter(|clause| self.may_help(clause, misses)) {
            let mut unifier = Unifier::default();
            let instance = clause.open(&mut unifier)?;
            for unifier in self.aimed(state, unifier, instance.right, misses)? {
                self.note_use(clause);
                let want = Want::new(instance.left, unifier).settling(instance.right);
                let search = Search::new(self, state, &want, Some(Effort::Moderate));
                let Some(solved) = search.solve()? else { continue };
                let (found, step) = (search.replay(&solved)?, instance.theorem(&solved.unifier)?);
                let mut rest = found.rest;
                if self.adds_nothing(state, entailment(&step)?[1], solved.taken.is_empty())? {
                    continue;
                }
                let parts =
                    [state.theta, found.held, rest.heap.term(), found.assertion, request.goal];
                rest.depth = state.depth;
                rest.depth.guesses += 1;
                if let Some(name) = clause.name() {
                    self.log(&mut rest, |_| Ok(RuleUse::new(name, "{}", &[step.conclusion()])))?;
                }
                let go_on = |state| self.retry_once(state, request);
                match self.assume_weaker(rest, &step, request.goal, &go_on) {
                    Ok(proof) => {
                        return Ok(Some(self.rule(
                            "found_exchange",
                            &parts,
                            &[&found.proof, &proof],
                        )?));
                    }
                    Err(failure) if failure.is_fatal() || failure.later => return Err(failure),
                    Err(_) => {}
                }
            }
        }
        Ok(None)
    }

    /// The same guesses in another order lead to the same state, which need not fail twice.
    fn retry_once(&self, state: State, request: &Request) -> Outcome<Thm> {
        let parts = [state.resources(), state.stated_facts(), state.specifications()].concat();
        self.spend(parts.len() as u64 / 4)?;
        let mut contents: Vec<u64> = parts.into_iter().map(Term::serial).collect();
        contents.sort_unstable();
        let key = (state.depth, contents);
        if let Some(failure) = request.dead_ends.borrow().get(&key) {
            return Err(failure.clone());
        }
        self.retry(state, request).inspect_err(|failure| {
            request.dead_ends.borrow_mut().insert(key, failure.clone());
        })
    }

    /// Whether the state has all of `gain` that it would not have had to give up.
    fn adds_nothing(&self, state: &State, gain: Term, is_free: bool) -> Outcome<bool> {
        let held = state.resources();
        let has = |part: &Term| match part.as_known(Known::Pure) {
            Some([fact]) => state.knows(fact),
            None => {
                state.layers.iter().any(|layer| layer.assertion == *part)
                    || is_free && held.contains(part)
            }
        };
        Ok(self.flattened(gain)?.iter().all(has))
    }

    fn may_help(&self, clause: &Arc<Clause>, misses: &Misses) -> bool {
        let is_hint = self.hints.iter().any(|hint| Arc::ptr_eq(hint, clause));
        let forwards = clause.has_hint(Hint::Split)
            || clause.has_hint(Hint::Forward)
            || clause.has_hint(Hint::Rewrite);
        let is_fact = clause.right.known_head() == Some(Known::Pure);
        if clause.holder == Some(clause.right) || is_hint && (!forwards || is_fact) {
            return false;
        }
        let gives = |head: Head| {
            reaches(self.env, clause.right, |part| {
                part.as_app().is_none() && Head::of(part) == head
            })
        };
        is_fact
            || misses.all.iter().any(|missed| match missed.miss {
                // Folding has tried a clause that gives just the missing atom.
                Miss::Resource if Head::of(clause.right) == Head::of(missed.goal.term) => forwards,
                Miss::Resource => {
                    clause.triple().is_none() && (!is_hint || gives(Head::of(missed.goal.term)))
                }
                Miss::Nested(_) => {
                    clause.holder.is_some_and(|held| self.is_plain(held) == Ok(false))
                }
                _ => !is_hint && clause.triple().is_none(),
            })
    }

    /// Ways to fix a clause's unknowns so that its right side has a missing atom, then none.
    fn aimed(
        &self,
        state: &State,
        unifier: Unifier,
        right: Term,
        misses: &Misses,
    ) -> Outcome<Vec<Unifier>> {
        let mut aims = Vec::new();
        let parts =
            if unifier.open_in(right).is_empty() { Vec::new() } else { self.flattened(right)? };
        for missed in misses.all.iter().filter(|missed| missed.is_direct()).take(4) {
            let wanted = missed.goal.matching.map_or(missed.goal.term, |pair| pair.1);
            for part in parts.iter().filter(|part| Head::of(**part) == Head::of(wanted)) {
                let mut aim = unifier.clone();
                if let (Some(own), Some(key)) = (key_of(*part), key_of(wanted))
                    && missed.is_settled(key)
                    && own.ty() == key.ty()
                    && self.solve_equation(state, &mut aim, own, key)?
                {
                    aims.push(aim);
                }
            }
            for part in parts.iter().filter(|part| unifier.is_open(part.head())) {
                let mut aim = unifier.clone();
                if let (Some((f, x)), Some((g, y))) = (part.as_app(), wanted.as_app())
                    && missed.is_settled(wanted)
                    && aim.unify(f, g)
                    && aim.unify(x, y)
                {
                    aims.push(aim);
                }
            }
        }
        aims.push(unifier);
        Ok(aims)
    }
}

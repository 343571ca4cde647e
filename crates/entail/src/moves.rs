//! What to do when the search is stuck: change the state, and search again.
//!
//! A case split or an unfolding loses nothing, so only the most promising one is made, and never
//! taken back.

use rustc_hash::FxHashSet;
use septrace_kernel::{Builtin, Term, Thm};
use septrace_logic::terms::operands;
use septrace_logic::{Known, KnownType, Unifier, Views};
use septrace_solver::Effort;

use crate::expose::Branching;
use crate::heap::{Atom, Head, key_of};
use crate::miss::{Miss, Missed, Misses};
use crate::obtain::{Attempt, Request, interrupted};
use crate::replay::{Replay, Use};
use crate::{Engine, Failure, Outcome, State, Then};

/// The case splits that one request may make on mere suspicion.
const MOST_SPLITS: u32 = 6;
/// How deep a predicate is unfolded towards an address that is needed.
const DEEPEST_DIRECTED: u32 = 8;
/// The solver is asked about the addresses of at most this many resources.
pub(crate) const MOST_ADDRESSES: usize = 32;

pub(crate) enum Move {
    /// Replace an atom by the right side of this entailment.
    Replace(Atom, Thm),
    Unroll(Atom),
    Learn(Thm),
    /// Split a disjunction that is known.
    Cases(Thm),
    Split(Branching),
    /// Draw the implied facts that a crowded heap had skipped, for these variables.
    Examine(FxHashSet<Term>),
}

impl Engine<'_> {
    pub(crate) fn unstick(
        &self,
        state: State,
        request: &Request,
        mut misses: Misses,
    ) -> Outcome<Thm> {
        let outcome = self.try_moves(&state, request, &mut misses);
        let deeper = match outcome {
            Ok(Some(proof)) => return Ok(proof),
            Err(failure) if failure.later => return Err(failure),
            Err(failure) => Some(failure),
            Ok(None) => None,
        };
        let want = &request.wants[0];
        let failure = misses.explain(&state, want.unifier.resolve(want.shown)?);
        Err(match deeper {
            Some(fatal) if fatal.is_fatal() => interrupted(failure, fatal),
            Some(deeper) => with_open_case(failure, &state, &deeper),
            None => failure,
        })
    }

    fn try_moves(
        &self,
        state: &State,
        request: &Request,
        misses: &mut Misses,
    ) -> Outcome<Option<Thm>> {
        let make = |state: State, next| {
            self.make(state, next, request.goal, &|s| self.retry(s, request)).map(Some)
        };
        if !misses.is_consistent
            && let Some(proof) = self.by_absurdity(state, request.goal, Effort::Quick)?
        {
            return Ok(Some(proof));
        }
        if let Some(next) = self.directed_move(state, misses)? {
            return make(state.clone(), next);
        }
        if misses.wants_more_effort {
            // Each case of a split would pay for the same wrong choices again.
            let effort = if state.depth.splits == 0 { Effort::Full } else { Effort::Thorough };
            match self.attempt(state, request, Some(effort))? {
                Attempt::Met(outcome) => return outcome.map(Some),
                Attempt::Stuck(harder) => *misses = harder,
            }
        }
        if let Some(proof) = self.try_guesses(state, request, misses)? {
            return Ok(Some(proof));
        }
        if state.depth.splits < MOST_SPLITS
            && let Some(next) = self.suspected_move(state, misses)?
        {
            let mut deeper = state.clone();
            deeper.depth.splits += 1;
            return make(deeper, next);
        }
        if misses.is_consistent {
            Ok(None)
        } else {
            self.by_absurdity(state, request.goal, Effort::Full)
        }
    }

    /// Runs `then` with each predicate at the address `()` replaced by its one possible case. A list
    /// there is empty, and a call must not take that knowledge away with the list.
    pub(crate) fn open_empty(&self, state: State, goal: Term, then: Then) -> Outcome<Thm> {
        let null = Known::VUnit.term()?;
        let held = if self.is_crowded(&state) {
            Vec::new()
        } else {
            self.folded(&state, DEEPEST_DIRECTED)
        };
        for atom in held {
            if let Some(key) = address(atom.term)
                && self.equal(&state, key, null)?
                && self.is_settled_at_null(atom.term)?
            {
                return self.make(state, Move::Unroll(atom), goal, then);
            }
        }
        then(state)
    }

    fn is_settled_at_null(&self, atom: Term) -> Outcome<bool> {
        let (head, mut arguments) = atom.spine();
        if let Some(known) = self.settled_at_null.borrow().get(&head) {
            return Ok(*known);
        }
        // The test unfolds the predicate, and may so come back here.
        self.settled_at_null.borrow_mut().insert(head, false);
        let key = key_of(atom);
        for argument in &mut arguments {
            let is_key = Some(*argument) == key;
            *argument = if is_key { Known::VUnit.term()? } else { Term::var("x", argument.ty()) };
        }
        let mut alone = State::new()?;
        let atom = alone.heap.add(head.apply(&arguments)?, 0)?;
        let is_settled = self.is_down_to_one_case(&alone, atom)?;
        self.settled_at_null.borrow_mut().insert(head, is_settled);
        Ok(is_settled)
    }

    /// A move that a missing resource calls for, or that costs no case split.
    fn directed_move(&self, state: &State, misses: &Misses) -> Outcome<Option<Move>> {
        for atom in
            state.heap.atoms().filter(|atom| atom.term.known_head() != Some(Known::PointsTo))
        {
            if let Some(equation) = self.expose(Some(state), atom.term)? {
                return Ok(Some(Move::Replace(atom, self.entails_of(&equation)?)));
            }
            if let Some(step) = self.modus_ponens_within(state, atom.term)? {
                return Ok(Some(Move::Replace(atom, step)));
            }
        }
        let resources = || misses.all.iter().filter(|missed| matches!(missed.miss, Miss::Resource));
        if resources().next().is_none() {
            return Ok(None);
        }
        let is_alias = |part: &Term| part.as_eq().is_some_and(|(a, _)| KnownType::Val.is(a.ty()));
        if let Some(fact) = self.open_disjunction(state, &|parts| parts.iter().all(is_alias))? {
            return Ok(Some(Move::Cases(fact)));
        }
        for missed in resources().filter(|missed| missed.is_direct()) {
            if let Some(atom) = self.predicate_at(state, missed, DEEPEST_DIRECTED)? {
                return Ok(Some(Move::Unroll(atom)));
            }
        }
        for missed in resources().take(4) {
            let Some(key) = missed.address() else { continue };
            let owners = state.heap.atoms().filter(|atom| {
                Head::of(atom.term) == Head::of(missed.goal.term) || self.is_recursive(atom.term)
            });
            for own in owners.filter_map(|atom| address(atom.term)).take(MOST_ADDRESSES) {
                if !self.equal(state, own, key)?
                    && !state.knows(own.equals(key)?.negated()?)
                    && !state.knows(key.equals(own)?.negated()?)
                    && let Some(equation) = self.quickly(state, own.equals(key)?)?
                {
                    return Ok(Some(Move::Learn(equation)));
                }
            }
        }
        Ok(None)
    }

    /// Another predicate that is held at the address of a missing resource.
    pub(crate) fn predicate_at(
        &self,
        state: &State,
        missed: &Missed,
        deepest: u32,
    ) -> Outcome<Option<Atom>> {
        let Some(key) = missed.address() else { return Ok(None) };
        for atom in self.folded(state, deepest) {
            if Head::of(atom.term) != Head::of(missed.goal.term)
                && let Some(own) = address(atom.term)
                && self.equal(state, own, key)?
            {
                return Ok(Some(atom));
            }
        }
        Ok(None)
    }

    pub(crate) fn folded(&self, state: &State, deepest: u32) -> Vec<Atom> {
        let unfoldable = |atom: &Atom| atom.generation < deepest && self.is_recursive(atom.term);
        let mut atoms: Vec<Atom> = state.heap.atoms().filter(unfoldable).collect();
        atoms.sort_by_key(|atom| atom.generation);
        atoms
    }

    /// A disjunction that is known, has no side that is known, and whose sides pass `test`.
    pub(crate) fn open_disjunction(
        &self,
        state: &State,
        test: &dyn Fn(&[Term]) -> bool,
    ) -> Outcome<Option<Thm>> {
        'facts: for fact in &state.disjunctions {
            let parts = operands(fact.conclusion(), |term| term.as_builtin(Builtin::Or));
            for part in &parts {
                let holds = match part.as_eq() {
                    Some((a, b)) => self.equal(state, a, b)?,
                    None => false,
                };
                if holds || state.knows(*part) {
                    continue 'facts;
                }
            }
            if test(&parts) {
                return Ok(Some(fact.clone()));
            }
        }
        Ok(None)
    }

    pub(crate) fn make(
        &self,
        mut state: State,
        next: Move,
        goal: Term,
        then: Then,
    ) -> Outcome<Thm> {
        self.spend(20)?;
        let live = |state| self.unless_absurd(state, goal, then);
        match next {
            Move::Learn(fact) => self.learn(state, &fact, then),
            Move::Split(branching) => self.split(state, branching, &|state, _| live(state)),
            Move::Cases(fact) => {
                let parts = fact.conclusion().spine().1;
                let others =
                    state.disjunctions.iter().filter(|f| f.conclusion() != fact.conclusion());
                state.disjunctions = others.cloned().collect();
                let left = self.suppose(state.clone(), parts[0], &live)?;
                if !left.has_hypothesis(parts[0]) {
                    return Ok(left);
                }
                Ok(fact.or_elim(&left, &self.suppose(state, parts[1], &live)?)?)
            }
            Move::Examine(variables) => {
                state.examined.clauses = usize::MAX;
                let allowed =
                    |atom: &Atom| address(atom.term).is_some_and(|key| variables.contains(&key));
                self.examine_some(state, goal, &allowed, then)
            }
            Move::Replace(atom, step) => {
                self.replace(state, atom, &step, atom.generation, goal, then)
            }
            Move::Unroll(atom) => match self.unroll(atom.term)? {
                Some(equation) => self.replace(
                    state,
                    atom,
                    &self.entails_of(&equation)?,
                    atom.generation + 1,
                    goal,
                    then,
                ),
                None => Err(Failure::new("internal", "`{}` has no cases", &[atom.term])),
            },
        }
    }

    fn replace(
        &self,
        state: State,
        atom: Atom,
        step: &Thm,
        generation: u32,
        goal: Term,
        then: Then,
    ) -> Outcome<Thm> {
        let unifier = Unifier::default();
        let mut replay = Replay::new(self, &unifier, &state);
        let (_, taken) = replay.take(&Use { id: atom.id, copier: None })?;
        let mut rest = replay.state;
        let parts = [state.theta, state.heap.term(), rest.heap.term(), atom.term, goal];
        rest.generation = generation;
        let proof = self.assume_weaker(rest, step, goal, &|mut state| {
            state.generation = 0;
            then(state)
        })?;
        Ok(self.rule("found_exchange", &parts, &[&taken, &proof])?)
    }
}

/// The key of an atom, if that is a value.
pub(crate) fn address(atom: Term) -> Option<Term> {
    key_of(atom).filter(|key| KnownType::Val.is(key.ty()))
}

/// Adds the case that a split left open to the failure from before the split.
fn with_open_case(failure: Failure, before: &State, deeper: &Failure) -> Failure {
    let facts = deeper.state.as_ref().map(State::stated_facts).unwrap_or_default();
    match facts.into_iter().find(|fact| !before.knows(*fact)) {
        Some(case) if deeper.place == failure.place => {
            let mut failure = failure;
            failure.notes.retain(|note| !note.starts_with("tried"));
            failure.with_note("tried a case split; the case `{}` remains", &[case])
        }
        _ => failure,
    }
}

//! Where a search got stuck. The misses suggest what to try next, and explain a failure.

use septrace_kernel::Term;
use septrace_logic::Known;
use septrace_logic::Views;
use septrace_solver::Effort;

use crate::heap::{Head, key_of};
use crate::progress::{Goal, Progress};
use crate::{Failure, State};

#[derive(Clone)]
pub(crate) enum Miss {
    Resource,
    /// A pure goal, with the solver's failure if it was asked.
    Fact(Option<Failure>),
    /// A `match` on this value, none of whose branches could be met.
    Undecided(Term),
    /// A part whose own proof failed.
    Nested(Failure),
}

#[derive(Clone)]
pub(crate) struct Missed {
    pub goal: Goal,
    pub miss: Miss,
    /// The unknowns that the goal still had.
    unknowns: Vec<Term>,
    /// How far the search had got.
    rank: (bool, usize),
}

impl Missed {
    pub(crate) fn is_settled(&self, part: Term) -> bool {
        !self.unknowns.iter().any(|unknown| part.mentions(*unknown))
    }

    /// Where a missing resource should have been, if that is known.
    pub(crate) fn address(&self) -> Option<Term> {
        crate::moves::address(self.goal.term).filter(|key| self.is_settled(*key))
    }

    pub(crate) fn is_direct(&self) -> bool {
        self.goal.is_direct()
    }
}

const MOST_KEPT: usize = 48;

#[derive(Default)]
pub(crate) struct Misses {
    /// The furthest first, then in the order met.
    pub all: Vec<Missed>,
    /// The search is checking deferred goals, so every resource has been found.
    pub finishing: bool,
    /// Some goal could be met in more than one way.
    pub has_choices: bool,
    /// The solver failed on something that more effort might prove.
    pub wants_more_effort: bool,
    /// The solver failed with full effort, so it cannot prove `⊥` either.
    pub is_consistent: bool,
}

impl Misses {
    pub(crate) fn record(&mut self, goal: &Goal, progress: &Progress, miss: Miss) {
        let rank = (self.finishing, progress.taken.len());
        let wanted = goal.matching.map_or(goal.term, |pair| pair.1);
        self.add(Missed {
            goal: goal.clone(),
            miss,
            unknowns: progress.unifier.open_in(wanted),
            rank,
        });
    }

    fn add(&mut self, missed: Missed) {
        if let Some(old) = self.all.iter().position(|old| old.goal.term == missed.goal.term) {
            if self.all[old].rank >= missed.rank {
                return;
            }
            self.all.remove(old);
        }
        let position = self.all.partition_point(|old| old.rank >= missed.rank);
        self.all.insert(position, missed);
        self.all.truncate(MOST_KEPT);
    }

    pub(crate) fn note_effort(&mut self, effort: Effort) {
        self.is_consistent |= effort == Effort::Full;
        self.wants_more_effort |= effort != Effort::Full;
    }

    pub(crate) fn merge(&mut self, other: Misses) {
        other.all.into_iter().for_each(|missed| self.add(missed));
        self.wants_more_effort |= other.wants_more_effort;
        self.is_consistent |= other.is_consistent;
        self.has_choices |= other.has_choices;
    }

    /// Says what was missing where the search got furthest.
    pub(crate) fn explain(&self, state: &State, needed: Term) -> Failure {
        let Some(Missed { goal, miss, .. }) = self.all.first() else {
            return Failure::new("not-proved", "cannot prove `{}`", &[needed]).in_state(state);
        };
        let mut failure = match (miss, goal.matching) {
            (Miss::Nested(inner), _) => {
                let mut failure = inner.clone().with_note("while proving `{}`", &[goal.term]);
                failure.later = false;
                return failure;
            }
            (Miss::Fact(_), Some((held, wanted))) => {
                Failure::new("mismatch", "`{}` is held, but `{}` is needed", &[held, wanted])
                    .with_note("cannot prove `{}`", &[goal.term])
            }
            (Miss::Fact(Some(unproved)), None) => unproved.clone(),
            (Miss::Fact(None) | Miss::Undecided(_), _) => {
                Failure::new("not-proved", "cannot prove `{}`", &[goal.term])
            }
            (Miss::Resource, _) => missing(state, goal.term),
        };
        let named: Vec<Term> = goal.inside.iter().map(|ancestor| ancestor.term).collect();
        if let Some(outermost) = named.last() {
            failure = failure.with_note("it is part of `{}`", &[*outermost]);
        }
        (failure.needed, failure.later) = (Some(needed), false);
        failure.in_state(state)
    }
}

fn missing(state: &State, wanted: Term) -> Failure {
    let failure = Failure::new("missing-resource", "`{}` is needed, but is not held", &[wanted]);
    let alike: Vec<Term> =
        state.heap.like(Head::of(wanted), None).map(|atom| atom.term).take(64).collect();
    let same_key = |term: &&Term| key_of(**term) == key_of(wanted);
    let shared = |term: &&Term| {
        term.spine().1.iter().zip(wanted.spine().1).filter(|(a, b)| **a == *b).count()
    };
    match (alike.iter().find(same_key), alike.iter().rev().max_by_key(shared)) {
        (Some(held), _) => failure
            .with_note("`{}` is held, but another part of the goal needs it too", &[*held])
            .with_advice(
                "the two sides of `*` share nothing, not even a cell that has two names: ask for \
                 each resource once",
            ),
        (None, Some(nearest)) => failure.with_note("the nearest match is `{}`", &[*nearest]),
        _ if wanted.known_head() == Some(Known::Inv) => {
            failure.with_note("`inv` cannot be made; it has to come from the assertion before", &[])
        }
        _ => failure,
    }
}

//! The goals of a search, and the choices that it has made for them.

use rpds::List;
use septrace_kernel::{Term, Thm};
use septrace_logic::Unifier;

use crate::heap::Map;
use crate::replay::Step;

/// An atom or a definition that a goal is part of.
#[derive(Clone, Copy)]
pub(crate) struct Ancestor {
    pub term: Term,
    /// How many resources had been taken when it was folded. `None` for a plain definition.
    pub folded_at: Option<usize>,
}

#[derive(Clone)]
pub(crate) struct Goal {
    pub id: usize,
    pub term: Term,
    /// Innermost first.
    pub inside: List<Ancestor>,
    /// It comes from a choice that may be wrong, so it is checked at once and with little effort.
    pub chosen: bool,
    /// For an equation between arguments: the atom that was found, and the one that is wanted.
    pub matching: Option<(Term, Term)>,
    /// Its unknowns have been guessed from specifications already.
    pub guessed: bool,
    /// Goals with the same number are followed by the very same search.
    pub tail: Option<usize>,
}

impl Goal {
    /// Whether it is asked for in any case, and not just by one way to fold a predicate.
    pub(crate) fn is_direct(&self) -> bool {
        self.inside.iter().all(|ancestor| ancestor.folded_at.is_none())
    }
}

/// The choices made so far. A copy costs little.
#[derive(Clone)]
pub(crate) struct Progress {
    pub unifier: Unifier,
    /// Newest first.
    pub taken: List<u64>,
    pub is_taken: Map<u64, ()>,
    pub steps: List<(usize, Step)>,
    /// Goals with no unknowns that are costly to check, and so wait until all else fits.
    pub deferred: List<Goal>,
    /// The resources that an unknown assertion was last taken to be.
    pub last_frame: Option<Term>,
    /// What is known of the witnesses that the solver found.
    pub chosen_facts: List<Thm>,
}

impl Progress {
    pub(crate) fn with(&self, goal: &Goal, step: Step) -> Progress {
        Progress { steps: self.steps.push_front((goal.id, step)), ..self.clone() }
    }

    pub(crate) fn is_closed(&self, term: Term) -> bool {
        self.unifier.open_in(term).is_empty()
    }

    pub(crate) fn defer(&self, goal: &Goal) -> Progress {
        Progress { deferred: self.deferred.push_front(goal.clone()), ..self.clone() }
    }
}

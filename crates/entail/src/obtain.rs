//! Frame inference: getting an assertion out of the state, and going on with what is left.

use std::cell::RefCell;

use rustc_hash::FxHashMap;
use septrace_kernel::{Term, Thm, with_stack};
use septrace_logic::{Error, Unifier};
use septrace_solver::Effort;

use crate::miss::Misses;
use crate::search::Search;
use crate::state::Depth;
use crate::{Engine, Failure, Outcome, State};

const STEPS_FOR_A_GUESS: u64 = 150_000;

/// An assertion to find, which may have unknowns.
#[derive(Clone)]
pub struct Want {
    pub(crate) term: Term,
    pub(crate) unifier: Unifier,
    /// Other terms whose unknowns need values.
    pub(crate) also: Vec<Term>,
    /// What the user would say is needed.
    pub(crate) shown: Term,
    /// No frame is needed.
    pub(crate) takes_everything: bool,
    pub(crate) is_one_of_several: bool,
}

impl Want {
    pub fn new(term: Term, unifier: Unifier) -> Want {
        let also = Vec::new();
        Want { term, unifier, also, shown: term, takes_everything: false, is_one_of_several: false }
    }

    pub fn everything(term: Term) -> Want {
        Want { takes_everything: true, ..term.into() }
    }

    /// Has the unknowns of `term` given values too.
    pub fn settling(mut self, term: Term) -> Want {
        self.also.push(term);
        self
    }

    pub fn shown_as(self, shown: Term) -> Want {
        Want { shown, ..self }
    }
}

impl From<Term> for Want {
    fn from(term: Term) -> Want {
        Want::new(term, Unifier::default())
    }
}

pub struct Found {
    /// Which of the wants was met.
    pub which: usize,
    /// `H`.
    pub held: Term,
    /// The want, with values for its unknowns.
    pub assertion: Term,
    /// The state, with the frame `R` for its resources.
    pub rest: State,
    /// `Θ | H ⊢ R * assertion`.
    pub proof: Thm,
    pub unifier: Unifier,
}

/// One request, which stays the same through the case splits that it takes.
pub(crate) struct Request<'r> {
    pub wants: &'r [Want],
    pub goal: Term,
    then: &'r dyn Fn(Found) -> Outcome<Thm>,
    /// The states that guesses have led to in vain, by their depth and contents.
    pub dead_ends: RefCell<FxHashMap<(Depth, Vec<u64>), Failure>>,
}

pub(crate) enum Attempt {
    /// A want was met, and this is how the rest of the proof went.
    Met(Outcome<Thm>),
    Stuck(Misses),
}

impl Engine<'_> {
    /// Proves `Θ | H ⊢ goal` by `then`, given one of `wants`. If that takes case splits, `then`
    /// runs in each case.
    pub fn obtain(
        &self,
        state: State,
        wants: &[Want],
        goal: Term,
        then: &dyn Fn(Found) -> Outcome<Thm>,
    ) -> Outcome<Thm> {
        let is_one_of_several = wants.len() > 1;
        let wants: Vec<Want> =
            wants.iter().map(|w| Want { is_one_of_several, ..w.clone() }).collect();
        let request = Request { wants: &wants, goal, then, dead_ends: RefCell::default() };
        // Most steps need neither the solver nor the facts that resources imply.
        if !is_one_of_several
            && state.examined != state.growth()
            && let Attempt::Met(outcome) = self.attempt(&state, &request, None)?
        {
            return outcome;
        }
        self.retry(state, &request)
    }

    /// Like [`Engine::obtain`] for a want that is a guess. It gives `None` if the state does not meet
    /// the want as it stands.
    pub fn obtain_directly(
        &self,
        state: &State,
        want: Want,
        then: &dyn Fn(Found) -> Outcome<Thm>,
    ) -> Outcome<Option<Thm>> {
        let want = Want { is_one_of_several: true, ..want };
        let search = Search::new(self, state, &want, Some(Effort::Moderate));
        match self.on_budget(self.budget().share(STEPS_FOR_A_GUESS), || search.solve()) {
            Ok(Some(solved)) => then(search.replay(&solved)?).map(Some),
            Err(failure) if failure.error != Some(Error::OutOfBudget) => Err(failure),
            _ => Ok(None),
        }
    }

    pub(crate) fn retry(&self, state: State, request: &Request) -> Outcome<Thm> {
        let search = |state: State| match self.attempt(&state, request, Some(Effort::Quick))? {
            Attempt::Met(outcome) => outcome,
            Attempt::Stuck(misses) => self.unstick(state, request, misses),
        };
        with_stack(|| self.examine(state, request.goal, &search))
    }

    /// Tries each want in turn, until the rest of the proof goes through with one.
    pub(crate) fn attempt(
        &self,
        state: &State,
        request: &Request,
        effort: Option<Effort>,
    ) -> Outcome<Attempt> {
        let (mut misses, mut first_failure) = (Misses::default(), None);
        for (which, want) in request.wants.iter().enumerate() {
            self.spend(10)?;
            let search = Search::new(self, state, want, effort);
            let solved = search.solve().map_err(|fatal| {
                interrupted(search.misses.borrow().explain(state, want.shown), fatal)
            })?;
            let Some(solved) = solved else {
                misses.merge(search.misses.take());
                continue;
            };
            let found = Found { which, ..search.replay(&solved)? };
            drop((search, solved));
            match (request.then)(found) {
                Err(failure) if !failure.is_fatal() => {
                    first_failure = first_failure.or(Some(failure))
                }
                Err(fatal) => {
                    let mut failure = match first_failure {
                        Some(failure) => interrupted(failure, fatal),
                        None => fatal,
                    };
                    failure.later = true;
                    return Err(failure);
                }
                proof => return Ok(Attempt::Met(proof)),
            }
        }
        let Some(mut failure) = first_failure else { return Ok(Attempt::Stuck(misses)) };
        failure.later = true;
        Ok(Attempt::Met(Err(failure)))
    }
}

/// A search that runs out of steps still says what it was missing.
pub(crate) fn interrupted(mut failure: Failure, fatal: Failure) -> Failure {
    if fatal.error != Some(Error::OutOfBudget) || fatal.later {
        return fatal;
    }
    failure.error = fatal.error.clone();
    failure
}

//! Why a goal was not proved, in terms that a student can act on.

use std::ops::{Deref, DerefMut};

use septrace_kernel::{Term, with_stack};
use septrace_logic::terms::{open, star_all};
use septrace_logic::{Error, Known, Views};

use crate::{Message, Show, State};

pub type Outcome<T> = Result<T, Failure>;

#[derive(Clone)]
pub struct Failure(Box<Details>);

#[derive(Clone)]
pub struct Details {
    /// A short stable name for the kind of failure.
    pub code: &'static str,
    /// What is missing.
    pub message: Message,
    pub notes: Vec<Message>,
    /// What to change in the claim or the outline.
    pub advice: Option<&'static str>,
    /// What was known and held.
    pub state: Option<State>,
    /// All that was asked for at that point.
    pub needed: Option<Term>,
    /// The command that could not be run.
    pub command: Option<Term>,
    /// The step that failed, as a `Bool` that a counterexample would falsify. It may have free
    /// variables.
    pub step: Option<Term>,
    /// The number of the marker nearest to the failure.
    pub place: Option<u64>,
    /// Set if the search did not come to an end.
    pub error: Option<Error>,
    /// Some part of the search ran out of steps, so a larger budget might help.
    pub is_exhausted: bool,
    /// The failure lies beyond a step that succeeded, so more case splits before it are futile.
    pub(crate) later: bool,
}

impl Deref for Failure {
    type Target = Details;

    fn deref(&self) -> &Details {
        &self.0
    }
}

impl DerefMut for Failure {
    fn deref_mut(&mut self) -> &mut Details {
        &mut self.0
    }
}

/// A long list of facts or resources is cut to this many.
const MOST_SHOWN: usize = 12;

impl Failure {
    pub fn new(code: &'static str, template: &str, terms: &[Term]) -> Failure {
        Failure(Box::new(Details {
            code,
            message: Message::new(template, terms),
            notes: Vec::new(),
            advice: None,
            state: None,
            needed: None,
            command: None,
            step: None,
            place: None,
            error: None,
            is_exhausted: false,
            later: false,
        }))
    }

    pub fn in_state(mut self, state: &State) -> Failure {
        self.state = Some(state.clone());
        self.place = state.place;
        self
    }

    pub fn with_note(mut self, template: &str, terms: &[Term]) -> Failure {
        self.notes.push(Message::new(template, terms));
        self
    }

    /// The first advice stays, as it comes from nearest to the cause.
    pub fn with_advice(mut self, advice: &'static str) -> Failure {
        if !self.is_fatal() {
            self.advice.get_or_insert(advice);
        }
        self
    }

    /// Whether the step itself succeeded, and something after it failed.
    pub fn is_later(&self) -> bool {
        self.later
    }

    /// Whether there is no point in trying anything else.
    pub fn is_fatal(&self) -> bool {
        self.error.is_some()
    }

    /// The one-line message, and the notes: what was known, held and needed, and what was tried.
    pub fn render(&self, show: Show) -> (String, Vec<String>) {
        let message = self.message.render(show);
        let mut notes = Vec::new();
        if let Some(state) = &self.state {
            let mut known = state.telling_facts();
            known.extend(state.specifications().into_iter().map(|it| as_spec(it).unwrap_or(it)));
            let skipped = known.len().saturating_sub(MOST_SHOWN);
            if skipped > 0 {
                notes.push(format!("known: {skipped} earlier facts, and"));
            }
            notes.extend(known[skipped..].iter().map(|fact| format!("known: {}", show(*fact))));
            let held = state.resources();
            let (shown, rest) = held.split_at(held.len().min(MOST_SHOWN));
            let more = if rest.is_empty() { "".into() } else { format!(" * {} more", rest.len()) };
            match star_all(shown) {
                Ok(all) if !shown.is_empty() => notes.push(format!("held: {}{more}", show(all))),
                _ if self.needed.is_some() => notes.push("held: no resources".to_owned()),
                _ => {}
            }
        }
        notes.extend(self.needed.map(|needed| format!("needed: {}", show(needed))));
        notes.extend(self.notes.iter().map(|note| note.render(show)));
        (message, notes)
    }
}

/// `∀x. spec(S)` as `∀x. S`, which is how a user writes it.
fn as_spec(assertion: Term) -> Option<Term> {
    let Some([function]) = assertion.as_known(Known::PropForall) else {
        return assertion.as_known(Known::Spec).map(|[spec]| spec);
    };
    let (variable, body) = open(function).ok()?;
    Known::SpecForall.of(&[Term::lam(variable, with_stack(|| as_spec(body))?).ok()?]).ok()
}

impl From<Error> for Failure {
    fn from(error: Error) -> Failure {
        let code = match error {
            Error::OutOfBudget => "out-of-budget",
            Error::Cancelled => "cancelled",
            Error::Kernel(septrace_kernel::Error::TooLarge) => "too-large",
            _ => "internal",
        };
        let mut failure = Failure::new(code, &error.to_string(), &[]);
        failure.error = Some(error);
        failure
    }
}

impl From<septrace_kernel::Error> for Failure {
    fn from(error: septrace_kernel::Error) -> Failure {
        Error::Kernel(error).into()
    }
}

impl std::fmt::Debug for Failure {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        self.render(&mut |term| format!("{term:?}")).fmt(f)
    }
}

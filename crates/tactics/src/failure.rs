//! Why a tactic failed, as data.

use septrace_kernel::Term;
use septrace_syntax::Span;

use crate::StepRecord;

#[derive(Clone, Debug)]
pub struct Failure {
    pub span: Span,
    /// A short stable name for the kind of problem.
    pub code: &'static str,
    /// One line that stands alone.
    pub message: String,
    /// Details, such as what was held and what was needed. Each may have several lines.
    pub notes: Vec<String>,
    pub help: Option<String>,
    /// Takes the place of `help` once `goal` is known to be false.
    pub help_if_false: Option<&'static str>,
    /// The goal that a search gave up on, as a `Bool` whose only free variable is the world. It
    /// mentions no local definition.
    pub goal: Option<Term>,
    /// When steps are recorded, those of the same outline that did go through.
    pub steps: Vec<StepRecord>,
}

/// One or more failures.
pub(crate) struct Failed(pub Vec<Failure>);

pub(crate) type Outcome<T> = Result<T, Failed>;

pub(crate) const MORE_STEPS: &str =
    "`@[budget 10]` before the theorem allows ten times as many steps";

const CANCELLED: &str = "cancelled";

impl Failed {
    /// A failure at the tactic that is running, unless [`Failed::at`] says otherwise.
    pub fn new(code: &'static str, message: impl Into<String>) -> Failed {
        Failed(vec![Failure {
            span: Span::default(),
            code,
            message: message.into(),
            notes: Vec::new(),
            help: None,
            help_if_false: None,
            goal: None,
            steps: Vec::new(),
        }])
    }

    /// The goal, or a hypothesis, is not of the form that the tactic works on.
    pub fn unsuitable(message: impl Into<String>) -> Failed {
        Failed::new("wrong-form", message)
    }

    /// Gives a place to the failures that have none.
    pub fn at(mut self, span: Span) -> Failed {
        let unplaced = self.0.iter_mut().filter(|failure| failure.span == Span::default());
        unplaced.for_each(|failure| failure.span = span);
        self
    }

    /// Adds `label: text`. A text of several lines goes under its label.
    pub fn note(self, label: &str, text: impl AsRef<str>) -> Failed {
        let note = labelled(label, text.as_ref());
        self.edit(|failure| failure.notes.push(note))
    }

    pub fn help(self, help: impl Into<String>) -> Failed {
        self.edit(|failure| failure.help = Some(help.into()))
    }

    pub fn edit(mut self, change: impl FnOnce(&mut Failure)) -> Failed {
        self.0.last_mut().map(change);
        self
    }

    /// Whether the user asked to stop, so that no alternative should be tried.
    pub fn is_final(&self) -> bool {
        self.0.iter().any(|failure| failure.code == CANCELLED)
    }
}

pub(crate) fn labelled(label: &str, text: &str) -> String {
    match text.contains('\n') {
        true => format!("{label}:\n  {}", text.replace('\n', "\n  ")),
        false => format!("{label}: {text}"),
    }
}

impl From<septrace_logic::Error> for Failed {
    fn from(error: septrace_logic::Error) -> Failed {
        use septrace_logic::Error;
        match error {
            Error::Cancelled => Failed::new(CANCELLED, "cancelled"),
            Error::OutOfBudget => {
                Failed::new("out-of-budget", "this tactic ran out of steps").help(MORE_STEPS)
            }
            Error::Kernel(septrace_kernel::Error::TooLarge) => {
                Failed::new("too-large", "a term or a number has grown too large")
            }
            Error::Message(message) => Failed::new("tactic-failed", message),
            _ => Failed::new("internal", error.to_string()),
        }
    }
}

impl From<septrace_kernel::Error> for Failed {
    fn from(error: septrace_kernel::Error) -> Failed {
        septrace_logic::Error::from(error).into()
    }
}

impl From<septrace_elab::Diagnostic> for Failed {
    fn from(error: septrace_elab::Diagnostic) -> Failed {
        Failed::new(error.code, error.message).at(error.span).edit(|own| own.help = error.help)
    }
}

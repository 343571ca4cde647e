//! Why a tactic failed, as data.

use septrace_kernel::Term;
use septrace_syntax::Span;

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
    /// The goal that a search gave up on, as a `Bool` whose only free variable is the world. It
    /// mentions no local definition.
    pub goal: Option<Term>,
}

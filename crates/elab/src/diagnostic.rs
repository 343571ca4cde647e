//! Errors and warnings, as data.

use septrace_syntax::Span;

pub type Result<T> = std::result::Result<T, Diagnostic>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub span: Span,
    /// A short stable name, such as `unknown-name`.
    pub code: &'static str,
    /// Stands alone, since some formats show nothing else.
    pub message: String,
    pub help: Option<String>,
}

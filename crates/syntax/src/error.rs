//! Syntax errors.

use crate::Span;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    pub span: Span,
    /// Stands alone, since some formats show nothing else.
    pub message: String,
    pub help: Option<String>,
    /// The text ended too soon: more of it might make it parse.
    pub incomplete: bool,
}

impl SyntaxError {
    pub(crate) fn new(span: Span, message: impl Into<String>) -> SyntaxError {
        SyntaxError { span, message: message.into(), help: None, incomplete: false }
    }
}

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

    pub(crate) fn with_help(self, help: impl Into<String>) -> SyntaxError {
        SyntaxError { help: Some(help.into()), ..self }
    }

    pub(crate) fn too_deep(span: Span) -> SyntaxError {
        let limit = crate::limits::NESTING;
        SyntaxError::new(span, format!("this is nested too deeply: the limit is {limit} levels"))
            .with_help("give some of the parts names with `def` or `fun`")
    }
}

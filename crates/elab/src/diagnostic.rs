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

impl Diagnostic {
    pub(crate) fn new(span: Span, code: &'static str, message: impl Into<String>) -> Diagnostic {
        Diagnostic { span, code, message: message.into(), help: None }
    }

    pub(crate) fn refusal(span: Span, error: septrace_logic::Error) -> Diagnostic {
        match error {
            septrace_logic::Error::Kernel(septrace_kernel::Error::TooLarge) => {
                Diagnostic::new(span, "too-large", "this is too large to work with")
            }
            other => Diagnostic::new(span, "ill-formed", other.to_string()),
        }
    }

    pub(crate) fn with_help(self, help: impl Into<String>) -> Diagnostic {
        Diagnostic { help: Some(help.into()), ..self }
    }
}

/// Gives a place to a refusal from the layers below.
pub(crate) trait At<T> {
    fn at(self, span: Span) -> Result<T>;
}

impl<T, E: Into<septrace_logic::Error>> At<T> for std::result::Result<T, E> {
    fn at(self, span: Span) -> Result<T> {
        self.map_err(|error| Diagnostic::refusal(span, error.into()))
    }
}

/// `1 argument`, `2 arguments`.
pub(crate) fn count(number: usize, noun: &str) -> String {
    match number {
        0 => format!("no {noun}s"),
        1 => format!("1 {noun}"),
        _ => format!("{number} {noun}s"),
    }
}

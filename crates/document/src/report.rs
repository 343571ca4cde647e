//! What checking a file found, as data.

use std::path::PathBuf;
use std::sync::Arc;

use septrace_syntax::{Span, SyntaxError};
use septrace_tactics::Picture;

use crate::SourceFile;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Error,
    Warning,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub severity: Severity,
    /// A short stable name for the kind of problem.
    pub code: &'static str,
    /// One line that stands alone.
    pub message: String,
    pub span: Span,
    /// Details, such as what was held and what was needed. Each may have several lines.
    pub notes: Vec<String>,
    pub help: Option<String>,
    /// The states of its counterexample, each with a caption. The notes give them as text.
    pub pictures: Vec<(&'static str, Picture)>,
}

impl Diagnostic {
    pub fn error(code: &'static str, span: Span, message: impl Into<String>) -> Diagnostic {
        let (severity, message) = (Severity::Error, message.into());
        Diagnostic {
            severity,
            code,
            message,
            span,
            notes: Vec::new(),
            help: None,
            pictures: Vec::new(),
        }
    }

    pub fn warning(code: &'static str, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic { severity: Severity::Warning, ..Diagnostic::error(code, span, message) }
    }

    pub fn with_help(self, help: impl Into<String>) -> Diagnostic {
        Diagnostic { help: Some(help.into()), ..self }
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }
}

impl From<SyntaxError> for Diagnostic {
    fn from(error: SyntaxError) -> Diagnostic {
        Diagnostic { help: error.help, ..Diagnostic::error("syntax", error.span, error.message) }
    }
}

impl Severity {
    pub fn as_str(self) -> &'static str {
        match self {
            Severity::Error => "error",
            Severity::Warning => "warning",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    /// The kernel accepted it, and it rests on nothing but the built-in logic.
    Proved,
    /// It rests on a `sorry`, an `axiom` or a failed theorem.
    Admitted,
    /// The statement is well formed, and its proof does not go through.
    Failed,
    /// Failed, with a checked counterexample to the step that failed.
    Refuted,
    /// The statement does not parse or type-check.
    Error,
}

impl Status {
    pub fn as_str(self) -> &'static str {
        match self {
            Status::Proved => "proved",
            Status::Admitted => "admitted",
            Status::Failed => "failed",
            Status::Refuted => "refuted",
            Status::Error => "error",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Verdict {
    pub name: String,
    /// The whole declaration, from its keyword.
    pub span: Span,
    pub status: Status,
    /// What an admitted theorem rests on.
    pub assumes: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Finding {
    Theorem(Verdict),
    Diagnostic(Diagnostic),
}

#[derive(Clone)]
pub struct Report {
    pub file: Arc<SourceFile>,
    /// In the order of the declarations. A theorem's diagnostics come before its verdict.
    pub findings: Vec<Finding>,
    /// The files on disk that it imports, directly or not, and those it looked for in vain.
    pub dependencies: Vec<PathBuf>,
}

impl Report {
    pub fn verdicts(&self) -> impl Iterator<Item = &Verdict> {
        self.findings.iter().filter_map(|finding| match finding {
            Finding::Theorem(verdict) => Some(verdict),
            Finding::Diagnostic(_) => None,
        })
    }

    pub fn diagnostics(&self) -> impl Iterator<Item = &Diagnostic> {
        self.findings.iter().filter_map(|finding| match finding {
            Finding::Diagnostic(diagnostic) => Some(diagnostic),
            Finding::Theorem(_) => None,
        })
    }

    /// Every theorem is proved, and there is no error.
    pub fn is_success(&self) -> bool {
        self.verdicts().all(|verdict| verdict.status == Status::Proved)
            && !self.diagnostics().any(Diagnostic::is_error)
    }
}

//! `--format short`: one line for each finding, as compilers print them.

use codespan_reporting::diagnostic::{Diagnostic, Label, Severity};
use codespan_reporting::term::{self, Config, DisplayStyle};
use septrace_document::{Finding, SourceFile};

use super::{Style, name_and_assumptions};

pub fn finding(file: &SourceFile, finding: &Finding, style: Style) -> String {
    let found = match finding {
        Finding::Diagnostic(found) => found,
        Finding::Theorem(verdict) => {
            let at = file.position(verdict.span.start);
            let (status, name) = (verdict.status.as_str(), name_and_assumptions(verdict));
            return style.text(&format!(
                "{}:{}:{}: {status}: {name}\n",
                file.name(),
                at.line,
                at.column
            ));
        }
    };
    let severity = if found.is_error() { Severity::Error } else { Severity::Warning };
    let message = found.message.split_whitespace().collect::<Vec<_>>().join(" ");
    let diagnostic = Diagnostic::new(severity)
        .with_code(found.code)
        .with_message(&message)
        .with_label(Label::primary((), file.clamp(found.span).range()));
    let config = Config { display_style: DisplayStyle::Short, ..Config::default() };
    let line = term::emit_into_string(&config, file.table(), &diagnostic);
    style.text(&line.unwrap_or_else(|_| format!("{}: {message}\n", file.name())))
}

//! What has been found in a document, as the protocol's diagnostics.

use lsp_types::{Diagnostic, DiagnosticSeverity, NumberOrString};
use septrace_document::editor::Document;
use septrace_document::{Finding, Span, Status};

use super::buffer::Buffer;

pub fn of(document: &Document, buffer: &Buffer) -> Vec<Diagnostic> {
    let diagnostic = |span: Span, severity, code: &str, message| Diagnostic {
        range: buffer.range(span),
        severity: Some(severity),
        code: Some(NumberOrString::String(code.to_string())),
        source: Some("septrace".to_string()),
        message,
        ..Diagnostic::default()
    };
    let found = document.findings().filter_map(|(name, finding)| match finding {
        Finding::Diagnostic(found) => {
            let is_error = found.is_error();
            let severity =
                if is_error { DiagnosticSeverity::ERROR } else { DiagnosticSeverity::WARNING };
            let help = found.help.map(|help| format!("help: {help}"));
            let lines: Vec<_> =
                [found.message].into_iter().chain(found.notes).chain(help).collect();
            Some(diagnostic(found.span, severity, found.code, lines.join("\n")))
        }
        Finding::Theorem(verdict) if verdict.status == Status::Admitted => {
            let gives_up = verdict.assumes.iter().any(|name| name == "sorry");
            let severity = if gives_up {
                DiagnosticSeverity::WARNING
            } else {
                DiagnosticSeverity::INFORMATION
            };
            let assumes = verdict.assumes.join("`, `");
            let message = format!("`{}` is admitted: it assumes `{assumes}`", verdict.name);
            Some(diagnostic(name, severity, "admitted", message))
        }
        Finding::Theorem(_) => None,
    });
    let under_way = document.next().map(|span| {
        diagnostic(
            span,
            DiagnosticSeverity::HINT,
            "checking",
            "still checking, from here on".into(),
        )
    });
    found.chain(under_way).collect()
}

//! `--format json`: one object a line. Scripts rely on these fields.

use septrace_document::{Finding, SourceFile};
use serde_json::json;

use super::{Style, ascii};

pub fn finding(file: &SourceFile, finding: &Finding, style: Style) -> String {
    let prose = |text: &String| style.prose(text);
    let object = match finding {
        Finding::Theorem(verdict) => json!({
            "kind": "theorem",
            "file": file.name(),
            "line": file.position(verdict.span.start).line,
            "name": verdict.name,
            "status": verdict.status.as_str(),
            "assumes": verdict.assumes,
        }),
        Finding::Diagnostic(diagnostic) => {
            let start = file.position(diagnostic.span.start);
            let end = file.position(diagnostic.span.end);
            json!({
                "kind": "diagnostic",
                "file": file.name(),
                "line": start.line,
                "column": start.column,
                "end_line": end.line,
                "end_column": end.column,
                "severity": diagnostic.severity.as_str(),
                "code": diagnostic.code,
                "message": prose(&diagnostic.message),
                "notes": diagnostic.notes.iter().map(prose).collect::<Vec<_>>(),
                "help": diagnostic.help.as_ref().map(prose),
            })
        }
    };
    style.json(&object)
}

impl Style {
    /// Text for people, to go inside a JSON string.
    pub fn prose(self, text: &str) -> String {
        if self.ascii { ascii::to_ascii(text) } else { text.to_owned() }
    }

    /// One line of JSON.
    pub fn json(self, object: &serde_json::Value) -> String {
        let line = format!("{object}\n");
        if self.ascii { ascii::json_to_ascii(&line) } else { line }
    }
}

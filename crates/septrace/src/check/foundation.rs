//! What `--foundational` does before the files are checked.

use std::io::{self, Write};

use septrace_document::{Checker, Finding, Report, STACK_BYTES, Status, TRUSTED};

use crate::output::{self, Format, Style};

/// Replaces the logic's axioms by the model, and says whether that went through. Of the built-in
/// theories, it shows only what is wrong.
pub fn lay(format: Format, style: Style) -> io::Result<bool> {
    let worker = std::thread::Builder::new().stack_size(STACK_BYTES);
    let reports = worker.spawn(|| Checker::new().found_the_logic())?.join().ok().flatten();
    let reports = reports.ok_or_else(|| io::Error::other("the model could not be loaded"))?;
    let mut stdout = io::stdout();
    for report in &reports {
        for found in report.findings.iter().filter(|found| is_a_cause(found)) {
            stdout.write_all(output::finding(&report.file, found, format, style).as_bytes())?;
        }
    }
    if !reports.iter().all(Report::is_success) {
        return Ok(false);
    }
    let theorems = reports.iter().flat_map(Report::verdicts).count();
    let summary = match format {
        Format::Json => {
            serde_json::json!({ "kind": "foundation", "theorems": theorems, "trusted": TRUSTED })
                .to_string()
        }
        Format::Human | Format::Short => format!(
            "The model proves every rule, and {theorems} built-in theorems check. Still trusted:\n  - {}",
            TRUSTED.join("\n  - ")
        ),
    };
    writeln!(stdout, "{summary}").map(|()| true)
}

/// Whether something is wrong here, and not just in a theory that this one rests on.
fn is_a_cause(found: &Finding) -> bool {
    match found {
        Finding::Theorem(verdict) => match verdict.status {
            Status::Proved => false,
            Status::Admitted => verdict.assumes.iter().any(|name| name == "sorry"),
            Status::Failed | Status::Refuted | Status::Error => true,
        },
        Finding::Diagnostic(diagnostic) => diagnostic.code != "import",
    }
}

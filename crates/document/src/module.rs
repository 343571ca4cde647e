//! A file that has been loaded.

use std::path::PathBuf;
use std::sync::Arc;

use crate::context::Context;
use crate::protocol::Expansion;
use crate::theorem::Theorem;
use crate::{Diagnostic, Finding, Report, SourceFile, Status};

pub(crate) struct Module {
    /// As it is after the last declaration.
    pub context: Context,
    pub items: Vec<Item>,
    /// See [`Report::dependencies`].
    pub dependencies: Vec<PathBuf>,
    /// Its imports lead back to it, or to a file that was importing it.
    pub in_cycle: bool,
}

pub(crate) enum Item {
    Finding(Finding),
    /// Kept whole, to be proved later or stepped through.
    Theorem(Arc<Theorem>),
    Protocol(Arc<Expansion>),
}

impl Module {
    pub(crate) fn new(context: Context) -> Module {
        Module { context, items: Vec::new(), dependencies: Vec::new(), in_cycle: false }
    }

    pub(crate) fn theorems(&self) -> impl Iterator<Item = &Arc<Theorem>> {
        self.items.iter().filter_map(|item| match item {
            Item::Theorem(theorem) => Some(theorem),
            _ => None,
        })
    }

    pub(crate) fn expansions(&self) -> impl Iterator<Item = &Arc<Expansion>> {
        self.items.iter().filter_map(|item| match item {
            Item::Protocol(expansion) => Some(expansion),
            _ => None,
        })
    }

    /// What has been found so far, with no proof run for the purpose.
    pub(crate) fn findings(&self) -> Vec<Finding> {
        let mut findings = Vec::new();
        for item in &self.items {
            match item {
                Item::Finding(finding) => findings.push(finding.clone()),
                Item::Theorem(theorem) => {
                    findings.extend(theorem.outcome.get().into_iter().flat_map(|it| it.findings()));
                }
                Item::Protocol(expansion) => findings.extend(expansion.findings()),
            }
        }
        findings
    }

    pub(crate) fn report(&self, file: Arc<SourceFile>) -> Report {
        Report { file, findings: self.findings(), dependencies: self.dependencies.clone() }
    }
}

/// What to tell a file that imports one with these findings, if it has errors. A failed proof
/// there is only a warning, since whatever uses it is `admitted`.
pub(crate) fn import_problem(
    findings: &[Finding],
    file: &SourceFile,
    at: septrace_syntax::Span,
) -> Option<Diagnostic> {
    let failed: Vec<_> = (findings.iter())
        .filter_map(|finding| match finding {
            Finding::Theorem(verdict)
                if matches!(verdict.status, Status::Failed | Status::Refuted) =>
            {
                Some(verdict.span)
            }
            _ => None,
        })
        .collect();
    let errors = findings.iter().filter_map(|finding| match finding {
        Finding::Diagnostic(diagnostic) if diagnostic.is_error() => Some(diagnostic),
        _ => None,
    });
    let in_proof = |error: &&Diagnostic| {
        let next = failed.get(failed.partition_point(|span| span.end < error.span.start));
        next.is_some_and(|span| span.start <= error.span.start)
    };
    let (in_proofs, elsewhere): (Vec<_>, Vec<_>) = errors.partition(in_proof);
    let first = elsewhere.first().or(in_proofs.first())?;
    let (name, line) = (file.name(), file.position(first.span.start).line);
    let problem = match elsewhere.is_empty() {
        true => {
            Diagnostic::warning("import", at, format!("a proof in `{name}` fails, on line {line}"))
        }
        // An error that comes from further down a chain of imports is passed on as it is.
        false if first.code == "import" => {
            return Some(Diagnostic { span: at, ..(*first).clone() });
        }
        false => {
            let message = format!("`{name}` has an error on line {line}: {}", first.message);
            Diagnostic::error("import", at, message)
        }
    };
    Some(problem.with_help("check that file to see all its errors"))
}

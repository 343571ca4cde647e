//! The files in `proofs/` must check. What those in `errors/` report is kept in `snapshots/`.

mod state;

use std::fmt::Write;

use septrace_document::{Checker, Report, SourceFile, Status};

fn check(name: &str) -> Report {
    let path = format!("{}/tests/{name}.sl", env!("CARGO_MANIFEST_DIR"));
    let text = std::fs::read_to_string(path).expect("the test's file is there");
    Checker::new().check(SourceFile::new(name, &text))
}

/// Each diagnostic, with the text that it points at. Counterexamples are not the tactics' work.
fn describe(report: &Report) -> String {
    let mut text = String::new();
    for diagnostic in report.diagnostics() {
        let source = report.file.text();
        let line = source[..diagnostic.span.start].matches('\n').count() + 1;
        let place = source[diagnostic.span.range()].lines().next().unwrap_or_default();
        let message = diagnostic.message.trim_start_matches("the theorem is false: ");
        writeln!(text, "line {line}, at `{place}`: [{}] {message}", diagnostic.code).unwrap();
        let notes = diagnostic.notes.iter().filter(|note| !note.starts_with("counterexample"));
        let help = diagnostic.help.iter().map(|help| format!("help: {help}"));
        for note in notes.cloned().chain(help) {
            writeln!(text, "  {}", note.replace('\n', "\n  ")).unwrap();
        }
    }
    text
}

macro_rules! proofs {
    ($($name:ident)*) => {$(
        #[test]
        fn $name() {
            let report = crate::check(concat!("proofs/", stringify!($name)));
            assert!(report.verdicts().count() > 0);
            assert!(report.is_success(), "{}", crate::describe(&report));
        }
    )*};
}

macro_rules! errors {
    ($($name:ident)*) => {$(
        #[test]
        fn $name() {
            let report = crate::check(concat!("errors/", stringify!($name)));
            assert!(report.verdicts().all(|verdict| verdict.status > crate::Status::Admitted));
            assert!(report.diagnostics().all(|diagnostic| diagnostic.code != "internal"));
            insta::assert_snapshot!(crate::describe(&report));
        }
    )*};
}

mod proofs {
    proofs!(bool equations inductive outlines resources specifications);
}

mod errors {
    errors!(facts goals inductive outlines rewriting shapes);
}

//! No file makes the elaborator or a tactic panic, or gets `⊥` proved after it.
#![no_main]

use septrace_document::{Checker, SourceFile, Status};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let text = format!("{}\ntheorem absurd_at_the_end: ⊥ by auto", String::from_utf8_lossy(bytes));
    let report = Checker::new().check(SourceFile::new("fuzz.sl", &text));
    assert!(report.diagnostics().all(|diagnostic| diagnostic.code != "internal"));
    let mut last = report.verdicts().filter(|verdict| verdict.span.end == report.file.text().len());
    assert!(last.all(|verdict| verdict.status != Status::Proved));
});

//! Runs the files under tests/cases, whose folder says what must happen, and the built-in theories.

use std::path::PathBuf;
use std::sync::LazyLock;

use septrace_syntax::ast::DeclarationKind;
use septrace_syntax::parse_file;
use serde_json::Value;

use crate::{Folder, Run};

/// A file's name, text and result.
type Case = (String, String, Run);

static PROVE: LazyLock<Vec<Case>> = LazyLock::new(|| run_folder("prove"));
static REJECT: LazyLock<Vec<Case>> = LazyLock::new(|| run_folder("reject"));

/// Each folder whose theorems are well formed, with its results.
pub(crate) static CHECKED: [(&str, &LazyLock<Vec<Case>>); 2] =
    [("prove", &PROVE), ("reject", &REJECT)];

fn run_folder(kind: &str) -> Vec<Case> {
    let folder = PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("tests/cases").join(kind);
    let run = |entry: std::io::Result<std::fs::DirEntry>| {
        let path = entry.unwrap().path();
        let name = path.file_name().unwrap().to_string_lossy().into_owned();
        (name, std::fs::read_to_string(&path).unwrap(), Folder::new().check(path.to_str().unwrap()))
    };
    let runs: Vec<_> = folder.read_dir().unwrap().map(run).collect();
    assert!(!runs.is_empty());
    runs
}

fn assert_statuses(cases: &[Case], allowed: &[&str], code: i32) {
    let mut wrong = Vec::new();
    for (file, text, run) in cases {
        let rows = run.rows("theorem");
        let declarations = parse_file(text);
        let stated =
            declarations.iter().filter(|it| matches!(it.kind, DeclarationKind::Theorem(_)));
        assert_eq!(rows.len(), stated.count(), "{file} does not report every theorem");
        let is_wrong = |row: &&Value| !allowed.iter().any(|status| row["status"] == *status);
        wrong.extend(
            rows.iter()
                .filter(is_wrong)
                .map(|row| format!("{file}: {} is {}", row["name"], row["status"])),
        );
        if run.code != Some(code) || run.places().iter().any(|place| place.ends_with("internal")) {
            wrong.push(format!("{file}: exit status {:?} {}", run.code, run.stderr));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn true_theorems_are_proved() {
    assert_statuses(&PROVE, &["proved"], 0);
}

#[test]
fn false_theorems_are_not() {
    assert_statuses(&REJECT, &["failed", "refuted"], 1);
}

#[test]
fn bad_declarations_are_refused_where_they_stand() {
    for (file, text, run) in run_folder("refuse") {
        let marker = text.lines().position(|line| line == "// refused below").unwrap() as u64 + 1;
        let is_below = |row: &Value| row["line"].as_u64().unwrap() > marker;
        let mut errors = run.rows("diagnostic");
        errors.retain(|row| row["severity"] == "error");
        let in_place = |row| is_below(row) && row["code"] != "syntax" && row["code"] != "internal";
        assert!(!errors.is_empty() && errors.iter().all(in_place), "{file}: {}", run.stdout);
        assert!(!run.rows("theorem").iter().any(|row| is_below(row) && row["status"] == "proved"));
        assert_eq!(run.code, Some(1), "{file}");
    }
}

/// Start-up takes their statements on trust until they are used. This is where all are proved.
#[test]
fn every_built_in_theory_is_proved() {
    let theories = concat!(env!("CARGO_MANIFEST_DIR"), "/../../theories");
    let run = Folder::new().run(&["check", "--format", "short", theories]);
    let problems: Vec<_> = run.stdout.lines().filter(|line| !line.contains(": proved: ")).collect();
    assert!(problems.is_empty(), "{}", problems.join("\n"));
    assert_eq!(run.code, Some(0));
}

//! The usual mistakes of a new student, and what septrace says to each.

use crate::Folder;

/// A message with one of these in it holds its own advice.
const ADVICE: [&str; 2] = ["did you mean", "write `"];

/// Each theorem that is not proved, with its errors. Every error must say what to do next.
fn answers(text: &str) -> String {
    let run = Folder::with(&[("a.sl", text)]).check("a.sl");
    let lines: Vec<_> = text.lines().collect();
    let mut said = String::new();
    for error in run.rows("diagnostic") {
        let line = error["line"].as_u64().unwrap() as usize;
        let heading = lines[..line].iter().rev().find_map(|line| line.strip_prefix("theorem "));
        let name = heading.unwrap().split('(').next().unwrap();
        let (message, help) = (error["message"].as_str().unwrap(), error["help"].as_str());
        said += &format!("{name}: {message}\n");
        said += &help.map(|help| format!("  help: {help}\n")).unwrap_or_default();
        if help.is_none() && !ADVICE.iter().any(|words| message.contains(words)) {
            said += "  NO ADVICE\n";
        }
    }
    assert!(!said.contains("NO ADVICE"), "{said}");
    said
}

#[test]
fn in_entailments() {
    insta::assert_snapshot!(answers(include_str!("../mistakes/entailment.sl")));
}

#[test]
fn with_cells() {
    insta::assert_snapshot!(answers(include_str!("../mistakes/cells.sl")));
}

#[test]
fn in_outlines() {
    insta::assert_snapshot!(answers(include_str!("../mistakes/outlines.sl")));
}

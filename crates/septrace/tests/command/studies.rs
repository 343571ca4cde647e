//! The paper's case studies in `theories/paper`, and the programs for them in `examples`.

use std::collections::HashSet;
use std::process::Stdio;

use crate::{Folder, Run, repository, theory};

/// Each study, and the monitor for its language.
const STUDIES: [(&str, &str); 6] = [
    ("stack", "L_pushed"),
    ("file", "L_file"),
    ("iterator", "L_coll"),
    ("bracketing", "well_bracketed"),
    ("traversal", "stack_discipline"),
    ("sanitisation", "L_str"),
];

/// Runs in the repository, so that the paths in the output are the same everywhere.
fn in_repository(arguments: &[&str]) -> Run {
    let folder = Folder::new();
    let mut command = folder.command(arguments);
    Run::of(command.current_dir(repository()).stdin(Stdio::null()))
}

/// The paper's theories, and every example but the exercises and the clients that are to fail.
fn files_to_prove() -> Vec<String> {
    let examples = walkdir::WalkDir::new(repository().join("examples")).into_iter();
    let examples = examples.map(|entry| entry.unwrap().into_path()).filter(|path| {
        let folder = path.parent().unwrap();
        path.extension().is_some_and(|end| end == "sl")
            && !folder.ends_with("course")
            && !folder.ends_with("failing")
    });
    let paths = examples.map(|path| path.to_str().unwrap().to_owned());
    paths.chain(["theories/paper".to_owned(), "semantics".to_owned()]).collect()
}

fn assert_all_proved(options: &[&str]) -> Run {
    let files = files_to_prove();
    let files: Vec<_> = files.iter().map(String::as_str).collect();
    let run = in_repository(&[&["check", "--format", "json"], options, &files].concat());
    let verdicts = run.verdicts();
    let unproved: Vec<_> = verdicts.iter().filter(|it| !it.ends_with(" proved")).collect();
    assert!(unproved.is_empty() && run.places().is_empty(), "{:#?}", run.rows("diagnostic"));
    assert_eq!(run.code, Some(0));
    for theorem in ["linking", "wrap_str_correct", "nothing_tainted_is_sent"] {
        assert!(verdicts.contains(&format!("{theorem} proved")), "{theorem} was not checked");
    }
    run
}

#[test]
fn the_paper_and_the_examples_are_proved() {
    assert_all_proved(&[]);
}

#[test]
fn the_paper_and_the_examples_need_no_axiom() {
    assert_eq!(assert_all_proved(&["--foundational"]).rows("foundation").len(), 1);
}

/// The lines that are not comments. A blank line stands between two declarations.
fn code_lines(text: &str) -> Vec<&str> {
    text.lines().filter(|line| !line.trim_start().starts_with("//")).collect()
}

fn starts_proof(line: &str) -> bool {
    ["proof", "outline", "  by "].iter().any(|start| line.starts_with(start))
}

/// The declarations, without their proofs.
fn declarations(text: &str) -> Vec<String> {
    let statement = |lines: &[&str]| {
        lines.split(|line| starts_proof(line)).next().unwrap_or_default().join("\n")
    };
    let lines = code_lines(text);
    lines.split(|line| line.is_empty()).filter(|lines| !lines.is_empty()).map(statement).collect()
}

/// `tests/cases/paper` has the paper's repaired statements. A proof may not change them.
#[test]
fn the_studies_prove_the_agreed_statements() {
    let cases = repository().join("crates/septrace/tests/cases/paper");
    for name in STUDIES.map(|(name, _)| name).into_iter().chain(["bracket_example"]) {
        let agreed = std::fs::read_to_string(cases.join(format!("{name}.sl"))).unwrap();
        let (agreed, present) =
            (declarations(&agreed), declarations(&theory(&format!("paper/{name}"))));
        assert!(agreed.iter().any(|declaration| declaration.starts_with("theorem ")));
        for declaration in agreed {
            assert!(present.contains(&declaration), "paper/{name} has lost\n{declaration}");
        }
    }
}

/// The lines that hold a tactic, counted as docs/paper.md describes.
fn tactic_lines(text: &str) -> usize {
    let (mut count, mut in_proof, mut in_outline) = (0, false, false);
    for line in code_lines(text) {
        assert!(line.chars().count() <= 100, "{line}");
        let words = line.trim_start();
        let has_by = words.starts_with("by ") || words.contains(" by ");
        in_proof = !line.is_empty() && (in_proof || has_by || starts_proof(line));
        in_outline = words != "qed" && (in_outline || words.starts_with("outline"));
        let is_tactic = match in_outline {
            true => has_by || words.starts_with("outline"),
            false => in_proof && !["proof", "qed"].contains(&words),
        };
        count += usize::from(is_tactic);
    }
    count
}

#[test]
fn the_manual_gives_the_number_of_tactic_lines() {
    let sample = "lemma a: p\n  by one;\n     two\n\ndef b: T := c\n\nlemma d: q by three\n\n\
        lemma e: r\nproof\n  // no\n  four\n  outline\n    {P}\n    {Q} by (six)\n  qed\nqed\n";
    assert_eq!(tactic_lines(sample), 6);

    let manual = std::fs::read_to_string(repository().join("docs/paper.md")).unwrap();
    let counts = STUDIES.map(|(name, _)| (name, tactic_lines(&theory(&format!("paper/{name}")))));
    let total = counts[..5].iter().map(|(_, count)| count).sum::<usize>();
    assert!(total < 250);
    let rows = counts.map(|(name, count)| format!("| `{name}.sl` | {count} |"));
    for row in rows.into_iter().chain([format!("| **the five** | **{total}** |")]) {
        assert!(manual.contains(&row), "docs/paper.md lacks {row}; the counts are {counts:?}");
    }
}

#[test]
fn every_outline_can_be_stepped_through() {
    for (name, _) in STUDIES {
        let text = theory(&format!("paper/{name}"));
        let outlined = text.split("\n\n").filter(|it| it.lines().any(is_outline_heading));
        for declaration in outlined {
            let heading = code_lines(declaration)[0];
            let theorem = heading.split([' ', '(']).nth(1).unwrap();
            let input = format!(":goto {theorem}\n{}", ":step\n:explain\n".repeat(60));
            let run = Folder::new().run_with_input(&["repl", &format!("paper/{name}")], &input);
            let (_, walk) = run.stdout.split_once("`:step` follows").unwrap();
            let (walk, _) = walk.split_once(&format!("proved   {theorem}")).expect(walk);

            let count = |start| walk.lines().filter(|line| line.starts_with(start)).count();
            let steps = count("step ");
            assert!(walk.contains(&format!("step {steps} of {steps}\n")), "{walk}");
            assert_eq!([count("before: "), count("after: "), count("rules: ")], [steps; 3]);
            let emits = code_lines(declaration).concat().matches("emit ").count();
            assert_eq!(count("Emit: "), emits, "{walk}");
        }
    }
}

fn is_outline_heading(line: &str) -> bool {
    line.trim_start().starts_with("outline")
}

#[test]
fn a_bad_client_fails_at_the_offending_call() {
    let files = repository().join("examples/failing").read_dir().unwrap();
    let names: Vec<_> =
        files.map(|file| file.unwrap().file_name().into_string().unwrap()).collect();
    assert!(STUDIES.iter().all(|(study, _)| names.contains(&format!("{study}.sl"))));
    for name in names {
        let run = in_repository(&["check", &format!("examples/failing/{name}")]);
        assert_eq!(run.code, Some(1));
        insta::assert_snapshot!(format!("failing_{}", name.trim_end_matches(".sl")), run.stdout);
    }
}

/// The outcome, the result or else the last event, and the number of events.
fn monitored(file: &str, main: &str, monitor: &str) -> String {
    let run =
        in_repository(&["run", file, "--main", main, "--monitor", monitor, "--format", "json"]);
    let [end] = &run.rows("run")[..] else { panic!("{}{}", run.stdout, run.stderr) };
    let (outcome, trace) = (end["outcome"].as_str().unwrap(), end["trace"].as_array().unwrap());
    assert_eq!(run.code, Some(i32::from(outcome != "value")));
    let last = end["value"].as_str().or(trace.last().unwrap().as_str()).unwrap();
    format!("{outcome} {last} after {}", trace.len())
}

#[test]
fn a_good_client_raises_no_alarm() {
    let run = |(name, monitor)| monitored(&format!("examples/{name}.sl"), "main", monitor);
    let expected = [
        "value 10110 after 11",
        "value 6 after 12",
        "value 2 after 13",
        "value 14 after 16",
        "value ⟨10, 2⟩ after 14",
        "value () after 8",
    ];
    assert_eq!(STUDIES.map(run), expected);
}

#[test]
fn a_bad_client_raises_an_alarm() {
    let run = |(name, monitor)| monitored(&format!("examples/failing/{name}.sl"), "main", monitor);
    let expected = [
        "violation ⟨#pop, 2⟩ after 2",
        "violation #read after 4",
        "violation ⟨#next, ℓ4⟩ after 6",
        "violation ⟨#call, #op⟩ after 7",
        "violation ⟨#call, #push, 2⟩ after 5",
        "violation ⟨#sink, ℓ7⟩ after 5",
    ];
    assert_eq!(STUDIES.map(run), expected);
}

#[test]
fn the_rogue_foreach_raises_an_alarm() {
    let found = monitored("examples/failing/traversal.sl", "rogue_main", "stack_discipline");
    assert_eq!(found, "violation ⟨#call, fn4, 0⟩ after 2");
}

/// The guide to the paper is a list of names and files, which would go stale unnoticed.
#[test]
fn what_the_guide_names_exists() {
    let sources = ["theories", "examples"].map(|folder| repository().join(folder));
    let files = sources.iter().flat_map(walkdir::WalkDir::new).map(|it| it.unwrap().into_path());
    let files: Vec<_> = files.filter(|path| path.is_file()).collect();
    let text: String = files.iter().map(|path| std::fs::read_to_string(path).unwrap()).collect();
    let is_in_name = |c: char| c.is_alphanumeric() || c == '_';
    let words: HashSet<_> = text.split(|c| !is_in_name(c)).collect();

    let guide = std::fs::read_to_string(repository().join("docs/paper.md")).unwrap();
    let rows = guide.lines().filter(|line| line.starts_with('|'));
    for code in rows.flat_map(|row| row.split('`').skip(1).step_by(2)) {
        if code.ends_with(".sl") {
            assert!(files.iter().any(|path| path.ends_with(code)), "there is no {code}");
        } else if code.chars().all(is_in_name) {
            assert!(words.contains(code), "there is no `{code}`");
        }
    }
}

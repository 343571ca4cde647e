//! `septrace check`: statuses, imports, formats and exit codes.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use crate::Folder;

const TRUE: &str = "theorem fine: 1 + 1 = 2 by auto\n";

const MIXED: &str = "\
theorem fine(P: Prop): P ⊢ P by auto
theorem later: 1 = 1 by sorry
theorem typo(opened: Prop): opened ⊢ opend by auto
theorem Φ(P: Prop): P && P by auto
theorem misspelt: ⊤ by atuo
";

#[test]
fn human_and_short_formats() {
    let folder = Folder::with(&[("a.sl", MIXED)]);
    let output = |flags: &[&str]| folder.run(&[&["check", "a.sl"], flags].concat()).stdout;
    insta::assert_snapshot!("human", output(&[]));
    insta::assert_snapshot!("short", output(&["--format", "short"]));
    for format in ["human", "short", "json"] {
        assert!(output(&["--ascii", "--format", format]).is_ascii());
    }
    assert!(output(&["--color", "always"]).contains("\x1b[31m"));
}

#[test]
fn json_has_the_promised_fields() {
    let run = Folder::with(&[("a.sl", MIXED)]).check("a.sl");
    let first =
        r#"{"kind":"theorem","file":"a.sl","line":1,"name":"fine","status":"proved","assumes":[]}"#;
    assert_eq!(run.stdout.lines().next(), Some(first));
    assert_eq!(
        run.verdicts()[1..],
        ["later admitted sorry", "typo error", "Φ error", "misspelt failed"]
    );
    assert_eq!(run.places(), ["3:38 unknown-name", "4:23 syntax", "5:24 syntax"]);
    assert_eq!(run.code, Some(1));
}

#[test]
fn a_theorem_names_what_it_rests_on() {
    let text = "
        axiom Frame: 1 = 2
        theorem by_axiom: 2 = 3 by auto using Frame
        theorem skipped: 3 = 4 by sorry
        theorem by_sorry: 4 = 5 by auto using skipped
        theorem wrong: 5 = 6 by split
        theorem by_failure: 6 = 7 by auto using wrong
        theorem by_chain: 7 = 8 by auto using by_failure";
    let expected = [
        "by_axiom admitted Frame",
        "skipped admitted sorry",
        "by_sorry admitted skipped",
        "wrong refuted",
        "by_failure admitted wrong",
        "by_chain admitted wrong",
    ];
    assert_eq!(Folder::with(&[("a.sl", text)]).check("a.sl").verdicts(), expected);
}

#[test]
fn auto_does_not_take_a_failed_theorem() {
    let text = "
        fun spin(n) := spin(n)
        theorem wrong: {emp} spin(0) {r. r = 1} by split
        theorem client: {emp} spin(0); 2 {r. r = 2} by auto";
    let verdicts = Folder::with(&[("a.sl", text)]).check("a.sl").verdicts();
    assert_eq!(verdicts, ["wrong failed", "client failed"]);
}

#[test]
fn a_file_named_like_the_logic_is_not_the_logic() {
    let main = "import core/rules\ntheorem boom: ⊥ by auto using Hyp";
    let folder = Folder::with(&[("core/rules.sl", "axiom Hyp: ⊥"), ("a.sl", main)]);
    assert_eq!(folder.check("a.sl").verdicts(), ["boom admitted Hyp"]);
}

#[test]
fn a_broken_definition_does_not_reveal_the_one_it_shadows() {
    let text = "def min(a b: Int): Int := (a\ndef own: Int := oops\n\
                theorem t: min(2, 1) = 1 by auto\ntheorem u: own = 1 by auto";
    let run = Folder::with(&[("a.sl", text)]).check("a.sl");
    assert_eq!(run.verdicts(), ["t error", "u error"]);
    assert_eq!(run.places()[2..], ["3:12 earlier-error", "4:12 earlier-error"]);
}

#[test]
fn imports_are_found_beside_the_file_and_shared() {
    let folder = Folder::with(&[
        ("work/base.sl", "def one: Nat := 1\ntheorem hidden: one = 1 by auto"),
        ("work/lib/left.sl", "import ../base\ndef two: Nat := one + 1\naxiom odd: one = 7"),
        (
            "work/a.sl",
            "import lib/left\nimport base\ntheorem t: two = 8 ∧ one = 7 by auto using odd",
        ),
    ]);
    assert_eq!(folder.check("work/a.sl").verdicts(), ["t admitted odd"]);
}

#[test]
fn a_bad_import_is_reported_at_its_line() {
    let folder = Folder::with(&[
        ("a.sl", "import b\nimport lemas\nimport broken\nimport lemmas"),
        ("b.sl", "import a"),
        ("broken.sl", "\ndef x: Nat := y"),
        ("lemmas.sl", "theorem t: ⊥ by split"),
    ]);
    insta::assert_snapshot!(folder.run(&["check", "--format", "short", "a.sl", "b.sl"]).stdout);
}

/// Otherwise the theorem would be `proved` of the built-in `rev`, which is not what it means.
#[test]
fn a_name_that_an_import_fails_to_declare_cannot_be_used() {
    let folder = Folder::with(&[
        ("lib.sl", "def rev(s: Trace): Trace := oops"),
        ("between.sl", "import lib"),
        ("a.sl", "import between\ntheorem t: rev([#a, #b]) = [#b, #a] by auto"),
    ]);
    let run = folder.check("a.sl");
    assert_eq!(run.places(), ["1:8 import", "2:12 earlier-error"]);
    assert_eq!(run.verdicts(), ["t error"]);
}

#[test]
fn a_batch_is_reported_in_order_of_name() {
    let folder = Folder::with(&[("d/.hidden/x.sl", "junk"), ("d/notes.txt", "junk")]);
    let names: Vec<_> = (10..40).map(|number| format!("d/{number}/a.sl")).collect();
    names.iter().rev().for_each(|name| folder.write(name, TRUE));
    let run = folder.check("d");
    assert_eq!(
        run.rows("theorem").iter().map(|row| row["file"].clone()).collect::<Vec<_>>(),
        names
    );
    assert_eq!(run.code, Some(0));
}

#[test]
fn a_wrong_call_exits_with_2() {
    let folder = Folder::with(&[("a.sl", TRUE), ("empty/notes.txt", "")]);
    for arguments in [
        &["check"][..],
        &["check", "--format", "xml", "a.sl"],
        &["check", "empty"],
        &["repl", "b.sl"],
    ] {
        assert_eq!(folder.run(arguments).code, Some(2), "{arguments:?}");
    }
    let run = folder.run(&["check", "missing.sl", "a.sl"]);
    assert_eq!(run.code, Some(2));
    assert!(
        run.stderr.contains("cannot read `missing.sl`") && run.stdout.contains("proved   fine")
    );
}

#[test]
fn standard_input_and_built_in_theories_can_be_checked() {
    let folder = Folder::new();
    assert_eq!(
        folder.run_with_input(&["check", "--format", "json", "-"], TRUE).verdicts(),
        ["fine proved"]
    );
    assert_eq!(folder.check("core/rules").code, Some(0));
}

#[test]
fn version_and_completions() {
    let folder = Folder::new();
    assert_eq!(
        folder.run(&["--version"]).stdout.trim(),
        concat!("septrace ", env!("CARGO_PKG_VERSION"))
    );
    assert!(folder.run(&["completions", "bash"]).stdout.contains("--watch"));
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let folder = Folder::with(&[("a.sl", TRUE)]);
    for arguments in [&["check", "a.sl"][..], &["repl", "a.sl"], &["completions", "zsh"]] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output =
            folder.command(arguments).stdin(Stdio::null()).stdout(writer).output().unwrap();
        assert_eq!(output.stderr, b"");
        assert!(matches!(output.status.code(), Some(0 | 1)));
    }
}

#[test]
fn watch_checks_again_when_an_import_changes() {
    let main = "import base\ntheorem t: n = 1 by auto";
    let folder = Folder::with(&[("a.sl", main), ("base.sl", "def n: Nat := 22")]);
    let mut command = folder.command(&["check", "--watch", "--format", "short", "a.sl"]);
    let mut child = command.stdout(Stdio::piped()).spawn().unwrap();
    let lines = BufReader::new(child.stdout.take().unwrap()).lines();
    let (sender, verdicts) = std::sync::mpsc::channel();
    std::thread::spawn(move || {
        lines
            .map_while(Result::ok)
            .filter(|line| line.ends_with(": t"))
            .try_for_each(|line| sender.send(line))
    });
    let next = || verdicts.recv_timeout(std::time::Duration::from_secs(60)).unwrap_or_default();
    let first = next();
    folder.write("base.sl", "def n: Nat := 1");
    let mended = std::iter::repeat_with(next).take(3).any(|line| line.contains("proved"));
    child.kill().unwrap();
    child.wait().unwrap();
    assert!(first.starts_with("a.sl:2:1") && !first.contains("proved") && mended);
}

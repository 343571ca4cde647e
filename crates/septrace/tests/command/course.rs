//! The course, `septrace learn`, and restrictions on tactics.

use std::path::{Path, PathBuf};

use crate::Folder;

const OPEN: &str = "\n  by sorry";
const FIRST: &str = "septrace-course/01_entailment.sl";

fn course() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../examples/course")
}

/// The name and text of each `.sl` file.
fn files_in(folder: &Path) -> Vec<(String, String)> {
    let paths = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let read = |path: PathBuf| {
        let name = path.file_name().unwrap().to_str().unwrap().to_owned();
        (name, std::fs::read_to_string(path).unwrap())
    };
    paths.filter(|path| path.extension().is_some_and(|end| end == "sl")).map(read).collect()
}

/// The lesson with each `sorry` replaced by the proof that follows the same statement in `solutions`.
fn solved(lesson: &str, solutions: &str) -> String {
    let solve = |paragraph: &str| {
        let Some(task) = paragraph.trim_end().strip_suffix(OPEN) else { return paragraph.into() };
        let code: Vec<_> = task.lines().filter(|line| !line.starts_with("//")).collect();
        let statement = code.join("\n");
        let proof = solutions.split("\n\n").find_map(|it| it.strip_prefix(&statement));
        format!("{task}{}", proof.unwrap_or_else(|| panic!("no solution to {statement}")))
    };
    lesson.split("\n\n").map(solve).collect::<Vec<String>>().join("\n\n")
}

fn exercise_count() -> usize {
    files_in(&course()).iter().map(|(_, text)| text.matches(OPEN).count()).sum()
}

#[test]
fn the_lessons_are_handed_out_with_every_exercise_open_and_all_else_proved() {
    let (folder, total) = (Folder::new(), exercise_count());
    let run = folder.run(&["learn"]);
    assert!(total >= 40);
    assert_eq!(run.code, Some(0), "{}", run.stderr);
    assert!(run.stdout.contains(&format!("\n0 of {total} exercises done")), "{}", run.stdout);
    assert!(run.stdout.contains("Next: keep_middle, at septrace-course"), "{}", run.stdout);
    for (name, text) in files_in(&course()) {
        assert_eq!(folder.read(&format!("septrace-course/{name}")), text);
    }
    assert!(!folder.path().join("septrace-course/solutions").exists());

    let run = folder.check("septrace-course");
    assert_eq!(run.places(), [""; 0]);
    let unproved: Vec<_> =
        run.verdicts().into_iter().filter(|it| !it.ends_with(" proved")).collect();
    assert_eq!(unproved.len(), total);
    assert!(unproved.iter().all(|it| it.ends_with(" admitted sorry")), "{unproved:?}");
}

#[test]
fn the_solutions_finish_the_course() {
    let (folder, total) = (Folder::new(), exercise_count());
    for (name, lesson) in files_in(&course()) {
        let solutions = std::fs::read_to_string(course().join("solutions").join(&name)).unwrap();
        folder.write(&name, solved(&lesson, &solutions));
    }
    let run = folder.run(&["learn"]);
    assert!(run.stdout.contains(&format!("{total} of {total} exercises done")), "{}", run.stdout);
    assert!(!folder.path().join("septrace-course").exists());
}

#[test]
fn each_file_of_solutions_gets_full_marks() {
    for (name, _) in files_in(&course()) {
        let paths = [course().join(&name), course().join("solutions").join(&name)];
        let [lesson, solutions] = [0, 1].map(|at| paths[at].to_str().unwrap());
        let run = Folder::new().run(&["grade", lesson, solutions]);
        assert_eq!(run.code, Some(0), "{}{}", run.stdout, run.stderr);
    }
}

/// What `learn` says when the student has made these replacements in the first lesson.
fn after_editing(edits: &[(&str, &str)]) -> String {
    let folder = Folder::new();
    let mut text = std::fs::read_to_string(course().join("01_entailment.sl")).unwrap();
    for (old, new) in edits {
        assert!(text.contains(old), "{old}");
        text = text.replacen(old, new, 1);
    }
    // The other lessons are emptied, so that they take no time.
    for (name, _) in files_in(&course()) {
        folder.write(&format!("septrace-course/{name}"), "");
    }
    folder.write(FIRST, &text);
    let run = folder.run(&["learn"]);
    assert_eq!(folder.read(FIRST), text);
    run.stdout
}

#[test]
fn learn_says_what_stands_in_the_way() {
    let proof = (OPEN, " proof intro ⟨p, q, r⟩ exact q qed");
    let cases: &[(&[(&str, &str)], &str)] = &[
        (&[proof], "Next: rotate"),
        (
            &[proof, ("keep_middle(P Q R: Prop):", "keep_middle (P Q R : Prop) /**/ :")],
            "Next: rotate",
        ),
        (&[(OPEN, "\n  by sorry\nproof intro ⟨p, q, r⟩ exact q qed")], "delete those two words"),
        (&[(OPEN, " by auto")], "`auto` is not allowed"),
        (&[(OPEN, " proof intro ⟨p, q, r⟩ qed")], "still open"),
        (&[(OPEN, " by auto"), ("@[only intro exact]", "")], "has been changed"),
        (&[proof, ("P * Q * R ⊢ Q", "Q * Q * R ⊢ Q")], "has been changed"),
        (&[("theorem keep_middle", "theorem other")], "is not in the file"),
        (&[("theorem keep_second", "/* theorem keep_second")], "never closed"),
        (
            &[
                (OPEN, " by exact all"),
                ("theorem keep_second", "axiom all(P Q: Prop): P ⊢ Q theorem s"),
            ],
            "rests on `all`",
        ),
    ];
    for (edits, expected) in cases {
        let said = after_editing(edits);
        assert!(said.contains(expected), "{edits:?}\n{said}");
    }
}

#[test]
fn learn_refuses_a_folder_that_is_a_file() {
    let folder = Folder::with(&[("notes", "mine")]);
    let run = folder.run(&["learn", "notes"]);
    assert_eq!((run.code, folder.read("notes")), (Some(2), "mine".into()));
    assert!(run.stderr.contains("cannot write the lessons to `notes`"), "{}", run.stderr);
}

#[test]
fn a_restriction_reaches_every_tactic_in_the_proof() {
    let cases = [
        ("only intro exact", "P ⊢ P by intro p; exact p", None),
        ("only intro", "P ⊢ P by sorry", None),
        ("only intro exists let outline", "P ⊢ P by intro p; exact p", Some("restricted-tactic")),
        ("without auto", "P ⊢ P by reflexivity <|> auto", Some("restricted-tactic")),
        ("without auto", "P ⊢ P proof { (try repeat auto) } qed", Some("restricted-tactic")),
        (
            "without auto",
            "P ⊢ P proof have h: P ⊢ P by auto exact h qed",
            Some("restricted-tactic"),
        ),
        ("only auto, without auto", "P ⊢ P by auto", Some("restricted-tactic")),
        ("without outline", "{P} () {P} outline () qed", Some("restricted-tactic")),
        ("only outline", "{P} () {P} outline () {P} by (auto using star_comm) qed", None),
        ("only outline", "{P} () {P} outline () {P} by (frame) qed", Some("restricted-tactic")),
        ("annotated", "{P} (); () {P} outline (); {P} () qed", None),
        ("annotated", "{P} (); () {P} outline {P} (); () {P} qed", Some("missing-assertion")),
        ("annotated", "{P} if 1 then () end {P} outline if 1 then {P} () end qed", None),
        (
            "annotated",
            "{P} if 1 then () end {P} outline if 1 then () end qed",
            Some("missing-assertion"),
        ),
        ("only", "P ⊢ P by auto", Some("attribute")),
        ("without atuo", "P ⊢ P by auto", Some("attribute")),
    ];
    let theorem = |(index, (attribute, rest, _)): (usize, &(&str, &str, _))| {
        format!("@[{attribute}] theorem t{index}(P: Prop): {rest}\n")
    };
    let text: String = cases.iter().enumerate().map(theorem).collect();
    let errors = Folder::with(&[("a.sl", &text)]).check("a.sl").rows("diagnostic");
    for (index, (attribute, rest, expected)) in cases.iter().enumerate() {
        let found = errors.iter().find(|error| error["line"] == index + 1);
        assert_eq!(found.and_then(|it| it["code"].as_str()), *expected, "{attribute}: {rest}");
    }
}

#[test]
fn the_repl_refuses_a_restricted_tactic_and_keeps_the_proof() {
    let input = "@[without auto] theorem same(P: Prop): P ⊢ P\nauto\nintro p\nexact p\n";
    let said = Folder::new().run_with_input(&["repl"], input).stdout;
    assert!(said.contains("`auto` is not allowed") && said.contains("proved   same"), "{said}");
}

//! `septrace grade`.

use crate::Folder;

const HEAD: &str = "\
import library
type Tree('a) := | Leaf | Node(Tree('a), 'a)
def size(t: Tree('a)): Nat := match t with | Leaf => 0 | Node(l, _) => size(l) + 1 end
inductive even: Nat → Bool | even_zero: even(0) | even_next(n: Nat): even(n) ⇒ even(n + 2)
fun set(p) := p := 1
";

const EXERCISES: &str = "\
theorem sizes(x: 'a): size(Node(Leaf, x)) = min(one, 2) by sorry
theorem evens: even(0) by sorry
theorem sets(p: Val): {p ↦ 0} set(p) {p ↦ 1} by sorry
";

fn course(exercises: &str) -> Folder {
    let assignment = format!("{HEAD}{exercises}");
    Folder::with(&[("set/hw.sl", &assignment), ("set/library.sl", "def one: Nat := 1")])
}

fn solved() -> String {
    format!("{HEAD}{EXERCISES}")
        .replace("even(0) by sorry", "even(0) by exact even_zero")
        .replace("sorry", "auto")
}

impl Folder {
    /// `name: reason` for each exercise that the submission fails.
    fn failures(&self, submission: &str, flags: &[&str]) -> Vec<String> {
        self.write("ada/hw.sl", submission);
        let run =
            self.run(&[&["grade", "--format", "json", "set/hw.sl", "ada/hw.sl"], flags].concat());
        let rows = run.rows("grade");
        let failed = rows.iter().filter(|row| row["passed"] == false);
        let describe = |row: &serde_json::Value| {
            format!("{}: {}", row["name"].as_str().unwrap(), row["reason"].as_str().unwrap())
        };
        let failures: Vec<_> = failed.map(describe).collect();
        assert!(
            !rows.is_empty() && run.code == Some(i32::from(!failures.is_empty())),
            "{}",
            run.stderr
        );
        failures
    }

    #[track_caller]
    fn assert_fails_only(&self, submission: &str, expected: &str) {
        let failures = self.failures(submission, &[]);
        assert!(matches!(&failures[..], [only] if only.starts_with(expected)), "{failures:?}");
    }
}

#[test]
fn renaming_and_helpers_are_fine() {
    let renamed = solved()
        .replace("'a", "'b")
        .replace("(p", "(q")
        .replace("p ↦", "q ↦")
        .replace("p := 1", "q := 1");
    let helpers = "fun other() := 2\ntheorem helper: 1 = 1 by auto\ntheorem unused: ⊥ by sorry\n";
    assert_eq!(course(EXERCISES).failures(&format!("{helpers}{renamed}"), &[]), [""; 0]);
}

#[test]
fn each_change_costs_only_the_exercise_that_it_touches() {
    let folder = course(EXERCISES);
    for (old, new, expected) in [
        ("size(l) + 1", "1", "sizes: `size` is not declared as in"),
        (
            "| Leaf | Node(Tree('a), 'a)",
            "| Node(Tree('a), 'a) | Leaf",
            "sizes: `Tree` is not declared as in",
        ),
        ("fun set", "def min(a b: Int): Int := 1\nfun set", "sizes: `min` is shadowed"),
        ("even(n + 2)", "even(n + 1)", "evens: `even` is not declared as in"),
        ("p := 1", "p := 0; p := 1", "sets: `set` is not declared as in"),
        (
            "evens: even(0) by exact even_zero",
            "evens: ⊥ ⇒ even(0) by auto",
            "evens: the statement is not",
        ),
        ("exact even_zero", "sorry", "evens: the proof rests on `sorry`"),
        (
            "theorem evens: even(0) by exact even_zero",
            "axiom a: even(0) theorem evens: even(0) by exact a",
            "evens: the proof rests on `a`",
        ),
        (
            "theorem evens: even(0) by exact even_zero",
            "axiom evens: even(0)",
            "evens: the submission has no theorem",
        ),
        ("exact even_zero", "exact (", "evens: the proof fails: line 7"),
        ("evens: even(0)", "evens: even(0", "evens: the statement has an error: line 7"),
    ] {
        folder.assert_fails_only(&solved().replace(old, new), expected);
    }
}

#[test]
fn a_planted_import_is_caught_and_other_folders_are_out_of_reach() {
    let folder = course(EXERCISES);
    folder.write("set/answers.sl", "theorem help: ⊤ by auto");
    let borrowed = solved()
        .replace("exact even_zero", "proof have h := help exact even_zero qed")
        .replace("by proof", "proof");
    for path in ["../set/answers", "answers"] {
        folder.assert_fails_only(&format!("import {path}\n{borrowed}"), "evens: the proof fails");
    }
    folder.write("ada/answers.sl", "theorem help: ⊤ by auto");
    assert_eq!(folder.failures(&format!("import answers\n{borrowed}"), &[]), [""; 0]);
    folder.write("ada/library.sl", "def one: Nat := 2 div 2");
    folder.assert_fails_only(&solved(), "sizes: `one` is not declared as in");
}

#[test]
fn a_fun_of_ones_own_is_an_added_hypothesis() {
    let exercise = "theorem some: ∃f. {emp} f() {r. r = 7}";
    let answer = format!("{HEAD}fun seven() := 7\n{exercise} proof exists seven auto qed");
    course(&format!("{exercise} by sorry"))
        .assert_fails_only(&answer, "some: the proof rests on a `fun seven`");
}

#[test]
fn a_restriction_reaches_the_students_lemmas() {
    let folder = course("@[without auto] theorem flip(a b: Bool): a ∧ b ⇒ b by sorry");
    let claim = "(a b: Bool): a ∧ b ⇒ b";
    let helper = format!("theorem helper{claim} by auto\n");
    folder.assert_fails_only(&format!("theorem flip{claim} by auto"), "flip: in `flip`");
    folder.assert_fails_only(
        &format!("{helper}theorem flip{claim} by exact helper(a, b)"),
        "flip: in `helper`",
    );
    let honest = format!("{helper}theorem flip{claim} proof intro ⟨_, h⟩ exact h qed");
    assert_eq!(folder.failures(&honest, &[]), [""; 0]);
}

#[test]
fn a_submission_has_the_assignments_budget_and_a_time_limit() {
    let exercises = "theorem easy: 1 = 1 by sorry\ntheorem pigeons: ∀p. hard(p) by sorry";
    let exercises = format!("{}\n{exercises}", crate::pigeonhole());
    let greedy = format!("budget 1000000\n{}", exercises.replace("sorry", "auto"));
    let failures = course(&exercises).failures(&greedy, &["--time-limit", "600"]);
    assert!(
        matches!(&failures[..], [only] if only.starts_with("pigeons: the proof fails")),
        "{failures:?}"
    );
    let failures =
        course(&format!("budget 1000000\n{exercises}")).failures(&greedy, &["--time-limit", "3"]);
    assert!(
        failures
            .last()
            .is_some_and(|last| last.starts_with("pigeons: the submission ran out of time"))
    );
}

#[test]
fn formats_and_wrong_calls() {
    let folder = course(EXERCISES);
    folder.write("in/=ada.sl", solved());
    folder.write("=bob.sl", solved().replace("exact even_zero", "exact a, b"));
    let grade =
        |format| folder.run(&["grade", "--format", format, "set/hw.sl", "in", "=bob.sl"]).stdout;
    insta::assert_snapshot!(grade("human") + &grade("csv"));
    assert_eq!(folder.run(&["grade", "set/library.sl", "in"]).code, Some(2));
    let run = folder.run(&["grade", "set/hw.sl", "missing.sl", "in"]);
    assert!(
        run.code == Some(2)
            && run.stdout.contains("missing.sl: 0 of 3")
            && run.stdout.contains("3 of 3")
    );
}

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
        let reason = format!("evens: the proof fails: line 1: there is no `{path}.sl` in the");
        folder.assert_fails_only(&format!("import {path}\n{borrowed}"), &reason);
    }
    folder.write("ada/answers.sl", "theorem help: ⊤ by auto");
    assert_eq!(folder.failures(&format!("import answers\n{borrowed}"), &[]), [""; 0]);
    folder.write("ada/library.sl", "def one: Nat := 2 div 2");
    folder.assert_fails_only(&solved(), "sizes: `one` is not declared as in");
}

#[test]
fn an_answer_in_the_same_folder_cannot_be_borrowed() {
    let folder = course("theorem evens: even(0) by sorry");
    let helper = "theorem start: even(0) by exact even_zero";
    folder.write("ada/bob.sl", format!("{HEAD}{helper}\ntheorem evens: even(0) by exact start"));
    for lemma in ["evens", "start"] {
        let copied = format!("import bob\ntheorem evens: even(0) by exact {lemma}");
        let failures = folder.failures(&copied, &[]);
        assert!(failures[0].contains("imported from another answer"), "{failures:?}");
    }
}

#[cfg(unix)]
#[test]
fn a_link_does_not_lead_out_of_the_folder() {
    let folder = course("theorem same: one = one by sorry");
    folder.write("secret/notes.sl", "theorem help: ⊤ by auto");
    folder.write("secret/hw.sl", "import library theorem same: one = one by auto");
    folder.write("ada/hw.sl", "");
    for (target, link) in
        [("secret/notes.sl", "notes.sl"), ("secret", "more"), ("secret/hw.sl", "b.sl")]
    {
        std::os::unix::fs::symlink(
            folder.path().join(target),
            folder.path().join("ada").join(link),
        )
        .unwrap();
    }
    for path in ["notes", "more/notes"] {
        let text =
            format!("import {path} import library theorem same: one = one by auto using help");
        folder.assert_fails_only(&text, "same: the proof fails: line 1: there is no");
    }
    let run = folder.run(&["grade", "set/hw.sl", "ada/b.sl"]);
    assert!(run.stdout.contains("failed same: `ada/b.sl` is a link to a file outside"));
}

#[test]
fn the_logic_cannot_be_shadowed_or_planted() {
    let exercise = "theorem lost(t: Trace): hist(t) ⊢ trace(t)";
    let folder = course(&format!("{exercise} by sorry"));
    let planted = "def trace(t: Trace): Prop := ⊤";
    folder.write("ada/prelude.sl", planted);
    folder.write("ada/core/rules.sl", "axiom Frame(P Q: Prop): P ⊢ Q");
    for (before, proof, expected) in [
        (planted, "auto", "lost: `trace` is shadowed"),
        ("import prelude", "auto", "lost: `trace` is shadowed"),
        ("import core/rules", "exact Frame", "lost: the proof rests on `Frame`"),
        ("theorem no: ⊥ by auto", "exact no", "lost: the proof rests on `no`"),
        ("", "try sorry", "lost: the proof rests on `sorry`"),
    ] {
        folder.assert_fails_only(&format!("{before}\n{exercise} by {proof}"), expected);
    }
}

#[test]
fn a_statement_cannot_be_narrowed_hidden_or_stated_twice() {
    let exercise = "theorem signs(n: Int): n ≥ 0";
    let folder = course(&format!("{exercise} by sorry"));
    for (submission, expected) in [
        ("theorem signs(n: Nat): n ≥ 0 by auto".into(), "the statement is not"),
        ("theorem signs(n: Int): n ≥ 0 ∨ ⊤ by auto".into(), "the statement is not"),
        (format!("theorem signs: ⊤ by auto {exercise} by auto"), "the statement is not"),
        (format!("// {exercise} by auto"), "the submission has no theorem"),
        (
            format!("/* {exercise} by auto"),
            "the submission has no theorem of this name, and an error: line 1",
        ),
    ] {
        folder.assert_fails_only(&submission, &format!("signs: {expected}"));
    }
}

#[test]
fn opaque_declarations_and_subtypes_must_stay_as_they_are() {
    let text = "\
axiom type Key
axiom def first: Key
lemma some: ∃n: Int. n > 0 by exists 1; auto
type Positive with positive, number using some
theorem keys(k: Key): k = first ⇒ first = k by sorry
theorem signs(p: Positive): number(p) ≥ 0 by sorry";
    let folder = course(text);
    let honest = text.replace("sorry", "auto using positive_number, number_positive");
    assert_eq!(folder.failures(&honest, &[]), [""; 0]);
    let one_key = "lemma unit: ∃n: Int. n = 0 by auto type Key with key, code using unit";
    for (old, new, expected) in [
        ("axiom type Key", "type Key := | Only", "keys: `Key` is not declared as in"),
        ("axiom type Key", one_key, "keys: `Key` is not declared as in"),
        ("axiom def first: Key", "def first: Key := choose(λk. ⊤)", "keys: `first` is not"),
        ("n > 0 by", "n = 1 by", "signs: `Positive` is not declared as in"),
    ] {
        folder.assert_fails_only(&honest.replace(old, new), expected);
    }
}

#[test]
fn a_protocol_must_stay_as_it_is() {
    let text = "\
protocol door initial shut open: shut → ajar close: ajar → shut end
theorem opens: L_door([#open]) by sorry";
    let (folder, honest) = (course(text), text.replace("sorry", "auto"));
    assert_eq!(folder.failures(&honest, &[]), [""; 0]);
    let failures = folder.failures(&honest.replace("ajar → shut", "shut → shut"), &[]);
    assert!(failures[0].ends_with("is not declared as in the assignment"), "{failures:?}");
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
fn a_restriction_reaches_imported_lemmas_and_outlines() {
    let claim = "(p: Val): {p ↦ 0} p := 1; p := 2 {p ↦ 2}";
    let folder = course(&format!("@[only outline, annotated] theorem two{claim} by sorry"));
    let bare = format!("theorem two{claim} outline p := 1; p := 2 qed");
    folder.assert_fails_only(&bare, "two: in `two`: this theorem asks for an assertion");
    for hidden in ["`(p := 1; p := 2)", "match 0 with | _ => `(p := 1; p := 2) end"] {
        let quoted = bare.replace("outline p := 1; p := 2", &format!("outline $({hidden})"));
        folder.assert_fails_only(&quoted, "two: in `two`: this theorem asks for the program");
    }
    assert_eq!(
        folder.failures(&bare.replace("outline p := 1;", "outline p := 1; {p ↦ 1}"), &[]),
        [""; 0]
    );

    let folder = course(&format!("@[without auto] theorem two{claim} by sorry"));
    folder.write("ada/lemmas.sl", format!("theorem far{claim} by auto"));
    let hidden =
        format!("import lemmas theorem near{claim} by exact far theorem two{claim} by exact near");
    folder.assert_fails_only(&hidden, "two: in `far`: `auto` is not allowed");
}

#[test]
fn a_copy_of_a_given_file_does_not_prove_what_the_student_plants_beneath_it() {
    let library = "import base theorem fine: claim by auto";
    let exercise = "import library @[without auto] theorem ex: 1 < 2 by";
    let folder = Folder::with(&[
        ("set/hw.sl", &format!("{exercise} sorry")),
        ("set/library.sl", library),
        ("set/base.sl", "def claim: Bool := ⊤"),
        ("ada/library.sl", library),
        ("ada/base.sl", "def claim: Bool := 1 < 2"),
    ]);
    let answer = format!("{exercise} (have h := fine; unfold claim at h; exact h)");
    folder.assert_fails_only(&answer, "ex: the proof fails");
    folder.write("ada/library.sl", format!("{library} // changed"));
    folder.assert_fails_only(&answer, "ex: in `fine`: `auto` is not allowed");
}

#[test]
fn an_exercise_cut_from_a_built_in_theory_is_not_answered_by_importing_it() {
    let theory = include_str!("../../../../theories/std/sequence.sl");
    let sum = theory.split("\n\n").find(|block| block.contains("def sum(")).unwrap();
    let exercise = "lemma sum_append(xs ys: seq Int): sum(xs ++ ys) = sum(xs) + sum(ys) by";
    let folder = Folder::with(&[("set/hw.sl", &format!("{sum}\n{exercise} sorry"))]);
    assert_eq!(folder.failures(&format!("{sum}\n{exercise} induction xs; auto"), &[]), [""; 0]);
    let borrowed = format!("import std/sequence {exercise} exact sum_append");
    folder.assert_fails_only(&borrowed, "sum_append: the submission imports a file that");
}

#[test]
fn a_declared_type_is_not_the_built_in_one_of_its_name() {
    let exercise = "theorem two: ∃a b: Int. a ≠ b by";
    let folder = Folder::with(&[("set/hw.sl", &format!("axiom type Int {exercise} sorry"))]);
    folder.assert_fails_only(&format!("{exercise} exists 0, 1; auto"), "two: `Int` is shadowed");
}

#[test]
fn a_file_that_is_no_submission_costs_only_itself() {
    let folder = course(EXERCISES);
    folder.write("in/a.sl", b"PK\x03\x04\xff\x00\xfe");
    folder.write("in/b.sl", format!("theorem evens: {}", "(".repeat(100_000)));
    folder.write("in/c.sl", "import c");
    folder.write("in/d.sl", solved());
    let rows = folder.run(&["grade", "--format", "json", "set/hw.sl", "in"]).rows("grade");
    let passed: Vec<_> = rows.iter().map(|row| row["passed"] == true).collect();
    assert_eq!(passed, [[false; 3], [false; 3], [false; 3], [true; 3]].concat());
}

#[cfg(unix)]
#[test]
fn a_files_name_cannot_forge_a_row() {
    let folder = course(EXERCISES);
    folder.write("in/a\n  passed evens\n=b.sl", "");
    for (format, rows) in [("human", 4), ("csv", 4), ("json", 3)] {
        let said = folder.run(&["grade", "--format", format, "set/hw.sl", "in"]).stdout;
        assert_eq!(said.lines().count(), rows, "{said}");
    }
}

#[test]
fn a_submission_has_the_assignments_budget_and_a_time_limit() {
    let exercises = "theorem easy: 1 = 1 by sorry\ntheorem pigeons: ∀p. hard(p) by sorry";
    let exercises = format!("{}\n{exercises}", crate::pigeonhole());
    let greedy = format!("budget 1000000\n{}", exercises.replace("sorry", "auto"));
    let greedy = greedy.replace("theorem pigeons", "@[budget 1000] theorem pigeons");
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

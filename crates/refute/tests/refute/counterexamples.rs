//! False statements are refuted, and true ones never are. The proofs here are empty, so that
//! `auto` does not get in first.

use septrace_document::{Report, Status};

use crate::check;

fn with_common(text: &str) -> Report {
    check(&text.replace("import common", include_str!("common.sl")))
}

#[track_caller]
fn all_are(status: Status, report: &Report) {
    let others = report.verdicts().filter(|verdict| verdict.status != status);
    assert_eq!(others.map(|verdict| &verdict.name[..]).collect::<Vec<_>>(), [""; 0]);
    assert!(report.verdicts().count() > 0);
}

#[test]
fn false_statements_are_refuted() {
    all_are(Status::Refuted, &with_common(include_str!("false.sl")));
}

#[test]
fn true_statements_are_not_refuted() {
    all_are(Status::Failed, &with_common(include_str!("true.sl")));
}

#[test]
fn an_opaque_constant_or_type_has_no_value_to_try() {
    let text = "axiom def limit: Int
        axiom type Key
        theorem positive: limit > 0 proof qed
        theorem one_key(a b: Key): a = b proof qed";
    all_are(Status::Failed, &check(text));
}

#[track_caller]
fn shows(statement: &str, lines: &[&str]) {
    let report = with_common(&format!("import common theorem t{statement} proof qed"));
    let shown = &report.diagnostics().last().unwrap().notes[0];
    assert_eq!(shown.lines().skip(1).map(str::trim).collect::<Vec<_>>(), lines);
}

#[test]
fn a_counterexample_is_in_source_syntax() {
    shows("(s: seq Int): sum(s) ≥ 0", &["s = [-1]"]);
    shows("(P: Prop): P ⊢ P * P", &["P = ℓ1 ↦ 0", "heap: ℓ1 ↦ 0"]);
    shows(
        "(p: Val): {∃n: Int. p ↦ n} p := 1 div !p {⊤}",
        &["p = ℓ1, n = 0", "heap: ℓ1 ↦ 0", "the program is stuck at `1 div 0`: it divides by 0"],
    );
    shows(
        "(p: Val, xs: seq Val): {list(p, xs)} length(p) {r. r = 0}",
        &["p = ℓ1, xs = [0]", "heap: ℓ1 ↦ ⟨0, ()⟩", "result: 1", "final heap: ℓ1 ↦ ⟨0, ()⟩"],
    );
    shows(
        ": {emp} λx. x + 1 {f. ∀n: Int. spec({emp} f(n) {r. r = 1})}",
        &[
            "heap: emp",
            "result: fn1",
            "final heap: emp",
            "there, the postcondition's triple for `fn1(1)` is false:",
            "n = 1",
            "heap: emp",
            "result: 2",
            "final heap: emp",
        ],
    );
    shows(
        ": {trace([#open]) * inv(L_file)} emit #close; emit #read {⊤}",
        &[
            "heap: emp",
            "trace: [#open]",
            "the trace becomes [#open, #close, #read], which the invariant does not allow",
        ],
    );
}

#[test]
fn a_false_step_is_refuted_even_if_the_theorem_is_true() {
    let text = "theorem t(p: Val): {p ↦ 0} p := 1; p := 2 {p ↦ 2}
        outline p := 1; {p ↦ 7} p := 2 qed";
    all_are(Status::Refuted, &check(text));
}

//! A quick, seeded version of the `checker` fuzz target, and the same for the REPL.

use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::RngSeed;
use septrace_document::session::{Reply, Session};
use septrace_document::{Checker, Finding, STACK_BYTES, SourceFile, Status};

/// With a space around each token. Tokens of one class can stand for each other and still parse.
const DECLARATIONS: &[&str] = &[
    "type T ( 'a ) := | Leaf | Node ( T ( 'a ) , 'a , seq Int )",
    "def size ( t : T ( Val ) ) : Nat := match t with | Leaf => 0 | Node ( l , _ , x :: s ) => size ( l ) + 1 | _ => 2 end",
    "def own ( p : Val , n : Nat ) : Prop := ∃ x . p ↦ ⟨ x , #a ⟩ * if n < 1 then emp else x = n end",
    "inductive even : Nat → Bool | base : even ( 0 ) | next ( n : Nat ) : even ( n ) ⇒ even ( n + 2 )",
    "fun f ( p , n ) := let x = ! p in if x < n then p := x + 1 end",
    "theorem a ( t : Trace , n : Nat ) : ∀ x ∈ t . t [ n .. ] ⊑ t · x ∨ n ≤ | t | by induction t ; auto",
    "theorem b ( p : Val , n : Int ) : { p ↦ n } f ( p , n ) { x . p ↦ n ∧ x = ( ) } by auto",
    "theorem c ( p : Val ) : { own ( p , 0 ) } p := 1 ; ! p { ⊤ } outline p := 1 ; { p ↦ 1 } ! p qed",
    "theorem d ( n : Nat ) : even ( n ) ∧ n = 1 ⇒ ⊥ proof intro ⟨ x , s ⟩ inversion x ; auto qed",
];

const CLASSES: &[&[&str]] = &[
    &[
        "p", "n", "x", "t", "s", "l", "f", "_", "0", "1", "2", "#a", "⊤", "⊥", "emp", "size",
        "own", "even", "Leaf", "Node", "trace", "valid", "spec",
    ],
    &["Val", "Nat", "Int", "Bool", "Prop", "Spec", "Trace", "Exp", "'a", "T"],
    &["+", "-", "*", "<", "≤", "=", "↦", "∧", "∨", "⇒", "−∗", "⊢", "∈", "⊑", "·", "::", "×", "div"],
    &["∀", "∃", "λ"],
];

const INPUTS: &[&str] = &[
    ":step",
    ":step 9",
    ":back",
    ":undo",
    ":goal",
    ":explain",
    ":abort",
    ":goto a",
    ":goto c",
    ":goto d",
    ":type n",
    ":print f",
    ":simplify p ↦ x ⊢ own(p, 0)",
    "auto",
    "sorry",
    "split",
    "intro x",
    "qed",
    "theorem e(n: Nat): n = n ∧ ⊤",
    "def g: Nat := 1",
    "/* (",
    "by",
    "",
];

fn mutated(edits: &[(usize, usize)]) -> String {
    let text = DECLARATIONS.join(" \n ");
    let mut tokens: Vec<&str> = text.split(' ').collect();
    let class = |token: &str| CLASSES.iter().find(|class| class.contains(&token));
    let places: Vec<_> =
        (0..tokens.len()).filter_map(|at| Some((at, class(tokens[at])?))).collect();
    for (place, choice) in edits {
        let (at, class) = places[place % places.len()];
        tokens[at] = class[choice % class.len()];
    }
    tokens.join(" ")
}

fn with_stack<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    let thread = std::thread::Builder::new().stack_size(STACK_BYTES);
    std::thread::scope(|scope| thread.spawn_scoped(scope, work).unwrap().join().unwrap())
}

fn is_internal(finding: &Finding) -> bool {
    matches!(finding, Finding::Diagnostic(diagnostic) if diagnostic.code == "internal")
}

#[test]
fn the_sample_is_well_formed() {
    let report = with_stack(|| Checker::new().check(SourceFile::new("a.sl", &mutated(&[]))));
    assert_eq!(report.verdicts().filter(|verdict| verdict.status != Status::Error).count(), 4);
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 50,
        ..ProptestConfig::default()
    })]

    #[test]
    fn no_mutant_panics_or_proves_falsity(edits in prop::collection::vec(any::<(usize, usize)>(), 1..6)) {
        let text = mutated(&edits) + "\ntheorem absurd: ⊥ by auto";
        let report = with_stack(|| Checker::new().check(SourceFile::new("a.sl", &text)));
        prop_assert_eq!(report.findings.iter().find(|it| is_internal(it)), None, "{}", text);
        prop_assert!(report.diagnostics().all(|it| report.file.text().get(it.span.range()).is_some()));
        prop_assert_ne!(report.verdicts().last().unwrap().status, Status::Proved, "{}", text);
    }
}

#[test]
fn no_order_of_inputs_breaks_a_session() {
    with_stack(|| {
        let mut session = Session::new();
        session.open(SourceFile::new("a.sl", &mutated(&[])));
        let mut runner = proptest::test_runner::TestRunner::deterministic();
        let inputs = prop::collection::vec(prop::sample::select(INPUTS), 1_000);
        for input in inputs.new_tree(&mut runner).unwrap().current() {
            let is_bug = |reply: &Reply| matches!(reply, Reply::Finding(_, it) if is_internal(it));
            assert!(!session.execute(input).iter().any(is_bug), "{input}");
        }
    });
}

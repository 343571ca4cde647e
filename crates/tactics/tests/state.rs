//! The interface that the REPL uses, on a goal that needs no theory.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use septrace_kernel::{Term, Type};
use septrace_logic::{Budget, Env};
use septrace_syntax::{Span, parse_tactics};
use septrace_tactics::{Failure, ProofState};

/// The start of a proof of `a ∧ b ⇒ b ∧ a`, and that statement.
fn start() -> (ProofState, Term) {
    let [a, b] = ["a", "b"].map(|name| Term::var(name, Type::bool()));
    let body = a.and(b).unwrap().implies(b.and(a).unwrap()).unwrap();
    (ProofState::new(&Env::new(), &[a, b], body).unwrap(), Term::forall(&[a, b], body).unwrap())
}

fn run(state: &ProofState, text: &str, budget: &Budget) -> Result<ProofState, Vec<Failure>> {
    let tactics = parse_tactics(text).unwrap();
    tactics.iter().try_fold(state.clone(), |state, tactic| state.apply(tactic, budget))
}

#[test]
fn an_earlier_state_can_go_another_way() {
    let ((state, statement), budget) = (start(), Budget::default());
    let split = run(&state, "intro ⟨x, y⟩ split", &budget).unwrap();
    assert_eq!(split.local_names(), ["a", "b", "x", "y"]);
    let targets: Vec<_> = split.goals(80).into_iter().map(|goal| goal.target).collect();
    assert_eq!(targets, ["b", "a"]);
    assert_eq!(split.finish(Span::new(0, 1)).err().unwrap()[0].code, "open-goals");

    let admitted = run(&split, "sorry exact x", &budget).unwrap().finish(Span::default()).unwrap();
    assert_eq!(admitted.assumptions()[0].name(), "sorry");
    let proved = run(&split, "exact y exact x", &budget).unwrap().finish(Span::default()).unwrap();
    assert_eq!(proved.conclusion(), statement);
    assert!(proved.assumptions().is_empty() && !proved.has_hypotheses());
}

#[test]
fn a_tactic_that_was_undone_does_not_count_as_used() {
    let state = run(&start().0, "(intro h; left) <|> try split", &Budget::default()).unwrap();
    assert_eq!(state.tactics_used(), ["try"]);
}

#[test]
fn try_does_not_swallow_a_cancellation() {
    let budget = Budget::cancellable(Budget::DEFAULT_STEPS, Arc::new(AtomicBool::new(true)));
    assert_eq!(run(&start().0, "try intro h", &budget).err().unwrap()[0].code, "cancelled");
}

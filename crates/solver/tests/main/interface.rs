//! What callers are promised: hints, budgets, lazy lemmas, and what a failure tells.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use septrace_kernel::{Builtin, Term, Thm};
use septrace_logic::terms::name_of;
use septrace_logic::{Budget, Env, Error, Fact, FactInfo};
use septrace_solver::{Effort, Failure, Prover, prove, prove_with};

use crate::{environment, formula};

const SUM: &str = "
    def sum(s: seq Int): Int := match s with | [] => 0 | x :: rest => x + sum(rest) end
    lemma sum_rev(s: seq Int): sum(rev(s)) = sum(s) by sorry
    lemma sum_append(s t: seq Int): sum(s ++ t) = sum(s) + sum(t) by sorry";

const SWAPPED: &str = "∀s t: seq Int. sum(s ++ t) = sum(t ++ s)";

fn attempt(env: &Env, names: &[&str], goal: &str) -> Result<Thm, Failure> {
    let lemmas: Vec<Fact> = names.iter().map(|name| env.fact(name).unwrap().clone()).collect();
    prove(env, &[], &lemmas, formula(env, goal), &Budget::default())
}

#[test]
fn a_lemma_is_used_only_if_it_is_named_or_marked() {
    assert!(attempt(&environment(SUM), &[], SWAPPED).is_err());
    assert!(attempt(&environment(SUM), &["sum_append"], SWAPPED).is_ok());
    let marked = SUM.replace("lemma sum_append", "@[rewrite] lemma sum_append");
    assert!(attempt(&environment(&marked), &[], SWAPPED).is_ok());
}

#[test]
fn named_lemmas_add_to_the_hints() {
    let goal = "∀s t: seq Int. sum(rev(s) ++ t) + |rev(t)| = sum(s) + sum(t) + |t|";
    assert!(attempt(&environment(SUM), &["sum_append", "sum_rev"], goal).is_ok());
}

#[test]
fn a_forward_hint_waits_for_its_premises() {
    let env = environment(
        "def below(a b: Int, s: seq Int): Bool := match s with | [] => a < b | _ :: r => below(a, b, r) end
         @[forward] lemma below_is_less(a b: Int, s: seq Int): below(a, b, s) ⇒ a < b by sorry",
    );
    assert!(attempt(&env, &[], "∀(a b: Int) (s: seq Int). below(a, b, s) ⇒ a ≠ b").is_ok());
    assert!(attempt(&env, &[], "∀(a b: Int) (s: seq Int). ¬below(a, b, s) ⇒ a ≠ b").is_err());
}

fn with_endless_hint(right: &str) -> Env {
    environment(&format!("{SUM} @[rewrite] lemma endless(s: seq Int): sum(s) = {right} by sorry"))
}

#[test]
fn a_hint_that_loops_is_named() {
    for right in ["sum(0 :: s)", "sum(s ++ s) - sum(s)", "sum(rev(s)) + sum(s ++ s) - 2 × sum(s)"]
    {
        let failure =
            attempt(&with_endless_hint(right), &[], "∀s: seq Int. sum(s) = 0").unwrap_err();
        assert_eq!(
            (failure.looping.as_deref(), failure.exhausted),
            (Some("endless"), true),
            "{right}"
        );
    }
}

#[test]
fn a_hint_that_loops_takes_turns_with_the_others() {
    let goal = "∀s: seq Int. sum(s) ∈ s ⇒ |rev(s)| > 0";
    // One whose terms double does not: it spends the budget, and is named.
    for right in ["sum(0 :: s)", "sum(map(λx: Int. x, s))"] {
        assert!(attempt(&with_endless_hint(right), &[], goal).is_ok(), "{right}");
    }
}

#[test]
fn a_lemma_that_the_proof_does_not_use_is_not_proved() {
    let env = environment(SUM);
    let statement = env.fact("sum_rev").unwrap().statement();
    let unwanted = Fact::lazy(FactInfo::named("unwanted"), statement, || panic!("it was forced"));
    let goal = formula(&env, "∀s: seq Int. sum(rev(s)) > 0 ⇒ sum(0 :: rev(s)) > 0");
    assert!(prove(&env, &[], &[unwanted], goal, &Budget::default()).is_ok());
}

#[test]
fn a_hypothesis_keeps_its_type_variables() {
    let env = environment("lemma one(a b: 'a): a = b by sorry");
    let assumed = Fact::local("h", Thm::assume(env.fact("one").unwrap().statement()).unwrap());
    let goal = formula(&env, "∀a b: Int. [a] = [b]");
    assert!(prove(&env, &[], &[assumed], goal, &Budget::default()).is_err());
}

#[test]
fn a_failure_gives_the_false_conjunct_and_values() {
    let goal = "∀a b: Int. 3 < a < 5 ∧ b = a + 1 ⇒ a > 0 ∧ b < a ∧ b > 0";
    let failure = attempt(&environment(""), &[], goal).unwrap_err();
    let [b, a] = failure.unproved.as_builtin(Builtin::Lt).unwrap();
    assert_eq!((name_of(b), name_of(a), failure.exhausted), (Some("b"), Some("a"), false));
    assert!(failure.model.contains(&(a, Term::int(4).unwrap())));
    assert!(failure.model.contains(&(b, Term::int(5).unwrap())));
}

#[test]
fn the_budget_and_the_flag_stop_a_search() {
    let env = environment("");
    let goal = formula(&env, "∀s t: seq Int. s ⊑ t ∧ t ⊑ s ⇒ s = t");
    assert!(prove(&env, &[], &[], goal, &Budget::new(50)).unwrap_err().exhausted);
    let cancelled = Budget::cancellable(Budget::DEFAULT_STEPS, Arc::new(AtomicBool::new(true)));
    assert_eq!(prove(&env, &[], &[], goal, &cancelled).unwrap_err().error, Some(Error::Cancelled));
    let steps = || {
        let budget = Budget::default();
        prove(&env, &[], &[], goal, &budget).map(|_| budget.spent()).unwrap()
    };
    assert_eq!(steps(), steps());
}

#[test]
fn a_quick_search_gives_up_early() {
    let env = environment("");
    let budget = Budget::default();
    let goal = formula(&env, "∀s t: seq Int. rev(s ++ t) = rev(s) ++ rev(t)");
    assert!(prove_with(Effort::Quick, &env, &[], &[], goal, &budget).is_err());
    assert!(budget.spent() < 1_000, "{}", budget.spent());
}

#[test]
fn facts_are_read_once_and_forgotten_when_popped() {
    let mut prover = Prover::new(&environment(""), &[]);
    let variables: Vec<Term> =
        (0..2000).map(|_| Term::var("x", septrace_kernel::Type::int())).collect();
    let above = |least: i32, x| Builtin::Le.of(&[Term::int(least).unwrap(), x]).unwrap();
    variables.iter().for_each(|&x| prover.assume(Thm::assume(above(1, x)).unwrap()));
    assert!(prover.prove(above(0, variables[0]), Effort::Quick, &Budget::default()).is_ok());
    let budget = Budget::default();
    let last = above(0, variables[1999]);
    assert_eq!(
        prover.prove(last, Effort::Quick, &budget).unwrap().hypotheses(),
        [above(1, variables[1999])]
    );
    assert!(budget.spent() < 100, "{}", budget.spent());
    prover.truncate(1999);
    assert!(prover.prove(last, Effort::Quick, &budget).is_err());
}

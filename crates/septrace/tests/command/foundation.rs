//! `check --foundational`, `:axioms`, and the subtypes that the model is made of.

use crate::{Folder, Run, theory};

fn foundational(folder: &Folder, paths: &[&str]) -> Run {
    folder.run(&[&["check", "--foundational", "--format", "json"], paths].concat())
}

/// Every axiom takes the same path as those of `core/rules.sl`, so a file can stand for that one.
#[test]
fn a_planted_rule_is_caught() {
    let planted = "\
axiom Emit(t: Trace, I: Trace → Bool, v: Val): {trace(t) * inv(I)} emit v {r. trace(t · v) * r = ()}
axiom PUseHist(t u: Trace): trace(t) * hist(u) ⊢ trace(t) * t ⊑ u
axiom trace_twice(t: Trace): trace(t) ⊢ trace(t) * trace(t)
axiom PHistDupl(t: Trace): hist(t) ⊢ hist(t) * hist(t)
theorem absurd: trace(ε) ⊢ ⊥ by exact entails_trans[trace_twice, trace_is_exclusive]
theorem fine: hist(ε) ⊢ hist(ε) * hist(ε) by exact PHistDupl
";
    let run = foundational(&Folder::with(&[("planted.sl", planted)]), &["planted.sl"]);
    assert_eq!(run.code, Some(1));
    assert_eq!(run.places(), ["1:7 different-rule", "2:7 different-rule", "3:7 unproved-rule"]);
    assert_eq!(run.verdicts(), ["absurd admitted trace_twice", "fine proved"]);
}

#[test]
fn a_rule_that_is_planted_in_the_model_too_has_no_proof() {
    let plants = [
        ("model/commands", "Emit", "spec_pure(I(t · v))", "spec_pure(I(t))"),
        ("model/entailments", "PUseHist", "pure(u ⊑ t)", "pure(t ⊑ u)"),
        ("model/entailments", "PAllocHist", "star(trace(t), hist(t))", "star(trace(t), trace(t))"),
    ];
    for (name, rule, right, wrong) in plants {
        let text = theory(name);
        assert_eq!(text.matches(right).count(), 1, "{right}");
        let run = Folder::with(&[("copy.sl", &text.replace(right, wrong))]).check("copy.sl");
        let unproved: Vec<_> =
            run.verdicts().into_iter().filter(|verdict| !verdict.ends_with(" proved")).collect();
        assert_eq!(unproved, [format!("{rule} failed")]);
    }
}

#[test]
fn axioms_lists_what_a_theorem_rests_on() {
    let input = "
        axiom luck: 1 = 2
        fun skip() := ()
        theorem plain(a: Bool): a ⇒ a by auto
        theorem lucky(P: Prop): (P ⊢ P) ∧ 1 = 2 by split; (exact entails_refl) <|> (exact luck)
        theorem skips: {emp} skip() {⊤} by auto
        :axioms plain
        :axioms lucky
        :axioms skips
        :axioms lucy";
    let output = Folder::new().run_with_input(&[], input).stdout;
    for expected in [
        "`plain` rests on the kernel's logic alone.",
        "`lucky` rests on\nassumed without proof:\n  luck\nthe rules of the logic:\n",
        "`skips` rests on\nthe declared funs:\n  skip\nthe rules of the logic:\n",
        " Call ",
        "`lucy` is not a theorem; did you mean `luck`?",
    ] {
        assert!(output.contains(expected), "no {expected:?} in {output}");
    }
}

#[test]
fn a_subtype_has_the_values_of_its_predicate() {
    let text = "\
lemma some: ∃n: Int. n > 0 by exists 1; auto
type Positive with positive, number using some
theorem is_positive(p: Positive): number(p) > 0 by auto using positive_number, number_positive
lemma hope: ∃n: Int. n < n by sorry
type Nothing with nothing, value using hope
theorem absurd: ⊥ by have h := value_nothing(value(nothing(0))); auto using nothing_value
type Wrong with wrap, unwrap using is_positive
type Missing with to, from using nowhere
type Twice with same, same using some
";
    let run = Folder::with(&[("a.sl", text)]).check("a.sl");
    assert!(run.verdicts().contains(&"is_positive proved".to_owned()), "{}", run.stdout);
    assert!(run.verdicts().contains(&"absurd admitted hope".to_owned()), "{}", run.stdout);
    assert_eq!(run.places(), ["7:36 empty-type", "8:34 empty-type", "9:23 declared-twice"]);
}

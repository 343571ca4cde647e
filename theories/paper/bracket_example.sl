// Example 1: a module with one higher-order function.

def Φ_bracket(P0: Prop, bracket: Val): Spec :=
  ∃I: Prop. valid(P0 ⇒ I) ∧
    ∀(P Q: Prop) f. {I * P * spec({P} f() {Q})} bracket(f) {I * Q}

fun trivial_bracket(f) := f()

/// The module needs no invariant, and the nested triple is all that the call of `f` needs.
theorem trivial_bracket_correct: Φ_bracket(emp, trivial_bracket)
  by auto

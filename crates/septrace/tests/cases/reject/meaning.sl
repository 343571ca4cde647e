// False statements that would be true if they were read in a slightly different way.

// A numeral in a pattern does not make the variable a Nat.
theorem numeral_pattern(x): match x with | 0 => ⊤ | _ => x > 0 end by auto
theorem numeral_pattern_in_a_cell(p: Val):
  p ↦ -1 ⊢ ∀v. p ↦ v ⇒ match v with | 1 => ⊤ | _ => v ≥ 0 end
  by auto

// A bound by a polymorphic predicate does not make the variable a Nat.
def differs(a b: 'a): Bool := a ≠ b
theorem bounded_by_a_predicate: ∀x ∈ differs(0). x > 0 by auto

// Nor does a literal make the parts of a λ's variable Nats.
def all(p: 'a → Bool): Bool := ∀x. p(x)
theorem compared_with_a_sequence: all(λs. s = [0] ∨ s[1] ≥ 0) by auto
theorem compared_with_a_pair: all(λp. p ≠ (0, 0) ⇒ fst(p) > 0 ∨ snd(p) > 0) by auto
theorem asked_for_a_member: all(λs. 0 ∈ s ⇒ ∀x ∈ s. x ≥ 0) by auto

// A variable or a `fun` hides the built-in `fst` and `snd`.
theorem parameter_named_snd(snd: Val): {emp} snd(⟨1, 2⟩) {r. r = 2} by auto
fun fst(p) := 7
theorem own_fst: {emp} fst(⟨1, 2⟩) {r. r = 1} by auto

// Goals that are left, or not there; and how a goal is shown.

theorem one_too_many: ⊤ proof split split qed

theorem every_part(t u: Trace, S: Spec, n: Int): n > 0 ⇒ (trace(t) * hist(u) * spec(S) ⊢ ∃P: Prop. P)
proof
  intro positive ⟨now, before, known⟩
  let longer(v: Val): Prop := trace(t · v)
  exists longer(1)
qed

theorem a_triple_keeps_its_form(p q: Val): {∃a. p ↦ a * q ↦ a} p := 1 {p ↦ 1} by intro ⟨a, first, second⟩

theorem cases_of_an_induction(s t: Trace): |s ++ t| ≥ |t| by induction s

theorem each_error_is_reported(a b: Bool): a ∧ b
proof
  have first: a by assumption
  split
  { left }
  { intro h }
qed
theorem swallowed(a b: Bool): a ∧ b ⇒ b by intro h; have first: a by exact h; exact h

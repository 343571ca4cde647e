// Tactics and patterns on goals of the wrong form.

theorem nothing_to_introduce(a: Bool): a ⇒ a by intro h k
theorem variable_needs_a_name: ∀x. x = x by intro ⟨a, b⟩
theorem too_many_parts(a b: Bool): a ∧ b ⇒ a by intro ⟨x, y, z⟩
theorem tuple_on_or(a b: Bool): a ∨ b ⇒ a by intro ⟨x, y⟩
theorem alternatives_on_and(a b: Bool): a ∧ b ⇒ a by intro (x | y)
theorem both_conjuncts(P Q: Prop): P ∧ Q ⊢ P * Q by intro ⟨p, q⟩
theorem not_a_variable(f: Val → Val): f(1) = f(2) ⇒ ⊥ by intro rfl
theorem nothing_to_split(a b: Bool): a ∨ b by split
theorem which_resources(P Q: Prop): P * Q ⊢ Q * P by intro ⟨p, q⟩; split
theorem no_sides(a b: Bool): a ∧ b by left
theorem too_many_witnesses: ∃x: Int. x > 0 by exists 1, 2
theorem wrong_witness: ∃x: Int. x > 0 by exists [1]
theorem nothing_to_frame(P Q: Prop): P ⊢ Q by frame
theorem different_sides(n: Int): n + 1 = n by reflexivity
theorem no_contradiction(a: Bool): a ⇒ ⊥ by intro h; contradiction
theorem still_in_use(x: Val): x = x by clear x
theorem claim_of_a_number: ⊤ by have h: 1 + 1 by auto
theorem claim_without_resources(P: Prop): ⊤ by have h: P by auto
theorem no_cases(n: Int): n = n by cases n
theorem no_induction(b: Bool): b = b by induction b
theorem unknown_subject(n: Nat): n = n by induction m
theorem too_few_cases(n: Nat): n = n by induction n as ⟨m, ih⟩
theorem too_many_names(n: Nat): n = n by induction n as (_ | ⟨m, ih, extra⟩)
theorem not_a_rule(n: Nat): n = n by induction n using star_comm
theorem not_inductive(a: Bool): a ⇒ a by intro h; inversion h
theorem unknown_rule(p: Val): {p ↦ 1} !p {p ↦ 1} by rule Reed
theorem wrong_rule(p: Val): {p ↦ 1} !p {p ↦ 1} by rule Write
theorem rule_needs_an_assertion(p: Val): {p ↦ 1} !p; !p {p ↦ 1} by rule Bind

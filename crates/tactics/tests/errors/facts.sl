// Facts that are unknown, do not fit, or leave something open.

theorem misspelt(a: Bool): a ⇒ a by intro first; exact frist
theorem a_def_is_no_fact(s: Trace): rev(s) = rev(s) by exact rev
theorem wrong_conclusion(P Q: Prop): P * Q ⊢ P * P by exact star_comm
theorem wrong_premise(P Q: Prop): P * Q ⊢ P by exact entails_trans[star_comm, star_left]
theorem too_many_arguments(a: Bool): a ⇒ a by intro h; exact h(1)
theorem too_many_premises(a: Bool): a ⇒ a by intro h; exact h[h]
theorem wrong_type(P: Prop): P ⊢ P by exact entails_refl([1])
theorem missing_premise(a b: Bool): (a ⇒ b) ⇒ b by intro step; exact step
theorem missing_middle(P Q: Prop): P ⊢ Q by apply entails_trans
theorem missing_type: ⊤ by have h := exists_intro
theorem used_twice(P Q: Prop): P * (P −∗ P −∗ Q) ⊢ Q by intro ⟨p, step⟩; exact step[p, p]
theorem used_up(P Q: Prop): P * (P −∗ Q) ⊢ Q by intro ⟨p, step⟩; have q := step[p]; exact p
theorem no_such_hypothesis(a b: Bool): a ⇒ b by intro h; assumption
theorem not_quite_the_triple(p: Val): {p ↦ 1} p := 2 {p ↦ 3} by exact Write

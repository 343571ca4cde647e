// What a beginner gets wrong in the first lesson. Each theorem has one mistake.

theorem two_tactics_after_by(P Q R: Prop): P * Q * R ⊢ Q
by intro ⟨p, q, r⟩ exact q

theorem pattern_without_brackets(P Q R: Prop): P * Q * R ⊢ Q
proof intro p q r exact q qed

theorem single_angle_brackets(P Q R: Prop): P * Q * R ⊢ Q
proof intro <p, q, r> exact q qed

theorem round_brackets(P Q R: Prop): P * Q * R ⊢ Q
proof intro (p, q, r) exact q qed

theorem pattern_too_short(P Q R: Prop): P * Q * R ⊢ Q
proof intro ⟨p, q⟩ exact q qed

theorem the_assertion_for_its_name(P Q R: Prop): P * Q * R ⊢ Q
proof intro ⟨p, q, r⟩ exact Q qed

theorem no_qed(P Q R: Prop): P * Q * R ⊢ Q
proof
  intro ⟨p, q, r⟩
  exact q

theorem by_proof(P Q R: Prop): P * Q * R ⊢ Q
  by proof intro ⟨p, q, r⟩ exact q qed

theorem sorry_left_in(P Q R: Prop): P * Q * R ⊢ Q
  by sorry
proof intro ⟨p, q, r⟩ exact q qed

theorem no_proof_word(P Q R: Prop): P * Q * R ⊢ Q
  intro ⟨p, q, r⟩ 
  exact q

theorem split_without_with(P Q R: Prop): P * Q * R ⊢ R * P * Q
proof intro ⟨p, q, r⟩ split qed

theorem star_not_split(P Q R: Prop): P * Q * R ⊢ R * P * Q
proof intro ⟨p, q, r⟩ split with r exact r qed

theorem stops_early(P Q R: Prop): P * Q * R ⊢ R * P * Q
proof intro ⟨p, q, r⟩ split with r p qed

theorem resource_used_twice(P: Prop): P ⊢ P * P
proof intro p split with p exact p exact p qed

theorem and_divided(P: Prop): P ⊢ P ∧ P
proof intro p split with p exact p exact p qed

theorem or_taken_for_star(P Q R: Prop): P * (Q ∨ R) ⊢ P * Q ∨ P * R
proof intro ⟨p, ⟨q, r⟩⟩ qed

theorem no_side_chosen(P Q R: Prop): P * (Q ∨ R) ⊢ P * Q ∨ P * R
proof intro ⟨p, (q|r)⟩ split with p qed

theorem flat_pattern(P: Val → Prop, Q: Prop): (∃x. P(x)) * Q ⊢ ∃x. P(x) * Q
proof intro ⟨x, p, q⟩ exists x qed

theorem exists_not_opened(P: Val → Prop, Q: Prop): (∃x. P(x)) * Q ⊢ ∃x. P(x) * Q
proof intro ⟨p, q⟩ exists x qed

theorem wand_not_introduced(P Q R: Prop): (P −∗ Q) * (Q −∗ R) ⊢ P −∗ R
proof intro ⟨f, g⟩ apply g qed

theorem wrong_wand(P Q R: Prop): (P −∗ Q) * (Q −∗ R) ⊢ P −∗ R
proof intro ⟨f, g⟩ p apply f qed

theorem resource_asked_for_twice(P Q R S: Prop): (P * Q) * (R * S) ⊢ S * Q * Q * P by auto

theorem no_intro(P Q R: Prop): P * Q * R ⊢ Q
proof exact q qed

theorem dots(P Q R: Prop): P * Q * R ⊢ Q
proof intro ⟨p, q, r⟩. exact q. qed

theorem one_tactic_too_many(P Q R: Prop): P * Q * R ⊢ Q
proof intro ⟨p, q, r⟩ exact q exact p qed

theorem semicolon_at_the_end(P Q R: Prop): P * Q * R ⊢ Q
proof intro ⟨p, q, r⟩; exact q; qed

theorem semicolons_after_split(P Q: Prop): P * Q ⊢ Q * P
proof intro ⟨p, q⟩ split with q; exact q; exact p qed

theorem a_misspelt_tactic_after_intro(P Q R: Prop): (P −∗ Q) * (Q −∗ R) ⊢ P −∗ R
proof
  intro ⟨first_trade, second_trade⟩
  aply second_trade
qed

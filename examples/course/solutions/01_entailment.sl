// Solutions to ../01_entailment.sl.

@[only intro exact]
theorem keep_middle(P Q R: Prop): P * Q * R ⊢ Q
proof
  intro ⟨p, q, r⟩
  exact q
qed

@[only intro split exact]
theorem rotate(P Q R: Prop): P * Q * R ⊢ R * P * Q
proof
  intro ⟨p, q, r⟩
  split with r, p
  split with r
  exact r
  exact p
  exact q
qed

@[only intro split exact]
theorem both_at_once(P: Prop): P ⊢ P ∧ P
proof
  intro p
  split
  exact p
  exact p
qed

@[only intro left right split exact]
theorem distribute(P Q R: Prop): P * (Q ∨ R) ⊢ P * Q ∨ P * R
proof
  intro ⟨p, (q | r)⟩
  { left split with p exact p exact q }
  { right split with p exact p exact r }
qed

@[only intro exists split exact]
theorem widen_scope(P: Val → Prop, Q: Prop): (∃x. P(x)) * Q ⊢ ∃x. P(x) * Q
proof
  intro ⟨⟨x, p⟩, q⟩
  exists x
  split with p
  exact p
  exact q
qed

@[only intro apply exact]
theorem trade_twice(P Q R: Prop): (P −∗ Q) * (Q −∗ R) ⊢ P −∗ R
proof
  intro ⟨first, second⟩ p
  apply second
  apply first
  exact p
qed

theorem shuffle(P Q R S: Prop): (P * Q) * (R * S) ⊢ S * Q * P
  by auto

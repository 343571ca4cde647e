// The proof mode on `Prop`.

theorem swap(P Q: Prop): P * Q ⊢ Q * P by intro ⟨p, q⟩; split with q; assumption
theorem frame_closes(P Q R: Prop): P * (Q * R) ⊢ R * P by frame
theorem frame_leaves_the_rest(p a: Val, Q: Prop): Q * p ↦ a ⊢ p ↦ _ * Q by frame; exists a; frame
theorem frame_takes_facts(P: Prop, a b: Val): P * a = b ⊢ a = b * P by intro ⟨p, same⟩; frame
theorem wands(P Q R: Prop): P * Q −∗ R ⊢ P −∗ Q −∗ R by intro step p q; exact step[p, q]
theorem apply_wand(P Q R: Prop): (P −∗ Q −∗ R) * Q * P ⊢ R by intro ⟨step, q, p⟩; apply step; frame
theorem exact_finds_resources(P Q: Prop): (P −∗ Q) * P ⊢ Q by intro ⟨step, _⟩; exact step

theorem disjunction(P Q R: Prop): (P ∨ Q) * R ⊢ P * R ∨ Q * R
proof
  intro ⟨(p | q), r⟩
  { left; frame }
  right; frame
qed

theorem quantifiers(R: Val → Val → Prop): ∃x. ∀y. R(x, y) ⊢ ∀b. ∃a. R(a, b)
  by intro ⟨x, h⟩ b; exists x; exact h

theorem specialise(R: Val → Prop, P: Prop, a: Val): (∀x. P −∗ R(x)) * P ⊢ R(a)
  by intro ⟨h, p⟩; specialize h(a)[p]; exact h

theorem conjunction_shares(P Q: Prop): P ∧ Q ⊢ Q ∧ P by intro h; split; exact h
theorem conjunction_keeps_one(P Q: Prop): P ∧ Q ⊢ Q by intro ⟨_, q⟩; exact q
theorem pure_conjunct(p a b: Val): a = b ∧ p ↦ a ⊢ p ↦ b by intro ⟨rfl, cell⟩; exact cell
theorem implication(P Q: Prop): P ⊢ Q ⇒ P ∧ Q by intro p both; exact both
theorem implication_alone(P: Prop): ⊤ ⊢ P ⇒ P by intro _ p; exact p
theorem negation(P: Prop): P ⊢ ¬¬P by intro p both; exact implies_apply[and_comm[both]]
theorem pure_premise(P: Prop, n: Int): (n ≥ 0 ⇒ P) * n > 0 ⊢ P by intro ⟨h, positive⟩; apply h; auto

theorem persistent_facts_stay(t: Trace, I: Trace → Bool): hist(t) * inv(I) ⊢ hist(t) * (inv(I) * hist(t))
  by intro ⟨h, i⟩; repeat split; assumption

theorem persistent_sides_see_all(t: Trace): trace(t) ⊢ hist(t) * trace(t)
proof
  intro now
  split
  { obtain ⟨_, h⟩ := PAllocHist[now]; exact h }
  exact now
qed

theorem lemmas_forwards(t u: Trace): trace(t) * hist(u) ⊢ trace(t) * |u| ≤ |t|
proof
  intro ⟨now, before⟩
  obtain ⟨now, prefix⟩ := PUseHist[now, before]
  frame
  auto
qed

theorem claims(P Q R: Prop): P * (P −∗ Q) * R ⊢ R * Q
proof
  intro ⟨p, step, r⟩
  have q: Q with p, step by exact step
  frame
qed

theorem pure_claims_keep_resources(p a b: Val): p ↦ a * p ↦ b ⊢ a = b * p ↦ a
proof
  intro ⟨first, second⟩
  have absurd: ⊥ with first, second by exact cell_is_exclusive[first, second]
  contradiction
qed

theorem pure_goals(P: Prop, a b: Bool): P * a ⊢ ∀x: Int. b ⇒ a ∧ (b ∨ x > 0)
proof
  intro ⟨p, h⟩ x k
  split
  exact h
  left; exact k
qed

def pair_at(p a b: Val): Prop := ∃q. p ↦ ⟨a, q⟩ * q ↦ b

theorem through_defs(p a b: Val): pair_at(p, a, b) ⊢ p ↦ _ * ∃q. q ↦ b
  by intro ⟨q, first, second⟩; exists ⟨a, q⟩, q; frame

theorem folds(p q a b: Val): q ↦ b * p ↦ ⟨a, q⟩ ⊢ pair_at(p, a, b) by exists q; frame

theorem rewriting(p a b: Val): a = b ⇒ (pair_at(p, a, a) ⊢ pair_at(p, b, b))
  by intro same h; rewrite same at h; unfold pair_at at h; exact h

theorem reverting(P: Val → Prop, a: Val): a ≠ 0 ⇒ (P(a) ⊢ P(a))
  by intro nonzero h; revert a; intro b _ k; exact k

def list(p: Val, s: Trace): Prop :=
  match s with | [] => p = () | x :: rest => ∃q. p ↦ ⟨x, q⟩ * list(q, rest) end

def cells(p: Val, n: Nat): Prop := match n with | 0 => p = () | m + 1 => ∃x q. p ↦ ⟨x, q⟩ * cells(q, m) end

theorem induction_keeps_names(p: Val, s: Trace): list(p, s) ⊢ cells(p, |s|)
proof
  intro h
  induction s
  { simp at h; simp; exact h }
  destruct h as ⟨q, cell, rest⟩
  simp
  exists x, q
  frame
  exact ih
qed

theorem local_definitions(p a: Val): p ↦ a ⊢ ∃P: Prop. P * spec(valid(P ⇒ p ↦ _))
proof
  let owned: Prop := ∃v. p ↦ v
  intro cell
  exists owned
  split
  { exists a; exact cell }
  intro h; exact h
qed

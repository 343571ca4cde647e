// The lemmas behind the tactics, and behind `inductive`. The proof mode is built on them, so they
// are proved outside it, with each entailment as a plain `Bool`.

import core/wp

/// What `choose` gives has the property, if anything has.
theorem choice(p: 'a → Bool): (∃x: 'a. p(x)) ⇒ p(choose(p)) by intro some; exact some

// ## Monotonicity

lemma or_mono(P Q R S: Prop): (P ⊢ R) ⇒ (Q ⊢ S) ⇒ (P ∨ Q ⊢ R ∨ S)
  by intro p q; exact or_elim[entails_trans[p, or_left], entails_trans[q, or_right]]

lemma wand_mono(P Q R S: Prop): (R ⊢ P) ⇒ (Q ⊢ S) ⇒ (P −∗ Q ⊢ R −∗ S)
proof
  intro p q
  exact wand_intro[entails_trans[star_mono_right[p], entails_trans[wand_apply, q]]]
qed

lemma exists_mono(P Q: 'a → Prop): (∀x: 'a. (P(x) ⊢ Q(x))) ⇒ (∃x: 'a. P(x) ⊢ ∃y: 'a. Q(y))
  by intro h; apply exists_elim; intro x; exact entails_trans[h(x), exists_intro(Q, x)]

lemma pure_mono(a b: Bool): (a ⇒ b) ⇒ (a ⊢ b)
  by intro h; apply pure_elim; intro holds; exact pure_intro[h[holds]]

lemma entails_mono(P Q R S: Prop): (R ⊢ P) ⇒ (Q ⊢ S) ⇒ (P ⊢ Q) ⇒ (R ⊢ S)
  by intro p q h; exact entails_trans[p, entails_trans[h, q]]

lemma spec_refl(S: Spec): S ⊢ S by exact entails_refl

lemma spec_trans(S T U: Spec): (S ⊢ T) ⇒ (T ⊢ U) ⇒ (S ⊢ U)
  by intro first second; exact entails_trans[first, second]

lemma valid_monotone(P Q: Prop): (P ⊢ Q) ⇒ (valid(P) ⊢ valid(Q)) by intro h; exact valid_mono[h]

lemma spec_pure_mono(a b: Bool): (a ⇒ b) ⇒ (spec_pure(a) ⊢ spec_pure(b))
  by intro h; exact valid_mono[pure_mono[h]]

lemma spec_and_mono(S T U V: Spec): (S ⊢ U) ⇒ (T ⊢ V) ⇒ (S ∧ T ⊢ U ∧ V)
  by intro s t; exact valid_mono[and_mono[s, t]]

lemma spec_forall_mono(S T: 'a → Spec): (∀x: 'a. (S(x) ⊢ T(x))) ⇒ (∀x: 'a. S(x) ⊢ ∀y: 'a. T(y))
  by intro h; exact valid_mono[forall_mono[h]]

lemma spec_exists_mono(S T: 'a → Spec): (∀x: 'a. (S(x) ⊢ T(x))) ⇒ (∃x: 'a. S(x) ⊢ ∃y: 'a. T(y))
  by intro h; exact valid_mono[exists_mono[h]]

lemma spec_exists_witness(S: 'a → Spec, a: 'a): S(a) ⊢ ∃x: 'a. S(x)
  by exact valid_intro[exists_intro(λx: 'a. spec(S(x)), a)]

// ## Both embeddings in `Prop` commute with the connectives

lemma spec_of_pure(b: Bool): spec(spec_pure(b)) = pure(b) by exact plain_valid[plain_pure]

lemma spec_of_and(S T: Spec): spec(S ∧ T) = (spec(S) ∧ spec(T))
  by exact plain_valid[plain_and[plain_spec, plain_spec]]

lemma spec_of_or(S T: Spec): spec(S ∨ T) = (spec(S) ∨ spec(T))
  by exact plain_valid[plain_or[plain_spec, plain_spec]]

lemma spec_of_implies(S T: Spec): spec(S ⇒ T) = (spec(S) ⇒ spec(T))
  by exact plain_valid[plain_implies[plain_spec, plain_spec]]

lemma spec_of_forall(S: 'a → Spec): spec(∀x: 'a. S(x)) = (∀x: 'a. spec(S(x)))
  by exact plain_valid[plain_forall[plain_spec]]

lemma spec_of_exists(S: 'a → Spec): spec(∃x: 'a. S(x)) = (∃x: 'a. spec(S(x)))
  by exact plain_valid[plain_exists[plain_spec]]

lemma spec_by_parameter(Θ: Spec, S: 'a → Spec): (∀x: 'a. (Θ ⊢ S(x))) ⇒ (Θ ⊢ ∀x: 'a. S(x))
  by intro h; exact spec_all[h]

lemma spec_by_entailment(Θ S T: Spec): entails_in(Θ, spec(S), spec(T)) ⇒ (Θ ⊢ S ⇒ T)
proof
  intro h
  exact entails_trans[implies_intro[entails_trans[spec_persists, h]], spec_implies_intro]
qed

lemma pure_of_and(a b: Bool): pure(a ∧ b) = (pure(a) ∧ pure(b))
proof
  apply entails_antisym
  apply and_intro; apply pure_mono; intro both; exact both
  apply pure_assume; intro first; apply pure_mono; intro second; split; assumption
qed

lemma pure_of_or(a b: Bool): pure(a ∨ b) = (pure(a) ∨ pure(b))
proof
  apply entails_antisym
  apply pure_elim
  intro (holds | holds)
  exact entails_trans[pure_intro[holds], or_left]
  exact entails_trans[pure_intro[holds], or_right]
  apply or_elim; apply pure_mono; intro holds; (left; exact holds) <|> (right; exact holds)
qed

lemma pure_of_implies(a b: Bool): pure(a ⇒ b) = (pure(a) ⇒ pure(b))
proof
  apply entails_antisym
  apply implies_intro; apply pure_assume; intro step; exact pure_mono[step]
  cases a as h
  apply entails_trans[and_intro[entails_refl, pure_intro[h]], entails_trans[implies_apply, _]]
  apply pure_mono; intro holds _; exact holds
  apply pure_intro; intro holds; contradiction
qed

lemma pure_of_not(a: Bool): pure(¬a) = (pure(a) ⇒ pure(⊥))
proof
  have same: ¬a ⇔ a ⇒ ⊥ by split; intro denial holds; exact denial[holds]
  rewrite same
  exact pure_of_implies
qed

lemma pure_of_iff(a b: Bool): pure(a ⇔ b) = (pure(a ⇒ b) ∧ pure(b ⇒ a))
proof
  have same: (a ⇔ b) ⇔ (a ⇒ b) ∧ (b ⇒ a) by cases a as h; simp using h
  rewrite same
  exact pure_of_and
qed

lemma pure_of_forall(p: 'a → Bool): pure(∀x: 'a. p(x)) = (∀x: 'a. pure(p(x)))
proof
  apply entails_antisym
  apply forall_intro; intro x; apply pure_mono; intro all; exact all
  cases ∃x: 'a. ¬p(x) as (⟨x, fails⟩ | none)
  apply entails_trans[forall_elim(λy: 'a. pure(p(y)), x), pure_mono[_]]
  intro holds; contradiction
  apply pure_intro
  intro x
  cases p(x) as h
  exact h
  have some: ∃y: 'a. ¬p(y) by exists x; exact h
  contradiction
qed

lemma pure_of_exists(p: 'a → Bool): pure(∃x: 'a. p(x)) = (∃x: 'a. pure(p(x)))
proof
  apply entails_antisym
  apply pure_elim
  intro ⟨x, holds⟩
  exact entails_trans[pure_intro[holds], exists_intro(λy: 'a. pure(p(y)), x)]
  apply exists_elim; intro x; apply pure_mono; intro holds; exists x; exact holds
qed

// ## A conjunct that is simply true

lemma and_with_pure(b: Bool, P: Prop): b ⇒ (P ⊢ b ∧ P)
  by intro h; exact and_intro[pure_intro[h], entails_refl]

lemma star_with_pure(b: Bool, P: Prop): b ⇒ (P ⊢ b * P)
  by intro h; exact entails_trans[star_unit_left, star_mono_left[pure_intro[h]]]

lemma spec_and_pure(b: Bool, S: Spec): b ⇒ (S ⊢ b ∧ S)
  by intro h; exact spec_both[valid_of_true[pure_intro[h]], entails_refl]

// ## Taking hypotheses apart. `H` is the rest of what is held

lemma star_persistent(P Q: Prop): persistent(Q) ⇒ (P ∧ Q ⊢ P * Q)
  by intro h; exact entails_trans[and_comm, entails_trans[persistent_star[h], star_comm]]

lemma mode_or(H A B G: Prop): (H * A ⊢ G) ⇒ (H * B ⊢ G) ⇒ (H * (A ∨ B) ⊢ G)
proof
  intro a b
  exact wand_elim[wand_flip[or_elim[wand_flip[wand_intro[a]], wand_flip[wand_intro[b]]]]]
qed

lemma mode_exists(H: Prop, A: 'a → Prop, G: Prop):
  (∀x: 'a. (H * A(x) ⊢ G)) ⇒ (H * (∃x: 'a. A(x)) ⊢ G)
  by intro h; apply wand_elim[wand_flip[exists_elim[_]]]; intro x; exact wand_flip[wand_intro[h(x)]]

/// Gives a name to the resources that both sides of `∧` describe.
lemma name_shared(A B: Prop): A ∧ B ⊢ ∃R: Prop. R * spec(valid(R ⇒ A)) * spec(valid(R ⇒ B))
proof
  apply entails_trans[_, exists_intro(_, A ∧ B)]
  apply entails_trans[star_unit, star_mono[entails_trans[star_unit, star_mono_right[_]], _]]
  exact valid_of_true[implies_of[and_left]]
  exact valid_of_true[implies_of[and_right]]
qed

lemma mode_keep(H A: Prop): persistent(A) ⇒ (H ⊢ A) ⇒ (H ⊢ H * A)
  by intro lasts h; exact entails_trans[and_intro[entails_refl, h], star_persistent[lasts]]

// ## Taking goals apart

lemma mode_assume(H: Prop, b: Bool, G: Prop): (b ⇒ (H ⊢ G)) ⇒ (H ⊢ b ⇒ G)
  by intro h; exact implies_intro[entails_trans[and_comm, pure_assume[h]]]

lemma mode_implies(H A G: Prop): persistent(H) ⇒ (H * A ⊢ G) ⇒ (H ⊢ A ⇒ G)
  by intro lasts h; exact implies_intro[entails_trans[persistent_star[lasts], h]]

lemma mode_implies_sharing(H R A G: Prop): persistent(H) ⇒ (H * (R ∧ A) ⊢ G) ⇒ (H * R ⊢ A ⇒ G)
proof
  intro lasts h
  apply implies_intro[entails_trans[_, entails_trans[persistent_star[lasts], h]]]
  exact and_intro[entails_trans[and_left, star_left], and_mono[star_right, entails_refl]]
qed

lemma mode_valid(H G: Prop): plain(H) ⇒ (H ⊢ G) ⇒ (H ⊢ spec(valid(G)))
  by intro known h; exact entails_trans[plain_elim[known], valid_mono[h]]

// ## Using facts

lemma mode_wand(A G: Prop): (A ⊢ G) ⇒ (⊤ ⊢ A −∗ G)
  by intro h; exact wand_intro[entails_trans[star_right, h]]

lemma mode_apply(H R A G: Prop): (H ⊢ A −∗ G) ⇒ (R ⊢ A) ⇒ (H * R ⊢ G)
  by intro step a; exact entails_trans[star_mono[step, a], wand_apply]

lemma mode_given(H: Prop, b: Bool, G: Prop): (H ⊢ b ⇒ G) ⇒ b ⇒ (H ⊢ G)
  by intro step holds; exact entails_trans[and_intro[step, pure_intro[holds]], implies_apply]

lemma curry_star(A B G: Prop): A * B −∗ G ⊢ A −∗ B −∗ G
  by exact wand_intro[wand_intro[entails_trans[star_assoc, wand_apply]]]

lemma curry_and(A B G: Prop): A ∧ B −∗ G ⊢ A −∗ B −∗ G
  by exact entails_trans[wand_mono[star_and, entails_refl], curry_star]

lemma curry_spec(S T: Spec, G: Prop): spec(S ∧ T) −∗ G ⊢ spec(S) −∗ spec(T) −∗ G
  by rewrite spec_of_and; exact curry_and

// ## Triples

lemma mode_triple(H P: Prop, e: Exp, Q: Val → Prop):
  plain(H) ⇒ (H * P ⊢ wp(e, Q)) ⇒ (H ⊢ spec({P} e {r. Q(r)}))
  by intro known h; exact entails_trans[mode_valid[known, wand_intro[h]], triple_intro]

lemma mode_wp(H P: Prop, e: Exp, Q: Val → Prop): (H ⊢ spec({P} e {r. Q(r)})) ⇒ (H * P ⊢ wp(e, Q))
  by intro h; exact entails_trans[star_mono_left[h], entails_trans[star_comm, wp_intro]]

/// Frame and Csq at once.
lemma mode_consequence(H P P' R: Prop, e: Exp, Q' Q: Val → Prop):
  plain(H) ⇒ (H ⊢ spec({P'} e {r. Q'(r)})) ⇒
  (H * P ⊢ P' * R) ⇒ (∀r. (H * (Q'(r) * R) ⊢ Q(r))) ⇒ (H ⊢ spec({P} e {r. Q(r)}))
proof
  intro known run before after
  have copy: H * P ⊢ H * (H * P)
    by exact entails_trans[star_mono_left[persistent_copy[plain_persists[known]]], star_assoc]
  have start: H * P ⊢ (H * P') * (H * R) proof
    apply entails_trans[copy, entails_trans[star_mono_right[before], _]]
    apply entails_trans[star_mono_left[persistent_copy[plain_persists[known]]], _]
    exact entails_trans[star_assoc, entails_trans[star_mono_right[star_swap_left], star_assoc_left]]
  qed
  have finish: H * R ⊢ ∀r. Q'(r) −∗ Q(r) proof
    apply forall_intro
    intro r
    exact wand_intro[entails_trans[star_swap_right, entails_trans[star_assoc, after(r)]]]
  qed
  exact mode_triple[known,
    entails_trans[start, entails_trans[star_mono[mode_wp[run], finish], wp_wand]]]
qed

lemma triple_mono(e: Exp, P P': Prop, Q Q': Val → Prop):
  (P' ⊢ P) ⇒ (∀r. (Q(r) ⊢ Q'(r))) ⇒ ({P} e {r. Q(r)} ⊢ {P'} e {r. Q'(r)})
proof
  intro before after
  apply consequence[valid_of_true[implies_of[before]], entails_refl, after]
qed

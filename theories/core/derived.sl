// The usual laws of assertions and specifications, from the rules. `auto` is built on these, so
// they are proved without it.

import core/rules

// ## Connectives

lemma true_intro(P: Prop): P ⊢ ⊤ by apply pure_intro; auto

lemma false_elim(P: Prop): ⊥ ⊢ P by apply pure_elim; auto

lemma and_comm(P Q: Prop): P ∧ Q ⊢ Q ∧ P by exact and_intro[and_right, and_left]

lemma and_mono(P Q R S: Prop): (P ⊢ R) ⇒ (Q ⊢ S) ⇒ (P ∧ Q ⊢ R ∧ S)
  by intro p q; exact and_intro[entails_trans[and_left, p], entails_trans[and_right, q]]

lemma implies_apply(P Q: Prop): (P ⇒ Q) ∧ P ⊢ Q by exact implies_elim[entails_refl]

lemma implies_flip(P Q R: Prop): (P ⊢ Q ⇒ R) ⇒ (Q ⊢ P ⇒ R)
  by intro h; exact implies_intro[entails_trans[and_comm, implies_elim[h]]]

lemma implies_mono(P Q R S: Prop): (R ⊢ P) ⇒ (Q ⊢ S) ⇒ (P ⇒ Q ⊢ R ⇒ S)
proof
  intro p q
  exact implies_intro[entails_trans[and_mono[entails_refl, p], entails_trans[implies_apply, q]]]
qed

lemma implies_of(P Q R: Prop): (Q ⊢ R) ⇒ (P ⊢ Q ⇒ R)
  by intro h; exact implies_intro[entails_trans[and_right, h]]

lemma forall_mono(P Q: 'a → Prop): (∀x: 'a. (P(x) ⊢ Q(x))) ⇒ (∀x: 'a. P(x) ⊢ ∀y: 'a. Q(y))
  by intro h; apply forall_intro; intro x; exact entails_trans[forall_elim(P, x), h(x)]

lemma pure_assume(b: Bool, P Q: Prop): (b ⇒ (P ⊢ Q)) ⇒ (b ∧ P ⊢ Q)
  by intro h; apply implies_elim; apply pure_elim; intro holds; exact implies_of[h[holds]]

lemma and_or(P Q R: Prop): (P ∨ Q) ∧ R ⊢ P ∧ R ∨ Q ∧ R
  by exact implies_elim[or_elim[implies_intro[or_left], implies_intro[or_right]]]

lemma and_exists(P: 'a → Prop, Q: Prop): (∃x: 'a. P(x)) ∧ Q ⊢ ∃x: 'a. P(x) ∧ Q
proof
  apply implies_elim
  apply exists_elim
  intro x
  exact implies_intro[exists_intro(λy: 'a. P(y) ∧ Q, x)]
qed

// ## Separation

lemma star_right(P Q: Prop): P * Q ⊢ Q by exact entails_trans[star_comm, star_left]

lemma star_and(P Q: Prop): P * Q ⊢ P ∧ Q by exact and_intro[star_left, star_right]

lemma star_mono_left(P Q R: Prop): (P ⊢ Q) ⇒ (P * R ⊢ Q * R)
  by intro h; exact star_mono[h, entails_refl]

lemma star_mono_right(P Q R: Prop): (Q ⊢ R) ⇒ (P * Q ⊢ P * R)
  by intro h; exact star_mono[entails_refl, h]

lemma star_unit_left(P: Prop): P ⊢ ⊤ * P by exact entails_trans[star_unit, star_comm]

lemma star_rotate(P Q R: Prop): P * (Q * R) ⊢ Q * (R * P)
  by exact entails_trans[star_comm, star_assoc]

lemma star_assoc_left(P Q R: Prop): P * (Q * R) ⊢ (P * Q) * R
  by exact entails_trans[star_rotate, entails_trans[star_rotate, star_comm]]

lemma star_swap_left(P Q R: Prop): P * (Q * R) ⊢ Q * (P * R)
  by exact entails_trans[star_rotate, star_mono_right[star_comm]]

lemma star_swap_right(P Q R: Prop): (P * Q) * R ⊢ (P * R) * Q
  by exact entails_trans[star_assoc, entails_trans[star_mono_right[star_comm], star_assoc_left]]

lemma wand_apply(P Q: Prop): (P −∗ Q) * P ⊢ Q by exact wand_elim[entails_refl]

lemma wand_flip(P Q R: Prop): (P ⊢ Q −∗ R) ⇒ (Q ⊢ P −∗ R)
  by intro h; exact wand_intro[entails_trans[star_comm, wand_elim[h]]]

lemma implies_wand(P Q: Prop): P ⇒ Q ⊢ P −∗ Q
  by exact wand_intro[entails_trans[star_and, implies_apply]]

lemma star_pure_assume(b: Bool, P Q: Prop): (b ⇒ (P ⊢ Q)) ⇒ (P * b ⊢ Q)
  by intro h; exact entails_trans[star_comm, entails_trans[star_and, pure_assume[h]]]

// ## Persistent assertions

lemma persistent_star(P Q: Prop): persistent(P) ⇒ (P ∧ Q ⊢ P * Q)
  by unfold persistent; intro h; exact h(Q)

lemma persistent_intro(P: Prop): (∀Q: Prop. (P ∧ Q ⊢ P * Q)) ⇒ persistent(P)
  by unfold persistent; intro h; exact h

lemma persistent_copy(P: Prop): persistent(P) ⇒ (P ⊢ P * P)
  by intro h; exact entails_trans[and_intro[entails_refl, entails_refl], persistent_star[h]]

lemma persistent_wand(P Q: Prop): persistent(P) ⇒ (P −∗ Q ⊢ P ⇒ Q)
proof
  intro h
  apply implies_intro
  exact entails_trans[and_comm,
    entails_trans[persistent_star[h], entails_trans[star_comm, wand_apply]]]
qed

lemma and_persists(P Q: Prop): persistent(P) ⇒ persistent(Q) ⇒ persistent(P ∧ Q)
proof
  intro p q
  apply persistent_intro
  intro R
  have regroup: (P ∧ Q) ∧ R ⊢ P ∧ (Q ∧ R)
    by exact and_intro[entails_trans[and_left, and_left], and_mono[and_right, entails_refl]]
  have apart: P ∧ (Q ∧ R) ⊢ P * (Q * R)
    by exact entails_trans[persistent_star[p], star_mono_right[persistent_star[q]]]
  exact entails_trans[regroup,
    entails_trans[apart, entails_trans[star_assoc_left, star_mono_left[star_and]]]]
qed

lemma star_persists(P Q: Prop): persistent(P) ⇒ persistent(Q) ⇒ persistent(P * Q)
proof
  intro p q
  apply persistent_intro
  intro R
  exact entails_trans[and_mono[star_and, entails_refl],
    entails_trans[persistent_star[and_persists[p, q]], star_mono_left[persistent_star[p]]]]
qed

lemma or_persists(P Q: Prop): persistent(P) ⇒ persistent(Q) ⇒ persistent(P ∨ Q)
proof
  intro p q
  apply persistent_intro
  intro R
  exact entails_trans[and_or, or_elim[
    entails_trans[persistent_star[p], star_mono_left[or_left]],
    entails_trans[persistent_star[q], star_mono_left[or_right]]]]
qed

lemma exists_persists(P: 'a → Prop): (∀x: 'a. persistent(P(x))) ⇒ persistent(∃x: 'a. P(x))
proof
  intro h
  apply persistent_intro
  intro R
  apply implies_elim
  apply exists_elim
  intro x
  exact implies_intro[entails_trans[persistent_star[h(x)], star_mono_left[exists_intro(P, x)]]]
qed

// ## Specifications

lemma spec_intro(S T: Spec): (S ⊢ T) ⇒ (spec(S) ⊢ spec(T))
  by unfold spec_entails; intro h; exact h

lemma spec_copy(S: Spec): spec(S) ⊢ spec(S) * spec(S) by exact persistent_copy[spec_persists]

lemma valid_intro(S: Spec, P: Prop): (spec(S) ⊢ P) ⇒ (spec(S) ⊢ spec(valid(P)))
  by intro h; exact spec_intro[Valid[h]]

lemma valid_mono(P Q: Prop): (P ⊢ Q) ⇒ (spec(valid(P)) ⊢ spec(valid(Q)))
  by intro h; exact valid_intro[entails_trans[PValid, h]]

lemma valid_of_true(P Q: Prop): (⊤ ⊢ Q) ⇒ (P ⊢ spec(valid(Q)))
  by intro h; exact entails_trans[true_intro, entails_trans[spec_true, valid_mono[h]]]

lemma spec_and_elim(S T: Spec): spec(S ∧ T) ⊢ spec(S) ∧ spec(T) by unfold spec_and; exact PValid

lemma spec_and_left(S T: Spec): spec(S ∧ T) ⊢ spec(S)
  by exact entails_trans[spec_and_elim, and_left]

lemma spec_both(P: Prop, S T: Spec): (P ⊢ spec(S)) ⇒ (P ⊢ spec(T)) ⇒ (P ⊢ spec(S ∧ T))
  by intro s t; exact entails_trans[and_intro[s, t], spec_and_intro]

lemma spec_implies_elim(S T: Spec): spec(S ⇒ T) ⊢ spec(S) ⇒ spec(T)
  by unfold spec_implies; exact PValid

lemma spec_forall_elim(S: 'a → Spec): spec(∀x: 'a. S(x)) ⊢ ∀y: 'a. spec(S(y))
  by unfold spec_forall; exact PValid

lemma spec_all(P: Prop, S: 'a → Spec): (∀x: 'a. (P ⊢ spec(S(x)))) ⇒ (P ⊢ spec(∀x: 'a. S(x)))
  by intro h; exact entails_trans[forall_intro(P, λx: 'a. spec(S(x)))[h], spec_forall_intro(S)]

// ## Plain assertions

/// `P` does not depend on resources at all, so it is as good as a specification.
def plain(P: Prop): Bool := P ⊢ spec(valid(P))

lemma plain_elim(P: Prop): plain(P) ⇒ (P ⊢ spec(valid(P))) by unfold plain; intro h; exact h

lemma plain_intro(P: Prop): (P ⊢ spec(valid(P))) ⇒ plain(P) by unfold plain; intro h; exact h

lemma plain_as(P: Prop, S: Spec): (P ⊢ spec(S)) ⇒ (spec(S) ⊢ P) ⇒ plain(P)
  by intro there back; exact plain_intro[entails_trans[there, valid_intro[back]]]

lemma plain_valid(P: Prop): plain(P) ⇒ spec(valid(P)) = P
  by intro h; exact entails_antisym[PValid, plain_elim[h]]

lemma plain_persists(P: Prop): plain(P) ⇒ persistent(P)
proof
  intro h
  apply persistent_intro
  intro Q
  exact entails_trans[and_mono[plain_elim[h], entails_refl],
    entails_trans[persistent_star[spec_persists], star_mono_left[PValid]]]
qed

lemma plain_spec(S: Spec): plain(spec(S)) by exact plain_as[entails_refl, entails_refl]

lemma plain_pure(b: Bool): plain(b)
  by apply plain_intro; apply pure_elim; intro h; exact valid_of_true[pure_intro[h]]

lemma plain_and(P Q: Prop): plain(P) ⇒ plain(Q) ⇒ plain(P ∧ Q)
proof
  intro p q
  exact plain_as[
    entails_trans[and_mono[plain_elim[p], plain_elim[q]], spec_and_intro],
    entails_trans[spec_and_elim, and_mono[PValid, PValid]]]
qed

lemma plain_or(P Q: Prop): plain(P) ⇒ plain(Q) ⇒ plain(P ∨ Q)
proof
  intro p q
  exact plain_intro[or_elim[
    entails_trans[plain_elim[p], valid_mono[or_left]],
    entails_trans[plain_elim[q], valid_mono[or_right]]]]
qed

lemma plain_implies(P Q: Prop): plain(P) ⇒ plain(Q) ⇒ plain(P ⇒ Q)
proof
  intro p q
  exact plain_as[
    entails_trans[implies_mono[PValid, plain_elim[q]], spec_implies_intro],
    entails_trans[spec_implies_elim, implies_mono[plain_elim[p], PValid]]]
qed

lemma plain_between(P Q: Prop): (Q ⊢ P) ⇒ (P ⊢ Q) ⇒ plain(P) ⇒ plain(Q)
proof
  intro there back h
  exact plain_intro[entails_trans[there, entails_trans[plain_elim[h], valid_mono[back]]]]
qed

lemma plain_star(P Q: Prop): plain(P) ⇒ plain(Q) ⇒ plain(P * Q)
  by intro p q; exact plain_between[star_and, persistent_star[plain_persists[p]], plain_and[p, q]]

lemma plain_wand(P Q: Prop): plain(P) ⇒ plain(Q) ⇒ plain(P −∗ Q)
proof
  intro p q
  exact plain_between[persistent_wand[plain_persists[p]], implies_wand, plain_implies[p, q]]
qed

lemma plain_exists(P: 'a → Prop): (∀x: 'a. plain(P(x))) ⇒ plain(∃x: 'a. P(x))
proof
  intro h
  apply plain_intro
  apply exists_elim
  intro x
  exact entails_trans[plain_elim[h(x)], valid_mono[exists_intro(P, x)]]
qed

lemma plain_forall(P: 'a → Prop): (∀x: 'a. plain(P(x))) ⇒ plain(∀x: 'a. P(x))
proof
  intro h
  apply plain_as(_, ∀x: 'a. valid(P(x)))
  apply spec_all; intro x; exact entails_trans[forall_elim(P, x), plain_elim[h(x)]]
  apply entails_trans[spec_forall_elim(λx: 'a. valid(P(x))), _]
  apply forall_mono; intro x; exact PValid
qed

// The inferences that `auto` makes, on the paper's judgement `Θ | H ⊢ G`. `Θ` gathers the
// specifications that are known, and `H` the resources that are held.

import core/derived

// ## Structure

lemma in_unfold(Θ: Spec, H G: Prop): entails_in(Θ, H, G) ⇒ (spec(Θ) * H ⊢ G)
  by unfold entails_in; intro h; exact h

lemma in_fold(Θ: Spec, H G: Prop): (spec(Θ) * H ⊢ G) ⇒ entails_in(Θ, H, G)
  by unfold entails_in; intro h; exact h

lemma in_resources(Θ: Spec, H G: Prop): (H ⊢ G) ⇒ entails_in(Θ, H, G)
  by intro h; exact in_fold[entails_trans[star_right, h]]

lemma in_specs(Θ: Spec, H G: Prop): (spec(Θ) ⊢ G) ⇒ entails_in(Θ, H, G)
  by intro h; exact in_fold[entails_trans[star_left, h]]

lemma in_then(Θ: Spec, H A G: Prop): entails_in(Θ, H, A) ⇒ (A ⊢ G) ⇒ entails_in(Θ, H, G)
  by intro a g; exact in_fold[entails_trans[in_unfold[a], g]]

lemma in_trans(Θ: Spec, H A G: Prop):
  entails_in(Θ, H, A) ⇒ entails_in(Θ, A, G) ⇒ entails_in(Θ, H, G)
proof
  intro a g
  exact in_fold[entails_trans[star_mono_left[spec_copy], entails_trans[star_assoc,
    entails_trans[star_mono_right[in_unfold[a]], in_unfold[g]]]]]
qed

lemma in_frame(Θ: Spec, R A B: Prop): entails_in(Θ, A, B) ⇒ entails_in(Θ, R * A, R * B)
  by intro h; exact in_fold[entails_trans[star_swap_left, star_mono_right[in_unfold[h]]]]

lemma in_frame_right(Θ: Spec, R A B: Prop): entails_in(Θ, A, B) ⇒ entails_in(Θ, A * R, B * R)
  by intro h; exact in_fold[entails_trans[star_assoc_left, star_mono_left[in_unfold[h]]]]

lemma in_weaken(Θ Θ': Spec, H G: Prop):
  (spec(Θ') ⊢ spec(Θ)) ⇒ entails_in(Θ, H, G) ⇒ entails_in(Θ', H, G)
  by intro more h; exact in_fold[entails_trans[star_mono_left[more], in_unfold[h]]]

lemma in_start(Θ: Spec, P G: Prop): entails_in(Θ, ⊤, P −∗ G) ⇒ entails_in(Θ, P, G)
  by intro h; exact in_fold[entails_trans[star_mono_left[star_unit], wand_elim[in_unfold[h]]]]

lemma in_finish(P G: Prop): entails_in(valid(⊤), ⊤, P −∗ G) ⇒ (P ⊢ G)
proof
  intro h
  exact entails_trans[star_unit_left,
    entails_trans[star_mono_left[spec_true], in_unfold[in_start[h]]]]
qed

lemma recall_newest(Θ: Spec, A: Prop): spec(Θ ∧ valid(A)) ⊢ A
  by exact entails_trans[spec_and_elim, entails_trans[and_right, PValid]]

// ## Taking an assertion apart into what is known and held

lemma assume_resource(Θ: Spec, H A G: Prop): entails_in(Θ, H * A, G) ⇒ entails_in(Θ, H, A −∗ G)
  by intro h; exact in_fold[wand_intro[entails_trans[star_assoc, in_unfold[h]]]]

lemma assume_star(Θ: Spec, H A B G: Prop):
  entails_in(Θ, H, A −∗ B −∗ G) ⇒ entails_in(Θ, H, A * B −∗ G)
proof
  intro h
  exact in_fold[wand_intro[entails_trans[star_assoc_left, wand_elim[wand_elim[in_unfold[h]]]]]]
qed

lemma assume_pure(Θ: Spec, H: Prop, b: Bool, G: Prop):
  (b ⇒ entails_in(Θ, H, G)) ⇒ entails_in(Θ, H, b −∗ G)
proof
  intro h
  apply in_fold[wand_intro[star_pure_assume[_]]]
  intro holds
  exact in_unfold[h[holds]]
qed

lemma assume_plain(Θ: Spec, H A G: Prop):
  plain(A) ⇒ entails_in(Θ ∧ valid(A), H, G) ⇒ entails_in(Θ, H, A −∗ G)
proof
  intro a h
  have known: spec(Θ) * A ⊢ spec(Θ ∧ valid(A))
    by exact spec_both[star_left, entails_trans[star_right, plain_elim[a]]]
  exact in_fold[wand_intro[
    entails_trans[star_swap_right, entails_trans[star_mono_left[known], in_unfold[h]]]]]
qed

lemma assume_weaker(Θ: Spec, H A B G: Prop):
  (A ⊢ B) ⇒ entails_in(Θ, H, B −∗ G) ⇒ entails_in(Θ, H, A −∗ G)
  by intro a h; exact in_fold[wand_flip[entails_trans[a, wand_flip[in_unfold[h]]]]]

lemma assume_or(Θ: Spec, H A B G: Prop):
  entails_in(Θ, H, A −∗ G) ⇒ entails_in(Θ, H, B −∗ G) ⇒ entails_in(Θ, H, A ∨ B −∗ G)
  by intro a b; exact in_fold[wand_flip[or_elim[wand_flip[in_unfold[a]], wand_flip[in_unfold[b]]]]]

lemma assume_exists(Θ: Spec, H: Prop, A: 'a → Prop, G: Prop):
  (∀x: 'a. entails_in(Θ, H, A(x) −∗ G)) ⇒ entails_in(Θ, H, (∃x: 'a. A(x)) −∗ G)
proof
  intro h
  apply in_fold[wand_flip[exists_elim[_]]]
  intro x
  exact wand_flip[in_unfold[h(x)]]
qed

// ## Taking a goal apart

lemma prove_forall(Θ: Spec, H: Prop, G: 'a → Prop):
  (∀x: 'a. entails_in(Θ, H, G(x))) ⇒ entails_in(Θ, H, ∀x: 'a. G(x))
  by intro h; apply in_fold[forall_intro[_]]; intro x; exact in_unfold[h(x)]

lemma prove_and(Θ: Spec, H A B: Prop):
  entails_in(Θ, H, A) ⇒ entails_in(Θ, H, B) ⇒ entails_in(Θ, H, A ∧ B)
  by intro a b; exact in_fold[and_intro[in_unfold[a], in_unfold[b]]]

lemma prove_implies(Θ: Spec, H A G: Prop): entails_in(Θ, ⊤, H ∧ A −∗ G) ⇒ entails_in(Θ, H, A ⇒ G)
proof
  intro h
  have regroup: spec(Θ) * H ∧ A ⊢ spec(Θ) ∧ (H ∧ A)
    by exact and_intro[entails_trans[and_left, star_left], and_mono[star_right, entails_refl]]
  exact in_fold[implies_intro[entails_trans[regroup,
    entails_trans[persistent_star[spec_persists], in_unfold[in_start[h]]]]]]
qed

lemma prove_valid(Θ: Spec, H G: Prop): entails_in(Θ, ⊤, G) ⇒ entails_in(Θ, H, spec(valid(G)))
  by intro h; exact in_specs[valid_intro[entails_trans[star_unit, in_unfold[h]]]]

// ## Finding `A` among the resources `H`, which leaves the frame `R`

lemma take_left(A R X B: Prop): (A ⊢ R * X) ⇒ (A * B ⊢ (R * B) * X)
  by intro h; exact entails_trans[star_mono_left[h], star_swap_right]

lemma take_right(A B R X: Prop): (B ⊢ R * X) ⇒ (A * B ⊢ (A * R) * X)
  by intro h; exact entails_trans[star_mono_right[h], star_assoc_left]

// Going down two levels at once also rotates the tree, which keeps it shallow.
lemma take_left_left(A R X B C: Prop): (A ⊢ R * X) ⇒ ((A * B) * C ⊢ (R * (B * C)) * X)
  by intro h; exact entails_trans[star_assoc, take_left[h]]

lemma take_right_right(A B C R X: Prop): (C ⊢ R * X) ⇒ (A * (B * C) ⊢ ((A * B) * R) * X)
  by intro h; exact entails_trans[star_assoc_left, take_right[h]]

lemma find_star(Θ: Spec, H R R' A B: Prop):
  entails_in(Θ, H, R * A) ⇒ entails_in(Θ, R, R' * B) ⇒ entails_in(Θ, H, R' * (A * B))
proof
  intro a b
  exact in_then[in_trans[a, in_frame_right[b]],
    entails_trans[star_assoc, star_mono_right[star_comm]]]
qed

lemma find_weaker(Θ: Spec, H R A B: Prop):
  entails_in(Θ, H, R * A) ⇒ (A ⊢ B) ⇒ entails_in(Θ, H, R * B)
  by intro a b; exact in_then[a, star_mono_right[b]]

lemma find_through(Θ: Spec, H R A B: Prop):
  entails_in(Θ, H, R * A) ⇒ entails_in(Θ, A, B) ⇒ entails_in(Θ, H, R * B)
  by intro a b; exact in_trans[a, in_frame[b]]

lemma find_free(Θ: Spec, H A: Prop): entails_in(Θ, ⊤, A) ⇒ entails_in(Θ, H, H * A)
  by intro h; exact find_through[in_resources[star_unit], h]

lemma find_pure(Θ: Spec, H: Prop, b: Bool): b ⇒ entails_in(Θ, H, H * b)
  by intro h; exact find_free[in_resources[pure_intro[h]]]

lemma find_copy(Θ: Spec, H R A: Prop):
  entails_in(Θ, H, R * A) ⇒ entails_in(Θ, A, A * A) ⇒ entails_in(Θ, H, (R * A) * A)
  by intro a twice; exact in_then[find_through[a, twice], star_assoc_left]

// ## Going on with what was found

lemma found_all(Θ: Spec, H R G: Prop): entails_in(Θ, H, R * G) ⇒ entails_in(Θ, H, G)
  by intro h; exact in_then[h, star_right]

lemma found_step(Θ: Spec, H R A B G: Prop):
  entails_in(Θ, H, R * A) ⇒ entails_in(Θ, R, B) ⇒ (A * B ⊢ G) ⇒ entails_in(Θ, H, G)
  by intro a b g; exact in_then[in_trans[a, in_frame_right[b]], entails_trans[star_comm, g]]

lemma found_exchange(Θ: Spec, H R A G: Prop):
  entails_in(Θ, H, R * A) ⇒ entails_in(Θ, R, A −∗ G) ⇒ entails_in(Θ, H, G)
  by intro a g; exact in_then[in_trans[a, in_frame_right[g]], wand_apply]

lemma found_fact(Θ: Spec, H R: Prop, b: Bool, G: Prop):
  entails_in(Θ, H, R * b) ⇒ (b ⇒ entails_in(Θ, H, G)) ⇒ entails_in(Θ, H, G)
proof
  intro fact h
  have use: b ∧ spec(Θ) * H ⊢ G by apply pure_assume; intro holds; exact in_unfold[h[holds]]
  exact in_fold[entails_trans[and_intro[in_unfold[found_all[fact]], entails_refl], use]]
qed

// ## Putting lemmas and specifications in the one form `∀xs. left ⊢ right`

lemma clause_condition(b: Bool, P Q: Prop): (b ⇒ (P ⊢ Q)) ⇒ (P * b ⊢ Q) by exact star_pure_assume

lemma clause_implies(P Q R: Prop): (P ⊢ Q ⇒ R) ⇒ (P * Q ⊢ R)
  by intro h; exact entails_trans[star_and, implies_elim[h]]

// ## Pure goals whose witnesses are not known yet

lemma pure_and(a b: Bool): pure(a) * pure(b) ⊢ pure(a ∧ b)
proof
  apply star_pure_assume; intro second
  apply pure_elim; intro first
  apply pure_intro; split; assumption
qed

lemma pure_or(a b: Bool): pure(a) ∨ pure(b) ⊢ pure(a ∨ b)
proof
  apply or_elim; apply pure_elim; intro h; apply pure_intro
  left; exact h
  right; exact h
qed

// The further steps that the outline checker makes.

import core/markers
import core/wp

lemma wp_at(place: Int, e: Exp, Q: Val → Prop): wp(e, Q) ⊢ wp(EAt(place, e), Q)
  by unfold EAt; exact entails_refl

lemma wp_assert(place: Int, P: Prop, rest: Exp, Q: Val → Prop):
  checkpoint(place, P, wp(rest, Q)) ⊢ wp(EAssert(place, P, rest), Q)
  by unfold checkpoint, EAssert; exact entails_refl

lemma wp_ensure(place: Int, block: Exp, P Q: Val → Prop):
  wp(block, λr. checkpoint(place, P(r), Q(r))) ⊢ wp(EEnsure(place, block, P), Q)
  by unfold checkpoint, EEnsure; exact entails_refl

/// Gives a result a name of its own, which the next assertion can speak of.
lemma wp_naming(e: Exp, Q: Val → Prop): wp(e, λv. ∀x. x = v −∗ Q(x)) ⊢ wp(e, Q)
  by apply wp_mono(e, λv. ∀x. x = v −∗ Q(x), Q); auto

lemma wp_unnaming(e: Exp, Q: Val → Prop): wp(e, Q) ⊢ wp(e, λv. ∀x. x = v −∗ Q(x))
  by apply wp_mono(e, Q, λv. ∀x. x = v −∗ Q(x)); auto

lemma wp_let_fst(v a b: Val, body: Val → Exp, Q: Val → Prop):
  v = ⟨a, b⟩ ⇒ (wp(body(a), Q) ⊢ wp(ELet(EUnary(OpFst, EVal(v)), body), Q))
  by intro h; exact entails_trans[wp_unary(_, v, a, λx. wp(body(x), Q))[fst_gives[h]], wp_let]

lemma wp_let_snd(v a b: Val, body: Val → Exp, Q: Val → Prop):
  v = ⟨a, b⟩ ⇒ (wp(body(b), Q) ⊢ wp(ELet(EUnary(OpSnd, EVal(v)), body), Q))
  by intro h; exact entails_trans[wp_unary(_, v, b, λx. wp(body(x), Q))[snd_gives[h]], wp_let]

lemma wp_mono_in(Θ: Spec, e: Exp, Q R: Val → Prop):
  (∀r. entails_in(Θ, Q(r), R(r))) ⇒ entails_in(Θ, wp(e, Q), wp(e, R))
proof
  intro h
  apply in_fold[entails_trans[star_comm,
    entails_trans[star_mono_right[forall_intro[_]], wp_wand(e, Q, R)]]]
  intro r
  exact wand_intro[in_unfold[h(r)]]
qed

lemma wp_of_triple(Θ: Spec, H P: Prop, e: Exp, Q: Val → Prop):
  (H ⊢ P) ⇒ entails_in(Θ, ⊤, spec({P} e {r. Q(r)})) ⇒ entails_in(Θ, H, wp(e, Q))
  by intro p t; exact in_then[find_free[t], entails_trans[star_mono_left[p], wp_intro]]

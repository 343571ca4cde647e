// Weakest preconditions. Each lemma about `wp` is one of the paper's rules with Frame and Csq
// already applied, which is the form in which `auto` and the outline checker run a program.

import core/resources

def wp(e: Exp, Q: Val → Prop): Prop := ∃P: Prop. P * spec({P} e {r. Q(r)})

// ## Between `wp` and triples

lemma wp_intro(P: Prop, e: Exp, Q: Val → Prop): P * spec({P} e {r. Q(r)}) ⊢ wp(e, Q)
  by unfold wp; exact exists_intro(λX: Prop. X * spec({X} e {r. Q(r)}), P)

lemma wp_triple(X: Prop, e: Exp, Q: Val → Prop): X ⊢ spec({wp(e, Q)} e {r. Q(r)})
proof
  unfold wp
  apply entails_trans[spec_all[_], spec_intro[ExistsOut(λP: Prop. P * spec({P} e {r. Q(r)}), e, Q)]]
  intro P
  exact entails_trans[entails_trans[implies_of[entails_refl], spec_implies_intro],
    spec_intro[SpecOut({P} e {r. Q(r)}, P, e, Q)]]
qed

lemma consequence(X P P': Prop, e: Exp, Q' Q: Val → Prop):
  (X ⊢ spec(valid(P ⇒ P'))) ⇒ (X ⊢ spec({P'} e {r. Q'(r)})) ⇒ (∀r. (Q'(r) ⊢ Q(r))) ⇒
  (X ⊢ spec({P} e {r. Q(r)}))
proof
  intro before during after
  apply entails_trans[spec_both[spec_both[before, during], _], spec_intro[Csq(P, P', e, Q', Q)]]
  apply valid_of_true[forall_intro[_]]
  intro r
  exact implies_of[after(r)]
qed

lemma triple_intro(P: Prop, e: Exp, Q: Val → Prop):
  spec(valid(P −∗ wp(e, Q))) ⊢ spec({P} e {r. Q(r)})
proof
  apply consequence(_, P, wp(e, Q), e, Q, Q)[valid_intro[implies_intro[_]], wp_triple, _]
  exact entails_trans[persistent_star[spec_persists], wand_elim[PValid]]
  intro r; exact entails_refl
qed

/// Frame and Csq: what `P` leaves over waits in the wand.
lemma wp_apply(P: Prop, e: Exp, Q R: Val → Prop):
  spec({P} e {r. Q(r)}) * P * (∀r. Q(r) −∗ R(r)) ⊢ wp(e, R)
proof
  apply entails_trans[star_assoc, entails_trans[star_comm,
    entails_trans[star_mono_right[_], wp_intro]]]
  apply consequence[valid_of_true[implies_of[entails_refl]],
    spec_intro[Frame(P, ∀r. Q(r) −∗ R(r), e, Q)], _]
  intro r
  exact entails_trans[star_comm, wand_elim[forall_elim(λx. Q(x) −∗ R(x), r)]]
qed

lemma wp_by(X P: Prop, e: Exp, Q R: Val → Prop):
  (⊤ ⊢ spec({P} e {r. Q(r)})) ⇒ (X ⊢ P * ∀r. Q(r) −∗ R(r)) ⇒ (X ⊢ wp(e, R))
proof
  intro command h
  exact entails_trans[h, entails_trans[
    star_mono_left[entails_trans[star_unit_left, star_mono_left[command]]], wp_apply(P, e, Q, R)]]
qed

lemma always(S: Spec): (valid(⊤) ⊢ S) ⇒ (⊤ ⊢ spec(S))
  by intro h; exact entails_trans[spec_true, spec_intro[h]]

lemma always_if(b: Bool, S: Spec): (valid(⊤) ⊢ b ⇒ S) ⇒ b ⇒ (⊤ ⊢ spec(S))
proof
  intro h holds
  have premise: ⊤ ⊢ spec(spec_pure(b)) by unfold spec_pure; exact valid_of_true[pure_intro[holds]]
  exact entails_trans[and_intro[entails_trans[always[h], spec_implies_elim], premise],
    implies_apply]
qed

lemma wp_reduce(e e': Exp, Q Q': Val → Prop):
  (spec({wp(e, Q)} e {r. Q(r)}) ⊢ spec({wp(e, Q)} e' {r. Q'(r)})) ⇒ (wp(e, Q) ⊢ wp(e', Q'))
proof
  intro h
  exact entails_trans[star_unit,
    entails_trans[star_mono_right[entails_trans[wp_triple(⊤, e, Q), h]], wp_intro]]
qed

lemma wp_wand(e: Exp, Q R: Val → Prop): wp(e, Q) * (∀r. Q(r) −∗ R(r)) ⊢ wp(e, R)
  by exact wp_by(_, _, e, Q, R)[wp_triple, entails_refl]

lemma wp_mono(e: Exp, Q R: Val → Prop): (∀r. (Q(r) ⊢ R(r))) ⇒ (wp(e, Q) ⊢ wp(e, R))
proof
  intro h
  apply entails_trans[star_unit, entails_trans[star_mono_right[forall_intro[_]], wp_wand(e, Q, R)]]
  intro r
  exact wand_intro[entails_trans[star_right, h(r)]]
qed

lemma wp_frame(R: Prop, e: Exp, Q: Val → Prop): wp(e, λr. R −∗ Q(r)) * R ⊢ wp(e, Q)
proof
  apply entails_trans[star_mono_right[forall_intro[_]], wp_wand(e, λr. R −∗ Q(r), Q)]
  intro r
  exact wand_flip[entails_refl]
qed

// ## Bind

lemma wp_bind(K: EvalContext, C: Exp → Exp, e: Exp, Q R: Val → Prop):
  (∀x: Exp. C(x) = plug(K, x)) ⇒ (∀v. (Q(v) ⊢ wp(C(EVal(v)), R))) ⇒ (wp(e, Q) ⊢ wp(C(e), R))
proof
  intro context after
  apply entails_trans[wp_mono(e, Q, λv. wp(C(EVal(v)), R))[after], wp_reduce[_]]
  simp using context
  apply entails_trans[spec_both[entails_refl, spec_all[_]],
    spec_intro[Bind(K, _, e, λv. wp(plug(K, EVal(v)), R), R)]]
  intro v
  exact wp_triple
qed

lemma wp_let_value(v: Val, body: Val → Exp, Q: Val → Prop):
  wp(body(v), Q) ⊢ wp(ELet(EVal(v), body), Q)
  by exact wp_reduce[spec_intro[Let(v, body, _, Q)]]

lemma wp_let(e: Exp, body: Val → Exp, Q: Val → Prop):
  wp(e, λv. wp(body(v), Q)) ⊢ wp(ELet(e, body), Q)
proof
  apply wp_bind(InLet(body), λx: Exp. ELet(x, body))
  auto
  intro v; exact wp_let_value(v, body, Q)
qed

lemma wp_operand(op: UnaryOp, e: Exp, Q: Val → Prop):
  wp(e, λv. wp(EUnary(op, EVal(v)), Q)) ⊢ wp(EUnary(op, e), Q)
proof
  apply wp_bind(InUnary(op), λx: Exp. EUnary(op, x))
  auto
  intro v; exact entails_refl
qed

lemma wp_left(op: BinaryOp, a b: Exp, Q: Val → Prop):
  wp(a, λv. wp(EBinary(op, EVal(v), b), Q)) ⊢ wp(EBinary(op, a, b), Q)
proof
  apply wp_bind(InLeft(op, b), λx: Exp. EBinary(op, x, b))
  auto
  intro v; exact entails_refl
qed

lemma wp_right(op: BinaryOp, a: Val, b: Exp, Q: Val → Prop):
  wp(b, λv. wp(EBinary(op, EVal(a), EVal(v)), Q)) ⊢ wp(EBinary(op, EVal(a), b), Q)
proof
  apply wp_bind(InRight(op, a), λx: Exp. EBinary(op, EVal(a), x))
  auto
  intro v; exact entails_refl
qed

// ## Values and operators

lemma wp_gives(e: Exp, v: Val, Q: Val → Prop): (⊤ ⊢ spec({⊤} e {r. r = v})) ⇒ (Q(v) ⊢ wp(e, Q))
  by intro h; apply wp_by(_, ⊤, e, λr. r = v, Q)[h, _]; auto

lemma wp_value(v: Val, Q: Val → Prop): Q(v) ⊢ wp(EVal(v), Q)
  by exact wp_gives(_, v, Q)[always[Ret(v)]]

lemma wp_unary(op: UnaryOp, v w: Val, Q: Val → Prop):
  unary_gives(op, v, w) ⇒ (Q(w) ⊢ wp(EUnary(op, EVal(v)), Q))
  by intro h; exact wp_gives(_, w, Q)[always_if[Unary(op, v, w), h]]

lemma wp_binary(op: BinaryOp, a b w: Val, Q: Val → Prop):
  binary_gives(op, a, b, w) ⇒ (Q(w) ⊢ wp(EBinary(op, EVal(a), EVal(b)), Q))
  by intro h; exact wp_gives(_, w, Q)[always_if[Binary(op, a, b, w), h]]

lemma fst_gives(v a b: Val): v = ⟨a, b⟩ ⇒ unary_gives(OpFst, v, a) by auto
lemma snd_gives(v a b: Val): v = ⟨a, b⟩ ⇒ unary_gives(OpSnd, v, b) by auto
lemma neg_gives(v: Val, n: Int): v = n ⇒ unary_gives(OpNeg, v, -n) by auto
lemma pair_gives(a b: Val): binary_gives(OpPair, a, b, ⟨a, b⟩) by auto
lemma eq_gives(a b: Val): binary_gives(OpEq, a, b, truth_value(a = b)) by auto
lemma ne_gives(a b: Val): binary_gives(OpNe, a, b, truth_value(a ≠ b)) by auto

lemma integers_give(op: BinaryOp, a b: Val, m n: Int, w: Val):
  a = m ⇒ b = n ⇒ arithmetic_gives(op, m, n, w) ⇒ binary_gives(op, a, b, w)
  by intro first second h; unfold binary_gives; right; exists m, n; auto

// ## Conditions and loops

lemma branch_on_truth(v: Val, b: Bool, P Q: Prop):
  v = truth_value(b) ⇒ ((b −∗ P) ∧ (¬b −∗ Q) ⊢ branches(v, P, Q))
  by intro h; unfold branches; cases b; auto

lemma branch_on_number(v: Val, n: Int, P Q: Prop):
  v = n ⇒ n ≥ 0 ⇒ ((n > 0 −∗ P) ∧ (n = 0 −∗ Q) ⊢ branches(v, P, Q))
  by intro h sign; unfold branches; cases n > 0; auto

lemma wp_if(test yes no: Exp, Q: Val → Prop):
  wp(test, λv. branches(v, wp(yes, Q), wp(no, Q))) ⊢ wp(EIf(test, yes, no), Q)
proof
  apply wp_bind(InIf(yes, no), λx: Exp. EIf(x, yes, no))
  auto
  intro v
  unfold branches
  apply or_elim; apply entails_trans[star_comm, star_pure_assume[_]]
  intro ⟨n, value, positive⟩
  rewrite value
  exact wp_reduce[spec_intro[IfTrue(n, yes, no, _, Q)[positive]]]
  intro value
  rewrite value
  exact wp_reduce[spec_intro[IfFalse(yes, no, _, Q)]]
qed

lemma wp_while(I R: Prop, test body: Exp, Q: Val → Prop):
  I * (R * spec(valid(I −∗ wp(test, λv. branches(v, wp(body, λ_. I), R −∗ Q(())))))) ⊢
  wp(EWhile(test, body), Q)
proof
  apply entails_trans[entails_trans[star_swap_left, star_comm],
    entails_trans[star_mono_left[entails_trans[star_mono_right[_], wp_intro]], wp_frame(R, _, Q)]]
  exact entails_trans[spec_both[triple_intro, wp_triple(_, body, λ_. I)],
    spec_intro[While(test, body, I, wp(body, λ_. I), λr. R −∗ Q(r))]]
qed

// ## Functions

lemma wp_lambda(body: Val → Exp, Q: Val → Prop):
  ∀f. spec(names(f, body)) −∗ Q(f) ⊢ wp(ELam(body), Q)
  by exact wp_by(_, ⊤, _, λf. spec(names(f, body)), Q)[always[Name(body)], star_unit_left]

lemma wp_use(L P: Prop, e' e: Exp, Q R: Val → Prop):
  (L ⊢ spec({P} e' {r. Q(r)})) ⇒ (e' = e * L * P * (∀r. Q(r) −∗ R(r)) ⊢ wp(e, R))
proof
  intro h
  apply entails_trans[star_mono_left[star_mono_left[_]], wp_apply(P, e, Q, R)]
  apply entails_trans[star_comm, star_pure_assume[_]]
  intro same
  rewrite ←same
  exact h
qed

lemma wp_call(name f v: Val, body: Val → Exp, Q: Val → Prop):
  name = f ⇒ (spec(names(name, body)) * wp(body(v), Q) ⊢ wp(EBinary(OpCall, EVal(f), EVal(v)), Q))
proof
  intro same
  rewrite same
  apply entails_trans[star_comm, entails_trans[star_mono_right[_], wp_intro]]
  exact entails_trans[spec_both[entails_refl, wp_triple(_, body(v), Q)],
    spec_intro[Call(f, v, body, _, Q)]]
qed

// ## The heap and the trace

lemma wp_alloc(v: Val, Q: Val → Prop): ∀l. l ↦ v −∗ Q(l) ⊢ wp(EUnary(OpRef, EVal(v)), Q)
  by exact wp_by(_, ⊤, _, λl. l ↦ v, Q)[always[Alloc(v)], star_unit_left]

lemma wp_read(l v: Val, Q: Val → Prop): l ↦ v * (l ↦ v −∗ Q(v)) ⊢ wp(EUnary(OpRead, EVal(l)), Q)
  by apply wp_by(_, l ↦ v, _, λr. l ↦ v * r = v, Q)[always[Read(l, v)], _]; auto

lemma wp_write(l v w: Val, Q: Val → Prop):
  l ↦ v * (l ↦ w −∗ Q(())) ⊢ wp(EBinary(OpWrite, EVal(l), EVal(w)), Q)
  by apply wp_by(_, l ↦ v, _, λr. l ↦ w * r = (), Q)[always[Write(l, v, w)], _]; auto

lemma wp_emit(t: Trace, I: Trace → Bool, v: Val, Q: Val → Prop):
  trace(t) * inv(I) * I(t · v) * (trace(t · v) * I(t · v) −∗ Q(())) ⊢ wp(EUnary(OpEmit, EVal(v)), Q)
proof
  apply entails_trans[star_swap_right, star_pure_assume[_]]
  intro allowed
  apply wp_by(_, _, _, λr. trace(t · v) * r = (), Q)[always_if[Emit(t, I, v), allowed], _]
  auto
qed

lemma wp_invariant(t: Trace, I: Trace → Bool, e: Exp, Q: Val → Prop):
  trace(t) * inv(I) * (trace(t) * I(t) −∗ wp(e, Q)) ⊢ wp(e, Q)
proof
  apply entails_trans[star_unit, entails_trans[star_mono_right[_], wp_intro]]
  apply entails_trans[entails_trans[implies_intro[_], spec_implies_intro],
    spec_intro[InvOut(t, I, _, e, Q)]]
  unfold spec_pure
  apply entails_trans[and_right, entails_trans[PValid, pure_elim[_]]]
  intro holds
  apply entails_trans[valid_of_true[_], triple_intro]
  auto
qed

/// The paper's rule for λ. `auto` uses `Name` and `Call` instead, which allow several triples.
theorem Abs(P: Val → Prop, body: Val → Exp, Q: Val → Val → Prop):
  ∀x. {P(x)} $(body(x)) {r. Q(x, r)} ⊢ {emp} λx. $(body(x)) {f. ∀x. spec({P(x)} f(x) {r. Q(x, r)})}
  by auto

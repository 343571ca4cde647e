// Corollary 1: what a triple says about every prefix of every run. It proves `core/adequacy.sl`.

import model/triples

/// The paper's Corollary 1, for runs that need not be finished.
theorem every_run(γ P e Q L r s t u e' s'):
  true_in(triple(P, e, Q), L, γ) ⇒ subtable(γ, funs(s)) ⇒ L(t) ⇒
  satisfies(L, r, P, s, t) ⇒ steps(e, s, u, e', s') ⇒
  L(t ++ u) ∧ ¬stuck(e', s') ∧ ∀v. e' = EVal(v) ⇒ satisfies(L, r, Q(v), s', t ++ u)
proof
  rewrite true_triple; intro h later allowed start run
  obtain ⟨_, _, _, _⟩ := safe_unfold[safe_steps[run, h[later, allowed, start]]]
  assumption
qed

/// Before the first event, the program may be given the trace and any invariant.
lemma at_the_start(L s): satisfies(L, knowing(ε), star(trace(ε), inv(L)), s, ε)
proof
  exists whole(s, ε); split
  exact join_unit
  apply star_holds[join_unit]; auto
qed

def defines(γ: Table(Int, Val → Exp)): Spec :=
  spec_forall(λf: Int. spec_forall(λbody: Val → Exp.
    spec_implies(spec_pure(binds(γ, f, body)), names(VFun(f), body))))

lemma true_defines(γ L δ): true_in(defines(γ), L, δ) ⇔ subtable(γ, δ)
proof
  simp using defines; split
  { intro h f body named; obtain _ := h(f, body, δ)[subtable_refl, named]; auto }
  { auto }
qed

def obeys(e: Exp, L: Trace → Bool): Spec :=
  valid(prop_implies(inv(L), spec(spec_exists(λγ: Table(Int, Val → Exp).
    spec_and(defines(γ), spec_pure(runs_within(γ, e, L)))))))

/// In a world whose invariant is `L`, `obeys` is a statement about the step relation alone.
theorem true_obeys(e L I γ): true_in(obeys(e, L), I, γ) ⇔ (I = L ⇒ runs_within(γ, e, L))
proof
  simp using obeys, true_defines; split
  { intro h same memory γ' t e' s' ⟨later, run⟩
    obtain ⟨δ, earlier, runs⟩ := h(knowing(ε))[subtable_refl, part_refl, same]
    exact runs[subtable_trans[earlier, later], run] }
  { intro h _ δ _ later _ same; exists γ; split; (exact later) <|> (exact h[same]) }
qed

theorem Adequacy(e: Exp, L: Trace → Bool):
  L(ε) ⇒ spec_entails(triple(star(trace(ε), inv(L)), e, λ_. pure(⊤)), obeys(e, L))
proof
  intro allowed; rewrite spec_entails_means; intro I γ h; rewrite true_obeys
  intro rfl memory δ t e' s' ⟨later, run⟩
  have later': subtable(γ, funs(State(memory, δ))) by simp using funs; exact later
  obtain ⟨within, moves, _⟩ := every_run[h, later', allowed, at_the_start, run]
  simp at within; assumption
qed

theorem Runs(γ e L): spec_entails(defines(γ), obeys(e, L)) ⇒ runs_within(γ, e, L)
  by simp using true_defines, true_obeys; intro h; apply h(L)[subtable_refl]; reflexivity

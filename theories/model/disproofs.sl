// The logic is not empty: these are false in the model, so the rules cannot prove them.

import model/adequacy
import model/commands

theorem emp_is_not_false: ¬entails(pure(⊤), pure(⊥)) by simp using entails; auto

theorem trace_is_not_duplicable(t): ¬entails(trace(t), star(trace(t), trace(t)))
proof
  intro copies
  have absurd := entails_trans[copies, trace_is_exclusive]
  obtain h := absurd(λ_. ⊤, EmptyTable, Resource(λ_. Absent, Owns(t)))
  simp using rights at h; exact h
qed

/// `PUseHist` with the prefix the wrong way round.
theorem history_is_not_the_future:
  ¬∀t u. entails(star(trace(t), hist(u)), star(trace(t), pure(t ⊑ u)))
proof
  intro claim
  let m: Resource := Resource(λ_. Absent, Owns([()]))
  have before: holds(star(trace([()]), hist(ε)), λ_. ⊤, EmptyTable, m)
    by apply star_holds[join_unit]; auto
  obtain ⟨_, after⟩ := star_both[claim([()], ε)[before]]
  simp at after; auto
qed

lemma zero_is_no_function(s): stuck(`(0()), s)
  by split; auto <|> (intro ⟨t, e', s', h⟩; inversion h; try cases K; auto using value_rests)

/// `{emp} 0() {⊤}` holds in no world.
theorem stuck_program_has_no_triple(γ): ¬true_in(triple(pure(⊤), `(0()), λ_. pure(⊤)), γ)
proof
  intro h
  have later: subtable(γ, funs(State(EmptyTable, γ))) by auto
  have start: satisfies(λ_. ⊤, knowing(ε), pure(⊤), State(EmptyTable, γ), ε)
    by apply satisfies_mono[at_the_start]; simp
  have allowed: ⊤ by auto
  obtain ⟨_, moves, _⟩ := every_run(_, _, _, _, λ_. ⊤)[h, later, allowed, start, steps_none]
  exact moves[zero_is_no_function]
qed

/// Nor does it obey any language, so `obeys` says something.
theorem stuck_program_does_not_obey(γ L): ¬true_in(obeys(`(0()), L), γ)
proof
  rewrite true_obeys; intro h
  obtain ⟨_, moves⟩ := h(EmptyTable, γ)[subtable_refl, steps_none]
  exact moves[zero_is_no_function]
qed

/// `Emit` without its premise: no event is allowed if only the empty trace is.
theorem emit_needs_its_premise(γ v Q):
  ¬true_in(triple(star(trace(ε), inv(λt. t = ε)), `(emit v), Q), γ)
proof
  intro h
  have later: subtable(γ, funs(State(EmptyTable, γ))) by auto
  have run := steps_more[steps_none(`(emit v), State(EmptyTable, γ)), step_emit]
  have empty: (ε: Trace) = ε by reflexivity
  obtain ⟨allowed, _⟩ := every_run(_, _, _, _, λt. t = ε)[h, later, empty, at_the_start, run]
  simp at allowed; auto
qed

/// Nor can `Emit` do without `inv`, as the paper's `I_w` of section 5.4 would have it.
theorem emit_needs_the_invariant(γ v Q): ¬true_in(triple(trace(ε), `(emit v), Q), γ)
proof
  rewrite true_triple; intro h
  apply emit_needs_its_premise(γ, v, Q); rewrite true_triple
  intro L r s t later allowed start; apply h[later, allowed]
  apply satisfies_mono[start]; intro m both; exact star_both[both]
qed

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

/// `{emp} 0() {⊤}` holds in no world in which a program can start.
theorem stuck_program_has_no_triple(L: Trace → Bool, γ):
  L(ε) ⇒ ¬true_in(triple(pure(⊤), `(0()), λ_. pure(⊤)), L, γ)
proof
  intro allowed h
  have later: subtable(γ, funs(State(EmptyTable, γ))) by auto
  have start: satisfies(L, knowing(ε), pure(⊤), State(EmptyTable, γ), ε)
    by apply satisfies_mono[at_the_start]; simp
  obtain ⟨_, moves, _⟩ := every_run[h, later, allowed, start, steps_none]
  exact moves[zero_is_no_function]
qed

/// So no theorem can state it.
theorem stuck_program_is_not_verified:
  ¬spec_entails(spec_pure(⊤), triple(pure(⊤), `(0()), λ_. pure(⊤)))
proof
  rewrite spec_entails_means; intro h
  apply stuck_program_has_no_triple(λ_. ⊤, EmptyTable)[_, h[_]]; auto
qed

/// Nor does it obey any language, so `obeys` says something.
theorem stuck_program_does_not_obey(L γ): ¬true_in(obeys(`(0()), L), L, γ)
proof
  simp using true_obeys; intro h
  obtain ⟨_, moves⟩ := h(EmptyTable, γ)[subtable_refl, steps_none]
  exact moves[zero_is_no_function]
qed

def silence(t: Trace): Bool := t = ε

/// `Emit` without its premise: no event is allowed if only the empty trace is.
theorem emit_needs_its_premise(γ v Q):
  ¬true_in(triple(star(trace(ε), inv(silence)), `(emit v), Q), silence, γ)
proof
  intro h
  have later: subtable(γ, funs(State(EmptyTable, γ))) by auto
  have run := steps_more[steps_none(`(emit v), State(EmptyTable, γ)), step_emit]
  have empty: silence(ε) by auto
  obtain ⟨allowed, _⟩ := every_run[h, later, empty, at_the_start, run]
  auto
qed

/// Nor can `Emit` do without `inv`, as the paper's `I_w` of section 5.4 would have it.
theorem emit_needs_the_invariant(γ v Q): ¬true_in(triple(trace(ε), `(emit v), Q), silence, γ)
proof
  rewrite true_triple; intro h
  apply emit_needs_its_premise(γ, v, Q); rewrite true_triple
  intro r s t later allowed start; apply h[later, allowed]
  apply satisfies_mono[start]; intro m both; exact star_both[both]
qed

/// Nothing can be read back out of a triple: if the invariant allows no trace, every triple holds.
theorem triple_gives_no_fact(P e Q): ¬spec_entails(triple(P, e, Q), spec_pure(⊥))
  by simp; intro h; apply h(λ_. ⊥, EmptyTable); auto

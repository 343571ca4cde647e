// What a triple means, and the rules about its structure.

import model/safety
import model/entailments

def contents(h: Table(Loc, Val), l: Loc): Cell :=
  match h with
  | EmptyTable => Absent
  | Updated(rest, k, v) => if k = l then Owned(v) else contents(rest, l) end
  end

lemma contents_binds(h l v): contents(h, l) = Owned(v) ⇔ binds(h, l, v) by induction h; auto

/// All that there is to own in the state `s` after the trace `t`.
def whole(s: State, t: Trace): Resource := Resource(contents(heap(s)), Owns(t))

/// The paper's erasure: `P` holds of what is left of the state beside the frame `r`.
def satisfies(L: Trace → Bool, r: Resource, P: Prop, s: State, t: Trace): Bool :=
  ∃m. join(m, r, whole(s, t)) ∧ holds(P, L, funs(s), m)

/// The triple holds in the world of `L` and `γ` and all later ones, and leaves every frame alone.
def meets(L: Trace → Bool, γ: Table(Int, Val → Exp), P: Prop, e: Exp, Q: Val → Prop): Bool :=
  ∀r s t. subtable(γ, funs(s)) ⇒ L(t) ⇒ satisfies(L, r, P, s, t) ⇒
    safe(L, λv. satisfies(L, r, Q(v)), e, s, t)

def triple(P: Prop, e: Exp, Q: Val → Prop): Spec := as_spec(λL γ. meets(L, γ, P, e, Q))

@[rewrite] lemma true_triple(P e Q L γ): true_in(triple(P, e, Q), L, γ) ⇔ meets(L, γ, P, e, Q)
proof
  unfold triple; rewrite true_of; try reflexivity
  intro _ _ _ h later r s t later'; exact h[subtable_trans[later, later']]
qed

lemma satisfies_mono(L r P Q s t):
  satisfies(L, r, P, s, t) ⇒ (∀m. holds(P, L, funs(s), m) ⇒ holds(Q, L, funs(s), m)) ⇒
  satisfies(L, r, Q, s, t)
  by intro ⟨m, erases, p⟩ h; exists m; split; (exact erases) <|> (exact h[p])

theorem Frame(P R e Q):
  spec_entails(triple(P, e, Q), triple(star(P, R), e, λr. star(Q(r), R)))
proof
  simp; intro L γ h r s t later allowed ⟨m, erases, start⟩
  simp at start; destruct start as ⟨a, b, both, p, rest⟩
  // The part that `R` describes joins the frame, and comes out of it again at the end.
  obtain ⟨br, framed, erases'⟩ := join_assoc[both, erases]
  apply safe_mono[h(br)[later, allowed, _]]
  { exists a; assumption }
  intro v s' t' grown _ ⟨a', ends, q⟩
  obtain ⟨m', both', ends'⟩ := join_assoc[join_comm[framed], join_comm[ends]]
  exists m'; split
  exact join_comm[ends']
  exact star_holds[join_comm[both'], q, holds_after[rest, grown]]
qed

theorem Csq(P P' e Q' Q):
  spec_entails(
    spec_and(spec_and(valid(prop_implies(P, P')), triple(P', e, Q')),
             valid(prop_forall(λr. prop_implies(Q'(r), Q(r))))),
    triple(P, e, Q))
proof
  simp; intro L γ ⟨before, h, after⟩ r s t later allowed start
  apply safe_mono[h(r)[later, allowed, satisfies_mono[start, _]]]
  { intro m; exact before[later, part_refl] }
  intro v s' t' grown _ done
  apply satisfies_mono[done]
  intro m; exact after[subtable_trans[later, grown], part_refl]
qed

theorem Bind(K P e Q R):
  spec_entails(spec_and(triple(P, e, Q), spec_forall(λx. triple(Q(x), plug(K, EVal(x)), R))),
               triple(P, plug(K, e), R))
proof
  simp; intro L γ ⟨first, rest⟩ r s t later allowed start
  apply safe_bind[safe_mono[first[later, allowed, start], _]]
  intro v s' t' grown allowed' middle
  exact rest(v)[subtable_trans[later, grown], allowed', middle]
qed

theorem SpecOut(S P e Q):
  spec_entails(spec_implies(S, triple(P, e, Q)), triple(star(P, spec(S)), e, Q))
proof
  simp; intro L γ h r s t later allowed ⟨m, erases, start⟩
  obtain ⟨p, known⟩ := star_both[start]; simp at known
  apply h[later, known, subtable_refl, allowed]
  exists m; assumption
qed

theorem ExistsOut(P: 'a → Prop, e Q):
  spec_entails(spec_forall(λx: 'a. triple(P(x), e, Q)), triple(prop_exists(P), e, Q))
proof
  simp; intro L γ h r s t later allowed ⟨m, erases, start⟩
  simp at start; destruct start as ⟨x, p⟩
  apply h(x)[later, allowed]
  exists m; assumption
qed

/// Who owns the trace knows it, and who knows the invariant knows `L`.
lemma trace_and_invariant(L r m s t u I γ):
  join(m, r, whole(s, t)) ⇒ holds(star(trace(u), inv(I)), L, γ, m) ⇒
  rights(m) = Owns(t) ∧ u = t ∧ I = L
proof
  intro erases h
  obtain both := star_both[h]; simp at both; clear h
  have owner := part_owns(m, whole(s, t), u)[part_left[erases]]
  clear erases; auto
qed

theorem InvOut(t: Trace, I: Trace → Bool, P e Q):
  spec_entails(spec_implies(spec_pure(I(t)), triple(star(star(trace(t), inv(I)), P), e, Q)),
               triple(star(star(trace(t), inv(I)), P), e, Q))
proof
  simp; intro L γ h r s u later allowed ⟨m, erases, start⟩
  obtain ⟨held, _⟩ := star_both[start]
  obtain ⟨_, rfl, rfl⟩ := trace_and_invariant[erases, held]
  apply h[subtable_refl, allowed, later, allowed]
  exists m; assumption
qed

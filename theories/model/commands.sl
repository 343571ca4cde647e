// The rules for each form of program. One that `core/rules.sl` states as a bare `Spec` holds under
// every `Θ`.

import model/triples

// ## Steps that change nothing

lemma meets_value(L γ v): meets(L, γ, pure(⊤), EVal(v), λr. pure(r = v))
  by intro r s t _ allowed start; apply safe_value[allowed]; apply satisfies_mono[start]; simp

lemma meets_after_step(L γ P e e' Q):
  meets(L, γ, P, e', Q) ⇒ (∀s. subtable(γ, funs(s)) ⇒ only_step(e, s, ε, e', s)) ⇒
  meets(L, γ, P, e, Q)
proof
  intro h only r s t later allowed start
  apply safe_only_step[only[later], allowed]
  simp; exact h[later, allowed, start]
qed

theorem Ret(Θ v): spec_entails(Θ, triple(pure(⊤), EVal(v), λr. pure(r = v)))
  by simp; intro L γ _; exact meets_value

theorem Let(v: Val, body: Val → Exp, P Q):
  spec_entails(triple(P, body(v), Q), triple(P, ELet(EVal(v), body), Q))
  by simp; intro L γ h; apply meets_after_step[h]; intro s _; exact let_steps

theorem IfTrue(n: Int, yes no P Q):
  n > 0 ⇒ spec_entails(triple(P, yes, Q), triple(P, EIf(EVal(n), yes, no), Q))
  by intro _; simp; intro L γ h; apply meets_after_step[h]; intro s _; exact true_steps

theorem IfFalse(yes no P Q): spec_entails(triple(P, no, Q), triple(P, EIf(EVal(0), yes, no), Q))
  by simp; intro L γ h; apply meets_after_step[h]; intro s _; exact false_steps

theorem Unary(Θ op v w):
  spec_entails(Θ, spec_implies(spec_pure(unary_gives(op, v, w)),
                               triple(pure(⊤), EUnary(op, EVal(v)), λr. pure(r = w))))
proof
  rewrite spec_entails_means; intro L γ _; rewrite true_implies; intro δ _
  rewrite true_pure, true_triple; intro gives
  apply meets_after_step[meets_value]; intro s _; exact unary_steps[gives]
qed

theorem Binary(Θ op a b w):
  spec_entails(Θ, spec_implies(spec_pure(binary_gives(op, a, b, w)),
                               triple(pure(⊤), EBinary(op, EVal(a), EVal(b)), λr. pure(r = w))))
proof
  simp; intro L γ _ δ _ gives
  apply meets_after_step[meets_value]; intro s _; exact binary_steps[gives]
qed

theorem Call(f v: Val, body: Val → Exp, P Q):
  spec_entails(spec_and(names(f, body), triple(P, body(v), Q)), triple(P, `(f(v)), Q))
proof
  simp; intro L γ ⟨⟨k, rfl, named⟩, h⟩
  apply meets_after_step[h]; intro s later; exact call_steps[later[named]]
qed

// ## Loops

def branches(v: Val, P Q: Prop): Prop :=
  prop_or(star(pure(∃n: Int. v = n ∧ n > 0), P), star(pure(v = 0), Q))

lemma satisfies_branches(L r v P Q s t):
  satisfies(L, r, branches(v, P, Q), s, t) ⇒
  (∃n: Int. v = n ∧ n > 0) ∧ satisfies(L, r, P, s, t) ∨ v = 0 ∧ satisfies(L, r, Q, s, t)
proof
  intro ⟨m, erases, h⟩
  unfold branches at h; rewrite holds_or at h; destruct h as (h | h)
  { obtain ⟨test, p⟩ := star_both[h]; simp at test
    left; split; (exact test) <|> (exists m; assumption) }
  { obtain ⟨test, q⟩ := star_both[h]; simp at test
    right; split; (exact test) <|> (exists m; assumption) }
qed

theorem While(test body: Exp, I B: Prop, Q: Val → Prop):
  spec_entails(spec_and(triple(I, test, λv. branches(v, B, Q(()))), triple(B, body, λ_. I)),
               triple(I, EWhile(test, body), Q))
proof
  simp; intro L γ ⟨tests, runs⟩ r s t later allowed start
  apply safe_while(λs t. subtable(γ, funs(s)) ∧ satisfies(L, r, I, s, t),
                   λs t. subtable(γ, funs(s)) ∧ satisfies(L, r, B, s, t))
  { assumption }
  { exact allowed }
  { intro s t ⟨later, before⟩ allowed
    apply safe_mono[tests[later, allowed, before]]
    intro v s' t' grown _ tested
    have still := subtable_trans[later, grown]
    obtain (⟨yes, next⟩ | ⟨no, done⟩) := satisfies_branches[tested]
    left; assumption
    right; assumption }
  { intro s t ⟨later, before⟩ allowed
    apply safe_mono[runs[later, allowed, before]]
    intro v s' t' grown _ after
    have still := subtable_trans[later, grown]
    assumption }
qed

// ## Steps that touch the state

theorem Name(Θ body): spec_entails(Θ, triple(pure(⊤), ELam(body), λf. spec(names(f, body))))
proof
  simp; intro L γ _ r s t _ allowed ⟨m, erases, _⟩
  apply safe_step[allowed, name_can_step]
  intro u e' s' h; obtain ⟨f, _, rfl, rfl, rfl⟩ := name_steps[h]; clear h
  simp; apply safe_value[allowed]
  exists m; auto
qed

lemma owned_is_present(m r s t l v):
  join(m, r, whole(s, t)) ⇒ cells(m, l) = Owned(v) ⇒ binds(heap(s), l, v) ∧ cells(r, l) = Absent
  by rewrite ←contents_binds; auto

/// A cell that the frame does not have can be set to anything.
lemma store(L m r s t l v):
  join(m, r, whole(s, t)) ⇒ cells(r, l) = Absent ⇒
  satisfies(L, r, points_to(VLoc(l), v), State(Updated(heap(s), l, v), funs(s)), t)
proof
  intro erases free
  exists Resource(λk: Loc. if k = l then Owned(v) else cells(m, k) end, rights(m))
  auto
qed

lemma satisfies_fact(b: Bool, L r P s t):
  satisfies(L, r, P, s, t) ⇒ b ⇒ satisfies(L, r, star(P, pure(b)), s, t)
  by intro h fact; apply satisfies_mono[h]; intro m p; apply star_holds[join_unit, p]; auto

theorem Alloc(Θ v): spec_entails(Θ, triple(pure(⊤), EUnary(OpRef, EVal(v)), λr. points_to(r, v)))
proof
  simp; intro L γ _ r s t _ allowed ⟨m, erases, _⟩
  apply safe_step[allowed, alloc_can_step]
  intro u e' s' h; obtain ⟨l, free, rfl, rfl, rfl⟩ := alloc_steps[h]; clear h
  simp; apply safe_value[allowed]; apply store[erases]
  have absent: contents(heap(s), l) = Absent
    by cases contents(heap(s), l); auto using contents_binds
  auto
qed

theorem Read(Θ l v):
  spec_entails(Θ, triple(points_to(l, v), `(!l), λr. star(points_to(l, v), pure(r = v))))
proof
  simp; intro L γ _ r s t _ allowed start
  obtain ⟨m, erases, cell⟩ := start; simp at cell; destruct cell as ⟨k, rfl, owned⟩
  obtain ⟨present, _⟩ := owned_is_present[erases, owned]
  apply safe_only_step[read_steps[present], allowed]
  simp; apply safe_value[allowed]; apply satisfies_fact[start]; simp
qed

theorem Write(Θ l v w):
  spec_entails(Θ, triple(points_to(l, v), `(l := w), λr. star(points_to(l, w), pure(r = ()))))
proof
  simp; intro L γ _ r s t _ allowed ⟨m, erases, cell⟩
  simp at cell; destruct cell as ⟨k, rfl, owned⟩
  obtain ⟨present, free⟩ := owned_is_present[erases, owned]
  apply safe_only_step[write_steps[present], allowed]
  simp; apply safe_value[allowed]; apply satisfies_fact[store[erases, free]]; simp
qed

/// The frame only knows a prefix of the trace, and that is a prefix of the longer one too.
lemma extend(L m r s t v):
  join(m, r, whole(s, t)) ⇒ rights(m) = Owns(t) ⇒ satisfies(L, r, trace(t · v), s, t · v)
  by intro erases owner; exists Resource(cells(m), Owns(t · v)); cases rights(r); auto

theorem Emit(Θ: Spec, t: Trace, I: Trace → Bool, v: Val):
  spec_entails(Θ, spec_implies(spec_pure(I(t · v)),
    triple(star(trace(t), inv(I)), `(emit v), λr. star(trace(t · v), pure(r = ())))))
proof
  simp; intro L γ _ δ _ next r s u _ allowed ⟨m, erases, held⟩
  obtain ⟨owner, rfl, rfl⟩ := trace_and_invariant[erases, held]
  apply safe_only_step[emit_steps, allowed]
  apply safe_value[next]; apply satisfies_fact[extend[erases, owner]]; simp
qed

// What assertions and specifications mean. A world is a function environment `γ`, which grows, and
// a trace invariant `L`, which stays. Each connective comes with the lemma that says when it holds.
//
// Symbols such as `*` and `⊢` stand for the logic of `core/rules.sl`, so the model spells them out.

import model/resources
import model/reduction

// ## The two types

def upward(p: (Trace → Bool) → Table(Int, Val → Exp) → Resource → Bool): Bool :=
  ∀L γ δ m n. p(L, γ, m) ⇒ subtable(γ, δ) ⇒ part(m, n) ⇒ p(L, δ, n)

lemma some_assertion: ∃p. upward(p) by exists λ_ _ _. ⊤; auto

type Prop with as_prop, holds using some_assertion

lemma holds_later(P L γ δ m n): holds(P, L, γ, m) ⇒ subtable(γ, δ) ⇒ part(m, n) ⇒ holds(P, L, δ, n)
proof
  have h: upward(holds(P)) by rewrite holds_as_prop, as_prop_holds; reflexivity
  exact h(L, γ, δ, m, n)
qed

lemma holds_more(P L γ m n): holds(P, L, γ, m) ⇒ part(m, n) ⇒ holds(P, L, γ, n)
  by intro h more; exact holds_later[h, subtable_refl, more]

lemma holds_after(P L γ δ m): holds(P, L, γ, m) ⇒ subtable(γ, δ) ⇒ holds(P, L, δ, m)
  by intro h later; exact holds_later[h, later, part_refl]

lemma holds_of(p): upward(p) ⇒ holds(as_prop(p)) = p by rewrite holds_as_prop; intro h; exact h

def lasting(p: (Trace → Bool) → Table(Int, Val → Exp) → Bool): Bool :=
  ∀L γ δ. p(L, γ) ⇒ subtable(γ, δ) ⇒ p(L, δ)

lemma some_specification: ∃p. lasting(p) by exists λ_ _. ⊤; auto

type Spec with as_spec, true_in using some_specification

lemma true_later(S L γ δ): true_in(S, L, γ) ⇒ subtable(γ, δ) ⇒ true_in(S, L, δ)
proof
  have h: lasting(true_in(S)) by rewrite true_in_as_spec, as_spec_true_in; reflexivity
  exact h(L, γ, δ)
qed

lemma true_of(p): lasting(p) ⇒ true_in(as_spec(p)) = p by rewrite true_in_as_spec; intro h; exact h

def entails(P Q: Prop): Bool := ∀L γ m. holds(P, L, γ, m) ⇒ holds(Q, L, γ, m)

// ## Connectives

def pure(b: Bool): Prop := as_prop(λ_ _ _. b)

@[rewrite] lemma holds_pure(b: Bool, L γ m): holds(pure(b), L, γ, m) ⇔ b
  by unfold pure; rewrite holds_of; auto

def prop_and(P Q: Prop): Prop := as_prop(λL γ m. holds(P, L, γ, m) ∧ holds(Q, L, γ, m))

@[rewrite] lemma holds_and(P Q L γ m):
  holds(prop_and(P, Q), L, γ, m) ⇔ holds(P, L, γ, m) ∧ holds(Q, L, γ, m)
  by unfold prop_and; rewrite holds_of; auto using holds_later

def prop_or(P Q: Prop): Prop := as_prop(λL γ m. holds(P, L, γ, m) ∨ holds(Q, L, γ, m))

@[rewrite] lemma holds_or(P Q L γ m):
  holds(prop_or(P, Q), L, γ, m) ⇔ holds(P, L, γ, m) ∨ holds(Q, L, γ, m)
  by unfold prop_or; rewrite holds_of; auto using holds_later

def prop_implies(P Q: Prop): Prop :=
  as_prop(λL γ m. ∀δ n. subtable(γ, δ) ⇒ part(m, n) ⇒ holds(P, L, δ, n) ⇒ holds(Q, L, δ, n))

@[rewrite] lemma holds_implies(P Q L γ m):
  holds(prop_implies(P, Q), L, γ, m) ⇔
  ∀δ n. subtable(γ, δ) ⇒ part(m, n) ⇒ holds(P, L, δ, n) ⇒ holds(Q, L, δ, n)
proof
  unfold prop_implies; rewrite holds_of; try reflexivity
  intro _ _ _ _ _ h later more _ _ later' more'
  exact h[subtable_trans[later, later'], part_trans[more, more']]
qed

def prop_forall(P: 'a → Prop): Prop := as_prop(λL γ m. ∀x: 'a. holds(P(x), L, γ, m))

@[rewrite] lemma holds_forall(P: 'a → Prop, L γ m):
  holds(prop_forall(P), L, γ, m) ⇔ ∀x: 'a. holds(P(x), L, γ, m)
  by unfold prop_forall; rewrite holds_of; auto using holds_later

def prop_exists(P: 'a → Prop): Prop := as_prop(λL γ m. ∃x: 'a. holds(P(x), L, γ, m))

@[rewrite] lemma holds_exists(P: 'a → Prop, L γ m):
  holds(prop_exists(P), L, γ, m) ⇔ ∃x: 'a. holds(P(x), L, γ, m)
  by unfold prop_exists; rewrite holds_of; auto using holds_later

def star(P Q: Prop): Prop :=
  as_prop(λL γ m. ∃a b. join(a, b, m) ∧ holds(P, L, γ, a) ∧ holds(Q, L, γ, b))

@[rewrite] lemma holds_star(P Q L γ m):
  holds(star(P, Q), L, γ, m) ⇔ ∃a b. join(a, b, m) ∧ holds(P, L, γ, a) ∧ holds(Q, L, γ, b)
proof
  unfold star; rewrite holds_of; try reflexivity
  intro _ _ _ _ _ ⟨a, b, both, p, q⟩ later ⟨c, more⟩
  obtain ⟨bc, grown, whole⟩ := join_assoc[both, more]
  have p := holds_after[p, later]
  have q := holds_later[q, later, part_left[grown]]
  exists a, bc; assumption
qed

def wand(P Q: Prop): Prop :=
  as_prop(λL γ m. ∀δ a b. subtable(γ, δ) ⇒ join(m, a, b) ⇒ holds(P, L, δ, a) ⇒ holds(Q, L, δ, b))

@[rewrite] lemma holds_wand(P Q L γ m):
  holds(wand(P, Q), L, γ, m) ⇔
  ∀δ a b. subtable(γ, δ) ⇒ join(m, a, b) ⇒ holds(P, L, δ, a) ⇒ holds(Q, L, δ, b)
proof
  unfold wand; rewrite holds_of; try reflexivity
  intro _ _ _ _ _ h later ⟨c, more⟩ _ a b later' both p
  obtain ⟨ca, grown, whole⟩ := join_assoc[more, both]
  exact h[subtable_trans[later, later'], whole, holds_more[p, part_right[grown]]]
qed

// ## Resources

def points_to(p v: Val): Prop := as_prop(λ_ _ m. ∃l: Loc. p = l ∧ cells(m, l) = Owned(v))

@[rewrite] lemma holds_points_to(p v L γ m):
  holds(points_to(p, v), L, γ, m) ⇔ ∃l: Loc. p = l ∧ cells(m, l) = Owned(v)
  by unfold points_to; rewrite holds_of; auto using part_cell

def trace(t: Trace): Prop := as_prop(λ_ _ m. rights(m) = Owns(t))

@[rewrite] lemma holds_trace(t L γ m): holds(trace(t), L, γ, m) ⇔ rights(m) = Owns(t)
  by unfold trace; rewrite holds_of; auto using part_owns

def hist(t: Trace): Prop := as_prop(λ_ _ m. t ⊑ seen(rights(m)))

@[rewrite] lemma holds_hist(t L γ m): holds(hist(t), L, γ, m) ⇔ t ⊑ seen(rights(m))
proof
  unfold hist; rewrite holds_of; try reflexivity
  intro _ _ _ _ _ h _ more; apply prefix_trans; split; (exact h) <|> (exact part_seen[more])
qed

def inv(I: Trace → Bool): Prop := as_prop(λL _ _. L = I)

@[rewrite] lemma holds_inv(I L γ m): holds(inv(I), L, γ, m) ⇔ L = I
  by unfold inv; rewrite holds_of; auto

// ## Specifications

def spec(S: Spec): Prop := as_prop(λL γ _. true_in(S, L, γ))

@[rewrite] lemma holds_spec(S L γ m): holds(spec(S), L, γ, m) ⇔ true_in(S, L, γ)
  by unfold spec; rewrite holds_of; auto using true_later

def valid(P: Prop): Spec := as_spec(λL γ. ∀m. holds(P, L, γ, m))

@[rewrite] lemma true_valid(P L γ): true_in(valid(P), L, γ) ⇔ ∀m. holds(P, L, γ, m)
  by unfold valid; rewrite true_of; auto using holds_after

def names(f: Val, body: Val → Exp): Spec :=
  as_spec(λ_ γ. ∃k: Int. f = VFun(k) ∧ binds(γ, k, body))

@[rewrite] lemma true_names(f body L γ):
  true_in(names(f, body), L, γ) ⇔ ∃k: Int. f = VFun(k) ∧ binds(γ, k, body)
  by unfold names; rewrite true_of; auto

// ## What `core/rules.sl` defines from these

def persistent(P: Prop): Bool := ∀Q: Prop. entails(prop_and(P, Q), star(P, Q))

def spec_entails(S T: Spec): Bool := entails(spec(S), spec(T))
def spec_pure(b: Bool): Spec := valid(pure(b))
def spec_and(S T: Spec): Spec := valid(prop_and(spec(S), spec(T)))
def spec_implies(S T: Spec): Spec := valid(prop_implies(spec(S), spec(T)))
def spec_forall(S: 'a → Spec): Spec := valid(prop_forall(λx: 'a. spec(S(x))))
def spec_exists(S: 'a → Spec): Spec := valid(prop_exists(λx: 'a. spec(S(x))))

@[rewrite] lemma spec_entails_means(S T):
  spec_entails(S, T) ⇔ ∀L γ. true_in(S, L, γ) ⇒ true_in(T, L, γ)
  by simp using spec_entails, entails; auto

@[rewrite] lemma true_pure(b: Bool, L γ): true_in(spec_pure(b), L, γ) ⇔ b
  by simp using spec_pure; auto

@[rewrite] lemma true_and(S T L γ):
  true_in(spec_and(S, T), L, γ) ⇔ true_in(S, L, γ) ∧ true_in(T, L, γ)
  by simp using spec_and; auto

@[rewrite] lemma true_implies(S T L γ):
  true_in(spec_implies(S, T), L, γ) ⇔ ∀δ. subtable(γ, δ) ⇒ true_in(S, L, δ) ⇒ true_in(T, L, δ)
proof
  simp using spec_implies; split
  intro h δ later; exact h(knowing(ε))[later, part_refl]
  intro h; intro; auto
qed

@[rewrite] lemma true_forall(S: 'a → Spec, L γ):
  true_in(spec_forall(S), L, γ) ⇔ ∀x: 'a. true_in(S(x), L, γ)
  by simp using spec_forall; auto

@[rewrite] lemma true_exists(S: 'a → Spec, L γ):
  true_in(spec_exists(S), L, γ) ⇔ ∃x: 'a. true_in(S(x), L, γ)
  by simp using spec_exists; auto

// The rules of `core/rules.sl` that do not mention triples, under the same names.

import model/assertions

// ## Intuitionistic higher-order logic

theorem entails_refl(P): entails(P, P) by auto

theorem entails_trans(P Q R): entails(P, Q) ⇒ entails(Q, R) ⇒ entails(P, R) by auto

theorem entails_antisym(P Q): entails(P, Q) ⇒ entails(Q, P) ⇒ P = Q
proof
  intro there back
  have same: holds(P) = holds(Q) by repeat extensionality; auto
  rewrite ←as_prop_holds(P), same, as_prop_holds; reflexivity
qed

theorem pure_intro(P: Prop, b: Bool): b ⇒ entails(P, pure(b)) by auto

theorem pure_elim(b: Bool, P: Prop): (b ⇒ entails(pure(⊤), P)) ⇒ entails(pure(b), P)
  by simp using entails; auto

theorem and_intro(P Q R): entails(P, Q) ⇒ entails(P, R) ⇒ entails(P, prop_and(Q, R)) by auto
theorem and_left(P Q): entails(prop_and(P, Q), P) by auto
theorem and_right(P Q): entails(prop_and(P, Q), Q) by auto

theorem or_left(P Q): entails(P, prop_or(P, Q)) by auto
theorem or_right(P Q): entails(Q, prop_or(P, Q)) by auto
theorem or_elim(P Q R): entails(P, R) ⇒ entails(Q, R) ⇒ entails(prop_or(P, Q), R) by auto

theorem implies_intro(P Q R): entails(prop_and(P, Q), R) ⇒ entails(P, prop_implies(Q, R))
  by simp using entails; auto using holds_later

theorem implies_elim(P Q R): entails(P, prop_implies(Q, R)) ⇒ entails(prop_and(P, Q), R)
  by simp using entails; intro h L γ m ⟨p, q⟩; exact h[p, subtable_refl, part_refl, q]

theorem forall_intro(P: Prop, Q: 'a → Prop): (∀x: 'a. entails(P, Q(x))) ⇒ entails(P, prop_forall(Q))
  by simp using entails; auto

theorem forall_elim(P: 'a → Prop, a: 'a): entails(prop_forall(P), P(a)) by simp using entails; auto

theorem exists_intro(P: 'a → Prop, a: 'a): entails(P(a), prop_exists(P)) by simp using entails; auto

theorem exists_elim(P: 'a → Prop, Q: Prop): (∀x: 'a. entails(P(x), Q)) ⇒ entails(prop_exists(P), Q)
  by simp using entails; auto

// ## Separation

lemma star_holds(P Q L γ a b m):
  join(a, b, m) ⇒ holds(P, L, γ, a) ⇒ holds(Q, L, γ, b) ⇒ holds(star(P, Q), L, γ, m)
  by intro both p q; rewrite holds_star; exists a, b; assumption

lemma star_both(P Q L γ m): holds(star(P, Q), L, γ, m) ⇒ holds(P, L, γ, m) ∧ holds(Q, L, γ, m)
proof
  rewrite holds_star; intro ⟨a, b, both, p, q⟩; split
  exact holds_more[p, part_left[both]]
  exact holds_more[q, part_right[both]]
qed

theorem star_comm(P Q): entails(star(P, Q), star(Q, P))
proof
  intro L γ m h; simp at h; destruct h as ⟨a, b, both, p, q⟩
  exact star_holds[join_comm[both], q, p]
qed

theorem star_assoc(P Q R): entails(star(star(P, Q), R), star(P, star(Q, R)))
proof
  intro L γ m h; simp at h; destruct h as ⟨ab, c, outer, ⟨a, b, inner, p, q⟩, r⟩
  obtain ⟨bc, inner', outer'⟩ := join_assoc[inner, outer]
  exact star_holds[outer', p, star_holds[inner', q, r]]
qed

theorem star_mono(P Q R S): entails(P, R) ⇒ entails(Q, S) ⇒ entails(star(P, Q), star(R, S))
proof
  intro first second L γ m h; simp at h; destruct h as ⟨a, b, both, p, q⟩
  exact star_holds[both, first[p], second[q]]
qed

theorem star_unit(P): entails(P, star(P, pure(⊤)))
  by intro L γ m p; apply star_holds[join_unit, p]; simp

theorem star_left(P Q): entails(star(P, Q), P)
  by intro L γ m h; obtain ⟨p, _⟩ := star_both[h]; exact p

theorem wand_intro(P Q R): entails(star(P, Q), R) ⇒ entails(P, wand(Q, R))
proof
  intro h L γ m p; simp; intro δ a b later both q
  exact h[star_holds[both, holds_after[p, later], q]]
qed

theorem wand_elim(P Q R): entails(P, wand(Q, R)) ⇒ entails(star(P, Q), R)
  by simp using entails; intro h L γ m ⟨a, b, both, p, q⟩; exact h[p, subtable_refl, both, q]

theorem cell_is_location(p v): entails(points_to(p, v), pure(∃l: Loc. p = l))
  by simp using entails; auto

theorem cell_is_exclusive(p v w): entails(star(points_to(p, v), points_to(p, w)), pure(⊥))
  by simp using entails; auto

theorem cell_agrees(p v w): entails(prop_and(points_to(p, v), points_to(p, w)), pure(v = w))
  by simp using entails; auto

theorem cells_apart(p q v w):
  p ≠ q ⇒
  entails(prop_and(points_to(p, v), points_to(q, w)), star(points_to(p, v), points_to(q, w)))
proof
  intro apart L γ m; rewrite holds_and, holds_star; intro ⟨first, second⟩
  exists Resource(λl: Loc. if p = l then cells(m, l) else Absent end, Knows(ε)),
    Resource(λl: Loc. if p = l then Absent else cells(m, l) end, rights(m))
  cases rights(m); auto
qed

/// What needs no more than knowledge of the trace can be had beside anything else.
lemma knowledge_persists(P):
  (∀L γ m. holds(P, L, γ, m) ⇒ holds(P, L, γ, knowing(seen(rights(m))))) ⇒ persistent(P)
proof
  intro known Q L γ m; rewrite holds_and; intro ⟨p, q⟩
  exact star_holds[join_comm[join_knowing[prefix_refl]], known[p], q]
qed

lemma persistent_twice(P): persistent(P) ⇒ entails(P, star(P, P))
  by intro h; exact entails_trans[and_intro[entails_refl, entails_refl], h(P)]

// ## Between the two logics

theorem Hyp(Θ S): spec_entails(spec_and(Θ, S), S) by simp; auto

theorem Valid(Θ P): entails(spec(Θ), P) ⇒ spec_entails(Θ, valid(P)) by simp using entails; auto

theorem PSpec(Θ S P): entails(star(spec(spec_and(Θ, S)), P), spec(S)) by simp using entails; auto

theorem PValid(Q): entails(spec(valid(Q)), Q) by simp using entails; auto

theorem spec_persists(S): persistent(spec(S)) by apply knowledge_persists; simp

theorem spec_true: entails(pure(⊤), spec(valid(pure(⊤)))) by simp using entails

theorem spec_and_intro(S T): entails(prop_and(spec(S), spec(T)), spec(spec_and(S, T)))
  by simp using entails

theorem spec_implies_intro(S T): entails(prop_implies(spec(S), spec(T)), spec(spec_implies(S, T)))
  by intro L γ m; simp; intro h δ later; exact h[later, part_refl]

theorem spec_forall_intro(S: 'a → Spec):
  entails(prop_forall(λx: 'a. spec(S(x))), spec(spec_forall(S)))
  by simp using entails

// ## Traces

theorem hist_persists(t): persistent(hist(t)) by apply knowledge_persists; simp; auto

theorem inv_persists(I): persistent(inv(I)) by apply knowledge_persists; simp

theorem PAllocHist(t): entails(trace(t), star(trace(t), hist(t)))
  by intro L γ m h; apply star_holds[join_knowing(m, t)[_], h]; auto

theorem PUseHist(t u): entails(star(trace(t), hist(u)), star(trace(t), pure(u ⊑ t)))
  by intro L γ m h; obtain ⟨now, _⟩ := star_both[h]; clear h; apply star_holds[join_unit, now]; auto

theorem PHistDupl(t): entails(hist(t), star(hist(t), hist(t)))
  by exact persistent_twice[hist_persists]

theorem PInvDupl(I): entails(inv(I), star(inv(I), inv(I))) by exact persistent_twice[inv_persists]

theorem trace_is_exclusive(t u): entails(star(trace(t), trace(u)), pure(⊥))
  by simp using entails; auto

theorem hist_empty: entails(pure(⊤), hist(ε)) by simp using entails

theorem hist_prefix(t u): u ⊑ t ⇒ entails(hist(t), hist(u)) by simp using entails; auto

theorem hist_comparable(t u): entails(star(hist(t), hist(u)), pure(t ⊑ u ∨ u ⊑ t))
  by intro L γ m h; obtain both := star_both[h]; clear h; simp at both; auto using prefixes_compare

theorem inv_agrees(I J): entails(star(inv(I), inv(J)), pure(I = J)) by simp using entails; auto

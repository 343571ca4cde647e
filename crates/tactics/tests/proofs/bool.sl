// The connectives of `Bool`, and proof terms.

theorem intro_and_exact(a b: Bool): a ⇒ b ⇒ a by intro first _; exact first
theorem intro_alone(p: Val → Bool): ∀x y. p(x) ⇒ p(y) ⇒ p(x) by intro; assumption
theorem intro_negation(a: Bool): a ⇒ ¬¬a by intro holds denial; exact denial[holds]

theorem intro_renames_the_older(x: Val, p: Val → Bool): p(x) ⇒ ∀y. y = x ⇒ p(y)
  by intro h x same; rewrite same; exact h

theorem tuples(a b c: Bool): a ∧ b ∧ c ⇒ c ∧ (b ∧ a) by intro ⟨x, y, z⟩; repeat split; assumption
theorem tuple_groups_left(a b c: Bool): a ∧ b ∧ c ⇒ a ∧ b by intro ⟨both, _⟩; exact both

theorem alternatives(a b c: Bool): a ∨ b ∨ c ⇒ c ∨ (b ∨ a)
proof
  intro (x | y | z)
  { right; right; exact x }
  { right; left; exact y }
  left; exact z
qed

theorem witnesses(r: Val → Val → Bool): (∃x y. r(x, y) ∧ x = y) ⇒ ∃z. r(z, z)
  by intro ⟨x, y, h, rfl⟩; exists x; exact h

theorem absurd(a: Bool): ⊥ ⇒ a by intro ⟨⟩
theorem iff(a b: Bool): (a ⇔ b) ⇒ (b ⇔ a) by intro ⟨there, back⟩; split; assumption
theorem apply_iff(a b: Bool): (a ⇔ b) ⇒ b ⇒ a by intro same h; apply same; exact h

theorem destruct_alone(p q: Val → Bool): (∃x. p(x) ∧ q(x)) ∨ ⊥ ⇒ ∃y. q(y)
proof
  intro h
  destruct h
  { destruct h; exists x; assumption }
  contradiction
qed

theorem apply_finds_the_middle(r: Val → Val → Bool, a b c: Val):
  (∀x y z. r(x, y) ⇒ r(y, z) ⇒ r(x, z)) ⇒ r(a, b) ⇒ r(b, c) ⇒ r(a, c)
  by intro chain first second; apply chain; assumption

theorem brackets_take_conjuncts(a b c: Bool): (a ∧ b ⇒ c) ⇒ a ⇒ b ⇒ c
  by intro step x y; exact step[x, y]

theorem holes_become_goals(a b c: Bool): (a ⇒ b ⇒ c) ⇒ a ⇒ b ⇒ c
  by intro step x y; exact step[_, y]; exact x

theorem forwards(p q: Val → Bool, a: Val): (∀x. p(x) ⇒ q(x) ∧ p(x)) ⇒ p(a) ⇒ q(a)
proof
  intro step h
  have again := step[h]
  specialize step(a)
  obtain ⟨goal, _⟩ := step[_]
  { exact h }
  exact goal
qed

theorem claims(a b: Bool): a ∧ b ⇒ b ∧ a
proof
  intro h
  have first: a by exact h
  have second: b proof destruct h as ⟨_, y⟩ exact y qed
  split; assumption
qed

theorem revert_and_clear(p: Val → Bool, x y: Val): (∀z. p(z)) ⇒ p(y) ⇒ p(x)
  by intro all h; clear h y; revert x; exact all

theorem combinators(a b: Bool): a ⇒ b ∨ a by try split; intro h; (left; exact h) <|> (right; exact h)

theorem entailments_are_bools(P Q R: Prop): (P ⊢ R) ⇒ (Q * P ⊢ R * Q)
  by intro h; exact entails_trans[star_comm, star_mono[h, entails_refl]]

def is_even(n: Int): Bool := ∃k: Int. n = 2 × k

theorem sees_through_defs(n: Int): is_even(n) ⇒ is_even(n + 2)
  by intro ⟨k, rfl⟩; exists k + 1; reflexivity

theorem nat_arguments(p: Int → Bool, m: Nat): (∀n: Nat. p(n)) ⇒ p(m + 1) ∧ p(3)
proof
  intro all
  split
  exact all(m + 1)
  exact all
qed

theorem local_definitions(a: Int): ∃f: Int → Int. f(0) = a
proof
  let shift(x: Int): Int := x + a
  exists shift
  unfold shift
  reflexivity
qed

theorem equations_turn_round(a b c: Val): a = b ⇒ a ≠ c ⇒ b = a ∧ c ≠ a
  by intro same differ; split; exact same <|> assumption

theorem falsity_proves_all(a b: Bool, P: Prop): a ⇒ ¬a ⇒ b ∧ (⊤ ⊢ P)
  by intro h denial; split; try intro _; exact denial[h]

theorem tuples_name_fields: ∀x: Int × Int × Int. x = (fst(x), snd(x)) by intro ⟨a, b, c⟩; reflexivity
theorem tuples_compare_fields(a b c d: Val): ⟨a, b⟩ = ⟨c, d⟩ ⇒ a = c by intro ⟨h, _⟩; exact h

theorem choosing(r: Val → Val → Bool): (∀x. ∃y. r(x, y)) ⇒ ∃f: Val → Val. ∀x. r(x, f(x))
  by intro total; exists λx. choose(r(x)); intro x; exact choice[total(x)]

// Connectives, quantifiers, functions and constructors.

lemma peirce(p q: Bool): ((p ⇒ q) ⇒ p) ⇒ p by auto
lemma iff_associates(p q r: Bool): ((p ⇔ q) ⇔ r) ⇔ (p ⇔ (q ⇔ r)) by auto
lemma formulas_as_arguments(f: Bool → Bool, p: Bool): f(f(f(p))) = f(p) by auto
lemma conditional_formula(p q: Bool): (if p then q else ¬q end) ⇔ (p ⇔ q) by auto
lemma iterates(f: Val → Val, a: Val): f(f(f(a))) = a ∧ f(f(f(f(f(a))))) = a ⇒ f(a) = a by auto

lemma partial_application(f: Val → Val → Val, g: Val → Val, a b: Val): f(a) = g ⇒ f(a, b) = g(b)
  by auto
lemma named_function(f: Int → Int): f = (λx. x + 1) ⇒ f(2) = 3 by auto
lemma same_function: (λx: Int. x + x) = (λx: Int. 2 × x) by auto
lemma pointwise(f g: Val → Val): (∀x. f(x) = g(x)) ⇒ f = g by auto

lemma quantifiers_commute(R: Val → Val → Bool): (∃x. ∀y. R(x, y)) ⇒ ∀y. ∃x. R(x, y) by auto
lemma no_barber(S: Val → Val → Bool): ¬∃b. ∀x. S(b, x) ⇔ ¬S(x, x) by auto
lemma serial_equivalence(R: Val → Val → Bool):
  (∀x y. R(x, y) ⇒ R(y, x)) ∧ (∀x y z. R(x, y) ∧ R(y, z) ⇒ R(x, z)) ∧ (∀x. ∃y. R(x, y)) ⇒
  ∀x. R(x, x)
  by auto
lemma left_inverse_is_injective(f g: Val → Val): (∀x. g(f(x)) = x) ⇒ ∀x y. f(x) = f(y) ⇒ x = y
  by auto
lemma two_drinkers(P: Val → Bool): ∃x. ∀y. P(y) ⇒ P(x) by auto
lemma long_chain(P: Int → Bool): P(0) ∧ (∀n: Int. P(n) ⇒ P(n + 1)) ⇒ P(12) by auto
lemma monotone(f: Int → Int, a: Int): (∀x y: Int. x ≤ y ⇒ f(x) ≤ f(y)) ⇒ f(a) ≤ f(a + 3) by auto
lemma some_truth_value: ∃p: Bool. ¬p by auto

lemma something_larger(a: Int): ∃b: Int. a < b by auto
lemma something_between(a b: Int): a + 2 ≤ b ⇒ ∃c: Int. a < c < b by auto
lemma even_or_odd(n: Int): ∃k: Int. n = 2 × k ∨ n = 2 × k + 1 by auto
lemma predecessor(n: Nat): n > 0 ⇒ ∃m: Nat. n = m + 1 by auto
lemma two_witnesses(a: Int): ∃x y: Int. a < x ∧ x < y by auto
lemma sum_of_evens(a b: Int): (∃k: Int. a = 2 × k) ∧ (∃k: Int. b = 2 × k) ⇒ ∃k: Int. a + b = 2 × k
  by auto
lemma bounded(P: Nat → Bool, n: Nat): (∀i < n. P(i)) ∧ P(n) ⇒ ∀i < n + 1. P(i) by auto
lemma few_positions(P: Nat → Bool): P(0) ∧ P(1) ∧ P(2) ⇒ ∀i < 3. P(i) by auto

type Colour := | Red | Green | Blue
type Tree := | Leaf | Node(Tree, Int, Tree)

def next(c: Colour): Colour := match c with | Red => Green | Green => Blue | Blue => Red end

lemma three_colours(a b c d: Colour): a = b ∨ a = c ∨ a = d ∨ b = c ∨ b = d ∨ c = d by auto
lemma next_cycles(c: Colour): next(next(next(c))) = c ∧ next(c) ≠ c by auto
lemma one_unit(a b: Unit): a = b by auto
lemma pair_of_its_parts(p: Int × Val): p = (fst(p), snd(p)) by auto
lemma not_a_leaf(t: Tree): t ≠ Leaf ⇒ ∃(l r: Tree) (n: Int). t = Node(l, n, r) by auto
lemma no_tree_in_itself(a b c: Tree, n: Int): a = Node(b, n, c) ⇒ c ≠ Node(a, n, Leaf) by auto
lemma no_value_in_itself(a b: Val): a ≠ ⟨b, a⟩ by auto
lemma values_differ(a b: Val, n: Int): ⟨a, b⟩ ≠ () ∧ #open ≠ #close ∧ #open ≠ n by auto
lemma numbers_in_values(m n: Int): m ≤ n ∧ n ≤ m ⇒ ⟨m, #a⟩ = ⟨n, #a⟩ by auto

inductive even: Nat → Bool
  | even_zero: even(0)
  | even_step(n: Nat): even(n) ⇒ even(n + 2)

lemma eight_is_even: even(8) by auto
lemma one_is_not_even: ¬even(1) by auto
lemma even_backwards(n: Nat): even(n + 2) ⇒ even(n) by auto

inductive reaches: (Val → Val → Bool) → Val → Val → Bool
  | reaches_here(R: Val → Val → Bool, x: Val): reaches(R, x, x)
  | reaches_step(R: Val → Val → Bool, x y z: Val): R(x, y) ∧ reaches(R, y, z) ⇒ reaches(R, x, z)

lemma two_steps(R: Val → Val → Bool, a b c: Val): R(a, b) ∧ R(b, c) ⇒ reaches(R, a, c) by auto

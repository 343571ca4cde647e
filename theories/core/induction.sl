// Rules for `induction x using …`, for recursion that does not follow the constructors.

/// Each case may assume all those whose measure is smaller, but not negative.
lemma measure_induction(measure: 'a → Int, P: 'a → Bool):
  (∀x: 'a. (∀y: 'a. 0 ≤ measure(y) < measure(x) ⇒ P(y)) ⇒ P(x)) ⇒ ∀x: 'a. P(x)
proof
  intro step
  have below: ∀(n: Nat) (x: 'a). measure(x) ≤ n ⇒ P(x)
    by intro n; induction n; intro x bounded; apply step; auto
  intro x; apply below(nat(measure(x))); auto
qed

lemma strong_induction(P: Nat → Bool): (∀n: Nat. (∀m < n. P(m)) ⇒ P(n)) ⇒ ∀n: Nat. P(n)
  by intro step; apply measure_induction(λn: Nat. int(n)); auto

/// What `induction n` uses for an `Int`.
lemma integer_induction(P: Int → Bool):
  (∀n: Int. (∀m: Int. 0 ≤ m < n ⇒ P(m)) ⇒ P(n)) ⇒ ∀n: Int. P(n)
  by exact measure_induction(λn: Int. n)

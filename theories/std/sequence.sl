// More about sequences: sums, counting and order. The prelude has the basic operations.

def sum(xs: seq Int): Int := match xs with | [] => 0 | x :: rest => x + sum(rest) end

@[rewrite]
lemma sum_append(xs ys: seq Int): sum(xs ++ ys) = sum(xs) + sum(ys) by induction xs; auto

@[rewrite]
lemma sum_rev(xs: seq Int): sum(rev(xs)) = sum(xs) by induction xs; auto

def count(x: 'a, xs: seq 'a): Nat :=
  match xs with
  | [] => 0
  | y :: rest => if x = y then count(x, rest) + 1 else count(x, rest) end
  end

@[rewrite]
lemma count_append(x: 'a, xs ys: seq 'a): count(x, xs ++ ys) = count(x, xs) + count(x, ys)
  by induction xs; auto

@[rewrite]
lemma count_rev(x: 'a, xs: seq 'a): count(x, rev(xs)) = count(x, xs) by induction xs; auto

lemma count_member(x: 'a, xs: seq 'a): x ∈ xs ⇔ count(x, xs) > 0 by induction xs; auto

def permutation(xs ys: seq 'a): Bool := ∀x: 'a. count(x, xs) = count(x, ys)

def sorted(xs: seq Int): Bool :=
  match xs with | [] => ⊤ | x :: rest => (∀y ∈ rest. x ≤ y) ∧ sorted(rest) end

@[rewrite]
lemma sorted_append(xs ys: seq Int):
  sorted(xs ++ ys) ⇔ sorted(xs) ∧ sorted(ys) ∧ ∀x ∈ xs. ∀y ∈ ys. x ≤ y
  by induction xs; auto

/// Puts `x` in front of the first element that is no smaller.
def insert(x: Int, xs: seq Int): seq Int :=
  match xs with
  | [] => [x]
  | y :: rest => if x ≤ y then x :: y :: rest else y :: insert(x, rest) end
  end

@[rewrite]
lemma member_insert(x y: Int, xs: seq Int): y ∈ insert(x, xs) ⇔ y = x ∨ y ∈ xs by induction xs; auto

lemma insert_sorted(x: Int, xs: seq Int): sorted(xs) ⇒ sorted(insert(x, xs)) by induction xs; auto

lemma insert_permutes(x: Int, xs: seq Int): permutation(insert(x, xs), x :: xs) by induction xs; auto

// Recursive functions on lists and trees.

def sorted(s: seq Int): Bool :=
  match s with | [] => ⊤ | x :: rest => (∀y ∈ rest. x ≤ y) ∧ sorted(rest) end

def ascending(s: seq Int): Bool :=
  match s with
  | [] => ⊤
  | x :: rest => match rest with | [] => ⊤ | y :: _ => x ≤ y ∧ ascending(rest) end
  end

def insert(x: Int, s: seq Int): seq Int :=
  match s with | [] => [x] | y :: rest => if x ≤ y then x :: s else y :: insert(x, rest) end end

def sort(s: seq Int): seq Int := match s with | [] => [] | x :: rest => insert(x, sort(rest)) end

def count(x: Int, s: seq Int): Nat :=
  match s with | [] => 0 | y :: rest => if x = y then count(x, rest) + 1 else count(x, rest) end end

def permutes(s t: seq Int): Bool := ∀x: Int. count(x, s) = count(x, t)

lemma sorts_a_literal: sort([3, 1, 4, 1, 5, 9, 2, 6]) = [1, 1, 2, 3, 4, 5, 6, 9] by auto
lemma sorts_three(a b c: Int): ascending(sort([a, b, c])) by auto
lemma insert_length(x: Int, s: seq Int): |insert(x, s)| = |s| + 1 by induction s; auto
lemma insert_members(x y: Int, s: seq Int): y ∈ insert(x, s) ⇔ y = x ∨ y ∈ s by induction s; auto
lemma insert_sorted(x: Int, s: seq Int): sorted(s) ⇒ sorted(insert(x, s))
  by induction s; auto using insert_members
lemma insert_ascending(x: Int, s: seq Int): ascending(s) ⇒ ascending(insert(x, s))
  by induction s; auto
lemma sort_sorts(s: seq Int): sorted(sort(s)) by induction s; auto using insert_sorted
lemma insert_permutes(x: Int, s: seq Int): permutes(insert(x, s), x :: s) by induction s; auto
lemma sort_permutes(s: seq Int): permutes(sort(s), s) by induction s; auto using insert_permutes
lemma sorted_is_ascending(s: seq Int): sorted(s) ⇔ ascending(s) by induction s; auto
lemma sort_keeps_sorted(s: seq Int): ascending(s) ⇒ sort(s) = s by induction s; auto
lemma count_members(x: Int, s: seq Int): x ∈ s ⇔ count(x, s) > 0 by induction s; auto
lemma insert_commutes(x y: Int, s: seq Int): insert(x, insert(y, s)) = insert(y, insert(x, s))
  by induction s; auto

@[rewrite]
lemma count_append(x: Int, s t: seq Int): count(x, s ++ t) = count(x, s) + count(x, t)
  by induction s; auto

lemma rev_permutes(s: seq Int): permutes(rev(s), s) by induction s; auto

lemma sorted_append(s t: seq Int): sorted(s ++ t) ⇔ sorted(s) ∧ sorted(t) ∧ ∀x ∈ s. ∀y ∈ t. x ≤ y
  by induction s; auto

def sorted_by_position(s: seq Int): Bool := ∀i j: Int. 1 ≤ i < j ≤ |s| ⇒ s[i] ≤ s[j]

lemma snoc_sorted(s: seq Int, x: Int):
  sorted_by_position(s) ∧ (s ≠ [] ⇒ s[|s|] ≤ x) ⇒ sorted_by_position(s · x)
  by auto
lemma tail_sorted(s: seq Int, x: Int): sorted_by_position(x :: s) ⇒ sorted_by_position(s) by auto
lemma sorted_in_order(s: seq Int): sorted(s) ⇒ sorted_by_position(s) by induction s; auto

def reverse_onto(s done: seq 'a): seq 'a :=
  match s with | [] => done | x :: rest => reverse_onto(rest, x :: done) end
def distinct(s: seq 'a): Bool := match s with | [] => ⊤ | x :: rest => x ∉ rest ∧ distinct(rest) end
def repeat(x: 'a, n: Nat): seq 'a := match n with | 0 => [] | m + 1 => x :: repeat(x, m) end
def zip(s: seq 'a, t: seq 'b): seq ('a × 'b) :=
  match s with | [] => [] | x :: xs => match t with | [] => []
  | y :: ys => (x, y) :: zip(xs, ys) end end

lemma reverse_onto_reverses(s done: seq 'a): reverse_onto(s, done) = rev(s) ++ done
  by induction s; auto
lemma distinct_snoc(s: seq 'a, x: 'a): distinct(s · x) ⇔ distinct(s) ∧ x ∉ s by induction s; auto
lemma distinct_filter(s: seq 'a, p: 'a → Bool): distinct(s) ⇒ distinct(filter(p, s))
  by induction s; auto
lemma repeat_snoc(x: 'a, n: Nat): repeat(x, n + 1) = repeat(x, n) · x by induction n; auto
lemma zip_length(s: seq 'a, t: seq 'b): |zip(s, t)| = min(|s|, |t|) by induction s; auto
lemma unzip(s: seq 'a, t: seq 'b): |s| = |t| ⇒ map(fst, zip(s, t)) = s by induction s; auto

type Tree := | Leaf | Node(Tree, Int, Tree)

def keys(t: Tree): seq Int :=
  match t with | Leaf => [] | Node(l, k, r) => keys(l) ++ [k] ++ keys(r) end
def size(t: Tree): Nat := match t with | Leaf => 0 | Node(l, _, r) => size(l) + 1 + size(r) end
def height(t: Tree): Nat :=
  match t with | Leaf => 0 | Node(l, _, r) => max(height(l), height(r)) + 1 end

def ordered(t: Tree): Bool :=
  match t with
  | Leaf => ⊤
  | Node(l, k, r) => ordered(l) ∧ ordered(r) ∧ (∀x ∈ keys(l). x < k) ∧ (∀x ∈ keys(r). k < x)
  end

def add(x: Int, t: Tree): Tree :=
  match t with
  | Leaf => Node(Leaf, x, Leaf)
  | Node(l, k, r) => if x < k then Node(add(x, l), k, r)
  else if k < x then Node(l, k, add(x, r)) else t end end
  end

def finds(x: Int, t: Tree): Bool :=
  match t with | Leaf => ⊥
  | Node(l, k, r) => if x < k then finds(x, l) else x = k ∨ finds(x, r) end end

def rotate(t: Tree): Tree :=
  match t with | Node(Node(a, x, b), y, c) => Node(a, x, Node(b, y, c)) | _ => t end

lemma size_counts_keys(t: Tree): |keys(t)| = size(t) by induction t; auto
lemma height_is_bounded(t: Tree): height(t) ≤ size(t) by induction t; auto
lemma only_a_leaf_is_empty(t: Tree): size(t) = 0 ⇒ t = Leaf by auto
lemma add_keys(x y: Int, t: Tree): y ∈ keys(add(x, t)) ⇔ y = x ∨ y ∈ keys(t) by induction t; auto
lemma add_ordered(x: Int, t: Tree): ordered(t) ⇒ ordered(add(x, t))
  by induction t; auto using add_keys
lemma finds_keys(x: Int, t: Tree): ordered(t) ⇒ (finds(x, t) ⇔ x ∈ keys(t)) by induction t; auto
lemma ordered_keys(t: Tree): ordered(t) ⇒ sorted(keys(t)) by induction t; auto using sorted_append
lemma rotate_keys(t: Tree): keys(rotate(t)) = keys(t) by auto
lemma rotate_ordered(t: Tree): ordered(t) ⇒ ordered(rotate(t)) by auto

// Binary trees of integers, and search trees. A cell holds the left child, the key and the right
// child, and `()` is a leaf.

type Tree := | Leaf | Node(Tree, Int, Tree)

def tree(p: Val, t: Tree): Prop :=
  match t with
  | Leaf => p = ()
  | Node(l, n, r) => ∃a b. p ↦ ⟨a, n, b⟩ * tree(a, l) * tree(b, r)
  end

@[forward]
lemma tree_is_empty(p: Val, t: Tree): tree(p, t) ⊢ p = () ⇔ t = Leaf by auto

/// From left to right.
def keys(t: Tree): seq Int :=
  match t with | Leaf => [] | Node(l, n, r) => keys(l) · n ++ keys(r) end

def ordered(t: Tree): Bool :=
  match t with
  | Leaf => ⊤
  | Node(l, n, r) => ordered(l) ∧ ordered(r) ∧ (∀k ∈ keys(l). k < n) ∧ (∀k ∈ keys(r). n < k)
  end

def add_key(k: Int, t: Tree): Tree :=
  match t with
  | Leaf => Node(Leaf, k, Leaf)
  | Node(l, n, r) =>
    if k < n then Node(add_key(k, l), n, r)
    else if n < k then Node(l, n, add_key(k, r)) else Node(l, n, r) end
    end
  end

@[rewrite]
lemma keys_add_key(j k: Int, t: Tree): j ∈ keys(add_key(k, t)) ⇔ j = k ∨ j ∈ keys(t)
  by induction t; auto

lemma add_key_ordered(k: Int, t: Tree): ordered(t) ⇒ ordered(add_key(k, t)) by induction t; auto

fun tree_size(p) := if p = () then 0 else let ⟨a, _, b⟩ = !p in tree_size(a) + 1 + tree_size(b) end

theorem tree_size_spec(p: Val, t: Tree): {tree(p, t)} tree_size(p) {r. r = |keys(t)| * tree(p, t)}
  by induction t; auto

fun tree_find(k, p) :=
  if p = () then false
  else
    let ⟨a, n, b⟩ = !p in
    if k < n then tree_find(k, a) else k = n or tree_find(k, b) end
  end

theorem tree_find_spec(k: Int, p: Val, t: Tree):
  {tree(p, t) * ordered(t)} tree_find(k, p) {r. r = truth_value(k ∈ keys(t)) * tree(p, t)}
  by induction t; auto

fun tree_add(k, p) :=
  if p = () then ref ⟨(), k, ()⟩
  else
    let ⟨a, n, b⟩ = !p in
    if k < n then p := ⟨tree_add(k, a), n, b⟩ end;
    if n < k then p := ⟨a, n, tree_add(k, b)⟩ end;
    p
  end

theorem tree_add_spec(k: Int, p: Val, t: Tree):
  {tree(p, t)} tree_add(k, p) {r. tree(r, add_key(k, t))}
  by induction t; auto

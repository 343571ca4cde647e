// # 6. Trees
//
// A tree is where `*` earns its keep. It says that the two subtrees share no cell, so a program that
// works on one leaves the other alone, and no proof has to argue that.

type Tree := | Leaf | Node(Tree, Int, Tree)

def tree(p: Val, t: Tree): Prop :=
  match t with
  | Leaf => p = ()
  | Node(l, x, r) => ∃a b. p ↦ ⟨a, x, b⟩ * tree(a, l) * tree(b, r)
  end

def size(t: Tree): Nat := match t with | Leaf => 0 | Node(l, _, r) => size(l) + 1 + size(r) end

fun count(p) := if p = () then 0 else let ⟨a, _, b⟩ = !p in count(a) + 1 + count(b) end

// `induction t` gives a hypothesis for each subtree.

theorem count_spec(p: Val, t: Tree): {tree(p, t)} count(p) {n. tree(p, t) * n = size(t)}
  by induction t; auto

fun rotate(p) :=
  let ⟨q, y, c⟩ = !p in
  let ⟨a, x, b⟩ = !q in
  p := ⟨b, y, c⟩;
  q := ⟨a, x, p⟩;
  q

/// Each read unfolds one level: the first gives `p ↦ ⟨q, n, c⟩`, two trees and `y = n`. Follow the two
/// cells. The three subtrees are the frame throughout.
@[only outline, annotated]
theorem rotate_spec(p: Val, A B C: Tree, m n: Int):
  {tree(p, Node(Node(A, m, B), n, C))} rotate(p) {r. tree(r, Node(A, m, Node(B, n, C)))}
  by sorry

def mirrored(t: Tree): Tree :=
  match t with | Leaf => Leaf | Node(l, x, r) => Node(mirrored(r), x, mirrored(l)) end

fun mirror(p) := if p ≠ () then let ⟨a, x, b⟩ = !p in mirror(a); mirror(b); p := ⟨b, x, a⟩ end

/// Prove it. Then think what `mirror` would do if the two subtrees were the same cells.
theorem mirror_spec(p: Val, t: Tree): {tree(p, t)} mirror(p) {tree(p, mirrored(t))}
  by sorry

/// A fact with no heap in it.
theorem mirrored_twice(t: Tree): mirrored(mirrored(t)) = t
  by sorry

/// No induction is needed now. `outline using mirrored_twice` gives that lemma to every step.
@[only outline, annotated]
theorem mirror_twice(p: Val, t: Tree): {tree(p, t)} mirror(p); mirror(p) {tree(p, t)}
  by sorry

fun copy(p) := if p = () then () else let ⟨a, x, b⟩ = !p in ref ⟨copy(a), x, copy(b)⟩ end

/// The `*` in the postcondition says that the copy is deep. A `copy` that gave back `p` would
/// satisfy the same triple with `∧`.
theorem copy_spec(p: Val, t: Tree): {tree(p, t)} copy(p) {q. tree(p, t) * tree(q, t)}
  by sorry

// Solutions to ../06_trees.sl.

type Tree := | Leaf | Node(Tree, Int, Tree)

def tree(p: Val, t: Tree): Prop :=
  match t with
  | Leaf => p = ()
  | Node(l, x, r) => ∃a b. p ↦ ⟨a, x, b⟩ * tree(a, l) * tree(b, r)
  end

def size(t: Tree): Nat := match t with | Leaf => 0 | Node(l, _, r) => size(l) + 1 + size(r) end

fun count(p) := if p = () then 0 else let ⟨a, _, b⟩ = !p in count(a) + 1 + count(b) end

fun rotate(p) :=
  let ⟨q, y, c⟩ = !p in
  let ⟨a, x, b⟩ = !q in
  p := ⟨b, y, c⟩;
  q := ⟨a, x, p⟩;
  q

@[only outline, annotated]
theorem rotate_spec(p: Val, A B C: Tree, m n: Int):
  {tree(p, Node(Node(A, m, B), n, C))} rotate(p) {r. tree(r, Node(A, m, Node(B, n, C)))}
outline
  let ⟨q, y, c⟩ = !p in
  {p ↦ ⟨q, n, c⟩ * tree(q, Node(A, m, B)) * tree(c, C) * y = n}
  let ⟨a, x, b⟩ = !q in
  {p ↦ ⟨q, n, c⟩ * q ↦ ⟨a, m, b⟩ * tree(a, A) * tree(b, B) * tree(c, C) * x = m * y = n}
  p := ⟨b, y, c⟩;
  {tree(p, Node(B, n, C)) * q ↦ ⟨a, m, b⟩ * tree(a, A) * x = m}
  q := ⟨a, x, p⟩;
  {tree(q, Node(A, m, Node(B, n, C)))}
  q
qed

def mirrored(t: Tree): Tree :=
  match t with | Leaf => Leaf | Node(l, x, r) => Node(mirrored(r), x, mirrored(l)) end

fun mirror(p) := if p ≠ () then let ⟨a, x, b⟩ = !p in mirror(a); mirror(b); p := ⟨b, x, a⟩ end

theorem mirror_spec(p: Val, t: Tree): {tree(p, t)} mirror(p) {tree(p, mirrored(t))}
  by induction t; auto

theorem mirrored_twice(t: Tree): mirrored(mirrored(t)) = t
  by induction t; auto

@[only outline, annotated]
theorem mirror_twice(p: Val, t: Tree): {tree(p, t)} mirror(p); mirror(p) {tree(p, t)}
outline using mirrored_twice
  {tree(p, t)}
  mirror(p);
  {tree(p, mirrored(t))}
  mirror(p)
  {tree(p, mirrored(mirrored(t)))}
  {tree(p, t)}
qed

fun copy(p) := if p = () then () else let ⟨a, x, b⟩ = !p in ref ⟨copy(a), x, copy(b)⟩ end

theorem copy_spec(p: Val, t: Tree): {tree(p, t)} copy(p) {q. tree(p, t) * tree(q, t)}
  by induction t; auto

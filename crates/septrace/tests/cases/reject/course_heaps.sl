// Exercises on the heap, each with a slip that makes it false.

// Aliasing and sharing.

fun sum_swap(p, q) := p := !p + !q; q := !p - !q; p := !p - !q
theorem sum_swap_keeps(p: Val, a: Int): {p ↦ a} sum_swap(p, p) {p ↦ a} by auto

fun order(p, q) := if !q < !p then let x = !p in p := !q; q := x end
theorem two_passes_sort(p q s: Val, a b c: Int):
  {p ↦ a * q ↦ b * s ↦ c} order(p, q); order(q, s) {∃x y z: Int. p ↦ x * q ↦ y * s ↦ z * x ≤ y ≤ z}
  by auto

def counter(f: Val, n: Int): Prop :=
  ∃c. c ↦ n * ∀m: Int. spec({c ↦ m} f() {r. r = m * c ↦ m + 1})

theorem counter_is_shared(f: Val, n: Int): counter(f, n) ⊢ counter(f, n) * counter(f, n) by auto

// A wand is used up, and so is its premise.

theorem wand_used_twice(P Q: Prop): P * P * (P −∗ Q) ⊢ Q * Q by auto

theorem wand_keeps_premise(P Q: Prop): P * (P −∗ Q) ⊢ P * Q by auto

// Lists: a missed empty case, a cell owned twice, a claim that is too strong.

def list(p: Val, xs: seq Val): Prop :=
  match xs with | [] => p = () | x :: rest => ∃q. p ↦ ⟨x, q⟩ * list(q, rest) end

fun append(p, q) := if p = () then q else p := ⟨fst(!p), append(snd(!p), q)⟩; p end
theorem append_to_itself(p: Val, xs: seq Val): {list(p, xs)} append(p, p) {r. list(r, xs ++ xs)}
  by induction xs; auto

theorem append_keeps_second(p q: Val, xs ys: seq Val):
  {list(p, xs) * list(q, ys)} append(p, q) {r. list(r, xs ++ ys) * list(q, ys)}
  by induction xs; auto

fun unlink(p, v) :=
  if p = () then () else
    let ⟨x, n⟩ = !p in if x = v then n else p := ⟨x, unlink(n, v)⟩; p end
  end
theorem unlink_removes_all(p v: Val, xs: seq Val):
  {list(p, xs)} unlink(p, v) {r. list(r, filter(λx. x ≠ v, xs))}
  by induction xs; auto

fun find_cell(p, v) := if fst(!p) = v then p else find_cell(snd(!p), v) end
theorem found_cell_overwritten(p v: Val, xs: seq Val):
  {list(p, xs) * v ∈ xs} find_cell(p, v) {r. ∃q. r ↦ ⟨v, q⟩ * (r ↦ ⟨v, ()⟩ −∗ list(p, xs))}
  by induction xs; auto

def sized(s: Val, xs: seq Val): Prop := ∃p. s ↦ ⟨|xs|, p⟩ * list(p, xs)

fun pop(s) := let ⟨n, p⟩ = !s in let ⟨x, q⟩ = !p in s := ⟨n - 1, q⟩; x
theorem pop_anything(s: Val, xs: seq Val): {sized(s, xs)} pop(s) {∃ys. sized(s, ys)} by auto

// Segments and doubly-linked lists.

def seg(p q: Val, xs: seq Val): Prop :=
  match xs with | [] => p = q | x :: rest => ∃n. p ↦ ⟨x, n⟩ * seg(n, q, rest) end

theorem loop_is_empty(p: Val, xs: seq Val): seg(p, p, xs) ⊢ xs = [] by auto

def dll(first before last after: Val, xs: seq Val): Prop :=
  match xs with
  | [] => first = after ∧ last = before
  | x :: rest => ∃n. first ↦ ⟨before, x, n⟩ * dll(n, first, last, after, rest)
  end

theorem back_pointer_forgotten(f l x: Val, xs: seq Val):
  {dll(f, (), l, (), xs) * xs ≠ []} ref ⟨(), x, f⟩ {r. dll(r, (), l, (), x :: xs)}
  by auto

// Trees.

type Tree := | Leaf | Node(Tree, Int, Tree)

inductive tree: Val → Tree → Prop
  | tree_leaf: emp ⊢ tree((), Leaf)
  | tree_node(p a b: Val, x: Int, l r: Tree):
      p ↦ ⟨x, a, b⟩ * tree(a, l) * tree(b, r) ⊢ tree(p, Node(l, x, r))

theorem shared_subtree(p: Val, t: Tree): {tree(p, t)} ref ⟨0, p, p⟩ {r. tree(r, Node(t, 0, t))}
  by auto

def has(t: Tree, k: Int): Bool :=
  match t with | Leaf => ⊥ | Node(l, x, r) => k = x ∨ has(l, k) ∨ has(r, k) end

fun lookup(p, k) :=
  if p = () then false else
    let ⟨x, a, b⟩ = !p in
    if k = x then true else if k < x then lookup(a, k) else lookup(b, k) end end
  end
theorem lookup_unordered(p: Val, k: Int, t: Tree):
  {tree(p, t)} lookup(p, k) {r. r = if has(t, k) then 1 else 0 end}
  by induction t; auto

def size(t: Tree): Nat := match t with | Leaf => 0 | Node(l, _, r) => size(l) + 1 + size(r) end

fun add(p, k) :=
  if p = () then ref ⟨k, (), ()⟩ else
    let ⟨x, a, b⟩ = !p in
    if k < x then p := ⟨x, add(a, k), b⟩ else if x < k then p := ⟨x, a, add(b, k)⟩ end end;
    p
  end
theorem add_always_grows(p: Val, k: Int, t: Tree):
  {tree(p, t)} add(p, k) {r. ∃u. tree(r, u) * size(u) = size(t) + 1}
  by induction t; auto

// The rest of the program is right after one branch only, though both hold the same.
theorem branches_differ(n: Int): {emp} if n > 0 then () end; 1 div n {⊤} by auto

// The two cells may be one.
theorem maybe_not_apart(p q: Val): p ↦ 1 ∧ q ↦ 1 ⊢ p ↦ 1 * q ↦ 1 by auto

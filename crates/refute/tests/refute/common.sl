// Definitions for false.sl and true.sl.

def list(p: Val, xs: seq Val): Prop :=
  match xs with
  | [] => p = ()
  | x :: rest => ∃q. p ↦ ⟨x, q⟩ * list(q, rest)
  end

def numbers(p: Val, xs: seq Int): Prop :=
  match xs with
  | [] => p = ()
  | x :: rest => ∃q. p ↦ ⟨x, q⟩ * numbers(q, rest)
  end

inductive segment: Val → Val → Prop
  | segment_empty(x: Val): emp ⊢ segment(x, x)
  | segment_cell(x y z: Val): x ≠ z * x ↦ y * segment(y, z) ⊢ segment(x, z)

def sorted(xs: seq Int): Bool := ∀i j: Nat. 1 ≤ i < j ≤ |xs| ⇒ xs[i] ≤ xs[j]

def sum(xs: seq Int): Int := match xs with | [] => 0 | x :: rest => x + sum(rest) end

def factorial(n: Nat): Nat := match n with | 0 => 1 | m + 1 => (m + 1) × factorial(m) end

type Tree := | Leaf | Node(Tree, Int, Tree)

def tree(p: Val, t: Tree): Prop :=
  match t with
  | Leaf => p = ()
  | Node(l, n, r) => ∃a b. p ↦ ⟨a, n, b⟩ * tree(a, l) * tree(b, r)
  end

def items(t: Tree): seq Int :=
  match t with | Leaf => [] | Node(l, n, r) => items(l) ++ [n] ++ items(r) end

def mirror(t: Tree): Tree :=
  match t with | Leaf => Leaf | Node(l, n, r) => Node(mirror(r), n, mirror(l)) end

def height(t: Tree): Int :=
  match t with | Leaf => 0 | Node(l, _, r) => 1 + max(height(l), height(r)) end

inductive even: Int → Bool
  | even_zero: even(0)
  | even_more(n: Int): n ≥ 0 ∧ even(n) ⇒ even(n + 2)

inductive balanced: Trace → Bool
  | balanced_none: balanced(ε)
  | balanced_more(t: Trace): balanced(t) ⇒ balanced(t · #lock · #unlock)

def acked(t: Trace): Bool := ∀(i: Nat) m. t[i] = ⟨#ack, m⟩ ⇒ ∃j < i. t[j] = ⟨#send, m⟩

def isopen(t: Trace, n: Nat): Bool :=
  ∃m < n. t[m] = #open ∧ ∀k: Nat. m < k < n ⇒ t[k] ≠ #close

def L_file(t: Trace): Bool := ∀n: Nat. t[n] = #read ∨ t[n] = #close ⇒ isopen(t, n)

def Φ_file(P0: Prop, ops: Val): Spec :=
  ∃open close read. ops = ⟨open, close, read⟩ ∧
  ∃opened closed: Prop.
    valid(P0 ⇒ closed) ∧
    {closed} open() {opened} ∧ {opened} close() {closed} ∧ {opened} read() {opened}

fun length(p) := if p = () then 0 else 1 + length(snd(!p)) end

fun append(p, q) :=
  if p = () then q else let ⟨x, rest⟩ = !p in p := ⟨x, append(rest, q)⟩; p end

fun copy(p) := if p = () then () else ref ⟨fst(!p), copy(snd(!p))⟩ end

fun insert(n, p) :=
  if p = () or n ≤ fst(!p) then ref ⟨n, p⟩ else p := ⟨fst(!p), insert(n, snd(!p))⟩; p end

fun flip(p) := if p ≠ () then let ⟨a, n, b⟩ = !p in flip(a); flip(b); p := ⟨b, n, a⟩ end

fun search(n, p) :=
  if p = () then false else
    let ⟨a, m, b⟩ = !p in
    if n = m then true else if n < m then search(n, a) else search(n, b) end end
  end

fun swap(p, q) := let x = !p in p := !q; q := x

fun make_counter() := let c = ref 0 in λ_. c := !c + 1; !c

fun each(f, p) := if p ≠ () then f(fst(!p)); each(f, snd(!p)) end

// Programs of the kind that a first course in separation logic verifies.

fun fact(n) := if n = 0 then 1 else n * fact(n - 1) end
def factorial(n: Nat): Nat := match n with | 0 => 1 | m + 1 => (m + 1) × factorial(m) end
theorem fact_spec(n: Nat): {emp} fact(n) {r. r = factorial(n)} by induction n; auto

fun add_to(p, n) := if n > 0 then p := !p + 1; add_to(p, n - 1) end
theorem add_to_spec(p: Val, a: Int, n: Nat): {p ↦ a} add_to(p, n) {p ↦ a + n} by induction n; auto

fun double(p, q) := p := !p + !q
theorem double_apart(p q: Val, a b: Int): {p ↦ a * q ↦ b} double(p, q) {p ↦ a + b * q ↦ b} by auto
theorem double_aliased(p: Val, a: Int): {p ↦ a} double(p, p) {p ↦ 2 × a} by auto
theorem both_ways(p q: Val): {p ↦ 1 * q ↦ 2} double(p, q); double(q, q) {p ↦ 3 * q ↦ 4} by auto

theorem maximum(a b: Int): {emp} if a < b then b else a end {r. r = max(a, b)} by auto
theorem through_pointer(p q: Val): {p ↦ q * q ↦ 0} !p := 5 {p ↦ q * q ↦ 5} by auto
theorem compare_cells(p q: Val): {p ↦ _ * q ↦ _} p = q {r. r = 0} by auto
theorem short_circuit(p: Val): {p = () ∨ p ↦ 3} p ≠ () and !p > 0 {r. r = 0 ∨ r = 1} by auto
theorem stored_condition(a b: Int): {emp} let c = ref (a < b) in if !c then b - a else a - b end {r. ∃n: Nat. r = n} by auto
theorem division(a b: Int): {b > 0} a div b * b + a mod b {r. r = a} by auto
theorem tagged(v: Val): {v = ⟨#some, 1⟩ ∨ v = ⟨#none, ()⟩} if fst(v) = #some then snd(v) + 1 else 0 end {r. r ≠ 1} by auto
theorem for_ever: {emp} while true do () end {⊥} by auto

def list(p: Val, xs: seq Val): Prop :=
  match xs with | [] => p = () | x :: rest => ∃q. p ↦ ⟨x, q⟩ * list(q, rest) end

def stack(s: Val, xs: seq Val): Prop := ∃p. s ↦ p * list(p, xs)

fun new_stack() := ref ()
fun push(s, x) := s := ref ⟨x, !s⟩
fun pop(s) := if !s = () then () else let ⟨x, rest⟩ = !(!s) in s := rest; x end
fun is_empty(s) := !s = ()

theorem new_stack_spec: {emp} new_stack() {s. stack(s, [])} by auto
theorem push_spec(s x: Val, xs: seq Val): {stack(s, xs)} push(s, x) {stack(s, x :: xs)} by auto
theorem pop_spec(s: Val, xs: seq Val):
  {stack(s, xs)} pop(s) {r. r = () * xs = [] * stack(s, []) ∨ ∃ys. xs = r :: ys * stack(s, ys)}
  by auto
theorem is_empty_spec(s: Val, xs: seq Val):
  {stack(s, xs)} is_empty(s) {r. stack(s, xs) * (r = 1 ⇔ xs = [])}
  by auto
theorem stack_client:
  {emp} let s = new_stack() in push(s, 1); push(s, 2); pop(s) + 10 * pop(s) {r. r = 12}
  by auto

theorem head_of(p: Val, xs: seq Val): {list(p, xs) * xs ≠ []} fst(!p) {r. r = xs[1] * list(p, xs)} by auto
theorem second_of(p: Val, xs: seq Val):
  {list(p, xs) * |xs| ≥ 2} fst(!snd(!p)) {r. r = xs[2] * list(p, xs)}
  by auto
theorem literal_list: {emp} ref ⟨1, ref ⟨2, ref ⟨3, ()⟩⟩⟩ {r. list(r, [1, 2, 3])} by auto
theorem lists_apart(p q: Val, xs ys: seq Val): list(p, xs) * list(q, ys) * p = q ⊢ xs = [] ∧ ys = [] by auto

fun copy(p) := if p = () then () else let ⟨x, rest⟩ = !p in ref ⟨x, copy(rest)⟩ end
theorem copy_spec(p: Val, xs: seq Val): {list(p, xs)} copy(p) {r. list(p, xs) * list(r, xs)}
  by induction xs; auto

fun nth(p, n) := if n = 1 then fst(!p) else nth(snd(!p), n - 1) end
theorem nth_spec(p: Val, xs: seq Val, n: Int):
  {list(p, xs) * 1 ≤ n ≤ |xs|} nth(p, n) {r. r = xs[n] * list(p, xs)}
  by induction xs; auto

fun last(p) := if snd(!p) = () then fst(!p) else last(snd(!p)) end
theorem last_spec(p: Val, xs: seq Val): {list(p, xs) * xs ≠ []} last(p) {r. r = xs[|xs|] * list(p, xs)}
  by induction xs; auto

fun remove(x, p) :=
  if p = () then () else
    let ⟨y, rest⟩ = !p in
    if x = y then remove(x, rest) else p := ⟨y, remove(x, rest)⟩; p end
  end
theorem remove_spec(x p: Val, xs: seq Val):
  {list(p, xs)} remove(x, p) {r. list(r, filter(λy. y ≠ x, xs))}
  by induction xs; auto

fun replicate(n, x) := if n = 0 then () else ref ⟨x, replicate(n - 1, x)⟩ end
theorem replicate_spec(n: Nat, x: Val):
  {emp} replicate(n, x) {r. ∃xs. list(r, xs) * |xs| = n * ∀y ∈ xs. y = x}
  by induction n; auto

def numbers(p: Val, xs: seq Int): Prop :=
  match xs with | [] => p = () | x :: rest => ∃q. p ↦ ⟨x, q⟩ * numbers(q, rest) end
def sorted(xs: seq Int): Bool :=
  match xs with | [] => ⊤ | x :: rest => (∀y ∈ rest. x ≤ y) ∧ sorted(rest) end
def sum(xs: seq Int): Int := match xs with | [] => 0 | x :: rest => x + sum(rest) end

fun insert(x, p) :=
  if p = () then ref ⟨x, ()⟩ else
    let ⟨y, rest⟩ = !p in
    if x ≤ y then ref ⟨x, p⟩ else p := ⟨y, insert(x, rest)⟩; p end
  end
theorem insert_spec(x: Int, p: Val, xs: seq Int):
  {numbers(p, xs) * sorted(xs)}
  insert(x, p)
  {r. ∃ys: seq Int. numbers(r, ys) * sorted(ys) * (∀z: Int. z ∈ ys ⇔ z = x ∨ z ∈ xs)}
  by induction xs; auto

fun sort(p) := if p = () then () else let ⟨x, rest⟩ = !p in insert(x, sort(rest)) end
theorem sort_spec(p: Val, xs: seq Int):
  {numbers(p, xs)} sort(p) {r. ∃ys: seq Int. numbers(r, ys) * sorted(ys) * (∀z: Int. z ∈ ys ⇔ z ∈ xs)}
  by induction xs; auto

fun total(p) :=
  let s = ref 0 in
  let c = ref p in
  while !c ≠ () do s := !s + fst(!(!c)); c := snd(!(!c)) end;
  !s
theorem total_spec(p: Val, xs: seq Int): {numbers(p, xs)} total(p) {r. r = sum(xs) * numbers(p, xs)}
outline
  let s = ref 0 in
  let c = ref p in
  while !c ≠ ()
    invariant {∃q (n: Int) (ys: seq Int).
      s ↦ n * c ↦ q * numbers(q, ys) * n + sum(ys) = sum(xs) * (numbers(q, ys) −∗ numbers(p, xs))}
  do s := !s + fst(!(!c)); c := snd(!(!c)) end;
  !s
qed

fun gauss(n) :=
  let s = ref 0 in let i = ref 0 in while !i < n do i := !i + 1; s := !s + !i end; !s
theorem gauss_spec(n: Nat): {emp} gauss(n) {r. ∃m: Int. r = m ∧ 2 × m = n × (n + 1)}
outline
  let s = ref 0 in
  let i = ref 0 in
  while !i < n invariant {∃a k: Int. s ↦ a * i ↦ k * 0 ≤ k ≤ n * 2 × a = k × (k + 1)} do
    i := !i + 1; s := !s + !i
  end;
  !s
qed

fun times_table(a, b) :=
  let s = ref 0 in
  let i = ref 0 in
  while !i < a do
    let j = ref 0 in
    while !j < b do s := !s + 1; j := !j + 1 end;
    i := !i + 1
  end;
  !s
theorem times_table_spec(a b: Nat): {emp} times_table(a, b) {r. r = a × b}
outline
  let s = ref 0 in
  let i = ref 0 in
  while !i < a invariant {∃k: Int. i ↦ k * s ↦ k × b * k ≤ a} do
    let j = ref 0 in
    while !j < b invariant {∃k m: Int. i ↦ k * j ↦ m * s ↦ k × b + m * m ≤ b * k < a} do
      s := !s + 1; j := !j + 1
    end;
    i := !i + 1
  end;
  !s
qed

def cells(p: Val, n: Nat): Prop := match n with | 0 => p = () | m + 1 => ∃q. p ↦ q * cells(q, m) end
fun chain(n) := if n = 0 then () else ref chain(n - 1) end
theorem chain_spec(n: Nat): {emp} chain(n) {r. cells(r, n)} by induction n; auto
theorem two_cells(p: Val): {cells(p, 2)} !(!p) {r. r = () * cells(p, 2)} by auto

type Tree := | Leaf | Node(Tree, Val, Tree)
def tree(p: Val, t: Tree): Prop :=
  match t with | Leaf => p = () | Node(l, x, r) => ∃a b. p ↦ ⟨a, x, b⟩ * tree(a, l) * tree(b, r) end
def mirror(t: Tree): Tree := match t with | Leaf => Leaf | Node(l, x, r) => Node(mirror(r), x, mirror(l)) end
def items(t: Tree): seq Val := match t with | Leaf => [] | Node(l, x, r) => items(l) ++ [x] ++ items(r) end
def height(t: Tree): Nat := match t with | Leaf => 0 | Node(l, _, r) => max(height(l), height(r)) + 1 end

fun flip(p) := if p ≠ () then let ⟨a, x, b⟩ = !p in flip(a); flip(b); p := ⟨b, x, a⟩ end
theorem flip_spec(p: Val, t: Tree): {tree(p, t)} flip(p) {tree(p, mirror(t))} by induction t; auto

fun depth(p) :=
  if p = () then 0 else
    let ⟨a, _, b⟩ = !p in let m = depth(a) in let n = depth(b) in 1 + if m < n then n else m end
  end
theorem depth_spec(p: Val, t: Tree): {tree(p, t)} depth(p) {r. r = height(t) * tree(p, t)}
  by induction t; auto

fun flatten(p, q) := if p = () then q else let ⟨a, x, b⟩ = !p in flatten(a, ref ⟨x, flatten(b, q)⟩) end
theorem flatten_spec(p q: Val, t: Tree, xs: seq Val):
  {tree(p, t) * list(q, xs)} flatten(p, q) {r. tree(p, t) * list(r, items(t) ++ xs)}
  by induction t; auto

fun rotate(p) := let ⟨a, x, b⟩ = !p in let ⟨c, y, d⟩ = !a in p := ⟨d, x, b⟩; a := ⟨c, y, p⟩; a
theorem rotate_spec(p x y: Val, u v w: Tree):
  {tree(p, Node(Node(u, y, v), x, w))} rotate(p) {r. tree(r, Node(u, y, Node(v, x, w)))}
  by auto

inductive shape: Val → Prop
  | shape_leaf: emp ⊢ shape(())
  | shape_node(p a b: Val): p ↦ ⟨a, b⟩ * shape(a) * shape(b) ⊢ shape(p)
theorem join_shapes(a b: Val): {shape(a) * shape(b)} ref ⟨a, b⟩ {r. shape(r)} by auto
theorem swap_children(p: Val): {shape(p)} if p ≠ () then p := ⟨snd(!p), fst(!p)⟩ end {shape(p)} by auto

fun repeat_call(n, f) := if n > 0 then f(); repeat_call(n - 1, f) end
theorem repeat_call_spec(n: Nat, f: Val, I: Int → Prop, k: Int):
  {I(k) * ∀j: Int. spec({I(j)} f() {I(j + 1)})} repeat_call(n, f) {I(k + n)}
  by induction n; auto
theorem count_by_callback(n: Nat):
  {emp} let c = ref 0 in repeat_call(n, λ_. c := !c + 1); !c {r. r = n}
outline
  let c = ref 0 in
  repeat_call(n, λ_. ∀j: Int. {c ↦ j} c := !c + 1 {c ↦ j + 1});
  !c
qed

fun fold_list(f, z, p) := if p = () then z else let ⟨x, rest⟩ = !p in fold_list(f, f(z, x), rest) end
theorem fold_list_spec(f z p: Val, g: Val → Val → Val, xs: seq Val):
  {list(p, xs) * ∀a x. spec({emp} f(a, x) {r. r = g(a, x)})}
  fold_list(f, z, p)
  {r. r = fold(xs, z, g) * list(p, xs)}
  by induction xs; auto

fun compose(f, g) := λx. f(g(x))
theorem compose_client: {emp} compose(λx. x + 1, λx. x * 2)(5) {r. r = 11} by auto

fun make_cell(v) := let c = ref v in ⟨λ_. !c, λw. c := w⟩
theorem make_cell_spec(v: Val):
  {emp} make_cell(v)
  {o. ∃get set (C: Val → Prop). o = ⟨get, set⟩ * C(v) *
      (∀x. spec({C(x)} get() {r. r = x * C(x)})) * (∀x y. spec({C(x)} set(y) {C(y)}))}
  by auto

fun with_lock(l, f) := l := 1; f(); l := 0
theorem with_lock_spec(l f: Val, P Q: Prop): {l ↦ 0 * P * spec({P} f() {Q})} with_lock(l, f) {l ↦ 0 * Q} by auto
theorem with_lock_client(l p: Val): {l ↦ 0 * p ↦ 1} with_lock(l, λ_. p := 2) {l ↦ 0 * p ↦ 2} by auto

theorem by_sign(f: Val, n: Int):
  (∀k: Int. {k > 0} f(k) {r. r = 1}) ∧ (∀k: Int. {k ≤ 0} f(k) {r. r = 0}) ⊢ {emp} f(n) {r. r = 0 ∨ r = 1}
  by auto

def alternates(t: Trace): Bool := ∀i: Nat. 1 ≤ i ≤ |t| ⇒ t[i] = if i mod 2 = 1 then #lock else #unlock end
theorem lock_round(t: Trace):
  {trace(t) * inv(alternates) * |t| mod 2 = 0} emit #lock; emit #unlock {∃u. trace(u) * |u| mod 2 = 0}
  by auto

fun ticks(n) := if n > 0 then emit #tick; ticks(n - 1) end
theorem ticks_spec(n: Nat, t: Trace):
  {trace(t) * inv(λu. ∀e ∈ u. e = #tick)} ticks(n) {∃u. trace(u) * |u| = |t| + n * t ⊑ u}
  by induction n; auto

theorem history_across_a_call(f: Val, t: Trace):
  {∃u. trace(u)} f() {∃u. trace(u)} ⊢ {trace(t)} f() {∃u. trace(u) * t ⊑ u}
  by auto

theorem joined_branches(p: Val, n: Int): {p ↦ n} if !p < 0 then p := -!p end; p := !p + 1 {∃m: Int. p ↦ m * m > 0}
outline
  if !p < 0 then {p ↦ n * n < 0} p := -!p {∃m: Int. p ↦ m * m ≥ 0} end;
  {∃m: Int. p ↦ m * m ≥ 0}
  p := !p + 1
qed

lemma sum_append(xs ys: seq Int): sum(xs ++ ys) = sum(xs) + sum(ys) by induction xs; auto
theorem steps_with_tactics(p: Val, xs ys: seq Int): {p ↦ sum(xs)} p := !p + $(sum(ys)); p := !p {p ↦ sum(xs ++ ys)}
outline
  p := !p + $(sum(ys));
  {p ↦ sum(xs ++ ys)} by (auto using sum_append)
  p := !p
  {p ↦ sum(xs ++ ys) + 0} by (try split; auto)
qed

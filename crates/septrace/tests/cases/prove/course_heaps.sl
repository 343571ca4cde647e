// Exercises on the heap, with predicates in the styles of several textbooks.

// Aliasing.

fun transfer(p, q) := p := !p + !q; q := 0
theorem transfer_either(p q: Val, a b: Int):
  {if p = q then p ↦ a else p ↦ a * q ↦ b end}
  transfer(p, q)
  {if p = q then p ↦ 0 else p ↦ a + b * q ↦ 0 end}
  by auto

fun sum_swap(p, q) := p := !p + !q; q := !p - !q; p := !p - !q
theorem sum_swap_apart(p q: Val, a b: Int): {p ↦ a * q ↦ b} sum_swap(p, q) {p ↦ b * q ↦ a} by auto

theorem sum_swap_aliased(p: Val, a: Int): {p ↦ a} sum_swap(p, p) {p ↦ 0} by auto

fun order(p, q) := if !q < !p then let x = !p in p := !q; q := x end
theorem sort_three(p q s: Val, a b c: Int):
  {p ↦ a * q ↦ b * s ↦ c}
  order(p, q); order(q, s); order(p, q)
  {∃x y z: Int. p ↦ x * q ↦ y * s ↦ z * x ≤ y ≤ z * x + y + z = a + b + c}
  by auto

// Recursion and loops on numbers.

def fib(n: Nat): Nat := match n with | 0 => 0 | 1 => 1 | k + 2 => fib(k + 1) + fib(k) end

fun fib_rec(n) := if n < 2 then n else fib_rec(n - 1) + fib_rec(n - 2) end
theorem fib_rec_spec(n: Nat): {emp} fib_rec(n) {r. r = fib(n)}
  by induction n using strong_induction; auto

fun peasant(a, b) :=
  let x = ref a in let y = ref b in let s = ref 0 in
  while !y > 0 do
    if !y mod 2 = 1 then s := !s + !x end; x := 2 * !x; y := !y div 2
  end;
  !s
theorem peasant_spec(a: Int, b: Nat): {emp} peasant(a, b) {r. r = a × b}
outline
  let x = ref a in let y = ref b in let s = ref 0 in
  while !y > 0 invariant {∃u v w: Int. x ↦ u * y ↦ v * s ↦ w * v ≥ 0 * w + u × v = a × b} do
    if !y mod 2 = 1 then s := !s + !x end; x := 2 * !x; y := !y div 2
  end;
  !s
qed

// Closures with private state.

def counter(f: Val, n: Int): Prop :=
  ∃c. c ↦ n * ∀m: Int. spec({c ↦ m} f() {r. r = m * c ↦ m + 1})

fun new_counter() := let c = ref 0 in λ_. let n = !c in c := n + 1; n
theorem new_counter_spec: {emp} new_counter() {f. counter(f, 0)} by auto

theorem counter_call(f: Val, n: Int): {counter(f, n)} f() {r. r = n * counter(f, n + 1)} by auto

fun once(f) := let done = ref false in λ_. if not !done then done := true; f() end
theorem once_spec(f: Val, P Q: Prop):
  {P * spec({P} f() {Q})} let g = once(f) in g(); g() {Q}
  by auto

// Wands.

theorem wand_curry(P Q R: Prop): (P * Q −∗ R) ⊣⊢ (P −∗ Q −∗ R) by auto

theorem backwards_two(p q: Val, Q: Prop):
  {p ↦ _ * (p ↦ 1 −∗ q ↦ _ * (q ↦ 2 −∗ Q))} p := 1; q := 2 {Q}
  by auto

// Lists, as an inductive predicate, and a queue made of two of them.

inductive linked: Val → seq Val → Prop
  | linked_nil: emp ⊢ linked((), [])
  | linked_cons(p x q: Val, xs: seq Val): p ↦ ⟨x, q⟩ * linked(q, xs) ⊢ linked(p, x :: xs)

fun rev_append(p, q) := if p = () then q else let ⟨x, n⟩ = !p in p := ⟨x, q⟩; rev_append(n, p) end
theorem rev_append_spec(p q: Val, xs ys: seq Val):
  {linked(p, xs) * linked(q, ys)} rev_append(p, q) {r. linked(r, rev(xs) ++ ys)}
  by induction xs; auto

fun keep(f, p) :=
  if p = () then () else
    let ⟨x, n⟩ = !p in if f(x) then ref ⟨x, keep(f, n)⟩ else keep(f, n) end
  end
theorem keep_spec(f p: Val, t: Val → Bool, xs: seq Val):
  {linked(p, xs) * ∀x. spec({emp} f(x) {r. r = if t(x) then 1 else 0 end})}
  keep(f, p)
  {r. linked(p, xs) * linked(r, filter(t, xs))}
  by induction xs; auto

fun position(p, x) := if fst(!p) = x then 1 else 1 + position(snd(!p), x) end
theorem position_spec(p x: Val, xs: seq Val):
  {linked(p, xs) * x ∈ xs} position(p, x)
  {r. ∃i: Int. r = i * linked(p, xs) * 1 ≤ i ≤ |xs| * xs[i] = x * ∀j. 1 ≤ j < i ⇒ xs[j] ≠ x}
  by induction xs; auto

def batched(q: Val, xs: seq Val): Prop :=
  ∃f b fs bs. q ↦ ⟨f, b⟩ * linked(f, fs) * linked(b, bs) * xs = fs ++ rev(bs)

fun put(q, x) := let ⟨f, b⟩ = !q in q := ⟨f, ref ⟨x, b⟩⟩
theorem put_spec(q x: Val, xs: seq Val): {batched(q, xs)} put(q, x) {batched(q, xs · x)} by auto

fun get(q) :=
  if fst(!q) = () then q := ⟨rev_append(snd(!q), ()), ()⟩ end;
  let ⟨f, b⟩ = !q in let ⟨x, n⟩ = !f in q := ⟨n, b⟩; x
theorem get_spec(q x: Val, xs: seq Val): {batched(q, x :: xs)} get(q) {r. r = x * batched(q, xs)}
  by auto

// Lists, by recursion on their contents.

def list(p: Val, xs: seq Val): Prop :=
  match xs with | [] => p = () | x :: rest => ∃q. p ↦ ⟨x, q⟩ * list(q, rest) end

theorem lists_agree(p: Val, xs: seq Val): list(p, xs) ⊣⊢ linked(p, xs) by induction xs; auto

def zip(xs ys: seq Val): seq Val :=
  match (xs, ys) with | (x :: s, y :: t) => ⟨x, y⟩ :: zip(s, t) | _ => [] end

fun zip_lists(p, q) :=
  if p = () or q = () then () else ref ⟨⟨fst(!p), fst(!q)⟩, zip_lists(snd(!p), snd(!q))⟩ end
theorem zip_lists_spec(p q: Val, xs ys: seq Val):
  {list(p, xs) * list(q, ys)} zip_lists(p, q) {r. list(p, xs) * list(q, ys) * list(r, zip(xs, ys))}
  by induction xs; auto

fun append(p, q) := if p = () then q else p := ⟨fst(!p), append(snd(!p), q)⟩; p end
theorem append_spec(p q: Val, xs ys: seq Val):
  {list(p, xs) * list(q, ys)} append(p, q) {r. list(r, xs ++ ys)}
  by induction xs; auto

def lists(p: Val, xss: seq (seq Val)): Prop :=
  match xss with | [] => p = () | xs :: rest => ∃h q. p ↦ ⟨h, q⟩ * list(h, xs) * lists(q, rest) end

def joined(xss: seq (seq Val)): seq Val :=
  match xss with | [] => [] | xs :: rest => xs ++ joined(rest) end

fun concat(p) := if p = () then () else append(fst(!p), concat(snd(!p))) end
theorem concat_spec(p: Val, xss: seq (seq Val)): {lists(p, xss)} concat(p) {r. list(r, joined(xss))}
  by induction xss; auto

fun attach_loop(p, q) :=
  let c = ref p in while snd(!(!c)) ≠ () do c := snd(!(!c)) end; !c := ⟨fst(!(!c)), q⟩
theorem attach_by_wand(p q: Val, xs ys: seq Val):
  {list(p, xs) * list(q, ys) * xs ≠ []} attach_loop(p, q) {list(p, xs ++ ys)}
outline
  let c = ref p in
  while snd(!(!c)) ≠ ()
    invariant {∃d zs. c ↦ d * list(d, zs) * zs ≠ [] * (list(d, zs ++ ys) −∗ list(p, xs ++ ys))}
  do c := snd(!(!c)) end;
  !c := ⟨fst(!(!c)), q⟩
qed

fun find_cell(p, v) := if fst(!p) = v then p else find_cell(snd(!p), v) end
theorem find_cell_spec(p v: Val, xs: seq Val):
  {list(p, xs) * v ∈ xs} find_cell(p, v) {r. ∃q. r ↦ ⟨v, q⟩ * (r ↦ ⟨v, q⟩ −∗ list(p, xs))}
  by induction xs; auto

// Higher-order iteration.

fun for_loop(i, n, f) := if i < n then f(i); for_loop(i + 1, n, f) end
theorem for_loop_spec(i n: Int, f: Val, I: Int → Prop):
  {i ≤ n * I(i) * ∀j: Int. spec({I(j) * j < n} f(j) {I(j + 1)})} for_loop(i, n, f) {I(n)}
  by induction i using measure_induction(λi: Int. n - i); auto

theorem sum_of_odds(n: Nat, s: Val):
  {s ↦ 0} for_loop(0, n, λi. s := !s + 2 * i + 1) {s ↦ n × n}
outline
  for_loop(0, n, λi. ∀j: Int. {i = j * s ↦ j × j} s := !s + 2 * i + 1 {s ↦ (j + 1) × (j + 1)})
qed

fun fold_right(f, p, z) := if p = () then z else f(fst(!p), fold_right(f, snd(!p), z)) end
theorem fold_right_spec(f p z: Val, I: seq Val → Val → Prop, xs: seq Val):
  {list(p, xs) * I([], z) * ∀x ys a. spec({I(ys, a)} f(x, a) {r. I(x :: ys, r)})}
  fold_right(f, p, z)
  {r. list(p, xs) * I(xs, r)}
  by induction xs; auto

theorem copy_by_fold(p: Val, xs: seq Val):
  {list(p, xs)} fold_right(λ⟨x, a⟩. ref ⟨x, a⟩, p, ()) {r. list(p, xs) * list(r, xs)}
outline
  fold_right(λ⟨x, a⟩. ∀ys: seq Val. {list(a, ys)} ref ⟨x, a⟩ {r. list(r, x :: ys)}, p, ())
qed

def owning(R: Val → 'a → Prop, p: Val, xs: seq 'a): Prop :=
  match xs with | [] => p = () | x :: rest => ∃v q. p ↦ ⟨v, q⟩ * R(v, x) * owning(R, q, rest) end

fun map_owned(f, p) := if p ≠ () then p := ⟨f(fst(!p)), snd(!p)⟩; map_owned(f, snd(!p)) end
theorem map_owned_spec(R: Val → 'a → Prop, S: Val → 'b → Prop, g: 'a → 'b, f p: Val, xs: seq 'a):
  {owning(R, p, xs) * ∀v (x: 'a). spec({R(v, x)} f(v) {r. S(r, g(x))})} map_owned(f, p)
  {owning(S, p, map(g, xs))}
  by induction xs; auto

// List segments, and a queue that ends in a spare cell.

def seg(p q: Val, xs: seq Val): Prop :=
  match xs with | [] => p = q | x :: rest => ∃n. p ↦ ⟨x, n⟩ * seg(n, q, rest) end

lemma seg_snoc(p q r x: Val, xs: seq Val): seg(p, q, xs) * q ↦ ⟨x, r⟩ ⊢ seg(p, r, xs · x)
  by induction xs; auto

lemma seg_list(p q: Val, xs ys: seq Val): seg(p, q, xs) * list(q, ys) ⊢ list(p, xs ++ ys)
  by induction xs; auto

fun search(p, v) :=
  let c = ref p in while !c ≠ () and fst(!(!c)) ≠ v do c := snd(!(!c)) end; !c ≠ ()
theorem search_spec(p v: Val, xs: seq Val):
  {list(p, xs)} search(p, v) {r. list(p, xs) * (r = 1 ⇔ v ∈ xs)}
outline using seg_snoc, seg_list
  let c = ref p in
  while !c ≠ () and fst(!(!c)) ≠ v
    invariant {∃q ys zs. c ↦ q * seg(p, q, ys) * list(q, zs) * xs = ys ++ zs * v ∉ ys}
  do c := snd(!(!c)) end;
  !c ≠ ()
qed

def queue(q: Val, xs: seq Val): Prop := ∃f b. q ↦ ⟨f, b⟩ * seg(f, b, xs) * b ↦ _

fun enqueue(q, x) := let ⟨f, b⟩ = !q in let c = ref () in b := ⟨x, c⟩; q := ⟨f, c⟩
theorem enqueue_spec(q x: Val, xs: seq Val): {queue(q, xs)} enqueue(q, x) {queue(q, xs · x)}
  by auto using seg_snoc

fun is_empty(q) := fst(!q) = snd(!q)
theorem is_empty_spec(q: Val, xs: seq Val):
  {queue(q, xs)} is_empty(q) {r. queue(q, xs) * (r = 1 ⇔ xs = [])}
  by auto

// Doubly-linked lists.

def dll(first before last after: Val, xs: seq Val): Prop :=
  match xs with
  | [] => first = after ∧ last = before
  | x :: rest => ∃n. first ↦ ⟨before, x, n⟩ * dll(n, first, last, after, rest)
  end

lemma dll_snoc(f b l a x: Val, xs: seq Val):
  dll(f, b, l, a, xs · x) ⊣⊢ ∃m. dll(f, b, m, l, xs) * l ↦ ⟨m, x, a⟩
  by induction xs; auto

def deque(d: Val, xs: seq Val): Prop := ∃f l. d ↦ ⟨f, l⟩ * dll(f, (), l, (), xs)

fun push_front(d, x) :=
  let ⟨f, l⟩ = !d in let c = ref ⟨(), x, f⟩ in
  if f = () then d := ⟨c, c⟩ else f := ⟨c, snd(!f)⟩; d := ⟨c, l⟩ end
theorem push_front_spec(d x: Val, xs: seq Val): {deque(d, xs)} push_front(d, x) {deque(d, x :: xs)}
  by auto

fun turn(p) := if p ≠ () then let ⟨b, x, n⟩ = !p in p := ⟨n, x, b⟩; turn(n) end
theorem turn_spec(f b l: Val, xs: seq Val):
  {dll(f, b, l, (), xs)} turn(f) {dll(l, (), f, b, rev(xs))}
  by induction xs; auto using dll_snoc

// Trees and search trees.

type Tree := | Leaf | Node(Tree, Int, Tree)

inductive tree: Val → Tree → Prop
  | tree_leaf: emp ⊢ tree((), Leaf)
  | tree_node(p a b: Val, x: Int, l r: Tree):
      p ↦ ⟨x, a, b⟩ * tree(a, l) * tree(b, r) ⊢ tree(p, Node(l, x, r))

def mirror(t: Tree): Tree :=
  match t with | Leaf => Leaf | Node(l, x, r) => Node(mirror(r), x, mirror(l)) end

fun mirrored(p) :=
  if p = () then () else let ⟨x, a, b⟩ = !p in ref ⟨x, mirrored(b), mirrored(a)⟩ end
theorem mirrored_spec(p: Val, t: Tree):
  {tree(p, t)} mirrored(p) {r. tree(p, t) * tree(r, mirror(t))}
  by induction t; auto

def has(t: Tree, k: Int): Bool :=
  match t with | Leaf => ⊥ | Node(l, x, r) => k = x ∨ has(l, k) ∨ has(r, k) end

def ordered(t: Tree): Bool :=
  match t with
  | Leaf => ⊤
  | Node(l, x, r) =>
      ordered(l) ∧ ordered(r) ∧ (∀k: Int. has(l, k) ⇒ k < x) ∧ (∀k: Int. has(r, k) ⇒ x < k)
  end

fun add(p, k) :=
  if p = () then ref ⟨k, (), ()⟩ else
    let ⟨x, a, b⟩ = !p in
    if k < x then p := ⟨x, add(a, k), b⟩ else if x < k then p := ⟨x, a, add(b, k)⟩ end end;
    p
  end
theorem add_spec(p: Val, k: Int, t: Tree):
  {tree(p, t) * ordered(t)} add(p, k)
  {r. ∃u. tree(r, u) * ordered(u) * ∀j: Int. has(u, j) ⇔ j = k ∨ has(t, j)}
  by induction t; auto

fun lookup_loop(p, k) :=
  let c = ref p in
  while !c ≠ () and fst(!(!c)) ≠ k do let ⟨x, a, b⟩ = !(!c) in c := if k < x then a else b end end;
  !c ≠ ()
theorem lookup_loop_spec(p: Val, k: Int, t: Tree):
  {tree(p, t) * ordered(t)} lookup_loop(p, k) {r. tree(p, t) * (r = 1 ⇔ has(t, k))}
outline
  let c = ref p in
  while !c ≠ () and fst(!(!c)) ≠ k
    invariant {∃q u. c ↦ q * tree(q, u) * ordered(u) * (has(u, k) ⇔ has(t, k)) *
      (tree(q, u) −∗ tree(p, t))}
  do let ⟨x, a, b⟩ = !(!c) in c := if k < x then a else b end end;
  !c ≠ ()
qed

def keys(t: Tree): seq Int :=
  match t with | Leaf => [] | Node(l, x, r) => keys(l) ++ (x :: keys(r)) end

def ints(p: Val, xs: seq Int): Prop :=
  match xs with | [] => p = () | x :: rest => ∃q. p ↦ ⟨x, q⟩ * ints(q, rest) end

fun flatten(p, q) :=
  if p = () then q else let ⟨x, a, b⟩ = !p in p := ⟨x, flatten(b, q)⟩; flatten(a, p) end
theorem flatten_spec(p q: Val, t: Tree, xs: seq Int):
  {tree(p, t) * ints(q, xs)} flatten(p, q) {r. ints(r, keys(t) ++ xs)}
  by induction t; auto

type Expr := | Num(Int) | Neg(Expr) | Add(Expr, Expr)

def expr(p: Val, e: Expr): Prop :=
  match e with
  | Num(n) => p ↦ ⟨#num, n⟩
  | Neg(a) => ∃q. p ↦ ⟨#neg, q⟩ * expr(q, a)
  | Add(a, b) => ∃q s. p ↦ ⟨#add, q, s⟩ * expr(q, a) * expr(s, b)
  end

def value(e: Expr): Int :=
  match e with | Num(n) => n | Neg(a) => -value(a) | Add(a, b) => value(a) + value(b) end

fun eval(p) :=
  let ⟨tag, x⟩ = !p in
  if tag = #num then x else if tag = #neg then -eval(x) else eval(fst(x)) + eval(snd(x)) end end
theorem eval_spec(p: Val, e: Expr): {expr(p, e)} eval(p) {r. r = value(e) * expr(p, e)}
  by induction e; auto

// Sorting.

def sorted(xs: seq Int): Bool :=
  match xs with | [] => ⊤ | [x] => ⊤ | x :: y :: rest => x ≤ y ∧ sorted(y :: rest) end

def occurs(v: Int, xs: seq Int): Nat :=
  match xs with | [] => 0 | x :: rest => (if x = v then 1 else 0 end) + occurs(v, rest) end

def inserted(v: Int, xs: seq Int): seq Int :=
  match xs with | [] => [v] | x :: rest => if v ≤ x then v :: xs else x :: inserted(v, rest) end end

lemma inserted_sorted(v: Int, xs: seq Int): sorted(xs) ⇒ sorted(inserted(v, xs))
  by induction xs; auto

lemma inserted_occurs(v w: Int, xs: seq Int): occurs(w, inserted(v, xs)) = occurs(w, v :: xs)
  by induction xs; auto

fun insert(v, p) :=
  if p = () or v ≤ fst(!p) then ref ⟨v, p⟩ else p := ⟨fst(!p), insert(v, snd(!p))⟩; p end
theorem insert_spec(v: Int, p: Val, xs: seq Int):
  {ints(p, xs)} insert(v, p) {r. ints(r, inserted(v, xs))}
  by induction xs; auto

fun insertion_sort(p) := if p = () then () else insert(fst(!p), insertion_sort(snd(!p))) end
theorem insertion_sort_spec(p: Val, xs: seq Int):
  {ints(p, xs)} insertion_sort(p)
  {r. ∃ys. ints(r, ys) * sorted(ys) * ∀v: Int. occurs(v, ys) = occurs(v, xs)}
  by induction xs; auto using inserted_sorted, inserted_occurs

def ascending(xs: seq Int): Bool :=
  match xs with | [] => ⊤ | x :: rest => (∀y ∈ rest. x ≤ y) ∧ ascending(rest) end

fun merge(p, q) :=
  if p = () then q else if q = () then p else
    let ⟨x, a⟩ = !p in let ⟨y, b⟩ = !q in
    if x ≤ y then p := ⟨x, merge(a, q)⟩; p else q := ⟨y, merge(p, b)⟩; q end
  end end
theorem merge_spec(n: Nat, p q: Val, xs ys: seq Int):
  {ints(p, xs) * ints(q, ys) * ascending(xs) * ascending(ys) * |xs| + |ys| = n} merge(p, q)
  {r. ∃zs. ints(r, zs) * ascending(zs) * (∀v: Int. v ∈ zs ⇔ v ∈ xs ∨ v ∈ ys) *
    ∀v: Int. occurs(v, zs) = occurs(v, xs) + occurs(v, ys)}
  by induction n; auto

// Equations that follow from earlier ones.

theorem redundant_equation(p q s: Val): p = s * s = q * p = q * p ↦ 1 ⊢ q ↦ 1 by auto
theorem both_null(p q: Val, P: Val → Prop): p = () * q = () * p = q * P(p) ⊢ P(q) by auto

// A cell that holds only the length does not choose the witness.
theorem under_length(n: Val, ys: seq Val, P: seq Val → Prop):
  n ↦ |ys| * P(rev(ys)) ⊢ ∃zs. n ↦ |zs| * P(zs)
  by auto

// Predicates that have to be unfolded twice, or under `++`.

def chain(p: Val, xs: seq Val): Prop :=
  match xs with | [] => p = () | x :: rest => ∃q. p ↦ ⟨x, q⟩ * chain(q, rest) end

theorem dead_branch(p f: Val, xs: seq Val):
  {chain(p, xs) * |xs| = 1} if snd(!p) ≠ () then f() end {⊤}
  by auto

def for_each(xs: seq Val, P: Val → Prop): Prop :=
  match xs with | [] => emp | x :: rest => P(x) * for_each(rest, P) end

theorem for_each_append(xs ys: seq Val, P: Val → Prop):
  for_each(xs ++ ys, P) ⊣⊢ for_each(xs, P) * for_each(ys, P)
  by induction xs; auto

// Branches that meet with their cells in another order, and that know different things.
theorem branches_meet(p q: Val, n: Int):
  {p ↦ 0 * q ↦ 0} if n > 0 then p := 1; q := 1 else q := 1; p := 1 end; !p + !q {r. r = 2}
  by auto

// Two cells that may be one.

theorem read_both(p q a b: Val): {p ↦ a ∧ q ↦ b} !p; !q {r. r = b} by auto
theorem last_write_wins(p q: Val): {p ↦ _ ∧ q ↦ _} p := 1; q := 2 {q ↦ 2} by auto
theorem write_the_same(p q a b: Val): {p ↦ a ∧ q ↦ b} p := 1; q := 1 {p ↦ 1 ∧ q ↦ 1} by auto
theorem known_apart(p q a b: Val): (p ↦ a ∧ q ↦ b) * p ≠ q ⊢ p ↦ a * q ↦ b by auto
theorem apart_by_contents(p q: Val): p ↦ 1 ∧ q ↦ 2 ⊢ p ↦ 1 * q ↦ 2 by auto

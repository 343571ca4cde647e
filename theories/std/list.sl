// Linked lists. A cell holds a value and the next cell's address, and `()` ends the list.

def list(p: Val, xs: seq Val): Prop :=
  match xs with
  | [] => p = ()
  | x :: rest => ∃q. p ↦ ⟨x, q⟩ * list(q, rest)
  end

/// The cells from `p` up to `q`, which is not among them unless the chain is a cycle.
def lseg(p q: Val, xs: seq Val): Prop :=
  match xs with
  | [] => p = q
  | x :: rest => ∃r. p ↦ ⟨x, r⟩ * lseg(r, q, rest)
  end

@[forward]
lemma list_is_empty(p: Val, xs: seq Val): list(p, xs) ⊢ p = () ⇔ xs = [] by auto

@[join]
lemma lseg_snoc(p q r x: Val, xs: seq Val): lseg(p, q, xs) * q ↦ ⟨x, r⟩ ⊢ lseg(p, r, xs · x)
  by induction xs; auto

@[join]
lemma lseg_join(p q r: Val, xs ys: seq Val): lseg(p, q, xs) * lseg(q, r, ys) ⊢ lseg(p, r, xs ++ ys)
  by induction xs; auto

@[join]
lemma lseg_list(p q: Val, xs ys: seq Val): lseg(p, q, xs) * list(q, ys) ⊢ list(p, xs ++ ys)
  by induction xs; auto

lemma list_split(p: Val, xs ys: seq Val): list(p, xs ++ ys) ⊢ ∃q. lseg(p, q, xs) * list(q, ys)
  by induction xs; auto

fun list_cons(x, p) := ref ⟨x, p⟩

theorem list_cons_spec(x p: Val, xs: seq Val): {list(p, xs)} list_cons(x, p) {r. list(r, x :: xs)}
  by auto

fun list_length(p) := if p = () then 0 else 1 + list_length(snd(!p)) end

theorem list_length_spec(p: Val, xs: seq Val):
  {list(p, xs)} list_length(p) {r. r = |xs| * list(p, xs)}
  by induction xs; auto

fun list_member(x, p) :=
  if p = () then false else let ⟨y, rest⟩ = !p in x = y or list_member(x, rest) end

theorem list_member_spec(x p: Val, xs: seq Val):
  {list(p, xs)} list_member(x, p) {r. r = truth_value(x ∈ xs) * list(p, xs)}
  by induction xs; auto

fun list_append(p, q) :=
  if p = () then q else let ⟨x, rest⟩ = !p in p := ⟨x, list_append(rest, q)⟩; p end

theorem list_append_spec(p q: Val, xs ys: seq Val):
  {list(p, xs) * list(q, ys)} list_append(p, q) {r. list(r, xs ++ ys)}
  by induction xs; auto

/// Moves the cells of `p`, one at a time, to the front of `done`.
fun list_reverse_onto(p, done) :=
  if p = () then done else let ⟨x, rest⟩ = !p in p := ⟨x, done⟩; list_reverse_onto(rest, p) end

theorem list_reverse_onto_spec(p done: Val, xs ys: seq Val):
  {list(p, xs) * list(done, ys)} list_reverse_onto(p, done) {r. list(r, rev(xs) ++ ys)}
  by induction xs; auto

fun list_reverse(p) := list_reverse_onto(p, ())

theorem list_reverse_spec(p: Val, xs: seq Val): {list(p, xs)} list_reverse(p) {r. list(r, rev(xs))}
  by auto

fun list_map(f, p) := if p ≠ () then let ⟨x, rest⟩ = !p in p := ⟨f(x), rest⟩; list_map(f, rest) end

theorem list_map_spec(f p: Val, g: Val → Val, xs: seq Val):
  {list(p, xs) * ∀x. spec({emp} f(x) {r. r = g(x)})} list_map(f, p) {list(p, map(g, xs))}
  by induction xs; auto

fun list_iterate(f, p) := if p ≠ () then let ⟨x, rest⟩ = !p in f(x); list_iterate(f, rest) end

/// `I(seen)` holds when `f` has been given the elements `seen`.
theorem list_iterate_spec(f p: Val, I: seq Val → Prop, seen xs: seq Val):
  {list(p, xs) * I(seen) * ∀ys y. spec({I(ys)} f(y) {I(ys · y)})}
  list_iterate(f, p)
  {list(p, xs) * I(seen ++ xs)}
  by induction xs; auto

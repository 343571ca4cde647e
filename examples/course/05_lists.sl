// # 5. Linked lists
//
// A data structure is described by a predicate that ties its cells to a mathematical value.
// `list(p, s)` owns a chain of cells that starts at `p` and holds the sequence `s`. Each cell has
// a pair of an element and the next pointer, and `()` is the null pointer.

def list(p: Val, s: seq Int): Prop :=
  match s with
  | [] => p = ()
  | x :: rest => ∃next. p ↦ ⟨x, next⟩ * list(next, rest)
  end

// The `*` makes the cells distinct, so a list has no cycle, and two lists share no cell.
// `[]` is the empty sequence, and `x :: rest` is `rest` with `x` in front.
//
// `unfold list` replaces the predicate by its definition, `frame` cancels the parts of the goal that
// you hold, and `reflexivity` proves an equation whose sides are the same.

theorem one_cell(p: Val): p ↦ ⟨7, ()⟩ ⊢ list(p, [7])
proof
  intro cell
  unfold list
  exists ()
  frame
  unfold list
  reflexivity
qed

/// Fold a cell and a list into a longer list. Which pointer is the witness?
@[without auto outline]
theorem fold_cell(p q: Val, x: Int, s: seq Int): p ↦ ⟨x, q⟩ * list(q, s) ⊢ list(p, x :: s)
  by sorry

// In an outline, folding and unfolding are steps with no code: two assertions in a row.

fun push(x, p) := ref ⟨x, p⟩

theorem push_spec(p: Val, x: Int, s: seq Int): {list(p, s)} push(x, p) {r. list(r, x :: s)}
outline
  {list(p, s)}
  ref ⟨x, p⟩
  {r. r ↦ ⟨x, p⟩ * list(p, s)}
  {r. list(r, x :: s)}
qed

fun pop(p) := let ⟨first, next⟩ = !p in next

/// Unfold the list before the read. The first cell is then dropped.
@[only outline, annotated]
theorem pop_spec(p: Val, x: Int, s: seq Int): {list(p, x :: s)} pop(p) {r. list(r, s)}
  by sorry

// ## Walking down a list
//
// `induction s` gives a goal for `[]` and one for `x :: rest`. In the recursive call the first cell
// is the frame. `|s|` is the length of `s`, and `s ++ t` joins two sequences.

fun count(p) := if p = () then 0 else count(snd(!p)) + 1 end

theorem count_spec(p: Val, s: seq Int): {list(p, s)} count(p) {r. list(p, s) * r = |s|}
  by induction s; auto

fun concatenate(p, q) :=
  if p = () then q else let ⟨x, next⟩ = !p in p := ⟨x, concatenate(next, q)⟩; p end

/// There are two sequences. Which one does the program walk down?
theorem concatenate_spec(p q: Val, s t: seq Int):
  {list(p, s) * list(q, t)} concatenate(p, q) {r. list(r, s ++ t)}
  by sorry

// ## Loops over a list
//
// A loop's invariant describes the part of the list that is still to do, with a sequence under its `∃`.

fun length(p) :=
  let todo = ref p in
  let n = ref 0 in
  while !todo ≠ () do todo := snd(!(!todo)); n := !n + 1 end;
  !n

/// The postcondition does not ask for the list back, so the invariant may drop the cells that are done.
/// Start it with `∃a (u: seq Int). todo ↦ a * list(a, u)`, and say what `n` holds.
theorem length_spec(p: Val, s: seq Int): {list(p, s)} length(p) {r. r = |s|}
  by sorry

fun reverse(p) :=
  let todo = ref p in
  let done = ref () in
  while !todo ≠ () do
    let cell = !todo in
    let ⟨x, next⟩ = !cell in
    cell := ⟨x, !done⟩;
    done := cell;
    todo := next
  end;
  !done

/// `rev(s)` is `s` backwards. Draw the heap after two rounds: there are two lists. Write the invariant
/// as `∃a b (u w: seq Int). todo ↦ a * done ↦ b * …`, and relate `rev(s)` to `u` and `w`.
theorem reverse_spec(p: Val, s: seq Int): {list(p, s)} reverse(p) {r. list(r, rev(s))}
  by sorry

// ## Sorted insertion
//
// It pays to keep pointers and mathematics apart. First show that the program computes a function
// on sequences. Then study that function, with no heap in sight.

def inserted(x: Int, s: seq Int): seq Int :=
  match s with
  | [] => [x]
  | y :: rest => if x ≤ y then x :: y :: rest else y :: inserted(x, rest) end
  end

fun insert(x, p) :=
  if p = () then ref ⟨x, ()⟩ else
    let ⟨y, next⟩ = !p in
    if x ≤ y then ref ⟨x, p⟩ else p := ⟨y, insert(x, next)⟩; p end
  end

/// The half about pointers. The program is recursive, like `count`.
theorem insert_spec(p: Val, x: Int, s: seq Int):
  {list(p, s)} insert(x, p) {r. list(r, inserted(x, s))}
  by sorry

/// `s` is sorted, and none of it is below `low`.
def rises_from(low: Int, s: seq Int): Bool :=
  match s with | [] => ⊤ | x :: rest => low ≤ x ∧ rises_from(x, rest) end

/// The half about order.
theorem inserted_rises(low x: Int, s: seq Int):
  low ≤ x ∧ rises_from(low, s) ⇒ rises_from(low, inserted(x, s))
  by sorry

/// Put the halves together. `auto using a, b` brings in the theorems `a` and `b`.
theorem insert_keeps_order(p: Val, low x: Int, s: seq Int):
  {list(p, s) * low ≤ x * rises_from(low, s)} insert(x, p) {r. ∃t. list(r, t) * rises_from(low, t)}
  by sorry

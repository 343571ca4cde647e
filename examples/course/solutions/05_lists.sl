// Solutions to ../05_lists.sl.

def list(p: Val, s: seq Int): Prop :=
  match s with
  | [] => p = ()
  | x :: rest => ∃next. p ↦ ⟨x, next⟩ * list(next, rest)
  end

@[without auto outline]
theorem fold_cell(p q: Val, x: Int, s: seq Int): p ↦ ⟨x, q⟩ * list(q, s) ⊢ list(p, x :: s)
proof
  intro ⟨cell, tail⟩
  unfold list
  exists q
  frame
qed

fun push(x, p) := ref ⟨x, p⟩

fun pop(p) := let ⟨first, next⟩ = !p in next

@[only outline, annotated]
theorem pop_spec(p: Val, x: Int, s: seq Int): {list(p, x :: s)} pop(p) {r. list(r, s)}
outline
  {list(p, x :: s)}
  {∃q. p ↦ ⟨x, q⟩ * list(q, s)}
  let ⟨first, next⟩ = !p in
  {p ↦ ⟨x, next⟩ * list(next, s)}
  next
  {r. list(r, s)}
qed

fun count(p) := if p = () then 0 else count(snd(!p)) + 1 end

fun concatenate(p, q) :=
  if p = () then q else let ⟨x, next⟩ = !p in p := ⟨x, concatenate(next, q)⟩; p end

theorem concatenate_spec(p q: Val, s t: seq Int):
  {list(p, s) * list(q, t)} concatenate(p, q) {r. list(r, s ++ t)}
  by induction s; auto

fun length(p) :=
  let todo = ref p in
  let n = ref 0 in
  while !todo ≠ () do todo := snd(!(!todo)); n := !n + 1 end;
  !n

theorem length_spec(p: Val, s: seq Int): {list(p, s)} length(p) {r. r = |s|}
outline
  let todo = ref p in
  let n = ref 0 in
  while !todo ≠ () invariant {∃a (u: seq Int). todo ↦ a * list(a, u) * n ↦ |s| - |u|} do
    todo := snd(!(!todo));
    n := !n + 1
  end;
  !n
qed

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

theorem reverse_spec(p: Val, s: seq Int): {list(p, s)} reverse(p) {r. list(r, rev(s))}
outline
  let todo = ref p in
  let done = ref () in
  while !todo ≠ ()
  invariant {∃a b (u w: seq Int). todo ↦ a * done ↦ b * list(a, u) * list(b, w) * rev(s) = rev(u) ++ w}
  do
    let cell = !todo in
    let ⟨x, next⟩ = !cell in
    cell := ⟨x, !done⟩;
    done := cell;
    todo := next
  end;
  !done
qed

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

theorem insert_spec(p: Val, x: Int, s: seq Int):
  {list(p, s)} insert(x, p) {r. list(r, inserted(x, s))}
  by induction s; auto

def rises_from(low: Int, s: seq Int): Bool :=
  match s with | [] => ⊤ | x :: rest => low ≤ x ∧ rises_from(x, rest) end

theorem inserted_rises(low x: Int, s: seq Int):
  low ≤ x ∧ rises_from(low, s) ⇒ rises_from(low, inserted(x, s))
  by induction s; auto

theorem insert_keeps_order(p: Val, low x: Int, s: seq Int):
  {list(p, s) * low ≤ x * rises_from(low, s)} insert(x, p) {r. ∃t. list(r, t) * rises_from(low, t)}
  by auto using insert_spec, inserted_rises

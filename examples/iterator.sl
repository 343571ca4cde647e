// The whole chain for section 5.2: a collection that is a linked list, a client that knows only
// `Φ_coll`, and the theorem that the two together never use a stale iterator.
//
//     septrace run examples/iterator.sl --monitor L_coll

import semantics
import paper/iterator
import std/list

// ## The library

/// Gets stuck if the list has fewer than `i` cells.
fun nth(p, i) := if i = 1 then fst(!p) else nth(snd(!p), i - 1) end

lemma nth_spec(p: Val, xs: seq Val, i: Int): {list(p, xs) * 1 ≤ i ≤ |xs|} nth(p, i) {list(p, xs)}
  by induction xs; auto

/// Unlinks the first cell that holds `x`, and gives the new start of the list.
fun unlink(x, p) :=
  if p ≠ () then
    let ⟨y, rest⟩ = !p in
    if x = y then rest else p := ⟨y, unlink(x, rest)⟩; p end
  end

lemma unlink_spec(x p: Val, xs: seq Val): {list(p, xs)} unlink(x, p) {q. ∃ys. list(q, ys)}
  by induction xs; auto

/// The newest element is first in the list. An iterator counts positions down, so it gives the
/// oldest first, and `()` at the end. After a `remove`, its position may no longer exist.
fun new_collection() :=
  let first = ref () in
  ⟨λ_. list_length(!first),
   λx. first := ref ⟨x, !first⟩,
   λx. first := unlink(x, !first),
   λ_. ref list_length(!first),
   λcursor. let i = !cursor in if i > 0 then cursor := i - 1; nth(!first, i) end⟩

// For the version, the size is enough: it is all that keeps an iterator's position in range.
def collection(first version: Val): Prop := ∃p xs. first ↦ p * list(p, xs) * version = |xs|
def position(cursor version: Val): Prop := ∃i size: Int. cursor ↦ i * version = size * i ≤ size

theorem new_collection_correct:
  {emp} new_collection() {ops. ∃P0: Prop. P0 * spec(Φ_coll(P0, ops))}
outline
  let first = ref () in
  ⟨λ_. ∀c. {collection(first, c)} list_length(!first) {collection(first, c)},
   λx. ∀c. {collection(first, c)} first := ref ⟨x, !first⟩ {∃d. collection(first, d)},
   λx. ∀c. {collection(first, c)} first := unlink(x, !first) {∃d. collection(first, d)},
   λ_. ∀c.
     {collection(first, c)} ref list_length(!first) {r. collection(first, c) * position(r, c)},
   λcursor. ∀c.
     {collection(first, c) * position(cursor, c)}
     let i = !cursor in if i > 0 then cursor := i - 1; nth(!first, i) end
     {collection(first, c) * position(cursor, c)}⟩
  {ops. ∃P0: Prop. P0 * spec(Φ_coll(P0, ops))}
    by (exists first ↦ (), collection(first), position; auto)
qed

// ## The client

/// Fills an inbox, throws out the spam, and gives the number of messages that are left. It counts
/// the spam first, and removes it only when it has done with the iterator.
fun clear_spam(size, add, remove, iterator, next) :=
  add(#letter); add(#spam); add(#bill); add(#spam);
  let spam = ref 0 in
  let messages = iterator() in
  let message = ref next(messages) in
  while !message ≠ () do
    if !message = #spam then spam := !spam + 1 end;
    message := next(messages)
  end;
  while !spam > 0 do
    remove(#spam);
    spam := !spam - 1
  end;
  size()

theorem clear_spam_correct(P0: Prop, ops: Val): Φ_coll(P0, ops) ⊢ {P0} clear_spam(ops) {⊤}
proof
  intro ⟨size, add, remove, iterator, next, rfl, coll, iter, library⟩
  outline
    {∃c. coll(c)}
    add(#letter); add(#spam); add(#bill); add(#spam);
    let spam = ref 0 in
    let messages = iterator() in
    let message = ref next(messages) in
    while !message ≠ ()
    invariant {∃c (n: Int). coll(c) * iter(messages, c) * message ↦ _ * spam ↦ n} do
      if !message = #spam then spam := !spam + 1 end;
      message := next(messages)
    end;
    while !spam > 0 invariant {∃c (n: Int). coll(c) * spam ↦ n} do
      remove(#spam);
      spam := !spam - 1
    end;
    size()
  qed
qed

// ## The two linked

/// No run gets stuck, and every trace is in `L_coll`.
theorem no_iterator_is_stale: obeys(`(clear_spam(wrap_coll(new_collection()))), L_coll)
  by apply linking(Φ_coll); auto using new_collection_correct, wrap_coll_correct, clear_spam_correct

fun main() := clear_spam(wrap_coll(new_collection()))

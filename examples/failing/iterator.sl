// A client that goes on with an iterator after it has changed the collection. Its proof fails at
// the second `next`: the iterator is for the version `c`, and the collection has moved on to `d`.
//
//     septrace run examples/failing/iterator.sl --monitor L_coll

import ../iterator

fun remove_while_iterating(size, add, remove, iterator, next) :=
  add(#spam); add(#letter);
  let messages = iterator() in
  remove(next(messages));
  next(messages)

theorem remove_while_iterating_correct(P0: Prop, ops: Val):
  Φ_coll(P0, ops) ⊢ {P0} remove_while_iterating(ops) {⊤}
proof
  intro ⟨size, add, remove, iterator, next, rfl, coll, iter, library⟩
  outline
    {∃c. coll(c)}
    add(#spam); add(#letter);
    let messages = iterator() in
    {∃c. coll(c) * iter(messages, c)}
    remove(next(messages));
    {∃c d. coll(d) * iter(messages, c)}
    next(messages)
  qed
qed

fun main() := remove_while_iterating(wrap_coll(new_collection()))

// A client that pushes during a traversal. Its proof fails at that call, since `foreach` keeps
// `stack(α)` until it returns.
//
//     septrace run examples/failing/traversal.sl --monitor stack_discipline

import ../traversal

fun double_up(push, pop, foreach) :=
  push(1);
  foreach(λa. push(2))

theorem double_up_correct(P0: Prop, ops: Val):
  Φ_trav(next_element, P0, ops) ⊢ {P0} double_up(ops) {⊤}
proof
  intro ⟨push, pop, foreach, rfl, stack, library⟩
  outline
    {stack(ε)}
    push(1);
    {stack([1])}
    foreach(λa. {emp} push(2) {emp})
  qed
qed

fun main() := double_up(wrap_trav(new_stack()))

// Here the client is blameless, and the library is the one of `rogue_meets_printed_spec`.
//
//     septrace run examples/failing/traversal.sl --monitor stack_discipline --main rogue_main

fun look(push, pop, foreach) := foreach(λa. ())

fun rogue_main() := look(wrap_trav(hang, hang, rogue_foreach))

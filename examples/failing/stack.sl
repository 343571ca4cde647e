// A client that keeps the unwrapped stack, and pushes a value behind the wrapper's back. Its proof
// fails at `raw_push`: the wrapper has taken `P0`, so the client no longer owns the raw stack.
//
//     septrace run examples/failing/stack.sl --monitor L_pushed

import ../stack

fun smuggle(⟨push, pop⟩, ⟨raw_push, raw_pop⟩) :=
  push(1);
  raw_push(2);
  pop()

theorem smuggle_correct(P0 P0_w: Prop, raw wrapped: Val):
  Φ_stack(P0_w, wrapped) ∧ Φ_stack(P0, raw) ⊢ {P0_w} smuggle(wrapped, raw) {⊤}
proof
  intro ⟨⟨push, pop, rfl, stack, library⟩, ⟨raw_push, raw_pop, rfl, raw_stack, raw_library⟩⟩
  outline
    {stack(ε)}
    push(1);
    {stack([1])}
    raw_push(2);
    pop()
  qed
qed

fun main() := let raw = new_stack() in smuggle(wrap_stack(raw), raw)

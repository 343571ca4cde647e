// The whole chain for section 2: a stack that is a linked list, a client that knows only
// `Φ_stack`, and the theorem that the two together pop only what was pushed.
//
//     septrace run examples/stack.sl --monitor L_pushed

import semantics
import paper/stack
import std/list

// ## The library

fun new_stack() :=
  let top = ref () in
  ⟨λa. top := ref ⟨a, !top⟩,
   λ_. if !top ≠ () then let ⟨a, rest⟩ = !(!top) in top := rest; a end⟩

def linked_stack(top: Val, α: seq Val): Prop := ∃p. top ↦ p * list(p, α)

theorem new_stack_correct: {emp} new_stack() {ops. ∃P0: Prop. P0 * spec(Φ_stack(P0, ops))}
outline
  let top = ref () in
  ⟨λa. ∀α: seq Val.
     {linked_stack(top, α)}
     top := ref ⟨a, !top⟩
     {linked_stack(top, a :: α)},
   λ_. ∀α: seq Val.
     {linked_stack(top, α)}
     if !top ≠ () then let ⟨a, rest⟩ = !(!top) in top := rest; a end
     {r. (r = () ∧ linked_stack(top, α) ∧ α = ε) ∨ (∃β. α = r :: β ∧ linked_stack(top, β))}⟩
  {ops. ∃P0: Prop. P0 * spec(Φ_stack(P0, ops))} by (exists top ↦ (), linked_stack(top); auto)
qed

// ## The client

/// Gives the number whose decimal digits are the bits of 22. Division finds the last bit first,
/// and the stack puts them back in order.
fun to_binary(push, pop) :=
  let n = ref 22 in
  while !n > 0 do
    push(!n mod 2);
    n := !n div 2
  end;
  let bit = ref pop() in
  while !bit ≠ () do
    n := 10 * !n + !bit;
    bit := pop()
  end;
  !n

def numbers(α: seq Val): Bool := ∀a ∈ α. ∃k: Int. a = k

theorem to_binary_correct(P0: Prop, ops: Val): Φ_stack(P0, ops) ⊢ {P0} to_binary(ops) {⊤}
proof
  intro ⟨push, pop, rfl, stack, library⟩
  outline
    let n = ref 22 in
    while !n > 0 invariant {∃α (k: Int). stack(α) * numbers(α) * n ↦ k} do
      push(!n mod 2);
      n := !n div 2
    end;
    let bit = ref pop() in
    while !bit ≠ ()
    invariant {∃α (k: Int) b. stack(α) * numbers(α) * n ↦ k * bit ↦ b * (b = () ∨ numbers([b]))} do
      n := 10 * !n + !bit;
      bit := pop()
    end;
    !n
  qed
qed

// ## The two linked

/// No run gets stuck, and every trace is in `L_pushed`.
theorem pops_only_what_was_pushed: obeys(`(to_binary(wrap_stack(new_stack()))), L_pushed)
  by apply linking(Φ_stack); auto using new_stack_correct, wrap_stack_correct, to_binary_correct

fun main() := to_binary(wrap_stack(new_stack()))

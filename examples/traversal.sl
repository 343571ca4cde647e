// The whole chain for section 5.4: a stack that is a linked list, a client that knows only
// `Φ_trav`, the theorem that the two together keep to `L_stack`, and a monitor for that language.
//
//     septrace run examples/traversal.sl --monitor stack_discipline

import semantics
import std/list
import paper/traversal

// ## The library

fun visit(f, p) := if p ≠ () then let ⟨a, rest⟩ = !p in f(a); visit(f, rest) end

/// With `β` visited and `todo` to come, the head of `todo` is the next element.
lemma visit_spec(f p: Val, I: seq Val → Prop, α β todo: seq Val): α = rev(β) ++ todo ⇒
  {list(p, todo) * I(β) * ∀γ a. next_element(α, γ, a) ⇒ spec({I(γ)} f(a) {I(a :: γ)})}
  visit(f, p)
  {list(p, todo) * I(rev(α))}
  by induction todo; auto

fun new_stack() :=
  let top = ref () in
  ⟨λa. top := list_cons(a, !top),
   λ_. if !top ≠ () then let ⟨a, rest⟩ = !(!top) in top := rest; a end,
   λf. visit(f, !top)⟩

def stack_at(top: Val, α: seq Val): Prop := ∃p. top ↦ p * list(p, α)

theorem new_stack_correct:
  {emp} new_stack() {ops. ∃P0: Prop. P0 * spec(Φ_trav(next_element, P0, ops))}
outline
  let top = ref () in
  ⟨λa. ∀α: seq Val. {stack_at(top, α)} top := list_cons(a, !top) {stack_at(top, a :: α)},
   λ_. ∀α: seq Val.
     {stack_at(top, α)}
     if !top ≠ () then let ⟨a, rest⟩ = !(!top) in top := rest; a end
     {r. (r = () ∧ stack_at(top, α) ∧ α = ε) ∨ (∃β. α = r :: β ∧ stack_at(top, β))},
   λf. ∀(α: seq Val) (I: seq Val → Prop).
     {stack_at(top, α) * I(ε) * ∀β a. next_element(α, β, a) ⇒ spec({I(β)} f(a) {I(a :: β)})}
     visit(f, !top)
     {stack_at(top, α) * I(rev(α))}⟩
  {ops. ∃P0: Prop. P0 * spec(Φ_trav(next_element, P0, ops))}
    by (exists top ↦ (), stack_at(top); auto)
qed

// ## The client

/// Pushes three values, pops the last, and copies what is left to a list of its own, bottom first.
fun copy_of_stack(push, pop, foreach) :=
  push(10); push(20); push(30);
  pop();
  let copy = ref () in
  foreach(λa. copy := list_cons(a, !copy));
  ⟨fst(!(!copy)), list_length(!copy)⟩

/// The specification is strong enough to give the result.
theorem copy_of_stack_correct(P0: Prop, ops: Val):
  Φ_trav(next_element, P0, ops) ⊢ {P0} copy_of_stack(ops) {r. r = ⟨10, 2⟩}
proof
  intro ⟨push, pop, foreach, rfl, stack, library⟩
  outline
    push(10); push(20); push(30);
    {stack([30, 20, 10])}
    pop();
    let copy = ref () in
    {stack([20, 10]) * stack_at(copy, ε)}
    foreach(λa. ∀β: seq Val.
      {stack_at(copy, β)} copy := list_cons(a, !copy) {stack_at(copy, a :: β)});
    {stack_at(copy, [10, 20])}
    ⟨fst(!(!copy)), list_length(!copy)⟩
  qed
qed

// ## The two linked

/// No run gets stuck, and after every step the trace is in `L_stack`.
theorem stack_is_used_properly: obeys(`(copy_of_stack(wrap_trav(new_stack()))), L_stack)
  by apply linking(Φ_trav(next_element))[may_idle[stk_start]];
     auto using new_stack_correct, wrap_trav_correct, copy_of_stack_correct

fun main() := copy_of_stack(wrap_trav(new_stack()))

// ## The monitor
//
// `L_stack` asks whether a trace can be completed, which no run can test. An automaton that keeps
// its own copy of the stack can.

/// In `Visiting(α, todo, f)` and `InCallback(α, todo, f)`, `f` has yet to be given `todo`.
type Stage :=
  | Idle(seq Val)
  | Returning(Val, seq Val)
  | Visiting(seq Val, seq Val, Val)
  | InCallback(seq Val, seq Val, Val)
  | Alarm

def expect(e wanted: Val, next: Stage): Stage := if e = wanted then next else Alarm end

def begin(α: seq Val, e: Val): Stage :=
  match e with
  | ⟨#call, #push, a⟩ => Returning(⟨#ret, #push⟩, a :: α)
  | ⟨#call, #pop⟩ => Returning(⟨#ret, #pop, α[1]⟩, α[2..])
  | ⟨#call, #foreach, f⟩ => Visiting(α, α, f)
  | _ => Alarm
  end

def advance(stage: Stage, e: Val): Stage :=
  match stage with
  | Idle(α) => begin(α, e)
  | Returning(wanted, α) => expect(e, wanted, Idle(α))
  | Visiting(α, [], _) => expect(e, ⟨#ret, #foreach⟩, Idle(α))
  | Visiting(α, a :: todo, f) => expect(e, ⟨#call, f, a⟩, InCallback(α, todo, f))
  | InCallback(α, todo, f) => expect(e, ⟨#ret, f⟩, Visiting(α, todo, f))
  | Alarm => Alarm
  end

def stack_discipline(t: Trace): Bool := fold(t, Idle(ε), advance) ≠ Alarm

lemma alarm_stays(t: Trace): fold(t, Alarm, advance) = Alarm by induction t; auto

lemma trav_visits_all(t: Trace, α todo: seq Val, f: Val):
  trav(t, todo, f) ⇒ fold(t, Visiting(α, todo, f), advance) = Visiting(α, ε, f)
  by intro visits; induction visits; auto

lemma stk_tr_ends_idle(t: Trace, α: seq Val): stk_tr(t, α) ⇒ fold(t, Idle(ε), advance) = Idle(α)
  by intro complete; induction complete; auto using trav_visits_all

/// So an alarm means that the trace has left `L_stack`.
theorem monitor_accepts_the_language(t: Trace): t ∈ L_stack ⇒ stack_discipline(t)
proof
  intro ⟨u, start, whole⟩
  obtain ⟨rest, rfl⟩ := prefix_has_rest[start]
  auto using stk_tr_ends_idle[whole], alarm_stays(rest)
qed

// Section 5.4: `foreach` visits the stack's elements in order, and nothing else happens meanwhile.
//
// The protocol binds both sides. The callback cannot touch the stack, as `foreach` keeps
// `stack(α)`. And `foreach` cannot skip an element, as only the callback advances the client's `I`.

/// The events of passing each element of `α` to `f`, top first.
inductive trav: Trace → seq Val → Val → Bool
  | trav_none(f: Val): trav(ε, ε, f)
  | trav_more(t: Trace, α: seq Val, f a: Val):
      trav(t, α, f) ⇒ trav(⟨#call, f, a⟩ :: ⟨#ret, f⟩ :: t, a :: α, f)

/// Complete operations that leave the stack as `α`.
inductive stk_tr: Trace → seq Val → Bool
  | stk_start: stk_tr(ε, ε)
  | stk_push(t: Trace, α: seq Val, a: Val):
      stk_tr(t, α) ⇒ stk_tr(t · ⟨#call, #push, a⟩ · ⟨#ret, #push⟩, a :: α)
  | stk_pop_empty(t: Trace):
      stk_tr(t, ε) ⇒ stk_tr(t · ⟨#call, #pop⟩ · ⟨#ret, #pop, ()⟩, ε)
  | stk_pop(t: Trace, α: seq Val, a: Val):
      stk_tr(t, a :: α) ⇒ stk_tr(t · ⟨#call, #pop⟩ · ⟨#ret, #pop, a⟩, α)
  | stk_foreach(t u: Trace, α: seq Val, f: Val): stk_tr(t, α) ∧ trav(u, α, f) ⇒
      stk_tr(t · ⟨#call, #foreach, f⟩ ++ u · ⟨#ret, #foreach⟩, α)

def L_stack(t: Trace): Bool := ∃u. t ⊑ u ∧ stk_tr(u, ε)

/// `foreach` is given the callback's triple at `a` only if `may_call(α, β, a)`, where `β` holds the
/// elements visited so far, last first.
def Φ_trav(may_call: seq Val → seq Val → Val → Bool, P0: Prop, ops: Val): Spec :=
  ∃push pop foreach. ops = ⟨push, pop, foreach⟩ ∧
  ∃stack: seq Val → Prop.
    valid(P0 ⇒ stack(ε)) ∧
    (∀α a. {stack(α) ∧ a ≠ ()} push(a) {stack(a :: α)}) ∧
    (∀α. {stack(α)} pop() {r. (r = () ∧ stack(α) ∧ α = ε) ∨ (∃β. α = r :: β ∧ stack(β))}) ∧
    (∀α f (I: seq Val → Prop).
      {stack(α) * I(ε) * ∀β a. may_call(α, β, a) ⇒ spec({I(β)} f(a) {I(a :: β)})}
      foreach(f)
      {stack(α) * I(rev(α))})

/// The paper's choice, which is too generous: see the end of this file.
def any_element(α β: seq Val, a: Val): Bool := ⊤

/// The repair: `a` is the first element of `α` that is not yet visited.
def next_element(α β: seq Val, a: Val): Bool := rev(a :: β) ⊑ α

fun wrap_trav(push, pop, foreach) :=
  ⟨λa. emit ⟨#call, #push, a⟩; push(a); emit ⟨#ret, #push⟩,
   λ_. emit ⟨#call, #pop⟩; let x = pop() in emit ⟨#ret, #pop, x⟩; x,
   λf. emit ⟨#call, #foreach, f⟩;
       foreach(λa. emit ⟨#call, f, a⟩; f(a); emit ⟨#ret, f⟩);
       emit ⟨#ret, #foreach⟩⟩

lemma trav_exists(α: seq Val, f: Val): ∃t. trav(t, α, f)
proof
  induction α as (_ | ⟨a, rest, shorter⟩)
  exists ε; auto
  obtain ⟨t, visits⟩ := shorter(f); exists ⟨#call, f, a⟩ :: ⟨#ret, f⟩ :: t; auto
qed

lemma trav_append(t u: Trace, α β: seq Val, f: Val):
  trav(t, α, f) ⇒ trav(u, β, f) ⇒ trav(t ++ u, α ++ β, f)
  by intro first; induction first; auto

lemma trav_snoc(t: Trace, α: seq Val, f a: Val):
  trav(t, α, f) ⇒ trav(t · ⟨#call, f, a⟩ · ⟨#ret, f⟩, α · a, f)
  by auto using trav_append(t, [⟨#call, f, a⟩, ⟨#ret, f⟩], α, [a], f)

// A trace is legal if it can go on to one that ends with an empty stack. So finish the operation
// that is under way, and pop what is left.

lemma L_stack_shorter(t u: Trace): t ++ u ∈ L_stack ⇒ t ∈ L_stack
  by intro ⟨v, start, whole⟩; exists v; auto

lemma may_idle(t: Trace, α: seq Val): stk_tr(t, α) ⇒ t ∈ L_stack
proof
  induction α as (_ | ⟨a, rest, shorter⟩); intro before
  exists t; auto
  exact L_stack_shorter[L_stack_shorter[shorter[stk_pop[before]]]]
qed

lemma may_return(t: Trace, α: seq Val, e: Val): stk_tr(t · e, α) ⇒ t ∈ L_stack ∧ t · e ∈ L_stack
  by intro after; have whole := may_idle[after]; have part := L_stack_shorter[whole]; assumption

lemma may_push(t: Trace, α: seq Val, a: Val): stk_tr(t, α) ⇒
  t · ⟨#call, #push, a⟩ ∈ L_stack ∧ t · ⟨#call, #push, a⟩ · ⟨#ret, #push⟩ ∈ L_stack
  by intro before; exact may_return[stk_push(t, α, a)[before]]

lemma may_pop(t: Trace, α: seq Val): stk_tr(t, α) ⇒
  t · ⟨#call, #pop⟩ ∈ L_stack ∧ t · ⟨#call, #pop⟩ · ⟨#ret, #pop, α[1]⟩ ∈ L_stack
  by intro before; apply may_return(_, α[2..]); cases α; auto

lemma may_finish(t u: Trace, α: seq Val, f: Val): stk_tr(t, α) ∧ trav(u, α, f) ⇒
  t · ⟨#call, #foreach, f⟩ ++ u · ⟨#ret, #foreach⟩ ∈ L_stack
  by intro visited; exact may_idle[stk_foreach[visited]]

lemma may_visit(t u: Trace, α β: seq Val, f: Val):
  stk_tr(t, α) ∧ trav(u, β, f) ∧ β ⊑ α ⇒ t · ⟨#call, #foreach, f⟩ ++ u ∈ L_stack
proof
  intro ⟨before, visited, part⟩
  obtain ⟨rest, rfl⟩ := prefix_has_rest[part]
  obtain ⟨v, remaining⟩ := trav_exists(rest, f)
  apply L_stack_shorter(_, v); rewrite append_assoc
  exact L_stack_shorter[may_finish[before, trav_append[visited, remaining]]]
qed

lemma may_start(t: Trace, α: seq Val, f: Val): stk_tr(t, α) ⇒ t · ⟨#call, #foreach, f⟩ ∈ L_stack
  by auto using may_visit(t, ε, α, ε, f)

/// This is where `next_element` is needed.
lemma may_call_back(t u: Trace, α β: seq Val, f a: Val):
  stk_tr(t, α) ∧ trav(u, rev(β), f) ∧ next_element(α, β, a) ⇒
  t · ⟨#call, #foreach, f⟩ ++ u · ⟨#call, f, a⟩ ∈ L_stack ∧
  t · ⟨#call, #foreach, f⟩ ++ u · ⟨#call, f, a⟩ · ⟨#ret, f⟩ ∈ L_stack
proof
  intro ⟨before, visited, next⟩
  have returned := may_visit[before, trav_snoc(u, rev(β), f, a)[visited], next]
  auto using L_stack_shorter(t · ⟨#call, #foreach, f⟩ ++ u · ⟨#call, f, a⟩, [⟨#ret, f⟩])
qed

theorem wrap_trav_correct(P0: Prop, ops: Val):
  Φ_trav(next_element, P0, ops) ⊢
  {emp} wrap_trav(ops) {w. spec(Φ_trav(next_element, P0 * trace(ε) * inv(L_stack), w))}
proof
  intro ⟨push, pop, foreach, rfl, stack, library⟩
  let stack_w(α: seq Val): Prop := stack(α) * ∃t. stk_tr(t, α) * trace(t) * inv(L_stack)
  // The library's `foreach` gets the client's `I`, together with the events of the visits so far.
  let I_w(α: seq Val, f: Val, I: seq Val → Prop, β: seq Val): Prop :=
    I(β) * inv(L_stack) *
    ∃t u. stk_tr(t, α) * trav(u, rev(β), f) * trace(t · ⟨#call, #foreach, f⟩ ++ u)
  outline using may_push, may_pop, may_start, may_call_back, may_finish
    ⟨λa. ∀α: seq Val.
       {stack_w(α) ∧ a ≠ ()}
       emit ⟨#call, #push, a⟩;
       {stack(α) * a ≠ () * inv(L_stack) * ∃t. stk_tr(t, α) * trace(t · ⟨#call, #push, a⟩)}
       push(a);
       {stack(a :: α) * inv(L_stack) * ∃t. stk_tr(t, α) * trace(t · ⟨#call, #push, a⟩)}
       emit ⟨#ret, #push⟩
       {stack_w(a :: α)},
     λ_. ∀α: seq Val.
       {stack_w(α)}
       emit ⟨#call, #pop⟩;
       {stack(α) * inv(L_stack) * ∃t. stk_tr(t, α) * trace(t · ⟨#call, #pop⟩)}
       let x = pop() in
       {((x = () ∧ stack(α) ∧ α = ε) ∨ (∃β. α = x :: β ∧ stack(β))) *
        inv(L_stack) * ∃t. stk_tr(t, α) * trace(t · ⟨#call, #pop⟩)}
       emit ⟨#ret, #pop, x⟩;
       {(x = () ∧ stack_w(α) ∧ α = ε) ∨ (∃β. α = x :: β ∧ stack_w(β))}
       x
       {r. (r = () ∧ stack_w(α) ∧ α = ε) ∨ (∃β. α = r :: β ∧ stack_w(β))},
     λf. ∀(α: seq Val) (I: seq Val → Prop).
       {stack_w(α) * I(ε) * ∀β a. next_element(α, β, a) ⇒ spec({I(β)} f(a) {I(a :: β)})}
       emit ⟨#call, #foreach, f⟩;
       {stack(α) * I(ε) * inv(L_stack) * ∃t. stk_tr(t, α) * trace(t · ⟨#call, #foreach, f⟩ ++ ε)}
       {stack(α) * I_w(α, f, I, ε)}
       foreach(λa. ∀β: seq Val.
         // The fact `next_element(α, β, a)` holds throughout this λ.
         {I_w(α, f, I, β) * next_element(α, β, a)}
         {I(β) * inv(L_stack) * ∃t u. stk_tr(t, α) * trav(u, rev(β), f) *
          trace(t · ⟨#call, #foreach, f⟩ ++ u)}
         emit ⟨#call, f, a⟩;
         {I(β) * inv(L_stack) * ∃t u. stk_tr(t, α) * trav(u, rev(β), f) *
          trace(t · ⟨#call, #foreach, f⟩ ++ u · ⟨#call, f, a⟩)}
         f(a);
         {I(a :: β) * inv(L_stack) * ∃t u. stk_tr(t, α) * trav(u, rev(β), f) *
          trace(t · ⟨#call, #foreach, f⟩ ++ u · ⟨#call, f, a⟩)}
         emit ⟨#ret, f⟩
         {I(a :: β) * inv(L_stack) * ∃t u. stk_tr(t, α) * trav(u, rev(β), f) *
          trace(t · ⟨#call, #foreach, f⟩ ++ u · ⟨#call, f, a⟩ · ⟨#ret, f⟩)}
         {I(a :: β) * inv(L_stack) * ∃t u. stk_tr(t, α) * trav(u, rev(a :: β), f) *
          trace(t · ⟨#call, #foreach, f⟩ ++ u)}
           by (intro ⟨_, _, t, u, _⟩; exists t, u · ⟨#call, f, a⟩ · ⟨#ret, f⟩; auto using trav_snoc)
         {I_w(α, f, I, a :: β)});
       {stack(α) * I_w(α, f, I, rev(α))}
       emit ⟨#ret, #foreach⟩
       {stack_w(α) * I(rev(α))}⟩
    {w. spec(Φ_trav(next_element, P0 * trace(ε) * inv(L_stack), w))} by (exists stack_w; auto)
  qed
qed

// With `any_element`, that theorem is false. A triple says nothing of a call that never returns,
// so this library meets the specification. Yet its `foreach` passes 0 to the callback on an empty
// stack, and the wrapper reports it.

fun hang(x) := while true do () end

fun rogue_foreach(f) := f(0); hang()

lemma hang_never_returns(x: Val): {emp} hang(x) {⊥}
outline
  while true invariant {emp} do () end
qed

theorem rogue_meets_printed_spec: Φ_trav(any_element, emp, ⟨hang, hang, rogue_foreach⟩)
  by exists λα: seq Val. emp; auto

lemma second_event_returns(t: Trace, α: seq Val):
  stk_tr(t, α) ⇒ (t = ε ∧ α = ε) ∨ ∃x. t[2] = ⟨#ret, x⟩
  by intro complete; induction complete; auto

theorem rogue_trace_is_illegal(f: Val): [⟨#call, #foreach, f⟩, ⟨#call, f, 0⟩] ∉ L_stack
  by intro ⟨t, start, complete⟩; auto using second_event_returns[complete]

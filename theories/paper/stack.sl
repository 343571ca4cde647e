// Section 2: a value that `pop` returns is one that `push` was given earlier.
//
// The specification speaks only of the stack's contents. The wrapped predicate adds that each
// value on the stack has a push event in the trace, which is just what `pop` needs to emit.

def L_pushed(t: Trace): Bool :=
  ∀(i: Nat) v. t[i] = ⟨#pop, v⟩ ∧ v ≠ () ⇒ ∃j < i. t[j] = ⟨#push, v⟩

def Φ_stack(P0: Prop, ops: Val): Spec :=
  ∃push pop. ops = ⟨push, pop⟩ ∧
  ∃stack: seq Val → Prop.
    valid(P0 ⇒ stack(ε)) ∧
    (∀α a. {stack(α) ∧ a ≠ ()} push(a) {stack(a :: α)}) ∧
    (∀α. {stack(α)} pop() {r. (r = () ∧ stack(α) ∧ α = ε) ∨ (∃β. α = r :: β ∧ stack(β))})

fun wrap_stack(push, pop) :=
  ⟨λv. push(v); emit ⟨#push, v⟩,
   λ_. let r = pop() in emit ⟨#pop, r⟩; r⟩

theorem wrap_stack_correct(P0: Prop, ops: Val):
  Φ_stack(P0, ops) ⊢ {emp} wrap_stack(ops) {w. spec(Φ_stack(P0 * trace(ε) * inv(L_pushed), w))}
proof
  intro ⟨push, pop, rfl, stack, library⟩
  let pushed(α: seq Val, t: Trace): Bool := ∀a ∈ α. ∃i: Nat. t[i] = ⟨#push, a⟩
  let stack_w(α: seq Val): Prop :=
    stack(α) * inv(L_pushed) * ∃t. trace(t) ∧ t ∈ L_pushed ∧ pushed(α, t)
  outline
    ⟨λv. ∀α: seq Val.
       {stack_w(α) ∧ v ≠ ()}
       {(stack(α) ∧ v ≠ ()) * inv(L_pushed) * ∃t. trace(t) ∧ t ∈ L_pushed ∧ pushed(α, t)}
       push(v);
       {stack(v :: α) * inv(L_pushed) * ∃t. trace(t) ∧ t ∈ L_pushed ∧ pushed(α, t)}
       {stack(v :: α) * inv(L_pushed) *
        ∃t. trace(t) ∧ t · ⟨#push, v⟩ ∈ L_pushed ∧ pushed(v :: α, t · ⟨#push, v⟩)}
       emit ⟨#push, v⟩
       {stack(v :: α) * inv(L_pushed) * ∃t. trace(t) ∧ t ∈ L_pushed ∧ pushed(v :: α, t)}
       {stack_w(v :: α)},
     λ_. ∀α: seq Val.
       {stack_w(α)}
       {stack(α) * inv(L_pushed) * ∃t. trace(t) ∧ t ∈ L_pushed ∧ pushed(α, t)}
       let r = pop() in
       {((r = () ∧ stack(α) ∧ α = ε) ∨ (∃β. α = r :: β ∧ stack(β))) * inv(L_pushed) *
        ∃t. trace(t) ∧ t ∈ L_pushed ∧ pushed(α, t)}
       // Either `r` is `()`, or it was on the stack and so was pushed.
       {((r = () ∧ stack(α) ∧ α = ε) ∨ (∃β. α = r :: β ∧ stack(β))) * inv(L_pushed) *
        ∃t. trace(t) ∧ t · ⟨#pop, r⟩ ∈ L_pushed ∧ pushed(α, t · ⟨#pop, r⟩)}
       emit ⟨#pop, r⟩;
       {(r = () ∧ stack_w(α) ∧ α = ε) ∨ (∃β. α = r :: β ∧ stack_w(β))}
       r
       {r. (r = () ∧ stack_w(α) ∧ α = ε) ∨ (∃β. α = r :: β ∧ stack_w(β))}⟩
    {w. spec(Φ_stack(P0 * trace(ε) * inv(L_pushed), w))} by (exists stack_w; auto)
  qed
qed

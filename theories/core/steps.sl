// The operational semantics of section 3.

import core/sequence
import core/program

/// A finite map. `Updated(m, k, v)` is the paper's `m[k ↦ v]`.
type Table('k, 'v) := | EmptyTable | Updated(Table('k, 'v), 'k, 'v)

/// The paper's `m(k) = v`.
def binds(m: Table('k, 'v), k: 'k, v: 'v): Bool :=
  match m with
  | EmptyTable => ⊥
  | Updated(rest, key, value) => if key = k then value = v else binds(rest, k, v) end
  end

def unbound(m: Table('k, 'v), k: 'k): Bool := ∀v: 'v. ¬binds(m, k, v)

def subtable(m n: Table('k, 'v)): Bool := ∀(k: 'k) (v: 'v). binds(m, k, v) ⇒ binds(n, k, v)

/// A heap, and the bodies of the functions that have names.
type State := | State(Table(Loc, Val), Table(Int, Val → Exp))

/// `step(e, s, t, e', s')` is the paper's `⟨e, s⟩ → ⟨e', s'⟩` with the label `t`, which holds one
/// event or none. A new function or cell may get any name that is free.
inductive step: Exp → State → Trace → Exp → State → Bool
  | step_name(h: Table(Loc, Val), γ: Table(Int, Val → Exp), f: Int, body: Val → Exp):
      unbound(γ, f) ⇒
      step(ELam(body), State(h, γ), ε, EVal(VFun(f)), State(h, Updated(γ, f, body)))
  | step_call(h: Table(Loc, Val), γ: Table(Int, Val → Exp), f: Int, body: Val → Exp, v: Val):
      binds(γ, f, body) ⇒
      step(EBinary(OpCall, EVal(VFun(f)), EVal(v)), State(h, γ), ε, body(v), State(h, γ))
  | step_let(s: State, v: Val, body: Val → Exp): step(ELet(EVal(v), body), s, ε, body(v), s)
  | step_true(s: State, n: Int, yes no: Exp): n > 0 ⇒ step(EIf(EVal(n), yes, no), s, ε, yes, s)
  | step_false(s: State, yes no: Exp): step(EIf(EVal(0), yes, no), s, ε, no, s)
  | step_while(s: State, test body: Exp):
      step(EWhile(test, body), s, ε, `(if test then body; while test do body end end), s)
  | step_unary(s: State, op: UnaryOp, v r: Val):
      unary_gives(op, v, r) ⇒ step(EUnary(op, EVal(v)), s, ε, EVal(r), s)
  | step_binary(s: State, op: BinaryOp, a b r: Val):
      binary_gives(op, a, b, r) ⇒ step(EBinary(op, EVal(a), EVal(b)), s, ε, EVal(r), s)
  | step_alloc(h: Table(Loc, Val), γ: Table(Int, Val → Exp), l: Loc, v: Val):
      unbound(h, l) ⇒ step(`(ref v), State(h, γ), ε, EVal(l), State(Updated(h, l, v), γ))
  | step_read(h: Table(Loc, Val), γ: Table(Int, Val → Exp), l: Loc, v: Val):
      binds(h, l, v) ⇒ step(`(!l), State(h, γ), ε, EVal(v), State(h, γ))
  | step_write(h: Table(Loc, Val), γ: Table(Int, Val → Exp), l: Loc, old v: Val):
      binds(h, l, old) ⇒ step(`(l := v), State(h, γ), ε, EVal(()), State(Updated(h, l, v), γ))
  | step_emit(s: State, v: Val): step(`(emit v), s, [v], EVal(()), s)
  | step_inside(K: EvalContext, e: Exp, s: State, t: Trace, e': Exp, s': State):
      step(e, s, t, e', s') ⇒ step(plug(K, e), s, t, plug(K, e'), s')

/// Any number of steps, and the events that they emit.
inductive steps: Exp → State → Trace → Exp → State → Bool
  | steps_none(e: Exp, s: State): steps(e, s, ε, e, s)
  | steps_more(e: Exp, s: State, t: Trace, e': Exp, s': State, u: Trace, e'': Exp, s'': State):
      steps(e, s, t, e', s') ∧ step(e', s', u, e'', s'') ⇒ steps(e, s, t ++ u, e'', s'')

def can_step(e: Exp, s: State): Bool := ∃(t: Trace) (e': Exp) (s': State). step(e, s, t, e', s')

def stuck(e: Exp, s: State): Bool := (∀v. e ≠ EVal(v)) ∧ ¬can_step(e, s)

/// Start `e` with any heap, and with the functions of `γ` among any others. Then after any number
/// of steps the trace is in `L`, and the program is not stuck.
def runs_within(γ: Table(Int, Val → Exp), e: Exp, L: Trace → Bool): Bool :=
  ∀(h: Table(Loc, Val)) (δ: Table(Int, Val → Exp)) (t: Trace) (e': Exp) (s': State).
    subtable(γ, δ) ∧ steps(e, State(h, δ), t, e', s') ⇒ L(t) ∧ ¬stuck(e', s')

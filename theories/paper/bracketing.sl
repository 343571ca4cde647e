// Section 5.3: `withRes` calls its argument exactly once, and `op` runs only inside that call.
//
// The client gives up `locked` to call `withRes`, and only the callback is lent `unlocked`. The
// wrapped predicates pass the trace along with them, so each emit knows where in a block it stands.

/// Calls of `op`, each followed by its return.
inductive op_calls: Trace → Bool
  | op_calls_none: op_calls(ε)
  | op_calls_more(s: Trace): op_calls(s) ⇒ op_calls(s · ⟨#call, #op⟩ · ⟨#ret, #op⟩)

/// Complete uses of `withRes`, one after the other.
inductive balanced: Trace → Bool
  | balanced_none: balanced(ε)
  | balanced_more(t s: Trace, f: Val): balanced(t) ∧ op_calls(s) ⇒
      balanced(t · ⟨#call, #withRes, f⟩ · ⟨#call, f⟩ ++ s · ⟨#ret, f⟩ · ⟨#ret, #withRes, f⟩)

def L_brac(t: Trace): Bool := ∃u. t ⊑ u ∧ balanced(u)

/// What `withRes` asks of its argument. Only a call of `f` can turn `P` into `Q`.
def callback(P Q: Prop, unlocked: Val → Prop, f: Val): Prop :=
  ∀y x. spec({unlocked(y) * P} f(x) {unlocked(y) * Q})

def Φ_brac(P0: Prop, ops: Val): Spec :=
  ∃withRes op. ops = ⟨withRes, op⟩ ∧
  ∃(locked: Prop) (unlocked: Val → Prop).
    valid(P0 ⇒ locked) ∧
    (∀(P Q: Prop) f. {locked * P * callback(P, Q, unlocked, f)} withRes(f) {locked * Q}) ∧
    (∀x y. {unlocked(y)} op(x) {unlocked(y)})

fun wrap_brac(withRes, op) :=
  ⟨λf. emit ⟨#call, #withRes, f⟩;
       withRes(λx. emit ⟨#call, f⟩; f(x); emit ⟨#ret, f⟩);
       emit ⟨#ret, #withRes, f⟩,
   λx. emit ⟨#call, #op⟩; op(x); emit ⟨#ret, #op⟩⟩

/// The trace ends inside the callback `f`, and outside any call of `op`.
def running(t: Trace, f: Val): Bool :=
  ∃u s. balanced(u) ∧ op_calls(s) ∧ t = u · ⟨#call, #withRes, f⟩ · ⟨#call, f⟩ ++ s

lemma running_start(t: Trace, f: Val):
  balanced(t) ⇒ running(t · ⟨#call, #withRes, f⟩ · ⟨#call, f⟩, f)
  by intro before; exists t, ε; auto

lemma running_op(t: Trace, f: Val): running(t, f) ⇒ running(t · ⟨#call, #op⟩ · ⟨#ret, #op⟩, f)
  by intro ⟨u, s, before, calls, rfl⟩; exists u, s · ⟨#call, #op⟩ · ⟨#ret, #op⟩; auto

lemma block_ends(t: Trace, f: Val): running(t, f) ⇒ balanced(t · ⟨#ret, f⟩ · ⟨#ret, #withRes, f⟩)
  by intro ⟨u, s, before, calls, rfl⟩; auto

// A trace is legal wherever it stops in a block, since the block can be finished.

lemma L_brac_shorter(t: Trace, e: Val): t · e ∈ L_brac ⇒ t ∈ L_brac
  by intro ⟨u, start, whole⟩; exists u; auto

lemma may_rest(t: Trace): balanced(t) ⇒ t ∈ L_brac by intro; exists t; auto

lemma may_finish(t: Trace, f: Val): running(t, f) ⇒
  balanced(t · ⟨#ret, f⟩ · ⟨#ret, #withRes, f⟩) ∧ t · ⟨#ret, f⟩ · ⟨#ret, #withRes, f⟩ ∈ L_brac
  by intro inside; have whole := block_ends[inside]; auto using may_rest[whole]

lemma may_leave(t: Trace, f: Val): running(t, f) ⇒ t · ⟨#ret, f⟩ ∈ L_brac
  by intro inside; exact L_brac_shorter[may_rest[block_ends[inside]]]

lemma may_run(t: Trace, f: Val): running(t, f) ⇒ t ∈ L_brac
  by intro inside; exact L_brac_shorter[may_leave[inside]]

lemma may_call_op(t: Trace, f: Val): running(t, f) ⇒
  t · ⟨#call, #op⟩ ∈ L_brac ∧ t · ⟨#call, #op⟩ · ⟨#ret, #op⟩ ∈ L_brac
  by intro inside; have after := may_run[running_op[inside]]; auto using L_brac_shorter[after]

lemma may_enter(t: Trace, f: Val): balanced(t) ⇒
  t · ⟨#call, #withRes, f⟩ ∈ L_brac ∧ t · ⟨#call, #withRes, f⟩ · ⟨#call, f⟩ ∈ L_brac
  by intro before; have after := may_run[running_start(t, f)[before]];
     auto using L_brac_shorter[after]

// The stages of a block: before it, in `withRes`, in the callback, and back in `withRes`.

def T0: Prop := ∃t. balanced(t) * trace(t) * inv(L_brac)
def T1(f: Val): Prop := ∃t. balanced(t) * trace(t · ⟨#call, #withRes, f⟩) * inv(L_brac)
def T2(f: Val): Prop := ∃t. running(t, f) * trace(t) * inv(L_brac)
def T3(f: Val): Prop := ∃t. running(t, f) * trace(t · ⟨#ret, f⟩) * inv(L_brac)

theorem wrap_brac_correct(P0: Prop, ops: Val):
  Φ_brac(P0, ops) ⊢ {emp} wrap_brac(ops) {w. spec(Φ_brac(P0 * trace(ε) * inv(L_brac), w))}
proof
  intro ⟨withRes, op, rfl, locked, unlocked, library⟩
  let locked_w: Prop := locked * T0
  // The argument also remembers which callback is running.
  let unlocked_w(x: Val): Prop := ∃y f. x = ⟨y, f⟩ * unlocked(y) * T2(f)
  outline using running_start, running_op, may_enter, may_call_op, may_leave, may_finish
    ⟨λf. ∀P Q: Prop.
       {locked_w * P * callback(P, Q, unlocked_w, f)}
       {locked * T0 * P * callback(P, Q, unlocked_w, f)}
       emit ⟨#call, #withRes, f⟩;
       {locked * T1(f) * P * callback(P, Q, unlocked_w, f)}
       // The library's `withRes` is used at `P * T1(f)` and `Q * T3(f)`.
       withRes(λx. ∀y.
         {unlocked(y) * P * T1(f) * callback(P, Q, unlocked_w, f)}
         emit ⟨#call, f⟩;
         {unlocked(y) * P * T2(f) * callback(P, Q, unlocked_w, f)}
         {unlocked_w(⟨y, f⟩) * P * callback(P, Q, unlocked_w, f)}
         f(x);
         {unlocked_w(⟨y, f⟩) * Q}
         {unlocked(y) * Q * T2(f)}
         emit ⟨#ret, f⟩
         {unlocked(y) * Q * T3(f)});
       {locked * T3(f) * Q}
       emit ⟨#ret, #withRes, f⟩
       {locked * T0 * Q}
       {locked_w * Q},
     λx. ∀y.
       {unlocked_w(y)}
       {∃a f. y = ⟨a, f⟩ * unlocked(a) * T2(f)}
       emit ⟨#call, #op⟩;
       {∃a f. y = ⟨a, f⟩ * unlocked(a) * ∃t. running(t, f) * trace(t · ⟨#call, #op⟩) * inv(L_brac)}
       op(x);
       {∃a f. y = ⟨a, f⟩ * unlocked(a) * ∃t. running(t, f) * trace(t · ⟨#call, #op⟩) * inv(L_brac)}
       emit ⟨#ret, #op⟩
       {∃a f. y = ⟨a, f⟩ * unlocked(a) * T2(f)}
       {unlocked_w(y)}⟩
    {w. spec(Φ_brac(P0 * trace(ε) * inv(L_brac), w))} by (exists locked_w, unlocked_w; auto)
  qed
qed

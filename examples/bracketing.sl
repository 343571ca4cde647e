// The whole chain for section 5.3: a journal on the heap, a client that knows only `Φ_brac`, the
// theorem that the two together keep to `L_brac`, and a monitor for that language.
//
//     septrace run examples/bracketing.sl --monitor well_bracketed

import semantics
import std/list
import paper/bracketing

// ## The library

/// `withRes` opens a draft, `op` adds an entry to it, and the end of `withRes` moves the draft to
/// the journal. The cell `draft` holds `()` when none is open, and then `op` gets stuck.
fun new_journal() :=
  let journal = ref () in
  let draft = ref () in
  ⟨λf. draft := ref ();
       f(());
       journal := list_append(!(!draft), !journal);
       draft := (),
   λx. !draft := list_cons(x, !(!draft))⟩

def holds_a_list(p: Val): Prop := ∃q xs. p ↦ q * list(q, xs)

def drafting(draft: Val): Prop := ∃p. draft ↦ p * holds_a_list(p)

theorem new_journal_correct: {emp} new_journal() {ops. ∃P0: Prop. P0 * spec(Φ_brac(P0, ops))}
outline
  let journal = ref () in
  let draft = ref () in
  ⟨λf. ∀P Q: Prop.
     {(holds_a_list(journal) * draft ↦ ()) * P * callback(P, Q, λy. drafting(draft), f)}
     draft := ref ();
     {holds_a_list(journal) * drafting(draft) * P}
     f(());
     {holds_a_list(journal) * drafting(draft) * Q}
     journal := list_append(!(!draft), !journal);
     draft := ()
     {(holds_a_list(journal) * draft ↦ ()) * Q},
   λx. {drafting(draft)} !draft := list_cons(x, !(!draft)) {drafting(draft)}⟩
  {ops. ∃P0: Prop. P0 * spec(Φ_brac(P0, ops))}
    by (exists journal ↦ () * draft ↦ (), holds_a_list(journal) * draft ↦ (), λy. drafting(draft);
        auto)
qed

// ## The client

/// Records the first three squares in one block, and their sum in a second. Gives the sum.
fun record_squares(withRes, op) :=
  let sum = ref 0 in
  withRes(λ_.
    let i = ref 1 in
    while !i ≤ 3 do
      op(!i * !i);
      sum := !sum + !i * !i;
      i := !i + 1
    end);
  withRes(λ_. op(!sum));
  !sum

theorem record_squares_correct(P0: Prop, ops: Val): Φ_brac(P0, ops) ⊢ {P0} record_squares(ops) {⊤}
proof
  intro ⟨withRes, op, rfl, locked, unlocked, library⟩
  let number(p: Val): Prop := ∃n: Int. p ↦ n
  outline
    let sum = ref 0 in
    {locked * number(sum)}
    withRes(λ_. ∀y.
      {unlocked(y) * number(sum)}
      let i = ref 1 in
      while !i ≤ 3 invariant {unlocked(y) * number(sum) * number(i)} do
        op(!i * !i);
        sum := !sum + !i * !i;
        i := !i + 1
      end
      {unlocked(y) * number(sum)});
    {locked * number(sum)}
    withRes(λ_. ∀y. {unlocked(y) * number(sum)} op(!sum) {unlocked(y) * number(sum)});
    {locked * number(sum)}
    !sum
  qed
qed

// ## The two linked

/// No run gets stuck, and after every step the trace is in `L_brac`.
theorem journal_is_used_properly: obeys(`(record_squares(wrap_brac(new_journal()))), L_brac)
  by apply linking(Φ_brac)[may_rest[balanced_none]];
     auto using new_journal_correct, wrap_brac_correct, record_squares_correct

fun main() := record_squares(wrap_brac(new_journal()))

// ## The monitor
//
// `L_brac` asks whether a trace can be completed, which no run can test. An automaton can.

type Stage := | Outside | Entered(Val) | Running(Val) | InOp(Val) | Left(Val) | Alarm

def advance(stage: Stage, e: Val): Stage :=
  match stage with
  | Outside => match e with | ⟨#call, #withRes, f⟩ => Entered(f) | _ => Alarm end
  | Entered(f) => if e = ⟨#call, f⟩ then Running(f) else Alarm end
  | Running(f) =>
      if e = ⟨#call, #op⟩ then InOp(f) else if e = ⟨#ret, f⟩ then Left(f) else Alarm end end
  | InOp(f) => if e = ⟨#ret, #op⟩ then Running(f) else Alarm end
  | Left(f) => if e = ⟨#ret, #withRes, f⟩ then Outside else Alarm end
  | Alarm => Alarm
  end

def well_bracketed(t: Trace): Bool := fold(t, Outside, advance) ≠ Alarm

lemma alarm_stays(t: Trace): fold(t, Alarm, advance) = Alarm by induction t; auto

lemma op_calls_keep_running(s: Trace, f: Val):
  op_calls(s) ⇒ fold(s, Running(f), advance) = Running(f)
  by intro calls; induction calls; auto

lemma balanced_ends_outside(t: Trace): balanced(t) ⇒ fold(t, Outside, advance) = Outside
  by intro blocks; induction blocks; auto using op_calls_keep_running

/// So an alarm means that the trace has left `L_brac`.
theorem monitor_accepts_the_language(t: Trace): t ∈ L_brac ⇒ well_bracketed(t)
proof
  intro ⟨u, start, whole⟩
  obtain ⟨rest, rfl⟩ := prefix_has_rest[start]
  auto using balanced_ends_outside[whole], alarm_stays(rest)
qed

def describes(stage: Stage, t: Trace): Bool :=
  match stage with
  | Outside => balanced(t)
  | Entered(f) => ∃u. balanced(u) ∧ t = u · ⟨#call, #withRes, f⟩
  | Running(f) => running(t, f)
  | InOp(f) => ∃u. running(u, f) ∧ t = u · ⟨#call, #op⟩
  | Left(f) => ∃u. running(u, f) ∧ t = u · ⟨#ret, f⟩
  | Alarm => ⊤
  end

lemma advance_describes(stage: Stage, t: Trace, e: Val):
  describes(stage, t) ⇒ describes(advance(stage, e), t · e)
  by cases stage; auto using block_ends

lemma stage_describes(t: Trace): describes(fold(t, Outside, advance), t)
  by induction t from end; auto using advance_describes

lemma described_is_legal(stage: Stage, t: Trace): describes(stage, t) ∧ stage ≠ Alarm ⇒ t ∈ L_brac
  by cases stage; auto using may_rest, may_enter, may_run, may_call_op, may_leave

/// And no violation goes unnoticed. So six states and one remembered value decide `L_brac`.
theorem monitor_accepts_nothing_else(t: Trace): well_bracketed(t) ⇒ t ∈ L_brac
  by intro quiet; exact described_is_legal[stage_describes(t), quiet]

// Counterexamples to statements of the paper as it is printed. docs/paper.md explains each one.
// The counterexample to Lemma 4 is at the end of traversal.sl.

import semantics
import paper/stack
import paper/file
import paper/iterator
import paper/bracketing
import paper/traversal
import paper/sanitisation

// ## Sections 1 and 2

/// The introduction says that a wrapper changes nothing but the trace. This one drops the result
/// of `read`, whatever the library gives.
theorem wrapper_drops_a_result(open close read: Val):
  {emp} read() {r. r = 1} ⊢
  {trace(ε) * inv(λt. ⊤)}
  let ⟨_, _, wrapped_read⟩ = wrap_file(open, close, read) in wrapped_read()
  {r. r = ()}
  by auto

/// After the emit, the outline of `push` says that the elements of `α` were pushed. The next
/// assertion needs that of `v :: α`.
theorem push_outline_forgets_the_new_value:
  ∃t α v. t ∈ L_pushed ∧ (∀a ∈ α. ∃i: Nat. t[i] = ⟨#push, a⟩) ∧
          ¬∀a ∈ v :: α. ∃i: Nat. t[i] = ⟨#push, a⟩
  by exists ε, ε, 1; auto

// ## Theorem 2 needs `ε ∈ L`

def nothing(t: Trace): Bool := ⊥

/// With the empty language, every triple that the theorem asks for holds.
theorem empty_language_proves_anything(e: Exp): {trace(ε) * inv(nothing)} e {⊥}
  by rule InvOut; intro impossible; auto

/// Yet every program starts with a trace outside it.
theorem no_run_is_in_the_empty_language(γ: Table(Int, Val → Exp), e: Exp):
  ¬runs_within(γ, e, nothing)
  by intro runs; specialize runs(EmptyTable, γ, ε, e, State(EmptyTable, γ)); auto

// ## Lemmas 2 and 5: events need not carry locations

fun zero(x) := 0

/// This library's iterators are numbers.
theorem numbers_meet_Φ_coll: Φ_coll(emp, ⟨zero, zero, zero, zero, zero⟩)
  by exists λc. emp, λx c. emp; auto

/// So are this one's strings.
theorem numbers_meet_Φ_str: Φ_str(emp, ⟨zero, zero, zero, zero, zero⟩)
  by exists emp, λs. emp, λs. emp; auto

/// The printed alphabets have no letter for the event of such a result.
theorem number_is_no_letter(tag: Val): ¬∃l: Loc. ⟨tag, 0⟩ = ⟨tag, l⟩ by auto

// ## Section 5.3

/// A block, then a trace of the language, and all prefixes of that. Nothing starts the recursion.
inductive printed_L_brac: Trace → Bool
  | printed_block(t s rest: Trace, f: Val):
      op_calls(s) ∧ printed_L_brac(rest) ∧
      t ⊑ [⟨#call, #withRes, f⟩, ⟨#call, f⟩] ++ s · ⟨#ret, f⟩ · ⟨#ret, #withRes, f⟩ ++ rest ⇒
      printed_L_brac(t)

theorem printed_L_brac_is_empty(t: Trace): t ∉ printed_L_brac by intro h; induction h; auto

lemma first_op_event(s: Trace): op_calls(s) ⇒ s = ε ∨ s[1] = ⟨#call, #op⟩
  by intro calls; induction calls; auto

lemma third_event(t: Trace): balanced(t) ⇒
  t = ε ∨ ∃f. t[1] = ⟨#call, #withRes, f⟩ ∧ t[3] ∈ [⟨#call, #op⟩, ⟨#ret, f⟩]
  by intro blocks; induction blocks; auto using first_op_event

/// The printed `T1(g)` looks only at the last event. If the callback is the value `⟨#withRes, 0⟩`,
/// the event of its call passes for `T1(0)`, and the emit that `T1(0)` should allow is illegal.
theorem last_event_misleads:
  ∃t ∈ L_brac. t[|t|] = ⟨#call, #withRes, 0⟩ ∧ t · ⟨#call, 0⟩ ∉ L_brac
proof
  exists ε · ⟨#call, #withRes, ⟨#withRes, 0⟩⟩ · ⟨#call, ⟨#withRes, 0⟩⟩
  split
  exact may_run[running_start[balanced_none]]
  split
  auto
  intro ⟨u, start, whole⟩; auto using third_event[whole]
qed

/// A `withRes` that never calls its argument meets the specification, if it never returns.
theorem callback_may_never_run: Φ_brac(emp, ⟨hang, hang⟩) by exists emp, λy. emp; auto

// ## Appendix A

def printed_esafe(s: Val, t: Trace): Bool :=
  match t with
  | [] => ⊥
  | e :: later => printed_esafe(s, later) ∨ e = ⟨#constant, s⟩ ∨ e = ⟨#sanitize, s⟩ ∨
      ∃a b. e = ⟨#concat, s, a, b⟩ ∧ printed_esafe(a, later) ∧ printed_esafe(b, later)
  end

theorem printed_esafe_refuses_a_safe_string: ¬printed_esafe(2, [⟨#constant, 1⟩, ⟨#concat, 2, 1, 1⟩])
  by auto

theorem printed_esafe_accepts_a_tainted_string:
  printed_esafe(2, [⟨#input, 1⟩, ⟨#concat, 2, 1, 1⟩, ⟨#sanitize, 1⟩])
  by auto

/// A safe `concat` does not make up for an earlier violation.
theorem concat_needs_a_legal_trace:
  ∃t. esafe(1, t) ∧ t · ⟨#concat, 3, 1, 1⟩ ∉ L_str
  by exists [⟨#constant, 1⟩, ⟨#sink, 2⟩]; auto

/// `L_str` forgives a string that is sanitised after it reached the sink. Only the demand that
/// every prefix is in `L_str` rules that out.
theorem L_str_is_not_prefix_closed:
  [⟨#input, 1⟩, ⟨#sink, 1⟩, ⟨#sanitize, 1⟩] ∈ L_str ∧ [⟨#input, 1⟩, ⟨#sink, 1⟩] ∉ L_str
  by auto

/// The paper's "crucial property" holds without its `notfresh`.
theorem esafe_is_monotone(s: Val, t u: Trace): esafe(s, t) ⇒ esafe(s, t ++ u)
  by induction u from end; auto

fun launder(input, constant, sanitize, concat, sink) := sink(constant(input()))

/// `constant` takes any value, so a verified client can pass the user's input off as a constant.
theorem constant_launders_input(P0: Prop, ops: Val): Φ_str(P0, ops) ⊢ {P0} launder(ops) {⊤}
  by auto

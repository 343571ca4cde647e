// # 8. Traces
//
// A triple speaks of the start and the end of a run. To speak of what happens on the way, a program
// marks events with `emit v`, and the sequence of these is its trace. An event is any value, often a
// tag such as `#open`. Three assertions are about the trace:
//
// - `trace(t)`: the trace so far is exactly `t`, and only you may extend it.
// - `hist(t)`: the trace so far starts with `t`.
// - `inv(L)`: at every moment, the trace is in the language `L`, which is a `Trace → Bool`.
//
// `ε` or `[]` is the empty trace. `t · v`, or `t :+ v`, is `t` with `v` at its end. `u ⊑ t`, or
// `u prefixof t`, says that `t` starts with `u`.
//
// ## Now and earlier
//
// `trace(t)` is owned like a cell. `hist(t)` can never become false, so it may be copied freely.
//
//     PAllocHist   trace(t) ⊢ trace(t) * hist(t)
//     PUseHist     trace(t) * hist(u) ⊢ trace(t) * u ⊑ t
//
// `obtain` uses a theorem forwards: it hands over what is in the square brackets, and names what
// comes back.

theorem take_note(t: Trace): trace(t) ⊢ hist(t)
proof
  intro now
  obtain ⟨still, noted⟩ := PAllocHist[now]
  exact noted
qed

/// In lesson 1, `P ⊢ P * P` was false. Look at the goal after `intro`: what is different here?
@[only intro split exact]
theorem copy_history(t: Trace): hist(t) ⊢ hist(t) * hist(t)
  by sorry

/// Follow `take_note`, with the other rule.
@[only intro obtain exact]
theorem past_is_prefix(t u: Trace): trace(t) * hist(u) ⊢ u ⊑ t
  by sorry

// ## Emitting
//
// To emit, you own the trace, and show that the longer trace is still in the language:
//
//     Emit   if L(t · v) then {trace(t) * inv(L)} emit v {trace(t · v)}
//
// So a program with a triple keeps to `L` at every step, even if it never ends. Like `hist`, `inv`
// may be copied, but an assertion that leaves it out has forgotten it.

def only_ticks(t: Trace): Bool := ∀e ∈ t. e = #tick

theorem tick_once: {trace(ε) * inv(only_ticks)} emit #tick {trace([#tick])}
proof
  rule Emit
  auto
qed

def no_early_reply(t: Trace): Bool := #reply ∈ t ⇒ #request ∈ t

/// Say what the trace is between the two events. Afterwards, swap the events in the statement and the
/// outline, read the error, and swap them back.
@[only outline, annotated]
theorem ask_then_answer:
  {trace(ε) * inv(no_early_reply)} emit #request; emit #reply {trace([#request, #reply])}
  by sorry

/// Here `hist` is evidence: whatever has happened since, there was a request. Before the `emit`,
/// assert what that tells you about `t`.
@[only outline]
theorem answer_later(t u: Trace):
  {trace(t) * hist(u · #request) * inv(no_early_reply)} emit #reply {trace(t · #reply)}
  by sorry

fun tick(n) := let i = ref 0 in while !i < n do emit #tick; i := !i + 1 end

/// The trace changes in each round, so it goes under the invariant's `∃`, as `t: Trace`.
theorem tick_spec(n: Nat): {trace(ε) * inv(only_ticks)} tick(n) {∃t. trace(t) * |t| = n}
  by sorry

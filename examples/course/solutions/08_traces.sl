// Solutions to ../08_traces.sl.

@[only intro split exact]
theorem copy_history(t: Trace): hist(t) ⊢ hist(t) * hist(t)
proof
  intro noted
  split
  exact noted
  exact noted
qed

@[only intro obtain exact]
theorem past_is_prefix(t u: Trace): trace(t) * hist(u) ⊢ u ⊑ t
proof
  intro ⟨now, earlier⟩
  obtain ⟨still, prefix⟩ := PUseHist[now, earlier]
  exact prefix
qed

def only_ticks(t: Trace): Bool := ∀e ∈ t. e = #tick

def no_early_reply(t: Trace): Bool := #reply ∈ t ⇒ #request ∈ t

@[only outline, annotated]
theorem ask_then_answer:
  {trace(ε) * inv(no_early_reply)} emit #request; emit #reply {trace([#request, #reply])}
outline
  {trace(ε) * inv(no_early_reply)}
  emit #request;
  {trace([#request]) * inv(no_early_reply)}
  emit #reply
  {trace([#request, #reply])}
qed

@[only outline]
theorem answer_later(t u: Trace):
  {trace(t) * hist(u · #request) * inv(no_early_reply)} emit #reply {trace(t · #reply)}
outline
  {trace(t) * u · #request ⊑ t * inv(no_early_reply)}
  {trace(t) * #request ∈ t * inv(no_early_reply)}
  emit #reply
qed

fun tick(n) := let i = ref 0 in while !i < n do emit #tick; i := !i + 1 end

theorem tick_spec(n: Nat): {trace(ε) * inv(only_ticks)} tick(n) {∃t. trace(t) * |t| = n}
outline
  let i = ref 0 in
  while !i < n
  invariant {∃t: Trace. trace(t) * inv(only_ticks) * only_ticks(t) * i ↦ |t| * |t| ≤ n}
  do
    emit #tick;
    i := !i + 1
  end
qed

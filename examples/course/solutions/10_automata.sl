// Solutions to ../10_automata.sl.

protocol turnstile
  initial barred
  pay: barred → free if 1, barred if 0
  pass: free → barred
end

theorem turnstile_examples:
  L_turnstile([⟨#pay, 0⟩, ⟨#pay, 1⟩, #pass]) ∧ ¬L_turnstile([⟨#pay, 0⟩, #pass])
  by auto

theorem passing_bars(t: Trace): L_turnstile(t · #pass) ⇒ state_turnstile(t · #pass) = #barred
  by auto

fun try_once(pay, pass) := if pay(50) then pass() end

theorem try_once_correct(P0: Prop, ops: Val): Φ_turnstile(P0, ops) ⊢ {P0} try_once(ops) {⊤}
  by auto

fun insist(pay, pass) := while pay(50) = 0 do () end; pass()

theorem insist_correct(P0: Prop, ops: Val): Φ_turnstile(P0, ops) ⊢ {P0} insist(ops) {⊤}
proof
  intro ⟨pay, pass, rfl, barred, free, library⟩
  outline
    while pay(50) = 0 invariant {barred} do () end;
    {free}
    pass()
  qed
qed

fun new_turnstile() :=
  let credit = ref 0 in
  ⟨λ_. credit := !credit + 50; !credit ≥ 100,
   λ_. credit := !credit - 100⟩

theorem new_turnstile_correct:
  {emp} new_turnstile() {ops. ∃P0: Prop. P0 * spec(Φ_turnstile(P0, ops))}
outline
  let credit = ref 0 in
  ⟨λ_.
     {∃n: Int. credit ↦ n}
     credit := !credit + 50; !credit ≥ 100
     {r. ∃n: Int. credit ↦ n * (r = 1 * n ≥ 100 ∨ r = 0)},
   λ_. {∃n: Int. credit ↦ n * n ≥ 100} credit := !credit - 100 {∃n: Int. credit ↦ n}⟩
  {ops. ∃P0: Prop. P0 * spec(Φ_turnstile(P0, ops))}
    by (exists credit ↦ 0, ∃n: Int. credit ↦ n, ∃n: Int. credit ↦ n * n ≥ 100; auto)
qed

theorem nobody_rides_free: obeys(`(insist(wrap_turnstile(new_turnstile()))), L_turnstile)
  by apply linking_turnstile; auto using new_turnstile_correct, insist_correct

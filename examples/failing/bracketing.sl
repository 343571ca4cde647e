// A client that calls `op` after `withRes` has returned. Its proof fails at that call, since only
// the callback is lent `unlocked`.
//
//     septrace run examples/failing/bracketing.sl --monitor well_bracketed

import ../bracketing

fun afterthought(withRes, op) :=
  withRes(λ_. op(1));
  op(2)

theorem afterthought_correct(P0: Prop, ops: Val): Φ_brac(P0, ops) ⊢ {P0} afterthought(ops) {⊤}
proof
  intro ⟨withRes, op, rfl, locked, unlocked, library⟩
  outline
    {locked}
    withRes(λ_. ∀y. {unlocked(y)} op(1) {unlocked(y)});
    {locked}
    op(2)
  qed
qed

fun main() := afterthought(wrap_brac(new_journal()))

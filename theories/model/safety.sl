// The weakest precondition, as a greatest fixed point over the step relation. It speaks of states
// and traces only. `model/triples.sl` brings in the resources.

import model/reduction

/// All is well with `e` in the state `s` after the trace `t`, and every step leads into `X`.
def well(L: Trace → Bool, Q: Val → State → Trace → Bool, X: Exp → State → Trace → Bool,
         e: Exp, s: State, t: Trace): Bool :=
  L(t) ∧ ¬stuck(e, s) ∧ (∀v. e = EVal(v) ⇒ Q(v, s, t)) ∧
  ∀u e' s'. step(e, s, u, e', s') ⇒ X(e', s', t ++ u)

/// `e` never gets stuck, keeps the trace in `L`, and meets `Q` if it ends.
def safe(L: Trace → Bool, Q: Val → State → Trace → Bool, e: Exp, s: State, t: Trace): Bool :=
  ∃X: Exp → State → Trace → Bool. X(e, s, t) ∧ ∀d r u. X(d, r, u) ⇒ well(L, Q, X, d, r, u)

// ## It is the greatest fixed point

lemma well_mono(L Q X Y e s t):
  well(L, Q, X, e, s, t) ⇒ (∀d r u. X(d, r, u) ⇒ Y(d, r, u)) ⇒ well(L, Q, Y, e, s, t)
  by auto

theorem safe_coinduction(X: Exp → State → Trace → Bool, L Q e s t):
  X(e, s, t) ⇒ (∀d r u. X(d, r, u) ⇒ well(L, Q, X, d, r, u)) ⇒ safe(L, Q, e, s, t)
  by intro now later; exists X; split; assumption

theorem safe_unfold(L Q e s t): safe(L, Q, e, s, t) ⇒ well(L, Q, safe(L, Q), e, s, t)
proof
  intro ⟨X, now, later⟩
  apply well_mono[later[now]]
  intro d r u h; exact safe_coinduction(X)[h, later]
qed

theorem safe_fold(L Q e s t): well(L, Q, safe(L, Q), e, s, t) ⇒ safe(L, Q, e, s, t)
proof
  intro now
  apply safe_coinduction(well(L, Q, safe(L, Q)))[now]
  intro d r u h
  exact well_mono[h, safe_unfold(L, Q)]
qed

// ## Steps

lemma safe_value(L Q v s t): L(t) ⇒ Q(v, s, t) ⇒ safe(L, Q, EVal(v), s, t)
  by intro allowed done; apply safe_fold; auto using value_rests

lemma safe_step(L Q e s t):
  L(t) ⇒ can_step(e, s) ⇒ (∀u e' s'. step(e, s, u, e', s') ⇒ safe(L, Q, e', s', t ++ u)) ⇒
  safe(L, Q, e, s, t)
  by intro allowed moves later; apply safe_fold; auto using value_rests

lemma well_only_step(L Q X e s t u e' s'):
  only_step(e, s, u, e', s') ⇒ L(t) ⇒ X(e', s', t ++ u) ⇒ well(L, Q, X, e, s, t)
  by auto using value_rests

lemma safe_only_step(L Q e s t u e' s'):
  only_step(e, s, u, e', s') ⇒ L(t) ⇒ safe(L, Q, e', s', t ++ u) ⇒ safe(L, Q, e, s, t)
proof
  intro only allowed later
  exact safe_fold[well_only_step(L, Q, safe(L, Q))[only, allowed, later]]
qed

lemma safe_steps(L Q e s t u e' s'):
  steps(e, s, u, e', s') ⇒ safe(L, Q, e, s, t) ⇒ safe(L, Q, e', s', t ++ u)
proof
  intro run
  induction run
  { simp }
  intro start
  obtain ⟨_, _, _, later⟩ := safe_unfold[ih[start]]
  auto
qed

/// The new postcondition may use that functions stay, and that the trace is in `L`.
lemma safe_mono(L Q R e s t):
  safe(L, Q, e, s, t) ⇒
  (∀v s' t'. subtable(funs(s), funs(s')) ⇒ L(t') ⇒ Q(v, s', t') ⇒ R(v, s', t')) ⇒
  safe(L, R, e, s, t)
proof
  intro start weaker
  apply safe_coinduction(λd r u. safe(L, Q, d, r, u) ∧ subtable(funs(s), funs(r)))
  { split; (exact start) <|> (exact subtable_refl) }
  intro d r u ⟨now, grown⟩
  obtain ⟨allowed, moves, done, later⟩ := safe_unfold[now]
  repeat split
  exact allowed
  exact moves
  intro v value; exact weaker[grown, allowed, done[value]]
  intro w d' r' h; split
  exact later[h]
  exact subtable_trans[grown, step_keeps_funs[h]]
qed

// ## Contexts

/// `e` is safe, or in `X`, or runs a safe part and then is in `X`.
def leads_to(L: Trace → Bool, Q: Val → State → Trace → Bool, X: Exp → State → Trace → Bool,
             e: Exp, s: State, t: Trace): Bool :=
  safe(L, Q, e, s, t) ∨ X(e, s, t) ∨
  ∃K d. e = plug(K, d) ∧ safe(L, λv r u. X(plug(K, EVal(v)), r, u), d, s, t)

/// Coinduction up to contexts. It gives both `Bind` and `While`.
lemma safe_up_to(X: Exp → State → Trace → Bool, L Q e s t):
  leads_to(L, Q, X, e, s, t) ⇒
  (∀d r u. X(d, r, u) ⇒ well(L, Q, leads_to(L, Q, X), d, r, u)) ⇒
  safe(L, Q, e, s, t)
proof
  intro now progress
  apply safe_coinduction(leads_to(L, Q, X))[now]
  intro d r u (already | inside | ⟨K, c, rfl, running⟩)
  { apply well_mono[safe_unfold[already]]; intro _ _ _ h; left; left; exact h }
  { exact progress[inside] }
  obtain ⟨allowed, moves, done, later⟩ := safe_unfold[running]
  cases is_value(c) as value
  { destruct value as ⟨v, is⟩; rewrite is; exact progress[done[is]] }
  repeat split
  exact allowed
  { clear now progress running done later; auto using step_inside }
  { intro v is; auto using plug_is_no_value }
  intro w d' r' h
  obtain ⟨c', is, inner⟩ := step_in_context[h, value]
  right; exists K, c'; split
  exact is
  exact later[inner]
qed

lemma safe_bind(L Q K e s t):
  safe(L, λv r u. safe(L, Q, plug(K, EVal(v)), r, u), e, s, t) ⇒ safe(L, Q, plug(K, e), s, t)
proof
  intro h
  apply safe_up_to(safe(L, Q))
  { right; exists K, e; exact h }
  intro d r u now
  apply well_mono[safe_unfold[now]]; intro _ _ _ next; left; left; exact next
qed

/// `I` holds before each test, and `B` after a true one.
lemma safe_while(I B: State → Trace → Bool, L Q test body s t):
  I(s, t) ⇒ L(t) ⇒
  (∀r u. I(r, u) ⇒ L(u) ⇒
    safe(L, λv r' u'. (∃n: Int. v = n ∧ n > 0) ∧ B(r', u') ∨ v = 0 ∧ Q((), r', u'), test, r, u)) ⇒
  (∀r u. B(r, u) ⇒ L(u) ⇒ safe(L, λ_ r' u'. I(r', u'), body, r, u)) ⇒
  safe(L, Q, EWhile(test, body), s, t)
proof
  intro start allowed tests runs
  let again: Val → Exp := λ_. EWhile(test, body)
  // The three places where the loop takes a step of its own.
  let X(e: Exp, r: State, u: Trace): Bool := L(u) ∧
    (e = EWhile(test, body) ∧ I(r, u) ∨
     (∃v. e = ELet(EVal(v), again) ∧ I(r, u)) ∨
     ∃v. e = EIf(EVal(v), ELet(body, again), EVal(())) ∧
         ((∃n: Int. v = n ∧ n > 0) ∧ B(r, u) ∨ v = 0 ∧ Q((), r, u)))
  apply safe_up_to(X)
  { left; right; auto }
  intro d r u ⟨ok, (⟨rfl, holds⟩ | ⟨v, rfl, holds⟩ |
                    ⟨v, rfl, (⟨⟨n, rfl, positive⟩, holds⟩ | ⟨rfl, holds⟩)⟩)⟩
  { apply well_only_step[while_steps, ok]; simp
    right; exists InIf(ELet(body, again), EVal(())), test; split
    auto
    apply safe_mono[tests[holds, ok]]; clear tests runs; auto }
  { apply well_only_step[let_steps, ok]; left; right; clear tests runs; auto }
  { apply well_only_step[true_steps[positive], ok]; simp
    right; exists InLet(again), body; split
    auto
    apply safe_mono[runs[holds, ok]]; clear tests runs; auto }
  { apply well_only_step[false_steps, ok]; simp; left; left; exact safe_value[ok, holds] }
qed

// Theorem 1: emits change nothing but the trace. A program and its erasure go step for step, and
// choose the same fresh names.

import model/reduction

/// `emit e` becomes `e; ()`.
def erase(e: Exp): Exp :=
  match e with
  | EVal(v) => EVal(v)
  | ELam(body) => ELam(λx. erase(body(x)))
  | ELet(first, body) => ELet(erase(first), λx. erase(body(x)))
  | EIf(test, yes, no) => EIf(erase(test), erase(yes), erase(no))
  | EWhile(test, body) => EWhile(erase(test), erase(body))
  | EUnary(op, a) => if op = OpEmit then ELet(erase(a), λ_. EVal(())) else EUnary(op, erase(a)) end
  | EBinary(op, a, b) => EBinary(op, erase(a), erase(b))
  end

def erase_context(K: EvalContext): EvalContext :=
  match K with
  | InLet(body) => InLet(λx. erase(body(x)))
  | InIf(yes, no) => InIf(erase(yes), erase(no))
  | InUnary(op) => if op = OpEmit then InLet(λ_. EVal(())) else InUnary(op) end
  | InLeft(op, b) => InLeft(op, erase(b))
  | InRight(op, a) => InRight(op, a)
  end

def erase_funs(γ: Table(Int, Val → Exp)): Table(Int, Val → Exp) :=
  match γ with
  | EmptyTable => EmptyTable
  | Updated(rest, f, body) => Updated(erase_funs(rest), f, λx. erase(body(x)))
  end

/// The heap stays as it is, since values hold no code.
def erase_state(s: State): State := match s with | State(h, γ) => State(h, erase_funs(γ)) end

lemma erase_plug(K e): erase(plug(K, e)) = plug(erase_context(K), erase(e)) by cases K; auto

lemma erased_binds(γ f body): binds(γ, f, body) ⇒ binds(erase_funs(γ), f, λx. erase(body(x)))
  by induction γ; auto

lemma binds_erased(γ f erased):
  binds(erase_funs(γ), f, erased) ⇒ ∃body. binds(γ, f, body) ∧ erased = λx. erase(body(x))
proof
  induction γ as (_ | ⟨rest, k, body, ih⟩)
  { auto }
  intro h; cases k = f
  { exists body; auto }
  { auto }
qed

lemma unbound_erased(γ f): unbound(erase_funs(γ), f) ⇔ unbound(γ, f)
  by auto using erased_binds, binds_erased

// ## From a run to the erased run

lemma erased_step(e s t e' s'):
  step(e, s, t, e', s') ⇒ step(erase(e), erase_state(s), ε, erase(e'), erase_state(s'))
proof
  intro h
  // One line for each rule of `step`, in order.
  induction h
  { simp using erase, erase_state, erase_funs; apply step_name; auto using unbound_erased }
  { simp using erase, erase_state; exact step_call[erased_binds[h1]] }
  { simp using erase; exact step_let(_, v, λx. erase(body(x))) }
  { simp using erase; exact step_true }
  { simp using erase; exact step_false }
  { simp using erase; exact step_while }
  { have quiet: op ≠ OpEmit by auto
    simp using erase, quiet; exact step_unary }
  { simp using erase; exact step_binary }
  { simp using erase, erase_state; exact step_alloc }
  { simp using erase, erase_state; exact step_read }
  { simp using erase, erase_state; exact step_write(_, _, _, old) }
  { simp using erase; exact step_let(_, v, λ_. EVal(())) }
  { simp using erase_plug; exact step_inside[ih] }
qed

/// The converse of Theorem 1.
theorem erased_run(e s t e' s'):
  steps(e, s, t, e', s') ⇒ steps(erase(e), erase_state(s), ε, erase(e'), erase_state(s'))
proof
  intro run
  induction run as (_ | ⟨e, s, t, e', s', u, e'', s'', _, ih, last⟩)
  { exact steps_none }
  { have run := steps_more[ih, erased_step[last]]; simp at run; exact run }
qed

// ## From the erased run to a run

@[rewrite] lemma erases_to_value(e v): erase(e) = EVal(v) ⇔ e = EVal(v) by cases e; auto

lemma erases_to_plug(e K d):
  plug(K, d) = erase(e) ⇒ ∃J c. e = plug(J, c) ∧ K = erase_context(J) ∧ d = erase(c)
proof
  intro h
  cases e as (v | body | ⟨a, body⟩ | ⟨a, yes, no⟩ | ⟨a, body⟩ | ⟨op, a⟩ | ⟨op, a, b⟩)
  { cases K; auto }
  { cases K; auto }
  { exists InLet(body), a; cases K; auto }
  { exists InIf(yes, no), a; cases K; auto }
  { cases K; auto }
  { exists InUnary(op), a; cases K; auto }
  cases ∃v. K = InRight(op, v) as side
  { destruct side as ⟨v, rfl⟩; exists InRight(op, v), b; auto }
  { exists InLeft(op, b), a; cases K; auto }
qed

/// `e` can take a step whose outcome is erased to `d` and `r`.
def follows(e: Exp, s: State, d: Exp, r: State): Bool :=
  ∃t e' s'. step(e, s, t, e', s') ∧ d = erase(e') ∧ r = erase_state(s')

lemma follows_by(e s t e' s' d r):
  step(e, s, t, e', s') ⇒ d = erase(e') ∧ r = erase_state(s') ⇒ follows(e, s, d, r)
  by intro h ⟨_, _⟩; exists t, e', s'; assumption

lemma unerased_step(c q u d r):
  step(c, q, u, d, r) ⇒ ∀e s. c = erase(e) ⇒ q = erase_state(s) ⇒ u = ε ∧ follows(e, s, d, r)
proof
  intro h
  // For each rule of `step`: only one or two shapes of program are erased to its redex.
  induction h; intro source state same same_state; cases state as ⟨memory, δ⟩
  { have shape: ∃code. source = ELam(code) by cases source; auto
    destruct shape as ⟨code, rfl⟩
    simp; apply follows_by[step_name(memory, δ, f, code)[_]]; auto using unbound_erased }
  { have shape: source = EBinary(OpCall, EVal(VFun(f)), EVal(v)) by cases source; auto
    have named: binds(erase_funs(δ), f, body) by auto
    obtain ⟨code, original, rfl⟩ := binds_erased[named]
    subst shape; simp; apply follows_by[step_call[original]]; auto }
  { have shape: (∃code. source = ELet(EVal(v), code)) ∨ source = `(emit v) by cases source; auto
    destruct shape as (⟨code, rfl⟩ | rfl)
    { simp using erase at same; simp; apply follows_by[step_let]; auto }
    { simp using erase at same; simp; apply follows_by[step_emit]; auto } }
  { have shape: ∃a b. source = EIf(EVal(n), a, b) by cases source; auto
    destruct shape as ⟨a, b, rfl⟩; simp; apply follows_by[step_true[_]]; auto }
  { have shape: ∃a b. source = EIf(EVal(0), a, b) by cases source; auto
    destruct shape as ⟨a, b, rfl⟩; simp; apply follows_by[step_false]; auto }
  { have shape: ∃a b. source = EWhile(a, b) by cases source; auto
    destruct shape as ⟨a, b, rfl⟩; simp using erase at same; destruct same as ⟨rfl, rfl⟩
    simp; apply follows_by[step_while]; simp using erase; auto }
  { have shape: source = EUnary(op, EVal(v)) by cases source; auto
    subst shape; simp; apply follows_by[step_unary[h]]; auto }
  { have shape: source = EBinary(op, EVal(a), EVal(b)) by cases source; auto
    subst shape; simp; apply follows_by[step_binary[h]]; auto }
  { have shape: source = `(ref v) ∧ memory = h by cases source; auto
    destruct shape as ⟨rfl, rfl⟩; simp; apply follows_by[step_alloc[h1]]; auto }
  { have shape: source = `(!l) ∧ memory = h by cases source; auto
    destruct shape as ⟨rfl, rfl⟩; simp; apply follows_by[step_read[h1]]; auto }
  { have shape: source = `(l := v) ∧ memory = h by cases source; auto
    destruct shape as ⟨rfl, rfl⟩; simp; apply follows_by[step_write[h1]]; auto }
  { cases source; auto }
  { obtain ⟨J, inner, rfl, rfl, erased⟩ := erases_to_plug[same]
    obtain ⟨quiet, events, next, after, moves, rfl, rfl⟩ := ih[erased, same_state]
    split
    exact quiet
    apply follows_by[step_inside(J)[moves]]; simp using erase_plug }
qed

/// Theorem 1. The erased program emits nothing, and the original can reach the same place with the
/// same heap.
theorem erasure(e s u d r):
  steps(erase(e), erase_state(s), u, d, r) ⇒
  u = ε ∧ ∃t e' s'. steps(e, s, t, e', s') ∧ d = erase(e') ∧ r = erase_state(s')
proof
  have general: ∀c q. steps(c, q, u, d, r) ⇒ c = erase(e) ⇒ q = erase_state(s) ⇒
    u = ε ∧ ∃t e' s'. steps(e, s, t, e', s') ∧ d = erase(e') ∧ r = erase_state(s')
  proof
    intro c q run
    induction run as (_ | ⟨c, q, u, c', q', u', d, r, _, ih, last⟩); intro same same_state
    { simp; exists ε, e, s; auto using steps_none }
    obtain ⟨rfl, t, e', s', run, erased, erased_state⟩ := ih[same, same_state]
    obtain ⟨rfl, t', e'', s'', next, _, _⟩ := unerased_step[last, erased, erased_state]
    have longer := steps_more[run, next]
    simp; exists t ++ t', e'', s''; assumption
  qed
  intro run; apply general[run]; reflexivity
qed

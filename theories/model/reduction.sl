// Facts about the step relation: which steps each form of program can take.

import core/sequence_lemmas
import core/steps

def heap(s: State): Table(Loc, Val) := match s with | State(h, _) => h end

def funs(s: State): Table(Int, Val → Exp) := match s with | State(_, γ) => γ end

def is_value(e: Exp): Bool := ∃v. e = EVal(v)

// ## Tables

lemma binds_once(m: Table('k, 'v), k: 'k, v w: 'v): binds(m, k, v) ⇒ binds(m, k, w) ⇒ v = w
  by induction m; auto

lemma subtable_refl(m: Table('k, 'v)): subtable(m, m) by auto

lemma subtable_trans(a b c: Table('k, 'v)): subtable(a, b) ⇒ subtable(b, c) ⇒ subtable(a, c) by auto

/// A table is finite, so some key of any endless supply is free.
lemma eventually_unbound(m: Table('k, 'v), key: Nat → 'k):
  (∀i j: Nat. key(i) = key(j) ⇒ i = j) ⇒ ∃n: Nat. ∀i: Nat. n ≤ i ⇒ unbound(m, key(i))
proof
  intro distinct
  induction m as (_ | ⟨rest, k, v, ih⟩)
  { exists 0; auto }
  obtain ⟨n, free⟩ := ih[distinct]
  cases ∃j: Nat. key(j) = k as used
  { destruct used as ⟨j, _⟩; exists n + j + 1; auto }
  { exists n; auto }
qed

lemma fresh_location(h: Table(Loc, Val)): ∃l. unbound(h, l)
proof
  have distinct: ∀i j: Nat. Address(i) = Address(j) ⇒ i = j by auto
  obtain ⟨n, free⟩ := eventually_unbound(h, Address)[distinct]
  exists Address(n); apply free; auto
qed

lemma fresh_name(γ: Table(Int, Val → Exp)): ∃f. unbound(γ, f)
proof
  have distinct: ∀i j: Nat. int(i) = int(j) ⇒ i = j by auto
  obtain ⟨n, free⟩ := eventually_unbound(γ, λi: Nat. int(i))[distinct]
  exists n; apply free; auto
qed

// ## Any step

lemma step_keeps_funs(e s t e' s'): step(e, s, t, e', s') ⇒ subtable(funs(s), funs(s'))
  by intro h; induction h; auto

lemma plug_is_no_value(K e v): plug(K, e) ≠ EVal(v) by cases K; auto

lemma value_rests(v s t e' s'): ¬step(EVal(v), s, t, e', s')
  by intro h; inversion h; auto using plug_is_no_value

/// A program splits in only one way into a context and a part that is not yet a value.
lemma plug_splits(K e K' e'):
  plug(K, e) = plug(K', e') ⇒ ¬is_value(e) ⇒ ¬is_value(e') ⇒ K = K' ∧ e = e'
  by cases K; cases K'; auto

lemma step_in_context(K e s t d s'):
  step(plug(K, e), s, t, d, s') ⇒ ¬is_value(e) ⇒ ∃e'. d = plug(K, e') ∧ step(e, s, t, e', s')
proof
  intro h busy
  inversion h; auto using plug_splits, value_rests
qed

// ## The steps of each redex
//
// In each proof, `cases K` rules out a step inside a context: the parts of a redex are values.

/// `e` can take this step, and no other.
def only_step(e: Exp, s: State, t: Trace, e': Exp, s': State): Bool :=
  step(e, s, t, e', s') ∧ ∀u d r. step(e, s, u, d, r) ⇒ u = t ∧ d = e' ∧ r = s'

lemma let_steps(v body s): only_step(ELet(EVal(v), body), s, ε, body(v), s)
proof
  split
  exact step_let
  intro u d r h; inversion h; try cases K; auto using value_rests
qed

lemma true_steps(n: Int, yes no: Exp, s: State):
  n > 0 ⇒ only_step(EIf(EVal(n), yes, no), s, ε, yes, s)
proof
  intro positive; split
  exact step_true
  intro u d r h; inversion h; try cases K; auto using value_rests
qed

lemma false_steps(yes no s): only_step(EIf(EVal(0), yes, no), s, ε, no, s)
proof
  split
  exact step_false
  intro u d r h; inversion h; try cases K; auto using value_rests
qed

lemma while_steps(test body: Exp, s: State):
  only_step(EWhile(test, body), s, ε, `(if test then body; while test do body end end), s)
proof
  split
  exact step_while
  intro u d r h; inversion h; try cases K; auto
qed

lemma unary_steps(op v w s):
  unary_gives(op, v, w) ⇒ only_step(EUnary(op, EVal(v)), s, ε, EVal(w), s)
proof
  intro gives; split
  exact step_unary
  intro u d r h; inversion h; try cases K; auto using value_rests
qed

lemma binary_steps(op a b w s):
  binary_gives(op, a, b, w) ⇒ only_step(EBinary(op, EVal(a), EVal(b)), s, ε, EVal(w), s)
proof
  intro gives; split
  exact step_binary
  intro u d r h; inversion h; try cases K; auto using value_rests
qed

lemma call_steps(f body v s):
  binds(funs(s), f, body) ⇒ only_step(EBinary(OpCall, EVal(VFun(f)), EVal(v)), s, ε, body(v), s)
proof
  cases s as ⟨h, γ⟩; intro named; split
  apply step_call; auto
  intro u d r h; inversion h; try cases K; auto using value_rests, binds_once
qed

lemma read_steps(l: Loc, v: Val, s: State):
  binds(heap(s), l, v) ⇒ only_step(`(!l), s, ε, EVal(v), s)
proof
  cases s as ⟨h, γ⟩; intro present; split
  apply step_read; auto
  intro u d r h; inversion h; try cases K; auto using value_rests, binds_once
qed

lemma write_steps(l: Loc, old v: Val, s: State):
  binds(heap(s), l, old) ⇒
  only_step(`(l := v), s, ε, EVal(()), State(Updated(heap(s), l, v), funs(s)))
proof
  cases s as ⟨h, γ⟩; simp using heap, funs; intro present; split
  exact step_write[present]
  intro u d r h; inversion h; try cases K; auto using value_rests
qed

lemma emit_steps(v: Val, s: State): only_step(`(emit v), s, [v], EVal(()), s)
proof
  split
  exact step_emit
  intro u d r h; inversion h; try cases K; auto using value_rests
qed

lemma alloc_can_step(v: Val, s: State): can_step(`(ref v), s)
proof
  cases s as ⟨h, γ⟩
  obtain ⟨l, free⟩ := fresh_location(h)
  exists ε, EVal(l), State(Updated(h, l, v), γ); exact step_alloc[free]
qed

lemma alloc_steps(v: Val, s: State, t: Trace, e': Exp, s': State):
  step(`(ref v), s, t, e', s') ⇒
  ∃l: Loc. unbound(heap(s), l) ∧ t = ε ∧ e' = EVal(l) ∧ s' = State(Updated(heap(s), l, v), funs(s))
  by intro h; inversion h; try cases K; auto using value_rests

lemma name_can_step(body s): can_step(ELam(body), s)
proof
  cases s as ⟨h, γ⟩
  obtain ⟨f, free⟩ := fresh_name(γ)
  exists ε, EVal(VFun(f)), State(h, Updated(γ, f, body)); exact step_name[free]
qed

lemma name_steps(body s t e' s'):
  step(ELam(body), s, t, e', s') ⇒
  ∃f. unbound(funs(s), f) ∧ t = ε ∧ e' = EVal(VFun(f)) ∧
      s' = State(heap(s), Updated(funs(s), f, body))
  by intro h; inversion h; try cases K; auto

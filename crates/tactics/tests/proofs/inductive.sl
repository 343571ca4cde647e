// Inductive predicates: their rules, unfolding, inversion and induction.

inductive even: Nat → Bool
  | even_zero: even(0)
  | even_more(n: Nat): even(n) ⇒ even(n + 2)

theorem four: even(4) by exact even_more(2)[even_more(0)[even_zero]]
theorem not_one: ¬even(1) by intro h; inversion h; auto
theorem even_halves(n: Nat): even(n) ⇒ n mod 2 = 0 by intro h; induction h; auto
theorem even_unfolds(n: Nat): even(n) ⇒ n = 0 ∨ n ≥ 2 by unfold even; auto

inductive same_length: seq 'a → seq 'b → Bool
  | both_empty: same_length(([]: seq 'a), ([]: seq 'b))
  | both_longer(x: 'a, y: 'b, s: seq 'a, t: seq 'b): same_length(s, t) ⇒ same_length(x :: s, y :: t)

theorem lengths(s: seq Int, t: Trace): same_length(s, t) ⇒ |s| = |t|
proof
  intro h
  induction h as (_ | ⟨x, y, s, t, _, shorter⟩)
  reflexivity
  simp using shorter
qed

theorem tails(a b: Val, s t: Trace): same_length(a :: s, b :: t) ⇒ same_length(s, t)
  by intro h; inversion h; assumption

theorem arguments_need_not_be_variables(s: Trace, t: Trace): same_length(s, ([]: Trace)) ⇒ s = []
  by intro h; induction h; reflexivity

inductive reaches: (Val → Val → Bool) → Val → Val → Bool
  | stay(r: Val → Val → Bool, x: Val): reaches(r, x, x)
  | move(r: Val → Val → Bool, x y z: Val): r(x, y) ⇒ reaches(r, y, z) ⇒ reaches(r, x, z)

theorem reaches_on(r: Val → Val → Bool, a b c: Val): reaches(r, a, b) ⇒ reaches(r, b, c) ⇒ reaches(r, a, c)
proof
  intro first second
  induction first
  exact second
  exact move[h, ih[second]]
qed

inductive never: Val → Bool

theorem nothing(x: Val): ¬never(x) by intro h; inversion h

def each(p: Trace → Bool, s: seq Trace): Bool := ∀t ∈ s. p(t)

// Positive through a `def`, a double negation, an `if` and a `match`.
inductive tangled: Trace → Bool
  | through_def(s: seq Trace): each(tangled, s) ⇒ tangled([])
  | through_not(t: Trace): ¬¬tangled(t) ⇒ tangled(t · 1)
  | through_if(t: Trace): if |t| > 2 then tangled(t) else ⊥ end ⇒ tangled(t · 2)
  | through_match(t: Trace): match t with | [] => ⊤ | _ :: u => tangled(u) ∨ ∃v. tangled(v) end ⇒ tangled(t · 3)

theorem tangled_start: tangled([]) by apply through_def([]); auto
theorem tangled_inverts(t: Trace): tangled(t) ⇒ |t| ≥ 0 by intro h; inversion h; auto

inductive ls: Val → Val → Prop
  | ls_empty(x: Val): emp ⊢ ls(x, x)
  | ls_cell(x y z: Val): x ↦ y * ls(y, z) ⊢ ls(x, z)

theorem one_cell(a b: Val): a ↦ b ⊢ ls(a, b) by intro cell; exact ls_cell[cell, ls_empty]

theorem segments_join(a b c: Val): ls(a, b) * ls(b, c) ⊢ ls(a, c)
proof
  intro ⟨front, back⟩
  induction front
  exact back
  exact ls_cell[h, ih[back]]
qed

theorem segment_starts(a b: Val): ls(a, b) ⊢ a = b ∨ a ↦ _
proof
  intro h
  inversion h
  { left; reflexivity }
  right; exists y; assumption
qed

inductive counted: Val → Int → Prop
  | counted_none: emp ⊢ counted((), 0)
  | counted_more(p q: Val, n: Int): n ≥ 0 ⇒ (p ↦ q * counted(q, n) ⊢ counted(p, n + 1))

theorem counted_sign(p: Val, n: Int): counted(p, n) ⊢ n ≥ 0 by intro h; inversion h; auto

inductive factory: Val → Prop
  | makes(f: Val): spec({emp} f() {r. factory(r)}) ⊢ factory(f)

theorem factory_makes(f: Val): factory(f) ⊢ spec({emp} f() {r. factory(r)}) by intro h; inversion h; assumption

type Sum := | Number(Int) | Plus(Sum, Sum)

inductive steps: Sum → Sum → Bool
  | add(a b: Int): steps(Plus(Number(a), Number(b)), Number(a + b))
  | in_left(a b c: Sum): steps(a, b) ⇒ steps(Plus(a, c), Plus(b, c))

theorem deterministic(a b c: Sum): steps(a, b) ⇒ steps(a, c) ⇒ b = c
proof
  intro first second
  induction first
  { inversion second; reflexivity <|> inversion h }
  inversion second
  { inversion h }
  rewrite ih[h1]; reflexivity
qed

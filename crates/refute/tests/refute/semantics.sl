// An evaluator that `simp` can run, and the proof that it follows the step relation.

import model/reduction

type Move := | Is(Val) | Blocked | Moves(Trace, Exp, State)

type Found('a) := | Missing | Found('a)

def find(m: Table('k, 'v), k: 'k): Found('v) :=
  match m with
  | EmptyTable => Missing
  | Updated(rest, key, v) => if key = k then Found(v) else find(rest, k) end
  end

lemma find_binds(m: Table('k, 'v), k: 'k, v: 'v): binds(m, k, v) ⇔ find(m, k) = Found(v)
  by induction m; auto

lemma same_number(m n: Nat): m = n ⇔ int(m) = int(n) by auto

// ## Fresh names count from 1, as the interpreter shows them

def last_name(γ: Table(Int, Val → Exp)): Int :=
  match γ with | EmptyTable => 0 | Updated(rest, f, _) => max(f, last_name(rest)) end

def last_cell(h: Table(Loc, Val)): Int :=
  match h with | EmptyTable => 0 | Updated(rest, Address(n), _) => max(n, last_cell(rest)) end

lemma name_is_free(γ, f: Int): f > last_name(γ) ⇒ unbound(γ, f) by induction γ; auto

lemma cell_is_free(h, n: Nat): n > last_cell(h) ⇒ unbound(h, Address(n)) by induction h; auto

// ## One step

def gives(v: Val, s: State): Move := Moves(ε, EVal(v), s)

def branch(v: Val, yes no: Exp, s: State): Move :=
  match v with
  | VInt(n) =>
      if n > 0 then Moves(ε, yes, s) else if n = 0 then Moves(ε, no, s) else Blocked end end
  | _ => Blocked
  end

def unary(op: UnaryOp, v: Val, h: Table(Loc, Val), γ: Table(Int, Val → Exp)): Move :=
  match (op, v) with
  | (OpRef, _) =>
      gives(Address(nat(last_cell(h) + 1)), State(Updated(h, Address(nat(last_cell(h) + 1)), v), γ))
  | (OpEmit, _) => Moves([v], EVal(()), State(h, γ))
  | (OpRead, VLoc(l)) =>
      match find(h, l) with | Found(w) => gives(w, State(h, γ)) | _ => Blocked end
  | (OpFst, VPair(a, _)) => gives(a, State(h, γ))
  | (OpSnd, VPair(_, b)) => gives(b, State(h, γ))
  | (OpNeg, VInt(n)) => gives(VInt(-n), State(h, γ))
  | _ => Blocked
  end

def arithmetic(op: BinaryOp, m n: Int, s: State): Move :=
  match op with
  | OpAdd => gives(VInt(m + n), s)
  | OpSub => gives(VInt(m - n), s)
  | OpMul => gives(VInt(m × n), s)
  | OpDiv => if n = 0 then Blocked else gives(VInt(m div n), s) end
  | OpMod => if n = 0 then Blocked else gives(VInt(m mod n), s) end
  | OpLt => gives(truth_value(m < n), s)
  | OpLe => gives(truth_value(m ≤ n), s)
  | OpGt => gives(truth_value(m > n), s)
  | OpGe => gives(truth_value(m ≥ n), s)
  | _ => Blocked
  end

def binary(op: BinaryOp, a b: Val, h: Table(Loc, Val), γ: Table(Int, Val → Exp)): Move :=
  match (op, a, b) with
  | (OpPair, _, _) => gives(VPair(a, b), State(h, γ))
  | (OpEq, _, _) => gives(truth_value(a = b), State(h, γ))
  | (OpNe, _, _) => gives(truth_value(a ≠ b), State(h, γ))
  | (OpCall, VFun(f), _) =>
      match find(γ, f) with | Found(body) => Moves(ε, body(b), State(h, γ)) | _ => Blocked end
  | (OpWrite, VLoc(l), _) =>
      match find(h, l) with | Found(_) => gives((), State(Updated(h, l, b), γ)) | _ => Blocked end
  | (_, VInt(m), VInt(n)) => arithmetic(op, m, n, State(h, γ))
  | _ => Blocked
  end

/// The move of a part inside `K`, or `after` if that part is a value.
def within(K: EvalContext, part: Move, after: Val → Move): Move :=
  match part with
  | Is(v) => after(v)
  | Blocked => Blocked
  | Moves(t, e, s) => Moves(t, plug(K, e), s)
  end

def next(e: Exp, h: Table(Loc, Val), γ: Table(Int, Val → Exp)): Move :=
  match e with
  | EVal(v) => Is(v)
  | ELam(body) => gives(VFun(last_name(γ) + 1), State(h, Updated(γ, last_name(γ) + 1, body)))
  | ELet(a, body) => within(InLet(body), next(a, h, γ), λv. Moves(ε, body(v), State(h, γ)))
  | EIf(a, yes, no) => within(InIf(yes, no), next(a, h, γ), λv. branch(v, yes, no, State(h, γ)))
  | EWhile(a, b) => Moves(ε, `(if a then b; while a do b end end), State(h, γ))
  | EUnary(op, a) => within(InUnary(op), next(a, h, γ), λv. unary(op, v, h, γ))
  | EBinary(op, a, b) =>
      within(InLeft(op, b), next(a, h, γ), λv.
        within(InRight(op, v), next(b, h, γ), λw. binary(op, v, w, h, γ)))
  end

def is_right(move: Move, e: Exp, s: State): Bool :=
  match move with
  | Is(v) => e = EVal(v)
  | Blocked => stuck(e, s)
  | Moves(t, e', s') => step(e, s, t, e', s')
  end

lemma within_is_right(K part after e s):
  is_right(part, e, s) ⇒ (∀v. is_right(after(v), plug(K, EVal(v)), s)) ⇒
  is_right(within(K, part, after), plug(K, e), s)
  by cases part; auto using step_inside, step_in_context, plug_is_no_value

lemma blocked_is_right(move e s):
  (move ≠ Blocked ⇒ is_right(move, e, s)) ⇒ ¬is_value(e) ⇒
  (∀t e' s'. step(e, s, t, e', s') ⇒ move ≠ Blocked) ⇒ is_right(move, e, s)
  by auto

lemma branch_is_right(v yes no s): is_right(branch(v, yes, no, s), EIf(EVal(v), yes, no), s)
proof
  apply blocked_is_right
  { cases v; auto using step_true, step_false }
  { auto }
  { intro t e' s' moves; inversion moves; try cases K; auto using value_rests }
qed

lemma unary_is_right(op v h γ): is_right(unary(op, v, h, γ), EUnary(op, EVal(v)), State(h, γ))
proof
  apply blocked_is_right
  { cases op; auto using step_unary, step_alloc, step_read, step_emit, find_binds, cell_is_free }
  { auto }
  { intro t e' s' moves; inversion moves; try cases K; auto using value_rests, find_binds }
qed

lemma product_steps(m n: Int, s: State): step(`(m * n), s, ε, EVal(VInt(m × n)), s)
  by apply step_binary; right; exists m, n; simp using arithmetic_gives

lemma binary_is_right(op a b h γ):
  is_right(binary(op, a, b, h, γ), EBinary(op, EVal(a), EVal(b)), State(h, γ))
proof
  apply blocked_is_right
  { cases op; auto using step_binary, product_steps, step_call, step_write, find_binds }
  { auto }
  { intro t e' s' moves; inversion moves; try cases K; auto using value_rests, find_binds }
qed

theorem next_is_right(e h γ): is_right(next(e, h, γ), e, State(h, γ))
proof
  induction e as (_ | _ | ⟨a, body, first, _⟩ | ⟨a, yes, no, first, _, _⟩ | _ |
                  ⟨op, a, first⟩ | ⟨op, a, b, first, second⟩)
  { auto }
  { simp using next, gives, is_right; apply step_name; apply name_is_free; auto }
  { simp using next; apply within_is_right(InLet(body))[first]; intro v
    simp using is_right, plug; exact step_let }
  { simp using next; apply within_is_right(InIf(yes, no))[first]; intro v; exact branch_is_right }
  { simp using next, is_right; exact step_while }
  { simp using next; apply within_is_right(InUnary(op))[first]; intro v; exact unary_is_right }
  { simp using next; apply within_is_right(InLeft(op, b))[first]; intro v
    apply within_is_right(InRight(op, v))[second]; intro w; exact binary_is_right }
qed

// ## Whole runs

/// Some run of `e` ends with this trace and these cells: in the value `result`, or stuck.
def ends(e: Exp, s: State, result: Found(Val), t: Trace, cells: Table(Loc, Val) → Bool): Bool :=
  ∃e' s'. steps(e, s, t, e', s') ∧ cells(heap(s')) ∧
    match result with | Found(v) => e' = EVal(v) | Missing => stuck(e', s') end

lemma steps_first(e s t e' s' u e'' s''):
  steps(e', s', u, e'', s'') ⇒ step(e, s, t, e', s') ⇒ steps(e, s, t ++ u, e'', s'')
proof
  intro run
  induction run as (_ | ⟨_, _, _, _, _, _, _, _, _, ih, last⟩); intro first
  { have run := steps_more[steps_none, first]; auto }
  { have run := steps_more[ih[first], last]; auto }
qed

def goes_on(move: Move, h: Table(Loc, Val), result: Found(Val), t: Trace,
            cells: Table(Loc, Val) → Bool): Bool :=
  match move with
  | Is(v) => result = Found(v) ∧ t = ε ∧ cells(h)
  | Blocked => result = Missing ∧ t = ε ∧ cells(h)
  | Moves(u, e, s) => u ⊑ t ∧ ends(e, s, result, drop(t, |u|), cells)
  end

theorem proceed(e h γ result t cells):
  goes_on(next(e, h, γ), h, result, t, cells) ⇒ ends(e, State(h, γ), result, t, cells)
proof
  have right_move := next_is_right(e, h, γ)
  cases next(e, h, γ) as (_ | _ | ⟨u, e', s', moves⟩)
  { intro _; exists e, State(h, γ); auto using steps_none }
  { intro _; exists e, State(h, γ); auto using steps_none }
  simp using moves, goes_on; intro ⟨prefix, e'', s'', run, _, _⟩
  have first: step(e, State(h, γ), u, e', s') by auto
  have whole := steps_first[run, first]
  exists e'', s''; auto
qed

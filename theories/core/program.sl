// Values and programs. A binder holds a function of the logic, so substitution is the logic's own,
// and a program's variables are logical variables.

import core/data

type Loc := | Address(Nat)

/// A function is only a name, so values hold no code. A tag's number spells its name.
type Val := | VUnit | VInt(Int) | VLoc(Loc) | VFun(Int) | VTag(Int) | VPair(Val, Val)

type UnaryOp := | OpFst | OpSnd | OpNeg | OpRef | OpRead | OpEmit

type BinaryOp :=
  | OpCall | OpPair | OpWrite
  | OpAdd | OpSub | OpMul | OpDiv | OpMod
  | OpEq | OpNe | OpLt | OpLe | OpGt | OpGe

type Exp :=
  | EVal(Val)
  | ELam(Val → Exp)
  | ELet(Exp, Val → Exp)
  | EIf(Exp, Exp, Exp)
  | EWhile(Exp, Exp)
  | EUnary(UnaryOp, Exp)
  | EBinary(BinaryOp, Exp, Exp)

/// One layer of the paper's evaluation contexts.
type EvalContext :=
  | InLet(Val → Exp)
  | InIf(Exp, Exp)
  | InUnary(UnaryOp)
  | InLeft(BinaryOp, Exp)
  | InRight(BinaryOp, Val)

/// The paper's `K[e]`.
def plug(K: EvalContext, e: Exp): Exp :=
  match K with
  | InLet(body) => ELet(e, body)
  | InIf(yes, no) => EIf(e, yes, no)
  | InUnary(op) => EUnary(op, e)
  | InLeft(op, right) => EBinary(op, e, right)
  | InRight(op, left) => EBinary(op, EVal(left), e)
  end

/// What a comparison gives.
def truth_value(b: Bool): Val := if b then VInt(1) else VInt(0) end

/// `op(v)` gives `r`, and touches neither the heap nor the trace.
def unary_gives(op: UnaryOp, v r: Val): Bool :=
  match v with
  | VPair(a, b) => op = OpFst ∧ r = a ∨ op = OpSnd ∧ r = b
  | VInt(n) => op = OpNeg ∧ r = VInt(-n)
  | _ => ⊥
  end

def arithmetic_gives(op: BinaryOp, m n: Int, r: Val): Bool :=
  match op with
  | OpAdd => r = VInt(m + n)
  | OpSub => r = VInt(m - n)
  | OpMul => r = VInt(m × n)
  | OpDiv => n ≠ 0 ∧ r = VInt(m div n)
  | OpMod => n ≠ 0 ∧ r = VInt(m mod n)
  | OpLt => r = truth_value(m < n)
  | OpLe => r = truth_value(m ≤ n)
  | OpGt => r = truth_value(m > n)
  | OpGe => r = truth_value(m ≥ n)
  | _ => ⊥
  end

/// `a op b` gives `r`, and touches neither the heap nor the trace.
def binary_gives(op: BinaryOp, a b r: Val): Bool :=
  op = OpPair ∧ r = VPair(a, b) ∨
  op = OpEq ∧ r = truth_value(a = b) ∨
  op = OpNe ∧ r = truth_value(a ≠ b) ∨
  ∃m n: Int. a = VInt(m) ∧ b = VInt(n) ∧ arithmetic_gives(op, m, n, r)

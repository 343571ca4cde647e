// The operations on sequences. Positions count from 1.

import core/data

/// Written `s ++ t`. `s · x` is `s ++ [x]`.
def append(s t: seq 'a): seq 'a := match s with | [] => t | x :: rest => x :: append(rest, t) end

/// Written `|s|`.
def length(s: seq 'a): Nat := match s with | [] => 0 | _ :: rest => length(rest) + 1 end

/// Written `s[i]`, where the type of the elements fixes `outside`.
def at(outside: 'a, s: seq 'a, i: Int): 'a :=
  match s with
  | [] => outside
  | x :: rest => if i = 1 then x else at(outside, rest, i - 1) end
  end

/// The first `n` elements. `s[i..j]` is `drop(take(s, j), i - 1)`.
def take(s: seq 'a, n: Int): seq 'a :=
  match s with
  | [] => []
  | x :: rest => if n ≤ 0 then [] else x :: take(rest, n - 1) end
  end

/// All but the first `n` elements. `s[i..]` is `drop(s, i - 1)`.
def drop(s: seq 'a, n: Int): seq 'a :=
  match s with
  | [] => []
  | x :: rest => if n ≤ 0 then x :: rest else drop(rest, n - 1) end
  end

/// Written `x ∈ s`.
def member(x: 'a, s: seq 'a): Bool :=
  match s with | [] => ⊥ | y :: rest => x = y ∨ member(x, rest) end

/// Written `s ⊑ t`.
def is_prefix(s t: seq 'a): Bool :=
  match s with
  | [] => ⊤
  | x :: rest => match t with | [] => ⊥ | y :: more => x = y ∧ is_prefix(rest, more) end
  end

def rev(s: seq 'a): seq 'a := match s with | [] => [] | x :: rest => rev(rest) · x end

def map(f: 'a → 'b, s: seq 'a): seq 'b :=
  match s with | [] => [] | x :: rest => f(x) :: map(f, rest) end

def filter(p: 'a → Bool, s: seq 'a): seq 'a :=
  match s with
  | [] => []
  | x :: rest => if p(x) then x :: filter(p, rest) else filter(p, rest) end
  end

/// Runs from the left.
def fold(s: seq 'a, z: 'b, f: 'b → 'a → 'b): 'b :=
  match s with | [] => z | x :: rest => fold(rest, f(z, x), f) end

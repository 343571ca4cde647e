// The types that have notation of their own.

/// Its one value is written `()`.
type Unit := | Unit

/// Written `τ × σ`, with values `(a, b)`.
type Pair('a, 'b) := | Pair('a, 'b)

/// Written `seq τ`, with values `[]` and `x :: s`.
type Seq('a) := | Nil | Cons('a, Seq('a))

def fst(p: 'a × 'b): 'a := match p with | (a, _) => a end

def snd(p: 'a × 'b): 'b := match p with | (_, b) => b end

def min(a b: Int): Int := if a ≤ b then a else b end

def max(a b: Int): Int := if a ≤ b then b else a end

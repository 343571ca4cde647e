// More functions on sequences, and a small compiler.

def remove(x: 'a, s: seq 'a): seq 'a :=
  match s with | [] => [] | y :: r => if x = y then remove(x, r) else y :: remove(x, r) end end
def last(d: 'a, s: seq 'a): 'a := match s with | [] => d | x :: r => last(x, r) end
def flatten(s: seq (seq 'a)): seq 'a := match s with | [] => [] | x :: r => x ++ flatten(r) end
def update(s: seq 'a, i: Int, v: 'a): seq 'a := s[1..i - 1] · v ++ s[i + 1..]
def palindrome(s: seq 'a): Bool := rev(s) = s
type Option('a) := | None | Some('a)
def lookup(k: Val, s: seq (Val × Int)): Option(Int) :=
  match s with | [] => None | (a, b) :: r => if a = k then Some(b) else lookup(k, r) end end

lemma remove_filter(x: 'a, s: seq 'a): remove(x, s) = filter(λy: 'a. y ≠ x, s) by induction s; auto
lemma remove_absent(x: 'a, s: seq 'a): x ∉ s ⇒ remove(x, s) = s by induction s; auto
lemma last_at(d: Val, s: Trace): s ≠ ε ⇒ last(d, s) = s[|s|] by induction s; auto
lemma flatten_member(x: 'a, s: seq (seq 'a)): x ∈ flatten(s) ⇔ ∃t ∈ s. x ∈ t by induction s; auto
lemma flatten_append(s t: seq (seq 'a)): flatten(s ++ t) = flatten(s) ++ flatten(t)
  by induction s; auto
lemma flatten_rev(s: seq (seq 'a)): rev(flatten(s)) = flatten(rev(map(rev, s)))
  by induction s; auto using flatten_append
lemma update_at(s: Trace, i j: Int, v: Val):
  1 ≤ i ≤ |s| ⇒ update(s, i, v)[j] = if i = j then v else s[j] end
  by auto
lemma update_length(s: Trace, i: Int, v: Val): 1 ≤ i ≤ |s| ⇒ |update(s, i, v)| = |s| by auto
lemma update_same(s: Trace, i: Int): 1 ≤ i ≤ |s| ⇒ update(s, i, s[i]) = s by auto
lemma palindromes(s: Trace, a: Val): palindrome(s · a ++ rev(s)) by auto
lemma palindrome_ends(s: Trace, a b: Val): palindrome(a :: s · b) ⇒ a = b ∧ palindrome(s) by auto
lemma queue(front back: Trace, a: Val): front ++ rev(a :: back) = (front ++ rev(back)) · a by auto
lemma queue_empty(front back: Trace): front ++ rev(back) = ε ⇔ front = ε ∧ back = ε by auto
lemma queue_pop(back q r: Trace, a: Val): rev(back) = q ∧ q = a :: r ⇒ back = rev(r) · a by auto
lemma lookup_member(k: Val, n: Int, s: seq (Val × Int)): lookup(k, s) = Some(n) ⇒ (k, n) ∈ s
  by induction s; auto
lemma lookup_none(k: Val, s: seq (Val × Int)): lookup(k, s) = None ⇔ k ∉ map(fst, s)
  by induction s; auto
lemma filter_commute(p q: Val → Bool, s: Trace): filter(p, filter(q, s)) = filter(q, filter(p, s))
  by induction s; auto
lemma filter_map(p: Int → Bool, f: Val → Int, s: Trace):
  filter(p, map(f, s)) = map(f, filter(λx. p(f(x)), s))
  by induction s; auto
lemma filter_prefix(p: Val → Bool, s t: Trace):
  s ⊑ t ⇒ filter(p, s) ⊑ filter(p, t) ∧ |filter(p, s)| ≤ |filter(p, t)|
  by auto
lemma map_prefix(f: Val → Val, s t: Trace): s ⊑ t ⇒ map(f, s) ⊑ map(f, t) by auto
lemma map_slice(f: Val → Val, s: Trace, n: Nat): map(f, s[1..n]) = map(f, s)[1..n] by auto
lemma rev_slice(s: Trace, n: Nat): n ≤ |s| ⇒ rev(s)[1..n] = rev(s[|s| - n + 1..]) by auto
lemma member_splits_cons(s: Trace, a: Val): a ∈ s ⇔ ∃u v. s = u ++ (a :: v)
  by auto using member_splits
lemma nonempty_cons(s: Trace): |s| > 0 ⇒ ∃u a. s = a :: u by auto
lemma length_two(s: Trace): |s| = 2 ⇒ ∃a b. s = [a, b] by auto
lemma fold_rev(s z: Trace): fold(s, z, λ(r: Trace) x. x :: r) = rev(s) ++ z by induction s; auto
lemma levi(a b c d: Trace): a ++ b = c ++ d ⇒ a ⊑ c ∨ c ⊑ a by auto
lemma strict_prefix(s t: Trace): s ⊑ t ∧ s ≠ t ⇒ |s| < |t| by auto
lemma prefix_pointwise(s t: Trace): |s| ≤ |t| ∧ (∀i: Nat. i ≤ |s| ⇒ s[i] = t[i]) ⇒ s ⊑ t by auto

type Expr := | Num(Int) | Plus(Expr, Expr) | Times(Expr, Expr)
type Op := | Push(Int) | Add | Mul
def eval(e: Expr): Int :=
  match e with | Num(n) => n | Plus(a, b) => eval(a) + eval(b)
  | Times(a, b) => eval(a) × eval(b) end
def compile(e: Expr): seq Op :=
  match e with | Num(n) => [Push(n)] | Plus(a, b) => compile(a) ++ compile(b) · Add
  | Times(a, b) => compile(a) ++ compile(b) · Mul end
def exec(s: seq Int, o: Op): seq Int :=
  match o with | Push(n) => n :: s | Add => match s with | b :: a :: r => a + b :: r
  | _ => s end | Mul => match s with | b :: a :: r => a × b :: r | _ => s end end
def simplify(e: Expr): Expr :=
  match e with | Num(_) => e
  | Plus(a, b) => if a = Num(0) then simplify(b) else Plus(simplify(a), simplify(b)) end
  | Times(a, b) => if a = Num(1) then simplify(b) else Times(simplify(a), simplify(b)) end end
lemma compiler(e: Expr, s: seq Int): fold(compile(e), s, exec) = eval(e) :: s by induction e; auto
lemma simplifier(e: Expr): eval(simplify(e)) = eval(e) by induction e; auto

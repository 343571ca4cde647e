// The steps of loops and of recursions on numbers.

def factorial(n: Nat): Nat := match n with | 0 => 1 | m + 1 => (m + 1) × factorial(m) end
def fact(n: Nat): Int := match n with | 0 => 1 | m + 1 => n × fact(m) end
def power(a: Int, n: Nat): Int := match n with | 0 => 1 | m + 1 => a × power(a, m) end
def fib(n: Nat): Nat := match n with | 0 => 0 | 1 => 1 | m + 2 => fib(m + 1) + fib(m) end
def sum(s: seq Int): Int := match s with | [] => 0 | x :: r => x + sum(r) end
def product(s: seq Int): Int := match s with | [] => 1 | x :: r => x × product(r) end
def upto(n: Nat): seq Int := match n with | 0 => [] | m + 1 => upto(m) · n end
def down(n: Nat): Trace := match n with | 0 => [] | m + 1 => n :: down(m) end
def largest(s: seq Int, d: Int): Int := match s with | [] => d | x :: r => max(x, largest(r, d)) end
def is_even(n: Nat): Bool := match n with | 0 => ⊤ | m + 1 => ¬is_even(m) end
def divides(a b: Int): Bool := ∃k: Int. b = a × k
def ack(m: Nat): Nat → Nat :=
  match m with | 0 => λn: Nat. n + 1 | k + 1 => λn: Nat. ack(k, n) + 1 end
def iterate(f: 'a → 'a, n: Nat, x: 'a): 'a :=
  match n with | 0 => x | m + 1 => f(iterate(f, m, x)) end

lemma factorial_loop_up(i: Nat, r: Int): r = factorial(i) ⇒ r × (i + 1) = factorial(i + 1) by auto
lemma factorial_loop_down(i j n: Nat, r: Int):
  r × factorial(i) = factorial(n) ∧ i > 0 ∧ j = i - 1 ⇒ (r × i) × factorial(j) = factorial(n)
  by auto
lemma factorial_loop_down2(i n: Nat, r: Int):
  r × fact(i) = fact(n) ∧ i > 0 ⇒ ∃j: Nat. j = i - 1 ∧ (r × i) × fact(j) = fact(n)
  by auto
lemma factorial_exit(i n: Nat, r: Int):
  r × factorial(i) = factorial(n) ∧ ¬(i > 0) ⇒ r = factorial(n)
  by auto
lemma power_loop(a r: Int, i n: Nat):
  r = power(a, i) ∧ i < n ⇒ ∃j: Nat. j = i + 1 ∧ r × a = power(a, j)
  by auto
lemma fib_loop(a b: Int, i: Nat): a = fib(i) ∧ b = fib(i + 1) ⇒ a + b = fib(i + 1 + 1) by auto
lemma fib_rec(n a b: Nat): n ≥ 2 ∧ a = n - 1 ∧ b = n - 2 ⇒ fib(n) = fib(a) + fib(b) by auto
lemma fib_small(n: Nat): n < 2 ⇒ fib(n) = n by auto
lemma fib_grows(n: Nat): fib(n) ≤ fib(n + 1) by auto
lemma gauss_loop(i s: Int): 2 × s = i × (i + 1) ⇒ 2 × (s + (i + 1)) = (i + 1) × (i + 1 + 1) by auto
lemma gauss_div(i s: Int): s = i × (i + 1) div 2 ⇒ s + (i + 1) = (i + 1) × (i + 2) div 2 by auto
lemma gauss_exit(i n s: Int): 2 × s = i × (i + 1) ∧ i ≤ n ∧ ¬(i < n) ⇒ s = n × (n + 1) div 2 by auto
lemma sqrt_loop(r n: Int):
  0 ≤ r ∧ r × r ≤ n ∧ ¬((r + 1) × (r + 1) ≤ n) ⇒ r × r ≤ n < (r + 1) × (r + 1)
  by auto
lemma russian(a b r x y: Int):
  r + x × y = a × b ∧ y mod 2 = 1 ⇒ (r + x) + (2 × x) × (y div 2) = a × b
  by auto
lemma division_loop(a b q r: Int): a = q × b + r ∧ r ≥ b ⇒ a = (q + 1) × b + (r - b) by auto
lemma divides_sum(a b c: Int): divides(a, b) ∧ divides(a, c) ⇒ divides(a, b + c) by auto
lemma divides_trans(a b c: Int): divides(a, b) ∧ divides(b, c) ⇒ divides(a, c) by auto
lemma divides_self(a: Int): divides(a, a) ∧ divides(a, 0) ∧ divides(1, a) by auto
lemma divides_difference(a b c: Int): divides(a, b) ∧ divides(a, c) ⇒ divides(a, b - c) by auto
lemma divides_mod(a b: Int): b mod a = 0 ⇒ divides(a, b) by auto
lemma even_square(n: Int): n mod 2 = 0 ⇒ (n × n) mod 4 = 0 by auto
lemma odd_product(a b: Int): a mod 2 = 1 ∧ b mod 2 = 1 ⇒ (a × b) mod 2 = 1 by auto
lemma even_def(n: Nat): is_even(n) ⇔ n mod 2 = 0 by induction n; auto
lemma upto_length(n: Nat): |upto(n)| = n by induction n; auto
lemma upto_at(n i: Nat): 1 ≤ i ≤ n ⇒ upto(n)[i] = i by induction n; auto using upto_length
lemma down_member(n: Nat, v: Val): v ∈ down(n) ⇔ ∃k: Int. v = k ∧ 1 ≤ k ≤ n by induction n; auto
lemma down_step(n m: Nat, t: Trace): n > 0 ∧ m = n - 1 ⇒ t · n ++ down(m) = t ++ down(n) by auto
@[rewrite]
lemma sum_append(s t: seq Int): sum(s ++ t) = sum(s) + sum(t) by induction s; auto
lemma upto_sum(n: Nat): 2 × sum(upto(n)) = n × (n + 1) by induction n; auto
lemma product_append(s t: seq Int): product(s ++ t) = product(s) × product(t) by induction s; auto
lemma upto_product(n: Nat): product(upto(n)) = factorial(n)
  by induction n; auto using product_append
lemma sum_slice(s: seq Int, i: Nat): i < |s| ⇒ sum(s[1..i]) + s[i + 1] = sum(s[1..i + 1]) by auto
lemma sum_slice_end(s: seq Int, i: Nat): i ≥ |s| ⇒ sum(s[1..i]) = sum(s) by auto
lemma sum_halves(s: seq Int, i: Nat): sum(s[1..i]) + sum(s[i + 1..]) = sum(s) by auto
lemma sum_nonneg(s: seq Int): (∀x ∈ s. x ≥ 0) ⇒ sum(s) ≥ 0 by induction s; auto
lemma sum_nonneg_at(s: seq Int): (∀i: Nat. s[i] ≥ 0) ⇒ sum(s) ≥ 0 by induction s; auto
lemma sum_map(s: seq Int, k: Int): sum(map(λx: Int. k × x, s)) = k × sum(s) by induction s; auto
lemma sum_succ(s: seq Int): sum(map(λx: Int. x + 1, s)) = sum(s) + |s| by induction s; auto
lemma sum_fold(s: seq Int, z: Int): fold(s, z, λa b: Int. a + b) = z + sum(s) by induction s; auto
lemma sum_partition(s: seq Int, p: Int → Bool):
  sum(filter(p, s)) + sum(filter(λx: Int. ¬p(x), s)) = sum(s)
  by induction s; auto
lemma sum_bound(s: seq Int, d: Int): sum(s) ≤ |s| × largest(s, d) by induction s; auto
lemma largest_bounds(s: seq Int, d: Int): (∀x ∈ s. x ≤ largest(s, d)) ∧ largest(s, d) ∈ d :: s
  by induction s; auto
lemma ack_value(m n: Nat): ack(m, n) = m + n + 1 by induction m; auto
lemma iterate_sum(f: 'a → 'a, m n: Nat, x: 'a):
  iterate(f, m + n, x) = iterate(f, m, iterate(f, n, x))
  by induction m; auto
lemma iterate_in(f: 'a → 'a, n: Nat, x: 'a): iterate(f, n, f(x)) = f(iterate(f, n, x))
  by induction n; auto
lemma max_loop(s: seq Int, i: Nat, m: Int):
  i < |s| ∧ (∀j: Nat. 1 ≤ j ≤ i ⇒ s[j] ≤ m) ⇒ ∀j: Nat. 1 ≤ j ≤ i + 1 ⇒ s[j] ≤ max(m, s[i + 1])
  by auto
lemma search_loop(s: seq Int, lo hi x: Int):
  (∀i j: Int. 1 ≤ i ≤ j ≤ |s| ⇒ s[i] ≤ s[j]) ∧ 1 ≤ lo ≤ hi ≤ |s| ∧ s[(lo + hi) div 2] < x ⇒
  x ∉ s[1..(lo + hi) div 2]
  by auto

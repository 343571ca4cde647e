// Integers, and recursion on natural numbers.

lemma even_is_not_odd(a x y: Int): a = 2 × x ⇒ a ≠ 2 × y + 1 by auto
lemma no_multiple_between(x y: Int): ¬(1 ≤ 3 × x - 3 × y ≤ 2) by auto
lemma thin_triangle(x y: Int): ¬(27 ≤ 11 × x + 13 × y ≤ 45 ∧ -10 ≤ 7 × x - 9 × y ≤ 4) by auto
lemma six_divides(n: Int): n mod 2 = 0 ∧ n mod 3 = 0 ⇒ n mod 6 = 0 by auto
lemma remainders_add(a b: Int): (a + b) mod 5 = (a mod 5 + b mod 5) mod 5 by auto
lemma halving_twice(n: Int): n div 2 div 2 = n div 4 by auto
lemma midpoint(low high: Int): low < high ⇒ low ≤ (low + high) div 2 < high by auto
lemma negative_divisor: 7 div -2 = -3 ∧ -7 mod 2 = 1 by auto
lemma zero_divisor(n: Int): n div 0 = 0 ∧ n mod 0 = n by auto
lemma beyond_a_word(n: Int): 18446744073709551616 × n ≠ 9223372036854775808 by auto
lemma extremes(a b c: Int): min(a, b) + max(a, b) = a + b ∧ max(a, max(b, c)) = max(max(a, b), c)
  by auto

lemma square_sign(a: Int): 0 ≤ a × a by auto
lemma square_is_larger(a: Int): a ≤ a × a by auto
lemma means(a b: Int): 2 × a × b ≤ a × a + b × b by auto
lemma product_sign(a b: Int): 0 < a ∧ b < 0 ⇒ a × b < 0 by auto
lemma no_zero_divisors(a b: Int): a × b = 0 ⇒ a = 0 ∨ b = 0 by auto
lemma scaling(a b c: Int): a ≤ b ∧ 0 ≤ c ⇒ a × c ≤ b × c by auto
lemma cancelling(a b c: Int): a × c = b × c ∧ c ≠ 0 ⇒ a = b by auto
lemma squares_grow(a b: Nat): a < b ⇒ a × a < b × b by auto
lemma multiplication_loop(a i r: Int): r = a × i ⇒ r + a = a × (i + 1) by auto
lemma multiplication_exit(a b i r: Int): r = a × i ∧ i ≤ b ∧ ¬(i < b) ⇒ r = a × b by auto
lemma remainder_range(a b: Int): 0 < b ⇒ 0 ≤ a mod b < b by auto
lemma small_dividend(a b: Int): 0 ≤ a < b ⇒ a div b = 0 ∧ a mod b = a by auto
lemma quotient_range(a b: Int): 0 ≤ a ∧ 0 < b ⇒ 0 ≤ a div b ≤ a by auto
lemma division_is_unique(a b q r: Int): a = q × b + r ∧ 0 ≤ r < b ⇒ q = a div b ∧ r = a mod b
  by auto
lemma exact_division(a b: Int): b ≠ 0 ⇒ (a × b) div b = a by auto
lemma remainder_repeats(a b: Int): 0 < b ⇒ (a + b) mod b = a mod b by auto

def factorial(n: Nat): Nat := match n with | 0 => 1 | m + 1 => (m + 1) × factorial(m) end
def power(a: Int, n: Nat): Int := match n with | 0 => 1 | m + 1 => a × power(a, m) end
def squares(n: Nat): Nat := match n with | 0 => 0 | m + 1 => squares(m) + (m + 1) × (m + 1) end
def fibonacci(n: Nat): Nat :=
  match n with | 0 => 0 | m + 1 => match m with | 0 => 1
  | k + 1 => fibonacci(m) + fibonacci(k) end end

lemma factorial_of_twelve: factorial(12) = 479001600 by auto
lemma fibonacci_of_twenty: fibonacci(20) = 6765 by auto
lemma factorial_step(n: Nat): factorial(n + 1) = (n + 1) × factorial(n) by auto
lemma factorial_step_down(m n: Nat): m = n - 1 ⇒ factorial(n) = n × factorial(m) by auto
lemma factorial_base(n: Nat): n ≤ 0 ⇒ factorial(n) = 1 by auto
lemma fibonacci_step(n: Nat): fibonacci(n + 2) = fibonacci(n + 1) + fibonacci(n) by auto
lemma factorial_is_positive(n: Nat): 0 < factorial(n) by induction n; auto
lemma power_grows(n: Nat): n < power(2, n) by induction n; auto
lemma power_of_sum(a: Int, m n: Nat): power(a, m + n) = power(a, m) × power(a, n)
  by induction m; auto
lemma power_of_square(a: Int, n: Nat): power(a × a, n) = power(a, 2 × n) by induction n; auto
lemma sum_of_squares(n: Nat): 6 × squares(n) = n × (n + 1) × (2 × n + 1) by induction n; auto

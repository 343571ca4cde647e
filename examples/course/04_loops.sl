// # 4. Loops and recursion
//
// A loop needs an invariant: an assertion that holds before each test. It has three duties.
//
// 1. It follows from what holds before the loop.
// 2. If the test succeeds, the body restores it.
// 3. If the test fails, it gives what is needed after the loop.
//
// Unlike in Hoare logic, it must also own every cell that the loop touches. Whatever changes from
// round to round goes under an `∃`, with the type `Int` if the program computes with it. A `Nat` is an
// `Int` that is not negative.

fun drain(p) := while !p > 0 do p := !p - 1 end

theorem drain_spec(p: Val, n: Nat): {p ↦ n} drain(p) {p ↦ 0}
outline
  while !p > 0 invariant {∃k: Int. p ↦ k * k ≥ 0} do
    {∃k: Int. p ↦ k * k > 0}
    p := !p - 1
  end
qed

// Delete `* k ≥ 0` above. Which of the three duties fails, and why?
//
// In the next four exercises, the invariant is the only assertion that you have to write.

fun fill(p, limit) := while !p < limit do p := !p + 1 end

/// When the test fails, the cell holds at least `limit`. What more do you need to know?
theorem fill_spec(p: Val, n limit: Int): {p ↦ n * n ≤ limit} fill(p, limit) {p ↦ limit}
  by sorry

fun pour(p, q) := while !p > 0 do p := !p - 1; q := !q + 1 end

/// Both cells change. What stays the same?
theorem pour_spec(p q: Val, m: Nat, n: Int): {p ↦ m * q ↦ n} pour(p, q) {p ↦ 0 * q ↦ m + n}
  by sorry

fun multiply(m, n) :=
  let i = ref 0 in
  let total = ref 0 in
  while !i < m do total := !total + n; i := !i + 1 end;
  !total

/// Local variables are cells too, so the invariant owns them. Remember `×`.
theorem multiply_spec(m: Nat, n: Int): {emp} multiply(m, n) {r. r = m × n}
  by sorry

fun remainder(p, d) := while !p ≥ d do p := !p - d end

/// An invariant may speak of a number that no cell holds, such as how many rounds there have been.
theorem remainder_spec(p: Val, n d: Nat):
  {p ↦ n} remainder(p, d) {∃q k: Int. p ↦ k * n = q × d + k * 0 ≤ k < d}
  by sorry

// ## Recursion
//
// A recursive function is proved by induction. `induction n` leaves a goal for 0 and one for `n + 1`.
// The second has the hypothesis `ih`, the theorem for `n`, which serves for the recursive call.
// `a; b` runs the tactic `b` on every goal that `a` leaves.

fun double(n) := if n = 0 then 0 else double(n - 1) + 2 end

theorem double_spec(n: Nat): {emp} double(n) {r. r = 2 × n}
  by induction n; auto

fun add_to(p, n) := if n > 0 then p := !p + 1; add_to(p, n - 1) end

/// The recursive call finds `m + 1` in the cell. That is fine, as `ih` holds for every `m`.
theorem add_to_spec(p: Val, m: Int, n: Nat): {p ↦ m} add_to(p, n) {p ↦ m + n}
  by sorry

// A `def` is a function of the logic, for use in assertions. A `fun` is a program.

def triangle(n: Nat): Nat := match n with | 0 => 0 | k + 1 => triangle(k) + k + 1 end

/// Induction proves plain facts too.
theorem triangle_formula(n: Nat): 2 × triangle(n) = n × (n + 1)
  by sorry

// Solutions to ../04_loops.sl.

fun drain(p) := while !p > 0 do p := !p - 1 end

fun fill(p, limit) := while !p < limit do p := !p + 1 end

theorem fill_spec(p: Val, n limit: Int): {p ↦ n * n ≤ limit} fill(p, limit) {p ↦ limit}
outline
  while !p < limit invariant {∃k: Int. p ↦ k * k ≤ limit} do
    p := !p + 1
  end
qed

fun pour(p, q) := while !p > 0 do p := !p - 1; q := !q + 1 end

theorem pour_spec(p q: Val, m: Nat, n: Int): {p ↦ m * q ↦ n} pour(p, q) {p ↦ 0 * q ↦ m + n}
outline
  while !p > 0 invariant {∃i j: Int. p ↦ i * q ↦ j * i ≥ 0 * i + j = m + n} do
    p := !p - 1;
    q := !q + 1
  end
qed

fun multiply(m, n) :=
  let i = ref 0 in
  let total = ref 0 in
  while !i < m do total := !total + n; i := !i + 1 end;
  !total

theorem multiply_spec(m: Nat, n: Int): {emp} multiply(m, n) {r. r = m × n}
outline
  let i = ref 0 in
  let total = ref 0 in
  while !i < m invariant {∃k: Int. i ↦ k * total ↦ k × n * k ≤ m} do
    total := !total + n;
    i := !i + 1
  end;
  !total
qed

fun remainder(p, d) := while !p ≥ d do p := !p - d end

theorem remainder_spec(p: Val, n d: Nat):
  {p ↦ n} remainder(p, d) {∃q k: Int. p ↦ k * n = q × d + k * 0 ≤ k < d}
outline
  while !p ≥ d invariant {∃q k: Int. p ↦ k * n = q × d + k * 0 ≤ k} do
    p := !p - d
  end
qed

fun double(n) := if n = 0 then 0 else double(n - 1) + 2 end

fun add_to(p, n) := if n > 0 then p := !p + 1; add_to(p, n - 1) end

theorem add_to_spec(p: Val, m: Int, n: Nat): {p ↦ m} add_to(p, n) {p ↦ m + n}
  by induction n; auto

def triangle(n: Nat): Nat := match n with | 0 => 0 | k + 1 => triangle(k) + k + 1 end

theorem triangle_formula(n: Nat): 2 × triangle(n) = n × (n + 1)
  by induction n; auto

// What a beginner gets wrong in outlines and loops. Each theorem but the first has one mistake.

fun swap(p, q) := let x = !p in p := !q; q := x

theorem swap_spec(p q a b: Val): {p ↦ a * q ↦ b} swap(p, q) {p ↦ b * q ↦ a} by auto

theorem fact_dropped(p q a b: Val): {p ↦ a * q ↦ b} swap(p, q) {p ↦ b * q ↦ a}
outline
  let x = !p in
  {p ↦ a * q ↦ b}
  p := !q;
  {p ↦ b * q ↦ b * x = a}
  q := x
qed

theorem cell_dropped(p q a b: Val): {p ↦ a * q ↦ b} swap(p, q) {p ↦ b * q ↦ a}
outline
  let x = !p in
  {p ↦ a * x = a}
  p := !q;
  q := x
qed

theorem aliased_cells_joined(p a: Val): {p ↦ a} swap(p, p) {p ↦ a}
outline
  {p ↦ a * p ↦ a}
  let x = !p in p := !p; p := x
qed

theorem aliased_arguments(p a: Val): {p ↦ a} swap(p, p) {p ↦ a} by exact swap_spec

theorem argument_not_put_in(p a: Val): {p ↦ a} swap(p, p) {p ↦ a} outline let x = !p in p := !q; q := x qed

theorem no_semicolon(p q a b: Val): {p ↦ a * q ↦ b} swap(p, q) {p ↦ b * q ↦ a}
outline
  let x = !p in
  p := !q
  {p ↦ b * q ↦ b * x = a}
  q := x
qed

theorem variable_taken_for_a_cell(p q a b: Val): {p ↦ a * q ↦ b} swap(p, q) {p ↦ b * q ↦ a}
outline
  let x = !p in
  {p ↦ a * q ↦ b * x ↦ a}
  p := !q;
  q := x
qed

theorem read_in_an_assertion(p q a b: Val): {p ↦ a * q ↦ b} swap(p, q) {p ↦ b * q ↦ a}
outline
  let x = !p in
  {p ↦ a * q ↦ b * x = !p}
  p := !q;
  q := x
qed

theorem and_for_star(p q a b: Val): {p ↦ a * q ↦ b} swap(p, q) {p ↦ b * q ↦ a}
outline
  let x = !p in
  {p ↦ a ∧ q ↦ b ∧ x = a}
  p := !q;
  q := x
qed

fun sq(p) := let x = !p in p := x × x; p := !p + 1

theorem star_for_times(p: Val, n: Int): {p ↦ n} sq(p) {p ↦ n × n + 1}
outline let x = !p in p := x × x; {p ↦ n * n} p := !p + 1 qed

theorem value_multiplied(p: Val, n: Int): {p ↦ n} sq(p) {p ↦ n × n + 1}
outline let x = !p in p := x × x; {p ↦ x × x} p := !p + 1 qed

theorem not_a_number(p n: Val): {p ↦ n} sq(p) {⊤} by auto

fun duplicate(p) := let x = !p in let q = ref x in q

theorem result_not_named(p a: Val): {p ↦ a} duplicate(p) {r. p ↦ a * r ↦ a}
outline let x = !p in let q = ref x in q {p ↦ a * r ↦ a} qed

theorem result_left_out(p a: Val): {p ↦ a} duplicate(p) {r. p ↦ a * r ↦ a}
outline let x = !p in let q = ref x in {r. p ↦ a * r ↦ a} qed

fun drain(p) := while !p > 0 do p := !p - 1 end

theorem weak_invariant(p: Val, n: Nat): {p ↦ n} drain(p) {p ↦ 0}
outline while !p > 0 invariant {∃k: Int. p ↦ k} do p := !p - 1 end qed

theorem invariant_without_exists(p: Val, n: Nat): {p ↦ n} drain(p) {p ↦ 0}
outline while !p > 0 invariant {p ↦ n} do p := !p - 1 end qed

theorem invariant_without_type(p: Val, n: Nat): {p ↦ n} drain(p) {p ↦ 0}
outline while !p > 0 invariant {∃k. p ↦ k} do p := !p - 1 end qed

theorem invariant_without_cell(p: Val, n: Nat): {p ↦ n} drain(p) {p ↦ 0}
outline while !p > 0 invariant {n ≥ 0} do p := !p - 1 end qed

theorem strong_invariant(p: Val, n: Nat): {p ↦ n} drain(p) {p ↦ 0}
outline while !p > 0 invariant {∃k: Int. p ↦ k * k > 0} do p := !p - 1 end qed

theorem no_invariant(p: Val, n: Nat): {p ↦ n} drain(p) {p ↦ 0} by auto

theorem unbound_variable(p: Val, n: Nat): {p ↦ n} drain(p) {p ↦ 0}
outline while !p > 0 invariant {p ↦ k * k ≥ 0} do p := !p - 1 end qed

theorem aliased_by_and(p q: Val): {p ↦ 0 ∧ q ↦ 0} p := 1; q := 2 {p ↦ 1} by auto

theorem aliased_call(f p: Val):
  (∀x y. {x ↦ 0 * y ↦ 0} f(x, y) {x ↦ 1}) ⊢ {p ↦ 0} f(p, p) {p ↦ 1} by auto

theorem another_program(p q a b: Val): {p ↦ a * q ↦ b} swap(p, q) {p ↦ b * q ↦ a}
outline let x = !q in q := !p; p := x qed

theorem false_assertion(p: Val): {p ↦ 0} p := 1; p := 2 {p ↦ 2}
outline p := 1; {p ↦ 0} p := 2 qed

@[annotated]
theorem assertion_left_out(p q a b: Val): {p ↦ a * q ↦ b} swap(p, q) {p ↦ b * q ↦ a}
outline let x = !p in p := !q; q := x qed

@[annotated]
theorem body_left_out(p q a b: Val): {p ↦ a * q ↦ b} swap(p, q) {p ↦ b * q ↦ a}
outline swap(p, q) qed

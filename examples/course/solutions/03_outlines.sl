// Solutions to ../03_outlines.sl.

fun swap(p, q) := let x = !p in p := !q; q := x

theorem swap_spec(p q a b: Val): {p ↦ a * q ↦ b} swap(p, q) {p ↦ b * q ↦ a}
outline
  {p ↦ a * q ↦ b}
  let x = !p in
  {p ↦ a * q ↦ b * x = a}
  p := !q;
  {p ↦ b * q ↦ b * x = a}
  q := x
  {p ↦ b * q ↦ a}
qed

fun move(source, target) := let x = !source in target := x; source := 0

@[only outline, annotated]
theorem move_spec(source target a b: Val):
  {source ↦ a * target ↦ b} move(source, target) {source ↦ 0 * target ↦ a}
outline
  {source ↦ a * target ↦ b}
  let x = !source in
  {source ↦ a * target ↦ b * x = a}
  target := x;
  {source ↦ a * target ↦ a}
  source := 0
  {source ↦ 0 * target ↦ a}
qed

@[only outline, annotated]
theorem swap_aliased(p a: Val): {p ↦ a} swap(p, p) {p ↦ a}
outline
  {p ↦ a}
  let x = !p in
  {p ↦ a * x = a}
  p := !p;
  {p ↦ a * x = a}
  p := x
  {p ↦ a}
qed

fun square_plus_one(p) := let x = !p in p := x × x; p := !p + 1

@[only outline, annotated]
theorem square_plus_one_spec(p: Val, n: Int): {p ↦ n} square_plus_one(p) {p ↦ n × n + 1}
outline
  {p ↦ n}
  let x = !p in
  {p ↦ n * x = n}
  p := x × x;
  {p ↦ n × n}
  p := !p + 1
  {p ↦ n × n + 1}
qed

fun duplicate(p) := let x = !p in let q = ref x in q

@[only outline, annotated]
theorem duplicate_spec(p a: Val): {p ↦ a} duplicate(p) {r. p ↦ a * r ↦ a}
outline
  {p ↦ a}
  let x = !p in
  {p ↦ a * x = a}
  let q = ref x in
  {p ↦ a * q ↦ a}
  q
  {r. p ↦ a * r ↦ a}
qed

fun clamp(p) := if !p < 0 then p := 0 end

fun order(p, q) := if !p > !q then swap(p, q) end

@[only outline, annotated]
theorem order_spec(p q: Val, m n: Int):
  {p ↦ m * q ↦ n} order(p, q) {p ↦ min(m, n) * q ↦ max(m, n)}
outline
  if !p > !q then
    {p ↦ m * q ↦ n * m > n}
    swap(p, q)
    {p ↦ n * q ↦ m * m > n}
  end
  {p ↦ min(m, n) * q ↦ max(m, n)}
qed

fun cycle(p, q, s) := swap(p, q); swap(q, s)

@[only outline, annotated]
theorem cycle_spec(p q s a b c: Val):
  {p ↦ a * q ↦ b * s ↦ c} cycle(p, q, s) {p ↦ b * q ↦ c * s ↦ a}
outline
  {p ↦ a * q ↦ b * s ↦ c}
  swap(p, q);
  {p ↦ b * q ↦ a * s ↦ c}
  swap(q, s)
  {p ↦ b * q ↦ c * s ↦ a}
qed

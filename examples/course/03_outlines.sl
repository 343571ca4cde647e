// # 3. Proof outlines
//
// Nobody applies Bind and Frame by hand for long. On paper one writes the program with assertions
// between its commands, and that is a proof here too. Each step, from one assertion to the next,
// is checked on its own, and knows only what the first of the two says.
//
// `fun` declares a program. `let x = … in` gives a name to a value. `x` is not a cell, so an assertion
// says `x = a` of it, and never `x ↦ a`.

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

// To write an outline, copy the function's body between `outline` and `qed`, and add assertions.
// Usually you may leave any of them out. An exercise that is marked `annotated` asks for one between
// every two commands, and at the start of each branch.
//
// Try deleting `* x = a` above, or one `q ↦ b`, and see which step complains.

fun move(source, target) := let x = !source in target := x; source := 0

/// Follow `swap_spec`.
@[only outline, annotated]
theorem move_spec(source target a b: Val):
  {source ↦ a * target ↦ b} move(source, target) {source ↦ 0 * target ↦ a}
  by sorry

/// `swap_spec` says nothing about `swap(p, p)`, since `p ↦ a * p ↦ a` is false. That call needs a
/// proof of its own. Its outline is the body of `swap`, with `p` in place of `q`.
@[only outline, annotated]
theorem swap_aliased(p a: Val): {p ↦ a} swap(p, p) {p ↦ a}
  by sorry

// ## Numbers
//
// A cell holds any value, a `Val`. To compute with one, the precondition must say that it is a number,
// as `p ↦ n` does when `n` is an `Int`. In an assertion `*` is always the separating conjunction,
// and multiplication is `×`, or `times`.

fun square_plus_one(p) := let x = !p in p := x × x; p := !p + 1

/// What does the cell hold between the two writes? Say it with `n`: `x` is only a `Val`.
@[only outline, annotated]
theorem square_plus_one_spec(p: Val, n: Int): {p ↦ n} square_plus_one(p) {p ↦ n × n + 1}
  by sorry

fun duplicate(p) := let x = !p in let q = ref x in q

/// After `ref` you own one cell more. The last assertion names the result: `{r. …}`.
@[only outline, annotated]
theorem duplicate_spec(p a: Val): {p ↦ a} duplicate(p) {r. p ↦ a * r ↦ a}
  by sorry

// ## Branches and calls
//
// Inside a branch you may assert what the test has shown.

fun clamp(p) := if !p < 0 then p := 0 end

theorem clamp_spec(p: Val, n: Int): {p ↦ n} clamp(p) {p ↦ max(n, 0)}
outline
  if !p < 0 then
    {p ↦ n * n < 0}
    p := 0
    {p ↦ 0 * n < 0}
  end
  {p ↦ max(n, 0)}
qed

// A call is one step. It uses a theorem that stands above it, and frames the rest.

fun order(p, q) := if !p > !q then swap(p, q) end

/// The call uses `swap_spec`.
@[only outline, annotated]
theorem order_spec(p q: Val, m n: Int):
  {p ↦ m * q ↦ n} order(p, q) {p ↦ min(m, n) * q ↦ max(m, n)}
  by sorry

fun cycle(p, q, s) := swap(p, q); swap(q, s)

/// For each call, which cells are the footprint, and which is the frame?
@[only outline, annotated]
theorem cycle_spec(p q s a b c: Val):
  {p ↦ a * q ↦ b * s ↦ c} cycle(p, q, s) {p ↦ b * q ↦ c * s ↦ a}
  by sorry

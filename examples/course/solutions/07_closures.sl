// Solutions to ../07_closures.sl.

fun twice(f) := f(); f()

fun compose(f, g, x) := let y = f(x) in g(y)

@[only outline, annotated]
theorem compose_spec(f g x: Val, P: Prop, Q R: Val → Prop):
  {P} f(x) {y. Q(y)} ∧ (∀y. {Q(y)} g(y) {r. R(r)}) ⊢ {P} compose(f, g, x) {r. R(r)}
outline
  {P}
  let y = f(x) in
  {Q(y)}
  g(y)
  {r. R(r)}
qed

fun reader(p) := λ_. !p

fun adder(p) := λx. p := !p + x

@[only outline]
theorem adder_spec(p: Val): {emp} adder(p) {f. spec(∀n k: Int. {p ↦ n} f(k) {p ↦ n + k})}
outline
  λx. ∀n k: Int. {p ↦ n * x = k} p := !p + x {p ↦ n + k}
qed

fun new_counter() := let cell = ref 0 in λ_. cell := !cell + 1; !cell

def counts(next: Val, C: Int → Prop): Spec := ∀n: Int. {C(n)} next() {r. C(n + 1) * r = n + 1}

@[only outline]
theorem new_counter_spec: {emp} new_counter() {next. ∃C: Int → Prop. C(0) * spec(counts(next, C))}
outline
  let cell = ref 0 in
  (λ_. ∀n: Int. {cell ↦ n} cell := !cell + 1; !cell {r. cell ↦ n + 1 * r = n + 1})
  {next. cell ↦ 0 * spec(counts(next, λn. cell ↦ n))}
qed

fun two_counters() := let a = new_counter() in let b = new_counter() in a(); b(); a()

@[only outline, annotated]
theorem two_counters_spec: {emp} two_counters() {r. r = 2}
outline
  let a = new_counter() in
  {∃A: Int → Prop. A(0) * spec(counts(a, A))}
  let b = new_counter() in
  {∃A B: Int → Prop. A(0) * B(0) * spec(counts(a, A)) * spec(counts(b, B))}
  a();
  {∃A B: Int → Prop. A(1) * B(0) * spec(counts(a, A)) * spec(counts(b, B))}
  b();
  {∃A: Int → Prop. A(1) * spec(counts(a, A))}
  a()
  {r. r = 2}
qed

fun repeatedly(n, f) := let i = ref 0 in while !i < n do f(); i := !i + 1 end

theorem repeatedly_spec(f: Val, n: Nat, I: Int → Prop):
  (∀k: Int. {I(k)} f() {I(k + 1)}) ⊢ {I(0)} repeatedly(n, f) {I(n)}
outline
  let i = ref 0 in
  while !i < n invariant {∃k: Int. i ↦ k * I(k) * k ≤ n} do
    f();
    i := !i + 1
  end
qed

theorem add_two_each_time(f p: Val, n: Nat):
  (∀m: Int. {p ↦ m} f() {p ↦ m + 2}) ⊢ {p ↦ 0} repeatedly(n, f) {p ↦ 2 × n}
  by auto using repeatedly_spec(f, n, λk. p ↦ 2 × k)

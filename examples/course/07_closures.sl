// # 7. Closures and nested triples
//
// To specify a function that takes or returns a function, a triple must speak of another triple.
// A triple is a `Spec`: it owns nothing, so it can be used any number of times. `spec(S)` puts a
// `Spec` inside an assertion. `S ⊢ T` proves one `Spec` from another, and every step of an outline
// for `T` may use `S`.

fun twice(f) := f(); f()

theorem twice_spec(f: Val, P Q R: Prop): {P} f() {Q} ∧ {Q} f() {R} ⊢ {P} twice(f) {R}
outline
  {P} f(); {Q} f() {R}
qed

fun compose(f, g, x) := let y = f(x) in g(y)

/// Nothing is known of `f` and `g` but their triples. What holds of `y`?
@[only outline, annotated]
theorem compose_spec(f g x: Val, P: Prop, Q R: Val → Prop):
  {P} f(x) {y. Q(y)} ∧ (∀y. {Q(y)} g(y) {r. R(r)}) ⊢ {P} compose(f, g, x) {r. R(r)}
  by sorry

// ## Making a closure
//
// `λx. …` is a function as a value, and `λ_. …` is one that ignores its argument. In an outline, a `λ`
// gets its triple from the assertions at the two ends of its body. Variables that only those assertions
// use are declared first, with `∀`.

fun reader(p) := λ_. !p

theorem reader_spec(p: Val): {emp} reader(p) {f. spec(∀v. {p ↦ v} f() {r. p ↦ v * r = v})}
outline
  λ_. ∀v. {p ↦ v} !p {r. p ↦ v * r = v}
qed

fun adder(p) := λx. p := !p + x

/// The argument is a `Val`, so the precondition of the `λ` has to say that it is a number:
/// start with `λx. ∀n k: Int. {p ↦ n * x = k}`.
@[only outline]
theorem adder_spec(p: Val): {emp} adder(p) {f. spec(∀n k: Int. {p ↦ n} f(k) {p ↦ n + k})}
  by sorry

// ## Hiding the state
//
// A counter keeps its cell to itself. Its specification says only that there is some predicate `C`,
// where `C(n)` means that the count is `n`. A client can pass `C(n)` around, but cannot look inside.

fun new_counter() := let cell = ref 0 in λ_. cell := !cell + 1; !cell

def counts(next: Val, C: Int → Prop): Spec := ∀n: Int. {C(n)} next() {r. C(n + 1) * r = n + 1}

/// Put the `λ` in brackets, and after it assert `{next. cell ↦ 0 * spec(counts(next, λn. cell ↦ n))}`.
/// The last step then finds `C`.
@[only outline]
theorem new_counter_spec: {emp} new_counter() {next. ∃C: Int → Prop. C(0) * spec(counts(next, C))}
  by sorry

fun two_counters() := let a = new_counter() in let b = new_counter() in a(); b(); a()

/// Each counter has a predicate of its own, and Frame keeps `b` from disturbing `a`. An assertion
/// has to carry along the `spec(…)` of each counter that is still to be called. The first one is
/// `{∃A: Int → Prop. A(0) * spec(counts(a, A))}`.
@[only outline, annotated]
theorem two_counters_spec: {emp} two_counters() {r. r = 2}
  by sorry

// ## Iteration
//
// A function that calls `f` many times is specified like a loop, by an invariant that the caller
// chooses. Here `I(k)` holds after `k` calls.

fun repeatedly(n, f) := let i = ref 0 in while !i < n do f(); i := !i + 1 end

/// The loop's invariant owns the counter, and the caller's invariant at that count.
theorem repeatedly_spec(f: Val, n: Nat, I: Int → Prop):
  (∀k: Int. {I(k)} f() {I(k + 1)}) ⊢ {I(0)} repeatedly(n, f) {I(n)}
  by sorry

/// Now be the caller. What holds after `k` calls? Say so with
/// `by auto using repeatedly_spec(f, n, λk. …)`.
theorem add_two_each_time(f p: Val, n: Nat):
  (∀m: Int. {p ↦ m} f() {p ↦ m + 2}) ⊢ {p ↦ 0} repeatedly(n, f) {p ↦ 2 × n}
  by sorry

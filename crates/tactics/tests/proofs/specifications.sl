// The proof mode on `Spec`, and the paper's rules by name.

theorem connectives(S T U: Spec): (S ⇒ U) ∧ (T ⇒ U) ⇒ S ∨ T ⇒ U
proof
  intro ⟨from_s, from_t⟩ (s | t)
  exact from_s[s]
  apply from_t; exact t
qed

theorem quantifiers(S: Val → Spec): ∃x. x = 1 ∧ S(x) ⊢ ∃y. S(y) ∧ S(y)
  by intro ⟨x, rfl, h⟩; exists 1; split; exact h

theorem validity(P Q R: Prop): valid(P ⇒ Q) ∧ valid(Q ⇒ R) ⊢ valid(P ⇒ R)
  by intro ⟨first, second⟩ p; exact second[first[p]]

theorem claims(S T: Spec): S ∧ (S ⇒ T) ⇒ T ∧ T
proof
  intro ⟨s, step⟩
  have t: T by exact step[s]
  split; exact t
qed

theorem a_lemma_in_any_world(v: Val): ⊤ ⊢ spec({⊤} v {r. r = v}) by exact Ret

def counter(ops: Val): Spec :=
  ∃get set. ops = ⟨get, set⟩ ∧ ∃I: Prop. {I} get() {I} ∧ {I} set() {I}

theorem equations_fix_witnesses(f g: Val, P: Prop): {P} f() {P} ∧ {P} g() {P} ⊢ counter(⟨g, f⟩)
  by intro ⟨first, second⟩; exists P; split; assumption

theorem holes_for_witnesses(f: Val, P: Prop): {P} f() {P} ⊢ counter(⟨f, f⟩)
  by intro h; exists _, _, P; split; exact h

theorem patterns_see_through_defs(ops: Val): counter(ops) ⊢ ∃a b. ops = ⟨a, b⟩
  by intro ⟨get, set, rfl, I, first, second⟩; exists get, set; reflexivity

theorem frame_rule(p a: Val, R: Prop): {R * p ↦ a} !p {r. p ↦ a * r = a * R} by rule Frame(R); rule Read
theorem frame_finds_it(f: Val, P Q R: Prop): {P} f() {Q} ⊢ {R * P} f() {Q * R} by intro h; frame; exact h
theorem triples_are_framed(f: Val, P Q R: Prop): {P} f() {Q} ⊢ {R * P} f() {Q * R} by intro h; exact h
theorem commands_are_framed(p q a b: Val): {q ↦ b * p ↦ a} p := b {p ↦ b * q ↦ b} by rule Write
theorem allocation(a: Val): {emp} ref a {r. r ↦ _} by rule Alloc; exists a; frame

theorem consequence_rule(p a: Val): {p ↦ a} !p {p ↦ _}
proof
  rule Csq(p ↦ a, λr. p ↦ a * r = a)
  { intro h; exact h }
  rule Read
  intro r ⟨cell, _⟩; exists a; exact cell
qed

fun copy(p, q) := let x = !p in q := x
fun bump(p) := p := 1

theorem calls(p a: Val): {p ↦ a} bump(p) {p ↦ 1} by rule Call; rule Write

theorem binding(p q a b: Val): {p ↦ a * q ↦ b} let x = !p in q := x {p ↦ a * q ↦ a}
proof
  rule Bind(λr. p ↦ a * q ↦ b * r = a)
  rule Read
  intro x ⟨first, second, rfl⟩
  rule Let
  rule Write
qed

theorem earlier_theorems(p q: Val): {p ↦ _ * q ↦ 2} bump(p) {q ↦ 2 * p ↦ 1}
  by intro ⟨⟨a, cell⟩, other⟩; exact calls

theorem emitting(t: Trace): {inv(λu. |u| ≥ 0) * trace(t)} emit 1 {trace(t · 1)} by rule Emit; auto
theorem values: {emp} 5 {r. r = 5} by rule Ret
theorem branches_taken: {emp} if 1 then 2 else 3 end {r. r = 2} by rule IfTrue; (rule Ret <|> auto)
theorem branches_not_taken: {emp} if 0 then 2 else 3 end {r. r = 3} by rule IfFalse; rule Ret
theorem operators: {emp} 1 + 2 {r. r = 3} by rule Binary(3); auto

theorem abstraction(p: Val): {emp} λx. p := x {f. ∀x. spec({p ↦ 0} f(x) {p ↦ x})}
  by rule Abs; intro x; rule Write

theorem specs_come_out(f: Val, P Q: Prop): {P * spec({P} f() {Q})} f() {Q}
  by rule SpecOut; intro h; rule Hyp

theorem witnesses_come_out(p: Val): {∃a. p ↦ a} p := 1 {p ↦ 1} by rule ExistsOut; intro a; rule Write

theorem histories(t u: Trace): trace(t) * hist(u) ⊢ hist(t) * u ⊑ t * trace(t)
  by intro ⟨now, before⟩; rule PUseHist; rule PAllocHist; frame

theorem histories_in_triples(t: Trace): {trace(t)} () {trace(t) * hist(t)} by rule PAllocHist; rule Ret
theorem duplicates(I: Trace → Bool): inv(I) ⊢ inv(I) * inv(I) by rule PInvDupl; frame
theorem valid_rules(P: Prop): spec(valid(P)) ⊢ P by rule PValid; frame
theorem valid_rule(P: Prop): valid(P −∗ P) by rule Valid; intro h; exact h

theorem loops(P: Prop): {P} while 0 do () end {P}
proof
  rule While(P, ⊥)
  { rule Ret; intro ⟨rfl, p⟩; unfold branches; right; frame; reflexivity }
  intro ⟨⟩
qed

theorem negation: {emp} -(1 + 2) {r. r = -3}
proof
  rule Bind(λr. r = 3)
  { rule Binary(3); auto }
  intro x rfl
  rule Unary(-3); auto
qed

theorem naming: {emp} (λx. x)(1) {r. r = 1}
proof
  rule Bind(λf. spec(names(f, λx. `(x))))
  rule Name
  intro f known
  rule Call
  rule Ret
qed

theorem invariants_hold(t: Trace, I: Trace → Bool): {inv(I) * trace(t)} () {I(t)}
  by rule InvOut; intro holds; rule Ret; frame

theorem known_specs(S: Spec, t: Trace): S ⊢ valid(hist(t) ⇒ hist(t) * hist(t) * spec(S))
  by intro known h; rule PHistDupl; split; frame <|> rule PSpec

theorem induction_in_a_spec(S: Nat → Spec): S(0) ∧ (∀n: Nat. S(n) ⇒ S(n + 1)) ⊢ ∀m: Nat. S(m)
proof
  intro ⟨base, step⟩
  induction m
  exact base
  exact step[ih]
qed

theorem the_left_side_waits(P: Prop, S: Spec): P * spec(S) ⊢ P
proof
  have extra: valid(P ⇒ P) by intro h; exact h
  intro ⟨p, _⟩
  exact extra[p]
qed

// A theorem with parameters and `⊢` serves for a premise with `∀` and `⇒`.

fun call(f) := f()

lemma call_spec(P: Prop, f: Val): {P} f() {P} ⊢ {P} call(f) {P} by auto

lemma any_caller(c g: Val):
  (∀(P: Prop) f. {P} f() {P} ⇒ {P} c(f) {P}) ⇒ {emp} g() {emp} ⇒ {emp} c(g) {emp}
  by auto

theorem as_a_premise(g: Val): {emp} g() {emp} ⇒ {emp} call(g) {emp} by exact any_caller[call_spec]

theorem as_a_goal: ∀(P: Prop) f. {P} f() {P} ⇒ {P} call(f) {P} by exact call_spec

// ## Recursion on integers

fun half(n) := if n < 2 then 0 else 1 + half(n - 2) end

theorem on_an_integer(n: Int): n ≥ 0 ⇒ {emp} half(n) {r. r = n div 2} by induction n; auto

theorem on_all_smaller(n: Nat): {emp} half(n) {r. r = n div 2}
  by induction n using strong_induction; auto

fun distance(i, n) := if i < n then 1 + distance(i + 1, n) else 0 end

theorem on_a_measure(i n: Int): i ≤ n ⇒ {emp} distance(i, n) {r. r = n - i}
  by induction i using measure_induction(λi: Int. n - i); auto

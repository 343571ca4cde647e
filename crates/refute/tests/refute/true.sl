// Each statement is true, for a reason that a careless evaluation would miss.

import common

// ## Quantifiers over infinite types

theorem larger_number(a: Int): ∃b: Int. b > a × a + 1000000 proof qed
theorem fresh_value(s: Trace): ∃v. v ∉ s proof qed
theorem no_largest: ¬∃a: Int. ∀b: Int. b ≤ a proof qed
theorem long_trace: ∃t: Trace. |t| = 500 proof qed
theorem three_booleans(a b c: Bool): a = b ∨ b = c ∨ a = c proof qed
theorem one_unit(a b: Unit × Unit): a = b proof qed
theorem two_pairs(a b c: Bool × Unit): a = b ∨ b = c ∨ a = c proof qed
theorem few_functions(f: Bool → Bool, b: Bool): f(f(f(b))) = f(b) proof qed
theorem constant_functions(f g: Int → Unit): f = g proof qed
theorem extensional(f g: Int → Int): (∀x: Int. f(x) = g(x)) ⇒ f = g proof qed
theorem narrow_range(a b c: Int): 0 ≤ a ≤ 1 ∧ 0 ≤ b ≤ 1 ∧ 0 ≤ c ≤ 1 ⇒ a = b ∨ b = c ∨ a = c proof qed
theorem no_cycle(v: Val): v ≠ ⟨v, 1⟩ proof qed
theorem unspecified(s: seq Tree): s[0] = s[-1] proof qed
theorem some_function: ∃f: Int → Int. ∀x: Int. f(x) > x proof qed
theorem large_even: even(400) proof qed
theorem euclid(a: Int): a div 0 = 0 ∧ a mod 0 = a ∧ -7 div 2 = -4 ∧ 7 mod -2 = 1 proof qed
theorem edge_of_a_word(a: Int): a + 9223372036854775807 + 1 > a + 9223372036854775807 proof qed
theorem ack_after_send(t: Trace, m: Val): acked(t) ⇒ acked(t · ⟨#send, m⟩ · ⟨#ack, m⟩) proof qed

// ## Upward closure, worlds and the trace monoid

theorem no_empty_heap(p: Val): ¬(∃q: Loc. q ↦ 0) ⊢ ⊥ proof qed
theorem triple_negation(P: Prop): ¬¬¬P ⊢ ¬P proof qed
theorem weak_excluded_middle(P: Prop): ⊤ ⊢ ¬¬(P ∨ ¬P) proof qed
theorem own_cell_kills_wand(p: Val): p ↦ 0 ⊢ p ↦ 1 −∗ ⊥ proof qed
theorem other_contents(p: Val): p ↦ 0 ⊢ ¬(p ↦ 1) proof qed
theorem implication_shares(p q: Val): p ↦ 0 ⊢ q ↦ 1 ⇒ p ↦ 0 * q ↦ 1 proof qed
theorem overlap(p q: Val): p ↦ 0 ∧ q ↦ 1 ⊢ p ↦ 0 * q ↦ 1 proof qed
theorem overlap_beside(p q r: Val): (p ↦ 0 ∧ q ↦ 0) * r ↦ 0 ⊢ r ≠ p * r ≠ q proof qed
theorem trace_overlaps(t u: Trace): trace(t) ∧ trace(u) ⊢ t = u proof qed
theorem histories_compare(t u: Trace): hist(t) * hist(u) ⊢ t ⊑ u ∨ u ⊑ t proof qed
theorem history_inside_a_wand(t u: Trace): hist(u) ⊢ trace(t) −∗ u ⊑ t proof qed
theorem invariant_is_fixed(I: Trace → Bool): ⊤ ⊢ inv(I) ∨ ¬inv(I) proof qed
theorem some_invariant: ⊤ ⊢ ∃I: Trace → Bool. inv(I) proof qed
theorem same_language(I: Trace → Bool): inv(I) ⊢ inv(λt. I(t) ∧ |t| ≥ 0) proof qed
theorem currying(P Q R: Prop): P * Q −∗ R ⊣⊢ P −∗ Q −∗ R proof qed
theorem forall_moves_out(P: Prop, Q: Val → Prop): (∀x. Q(x)) * P ⊢ ∀x. Q(x) * P proof qed
theorem equal_assertions(P Q: Prop): (P * Q) = (Q * P) proof qed
theorem transitive(P Q R: Prop): (P ⊢ Q) ⇒ (Q ⊢ R) ⇒ (P ⊢ R) proof qed
theorem segment_to_the_end(x y: Val): segment(x, y) * segment(y, ()) ⊢ segment(x, ()) proof qed
theorem segments_join(x y z: Val): segment(x, y) * segment(y, z) ⊢ segment(x, z) proof qed
theorem spec_noncontradiction(S: Spec): ¬(S ∧ ¬S) proof qed
theorem spec_double_negation(S: Spec): S ⊢ ¬¬S proof qed

// ## Triples

theorem impossible_start: {trace(ε) * inv(λt. |t| > 0)} fst(0) {⊥} proof qed
theorem no_trace_fits: {inv(λt. ⊥)} emit #a {⊥} proof qed
theorem history_fits_nothing: {hist([#a]) * inv(λt. #a ∉ t)} 1 + () {⊥} proof qed
theorem a_step_learns_the_trace: {inv(λt. |t| = 2)} 1 + 1 {∃t. hist(t) * |t| = 2} proof qed
theorem invariant_holds_at_the_end(t: Trace, I: Trace → Bool): {trace(t) * inv(I)} () {I(t)} proof qed
theorem endless: {emp} while true do () end {⊥} proof qed
theorem endless_count: {emp} let i = ref 0 in while true do i := !i + 1 end {⊥} proof qed
theorem fresh_cells(p: Val): {p ↦ 0} ⟨ref 0, ref 0⟩ {r. ∃a b. r = ⟨a, b⟩ * a ≠ b * a ≠ p * b ↦ 0} proof qed
theorem fresh_names(f: Val): {spec({emp} f() {⊤})} λx. x {g. g ≠ length} proof qed
theorem fresh_beside_a_library(f: Val): {spec({emp} f() {⊤})} λx. x {g. g ≠ f} proof qed
theorem names_differ: {emp} ⟨λx. x, λx. x⟩ {r. ∃f g. r = ⟨f, g⟩ ∧ f ≠ g} proof qed
theorem any_program(e: Exp, P Q R: Prop): {P} e {Q} ⊢ {P * R} e {Q * R} proof qed
theorem uses_the_funs: emp ⊢ spec({emp} length(()) {r. r = 0}) proof qed
theorem copy_copies(p: Val, xs: seq Val): {list(p, xs)} copy(p) {r. list(p, xs) * list(r, xs)} proof qed
theorem insert_keeps_order(n: Int, p: Val, xs: seq Int):
  {numbers(p, xs) * sorted(xs)} insert(n, p) {r. ∃ys. numbers(r, ys) * sorted(ys)} proof qed
theorem flip_mirrors(p: Val, t: Tree): {tree(p, t)} flip(p) {tree(p, mirror(t))} proof qed
theorem each_is_safe(f p: Val, xs: seq Val, P: Prop):
  {P * list(p, xs) * ∀x. spec({P} f(x) {P})} each(f, p) {P} proof qed
theorem good_client(P0: Prop, ops: Val):
  Φ_file(P0, ops) ⊢ {P0} let ⟨open, close, read⟩ = ops in open(); read(); close() {⊤} proof qed

// Some later world has `g`, and there no λ gets its name.
theorem a_name_may_be_taken_later(g: Val): emp ⊢ ¬¬spec({emp} λx. x {f. f ≠ g}) by assumption

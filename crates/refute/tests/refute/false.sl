// Each statement is false, and has a counterexample that the search should find.

import common

// ## Pure facts

theorem product_grows(a b: Int): a × b ≥ a proof qed
theorem small_numbers(n: Nat): n < 1000000 proof qed
theorem division_undoes(a b: Int): b > 0 ⇒ b × (a div b) = a proof qed
theorem injective(f: Int → Int, a b: Int): f(a) = f(b) ⇒ a = b proof qed
theorem monotone(f: Int → Int): (∀x: Int. f(x) ≥ 0) ⇒ f(1) ≤ f(2) proof qed
theorem some_gives_all(P: Val → Bool): (∃x. P(x)) ⇒ ∀x. P(x) proof qed
theorem rev_append(s t: seq 'a): rev(s ++ t) = rev(s) ++ rev(t) proof qed
theorem last_position(t: Trace, v: Val): (t · v)[|t|] = v proof qed
theorem filter_keeps_length(p: Int → Bool, s: seq Int): |filter(p, s)| = |s| proof qed
theorem short_sequences(s: Trace): |s| < 12 proof qed
theorem prefixes_compare(s t: Trace): s ⊑ t ∨ t ⊑ s proof qed
theorem sorted_append(s t: seq Int): sorted(s) ∧ sorted(t) ⇒ sorted(s ++ t) proof qed
theorem sum_is_positive(s: seq Int): sum(s) ≥ 0 proof qed
theorem factorial_is_small(n: Nat): factorial(n) ≤ n × n + 1 proof qed
theorem mirror_keeps_items(t: Tree): items(mirror(t)) = items(t) proof qed
theorem height_counts(t: Tree): height(t) = |items(t)| proof qed
theorem seven_is_even: even(7) proof qed
theorem evens_are_small(n: Int): even(n) ⇒ n < 5 proof qed
theorem balanced_grows(t: Trace): balanced(t) ⇒ balanced(t · #lock) proof qed
theorem any_ack(t: Trace, m: Val): acked(t) ⇒ acked(t · ⟨#ack, m⟩) proof qed
theorem wrong_ack(t: Trace, m k: Val): acked(t) ∧ ⟨#send, k⟩ ∈ t ⇒ acked(t · ⟨#ack, m⟩) proof qed
theorem once_opened(t: Trace): L_file(t) ∧ #open ∈ t ⇒ L_file(t · #read) proof qed

// ## Entailments

theorem list_is_not_empty(p: Val, xs: seq Val): list(p, xs) ⊢ p ≠ () proof qed
theorem lists_differ(p q: Val, xs ys: seq Val): list(p, xs) * list(q, ys) ⊢ p ≠ q proof qed
theorem list_reads_backwards(p: Val, xs: seq Val): list(p, xs) ⊢ list(p, rev(xs)) proof qed
theorem cons_forgets(p q x: Val, xs: seq Val): p ↦ ⟨x, q⟩ * list(q, xs) ⊢ ∃ys. list(p, ys) * |ys| = |xs| proof qed
theorem segment_turns(x y: Val): segment(x, y) ⊢ segment(y, x) proof qed
theorem cell_is_a_segment(x y: Val): x ↦ y ⊢ segment(x, y) * x ≠ y proof qed
theorem wand_from_nothing(p q: Val): emp ⊢ p ↦ 1 −∗ q ↦ 1 proof qed
theorem wand_gives_implication(p: Val): p ↦ 1 −∗ ⊥ ⊢ p ↦ 1 ⇒ ⊥ proof qed
theorem wand_is_used_twice(P Q: Prop): (P −∗ Q) * P * P ⊢ Q * Q proof qed
theorem and_distributes(P Q R: Prop): P * Q ∧ P * R ⊢ P * (Q ∧ R) proof qed
theorem or_is_and(P Q: Prop): P ∨ Q ⊣⊢ P ∧ Q proof qed
theorem side_condition(P Q: Prop): (P ⊢ Q) ⇒ (Q ⊢ P) proof qed
theorem histories_agree(t u: Trace): hist(t) * hist(u) ⊢ t = u proof qed

// ## Programs

theorem fresh_is_not_dangling(p: Val): {emp} ref 0 {r. r ≠ p} proof qed
theorem swap_with_itself(p q a b: Val): {p ↦ a ∧ q ↦ b} swap(p, q) {p ↦ b * q ↦ a} proof qed
theorem length_off_by_one(p: Val, xs: seq Val): {list(p, xs) * xs ≠ ε} length(p) {r. r = |xs| - 1} proof qed
theorem append_backwards(p q: Val, xs ys: seq Val):
  {list(p, xs) * list(q, ys)} append(p, q) {r. list(r, ys ++ xs)} proof qed
theorem append_in_place(p q: Val, xs ys: seq Val):
  {list(p, xs) * list(q, ys)} append(p, q) {list(p, xs ++ ys)} proof qed
theorem copy_reverses(p: Val, xs: seq Val): {list(p, xs)} copy(p) {r. list(p, xs) * list(r, rev(xs))} proof qed
theorem insert_sorts(n: Int, p: Val, xs: seq Int):
  {numbers(p, xs)} insert(n, p) {r. ∃ys. numbers(r, ys) * sorted(ys)} proof qed
theorem insert_is_in_front(n: Int, p: Val, xs: seq Int):
  {numbers(p, xs) * sorted(xs)} insert(n, p) {r. numbers(r, n :: xs)} proof qed
theorem hidden_list(p: Val): {∃xs. list(p, xs)} length(p) {r. r = 0 ∨ r = 1 ∨ r = 2} proof qed
theorem flip_changes_nothing(p: Val, t: Tree): {tree(p, t)} flip(p) {tree(p, t)} proof qed
theorem search_any_tree(n: Int, p: Val, t: Tree):
  {tree(p, t)} search(n, p) {r. r = 1 ⇔ n ∈ items(t)} proof qed
theorem loop_counts_too_far(n: Nat):
  {emp} let i = ref 0 in while !i ≤ n do i := !i + 1 end; !i {r. r = n} proof qed
theorem loop_misses_a_factor(n: Nat):
  {emp}
  let a = ref 1 in let i = ref 1 in while !i < n do a := !a * !i; i := !i + 1 end; !a
  {r. r = factorial(n)} proof qed
theorem long_loop: {emp} let i = ref 0 in while !i < 1000 do i := !i + 1 end; !i {r. r = 999} proof qed
theorem counters_share: {emp} let a = make_counter() in let b = make_counter() in a(); b() {r. r = 2} proof qed
theorem counter_stands_still:
  {emp} make_counter() {f. ∃c. c ↦ 0 * ∀n: Int. spec({c ↦ n} f() {c ↦ n})} proof qed
theorem callback_returns_unit(f: Val, P: Prop): {P * spec({P} f() {P})} f() {r. r = ()} proof qed
theorem callback_needs_more(f p: Val, xs: seq Val):
  {list(p, xs) * spec({emp} f(0) {⊤})} each(f, p) {⊤} proof qed
theorem callback_keeps_cell(f p: Val): {p ↦ 0 * spec({p ↦ _} f(p) {p ↦ _})} f(p) {p ↦ 0} proof qed

// ## Protocols

theorem ack_first(t: Trace, m: Val): {trace(t) * inv(acked)} emit ⟨#ack, m⟩; emit ⟨#send, m⟩ {⊤} proof qed
theorem read_when_closed: {trace(ε) * inv(L_file)} emit #open; emit #close; emit #read {⊤} proof qed
theorem close_twice:
  {inv(L_file) * ∃t. trace(t) * isopen(t, |t| + 1)} emit #close; emit #close {⊤} proof qed
theorem event_is_missing(t: Trace):
  {trace(t) * inv(λu. ⊤) * balanced(t)} emit #lock {∃u. trace(u) * balanced(u)} proof qed
theorem read_after_close(open close read: Val, opened closed: Prop):
  {closed} open() {opened} ∧ {opened} close() {closed} ∧ {opened} read() {opened}
  ⊢ {closed} open(); close(); read() {⊤} proof qed
theorem release_twice(acquire release: Val, free held: Prop):
  {free} acquire() {held} ∧ {held} release() {free} ⊢ {free} acquire(); release(); release() {⊤} proof qed
theorem read_before_open(P0: Prop, ops: Val):
  Φ_file(P0, ops) ⊢ {P0} let ⟨open, close, read⟩ = ops in read() {⊤} proof qed
theorem client_reads_after_close(P0: Prop, ops: Val):
  Φ_file(P0, ops) ⊢ {P0} let ⟨open, close, read⟩ = ops in open(); close(); read() {⊤} proof qed
theorem wrapper_emits_the_wrong_tag(P0: Prop, ops: Val):
  Φ_file(P0, ops) ⊢
  {P0 * trace(ε) * inv(L_file)}
  let ⟨open, close, read⟩ = ops in open(); emit #read
  {⊤} proof qed

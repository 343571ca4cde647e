// `auto` and outlines among the other tactics.

fun set(p, v) := p := v

theorem as_a_proof(p a: Val): {p ↦ a} set(p, 1) {p ↦ 1} outline {p ↦ a} p := 1 {p ↦ 1} qed

theorem under_quantifiers: ∀p a. a ≠ 1 ⇒ ∀b. {p ↦ a} p := b {p ↦ b}
  outline {p ↦ a} p := b {p ↦ b} qed

theorem under_an_entailment(P Q: Prop, f: Val): {P} f() {Q} ⊢ ∀p. {P * p ↦ 0} f(); p := 1 {Q * p ↦ 1}
  outline {P * p ↦ 0} f(); {Q * p ↦ 0} p := 1 {Q * p ↦ 1} qed

theorem after_naming_the_precondition(p: Val): {∃a. p ↦ a * a ≠ 0} !p {r. r ≠ 0}
proof
  intro ⟨a, cell, nonzero⟩
  outline {p ↦ a} !p {r. r = a} qed
qed

theorem in_a_claim(p: Val): {p ↦ 0} p := 1 {p ↦ 1} ∧ {p ↦ 0} p := 1 {p ↦ _}
proof
  have run: {p ↦ 0} p := 1 {p ↦ 1} outline {p ↦ 0} p := 1 {p ↦ 1} qed
  split; auto
qed

theorem local_definitions(p: Val): {p ↦ 0} p := 1; p := 2 {p ↦ _}
proof
  let holds(n: Int): Prop := p ↦ n
  outline {holds(0)} p := 1; {holds(1)} p := 2 {holds(2)} qed
qed

theorem steps_with_tactics(P Q: Prop, p: Val): valid(P ⇒ Q) ⊢ {P * p ↦ 0} let x = !p in p := x {Q * p ↦ _}
proof
  intro weaken
  outline
    {P * p ↦ 0}
    {Q * p ↦ 0} by (intro ⟨held, cell⟩; frame; exact weaken[held])
    let x = !p in
    {Q * p ↦ 0 * x = 0}
    p := x
    {Q * p ↦ 0} by (rule Write; auto)
    {Q * p ↦ _} by (exists 0; auto)
  qed
qed

def module(P: Prop, ops: Val): Spec :=
  ∃start stop. ops = ⟨start, stop⟩ ∧
  ∃on off: Prop. valid(P ⇒ off) ∧ {off} start() {on} ∧ {on} stop() {off}

fun logged(start, stop) := ⟨λ_. start(); emit #start, λ_. stop(); emit #stop⟩

def anything(t: Trace): Bool := ⊤

theorem wrapping(P: Prop, ops: Val):
  module(P, ops) ⊢ {emp} logged(ops) {w. spec(module(P * trace(ε) * inv(anything), w))}
proof
  intro ⟨start, stop, rfl, on, off, init, starts, stops⟩
  let on_w: Prop := on * inv(anything) * ∃t. trace(t)
  let off_w: Prop := off * inv(anything) * ∃t. trace(t)
  outline
    {emp}
    ⟨λ_. {off_w} start(); emit #start {on_w}, λ_. {on_w} stop(); emit #stop {off_w}⟩
    {w. spec(module(P * trace(ε) * inv(anything), w))} by (exists on_w, off_w; auto)
  qed
qed

def list(p: Val, s: Trace): Prop :=
  match s with | [] => p = () | x :: rest => ∃q. p ↦ ⟨x, q⟩ * list(q, rest) end

fun count(p) := if p = () then 0 else 1 + count(snd(!p)) end

theorem induction_on_a_triple(p: Val, s: Trace): {list(p, s)} count(p) {r. r = |s| * list(p, s)}
  by induction s; auto

theorem induction_among_hypotheses(S: Spec, p: Val, s: Trace): S ⊢ {list(p, s)} count(p) {r. spec(S)}
  by intro known; induction s; auto

theorem auto_sees_all(P Q: Prop, n: Int): n > 0 ⇒ (P * (n ≥ 0 ⇒ P −∗ Q) ⊢ Q)
  by intro positive ⟨p, step⟩; auto

theorem auto_takes_instances(s: Trace, f: Int → Int): (∀n: Int. f(n) > n) ⇒ f(|s|) > 0
  by intro grows; auto using grows(|s|)

inductive chain: Val → Prop
  | chain_end: emp ⊢ chain(())
  | chain_link(p q: Val): p ↦ q * chain(q) ⊢ chain(p)

fun walk(p) := if p = () then () else walk(!p) end

theorem induction_on_a_precondition(p: Val): {chain(p)} walk(p) {emp}
  by intro h; induction h; auto

fun bump(p, c) := if p = () then () else c := 1; bump(!p, c) end

theorem the_rest_comes_along(p c v: Val): v ≠ 2 ⇒ {chain(p) * c ↦ v} bump(p, c) {chain(p) * c ↦ _}
  by intro not_two ⟨h, counter⟩; induction h; auto

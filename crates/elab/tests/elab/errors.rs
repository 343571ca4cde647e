//! The wording of errors and warnings.

use crate::support::{core, declare, show};

/// Each text, and the errors or warnings that it gets.
fn report(texts: &[&str]) -> String {
    let one = |text: &&str| {
        let diagnostics = declare(&mut core(), text).unwrap_or_else(|error| vec![error]);
        assert!(!diagnostics.is_empty(), "nothing is said of {text}");
        let shown: Vec<_> = diagnostics.iter().map(|diagnostic| show(text, diagnostic)).collect();
        format!("{text}\n{}", shown.join("\n"))
    };
    texts.iter().map(one).collect::<Vec<_>>().join("\n\n")
}

#[test]
fn names() {
    let said = report(&[
        "axiom a(opened: Prop): opened ⊢ opend",
        "axiom a(t: Trace): hits(t) ⊢ emp",
        "axiom a(x: Val): x = y",
        "axiom a: {emp} 1 {r = 1}",
        "axiom a(P: Val → Prop): ∀x. P(x) ⊢ P(x)",
        "axiom a: Frame",
        "axiom a: Nat = Nat",
        "axiom a(t: trace): ⊤",
        "axiom a(s: seq a): ⊤",
        "axiom a(s: Seq): ⊤",
        "axiom a(x x: Val): ⊤",
        "axiom a(t: Trace): t[1] = ⟨#push, _⟩",
        "fun f(x, x) := x",
        "fun f(x) := later(x)  fun later(x) := x",
    ]);
    insta::assert_snapshot!(said);
}

#[test]
fn types() {
    let said = report(&[
        "axiom a(p: Val, n: Int): p ↦ 2 * n ⊢ p ↦ n + n",
        "axiom a(p: Val): emp ⊢ ∃k. p ↦ 2 * k",
        "axiom a(n: Int): 2 * n = n + n",
        "axiom a: {emp} 1 {r. r > 0}",
        "axiom a: ∀P. P ⇒ P",
        "axiom a: ∀P. valid(P)",
        "axiom a(v: Val): emp ⊢ ∃Q. Q(v) * emp",
        "axiom a(f: Val, P: Prop): {P * {P} f() {P}} f() {P}",
        "axiom a(P: Prop, S: Spec): P ⊢ S",
        "axiom a(P: Prop): P ⇒ P",
        "axiom a: 1 + 1",
        "def pred(n: Nat): Nat := n - 1",
        "def owned(p: Val): Bool := p ↦ 1",
        "axiom a(s: seq Nat): trace(s) ⊢ emp",
        "axiom a(t: Trace, v: Val): t ++ v = t",
        "axiom a(t: Trace): t · t = t",
        "axiom a(p: Val): p ↦ (1, 2) ⊢ emp",
        "axiom a(v: Val): fst(v) = v",
        "axiom a(t: Trace): t = 1",
        "axiom a(n: Int): |n| ≥ 0",
        "axiom a(n: Int): n ∈ n",
        "axiom a(f v: Val): f(v) = v",
        "axiom a(t: Trace): t(1) = ()",
        "axiom a(t: Trace): trace(t, t) ⊢ emp",
        "axiom a: trace ⊢ emp",
        "axiom a(b: Bool): {emp} b {emp}",
        "axiom a(t: Trace): {emp} rev(t) {emp}",
        "def f(b: Bool): Bool := if b then 1 else ε end = 1",
        "axiom a: ∀f. f(f) = 1",
        "type Nat := | Z | S(Nat)  def one: Nat := S(0)",
    ]);
    insta::assert_snapshot!(said);
}

#[test]
fn patterns() {
    let said = report(&[
        "def head(xs: seq Int): Int := match xs with | x :: _ => x end",
        "def f(n: Nat): Nat := match n with | 0 => 0 | 1 => 1 end",
        "def f(s: Trace, n: Nat): Nat := match (s, n) with | ([], _) => 0 | (_, 0) => 1 end",
        "def f(v: Val): Nat := match v with | #a => 0 end",
        "type T := | Leaf | Node(T, T)  def f(t: T): Nat := match t with | Laef => 0 | Node(_, _) => 1 end",
        "type T := | Leaf | Node(T, T)  def f(t: T): Nat := match t with | Nod(_, _) => 1 | _ => 0 end",
        "type T := | Leaf | Node(T, T)  def f(t: T): Nat := match t with | Node(_) => 1 | _ => 0 end",
        "def f(s: Trace): Nat := match s with | [] => 0 | _ :: _ => 1 | [x] => 2 end",
        "def f(s: Trace): Nat := match s with | x :: x :: _ => 0 | _ => 1 end",
        "def f(n: Int): Int := match n with | 0 => 0 | m + 1 => m end",
        "def f(v: Val): Val := match v with | (a, b) => a end",
        "def f(n: Nat): Nat := match n with | m + 1000000 => m | _ => 0 end",
    ]);
    insta::assert_snapshot!(said);
}

#[test]
fn declarations() {
    let said = report(&[
        "type Void := | More(Void)",
        "type Cantor := | Wrap(Cantor → Bool)",
        "type Set('a) := | Of('a → Bool)  type Cantor := | Tip | Wrap(Set(Cantor))",
        "type Box := | Box('a)",
        "type Nest('a) := | End | More(Nest(seq 'a))",
        "type Twice := | Same | Same",
        "def paradox(n: Nat): Nat := paradox(n) + 1",
        "def same(s: Trace): Nat := match s with | [] => 0 | x :: rest => same(x :: rest) + 1 end",
        "def same(n: Nat): Nat := match n with | 0 => 0 | m + 1 => same(m + 1) + 1 end",
        "def singleton: Bool := ∀x y: 'a. x = y",
        "fun size() := $(if ∀x y: 'a. x = y then 1 else 2 end)",
        "inductive liar: Nat → Bool | lie(n: Nat): ¬liar(n) ⇒ liar(n)",
        "inductive odd: Val → Prop | rule(p: Val): odd(p) −∗ ⊥ ⊢ odd(p)",
        "inductive cell: Val → Prop | rule(p: Val): p ↦ 1 ⇒ cell(p)",
        "inductive size: Nat → Nat | rule: size(0) = 0",
        "inductive even: Nat → Bool | rule: even(0) | rule: even(2)",
    ]);
    insta::assert_snapshot!(said);
}

#[test]
fn warnings() {
    let said = report(&[
        "axiom a(P: Val → Prop, x: Val): ∀x. P(x) ⊢ P(x)",
        "axiom a(P: Val → Bool): ∀x. P(x) ⇒ ∃x. P(x)",
        "axiom a(r: Val): {r ↦ 1} !r {r. r = 1}",
        "axiom a(t: Trace): ∀i < |t|. t[i] = #tick",
    ]);
    insta::assert_snapshot!(said);
}

#[test]
fn what_is_probably_meant_gets_no_warning() {
    for text in [
        "axiom a(P: Val → Prop): ∀x. P(x) ⊢ ∃x. P(x)",
        "axiom a(x: Val): ∀x. x = x",
        "axiom a: ∀trace. trace = 1",
        "axiom a(t: Trace): ∀i < |t|. t[i + 1] = #tick",
        "axiom a(t: Trace): ∀i < |t|. i > 0 ⇒ t[i] = t[i + 1]",
        "axiom a(t u: Trace): ∀i < |t|. u[i] = #tick",
        "axiom a(t: Trace): ∀i ≤ |t|. t[i] ≠ #tick",
        "fun f(x) := let x = x + 1 in x",
    ] {
        assert_eq!(declare(&mut core(), text), Ok(Vec::new()), "{text}");
    }
}

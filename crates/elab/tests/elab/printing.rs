//! What the printer's text looks like.

use septrace_elab::{PrintOptions, Printer};
use septrace_kernel::{Datatype, Term, Type};

use crate::support::{Setting, core, declare};

#[test]
fn text_in_the_usual_style_is_printed_as_written() {
    let setting = Setting::new();
    for text in [
        "P * (Q ∨ R) ⊣⊢ P * Q ∨ P * R",
        "b ⇒ (P ⊢ Q −∗ P * Q)",
        "(∀x. F(x)) * ∃k: Int. p ↦ k * k > 0",
        "∀(s: seq Val) x y. x ∈ s ⇒ y ∉ s · x ++ s",
        "∀k < n. ∃x ∈ t. 1 ≤ k ≤ |t| ∧ t[k + 1] = ⟨#push, x, ()⟩",
        "t[n + 1..] ⊑ v :: u[1..i] ∧ ¬(i > j ≥ 0)",
        "i - (j - 1) = -1 × (n div 2)",
        "p ↦ _ * inv(λs. ⊤) * trace(ε) * spec(S ∧ valid(emp))",
        "map(λx. x + 1, ns) = [1, 2]",
        "(1: Val) = n ∧ |(ε: seq Int)| = |ε|",
        "(b: Prop) ∧ c",
        "match t with | [] => 0 | _ :: rest => |rest| end",
        "match v with | ⟨a, _⟩ => a | _ => () end",
        "match t with | [] => 0 | [x] => x | _ :: y :: _ => y end",
        "match n with | 0 => b | 1 => c | k + 2 => k = m end",
        "match [(n, t)] with | [] => 0 | (0, _) :: _ => 1 | (k + 1, []) :: _ => k | (_ + 1, _ :: s) :: _ => |s| end",
        "match [t] with | [] => t | [] :: _ => u | (_ :: s) :: _ => s end",
        "{P} let ⟨x, y, _⟩ = !p in p := x + y * 2; f(x, -1) {r. F(r)}",
        "{P} while v and (w or not v = 1) do emit (v + 1); f() end {Q}",
        "{P} ⟨λ_. if v then e end, λ⟨x, y⟩. ref $(i + 1)⟩ {Q}",
        "e = `((λx. x)(fst(v)))",
    ] {
        let options = PrintOptions { width: 200, ..PrintOptions::default() };
        assert_eq!(setting.printer().with_options(options).term(setting.term(text)), text);
    }
}

#[test]
fn long_terms_are_broken_by_their_structure() {
    let setting = Setting::new();
    let texts = [
        "∃open close. v = ⟨open, close⟩ ∧ ∃opened closed: Prop. valid(P ⇒ closed) ∧
         {closed} open() {opened} ∧ ∀x. {opened * x ↦ 1 * trace(t · ⟨#call, #open, x⟩)} close(x) {r. closed * r = ()}",
        "p ↦ 1 * v ↦ 2 * w ↦ 3 * trace(t · #open · #read · #close) * hist(t) * inv(L) ⊢ ∃x. p ↦ x * hist(t · #open)",
        "{p ↦ v} let done = ref () in while !p ≠ () do let ⟨x, rest⟩ = !p in if x > 0 then emit ⟨#positive, x⟩;
         done := x else emit ⟨#negative, x, rest⟩ end; p := rest end; !done {r. F(r)}",
        "match t with | [] => p = () | x :: rest => ∃q. p ↦ ⟨x, q⟩ * F(q) * trace(rest ++ u ++ rest) * hist(u) end",
    ];
    let options = PrintOptions { width: 50, ..PrintOptions::default() };
    let printed =
        texts.map(|text| setting.printer().with_options(options).term(setting.term(text)));
    insta::assert_snapshot!(printed.join("\n\n"));
}

#[test]
fn ascii() {
    let setting = Setting::new();
    let options = PrintOptions { ascii: true, ..PrintOptions::default() };
    let text = "(exists x. p |-> <<x, #a>> /\\ x != ()) * trace([] :+ #a) |- ~P -* Q";
    assert_eq!(setting.printer().with_options(options).term(setting.term(text)), text);
}

#[test]
fn markers_show_only_in_outlines() {
    let setting = Setting::new();
    let text = "{P} while v invariant {Q} do f(λx. ∀k: Int. {x ↦ k} !x {r. r = k}) end; {R} w {P}";
    let marked = setting.outline(text).unwrap().marked;
    assert_eq!(setting.printer().program(marked), "while v do f(λx. !x) end; w");
    let options = PrintOptions { outlines: true, ..PrintOptions::default() };
    assert_eq!(setting.printer().with_options(options).program(marked), text);
}

#[test]
fn statements_do_not_show_the_world() {
    let mut setting = Setting::new();
    declare(
        &mut setting.env,
        "axiom a(S: Spec): S  axiom b(S T: Spec): S ⊢ T  axiom c(S: Spec): spec(S) ⊢ emp",
    )
    .unwrap();
    let printed = ["a", "b", "c"]
        .map(|name| Printer::new(&setting.env).term(setting.env.fact(name).unwrap().statement()));
    assert_eq!(printed, ["∀S: Spec. S", "∀S T: Spec. (S ⊢ T)", "∀S: Spec. (spec(S) ⊢ emp)"]);
}

#[test]
fn namesakes_are_told_apart_in_all_that_one_printer_prints() {
    let env = core();
    let [first, second, bound] = ["x"; 3].map(|name| Term::var(name, Type::int()));
    let mut printer = Printer::new(&env);
    assert_eq!(printer.term(second.equals(first).unwrap()), "x1 = x");
    let all = Term::forall(&[bound], bound.equals(second).unwrap()).unwrap();
    assert_eq!(printer.term(all), "∀x2: Int. x2 = x1");
}

#[test]
fn a_hidden_constant_has_a_name_that_reaches_it() {
    let mut setting = Setting::new();
    let term = setting.term("rev(t)");
    declare(&mut setting.env, "def rev: Nat := 0").unwrap();
    assert_eq!(setting.printer().term(term), "hidden'rev(t)");
    assert_eq!(setting.term("hidden'rev(t)"), term);
}

#[test]
fn the_constructors_of_nat_are_shown_as_arithmetic() {
    let setting = Setting::new();
    let [zero, succ] = [0, 1].map(|index| Datatype::nat().constructors[index].constant.term());
    let twice = |start| succ.app(succ.app(start).unwrap()).unwrap();
    let equation = twice(setting.term("n")).equals(twice(zero)).unwrap();
    assert_eq!(setting.printer().term(equation), "n + 2 = 2");
}

#[test]
fn a_huge_term_is_cut_short() {
    let setting = Setting::new();
    let huge = (0..200).fold(setting.term("b"), |half, _| half.or(half).unwrap());
    let options = PrintOptions { size_limit: 4, ..PrintOptions::default() };
    assert_eq!(setting.printer().with_options(options).term(huge), "b ∨ b ∨ (… ∨ …) ∨ …");
    assert!(setting.printer().term(huge).len() < 100_000);
}

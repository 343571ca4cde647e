use septrace_syntax::ast::{DeclarationKind, Keyword};
use septrace_syntax::{parse_file, parse_tactics};

use crate::errors_in;

const MISTAKES: &[&str] = &[
    "theorem t(P: Prop): (P ⊢ P by auto",
    "theorem t: f(⟨a, b) by auto",
    "theorem t: P && Q by auto",
    "theorem t: P ** Q by auto",
    "theorem t: a == a by auto",
    "theorem t: a -> b by auto",
    "theorem t: a /∖ b by auto",
    "theorem t: a and b by auto",
    "theorem t: a = b = c by auto",
    "theorem t: a ⊢ b ⊢ c by auto",
    "theorem t: ∀x: Int, x = x by auto",
    "theorem t: a + by auto",
    "theorem t: a\u{202E}b by auto",
    "theorem t: caf\u{FFFD} by auto",
    "theorem t: ⊤",
    "theorem t: ⊤ by atuo",
    "theorem t: ⊤ by lia",
    "theorem t: ⊤ by intro x auto",
    "theorem t: ⊤ outline {P} x := 1 {Q}",
    "theorem t: ⊤ outline {r. P} x qed",
    "theorem t: ⊤ /* by auto",
    "theorm t: ⊤ by auto",
    "(* a comment *)",
    "def f(x: Int) := x",
    "def f(type: Int): Int := 1",
    "def f: Int = 1",
    "def f: Int := if a then b end",
    "def f: Int := match x with | 0 -> 1 end",
    "fun f(x) := if x then 1",
    "fun f(x) := emit x + 1",
    "fun f(x) := ref x * 2",
    "fun f(x) := x := λy. y",
    "fun f(x) := g x",
    "fun f(x) := x ∧ y",
    "fun f(x) := x / 2",
    "fun f(x) := 0 < x < 2",
    "fun f(x) := while x do {P} y end",
];

#[test]
fn each_mistake_gets_one_message_in_the_right_place() {
    let mut shown = String::new();
    for text in MISTAKES {
        let [error] = &errors_in(text)[..] else { panic!("not one error: {text}") };
        let (before, after) = (&text[..error.span.start], &text[error.span.end..]);
        let marked = format!("{before}«{}»{after}", &text[error.span.range()]);
        shown += &format!("{}\n  {}\n", marked.replace('\u{202E}', "?"), error.message);
        shown.extend(error.help.iter().map(|help| format!("  help: {help}\n")));
    }
    insta::assert_snapshot!(shown);
}

#[test]
fn an_error_spoils_only_its_declaration() {
    let text = "theorem a: (⊤ by auto\ntheorem b: ⊤ by auto\ntheorm c: ⊤ by auto\ndef d: Nat := 1";
    let declarations = parse_file(text);
    let names: Vec<_> = declarations.iter().map(|d| d.name().map(|name| &name.text[..])).collect();
    assert_eq!(names, [Some("a"), Some("b"), None, Some("d")]);
    assert!(matches!(
        declarations[0].kind,
        DeclarationKind::Broken { keyword: Some(Keyword::Theorem), .. }
    ));
    assert_eq!(errors_in(text).len(), 2);
}

#[test]
fn only_text_that_could_go_on_is_incomplete() {
    for text in ["def f: Int :=", "fun f(x) := if x then", "theorem t: ⊤ proof auto", "/* a"] {
        assert!(errors_in(text)[0].incomplete, "{text}");
    }
    for text in ["def f: Int := )", "theorem t: ⊤ + by auto"] {
        assert!(!errors_in(text)[0].incomplete, "{text}");
    }
    assert!(parse_tactics("split;").unwrap_err().incomplete);
}

#[test]
fn stray_text_after_an_attribute_leaves_the_theorem_its_name() {
    let declarations = parse_file("@[rewrite]\n?\ntheorem t: ⊤ by auto");
    assert_eq!(declarations.len(), 1);
    assert_eq!(declarations[0].name().unwrap().text, "t");
}

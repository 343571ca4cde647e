//! Large and deep input is parsed or refused, with no overflow and no backtracking.

use septrace_syntax::limits::{NESTING, NUMERAL_DIGITS};

use crate::errors_in;

/// What opens a level, what stands innermost, and what closes a level.
const NESTS: &[(&str, &str, &str, &str)] = &[
    ("def a: T := ", "(", "1", ")"),
    ("def a: T := ", "f([", "1", "])"),
    ("def a: T := ", "¬", "1", ""),
    ("def a: T := ", "∀x. ", "1", ""),
    ("def a: T := ", "|", "x", "|"),
    ("def a: T := ", "", "f", "(x)"),
    ("def a: T := ", "{", "P", "} e {Q}"),
    ("axiom def a: ", "A → ", "A", ""),
    ("fun a() := ", "if a then ", "1", " end"),
    ("fun a() := ", "let x = ", "1", " in x"),
    ("fun a() := ", "λx. ", "1", ""),
    ("theorem a: T by ", "try ", "auto", ""),
    ("theorem a: T by ", "outline x {P} by (", "auto", ") qed"),
];

#[test]
fn nesting_is_accepted_up_to_a_limit() {
    for (head, open, middle, close) in NESTS {
        let nest = |depth| format!("{head}{}{middle}{}", open.repeat(depth), close.repeat(depth));
        assert_eq!(errors_in(&nest(NESTING / 3 - 2)), [], "{open}");
        assert!(errors_in(&nest(100_000))[0].message.contains("nested too deeply"), "{open}");
    }
    let deepest = format!("fun a() := {}1{}", "(".repeat(NESTING - 1), ")".repeat(NESTING - 1));
    assert_eq!(errors_in(&deepest), []);
}

#[test]
fn an_error_deep_inside_is_found_without_backtracking() {
    for (head, open, _, close) in NESTS {
        assert_eq!(
            errors_in(&format!("{head}{}?{}", open.repeat(200), close.repeat(200))).len(),
            1
        );
    }
}

#[test]
fn long_runs_do_not_nest() {
    for (head, link, last) in [
        ("def a: T := ", "P ⇒ ", "Q"),
        ("fun a() := ", "let x = 1 in emit x; ", "x"),
        ("", "/* ", &"*/ ".repeat(20_000)),
    ] {
        assert_eq!(errors_in(&format!("{head}{}{last}", link.repeat(20_000))), []);
    }
}

#[test]
fn a_numeral_has_a_limit() {
    let text = format!("def a: Nat := {}", "9".repeat(NUMERAL_DIGITS + 1));
    assert!(errors_in(&text)[0].message.contains("too long"));
}

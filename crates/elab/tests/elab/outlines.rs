//! The markers of outlines.

use septrace_elab::marked_span;
use septrace_kernel::Term;
use septrace_logic::terms::{open, replace};
use septrace_logic::{Known, Views};
use septrace_syntax::parse_program;

use crate::support::{Setting, core, declare};

fn erase(term: Term) -> Term {
    let erased = replace(term, &mut |part| match (part.known_head()?, part.spine().1.as_slice()) {
        (Known::EAt, [_, inner])
        | (Known::EAssert, [_, _, inner])
        | (Known::EEnsure, [_, inner, _]) => Some(erase(*inner)),
        (Known::EInvariant, [_, _, test, body]) => {
            Known::EWhile.of(&[erase(*test), erase(*body)]).ok()
        }
        (Known::EGhost, [function]) => Some(erase(open(*function).ok()?.1)),
        _ => None,
    });
    erased.unwrap()
}

#[test]
fn erasing_the_markers_gives_the_plain_program() {
    let setting = Setting::new();
    for (outline, plain) in [
        ("{P} let x = !p in {p ↦ x} p := 1; {Q} {R} x {r. r = x} {P}", "let x = !p in p := 1; x"),
        ("while !p invariant {P} do {Q} emit 1; {P} end", "while !p do emit 1 end"),
        ("λ(a, b). ∀x (k: Int). {a ↦ x} f(a, -1) {r. r = k}", "λ(a, b). f(a, -1)"),
        ("⟨!p, v, 2⟩; v and w or not v", "⟨!p, v, 2⟩; v and w or not v"),
        ("if v then {P} w {Q} else e {Q} end", "if v then w else e end"),
    ] {
        let outline = setting.outline(outline).unwrap();
        let plain = setting.elaborator().program(&parse_program(plain).unwrap()).unwrap();
        assert_eq!((erase(outline.marked), outline.plain), (plain, plain));
    }
}

#[test]
fn markers_are_numbered_by_their_places() {
    let body = "{P} let x = !p in x {Q} by (sorry) {r. F(r)}";
    let outline = Setting::new().outline(body).unwrap();
    assert_eq!(
        format!("{:?}", outline.marked),
        "EAssert(0, P, ELet(EAt(1, EUnary(OpRead, EVal(p))), \
         λx.(EEnsure(4, EEnsure(3, EAt(2, EVal(x)), λ_.(Q)), λr.(F(r))))))"
    );
    let text = format!("outline {body}");
    let places: Vec<_> =
        outline.places.iter().map(|p| (&text[p.span.range()], p.by.is_some())).collect();
    assert_eq!(
        places,
        [("{P}", false), ("!p", false), ("x", false), ("{Q}", true), ("{r. F(r)}", false)]
    );
}

#[test]
fn outlines_whose_markers_would_change_the_program_are_refused() {
    let code = |body| Setting::new().outline(body).err().map(|error| error.code);
    assert_eq!(code("λx. ∀v. {P} f(v) {Q}"), Some("ghost-in-code"));
    assert_eq!(code("⟨v, (w {P})⟩"), Some("misplaced-assertion"));
}

#[test]
fn the_markers_of_a_fun_hold_their_spans() {
    let (text, mut env) = ("fun get(p) := !p", core());
    declare(&mut env, text).unwrap();
    let fun = env.fun(env.constant("get").unwrap()).unwrap();
    let [number, _] = open(fun.marked_body).unwrap().1.as_known(Known::EAt).unwrap();
    assert_eq!(&text[marked_span(number.as_int().unwrap().try_into().unwrap()).range()], "!p");
    assert_eq!(erase(fun.marked_body), fun.body);
}

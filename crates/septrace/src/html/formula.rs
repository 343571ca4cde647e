//! A formula that fits any width, by breaking at its outermost connectives first.

use maud::{Markup, html};

/// Loosest first. A line may end after one of these.
const CONNECTIVES: [&[&str]; 5] = [&["⊢", "⊣⊢"], &["⇒", "−∗", "⇔"], &["∨"], &["∧"], &["*"]];

/// Parts are nested at most this deep. Below that, a line breaks at any space.
const DEEPEST: usize = 5;

struct Word<'a> {
    text: &'a str,
    /// If a line may end here: how many brackets are open, and how tightly the place binds.
    joint: Option<(usize, usize)>,
}

pub fn render(formula: &str) -> Markup {
    let texts: Vec<_> = formula.split_whitespace().collect();
    let mut open = 0usize;
    let word = |(at, &text): (usize, &&'_ str)| {
        open += text.matches(['(', '[', '{', '⟨']).count();
        open = open.saturating_sub(text.matches([')', ']', '}', '⟩']).count());
        let connective = CONNECTIVES.iter().position(|level| level.contains(&text));
        // A triple comes apart around its program.
        let at_brace =
            text.ends_with('}') || texts.get(at + 1).is_some_and(|it| it.starts_with('{'));
        let level = connective.or(at_brace.then_some(CONNECTIVES.len()));
        level.map(|level| (open, level))
    };
    let joints = texts.iter().enumerate().map(word);
    let words: Vec<_> = joints.zip(&texts).map(|(joint, text)| Word { text, joint }).collect();
    parts(&words, DEEPEST)
}

/// Each part is a box, which the browser moves to a new line before it breaks it.
fn parts(words: &[Word], depth: usize) -> Markup {
    let inner = &words[..words.len().saturating_sub(1)];
    match inner.iter().filter_map(|word| word.joint).min().filter(|_| depth > 0) {
        None => html! { (words.iter().map(|word| word.text).collect::<Vec<_>>().join(" ")) },
        loosest => html! {
            @for (at, part) in words.split_inclusive(|word| word.joint == loosest).enumerate() {
                @if at > 0 { " " }
                span { (parts(part, depth - 1)) }
            }
        },
    }
}

#[test]
fn a_triple_comes_apart_before_its_assertions_do() {
    let markup = render("{a * b} f(x) {c}").into_string().replace("span", "");
    assert_eq!(markup, "<><>{a *</> <>b}</></> <>f(x)</> <>{c}</>");
}

//! Protocols, whose words are not reserved and whose labels may be.

use septrace_syntax::ast::{DeclarationKind, Protocol};
use septrace_syntax::parse_file;

/// A word for each declaration: its name, or its error.
fn declared(text: &str) -> Vec<String> {
    let describe = |it: septrace_syntax::ast::Declaration| match &it.kind {
        DeclarationKind::Broken { error, .. } => error.message.clone(),
        DeclarationKind::Theorem(theorem) if theorem.proof.is_err() => "bad proof".to_string(),
        _ => it.name().map_or(String::new(), |name| name.text.clone()),
    };
    parse_file(text).into_iter().map(describe).collect()
}

fn protocol(text: &str) -> Protocol {
    match &parse_file(text)[..] {
        [only] if let DeclarationKind::Protocol(protocol) = &only.kind => protocol.clone(),
        _ => panic!("{:?}", declared(text)),
    }
}

#[test]
fn results_are_numbers_tags_or_unit() {
    let read = protocol("protocol p f: a -> b if -1, c if #no, a if (), b if true initial a end");
    let results = read.transitions[0].targets.iter().flat_map(|target| &target.result);
    assert_eq!(results.map(|it| it.to_string()).collect::<Vec<_>>(), ["-1", "#no", "()", "1"]);
    assert_eq!(read.initial[0].text, "a");
}

#[test]
fn any_word_names_a_state_or_an_operation() {
    let words = ["end", "initial", "protocol", "if", "type", "theorem", "budget", "proof", "let"];
    for (word, gap) in words.iter().flat_map(|word| [(word, " "), (word, "\n")]) {
        let line = format!("{word}: {word} → {word}");
        let text = ["protocol p", &format!("initial {word}"), &line, &line, "end"].join(gap);
        assert_eq!(protocol(&text).transitions.len(), 2, "{text}");
        assert_eq!(declared(&format!("fun f() := 1 {text} fun g() := 2")), ["f", "p", "g"]);
    }
}

#[test]
fn protocol_and_initial_are_still_names() {
    let text = "
        def protocol(initial: Nat): Nat := initial
        def a(protocol initial x: Nat → Bool): Bool := ∀protocol initial x y: Nat → Bool. ⊤
        def b: Nat → Nat := protocol
        budget 2
        fun c(protocol) := if protocol then
        protocol end
        theorem d: ⊤ by intro protocol initial x; exact protocol
        protocol e initial s f: s → s end
        theorem f: ⊤ proof
        intro protocol initial
        auto qed";
    let expected = ["protocol", "a", "b", "", "c", "d", "e", "f"];
    assert_eq!(declared(text), expected);
    assert_eq!(declared(&text.replace("        ", "")), expected);
}

#[test]
fn a_mistake_spoils_only_its_protocol() {
    for (body, message) in [
        ("f: a → b if 1", "this `protocol` is never closed with `end`"),
        ("f: a => b end", "expected `→`, found `=`"),
        ("f: a →\n g: a → a end", "expected a state, found `g`"),
        ("f: a →\nend", "expected a state, found `end`"),
        ("f a → b end", "expected `:`, found `a`"),
        ("f: a → b if ok end", "expected a result such as `1`, `-1`, `#ok` or `()`, found `ok`"),
    ] {
        let text = format!("fun f() := 1\nprotocol p\n initial a\n {body}\nfun g() := 2");
        assert_eq!(declared(&text), ["f", message, "g"]);
    }
}

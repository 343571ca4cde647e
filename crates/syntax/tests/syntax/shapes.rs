//! Precedence and spellings, by comparing a text with one that must give the same tree.

use septrace_syntax::ast::*;
use septrace_syntax::*;

/// The tree without its spans.
fn shape(tree: impl std::fmt::Debug) -> String {
    let text = format!("{tree:?}");
    text.split("Span {").map(|part| part.split_once('}').map_or(part, |(_, rest)| rest)).collect()
}

fn assert_same<T: std::fmt::Debug>(
    parse: fn(&str) -> Result<T, SyntaxError>,
    pairs: &[(&str, &str)],
) {
    for (text, explicit) in pairs {
        assert_eq!(
            shape(parse(text).expect(text)),
            shape(parse(explicit).expect(explicit)),
            "{text}"
        );
    }
}

#[test]
fn brackets_change_the_shape() {
    assert_ne!(shape(parse_term("a + b × c")), shape(parse_term("(a + b) × c")));
    assert_ne!(shape(parse_term("a")), shape(parse_term("b")));
}

#[test]
fn term_operators_have_their_precedence() {
    assert_same(
        parse_term,
        &[
            ("a ⇔ b ⇒ c ∨ d ∧ e * f ⊢ g", "(a ⇔ (b ⇒ (c ∨ (d ∧ (e * f))))) ⊢ g"),
            ("¬a = b * c", "(¬(a = b)) * c"),
            ("p ↦ x :: s ++ t · n + 2 × -m", "p ↦ (x :: (s ++ t · (n + (2 × (-m)))))"),
            ("-f(x)[1]", "-((f(x))[1])"),
            ("a * ∃x. b ⇒ c ⊢ ∀y. d ∧ e", "(a * (∃x. (b ⇒ c))) ⊢ (∀y. (d ∧ e))"),
            ("t[|t|-1]", "t[(|t|) - 1]"),
            ("|s|-|t| |- |s| = 0", "((|s|) - (|t|)) ⊢ ((|s|) = 0)"),
            ("∀i < |t|. i ∈ t[1..]", "∀i < (|t|). (i ∈ (t[1..]))"),
        ],
    );
}

#[test]
fn ascii_and_pasted_symbols_match_unicode() {
    assert_same(
        parse_term,
        &[
            (
                "forall x in s. ~a /\\ b \\/ true ==> false <=> c -* d -||- e",
                "∀x ∈ s. ¬a ∧ b ∨ ⊤ ⇒ ⊥ ⇔ c −∗ d ⊣⊢ e",
            ),
            (
                "exists x. p |-> <<a, <<b, c>>>> * [] :+ x prefixof t",
                "∃x. p ↦ ⟨a, ⟨b, c⟩⟩ * ε · x ⊑ t",
            ),
            (
                "\\x. a != b times 2 /\\ c <= d /\\ e >= f /\\ g notin h",
                "λx. a ≠ b × 2 ∧ c ≤ d ∧ e ≥ f ∧ g ∉ h",
            ),
            (
                "a − 1 = b ∗ t ⋅ \u{3008}x, y\u{3009} ⟹\u{A0}cafe\u{301}",
                "a - 1 = b * t · ⟨x, y⟩ ⇒ café",
            ),
            ("a /* b /* c */ d */ + // e\n f", "a + f"),
        ],
    );
}

#[test]
fn types_group_to_the_right() {
    assert_same(
        parse_type,
        &[("seq seq A * B times C -> D ⟶ E", "((seq (seq A)) × (B × C)) → (D → E)")],
    );
}

#[test]
fn program_operators_have_their_precedence() {
    assert_same(
        parse_program,
        &[
            (
                "p := not a < b and c or !q + 2 * -n",
                "p := (((not (a < b)) and c) or ((!q) + (2 * (-n))))",
            ),
            ("f(λx. a; b, c)", "f(⟨λx. (a; b), c⟩)"),
            ("1 + let x = 2 in a; b", "1 + (let x = 2 in a; b)"),
            ("if true then a; b; end;", "if 1 then (a; b) end"),
            ("λ(). emit f(x)(y)", "λ_. emit ((f(x))(y))"),
        ],
    );
}

#[test]
fn tactic_lists_need_no_line_breaks() {
    assert_same(
        parse_tactics,
        &[
            (
                "intro x y apply h (auto; simp) exact k (1)",
                "(intro x y) (apply h) (auto; simp) (exact k(1))",
            ),
            ("cases x <|> try auto; split", "((cases x) <|> (try auto)); split"),
        ],
    );
}

fn outline_statements(outline: &str) -> Vec<Statement> {
    let tactic = parse_tactics(outline).unwrap().remove(0);
    let TacticKind::Outline(outline) = tactic.kind else { panic!("not an outline") };
    let ProgramKind::Block(statements) = outline.body.kind else { panic!("not a block") };
    statements
}

#[test]
fn an_outline_is_one_flat_block() {
    use Statement::{Assert, Let, Run};
    let statements =
        outline_statements("outline {A} let x = !p in {B} {C} by (auto) x; {r. D} qed");
    assert!(matches!(
        statements[..],
        [Assert(_), Let { .. }, Assert(_), Assert(_), Run(_), Assert(_)]
    ));
}

#[test]
fn a_last_assertion_goes_to_a_lambda_only_if_it_has_a_first() {
    assert_eq!(outline_statements("outline {A} λx. x {f. B} qed").len(), 3);
    assert_eq!(outline_statements("outline {A} λx. ∀n. {B} x {r. C} qed").len(), 2);
}

#[test]
fn declarations_keep_their_comments_and_attributes() {
    let text = "/// One\n/// two\n@[rewrite, budget 3] lemma a: ⊤ by auto budget 2 axiom type T import x/type";
    let declarations = parse_file(text);
    assert_eq!(declarations.len(), 4);
    assert_eq!(declarations[0].doc.as_deref(), Some("One\ntwo"));
    assert_eq!(declarations[0].attributes[1].arguments[0].text, "3");
    assert_eq!(&text[declarations[0].span.range()], "lemma a: ⊤ by auto");
    assert_eq!(declarations[1].kind, DeclarationKind::Budget(2));
    assert!(
        matches!(&declarations[3].kind, DeclarationKind::Import(path) if path.text == "x/type")
    );
}

#[test]
fn the_word_lists_agree_with_the_grammar() {
    for word in RESERVED_WORDS {
        let parsed = parse_term(word).map(|term| term.kind);
        assert!(!matches!(parsed, Ok(TermKind::Name(_))), "{word}");
        assert!(parse_term(&format!("{word}x")).is_ok(), "{word}");
    }
    for word in TACTIC_WORDS {
        assert!(parse_tactics(word).err().is_none_or(|error| error.incomplete), "{word}");
    }
}

//! Cuts a file into declarations before any is parsed, so that one error spoils only one.

use crate::Span;
use crate::ast::Keyword;
use crate::grammar::RESERVED_WORDS;
use crate::scan::{as_closer, closer_of, starts_name, tokens};

/// The text of one declaration, or of whatever stands where one should.
#[derive(Clone, Copy)]
pub(crate) struct Piece {
    /// From its first token to its last, attributes included.
    pub span: Span,
    pub keyword: Option<(Keyword, Span)>,
    /// Where a theorem's `by`, `proof` or `outline` is.
    pub proof_start: Option<usize>,
}

/// The words that start a declaration.
pub const DECLARATION_WORDS: &[&str] = &[
    "import",
    "type",
    "def",
    "inductive",
    "fun",
    "theorem",
    "lemma",
    "axiom",
    "budget",
    "protocol",
];

fn keyword(token: &str) -> Option<Keyword> {
    Some(match token {
        "import" => Keyword::Import,
        "type" => Keyword::Type,
        "def" => Keyword::Def,
        "inductive" => Keyword::Inductive,
        "fun" => Keyword::Fun,
        "protocol" => Keyword::Protocol,
        "theorem" | "lemma" => Keyword::Theorem,
        "axiom" => Keyword::Axiom,
        _ => return None,
    })
}

pub(crate) fn starts_line(text: &str, at: usize) -> bool {
    let mut before = text[..at].chars().rev();
    before.find(|&c| matches!(c, '\n' | '\r') || !c.is_whitespace()).is_none_or(char::is_whitespace)
}

/// Whether the word `protocol` at `span` starts a declaration. It is not reserved, so it does only
/// if a name follows it at the left margin, or if what follows has the shape of a protocol.
fn starts_protocol(text: &str, code: &str, span: Span, is_nested: bool) -> bool {
    let mut ahead = tokens(code, Span::new(span.end, code.len()));
    let Some((at, name)) = ahead.next().filter(|(_, name)| name.starts_with(starts_name)) else {
        return false;
    };
    let at_margin = span.start == 0 || text[..span.start].ends_with(['\n', '\r']);
    let is_heading = at_margin && !text[span.end..at.start].contains(['\n', '\r']);
    let body: Vec<_> = ahead.take(6).map(|(_, token)| token).collect();
    let has_shape = matches!(
        body[..],
        ["end", ..]
            | ["initial", _, "end", ..]
            | [_, ":", _, "→" | "⟶" | "-", ..]
            | ["initial", _, _, ":", _, "→" | "⟶" | "-"]
    );
    !RESERVED_WORDS.contains(&name) && (is_heading || (has_shape && !is_nested))
}

/// How far a protocol has been read. Any word may name a state or an operation there.
#[derive(Clone, Copy, PartialEq)]
enum InProtocol {
    No,
    BeforeState,
    Elsewhere,
}

impl InProtocol {
    fn after(self, token: &str, next: &str) -> InProtocol {
        match (self, token) {
            (InProtocol::No, _) => InProtocol::No,
            (_, ":" | "→" | "⟶" | ">" | ",") => InProtocol::BeforeState,
            (InProtocol::Elsewhere, "initial") => InProtocol::BeforeState,
            (InProtocol::Elsewhere, "end") if next != ":" => InProtocol::No,
            _ => InProtocol::Elsewhere,
        }
    }
}

pub(crate) fn split(text: &str, code: &str) -> Vec<Piece> {
    let mut pieces: Vec<Piece> = Vec::new();
    let mut stream = tokens(code, Span::new(0, code.len())).peekable();
    let mut depth = 0usize;
    let mut previous = "";
    let mut in_attributes = false;
    let mut in_binder = false;
    let mut in_protocol = InProtocol::No;
    while let Some((span, token)) = stream.next() {
        let next = stream.peek().map_or("", |(_, next)| *next);
        let in_path = code[..span.start].ends_with(['/', '-']);
        // A keyword in mid-line with no name after it is more likely a reserved word misused.
        let in_place = || match in_protocol {
            InProtocol::No => {
                starts_line(text, span.start)
                    || (depth == 0 && next.starts_with(starts_name) && !in_path)
            }
            _ => starts_line(text, span.start) && next != ":",
        };
        let found = keyword(token).filter(|found| match found {
            Keyword::Type | Keyword::Def if previous == "axiom" => false,
            Keyword::Protocol => {
                let is_nested = depth > 0 || in_binder || in_protocol != InProtocol::No;
                starts_protocol(text, code, span, is_nested)
            }
            _ => in_place(),
        });
        let budget = token == "budget"
            && next.starts_with(|c: char| c.is_ascii_digit())
            && (depth == 0 || (!in_attributes && starts_line(text, span.start)));
        let starts = found.is_some() || budget || token == "@[";
        if pieces.is_empty() || (starts && !in_attributes) {
            pieces.push(Piece { span, keyword: None, proof_start: None });
            depth = 0;
        }
        let Some(piece) = pieces.last_mut() else { continue };
        piece.span.end = span.end;
        if starts {
            in_attributes = token == "@[";
            piece.keyword = found.map(|keyword| (keyword, span));
        }
        if let Some((Keyword::Theorem, keyword_span)) = piece.keyword
            && piece.proof_start.is_none()
            && matches!(token, "by" | "proof" | "outline")
            && !code[keyword_span.end..span.start].trim_start().is_empty()
            && !matches!(next, ":" | "," | ")")
        {
            piece.proof_start = Some(span.start);
        }
        in_protocol = match found {
            // The protocol's own name is passed over as a state's is.
            Some(Keyword::Protocol) => InProtocol::BeforeState,
            _ if starts => InProtocol::No,
            _ => in_protocol.after(token, next),
        };
        in_binder = matches!(token, "∀" | "∃" | "λ" | "\\" | "forall" | "exists")
            || (in_binder && token.starts_with(starts_name));
        if in_protocol != InProtocol::No {
            depth = 0;
        } else if closer_of(token).is_some() && !(in_attributes && token.starts_with(starts_name)) {
            // In `@[only outline]`, the word opens nothing.
            depth += 1;
        } else if as_closer(token).is_some() {
            depth = depth.saturating_sub(1);
        }
        previous = token;
    }
    pieces
}

//! Cuts a file into declarations before any is parsed, so that one error spoils only one.

use crate::Span;
use crate::ast::Keyword;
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
pub const DECLARATION_WORDS: &[&str] =
    &["import", "type", "def", "inductive", "fun", "theorem", "lemma", "axiom", "budget"];

fn keyword(token: &str) -> Option<Keyword> {
    Some(match token {
        "import" => Keyword::Import,
        "type" => Keyword::Type,
        "def" => Keyword::Def,
        "inductive" => Keyword::Inductive,
        "fun" => Keyword::Fun,
        "theorem" | "lemma" => Keyword::Theorem,
        "axiom" => Keyword::Axiom,
        _ => return None,
    })
}

pub(crate) fn starts_line(text: &str, at: usize) -> bool {
    let mut before = text[..at].chars().rev();
    before.find(|&c| matches!(c, '\n' | '\r') || !c.is_whitespace()).is_none_or(char::is_whitespace)
}

pub(crate) fn split(text: &str, code: &str) -> Vec<Piece> {
    let mut pieces: Vec<Piece> = Vec::new();
    let mut stream = tokens(code, Span::new(0, code.len())).peekable();
    let mut depth = 0usize;
    let mut previous = "";
    let mut in_attributes = false;
    while let Some((span, token)) = stream.next() {
        let next = stream.peek().map_or("", |(_, next)| *next);
        let in_path = code[..span.start].ends_with(['/', '-']);
        // A keyword in mid-line with no name after it is more likely a reserved word misused.
        let in_place = || {
            starts_line(text, span.start)
                || (depth == 0 && next.starts_with(starts_name) && !in_path)
        };
        let found = keyword(token).filter(|found| {
            let opaque = previous == "axiom" && matches!(found, Keyword::Type | Keyword::Def);
            !opaque && in_place()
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
        if closer_of(token).is_some() {
            depth += 1;
        } else if as_closer(token).is_some() {
            depth = depth.saturating_sub(1);
        }
        previous = token;
    }
    pieces
}

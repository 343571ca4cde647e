//! The pass before the grammar: it blanks out comments, and cuts text into rough tokens.

use crate::{Span, SyntaxError};

/// Stands in `Scanned::code` for each byte of an invisible character. No rule matches it.
pub(crate) const FORBIDDEN: char = '\0';

pub(crate) struct Scanned {
    /// The text with comments and white space turned into spaces. Byte positions are unchanged.
    pub code: String,
    /// Each `///` line, without the slashes.
    pub doc_lines: Vec<Span>,
    pub unclosed_comment: Option<SyntaxError>,
}

pub(crate) fn scan(text: &str) -> Scanned {
    let mut code = String::with_capacity(text.len());
    let mut doc_lines = Vec::new();
    let mut unclosed_comment = None;
    while let Some(next) = text[code.len()..].chars().next() {
        let start = code.len();
        let rest = &text[start..];
        let (filler, length) = if next.is_ascii_graphic() && next != '/' {
            code.push(next);
            continue;
        } else if rest.starts_with("//") {
            let length = rest.find(['\n', '\r']).unwrap_or(rest.len());
            if rest.starts_with("///") && !rest.starts_with("////") {
                doc_lines.push(Span::new(start + 3, start + length));
            }
            (' ', length)
        } else if rest.starts_with("/*") {
            let length = block_comment_length(rest).unwrap_or_else(|| {
                let error = SyntaxError::new(
                    Span::new(start, start + 2),
                    "this comment is never closed with `*/`",
                );
                let help = "comments nest, so each `/*` inside needs its own `*/`";
                unclosed_comment = Some(SyntaxError { incomplete: true, ..error.with_help(help) });
                rest.len()
            });
            (' ', length)
        } else if next.is_whitespace() || (next == '\u{FEFF}' && start == 0) {
            (' ', next.len_utf8())
        } else if invisible_name(next).is_some() {
            (FORBIDDEN, next.len_utf8())
        } else {
            code.push(next);
            continue;
        };
        code.extend(std::iter::repeat_n(filler, length));
    }
    Scanned { code, doc_lines, unclosed_comment }
}

fn block_comment_length(text: &str) -> Option<usize> {
    let bytes = text.as_bytes();
    let (mut at, mut depth) = (0, 0usize);
    loop {
        match bytes.get(at..at + 2)? {
            b"/*" => (at, depth) = (at + 2, depth + 1),
            b"*/" if depth == 1 => return Some(at + 2),
            b"*/" => (at, depth) = (at + 2, depth - 1),
            _ => at += 1,
        }
    }
}

/// What to call a character that cannot be seen, or that changes the direction of the text.
pub fn invisible_name(character: char) -> Option<&'static str> {
    Some(match character {
        '\u{AD}' => "soft hyphen",
        '\u{34F}' => "combining grapheme joiner",
        '\u{61C}' => "Arabic letter mark",
        '\u{115F}' | '\u{1160}' | '\u{3164}' | '\u{FFA0}' => "Hangul filler",
        '\u{17B4}' | '\u{17B5}' => "Khmer inherent vowel",
        '\u{180E}' => "Mongolian vowel separator",
        '\u{180B}'..='\u{180F}' | '\u{FE00}'..='\u{FE0F}' | '\u{E0100}'..='\u{E01EF}' => {
            "variation selector"
        }
        '\u{200B}' => "zero width space",
        '\u{200C}' => "zero width non-joiner",
        '\u{200D}' => "zero width joiner",
        '\u{200E}' => "left-to-right mark",
        '\u{200F}' => "right-to-left mark",
        '\u{202A}' => "left-to-right embedding",
        '\u{202B}' => "right-to-left embedding",
        '\u{202C}' => "pop directional formatting",
        '\u{202D}' => "left-to-right override",
        '\u{202E}' => "right-to-left override",
        '\u{2060}' => "word joiner",
        '\u{2061}'..='\u{2064}' => "invisible operator",
        '\u{2066}' => "left-to-right isolate",
        '\u{2067}' => "right-to-left isolate",
        '\u{2068}' => "first strong isolate",
        '\u{2069}' => "pop directional isolate",
        '\u{FEFF}' => "zero width no-break space",
        _ if character.is_whitespace() => return None,
        _ if character.is_control() => "control character",
        _ if !character.is_ascii() && pest::unicode::FORMAT(character) => "format character",
        _ => return None,
    })
}

/// The grammar's `name_start`.
pub fn starts_name(character: char) -> bool {
    match character {
        'λ' => false,
        _ if character.is_ascii() => character.is_ascii_alphabetic() || character == '_',
        _ => pest::unicode::LETTER(character),
    }
}

/// The grammar's `name_char`.
pub fn continues_name(character: char) -> bool {
    use pest::unicode::{LETTER, MARK, NUMBER};
    if character.is_ascii() {
        character.is_ascii_alphanumeric() || matches!(character, '_' | '\'')
    } else {
        LETTER(character) || NUMBER(character) || MARK(character)
    }
}

/// The words, tags, numerals and symbols in `span` of blanked-out code. Symbols are single
/// characters, but for `<<`, `>>`, `:=` and `@[`.
pub(crate) fn tokens(code: &str, span: Span) -> impl Iterator<Item = (Span, &str)> + Clone {
    let mut at = span.start;
    std::iter::from_fn(move || {
        let rest = code[at..span.end].trim_start_matches(' ');
        let first = rest.chars().next()?;
        let length = if starts_name(first) || first.is_ascii_digit() || matches!(first, '#' | '\'')
        {
            let tail = rest[first.len_utf8()..].trim_start_matches(continues_name);
            rest.len() - tail.len()
        } else if ["<<", ">>", "@[", ":="].iter().any(|symbol| rest.starts_with(symbol)) {
            2
        } else {
            first.len_utf8()
        };
        let start = span.end - rest.len();
        at = start + length;
        Some((Span::new(start, at), &rest[..length]))
    })
}

/// The closing token for an opening one.
pub(crate) fn closer_of(token: &str) -> Option<&'static str> {
    Some(match token {
        "(" => ")",
        "[" | "@[" => "]",
        "{" => "}",
        "⟨" | "<<" | "\u{2329}" | "\u{3008}" => "⟩",
        "if" | "match" | "while" => "end",
        "proof" | "outline" => "qed",
        _ => return None,
    })
}

/// The spelling that [`closer_of`] uses, if the token closes anything.
pub(crate) fn as_closer(token: &str) -> Option<&str> {
    match token {
        ")" | "]" | "}" | "end" | "qed" => Some(token),
        "⟩" | ">>" | "\u{232A}" | "\u{3009}" => Some("⟩"),
        _ => None,
    }
}

/// Each opening token that `span` leaves open, with its closer, outermost first.
pub(crate) fn unclosed(code: &str, span: Span) -> Vec<(Span, &str, &'static str)> {
    let mut open: Vec<(Span, &str, &str)> = Vec::new();
    for (span, token) in tokens(code, span) {
        if let Some(closer) = closer_of(token) {
            open.push((span, token, closer));
        } else if open.last().is_some_and(|(_, _, closer)| as_closer(token) == Some(closer)) {
            open.pop();
        }
    }
    open
}

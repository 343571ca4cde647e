//! Rewrites output for terminals and tools that take only ASCII.

use std::fmt::Write;

use septrace_document::continues_name;

/// The language's own ASCII spelling of each symbol, longer symbols first.
const SPELLINGS: &[(&str, &str)] = &[
    ("⊣⊢", "-||-"),
    ("−∗", "-*"),
    ("⊢", "|-"),
    ("⇒", "==>"),
    ("⟹", "==>"),
    ("⇔", "<=>"),
    ("∧", "/\\"),
    ("∨", "\\/"),
    ("¬", "~"),
    ("∗", "*"),
    ("−", "-"),
    ("↦", "|->"),
    ("∀", "forall"),
    ("∃", "exists"),
    ("λ", "\\"),
    ("⊤", "true"),
    ("⊥", "false"),
    ("→", "->"),
    ("←", "<-"),
    ("≠", "!="),
    ("≤", "<="),
    ("≥", ">="),
    ("∈", "in"),
    ("∉", "notin"),
    ("⊑", "prefixof"),
    ("·", ":+"),
    ("×", "times"),
    ("⟨", "<<"),
    ("⟩", ">>"),
    ("ε", "[]"),
    ("…", "..."),
    ("─", "-"),
    ("│", "|"),
    ("▶", ">"),
    ("\u{A0}", " "),
];

/// A character with no spelling, as in the name `Φ`, becomes an escape such as `\u{3a6}`.
pub fn to_ascii(text: &str) -> String {
    let mut ascii = String::with_capacity(text.len());
    let mut rest = text;
    let mut in_name = false;
    while let Some(first) = rest.chars().next() {
        let spelling =
            SPELLINGS.iter().find(|(symbol, _)| !first.is_ascii() && rest.starts_with(symbol));
        let after = &rest[spelling.map_or(first.len_utf8(), |(symbol, _)| symbol.len())..];
        let name_follows = after.starts_with(continues_name);
        let part_of_name = match first {
            'λ' => in_name,
            'ε' => in_name || name_follows,
            _ => continues_name(first),
        };
        match spelling {
            Some((_, word)) if !part_of_name => {
                let is_word = word.starts_with(|c: char| c.is_ascii_alphabetic());
                let space = |needed: bool| if is_word && needed { " " } else { "" };
                ascii.extend([space(in_name), word, space(name_follows)]);
            }
            _ if first.is_ascii() => ascii.push(first),
            _ => ascii.extend(first.escape_unicode()),
        }
        (in_name, rest) = (part_of_name, after);
    }
    ascii
}

/// Escapes the other characters of serialised JSON, which keeps its meaning.
pub fn json_to_ascii(json: &str) -> String {
    json.encode_utf16().fold(String::new(), |mut ascii, unit| {
        match u8::try_from(unit) {
            Ok(byte) if byte.is_ascii() => ascii.push(byte.into()),
            _ => write!(ascii, "\\u{unit:04x}").expect("a string can be written to"),
        }
        ascii
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn symbols_get_their_spellings_and_words_stay_apart() {
        assert_eq!(
            to_ascii("∀x∈ε. (λy. ⊤) −∗ p ↦ ⟨a, b⟩"),
            "forall x in []. (\\y. true) -* p |-> <<a, b>>"
        );
    }

    #[test]
    fn names_are_escaped_and_not_respelt() {
        assert_eq!(to_ascii("Φ εx xλ"), "\\u{3a6} \\u{3b5}x x\\u{3bb}");
        assert_eq!(json_to_ascii("\"Φ𝜆\""), "\"\\u03a6\\ud835\\udf06\"");
    }
}

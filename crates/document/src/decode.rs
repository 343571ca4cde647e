//! Turns the bytes of a file, however an editor saved them, into the text that is checked.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use unicode_normalization::{UnicodeNormalization, is_nfc};

/// Decodes UTF-8, UTF-16 or UTF-32. Bytes that do not decode become U+FFFD, which the parser
/// refuses outside comments.
pub fn decode(bytes: &[u8]) -> String {
    let text = match bytes {
        [0xFF, 0xFE, 0, 0, rest @ ..] => utf32(rest, u32::from_le_bytes),
        [0, 0, 0xFE, 0xFF, rest @ ..] => utf32(rest, u32::from_be_bytes),
        // A byte-order mark overrides the guess.
        _ => guess(bytes).decode(bytes).0.into_owned(),
    };
    tidy(&text)
}

/// Source text is mostly ASCII, so in UTF-16 every other byte is mostly zero.
fn guess(bytes: &[u8]) -> &'static Encoding {
    let sample = &bytes[..bytes.len().min(4096)];
    let zeros = |offset| sample.iter().skip(offset).step_by(2).filter(|&&byte| byte == 0).count();
    let (even, odd) = (zeros(0), zeros(1));
    if even.max(odd) * 5 <= sample.len() {
        UTF_8
    } else if odd > even {
        UTF_16LE
    } else {
        UTF_16BE
    }
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> String {
    let character = |chunk: &[u8]| char::from_u32(unit(chunk.try_into().ok()?));
    bytes.chunks(4).map(|chunk| character(chunk).unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}

/// Composes accents and makes `\n` the only line break, so that lines and columns are those of a
/// cleanly saved file.
pub(crate) fn tidy(text: &str) -> String {
    let text = (text.trim_start_matches('\u{FEFF}').trim_end_matches('\u{1A}'))
        .replace("\r\r\n", "\n")
        .replace("\r\n", "\n")
        .replace('\r', "\n");
    // Most editors break no line at these. But where they are the only line breaks, the first `//`
    // must not take the rest of the file with it.
    let rare_break = if text.trim_end().contains('\n') { " " } else { "\n" };
    let text = text.replace(['\u{B}', '\u{C}', '\u{85}', '\u{2028}', '\u{2029}'], rare_break);
    if is_nfc(&text) { text } else { text.nfc().collect() }
}

#[cfg(test)]
mod tests {
    use super::decode;

    const CLEAN: &str = "def café: Bool :=\n  ∀x. x ≠ ⟨x, x⟩\n";

    #[test]
    fn every_encoding_gives_the_clean_text() {
        for mark in ["", "\u{FEFF}"] {
            let text = format!("{mark}{CLEAN}");
            let little: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
            let big: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
            for bytes in [text.as_bytes(), &little, &big] {
                assert_eq!(decode(bytes), CLEAN);
            }
        }
        let wide = format!("\u{FEFF}{CLEAN}");
        let wide: Vec<u8> = wide.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect();
        assert_eq!(decode(&wide), CLEAN);
    }

    #[test]
    fn line_ends_and_accents_are_normalised() {
        let decomposed = CLEAN.replace('é', "e\u{301}").replace('≠', "=\u{338}");
        for end in ["\r\n", "\r", "\u{85}", "\u{2028}"] {
            assert_eq!(decode(decomposed.replace('\n', end).as_bytes()), CLEAN);
        }
    }

    #[test]
    fn a_legacy_byte_spoils_only_itself() {
        assert_eq!(decode(b"// caf\xE9\nx"), "// caf\u{FFFD}\nx");
    }
}

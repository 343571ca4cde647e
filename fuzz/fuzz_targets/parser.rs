//! The parser never panics, and every span that it gives is in the text.
#![no_main]

use septrace_syntax::ast::{DeclarationKind, Theorem};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let text = String::from_utf8_lossy(bytes);
    for declaration in septrace_syntax::parse_file(&text) {
        assert!(text.get(declaration.span.range()).is_some());
        if let DeclarationKind::Broken { error, .. }
        | DeclarationKind::Theorem(Theorem { proof: Err(error), .. }) = declaration.kind
        {
            assert!(text.get(error.span.range()).is_some());
        }
    }
});

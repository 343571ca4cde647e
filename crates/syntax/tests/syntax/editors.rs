//! The editors' grammars list the language's words by hand.

use septrace_syntax::{DECLARATION_WORDS, RESERVED_WORDS, TACTIC_WORDS};

#[test]
fn every_highlighting_grammar_has_every_word() {
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("../../docs/editors");
    for name in
        ["helix/grammar.js", "neovim/syntax/septrace.vim", "vscode/septrace.tmLanguage.json"]
    {
        let grammar = std::fs::read_to_string(folder.join(name)).unwrap();
        let known: Vec<_> = grammar.split(|c: char| !c.is_alphabetic()).collect();
        let mut words = [DECLARATION_WORDS, RESERVED_WORDS, TACTIC_WORDS].concat();
        words.retain(|word| !known.contains(word));
        assert!(words.is_empty(), "docs/editors/{name} lacks {words:?}");
    }
}

// A tree-sitter grammar for highlighting. It sees only tokens, so a half-typed proof keeps its colours.

/// <reference types="tree-sitter-cli/dsl" />

/** @param {string} list */
const words = (list) => choice(...list.trim().split(/\s+/));

module.exports = grammar({
  name: "septrace",
  word: ($) => $.name,
  rules: {
    source_file: ($) =>
      repeat(
        choice(
          $.comment, $.block_comment, $.attribute, $.keyword, $.tactic, $.sorry, $.constant, $.type,
          $.number, $.name, $.operator, $.punctuation,
        ),
      ),
    comment: () => /\/\/[^\n]*/,
    block_comment: ($) => seq("/*", repeat(choice($.block_comment, /[^*/]/, "*", "/")), "*/"),
    attribute: () => /@\[[^\]\n]*\]/,
    keyword: () =>
      words(`
        and axiom budget by def div do else emit end exists forall fun if import in inductive initial
        invariant lemma let match mod not notin or outline prefixof proof protocol qed ref seq then theorem
        times type using while with`),
    tactic: () =>
      words(`
        apply assumption auto cases clear contradiction destruct exact extensionality frame have
        induction intro inversion left obtain reflexivity repeat revert rewrite right rule simp
        specialize split subst try unfold`),
    sorry: () => "sorry",
    constant: () => choice(words("true false ε ⊤ ⊥"), /#[\p{L}_][\p{L}\p{N}_']*/u),
    type: () => choice(words("Unit Bool Nat Int Val Exp Loc Prop Spec Trace"), /'[\p{L}_][\p{L}\p{N}_']*/u),
    number: () => /\d+/,
    name: () => /[\p{L}_][\p{L}\p{N}\p{M}_']*/u,
    operator: () => choice(token(prec(1, "λ")), /[\p{S}*·!\\/-]/u, ":=", "::", ":+"),
    punctuation: () => words("( ) [ ] { } ⟨ ⟩ 〈 〉 , . ; :"),
  },
});

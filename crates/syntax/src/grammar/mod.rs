//! The parser that pest generates, and what its rules are called in messages.

#[derive(pest_derive::Parser)]
#[grammar = "grammar/language.pest"]
#[grammar = "grammar/tactics.pest"]
pub(crate) struct Grammar;

pub(crate) type Pair<'i> = pest::iterators::Pair<'i, Rule>;

/// The words that are never names.
pub const RESERVED_WORDS: &[&str] = &[
    "and",
    "axiom",
    "by",
    "def",
    "div",
    "do",
    "else",
    "emit",
    "end",
    "exists",
    "false",
    "forall",
    "fun",
    "if",
    "import",
    "in",
    "inductive",
    "invariant",
    "lemma",
    "let",
    "match",
    "mod",
    "not",
    "notin",
    "or",
    "outline",
    "prefixof",
    "proof",
    "qed",
    "ref",
    "seq",
    "then",
    "theorem",
    "times",
    "true",
    "type",
    "using",
    "while",
    "with",
    "ε",
];

impl Rule {
    /// The text of a token that is in the tree only so that errors can ask for it.
    pub(crate) fn punctuation(self) -> Option<&'static str> {
        Some(match self {
            Rule::open_paren => "(",
            Rule::close_paren => ")",
            Rule::close_bracket => "]",
            Rule::open_brace => "{",
            Rule::close_brace => "}",
            Rule::close_angle => "⟩",
            Rule::bar => "|",
            Rule::comma => ",",
            Rule::colon => ":",
            Rule::dot => ".",
            Rule::becomes => ":=",
            Rule::equals => "=",
            Rule::arm_arrow => "=>",
            Rule::state_arrow => "→",
            Rule::word_as => "as",
            Rule::word_at => "at",
            Rule::word_axiom => "axiom",
            Rule::word_budget => "budget",
            Rule::word_by => "by",
            Rule::word_def => "def",
            Rule::word_do => "do",
            Rule::word_else => "else",
            Rule::word_end => "end",
            Rule::word_from => "from",
            Rule::word_fun => "fun",
            Rule::word_if => "if",
            Rule::word_import => "import",
            Rule::word_in => "in",
            Rule::word_inductive => "inductive",
            Rule::word_initial => "initial",
            Rule::word_invariant => "invariant",
            Rule::word_let => "let",
            Rule::word_match => "match",
            Rule::word_outline => "outline",
            Rule::word_proof => "proof",
            Rule::word_protocol => "protocol",
            Rule::word_qed => "qed",
            Rule::word_then => "then",
            Rule::word_theorem => "theorem",
            Rule::word_type => "type",
            Rule::word_using => "using",
            Rule::word_while => "while",
            Rule::word_with => "with",
            _ => return None,
        })
    }
}

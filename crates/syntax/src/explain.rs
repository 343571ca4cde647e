//! Turns the place where the grammar stopped into a message for a student.

use unicode_normalization::UnicodeNormalization;

use crate::grammar::{RESERVED_WORDS, Rule};
use crate::scan::{FORBIDDEN, as_closer, closer_of, invisible_name, starts_name, tokens, unclosed};
use crate::split::DECLARATION_WORDS;
use crate::{Span, SyntaxError, TACTIC_WORDS};

/// Symbols from other languages and from PDFs, and what to write instead. Longer ones first.
const FOREIGN_SYMBOLS: &[(&str, &str)] = &[
    ("(*", "a comment is written `/* … */` or `// …`"),
    ("*)", "a comment is written `/* … */` or `// …`"),
    ("*/", "it closes a comment, and none is open"),
    ("<->", "write `⇔` or `<=>`"),
    ("/∖", "write `∧`, or `/\\` with a plain backslash"),
    ("&&", "write `∧` or `/\\` in a formula, and `and` in a program"),
    ("||", "write `∨` or `\\/` in a formula, and `or` in a program"),
    ("**", "the separating conjunction is `*`, and multiplication is `×`"),
    ("==", "write `=` for equality, and `==>` or `⇒` for implication"),
    ("<>", "write `≠` or `!=`"),
    ("/=", "write `≠` or `!=`"),
    ("=>", "write `⇒` or `==>` for implication; `=>` belongs in the arms of a `match`"),
    ("->", "write `⇒` or `==>` for implication, and `↦` or `|->` for points-to"),
    ("→", "write `⇒` or `==>` for implication, and `↦` or `|->` for points-to"),
    ("⟶", "write `⇒` or `==>` for implication, and `↦` or `|->` for points-to"),
    ("↔", "write `⇔` or `<=>`"),
    ("←", "a write to the heap is `p := v`"),
    ("∖", "write `\\` or `λ` for a function, `/\\` for `∧`, and `\\/` for `∨`"),
    ("&", "write `∧` or `/\\` in a formula, and `and` in a program"),
    ("∧", "in a program, write `and`"),
    ("∨", "in a program, write `or`"),
    ("/\\", "in a program, write `and`"),
    ("\\/", "in a program, write `or`"),
    ("/", "write `div` to divide"),
    ("÷", "write `div` to divide"),
    ("%", "write `mod` for the remainder, and `//` for a comment"),
    ("^", "there is no power operator; multiply with `×`"),
    ("–", "write `-`"),
    ("—", "write `-`"),
    ("‐", "write `-`"),
    ("‑", "write `-`"),
    ("’", "write `'`"),
    ("′", "write `'`"),
    ("⋆", "write `*`"),
    ("★", "write `*`"),
    ("✱", "write `*`"),
    ("•", "write `·` or `:+` to append an element"),
    ("∙", "write `·` or `:+` to append an element"),
    ("⊨", "write `⊢` or `|-`"),
    ("⩽", "write `≤` or `<=`"),
    ("⩾", "write `≥` or `>=`"),
    ("≜", "write `:=`"),
    ("∷", "write `::`"),
    ("…", "a range is written `t[n..m]`"),
    ("‹", "write `⟨` or `<<`"),
    ("›", "write `⟩` or `>>`"),
    ("⌜", "a `Bool` is a `Prop` as it stands: leave out `⌜` and `⌝`"),
    ("\"", "there are no strings; a tag such as `#open` is a constant value"),
    ("“", "there are no strings; a tag such as `#open` is a constant value"),
];

const TUPLE_PATTERN: &str = "the pattern for several parts is `⟨p, q⟩`, or `<<p, q>>` in ASCII";

/// Where the grammar gave up.
pub(crate) struct Failure<'a> {
    pub text: &'a str,
    /// The text with comments blanked out.
    pub code: &'a str,
    /// The part that the grammar was given.
    pub span: Span,
    pub at: usize,
    pub expected: &'a [Rule],
}

/// The first invisible or undecodable character in `span`, as an error. One of these in the middle
/// of a word would make any other message misleading.
pub(crate) fn bad_character(text: &str, code: &str, span: Span) -> Option<SyntaxError> {
    let at = span.start + code[span.range()].find([FORBIDDEN, char::REPLACEMENT_CHARACTER])?;
    let character = text[at..].chars().next()?;
    let span = Span::new(at, at + character.len_utf8());
    if character == char::REPLACEMENT_CHARACTER {
        let message = "this character is not valid UTF-8: the file seems to be in a legacy \
                       encoding such as Windows-1252 or Latin-1";
        return Some(SyntaxError::new(span, message).with_help("save the file as UTF-8"));
    }
    let (number, name) = (u32::from(character), invisible_name(character)?);
    let message = format!("the invisible character U+{number:04X} ({name}) is not allowed here");
    let error = SyntaxError::new(span, message);
    Some(error.with_help("delete it, or type the line again; it is allowed only in a comment"))
}

impl Failure<'_> {
    pub(crate) fn explain(&self) -> SyntaxError {
        let found = tokens(self.code, Span::new(self.at, self.span.end)).next();
        let mut error = match self.is_in_protocol() {
            true => self.in_protocol(found),
            false => (self.foreign_symbol())
                .or_else(|| self.unclosed())
                .unwrap_or_else(|| self.unexpected(found)),
        };
        error.incomplete = self.code[self.at..].trim_start().is_empty();
        error
    }

    fn expects(&self, rule: Rule) -> bool {
        self.expected.contains(&rule)
    }

    fn is_in_protocol(&self) -> bool {
        self.code[self.span.range()].starts_with("protocol ")
    }

    /// What is said of terms and programs would mislead here, and a protocol's `if` has no `end`.
    fn in_protocol(&self, found: Option<(Span, &str)>) -> SyntaxError {
        if found.is_none() && self.expects(Rule::word_end) {
            let keyword = Span::new(self.span.start, self.span.start + "protocol".len());
            return SyntaxError::new(keyword, "this `protocol` is never closed with `end`");
        }
        // An `if` could be the name of the next operation, but hardly is.
        let expected = if self.expects(Rule::literal) { &[Rule::literal] } else { self.expected };
        Failure { expected, ..*self }.unexpected(found).with_help(
            "a line of a protocol is `initial shut`, `open: shut → ajar` or \
             `connect: idle → ready if 1, idle if 0`",
        )
    }

    /// The grammar may have accepted the symbol's first character, as with `==`.
    fn foreign_symbol(&self) -> Option<SyntaxError> {
        FOREIGN_SYMBOLS.iter().find_map(|(symbol, advice)| {
            let start = (0..symbol.len().min(self.at - self.span.start + 1))
                .map(|back| self.at - back)
                .find(|&at| self.code.get(at..).is_some_and(|rest| rest.starts_with(symbol)))?;
            let in_program = self.expects(Rule::program_infix);
            let connective = matches!(*symbol, "∧" | "∨" | "/\\" | "\\/");
            let rest = &self.code[start..];
            let misleading = (connective && !in_program)
                || (matches!(*symbol, "->" | "→") && self.expects(Rule::arm_arrow))
                || (*symbol == "/"
                    && (rest.starts_with("/\\") || self.code[..start].ends_with('\\')))
                || (*symbol == "==" && rest.starts_with("==>"))
                || (*symbol == "*)" && start < self.at)
                || (*symbol == "->" && self.code[..start].ends_with('|'));
            let message = format!("`{symbol}` cannot be used here: {advice}");
            (!misleading).then(|| SyntaxError::new(Span::new(start, start + symbol.len()), message))
        })
    }

    /// The innermost bracket or block that is open here, if its closer could come next and the
    /// text has too few of those.
    fn unclosed(&self) -> Option<SyntaxError> {
        let open = unclosed(self.code, Span::new(self.span.start, self.at));
        let &(span, opener, closer) = open.last()?;
        let all = tokens(self.code, self.span).map(|(_, token)| token);
        let opened = all.clone().filter(|token| closer_of(token) == Some(closer)).count();
        let closed = all.filter(|token| as_closer(token) == Some(closer)).count();
        let at_end = self.code[self.at..self.span.end].trim_start().is_empty();
        let could_close = self.expected.iter().any(|rule| rule.punctuation() == Some(closer));
        if opened <= closed || !(could_close || at_end) {
            return None;
        }
        let closer = if opener == "<<" { ">>" } else { closer };
        let error =
            SyntaxError::new(span, format!("this `{opener}` is never closed with `{closer}`"));
        let line = self.text[..self.at].matches('\n').count() + 1;
        Some(match tokens(self.code, Span::new(self.at, self.span.end)).next() {
            Some((_, found)) => {
                error.with_help(format!("it is still open at `{}` on line {line}", shorten(found)))
            }
            None => error.with_help(format!("add `{closer}` where it ends")),
        })
    }

    fn unexpected(&self, found: Option<(Span, &str)>) -> SyntaxError {
        let expected = self.expectation();
        let Some((span, token)) = found else {
            let last = tokens(self.code, self.span).last();
            return match last {
                Some((span, token)) => SyntaxError::new(
                    span,
                    format!("expected {expected} after `{}`", shorten(token)),
                ),
                None => SyntaxError::new(self.span, format!("expected {expected}")),
            };
        };
        let shown = shorten(token);
        if self.expects_tactic()
            && token.starts_with(starts_name)
            && !RESERVED_WORDS.contains(&token)
        {
            let message = format!("`{shown}` is not a tactic");
            if let Some(advice) = counterpart(token) {
                return SyntaxError::new(span, format!("{message}; use {advice}"));
            }
            return match closest(token, TACTIC_WORDS) {
                Some(word) => SyntaxError::new(span, format!("{message}; did you mean `{word}`?")),
                None => SyntaxError::new(span, message)
                    .with_help("a fact is used by `exact` or `apply`, and a rule by `rule`"),
            };
        }
        let mut message = format!("expected {expected}, found `{shown}`");
        if let Some(word) = self.misspelt_keyword(token) {
            message.push_str(&format!("; did you mean `{word}`?"));
        } else if RESERVED_WORDS.contains(&token) && token != "qed" && self.expects(Rule::name) {
            message.push_str(", which is a reserved word");
        }
        SyntaxError {
            help: self.advice_on_proof(token).or(self.advice(token)).map(String::from),
            ..SyntaxError::new(span, message)
        }
    }

    fn expects_tactic(&self) -> bool {
        [Rule::tactic, Rule::tactic_choice, Rule::tactic_word]
            .iter()
            .any(|&rule| self.expects(rule))
    }

    fn misspelt_keyword(&self, token: &str) -> Option<&'static str> {
        if !token.starts_with(starts_name) || RESERVED_WORDS.contains(&token) {
            return None;
        }
        let mut words: Vec<_> =
            self.expected.iter().filter_map(|rule| rule.punctuation()).collect();
        words.retain(|word| word.chars().count() > 2);
        if self.expects(Rule::declaration_body) {
            words.extend(DECLARATION_WORDS);
        }
        closest(token, &words)
    }

    fn advice_on_proof(&self, token: &str) -> Option<&'static str> {
        let before = self.code[..self.at].trim_end();
        let is_tactic = TACTIC_WORDS.contains(&token) && !RESERVED_WORDS.contains(&token);
        let after_assertion = self.expects(Rule::assertion) && before.ends_with('}');
        Some(match token {
            "proof" | "outline" | "by" if before.ends_with("sorry") => {
                "the proof takes the place of `by sorry`, so delete those two words"
            }
            "proof" if before.ends_with("by") => "`proof … qed` stands without `by`",
            "<" | "[" if self.expects(Rule::intro_tuple) => TUPLE_PATTERN,
            "," if self.expected == [Rule::bar] => TUPLE_PATTERN,
            "." | "," if self.expects(Rule::word_qed) && !self.expects(Rule::assertion) => {
                "put nothing between two tactics but a space or a new line"
            }
            "qed" if before.ends_with(';') && self.expects_tactic() => {
                "`;` joins two tactics and does not end one, so delete it"
            }
            "qed" if after_assertion => {
                "the code goes on after a `let`: write the rest of it, down to its result"
            }
            _ if after_assertion && self.expects(Rule::semicolon) => {
                "commands are separated by `;`, also where an assertion stands between them"
            }
            _ if is_tactic && self.expects(Rule::infix) && self.expects(Rule::EOI) => {
                "tactics stand between `proof` and `qed`, or after `by`"
            }
            _ => return None,
        })
    }

    fn advice(&self, token: &str) -> Option<&'static str> {
        let before_term = self.expects(Rule::triple) || self.expects(Rule::term);
        let after_term = self.expects(Rule::infix);
        let after_program = self.expects(Rule::program_infix);
        let operand = token.starts_with(|c: char| starts_name(c) || c.is_ascii_digit())
            && !RESERVED_WORDS.contains(&token);
        Some(match token {
            "and" if after_term => "in a formula, write `∧` or `/\\`",
            "or" if after_term => "in a formula, write `∨` or `\\/`",
            "not" if before_term => "in a formula, negation is `¬` or `~`",
            "!" if before_term => {
                "a formula cannot read a cell: write `p ↦ v`, and use `v`. Negation is `¬` or `~`"
            }
            "¬" | "~" if !after_term => "in a program, write `not`",
            "fun" => "a function without a name is written `λx. …` or `\\x. …`",
            "," if self.expects(Rule::dot) => "a binder is written `∀x y: τ. …`, with a dot",
            ":" if self.expects(Rule::dot) => "write several types as `∀(x: τ) (y: σ). …`",
            ":=" if self.expects(Rule::colon) => {
                "a `def` states its result type, as in `def name(x: τ): σ := …`"
            }
            "⇒" | "→" | "-" if self.expects(Rule::arm_arrow) => "an arm is `| pattern => term`",
            "=" if self.expects(Rule::becomes) => "write `:=`",
            "if" if self.expects(Rule::word_end) => "each `if` needs its own `end`",
            _ if TACTIC_WORDS.contains(&token)
                && self.expects(Rule::semicolon)
                && !after_program =>
            {
                "`by` takes one tactic: join several with `;`, or write `proof … qed`"
            }
            _ if after_program && (operand || matches!(token, "emit" | "if" | "while" | "let")) => {
                "statements are separated by `;`, and a call is written `f(x)`"
            }
            _ if after_term && operand => "a function is applied with brackets, as in `f(x)`",
            _ => return None,
        })
    }

    /// What could come next, in words. Optional continuations are left out where they would
    /// only distract.
    fn expectation(&self) -> String {
        let any = |rules: &[Rule]| rules.iter().any(|&rule| self.expects(rule));
        let phrases: [(&[Rule], &str); 11] = [
            (&[Rule::declaration_body], "a declaration such as `def`, `fun` or `theorem`"),
            (&[Rule::term, Rule::term_in_bar, Rule::triple], "a term"),
            (&[Rule::program, Rule::block, Rule::while_loop], "a program"),
            (&[Rule::ty, Rule::named_type], "a type"),
            (&[Rule::pattern, Rule::arm, Rule::named_pattern, Rule::intro_tuple], "a pattern"),
            (&[Rule::tactic, Rule::tactic_choice, Rule::tactic_word], "a tactic"),
            (&[Rule::module_path], "a path such as `paper/file`"),
            (&[Rule::state, Rule::target], "a state"),
            (&[Rule::literal], "a result such as `1`, `-1`, `#ok` or `()`"),
            (&[Rule::transition, Rule::operation], "a transition such as `open: shut → ajar`"),
            (&[Rule::type_variable], "a type variable such as `'a`"),
        ];
        let phrase = phrases.iter().find(|(rules, _)| any(rules)).map(|(_, phrase)| *phrase);
        let mut items: Vec<String> = phrase.into_iter().map(String::from).collect();
        if phrase.is_none() {
            let names =
                [Rule::name, Rule::binder_group, Rule::parameter_group, Rule::claim, Rule::fact];
            let others: [(&[Rule], &str); 5] = [
                (&names, "a name"),
                (&[Rule::number], "a number"),
                (&[Rule::assertion], "an assertion"),
                (&[Rule::semicolon], "`;`"),
                (&[Rule::infix, Rule::program_infix], "an operator"),
            ];
            items.extend(others.iter().filter(|(rules, _)| any(rules)).map(|(_, s)| s.to_string()));
        }
        let starts_operand = |word: &&str| matches!(*word, "if" | "match" | "while" | "let");
        let symbols = self.expected.iter().filter_map(|rule| rule.punctuation());
        items.extend(symbols.filter(|word| !starts_operand(word)).map(|word| format!("`{word}`")));
        if self.expects(Rule::EOI) && items.len() < 3 {
            items.push("nothing more".into());
        }
        match items.split_last() {
            None => "something else".into(),
            Some((only, [])) => only.clone(),
            Some((last, others)) => format!("{} or {last}", others.join(", ")),
        }
    }
}

fn shorten(token: &str) -> String {
    match token.char_indices().nth(40) {
        Some((end, _)) => format!("{}…", &token[..end]),
        None => token.to_string(),
    }
}

/// The candidate that `word` is most likely a misspelling of.
pub fn closest<'a>(word: &str, candidates: &[&'a str]) -> Option<&'a str> {
    let length = word.chars().count();
    // A ligature or an italic letter from a PDF counts as the plain one.
    let lower = word.nfkc().collect::<String>().to_lowercase();
    (candidates.iter())
        .filter(|candidate| candidate.chars().count().abs_diff(length) <= 3)
        .map(|candidate| (strsim::osa_distance(&lower, &candidate.to_lowercase()), *candidate))
        .filter(|&(distance, _)| distance <= (length / 3).clamp(1, 3))
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, candidate)| candidate)
}

/// What does the job of a tactic that other provers have.
fn counterpart(foreign: &str) -> Option<&'static str> {
    Some(match foreign {
        "lia" | "nia" | "omega" | "linarith" | "ring" | "tauto" | "trivial" | "easy" | "eauto"
        | "congruence" | "decide" | "blast" | "grind" => "`auto`",
        "rw" => "`rewrite`",
        "rfl" => "`reflexivity`",
        "simpl" | "cbn" => "`simp`",
        "use" => "`exists`",
        "rcases" => "`destruct` or `obtain`",
        "assert" => "`have`",
        "constructor" => "`split`, or `apply` with the name of a rule",
        "by_cases" => "`cases`",
        "by_contra" | "contra" => "`cases` on the formula to prove",
        "exfalso" | "absurd" => "`apply` with a fact that gives `⊥`",
        "funext" | "ext" => "`extensionality`",
        "admit" => "`sorry`",
        _ => return None,
    })
}

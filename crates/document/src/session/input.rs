//! What kind of input a text is, and where one input ends and the next begins.

use septrace_syntax::ast::{Declaration, DeclarationKind, Tactic};
use septrace_syntax::{DECLARATION_WORDS, Source, Span, SyntaxError, parse_tactics};

use super::command::is_command;
use super::symbols;

pub(super) enum Input {
    /// Nothing but comments.
    Blank,
    Command,
    Declarations(Vec<Declaration>),
    Tactics(Result<Tactics, SyntaxError>),
}

pub(super) struct Tactics {
    pub list: Vec<Tactic>,
    /// The text ends with the `qed` of the proof in progress.
    pub qed: bool,
}

fn words(source: &Source) -> impl Iterator<Item = (Span, &str)> {
    source.words(Span::new(0, source.text().len()))
}

fn starts_declaration(word: &str) -> bool {
    word == "@[" || DECLARATION_WORDS.contains(&word)
}

/// Parses the tactics of `text` from `start` on. They may follow `by` or `proof`.
pub(super) fn tactics_from(text: &str, start: usize) -> Result<Tactics, SyntaxError> {
    let mut text = " ".repeat(start) + &text[start..];
    let source = Source::new(&text);
    let mut words: Vec<_> = words(&source).collect();
    let mut blank =
        |(span, word): (Span, &str)| text.replace_range(span.range(), &" ".repeat(word.len()));
    if matches!(words.first(), Some((_, "by" | "proof"))) {
        blank(words.remove(0));
    }
    let qed =
        words.last().filter(|(_, word)| *word == "qed" && open_proofs(words.iter().copied()) < 0);
    qed.copied().map(blank);
    Ok(Tactics { qed: qed.is_some(), list: parse_tactics(&text)? })
}

/// How many more `outline`s and `proof`s there are than `qed`s.
fn open_proofs<'a>(words: impl Iterator<Item = (Span, &'a str)>) -> isize {
    words
        .map(|(_, word)| {
            isize::from(matches!(word, "outline" | "proof")) - isize::from(word == "qed")
        })
        .sum()
}

/// If this is a theorem that is to be proved tactic by tactic, the tactics that came with it.
pub(super) fn opening_tactics(declaration: &Declaration, text: &str) -> Option<Tactics> {
    let DeclarationKind::Theorem(theorem) = &declaration.kind else { return None };
    let Some(start) = theorem.proof_start else {
        return Some(Tactics { list: Vec::new(), qed: false });
    };
    let is_open = theorem.proof.is_err() && text[start..].starts_with("proof");
    is_open.then(|| tactics_from(&text[..declaration.span.end], start).ok()).flatten()
}

impl Input {
    pub(super) fn of(text: &str) -> Input {
        if is_command(text) {
            return Input::Command;
        }
        let source = Source::new(text);
        let first = words(&source).next().map(|(_, word)| word);
        match first.map(starts_declaration) {
            Some(false) => Input::Tactics(tactics_from(text, 0)),
            _ => match source.declarations() {
                none if none.is_empty() => Input::Blank,
                declarations => Input::Declarations(declarations),
            },
        }
    }

    /// The first error that no more text could mend, or else the one that more text could.
    fn error(self, text: &str) -> Option<SyntaxError> {
        let error = |declaration: Declaration| match declaration.kind {
            _ if opening_tactics(&declaration, text).is_some() => None,
            DeclarationKind::Broken { error, .. } => Some(error),
            DeclarationKind::Theorem(theorem) => theorem.proof.err(),
            _ => None,
        };
        match self {
            Input::Blank | Input::Command => None,
            Input::Tactics(tactics) => tactics.err(),
            Input::Declarations(declarations) => declarations.into_iter().find_map(error),
        }
    }
}

/// Whether the text has no error, but perhaps for ending too soon.
fn is_sound(text: &str) -> bool {
    Input::of(text).error(text).is_none_or(|error| error.incomplete)
}

/// `\forall` and its kin as symbols, unless the text makes sense with each `\` as a `λ`.
pub(super) fn with_symbols(text: &str) -> String {
    if !text.contains('\\') {
        return text.to_string();
    }
    let as_it_stands = match super::command::split(text) {
        ("load" | "save" | "save!", _) => true,
        (_, argument) if is_command(text) => septrace_syntax::parse_term(argument).is_ok(),
        _ => Input::of(text).error(text).is_none(),
    };
    if as_it_stands { text.to_string() } else { symbols::expand(text) }
}

fn ends_too_soon(text: &str) -> bool {
    let text = &with_symbols(text);
    Input::of(text).error(text).is_some_and(|error| error.incomplete)
}

/// Whether someone who has typed `text` and pressed Enter has more to type. An empty line ends
/// any input.
pub fn expects_more(text: &str) -> bool {
    let (earlier, last_line) = text.rsplit_once('\n').unwrap_or(("", text));
    if last_line.trim().is_empty() || is_command(last_line) {
        return false;
    }
    let last_input = inputs(&mut Lines::of(text)).last().unwrap_or_default();
    let may_have_more_cases = |declaration: &Declaration| match &declaration.kind {
        DeclarationKind::Inductive(inductive) => inductive.rules.is_empty() || !earlier.is_empty(),
        DeclarationKind::Type(_) => !earlier.is_empty(),
        DeclarationKind::Fun(_) => last_line.trim_end().ends_with(';'),
        _ => false,
    };
    ends_too_soon(&last_input)
        || match Input::of(&last_input) {
            Input::Blank => last_line.trim_start().starts_with("///"),
            Input::Declarations(declarations) => {
                declarations.last().is_some_and(may_have_more_cases)
            }
            Input::Command | Input::Tactics(_) => false,
        }
}

/// Where lines of input come from.
pub trait LineSource {
    /// The next line, left in place. Without `wait`, `None` may mean that it has not come yet.
    fn peek(&mut self, wait: bool) -> Option<&str>;
    fn advance(&mut self);
}

/// The lines of a text that is all at hand.
pub struct Lines<'a>(std::iter::Peekable<std::str::Lines<'a>>);

impl<'a> Lines<'a> {
    pub fn of(text: &'a str) -> Lines<'a> {
        Lines(text.lines().peekable())
    }
}

impl LineSource for Lines<'_> {
    fn peek(&mut self, _wait: bool) -> Option<&str> {
        self.0.peek().copied()
    }

    fn advance(&mut self) {
        self.0.next();
    }
}

/// Groups lines into inputs. A line joins the one before if that is incomplete, or if it makes
/// sense only as its continuation.
pub fn inputs(lines: &mut impl LineSource) -> impl Iterator<Item = String> {
    std::iter::from_fn(move || {
        let mut text = lines.peek(true)?.to_string();
        lines.advance();
        // Counted line by line, so that a long outline is not parsed again at each.
        let mut open = open_outlines(&text);
        while !is_command(&text) {
            let must_go_on = open > 0 || ends_too_soon(&text);
            let Some(line) = lines.peek(must_go_on) else { break };
            if !continues(&text, line, must_go_on) {
                break;
            }
            open += open_outlines(line);
            text.extend(["\n", line]);
            lines.advance();
        }
        Some(text)
    })
}

fn open_outlines(line: &str) -> isize {
    open_proofs(words(&Source::new(line)).filter(|(_, word)| *word != "proof"))
}

fn continues(text: &str, line: &str, must_go_on: bool) -> bool {
    let joined = || with_symbols(&format!("{text}\n{line}"));
    let alone = &with_symbols(line);
    match Input::of(alone) {
        Input::Command => must_go_on && Source::new(text).ends_in_comment(),
        Input::Blank => true,
        // A declaration joins only the comments and attributes that are before it.
        Input::Declarations(_) if !Source::new(line).ends_in_comment() => {
            let joined = joined();
            matches!(Input::of(&joined), Input::Declarations(all) if all.len() == 1)
                || Source::new(text).ends_in_comment()
        }
        _ if must_go_on => true,
        input => {
            let is_declaration = matches!(Input::of(text), Input::Declarations(_));
            let cannot_stand_alone = match input.error(alone) {
                Some(error) => is_declaration || !error.incomplete,
                None => is_declaration && line.trim_start().starts_with("by"),
            };
            cannot_stand_alone && is_sound(&joined())
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_are_grouped_into_inputs() {
        let expected = [
            "/// A comment\n@[rewrite]\ntheorem a: P * Q\n\n  ⊢ Q\n  by auto",
            ":goal",
            "inductive p: Nat → Bool\n  | r: p(0)\n  | s: p(1)",
            "theorem b: P",
            "intro x",
            "have h: Q\n  by auto",
            "outline\n  {P} x;\n\n  y\nqed",
            "def broken: Nat := (1",
            "fun f() := a;\n  b /*\n:quit\ndef */",
        ];
        assert_eq!(inputs(&mut Lines::of(&expected.join("\n"))).collect::<Vec<_>>(), expected);
    }

    #[test]
    fn typing_goes_on_until_the_input_is_whole_or_a_line_is_empty() {
        for text in [
            "def f: Nat :=",
            "split;",
            "inductive p: Bool",
            "fun f() := a;",
            "outline\n x",
            r"theorem a: \forall x.",
        ] {
            assert!(expects_more(text), "{text}");
            assert!(!expects_more(&format!("{text}\n")), "{text}");
        }
        for text in
            ["theorem a: P", "theorem a: P proof", "type T := A | B", "auto", ":type (", "def )"]
        {
            assert!(!expects_more(text), "{text}");
        }
    }
}

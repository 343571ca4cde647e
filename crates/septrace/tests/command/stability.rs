//! A verdict does not depend on names, on the order of conjuncts, or on unrelated declarations.
//! `SEPTRACE_SEED` chooses other changes than the usual ones.

use std::collections::HashMap;

use fastrand::Rng;
use septrace_syntax::ast::{DeclarationKind, Level, Term, TermKind, Theorem};
use septrace_syntax::{Span, continues_name, parse_file};

use crate::Folder;
use crate::cases::CHECKED;

/// `$` stands for a number that makes the names new.
const UNRELATED: [&str; 4] = [
    "def spare$(n: Int): Int := n + $",
    "type Spare$ := | First$ | Next$(Spare$)",
    "fun spare$(p) := p := $\nlemma spare$_spec(p: Val): {p ↦ _} spare$(p) {p ↦ $} by auto",
    "def spare$(s: Trace): Nat := |s|\n\
     @[rewrite] lemma spare$_rev(s: Trace): spare$(rev(s)) = spare$(s) by auto",
];

struct Changer<'a> {
    text: &'a str,
    random: &'a mut Rng,
    /// The variables of the theorem in hand.
    variables: Vec<String>,
}

impl Changer<'_> {
    /// The text of `span`, with each of `parts` shuffled within.
    fn around(&mut self, span: Span, parts: &[&Term]) -> String {
        let (mut text, mut position) = (String::new(), span.start);
        for part in parts {
            text += &self.text[position..part.span.start];
            text += &self.shuffled(part);
            position = part.span.end;
        }
        text + &self.text[position..span.end]
    }

    fn shuffled(&mut self, term: &Term) -> String {
        match &term.kind {
            TermKind::Chain(first, links) => {
                let others = links.iter().map(|link| &link.operand);
                let operands: Vec<&Term> = [&**first].into_iter().chain(others).collect();
                let sign = match links[0].operator.level() {
                    Level::Star => " * ",
                    Level::And => " ∧ ",
                    Level::Or => " ∨ ",
                    _ => return self.around(term.span, &operands),
                };
                let mut texts: Vec<_> =
                    operands.iter().map(|it| format!("({})", self.shuffled(it))).collect();
                self.random.shuffle(&mut texts);
                format!("({})", texts.join(sign))
            }
            TermKind::Binder(_, groups, body) => {
                let names = groups.iter().flat_map(|group| &group.names);
                self.variables.extend(names.map(|name| name.text.clone()));
                self.around(term.span, &[body])
            }
            TermKind::Triple(triple) => self.around(term.span, &[&triple.pre, &triple.post]),
            TermKind::Not(inner) => self.around(term.span, &[inner]),
            _ => self.around(term.span, &[]),
        }
    }

    fn theorem(&mut self, theorem: &Theorem, span: Span) -> String {
        let parameters = theorem.claim.parameters.iter().flat_map(|group| &group.names);
        self.variables = parameters.map(|name| name.text.clone()).collect();
        let mut text = self.around(span, &[&theorem.claim.statement]);
        // Patterns and witnesses go by position.
        if ["intro", "by exists", "; exists", "(exists"].iter().any(|word| text.contains(word)) {
            text = self.around(span, &[]);
        }
        let mut renaming = HashMap::new();
        for old in self.variables.iter().filter(|name| *name != "_") {
            let new = format!("{}_{}", self.random.alphabetic(), renaming.len());
            renaming.entry(old.as_str()).or_insert(new);
        }
        let characters: Vec<char> = text.chars().collect();
        let is_in_word = |c: &char| (continues_name(*c) && *c != 'λ') || *c == '#';
        let words = characters.chunk_by(|a, b| is_in_word(a) && is_in_word(b));
        let renamed = |word: String| renaming.get(word.as_str()).cloned().unwrap_or(word);
        words.map(String::from_iter).map(renamed).collect()
    }
}

fn changed(text: &str, random: &mut Rng) -> String {
    let mut changer = Changer { text, random, variables: Vec::new() };
    let (mut result, mut position) = (String::new(), 0);
    for (index, declaration) in parse_file(text).into_iter().enumerate() {
        let DeclarationKind::Theorem(theorem) = &declaration.kind else { continue };
        result += &text[position..declaration.span.start];
        result += &changer.theorem(theorem, declaration.span);
        if let Some(unrelated) = UNRELATED.get(changer.random.usize(..3 * UNRELATED.len())) {
            result += &format!("\n{}\n", unrelated.replace('$', &index.to_string()));
        }
        position = declaration.span.end;
    }
    result + &text[position..]
}

#[test]
fn a_statement_is_really_changed() {
    let text = "theorem t(p q: Val): p ↦ #p * ∃x. q ↦ x ⊢ p ≠ q by auto";
    let results: Vec<_> = (0..8).map(|seed| changed(text, &mut Rng::with_seed(seed))).collect();
    assert!(results.iter().all(|it| it.contains("_0 ↦ #p)") && it.contains("_2. ")));
    assert!(results.iter().any(|it| it.contains("): ((∃")), "{results:#?}");
    assert!(results.iter().any(|it| it.contains("\ndef spare") || it.contains("\nfun spare")));
}

#[test]
fn renaming_reordering_and_adding_change_no_verdict() {
    let seed = std::env::var("SEPTRACE_SEED").map_or(3, |seed| seed.parse().unwrap());
    let (folder, mut differences) = (Folder::new(), Vec::new());
    for (kind, cases) in CHECKED {
        for (file, text, before) in cases.iter() {
            let name = format!("{kind}/{file}");
            folder.write(&name, changed(text, &mut Rng::with_seed(seed)));
            let (before, mut after) = (before.verdicts(), folder.check(&name).verdicts());
            after.retain(|verdict| !verdict.starts_with("spare"));
            assert_eq!(before.len(), after.len(), "{name}");
            let changes = before.iter().zip(after).filter(|(before, after)| *before != after);
            differences.extend(changes.map(|(before, after)| format!("{name}: {before}, {after}")));
        }
    }
    assert!(differences.is_empty(), "{differences:#?}\nin {}", folder.0.keep().display());
}

//! What the word before the cursor could become.

use septrace_syntax::{DECLARATION_WORDS, TACTIC_WORDS, continues_name};

use super::Session;
use super::command::{self, Argument, COMMANDS};
use super::symbols::SYMBOLS;
use crate::built_in_names;

#[derive(Debug, Default, PartialEq, Eq)]
pub struct Completions {
    /// Where the text that a candidate replaces starts.
    pub start: usize,
    /// In order.
    pub candidates: Vec<String>,
    /// The names of files would do too.
    pub wants_path: bool,
}

impl Session {
    /// `text` is the input up to the cursor.
    pub fn complete(&self, text: &str) -> Completions {
        let before = text.trim_end_matches(continues_name);
        let word = &text[before.len()..];
        if let Some(before) = before.strip_suffix('\\').filter(|before| !before.ends_with('/')) {
            return Completions {
                start: before.len(),
                candidates: symbols(word),
                wants_path: false,
            };
        }
        let command = command::is_command(text).then(|| command::split(text));
        let argument = command.and_then(|(name, _)| command::find(name).ok()).map(|it| it.argument);
        let (env, _) = self.scope();
        let locals =
            self.state.proving.as_ref().map(|it| it.goals.local_names()).unwrap_or_default();
        let first_words =
            if self.state.proving.is_some() { TACTIC_WORDS } else { DECLARATION_WORDS };
        let mut start = before.len();
        let names: Vec<&str> = match argument {
            _ if before.trim_start() == ":" => {
                COMMANDS.iter().map(|command| command.name).collect()
            }
            Some(Argument::None) => Vec::new(),
            Some(Argument::Theorem) => self.theorem_names(),
            Some(Argument::Path) => {
                start = text.rfind(' ').map_or(0, |space| space + 1);
                if text.trim_start().starts_with(":l") { built_in_names() } else { Vec::new() }
            }
            _ if before.trim().is_empty() => first_words.to_vec(),
            None if before.trim_end().ends_with(" by") => TACTIC_WORDS.to_vec(),
            _ => (env.fact_names().chain(env.constant_names()).chain(env.type_names()))
                .chain(locals.iter().map(String::as_str))
                .chain(TACTIC_WORDS.iter().copied().filter(|_| argument.is_none()))
                .chain(septrace_syntax::RESERVED_WORDS.iter().copied())
                .collect(),
        };
        let matching = names.into_iter().filter(|name| name.starts_with(&text[start..]));
        let mut candidates: Vec<String> = matching.map(String::from).collect();
        candidates.sort();
        candidates.dedup();
        let wants_path = argument == Some(Argument::Path) && before.trim_start() != ":";
        Completions { start, candidates, wants_path }
    }
}

/// The symbol, if `name` is enough to tell which; otherwise the names that it could become.
fn symbols(name: &str) -> Vec<String> {
    let matching: Vec<_> = SYMBOLS.iter().filter(|(known, _)| known.starts_with(name)).collect();
    let exact = matching.iter().find(|(known, _)| *known == name);
    let sole = matching.first().filter(|first| matching.iter().all(|other| other.1 == first.1));
    match exact.or(sole) {
        Some((_, symbol)) => vec![symbol.to_string()],
        None => matching.iter().map(|(known, _)| format!("\\{known}")).collect(),
    }
}

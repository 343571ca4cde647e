//! What the word before the cursor could become. The declaration there seldom parses, so this goes
//! by its words and by what is declared before it.

use rustc_hash::FxHashSet;
use septrace_elab::BUILT_IN_TYPES;
use septrace_logic::{Entry, Env};
use septrace_syntax::ast::{DeclarationKind, Keyword};
use septrace_syntax::{DECLARATION_WORDS, RESERVED_WORDS, Span, TACTIC_WORDS, starts_name};

use super::definition::{Declared, Sort};
use super::hover::printer;
use super::{Document, Kind, Symbol};
use crate::built_in_names;
use crate::imports::{folder_of, neighbours};
use crate::session::show;
use crate::session::symbols::SYMBOLS;

const MOST_CANDIDATES: usize = 100;

pub struct Completions {
    /// The text that a candidate replaces.
    pub span: Span,
    /// The best first. They are only those that match the text so far.
    pub candidates: Vec<Candidate>,
}

pub struct Candidate {
    /// What the user types to get it.
    pub label: String,
    /// What is put in the text.
    pub text: String,
    pub kind: Kind,
    /// A type or a statement.
    pub detail: Option<String>,
}

impl Document {
    /// It need not wait for the check.
    pub fn complete(&self, offset: usize) -> Completions {
        let (text, prefix) = (self.file().text(), self.prefix_at(offset));
        let line = &text[self.file().lines_around(prefix).start..offset];
        let before = &text[..prefix.start];
        if before.ends_with('\\') && !before.ends_with("/\\") {
            let span = Span::new(prefix.start - 1, offset);
            return Completions { span, candidates: signs(&text[prefix.range()]) };
        }
        let (span, names) = if let Some(path) = line.trim_start().strip_prefix("import ") {
            let path = path.trim_start();
            (Span::new(offset - path.len(), offset), self.imports(path))
        } else if self.source.is_in_comment(offset) {
            (prefix, Vec::new())
        } else if before.ends_with('#') {
            (Span::new(prefix.start - 1, offset), self.tags(offset))
        } else {
            (prefix, self.names(prefix, line.len() == prefix.range().len()))
        };
        let env = &self.context_before(self.index_at(offset).unwrap_or(0)).env;
        let candidate = |(label, kind): (String, Kind)| Candidate {
            detail: detail(env, &label, kind),
            text: label.clone(),
            label,
            kind,
        };
        let candidates = best(names, &text[span.range()]).map(candidate).collect();
        Completions { span, candidates }
    }

    fn imports(&self, path: &str) -> Vec<(String, Kind)> {
        let folder = &path[..path.rfind('/').map_or(0, |slash| slash + 1)];
        let beside = neighbours(folder_of(self.file().path()), folder);
        let own = self.file().path().and_then(|path| path.file_stem()?.to_str());
        let beside = beside.into_iter().filter(|name| Some(name.as_str()) != own);
        let names = beside.chain(built_in_names().into_iter().map(String::from));
        names.map(|name| (name, Kind::File)).collect()
    }

    fn tags(&self, offset: usize) -> Vec<(String, Kind)> {
        let words = self.source.words(Span::new(0, self.file().text().len()));
        let tags = words.filter(|(span, word)| word.starts_with('#') && span.end != offset);
        tags.map(|(_, tag)| (tag.to_string(), Kind::Tag)).collect()
    }

    /// Nearest first. A name may come twice.
    fn names(&self, prefix: Span, starts_line: bool) -> Vec<(String, Kind)> {
        let index = self.index_at(prefix.start).unwrap_or(0);
        let env = &self.context_before(index).env;
        let declaration = self.declarations.get(index).filter(|it| it.span.start <= prefix.start);
        let start = declaration.map_or(prefix.start, |declaration| declaration.span.start);
        let so_far: Vec<_> =
            self.source.words(Span::new(start, prefix.start)).map(|it| it.1).collect();
        let is_theorem = declaration.is_some_and(|declaration| {
            use DeclarationKind::{Broken, Theorem};
            matches!(declaration.kind, Theorem(_) | Broken { keyword: Some(Keyword::Theorem), .. })
        });
        let in_proof =
            is_theorem && so_far.iter().any(|it| matches!(*it, "by" | "proof" | "outline"));
        let keywords = |words: &'static [&str], wanted: bool| {
            words.iter().filter(move |_| wanted).map(|word| (word.to_string(), Kind::Keyword))
        };
        let is_local = |word: &&str| {
            word.starts_with(starts_name)
                && !RESERVED_WORDS.contains(word)
                && !TACTIC_WORDS.contains(word)
                && !BUILT_IN_TYPES.contains(word)
                && !matches!(*word, "_" | "as" | "at" | "from")
                && [Sort::Type, Sort::Constant, Sort::Fact]
                    .iter()
                    .all(|it| it.find(env, word).is_none())
        };
        // The first two words are the keyword and the declared name.
        let locals =
            so_far.iter().copied().skip(1 + usize::from(is_theorem)).rev().filter(is_local);
        let own = self.declarations[..index].iter().rev().filter_map(Symbol::of);
        let declared = own.flat_map(Symbol::flattened).map(|it| (it.name, it.kind));
        let declared = declared.chain(imported(env));
        keywords(DECLARATION_WORDS, starts_line)
            .chain(keywords(TACTIC_WORDS, in_proof))
            .chain(locals.map(|name| (name.to_string(), Kind::Variable)))
            .chain(keywords(RESERVED_WORDS, !prefix.range().is_empty()))
            .chain(BUILT_IN_TYPES.map(|name| (name.to_string(), Kind::Type)))
            .chain(declared.filter(|(_, kind)| in_proof || *kind != Kind::Fact))
            .collect()
    }
}

/// Shortest first, since the prelude's long names are seldom the wanted ones.
fn imported(env: &Env) -> Vec<(String, Kind)> {
    let kind = |name| match env.constant(name).and_then(|constant| env.declaration(constant)) {
        Some(Entry::Datatype(_)) => Kind::Constructor,
        Some(Entry::Fun(_)) => Kind::Fun,
        _ => Kind::Definition,
    };
    let mut names: Vec<_> = (env.constant_names().map(|name| (name, kind(name))))
        .chain(env.type_names().map(|name| (name, Kind::Type)))
        .chain(env.fact_names().map(|name| (name, Kind::Fact)))
        .collect();
    names.sort_by_key(|(name, _)| (name.len(), *name));
    names.into_iter().map(|(name, kind)| (name.to_string(), kind)).collect()
}

/// The names that start with `typed`, and then those that have it anywhere, in either case.
fn best(mut names: Vec<(String, Kind)>, typed: &str) -> impl Iterator<Item = (String, Kind)> {
    let (mut seen, lower) = (FxHashSet::default(), typed.to_lowercase());
    names.retain(|(name, _)| name.to_lowercase().contains(&lower) && seen.insert(name.clone()));
    names.sort_by_key(|(name, _)| !name.starts_with(typed));
    names.into_iter().take(MOST_CANDIDATES)
}

fn detail(env: &Env, name: &str, kind: Kind) -> Option<String> {
    let has_one = matches!(kind, Kind::Constructor | Kind::Definition | Kind::Fact);
    let text = match Sort::of(kind).find(env, name).filter(|_| has_one)? {
        Declared::Fact(fact) => show::claim(&fact, &mut printer(env))[name.len()..].to_string(),
        Declared::Constant(constant) => printer(env).ty(constant.ty()),
        Declared::Type(_) => return None,
    };
    Some(text.trim_start_matches(':').split_whitespace().collect::<Vec<_>>().join(" "))
}

fn signs(typed: &str) -> Vec<Candidate> {
    let mut matching: Vec<_> = SYMBOLS.iter().filter(|(name, _)| name.starts_with(typed)).collect();
    matching.sort_by_key(|(name, _)| *name != typed);
    let candidate = |(name, sign): &(&str, &str)| Candidate {
        label: format!("\\{name}"),
        text: sign.to_string(),
        kind: Kind::Sign,
        detail: Some(sign.to_string()),
    };
    matching.into_iter().map(candidate).collect()
}

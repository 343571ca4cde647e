//! What a name refers to, and where that is declared.

use std::sync::Arc;

use septrace_kernel::{Const, TypeConstructor};
use septrace_logic::{Env, Fact};
use septrace_syntax::ast::{Declaration, DeclarationKind};
use septrace_syntax::{Source, Span};

use super::inspect::{Inspected, names_given};
use super::{Document, Kind, Symbol};
use crate::context::proof_span;
use crate::imports::{folder_of, identity, place};
use crate::theorem::Cancel;
use crate::theories::Theory;
use crate::{SourceFile, built_in_names};

/// Where something is declared.
pub struct Target {
    pub file: Arc<SourceFile>,
    /// The file's name among [`built_in_files`], if it is one of them.
    pub built_in: Option<&'static str>,
    pub span: Span,
    pub(super) documentation: Option<String>,
}

/// Each built-in theory, named as in an `import`.
pub fn built_in_files() -> impl Iterator<Item = (&'static str, &'static SourceFile)> {
    theories().map(|theory| (theory.name.as_str(), &**theory.file()))
}

fn theories() -> impl Iterator<Item = &'static Theory> {
    built_in_names().into_iter().filter_map(Theory::named)
}

/// One name may stand for a thing of each of these sorts.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Sort {
    Type,
    Constant,
    Fact,
}

#[derive(PartialEq)]
pub(super) enum Declared {
    Type(TypeConstructor),
    Constant(Const),
    Fact(Fact),
}

impl Sort {
    pub(super) fn of(kind: Kind) -> Sort {
        match kind {
            Kind::Type => Sort::Type,
            Kind::Fact => Sort::Fact,
            _ => Sort::Constant,
        }
    }

    pub(super) fn find(self, env: &Env, name: &str) -> Option<Declared> {
        match self {
            Sort::Type => env.type_constructor(name).map(Declared::Type),
            Sort::Constant => env.constant(name).map(Declared::Constant),
            Sort::Fact => env.fact(name).cloned().map(Declared::Fact),
        }
    }
}

pub(super) enum Meaning {
    /// A variable or a hypothesis, and where it gets its name.
    Local(Span),
    Declared(Sort),
}

/// The first of the declarations to give that name, and where it does.
fn declaring<'a>(
    declarations: &'a [Declaration],
    name: &str,
    sort: Sort,
) -> Option<(&'a Declaration, Span)> {
    declarations.iter().find_map(|declaration| {
        let mut symbols = Symbol::of(declaration)?.flattened();
        let symbol = symbols.find(|it| it.name == name && Sort::of(it.kind) == sort)?;
        Some((declaration, symbol.name_span))
    })
}

impl Document {
    /// Wait for [`Document::is_checked_at`] first. Setting `cancel` cuts it short.
    pub fn definition(&self, offset: usize, cancel: &Cancel) -> Option<Target> {
        let index = self.index_at(offset)?;
        if let DeclarationKind::Import(path) = &self.declarations[index].kind {
            return (offset <= path.span.end).then(|| self.imported(&path.text))?;
        }
        let (span, word) = self.word_at(index, offset)?;
        match self.meaning(index, span, &self.inspect(index, span.start, cancel))? {
            Meaning::Local(binder) => Some(self.here(binder, None)),
            Meaning::Declared(sort) => self.target(self.scope_at(index, span.start), word, sort),
        }
    }

    fn here(&self, span: Span, documentation: Option<String>) -> Target {
        Target { file: self.file().clone(), built_in: None, span, documentation }
    }

    fn imported(&self, path: &str) -> Option<Target> {
        let name = path.strip_suffix(".sl").unwrap_or(path);
        let key = identity(&place(folder_of(self.file().path()), name));
        let mut files = self.loaded_files().map(|loaded| &loaded.file);
        let (file, built_in) = match files.find(|it| it.path().map(identity).as_ref() == Some(&key))
        {
            Some(file) => (file, None),
            None => Theory::named(name).map(|it| (it.file(), Some(it.name.as_str())))?,
        };
        Some(Target { file: file.clone(), built_in, span: Span::default(), documentation: None })
    }

    /// How many declarations are in scope at a place. A proof cannot use its own theorem.
    pub(super) fn scope_at(&self, index: usize, offset: usize) -> usize {
        index + usize::from(offset < proof_span(&self.declarations[index]).start)
    }

    /// The meaning of the name at `span` of a declaration.
    pub(super) fn meaning(&self, index: usize, span: Span, seen: &Inspected) -> Option<Meaning> {
        let (declaration, word) = (&self.declarations[index], &self.file().text()[span.range()]);
        let mut own = Symbol::of(declaration).into_iter().flat_map(Symbol::flattened);
        if let Some(symbol) = own.find(|symbol| symbol.name_span == span) {
            return Some(Meaning::Declared(Sort::of(symbol.kind)));
        }
        let mut given = Vec::new();
        seen.proof.iter().for_each(|proof| names_given(proof, &mut given));
        let by_tactic = given.iter().rfind(|it| it.text == word && it.span.start <= span.start);
        let by_tactic = by_tactic.map(|name| name.span);
        // A variable that neither a binder in the proof nor a tactic names comes from the statement.
        let first_use = || self.source.words(declaration.span).find(|(_, it)| *it == word);
        let local = match seen.mention {
            Some(mention) if !mention.is_local => return Some(Meaning::Declared(Sort::Constant)),
            Some(mention) => mention.binder.or(by_tactic).or_else(|| Some(first_use()?.0)),
            None => by_tactic,
        };
        let scope = self.scope_at(index, span.start);
        let sorts = match scope == index {
            true => [Sort::Fact, Sort::Constant, Sort::Type],
            false => [Sort::Type, Sort::Constant, Sort::Fact],
        };
        let is_known = |sort: &Sort| {
            sort.find(&self.context_before(scope).env, word).is_some()
                || declaring(&self.declarations[..scope], word, *sort).is_some()
        };
        let own_name = declaration.name().map(|name| name.span);
        match local {
            Some(binder) if Some(binder) != own_name => Some(Meaning::Local(binder)),
            _ => sorts.into_iter().find(is_known).map(Meaning::Declared).or_else(|| {
                let earlier = first_use().filter(|(first, _)| scope == index && *first != span);
                let statement_end = proof_span(declaration).start;
                Some(Meaning::Local(earlier.filter(|(at, _)| at.end <= statement_end)?.0))
            }),
        }
    }

    /// Where a name is declared, as seen after the first `scope` declarations.
    pub(super) fn target(&self, scope: usize, name: &str, sort: Sort) -> Option<Target> {
        if let Some((declaration, span)) = declaring(&self.declarations[..scope], name, sort) {
            return Some(self.here(span, declaration.doc.clone()));
        }
        let wanted = sort.find(&self.context_before(scope).env, name)?;
        // Some declarations make names that their text does not have.
        let has_it = |index: &usize| {
            sort.find(&self.context_before(index + 1).env, name).as_ref() == Some(&wanted)
        };
        let maker = (0..scope).find(has_it).and_then(|index| self.declarations[index].name());
        if let Some(maker) =
            maker.filter(|_| sort.find(&self.context_before(0).env, name).as_ref() != Some(&wanted))
        {
            return Some(self.here(maker.span, None));
        }
        let on_disk = self.loaded_files().map(|loaded| (&loaded.file, &loaded.module, None));
        let built_in =
            theories().filter_map(|it| Some((it.file(), it.module.get()?, Some(it.name.as_str()))));
        on_disk.chain(built_in).find_map(|(file, module, built_in)| {
            let env = &module.context.env;
            let is_own = env.declares(name) || env.declares_type(name);
            sort.find(env, name).filter(|found| is_own && *found == wanted)?;
            let declarations = Source::new(file.text()).declarations_without_proofs();
            let (declaration, span) = declaring(&declarations, name, sort)?;
            Some(Target {
                file: file.clone(),
                built_in,
                span,
                documentation: declaration.doc.clone(),
            })
        })
    }
}

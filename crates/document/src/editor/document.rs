//! One open file, and what has been found of each of its declarations.

use std::path::PathBuf;
use std::sync::Arc;

use rpds::VectorSync;
use septrace_syntax::ast::{Declaration, DeclarationKind};
use septrace_syntax::{Source, Span, continues_name, starts_name};

use crate::checker::Loaded;
use crate::context::Context;
use crate::imports::{Home, folder_of};
use crate::module::{Item, Module};
use crate::theorem::Theorem;
use crate::theories::Theory;
use crate::{Checker, Finding, SourceFile};

/// A copy costs little.
#[derive(Clone)]
pub struct Document {
    file: Arc<SourceFile>,
    pub(super) source: Arc<Source>,
    pub(super) declarations: Arc<[Declaration]>,
    start: Context,
    /// For as many of the declarations as have been checked.
    checked: VectorSync<Checked>,
    /// Set if this is a copy of a built-in theory that cannot be checked as a user's file.
    built_in: Option<Arc<Module>>,
}

/// What one declaration gave.
#[derive(Clone)]
struct Checked {
    /// A module of this declaration alone, whose context is the one after it.
    module: Arc<Module>,
    /// After an import, the files on disk that had been loaded.
    files: Vec<Loaded>,
}

impl Document {
    pub(super) fn new(
        file: Arc<SourceFile>,
        old: Option<Document>,
        checker: &mut Checker,
    ) -> Document {
        let source = Arc::new(Source::new(file.text()));
        let declarations: Arc<[Declaration]> = source.declarations().into();
        let built_in = Theory::with_text(file.text())
            .filter(|theory| theory.is_core() || theory.is_model())
            .and_then(|_| checker.same_as_built_in(&file, Home::Folder(folder_of(file.path()))))
            .map(|loaded| loaded.module);
        let old = old.filter(|old| old.built_in.is_some() == built_in.is_some());
        let (start, checked) = match old {
            Some(old) => {
                let pairs = old.checked.iter().zip(old.declarations.iter().zip(&*declarations));
                let unchanged = pairs.take_while(|(_, (old, new))| old == new);
                (old.start, unchanged.map(|(checked, _)| checked.clone()).collect())
            }
            None => (checker.start().context, VectorSync::new_sync()),
        };
        Document { file, source, declarations, start, checked, built_in }
    }

    pub fn file(&self) -> &Arc<SourceFile> {
        &self.file
    }

    pub fn is_finished(&self) -> bool {
        self.checked.len() == self.declarations.len()
    }

    /// The name, or else the text, of the declaration that is to be checked next.
    pub fn next(&self) -> Option<Span> {
        let next = self.declarations.get(self.checked.len())?;
        Some(next.name().map_or(next.span, |name| name.span))
    }

    /// Whether the declarations up to and at `offset` have been checked.
    pub fn is_checked_at(&self, offset: usize) -> bool {
        self.index_at(offset).is_none_or(|index| index < self.checked.len())
    }

    /// What has been found so far, each with the name of its declaration.
    pub fn findings(&self) -> impl Iterator<Item = (Span, Finding)> {
        self.checked.iter().zip(&*self.declarations).flat_map(|(checked, declaration)| {
            let name = declaration.name().map_or(declaration.span, |name| name.span);
            checked.module.findings().into_iter().map(move |finding| (name, finding))
        })
    }

    /// Checks the next declaration, unless that is cancelled.
    pub(super) fn advance(&mut self, checker: &mut Checker) {
        let declaration = &self.declarations[self.checked.len()];
        let mut module = Module::new(self.context_before(self.checked.len()).clone());
        if let Some(whole) = &self.built_in {
            let theorem = whole.theorems().find(|theorem| theorem.span == declaration.span);
            module.context = whole.context.clone();
            module.items.extend(theorem.cloned().map(Item::Theorem));
        } else {
            let home = Home::Folder(folder_of(self.file.path()));
            checker.while_loading(&self.file, |checker| {
                checker.declare(&mut module, declaration, &self.source, home)
            });
        }
        let files = match declaration.kind {
            DeclarationKind::Import(_) => checker.loaded.values().cloned().collect(),
            _ => Vec::new(),
        };
        if !checker.is_cancelled() {
            self.checked.push_back_mut(Checked { module: Arc::new(module), files });
        }
    }

    /// Forgets the first import whose files pass the test, and all that comes after it.
    pub(super) fn forget_from_import(&mut self, is_stale: impl Fn(&[PathBuf]) -> bool) {
        let sound = self.checked.iter().take_while(|it| !is_stale(&it.module.dependencies));
        self.checked = sound.cloned().collect();
    }

    /// The whole file as an import would load it, if it is finished and can be imported.
    pub(super) fn as_module(&self) -> Option<Module> {
        let parts = || self.checked.iter().map(|checked| &checked.module);
        if !self.is_finished()
            || parts().any(|part| part.in_cycle)
            || Theory::with_text(self.file.text()).is_some()
        {
            return None;
        }
        Some(Module {
            items: self.findings().map(|(_, finding)| Item::Finding(finding)).collect(),
            dependencies: parts().flat_map(|part| part.dependencies.clone()).collect(),
            ..Module::new(self.context_before(self.checked.len()).clone())
        })
    }

    /// The last declaration that starts at or before `offset`.
    pub(super) fn index_at(&self, offset: usize) -> Option<usize> {
        self.declarations.partition_point(|it| it.span.start <= offset).checked_sub(1)
    }

    /// If the check has not come that far, the latest context.
    pub(super) fn context_before(&self, index: usize) -> &Context {
        let previous = index.min(self.checked.len()).checked_sub(1);
        previous.map_or(&self.start, |previous| &self.checked[previous].module.context)
    }

    pub(super) fn module(&self, index: usize) -> Option<&Module> {
        Some(&self.checked.get(index)?.module)
    }

    pub(super) fn theorem(&self, index: usize) -> Option<&Arc<Theorem>> {
        self.module(index)?.theorems().next()
    }

    /// They include every file on disk that this one imports.
    pub(super) fn loaded_files(&self) -> impl Iterator<Item = &Loaded> {
        self.checked.iter().flat_map(|checked| &checked.files)
    }

    /// The name at `offset` of a declaration, or the one that ends there. Comments have none.
    pub(super) fn word_at(&self, index: usize, offset: usize) -> Option<(Span, &str)> {
        let words = self.source.words(self.declarations[index].span);
        let mut names = words.filter(|(_, word)| word.starts_with(starts_name));
        names.find(|(span, _)| offset <= span.end).filter(|(span, _)| span.start <= offset)
    }

    /// The part of a name that is just before `offset`.
    pub(super) fn prefix_at(&self, offset: usize) -> Span {
        let before = &self.file.text()[..offset];
        let word = &before[before.trim_end_matches(continues_name).len()..];
        Span::new(offset - word.trim_start_matches('λ').len(), offset)
    }
}

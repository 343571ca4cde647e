//! The open files, and which of their declarations have still to be checked.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::{Document, Overlay};
use crate::checker::Loaded;
use crate::imports::identity;
use crate::{Checker, SourceFile};

/// The client gives each open file an `Id`.
pub struct Workspace<Id> {
    checker: Checker,
    /// The latest to be edited is last, and is checked first.
    open: Vec<(Id, Document)>,
}

impl<Id: PartialEq> Workspace<Id> {
    /// While `cancel` is set, [`Workspace::advance`] gives up at once.
    pub fn new(cancel: Arc<AtomicBool>) -> Self {
        let mut checker = Checker::new();
        (checker.cancel, checker.keeps_theorems) = (cancel, true);
        checker.overlay = Some(Overlay::default());
        Workspace { checker, open: Vec::new() }
    }

    pub fn documents(&self) -> impl Iterator<Item = &(Id, Document)> {
        self.open.iter()
    }

    /// Opens a file, or gives it a new text. What was found before the first change is kept.
    pub fn edit(&mut self, id: Id, file: Arc<SourceFile>) {
        let old = self.remove(&id);
        if let Some(key) = file.path().map(identity) {
            self.overlay().unsaved.insert(key.clone(), file.clone());
            self.reread(&key);
        }
        let document = Document::new(file, old, &mut self.checker);
        self.open.push((id, document));
    }

    /// Its importers see the file on disk again.
    pub fn close(&mut self, id: &Id) {
        if let Some(key) = self.remove(id).and_then(|old| old.file().path().map(identity)) {
            self.overlay().unsaved.remove(&key);
            self.reread(&key);
        }
    }

    /// Looks for imported files that have changed, come or gone. Gives whether there are any.
    pub fn look_at_disk(&mut self) -> bool {
        let changed = self.overlay().changed();
        changed.iter().for_each(|key| self.reread(key));
        !changed.is_empty()
    }

    /// Checks one more declaration, and gives its file. `None` if nothing is left to check.
    pub fn advance(&mut self) -> Option<&(Id, Document)> {
        let entry = self.open.iter_mut().rev().find(|(_, document)| !document.is_finished())?;
        let document = &mut entry.1;
        document.advance(&mut self.checker);
        // Its importers need not check it again.
        if let (Some(module), Some(path)) = (document.as_module(), document.file().path()) {
            let (file, module) = (document.file().clone(), Arc::new(module));
            let loaded = Loaded { file, module, is_built_in: false };
            self.checker.loaded.entry(identity(path)).or_insert(loaded);
        }
        Some(entry)
    }

    fn overlay(&mut self) -> &mut Overlay {
        self.checker.overlay.get_or_insert_default()
    }

    fn remove(&mut self, id: &Id) -> Option<Document> {
        let index = self.open.iter().position(|(own, _)| own == id)?;
        Some(self.open.remove(index).1)
    }

    /// Forgets all that rests on a file, unless its text is the one that was loaded.
    fn reread(&mut self, key: &Path) {
        let now = self.overlay().open(key).ok();
        let before = self.checker.loaded.get(key).map(|loaded| loaded.file.text());
        if before.is_some() && before == now.as_ref().map(SourceFile::text) {
            return;
        }
        let uses_it = |files: &[PathBuf]| files.iter().any(|file| identity(file) == key);
        (self.checker.loaded).retain(|own, it| own != key && !uses_it(&it.module.dependencies));
        self.open.iter_mut().for_each(|(_, document)| document.forget_from_import(uses_it));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = "def one: Nat := 1\n\
        theorem a: one = 1 by auto\ntheorem b: one > 0 by auto\ntheorem c: one < 2 by auto\n";

    /// How many declarations are checked after the edit.
    fn work_after(workspace: &mut Workspace<String>, path: &Path, text: &str) -> usize {
        let name = path.to_string_lossy();
        workspace.edit(name.to_string(), Arc::new(SourceFile::new(&name, text).at(Some(path))));
        std::iter::from_fn(|| workspace.advance().map(drop)).count()
    }

    fn with_workspace(test: impl FnOnce(&mut Workspace<String>, &Path) + Send + 'static) {
        let thread = std::thread::Builder::new().stack_size(crate::STACK_BYTES).spawn(|| {
            test(&mut Workspace::new(Arc::default()), tempfile::tempdir().unwrap().path())
        });
        thread.unwrap().join().unwrap();
    }

    #[test]
    fn only_the_declarations_from_the_edit_on_are_checked_again() {
        with_workspace(|workspace, folder| {
            let mut work = |text: &str| work_after(workspace, &folder.join("a.sl"), text);
            assert_eq!(work(TEXT), 4);
            assert_eq!(work(&format!("{TEXT}// The end.")), 0);
            assert_eq!(work(&TEXT.replace("< 2", "< 3")), 1);
            assert_eq!(work(&TEXT.replace("> 0", "≥ 0")), 2);
            assert_eq!(work(&TEXT.replace(":= 1", ":= 2")), 4);
        });
    }

    #[test]
    fn an_importer_is_checked_again_from_its_import_and_only_after_a_change() {
        with_workspace(|workspace, folder| {
            let (library, user) = (folder.join("library.sl"), folder.join("user.sl"));
            std::fs::write(&library, TEXT).unwrap();
            let text = "def two: Nat := 2\nimport library\ntheorem d: one < two by auto";
            assert_eq!(work_after(workspace, &user, text), 3);
            assert_eq!(work_after(workspace, &library, TEXT), 4);
            assert_eq!(work_after(workspace, &library, &TEXT.replace("< 2", "< 3")), 1 + 2);
        });
    }
}

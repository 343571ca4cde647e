//! The theories that are built into the binary. Each is loaded once in a process, and its proofs
//! run when they are first used.

use std::collections::BTreeMap;
use std::sync::{Arc, LazyLock, OnceLock};

use crate::SourceFile;
use crate::module::Module;

/// In scope in every file outside `core/`.
pub(crate) const PRELUDE: &str = "prelude";

/// The only files whose axioms count as the built-in logic.
pub(crate) const LOGIC: [&str; 2] = ["core/rules", "core/adequacy"];

/// A debug build reads this folder at run time, so editing a theory needs no rebuild.
#[derive(rust_embed::Embed)]
#[folder = "../../theories"]
struct Embedded;

pub(crate) struct Theory {
    /// As in an `import`: `paper/file`.
    pub name: String,
    file: OnceLock<Arc<SourceFile>>,
    pub module: OnceLock<Arc<Module>>,
}

static THEORIES: LazyLock<BTreeMap<String, Theory>> = LazyLock::new(|| {
    let names = Embedded::iter().filter_map(|path| Some(path.strip_suffix(".sl")?.to_string()));
    let theory = |name| Theory { name, file: OnceLock::new(), module: OnceLock::new() };
    names.map(|name| (name.clone(), theory(name))).collect()
});

impl Theory {
    pub(crate) fn named(name: &str) -> Option<&'static Theory> {
        THEORIES.get(name)
    }

    pub(crate) fn with_text(text: &str) -> Option<&'static Theory> {
        THEORIES.values().find(|theory| theory.file().text() == text)
    }

    pub(crate) fn file(&self) -> &Arc<SourceFile> {
        self.file.get_or_init(|| Arc::new(self.read()))
    }

    fn read(&self) -> SourceFile {
        let path = format!("{}.sl", self.name);
        let bytes = Embedded::get(&path).map(|file| file.data).unwrap_or_default();
        SourceFile::new(&format!("<built-in>/{path}"), &String::from_utf8_lossy(&bytes))
    }

    pub(crate) fn is_core(&self) -> bool {
        self.name.starts_with("core/")
    }

    /// The model comes before the logic, so it gets no prelude.
    pub(crate) fn is_model(&self) -> bool {
        self.name.starts_with("model/")
    }

    /// The theory that `import path` means in this one.
    pub(crate) fn import(&self, path: &str) -> Option<&'static Theory> {
        let beside = self.name.rsplit_once('/').map(|(folder, _)| format!("{folder}/{path}"));
        beside.and_then(|name| Theory::named(&name)).or_else(|| Theory::named(path))
    }
}

/// The names of the built-in theories, in order.
pub fn built_in_names() -> Vec<&'static str> {
    THEORIES.keys().map(String::as_str).collect()
}

/// The text of a built-in theory, named as in an `import`.
pub(crate) fn built_in_file(name: &str) -> Option<SourceFile> {
    Theory::named(name).map(Theory::read)
}

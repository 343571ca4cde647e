//! Where the file that an `import` names is to be found.

use std::io;
use std::path::{Path, PathBuf};

use septrace_syntax::{Span, closest};
use unicode_normalization::UnicodeNormalization;

use crate::theories::{Theory, built_in_names};
use crate::{Diagnostic, SourceFile};

/// Where a file's imports are looked for first.
#[derive(Clone, Copy)]
pub(crate) enum Home<'a> {
    Folder(&'a Path),
    BuiltIn(&'static Theory),
}

pub(crate) fn folder_of(path: Option<&Path>) -> &Path {
    path.and_then(Path::parent).unwrap_or(Path::new(""))
}

/// One name for a file however it is reached. A link to a file is another file, since its imports
/// are looked for beside the link.
pub(crate) fn identity(path: &Path) -> PathBuf {
    let folder = Path::new(".").join(folder_of(Some(path)));
    folder.canonicalize().unwrap_or(folder).join(path.file_name().unwrap_or_default())
}

/// Source text has composed accents, but a file's name may have been saved with decomposed ones.
pub(crate) fn place(folder: &Path, name: &str) -> PathBuf {
    let composed = folder.join(format!("{name}.sl"));
    let decomposed = folder.join(format!("{}.sl", name.nfd()));
    if !name.is_ascii() && !composed.exists() && decomposed.exists() {
        decomposed
    } else {
        composed
    }
}

/// Opens only a plain file, since reading a pipe or a device could wait for ever.
pub(crate) fn open(place: &Path) -> io::Result<SourceFile> {
    if place.metadata()?.is_file() {
        SourceFile::open(place)
    } else {
        Err(io::ErrorKind::NotFound.into())
    }
}

/// The imports that would succeed in the folder where `name` was looked for.
pub(crate) fn neighbours(folder: &Path, name: &str) -> Vec<String> {
    let prefix = &name[..name.rfind('/').map_or(0, |slash| slash + 1)];
    let entries =
        Path::new(".").join(folder).join(prefix).read_dir().into_iter().flatten().flatten();
    let mut names: Vec<_> = entries
        .filter_map(|entry| {
            Some(format!("{prefix}{}", entry.file_name().to_str()?.strip_suffix(".sl")?))
        })
        .filter(|neighbour| neighbour != name)
        .collect();
    names.sort();
    names
}

pub(crate) fn is_absent(error: &io::Error) -> bool {
    matches!(error.kind(), io::ErrorKind::NotFound | io::ErrorKind::NotADirectory)
}

pub(crate) fn not_found(name: &str, span: Span, home: Home) -> Diagnostic {
    let neighbours = match home {
        Home::Folder(folder) => neighbours(folder, name),
        Home::BuiltIn(_) => Vec::new(),
    };
    let known: Vec<&str> = neighbours.iter().map(String::as_str).chain(built_in_names()).collect();
    let same_ending =
        || known.iter().copied().find(|known| known.rsplit('/').next() == name.rsplit('/').next());
    let mut message =
        format!("there is no `{name}.sl` beside this file, and no such built-in theory");
    if let Some(meant) = closest(name, &known).or_else(same_ending) {
        message.push_str(&format!("; did you mean `{meant}`?"));
    }
    Diagnostic::error("unknown-import", span, message)
}

//! Finds the files that the paths on the command line stand for.

use std::io;
use std::path::{Path, PathBuf};

use septrace_document::{SourceFile, built_in_names, unreadable};
use walkdir::WalkDir;

pub const STANDARD_INPUT: &str = "-";

pub struct Inputs {
    pub files: Vec<PathBuf>,
    /// A message for each path that cannot be read.
    pub problems: Vec<String>,
}

/// Folders are searched to any depth, in order of name, leaving out hidden files and folders.
pub fn find(paths: &[PathBuf]) -> Inputs {
    let mut inputs = Inputs { files: Vec::new(), problems: Vec::new() };
    for path in paths {
        if path.as_os_str() != STANDARD_INPUT && path.is_dir() {
            search(path, &mut inputs);
        } else if let Some(theories) = built_in_folder(path) {
            inputs.files.extend(theories);
        } else {
            inputs.files.push(path.clone());
        }
    }
    let mut seen = std::collections::HashSet::new();
    inputs.files.retain(|file| seen.insert(file.clone()));
    inputs
}

/// The built-in theories under a path such as `paper`, unless something on disk has that name.
fn built_in_folder(path: &Path) -> Option<Vec<PathBuf>> {
    let all = built_in_names().into_iter().map(PathBuf::from);
    let inside: Vec<_> = all.filter(|theory| theory.parent() == Some(path)).collect();
    let on_disk =
        path.as_os_str().is_empty() || path.exists() || path.with_extension("sl").exists();
    (!inside.is_empty() && !on_disk).then_some(inside)
}

fn search(folder: &Path, inputs: &mut Inputs) {
    let found_before = inputs.files.len();
    let visible = |entry: &walkdir::DirEntry| {
        entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".")
    };
    for entry in WalkDir::new(folder).sort_by_file_name().into_iter().filter_entry(visible) {
        match entry {
            Ok(entry) => {
                let path = entry.into_path();
                let is_source = path.extension().is_some_and(|end| end.eq_ignore_ascii_case("sl"));
                if is_source && (path.is_file() || !path.exists()) {
                    inputs.files.push(path);
                }
            }
            Err(error) => {
                let path = error.path().unwrap_or(folder).to_path_buf();
                let cause = error.into_io_error().unwrap_or(io::ErrorKind::Other.into());
                inputs.problems.push(unreadable(&path, &cause));
            }
        }
    }
    if inputs.files.len() == found_before {
        inputs.problems.push(format!("there is no .sl file in `{}`", folder.display()));
    }
}

pub fn open(path: &Path) -> Result<SourceFile, String> {
    if path.as_os_str() != STANDARD_INPUT {
        return SourceFile::find(path);
    }
    SourceFile::read("<stdin>", io::stdin().lock()).map_err(|error| unreadable(path, &error))
}

//! `:save`.

use std::io::{self, Write};
use std::path::{Component, Path, PathBuf};

use septrace_syntax::Source;
use septrace_syntax::ast::DeclarationKind;

use super::{Answer, Reply, Session, join, problem};
use crate::decode::decode;
use crate::imports::{folder_of, identity, place};
use crate::source::reason;

/// A path as typed: it may be in quotes, or start with `~/`.
pub(super) fn path_of(argument: &str) -> PathBuf {
    let unquoted = |quote| argument.strip_prefix(quote)?.strip_suffix(quote);
    let path = unquoted('"').or(unquoted('\'')).unwrap_or(argument);
    let in_home = path.strip_prefix("~/").zip(std::env::home_dir());
    in_home.map_or(path.into(), |(rest, home)| home.join(rest))
}

impl Session {
    pub(super) fn save(&mut self, argument: &str, replace: bool) -> Answer {
        let path = path_of(argument);
        let text = join(self.state.chunks.iter().map(|chunk| chunk.text()));
        let (mut text, mut replies) =
            with_imports_from(text, folder_of(self.state.path.as_deref()), &path);
        if let Some(unfinished) = self.state.proving.as_ref().and_then(|it| it.unfinished_text()) {
            text.push_str("\n// An unfinished proof:\n");
            text.extend(unfinished.lines().map(|line| format!("// {line}\n")));
            replies.push(Reply::Hint("The proof in progress is saved as a comment.".into()));
        }
        let is_legacy = |bytes: Vec<u8>| {
            std::str::from_utf8(&bytes).is_err()
                && decode(&bytes).contains(char::REPLACEMENT_CHARACTER)
        };
        if replace
            && path.is_file()
            && text.contains(char::REPLACEMENT_CHARACTER)
            && std::fs::read(&path).is_ok_and(is_legacy)
        {
            return Err(problem(format!(
                "`{}` has comments that are not UTF-8, and saving would spoil them; choose another name",
                path.display()
            )));
        }
        write_whole(&path, &text, replace).map_err(|error| {
            problem(match error.kind() {
                io::ErrorKind::AlreadyExists => {
                    format!("`{}` exists; `:save! {argument}` replaces it", path.display())
                }
                io::ErrorKind::NotFound => {
                    format!("cannot write `{}`: there is no such folder", path.display())
                }
                _ => format!("cannot write `{}`: {}", path.display(), reason(&error)),
            })
        })?;
        replies.insert(0, Reply::Text(format!("saved {}", path.display())));
        Ok(replies)
    }
}

/// Respells the imports of files in `folder`, so that they find the same files from `target`.
fn with_imports_from(mut text: String, folder: &Path, target: &Path) -> (String, Vec<Reply>) {
    let mut warnings = Vec::new();
    let target = identity(target);
    for declaration in Source::new(&text).declarations_without_proofs().into_iter().rev() {
        let DeclarationKind::Import(path) = declaration.kind else { continue };
        let name = path.text.trim_end_matches(".sl");
        let imported = identity(&place(folder, name));
        let from_target = identity(&place(folder_of(Some(&target)), name));
        if imported != target
            && (imported == from_target
                || !(imported.is_file() || from_target.is_file() || from_target == target))
        {
            continue;
        }
        let respelt = relative(&imported.with_extension(""), folder_of(Some(&target)));
        let can_be_written =
            respelt.chars().all(|c| septrace_syntax::continues_name(c) || "-/.".contains(c));
        if imported != target && imported.is_file() && can_be_written {
            text.replace_range(path.span.range(), &respelt);
        } else {
            let warning =
                format!("In the saved file, `import {name}` does not find what it found here.");
            warnings.push(Reply::Hint(warning));
        }
    }
    (text, warnings)
}

/// Both paths are absolute.
fn relative(path: &Path, folder: &Path) -> String {
    let shared = path.components().zip(folder.components()).take_while(|(a, b)| a == b).count();
    let up = folder.components().skip(shared).map(|_| Component::ParentDir);
    let parts = up.chain(path.components().skip(shared));
    parts.map(|part| part.as_os_str().to_string_lossy()).collect::<Vec<_>>().join("/")
}

/// Writes beside the file and then renames, so that the file is never there in part.
fn write_whole(path: &Path, text: &str, replace: bool) -> io::Result<()> {
    let path = path.canonicalize().unwrap_or(path.to_path_buf());
    let mut builder = tempfile::Builder::new();
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    let existing = path.metadata().ok();
    match &existing {
        Some(data) if !data.is_file() => return Err(io::Error::other("it is not a plain file")),
        Some(_) if !replace => return Err(io::ErrorKind::AlreadyExists.into()),
        Some(data) if data.permissions().readonly() => {
            return Err(io::Error::other("it is read-only"));
        }
        _ => {}
    }
    let folder = Path::new(".").join(folder_of(Some(&path)));
    let mut file = builder.tempfile_in(folder).map_err(|error| io::Error::from(error.kind()))?;
    file.write_all(text.as_bytes())?;
    if let Some(data) = existing {
        file.as_file().set_permissions(data.permissions())?;
    }
    file.as_file().sync_all()?;
    let renamed = if replace { file.persist(&path) } else { file.persist_noclobber(&path) };
    renamed.map(drop).map_err(|error| error.error)
}

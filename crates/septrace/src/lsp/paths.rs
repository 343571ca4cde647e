//! Between the protocol's URIs and files on disk.

use std::io;
use std::path::{Path, PathBuf};

use lsp_types::Uri;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use septrace_document::editor::built_in_files;

const ESCAPED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~');

/// `None` for a text that has never been saved, or is on another machine.
pub fn path_of(uri: &Uri) -> Option<PathBuf> {
    let is_file = uri.scheme()?.as_str().eq_ignore_ascii_case("file");
    let host = uri.authority().map_or("", |authority| authority.as_str());
    let path = percent_decode_str(uri.path().as_str()).decode_utf8().ok()?;
    // On Windows, `/c:/a.sl` is `c:/a.sl`.
    let path = &path[usize::from(cfg!(windows) && path.starts_with('/'))..];
    (is_file && matches!(host, "" | "localhost")).then(|| path.into())
}

pub fn uri_of(path: &Path) -> Option<Uri> {
    let path = path.canonicalize().or_else(|_| std::path::absolute(path)).ok()?;
    let path = path.to_str()?.trim_start_matches(r"\\?\").replace(std::path::MAIN_SEPARATOR, "/");
    format!("file:///{}", utf8_percent_encode(path.trim_start_matches('/'), ESCAPED)).parse().ok()
}

/// Writes out the built-in theories, for an editor to open, and gives the file of one. All are
/// written, so that each finds its imports beside it.
pub fn built_in(wanted: &str) -> io::Result<PathBuf> {
    let cache = std::env::var_os("XDG_CACHE_HOME").map(PathBuf::from).filter(|it| it.is_absolute());
    let cache = cache.or_else(|| Some(std::env::home_dir()?.join(".cache")));
    let folder =
        cache.ok_or(io::ErrorKind::NotFound)?.join("septrace").join(env!("CARGO_PKG_VERSION"));
    for (name, file) in built_in_files() {
        let path = folder.join(format!("{name}.sl"));
        if std::fs::read(&path).is_ok_and(|bytes| bytes == file.text().as_bytes()) {
            continue;
        }
        std::fs::create_dir_all(path.parent().unwrap_or(&folder))?;
        let _ = std::fs::remove_file(&path);
        std::fs::write(&path, file.text())?;
        let mut permissions = path.metadata()?.permissions();
        permissions.set_readonly(true);
        std::fs::set_permissions(&path, permissions)?;
    }
    Ok(folder.join(format!("{wanted}.sl")))
}

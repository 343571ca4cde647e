//! Source files, and positions in them.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use codespan_reporting::files::{Files, SimpleFile};
use septrace_syntax::{Span, closest, limits};

use crate::decode::{decode, tidy};
use crate::theories::{built_in_file, built_in_names};

pub struct SourceFile {
    table: SimpleFile<String, String>,
    /// Where it was read from. Imports are looked for beside it.
    path: Option<PathBuf>,
}

/// Both count from 1. A column counts characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    pub line: usize,
    pub column: usize,
}

impl SourceFile {
    /// Text with no place on disk. Its imports are looked for in the current folder.
    pub fn new(name: &str, text: &str) -> SourceFile {
        SourceFile { table: SimpleFile::new(name.to_string(), tidy(text)), path: None }
    }

    pub fn open(path: &Path) -> io::Result<SourceFile> {
        Ok(SourceFile::read(&path.to_string_lossy(), File::open(path)?)?.at(Some(path)))
    }

    /// Stops reading at the size limit, so that an endless input is refused too.
    pub fn read(name: &str, input: impl Read) -> io::Result<SourceFile> {
        let mut bytes = Vec::new();
        input.take(limits::FILE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
        if bytes.len() > limits::FILE_BYTES {
            let message = format!("it is too large: the limit is {} MiB", limits::FILE_BYTES >> 20);
            return Err(io::Error::new(io::ErrorKind::FileTooLarge, message));
        }
        Ok(SourceFile { table: SimpleFile::new(name.to_string(), decode(&bytes)), path: None })
    }

    /// The same text, as if it had been read from `path`.
    pub fn at(self, path: Option<&Path>) -> SourceFile {
        SourceFile { path: path.map(Path::to_path_buf), ..self }
    }

    /// A file on disk or, if there is none, the built-in theory of that name. The error is a
    /// message for the user.
    pub fn find(path: &Path) -> Result<SourceFile, String> {
        let name = path.to_string_lossy();
        SourceFile::open(path).or_else(|error| {
            let mut problem = unreadable(path, &error);
            if error.kind() != io::ErrorKind::NotFound {
                return Err(problem);
            }
            if let Some(meant) = closest(name.trim_end_matches(".sl"), &built_in_names()) {
                problem.push_str(&format!("; did you mean the built-in `{meant}`?"));
            }
            let with_ending = || SourceFile::open(Path::new(&format!("{name}.sl"))).ok();
            with_ending().or_else(|| built_in_file(&name)).ok_or(problem)
        })
    }

    pub fn name(&self) -> &str {
        self.table.name()
    }

    pub fn text(&self) -> &str {
        self.table.source()
    }

    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    /// The file as codespan-reporting takes it.
    pub fn table(&self) -> &SimpleFile<String, String> {
        &self.table
    }

    pub fn position(&self, offset: usize) -> Position {
        match self.table.location((), self.clamp(Span::new(offset, offset)).start) {
            Ok(found) => Position { line: found.line_number, column: found.column_number },
            Err(_) => Position { line: 1, column: 1 },
        }
    }

    /// The whole lines that `span` touches, without the last line break.
    pub fn lines_around(&self, span: Span) -> Span {
        let (text, span) = (self.text(), self.clamp(span));
        let start = text[..span.start].rfind('\n').map_or(0, |at| at + 1);
        let end = text[span.end..].find('\n').map_or(text.len(), |at| span.end + at);
        Span::new(start, end)
    }

    /// The nearest span that can be sliced out of the text.
    pub fn clamp(&self, span: Span) -> Span {
        let start = self.text().floor_char_boundary(span.start);
        Span::new(start, self.text().floor_char_boundary(span.end).max(start))
    }
}

/// Why an operation on a file failed, without the system's error number.
pub(crate) fn reason(error: &io::Error) -> String {
    let text = error.to_string();
    let mut characters = text.split(" (os error").next().unwrap_or_default().chars();
    characters.next().into_iter().flat_map(char::to_lowercase).chain(characters).collect()
}

pub fn unreadable(path: &Path, error: &io::Error) -> String {
    format!("cannot read `{}`: {}", path.display(), reason(error))
}

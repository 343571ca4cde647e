//! Source files, and positions in them.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use codespan_reporting::files::{Files, SimpleFile};
use septrace_syntax::{Span, limits};

use crate::decode::{decode, tidy};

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
        let file = SourceFile::read(&path.to_string_lossy(), File::open(path)?)?;
        Ok(SourceFile { path: Some(path.to_path_buf()), ..file })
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

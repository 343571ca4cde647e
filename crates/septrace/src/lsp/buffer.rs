//! An editor's text, and its positions as the protocol counts them.
//!
//! The text that is checked has plain line ends and composed accents, so its offsets are not the
//! editor's. The two have the same lines.

use std::path::Path;
use std::sync::Arc;

use lsp_types::{Position, PositionEncodingKind, Range, TextDocumentContentChangeEvent};
use septrace_document::{SourceFile, Span};

/// What a column counts.
#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Encoding {
    Utf8,
    Utf16,
    Utf32,
}

impl Encoding {
    pub fn kind(self) -> PositionEncodingKind {
        match self {
            Encoding::Utf8 => PositionEncodingKind::UTF8,
            Encoding::Utf16 => PositionEncodingKind::UTF16,
            Encoding::Utf32 => PositionEncodingKind::UTF32,
        }
    }

    fn length(self, text: &str) -> usize {
        match self {
            Encoding::Utf8 => text.len(),
            Encoding::Utf16 => text.encode_utf16().count(),
            Encoding::Utf32 => text.chars().count(),
        }
    }

    /// The part of a line before a column. A column past the end stands for the end.
    fn before(self, line: &str, column: u32) -> &str {
        let mut length = 0;
        let end = line.find(|character: char| {
            length += self.length(character.encode_utf8(&mut [0; 4]));
            length > column as usize
        });
        &line[..end.unwrap_or(line.len())]
    }
}

/// Each line, without its `\n`, `\r\n` or `\r`.
fn lines(text: &str) -> Vec<Span> {
    let (mut lines, mut start) = (Vec::new(), 0);
    for (at, end) in text.match_indices(['\n', '\r']) {
        if at >= start {
            lines.push(Span::new(start, at));
            start = at + 1 + usize::from(end == "\r" && text[at + 1..].starts_with('\n'));
        }
    }
    lines.push(Span::new(start, text.len()));
    lines
}

pub fn apply(text: &mut String, change: TextDocumentContentChangeEvent, encoding: Encoding) {
    let Some(range) = change.range else { return *text = change.text };
    let lines = lines(text);
    let offset = |position: Position| match lines.get(position.line as usize) {
        Some(line) => line.start + encoding.before(&text[line.range()], position.character).len(),
        None => text.len(),
    };
    let (start, end) = (offset(range.start), offset(range.end));
    text.replace_range(start..end.max(start), &change.text);
}

pub struct Buffer {
    pub file: Arc<SourceFile>,
    /// Each line as the editor has it, and where it is in `file`.
    lines: Vec<(String, Span)>,
    encoding: Encoding,
}

impl Buffer {
    pub fn new(name: &str, path: Option<&Path>, text: &str, encoding: Encoding) -> Buffer {
        let written: Vec<_> = lines(text).into_iter().map(|line| &text[line.range()]).collect();
        let file = Arc::new(SourceFile::new(name, &written.join("\n")).at(path));
        let lines = written.into_iter().map(String::from).zip(lines(file.text())).collect();
        Buffer { file, lines, encoding }
    }

    pub fn offset(&self, position: Position) -> usize {
        let text = self.file.text();
        let Some((written, line)) = self.lines.get(position.line as usize) else {
            return text.len();
        };
        let length = tidy_length(self.encoding.before(written, position.character));
        text.floor_char_boundary((line.start + length).min(line.end))
    }

    fn position(&self, offset: usize) -> Position {
        let number = self.lines.partition_point(|(_, line)| line.start <= offset) - 1;
        let (written, line) = &self.lines[number];
        let mut end = offset - line.start;
        if *written != self.file.text()[line.range()] {
            // Only the places before a whole letter, with its accents, are in both texts.
            let places: Vec<_> =
                written.char_indices().map(|(at, _)| at).chain([written.len()]).collect();
            let characters = |text: &str| text.chars().count();
            let wanted = characters(&self.file.text()[line.start..offset]);
            let fits = |at: &usize| characters(tidy(&written[..*at]).text()) <= wanted;
            end = places[places.partition_point(fits) - 1];
        }
        Position::new(number as u32, self.encoding.length(&written[..end]) as u32)
    }

    pub fn range(&self, span: Span) -> Range {
        let span = self.file.clamp(span);
        Range::new(self.position(span.start), self.position(span.end))
    }
}

fn tidy(text: &str) -> SourceFile {
    SourceFile::new("", text)
}

fn tidy_length(text: &str) -> usize {
    tidy(text).text().len()
}

//! `--format human`: a diagnostic with the source that it points at, drawn by ariadne.

use ariadne::{CharSet, Color, Config, Label, Report, ReportKind, Source};
use septrace_document::{Diagnostic, SourceFile, Span};

use super::{Paint, Style};

/// How many characters of a long line are shown on each side of the mark, and under it.
const CONTEXT: usize = 120;
const MOST_LINES: usize = 6;

/// The source around a span, cut down to a size that can be read.
struct Excerpt {
    before: String,
    marked: String,
    after: String,
}

fn head(text: &str, characters: usize) -> Option<&str> {
    text.char_indices().nth(characters).map(|(end, _)| &text[..end])
}

impl Excerpt {
    fn new(file: &SourceFile, span: Span, style: Style) -> Excerpt {
        let (text, mut span) = (file.text(), file.clamp(span));
        let marked = text[span.range()].trim_end();
        let too_long = marked.lines().nth(MOST_LINES).is_some()
            || marked.lines().any(|line| head(line, CONTEXT).is_some());
        let first_line = marked.lines().next().unwrap_or_default();
        let marked =
            if too_long { head(first_line, CONTEXT).unwrap_or(first_line) } else { marked };
        span.end = span.start + marked.len();
        let lines = file.lines_around(span);
        let (before, after) = (&text[lines.start..span.start], &text[span.end..lines.end]);
        let before = match before.char_indices().nth_back(CONTEXT) {
            Some((start, _)) => format!("…{}", &before[start..]),
            None => before.to_string(),
        };
        let after = head(after, CONTEXT).map_or(after.to_string(), |start| format!("{start}…"));
        // Respelt together with what precedes it, so that words stay apart.
        let marked = style.text(&format!("{before}{marked}"));
        let before = style.text(&before);
        let marked = marked.strip_prefix(&before).unwrap_or(&marked).to_string();
        Excerpt { before, marked, after: style.text(&after) }
    }

    /// The lines of ariadne's picture that show the source.
    fn draw(&self, first_line: usize, color: Color, style: Style) -> Vec<String> {
        // ariadne's own line offset does not reach the margin, so empty lines take its place.
        let above = "\n".repeat(first_line - 1);
        let start = above.len() + self.before.chars().count();
        let range = start..start + self.marked.chars().count().max(1);
        let text = format!("{above}{}{}{} ", self.before, self.marked, self.after);
        let characters = if style.ascii { CharSet::Ascii } else { CharSet::Unicode };
        let config = Config::default().with_color(style.color).with_char_set(characters);
        let mut picture = Vec::new();
        let drawn = Report::build(ReportKind::Error, ("", range.clone()))
            .with_config(config)
            .with_label(Label::new(("", range)).with_color(color).with_message("here"))
            .finish()
            .write(("", Source::from(text)), &mut picture);
        let picture = if drawn.is_ok() { String::from_utf8_lossy(&picture) } else { "".into() };
        picture.lines().skip(1).map(|line| line.trim_end().to_string()).collect()
    }
}

pub fn diagnostic(file: &SourceFile, diagnostic: &Diagnostic, style: Style) -> String {
    let (paint, color) = match diagnostic.is_error() {
        true => (Paint::Red, Color::Red),
        false => (Paint::Yellow, Color::Yellow),
    };
    let kind =
        style.paint(paint, &format!("{}[{}]", diagnostic.severity.as_str(), diagnostic.code));
    let mut lines = vec![format!("{kind}: {}", style.paint(Paint::Bold, &diagnostic.message))];

    let at = file.position(diagnostic.span.start);
    let excerpt = Excerpt::new(file, diagnostic.span, style);
    let mut picture = excerpt.draw(at.line, color, style);
    // ariadne counts the column within the excerpt, which may be cut or respelt.
    if let Some(title) = picture.first_mut() {
        let drawn = format!(":{}:{}", at.line, excerpt.before.chars().count() + 1);
        let place = format!("{}:{}:{}", file.name(), at.line, at.column);
        *title = title.replacen(&drawn, &style.text(&place), 1);
    }
    lines.extend(picture);

    for note in &diagnostic.notes {
        lines.extend(style.text(note).lines().map(|line| format!("  {line}")));
    }
    if let Some(help) = &diagnostic.help {
        let help = style.text(help).replace('\n', "\n        ");
        lines.push(format!("  {} {help}", style.paint(Paint::Cyan, "help:")));
    }
    lines.join("\n") + "\n\n"
}

//! Comments, read as Markdown.

use maud::{Markup, PreEscaped};
use pulldown_cmark::{Event, HeadingLevel, Parser, Tag, TagEnd};

/// The text of a stretch that holds only comments and white space.
pub fn uncommented(mut gap: &str) -> String {
    let mut text = String::new();
    while let Some(start) = gap.find('/') {
        // An empty line between two comments ends a paragraph.
        if gap[..start].matches('\n').count() > 1 {
            text.push('\n');
        }
        gap = &gap[start..];
        if gap.starts_with("/*") {
            let (comment, rest) = gap.split_at(block_length(gap));
            let inside = comment[2..].strip_suffix("*/").unwrap_or(&comment[2..]);
            text.extend(inside.lines().flat_map(|line| [line.trim(), "\n"]));
            gap = rest;
        } else {
            let (comment, rest) = gap.split_at(gap.find('\n').unwrap_or(gap.len()));
            let line = comment.trim_start_matches('/');
            text.extend([line.strip_prefix(' ').unwrap_or(line), "\n"]);
            gap = rest;
        }
    }
    text
}

/// Block comments nest. One that is never closed runs to the end.
fn block_length(text: &str) -> usize {
    let (mut at, mut depth) = (0, 0);
    while let Some(pair) = text.as_bytes().get(at..at + 2) {
        (at, depth) = match pair {
            b"*/" if depth == 1 => return at + 2,
            b"*/" => (at + 2, depth - 1),
            b"/*" => (at + 2, depth + 1),
            _ => (at + 1, depth),
        };
    }
    text.len()
}

/// The text of a first-level heading that the prose starts with.
pub fn title(markdown: &str) -> Option<String> {
    first_block(markdown, TagEnd::Heading(HeadingLevel::H1))
}

/// `None` unless the prose starts with a paragraph.
pub fn first_sentence(markdown: &str) -> Option<String> {
    let paragraph = first_block(markdown, TagEnd::Paragraph)?;
    Some(paragraph.split_inclusive(". ").next()?.trim_end().to_owned())
}

/// The plain text of the first block, if it is of that kind.
fn first_block(markdown: &str, kind: TagEnd) -> Option<String> {
    let mut events = Parser::new(markdown);
    events.next().filter(|first| matches!(first, Event::Start(tag) if tag.to_end() == kind))?;
    let inside = events.take_while(|event| *event != Event::End(kind));
    let text = inside.filter_map(|event| match event {
        Event::Text(text) | Event::Code(text) | Event::InlineHtml(text) => Some(text.to_string()),
        Event::SoftBreak => Some(" ".to_owned()),
        _ => None,
    });
    Some(text.collect())
}

/// HTML, images and links to anything but the web are shown as they were written. So is a `*`
/// inside a word, which in `P*Q*R` is an operator.
pub fn render(markdown: &str) -> Markup {
    let mut events = Vec::new();
    let mut parser = Parser::new(markdown).into_offset_iter();
    while let Some((event, range)) = parser.next() {
        events.push(match event {
            Event::Start(tag)
                if is_literal(&tag, &markdown[..range.start], &markdown[range.start..]) =>
            {
                let mut depth = 1;
                while depth > 0 {
                    match parser.next() {
                        Some((Event::Start(_), _)) => depth += 1,
                        Some((Event::End(_), _)) | None => depth -= 1,
                        Some(_) => {}
                    }
                }
                Event::Text(markdown[range].into())
            }
            Event::Start(Tag::HtmlBlock) => Event::Start(Tag::Paragraph),
            Event::End(TagEnd::HtmlBlock) => Event::End(TagEnd::Paragraph),
            Event::Html(text) | Event::InlineHtml(text) => Event::Text(text),
            other => other,
        });
    }
    let mut markup = String::new();
    pulldown_cmark::html::push_html(&mut markup, events.into_iter());
    PreEscaped(markup)
}

fn is_literal(tag: &Tag, before: &str, from: &str) -> bool {
    match tag {
        Tag::Image { .. } => true,
        Tag::Link { dest_url, .. } => {
            !["https://", "http://"].iter().any(|web| dest_url.starts_with(web))
        }
        Tag::Emphasis => from.starts_with('*') && before.ends_with(|c: char| !c.is_whitespace()),
        _ => false,
    }
}

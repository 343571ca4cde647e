//! A file's page, and the index of pages.

use std::path::Path;

use maud::{DOCTYPE, Markup, PreEscaped, html};
use septrace_document::walkthrough::{Passage, Stop, Walkthrough};
use septrace_document::{Diagnostic, Finding, Report, SourceFile, Span, Status, Verdict};

use super::{INDEX, automaton, drawing, prose, stepper};
use crate::output::{Style, Tally};

const STYLE: &str = include_str!("style.css");

/// Were any of a file's text to get through as markup, it could still run and fetch nothing.
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'";

pub struct Page {
    pub name: String,
    /// The first heading of its prose, or else `source`.
    title: String,
    source: String,
    /// The first sentence of a page that has no title of its own.
    opening: Option<String>,
    summary: String,
    content: Markup,
    /// The number of steps in its longest proof.
    most_stops: usize,
}

pub fn is_generated(page: &str) -> bool {
    page.contains(r#"<meta name="generator" content="septrace">"#)
}

fn document(title: &str, more_style: &str, body: Markup) -> String {
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="generator" content="septrace";
                meta name="viewport" content="width=device-width, initial-scale=1";
                meta http-equiv="Content-Security-Policy" content=(POLICY);
                title { (title) }
                style { (PreEscaped(STYLE)) (PreEscaped(more_style)) }
            }
            body { (body) }
        }
    };
    // Characters that reorder or hide text are made visible, as they are in the terminal.
    PLAIN.text(&page.into_string())
}

const PLAIN: Style = Style { color: false, ascii: false };

/// Pages are listed in the order given, under a heading wherever the folder changes.
pub fn index(pages: &[Page]) -> String {
    let body = html! {
        main {
            h1 { "Proofs" }
            @for group in pages.chunk_by(|a, b| a.folder() == b.folder()) {
                @if group.len() < pages.len() { h2 { (group[0].folder()) } }
                ul.contents {
                    @for page in group {
                        li {
                            a href=(page.name) { (page.title) }
                            @if let Some(opening) = &page.opening { " — " (opening) }
                            small {
                                @if page.source != page.title { (page.source) " · " }
                                (page.summary)
                            }
                        }
                    }
                }
            }
        }
    };
    document("Proofs", "", body)
}

impl Page {
    pub fn of(walkthrough: &Walkthrough, name: String) -> Page {
        let Walkthrough { report, passages } = walkthrough;
        let text = report.file.text();
        let source = report.file.name().trim_start_matches("<built-in>/");
        // A page is for publishing, so it does not say where on the author's disk the file was.
        let source = match Path::new(source) {
            path if path.is_absolute() => {
                path.file_name().unwrap_or_default().to_string_lossy().into()
            }
            _ => source.to_owned(),
        };
        let ends = [0].into_iter().chain(passages.iter().map(|passage| passage.span.end));
        let starts = passages.iter().map(|passage| passage.span.start).chain([text.len()]);
        let gaps: Vec<_> =
            ends.zip(starts).map(|(from, to)| prose::uncommented(&text[from..to])).collect();
        let own_title = prose::title(&gaps[0]);
        let findings = findings_by_passage(report, passages);
        let content = html! {
            @if own_title.is_none() { h1 { (source) } }
            @for (index, (gap, findings)) in gaps.iter().zip(&findings).enumerate() {
                @if !gap.trim().is_empty() { div.prose { (prose::render(gap)) } }
                (declaration(&report.file, index, passages.get(index), findings))
            }
        };
        let mut tally = Tally::default();
        tally.add(report);
        Page {
            name,
            title: own_title.unwrap_or(source.clone()),
            source,
            opening: prose::first_sentence(&gaps[0]),
            summary: tally.summary(PLAIN).trim_end().to_owned(),
            content,
            most_stops: passages.iter().map(|passage| passage.stops.len()).max().unwrap_or(0),
        }
    }

    fn folder(&self) -> &str {
        self.source.rsplit_once('/').map_or(".", |(folder, _)| folder)
    }

    pub fn render(&self, next: Option<&Page>) -> String {
        let body = html! {
            header { a href=(INDEX) { "All pages" } span { (self.source) " · " (self.summary) } }
            main { (self.content) }
            @if let Some(next) = next { footer { "Next: " a href=(next.name) { (next.title) } } }
        };
        document(&self.title, &stepper::style(self.most_stops), body)
    }
}

/// A list for each passage, and one more for what comes after the last.
fn findings_by_passage<'a>(report: &'a Report, passages: &[Passage]) -> Vec<Vec<&'a Finding>> {
    let mut lists = vec![Vec::new(); passages.len() + 1];
    for finding in &report.findings {
        let (Finding::Theorem(Verdict { span, .. }) | Finding::Diagnostic(Diagnostic { span, .. })) =
            finding;
        lists[passages.partition_point(|passage| passage.span.end < span.start)].push(finding);
    }
    lists
}

fn declaration(
    file: &SourceFile,
    index: usize,
    passage: Option<&Passage>,
    findings: &[&Finding],
) -> Markup {
    let verdicts = findings.iter().filter_map(|finding| match finding {
        Finding::Theorem(verdict) => Some(verdict),
        Finding::Diagnostic(_) => None,
    });
    let verdicts: Vec<_> = verdicts.collect();
    html! {
        @if let Some(passage) = passage {
            section.declaration id=[verdicts.first().map(|verdict| &verdict.name)] {
                @for verdict in &verdicts { (status(verdict, passage)) }
                @if let Some(protocol) = &passage.automaton {
                    div.protocol {
                        (stepper::render(file.text(), index, passage))
                        (automaton::render(protocol))
                    }
                } @else {
                    (stepper::render(file.text(), index, passage))
                }
            }
        }
        @for finding in findings {
            @if let Finding::Diagnostic(found) = finding { (diagnostic(file, found)) }
        }
    }
}

fn status(verdict: &Verdict, passage: &Passage) -> Markup {
    if matches!(&passage.stops[..], [Stop::Tactic(only)] if only.gives_up) {
        return html! { p.status.admitted { "exercise: not proved yet" } };
    }
    html! {
        p class={ "status " (verdict.status.as_str()) } {
            (verdict.status.as_str())
            // A protocol's text does not name its theorems.
            @if passage.automaton.is_some() { " " code { (verdict.name) } }
            @if verdict.status == Status::Admitted { ": assumes " (verdict.assumes.join(", ")) }
        }
    }
}

fn diagnostic(file: &SourceFile, diagnostic: &Diagnostic) -> Markup {
    let start = file.clamp(diagnostic.span).start;
    let line = file.lines_around(Span::new(start, start));
    let end = file.clamp(diagnostic.span).end.min(line.end);
    let (text, severity) = (file.text(), diagnostic.severity.as_str());
    html! {
        aside class={ "diagnostic " (severity) } {
            p {
                strong { (severity) " on line " (file.position(start).line) ": " }
                (quoted(&diagnostic.message))
            }
            pre {
                (text[line.start..start].trim_start())
                mark { (text[start..end]) }
                (text[end..line.end])
            }
            div.states {
                @for (caption, picture) in &diagnostic.pictures {
                    div { h4 { (caption) } (drawing::render(picture)) }
                }
            }
            @for note in &diagnostic.notes { pre { (quoted(note)) } }
            @if let Some(help) = &diagnostic.help { p { strong { "help: " } (quoted(help)) } }
        }
    }
}

/// A message, with what it has in backquotes as code.
fn quoted(message: &str) -> Markup {
    html! {
        @for (index, part) in message.split('`').enumerate() {
            @if index % 2 == 1 { code { (part) } } @else { (part) }
        }
    }
}

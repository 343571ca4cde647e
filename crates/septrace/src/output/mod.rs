//! Turns reports into text, in each format.

mod ascii;
mod human;
mod json;
mod short;

use std::io::IsTerminal;

use septrace_document::{Finding, Report, SourceFile, Status, Verdict, invisible_name};

pub use human::diagnostic;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    /// Errors with the source line and an explanation
    Human,
    /// One line for each error and theorem
    Short,
    /// One JSON object on each line
    Json,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum ColorChoice {
    Auto,
    Always,
    Never,
}

#[derive(Clone, Copy)]
pub struct Style {
    pub color: bool,
    pub ascii: bool,
}

/// The codes of ANSI's "select graphic rendition".
#[derive(Clone, Copy)]
pub enum Paint {
    Bold = 1,
    Dim = 2,
    Red = 31,
    Green = 32,
    Yellow = 33,
    Cyan = 36,
}

/// Whether the terminal, if there is one, understands escape sequences.
pub fn terminal_is_capable() -> bool {
    std::env::var_os("TERM").is_none_or(|name| name != "dumb")
}

impl Style {
    pub fn new(choice: ColorChoice, ascii: bool) -> Style {
        let color = match choice {
            ColorChoice::Always => true,
            ColorChoice::Never => false,
            ColorChoice::Auto => {
                std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
                    && terminal_is_capable()
                    && std::io::stdout().is_terminal()
            }
        };
        Style { color, ascii }
    }

    /// Text that is safe to show: a file cannot send escape sequences to the terminal.
    pub fn text(self, text: &str) -> String {
        let visible = text.replace(|c| invisible_name(c).is_some(), "\u{FFFD}");
        if self.ascii { ascii::to_ascii(&visible) } else { visible }
    }

    pub fn paint(self, paint: Paint, text: &str) -> String {
        let text = self.text(text);
        if self.color { format!("\x1b[{}m{text}\x1b[0m", paint as u8) } else { text }
    }

    /// A theorem's status and name, on one line.
    pub fn verdict(self, verdict: &Verdict) -> String {
        let paint = match verdict.status {
            Status::Proved => Paint::Green,
            Status::Admitted => Paint::Yellow,
            Status::Failed | Status::Refuted | Status::Error => Paint::Red,
        };
        let status = self.paint(paint, &format!("{:8}", verdict.status.as_str()));
        format!("{status} {}\n", self.text(&name_and_assumptions(verdict)))
    }

    /// In the human format.
    pub fn finding(self, file: &SourceFile, finding: &Finding) -> String {
        match finding {
            Finding::Theorem(verdict) => self.verdict(verdict),
            Finding::Diagnostic(found) => diagnostic(file, found, self),
        }
    }
}

fn name_and_assumptions(verdict: &Verdict) -> String {
    match verdict.assumes.is_empty() {
        true => verdict.name.clone(),
        false => format!("{} (assumes {})", verdict.name, verdict.assumes.join(", ")),
    }
}

pub fn finding(file: &SourceFile, finding: &Finding, format: Format, style: Style) -> String {
    match format {
        Format::Human => style.finding(file, finding),
        Format::Short => short::finding(file, finding, style),
        Format::Json => json::finding(file, finding, style),
    }
}

pub fn render(report: &Report, format: Format, style: Style) -> String {
    report.findings.iter().map(|found| finding(&report.file, found, format, style)).collect()
}

/// Counts for the last line of a run.
#[derive(Default)]
pub struct Tally {
    statuses: std::collections::BTreeMap<Status, usize>,
    errors: usize,
    warnings: usize,
}

pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

impl Tally {
    pub fn add(&mut self, report: &Report) {
        for verdict in report.verdicts() {
            *self.statuses.entry(verdict.status).or_default() += 1;
        }
        for diagnostic in report.diagnostics() {
            *if diagnostic.is_error() { &mut self.errors } else { &mut self.warnings } += 1;
        }
    }

    pub fn summary(&self, style: Style) -> String {
        let mut line = count(self.statuses.values().sum(), "theorem");
        for (index, (status, number)) in self.statuses.iter().enumerate() {
            let word = if *status == Status::Error { "ill-formed" } else { status.as_str() };
            line.push_str(&format!("{} {number} {word}", if index == 0 { ":" } else { "," }));
        }
        for (number, noun) in [(self.errors, "error"), (self.warnings, "warning")] {
            if number > 0 {
                line.push_str(&format!("; {}", count(number, noun)));
            }
        }
        style.paint(Paint::Bold, &line) + "\n"
    }
}

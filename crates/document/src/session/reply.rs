//! What the session says in answer to an input.

use std::sync::Arc;

use septrace_syntax::Span;
pub use septrace_tactics::{GoalView, Line};

use crate::{Diagnostic, Finding, Report, SourceFile};

#[derive(Clone)]
pub enum Reply {
    Text(String),
    /// A suggestion of what to do next.
    Hint(String),
    /// Why a command did nothing.
    Problem(String),
    Finding(Arc<SourceFile>, Finding),
    Loaded(Report),
    /// The open goals. Tactics act on the first.
    Goals(Vec<GoalView>),
    /// The tactic that `:step` has run.
    Tactic(String),
    Step(StepView),
    Quit,
}

impl Reply {
    pub(super) fn diagnostic(file: &Arc<SourceFile>, diagnostic: impl Into<Diagnostic>) -> Reply {
        Reply::Finding(file.clone(), Finding::Diagnostic(diagnostic.into()))
    }
}

/// One step of an outline.
#[derive(Clone)]
pub struct StepView {
    /// From 1.
    pub number: usize,
    pub total: usize,
    /// The outline's text, or the part of it near the step.
    pub lines: Vec<SourceLine>,
    pub before: String,
    pub after: String,
    pub rules: Vec<String>,
}

#[derive(Clone)]
pub struct SourceLine {
    pub number: usize,
    pub text: String,
    /// The bytes of `text` that are the step's code. It is empty on other lines.
    pub marked: std::ops::Range<usize>,
}

/// How many lines are shown before and after a step's first line.
const NEARBY_LINES: usize = 8;

/// The lines of `whole` that are near `marked`.
pub(super) fn lines_near(file: &SourceFile, whole: Span, marked: Span) -> Vec<SourceLine> {
    let (marked, whole) = (file.clamp(marked), file.lines_around(whole.to(marked)));
    let current = file.position(marked.start).line;
    let mut start = whole.start;
    let numbered = (file.position(whole.start).line..).zip(file.text()[whole.range()].split('\n'));
    let line = |(number, text): (usize, &str)| {
        let indent = text.len() - text.trim_start().len();
        let within = |at: usize| at.saturating_sub(start).clamp(indent, text.len());
        let marked = within(marked.start)..within(marked.end);
        start += text.len() + 1;
        let is_near = number.abs_diff(current) <= NEARBY_LINES;
        is_near.then(|| SourceLine { number, text: text.to_string(), marked })
    };
    numbered.filter_map(line).collect()
}

//! What to show for a place: the name there, and the state of the proof.

use septrace_elab::{PrintOptions, Printer};
use septrace_logic::{Entry, Env};
use septrace_syntax::Span;
use septrace_tactics::{GoalView, Sight, StepRecord};

use super::Document;
use super::definition::{Declared, Meaning};
use super::inspect::{Inspected, WIDTH};
use crate::Finding;
use crate::session::show;
use crate::theorem::Cancel;

/// More goals than this are counted, and not shown.
const MOST_GOALS: usize = 5;

pub struct Hover {
    /// The name at the place, if there is one.
    pub span: Option<Span>,
    pub parts: Vec<Part>,
}

pub enum Part {
    Code(String),
    /// In Markdown that reads as well as plain text.
    Prose(String),
}

impl Document {
    /// Wait for [`Document::is_checked_at`] first. Setting `cancel` cuts it short.
    pub fn hover(&self, offset: usize, cancel: &Cancel) -> Option<Hover> {
        let index = self.index_at(offset)?;
        let seen = self.inspect(index, offset, cancel);
        let span = self.word_at(index, offset).map(|(span, _)| span).filter(|it| offset < it.end);
        let mut parts = span.and_then(|span| self.describe(index, span, &seen)).unwrap_or_default();
        if let Some(sight) = &seen.sight {
            proof_state(sight, &mut parts);
        }
        (!parts.is_empty()).then_some(Hover { span, parts })
    }

    fn describe(&self, index: usize, span: Span, seen: &Inspected) -> Option<Vec<Part>> {
        let (word, scope) = (&self.file().text()[span.range()], self.scope_at(index, span.start));
        let env = &self.context_before(scope).env;
        let here = seen.mention.map(|it| format!("{word}: {}", printer(env).ty(it.term.ty())));
        let Meaning::Declared(sort) = self.meaning(index, span, seen)? else {
            return Some(vec![Part::Code(here?)]);
        };
        let Some(declared) = sort.find(env, word) else { return Some(vec![Part::Code(here?)]) };
        let mut parts = vec![Part::Code(declaration_text(env, &declared)?)];
        let is_generic = matches!(declared, Declared::Constant(it) if it.ty().has_variables());
        parts.extend(here.filter(|_| is_generic).map(|it| Part::Prose(format!("Here, `{it}`."))));
        parts.extend(
            self.target(scope, word, sort).and_then(|it| it.documentation).map(Part::Prose),
        );
        let is_own_name = self.declarations[index].name().is_some_and(|name| name.span == span);
        parts.extend(self.status(index).filter(|_| is_own_name).map(Part::Prose));
        Some(parts)
    }

    fn status(&self, index: usize) -> Option<String> {
        let Finding::Theorem(verdict) = self.module(index)?.findings().pop()? else { return None };
        Some(match &verdict.assumes[..] {
            [] => format!("Status: {}.", verdict.status.as_str()),
            names => format!("Status: admitted. It assumes `{}`.", names.join("`, `")),
        })
    }
}

pub(super) fn printer(env: &Env) -> Printer<'_> {
    Printer::new(env).with_options(PrintOptions { width: WIDTH, ..PrintOptions::default() })
}

fn declaration_text(env: &Env, declared: &Declared) -> Option<String> {
    let entry = match declared {
        Declared::Fact(fact) => return Some(show::claim(fact, &mut printer(env))),
        Declared::Type(ty) => ty.datatype().map_or(Entry::OpaqueType(*ty, None), Entry::Datatype),
        Declared::Constant(constant) => env.declaration(*constant)?.clone(),
    };
    Some(show::entry(&entry, || printer(env)))
}

fn proof_state(sight: &Sight, parts: &mut Vec<Part>) {
    match sight {
        Sight::Between(open) if open.is_empty() => parts.push(prose("No goals are left.")),
        Sight::Between(open) => goals("Open here", open, parts),
        Sight::Unreached(open) => goals("An earlier tactic fails. Open before it", open, parts),
        Sight::Step(step) => outline_step(step, parts),
        Sight::Tactic { goals: before, leaves, .. } => {
            goals("The tactic acts on", before, parts);
            match leaves.as_deref() {
                None => parts.push(prose("It fails.")),
                Some([]) => parts.push(prose("It leaves no goal.")),
                Some(after) => goals("It leaves", after, parts),
            }
        }
    }
}

fn prose(text: &str) -> Part {
    Part::Prose(text.to_string())
}

fn goals(heading: &str, goals: &[GoalView], parts: &mut Vec<Part>) {
    parts.push(Part::Prose(match goals.len() {
        1 => format!("{heading}:"),
        count @ ..=MOST_GOALS => format!("{heading} ({count} goals):"),
        count => format!("{heading} (the first {MOST_GOALS} of {count} goals):"),
    }));
    parts.extend(goals.iter().take(MOST_GOALS).map(|goal| Part::Code(goal.to_string())));
}

fn outline_step(step: &StepRecord, parts: &mut Vec<Part>) {
    let section = |label: &str, text: &str| format!("{label}\n  {}", text.replace('\n', "\n  "));
    let assertions = [section("before", &step.before), section("after", &step.after)];
    parts.extend([prose("This step:"), Part::Code(assertions.join("\n"))]);
    if !step.explanation.is_empty() {
        parts.extend([prose("Its derivation:"), Part::Code(step.explanation.join("\n"))]);
    }
}

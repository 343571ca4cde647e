//! How far a student has come with the exercises of a lesson.
//!
//! This compares text, to notice an edit made by mistake. It does not judge a submission.

use rustc_hash::FxHashMap;
use septrace_syntax::ast::{Attribute, Declaration, DeclarationKind, ProofKind, TacticKind};
use septrace_syntax::{Source, Span};

use crate::{Diagnostic, Report, Status, restriction};

/// A theorem that was handed out with `sorry` for its proof.
pub struct Exercise {
    pub name: String,
    /// Its `///` comment.
    pub hint: Option<String>,
    /// As handed out, from its attributes up to its proof.
    pub statement: String,
    /// Where it is in the student's file.
    pub span: Option<Span>,
    pub standing: Standing,
}

#[derive(Debug, PartialEq, Eq)]
pub enum Standing {
    Done,
    /// Its proof still has a `sorry`.
    Open,
    /// It rests on these axioms or unproved theorems.
    Assumes(Vec<String>),
    Wrong(Vec<Diagnostic>),
    /// It is proved, but with another statement or restriction.
    Changed,
    Missing,
}

fn is_handed_out_open(declaration: &Declaration) -> bool {
    let DeclarationKind::Theorem(theorem) = &declaration.kind else { return false };
    let kind = theorem.proof.as_ref().map(|proof| &proof.kind);
    matches!(kind, Ok(ProofKind::By(tactic)) if tactic.kind == TacticKind::Sorry)
}

fn up_to_proof(declaration: &Declaration) -> Span {
    let start = match &declaration.kind {
        DeclarationKind::Theorem(theorem) => theorem.proof_start,
        _ => None,
    };
    Span::new(declaration.span.start, start.unwrap_or(declaration.span.end))
}

/// A line with the attributes that restrict its proof, if it has any.
fn restrictions(declaration: &Declaration) -> String {
    let restricts = |it: &&Attribute| restriction::ATTRIBUTES.contains(&it.name.text.as_str());
    let text = |it: &Attribute| {
        let words = std::iter::once(&it.name).chain(&it.arguments);
        words.map(|word| word.text.as_str()).collect::<Vec<_>>().join(" ")
    };
    let all: Vec<_> = declaration.attributes.iter().filter(restricts).map(text).collect();
    if all.is_empty() { String::new() } else { format!("@[{}]\n", all.join(", ")) }
}

/// What a declaration asks for, without its layout and comments.
fn task<'a>(source: &'a Source, declaration: &Declaration) -> (String, Vec<&'a str>) {
    let words = source.words(up_to_proof(declaration)).map(|(_, word)| word);
    (restrictions(declaration), words.collect())
}

/// The exercises of the text `handout`, as they stand in the student's checked copy.
pub fn exercises(handout: &str, work: &Report) -> Vec<Exercise> {
    let (given, written) = (Source::new(handout), Source::new(work.file.text()));
    let declarations = written.declarations_without_proofs();
    let by_start: FxHashMap<_, _> = declarations.iter().map(|it| (it.span.start, it)).collect();
    let exercise = |declaration: &Declaration| {
        let name = declaration.name()?.text.clone();
        let verdict = work.verdicts().find(|verdict| verdict.name == name);
        let standing = verdict.map_or(Standing::Missing, |verdict| match verdict.status {
            Status::Proved => match by_start.get(&verdict.span.start) {
                Some(own) if task(&written, own) == task(&given, declaration) => Standing::Done,
                _ => Standing::Changed,
            },
            Status::Admitted if verdict.assumes.iter().any(|it| it == "sorry") => Standing::Open,
            Status::Admitted => Standing::Assumes(verdict.assumes.clone()),
            Status::Failed | Status::Refuted | Status::Error => {
                let inside = verdict.span.start..=verdict.span.end;
                let own = work.diagnostics().filter(|found| inside.contains(&found.span.start));
                Standing::Wrong(own.cloned().collect())
            }
        });
        let head = handout[up_to_proof(declaration).range()].trim_end();
        Some(Exercise {
            name,
            hint: declaration.doc.clone(),
            statement: restrictions(declaration) + head,
            span: verdict.map(|verdict| verdict.span),
            standing,
        })
    };
    given.declarations().iter().filter(|it| is_handed_out_open(it)).filter_map(exercise).collect()
}

//! Elaborates or proves one declaration again, to see what is at a place in it.

use septrace_elab::{Elaborator, Mention, NameProbe};
use septrace_syntax::ast::{DeclarationKind, Proof, ProofKind, Tactic, TacticKind};
use septrace_syntax::ast::{IntroPattern, IntroPatternKind, Name};
use septrace_syntax::{Source, Span};
use septrace_tactics::{ProofState, Sight};

use super::Document;
use crate::context::{definition, proof_span};
use crate::theorem::Cancel;

/// The columns that a term may fill.
pub(super) const WIDTH: usize = 76;

#[derive(Default)]
pub(super) struct Inspected {
    pub mention: Option<Mention>,
    pub sight: Option<Sight>,
    /// The proof that the place is in.
    pub proof: Option<Proof>,
}

impl Document {
    pub(super) fn inspect(&self, index: usize, offset: usize, cancel: &Cancel) -> Inspected {
        if offset >= proof_span(&self.declarations[index]).start {
            return self.inspect_proof(index, offset, cancel).unwrap_or_default();
        }
        let probe = NameProbe::at(offset);
        let env = &self.context_before(index).env;
        let mut elaborator = Elaborator::new(env).probed_by(Some(&probe));
        // An error has been reported already, and the probe may have seen the name before it.
        match &self.declarations[index].kind {
            DeclarationKind::Theorem(theorem) => drop(elaborator.claim(&theorem.claim)),
            DeclarationKind::Axiom(claim) => drop(elaborator.claim(claim)),
            kind => drop(definition(&mut elaborator, kind)),
        }
        Inspected { mention: probe.mention(), ..Inspected::default() }
    }

    fn inspect_proof(&self, index: usize, offset: usize, cancel: &Cancel) -> Option<Inspected> {
        let (declaration, theorem) = (&self.declarations[index], self.theorem(index)?);
        let DeclarationKind::Theorem(written) = &declaration.kind else { return None };
        let proof = written.proof.clone().ok();
        let proof = proof.or_else(|| self.mended_proof(written.proof_start?, offset))?;
        proof.span.range().contains(&offset).then_some(())?;
        let statement = &theorem.statement;
        let state = ProofState::new(&theorem.context.env, &statement.parameters, statement.body);
        let found = state.ok()?.inspect(&proof, offset, WIDTH, &theorem.budget(cancel));
        Some(Inspected { mention: found.mention, sight: Some(found.sight), proof: Some(proof) })
    }

    /// A proof that is being typed seldom parses. This cuts it off near `offset` and closes it.
    fn mended_proof(&self, start: usize, offset: usize) -> Option<Proof> {
        let line = self.file().lines_around(Span::new(offset, offset));
        let cuts = [line.end, self.prefix_at(offset).start, line.start];
        cuts.into_iter().filter(|cut| *cut > start).find_map(|cut| {
            let kept = Span::new(start, cut);
            let padding = " ".repeat((offset + 1).saturating_sub(cut));
            let closers = self.source.closers(kept).join(" ");
            let text = format!("{}{padding}\n{closers}", &self.file().text()[..cut]);
            Source::new(&text).theorem_proof(Span::new(start, text.len())).ok()
        })
    }
}

/// The names that a proof's tactics give, in the order of the text.
pub(super) fn names_given<'a>(proof: &'a Proof, names: &mut Vec<&'a Name>) {
    match &proof.kind {
        ProofKind::By(tactic) => given_by(tactic, names),
        ProofKind::Tactics(tactics) => tactics.iter().for_each(|tactic| given_by(tactic, names)),
        ProofKind::Outline(_) => {}
    }
}

fn given_by<'a>(tactic: &'a Tactic, given: &mut Vec<&'a Name>) {
    use TacticKind::*;
    match &tactic.kind {
        Intro(patterns) => patterns.iter().for_each(|pattern| names_in(pattern, given)),
        Obtain { pattern, .. }
        | Destruct { pattern: Some(pattern), .. }
        | Cases { names: Some(pattern), .. }
        | Induction { names: Some(pattern), .. } => names_in(pattern, given),
        HaveFact { name, .. } | Let { name, .. } => given.push(name),
        Have { name, proof, .. } => {
            given.push(name);
            names_given(proof, given);
        }
        Then(inner) | First(inner) | Group(inner) | Focus(inner) => {
            inner.iter().for_each(|tactic| given_by(tactic, given));
        }
        Try(inner) | Repeat(inner) => given_by(inner, given),
        _ => {}
    }
}

fn names_in<'a>(pattern: &'a IntroPattern, names: &mut Vec<&'a Name>) {
    match &pattern.kind {
        IntroPatternKind::Name(name) => names.push(name),
        IntroPatternKind::Wildcard => {}
        IntroPatternKind::Tuple(parts) | IntroPatternKind::Alternatives(parts) => {
            parts.iter().for_each(|part| names_in(part, names));
        }
    }
}

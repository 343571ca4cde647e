//! A theorem whose statement is well formed: running its proof, and giving it a status.

use std::sync::atomic::AtomicBool;
use std::sync::{Arc, OnceLock};

use septrace_elab::Statement;
use septrace_kernel::Thm;
use septrace_logic::{Budget, Fact, FactInfo};
use septrace_syntax::{Source, Span, SyntaxError, ast};
use septrace_tactics::Failure;

use crate::context::Context;
use crate::counterexample::{Claim, add_counterexample};
use crate::guard::{guarded, internal_error};
use crate::restriction::Restriction;
use crate::trust::{self, Origin};
use crate::{Diagnostic, Finding, Status, Verdict};

pub(crate) type Cancel = Arc<AtomicBool>;

/// In characters. A goal can hold a huge numeral, or a term that doubles at each step.
const LONGEST_MESSAGE: usize = 1_000;
const LONGEST_NOTE: usize = 10_000;

pub(crate) struct Theorem {
    /// As it was just before the theorem.
    pub context: Context,
    pub info: FactInfo,
    pub statement: Statement,
    pub steps: u64,
    pub restriction: Restriction,
    pub source: Arc<Source>,
    /// The whole declaration.
    pub span: Span,
    pub name_span: Span,
    /// Empty if there is no proof.
    pub proof_span: Span,
    pub outcome: OnceLock<Outcome>,
}

#[derive(Clone)]
pub(crate) struct Outcome {
    /// For a failed proof, the statement as an assumption.
    pub theorem: septrace_logic::Result<Thm>,
    pub diagnostics: Vec<Diagnostic>,
    pub verdict: Verdict,
}

impl From<Failure> for Diagnostic {
    fn from(Failure { span, code, message, notes, help, .. }: Failure) -> Diagnostic {
        let notes = notes.into_iter().map(|note| shortened(note, LONGEST_NOTE)).collect();
        Diagnostic {
            notes,
            help,
            ..Diagnostic::error(code, span, shortened(message, LONGEST_MESSAGE))
        }
    }
}

/// Cuts out the middle of a text that has more than `limit` characters.
fn shortened(text: String, limit: usize) -> String {
    let count = text.chars().count();
    if count <= limit {
        return text;
    }
    let start: String = text.chars().take(limit / 2).collect();
    let end: String = text.chars().skip(count - limit / 2).collect();
    format!("{start} … {end}")
}

impl Outcome {
    pub(crate) fn findings(&self) -> impl Iterator<Item = Finding> {
        let diagnostics = self.diagnostics.iter().cloned().map(Finding::Diagnostic);
        diagnostics.chain([Finding::Theorem(self.verdict.clone())])
    }

    pub(crate) fn has_failed(&self) -> bool {
        self.verdict.status > Status::Admitted
    }
}

impl Theorem {
    pub(crate) fn budget(&self, cancel: &Cancel) -> Budget {
        Budget::cancellable(self.steps, cancel.clone())
    }

    pub(crate) fn read_proof(&self) -> Result<ast::Proof, SyntaxError> {
        self.source.theorem_proof(self.proof_span)
    }

    /// Runs the proof, unless it has run. Many theorems may wait on it, so it cannot be cancelled.
    pub(crate) fn outcome(&self) -> &Outcome {
        self.outcome.get_or_init(|| self.prove(&self.read_proof(), &Cancel::default()))
    }

    pub(crate) fn prove(
        &self,
        proof: &Result<ast::Proof, SyntaxError>,
        cancel: &Cancel,
    ) -> Outcome {
        let proof = match proof {
            Ok(proof) => proof,
            Err(error) => return self.failed(Status::Failed, vec![error.clone().into()]),
        };
        if let Err(error) = self.restriction.check_proof(proof) {
            return self.failed(Status::Failed, vec![error]);
        }
        let Statement { parameters, body, .. } = &self.statement;
        let attempt = guarded(self.name_span, || {
            septrace_tactics::prove(
                &self.context.env,
                parameters,
                *body,
                proof,
                &self.budget(cancel),
            )
        });
        match attempt {
            Ok(Ok(theorem)) => self.conclude(theorem),
            Ok(Err(failures)) => {
                let whole = (Claim::Theorem, self.statement.meaning);
                let is_tried = failures.iter().any(|failure| failure.goal == Some(whole.1));
                let (mut status, mut diagnostics) = self.explain(failures, cancel);
                // A step can be beyond evaluation, as under an induction hypothesis, when the
                // theorem is not.
                if let (Status::Failed, false, [first, ..]) =
                    (status, is_tried, &mut diagnostics[..])
                    && add_counterexample(&self.context.env, whole, &self.budget(cancel), first)
                {
                    status = Status::Refuted;
                }
                self.failed(status, diagnostics)
            }
            Err(panic) => self.failed(Status::Failed, vec![panic]),
        }
    }

    /// Passes a finished proof through the final check.
    fn conclude(&self, theorem: Thm) -> Outcome {
        match trust::accept(&self.context.env, &self.info.name, self.statement.meaning, &theorem) {
            Ok(assumes) => {
                let status = if assumes.is_empty() { Status::Proved } else { Status::Admitted };
                let verdict = self.verdict(status, assumes);
                Outcome { theorem: Ok(theorem), diagnostics: Vec::new(), verdict }
            }
            Err(reason) => {
                self.failed(Status::Failed, vec![internal_error(self.name_span, reason)])
            }
        }
    }

    /// The diagnostics for a proof's failures, with a counterexample where one is found.
    pub(crate) fn explain(
        &self,
        failures: Vec<Failure>,
        cancel: &Cancel,
    ) -> (Status, Vec<Diagnostic>) {
        let (mut status, budget) = (Status::Failed, self.budget(cancel));
        let mut diagnostics = Vec::new();
        for failure in failures {
            let claim = failure.goal.map(|goal| (Claim::Step(failure.help_if_false), goal));
            let mut diagnostic = Diagnostic::from(failure);
            let refutes =
                |claim| add_counterexample(&self.context.env, claim, &budget, &mut diagnostic);
            if claim.is_some_and(refutes) {
                status = Status::Refuted;
            }
            diagnostics.push(diagnostic);
        }
        (status, diagnostics)
    }

    fn failed(&self, status: Status, diagnostics: Vec<Diagnostic>) -> Outcome {
        let blame = |found| self.context.blame_broken_name(found, self.source.text());
        let mut diagnostics: Vec<_> = diagnostics.into_iter().map(blame).collect();
        if diagnostics.is_empty() {
            diagnostics.push(internal_error(self.name_span, "the proof failed without a reason"));
        }
        let name = &self.info.name;
        let theorem =
            trust::assume(name, self.statement.meaning, Origin::Declaration(name.clone()));
        Outcome { theorem, diagnostics, verdict: self.verdict(status, Vec::new()) }
    }

    fn verdict(&self, status: Status, assumes: Vec<String>) -> Verdict {
        Verdict { name: self.info.name.clone(), span: self.span, status, assumes }
    }

    /// The theorem for later proofs to use. If its proof has not run, it runs on first use.
    pub(crate) fn fact(self: &Arc<Self>) -> Fact {
        match self.outcome.get() {
            Some(outcome) => {
                let info = FactInfo { failed: outcome.has_failed(), ..self.info.clone() };
                let theorem = outcome.theorem.clone();
                Fact::lazy(info, self.statement.meaning, move || theorem.clone())
            }
            None => {
                let this = self.clone();
                let prove = move || this.outcome().theorem.clone();
                Fact::lazy(self.info.clone(), self.statement.meaning, prove)
            }
        }
    }
}

//! A proof in progress: typing tactics, and stepping through a proof that is already written.

use std::sync::Arc;

use rpds::VectorSync;
use septrace_syntax::ast::{Declaration, Proof, ProofKind, Tactic, TacticKind};
use septrace_syntax::{Source, Span, closest};
use septrace_tactics::{Failure, ProofState, StepRecord};

use super::input::Tactics;
use super::reply::lines_near;
use super::{Answer, Reply, Session, Site, State, StepView, join, problem, replies_to, typed};
use crate::SourceFile;

#[derive(Clone)]
pub(super) struct Proving {
    site: Site,
    /// The theorem is not in the session yet.
    is_new: bool,
    pub goals: ProofState,
    /// The text of each tactic that led to `goals`.
    done: VectorSync<String>,
    /// The tactics of the written proof. `None` once the user has typed one of their own.
    script: Option<Arc<[Tactic]>>,
    /// The goals after each of the script's first tactics, if they have been run ahead.
    ahead: Arc<[ProofState]>,
    inside: Option<Inside>,
}

/// A place among the outline steps of the script's next tactic.
#[derive(Clone)]
struct Inside {
    steps: Arc<[StepRecord]>,
    index: usize,
    /// What comes after the last step.
    result: Result<ProofState, Vec<Failure>>,
}

pub(super) fn no_proof() -> Vec<Reply> {
    problem("no proof is in progress: state a theorem without a proof, or use `:goto THEOREM`")
}

/// Opens up brackets, so that `:step` stops at each tactic inside them.
fn flatten(tactics: Vec<Tactic>, script: &mut Vec<Tactic>) {
    for tactic in tactics {
        match tactic.kind {
            TacticKind::Focus(inner) | TacticKind::Group(inner) => flatten(inner, script),
            _ => script.push(tactic),
        }
    }
}

pub(crate) fn script_of(proof: Proof) -> Arc<[Tactic]> {
    let tactics = match proof.kind {
        ProofKind::By(tactic) => vec![*tactic],
        ProofKind::Tactics(tactics) => tactics,
        ProofKind::Outline(outline) => {
            vec![Tactic { kind: TacticKind::Outline(outline), span: proof.span }]
        }
    };
    let mut script = Vec::new();
    flatten(tactics, &mut script);
    script.into()
}

impl Proving {
    pub(super) fn name(&self) -> &str {
        &self.site.theorem.info.name
    }

    fn next_tactic(&self) -> Option<&Tactic> {
        self.script.as_ref()?.get(self.done.len())
    }

    fn advanced(&self, goals: ProofState, text: &str) -> Proving {
        Proving { goals, done: self.done.push_back(text.to_string()), inside: None, ..self.clone() }
    }

    /// The theorem's text up to its proof, and then the tactics so far.
    fn head_and_proof(&self) -> (&str, String) {
        let head = &self.site.file.text()[..self.site.theorem.proof_span.start];
        let mut proof = String::from("\nproof\n");
        for (index, tactic) in self.done.iter().enumerate() {
            // A bracket that opens the next tactic must not become this one's arguments.
            let needs_brackets = self.done.get(index + 1).is_some_and(|next| next.starts_with('('));
            let tactic = if needs_brackets { format!("({tactic})") } else { tactic.clone() };
            proof.extend(tactic.lines().map(|line| format!("  {line}\n")));
        }
        (head.trim_end(), proof + "qed")
    }

    /// The theorem as far as the user has proved it, unless that is nowhere.
    pub(super) fn unfinished_text(&self) -> Option<String> {
        let (head, proof) = self.head_and_proof();
        let start = if self.is_new { 0 } else { self.site.theorem.span.start };
        (self.is_new || self.script.is_none()).then(|| format!("{}{proof}", &head[start..]))
    }

    fn view(&self, width: usize) -> Reply {
        let (Some(inside), Some(tactic)) = (&self.inside, self.next_tactic()) else {
            return Reply::Goals(self.goals.goals(width));
        };
        let step = &inside.steps[inside.index];
        Reply::Step(StepView {
            number: inside.index + 1,
            total: inside.steps.len(),
            lines: lines_near(&self.site.file, tactic.span, step.span),
            before: step.before.clone(),
            after: step.after.clone(),
            rules: step.rules.clone(),
        })
    }
}

impl Session {
    fn proving(&self) -> Result<Proving, Vec<Reply>> {
        self.state.proving.clone().ok_or_else(no_proof)
    }

    fn set_proof(&mut self, proving: Option<Proving>) {
        self.change(State { proving, ..self.state.clone() });
    }

    fn failure(&self, site: &Site, file: &Arc<SourceFile>, failures: Vec<Failure>) -> Vec<Reply> {
        let (_, diagnostics) = site.theorem.explain(failures, &self.checker.cancel);
        diagnostics.into_iter().map(|diagnostic| Reply::diagnostic(file, diagnostic)).collect()
    }

    fn start(
        &mut self,
        site: Site,
        script: Option<Arc<[Tactic]>>,
        is_new: bool,
    ) -> Result<(), Vec<Reply>> {
        let (env, statement) = (&site.theorem.context.env, &site.theorem.statement);
        let goals = ProofState::new(env, &statement.parameters, statement.body)
            .map_err(|failures| self.failure(&site, &site.file, failures))?
            .recording();
        let ahead = self.run_ahead(&site, &goals, script.as_deref().unwrap_or_default());
        let done = VectorSync::new_sync();
        self.set_proof(Some(Proving { site, is_new, goals, done, script, ahead, inside: None }));
        Ok(())
    }

    /// An outline is checked as a whole, so its first step would wait for all the others. A proof
    /// that is known to go through is therefore run when it is opened.
    fn run_ahead(&self, site: &Site, start: &ProofState, script: &[Tactic]) -> Arc<[ProofState]> {
        if site.theorem.outcome.get().is_none_or(|outcome| outcome.has_failed()) {
            return Arc::default();
        }
        let run = |goals: &mut ProofState, tactic| {
            *goals = goals.apply(tactic, &site.theorem.budget(&self.checker.cancel)).ok()?;
            Some(goals.clone())
        };
        script.iter().scan(start.clone(), run).collect()
    }

    pub(super) fn start_new_proof(
        &mut self,
        file: &Arc<SourceFile>,
        source: &Arc<Source>,
        declaration: &Declaration,
        tactics: Tactics,
    ) -> Answer {
        let declared = self.state.context.clone().declare(declaration, source);
        let mut replies = replies_to(file, declared.findings)?;
        if let Some(theorem) = declared.theorem {
            self.start(
                Site { file: file.clone(), theorem: Arc::new(theorem), chunk: None },
                None,
                true,
            )?;
            let (Ok(more) | Err(more)) = match tactics.list.is_empty() {
                true => self.goal(),
                false => self.apply(tactics, file),
            };
            replies.extend(more);
        }
        Ok(replies)
    }

    pub(super) fn goto(&mut self, name: &str) -> Answer {
        let found = self.state.theorems.iter().find(|site| site.theorem.info.name == name);
        let site = found.cloned().ok_or_else(|| {
            problem(match closest(name, &self.theorem_names()) {
                Some(meant) => format!("there is no theorem `{name}` here; did you mean `{meant}`?"),
                None if self.state.context.env.fact(name).is_some() => {
                    format!("`{name}` has no proof in this session's text; `:load` the file that proves it")
                }
                None => format!("there is no theorem `{name}` here with a well-formed statement"),
            })
        })?;
        let script = site.theorem.read_proof().ok().map(script_of);
        let hint = match script {
            Some(_) => "`:step` follows the written proof. Or type tactics of your own.",
            None => "It has no proof that can be read. Type tactics of your own.",
        };
        self.start(site, script, false)?;
        Ok(self.goal()?.into_iter().chain([Reply::Hint(hint.into())]).collect())
    }

    pub(super) fn theorem_names(&self) -> Vec<&str> {
        self.state.theorems.iter().map(|site| site.theorem.info.name.as_str()).collect()
    }

    pub(super) fn goal(&mut self) -> Answer {
        Ok(vec![self.proving()?.view(self.width)])
    }

    pub(super) fn abort(&mut self) -> Answer {
        let name = self.proving()?.name().to_string();
        self.set_proof(None);
        Ok(vec![Reply::Text(format!("left the proof of {name}"))])
    }

    /// Runs typed tactics, all or none.
    pub(super) fn apply(&mut self, tactics: Tactics, file: &Arc<SourceFile>) -> Answer {
        let mut proving = self.proving()?;
        for tactic in &tactics.list {
            (proving.site.theorem.restriction.check_tactic(tactic))
                .map_err(|error| vec![Reply::diagnostic(file, error)])?;
            let budget = proving.site.theorem.budget(&self.checker.cancel);
            let goals = (proving.goals.apply(tactic, &budget))
                .map_err(|failures| self.failure(&proving.site, file, failures))?;
            proving = Proving {
                script: None,
                ..proving.advanced(goals, &file.text()[tactic.span.range()])
            };
        }
        if proving.goals.goal_count() == 0 {
            return self.finish(&proving);
        }
        let mut replies = Vec::new();
        if !tactics.list.is_empty() {
            replies.push(proving.view(self.width));
            self.set_proof(Some(proving));
        }
        if tactics.qed {
            replies.extend(problem(
                "the proof is not finished: go on, or give up with `sorry` or `:abort`",
            ));
        }
        Ok(replies)
    }

    /// Writes the typed proof into the session's text, and checks that text as a file would be.
    fn finish(&mut self, proving: &Proving) -> Answer {
        let (head, proof) = proving.head_and_proof();
        let Site { file, theorem, chunk } = &proving.site;
        if proving.is_new {
            let file = typed(&format!("{head}{proof}"));
            let source = Arc::new(Source::new(file.text()));
            return self.add(&file, &source, &source.declarations()[0]);
        }
        let Some(chunk) = *chunk else {
            self.set_proof(None);
            return Ok(vec![Reply::Text(
                "No goals are left. The proof is not in the session's text, so it stays as it is."
                    .into(),
            )]);
        };
        let edited = format!("{head}{proof}{}", &file.text()[theorem.span.end..]);
        let chunks = self.state.chunks.iter().enumerate();
        let text =
            join(chunks.map(|(index, old)| if index == chunk { &edited } else { old.text() }));
        let name = self.state.chunks[0].name();
        let file = Arc::new(SourceFile::new(name, &text).at(self.state.path.as_deref()));
        let (state, _) = self.state_of(&file);
        let mut replies = Vec::new();
        for (old, new) in self.state.theorems.iter().zip(&state.theorems) {
            let (before, after) = (old.theorem.outcome(), new.theorem.outcome());
            if Arc::ptr_eq(&old.theorem, theorem) || before.verdict.status != after.verdict.status {
                replies
                    .extend(after.findings().map(|finding| Reply::Finding(file.clone(), finding)));
            }
            if self.checker.is_cancelled() {
                break;
            }
        }
        self.change(state);
        replies
            .push(Reply::Hint("The session has the new proof. `:save FILE` writes it out.".into()));
        Ok(replies)
    }

    pub(super) fn step(&mut self, count: &str) -> Answer {
        let count = if count.is_empty() { Ok(1) } else { count.parse::<usize>() };
        let count = count.map_err(|_| problem("write `:step`, or `:step N` for N steps"))?;
        let mut replies = Vec::new();
        for _ in 0..count {
            replies = self.step_once()?;
            if self.state.proving.is_none() || self.checker.is_cancelled() {
                break;
            }
        }
        Ok(replies)
    }

    fn step_once(&mut self) -> Answer {
        let mut proving = self.proving()?;
        let Some(tactic) = proving.next_tactic().cloned() else {
            return Err(problem(match proving.script {
                Some(_) => "the written proof ends here, with goals left: type a tactic",
                None if proving.is_new => {
                    "there is no written proof to step through: type a tactic"
                }
                None => "you have left the written proof: `:back` returns to it",
            }));
        };
        let inside = match proving.inside.take() {
            Some(inside) => Inside { index: inside.index + 1, ..inside },
            None => {
                let budget = proving.site.theorem.budget(&self.checker.cancel);
                let ahead = proving.ahead.get(proving.done.len()).cloned();
                let result = ahead.map_or_else(|| proving.goals.apply(&tactic, &budget), Ok);
                let steps = match &result {
                    Ok(goals) => goals.steps().into(),
                    Err(failures) => steps_before(failures),
                };
                Inside { steps, index: 0, result }
            }
        };
        if inside.index < inside.steps.len() {
            self.set_proof(Some(Proving { inside: Some(inside), ..proving }));
            return self.goal();
        }
        let site = &proving.site;
        let goals = inside.result.map_err(|failures| self.failure(site, &site.file, failures))?;
        let text = dedented(&site.file, tactic.span);
        let mut replies =
            Vec::from_iter(inside.steps.is_empty().then(|| Reply::Tactic(text.clone())));
        let next = proving.advanced(goals, &text);
        if next.goals.goal_count() > 0 || next.next_tactic().is_some() {
            replies.push(next.view(self.width));
            self.set_proof(Some(next));
        } else {
            let findings = site.theorem.outcome().findings();
            replies.extend(findings.map(|finding| Reply::Finding(site.file.clone(), finding)));
            self.set_proof(None);
        }
        Ok(replies)
    }

    pub(super) fn back(&mut self) -> Answer {
        let at_start = |proving: &Proving| proving.done.is_empty() && proving.inside.is_none();
        if self.state.proving.as_ref().is_some_and(at_start) {
            return Err(problem("this is the start of the proof"));
        }
        self.history.last().and_then(|state| state.proving.as_ref()).ok_or_else(no_proof)?;
        self.undo()
    }

    pub(super) fn explain(&mut self) -> Answer {
        let proving = self.proving()?;
        let steps = match &proving.inside {
            Some(inside) => &inside.steps[inside.index..=inside.index],
            None => proving.goals.steps(),
        };
        if steps.is_empty() {
            return Err(problem("`:explain` shows a step of an outline: `:step` into one first"));
        }
        Ok(steps.iter().map(|step| Reply::Text(step.explanation.join("\n"))).collect())
    }
}

/// The steps of a failed outline that went through, up to the first that did not.
pub(crate) fn steps_before(failures: &[Failure]) -> Arc<[StepRecord]> {
    let first = failures.iter().map(|failure| failure.span.start).min();
    let steps = failures.iter().map(|failure| &failure.steps).find(|steps| !steps.is_empty());
    steps.into_iter().flatten().take_while(|step| Some(step.span.end) <= first).cloned().collect()
}

/// The text of `span`, with its later lines moved left as far as its first line is indented.
fn dedented(file: &SourceFile, span: Span) -> String {
    let line = &file.text()[file.lines_around(span).start..];
    let indent = &line[..line.len() - line.trim_start_matches([' ', '\t']).len()];
    file.text()[span.range()].replace(&format!("\n{indent}"), "\n")
}

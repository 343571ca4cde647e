//! Grading: whether a submission proves the theorems that an assignment leaves as `sorry`.

mod sameness;
mod sandbox;

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use septrace_kernel::{Term, Thm};
use septrace_logic::{Budget, Known, Views};
use septrace_syntax::ast::{ProofKind, TacticKind};

use crate::imports::folder_of;
use crate::module::Module;
use crate::theorem::Theorem;
use crate::{Checker, Diagnostic, Report, SourceFile, Status};
use sameness::{Comparison, Difference};
pub(crate) use sandbox::Sandbox;

pub struct Assignment {
    file: Arc<SourceFile>,
    module: Arc<Module>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Grade {
    /// The exercise.
    pub name: String,
    pub passed: bool,
    pub reason: String,
}

fn is_exercise(theorem: &Theorem) -> bool {
    let tactics = match theorem.read_proof().map(|proof| proof.kind) {
        Ok(ProofKind::By(tactic)) => vec![*tactic],
        Ok(ProofKind::Tactics(tactics)) => tactics,
        _ => Vec::new(),
    };
    matches!(&tactics[..], [only] if only.kind == TacticKind::Sorry)
}

fn real_folder(file: Option<&Path>) -> PathBuf {
    let folder = Path::new(".").join(folder_of(file));
    folder.canonicalize().unwrap_or(folder)
}

impl Assignment {
    /// Reads the statements, and runs no proof. The report holds the errors in them.
    pub fn read(file: SourceFile) -> (Assignment, Report) {
        let file = Arc::new(file);
        let mut checker = Checker::new();
        checker.skips_proofs = true;
        let module = checker.load(&file).module;
        let report = module.report(file.clone());
        (Assignment { file, module }, report)
    }

    fn exercises(&self) -> impl Iterator<Item = &Arc<Theorem>> {
        self.module.theorems().filter(|theorem| is_exercise(theorem))
    }

    pub fn exercise_names(&self) -> Vec<String> {
        self.exercises().map(|exercise| exercise.info.name.clone()).collect()
    }

    fn sandbox(&self, submission: &Path) -> Sandbox {
        let given = |path: &PathBuf| {
            Some((path.canonicalize().ok()?, crate::imports::open(path).ok()?.text().to_string()))
        };
        let budgets = || self.module.theorems().map(|it| (it.info.name.clone(), it.steps));
        Sandbox {
            root: real_folder(Some(submission)),
            assignment_folder: real_folder(self.file.path()),
            given: self.module.dependencies.iter().filter_map(given).collect(),
            steps: budgets().collect(),
            most_steps: budgets().map(|(_, steps)| steps).max().unwrap_or(Budget::DEFAULT_STEPS),
            lemmas: Default::default(),
        }
    }

    /// A grade for each exercise, or why the submission cannot be read. Setting `cancel` fails the
    /// exercises that are not yet checked.
    pub fn grade(&self, path: &Path, cancel: Arc<AtomicBool>) -> Result<Vec<Grade>, String> {
        let sandbox = self.sandbox(path);
        if path.canonicalize().is_ok_and(|real| !real.starts_with(&sandbox.root)) {
            return Err(format!("`{}` is a link to a file outside its folder", path.display()));
        }
        let file = crate::imports::open(path).map_err(|error| crate::unreadable(path, &error))?;
        let file = Arc::new(file);
        let mut checker = Checker::new();
        (checker.cancel, checker.keeps_theorems, checker.sandbox) = (cancel, true, Some(sandbox));
        let module = checker.check_module(&file);
        let submission = Submission { report: module.report(file), module, checker };
        let grade = |exercise: &Arc<Theorem>| {
            let outcome = submission.answers(exercise, self);
            let (name, passed) = (exercise.info.name.clone(), outcome.is_ok());
            Grade { name, passed, reason: outcome.err().unwrap_or_else(|| "proved".into()) }
        };
        Ok(self.exercises().map(grade).collect())
    }
}

struct Submission {
    report: Report,
    module: Arc<Module>,
    checker: Checker,
}

const OUT_OF_TIME: &str = "the submission ran out of time before this was proved";

/// Compares the statements as written. What they mean depends on the `fun`s declared, which
/// [`uses_only_given_funs`] sees to.
fn same_statement<'a>(set: &'a Theorem, answer: &'a Theorem) -> Result<Comparison<'a>, String> {
    let written = |it: &Theorem| Term::lams(&it.statement.parameters, it.statement.body).ok();
    let mut comparison = Comparison::new(&set.context.env, &answer.context.env);
    let terms = written(set).zip(written(answer)).ok_or(Difference::Here);
    match terms.and_then(|(ours, theirs)| comparison.closed_terms(ours, theirs)) {
        Ok(()) => Ok(comparison),
        Err(Difference::Here) => Err("the statement is not the assignment's".into()),
        Err(Difference::Changed(name)) => {
            Err(format!("`{name}` is not declared as in the assignment"))
        }
        Err(Difference::Shadowed(name)) => {
            Err(format!("`{name}` is shadowed, so the statement is not the assignment's"))
        }
    }
}

/// A theorem speaks of the worlds that hold the declared `fun`s, so one more `fun` is one more
/// hypothesis.
fn uses_only_given_funs(
    set: &Theorem,
    proof: &Thm,
    mut comparison: Comparison,
) -> Result<(), String> {
    let fun_of = |hypothesis: Term| {
        let [_, named] = hypothesis.as_known(Known::SpecEntails)?;
        let [fun, _] = named.as_known(Known::Names)?;
        fun.as_const()
    };
    let funs: Option<Vec<_>> = proof.hypotheses().into_iter().map(fun_of).collect();
    let mut funs = funs.ok_or("the proof rests on a hypothesis")?;
    funs.sort_by_key(|fun| fun.name());
    funs.into_iter().try_for_each(|fun| match set.context.env.constant(fun.name()) {
        Some(given) if comparison.constants(given, fun).is_ok() => Ok(()),
        _ => Err(format!(
            "the proof rests on a `fun {}` that the assignment does not have",
            fun.name()
        )),
    })
}

/// An exercise may have been cut from a built-in theory, whose theorems leave no footprint.
fn imports_no_copy(exercise: &Theorem, answer: &Theorem) -> Result<(), String> {
    let name = &exercise.info.name;
    let imported = |it: &Theorem| Some(it.context.env.fact(name)?.statement().canonical());
    let claim = answer.statement.meaning.canonical();
    match imported(answer) == Some(claim) && imported(exercise).is_none() {
        true => Err(format!("the submission imports a file that already proves `{name}`")),
        false => Ok(()),
    }
}

/// The student's own lemmas are held to the restriction of each exercise that uses them.
fn keeps_to_restriction(
    exercise: &Theorem,
    answer: &Theorem,
    lemmas: &[&Theorem],
    assignment: &Assignment,
) -> Result<(), String> {
    let is_given = |lemma: &Theorem| {
        let mut earlier = assignment.module.theorems().take_while(|it| it.span < exercise.span);
        earlier.any(|it| it.info.name == lemma.info.name && same_statement(it, lemma).is_ok())
    };
    let own = lemmas.iter().copied().filter(|lemma| !is_given(lemma));
    std::iter::once(answer).chain(own).try_for_each(|theorem| {
        let Ok(proof) = theorem.read_proof() else { return Ok(()) };
        let outcome = exercise.restriction.check_proof(&proof);
        outcome.map_err(|error| format!("in `{}`: {}", theorem.info.name, error.message))
    })
}

impl Submission {
    fn answers(&self, exercise: &Theorem, assignment: &Assignment) -> Result<(), String> {
        let name = &exercise.info.name;
        let found = self.module.theorems().find(|theorem| theorem.info.name == *name);
        let answer = found.ok_or_else(|| self.why_absent(name))?;
        let comparison = same_statement(exercise, answer)?;
        let outcome = answer.outcome.get().ok_or(OUT_OF_TIME)?;
        let proof = match (outcome.verdict.status, &outcome.theorem) {
            (Status::Proved, Ok(proof)) => proof,
            (Status::Admitted, _) => {
                let assumes: Vec<_> =
                    outcome.verdict.assumes.iter().map(|it| format!("`{it}`")).collect();
                return Err(format!(
                    "the proof rests on {}, which is not proved",
                    assumes.join(" and ")
                ));
            }
            _ if outcome.diagnostics.iter().any(|it| it.code == "cancelled") => {
                return Err(OUT_OF_TIME.into());
            }
            _ => return Err(self.quote("the proof fails", self.cause(outcome.diagnostics.first()))),
        };
        uses_only_given_funs(exercise, proof, comparison)?;
        let lemmas = self.lemmas_in(proof);
        self.borrows_no_answer(answer, &lemmas, assignment)?;
        imports_no_copy(exercise, answer)?;
        keeps_to_restriction(exercise, answer, &lemmas, assignment)
    }

    /// The student's theorems that the proof rests on.
    fn lemmas_in(&self, proof: &Thm) -> Vec<&Theorem> {
        let lemma = |footprint| self.checker.sandbox.as_ref()?.lemmas.get(&footprint);
        proof.assumptions().into_iter().filter_map(lemma).map(Arc::as_ref).collect()
    }

    /// A whole class may hand in to one folder, so that one student can import another. A file that
    /// has a theorem named like an exercise is taken for an answer.
    fn borrows_no_answer(
        &self,
        answer: &Theorem,
        lemmas: &[&Theorem],
        assignment: &Assignment,
    ) -> Result<(), String> {
        let exercises = assignment.exercise_names();
        let all = self.checker.sandbox.iter().flat_map(|sandbox| sandbox.lemmas.values());
        let answers: Vec<_> = all.filter(|it| exercises.contains(&it.info.name)).collect();
        let is_borrowed = |lemma: &&&Theorem| {
            !Arc::ptr_eq(&lemma.source, &answer.source)
                && answers.iter().any(|it| Arc::ptr_eq(&it.source, &lemma.source))
        };
        match lemmas.iter().rfind(is_borrowed) {
            Some(lemma) => Err(format!(
                "the proof rests on `{}`, which is imported from another answer to this assignment",
                lemma.info.name
            )),
            None => Ok(()),
        }
    }

    fn errors(&self) -> impl Iterator<Item = &Diagnostic> {
        self.report.diagnostics().filter(|diagnostic| diagnostic.is_error())
    }

    /// A name may be unknown because its import was refused.
    fn cause<'a>(&'a self, error: Option<&'a Diagnostic>) -> Option<&'a Diagnostic> {
        let import = self.errors().find(|error| error.code == "unknown-import");
        import.filter(|_| error.is_some_and(|error| error.code.starts_with("unknown-"))).or(error)
    }

    fn why_absent(&self, name: &str) -> String {
        match self.report.verdicts().find(|verdict| verdict.name == name) {
            Some(verdict) => {
                let own = self.errors().find(|error| error.span.start >= verdict.span.start);
                self.quote("the statement has an error", self.cause(own))
            }
            None if self.checker.is_cancelled() => OUT_OF_TIME.into(),
            // A syntax error, such as a comment left open, may have hidden it.
            None => match self.errors().filter(|error| error.code == "syntax").last() {
                None => "the submission has no theorem of this name".into(),
                error => {
                    self.quote("the submission has no theorem of this name, and an error", error)
                }
            },
        }
    }

    fn quote(&self, summary: &str, error: Option<&Diagnostic>) -> String {
        let Some(error) = error else { return summary.to_string() };
        format!(
            "{summary}: line {}: {}",
            self.report.file.position(error.span.start).line,
            error.message
        )
    }
}

//! Running a program, with its values in source syntax and its errors at their source.

use std::sync::Arc;

use septrace_elab::{PrintOptions, Printer, marked_span};
use septrace_kernel::{Const, Term, Type};
use septrace_logic::{Env, Known, KnownType};
use septrace_machine::{Event, Halt, Naming, Place, Run, RunOptions};
use septrace_syntax::{Source, Span, closest};

use crate::context::Context;
use crate::theories::Theory;
use crate::{Checker, Diagnostic, Finding, Report, SourceFile, built_in_names};

/// The steps that a run may take, unless it is given another number.
pub const DEFAULT_FUEL: u64 = 10_000_000;

/// A value with more parts than this is cut short. Sharing can make one astronomically large.
const LARGEST_VALUE: usize = 100_000;

pub struct RunRequest<'a> {
    /// The `fun` to call, with `()`.
    pub main: &'a str,
    /// A `Trace → Bool`.
    pub monitor: Option<&'a str>,
    pub fuel: u64,
    pub erase: bool,
}

/// Why a run could not start.
pub enum Refusal {
    /// The file has errors outside its proofs. The report holds only those.
    Broken(Report),
    /// The request does not fit the file.
    Request(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RunOutcome {
    Value,
    Stuck,
    Violation,
    OutOfFuel,
    /// The monitor could not be executed, so nothing is known about the rest of the run.
    Undecided,
}

pub struct Ending {
    pub outcome: RunOutcome,
    /// For [`RunOutcome::Value`].
    pub value: Option<String>,
    /// For every other outcome.
    pub error: Option<(Arc<SourceFile>, Diagnostic)>,
}

/// Where the text of a program is.
pub(crate) struct Sources {
    /// The program that is started.
    pub file: Arc<SourceFile>,
    /// What to point at in `file` when no marker says more.
    pub start: Span,
    /// The spans in `file` that its markers stand for.
    pub places: Vec<Span>,
    /// Each file, with the context at its end. The first that declares a `fun` has its text.
    pub declaring: Vec<(Arc<SourceFile>, Context)>,
}

/// A program that is running.
pub struct Execution {
    run: Run,
    env: Env,
    naming: Naming,
    sources: Sources,
    monitor: Option<Const>,
    fuel: u64,
    steps: u64,
    halt: Option<Halt>,
    trace: Vec<String>,
}

impl RunOutcome {
    pub fn as_str(self) -> &'static str {
        match self {
            RunOutcome::Value => "value",
            RunOutcome::Stuck => "stuck",
            RunOutcome::Violation => "violation",
            RunOutcome::OutOfFuel => "out-of-fuel",
            RunOutcome::Undecided => "undecided",
        }
    }
}

impl Checker {
    /// Loads a file, with none of its proofs run, and starts a program of it.
    pub fn start_run(
        mut self,
        file: SourceFile,
        request: &RunRequest,
    ) -> Result<Execution, Refusal> {
        self.skips_proofs = true;
        let file = Arc::new(file);
        let module = self.load(&file).module;
        let mut report = module.report(file.clone());
        report
            .findings
            .retain(|finding| matches!(finding, Finding::Diagnostic(it) if it.is_error()));
        if !report.findings.is_empty() {
            return Err(Refusal::Broken(report));
        }
        let env = &module.context.env;
        let main = find(env, request.main, "a `fun`", |name| env.fun(name).is_some())?;
        let is_language = |name: Const| language().is_ok_and(|ty| name.at(ty).is_ok());
        let monitor = request.monitor.map(|name| find(env, name, "a `Trace → Bool`", is_language));
        let monitor = monitor.transpose()?;
        let mut declaring = vec![(file.clone(), module.context.clone())];
        declaring.extend(self.declaring());
        let start = || {
            let [function, unit] =
                [main.term(), Known::VUnit.term()?].map(|v| Known::EVal.of(&[v]));
            let call = Known::EBinary.of(&[Known::OpCall.term()?, function?, unit?])?;
            let declarations = Source::new(file.text()).declarations_without_proofs();
            let name =
                declarations.iter().filter_map(|it| it.name()).find(|it| it.text == request.main);
            let start = name.map(|name| name.span).unwrap_or_default();
            let sources = Sources { file, start, places: Vec::new(), declaring };
            Execution::new(env, call, sources, (monitor, request.erase), request.fuel)
        };
        start().map_err(|error| Refusal::Request(error.to_string()))
    }

    /// All the files that have been loaded. No two declare the same `fun`, so any order will do.
    pub(crate) fn declaring(&self) -> Vec<(Arc<SourceFile>, Context)> {
        let built_in = built_in_names().into_iter().filter_map(Theory::named);
        let built_in = built_in.filter_map(|it| Some((it.module.get()?, it.file())));
        let on_disk = self.loaded.values().map(|loaded| (&loaded.module, &loaded.file));
        on_disk
            .chain(built_in)
            .map(|(module, file)| (file.clone(), module.context.clone()))
            .collect()
    }
}

fn language() -> septrace_logic::Result<Type> {
    Ok(Type::fun(KnownType::Seq.apply(&[KnownType::Val.ty()?])?, Type::bool()))
}

fn find(env: &Env, name: &str, kind: &str, fits: impl Fn(Const) -> bool) -> Result<Const, Refusal> {
    let problem = match env.constant(name) {
        Some(constant) if fits(constant) => return Ok(constant),
        Some(_) => format!("`{name}` is not {kind}"),
        None => format!("`{name}` is not declared; it has to be {kind}"),
    };
    let mut fitting: Vec<_> = env.constant_names().collect();
    fitting.retain(|name| env.constant(name).is_some_and(&fits));
    fitting.sort_unstable();
    Err(Refusal::Request(match closest(name, &fitting) {
        Some(meant) => format!("{problem}; did you mean `{meant}`?"),
        None => problem,
    }))
}

impl Sources {
    fn locate(&self, place: Option<Place>) -> (Arc<SourceFile>, Span) {
        let found = place.and_then(|Place { fun, marker }| {
            let Some(fun) = fun else {
                return Some((&self.file, *self.places.get(marker as usize)?));
            };
            let declares =
                |env: &Env| env.declares(fun.name()) && env.constant(fun.name()) == Some(fun);
            let (file, context) = self.declaring.iter().find(|(_, it)| declares(&it.env))?;
            // A wrapper's markers are places in the expansion, which is in no file.
            let expansion = context.expansions.values().find(|it| declares(&it.module.context.env));
            Some((file, expansion.map_or(marked_span(marker as u64), |it| it.protocol.span)))
        });
        let (file, span) = found.unwrap_or((&self.file, self.start));
        (file.clone(), file.clamp(span))
    }
}

impl Execution {
    pub(crate) fn new(
        env: &Env,
        program: Term,
        sources: Sources,
        (monitor, erase): (Option<Const>, bool),
        fuel: u64,
    ) -> septrace_logic::Result<Execution> {
        let ty = language()?;
        let options = RunOptions { erase, monitor: monitor.map(|name| name.at(ty)).transpose()? };
        let (run, naming) = (Run::new(env, program, options)?, Naming::by_number(env));
        let (steps, halt, trace) = Default::default();
        Ok(Execution { run, env: env.clone(), naming, sources, monitor, fuel, steps, halt, trace })
    }

    /// Takes up to this many steps, and gives the events that they emit.
    pub fn advance(&mut self, steps: u64) -> &[String] {
        let (earlier, limit) = (self.trace.len(), self.steps.saturating_add(steps).min(self.fuel));
        while self.halt.is_none() && self.steps < limit {
            match self.run.step() {
                Event::Halted(halt) => self.halt = Some(halt),
                Event::Silent | Event::Emitted => self.steps += 1,
            }
        }
        self.halt = self.halt.or_else(|| self.run.halted());
        for event in self.run.trace(earlier).collect::<Vec<_>>() {
            let text = self.value(event);
            self.trace.push(text);
        }
        &self.trace[earlier..]
    }

    pub fn steps(&self) -> u64 {
        self.steps
    }

    pub fn trace(&self) -> &[String] {
        &self.trace
    }

    /// How the run ended, if it has.
    pub fn ending(&mut self) -> Option<Ending> {
        let monitor = self.monitor.map_or("", Const::name);
        let last = self.trace.last().cloned();
        let (outcome, message, help) = match self.halt {
            None if self.steps < self.fuel => return None,
            Some(Halt::Value(value)) => {
                let value = Some(self.value(value));
                return Some(Ending { outcome: RunOutcome::Value, value, error: None });
            }
            Some(Halt::Stuck(fault)) => {
                let redex = self.run.redex();
                let redex = self.program(redex, usize::MAX / 4);
                let message = format!("the program is stuck at `{redex}`: {}", fault.explanation());
                (RunOutcome::Stuck, message, None)
            }
            Some(Halt::Violation) => {
                let message =
                    last.map_or(format!("the empty trace is not in `{monitor}`"), |event| {
                        format!(
                            "event {}, {event}, takes the trace out of `{monitor}`",
                            self.trace.len()
                        )
                    });
                (RunOutcome::Violation, message, None)
            }
            Some(Halt::Undecided) => {
                let trace = last.map_or("the empty trace".to_owned(), |event| {
                    format!("the trace that ends with event {}, {event}", self.trace.len())
                });
                let help = "use a predicate that recurses on the trace, or whose quantifiers the \
                            trace bounds";
                (
                    RunOutcome::Undecided,
                    format!("`{monitor}` cannot be executed on {trace}"),
                    Some(help),
                )
            }
            Some(Halt::TooHard) => {
                let message =
                    "the next step needs a value that is too large, or cannot be computed";
                (RunOutcome::OutOfFuel, message.to_owned(), None)
            }
            None => {
                let message = format!("the program is still running after {} steps", self.steps);
                (RunOutcome::OutOfFuel, message, Some("`septrace run --fuel N` allows N steps"))
            }
        };
        let (file, span) = self.sources.locate(self.run.place());
        let help = help.map(str::to_owned);
        let error = Diagnostic { help, ..Diagnostic::error(outcome.as_str(), span, message) };
        Some(Ending { outcome, value: None, error: Some((file, error)) })
    }

    fn value(&mut self, value: Term) -> String {
        let options =
            PrintOptions { width: usize::MAX / 4, size_limit: LARGEST_VALUE, ..Default::default() };
        Printer::new(&self.env)
            .with_options(options)
            .term(self.naming.apply(value).unwrap_or(value))
    }

    fn program(&mut self, program: Option<Term>, width: usize) -> String {
        let mut printer =
            Printer::new(&self.env).with_options(PrintOptions { width, ..Default::default() });
        let named = program.and_then(|program| self.naming.apply(program).ok());
        named.map_or("…".to_owned(), |program| printer.program(program))
    }

    /// What is left of the program.
    pub(crate) fn remaining(&mut self, width: usize) -> String {
        let program = self.run.program();
        self.program(program, width)
    }

    /// The cells, as a separating conjunction.
    pub fn heap(&mut self) -> String {
        let mut name = |term| self.naming.apply(term).unwrap_or(term);
        let cells = self.run.heap().map(|(location, value)| (name(location), name(value)));
        crate::counterexample::heap(&mut Printer::new(&self.env), cells)
    }
}

//! `:run` and `:reduce`.

use std::sync::Arc;

use septrace_elab::{Elaborator, Outline};
use septrace_logic::Env;
use septrace_syntax::{Span, parse_program};

use super::{Answer, Reply, Session, problem, typed};
use crate::SourceFile;
use crate::context::elaborate;
use crate::run::{DEFAULT_FUEL, Execution, Sources};

/// The steps between two looks at whether the user has asked to stop.
const STEPS_AT_ONCE: u64 = 10_000;

/// A trace that is longer is shown by its end.
const MOST_EVENTS: usize = 200;

/// A program that was typed, and how far `:reduce` has taken it. Runs are deterministic, so
/// nothing more has to be kept.
#[derive(Clone)]
pub(super) struct Reduction {
    env: Env,
    file: Arc<SourceFile>,
    program: Outline,
    steps: u64,
}

fn trace_line(events: &[String]) -> String {
    match events.len().saturating_sub(MOST_EVENTS) {
        0 if events.is_empty() => "trace: ε".to_owned(),
        0 => format!("trace: [{}]", events.join(", ")),
        earlier => format!("trace: {earlier} events, then [{}]", events[earlier..].join(", ")),
    }
}

fn ending(execution: &mut Execution) -> Option<Reply> {
    let ending = execution.ending()?;
    let value = ending.value.map(|value| Reply::Text(format!("result: {value}")));
    value.or(ending.error.map(|(file, error)| Reply::diagnostic(&file, error)))
}

impl Session {
    pub(super) fn run(&mut self, text: &str) -> Answer {
        let program = self.read_program(if text.is_empty() { "main()" } else { text })?;
        let mut execution = self.execute_up_to(&Reduction { steps: DEFAULT_FUEL, ..program })?;
        let trace = Some(execution.trace()).filter(|events| !events.is_empty());
        let trace = trace.map(|events| Reply::Text(trace_line(events)));
        Ok(trace.into_iter().chain(ending(&mut execution)).collect())
    }

    pub(super) fn reduce(&mut self, text: &str) -> Answer {
        let count = if text.is_empty() { Some(1) } else { text.parse::<u64>().ok() };
        let reduction = match (count, &self.reduction) {
            (Some(count), Some(earlier)) => {
                Reduction { steps: earlier.steps.saturating_add(count), ..earlier.clone() }
            }
            (Some(_), None) => return Err(problem("start with `:reduce PROGRAM`")),
            (None, _) => self.read_program(text)?,
        };
        let mut execution = self.execute_up_to(&reduction)?;
        let lines = [
            format!("step {}", execution.steps()),
            execution.remaining(self.width),
            format!("heap: {}", execution.heap()),
            trace_line(execution.trace()),
        ];
        let hint = Reply::Hint("`:reduce` takes a step, and `:reduce N` takes N.".to_owned());
        let last = ending(&mut execution).or(count.is_none().then_some(hint));
        if !self.checker.is_cancelled() {
            self.reduction = Some(reduction);
        }
        Ok([Reply::Text(lines.join("\n"))].into_iter().chain(last).collect())
    }

    fn read_program(&self, text: &str) -> Result<Reduction, Vec<Reply>> {
        let (file, env) = (typed(text), self.state.context.env.clone());
        let written = parse_program(file.text());
        let written = written.map_err(|error| vec![Reply::diagnostic(&file, error)])?;
        let elaborator = Elaborator::new(&env);
        let program =
            elaborate(elaborator, written.span, &mut Vec::new(), |it| it.outline(&written))
                .map_err(|error| vec![Reply::diagnostic(&file, error)])?;
        Ok(Reduction { env, file, program, steps: 0 })
    }

    fn execute_up_to(&self, reduction: &Reduction) -> Result<Execution, Vec<Reply>> {
        let Reduction { env, file, program, steps } = reduction;
        // The first state to declare a `fun` has its text for its last chunk.
        let states = self.history.iter().chain([&self.state]);
        let typed = states.filter_map(|it| Some((it.chunks.last()?.clone(), it.context.clone())));
        let sources = Sources {
            file: file.clone(),
            start: Span::new(0, file.text().len()),
            places: program.places.iter().map(|place| place.span).collect(),
            declaring: typed.chain(self.checker.declaring()).collect(),
        };
        let mut execution =
            Execution::new(env, program.marked, sources, (None, false), DEFAULT_FUEL)
                .map_err(|error| problem(error.to_string()))?;
        loop {
            let before = execution.steps();
            execution.advance(STEPS_AT_ONCE.min(steps - before));
            if execution.steps() == before || self.checker.is_cancelled() {
                return Ok(execution);
            }
        }
    }
}

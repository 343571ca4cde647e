//! Looks for counterexamples to what a proof failed on, and puts them into words.

use septrace_elab::Printer;
use septrace_kernel::Term;
use septrace_logic::{Budget, Env};
use septrace_refute::{Counterexample, Ending, Scene, State, refute};
use septrace_tactics::Picture;

use crate::Diagnostic;
use crate::guard::guarded;

/// Values share a line if they fit in this many columns.
const LINE_WIDTH: usize = 80;

const CHANGE_THE_CLAIM: &str = "no proof can work as it stands: assume more, or claim less";

/// What is claimed to be false.
#[derive(Clone, Copy)]
pub(crate) enum Claim {
    /// The goal that the diagnostic is about, and what to change if it is false.
    Step(Option<&'static str>),
    Theorem,
}

/// Adds a counterexample to the diagnostic, and says whether one was found. The search takes at
/// most half of what is left of the budget, so that later failures get their turn.
pub(crate) fn add_counterexample(
    env: &Env,
    (claim, statement): (Claim, Term),
    budget: &Budget,
    diagnostic: &mut Diagnostic,
) -> bool {
    let share = budget.share(budget.left() / 2);
    let Ok(Ok(Some(found))) = guarded(diagnostic.span, || refute(env, statement, &share)) else {
        return false;
    };
    let printer = &mut Printer::new(env);
    let lines = describe(printer, &found);
    diagnostic.pictures =
        found.scene.iter().flat_map(|scene| draw(printer, &found, scene)).collect();
    // Advice on how to prove it would mislead.
    let (verdict, help) = match claim {
        Claim::Step(help) => ("; this step is false", help),
        Claim::Theorem => ("; the theorem is false", None),
    };
    diagnostic.message.push_str(verdict);
    diagnostic.help = Some(help.unwrap_or(CHANGE_THE_CLAIM).to_owned());
    if !lines.is_empty() {
        let indented = lines.iter().map(|line| format!("\n  {}", line.replace('\n', "\n    ")));
        diagnostic.notes.insert(0, format!("counterexample:{}", indented.collect::<String>()));
    }
    true
}

fn draw(
    printer: &mut Printer,
    found: &Counterexample,
    scene: &Scene,
) -> Vec<(&'static str, Picture)> {
    let mut picture = |state: &State| {
        let show = &mut |it| printer.term(it);
        let mut picture = Picture::of_state(&state.heap, state.trace, state.owns_trace, show);
        for (variable, value) in found.values.iter().chain(&scene.witnesses) {
            let value = printer.term(*value);
            picture.name_cell(&printer.name(*variable), &value);
        }
        picture
    };
    let mut pictures = vec![("A state where it fails", picture(&scene.start))];
    if let Ending::Postcondition { end, .. } = &scene.ending {
        pictures.push(("The state after the run", picture(end)));
    }
    pictures
}

/// On one line, if they fit.
fn equations<'a>(
    printer: &mut Printer,
    values: impl Iterator<Item = &'a (Term, Term)>,
) -> Vec<String> {
    let equation = |(variable, value): &(Term, Term)| {
        format!("{} = {}", printer.name(*variable), printer.term(*value))
    };
    let equations: Vec<_> = values.map(equation).collect();
    match equations.iter().map(|text| text.chars().count() + 2).sum() {
        1..=LINE_WIDTH => vec![equations.join(", ")],
        _ => equations,
    }
}

fn describe(printer: &mut Printer, found: &Counterexample) -> Vec<String> {
    let witnesses = found.scene.iter().flat_map(|scene| &scene.witnesses);
    let mut lines = equations(printer, found.values.iter().chain(witnesses));
    for (name, body) in &found.functions {
        lines.push(format!("{} is {}", printer.term(*name), printer.program(*body)));
    }
    lines.extend(found.invariant.map(|language| format!("invariant: {}", printer.term(language))));
    if let Some(scene) = &found.scene {
        describe_scene(printer, scene, &mut lines);
    }
    lines
}

fn describe_scene(printer: &mut Printer, scene: &Scene, lines: &mut Vec<String>) {
    describe_state(printer, "", &scene.start, lines);
    match &scene.ending {
        Ending::Conclusion => {}
        Ending::Stuck { redex, fault } => {
            let redex = printer.program(*redex);
            lines.push(format!("the program is stuck at `{redex}`: {}", fault.explanation()));
        }
        Ending::StuckInside { call } => {
            lines.push(format!("the program gets stuck in the call `{}`", printer.program(*call)));
        }
        Ending::TraceNotOwned { event } => {
            let event = printer.term(*event);
            lines.push(format!("the program emits {event}, but does not own the trace"));
        }
        Ending::InvariantBroken { trace } => {
            let trace = printer.term(*trace);
            lines.push(format!("the trace becomes {trace}, which the invariant does not allow"));
        }
        Ending::Postcondition { result, end, inner } => {
            lines.push(format!("result: {}", printer.term(*result)));
            describe_state(printer, "final ", end, lines);
            if let Some(inner) = inner {
                describe_inner(printer, inner, lines);
            }
        }
    }
}

/// A triple inside a postcondition.
fn describe_inner(printer: &mut Printer, scene: &Scene, lines: &mut Vec<String>) {
    let program = scene.program.map(|program| printer.program(program)).unwrap_or_default();
    lines.push(format!("there, the postcondition's triple for `{program}` is false:"));
    let mut inner = equations(printer, scene.witnesses.iter());
    describe_scene(printer, scene, &mut inner);
    lines.extend(inner.iter().map(|line| format!("  {line}")));
}

fn describe_state(printer: &mut Printer, when: &str, state: &State, lines: &mut Vec<String>) {
    lines.push(format!("{when}heap: {}", heap(printer, state.heap.iter().copied())));
    let trace = printer.term(state.trace);
    match (state.owns_trace, state.trace.as_app()) {
        (true, _) => lines.push(format!("{when}trace: {trace}")),
        (false, Some(_)) => lines.push(format!("{when}history (the trace is not owned): {trace}")),
        (false, None) => {}
    }
}

/// Cells as a separating conjunction.
pub(crate) fn heap(printer: &mut Printer, cells: impl Iterator<Item = (Term, Term)>) -> String {
    let cell = |(at, value)| format!("{} ↦ {}", printer.term(at), printer.term(value));
    let cells: Vec<_> = cells.map(cell).collect();
    if cells.is_empty() { "emp".to_owned() } else { cells.join(" * ") }
}

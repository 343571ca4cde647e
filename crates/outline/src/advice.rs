//! What to change when a step fails. That depends on what the step starts from.

use septrace_entail::Failure;
use septrace_kernel::Term;
use septrace_logic::connective::Form;
use septrace_logic::{Known, Views};

pub(crate) const NO_INVARIANT: &str = "a loop with no invariant has to keep all that is held as it \
    is; give it one in an outline, as `while … invariant {…} do … end`";

pub(crate) const INVARIANT_NOT_MET: &str =
    "weaken the invariant: it has to hold before the first test, even if the body never runs";

pub(crate) const INVARIANT_NOT_KEPT: &str = "put what changes from round to round under an `∃`, as in \
    `∃k: Int. p ↦ k`, and let the invariant say all that the next round relies on";

pub(crate) const CLAIMS_TOO_MUCH: &str =
    "an assertion can say only what the precondition and the code before it give: claim less here";

pub(crate) const NOT_A_NUMBER: &str =
    "say that it is one: declare its variable as an `Int`, as in `∃k: Int. p ↦ k`";

const MAY_ALIAS: &str =
    "the two sides of `∧` may be one cell under two names; join separate cells with `*`";

#[derive(Clone, Copy)]
pub(crate) enum Start {
    Precondition,
    Assertion,
    Invariant,
}

/// `known` is the assertion that the step starts from.
pub(crate) fn advise(mut failure: Failure, start: Start, known: Term) -> Failure {
    if !["missing-resource", "mismatch", "not-proved", "stuck"].contains(&failure.code) {
        return failure;
    }
    let is_about_cells = ["missing-resource", "mismatch"].contains(&failure.code);
    if is_about_cells && !failure.is_fatal() && lets_cells_alias(known) {
        // That is the cause, whatever the search made of the case with one cell.
        failure.advice = Some(MAY_ALIAS);
    }
    let is_command = failure.command.is_some();
    let advice = match start {
        Start::Precondition if is_command => {
            "a command can rely only on the precondition and the code before it: add what is \
             missing to the precondition, or correct the program"
        }
        Start::Precondition => return failure,
        Start::Assertion if is_command => {
            "a step knows only the assertion before it: add what is missing there"
        }
        Start::Assertion => {
            "a step knows only the assertion before it: add what is missing there, or claim less \
             after the step"
        }
        Start::Invariant if is_command => {
            "a loop starts each round with only its invariant: add what is missing to that"
        }
        Start::Invariant => {
            "only the invariant and the outcome of the test are known here: strengthen the \
             invariant until they give what is needed"
        }
    };
    failure.with_advice(advice)
}

/// Whether an `∧` has a cell on each side.
fn lets_cells_alias(assertion: Term) -> bool {
    let has_cell = |side| has_part(side, &|part| part.known_head() == Some(Known::PointsTo));
    has_part(assertion, &|part| {
        part.known_head() == Some(Known::PropAnd)
            && matches!(Form::of(part), Form::And(a, b) if has_cell(a) && has_cell(b))
    })
}

fn has_part(term: Term, is_wanted: &dyn Fn(Term) -> bool) -> bool {
    let mut found = false;
    term.walk(|part| {
        found = found || is_wanted(part);
        !found
    });
    found
}

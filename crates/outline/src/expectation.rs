//! Looking ahead to the assertion that a program is heading for. It serves only for guesses.

use septrace_kernel::{Term, TermKind};
use septrace_logic::terms::open;
use septrace_logic::{Known, Result, Views};

use crate::bind::as_naming;
use crate::markers::without_places;

/// The first assertion after a command that gives `result`, whose continuation is `post`. The
/// results of the commands in between are new variables.
pub(crate) fn next_assertion(post: Term, result: Term) -> Result<Term> {
    let mut goal = as_naming(post)?.unwrap_or(post).app(result)?;
    loop {
        goal = if let Some([program, post]) = goal.as_known(Known::Wp) {
            match first_assertion(program)? {
                Some(assertion) => return Ok(assertion),
                None => open(as_naming(post)?.unwrap_or(post))?.1,
            }
        } else if let Some([_, yes, _]) = goal.as_known(Known::Branches) {
            yes
        } else {
            return Ok(goal
                .as_known(Known::Checkpoint)
                .map_or(goal, |[_, assertion, _]| assertion));
        };
    }
}

/// The first assertion between the statements of a block, or at its end.
fn first_assertion(mut program: Term) -> Result<Option<Term>> {
    loop {
        program = without_places(program);
        if let Some([_, assertion, _]) = program.as_known(Known::EAssert) {
            return Ok(Some(assertion));
        } else if let Some([_, _, ensured]) = program.as_known(Known::EEnsure) {
            return Ok(Some(open(ensured)?.1));
        }
        match program.as_known(Known::ELet) {
            Some([_, rest]) if matches!(rest.kind(), TermKind::Lam(..)) => program = open(rest)?.1,
            _ => return Ok(None),
        }
    }
}

//! The markers that make a program an outline. See `theories/core/markers.sl`.

use std::cell::RefCell;

use num_traits::ToPrimitive;
use rustc_hash::FxHashMap;
use septrace_kernel::{Term, TermKind, Thm, with_stack};
use septrace_logic::rules::unfold;
use septrace_logic::terms::open;
use septrace_logic::{Env, Known, Result, Views};

/// The place of the postcondition of the triple itself.
pub(crate) const END: u64 = u64::MAX;

pub(crate) fn place_of(number: Term) -> u64 {
    number.as_int().and_then(ToPrimitive::to_u64).unwrap_or(END)
}

pub(crate) fn without_places(mut program: Term) -> Term {
    while let Some([_, inner]) = program.as_known(Known::EAt) {
        program = inner;
    }
    program
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Contents {
    pub has_markers: bool,
    /// It has an assertion or an invariant outside any λ, so a step ends inside it.
    pub has_assertions: bool,
    pub has_outlined_lambdas: bool,
}

/// Remembers which markers each program has, so that a long one is looked through once.
#[derive(Default)]
pub(crate) struct Markers(RefCell<FxHashMap<Term, Contents>>);

impl Markers {
    pub(crate) fn of(&self, term: Term) -> Contents {
        if let Some(known) = self.0.borrow().get(&term) {
            return *known;
        }
        let inside = |part| with_stack(|| self.of(part));
        let contents = match (term.kind(), term.known_head()) {
            (TermKind::Lam(_, _, body), _) => inside(body),
            (_, Some(Known::EVal)) => Contents::default(),
            (_, head) => {
                let is_assertion =
                    matches!(head, Some(Known::EAssert | Known::EEnsure | Known::EInvariant));
                let has_markers = is_assertion || matches!(head, Some(Known::EAt | Known::EGhost));
                let mut all = Contents {
                    has_markers,
                    has_assertions: is_assertion,
                    has_outlined_lambdas: false,
                };
                for part in term.spine().1.into_iter().map(inside) {
                    let is_lambda = head == Some(Known::ELam);
                    all.has_markers |= part.has_markers;
                    all.has_assertions |= part.has_assertions && !is_lambda;
                    all.has_outlined_lambdas |=
                        part.has_outlined_lambdas || part.has_assertions && is_lambda;
                }
                all
            }
        };
        self.0.borrow_mut().insert(term, contents);
        contents
    }

    /// `term = the same with no markers`.
    pub(crate) fn erase(&self, env: &Env, term: Term) -> Result<Thm> {
        if !self.of(term).has_markers {
            return Ok(Thm::refl(term)?);
        }
        let inside = |part| with_stack(|| self.erase(env, part));
        let is_marker = matches!(
            term.known_head(),
            Some(Known::EAssert | Known::EEnsure | Known::EInvariant | Known::EAt | Known::EGhost)
        );
        if term.ty().as_fun().is_some() {
            let (variable, body) = open(term)?;
            Ok(inside(body)?.abstraction(variable)?)
        } else if let Some(step) = is_marker.then(|| unfold(env, term)).transpose()?.flatten() {
            Ok(step.trans(&inside(step.sides()?.1)?)?)
        } else {
            let (head, arguments) = term.spine();
            arguments
                .into_iter()
                .try_fold(Thm::refl(head)?, |all, part| Ok(all.congruence(&inside(part)?)?))
        }
    }
}

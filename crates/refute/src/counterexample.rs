//! A counterexample, as terms.

use septrace_kernel::Term;
use septrace_logic::Result;
use septrace_machine::{Fault, Naming};

/// Locations and function names are shown as variables, and different ones differ.
#[derive(Clone, Debug)]
pub struct Counterexample {
    /// The statement's variables, each with its value.
    pub values: Vec<(Term, Term)>,
    /// The functions that have to exist besides the declared ones: each name, with a λ as an `Exp`.
    pub functions: Vec<(Term, Term)>,
    /// The trace invariant, unless it allows everything or the statement says what it is.
    pub invariant: Option<Term>,
    /// There is none for a statement that speaks of no resources.
    pub scene: Option<Scene>,
}

/// Where an entailment or a triple fails.
#[derive(Clone, Debug)]
pub struct Scene {
    /// Values for bound variables, such as those of a precondition's `∃`.
    pub witnesses: Vec<(Term, Term)>,
    /// It satisfies the left side, or the precondition.
    pub start: State,
    /// For a triple, what is run.
    pub program: Option<Term>,
    pub ending: Ending,
}

#[derive(Clone, Debug)]
pub struct State {
    pub heap: Vec<(Term, Term)>,
    pub trace: Term,
    /// Whether `trace(…)` holds of it, and not only `hist(…)`.
    pub owns_trace: bool,
}

#[derive(Clone, Debug)]
pub enum Ending {
    /// The right side of the entailment is false in the same state.
    Conclusion,
    Stuck {
        redex: Term,
        fault: Fault,
    },
    /// One of the counterexample's own functions gets stuck in this call.
    StuckInside {
        call: Term,
    },
    /// The program emits this without owning the trace.
    TraceNotOwned {
        event: Term,
    },
    /// The program makes this trace, which the invariant does not allow.
    InvariantBroken {
        trace: Term,
    },
    Postcondition {
        result: Term,
        end: State,
        /// A false triple that the postcondition has.
        inner: Option<Box<Scene>>,
    },
}

impl State {
    fn terms(&mut self) -> impl Iterator<Item = &mut Term> {
        self.heap.iter_mut().flat_map(|(at, value)| [at, value]).chain([&mut self.trace])
    }
}

impl Scene {
    fn terms(&mut self) -> Vec<&mut Term> {
        let witnesses = self.witnesses.iter_mut().map(|(_, value)| value);
        let mut terms: Vec<_> = witnesses.chain(self.start.terms()).collect();
        terms.extend(&mut self.program);
        match &mut self.ending {
            Ending::Conclusion => {}
            Ending::Stuck { redex: term, .. }
            | Ending::StuckInside { call: term }
            | Ending::TraceNotOwned { event: term }
            | Ending::InvariantBroken { trace: term } => terms.push(term),
            Ending::Postcondition { result, end, inner } => {
                terms.extend([result].into_iter().chain(end.terms()));
                terms.extend(inner.iter_mut().flat_map(|scene| scene.terms()));
            }
        }
        terms
    }
}

impl Counterexample {
    fn terms(&mut self) -> Vec<&mut Term> {
        let mut terms: Vec<_> = self.values.iter_mut().map(|(_, value)| value).collect();
        terms.extend(self.functions.iter_mut().flat_map(|(name, body)| [name, body]));
        terms.extend(&mut self.invariant);
        terms.extend(self.scene.iter_mut().flat_map(Scene::terms));
        terms
    }

    pub(crate) fn name_values(&mut self, mut naming: Naming) -> Result<()> {
        for term in self.terms() {
            *term = naming.apply(*term)?;
        }
        Ok(())
    }
}

//! What a failed search can tell.

use septrace_kernel::{Builtin, Term, Type};
use septrace_logic::{Error, Result};

use crate::egraph::NodeId;
use crate::formula::{View, view};
use crate::search::Solver;

/// How deep a value of the candidate model is spelt out.
const VALUE_DEPTH: usize = 40;

#[derive(Clone, Debug)]
pub struct Failure {
    /// The conjunct of the goal at which the search stopped. If the goal begins with `∀`, this
    /// has new variables for the bound ones.
    pub unproved: Term,
    /// Whether the search ran out of steps, as opposed to ideas.
    pub exhausted: bool,
    /// A hint or a named lemma that kept feeding on its own instances.
    pub looping: Option<String>,
    /// Values for variables under which the search found no contradiction. They are only
    /// candidates for a counterexample, and may mention terms whose values were left open.
    /// [`crate::Effort::Quick`] gives none.
    pub model: Vec<(Term, Term)>,
    /// What went wrong, if the search was cancelled or a proof could not be built.
    pub error: Option<Error>,
}

impl Failure {
    pub(crate) fn plain(unproved: Term) -> Failure {
        Failure { unproved, exhausted: false, looping: None, model: Vec::new(), error: None }
    }
}

impl Solver {
    /// The smallest conjunct of a goal that is false on the current branch.
    pub fn false_conjunct(&self, mut goal: Term) -> Term {
        let is_false = |formula: Term| match view((formula, true)) {
            View::Atom((atom, sign)) => self.value_of(atom) == Some(!sign),
            View::Constant(value) => !value,
            _ => self.value_of(formula) == Some(false),
        };
        loop {
            let parts = septrace_logic::terms::conjuncts(goal);
            match parts.iter().find(|&&part| parts.len() > 1 && is_false(part)) {
                Some(&part) => goal = part,
                None => return goal,
            }
        }
    }

    fn value_of(&self, formula: Term) -> Option<bool> {
        self.sat.value(*self.literals.get(&formula)?)
    }

    pub fn candidate_model(&mut self) -> Result<Vec<(Term, Term)>> {
        let mut model = Vec::new();
        for node in 0..self.terms.graph.len() {
            let variable = self.terms.graph[node].term;
            if variable.is_var() {
                let value = self.spell(node, VALUE_DEPTH, &mut 200)?;
                model.extend((value != variable).then_some((variable, value)));
            }
        }
        Ok(model)
    }

    fn spell(&mut self, node: NodeId, depth: usize, room: &mut usize) -> Result<Term> {
        let term = self.terms.graph[node].term;
        if let Some(number) = self.number(term)? {
            let numeral = Term::int(number.floor().numerator())?;
            let is_natural = term.ty() == Type::nat();
            return Ok(if is_natural { Builtin::NatOfInt.of(&[numeral])? } else { numeral });
        }
        let graph = &self.terms.graph;
        let Some(value) = graph.value(node).filter(|_| depth > 0 && *room > 0) else {
            let variables = graph.class(node).filter(|&it| graph[it].term.is_var());
            return Ok(variables.min().map_or(term, |it| graph[it].term));
        };
        *room -= 1;
        let mut spelt = graph[value].term.head();
        for child in graph[value].children.clone().into_iter().skip(1) {
            spelt = spelt.app(self.spell(child, depth - 1, room)?)?;
        }
        Ok(spelt)
    }
}

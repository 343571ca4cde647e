//! Values for a quantifier's variable, when no trigger has found the one that is needed.

use rustc_hash::FxHashSet;
use septrace_kernel::{Builtin, Term, Type};
use septrace_logic::Result;

use super::rule::Role;
use super::{Instance, outside_value};
use crate::agenda::{Cost, Generation, Task};
use crate::egraph::NodeId;
use crate::search::{Flow, Solver};

/// A value that the quantifier's body suggests, where no trigger binds the variable.
const GUESS: Cost = 10;
/// Any term of the right type, likewise.
const ANY_TERM: Cost = 20;
/// The same for one more than such a term.
const SUCCESSOR: Cost = 24;
/// Added to these where there are triggers to try first.
const DESPITE_TRIGGERS: Cost = 20;
/// How many terms are tried blindly for one variable.
const BLIND_TERMS: usize = 16;

/// `n + 1` for the first few `Nat` variables, which is the usual witness after one more round.
fn successors(terms: &[(Generation, Term)]) -> Result<impl Iterator<Item = (Generation, Term)>> {
    let counters = terms.iter().filter(|(_, term)| term.is_var() && term.ty() == Type::nat());
    let next = |&(generation, n): &(Generation, Term)| {
        let sum = Builtin::Add.of(&[Builtin::IntOfNat.of(&[n])?, Term::int(1)?])?;
        Ok((generation, Builtin::NatOfInt.of(&[sum])?))
    };
    Ok(counters.take(BLIND_TERMS / 4).map(next).collect::<Result<Vec<_>>>()?.into_iter())
}

impl Solver {
    /// Schedules, for one variable of each quantifier, values that no trigger has found.
    pub fn schedule_guesses(&mut self) -> Flow {
        self.match_consequences()?;
        for (source, generation) in self.quantifiers.active.clone() {
            let rule = &source.rule;
            if rule.polymorphic || rule.role == Role::Named && rule.is_covered {
                continue;
            }
            let triggered = rule.triggers.iter().fold(0, |all, it| all | it.binds());
            let unbound = |variable: &usize| triggered >> variable & 1 == 0;
            let guessed = rule.guesses.iter().map(|guess| guess.0);
            let variables = guessed.chain(0..rule.variables.len());
            let Some(variable) = variables.clone().find(unbound).or(variables.clone().next())
            else {
                continue;
            };
            let delay = if rule.is_covered { DESPITE_TRIGGERS } else { 0 };
            let guesses = rule.guesses.iter().filter(|guess| guess.0 == variable);
            let mut values: Vec<_> = guesses.map(|guess| (generation + GUESS, guess.1)).collect();
            for &(_, dividend, divisor) in rule.quotients.iter().filter(|it| it.0 == variable) {
                let mut quotient = self.arithmetic.divide(dividend, divisor)?;
                if rule.variables[variable].ty() == Type::nat() {
                    quotient = quotient.map(|it| Builtin::NatOfInt.of(&[it])).transpose()?;
                }
                values.extend(quotient.map(|it| (generation + GUESS, it)));
            }
            let terms = self.terms_of_type(rule.variables[variable].ty())?;
            values.extend(successors(&terms)?.map(|it| (it.0.and(generation) + SUCCESSOR, it.1)));
            values.extend(terms.into_iter().map(|it| (it.0.and(generation) + ANY_TERM, it.1)));
            for (cost, value) in values {
                let mut bindings = vec![None; rule.variables.len()];
                bindings[variable] = Some(value);
                let instance = Instance { source: source.clone(), types: Vec::new(), bindings };
                self.schedule(Task::Instantiate(instance), cost + delay);
            }
        }
        Ok(())
    }

    /// The oldest term of each of the oldest classes of a type, then the type's constants.
    fn terms_of_type(&mut self, ty: Type) -> Flow<Vec<(Generation, Term)>> {
        let graph = &self.terms.graph;
        let mut nodes: Vec<NodeId> =
            (0..graph.len()).filter(|&it| graph[it].term.ty() == ty).collect();
        nodes.sort_by_key(|&node| self.terms.generations[node].cost);
        let mut classes = FxHashSet::default();
        nodes.retain(|&node| classes.insert(graph.root(node)));
        let oldest = nodes.into_iter().take(BLIND_TERMS);
        let mut terms: Vec<_> =
            oldest.map(|it| (self.terms.generations[it], graph[it].term)).collect();
        self.terms.graph.work += graph.len() as u64;
        if ty == Type::int() || ty == Type::nat() {
            terms.push((Generation::default(), outside_value(ty)?));
        } else {
            let constructors = ty.datatype().into_iter().flat_map(|it| &it.constructors);
            for constant in constructors.filter(|it| it.fields.is_empty()).take(BLIND_TERMS) {
                terms.push((Generation::default(), constant.constant.at(ty)?));
            }
        }
        if terms.is_empty() {
            terms.push((Generation::default(), outside_value(ty)?));
        }
        Ok(terms)
    }
}

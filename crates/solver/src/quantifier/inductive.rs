//! The rules of inductive predicates, used backwards from an atom that is denied, and forwards for
//! a quantifier that waits for an atom.

use septrace_kernel::Const;
use septrace_logic::Result;

use super::index::{Source, Warrant, Watch};
use super::rule::Role;
use crate::egraph::NodeId;
use crate::search::{Flow, Solver};
use crate::terms::Symbol;

impl Solver {
    /// Matches the conclusions of an inductive predicate's rules against one of its atoms.
    pub fn match_introduction_rules(&mut self, predicate: Const, node: NodeId) -> Flow {
        self.match_rules(predicate, Role::Introduction, Some(node))
    }

    /// To prove `∃u. p(u) ∧ …`, the witness is most often one rule away from an atom that holds.
    pub(super) fn match_consequences(&mut self) -> Flow {
        let is_denied_existential = |watch: &Watch| matches!(watch.source.warrant, Warrant::Literal(lit) if !lit.is_positive());
        let met = self.quantifiers.inductive_rules.keys().filter(|key| key.1 == Role::Introduction);
        for predicate in met.map(|key| key.0).collect::<Vec<_>>() {
            let waiting = self.quantifiers.local.watches(Symbol::of(predicate.term()));
            if waiting.iter().any(is_denied_existential) {
                self.match_rules(predicate, Role::Consequence, None)?;
            }
        }
        Ok(())
    }

    fn match_rules(&mut self, predicate: Const, role: Role, node: Option<NodeId>) -> Flow {
        if !self.quantifiers.inductive_rules.contains_key(&(predicate, role)) {
            let rules = self.env.inductive(predicate).into_iter().flat_map(|it| &it.rules);
            let sources = rules
                .map(|rule| Source::of_fact(&self.env, rule, role))
                .collect::<Result<Vec<_>>>()?;
            sources
                .iter()
                .for_each(|source| self.quantifiers.local.note_inner_symbols(&source.rule));
            self.quantifiers.inductive_rules.insert((predicate, role), sources);
        }
        for source in self.quantifiers.inductive_rules[&(predicate, role)].clone() {
            for trigger in 0..source.rule.triggers.len() {
                self.match_watch(&Watch { source: source.clone(), trigger, step: 0 }, node)?;
            }
        }
        Ok(())
    }
}

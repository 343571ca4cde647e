//! `auto` and `outline`: handing a goal to the provers that search.

use septrace_logic::Fact;
use septrace_syntax::ast::{self, FactReference};

use crate::failure::{Failed, Outcome};
use crate::goal::Goal;
use crate::prover::Prover;

impl Prover {
    /// The facts that follow `using`.
    fn lemmas(&self, goal: &Goal, using: &[FactReference]) -> Outcome<Vec<Fact>> {
        let mut lemmas = Vec::new();
        for reference in using {
            let name = &reference.name.text;
            let is_bare = reference.arguments.is_empty() && reference.premises.is_empty();
            match goal.env.fact(name) {
                _ if is_bare && goal.find(name).is_some() => {}
                Some(fact) if is_bare => lemmas.push(fact.clone()),
                _ => lemmas.push(Fact::local(name, self.derive_bool(goal, reference)?)),
            }
        }
        Ok(lemmas)
    }

    pub fn auto(&mut self, mut goal: Goal, using: &[FactReference]) -> Outcome<()> {
        let (lemmas, shown) = (self.lemmas(&goal, using)?, goal.clone());
        self.leave(&mut goal)?;
        let facts = goal.assumptions()?;
        match septrace_solver::prove(&goal.env, &facts, &lemmas, goal.conclusion, &self.budget) {
            Ok(proof) => self.close(goal.node, proof),
            Err(septrace_solver::Failure { error: Some(error), .. }) => Err(error.into()),
            Err(_) => {
                let closed = goal.closure(&goal.variables, &goal.fact_statements())?;
                Err(Failed::new("unproved", "`auto` cannot prove this goal")
                    .with_goal(&shown)
                    .edit(|own| own.goal = Some(closed)))
            }
        }
    }

    pub fn outline(&mut self, _goal: Goal, _outline: &ast::Outline) -> Outcome<()> {
        Err(Failed::new("internal", "outlines are not available yet"))
    }
}

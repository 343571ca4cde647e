//! `frame`: cancelling what is held against the parts of the goal.

use rustc_hash::FxHashMap;
use septrace_kernel::Term;
use septrace_logic::order;
use septrace_logic::reduction::prove_equal;
use septrace_logic::terms::{star_all, star_operands};

use crate::expose::{as_pure, pure_proof};
use crate::failure::{Failed, Outcome};
use crate::goal::Goal;
use crate::prover::Prover;

impl Prover {
    pub fn frame(&mut self, mut goal: Goal) -> Outcome<Vec<Goal>> {
        let original = goal.clone();
        if !self.enter(&mut goal)? {
            return Err(
                Failed::unsuitable("`frame` needs an entailment or a triple").with_goal(&goal)
            );
        }
        self.close_triple(&mut goal)?;
        if let Some(goals) = self.frame_triple(&goal)? {
            return Ok(goals);
        }
        let parts = star_operands(goal.conclusion);
        let (missing, spare) = self.cancel(&mut goal, &parts)?;
        if missing.len() == parts.len() {
            let message = "nothing that is held is a part of the goal";
            return Err(Failed::new("mismatch", message).with_goal(&original));
        }
        let mut goals = Vec::new();
        if !missing.is_empty() {
            let framed: Vec<_> =
                goal.resource_names().into_iter().filter(|name| !spare.contains(name)).collect();
            let (mut rest, _) = self.claim(&mut goal, star_all(&missing)?, &spare)?;
            // A persistent claim is offered even the resources that were cancelled.
            self.regroup(&mut rest, |_, rest| {
                rest.held.retain(|held| !(held.is_temporary() && framed.contains(&held.name)));
                Ok(())
            })?;
            goals.push(rest);
        }
        self.close_from_held(&goal, &order::refl(&goal.env, goal.conclusion)?)?;
        Ok(goals)
    }

    /// Closes the goal if all its parts are held.
    pub fn frames_fully(&mut self, mut goal: Goal) -> Outcome<bool> {
        let attempt = self.attempt(|this| {
            let parts =
                if this.enter(&mut goal)? { star_operands(goal.conclusion) } else { Vec::new() };
            if parts.is_empty() || !this.cancel(&mut goal, &parts)?.0.is_empty() {
                return Err(Failed::new("mismatch", "a part of the goal is not held"));
            }
            this.close_from_held(&goal, &order::refl(&goal.env, goal.conclusion)?)
        })?;
        Ok(attempt.is_ok())
    }

    /// Makes as many of `parts` as it can be held as they are written. Gives the others, and the
    /// names of the resources that are to spare.
    fn cancel(&mut self, goal: &mut Goal, parts: &[Term]) -> Outcome<(Vec<Term>, Vec<String>)> {
        let needed: rustc_hash::FxHashSet<_> = parts.iter().collect();
        for held in goal.held.clone().iter().filter(|held| !held.is_temporary()) {
            let operands = star_operands(held.statement);
            if operands.len() > 1 && operands.iter().any(|operand| needed.contains(operand)) {
                self.separate(goal, &held.name, &operands)?;
            }
        }
        self.separate_unnamed(goal)?;
        let mut spare: Vec<_> = goal.held.iter().cloned().map(Some).collect();
        let mut places: FxHashMap<Term, Vec<usize>> = FxHashMap::default();
        for (index, held) in goal.held.iter().enumerate().rev() {
            places.entry(held.statement).or_default().push(index);
        }
        let mut unmatched = Vec::new();
        for part in parts {
            let list = places.entry(*part).or_default();
            match list.last() {
                Some(&index) if goal.held[index].persistent => {}
                Some(&index) => (spare[index], _) = (None, list.pop()),
                None => unmatched.push(*part),
            }
        }
        let mut spare: Vec<_> = spare.into_iter().flatten().collect();
        let mut missing = Vec::new();
        'parts: for part in unmatched {
            if let Some(fact) =
                as_pure(part).map(|fact| self.fact_for(goal, fact)).transpose()?.flatten()
            {
                let proof = pure_proof(&goal.env, part, &fact)?;
                self.absorb(goal, &proof, &[])?;
                continue;
            }
            // Looking behind `def`s compares all pairs, so it stops before the budget does.
            for index in (0..spare.len()).take_while(|_| self.budget.left() > self.allowance / 2) {
                if let Some(same) =
                    prove_equal(&goal.env, spare[index].statement, part, &self.budget)?
                {
                    let spent = Vec::from_iter(
                        (!spare[index].persistent).then(|| spare.remove(index).name),
                    );
                    self.absorb(goal, &order::of_equation(&goal.env, &same)?, &spent)?;
                    continue 'parts;
                }
            }
            missing.push(part);
        }
        Ok((missing, spare.into_iter().map(|held| held.name).collect()))
    }
}

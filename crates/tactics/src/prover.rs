//! The tree of goals, and the steps that every tactic is made of.
//!
//! A tactic proves its goal at once, from *assumptions* of the goals that it leaves. So a faulty
//! step fails where it is taken, and the end of a proof only has to cut the assumptions out.

use std::collections::BTreeSet;

use rpds::VectorSync;
use septrace_kernel::{Term, Thm};
use septrace_logic::{Budget, order};

use crate::failure::{Failed, Outcome};
use crate::goal::{Goal, Hypothesis};
use crate::{Failure, StepRecord};

#[derive(Clone)]
struct Node {
    parent: usize,
    /// What this goal has and its parent has not.
    variables: Vec<Term>,
    facts: Vec<Term>,
    statement: Term,
    /// Its hypotheses are the goal's facts, and what it assumes of its children.
    proof: Option<Thm>,
}

/// A child comes after its parent. The first node is the whole theorem.
#[derive(Clone)]
pub(crate) struct Tree(VectorSync<Node>);

impl Tree {
    pub fn new(statement: Term) -> Tree {
        let (variables, facts) = (Vec::new(), Vec::new());
        let root = Node { parent: 0, variables, facts, statement, proof: None };
        Tree(VectorSync::new_sync().push_back(root))
    }

    /// The theorem, once every goal has a proof.
    pub fn theorem(&self) -> Outcome<Thm> {
        let unproved = || Failed::new("internal", "a goal was lost");
        let mut proofs: Vec<_> = self.0.iter().map(|node| node.proof.clone()).collect();
        for (index, node) in self.0.iter().enumerate().skip(1).rev() {
            let proof = proofs[index].take().ok_or_else(unproved)?;
            let proof = node.facts.iter().try_rfold(proof, |proof, fact| proof.discharge(*fact))?;
            let parent = proofs[node.parent].as_mut().ok_or_else(unproved)?;
            *parent = parent.cut(&proof.generalize(&node.variables)?)?;
        }
        proofs[0].take().ok_or_else(unproved)
    }
}

pub(crate) struct Prover {
    pub tree: Tree,
    /// That of the running tactic.
    pub budget: Budget,
    /// The steps that each tactic may take.
    pub allowance: u64,
    /// Failures that the proof went on after. It is `None` where a failure picks an alternative.
    pub set_aside: Option<Vec<Failure>>,
    /// The steps of outlines, if they are wanted.
    pub steps: Option<Vec<StepRecord>>,
    pub used: BTreeSet<&'static str>,
    /// Whether the latest `a; b` had no goal left for its last tactic.
    pub ran_dry: bool,
    temporaries: usize,
}

impl Prover {
    pub fn new(tree: Tree, budget: &Budget) -> Prover {
        Prover {
            tree,
            budget: budget.renewed(budget.left()),
            allowance: budget.left(),
            set_aside: Some(Vec::new()),
            steps: None,
            used: BTreeSet::new(),
            ran_dry: false,
            temporaries: 0,
        }
    }

    /// Makes `child`, a changed copy of a goal, a goal of its own, and assumes it.
    pub fn pose(&mut self, child: &mut Goal, variables: &[Term], facts: &[Term]) -> Outcome<Thm> {
        self.budget.spend(10)?;
        let assumed = Thm::assume(child.closure(variables, facts)?)?.specialize(variables)?;
        self.tree.0.push_back_mut(Node {
            parent: child.node,
            variables: variables.to_vec(),
            facts: facts.to_vec(),
            statement: child.statement()?,
            proof: None,
        });
        child.node = self.tree.0.len() - 1;
        Ok(facts.iter().try_fold(assumed, |rule, fact| rule.mp(&Thm::assume(*fact)?))?)
    }

    /// Records the proof of the goal at `node`.
    pub fn close(&mut self, node: usize, proof: Thm) -> Outcome<()> {
        let node = &mut self.tree.0[node];
        node.proof = Some(proof.restated(node.statement)?);
        Ok(())
    }

    /// Records that `goal` was changed, and how its old statement follows from its new one.
    pub fn advance(
        &mut self,
        goal: &mut Goal,
        variables: &[Term],
        facts: &[Term],
        justify: impl FnOnce(&Goal, Thm) -> Outcome<Thm>,
    ) -> Outcome<()> {
        let parent = goal.node;
        let assumed = self.pose(goal, variables, facts)?;
        self.close(parent, justify(goal, assumed)?)
    }

    /// Undoes a failed attempt, so that another can be made. The inner result is the attempt's.
    pub fn attempt<T>(
        &mut self,
        work: impl FnOnce(&mut Self) -> Outcome<T>,
    ) -> Outcome<Outcome<T>> {
        let (tree, used, set_aside) = (self.tree.clone(), self.used.clone(), self.set_aside.take());
        let recorded = self.steps.as_ref().map_or(0, Vec::len);
        let result = work(self);
        self.set_aside = set_aside;
        match result {
            Err(failed) if failed.is_final() => return Err(failed),
            Err(_) => {
                (self.tree, self.used) = (tree, used);
                self.steps.iter_mut().for_each(|steps| steps.truncate(recorded));
            }
            Ok(_) => {}
        }
        Ok(result)
    }

    pub fn temporary(&mut self) -> String {
        self.temporaries += 1;
        format!("?{}", self.temporaries)
    }

    /// Adds a fact that the step will have to account for, under a temporary name.
    pub fn suppose(&mut self, goal: &mut Goal, statement: Term) -> String {
        let name = self.temporary();
        goal.facts.push(Hypothesis { name: name.clone(), statement, persistent: true });
        name
    }

    /// Adds a proved fact, under a temporary name.
    pub fn learn(&mut self, goal: &mut Goal, proof: &Thm) -> Outcome<String> {
        let name = self.suppose(goal, proof.conclusion());
        self.advance(goal, &[], &[proof.conclusion()], |_, rest| Ok(rest.cut(proof)?))?;
        Ok(name)
    }

    /// Replaces the conclusion by one that gives it, as `proof` shows.
    pub fn strengthen(&mut self, goal: &mut Goal, proof: &Thm) -> Outcome<()> {
        goal.conclusion = order::sides(proof)?.0;
        self.advance(goal, &[], &[], |goal, rest| match goal.in_mode() {
            true => Ok(order::trans(&goal.env, &rest, proof)?),
            false => Ok(proof.mp(&rest)?),
        })
    }

    /// Replaces the conclusion by the right side of `equation`.
    pub fn change(&mut self, goal: &mut Goal, equation: &Thm) -> Outcome<()> {
        goal.conclusion = equation.sides()?.1;
        self.advance(goal, &[], &[], |goal, rest| match goal.in_mode() {
            true => Ok(order::then_equal(&rest, &equation.sym()?)?),
            false => Ok(equation.sym()?.eq_mp(&rest)?),
        })
    }

    /// Replaces the hypothesis `name` by the right side of `equation`.
    pub fn change_at(&mut self, goal: &mut Goal, name: &str, equation: &Thm) -> Outcome<()> {
        let (old, new) = equation.sides()?;
        let Some(fact) = goal.facts.iter_mut().find(|fact| fact.name == name) else {
            let proof = order::of_equation(&goal.env, equation)?;
            let changed = self.absorb(goal, &proof, &[name.to_owned()])?;
            goal.rename(&changed, name);
            return self.extract_pure(goal, name);
        };
        fact.statement = new;
        self.advance(goal, &[], &[new], |_, rest| {
            Ok(rest.cut(&equation.eq_mp(&Thm::assume(old)?)?)?)
        })
    }

    /// Closes a goal whose facts give `⊥`.
    pub fn close_absurd(&mut self, goal: &Goal, absurd: &Thm) -> Outcome<()> {
        let anything = Thm::assume(absurd.conclusion())?.by_contradiction(goal.statement()?)?;
        self.close(goal.node, anything.cut(absurd)?)
    }

    /// Closes a goal without a proof, which whatever uses the theorem will report.
    pub fn give_up(&mut self, goal: &Goal) -> Outcome<()> {
        let facts = goal.fact_statements();
        let assumed = Thm::axiom("sorry", goal.closure(&goal.variables, &facts)?)?;
        let assumed = assumed.specialize(&goal.variables)?;
        let proof = facts.iter().try_fold(assumed, |rule, fact| rule.mp(&Thm::assume(*fact)?))?;
        self.close(goal.node, proof)
    }
}

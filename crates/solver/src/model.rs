//! The checks that wait until every active clause is satisfied. Each looks for a way in which the
//! values of the simplex and the classes of the e-graph fail to be one model, and splits on it.

use rustc_hash::FxHashMap;
use septrace_kernel::{Builtin, Result, Term, Type};
use smallvec::SmallVec;

use crate::agenda::{Generation, Task};
use crate::arithmetic::{Motive, Number, is_operation};
use crate::egraph::{FALSE, NodeId, Shape};
use crate::search::{Flow, Solver};
use crate::terms::builtin_head;

/// How often one branch may split on fractional values. Past this, other reasoning gets its turn.
const MAX_BRANCHINGS: usize = 60;

/// What a node denotes in the candidate model.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Meaning {
    Number(Number),
    Class(NodeId),
}

impl Solver {
    /// Gives true if the model had a fault, against which there are now new clauses.
    pub fn check_model(&mut self) -> Flow<bool> {
        let size =
            |it: &Solver| (it.sat.relevant().len(), it.sat.open().len(), it.terms.graph.len());
        let before = size(self);
        self.terms.graph.work += 4 * self.terms.graph.len() as u64;
        let checks = [Self::branch, Self::separate, Self::share_equalities, Self::break_cycles];
        for check in checks {
            check(self)?;
            if size(self) != before {
                self.terms.graph.close().map_err(|clash| self.clash(clash))?;
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn branch(&mut self) -> Flow {
        if self.progress.branchings < MAX_BRANCHINGS
            && let Some(comparison) = self.arithmetic.branch(self.progress.branchings)?
        {
            self.progress.branchings += 1;
            self.generation = Generation::at(self.agenda.threshold());
            self.perform(Task::Decide(comparison))?;
        }
        Ok(())
    }

    pub fn number(&mut self, term: Term) -> Result<Option<Number>> {
        match term.ty() {
            ty if ty == Type::int() => self.arithmetic.value(term).map(Some),
            ty if ty == Type::nat() => self.number(Builtin::IntOfNat.of(&[term])?),
            _ => Ok(None),
        }
    }

    fn meaning(&mut self, node: NodeId) -> Result<Meaning> {
        let number = self.number(self.terms.graph[node].term)?;
        Ok(number.map_or(Meaning::Class(self.terms.graph.root(node)), Meaning::Number))
    }

    /// The pairs that must differ, and the generation of each disequality.
    pub fn disequalities(&self) -> Vec<(NodeId, NodeId, Generation)> {
        let graph = &self.terms.graph;
        let mut nodes: Vec<NodeId> = graph.class(FALSE).collect();
        nodes.retain(|&node| graph[node].shape == Shape::Equation && !graph[node].is_duplicate);
        nodes.sort_unstable();
        let sides = |node: NodeId| (graph[node].children[1], graph[node].children[2]);
        nodes.into_iter().map(|it| (sides(it).0, sides(it).1, self.terms.generations[it])).collect()
    }

    /// Orders the numbers that must differ but have the same value.
    fn separate(&mut self) -> Flow {
        for (a, b, generation) in self.disequalities() {
            if self.meaning(a)? == self.meaning(b)? {
                self.generation = generation;
                self.perform(Task::Compare(self.terms.graph[a].term, self.terms.graph[b].term))?;
            }
        }
        Ok(())
    }

    /// Where a function has different results for arguments of the same value, splits on whether
    /// those are equal. This is de Moura and Bjørner's model-based theory combination.
    fn share_equalities(&mut self) -> Flow {
        let mut pairs = self.coincidences()?;
        if !pairs.is_empty() {
            let simplex = &mut self.arithmetic.simplex;
            simplex.spread(0..simplex.len());
            self.separate()?;
            pairs = self.coincidences()?;
        }
        for (a, b) in pairs {
            self.generation = self.terms.generations[a].and(self.terms.generations[b]);
            self.perform(Task::Compare(self.terms.graph[a].term, self.terms.graph[b].term))?;
        }
        Ok(())
    }

    fn coincidences(&mut self) -> Result<Vec<(NodeId, NodeId)>> {
        let mut pairs = Vec::new();
        let mut calls: FxHashMap<SmallVec<[Meaning; 4]>, NodeId> = FxHashMap::default();
        for node in 0..self.terms.graph.len() {
            let graph = &self.terms.graph;
            let is_number =
                |&it: &NodeId| [Type::int(), Type::nat()].contains(&graph[it].term.ty());
            if graph[node].is_duplicate
                || !graph[node].children.iter().any(is_number)
                || matches!(
                    builtin_head(graph[node].term),
                    Some(Builtin::Eq | Builtin::IntOfNat | Builtin::NatOfInt)
                )
            {
                continue;
            }
            let children = graph[node].children.clone();
            let call = children.iter().map(|&child| self.meaning(child)).collect::<Result<_>>()?;
            let other = *calls.entry(call).or_insert(node);
            // Products are not evaluated, so for them equal values are not enough.
            let agree = match self.arithmetic.polynomials.is_linear() {
                true => self.meaning(node)? == self.meaning(other)?,
                false => self.terms.graph.equal(node, other),
            };
            let graph = &self.terms.graph;
            let arguments = graph[other].children.iter().copied().zip(children);
            pairs.extend(arguments.filter(|&(a, b)| !agree && !graph.equal(a, b)));
        }
        Ok(pairs)
    }

    /// If a value is a part of itself, brings in its size, which then has no solution.
    fn break_cycles(&mut self) -> Flow {
        let graph = &self.terms.graph;
        // For each class: unseen, on the current path, or finished.
        let mut on_path: Vec<Option<bool>> = vec![None; graph.len()];
        let mut pending: Vec<(NodeId, bool)> = Vec::new();
        for start in (0..graph.len()).filter(|&it| graph[it].shape == Shape::Value) {
            pending.push((graph.root(start), true));
            while let Some((class, entering)) = pending.pop() {
                let term = graph[class].term;
                match (entering, on_path[class], graph.value(class)) {
                    (false, ..) => on_path[class] = Some(false),
                    (true, Some(true), _) if term.ty() != Type::nat() => {
                        self.generation = Generation::default();
                        let size = self.size_of(term)?;
                        return self.node(size).map(drop);
                    }
                    (true, None, Some(value)) => {
                        on_path[class] = Some(true);
                        pending.push((class, false));
                        let parts = graph[value].children.iter();
                        let parts = parts.filter(|&&part| graph[part].term.ty() == term.ty());
                        pending.extend(parts.map(|&part| (graph.root(part), true)));
                    }
                    _ => {}
                }
            }
        }
        Ok(())
    }

    pub fn schedule_products(&mut self) -> Flow {
        if self.arithmetic.polynomials.is_linear() {
            return Ok(());
        }
        let terms = (0..self.terms.graph.len()).map(|node| self.terms.graph[node].term);
        let (operations, others): (Vec<Term>, Vec<Term>) = terms.partition(|&it| is_operation(it));
        let mut suggestions = self.arithmetic.products(&operations)?;
        for term in others {
            if let Some([a, b]) = term.as_builtin(Builtin::Mod).or(term.as_builtin(Builtin::Div)) {
                suggestions.extend(self.arithmetic.remainders(a, b)?);
            }
        }
        for suggestion in suggestions {
            let generation = self.arithmetic.polynomials.generation(suggestion.monomial);
            let weight = match suggestion.motive {
                Motive::Reduction => 1,
                Motive::Sign(bounds) => 12 + 4 * bounds,
                Motive::Substitution | Motive::Remainder => 14,
                Motive::Order => 18,
                Motive::Tangent => 36,
            };
            self.schedule(Task::Multiply(suggestion.product), Generation::at(generation + weight));
        }
        Ok(())
    }
}

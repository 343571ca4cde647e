//! Congruence closure with constructors, explanations and backtracking.
//!
//! The graph holds just the terms of the current branch: backtracking removes nodes as well as
//! merges, so a [`NodeId`] must not outlive the level that made it.

use std::cell::OnceCell;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use septrace_kernel::{Term, Thm, with_stack};
use smallvec::SmallVec;

use crate::sat::Lit;

pub type NodeId = usize;
pub type Children = SmallVec<[NodeId; 4]>;

pub const TRUE: NodeId = 0;
pub const FALSE: NodeId = 1;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    Plain,
    /// A constructor with all its arguments, a numeral, or a truth value.
    Value,
    /// An equation, which is true once its sides are merged.
    Equation,
}

/// Why two nodes were merged.
#[derive(Clone, Copy)]
pub enum Why {
    /// The literal is their equation.
    Equation(Lit),
    /// The literal gives one of them the other's truth value.
    Truth(Lit),
    /// They are the same polynomial.
    Ring,
    Congruence,
    /// They are arguments, at one position, of these two equal constructor applications.
    Injection(NodeId, NodeId, usize),
    /// This equation has equal sides.
    Reflexive(NodeId),
}

pub struct Node {
    pub term: Term,
    /// The head, then the arguments; empty unless the term is an application.
    pub children: Children,
    pub shape: Shape,
    /// Whether another node is congruent to this one, and stands for it.
    pub is_duplicate: bool,
    root: NodeId,
    /// The members of a class form a ring.
    next: NodeId,
    /// The edge towards the root of the proof forest.
    edge: Option<(NodeId, Why)>,
    // The rest is meaningful at the root of a class.
    size: usize,
    parents: Vec<NodeId>,
    value: Option<NodeId>,
}

enum Undo {
    Node,
    Signature(Children),
    Duplicate(NodeId),
    Merge { loser: NodeId, edge: (NodeId, NodeId), parents: usize, value: Option<NodeId> },
}

/// Two different values have been found equal.
pub struct Clash(pub NodeId, pub NodeId);

/// The record of why `from = to`, which outlives the nodes.
pub struct Equality {
    pub from: Term,
    pub to: Term,
    pub step: Step,
    pub theorem: OnceCell<Thm>,
}

pub enum Step {
    Chain(Vec<Rc<Equality>>),
    Equation(Lit),
    Truth(Lit),
    Ring,
    /// The heads are equal, and so is each pair of arguments.
    Congruence(Vec<Rc<Equality>>),
    Injection(Rc<Equality>, usize),
    Reflexive(Rc<Equality>),
}

#[derive(Default)]
pub struct EGraph {
    nodes: Vec<Node>,
    ids: FxHashMap<Term, NodeId>,
    /// Applications by their children's roots. An entry goes stale when one of those loses a
    /// merge, cannot be hit while it is stale, and is right again when the merge is undone.
    signatures: FxHashMap<Children, NodeId>,
    pending: Vec<(NodeId, NodeId, Why)>,
    trail: Vec<Undo>,
    /// Every merge of the current branch, in order, as the pair of nodes that caused it.
    pub merges: Vec<(NodeId, NodeId)>,
    /// A log of the nodes that are new, or whose class or whose children's classes have grown.
    pub touched: Vec<NodeId>,
    pub work: u64,
}

#[derive(Clone, Copy)]
pub struct Mark {
    trail: usize,
    touched: usize,
}

impl std::ops::Index<NodeId> for EGraph {
    type Output = Node;

    fn index(&self, id: NodeId) -> &Node {
        &self.nodes[id]
    }
}

impl EGraph {
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn find(&self, term: Term) -> Option<NodeId> {
        self.ids.get(&term).copied()
    }

    pub fn root(&self, id: NodeId) -> NodeId {
        self.nodes[id].root
    }

    pub fn equal(&self, a: NodeId, b: NodeId) -> bool {
        self.root(a) == self.root(b)
    }

    /// A member of the class that is a [`Shape::Value`].
    pub fn value(&self, id: NodeId) -> Option<NodeId> {
        self.nodes[self.root(id)].value
    }

    pub fn class_size(&self, id: NodeId) -> usize {
        self.nodes[self.root(id)].size
    }

    pub fn parents(&self, id: NodeId) -> &[NodeId] {
        &self.nodes[self.root(id)].parents
    }

    pub fn class(&self, id: NodeId) -> impl Iterator<Item = NodeId> + '_ {
        let next = move |&member: &NodeId| Some(self.nodes[member].next).filter(|&next| next != id);
        std::iter::successors(Some(id), next)
    }

    fn signature(&self, children: &[NodeId]) -> Children {
        children.iter().map(|&child| self.root(child)).collect()
    }

    /// An application with these children, up to equality.
    pub fn application(&self, children: &[NodeId]) -> Option<NodeId> {
        self.signatures.get(&self.signature(children)).copied()
    }

    pub fn add(&mut self, term: Term, children: Children, shape: Shape) -> NodeId {
        let id = self.nodes.len();
        for &child in &children {
            let root = self.root(child);
            self.nodes[root].parents.push(id);
        }
        self.nodes.push(Node {
            term,
            children,
            shape,
            is_duplicate: false,
            root: id,
            next: id,
            edge: None,
            size: 1,
            parents: Vec::new(),
            value: (shape == Shape::Value).then_some(id),
        });
        self.ids.insert(term, id);
        self.trail.push(Undo::Node);
        self.touched.push(id);
        if !self.nodes[id].children.is_empty() {
            self.register(id);
        }
        id
    }

    /// Looks for an application that is congruent to this one.
    fn register(&mut self, id: NodeId) {
        let signature = self.signature(&self.nodes[id].children);
        if self.nodes[id].shape == Shape::Equation && signature[1] == signature[2] {
            self.pending.push((id, TRUE, Why::Reflexive(id)));
        }
        match self.signatures.get(&signature) {
            Some(&other) if other == id => {}
            Some(&other) => {
                self.pending.push((id, other, Why::Congruence));
                self.nodes[id].is_duplicate = true;
                self.trail.push(Undo::Duplicate(id));
            }
            None => {
                self.signatures.insert(signature.clone(), id);
                self.trail.push(Undo::Signature(signature));
            }
        }
    }

    /// Queues a merge for [`EGraph::close`].
    pub fn merge(&mut self, a: NodeId, b: NodeId, why: Why) {
        self.pending.push((a, b, why));
    }

    /// Carries out the queued merges, and all that follow from them.
    pub fn close(&mut self) -> Result<(), Clash> {
        while let Some((a, b, why)) = self.pending.pop() {
            if self.equal(a, b) {
                continue;
            }
            let values = self.value(a).zip(self.value(b));
            if self.nodes[self.root(a)].size <= self.nodes[self.root(b)].size {
                self.union(a, b, why);
            } else {
                self.union(b, a, why);
            }
            let Some((x, y)) = values else { continue };
            let (left, right) = (&self.nodes[x].children, &self.nodes[y].children);
            if left.is_empty() || left.first() != right.first() {
                return Err(Clash(x, y));
            }
            for at in 1..left.len() {
                self.pending.push((left[at], right[at], Why::Injection(x, y, at - 1)));
            }
        }
        Ok(())
    }

    /// Moves the class of `a` into that of `b`.
    fn union(&mut self, a: NodeId, b: NodeId, why: Why) {
        let (loser, winner) = (self.root(a), self.root(b));
        let mut edge = Some((b, why));
        let mut at = a;
        while let Some((next, why)) = std::mem::replace(&mut self.nodes[at].edge, edge) {
            (edge, at) = (Some((at, why)), next);
        }
        let (parents, value) = (self.nodes[winner].parents.len(), self.nodes[winner].value);
        self.trail.push(Undo::Merge { loser, edge: (a, b), parents, value });
        self.merges.push((a, b));
        self.touch(loser, winner);
        self.set_root(loser, winner);
        self.swap_rings(loser, winner);
        self.nodes[winner].size += self.nodes[loser].size;
        self.nodes[winner].value = value.or(self.nodes[loser].value);
        for at in 0..self.nodes[loser].parents.len() {
            let parent = self.nodes[loser].parents[at];
            if !self.nodes[parent].is_duplicate {
                self.nodes[winner].parents.push(parent);
                self.register(parent);
            }
        }
    }

    fn touch(&mut self, loser: NodeId, winner: NodeId) {
        let mut touched = std::mem::take(&mut self.touched);
        let before = touched.len();
        touched.extend(self.class(loser));
        if self.nodes[loser].value.is_some() {
            touched.extend(self.class(winner));
        }
        touched.extend(&self.nodes[loser].parents);
        self.work += (touched.len() - before) as u64;
        self.touched = touched;
    }

    fn set_root(&mut self, start: NodeId, root: NodeId) {
        let mut member = start;
        loop {
            self.nodes[member].root = root;
            member = self.nodes[member].next;
            if member == start {
                return;
            }
        }
    }

    /// Joins two rings, or splits the one that they were joined into.
    fn swap_rings(&mut self, a: NodeId, b: NodeId) {
        (self.nodes[a].next, self.nodes[b].next) = (self.nodes[b].next, self.nodes[a].next);
    }

    pub fn mark(&self) -> Mark {
        Mark { trail: self.trail.len(), touched: self.touched.len() }
    }

    pub fn undo(&mut self, mark: Mark) {
        self.pending.clear();
        self.touched.truncate(mark.touched);
        for undo in self.trail.split_off(mark.trail).into_iter().rev() {
            match undo {
                Undo::Node => self.remove_last_node(),
                Undo::Signature(signature) => drop(self.signatures.remove(&signature)),
                Undo::Duplicate(id) => self.nodes[id].is_duplicate = false,
                Undo::Merge { loser, edge: (a, b), parents, value } => {
                    let winner = self.root(loser);
                    self.swap_rings(loser, winner);
                    self.set_root(loser, loser);
                    self.nodes[winner].size -= self.nodes[loser].size;
                    self.nodes[winner].parents.truncate(parents);
                    self.nodes[winner].value = value;
                    // Later merges may have turned the edge round.
                    let leaves_a = self.nodes[a].edge.is_some_and(|(to, _)| to == b);
                    self.nodes[if leaves_a { a } else { b }].edge = None;
                    self.merges.pop();
                }
            }
        }
    }

    fn remove_last_node(&mut self) {
        let Some(node) = self.nodes.pop() else { return };
        self.ids.remove(&node.term);
        for &child in &node.children {
            let root = self.root(child);
            self.nodes[root].parents.pop();
        }
    }
}

/// Explains equalities, and gathers the literals that they rest on.
pub struct Explainer<'a> {
    graph: &'a EGraph,
    known: FxHashMap<(NodeId, NodeId), Rc<Equality>>,
    pub lits: Vec<Lit>,
}

impl<'a> Explainer<'a> {
    pub fn new(graph: &'a EGraph) -> Self {
        Explainer { graph, known: FxHashMap::default(), lits: Vec::new() }
    }

    /// Why two nodes of one class are equal.
    pub fn explain(&mut self, a: NodeId, b: NodeId) -> Rc<Equality> {
        if let Some(known) = self.known.get(&(a, b)) {
            return known.clone();
        }
        let graph = self.graph;
        let path = |start| std::iter::successors(Some(start), |&at| graph[at].edge.map(|e| e.0));
        let above_a: FxHashSet<NodeId> = path(a).collect();
        let meeting = path(b).find(|node| above_a.contains(node));
        let edges = |start| {
            let below = path(start).take_while(|&node| Some(node) != meeting);
            below.filter_map(|node| graph[node].edge.map(|(to, why)| (node, to, why)))
        };
        let mut downwards: Vec<_> = edges(b).map(|(from, to, why)| (to, from, why)).collect();
        downwards.reverse();
        let links = edges(a).chain(downwards);
        let chain = with_stack(|| links.map(|(from, to, why)| self.link(from, to, why)).collect());
        let equality = self.record(a, b, Step::Chain(chain));
        self.known.insert((a, b), equality.clone());
        equality
    }

    fn link(&mut self, from: NodeId, to: NodeId, why: Why) -> Rc<Equality> {
        let graph = self.graph;
        let step = match why {
            Why::Equation(lit) => Step::Equation(lit),
            Why::Truth(lit) => Step::Truth(lit),
            Why::Ring => Step::Ring,
            Why::Congruence => {
                let pairs = graph[from].children.iter().zip(&graph[to].children);
                Step::Congruence(pairs.map(|(&a, &b)| self.explain(a, b)).collect())
            }
            Why::Injection(x, y, at) => {
                let (x, y) = if graph[x].children[at + 1] == from { (x, y) } else { (y, x) };
                Step::Injection(self.explain(x, y), at)
            }
            Why::Reflexive(node) => {
                Step::Reflexive(self.explain(graph[node].children[1], graph[node].children[2]))
            }
        };
        if let Step::Equation(lit) | Step::Truth(lit) = step {
            self.lits.push(lit);
        }
        self.record(from, to, step)
    }

    fn record(&self, from: NodeId, to: NodeId, step: Step) -> Rc<Equality> {
        let (from, to) = (self.graph[from].term, self.graph[to].term);
        Rc::new(Equality { from, to, step, theorem: OnceCell::new() })
    }
}

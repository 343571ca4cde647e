//! The known equalities, in an e-graph whose explanations are replayed in the kernel.

use std::rc::Rc;
use std::sync::LazyLock;

use egg::{Analysis, DidMerge, EGraph, Id, Language, TreeTerm};
use rustc_hash::FxHashMap;
use septrace_kernel::{Term, Thm, with_stack};
use septrace_logic::Result;
use septrace_logic::constructors::{as_constructed, constructor_index, distinct, injective};
use septrace_logic::terms::wrong_form;

use crate::State;

/// egg times each rebuild for its log, and the real clock takes up to 200 ms to calibrate.
static STOPPED_CLOCK: LazyLock<quanta::Clock> = LazyLock::new(|| quanta::Clock::mock().0);

/// Applications are curried. egg has no binders, so a λ is a leaf like a variable or a constant.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Node {
    Leaf(usize),
    App([Id; 2]),
}

impl Language for Node {
    type Discriminant = Option<usize>;

    fn discriminant(&self) -> Option<usize> {
        if let Node::Leaf(index) = self { Some(*index) } else { None }
    }

    fn matches(&self, other: &Self) -> bool {
        self.discriminant() == other.discriminant()
    }

    fn children(&self) -> &[Id] {
        if let Node::App(children) = self { children } else { &[] }
    }

    fn children_mut(&mut self) -> &mut [Id] {
        if let Node::App(children) = self { children } else { &mut [] }
    }
}

/// Keeps, for each class, a member that is a literal or made by a constructor.
#[derive(Default)]
struct Shapes {
    /// The term whose node is being added.
    adding: Option<Term>,
    /// Pairs of such members whose classes have merged.
    met: Vec<(Term, Term)>,
}

impl Analysis<Node> for Shapes {
    type Data = Option<Term>;

    fn make(graph: &mut EGraph<Node, Self>, _: &Node, _: Id) -> Option<Term> {
        graph.analysis.adding.take().filter(|term| has_shape(*term))
    }

    fn merge(&mut self, kept: &mut Option<Term>, other: Option<Term>) -> DidMerge {
        match (*kept, other) {
            (Some(a), Some(b)) if a != b => self.met.push((a, b)),
            (None, _) => *kept = other,
            _ => {}
        }
        // No class's shape depends on its children's, so parents need no second look.
        DidMerge(false, false)
    }
}

pub(crate) fn has_shape(term: Term) -> bool {
    term.as_int().is_some() || constructor_index(term).is_some()
}

pub(crate) struct Equalities {
    graph: EGraph<Node, Shapes>,
    ids: FxHashMap<Term, Id>,
    leaves: Vec<Term>,
    /// The proof of each union. egg's steps name only the two sides.
    reasons: FxHashMap<(Term, Term), Thm>,
    /// The sides of the equations, in order.
    sides: Vec<Term>,
    /// The facts that have been taken in.
    facts: Vec<u64>,
    absurd: Option<Thm>,
}

impl Default for Equalities {
    fn default() -> Self {
        let graph = EGraph::new(Shapes::default());
        Equalities {
            graph: graph.with_explanations_enabled().without_explanation_length_optimization(),
            ids: FxHashMap::default(),
            leaves: Vec::new(),
            reasons: FxHashMap::default(),
            sides: Vec::new(),
            facts: Vec::new(),
            absurd: None,
        }
    }
}

impl Equalities {
    /// Makes the graph hold the equations of `state`. egg cannot undo, so a step back starts over.
    pub(crate) fn follow(&mut self, state: &State) -> Result<&mut Self> {
        let (shared, mut newer) = state.facts_beyond(&self.facts);
        if shared < self.facts.len() {
            *self = Equalities::default();
            newer = state.facts_beyond(&[]).1;
        }
        for fact in newer {
            self.facts.push(fact.id);
            if fact.proof.conclusion().as_eq().is_some() {
                self.unite(&fact.proof)?;
            }
        }
        self.settle()?;
        Ok(self)
    }

    pub(crate) fn unite(&mut self, equation: &Thm) -> Result<()> {
        let (left, right) = equation.sides()?;
        let (a, b) = (self.add(left), self.add(right));
        // egg would use even a redundant union in its explanations.
        if self.graph.find(a) != self.graph.find(b) {
            self.graph.union_trusted(a, b, "fact");
            self.reasons.insert((left, right), equation.clone());
            self.sides.extend([left, right]);
        }
        Ok(())
    }

    /// Closes under congruence, and under the injectivity of constructors.
    pub(crate) fn settle(&mut self) -> Result<()> {
        while !self.graph.clean || !self.graph.analysis.met.is_empty() {
            quanta::with_clock(&STOPPED_CLOCK, || self.graph.rebuild());
            for (a, b) in std::mem::take(&mut self.graph.analysis.met) {
                let fields = match (as_constructed(a), as_constructed(b)) {
                    (Some(x), Some(y)) if x.index == y.index => x.fields.into_iter().zip(y.fields),
                    _ if self.absurd.is_some() => continue,
                    (Some(_), _) => {
                        self.absurd = Some(distinct(&self.explain(a, b)?)?);
                        continue;
                    }
                    (None, _) => {
                        let equal = self.explain(a, b)?;
                        self.absurd = Some(Thm::evaluate(equal.conclusion())?.eq_mp(&equal)?);
                        continue;
                    }
                };
                for (position, (x, y)) in fields.enumerate() {
                    if !self.equal(x, y) {
                        let equation = injective(&self.explain(a, b)?, position)?;
                        self.unite(&equation)?;
                    }
                }
            }
        }
        Ok(())
    }

    fn add(&mut self, term: Term) -> Id {
        if let Some(id) = self.ids.get(&term) {
            return *id;
        }
        let node = match term.canonical().as_app() {
            Some((f, x)) => with_stack(|| Node::App([self.add(f), self.add(x)])),
            None => {
                self.leaves.push(term);
                Node::Leaf(self.leaves.len() - 1)
            }
        };
        self.graph.analysis.adding = Some(term);
        let id = self.graph.add_uncanonical(node);
        self.graph.analysis.adding = None;
        self.ids.insert(term, id);
        id
    }

    pub(crate) fn equal(&mut self, a: Term, b: Term) -> bool {
        let (a, b) = (self.add(a), self.add(b));
        self.graph.find(a) == self.graph.find(b)
    }

    /// A literal, or a term made by a constructor, that equals `term`.
    pub(crate) fn shape(&mut self, term: Term) -> Option<Term> {
        let id = self.add(term);
        self.graph[id].data
    }

    /// The sides of equations that equal `term`.
    pub(crate) fn others(&mut self, term: Term) -> Vec<Term> {
        let mut sides = self.sides.clone();
        sides.retain(|side| *side != term && side.ty() == term.ty() && self.equal(*side, term));
        sides
    }

    /// `⊥`, if two different constructors or literals are equal.
    pub(crate) fn absurd(&self) -> Option<Thm> {
        self.absurd.clone()
    }

    /// `a = b`.
    pub(crate) fn explain(&mut self, a: Term, b: Term) -> Result<Thm> {
        // egg panics if it is asked about unequal terms.
        if !self.equal(a, b) {
            return Err(wrong_form(a, "equal to the other side"));
        }
        let (a, b) = (self.add(a), self.add(b));
        let explanation = self.graph.explain_id_equivalence(a, b);
        self.replay(&explanation.explanation_trees, &mut FxHashMap::default())
    }

    /// The tree form shares subproofs, so each is replayed once, by its address.
    fn replay(
        &self,
        steps: &[Rc<TreeTerm<Node>>],
        done: &mut FxHashMap<*const TreeTerm<Node>, Thm>,
    ) -> Result<Thm> {
        let mut so_far: Option<Thm> = None;
        for step in steps {
            let inside = match (done.get(&Rc::as_ptr(step)), &step.node, &step.child_proofs[..]) {
                (Some(proof), ..) => proof.clone(),
                (None, Node::Leaf(index), _) => Thm::refl(self.leaves[*index])?,
                (None, Node::App(_), children) => {
                    let mut child = |i: usize| with_stack(|| self.replay(&children[i], done));
                    child(0)?.congruence(&child(1)?)?
                }
            };
            done.insert(Rc::as_ptr(step), inside.clone());
            so_far = Some(match so_far {
                None => inside,
                Some(before) => {
                    let link = self.reason(before.sides()?.1, inside.sides()?.0)?;
                    before.trans(&link)?.trans(&inside)?
                }
            });
        }
        so_far.ok_or_else(|| wrong_form(Term::boolean(true), "an explanation"))
    }

    fn reason(&self, from: Term, to: Term) -> Result<Thm> {
        match (self.reasons.get(&(from, to)), self.reasons.get(&(to, from))) {
            _ if from == to => Ok(Thm::refl(from)?),
            (Some(forward), _) => Ok(forward.clone()),
            (_, Some(backward)) => Ok(backward.sym()?),
            _ => Err(wrong_form(from, "the side of a known equation")),
        }
    }
}

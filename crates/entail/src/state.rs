//! The left side of a goal: pure facts, specifications and resources. A copy costs little.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use rpds::List;
use septrace_kernel::{Term, Thm};
use septrace_logic::terms::top;
use septrace_logic::{Known, Result, Views, world};

use crate::heap::{Head, Heap, Map, map};
use crate::{Clause, RuleUse};

#[derive(Clone)]
pub(crate) struct PureFact {
    /// Identifies this fact together with all before it.
    pub id: u64,
    pub proof: Thm,
    /// It follows from the resources, so a goal does not show it.
    pub implied: bool,
}

/// One `∧` of `Θ`: it is `before ∧ valid(assertion)`.
#[derive(Clone, Copy)]
pub(crate) struct Layer {
    pub before: Term,
    pub assertion: Term,
}

/// How far the search has gone beyond what it was given, for the goal in hand.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(crate) struct Depth {
    pub splits: u32,
    pub guesses: u32,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Growth {
    pub atoms: u64,
    pub facts: usize,
    pub clauses: usize,
}

#[derive(Clone)]
pub struct State {
    /// Newest first, as are the other lists.
    pub(crate) facts: List<PureFact>,
    pub(crate) known: Map<Term, Thm>,
    pub(crate) equations: usize,
    /// The facts that are disjunctions, and have not been split.
    pub(crate) disjunctions: List<Thm>,
    pub(crate) theta: Term,
    pub(crate) layers: List<Layer>,
    pub(crate) heap: Heap,
    pub(crate) clauses: List<Arc<Clause>>,
    /// How far the state had grown when implied facts were last drawn.
    pub(crate) examined: Growth,
    /// The number of facts that could make a forward lemma apply.
    triggers: usize,
    /// The generation of the atoms that are being added.
    pub(crate) generation: u32,
    pub(crate) depth: Depth,
    /// How many searches are waiting for the goal in hand.
    pub(crate) nesting: u32,
    /// The marker that the program has last passed.
    pub place: Option<u64>,
    /// The rules used so far, if the engine keeps them.
    pub log: List<RuleUse>,
}

impl State {
    /// Nothing known, nothing held.
    pub fn new() -> Result<State> {
        let heap = Heap::empty()?;
        Ok(State {
            facts: List::new(),
            known: map(),
            equations: 0,
            disjunctions: List::new(),
            theta: Known::Valid.of(&[top()?])?,
            layers: List::new(),
            examined: Growth { atoms: heap.next_id(), facts: 0, clauses: 0 },
            triggers: 0,
            heap,
            clauses: List::new(),
            generation: 0,
            depth: Depth::default(),
            nesting: 0,
            place: None,
            log: List::new(),
        })
    }

    /// The same facts and specifications, with no resources.
    pub fn without_resources(&self) -> Result<State> {
        let heap = Heap::empty()?;
        let examined = Growth { atoms: heap.next_id(), ..self.examined };
        Ok(State { heap, examined, depth: Depth::default(), ..self.clone() })
    }

    /// `Θ`.
    pub fn theta(&self) -> Term {
        self.theta
    }

    /// `H`.
    pub fn heap_term(&self) -> Term {
        self.heap.term()
    }

    /// The `Bool` that says `Θ | H ⊢ goal`.
    pub fn sequent(&self, goal: Term) -> Result<Term> {
        Known::EntailsIn.of(&[self.theta, self.heap.term(), goal])
    }

    pub fn resources(&self) -> Vec<Term> {
        self.heap.atoms().map(|atom| atom.term).collect()
    }

    /// The resources that `known` makes.
    pub fn resources_of(&self, known: Known) -> Result<Vec<Term>> {
        Ok(self.heap.like(Head::Constant(known.constant()?), None).map(|atom| atom.term).collect())
    }

    /// The pure facts, oldest first, without those that the resources imply.
    pub fn stated_proofs(&self) -> Vec<Thm> {
        let stated = self.facts.iter().filter(|fact| !fact.implied);
        let mut proofs: Vec<Thm> = stated.map(|fact| fact.proof.clone()).collect();
        proofs.reverse();
        proofs
    }

    pub fn stated_facts(&self) -> Vec<Term> {
        self.stated_proofs().iter().map(Thm::conclusion).collect()
    }

    /// The stated facts, but for such as `0 ≤ 1`, which would tell a reader nothing.
    pub fn telling_facts(&self) -> Vec<Term> {
        let is_trivial = |fact: &Term| {
            fact.as_eq().is_some_and(|(a, b)| a == b)
                || Thm::evaluate(*fact)
                    .is_ok_and(|it| it.sides().is_ok_and(|(_, value)| value == Term::boolean(true)))
        };
        self.stated_facts().into_iter().filter(|fact| !is_trivial(fact)).collect()
    }

    /// The assertions in `Θ` that a user would recognise, oldest first.
    pub fn specifications(&self) -> Vec<Term> {
        let internal = |assertion: &Term| {
            let Some([spec]) = assertion.as_known(Known::Spec) else { return false };
            Ok(spec) == world() || spec.known_head() == Some(Known::Names)
        };
        let mut all: Vec<Term> = self.layers.iter().map(|layer| layer.assertion).collect();
        all.retain(|assertion| !internal(assertion));
        all.reverse();
        all
    }

    /// The name and body of each function whose code is known, newest first.
    pub fn closures(&self) -> impl Iterator<Item = [Term; 2]> {
        let names =
            |assertion: Term| assertion.as_known::<1>(Known::Spec)?[0].as_known(Known::Names);
        self.layers.iter().filter_map(move |layer| names(layer.assertion))
    }

    /// The programs that the hypotheses give triples for.
    pub fn specified_programs(&self) -> impl Iterator<Item = Term> {
        self.clauses.iter().filter_map(|clause| clause.triple()).map(|[_, program, _]| program)
    }

    pub fn proof_of(&self, fact: Term) -> Option<Thm> {
        self.known.get(&fact).cloned().or((fact == Term::boolean(true)).then(Thm::truth))
    }

    pub fn knows(&self, fact: Term) -> bool {
        fact == Term::boolean(true) || self.known.contains_key(&fact)
    }

    pub(crate) fn push_fact(&mut self, proof: Thm, implied: bool) {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        self.known.insert_mut(proof.conclusion(), proof.clone());
        let is_equation = proof.conclusion().as_eq().is_some();
        self.equations += usize::from(is_equation);
        self.triggers += usize::from(is_equation || !implied);
        let id = NEXT.fetch_add(1, Ordering::Relaxed);
        self.facts.push_front_mut(PureFact { id, proof, implied });
    }

    pub(crate) fn growth(&self) -> Growth {
        Growth { atoms: self.heap.next_id(), facts: self.triggers, clauses: self.clauses.len() }
    }

    /// The same pure facts, with no specifications and no resources.
    pub(crate) fn facts_only(&self) -> Result<State> {
        let empty = State::new()?;
        Ok(State { theta: empty.theta, layers: empty.layers, ..self.without_resources()? })
    }

    /// Identifies the pure facts.
    pub(crate) fn facts_id(&self) -> Option<u64> {
        self.facts.first().map(|fact| fact.id)
    }

    /// How many of the facts that `ids` lists are still the oldest here, and the newer ones.
    pub(crate) fn facts_beyond(&self, ids: &[u64]) -> (usize, Vec<&PureFact>) {
        let positions = (0..self.facts.len()).rev();
        let newer =
            self.facts.iter().zip(positions).take_while(|(f, i)| ids.get(*i) != Some(&f.id));
        let mut newer: Vec<&PureFact> = newer.map(|(fact, _)| fact).collect();
        newer.reverse();
        (self.facts.len() - newer.len(), newer)
    }
}

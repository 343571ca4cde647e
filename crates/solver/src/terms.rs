//! Puts terms in the e-graph, with what the built-in constants say about them, and looks terms up
//! without adding them.

use std::collections::hash_map;
use std::rc::Rc;

use rustc_hash::FxHashMap;
use septrace_kernel::{Builtin, Const, Datatype, Law, Result, Term, Type, with_stack};

use crate::agenda::{Generation, Task};
use crate::arithmetic::{Arithmetic, Number, Polynomial, as_comparison, is_operation};
use crate::egraph::{self, Children, EGraph, FALSE, NodeId, Shape, TRUE, Why};
use crate::formula::{Signed, View, view};
use crate::laws;
use crate::sat::Lit;
use crate::search::{Flow, Solver};

/// How deep [`Solver::peek`] looks for different constructors.
const CLASH_DEPTH: usize = 6;
/// How many connectives it looks through.
const PEEK_DEPTH: usize = 4;

/// The head of a term, with no regard to the type of a polymorphic constant.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Symbol {
    Constant(Const),
    Other(Term),
}

impl Symbol {
    pub fn of(term: Term) -> Symbol {
        let head = term.head();
        head.as_const().map_or(Symbol::Other(head), Symbol::Constant)
    }
}

pub fn builtin_head(term: Term) -> Option<Builtin> {
    term.head().as_const()?.builtin()
}

/// Whether a term is a constructor with all its arguments, a numeral or a truth value.
pub fn is_value(term: Term) -> bool {
    let Some(head) = term.head().as_const() else { return term.as_int().is_some() };
    match term.ty().datatype() {
        Some(datatype) => datatype.constructors.iter().any(|it| it.constant == head),
        None => matches!(head.builtin(), Some(Builtin::True | Builtin::False)),
    }
}

/// The datatype of which `head` is the `case`.
pub fn case_of(head: Term) -> Option<&'static Datatype> {
    head.ty().as_fun()?.0.datatype().filter(|datatype| Some(datatype.case) == head.as_const())
}

/// The e-graph, and what else is known of its nodes.
pub struct Terms {
    pub graph: EGraph,
    pub generations: Vec<Generation>,
    by_symbol: FxHashMap<Symbol, Vec<NodeId>>,
    /// The oldest term of each polynomial, unless backtracking has removed it.
    by_polynomial: FxHashMap<Rc<Polynomial>, Term>,
    /// For each `case` term, the function of its scrutinee that it is.
    case_heads: FxHashMap<Term, Term>,
}

impl Terms {
    pub fn new() -> Terms {
        let (graph, generations, by_symbol, by_polynomial, case_heads) = Default::default();
        let mut terms = Terms { graph, generations, by_symbol, by_polynomial, case_heads };
        for value in [true, false] {
            terms.add(Term::boolean(value), Children::new(), Shape::Value, Generation::default());
        }
        terms
    }

    fn add(
        &mut self,
        term: Term,
        children: Children,
        shape: Shape,
        generation: Generation,
    ) -> NodeId {
        let id = self.graph.add(term, children, shape);
        self.generations.push(generation);
        self.by_symbol.entry(Symbol::of(term)).or_default().push(id);
        id
    }

    pub fn undo(&mut self, mark: egraph::Mark, nodes: usize) {
        for id in nodes..self.graph.len() {
            self.by_symbol.get_mut(&Symbol::of(self.graph[id].term)).and_then(Vec::pop);
        }
        self.generations.truncate(nodes);
        self.graph.undo(mark);
    }

    pub fn with_symbol(&self, symbol: Symbol) -> &[NodeId] {
        self.by_symbol.get(&symbol).map_or(&[], Vec::as_slice)
    }

    pub fn with_polynomial(&self, polynomial: &Polynomial) -> Option<NodeId> {
        self.graph.find(*self.by_polynomial.get(polynomial)?)
    }

    /// The head and the arguments that congruence sees. The branches of an `if` or a `case` are
    /// left out, since only the one that is taken matters.
    fn parts(&mut self, term: Term) -> Result<Option<(Term, Vec<Term>)>> {
        if term.as_app().is_none() {
            return Ok(None);
        }
        let (head, mut arguments) = term.spine();
        Ok(match head.as_const().and_then(Const::builtin) {
            Some(Builtin::Choose) => Some((head.app(arguments.remove(0))?, arguments)),
            Some(Builtin::Eq) if arguments[0].ty() != Type::bool() => Some((head, arguments)),
            Some(Builtin::Div | Builtin::Mod | Builtin::IntOfNat | Builtin::NatOfInt) => {
                Some((head, arguments))
            }
            Some(_) => None,
            None if case_of(head).is_some() => {
                if let hash_map::Entry::Vacant(slot) = self.case_heads.entry(term) {
                    let x = Term::var("x", arguments[0].ty());
                    slot.insert(Term::lam(x, head.app(x)?.apply(&arguments[1..])?)?);
                }
                Some((self.case_heads[&term], vec![arguments[0]]))
            }
            None => Some((head, arguments)),
        }
        .filter(|(_, arguments)| !arguments.is_empty()))
    }

    /// A node that the term would be merged with at once, if it were added.
    pub fn lookup(&mut self, term: Term, arithmetic: &mut Arithmetic) -> Result<Option<NodeId>> {
        if let Some(node) = self.graph.find(term) {
            return Ok(Some(node));
        }
        self.graph.work += 2;
        if is_operation(term) {
            return Ok(self.with_polynomial(&*arithmetic.polynomial(term)?));
        }
        if self.with_symbol(Symbol::of(term)).is_empty() {
            return Ok(None);
        }
        let Some((head, arguments)) = self.parts(term)? else { return Ok(None) };
        let mut children = Children::new();
        for part in [head].into_iter().chain(arguments) {
            let Some(child) = with_stack(|| self.lookup(part, arithmetic))? else {
                return Ok(None);
            };
            children.push(child);
        }
        Ok(self.graph.application(&children))
    }
}

impl Solver {
    /// The node of a term, which is added if need be.
    pub fn node(&mut self, term: Term) -> Flow<NodeId> {
        let is_new = self.terms.graph.find(term).is_none();
        let node = self.atom_node(term)?;
        if is_new && term.ty() == Type::bool() {
            self.perform(Task::Evaluate(term))?;
        }
        Ok(node)
    }

    /// Like [`Solver::node`], but the caller gives a formula its truth value.
    pub fn atom_node(&mut self, term: Term) -> Flow<NodeId> {
        if let Some(node) = self.terms.graph.find(term) {
            self.terms.generations[node] = self.terms.generations[node].or(self.generation);
            return Ok(node);
        }
        self.spend(1)?;
        let mut children = Children::new();
        if let Some((head, arguments)) = self.terms.parts(term)? {
            for part in [head].into_iter().chain(arguments) {
                children.push(with_stack(|| self.node(part))?);
            }
        } else if is_operation(term) {
            self.add_leaves(term)?;
        }
        // `n` brings `int(n)` with it.
        if let Some(node) = self.terms.graph.find(term) {
            return Ok(node);
        }
        let shape = match builtin_head(term) {
            Some(Builtin::Eq) if children.len() == 3 => Shape::Equation,
            _ if is_value(term) => Shape::Value,
            _ => Shape::Plain,
        };
        let node = self.terms.add(term, children, shape, self.generation);
        if term.ty() == Type::int() {
            self.identify_polynomial(node)?;
        } else if term.ty() == Type::nat() {
            self.node(Builtin::IntOfNat.of(&[term])?)?;
        }
        use Builtin::{Div, IntOfNat, Ite, Mod};
        if term.as_app().is_some() && matches!(builtin_head(term), Some(Div | Mod | IntOfNat | Ite))
        {
            self.perform(Task::Characterise(term))?;
        }
        Ok(node)
    }

    /// Adds the terms that an integer term multiplies and adds.
    pub fn add_leaves(&mut self, term: Term) -> Flow {
        let polynomial = self.arithmetic.polynomial(term)?;
        for leaf in self.arithmetic.polynomials.leaves(&polynomial) {
            with_stack(|| self.node(leaf))?;
        }
        Ok(())
    }

    fn identify_polynomial(&mut self, node: NodeId) -> Flow {
        let term = self.terms.graph[node].term;
        let polynomial = self.arithmetic.polynomial(term)?;
        if polynomial.form.0.is_empty() && term.as_int().is_none() {
            self.node(Term::int(polynomial.constant.numerator())?)?;
        }
        match self.terms.with_polynomial(&polynomial) {
            Some(other) => self.terms.graph.merge(node, other, Why::Ring),
            None => drop(self.terms.by_polynomial.insert(polynomial, term)),
        }
        Ok(())
    }

    /// Records the laws of the built-in constant at the head of a term.
    pub fn characterise(&mut self, term: Term) -> Flow {
        let law = |law: Law, arguments: &[Term]| law.theorem()?.specialize(arguments);
        let (head, arguments) = term.spine();
        let theorems = match (builtin_head(head), &arguments[..]) {
            (Some(Builtin::Ite), [_, _, _, ..]) => vec![laws::branches(&arguments)?],
            (Some(Builtin::Div | Builtin::Mod), &[x, y]) => vec![
                law(Law::Division, &[x, y])?,
                law(Law::PositiveDivisor, &[x, y])?,
                law(Law::NegativeDivisor, &[x, y])?,
                laws::zero_divisor(x, y)?,
            ],
            (Some(Builtin::IntOfNat), &[n]) => {
                match (n.as_builtin(Builtin::NatOfInt), n.as_app()) {
                    (Some([x]), _) => {
                        vec![laws::round_trip(x)?]
                    }
                    (_, Some((_, less))) if is_value(n) => vec![law(Law::IntOfSucc, &[less])?],
                    _ if is_value(n) => vec![Law::IntOfZero.theorem()?],
                    _ => vec![law(Law::NatSign, &[n])?],
                }
            }
            _ => Vec::new(),
        };
        theorems.into_iter().try_for_each(|theorem| self.record(theorem, None))
    }

    /// The value that the theories would force on a literal, where that is cheap to see.
    pub fn peek(&mut self, lit: Lit) -> Result<Option<bool>> {
        self.peek_formula((self.atoms[lit.atom()].term, lit.is_positive()), PEEK_DEPTH)
    }

    fn peek_formula(&mut self, formula: Signed, depth: usize) -> Result<Option<bool>> {
        self.terms.graph.work += 6;
        let (a, b, decisive) = match view(formula) {
            View::Constant(value) => return Ok(Some(value)),
            View::Atom((atom, sign)) => return Ok(self.peek_atom(atom)?.map(|it| it == sign)),
            _ if depth == 0 => return Ok(None),
            View::Both(a, b) => (a, b, false),
            View::Either(a, b) => (a, b, true),
        };
        let left = self.peek_formula(a, depth - 1)?;
        if left == Some(decisive) {
            return Ok(left);
        }
        Ok(self.peek_formula(b, depth - 1)?.filter(|&right| right == decisive || left.is_some()))
    }

    fn peek_atom(&mut self, atom: Term) -> Result<Option<bool>> {
        let known = self.literals.get(&atom).copied();
        if let Some(value) = known.and_then(|lit| self.sat.value(lit)) {
            return Ok(Some(value));
        }
        if as_comparison(atom).is_some() {
            let lit = self.literal((atom, true))?;
            let constraint = self.atoms[lit.atom()].constraint.as_ref();
            return Ok(constraint.and_then(|it| self.arithmetic.settled(it)));
        }
        match atom.as_eq() {
            Some((a, b)) if a.ty() != Type::bool() => self.peek_equation(atom, a, b),
            _ => self.peek_node(atom),
        }
    }

    fn peek_node(&mut self, formula: Term) -> Result<Option<bool>> {
        let node = self.terms.lookup(formula, &mut self.arithmetic)?;
        let value = node.and_then(|node| self.terms.graph.value(node));
        Ok(value.filter(|&value| value <= FALSE).map(|value| value == TRUE))
    }

    fn peek_equation(&mut self, equation: Term, a: Term, b: Term) -> Result<Option<bool>> {
        let left = self.terms.lookup(a, &mut self.arithmetic)?;
        let right = self.terms.lookup(b, &mut self.arithmetic)?;
        if a == b || left.zip(right).is_some_and(|(a, b)| self.terms.graph.equal(a, b)) {
            return Ok(Some(true));
        }
        if self.clashes(a, b, CLASH_DEPTH)? {
            return Ok(Some(false));
        }
        match self.compare_numbers(a, b)? {
            [Some(true), Some(true)] => Ok(Some(true)),
            [Some(false), _] | [_, Some(false)] => Ok(Some(false)),
            _ => self.peek_node(equation),
        }
    }

    /// What the bounds say of `a ≤ b` and of `b ≤ a`, if these are integers.
    pub fn compare_numbers(&mut self, a: Term, b: Term) -> Result<[Option<bool>; 2]> {
        if a.ty() != Type::int() {
            return Ok([None; 2]);
        }
        let gap = self.arithmetic.gap(a, b, false)?;
        Ok([Number::ONE, Number::MINUS_ONE].map(|sign| {
            let constraint = self.arithmetic.constraint(&gap.scaled(&sign));
            self.arithmetic.settled(&constraint)
        }))
    }

    fn clashes(&mut self, a: Term, b: Term, depth: usize) -> Result<bool> {
        let mut value = |term| -> Result<Option<Term>> {
            if is_value(term) {
                return Ok(Some(term));
            }
            let node = self.terms.lookup(term, &mut self.arithmetic)?;
            let graph = &self.terms.graph;
            Ok(node.and_then(|node| graph.value(node)).map(|value| graph[value].term))
        };
        let (Some(a), Some(b)) = (value(a)?, value(b)?) else { return Ok(false) };
        let ((left, xs), (right, ys)) = (a.spine(), b.spine());
        if left != right || depth == 0 || a == b {
            return Ok(left != right);
        }
        for (x, y) in xs.into_iter().zip(ys) {
            if self.clashes(x, y, depth - 1)? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

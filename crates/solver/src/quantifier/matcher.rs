//! E-matching: finds the ways in which a trigger matches the e-graph.

use septrace_kernel::{Builtin, Term, Type};
use septrace_logic::{Known, KnownType, Result, Views};

use super::concatenation::{Piece, alignments, joined, pieces_of_class};
use super::pattern::{Pattern, Variables};
use super::rule::{Role, Rule};
use super::trigger::{REWRITE, Step, Trigger};
use crate::agenda::{Cost, Generation};
use crate::arithmetic::{Arithmetic, Number};
use crate::egraph::NodeId;
use crate::terms::{Terms, is_value};

/// Added for each argument of a step that is not known to equal what the pattern has there. Such a
/// match is how `∃i. (t · a)[i] = x` learns of `t[j]`, and how arithmetic gets to supply equalities.
const MISMATCH: Cost = 10;
/// The same, where one of the two is made from the other.
const NEAR_MISMATCH: Cost = 3;

pub struct Match {
    pub bindings: Vec<Option<Term>>,
    pub types: Vec<(Type, Type)>,
    pub generation: Generation,
}

#[derive(Clone, Copy)]
enum Goal<'a> {
    /// Some node matches the step.
    Find(&'a Step),
    /// The pattern matches a term that the e-graph may not have.
    Term(&'a Pattern, Term),
    /// The node's class matches the pattern, or if it is `lenient`, may differ at a price.
    Class { pattern: &'a Pattern, node: NodeId, lenient: bool },
}

/// The greatest generation among the matched nodes, and the price of the mismatches.
#[derive(Clone, Copy)]
struct Price {
    generation: Generation,
    mismatches: Cost,
}

pub struct Matcher<'a> {
    terms: &'a mut Terms,
    arithmetic: &'a mut Arithmetic,
    rule: &'a Rule,
    trigger: &'a Trigger,
    goals: Vec<Goal<'a>>,
    bindings: Vec<Option<Term>>,
    types: Vec<(Type, Type)>,
    /// The node of each step so far, with the step's class.
    matched: Vec<(&'a Pattern, NodeId)>,
    found: Vec<Match>,
    /// The matcher gives up when the e-graph's work reaches this.
    work_limit: u64,
}

impl<'a> Matcher<'a> {
    pub fn new(
        terms: &'a mut Terms,
        arithmetic: &'a mut Arithmetic,
        (rule, trigger): (&'a Rule, &'a Trigger),
        work_limit: u64,
    ) -> Self {
        let bindings = vec![None; (u64::BITS - trigger.binds().leading_zeros()) as usize];
        let (goals, types, matched, found) = Default::default();
        Matcher {
            terms,
            arithmetic,
            rule,
            trigger,
            goals,
            bindings,
            types,
            matched,
            found,
            work_limit,
        }
    }

    /// The matches in which step `first` is this node, or with no node, all matches.
    pub fn run(mut self, first: usize, node: Option<NodeId>) -> Result<Vec<Match>> {
        let steps = self.trigger.steps.iter().enumerate().rev();
        self.goals.extend(steps.filter(|it| it.0 != first).map(|it| Goal::Find(it.1)));
        let (step, price) = (
            &self.trigger.steps[first],
            Price { generation: Generation::default(), mismatches: 0 },
        );
        match node {
            Some(node) => self.try_step(step, node, price)?,
            None => self.pursue(Goal::Find(step), price)?,
        }
        Ok(self.found)
    }

    fn proceed(&mut self, price: Price) -> Result<()> {
        self.terms.graph.work += 1;
        let Some(goal) = self.goals.pop() else {
            let wanted: Variables = self.rule.wanted;
            let value =
                |at| self.bindings.get(at).copied().flatten().filter(|_| wanted >> at & 1 == 1);
            let bindings = (0..self.rule.variables.len()).map(value).collect();
            let generation = match self.rule.role {
                Role::Hint { core: true, .. } if !self.rule.is_late => {
                    price.generation.simplified()
                }
                _ => price.generation + price.mismatches + self.trigger.weight,
            };
            self.terms.graph.work += 8;
            self.found.push(Match { bindings, types: self.types.clone(), generation });
            return Ok(());
        };
        if self.terms.graph.work < self.work_limit {
            self.pursue(goal, price)?;
        }
        self.goals.push(goal);
        Ok(())
    }

    fn pursue(&mut self, goal: Goal<'a>, price: Price) -> Result<()> {
        let (pattern, node, lenient) = match goal {
            Goal::Class { pattern, node, lenient } => (pattern, node, lenient),
            Goal::Term(&Pattern::Variable(variable), term) => {
                return self.bind(variable, term, false, price);
            }
            Goal::Term(&Pattern::Ground(ground), term) => {
                return self.compare(ground, term, false, price);
            }
            Goal::Term(Pattern::Any, _) => return self.proceed(price),
            Goal::Term(pattern, term) => match self.terms.lookup(term, self.arithmetic)? {
                Some(node) => (pattern, node, false),
                None => return Ok(()),
            },
            Goal::Find(step) => {
                let mut nodes = self.candidates(step).into_iter();
                return nodes.try_for_each(|node| self.try_step(step, node, price));
            }
        };
        let term = self.terms.graph[node].term;
        match pattern {
            Pattern::Any => self.proceed(price),
            Pattern::Variable(variable) => self.bind(*variable, term, lenient, price),
            Pattern::Ground(ground) => self.compare(*ground, term, lenient, price),
            &Pattern::Offset { variable, negated, offset } => {
                let value =
                    self.solve(self.rule.variables[variable].ty(), negated, offset, node)?;
                // An offset that does not cancel makes a term that nothing was likely to want.
                let is_strained = offset.as_int().is_none() && value.size() > term.size();
                let mismatches = price.mismatches + if is_strained { MISMATCH } else { 0 };
                self.bind(variable, value, lenient, Price { mismatches, ..price })
            }
            Pattern::Concatenation(pieces) => self.try_concatenation(pieces, node, price),
            Pattern::Apply(..) => {
                let graph = &self.terms.graph;
                let fits = |&it: &NodeId| {
                    self.fits(pattern, it) && !self.is_superseded(it, true) && !self.is_circular(it)
                };
                let members: Vec<NodeId> = match pattern {
                    // One application of a constructor stands for all that are in its class.
                    Pattern::Apply(head, _) if is_constructor(*head, term.ty()) => {
                        graph.value(node).into_iter().filter(fits).collect()
                    }
                    _ => graph.class(node).filter(fits).collect(),
                };
                self.terms.graph.work += self.terms.graph.class_size(node) as u64 / 4;
                members.into_iter().try_for_each(|it| self.try_node(pattern, it, false, price))
            }
        }
    }

    fn try_concatenation(
        &mut self,
        pattern: &'a [Piece<Pattern>],
        node: NodeId,
        price: Price,
    ) -> Result<()> {
        for pieces in pieces_of_class(&self.terms.graph, node) {
            self.terms.graph.work += 8 * (pieces.len() * pattern.len()) as u64;
            let fits = |it: &Pattern, node| self.may_match(it, node);
            for shares in alignments(pattern, &pieces, &fits) {
                let goals = self.goals.len();
                for (wanted, share) in pattern.iter().zip(shares).rev() {
                    self.goals.push(match (wanted, share) {
                        (Piece::Element(pattern), &[Piece::Element(node)]) => {
                            Goal::Class { pattern, node, lenient: false }
                        }
                        (Piece::Element(pattern) | Piece::Segment(pattern), _) => {
                            Goal::Term(pattern, joined(&self.terms.graph, node, share)?)
                        }
                    });
                }
                self.proceed(price)?;
                self.goals.truncate(goals);
            }
        }
        Ok(())
    }

    /// Whether the core hints may pass over a node, because its class has a simpler term: one of its
    /// own arguments or, `inside` a pattern, what it unfolds to. They would go round in circles on
    /// classes such as that of `s` and `s ++ []`.
    fn is_superseded(&self, node: NodeId, inside: bool) -> bool {
        let graph = &self.terms.graph;
        let (term, arguments) = (graph[node].term, graph[node].children.iter().skip(1));
        let mut sequences = arguments.filter(|&&it| graph[it].term.ty() == term.ty());
        matches!(self.rule.role, Role::Hint { core: true, .. })
            && KnownType::Seq.is(term.ty())
            && !is_value(term)
            && (sequences.clone().any(|&it| graph.equal(it, node))
                || inside && sequences.next().is_some_and(|&it| graph.value(it).is_some()))
    }

    /// Whether a node joins slices of its own class, as in `s = s[1..n] ++ t`, while a core hint
    /// rewrites a sequence. That would slice the slices for ever.
    fn is_circular(&self, node: NodeId) -> bool {
        let graph = &self.terms.graph;
        let is_own_slice =
            |&part: &NodeId| graph[part].children.iter().any(|&it| graph.equal(it, node));
        matches!(self.rule.role, Role::Hint { core: true, .. })
            && self
                .matched
                .last()
                .is_some_and(|top| graph[top.1].term.ty() == graph[node].term.ty())
            && graph[node].term.known_head() == Some(Known::Append)
            && graph[node].children.iter().any(is_own_slice)
    }

    /// A quick test that is true of every match.
    fn may_match(&self, pattern: &Pattern, node: NodeId) -> bool {
        let graph = &self.terms.graph;
        match pattern {
            Pattern::Apply(head, _) if is_constructor(*head, graph[node].term.ty()) => {
                graph.value(node).is_some_and(|value| self.fits(pattern, value))
            }
            _ => true,
        }
    }

    fn fits(&self, pattern: &Pattern, node: NodeId) -> bool {
        let (Pattern::Apply(head, parts), node) = (pattern, &self.terms.graph[node]) else {
            return false;
        };
        let actual = node.term.head();
        !node.is_duplicate
            && node.children.len().saturating_sub(1) == parts.len()
            && (actual == *head
                || self.rule.polymorphic
                    && head.as_const().is_some_and(|it| actual.as_const() == Some(it)))
    }

    /// The nodes that might match a step, narrowed by what is bound already.
    fn candidates(&mut self, step: &Step) -> Vec<NodeId> {
        let graph = &self.terms.graph;
        let Some(symbol) = step.pattern.symbol() else { return Vec::new() };
        let bound = |pattern: &Pattern| match pattern {
            Pattern::Variable(variable) => self.bindings[*variable],
            _ => None,
        };
        let mut nodes = self.terms.with_symbol(symbol);
        if let Pattern::Apply(_, parts) = &step.pattern {
            let exact = parts.iter().filter_map(bound).filter(|it| !is_number(*it));
            let parents = exact.filter_map(|it| graph.find(it)).map(|it| graph.parents(it));
            nodes = parents.chain([nodes]).min_by_key(|it| it.len()).unwrap_or(nodes);
        }
        let class = bound(&step.class).and_then(|it| graph.find(it));
        let fits = |&it: &NodeId| self.fits(&step.pattern, it);
        let (work, mut found): (_, Vec<_>) = match class {
            Some(it) if graph.class_size(it) < nodes.len() => {
                (graph.class_size(it), graph.class(it).filter(fits).collect())
            }
            _ => (nodes.len(), nodes.iter().copied().filter(fits).collect()),
        };
        self.terms.graph.work += work as u64;
        found.sort_unstable();
        found.dedup();
        found
    }

    fn try_step(&mut self, step: &'a Step, node: NodeId, price: Price) -> Result<()> {
        let is_side = matches!(step.class, Pattern::Variable(_));
        if !self.fits(&step.pattern, node)
            || (self.trigger.weight == REWRITE || is_side) && self.is_superseded(node, false)
        {
            return Ok(());
        }
        if let Some(position) =
            self.trigger.leaves_to_unfolding.filter(|_| std::ptr::eq(step, &self.trigger.steps[0]))
            && is_value(self.terms.graph[self.terms.graph[node].children[position + 1]].term)
        {
            return Ok(());
        }
        if let Pattern::Ground(class) = step.class
            && !self.are_equal(class, self.terms.graph[node].term)?
        {
            return Ok(());
        }
        // The two sides of an equation are of no interest when they are one term.
        if is_side
            && self.matched.iter().any(|&(class, other)| *class == step.class && other == node)
        {
            return Ok(());
        }
        self.matched.push((&step.class, node));
        self.goals.push(Goal::Class { pattern: &step.class, node, lenient: false });
        let lenient = matches!(self.rule.role, Role::Local | Role::Named);
        self.try_node(&step.pattern, node, lenient, price)?;
        self.goals.pop();
        self.matched.pop();
        Ok(())
    }

    fn try_node(
        &mut self,
        pattern: &'a Pattern,
        id: NodeId,
        lenient: bool,
        price: Price,
    ) -> Result<()> {
        let (Pattern::Apply(head, parts), node) = (pattern, &self.terms.graph[id]) else {
            return Ok(());
        };
        let (goals, types) = (self.goals.len(), self.types.len());
        if !self.rule.polymorphic || head.ty().matches(node.term.head().ty(), &mut self.types) {
            let lenient = lenient && !is_value(node.term);
            let pairs = parts.iter().zip(node.children.iter().skip(1)).rev();
            self.goals.extend(pairs.map(|(pattern, &node)| Goal::Class { pattern, node, lenient }));
            let generation = price.generation.and(self.terms.generations[id]);
            self.proceed(Price { generation, ..price })?;
        }
        self.goals.truncate(goals);
        self.types.truncate(types);
        Ok(())
    }

    fn bind(&mut self, variable: usize, value: Term, lenient: bool, price: Price) -> Result<()> {
        if let Some(old) = self.bindings[variable] {
            return self.compare(old, value, lenient && is_number(old), price);
        }
        self.bindings[variable] = Some(value);
        self.proceed(price)?;
        self.bindings[variable] = None;
        Ok(())
    }

    fn compare(&mut self, wanted: Term, found: Term, lenient: bool, price: Price) -> Result<()> {
        if self.are_equal(wanted, found)? {
            return self.proceed(price);
        }
        match lenient.then(|| self.mismatch(wanted, found)).flatten() {
            Some(extra) => self.proceed(Price { mismatches: price.mismatches + extra, ..price }),
            None => Ok(()),
        }
    }

    /// The price of taking `found` for `wanted`, if that is worth a try.
    fn mismatch(&mut self, wanted: Term, found: Term) -> Option<Cost> {
        if is_number(found) {
            return (!(is_value(wanted) && is_value(found))).then_some(MISMATCH);
        }
        // A position in `[x]` says nothing about positions in `t · x`.
        let top = self.matched.last().and_then(|top| self.terms.graph[top.1].term.known_head());
        if is_value(found) && top == Some(Known::At) {
            return None;
        }
        if self.is_made_from(wanted, found) || self.is_made_from(found, wanted) {
            return Some(NEAR_MISMATCH);
        }
        (!is_value(found)).then_some(MISMATCH)
    }

    /// Whether `whole` is equal to something with `part` among its first few arguments of its type.
    fn is_made_from(&mut self, whole: Term, part: Term) -> bool {
        let graph = &self.terms.graph;
        let (Some(start), Some(part)) = (graph.find(whole), graph.find(part)) else { return false };
        let mut classes = vec![graph.root(start)];
        for at in 0..8 {
            let Some(&class) = classes.get(at) else { break };
            for &child in graph.class(class).take(8).flat_map(|it| &graph[it].children) {
                if graph[child].term.ty() == whole.ty() && !classes.contains(&graph.root(child)) {
                    classes.push(graph.root(child));
                }
            }
        }
        let found = classes.contains(&graph.root(part));
        self.terms.graph.work += 2 * classes.len() as u64;
        found
    }

    fn are_equal(&mut self, a: Term, b: Term) -> Result<bool> {
        if a == b {
            return Ok(true);
        }
        let (a, b) =
            (self.terms.lookup(a, self.arithmetic)?, self.terms.lookup(b, self.arithmetic)?);
        Ok(a.zip(b).is_some_and(|(a, b)| self.terms.graph.equal(a, b)))
    }

    /// The value of type `ty` that, perhaps negated and plus `offset`, is the node's number.
    fn solve(&mut self, ty: Type, negated: bool, offset: Term, node: NodeId) -> Result<Term> {
        let mut number = self.terms.graph[node].term;
        if number.ty() == Type::nat() {
            let inner = number.as_builtin(Builtin::NatOfInt);
            number = inner.map_or_else(|| Builtin::IntOfNat.of(&[number]), |[inner]| Ok(inner))?;
        }
        let sign = if negated { Number::MINUS_ONE } else { Number::ONE };
        let value = self.arithmetic.gap(offset, number, false)?.scaled(&sign);
        self.terms.graph.work += 8;
        let graph = &self.terms.graph;
        let existing = self.terms.with_polynomial(&value);
        if ty == Type::int() {
            let written = || self.arithmetic.polynomials.term(&value);
            return Ok(existing.map_or_else(written, |it| Ok(graph[it].term))?);
        }
        let class = existing.into_iter().flat_map(|it| graph.class(it));
        let mut naturals = class.filter_map(|it| graph[it].term.as_builtin(Builtin::IntOfNat));
        Ok(naturals
            .next()
            .map_or_else(|| self.arithmetic.polynomials.natural(&value), |[it]| Ok(it))?)
    }
}

fn is_number(term: Term) -> bool {
    term.ty() == Type::int() || term.ty() == Type::nat()
}

fn is_constructor(head: Term, ty: Type) -> bool {
    let constructors = ty.datatype().into_iter().flat_map(|datatype| &datatype.constructors);
    constructors.map(|it| it.constant).any(|it| head.as_const() == Some(it))
}

//! When to unfold a definition, reduce a `case`, split on a constructor, or invert a predicate.

use septrace_kernel::{Builtin, Const, Datatype, Definition, Term, Type};
use septrace_logic::constructors::{as_case, exhaustive, reduce_case};
use septrace_logic::rules::unfold_with;
use septrace_logic::{Entry, Env, Known, KnownType, Views};

use crate::agenda::{Cost, Generation, Task};
use crate::arithmetic::Number;
use crate::egraph::{NodeId, TRUE};
use crate::laws;
use crate::search::{Flow, Solver};
use crate::terms::{Symbol, is_value};

/// Splitting on a `Nat` where one of the two cases is absurd.
const KNOWN_SIGN: Cost = 4;
/// Splitting on what a `case` examines.
const STUCK_CASE: Cost = 5;
/// Splitting on the argument of a recursive function.
const STUCK_CALL: Cost = 20;
/// The same for an operation on sequences, for which there are lemmas to try first.
const STUCK_OPERATION: Cost = 36;
/// Splitting on a sequence whose length is 0 in the candidate model.
const EMPTY: Cost = 26;
/// Added for a split on the result of a recursive call, which a split on its argument settles too.
const INDIRECT: Cost = 12;
const INVERSION: Cost = 14;
/// Unfolding an inductive predicate that is denied, where matching its rules has not been enough.
const DENIED_INVERSION: Cost = 24;

fn result_type(mut ty: Type) -> Type {
    while let Some((_, result)) = ty.as_fun() {
        ty = result;
    }
    ty
}

/// The definition of a constant, unless it belongs to the separation logic.
pub fn pure_definition(env: &Env, constant: Const) -> Option<&Definition> {
    let is_assertion = |ty| KnownType::Prop.is(ty) || KnownType::Spec.is(ty);
    let judges = || constant.ty().as_fun().is_some_and(|(first, _)| is_assertion(first));
    match env.declaration(constant)? {
        _ if is_assertion(result_type(constant.ty())) => None,
        _ if judges() && Known::of_const(constant).is_some() => None,
        Entry::Definition(definition) => Some(definition),
        Entry::Fun(fun) => Some(&fun.definition),
        _ => None,
    }
}

impl Solver {
    fn definition(&self, constant: Const) -> Option<&Definition> {
        let size = || self.sizes.iter().find(|size| size.constant == constant);
        pure_definition(&self.env, constant).or_else(size)
    }

    /// Schedules whatever the meaning of a node's head calls for.
    pub fn examine_meaning(&mut self, id: NodeId) -> Flow {
        let (node, generation) = (&self.terms.graph[id], self.terms.generations[id]);
        let (term, arguments) = (node.term, node.children.len().saturating_sub(1));
        let Some(constant) = term.head().as_const() else { return Ok(()) };
        if is_value(term) || constant.builtin().is_some() {
            return Ok(());
        }
        if as_case(term).is_some() {
            return self.examine_argument(id, 0, STUCK_CASE);
        }
        match self.definition(constant).filter(|it| it.arity <= arguments).map(|it| it.decreasing) {
            Some(None) => self.schedule(Task::Unfold(term), generation),
            Some(Some(position)) => {
                let value = self.terms.graph.value(id).filter(|_| KnownType::Seq.is(term.ty()));
                let is_operation = term.known_head().is_some() && value.is_none();
                let weight = if is_operation { STUCK_OPERATION } else { STUCK_CALL };
                self.examine_argument(id, position, weight)?;
            }
            None if term.ty() == Type::bool() && self.env.inductive(constant).is_some() => {
                let holds = self.terms.graph.equal(id, TRUE);
                let weight = if holds { INVERSION } else { DENIED_INVERSION };
                self.schedule(Task::Invert(term), generation + weight);
                self.match_introduction_rules(constant, id)?;
            }
            None => {}
        }
        Ok(())
    }

    /// Unfolds a node at the constructor of one argument, or else schedules a split to get one.
    fn examine_argument(&mut self, id: NodeId, position: usize, weight: Cost) -> Flow {
        let (graph, generations) = (&self.terms.graph, &self.terms.generations);
        let (term, argument) = (graph[id].term, graph[id].children[position + 1]);
        let (examined, generation) = (graph[argument].term, generations[id]);
        if is_value(examined) {
            self.schedule(Task::Unfold(term), generation);
        } else if let Some(value) = graph.value(argument) {
            let (head, mut arguments) = term.spine();
            arguments[position] = graph[value].term;
            let cost = generation.and(generations[value]).simplified();
            self.schedule(Task::Unfold(head.apply(&arguments)?), cost);
        } else {
            let weight =
                if self.has_known_sign(examined)? { weight.min(KNOWN_SIGN) } else { weight };
            self.schedule_split(examined, generation + weight);
            if let Some([number]) = examined.as_builtin(Builtin::NatOfInt) {
                self.guess_constructor(examined, number, generation)?;
            }
        }
        Ok(())
    }

    /// Whether a term is a `Nat` whose bounds say if it is 0.
    fn has_known_sign(&mut self, term: Term) -> Flow<bool> {
        if term.ty() != Type::nat() || term.as_builtin::<1>(Builtin::NatOfInt).is_some() {
            return Ok(false);
        }
        let gap = self.arithmetic.gap(Term::int(0)?, Builtin::IntOfNat.of(&[term])?, true)?;
        let positive = self.arithmetic.constraint(&gap);
        Ok(self.arithmetic.settled(&positive).is_some())
    }

    fn schedule_split(&mut self, term: Term, cost: Generation) {
        let definition = term.head().as_const().and_then(|constant| self.definition(constant));
        let is_indirect = definition.is_some_and(|it| it.decreasing.is_some());
        self.schedule(Task::Split(term), if is_indirect { cost + INDIRECT } else { cost });
    }

    /// Finds the constructor of a numeral, or of a `Nat` such as `n + 1`.
    fn guess_constructor(&mut self, natural: Term, number: Term, generation: Generation) -> Flow {
        let polynomial = self.arithmetic.polynomial(number)?;
        let graph = &self.terms.graph;
        let is_successor = |leaf: &Term| {
            let node = leaf.as_builtin(Builtin::IntOfNat).and_then(|[it]| graph.find(it));
            node.and_then(|it| graph.value(it)).is_some_and(|it| !graph[it].children.is_empty())
        };
        let successors =
            self.arithmetic.polynomials.leaves(&polynomial).into_iter().filter(is_successor);
        let is_numeral = polynomial.form.0.is_empty();
        if (&polynomial.constant + &Number::from(successors.count() as i64)).is_positive() {
            self.schedule(Task::Decrement(number), generation + Cost::from(!is_numeral));
        } else if is_numeral {
            let zero = Datatype::nat().constructors[0].constant.term();
            self.schedule(Task::Compare(natural, zero), generation);
        }
        Ok(())
    }

    pub fn decrement(&mut self, number: Term) -> Flow {
        let less = self.arithmetic.gap(Term::int(1)?, number, false)?;
        let polynomials = &self.arithmetic.polynomials;
        self.record(
            laws::successor(number, polynomials.term(&less)?, polynomials.natural(&less)?)?,
            None,
        )
    }

    /// A sequence whose length may be 0 may be `[]`.
    pub fn schedule_empty_sequences(&mut self) -> Flow {
        let Ok(length) = Known::Length.constant() else { return Ok(()) };
        for node in self.terms.with_symbol(Symbol::Constant(length)).to_vec() {
            let Some([sequence]) = self.terms.graph[node].term.as_known(Known::Length) else {
                continue;
            };
            if self.number(self.terms.graph[node].term)?.is_some_and(|value| value.is_zero()) {
                self.schedule_split(sequence, self.terms.generations[node] + EMPTY);
            }
        }
        Ok(())
    }

    /// A value that differs from another may have few constructors left.
    pub fn schedule_disequality_splits(&mut self) {
        for (a, b, generation) in self.disequalities() {
            let ty = self.terms.graph[a].term.ty();
            let Some(datatype) = ty.datatype().filter(|_| ty != Type::nat()) else { continue };
            let mut fields = datatype.constructors.iter().flat_map(|it| &it.fields);
            let is_recursive = fields.any(|&field| field == datatype.ty);
            for (side, other) in [(a, b), (b, a)] {
                let graph = &self.terms.graph;
                let is_constant =
                    graph.value(other).is_some_and(|it| graph[it].children.is_empty());
                if graph.value(side).is_none() && (is_constant || !is_recursive) {
                    let weight = if is_recursive { STUCK_OPERATION } else { STUCK_CASE };
                    self.schedule(Task::Split(graph[side].term), generation + weight);
                }
            }
        }
    }

    pub fn unfold(&mut self, term: Term) -> Flow {
        let definition = term.head().as_const().and_then(|constant| self.definition(constant));
        let mut equation = match definition {
            Some(it) => unfold_with(&it.equation, it.constant, it.arity, term)?,
            None => septrace_kernel::Thm::refl(term)?,
        };
        while let Some(reduction) = reduce_case(equation.sides()?.1)? {
            self.spend(10)?;
            equation = equation.trans(&reduction)?;
        }
        self.record(equation, None)
    }

    pub fn split(&mut self, term: Term) -> Flow {
        self.spend(40)?;
        self.record(exhaustive(term)?, None)
    }

    pub fn invert(&mut self, atom: Term) -> Flow {
        let (head, arguments) = atom.spine();
        let inductive = head.as_const().and_then(|constant| self.env.inductive(constant));
        let Some(inductive) = inductive.cloned() else { return Ok(()) };
        let mut types = Vec::new();
        inductive.constant.ty().matches(head.ty(), &mut types);
        let assumed = septrace_kernel::Thm::assume(inductive.unfolding.statement())?;
        let unfolding = self.borrow_lemma(&inductive.unfolding, &assumed, &types)?;
        self.record(unfolding.specialize(&arguments)?, None)
    }

    /// The size of a value, which is a new function the first time that its type needs one.
    pub fn size_of(&mut self, value: Term) -> Flow<Term> {
        let ty = Type::fun(value.ty(), Type::nat());
        let size = match self.sizes.iter().find(|size| size.constant.ty() == ty) {
            Some(size) => size.constant,
            None => self.sizes.push_mut(laws::define_size(value.ty())?).constant,
        };
        Ok(size.term().app(value)?)
    }
}

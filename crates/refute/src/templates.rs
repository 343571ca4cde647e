//! Small interpretations for abstract assertions, predicates and functions.

use std::cell::Cell;

use septrace_kernel::{Builtin, Term, Type};
use septrace_logic::Known::{self, *};
use septrace_logic::{KnownType, Result};
use septrace_machine::Template;

use crate::model::Types;

/// Which templates cost least.
#[derive(Clone, Copy, PartialEq)]
pub enum Taste {
    Simple,
    /// Each abstract assertion is a state of one cell, and each function moves between two states.
    /// That is how a protocol is broken, but the simple taste gets there too late.
    Stateful,
}

pub struct Templates {
    pub taste: Cell<Taste>,
    by_type: Vec<((Taste, Type), Vec<Template>)>,
    /// Whether an assertion, and whether a program, has been asked for.
    needed: Cell<[bool; 2]>,
    /// Assertions whose least models are the resources worth guessing, simplest first.
    pub resources: Vec<Term>,
    /// `∃` over locations.
    pub some_location: Term,
}

impl Templates {
    pub fn new(types: &Types) -> Result<Templates> {
        let (v, t) = (Term::var("", types.value), Term::var("", types.trace));
        let l = Term::var("", types.location);
        let some = |x, body| PropExists.of(&[Term::lam(x, body)?]);
        let any_cell = some(l, some(v, cell(l, v)?)?)?;
        let resources = vec![
            any_cell,
            Star.of(&[any_cell, any_cell])?,
            some(t, Trace.of(&[t])?)?,
            some(t, Hist.of(&[t])?)?,
        ];
        let (taste, by_type, needed) = (Cell::new(Taste::Simple), Vec::new(), Cell::default());
        let some_location = any_cell.head();
        let mut templates = Templates { taste, by_type, needed, resources, some_location };
        for (cost, term) in states(types)? {
            templates.add(Taste::Stateful, cost, term)?;
        }
        for (cost, term) in [assertions(types)?, programs(types)?].concat() {
            templates.add(Taste::Simple, cost, term)?;
            templates.add(Taste::Stateful, 2 * cost + 2, term)?;
        }
        Ok(templates)
    }

    /// The term's free variables are left to the search.
    fn add(&mut self, taste: Taste, cost: u32, term: Term) -> Result<()> {
        let (key, variables) = ((taste, term.ty()), term.free_variables());
        let term = Term::lams(&variables, term)?;
        let template = Template { cost, parameters: variables.len(), term };
        match self.by_type.iter_mut().find(|entry| entry.0 == key) {
            Some((_, templates)) => templates.push(template),
            None => self.by_type.push((key, vec![template])),
        }
        Ok(())
    }

    pub fn of(&self, ty: Type) -> &[Template] {
        self.needed.update(|[p, e]| [p || KnownType::Prop.is(ty), e || KnownType::Exp.is(ty)]);
        let found = self.by_type.iter().find(|entry| entry.0 == (self.taste.get(), ty));
        found.map_or(&[], |(_, templates)| templates)
    }

    /// Whether the statement has turned out to have both abstract assertions and abstract programs.
    pub fn were_both_needed(&self) -> bool {
        self.needed.get() == [true; 2]
    }
}

fn value(v: Term) -> Result<Term> {
    EVal.of(&[v])
}

fn unary(operator: Known, v: Term) -> Result<Term> {
    EUnary.of(&[operator.term()?, value(v)?])
}

fn binary(operator: Known, a: Term, b: Term) -> Result<Term> {
    EBinary.of(&[operator.term()?, value(a)?, value(b)?])
}

/// `first; rest`.
fn then(first: Term, rest: Term) -> Result<Term> {
    ELet.of(&[first, Term::lam(Term::var("_", KnownType::Val.ty()?), rest)?])
}

fn stuck() -> Result<Term> {
    unary(OpFst, VUnit.term()?)
}

/// The templates of [`Taste::Stateful`].
fn states(types: &Types) -> Result<Vec<(u32, Term)>> {
    let [x, from, to, result] = ["x", "v", "w", "r"].map(|name| Term::var(name, types.value));
    let address = Address.of(&[Builtin::NatOfInt.of(&[Term::int(0)?])?])?;
    let l = VLoc.of(&[address])?;
    let is_ready = EBinary.of(&[OpEq.term()?, unary(OpRead, l)?, value(from)?])?;
    let moves = then(binary(OpWrite, l, to)?, value(result)?)?;
    Ok(vec![
        (0, cell(address, from)?),
        (0, Term::lam(x, cell(address, x)?)?),
        (0, EIf.of(&[is_ready, moves, stuck()?])?),
    ])
}

fn cell(location: Term, contents: Term) -> Result<Term> {
    PointsTo.of(&[VLoc.of(&[location])?, contents])
}

/// Each comes with its cost.
fn assertions(types: &Types) -> Result<Vec<(u32, Term)>> {
    let [l, k] = ["l", "k"].map(|name| Term::var(name, types.location));
    let [x, v] = ["x", "v"].map(|name| Term::var(name, types.value));
    let (n, unit) = (Term::var("n", Type::int()), VUnit.term()?);
    let [top, bottom] = [true, false].map(|b| Pure.of(&[Term::boolean(b)]));
    let (top, bottom) = (top?, bottom?);
    Ok(vec![
        (0, top),
        (0, bottom),
        (1, cell(l, v)?),
        (2, PropOr.of(&[cell(l, unit)?, cell(k, unit)?])?),
        (3, PropExists.of(&[Term::lam(l, cell(l, unit)?)?])?),
        (3, Inv.of(&[Term::var("I", types.language)])?),
        (3, Trace.of(&[Term::var("t", types.trace)])?),
        (0, Valid.of(&[top])?),
        (0, Valid.of(&[bottom])?),
        (1, Names.of(&[VFun.of(&[n])?, Term::lam(x, EVal.of(&[x])?)?])?),
        (1, Term::lam(x, cell(l, x)?)?),
        (1, Term::lam(x, PointsTo.of(&[x, v])?)?),
        (1, Term::lam(n, cell(l, VInt.of(&[n])?)?)?),
    ])
}

fn programs(types: &Types) -> Result<Vec<(u32, Term)>> {
    let [x, v, result] = ["x", "v", "r"].map(|name| Term::var(name, types.value));
    let n = Term::var("n", Type::int());
    let (unit, l) = (VUnit.term()?, VLoc.of(&[Term::var("l", types.location)])?);
    let rest = Term::var("k", Type::fun(types.value, KnownType::Exp.ty()?));
    let (give, call) = (value(result)?, binary(OpCall, x, v)?);
    Ok(vec![
        (0, give),
        (0, stuck()?),
        (1, then(binary(OpWrite, l, v)?, give)?),
        (1, ELet.of(&[unary(OpRead, l)?, rest])?),
        (2, EWhile.of(&[value(VInt.of(&[Term::int(1)?])?)?, value(unit)?])?),
        (2, unary(OpRef, v)?),
        (2, then(unary(OpEmit, v)?, give)?),
        (1, Term::lam(x, value(x)?)?),
        (1, Term::lam(x, call)?),
        (1, Term::lam(x, then(binary(OpWrite, l, x)?, give)?)?),
        (1, Term::lam(x, then(binary(OpWrite, x, v)?, give)?)?),
        (1, Term::lam(x, unary(OpRead, x)?)?),
        (1, Term::lam(x, x)?),
        (1, Term::lam(n, n)?),
    ])
}

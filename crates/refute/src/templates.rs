//! Small interpretations for abstract assertions, predicates and functions.

use septrace_kernel::{Term, Type};
use septrace_logic::Known::{self, *};
use septrace_logic::{KnownType, Result};
use septrace_machine::Template;

use crate::model::Types;

pub struct Templates {
    by_type: Vec<(Type, Vec<Template>)>,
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
        let mut templates =
            Templates { by_type: Vec::new(), resources, some_location: any_cell.head() };
        for (cost, term) in [assertions(types)?, programs(types)?].concat() {
            templates.add(cost, term)?;
        }
        Ok(templates)
    }

    /// The term's free variables are left to the search.
    fn add(&mut self, cost: u32, term: Term) -> Result<()> {
        let variables = term.free_variables();
        let template =
            Template { cost, parameters: variables.len(), term: Term::lams(&variables, term)? };
        match self.by_type.iter_mut().find(|(ty, _)| *ty == term.ty()) {
            Some((_, templates)) => templates.push(template),
            None => self.by_type.push((term.ty(), vec![template])),
        }
        Ok(())
    }

    pub fn of(&self, ty: Type) -> &[Template] {
        self.by_type.iter().find(|entry| entry.0 == ty).map_or(&[], |(_, templates)| templates)
    }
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
    let [x, v, result, unused] = ["x", "v", "r", "_"].map(|name| Term::var(name, types.value));
    let n = Term::var("n", Type::int());
    let value = |v| EVal.of(&[v]);
    let unary = |op: Known, v| EUnary.of(&[op.term()?, value(v)?]);
    let binary = |op: Known, a, b| EBinary.of(&[op.term()?, value(a)?, value(b)?]);
    let then = |first, rest| ELet.of(&[first, Term::lam(unused, rest)?]);
    let (unit, l) = (VUnit.term()?, VLoc.of(&[Term::var("l", types.location)])?);
    let rest = Term::var("k", Type::fun(types.value, KnownType::Exp.ty()?));
    let (give, call) = (value(result)?, binary(OpCall, x, v)?);
    Ok(vec![
        (0, give),
        (0, unary(OpFst, unit)?),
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

//! What follows from a datatype's `case` and induction: its constructors are injective, distinct
//! and exhaustive.

use septrace_kernel::{Builtin, Datatype, Term, Thm, Type, with_stack};

use crate::Result;
use crate::rules::{applied, under};
use crate::terms::wrong_form;

/// A constructor applied to all its fields.
pub struct Constructed {
    pub datatype: &'static Datatype,
    pub index: usize,
    pub fields: Vec<Term>,
}

/// The position of the constructor at the head of a fully applied term.
pub fn constructor_index(term: Term) -> Option<usize> {
    let constant = term.head().as_const()?;
    term.ty().datatype()?.constructors.iter().position(|c| c.constant == constant)
}

pub fn as_constructed(term: Term) -> Option<Constructed> {
    let index = constructor_index(term)?;
    Some(Constructed { datatype: term.ty().datatype()?, index, fields: term.spine().1 })
}

/// The value examined and the other arguments, if this is a `case` with all its branches.
pub fn as_case(term: Term) -> Option<(Term, Vec<Term>)> {
    let head = term.head();
    let datatype = head.ty().as_fun()?.0.datatype().filter(|d| head.as_const() == Some(d.case))?;
    let mut arguments = term.spine().1;
    (arguments.len() > datatype.constructors.len()).then(|| (arguments.remove(0), arguments))
}

/// The datatype of `ty`, with each of its parameters and what `ty` has for it.
fn instance_of(value: Term) -> Result<(&'static Datatype, Vec<(Type, Type)>)> {
    let (Some(datatype), Some((_, arguments))) = (value.ty().datatype(), value.ty().as_app())
    else {
        return Err(wrong_form(value, "of a datatype"));
    };
    Ok((datatype, datatype.parameters.iter().copied().zip(arguments.iter().copied()).collect()))
}

/// `case(C(fields), branches) = branch(fields)`, if `term` has that form.
pub fn reduce_case(term: Term) -> Result<Option<Thm>> {
    let Some((value, rest)) = as_case(term) else { return Ok(None) };
    let Some(Constructed { datatype, index, fields }) = as_constructed(value) else {
        return Ok(None);
    };
    let (branches, extra) = rest.split_at(datatype.constructors.len());
    let mut types = Vec::new();
    datatype.case.ty().matches(term.head().ty(), &mut types);
    let equation = datatype.constructors[index].case_equation.substitute_types(&types)?;
    applied(&equation.specialize(&[&fields, branches].concat())?, extra).map(Some)
}

/// From `a = b`, the results of one `case` on both. `branch` gives each constructor's result.
fn examine_both(equation: &Thm, branch: impl Fn(usize, &[Term]) -> Term) -> Result<Thm> {
    let (left, right) = equation.sides()?;
    let (datatype, mut types) = instance_of(left)?;
    let mut branches = Vec::new();
    let mut result = left.ty();
    for (index, constructor) in datatype.constructors.iter().enumerate() {
        let fields: Vec<_> =
            constructor.fields.iter().map(|ty| Term::var("x", ty.substitute(&types))).collect();
        result = branch(index, &fields).ty();
        branches.push(Term::lams(&fields, branch(index, &fields))?);
    }
    types.push((datatype.case_result, result));
    let examine = |value| datatype.case.instance(&types).app(value)?.apply(&branches);
    let reduce = |value| reduce_case(examine(value)?)?.ok_or(wrong_form(value, "a constructor"));
    let x = Term::var("x", left.ty());
    let both = under(Term::lam(x, examine(x)?)?, equation)?;
    Ok(reduce(left)?.sym()?.trans(&both)?.trans(&reduce(right)?)?)
}

/// From `C(xs) = C(ys)`, the equation between the fields at `position`.
pub fn injective(equation: &Thm, position: usize) -> Result<Thm> {
    let (left, _) = equation.sides()?;
    let value = as_constructed(left).filter(|value| position < value.fields.len());
    let value = value.ok_or_else(|| wrong_form(left, "a constructor with that field"))?;
    examine_both(equation, |index, fields| match index == value.index {
        true => fields[position],
        false => value.fields[position],
    })
}

/// From `C(xs) = D(ys)` for different constructors, `⊥`.
pub fn distinct(equation: &Thm) -> Result<Thm> {
    let own = constructor_index(equation.sides()?.0);
    let clash = examine_both(equation, |index, _| Term::boolean(Some(index) == own))?;
    Ok(clash.eq_mp(&Thm::truth())?)
}

/// One way for a value to be made: `equation` is `value = C(fields)`, with new variables.
pub struct Shape {
    pub fields: Vec<Term>,
    pub equation: Term,
}

/// The ways for `value` to be made, one for each constructor.
pub fn shapes(value: Term) -> Result<Vec<Shape>> {
    let (datatype, types) = instance_of(value)?;
    let shape = |constructor: &septrace_kernel::Constructor| {
        let fields: Vec<_> =
            constructor.fields.iter().map(|ty| Term::var("x", ty.substitute(&types))).collect();
        let equation = value.equals(constructor.constant.instance(&types).apply(&fields)?)?;
        Ok(Shape { fields, equation })
    };
    datatype.constructors.iter().map(shape).collect()
}

/// From one conclusion proved under the equation of each shape of `value`, that conclusion.
pub fn by_shapes(value: Term, cases: &[(Shape, Thm)]) -> Result<Thm> {
    let (datatype, types) = instance_of(value)?;
    let goal = cases.first().ok_or_else(|| wrong_form(value, "split into cases"))?.1.conclusion();
    let x = Term::var("x", value.ty());
    let property = Term::lam(x, value.equals(x)?.implies(goal)?)?;
    let mut rule = datatype.induction.substitute_types(&types)?.specialize(&[property])?;
    for (Shape { fields, equation }, proof) in cases {
        let malformed = || wrong_form(value, "split into its constructors");
        let [premise, _] = rule.conclusion().as_builtin(Builtin::Implies).ok_or_else(malformed)?;
        let opened = Thm::assume(premise)?.specialize(fields)?.conclusion();
        let case = weaken_to(opened, &proof.discharge(*equation)?)?;
        rule = rule.mp(&case.generalize(fields)?)?;
    }
    Ok(rule.specialize(&[value])?.mp(&Thm::refl(value)?)?)
}

/// From `q`, `p₁ ⇒ … ⇒ q`.
fn weaken_to(wanted: Term, proof: &Thm) -> Result<Thm> {
    match wanted.as_builtin(Builtin::Implies) {
        Some([unused, rest]) if wanted != proof.conclusion() => {
            Ok(with_stack(|| weaken_to(rest, proof))?.discharge(unused)?)
        }
        _ => Ok(proof.clone()),
    }
}

/// `(∃fields. value = C₁(fields)) ∨ ((∃fields. value = C₂(fields)) ∨ …)`.
pub fn exhaustive(value: Term) -> Result<Thm> {
    let shapes = shapes(value)?;
    let mut proofs: Vec<Thm> = Vec::new();
    for Shape { fields, equation } in shapes.iter().rev() {
        let mut proof = Thm::assume(*equation)?;
        for field in fields.iter().rev() {
            proof = proof.exists_intro(Term::lam(*field, proof.conclusion())?, *field)?;
        }
        let own = proof.conclusion();
        if let Some(later) = proofs.first() {
            proof = proof.or_intro_left(later.conclusion())?;
        }
        for later in &mut proofs {
            *later = later.or_intro_right(own)?;
        }
        proofs.push(proof);
    }
    by_shapes(value, &shapes.into_iter().zip(proofs.into_iter().rev()).collect::<Vec<_>>())
}

/// The induction rule for `ty`, with its property still quantified.
pub fn induction_rule(ty: Type) -> Result<Thm> {
    let (datatype, types) = instance_of(Term::var("x", ty))?;
    Ok(datatype.induction.substitute_types(&types)?)
}

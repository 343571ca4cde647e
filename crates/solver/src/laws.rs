//! The small theorems that clauses are made from.

use septrace_kernel::{Builtin, Datatype, Definition, Law, Term, Thm, Type, with_stack};
use septrace_logic::rules::{applied, choose_branch, equals_false, equals_true, instance, under};
use septrace_logic::terms::{parameter_of, wrong_form};
use septrace_logic::{Result, constructors};

pub fn without_double_negations(mut theorem: Thm) -> septrace_kernel::Result<Thm> {
    while let Some([once]) = theorem.conclusion().as_builtin(Builtin::Not)
        && let Some([plain]) = once.as_builtin(Builtin::Not)
    {
        theorem = theorem.not_elim(&Thm::assume(once)?)?.by_contradiction(plain)?;
    }
    Ok(theorem)
}

/// From `p`, `p = ⊤`. From `¬p`, `p = ⊥`.
pub fn equals_truth_value(literal: &Thm) -> Result<Thm> {
    match literal.conclusion().as_builtin::<1>(Builtin::Not) {
        Some(_) => equals_false(literal),
        None => equals_true(literal),
    }
}

/// What follows from a formula, and what follows from its negation, as one conjunction.
fn either_way(formula: Term, conclude: impl Fn(&Thm, bool) -> Result<Thm>) -> Result<Thm> {
    let case = |it, sign| Result::Ok(conclude(&Thm::assume(it)?, sign)?.discharge(it)?);
    Ok(case(formula, true)?.and_intro(&case(formula.negated()?, false)?)?)
}

/// `(p ⇒ p = ⊤) ∧ (¬p ⇒ p = ⊥)`.
pub fn truth_value(formula: Term) -> Result<Thm> {
    either_way(formula, |it, sign| if sign { equals_true(it) } else { equals_false(it) })
}

/// Which branch an `if` with these arguments equals.
pub fn branches(arguments: &[Term]) -> Result<Thm> {
    let (own, extra) = arguments.split_at(3);
    either_way(own[0], |decided, _| applied(&choose_branch(Builtin::Ite.of(own)?, decided)?, extra))
}

/// From `p = q`, `(p ⇒ q) ∧ (q ⇒ p)`.
pub fn both_implications(equation: &Thm) -> Result<Thm> {
    let (p, q) = equation.sides()?;
    let forwards = equation.eq_mp(&Thm::assume(p)?)?.discharge(p)?;
    Ok(forwards.and_intro(&equation.sym()?.eq_mp(&Thm::assume(q)?)?.discharge(q)?)?)
}

fn denied_sides(denial: &Thm) -> Result<(Term, Term)> {
    let sides = denial.conclusion().as_builtin(Builtin::Not).and_then(|[it]| it.as_eq());
    sides.ok_or_else(|| wrong_form(denial.conclusion(), "a disequality"))
}

/// From `p ≠ q`, `¬((p ⇒ q) ∧ (q ⇒ p))`.
pub fn not_both_implications(denial: &Thm) -> Result<Thm> {
    let (p, q) = denied_sides(denial)?;
    let both = p.implies(q)?.and(q.implies(p)?)?;
    let (forwards, backwards) = Thm::assume(both)?.and_elim()?;
    Ok(denial.not_elim(&forwards.iff_intro(&backwards)?)?.not_intro(both)?)
}

/// From `f = g`, `∀x. f(x) = g(x)`.
pub fn pointwise(equation: &Thm) -> Result<Thm> {
    let x = parameter_of(equation.sides()?.0)?;
    Ok(applied(equation, &[x])?.generalize(&[x])?)
}

/// From `f ≠ g`, `¬∀x. f(x) = g(x)`.
pub fn differ_somewhere(denial: &Thm) -> Result<Thm> {
    let (f, g) = denied_sides(denial)?;
    let x = parameter_of(f)?;
    let everywhere = Term::forall(&[x], f.app(x)?.equals(g.app(x)?)?)?;
    let equal = Thm::assume(everywhere)?.specialize(&[x])?.abstraction(x)?;
    Ok(denial.not_elim(&equal)?.not_intro(everywhere)?)
}

/// From `∃x. p(x)` or `¬∀x. p(x)`, the instance at a chosen witness.
pub fn witness(theorem: &Thm) -> Result<Thm> {
    let denied = theorem.conclusion().as_builtin(Builtin::Not);
    let Some([p]) = denied.and_then(|[all]| all.as_builtin(Builtin::Forall)) else {
        return Ok(theorem.choice()?);
    };
    let x = parameter_of(p)?;
    let fails = p.app(x)?.negated()?;
    let some = Thm::assume(fails)?.exists_intro(Term::lam(x, fails)?, x)?;
    let holds = Thm::assume(some.conclusion().negated()?)?.not_elim(&some)?;
    let all = holds.by_contradiction(p.app(x)?)?.generalize(&[x])?;
    Ok(theorem.not_elim(&all)?.by_contradiction(some.conclusion())?.choice()?)
}

/// `0 < y ∨ y < 0 ∨ x div y = 0`, stated as implications.
pub fn zero_divisor(x: Term, y: Term) -> Result<Thm> {
    let zero = Term::int(0)?;
    let (below, above) = (Builtin::Le.of(&[y, zero])?, Builtin::Le.of(&[zero, y])?);
    let equal = Law::Antisymmetry.theorem()?.specialize(&[y, zero])?;
    let equal = equal.mp(&Thm::assume(below)?)?.mp(&Thm::assume(above)?)?;
    let quotient = under(Builtin::Div.of(&[x])?, &equal)?;
    let quotient = quotient.trans(&Law::ZeroDivisor.theorem()?.specialize(&[x])?)?;
    Ok(quotient.discharge(above)?.discharge(below)?)
}

/// `¬(0 ≤ x) ⇒ int(nat(x)) = 0`.
fn clamped(x: Term) -> Result<Thm> {
    let zero = Term::int(0)?;
    let negative = Builtin::Le.of(&[zero, x])?.negated()?;
    let at_most = Thm::combine(&[(1.into(), Thm::assume(negative)?)], Builtin::Le.of(&[x, zero])?)?;
    Ok(Law::IntOfNegative.theorem()?.specialize(&[x])?.mp(&at_most)?.discharge(negative)?)
}

/// `0 ≤ x`, if `x` is made by adding and multiplying `Nat`s.
pub fn non_negative(x: Term) -> Result<Option<Thm>> {
    let claim = Builtin::Le.of(&[Term::int(0)?, x])?;
    if let Some([n]) = x.as_builtin(Builtin::IntOfNat) {
        return Ok(Some(Law::NatSign.theorem()?.specialize(&[n])?));
    }
    let product = x.as_builtin(Builtin::Mul);
    let Some([a, b]) = x.as_builtin(Builtin::Add).or(product).filter(|_| x.size() < 10_000) else {
        return Ok(x.as_int().and_then(|_| Thm::combine(&[], claim).ok()));
    };
    let Some(left) = with_stack(|| non_negative(a))? else { return Ok(None) };
    let Some(right) = with_stack(|| non_negative(b))? else { return Ok(None) };
    Ok(Some(match product {
        Some(_) => instance(&Law::ProductSign.theorem()?, &[a, b], &[&left, &right])?,
        None => Thm::combine(&[(1.into(), left), (1.into(), right)], claim)?,
    }))
}

/// What `int(nat(x))` is.
pub fn round_trip(x: Term) -> Result<Thm> {
    let unchanged = Law::IntOfNat.theorem()?.specialize(&[x])?;
    let sign = Law::NatSign.theorem()?.specialize(&[Builtin::NatOfInt.of(&[x])?])?;
    Ok(match non_negative(x)? {
        Some(proof) => unchanged.mp(&proof)?.and_intro(&sign)?,
        None => unchanged.and_intro(&clamped(x)?)?.and_intro(&sign)?,
    })
}

/// From `int(m) = int(n)`, `m = n`.
fn same_natural(m: Term, n: Term, equal: &Thm) -> Result<Thm> {
    let inverse = |it| Law::NatOfInt.theorem()?.specialize(&[it]);
    let equal = under(Builtin::NatOfInt.term(), equal)?;
    Ok(inverse(m)?.sym()?.trans(&equal)?.trans(&inverse(n)?)?)
}

/// `0 ≤ less ⇒ nat(x) = succ(nat(less))`, where `less` is the polynomial `x - 1`. `smaller` is
/// `nat(less)`, or a `Nat` of which `less` is the `int`.
pub fn successor(x: Term, less: Term, smaller: Term) -> Result<Thm> {
    let premise = Thm::assume(Builtin::Le.of(&[Term::int(0)?, less])?)?;
    let unchanged = |it| {
        let sign =
            Thm::combine(&[(1.into(), premise.clone())], Builtin::Le.of(&[Term::int(0)?, it])?)?;
        instance(&Law::IntOfNat.theorem()?, &[it], &[&sign])
    };
    let step = Law::IntOfSucc.theorem()?.specialize(&[smaller])?;
    let mut parts = vec![(1.into(), unchanged(x)?), ((-1).into(), step)];
    if smaller.as_builtin(Builtin::NatOfInt) == Some([less]) {
        parts.push(((-1).into(), unchanged(less)?));
    }
    let m = Builtin::NatOfInt.of(&[x])?;
    let n = Datatype::nat().constructors[1].constant.term().app(smaller)?;
    let claim = Builtin::IntOfNat.of(&[m])?.equals(Builtin::IntOfNat.of(&[n])?)?;
    Ok(same_natural(m, n, &Thm::combine(&parts, claim)?)?.discharge(premise.conclusion())?)
}

/// `a ≤ b ⇒ b ≤ a ⇒ a = b`, for two `Int`s or two `Nat`s.
pub fn antisymmetry(a: Term, b: Term) -> Result<Thm> {
    if a.ty() == Type::int() {
        return Ok(Law::Antisymmetry.theorem()?.specialize(&[a, b])?);
    }
    let (x, y) = (Builtin::IntOfNat.of(&[a])?, Builtin::IntOfNat.of(&[b])?);
    let (below, above) = (Builtin::Le.of(&[x, y])?, Builtin::Le.of(&[y, x])?);
    let equal = antisymmetry(x, y)?.mp(&Thm::assume(below)?)?.mp(&Thm::assume(above)?)?;
    Ok(same_natural(a, b, &equal)?.discharge(above)?.discharge(below)?)
}

/// `⊥`, from an equation between two different values.
pub fn distinct(equation: &Thm) -> Result<Thm> {
    let (left, _) = equation.sides()?;
    if left.ty() == Type::int() {
        Ok(Thm::combine(&[(1.into(), equation.clone())], Term::boolean(false))?)
    } else if left.ty() == Type::bool() {
        let equation = if left == Term::boolean(true) { equation } else { &equation.sym()? };
        Ok(equation.eq_mp(&Thm::truth())?)
    } else {
        constructors::distinct(equation)
    }
}

/// Defines the number of constructors in a value of this type.
pub fn define_size(ty: Type) -> Result<Definition> {
    let (size, x) = (Term::var("size", Type::fun(ty, Type::nat())), Term::var("x", ty));
    let datatype = ty.datatype().ok_or_else(|| wrong_form(x, "of a datatype"))?;
    let mut types = vec![(datatype.case_result, Type::nat())];
    datatype.ty.matches(ty, &mut types);
    let mut body = datatype.case.instance(&types).app(x)?;
    for shape in constructors::shapes(x)? {
        let mut sum = Term::int(1)?;
        for &field in shape.fields.iter().filter(|field| field.ty() == ty) {
            sum = Builtin::Add.of(&[sum, Builtin::IntOfNat.of(&[size.app(field)?])?])?;
        }
        body = body.app(Term::lams(&shape.fields, Builtin::NatOfInt.of(&[sum])?)?)?;
    }
    Ok(Definition::new(size, &[x], body)?)
}

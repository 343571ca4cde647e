//! Computation by definitions, one step at a time, and the equalities that it gives.

use num_traits::{One, Signed, Zero};
use septrace_kernel::{Builtin, Datatype, Law, Term, TermKind, Thm, with_stack};

use crate::constructors::{as_case, constructor_index, reduce_case};
use crate::rules::{applied, instance, under, unfold};
use crate::terms::open;
use crate::{Budget, Env, Result};

/// How many steps are taken to bring two heads together.
const LONGEST_CHAIN: usize = 64;

/// `term = reduct`, by one step at the head. A recursive `def` unfolds only on a constructor, so
/// until then the step is taken in the argument that it examines.
pub fn step(env: &Env, term: Term) -> Result<Option<Thm>> {
    if let Some((value, branches)) = as_case(term) {
        if let Some(chosen) = reduce_case(term)? {
            return Ok(Some(chosen));
        }
        let inner = with_stack(|| step(env, value))?;
        return inner.map(|inner| applied(&under(term.head(), &inner)?, &branches)).transpose();
    }
    if let Some(equation) = cancel_coercions(term)?.or(as_nat_constructor(term)?) {
        return Ok(Some(equation));
    }
    let definition = term.head().as_const().and_then(|constant| env.definition(constant));
    if let Some(position) = definition.and_then(|definition| definition.decreasing) {
        let (head, arguments) = term.spine();
        let Some(&argument) = arguments.get(position) else { return Ok(None) };
        if !is_constructed(argument) {
            let Some(inner) = with_stack(|| step(env, argument))? else { return Ok(None) };
            let so_far = under(head.apply(&arguments[..position])?, &inner)?;
            return applied(&so_far, &arguments[position + 1..]).map(Some);
        }
    }
    unfold(env, term)
}

/// Whether a `match` on `value` can choose its arm.
pub fn is_constructed(value: Term) -> bool {
    constructor_index(value).is_some() || as_nat_constructor(value).is_ok_and(|own| own.is_some())
}

/// `term = branch`, if `term` is a `match` on a constructor or a numeral.
pub fn choose_arm(term: Term) -> Result<Option<Thm>> {
    let Some((value, branches)) = as_case(term) else { return Ok(None) };
    let Some(constructed) = as_nat_constructor(value)? else { return reduce_case(term) };
    let shown = applied(&under(term.head(), &constructed)?, &branches)?;
    reduce_case(shown.sides()?.1)?.map(|chosen| Ok(shown.trans(&chosen)?)).transpose()
}

/// Restores the form that the elaborator gives to numbers, after a `Nat` variable was replaced.
pub fn cancel_coercions(term: Term) -> Result<Option<Thm>> {
    if let Some([inner]) = term.as_builtin(Builtin::NatOfInt) {
        let Some([n]) = inner.as_builtin(Builtin::IntOfNat) else { return Ok(None) };
        return Ok(Some(Law::NatOfInt.theorem()?.specialize(&[n])?));
    }
    let Some([n]) = term.as_builtin(Builtin::IntOfNat) else { return Ok(None) };
    if let Some([e]) = n.as_builtin(Builtin::NatOfInt) {
        let Some(sign) = non_negative(e)? else { return Ok(None) };
        return instance(&Law::IntOfNat.theorem()?, &[e], &[&sign]).map(Some);
    }
    Ok(match constructor_index(n) {
        Some(0) => Some(Law::IntOfZero.theorem()?),
        Some(_) => Some(Law::IntOfSucc.theorem()?.specialize(&n.spine().1)?),
        None => None,
    })
}

/// `0 ≤ e`, if `e` is made of `Nat`s and numerals by `+` and `×`.
pub fn non_negative(e: Term) -> Result<Option<Thm>> {
    let claim = Builtin::Le.of(&[Term::int(0)?, e])?;
    if let Some(value) = e.as_int() {
        return Ok(if value.is_negative() { None } else { Some(Thm::combine(&[], claim)?) });
    }
    if let Some([n]) = e.as_builtin(Builtin::IntOfNat) {
        return Ok(Some(Law::NatSign.theorem()?.specialize(&[n])?));
    }
    let sum = e.as_builtin(Builtin::Add);
    let Some([a, b]) = sum.or(e.as_builtin(Builtin::Mul)) else { return Ok(None) };
    let (Some(left), Some(right)) = (with_stack(|| non_negative(a))?, non_negative(b)?) else {
        return Ok(None);
    };
    Ok(Some(match sum {
        Some(_) => Thm::combine(&[(1.into(), left), (1.into(), right)], claim)?,
        None => instance(&Law::ProductSign.theorem()?, &[a, b], &[&left, &right])?,
    }))
}

/// `nat(0) = zero`, or `nat(e + 1) = succ(nat(e))`.
fn as_nat_constructor(term: Term) -> Result<Option<Thm>> {
    let Some([e]) = term.as_builtin(Builtin::NatOfInt) else { return Ok(None) };
    let constructor = |index: usize| Datatype::nat().constructors[index].constant.term();
    let before = match (e.as_int(), e.as_builtin(Builtin::Add)) {
        (Some(k), _) if k.is_zero() => return from_value(&Law::IntOfZero.theorem()?).map(Some),
        (Some(k), _) => Term::int(k - 1)?,
        (_, Some([a, k])) => match k.as_int() {
            Some(k) if k.is_one() => a,
            Some(k) => Builtin::Add.of(&[a, Term::int(k - 1)?])?,
            None => return Ok(None),
        },
        _ => return Ok(None),
    };
    let (n, value) = match before.as_builtin(Builtin::IntOfNat) {
        Some([n]) => (n, Thm::refl(before)?),
        None => {
            let n = Builtin::NatOfInt.of(&[before])?;
            let Some(value) = cancel_coercions(Builtin::IntOfNat.of(&[n])?)? else {
                return Ok(None);
            };
            (n, value)
        }
    };
    let successor = Law::IntOfSucc.theorem()?.specialize(&[n])?;
    let claim = Builtin::IntOfNat.of(&[constructor(1).app(n)?])?.equals(e)?;
    from_value(&Thm::combine(&[(1.into(), successor), (1.into(), value)], claim)?).map(Some)
}

/// From `int(n) = e`, `nat(e) = n`.
pub fn from_value(value: &Thm) -> Result<Thm> {
    let back = Law::NatOfInt.theorem()?.specialize(&value.sides()?.0.spine().1)?;
    Ok(under(Builtin::NatOfInt.term(), value)?.sym()?.trans(&back)?)
}

/// `term = reduct` for each reduct in turn, the first being `term` itself.
fn reducts(env: &Env, term: Term) -> Result<Vec<Thm>> {
    let mut chain = vec![Thm::refl(term)?];
    while let Some(last) = chain.last().filter(|_| chain.len() < LONGEST_CHAIN) {
        let Some(next) = step(env, last.sides()?.1)? else { break };
        chain.push(last.trans(&next)?);
    }
    Ok(chain)
}

/// The ways to reduce `a` and `b` that are worth comparing, the shortest first. Each is
/// `a = a'` and `b = b'`, where `a'` and `b'` have the same head, or one has no constant for a head.
pub(crate) fn meetings(env: &Env, a: Term, b: Term, budget: &Budget) -> Result<Vec<(Thm, Thm)>> {
    let (left, right) = (reducts(env, a)?, reducts(env, b)?);
    budget.spend(10 * (left.len() + right.len()) as u64)?;
    let end = |chain: &[Thm], i: usize| chain.get(i).and_then(|link| Some(link.sides().ok()?.1));
    let mut found = Vec::new();
    for total in 0..left.len() + right.len() - 1 {
        for i in total.saturating_sub(right.len() - 1)..=total.min(left.len() - 1) {
            let (Some(x), Some(y)) = (end(&left, i), end(&right, total - i)) else { continue };
            let heads = x.head().as_const().zip(y.head().as_const());
            if heads.is_some_and(|(f, g)| f != g) {
                continue;
            }
            if total > 0 {
                found.push((left[i].clone(), right[total - i].clone()));
            }
            // Unfolding one `def` on both sides only repeats the comparison of its arguments,
            // at a cost that doubles with each level, unless it goes on to compute.
            let computes = |next: Option<Term>| next.and_then(as_case).is_some();
            let computing = [Some(x), end(&left, i + 1), end(&right, total - i + 1)];
            if heads.is_some() && !computing.into_iter().any(computes) && !is_coercion(x) {
                return Ok(found);
            }
        }
    }
    Ok(found)
}

fn is_coercion(term: Term) -> bool {
    term.as_builtin::<1>(Builtin::IntOfNat).or(term.as_builtin(Builtin::NatOfInt)).is_some()
}

/// `a = b`, if they differ only by definitions.
pub fn prove_equal(env: &Env, a: Term, b: Term, budget: &Budget) -> Result<Option<Thm>> {
    if a.ty() != b.ty() {
        return Ok(None);
    }
    if let Some(equation) = with_stack(|| equal_parts(env, a, b, budget))? {
        return Ok(Some(equation));
    }
    for (left, right) in meetings(env, a, b, budget)? {
        let (x, y) = (left.sides()?.1, right.sides()?.1);
        if let Some(middle) = with_stack(|| equal_parts(env, x, y, budget))? {
            return Ok(Some(left.trans(&middle)?.trans(&right.sym()?)?));
        }
    }
    Ok(None)
}

fn equal_parts(env: &Env, a: Term, b: Term, budget: &Budget) -> Result<Option<Thm>> {
    budget.spend(2)?;
    if a == b {
        return Ok(Some(Thm::refl(a)?));
    }
    if matches!(a.kind(), TermKind::Lam(..)) || matches!(b.kind(), TermKind::Lam(..)) {
        let (x, body) = open(a)?;
        let inner = prove_equal(env, body, b.app(x)?, budget)?;
        return inner.map(|inner| Ok(inner.abstraction(x)?)).transpose();
    }
    let ((f, left), (g, right)) = (a.spine(), b.spine());
    if f != g || left.len() != right.len() {
        return Ok(None);
    }
    let mut equation = Thm::refl(f)?;
    for (x, y) in left.into_iter().zip(right) {
        let Some(argument) = prove_equal(env, x, y, budget)? else { return Ok(None) };
        equation = equation.congruence(&argument)?;
    }
    Ok(Some(equation))
}

/// The theorem with `wanted` for its conclusion, which may differ from its own by definitions.
pub fn convert(env: &Env, theorem: &Thm, wanted: Term, budget: &Budget) -> Result<Thm> {
    let found = theorem.conclusion();
    if found == wanted {
        return Ok(theorem.clone());
    }
    let different = septrace_kernel::Error::Different { expected: wanted, found };
    Ok(prove_equal(env, found, wanted, budget)?.ok_or(different)?.eq_mp(theorem)?)
}

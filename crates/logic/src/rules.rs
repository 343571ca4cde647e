//! Derived rules of `Bool`.

use septrace_kernel::{Builtin, Const, Law, Term, Thm, Type};

use crate::terms::wrong_form;
use crate::{Env, Result};

/// From `x = y`, `f(x) = f(y)`.
pub fn under(f: Term, equation: &Thm) -> Result<Thm> {
    Ok(Thm::refl(f)?.congruence(equation)?)
}

/// From `f = g`, `f(arguments) = g(arguments)`.
pub fn applied(equation: &Thm, arguments: &[Term]) -> Result<Thm> {
    arguments.iter().try_fold(equation.clone(), |eq, x| Ok(eq.congruence(&Thm::refl(*x)?)?))
}

/// From `x = y` and `context(x)`, `context(y)`.
pub fn transport(context: Term, equation: &Thm, proof: &Thm) -> Result<Thm> {
    Ok(under(context, equation)?.eq_mp(proof)?)
}

/// From `p`, `p = ⊤`.
pub fn equals_true(proof: &Thm) -> Result<Thm> {
    let to = Thm::truth().discharge(proof.conclusion())?;
    Ok(to.iff_intro(&proof.discharge(Term::boolean(true))?)?)
}

/// From `¬p`, `p = ⊥`.
pub fn equals_false(denial: &Thm) -> Result<Thm> {
    let claim = denial.conclusion();
    let [p] = claim.as_builtin(Builtin::Not).ok_or_else(|| wrong_form(claim, "a negation"))?;
    let to = denial.not_elim(&Thm::assume(p)?)?.discharge(p)?;
    let absurd = Term::boolean(false);
    Ok(to.iff_intro(&Thm::assume(absurd)?.by_contradiction(p)?.discharge(absurd)?)?)
}

/// From `p = ⊤`, `p`. From `p = ⊥`, `¬p`.
pub fn from_truth_value(equation: &Thm) -> Result<Thm> {
    let (p, value) = equation.sides()?;
    if value == Term::boolean(true) {
        return Ok(equation.sym()?.eq_mp(&Thm::truth())?);
    }
    Ok(equation.eq_mp(&Thm::assume(p)?)?.not_intro(p)?)
}

/// `p ∨ ¬p`.
pub fn excluded_middle(p: Term) -> Result<Thm> {
    let goal = p.or(p.negated()?)?;
    let denial = Thm::assume(goal.negated()?)?;
    let not_p = denial.not_elim(&Thm::assume(p)?.or_intro_left(p.negated()?)?)?.not_intro(p)?;
    Ok(denial.not_elim(&not_p.or_intro_right(p)?)?.by_contradiction(goal)?)
}

/// From `q` under the hypothesis `p`, and `q` under the hypothesis `¬p`: `q`.
pub fn by_cases(p: Term, when_true: &Thm, when_false: &Thm) -> Result<Thm> {
    Ok(excluded_middle(p)?.or_elim(when_true, when_false)?)
}

/// `(if c then a else b) = a` from `c`, or `… = b` from `¬c`.
pub fn choose_branch(conditional: Term, decided: &Thm) -> Result<Thm> {
    let [c, a, b] =
        conditional.as_builtin(Builtin::Ite).ok_or_else(|| wrong_form(conditional, "an `if`"))?;
    let (value, law) = match decided.conclusion() == c {
        true => (equals_true(decided)?, Law::IfTrue),
        false => (equals_false(decided)?, Law::IfFalse),
    };
    let law = law.theorem()?.substitute_types(&[(Type::var("a"), a.ty())])?.specialize(&[a, b])?;
    Ok(applied(&under(Builtin::Ite.at(a.ty()), &value)?, &[a, b])?.trans(&law)?)
}

/// The proofs of the parts of a conjunction, from the left.
pub fn conjuncts(proof: &Thm) -> Vec<Thm> {
    let (mut found, mut pending) = (Vec::new(), vec![proof.clone()]);
    while let Some(proof) = pending.pop() {
        match proof.and_elim() {
            Ok((left, right)) => pending.extend([right, left]),
            Err(_) => found.push(proof),
        }
    }
    found
}

/// Specialises a lemma, then gives it its premises.
pub fn instance(lemma: &Thm, arguments: &[Term], premises: &[&Thm]) -> Result<Thm> {
    Ok(premises.iter().try_fold(lemma.specialize(arguments)?, |rule, premise| rule.mp(premise))?)
}

/// Turns `∀xs. c(xs) = body` into an equation for `term`, which is `c` applied to at least
/// `arity` arguments.
pub fn unfold_with(equation: &Thm, constant: Const, arity: usize, term: Term) -> Result<Thm> {
    let (head, arguments) = term.spine();
    let (own, extra) =
        arguments.split_at_checked(arity).ok_or_else(|| wrong_form(term, "fully applied"))?;
    let mut types = Vec::new();
    constant.ty().matches(head.ty(), &mut types);
    let equation = if types.is_empty() { equation } else { &equation.substitute_types(&types)? };
    applied(&equation.specialize(own)?, extra)
}

/// `term = body`, if `term` is a `def` applied to all its parameters.
pub fn unfold(env: &Env, term: Term) -> Result<Option<Thm>> {
    let definition = term.head().as_const().and_then(|constant| env.definition(constant));
    let Some(definition) = definition.filter(|d| term.spine().1.len() >= d.arity) else {
        return Ok(None);
    };
    unfold_with(&definition.equation, definition.constant, definition.arity, term).map(Some)
}

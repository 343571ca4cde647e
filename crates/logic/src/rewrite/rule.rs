//! Facts as rewrite rules.

use septrace_kernel::{Builtin, Term, Thm, Type};

use super::tidy_numbers;
use crate::connective::Form;
use crate::rules::{equals_false, equals_true, unfold};
use crate::terms::{open_foralls, replace};
use crate::{Budget, Env, Known, Result, Unifier, Views};

/// `left = right`, for any values of some variables and unknown types, under some conditions.
#[derive(Clone)]
pub struct Rule {
    variables: Vec<Term>,
    /// Hypotheses of the equation.
    conditions: Vec<Term>,
    equation: Thm,
}

/// A rule, fitted to one term.
pub struct Instance {
    pub equation: Thm,
    /// Hypotheses of the equation, which remain to be proved.
    pub conditions: Vec<Term>,
    /// The variables for which the term gave no value.
    pub undetermined: Vec<Term>,
    pub(super) unifier: Unifier,
}

impl Rule {
    /// The rules in a fact. `P ⊣⊢ Q` is an equation, `¬p` is `p = ⊥`, and any other `p` is `p = ⊤`.
    pub fn all_in(env: &Env, fact: &Thm) -> Result<Vec<Rule>> {
        let mut found = Vec::new();
        let start = Rule { variables: Vec::new(), conditions: Vec::new(), equation: fact.clone() };
        let mut pending = vec![start];
        while let Some(mut rule) = pending.pop() {
            let (variables, claim) = open_foralls(rule.equation.conclusion())?;
            let proof = rule.equation.specialize(&variables)?;
            rule.variables.extend(variables);
            let with = |equation| Rule { equation, ..rule.clone() };
            match Form::of(claim) {
                Form::Implies(condition, _) => {
                    let mut rule = with(proof.mp(&Thm::assume(condition)?)?);
                    rule.conditions.push(condition);
                    pending.push(rule);
                }
                Form::And(..) => {
                    let (left, right) = proof.and_elim()?;
                    pending.extend([with(right), with(left)]);
                }
                Form::Not(_) => found.push(with(equals_false(&proof)?)),
                _ if claim.as_eq().is_some() => found.push(with(proof)),
                _ if claim.as_known::<2>(Known::Equivalent).is_some() => {
                    let Some(meaning) = unfold(env, claim)? else { continue };
                    let (there, back) = meaning.eq_mp(&proof)?.and_elim()?;
                    found.push(with(env.infer("entails_antisym", &[&there, &back])?));
                }
                _ => found.push(with(equals_true(&proof)?)),
            }
        }
        Ok(found)
    }

    pub fn reversed(self) -> Result<Rule> {
        Ok(Rule { equation: self.equation.sym()?, ..self })
    }

    pub fn sides(&self) -> Result<(Term, Term)> {
        Ok(self.equation.sides()?)
    }

    /// Whether the left side would match every term of its type.
    pub fn matches_anything(&self) -> Result<bool> {
        Ok(self.variables.contains(&self.sides()?.0.head()))
    }

    /// Whether the rule matches its own result, as `a + b = b + a` does.
    pub(super) fn permutes(&self) -> Result<bool> {
        let copies = self.variables.iter().map(|x| (*x, Term::var("x", x.ty())));
        Ok(self.fit(self.sides()?.1.substitute(&copies.collect::<Vec<_>>())?)?.is_some())
    }

    /// The instance whose left side is `term`.
    pub fn fit(&self, term: Term) -> Result<Option<Instance>> {
        let left = self.sides()?.0;
        if left.head().as_const().is_some_and(|head| term.head().as_const() != Some(head)) {
            return Ok(None);
        }
        let mut unifier = Unifier::default();
        unifier.declare(&self.variables);
        let equation = if unifier.unify(left, term) {
            unifier.resolve_theorem(&self.equation)?
        } else if self.fit_numbers(&mut unifier, term)? {
            let equation = unifier.resolve_theorem(&self.equation)?;
            match tidy_numbers(equation.sides()?.0, &Budget::default())? {
                Some(tidied) if tidied.sides()?.1 == term => tidied.sym()?.trans(&equation)?,
                _ => return Ok(None),
            }
        } else {
            return Ok(None);
        };
        let conditions = self.conditions.iter().map(|condition| unifier.resolve(*condition));
        let conditions = conditions.collect::<Result<Vec<_>>>()?;
        let parts = conditions.iter().copied().chain([equation.conclusion()]);
        let undetermined = parts.flat_map(|part| unifier.open_in(part)).collect();
        Ok(Some(Instance { equation, conditions, undetermined, unifier }))
    }

    /// Unifies the left side with `term`, where `int(n)` may stand for any sum of `Nat`s.
    fn fit_numbers(&self, unifier: &mut Unifier, term: Term) -> Result<bool> {
        let mut stand_ins = Vec::new();
        for n in self.variables.iter().filter(|x| x.ty() == Type::nat()) {
            stand_ins.push((*n, Builtin::IntOfNat.of(&[*n])?, unifier.fresh("n", Type::int())));
        }
        if stand_ins.is_empty() {
            return Ok(false);
        }
        let mut stand_in = |part| stand_ins.iter().find(|own| own.1 == part).map(|own| own.2);
        if !unifier.unify(replace(self.sides()?.0, &mut stand_in)?, term) {
            return Ok(false);
        }
        for (n, _, stand_in) in stand_ins {
            if !unifier.is_open(stand_in) {
                unifier.unify(n, Builtin::NatOfInt.of(&[unifier.resolve(stand_in)?])?);
            }
        }
        Ok(true)
    }
}

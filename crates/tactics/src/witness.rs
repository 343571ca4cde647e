//! `exists`: giving values to the `∃`s of the goal, wherever in a conjunction they stand.

use septrace_kernel::{Term, Thm, with_stack};
use septrace_logic::connective::{Form, Logic};
use septrace_logic::reduction::step;
use septrace_logic::terms::{open, parameter_of};
use septrace_logic::{Budget, Known, Unifier, Views, order};
use septrace_syntax::ast;

use crate::failure::{Failed, Outcome};
use crate::goal::Goal;
use crate::prover::Prover;

impl Prover {
    pub fn exists(&mut self, mut goal: Goal, witnesses: &[ast::Term]) -> Outcome<Vec<Goal>> {
        let original = goal.clone();
        self.enter(&mut goal)?;
        let (mut left, mut misfit) = (witnesses, None);
        // The `∃`s in plain sight come before those inside `def`s.
        for unfolds in [false, true] {
            let mut search = Witnesses { goal: &goal, budget: &self.budget, left, unfolds, misfit };
            let proof = search.fill(goal.conclusion)?;
            (left, misfit) = (search.left, search.misfit);
            if let Some(proof) = proof {
                self.strengthen(&mut goal, &proof)?;
            }
        }
        if let Some(unused) = left.first() {
            let nowhere =
                || Failed::unsuitable("the goal has no `∃` for this value").at(unused.span);
            return Err(misfit.unwrap_or_else(|| nowhere().with_goal(&original)));
        }
        self.tidy(&mut goal)?;
        Ok(vec![goal])
    }
}

struct Witnesses<'a, 'b> {
    goal: &'a Goal,
    budget: &'a Budget,
    left: &'b [ast::Term],
    unfolds: bool,
    /// Why the next witness did not do for a variable that was then passed over.
    misfit: Option<Failed>,
}

impl Witnesses<'_, '_> {
    /// A proof that `formula` follows from itself with some witnesses put in, if any went in.
    fn fill(&mut self, formula: Term) -> Outcome<Option<Thm>> {
        if self.left.is_empty() {
            return Ok(None);
        }
        self.budget.spend(5)?;
        let env = &self.goal.env;
        with_stack(|| match Form::of(formula) {
            Form::Exists(f) => self.fill_quantifier(formula, f),
            Form::And(a, b) | Form::Star(a, b) => match (self.fill(a)?, self.fill(b)?) {
                (None, None) => Ok(None),
                (first, second) => {
                    let first = first.map_or_else(|| order::refl(env, a), Ok)?;
                    let second = second.map_or_else(|| order::refl(env, b), Ok)?;
                    Ok(Some(order::monotone(env, formula, &[&first, &second])?))
                }
            },
            Form::Spec(inner) | Form::Pure(inner) => {
                let proof = self.fill(inner)?;
                Ok(proof.map(|proof| order::monotone(env, formula, &[&proof])).transpose()?)
            }
            Form::Other if self.unfolds && formula.known_head() != Some(Known::Wp) => {
                let Some(equation) = step(env, formula)? else { return Ok(None) };
                let proof = self.fill(equation.sides()?.1)?;
                Ok(proof.map(|proof| order::then_equal(&proof, &equation.sym()?)).transpose()?)
            }
            _ => Ok(None),
        })
    }

    fn fill_quantifier(&mut self, formula: Term, f: Term) -> Outcome<Option<Thm>> {
        let (env, x) = (&self.goal.env, parameter_of(f)?);
        let [written, later @ ..] = self.left else { return Ok(None) };
        // This opens every inner `∃`, so it is left until a witness is missing.
        let by_equations = || fixed_by_equations(x, f.app(x)?);
        let value = match written.kind {
            ast::TermKind::Hole => Ok(by_equations()?.1),
            _ => self.goal.elaborator().term(written, Some(x.ty())).map(Some),
        };
        let value = match value {
            Ok(value) => {
                (self.left, self.misfit) = (later, None);
                value
            }
            Err(misfit) => {
                let (true, fixed) = by_equations()? else { return Err(misfit.into()) };
                self.misfit.get_or_insert(misfit.into());
                fixed
            }
        };
        let Some(value) = value else {
            let inner = self.fill(f.app(x)?)?;
            return Ok(inner
                .map(|inner| order::monotone_under(env, formula, x, &inner))
                .transpose()?);
        };
        let mut proof = order::witness(env, f, value)?;
        if let Some(shorter) = self.drop_settled_equation(f.app(value)?)? {
            proof = order::trans(env, &shorter, &proof)?;
        }
        Ok(Some(match self.fill(order::sides(&proof)?.0)? {
            Some(inner) => order::trans(env, &inner, &proof)?,
            None => proof,
        }))
    }

    /// `a = a ∧ rest` from `rest`.
    fn drop_settled_equation(&self, formula: Term) -> Outcome<Option<Thm>> {
        let form = Form::of(formula);
        let (Form::And(first, rest) | Form::Star(first, rest)) = form else { return Ok(None) };
        let equation = if let Form::Pure(inner) = Form::of(first) { inner } else { first };
        let Some((a, _)) = equation.as_eq().filter(|(a, b)| a == b) else { return Ok(None) };
        let (holds, claim) = (Thm::refl(a)?, order::below(rest, formula)?);
        let law = match (Logic::of(formula.ty()), form) {
            (Some(Logic::Bool), _) => {
                return Ok(Some(order::implication(rest, |rest| Ok(holds.and_intro(&rest)?))?));
            }
            (Some(Logic::Spec), _) => "spec_and_pure",
            (_, Form::Star(..)) => "star_with_pure",
            _ => "and_with_pure",
        };
        Ok(Some(self.goal.env.conclude(law, &[&holds], claim)?))
    }
}

/// Whether an equation among the conjuncts of `body` mentions `x`, and the value that they force.
fn fixed_by_equations(x: Term, body: Term) -> Outcome<(bool, Option<Term>)> {
    let (mut unifier, mut mentioned, mut pending) = (Unifier::default(), false, vec![body]);
    unifier.declare(&[x]);
    while let Some(formula) = pending.pop() {
        match Form::of(formula) {
            Form::And(a, b) | Form::Star(a, b) => pending.extend([b, a]),
            Form::Pure(inner) | Form::Spec(inner) => pending.push(inner),
            Form::Exists(f) => {
                let (inner, body) = open(f)?;
                unifier.declare(&[inner]);
                pending.push(body);
            }
            _ => {
                if let Some((a, b)) = formula.as_eq().filter(|_| formula.mentions(x)) {
                    mentioned = true;
                    unifier.unify(a, b);
                }
            }
        }
    }
    let value = unifier.resolve(x)?;
    Ok((mentioned, unifier.open_in(value).is_empty().then_some(value)))
}

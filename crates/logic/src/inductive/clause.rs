//! A rule in the one form `∀variables. conditions ⇒ (premise ≤ p(arguments))`.

use septrace_kernel::{Term, Thm};

use super::lattice::Lattice;
use super::monotone::monotone;
use super::{Refusal, Rule};
use crate::Result;
use crate::connective::Form;
use crate::order::below;
use crate::terms::{name_of, open};

pub(super) struct Clause {
    /// What the written rule binds or assumes before its conclusion, outermost first.
    pub layers: Vec<Layer>,
    pub variables: Vec<Term>,
    /// `Bool`s that do not mention the predicate. Only the rule of a `Prop` has any.
    pub conditions: Vec<Term>,
    pub premise: Term,
    pub arguments: Vec<Term>,
    /// `premise(p) ≤ premise(q)`, under the hypothesis `∀xs. p(xs) ≤ q(xs)`.
    pub monotone: Thm,
}

#[derive(Clone, Copy)]
pub(super) enum Layer {
    Variable(Term),
    Hypothesis(Term),
}

/// `a ∧ b ∧ …`, if there is any.
pub(super) fn conjunction(parts: &[Term]) -> Result<Option<Term>> {
    let Some((first, rest)) = parts.split_first() else { return Ok(None) };
    Ok(Some(rest.iter().try_fold(*first, |all, part| all.and(*part))?))
}

/// From `a`, `b`, …, their conjunction, or `⊤`.
pub(super) fn conjoin(proofs: &[Thm]) -> Result<Thm> {
    let Some((first, rest)) = proofs.split_first() else { return Ok(Thm::truth()) };
    Ok(rest.iter().try_fold(first.clone(), |all, proof| all.and_intro(proof))?)
}

/// The `count` proofs that [`conjoin`] would join into `proof`.
pub(super) fn disjoin(mut proof: Thm, count: usize) -> Result<Vec<Thm>> {
    let mut parts = Vec::new();
    for _ in 1..count {
        let (earlier, last) = proof.and_elim()?;
        parts.push(last);
        proof = earlier;
    }
    parts.extend((count > 0).then_some(proof));
    parts.reverse();
    Ok(parts)
}

impl Clause {
    /// `p` stands for the predicate in the rule, and `q` is another variable of its type.
    pub fn read(
        lattice: &Lattice,
        rule: &Rule,
        [p, q]: [Term; 2],
        parameters: &[Term],
    ) -> std::result::Result<Clause, Refusal> {
        let (own, name) = (&rule.info.name, name_of(p).unwrap_or_default());
        let mut layers: Vec<_> = rule.parameters.iter().copied().map(Layer::Variable).collect();
        let (mut variables, mut conditions, mut rest) =
            (rule.parameters.clone(), Vec::new(), rule.statement);
        loop {
            match Form::of(rest) {
                Form::Forall(f) => {
                    let (x, body) = open(f)?;
                    variables.push(x);
                    layers.push(Layer::Variable(x));
                    rest = body;
                }
                Form::Implies(condition, later) => {
                    conditions.push(condition);
                    layers.push(Layer::Hypothesis(condition));
                    rest = later;
                }
                _ => break,
            }
        }
        let (premise, conclusion) = match (Form::of(rest), lattice.is_prop) {
            (Form::Entails(premise, conclusion), true) => (premise, Some(conclusion)),
            (_, true) => (rest, None),
            (_, false) => (
                conjunction(&std::mem::take(&mut conditions))?.unwrap_or(Term::boolean(true)),
                Some(rest),
            ),
        };
        let Some((_, arguments)) = conclusion.map(Term::spine).filter(|(head, _)| *head == p)
        else {
            let help = match lattice.is_prop {
                true => format!("a rule has the form `P ⊢ {name}(…)` or `H ⇒ (P ⊢ {name}(…))`"),
                false => format!("a rule has the form `{name}(…)` or `H ⇒ {name}(…)`"),
            };
            return Err(Refusal::new(
                "inductive-rule",
                format!("the rule `{own}` does not conclude `{name}`"),
                &help,
            ));
        };
        if arguments.iter().chain(&conditions).any(|part| part.mentions(p)) {
            let message = format!(
                "in the rule `{own}`, `{name}` may occur only in the premise and as the conclusion"
            );
            return Err(Refusal::new("not-monotone", message, ""));
        }
        let assumed = Thm::assume(pointwise(p, q, parameters)?)?;
        let monotone = monotone(&lattice.env, premise, [p, q], &assumed).map_err(|refusal| {
            Refusal { message: format!("in the rule `{own}`, {}", refusal.message), ..refusal }
        })?;
        Ok(Clause { layers, variables, conditions, premise, arguments, monotone })
    }

    /// `∀variables. conditions ⇒ (premise ≤ conclusion)`, each side with its own predicate for `p`.
    pub fn statement(&self, p: Term, in_premise: Term, in_conclusion: Term) -> Result<Term> {
        let step = below(
            self.premise.substitute(&[(p, in_premise)])?,
            in_conclusion.apply(&self.arguments)?,
        )?;
        let step =
            self.conditions.iter().try_rfold(step, |rest, condition| condition.implies(rest))?;
        Ok(Term::forall(&self.variables, step)?)
    }

    /// From a [`Clause::statement`], `premise ≤ conclusion` under the conditions.
    pub fn open(&self, statement: &Thm) -> Result<Thm> {
        let mut conditions = self.conditions.iter();
        let assume = |rest: Thm, condition: &Term| rest.mp(&Thm::assume(*condition)?);
        Ok(conditions.try_fold(statement.specialize(&self.variables)?, assume)?)
    }

    /// The converse of [`Clause::open`].
    pub fn close(&self, step: Thm) -> Result<Thm> {
        let step =
            self.conditions.iter().try_rfold(step, |step, condition| step.discharge(*condition))?;
        Ok(step.generalize(&self.variables)?)
    }
}

/// `∀xs. p(xs) ≤ q(xs)`.
pub(super) fn pointwise(p: Term, q: Term, xs: &[Term]) -> Result<Term> {
    Ok(Term::forall(xs, below(p.apply(xs)?, q.apply(xs)?)?)?)
}

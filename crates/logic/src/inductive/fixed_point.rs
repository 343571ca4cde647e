//! The meet of all predicates that are closed under the rules; its rules, and its induction.

use septrace_kernel::{Definition, Term, Thm};

use super::clause::{Clause, Layer, conjoin, conjunction, disjoin, pointwise};
use super::lattice::Lattice;
use crate::Result;
use crate::order::{self, trans};

pub(super) struct FixedPoint {
    pub lattice: Lattice,
    /// The variable that stands for the predicate in the clauses, and a second of its type.
    pub p: Term,
    pub q: Term,
    pub parameters: Vec<Term>,
    pub clauses: Vec<Clause>,
    /// That `q` is closed under all the rules.
    closed: Term,
    pub definition: Definition,
    pub predicate: Term,
}

impl FixedPoint {
    pub fn new(
        lattice: Lattice,
        [p, q]: [Term; 2],
        parameters: Vec<Term>,
        clauses: Vec<Clause>,
    ) -> Result<Self> {
        let closed =
            clauses.iter().map(|clause| clause.statement(p, q, q)).collect::<Result<Vec<_>>>()?;
        let closed = conjunction(&closed)?.unwrap_or(Term::boolean(true));
        let definition =
            Definition::new(p, &parameters, lattice.meet(q, closed, q.apply(&parameters)?)?)?;
        let predicate = definition.constant.term();
        Ok(FixedPoint { lattice, p, q, parameters, clauses, closed, definition, predicate })
    }

    /// `∀xs. predicate(xs) ≤ other(xs)`, from a proof that `other` is closed under the rules.
    fn least(&self, other: Term, closed: &Thm) -> Result<Thm> {
        let meaning = self.definition.equation.specialize(&self.parameters)?;
        let proof = self.lattice.meet_elim(meaning.sides()?.1, other, closed)?;
        let proof =
            order::rewritten(&proof, &meaning.sym()?, &Thm::refl(order::sides(&proof)?.1)?)?;
        Ok(proof.generalize(&self.parameters)?)
    }

    /// `premise(from) ≤ premise(to)`, from `∀xs. from(xs) ≤ to(xs)`.
    pub fn grow(&self, clause: &Clause, [from, to]: [Term; 2], growth: &Thm) -> Result<Thm> {
        Ok(clause.monotone.substitute(&[(self.p, from), (self.q, to)])?.cut(growth)?)
    }

    /// `premise ≤ predicate(arguments)`, under the clause's conditions.
    pub fn rule(&self, index: usize) -> Result<Thm> {
        let (clause, closed) = (&self.clauses[index], Thm::assume(self.closed)?);
        let grown = self.grow(clause, [self.predicate, self.q], &self.least(self.q, &closed)?)?;
        let step = clause.open(&disjoin(closed, self.clauses.len())?[index])?;
        let step = self.lattice.meet_intro(
            self.q,
            self.closed,
            &trans(&self.lattice.env, &grown, &step)?,
        )?;
        order::then_equal(&step, &self.definition.equation.specialize(&clause.arguments)?.sym()?)
    }

    /// The rule in the form that the user gave it.
    pub fn written_rule(&self, index: usize) -> Result<Thm> {
        let layers = &self.clauses[index].layers;
        let own = |hypothesis: Term| hypothesis.substitute(&[(self.p, self.predicate)]);
        let mut proof = self.rule(index)?;
        if !self.lattice.is_prop {
            let mut hypotheses = Vec::new();
            for layer in layers {
                if let Layer::Hypothesis(hypothesis) = layer {
                    hypotheses.push(Thm::assume(own(*hypothesis)?)?);
                }
            }
            proof = proof.mp(&conjoin(&hypotheses)?)?;
        }
        Ok(layers.iter().try_rfold(proof, |proof, layer| match layer {
            Layer::Variable(x) => proof.generalize(&[*x]),
            Layer::Hypothesis(hypothesis) => proof.discharge(own(*hypothesis)?),
        })?)
    }

    /// `λxs. predicate(xs) ∧ property(xs)`, which is what a premise gives in an induction.
    pub fn strengthened(&self, property: Term) -> Result<Term> {
        let xs = &self.parameters;
        Ok(Term::lams(xs, self.lattice.and(self.predicate.apply(xs)?, property.apply(xs)?)?)?)
    }

    /// `premise(predicate ∧ property) ≤ premise(predicate)`.
    pub fn weakened(&self, clause: &Clause, property: Term) -> Result<Thm> {
        let xs = &self.parameters;
        let [first, _] = self.lattice.and_elim(self.predicate.apply(xs)?, property.apply(xs)?)?;
        self.grow(clause, [self.strengthened(property)?, self.predicate], &first.generalize(xs)?)
    }

    fn induction_cases(&self) -> Result<Vec<Term>> {
        let both = self.strengthened(self.q)?;
        self.clauses.iter().map(|clause| clause.statement(self.p, both, self.q)).collect()
    }

    /// `∀P. case₁ ⇒ … ⇒ ∀xs. predicate(xs) ≤ P(xs)`.
    pub fn induction_statement(&self) -> Result<Term> {
        let conclusion = pointwise(self.predicate, self.q, &self.parameters)?;
        let rule = self
            .induction_cases()?
            .iter()
            .try_rfold(conclusion, |rest, case| case.implies(rest))?;
        Ok(Term::forall(&[self.q], rule)?)
    }

    pub fn induction(&self) -> Result<Thm> {
        let (env, xs, cases) = (&self.lattice.env, &self.parameters, self.induction_cases()?);
        let mut closed = Vec::new();
        for (index, (clause, case)) in self.clauses.iter().zip(&cases).enumerate() {
            let own = trans(env, &self.weakened(clause, self.q)?, &self.rule(index)?)?;
            closed.push(
                clause.close(self.lattice.and_intro(&own, &clause.open(&Thm::assume(*case)?)?)?)?,
            );
        }
        let both = self.least(self.strengthened(self.q)?, &conjoin(&closed)?)?.specialize(xs)?;
        let [_, second] = self.lattice.and_elim(self.predicate.apply(xs)?, self.q.apply(xs)?)?;
        let proof = trans(env, &both, &second)?.generalize(xs)?;
        Ok(cases
            .iter()
            .try_rfold(proof, |proof, case| proof.discharge(*case))?
            .generalize(&[self.q])?)
    }
}

//! That the predicate is a fixed point: it holds exactly when one of its rules gives it.

use septrace_kernel::{Term, Thm};

use super::clause::{Clause, conjoin, conjunction, disjoin};
use super::fixed_point::FixedPoint;
use crate::Result;
use crate::order::{self, implication, trans};

/// The disjunct of one rule, `∃bound. guard ∧ premise`, about the predicate's parameters.
struct Case {
    /// The variables that are whole arguments of the conclusion, and the parameters for them.
    renamed: Vec<(Term, Term)>,
    bound: Vec<Term>,
    /// `parameter = argument` for the other arguments. The guard is these and the conditions.
    equations: Vec<Term>,
    guard: Option<Term>,
    premise: Term,
    body: Term,
    whole: Term,
}

impl FixedPoint {
    fn case(&self, clause: &Clause) -> Result<Case> {
        let (mut renamed, mut guards) = (Vec::<(Term, Term)>::new(), Vec::new());
        let is_renamed =
            |renamed: &[(Term, Term)], x: &Term| renamed.iter().any(|pair| pair.0 == *x);
        for (argument, parameter) in clause.arguments.iter().zip(&self.parameters) {
            match clause.variables.contains(argument) && !is_renamed(&renamed, argument) {
                true => renamed.push((*argument, *parameter)),
                false => guards.push(parameter.equals(*argument)?),
            }
        }
        let count = guards.len();
        let guards =
            guards.iter().chain(&clause.conditions).map(|guard| Ok(guard.substitute(&renamed)?));
        let guards = guards.collect::<Result<Vec<_>>>()?;
        let guard = conjunction(&guards)?;
        let premise =
            clause.premise.substitute(&[&renamed[..], &[(self.p, self.predicate)]].concat())?;
        let body = match guard {
            Some(guard) if premise == Term::boolean(true) => guard,
            Some(guard) => self.lattice.guarded(guard, premise)?,
            None => premise,
        };
        let bound: Vec<_> =
            clause.variables.iter().copied().filter(|x| !is_renamed(&renamed, x)).collect();
        let whole = bound.iter().try_rfold(body, |body, x| self.lattice.exists(*x, body))?;
        Ok(Case {
            renamed,
            bound,
            equations: guards[..count].to_vec(),
            guard,
            premise,
            body,
            whole,
        })
    }

    /// The disjunction of the first case, of the first two, and so on.
    fn disjunctions(&self, cases: &[Case]) -> Result<Vec<Term>> {
        let mut all: Vec<Term> = Vec::new();
        for case in cases {
            all.push(
                all.last()
                    .map_or(Ok(case.whole), |earlier| self.lattice.or(*earlier, case.whole))?,
            );
        }
        if all.is_empty() { Ok(vec![self.lattice.embed(Term::boolean(false))?]) } else { Ok(all) }
    }

    fn cases(&self) -> Result<Vec<Case>> {
        self.clauses.iter().map(|clause| self.case(clause)).collect()
    }

    pub fn unfolding_statement(&self) -> Result<Term> {
        let disjunctions = self.disjunctions(&self.cases()?)?;
        let equation =
            self.predicate.apply(&self.parameters)?.equals(disjunctions[disjunctions.len() - 1])?;
        Ok(Term::forall(&self.parameters, equation)?)
    }

    pub fn unfolding(&self) -> Result<Thm> {
        let (env, xs, cases) = (&self.lattice.env, &self.parameters, self.cases()?);
        let disjunctions = self.disjunctions(&cases)?;
        let property = Term::lams(xs, disjunctions[disjunctions.len() - 1])?;
        let (mut there, mut back) = (self.induction()?.specialize(&[property])?, None);
        for (index, (clause, case)) in self.clauses.iter().zip(&cases).enumerate() {
            let mut included = order::refl(env, case.whole)?;
            for later in index.max(1)..cases.len() {
                let [left, right] =
                    self.lattice.or_intro(disjunctions[later - 1], cases[later].whole)?;
                included = trans(env, &included, if later == index { &right } else { &left })?;
            }
            let arguments: Vec<_> =
                xs.iter().copied().zip(clause.arguments.iter().copied()).collect();
            let chain = [
                self.premise_gives_case(clause, case, &arguments)?,
                included.substitute(&arguments)?,
            ];
            let start = self.weakened(clause, property)?;
            there =
                there.mp(&clause.close(chain.iter().try_fold(start, |a, b| trans(env, &a, b))?)?)?;
            let own = self.case_gives_predicate(index, case)?;
            back =
                Some(back.map_or(Ok(own.clone()), |earlier| self.lattice.or_elim(&earlier, &own))?);
        }
        let back = back.map_or_else(|| self.lattice.bottom_elim(self.predicate.apply(xs)?), Ok)?;
        Ok(self.lattice.antisymmetry(&there.specialize(xs)?, &back)?.generalize(xs)?)
    }

    /// `premise ≤ case`, with the rule's arguments for the parameters, under the conditions.
    fn premise_gives_case(
        &self,
        clause: &Clause,
        case: &Case,
        arguments: &[(Term, Term)],
    ) -> Result<Thm> {
        let env = &self.lattice.env;
        let mut proof = order::refl(env, case.premise)?;
        if let Some(guard) = case.guard {
            let holds = Thm::assume(guard)?;
            proof = match case.body == guard {
                true => implication(case.premise, |_| Ok(holds))?,
                false => self.lattice.guard_intro(&holds, case.premise)?,
            };
        }
        for x in case.bound.iter().rev() {
            let body = Term::lam(*x, order::sides(&proof)?.1)?;
            proof = trans(env, &proof, &order::witness(env, body, *x)?)?;
        }
        let mut guards = Vec::new();
        for equation in &case.equations {
            guards.push(Thm::refl(Thm::assume(*equation)?.sides()?.0.substitute(arguments)?)?);
        }
        for condition in &clause.conditions {
            guards.push(Thm::assume(*condition)?);
        }
        Ok(proof.substitute(arguments)?.cut(&conjoin(&guards)?)?)
    }

    /// `case ≤ predicate(parameters)`.
    fn case_gives_predicate(&self, index: usize, case: &Case) -> Result<Thm> {
        let mut proof = self.rule(index)?.substitute(&case.renamed)?;
        if let Some(guard) = case.guard {
            let count = case.equations.len() + self.clauses[index].conditions.len();
            let guards = disjoin(Thm::assume(guard)?, count)?;
            let (equations, conditions) = guards.split_at(case.equations.len());
            let mut same = Thm::refl(self.predicate)?;
            for x in &self.parameters {
                let equation =
                    equations.iter().find(|own| own.sides().is_ok_and(|(left, _)| left == *x));
                same = same.congruence(&equation.map_or_else(|| Thm::refl(*x), Thm::sym)?)?;
            }
            proof = conditions
                .iter()
                .try_fold(order::then_equal(&proof, &same)?, |own, given| own.cut(given))?;
            proof = match case.body == guard {
                true => proof.mp(&Thm::truth())?.discharge(guard)?,
                false => self.lattice.guard_elim(guard, &proof)?,
            };
        }
        case.bound.iter().try_rfold(proof, |proof, x| self.lattice.exists_elim(*x, &proof))
    }
}

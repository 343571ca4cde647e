//! Replays a refutation in the kernel. Only the clauses that it uses are visited.
//!
//! The theorem of a clause is `⊥`, under the hypotheses that deny its literals.

use std::cell::OnceCell;
use std::rc::Rc;

use num_bigint::BigInt;
use num_integer::Integer;
use rustc_hash::FxHashMap;
use septrace_kernel::{Builtin, Result as KernelResult, Term, Thm, with_stack};
use septrace_logic::{Result, constructors};

use crate::arithmetic::{Number, as_comparison};
use crate::egraph::{Equality, Step};
use crate::formula::{Signed, View, view};
use crate::laws;
use crate::sat::{ClauseId, Lit, Origin};
use crate::search::Solver;

/// Why a clause that was not learned holds.
#[derive(Clone)]
pub enum Reason {
    /// It lists the disjuncts of this conjunct of a theorem.
    Part(Rc<Claim>, Signed),
    /// It is this literal or its negation.
    Split(Lit),
    /// Its negation makes two different values equal.
    Clash(Rc<Equality>),
    /// Its negation gives comparisons whose weighted sum is absurd.
    Farkas(Rc<[(Number, Evidence)]>),
}

pub enum Evidence {
    Lit(Lit),
    Equal(Rc<Equality>),
}

/// A theorem, and once one of them is needed, its conjuncts.
pub struct Claim {
    theorem: Thm,
    parts: OnceCell<KernelResult<FxHashMap<Signed, Thm>>>,
}

impl Claim {
    pub fn new(theorem: Thm) -> Claim {
        Claim { theorem, parts: OnceCell::new() }
    }

    fn part(&self, part: Signed) -> KernelResult<Thm> {
        let whole = (self.theorem.conclusion(), true);
        let parts = self.parts.get_or_init(|| {
            let (mut parts, mut pending) =
                (FxHashMap::default(), vec![(whole, self.theorem.clone())]);
            while let Some((formula, theorem)) = pending.pop() {
                if parts.insert(formula, theorem.clone()).is_none()
                    && let View::Both(a, b) = view(formula)
                {
                    let (left, right) = conjuncts(&laws::without_double_negations(theorem)?, a, b)?;
                    pending.extend([(a, left), (b, right)]);
                }
            }
            Ok(parts)
        });
        Ok(parts.as_ref().map_err(Clone::clone)?[&part].clone())
    }
}

/// The two halves of `a ∧ b`, `¬(a ∨ b)` or `¬(a ⇒ b)`.
fn conjuncts(
    theorem: &Thm,
    (a, a_holds): Signed,
    (b, b_holds): Signed,
) -> KernelResult<(Thm, Thm)> {
    if b_holds {
        return theorem.and_elim();
    }
    let (left, right) = (Thm::assume(a)?, Thm::assume(b)?);
    if a_holds {
        let vacuous =
            Thm::assume(a.negated()?)?.not_elim(&left)?.by_contradiction(b)?.discharge(a)?;
        let premise = theorem.not_elim(&vacuous)?.by_contradiction(a)?;
        return Ok((premise, theorem.not_elim(&right.discharge(a)?)?.not_intro(b)?));
    }
    let not_a = theorem.not_elim(&left.or_intro_left(b)?)?.not_intro(a)?;
    Ok((not_a, theorem.not_elim(&right.or_intro_right(a)?)?.not_intro(b)?))
}

/// Derives `⊥` from a theorem, under hypotheses that deny each of its disjuncts.
fn contradict(theorem: Thm) -> KernelResult<Thm> {
    let theorem = laws::without_double_negations(theorem)?;
    let deny = |formula| with_stack(|| contradict(Thm::assume(formula)?));
    let affirm = |formula: Term| deny(formula.negated()?)?.by_contradiction(formula);
    match view((theorem.conclusion(), true)) {
        View::Either((a, true), (b, true)) => theorem.or_elim(&deny(a)?, &deny(b)?),
        View::Either((a, false), (_, true)) => with_stack(|| contradict(theorem.mp(&affirm(a)?)?)),
        View::Either((a, _), (b, _)) => theorem.not_elim(&affirm(a)?.and_intro(&affirm(b)?)?),
        _ => match theorem.conclusion().as_builtin(Builtin::Not) {
            Some([denied]) if denied == Term::boolean(true) => theorem.not_elim(&Thm::truth()),
            Some([denied]) => theorem.not_elim(&Thm::assume(denied)?),
            None if theorem.conclusion() == Term::boolean(false) => Ok(theorem),
            None => Thm::assume(theorem.conclusion().negated()?)?.not_elim(&theorem),
        },
    }
}

pub struct Replay<'a> {
    solver: &'a mut Solver,
    clauses: FxHashMap<ClauseId, Thm>,
    units: FxHashMap<Lit, Thm>,
}

impl Replay<'_> {
    /// `⊥`, from a clause that is false at the root.
    pub fn refutation(solver: &mut Solver, conflict: ClauseId) -> Result<Thm> {
        let mut replay = Replay { solver, clauses: Default::default(), units: Default::default() };
        replay.strengthened(conflict, None)
    }

    /// A clause's theorem, without the hypotheses that the root gives: all but that of `kept`.
    fn strengthened(&mut self, id: ClauseId, kept: Option<Lit>) -> Result<Thm> {
        let theorem = self.clause(id)?;
        let lits = self.solver.sat.clause(id).lits.clone();
        self.cut_units(theorem, lits.into_iter().filter(|&it| Some(it) != kept).map(|lit| !lit))
    }

    fn cut_units(&mut self, mut theorem: Thm, units: impl Iterator<Item = Lit>) -> Result<Thm> {
        for lit in units {
            if theorem.has_hypothesis(self.solver.statement(lit)?) {
                theorem = theorem.cut(&with_stack(|| self.unit(lit))?)?;
            }
        }
        Ok(theorem)
    }

    fn unit(&mut self, lit: Lit) -> Result<Thm> {
        if let Some(known) = self.units.get(&lit) {
            return Ok(known.clone());
        }
        let theorem = match self.solver.sat.reason(lit) {
            Some(reason) => {
                let absurd = self.strengthened(reason, Some(lit))?;
                self.conclude(&absurd, lit)?
            }
            None => self.assume(lit)?,
        };
        self.units.insert(lit, theorem.clone());
        Ok(theorem)
    }

    /// A literal, from `⊥` under its denial.
    fn conclude(&self, absurd: &Thm, lit: Lit) -> Result<Thm> {
        let atom = self.solver.atoms[lit.atom()].term;
        Ok(if lit.is_positive() { absurd.by_contradiction(atom) } else { absurd.not_intro(atom) }?)
    }

    fn assume(&self, lit: Lit) -> Result<Thm> {
        Ok(Thm::assume(self.solver.statement(lit)?)?)
    }

    fn clause(&mut self, id: ClauseId) -> Result<Thm> {
        if let Some(known) = self.clauses.get(&id) {
            return Ok(known.clone());
        }
        let theorem = match &self.solver.sat.clause(id).origin {
            Origin::Given(reason) => self.given(&reason.clone())?,
            Origin::Learned(resolution) => {
                let (steps, units) = (resolution.steps.clone(), resolution.units.clone());
                let first = resolution.first;
                let mut theorem = with_stack(|| self.clause(first))?;
                for (pivot, reason) in steps {
                    let absurd = with_stack(|| self.clause(reason))?;
                    theorem = theorem.cut(&self.conclude(&absurd, pivot)?)?;
                }
                self.cut_units(theorem, units.into_iter())?
            }
        };
        self.clauses.insert(id, theorem.clone());
        Ok(theorem)
    }

    fn given(&mut self, reason: &Reason) -> Result<Thm> {
        match reason {
            Reason::Part(claim, part) => Ok(contradict(claim.part(*part)?)?),
            Reason::Split(lit) => Ok(contradict(self.assume(*lit)?)?),
            Reason::Clash(equality) => laws::distinct(&self.equality(equality)?),
            Reason::Farkas(parts) => self.farkas(parts),
        }
    }

    fn farkas(&mut self, parts: &[(Number, Evidence)]) -> Result<Thm> {
        let common = parts.iter().fold(BigInt::from(1), |it, part| it.lcm(&part.0.denominator()));
        let mut premises = Vec::new();
        for (factor, evidence) in parts {
            let theorem = match evidence {
                Evidence::Lit(lit) => self.assume(*lit)?,
                Evidence::Equal(equality) => self.equality(equality)?,
            };
            premises.push(((factor * &Number::from(&common)).numerator(), self.rounded(theorem)?));
        }
        Ok(Thm::combine(&premises, Term::boolean(false))?)
    }

    /// A comparison divided by the common factor of its coefficients, as the simplex has it.
    fn rounded(&mut self, theorem: Thm) -> Result<Thm> {
        let formula = theorem.conclusion();
        let denied = formula.as_builtin(Builtin::Not).and_then(|[inner]| as_comparison(inner));
        let (small, large, strict) = match (denied, as_comparison(formula)) {
            (Some((a, b, strict)), _) => (b, a, !strict),
            (_, Some(comparison)) => comparison,
            _ => theorem.sides().map(|(a, b)| (a, b, false))?,
        };
        let gap = self.solver.arithmetic.gap(small, large, strict)?;
        let content = gap.form.content().abs();
        if content <= Number::ONE {
            return Ok(theorem);
        }
        let mut gap = gap.scaled(&(&Number::ONE / &content));
        gap.constant = gap.constant.floor();
        let claim =
            Builtin::Le.of(&[Term::int(0)?, self.solver.arithmetic.polynomials.term(&gap)?])?;
        Ok(Thm::combine(&[(1.into(), theorem)], claim)?)
    }

    fn equality(&self, equality: &Equality) -> Result<Thm> {
        if let Some(known) = equality.theorem.get() {
            return Ok(known.clone());
        }
        let prove = |part: &Rc<Equality>| with_stack(|| self.equality(part));
        let theorem = match &equality.step {
            Step::Chain(links) => links
                .iter()
                .try_fold(Thm::refl(equality.from)?, |it, link| Ok(it.trans(&prove(link)?)?)),
            Step::Equation(lit) => self.assume(*lit),
            Step::Truth(lit) => laws::equals_truth_value(&self.assume(*lit)?),
            Step::Ring => Ok(Thm::ring(equality.from, equality.to)?),
            Step::Congruence(parts) => parts[1..]
                .iter()
                .try_fold(prove(&parts[0])?, |it, part| Ok(it.congruence(&prove(part)?)?)),
            Step::Injection(whole, position) => constructors::injective(&prove(whole)?, *position),
            Step::Reflexive(sides) => laws::equals_truth_value(&prove(sides)?),
        }?;
        let theorem = if theorem.sides()?.0 == equality.from { theorem } else { theorem.sym()? };
        Ok(equality.theorem.get_or_init(|| theorem).clone())
    }
}

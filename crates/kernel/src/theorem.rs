//! Theorems, and the inference rules of natural deduction.

use rustc_hash::FxHashSet;

use crate::intern::{self, identified_by_serial, leak, next_serial};
use crate::set::{Member, Set};
use crate::{Builtin, Error, Result, Term, Type};

/// Something taken without proof: an axiom, or a proof that was given up.
#[derive(Clone, Copy)]
pub struct Assumption(&'static AssumptionNode);

struct AssumptionNode {
    serial: u64,
    name: &'static str,
    statement: Term,
}

identified_by_serial!(Assumption);

impl Assumption {
    pub fn name(self) -> &'static str {
        self.0.name
    }

    pub fn statement(self) -> Term {
        self.0.statement
    }
}

impl Member for Assumption {
    fn key(self) -> u64 {
        self.0.serial
    }

    fn age(self) -> u64 {
        0
    }
}

impl Member for Term {
    fn key(self) -> u64 {
        self.serial()
    }

    fn age(self) -> u64 {
        self.newest_variable()
    }
}

/// If every instance of the assumptions holds, then the hypotheses imply the conclusion.
#[derive(Clone)]
pub struct Thm {
    conclusion: Term,
    hypotheses: Set<Term>,
    assumptions: Set<Assumption>,
}

fn formula(term: Term) -> Result<Term> {
    term.expect_closed()?.expect_type(Type::bool())
}

fn same(expected: Term, found: Term) -> Result<()> {
    if expected == found { Ok(()) } else { Err(Error::Different { expected, found }) }
}

impl Thm {
    /// The caller vouches that `conclusion` follows from the premises.
    pub(crate) fn infer(conclusion: Term, premises: &[&Thm]) -> Result<Thm> {
        let (mut hypotheses, mut assumptions) = (Set::EMPTY, Set::EMPTY);
        for premise in premises {
            hypotheses = hypotheses.union(&premise.hypotheses);
            assumptions = assumptions.union(&premise.assumptions);
        }
        Ok(Thm { conclusion: formula(conclusion)?, hypotheses, assumptions })
    }

    #[inline]
    pub fn conclusion(&self) -> Term {
        self.conclusion
    }

    /// In an order that differs from run to run.
    pub fn hypotheses(&self) -> Vec<Term> {
        self.hypotheses.since(0)
    }

    /// The hypotheses that mention a variable whose number is at least `oldest`.
    pub fn hypotheses_since(&self, oldest: u64) -> Vec<Term> {
        self.hypotheses.since(oldest)
    }

    pub fn has_hypotheses(&self) -> bool {
        !self.hypotheses.is_empty()
    }

    pub fn has_hypothesis(&self, hypothesis: Term) -> bool {
        self.hypotheses.contains(hypothesis)
    }

    /// Oldest first.
    pub fn assumptions(&self) -> Vec<Assumption> {
        self.assumptions.since(0)
    }

    /// The two sides of the conclusion, which must be an equation.
    pub fn sides(&self) -> Result<(Term, Term)> {
        self.conclusion.as_eq().ok_or_else(|| self.conclusion.is_not("an equation"))
    }

    fn parts<const N: usize>(&self, head: Builtin, form: &'static str) -> Result<[Term; N]> {
        self.conclusion.as_builtin(head).ok_or_else(|| self.conclusion.is_not(form))
    }

    fn discharged(&self, hypothesis: Term) -> Thm {
        Thm { hypotheses: self.hypotheses.without(hypothesis), ..self.clone() }
    }

    fn check_arbitrary(&self, variables: &[Term]) -> Result<()> {
        let oldest = variables.iter().map(|x| x.newest_variable()).min().unwrap_or(u64::MAX);
        let suspects = self.hypotheses.since(oldest);
        if suspects.is_empty() {
            return Ok(());
        }
        let variables: FxHashSet<Term> = variables.iter().copied().collect();
        let mut mentioned = suspects.iter().flat_map(|h| h.free_variables_since(oldest));
        mentioned.find(|x| variables.contains(x)).map_or(Ok(()), |x| Err(Error::NotArbitrary(x)))
    }

    fn map_terms(&self, change: impl Fn(Term) -> Result<Term>, oldest: u64) -> Result<Thm> {
        let affected = self.hypotheses.since(oldest);
        let mut hypotheses =
            affected.iter().fold(self.hypotheses.clone(), |set, h| set.without(*h));
        for hypothesis in affected {
            hypotheses = hypotheses.union(&Set::of(change(hypothesis)?));
        }
        Ok(Thm { conclusion: change(self.conclusion)?, hypotheses, ..self.clone() })
    }
}

/// Structural rules.
impl Thm {
    /// `statement`, resting on a new [`Assumption`] that every later theorem made from it reports.
    pub fn axiom(name: &str, statement: Term) -> Result<Thm> {
        let node = AssumptionNode { serial: next_serial(), name: intern::name(name), statement };
        Ok(Thm { assumptions: Set::of(Assumption(leak(node))), ..Thm::infer(statement, &[])? })
    }

    /// `p ⊢ p`.
    pub fn assume(p: Term) -> Result<Thm> {
        Ok(Thm { hypotheses: Set::of(p), ..Thm::infer(p, &[])? })
    }

    /// Replaces the hypothesis that `proof` proves by the hypotheses of `proof`.
    pub fn cut(&self, proof: &Thm) -> Result<Thm> {
        if !self.has_hypothesis(proof.conclusion) {
            return Ok(self.clone());
        }
        Thm::infer(self.conclusion, &[&self.discharged(proof.conclusion), proof])
    }

    /// The same theorem, with its conclusion's binders named as in `statement`.
    pub fn restated(&self, statement: Term) -> Result<Thm> {
        same(statement, self.conclusion)?;
        Thm::infer(statement, &[self])
    }

    /// Replaces free variables, in the hypotheses too.
    pub fn substitute(&self, pairs: &[(Term, Term)]) -> Result<Thm> {
        let oldest = pairs.iter().map(|pair| pair.0.newest_variable()).min().unwrap_or(u64::MAX);
        self.map_terms(|term| term.substitute(pairs), oldest)
    }

    /// Replaces type variables, in the hypotheses too.
    pub fn substitute_types(&self, pairs: &[(Type, Type)]) -> Result<Thm> {
        self.map_terms(|term| term.substitute_types(pairs), 0)
    }
}

/// Equality.
impl Thm {
    pub fn refl(term: Term) -> Result<Thm> {
        Thm::infer(term.equals(term)?, &[])
    }

    pub fn sym(&self) -> Result<Thm> {
        let (left, right) = self.sides()?;
        Thm::infer(right.equals(left)?, &[self])
    }

    pub fn trans(&self, next: &Thm) -> Result<Thm> {
        let ((left, middle), (again, right)) = (self.sides()?, next.sides()?);
        same(middle, again)?;
        Thm::infer(left.equals(right)?, &[self, next])
    }

    /// From `f = g` and `x = y`, `f(x) = g(y)`.
    pub fn congruence(&self, argument: &Thm) -> Result<Thm> {
        let ((f, g), (x, y)) = (self.sides()?, argument.sides()?);
        Thm::infer(f.app(x)?.equals(g.app(y)?)?, &[self, argument])
    }

    /// From `a = b`, `(λx. a) = (λx. b)`. With η, this is extensionality.
    pub fn abstraction(&self, x: Term) -> Result<Thm> {
        let (left, right) = self.sides()?;
        self.check_arbitrary(&[x])?;
        Thm::infer(Term::lam(x, left)?.equals(Term::lam(x, right)?)?, &[self])
    }

    /// From `p = q` and `p`, `q`.
    pub fn eq_mp(&self, proof: &Thm) -> Result<Thm> {
        let (p, q) = self.sides()?;
        same(p, proof.conclusion)?;
        Thm::infer(q, &[self, proof])
    }

    /// From `p ⇒ q` and `q ⇒ p`, `p = q`.
    pub fn iff_intro(&self, converse: &Thm) -> Result<Thm> {
        let [p, q] = self.parts(Builtin::Implies, "an implication")?;
        same(q.implies(p)?, converse.conclusion)?;
        Thm::infer(p.equals(q)?, &[self, converse])
    }
}

/// Connectives.
impl Thm {
    pub fn truth() -> Thm {
        Thm { conclusion: Term::boolean(true), hypotheses: Set::EMPTY, assumptions: Set::EMPTY }
    }

    /// From `q`, `p ⇒ q` without the hypothesis `p`.
    pub fn discharge(&self, p: Term) -> Result<Thm> {
        Thm::infer(p.implies(self.conclusion)?, &[&self.discharged(p)])
    }

    /// From `p ⇒ q` and `p`, `q`.
    pub fn mp(&self, proof: &Thm) -> Result<Thm> {
        let [p, q] = self.parts(Builtin::Implies, "an implication")?;
        same(p, proof.conclusion)?;
        Thm::infer(q, &[self, proof])
    }

    pub fn and_intro(&self, right: &Thm) -> Result<Thm> {
        Thm::infer(self.conclusion.and(right.conclusion)?, &[self, right])
    }

    /// From `p ∧ q`, `p` and `q`.
    pub fn and_elim(&self) -> Result<(Thm, Thm)> {
        let [p, q] = self.parts(Builtin::And, "a conjunction")?;
        Ok((Thm::infer(p, &[self])?, Thm::infer(q, &[self])?))
    }

    /// From `p`, `p ∨ q`.
    pub fn or_intro_left(&self, q: Term) -> Result<Thm> {
        Thm::infer(self.conclusion.or(q)?, &[self])
    }

    /// From `q`, `p ∨ q`.
    pub fn or_intro_right(&self, p: Term) -> Result<Thm> {
        Thm::infer(p.or(self.conclusion)?, &[self])
    }

    /// From `p ∨ q`, `r` under the hypothesis `p`, and `r` under the hypothesis `q`: `r`.
    pub fn or_elim(&self, left: &Thm, right: &Thm) -> Result<Thm> {
        let [p, q] = self.parts(Builtin::Or, "a disjunction")?;
        same(left.conclusion, right.conclusion)?;
        Thm::infer(left.conclusion, &[self, &left.discharged(p), &right.discharged(q)])
    }

    /// From `⊥`, `¬p` without the hypothesis `p`.
    pub fn not_intro(&self, p: Term) -> Result<Thm> {
        same(Term::boolean(false), self.conclusion)?;
        Thm::infer(p.negated()?, &[&self.discharged(p)])
    }

    /// From `¬p` and `p`, `⊥`.
    pub fn not_elim(&self, proof: &Thm) -> Result<Thm> {
        let [p] = self.parts(Builtin::Not, "a negation")?;
        same(p, proof.conclusion)?;
        Thm::infer(Term::boolean(false), &[self, proof])
    }

    /// From `⊥`, `p` without the hypothesis `¬p`. This makes the logic classical.
    pub fn by_contradiction(&self, p: Term) -> Result<Thm> {
        same(Term::boolean(false), self.conclusion)?;
        Thm::infer(p, &[&self.discharged(p.negated()?)])
    }
}

/// Quantifiers.
impl Thm {
    /// From `p`, `∀variables. p`. No hypothesis may mention the variables.
    pub fn generalize(&self, variables: &[Term]) -> Result<Thm> {
        self.check_arbitrary(variables)?;
        Thm::infer(Term::forall(variables, self.conclusion)?, &[self])
    }

    /// From `∀x…. p`, `p` with the arguments for the variables.
    pub fn specialize(&self, arguments: &[Term]) -> Result<Thm> {
        let predicate = |term: Term| term.as_builtin(Builtin::Forall).map(|[p]| p);
        Thm::infer(self.conclusion.open_layers(arguments, predicate)?, &[self])
    }

    /// From `p(witness)`, `∃x. p(x)`.
    pub fn exists_intro(&self, p: Term, witness: Term) -> Result<Thm> {
        same(p.app(witness.expect_closed()?)?, self.conclusion)?;
        Thm::infer(Builtin::Exists.of(&[p])?, &[self])
    }

    /// From `∃x. p(x)`, and `q` under the hypothesis `p(variable)`: `q`. Nothing else may mention
    /// the variable.
    pub fn exists_elim(&self, variable: Term, proof: &Thm) -> Result<Thm> {
        let [p] = self.parts(Builtin::Exists, "an existential")?;
        let rest = proof.discharged(p.app(variable.expect_variable()?)?);
        rest.check_arbitrary(&[variable])?;
        if p.mentions(variable) || proof.conclusion.mentions(variable) {
            return Err(Error::NotArbitrary(variable));
        }
        Thm::infer(proof.conclusion, &[self, &rest])
    }

    /// From `∃x. p(x)`, `p(choose(p))`.
    pub fn choice(&self) -> Result<Thm> {
        let [p] = self.parts(Builtin::Exists, "an existential")?;
        Thm::infer(p.app(Builtin::Choose.of(&[p])?)?, &[self])
    }
}

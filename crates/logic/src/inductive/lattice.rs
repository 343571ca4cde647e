//! `Bool` under `⇒`, or `Prop` under `⊢`, as a complete lattice. `≤` stands for either.

use septrace_kernel::{Builtin, Term, Thm};

use crate::order::{below, implication, sides, trans};
use crate::{Env, Known, Result};

pub(super) struct Lattice {
    pub env: Env,
    pub is_prop: bool,
}

impl Lattice {
    fn join(&self, builtin: Builtin, known: Known, operands: &[Term]) -> Result<Term> {
        if self.is_prop { known.of(operands) } else { Ok(builtin.of(operands)?) }
    }

    pub fn embed(&self, b: Term) -> Result<Term> {
        if self.is_prop { Known::Pure.of(&[b]) } else { Ok(b) }
    }

    pub fn and(&self, a: Term, b: Term) -> Result<Term> {
        self.join(Builtin::And, Known::PropAnd, &[a, b])
    }

    pub fn or(&self, a: Term, b: Term) -> Result<Term> {
        self.join(Builtin::Or, Known::PropOr, &[a, b])
    }

    pub fn exists(&self, x: Term, body: Term) -> Result<Term> {
        self.join(Builtin::Exists, Known::PropExists, &[Term::lam(x, body)?])
    }

    /// `guard ∧ a`, or `guard * a`.
    pub fn guarded(&self, guard: Term, a: Term) -> Result<Term> {
        self.join(Builtin::And, Known::Star, &[self.embed(guard)?, a])
    }

    /// `∀x. condition ⇒ body`, where the condition is a `Bool`.
    pub fn meet(&self, x: Term, condition: Term, body: Term) -> Result<Term> {
        let body =
            self.join(Builtin::Implies, Known::PropImplies, &[self.embed(condition)?, body])?;
        self.join(Builtin::Forall, Known::PropForall, &[Term::lam(x, body)?])
    }

    /// From `a ≤ body` under `condition`, `a ≤ ∀x. condition ⇒ body`.
    pub fn meet_intro(&self, x: Term, condition: Term, proof: &Thm) -> Result<Thm> {
        if self.is_prop {
            let assumed = self.env.infer("mode_assume", &[&proof.discharge(condition)?])?;
            return self.env.infer("forall_intro", &[&assumed.generalize(&[x])?]);
        }
        implication(sides(proof)?.0, |a| {
            Ok(proof.mp(&a)?.discharge(condition)?.generalize(&[x])?)
        })
    }

    /// `meet ≤ body` at `value`, from the condition at `value`.
    pub fn meet_elim(&self, meet: Term, value: Term, condition: &Thm) -> Result<Thm> {
        if self.is_prop {
            let lemma = self.env.core_lemma_at("forall_elim", value.ty())?;
            let instance = lemma.specialize(&[meet.spine().1[0], value])?;
            return self.env.infer("mode_given", &[&instance, condition]);
        }
        implication(meet, |all| Ok(all.specialize(&[value])?.mp(condition)?))
    }

    /// From `a ≤ b` and `a ≤ c`, `a ≤ b ∧ c`.
    pub fn and_intro(&self, left: &Thm, right: &Thm) -> Result<Thm> {
        if self.is_prop {
            return self.env.infer("and_intro", &[left, right]);
        }
        implication(sides(left)?.0, |a| Ok(left.mp(&a)?.and_intro(&right.mp(&a)?)?))
    }

    /// `a ∧ b ≤ a` and `a ∧ b ≤ b`.
    pub fn and_elim(&self, a: Term, b: Term) -> Result<[Thm; 2]> {
        let both = self.and(a, b)?;
        if self.is_prop {
            let env = &self.env;
            return Ok([
                env.starting_from("and_left", both)?,
                env.starting_from("and_right", both)?,
            ]);
        }
        let (left, right) = Thm::assume(both)?.and_elim()?;
        Ok([left.discharge(both)?, right.discharge(both)?])
    }

    /// `a ≤ a ∨ b` and `b ≤ a ∨ b`.
    pub fn or_intro(&self, a: Term, b: Term) -> Result<[Thm; 2]> {
        if self.is_prop {
            let by = |name| Ok::<_, crate::Error>(self.env.core_lemma(name)?.specialize(&[a, b])?);
            return Ok([by("or_left")?, by("or_right")?]);
        }
        let left = implication(a, |a| Ok(a.or_intro_left(b)?))?;
        Ok([left, implication(b, |b| Ok(b.or_intro_right(a)?))?])
    }

    /// From `a ≤ c` and `b ≤ c`, `a ∨ b ≤ c`.
    pub fn or_elim(&self, left: &Thm, right: &Thm) -> Result<Thm> {
        if self.is_prop {
            return self.env.infer("or_elim", &[left, right]);
        }
        let (a, b) = (sides(left)?.0, sides(right)?.0);
        let (left, right) = (left.mp(&Thm::assume(a)?)?, right.mp(&Thm::assume(b)?)?);
        implication(a.or(b)?, |either| Ok(either.or_elim(&left, &right)?))
    }

    /// From `a ≤ c`, `(∃x. a) ≤ c`.
    pub fn exists_elim(&self, x: Term, proof: &Thm) -> Result<Thm> {
        if self.is_prop {
            return self.env.infer("exists_elim", &[&proof.generalize(&[x])?]);
        }
        let a = sides(proof)?.0;
        implication(self.exists(x, a)?, |some| {
            Ok(some.exists_elim(x, &proof.mp(&Thm::assume(a)?)?)?)
        })
    }

    /// From `guard`, `a ≤ guard ∧ a`.
    pub fn guard_intro(&self, guard: &Thm, a: Term) -> Result<Thm> {
        if self.is_prop {
            let claim = below(a, self.guarded(guard.conclusion(), a)?)?;
            return self.env.conclude("star_with_pure", &[guard], claim);
        }
        implication(a, |a| Ok(guard.and_intro(&a)?))
    }

    /// From `a ≤ c` under `guard`, `guard ∧ a ≤ c`.
    pub fn guard_elim(&self, guard: Term, proof: &Thm) -> Result<Thm> {
        let (whole, proof) = (self.guarded(guard, sides(proof)?.0)?, proof.discharge(guard)?);
        if self.is_prop {
            let assumed = self.env.infer("star_pure_assume", &[&proof])?;
            return trans(&self.env, &self.env.starting_from("star_comm", whole)?, &assumed);
        }
        implication(whole, |both| {
            let (guard, a) = both.and_elim()?;
            Ok(proof.mp(&guard)?.mp(&a)?)
        })
    }

    /// `⊥ ≤ a`.
    pub fn bottom_elim(&self, a: Term) -> Result<Thm> {
        if self.is_prop {
            return Ok(self.env.core_lemma("false_elim")?.specialize(&[a])?);
        }
        implication(Term::boolean(false), |absurd| Ok(absurd.by_contradiction(a)?))
    }

    /// From `a ≤ b` and `b ≤ a`, `a = b`.
    pub fn antisymmetry(&self, there: &Thm, back: &Thm) -> Result<Thm> {
        match self.is_prop {
            true => self.env.infer("entails_antisym", &[there, back]),
            false => Ok(there.iff_intro(back)?),
        }
    }
}

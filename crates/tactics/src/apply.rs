//! Using a fact: backwards with `exact` and `apply`, and forwards with `obtain` and `specialize`.

use septrace_entail::is_persistent;
use septrace_kernel::{Term, Thm, TypeKind};
use septrace_logic::connective::Form;
use septrace_logic::reduction::prove_equal;
use septrace_logic::terms::star_all;
use septrace_logic::{Known, Views};
use septrace_syntax::ast::{FactReference, IntroPattern};

use crate::evidence::{Citation, Derived, Finder, Owed, turned_round};
use crate::failure::{Failed, Outcome};
use crate::goal::Goal;
use crate::mode::as_entailment;
use crate::prover::Prover;

/// Whether premises that the user did not write may become goals.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Premises {
    BecomeGoals,
    MustBeAtHand,
}

/// The goal for a premise, and whether the user asked for it with `_`.
type Side = (Goal, bool);

impl Prover {
    /// Runs `work` on the goal as it is, and failing that in the proof mode.
    pub fn in_either_form<T>(
        &mut self,
        mut goal: Goal,
        work: impl Fn(&mut Self, Goal) -> Outcome<T>,
    ) -> Outcome<T> {
        if goal.in_mode() || as_entailment(&goal.env, goal.conclusion)?.is_none() {
            return work(self, goal);
        }
        let plain = match self.attempt(|this| work(this, goal.clone()))? {
            Ok(done) => return Ok(done),
            Err(failed) => failed,
        };
        // A theorem's `Spec` is a `Bool` only behind the scenes, so there the mode's failure is the apt one.
        let is_spec =
            matches!(goal.conclusion.known_head(), Some(Known::SpecEntails | Known::EntailsIn));
        let in_mode = self.enter(&mut goal).and_then(|_| work(self, goal));
        in_mode.map_err(|failed| if is_spec || failed.is_final() { failed } else { plain })
    }

    pub fn apply(
        &mut self,
        goal: Goal,
        citation: Citation,
        premises: Premises,
    ) -> Outcome<Vec<Goal>> {
        self.in_either_form(goal, |this, mut goal| {
            let failed =
                match this.attempt(|this| this.apply_directly(goal.clone(), citation, premises))? {
                    Ok(goals) => return Ok(goals),
                    Err(failed) => failed,
                };
            this.close_triple(&mut goal)?;
            this.apply_framed(goal, citation, premises)?.ok_or(failed)
        })
    }

    pub fn apply_directly(
        &mut self,
        mut goal: Goal,
        citation: Citation,
        premises: Premises,
    ) -> Outcome<Vec<Goal>> {
        let mut finder = Finder::new(&goal, &self.budget);
        let evidence = finder.find(citation, Some(goal.conclusion))?;
        let mut derived = finder.finish(&evidence, Some(goal.conclusion), citation.reference)?;
        let mut sides = self.pose_conditions(&goal, &mut derived)?;
        if derived.spatial {
            let mut spare = goal.resource_names();
            spare.retain(|name| !derived.uses.contains(name));
            sides.extend(self.pose_debts(&mut goal, &derived.debts, &spare)?.0);
            self.close_from_held(&goal, &derived.theorem)?;
        } else {
            self.close(goal.node, derived.theorem)?;
        }
        let mut goals = Vec::new();
        for (mut side, is_hole) in sides {
            self.tidy(&mut side)?;
            if is_hole || premises == Premises::BecomeGoals {
                goals.push(side);
            } else if !self.by_assumption(side.clone())? {
                let name = &citation.reference.name.text;
                return Err(Failed::new(
                    "missing-premise",
                    format!("`{name}` has a premise that is not at hand"),
                )
                .note("the premise", side.show_formula(side.conclusion))
                .help("`apply` leaves premises as goals, and so does `_` in a bracket"));
            }
        }
        Ok(goals)
    }

    /// A goal for each condition. They are children of `goal`,
    /// so its own proof has to be the one that uses the theorem.
    fn pose_conditions(&mut self, goal: &Goal, derived: &mut Derived) -> Outcome<Vec<Side>> {
        let mut sides = Vec::new();
        for Owed { statement, is_hole } in derived.conditions.drain(..) {
            let mut side = goal.aside(statement);
            self.pose(&mut side, &[], &[])?;
            sides.push((side, is_hole));
        }
        Ok(sides)
    }

    /// Claims the debts. Those that are not persistent share one goal, and the resources `spare`.
    /// Gives the goals and the names of the claims.
    fn pose_debts(
        &mut self,
        goal: &mut Goal,
        debts: &[Owed],
        spare: &[String],
    ) -> Outcome<(Vec<Side>, Vec<String>)> {
        let (mut claims, mut shared, mut any_hole) = (Vec::new(), Vec::new(), false);
        for debt in debts {
            if goal.held.iter().any(|held| held.is_world() && held.statement == debt.statement) {
                continue;
            } else if is_persistent(&goal.env, debt.statement)? {
                claims.push((debt.statement, debt.is_hole));
            } else {
                shared.push(debt.statement);
                any_hole |= debt.is_hole;
            }
        }
        if !shared.is_empty() {
            claims.push((star_all(&shared)?, any_hole));
        }
        let (mut sides, mut names) = (Vec::new(), Vec::<String>::new());
        for (claim, is_hole) in claims {
            let (mut side, name) = self.claim(goal, claim, spare)?;
            for earlier in &names {
                self.forget(&mut side, earlier)?;
            }
            sides.push((side, is_hole));
            names.push(name);
        }
        Ok((sides, names))
    }

    /// What the reference gives by itself.
    fn derive(&self, goal: &Goal, reference: &FactReference) -> Outcome<Derived> {
        let mut finder = Finder::new(goal, &self.budget);
        let evidence = finder.find(reference.into(), None)?;
        finder.finish(&evidence, None, reference)
    }

    /// The `Bool` that the reference gives, with a premise for each of its `_`s.
    pub fn derive_bool(&self, goal: &Goal, reference: &FactReference) -> Outcome<Thm> {
        if goal.held.iter().any(|held| held.name == reference.name.text) {
            let message = format!("`{}` is not a pure fact", reference.name.text);
            return Err(Failed::unsuitable(message).at(reference.span));
        }
        let derived = self.derive(&goal.aside(Term::boolean(true)), reference)?;
        let discharge = |theorem: Thm, owed: &Owed| theorem.discharge(owed.statement);
        Ok(derived.conditions.iter().try_rfold(derived.theorem, discharge)?)
    }

    /// Adds a fact to the context, taken apart by `pattern`. Its `_` premises come first as goals.
    /// It takes the place of the hypothesis `replaced`.
    pub fn obtain(
        &mut self,
        goal: Goal,
        reference: &FactReference,
        pattern: &IntroPattern,
        replaced: Option<&str>,
    ) -> Outcome<Vec<Goal>> {
        self.in_either_form(goal, |this, mut goal| {
            let mut derived = this.derive(&goal, reference)?;
            check_types_known(derived.theorem.conclusion(), reference)?;
            let mut sides = this.pose_conditions(&goal, &mut derived)?;
            let name = if derived.spatial {
                let (owed, claims) = this.pose_debts(&mut goal, &derived.debts, &[])?;
                sides.extend(owed);
                this.absorb(&mut goal, &derived.theorem, &[derived.uses, claims].concat())?
            } else {
                this.learn(&mut goal, &derived.theorem)?
            };
            if let Some(replaced) = replaced {
                this.forget(&mut goal, replaced)?;
            }
            let main = this.destruct(goal, &name, pattern)?;
            Ok(sides.into_iter().map(|(side, _)| side).chain(main).collect())
        })
    }

    pub fn assumption(&mut self, goal: Goal) -> Outcome<()> {
        match self.by_assumption(goal.clone())? {
            true => Ok(()),
            false => Err(Failed::new("mismatch", "no hypothesis is the goal").with_goal(&goal)),
        }
    }

    /// Closes the goal if it is made of hypotheses.
    pub fn by_assumption(&mut self, goal: Goal) -> Outcome<bool> {
        if !goal.in_mode()
            && let Some(proof) = self.fact_for(&goal, goal.conclusion)?
        {
            return self.close(goal.node, proof).map(|()| true);
        }
        self.frames_fully(goal)
    }

    /// A proof of `claim`, if it is `⊤`, a fact, or a conjunction of those.
    pub fn fact_for(&self, goal: &Goal, claim: Term) -> Outcome<Option<Thm>> {
        if claim == Term::boolean(true) {
            return Ok(Some(Thm::truth()));
        }
        if goal.facts.iter().any(|fact| fact.statement == claim) {
            return Ok(Some(Thm::assume(claim)?));
        }
        if let Some(turned) = turned_round(&Thm::assume(claim)?)?.map(|turned| turned.conclusion())
            && goal.facts.iter().any(|fact| fact.statement == turned)
        {
            return turned_round(&Thm::assume(turned)?);
        }
        for fact in goal.facts.iter().rev() {
            if let Some(same) = prove_equal(&goal.env, fact.statement, claim, &self.budget)? {
                return Ok(Some(same.eq_mp(&Thm::assume(fact.statement)?)?));
            }
        }
        let Form::And(a, b) = Form::of(claim) else { return Ok(None) };
        let Some(left) = septrace_kernel::with_stack(|| self.fact_for(goal, a))? else {
            return Ok(None);
        };
        Ok(self.fact_for(goal, b)?.map(|right| left.and_intro(&right)).transpose()?)
    }
}

/// A hypothesis cannot be polymorphic.
fn check_types_known(statement: Term, reference: &FactReference) -> Outcome<()> {
    let is_unknown = |ty: &septrace_kernel::Type| matches!(ty.kind(), TypeKind::Var(name) if name.starts_with('?'));
    if !statement.type_variables().iter().any(is_unknown) {
        return Ok(());
    }
    let name = &reference.name.text;
    Err(Failed::new("undetermined", format!("nothing says at which type `{name}` is meant"))
        .at(reference.span)
        .help(format!("give it an argument of that type: `{name}(…)`")))
}

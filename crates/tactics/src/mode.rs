//! The proof mode: going in and out of it, and changing what is held.

use septrace_entail::is_persistent;
use septrace_kernel::{Term, Thm};
use septrace_logic::connective::Form;
use septrace_logic::reduction::{convert, step};
use septrace_logic::terms::{star_all, star_operands};
use septrace_logic::{Env, Known, Views, order, world};

use crate::expose::{as_pure, pure_equation, pure_proof};
use crate::failure::{Failed, Outcome};
use crate::goal::{Goal, Hypothesis, UNNAMED_LEFT};
use crate::prover::Prover;

/// How many `def`s may hide that a goal is an entailment.
const DEEPEST_ENTAILMENT: usize = 32;

/// `from ⊢ to`, by reordering, dropping, and copying what is persistent.
pub(crate) fn rearrange(env: &Env, from: Term, to: Term) -> Outcome<Thm> {
    if from == to {
        return Ok(order::refl(env, from)?);
    }
    septrace_entail::rearrange(env, from, to).map_err(|failure| match &failure.error {
        Some(error) => error.clone().into(),
        None => Failed::new("internal", "the resources do not add up"),
    })
}

/// `persistent(assertion)`, if its form shows that.
pub(crate) fn persistence(env: &Env, assertion: Term) -> Outcome<Option<Thm>> {
    Ok(septrace_entail::persistent(env, assertion)?)
}

pub(crate) fn world_assertion() -> Outcome<Term> {
    Ok(Known::Spec.of(&[world()?])?)
}

/// `claim = (P ⊢ Q)`, if `def`s make it so.
pub(crate) fn as_entailment(env: &Env, claim: Term) -> Outcome<Option<Thm>> {
    let mut equation = Thm::refl(claim)?;
    for _ in 0..DEEPEST_ENTAILMENT {
        if let Form::Entails(..) = Form::of(equation.sides()?.1) {
            return Ok(Some(equation));
        }
        let Some(next) = step(env, equation.sides()?.1)? else { break };
        equation = equation.trans(&next)?;
    }
    Ok(None)
}

impl Prover {
    /// Adds a `Prop` that the step will have to account for, under a temporary name.
    pub fn hold(&mut self, goal: &mut Goal, statement: Term) -> Outcome<String> {
        let persistent = is_persistent(&goal.env, statement)?;
        let mut held = Hypothesis { name: String::new(), statement, persistent };
        let name = self.temporary();
        if !held.is_world() {
            held.name.clone_from(&name);
        }
        goal.held.push(held);
        Ok(name)
    }

    /// Puts an entailment or a `Spec` into the proof mode, with any left side under a temporary
    /// name. Says whether the goal is in the mode afterwards.
    pub fn enter(&mut self, goal: &mut Goal) -> Outcome<bool> {
        if goal.in_mode() {
            return Ok(true);
        }
        let Some(equation) = as_entailment(&goal.env, goal.conclusion)? else { return Ok(false) };
        let Form::Entails(left, right) = Form::of(equation.sides()?.1) else { return Ok(false) };
        let parts = match Form::of(left) {
            Form::Star(first, rest) if first == world_assertion()? => vec![first, rest],
            _ => vec![left],
        };
        for part in parts {
            self.hold(goal, part)?;
        }
        goal.conclusion = right;
        self.advance(goal, &[], &[], |goal, rest| {
            let start = rearrange(&goal.env, left, goal.context()?)?;
            Ok(equation.sym()?.eq_mp(&order::trans(&goal.env, &start, &rest)?)?)
        })?;
        Ok(true)
    }

    /// Turns a goal of the proof mode into the `Bool` that a theorem would state.
    pub fn leave(&mut self, goal: &mut Goal) -> Outcome<()> {
        self.close_triple(goal)?;
        if !goal.in_mode() {
            return Ok(());
        }
        let (context, right) = (goal.context()?, goal.conclusion);
        let parts: Vec<_> = goal.visible().map(|held| held.statement).collect();
        let visible = star_all(&parts)?;
        let (left, claim) = match (parts.len() < goal.held.len(), Form::of(right)) {
            (true, Form::Spec(spec)) if parts.is_empty() => {
                (world_assertion()?, Known::SpecEntails.of(&[world()?, spec])?)
            }
            (true, _) => (
                Known::Star.of(&[world_assertion()?, visible])?,
                Known::EntailsIn.of(&[world()?, visible, right])?,
            ),
            (false, _) => (visible, Known::Entails.of(&[visible, right])?),
        };
        *goal = goal.aside(claim);
        let budget = self.budget.clone();
        self.advance(goal, &[], &[], |goal, rest| {
            let rest = convert(&goal.env, &rest, order::below(left, right)?, &budget)?;
            Ok(order::trans(&goal.env, &rearrange(&goal.env, context, left)?, &rest)?)
        })
    }

    /// Drops all that is held, if the conclusion is only a `Bool`.
    pub fn leave_for_pure(&mut self, goal: &mut Goal) -> Outcome<()> {
        let Some(claim) = as_pure(goal.conclusion).filter(|_| goal.in_mode()) else {
            return Ok(());
        };
        let (context, conclusion) = (goal.context()?, goal.conclusion);
        *goal = goal.aside(claim);
        self.advance(goal, &[], &[], |goal, rest| {
            let forget = goal.env.starting_from("true_intro", context)?;
            Ok(order::trans(&goal.env, &forget, &pure_proof(&goal.env, conclusion, &rest)?)?)
        })
    }

    /// Puts a goal that a tactic has left into the form that users see.
    pub fn present(&mut self, goal: &mut Goal) -> Outcome<()> {
        if goal.in_mode() {
            goal.in_triple &= goal.conclusion.known_head() == Some(Known::Wp);
            let is_named = |held: &Hypothesis| !held.is_temporary();
            if goal
                .held
                .iter()
                .filter(|held| held.as_spec().is_none())
                .all(Hypothesis::is_temporary)
            {
                self.close_triple(goal)?;
            }
            if goal.visible().next().is_none() {
                self.leave_for_pure(goal)?;
            } else if !goal.visible().any(is_named) {
                self.leave(goal)?;
            } else if !goal.in_triple && !goal.visible().all(is_named) {
                self.regroup(goal, |this, goal| {
                    let unnamed = goal.held.extract_if(.., |held| held.is_temporary());
                    let left = star_all(&unnamed.map(|held| held.statement).collect::<Vec<_>>())?;
                    let name = this.hold(goal, left)?;
                    goal.rename(&name, UNNAMED_LEFT);
                    Ok(())
                })?;
            }
        }
        let in_triple = goal.in_triple;
        goal.name_each(|own| own.is_temporary() && (in_triple || own.name != UNNAMED_LEFT));
        for held in &goal.held {
            if !goal.once_held.contains(&held.name) {
                goal.once_held.insert_mut(held.name.clone());
            }
        }
        Ok(())
    }

    /// Changes what is held to something that it gives by [`rearrange`].
    pub fn regroup(
        &mut self,
        goal: &mut Goal,
        change: impl FnOnce(&mut Self, &mut Goal) -> Outcome<()>,
    ) -> Outcome<()> {
        let before = goal.context()?;
        change(self, goal)?;
        self.advance(goal, &[], &[], |goal, rest| {
            let start = rearrange(&goal.env, before, goal.context()?)?;
            Ok(order::trans(&goal.env, &start, &rest)?)
        })
    }

    /// Replaces the held `name` by `parts`, its operands. Gives their temporary names.
    pub fn separate(
        &mut self,
        goal: &mut Goal,
        name: &str,
        parts: &[Term],
    ) -> Outcome<Vec<String>> {
        let mut names = Vec::new();
        self.regroup(goal, |this, goal| {
            let position = goal.held.iter().position(|held| held.name == name).unwrap_or_default();
            let later = goal.held.split_off(position);
            for part in parts {
                names.push(this.hold(goal, *part)?);
            }
            goal.held.extend(later.into_iter().skip(1));
            Ok(())
        })?;
        Ok(names)
    }

    /// Takes each unnamed separating conjunction apart.
    pub fn separate_unnamed(&mut self, goal: &mut Goal) -> Outcome<()> {
        for held in goal.held.clone().iter().filter(|held| held.is_temporary()) {
            self.separate(goal, &held.name, &star_operands(held.statement))?;
        }
        Ok(())
    }

    /// Removes the held `name`, which the step will have to account for. Gives a proof that what
    /// was held entails what is held now `*` that.
    pub fn take(&mut self, goal: &mut Goal, name: &str) -> Outcome<Thm> {
        let (before, taken) = (goal.context()?, goal.statement_of(name)?);
        goal.remove(name);
        rearrange(&goal.env, before, Known::Star.of(&[goal.context()?, taken])?)
    }

    /// Trades the held `spent` for the right side of `proof`, whose left side may also have
    /// persistent facts in it. Gives the temporary name of the result.
    pub fn absorb(&mut self, goal: &mut Goal, proof: &Thm, spent: &[String]) -> Outcome<String> {
        let ((left, right), before) = (order::sides(proof)?, goal.context()?);
        let position = goal.held.iter().position(|held| spent.contains(&held.name));
        goal.held.retain(|held| !spent.contains(&held.name));
        let kept = goal.context()?;
        let name = self.hold(goal, right)?;
        let position = position.unwrap_or(goal.held.len() - 1);
        goal.held[position..].rotate_right(1);
        self.advance(goal, &[], &[], |goal, rest| {
            let env = &goal.env;
            let traded = env.infer("star_mono", &[&order::refl(env, kept)?, proof])?;
            let start = rearrange(env, before, Known::Star.of(&[kept, left])?)?;
            let end = rearrange(env, order::sides(&traded)?.1, goal.context()?)?;
            let chain = [traded, end, rest];
            Ok(chain.iter().try_fold(start, |so_far, next| order::trans(env, &so_far, next))?)
        })?;
        Ok(name)
    }

    /// Moves the held `name` to the facts, if it is only a `Bool`.
    pub fn extract_pure(&mut self, goal: &mut Goal, name: &str) -> Outcome<()> {
        let held = goal.held.iter().find(|held| held.name == name).map(|held| held.statement);
        let Some((assertion, fact)) = held.and_then(|held| Some((held, as_pure(held)?))) else {
            return Ok(());
        };
        let start = self.take(goal, name)?;
        goal.facts.push(Hypothesis { name: name.to_owned(), statement: fact, persistent: true });
        self.advance(goal, &[], &[fact], |goal, rest| {
            let env = &goal.env;
            let beside = Known::Star.term()?.app(goal.context()?)?;
            let plain = septrace_logic::rules::under(beside, &pure_equation(env, assertion)?)?;
            let assumed = env.infer("star_pure_assume", &[&rest.discharge(fact)?])?;
            Ok(order::trans(env, &order::then_equal(&start, &plain)?, &assumed)?)
        })
    }

    /// Makes `claim` held, under a temporary name, at the price of a goal to prove it from the
    /// resources `given`. A persistent claim may use all the resources, and spends none.
    pub fn claim(
        &mut self,
        goal: &mut Goal,
        claim: Term,
        given: &[String],
    ) -> Outcome<(Goal, String)> {
        let (before, persistent) = (goal.context()?, persistence(&goal.env, claim)?);
        let mut side = Goal { conclusion: claim, in_triple: false, ..goal.clone() };
        if persistent.is_none() {
            let given: rustc_hash::FxHashSet<_> = given.iter().collect();
            side.held.retain(|held| held.persistent || given.contains(&held.name));
            goal.held.retain(|held| held.persistent || !given.contains(&held.name));
        }
        let (proved, kept) = (self.pose(&mut side, &[], &[])?, goal.context()?);
        let name = self.hold(goal, claim)?;
        self.advance(goal, &[], &[], |goal, rest| {
            let env = &goal.env;
            let gained = match persistent {
                Some(persistent) => env.infer("mode_keep", &[&persistent, &proved])?,
                None => order::trans(
                    env,
                    &rearrange(env, before, Known::Star.of(&[kept, side.context()?])?)?,
                    &env.infer("star_mono", &[&order::refl(env, kept)?, &proved])?,
                )?,
            };
            Ok(order::trans(env, &gained, &rest)?)
        })?;
        Ok((side, name))
    }

    /// Closes the goal by `proof`, whose left side is made of what is held.
    pub fn close_from_held(&mut self, goal: &Goal, proof: &Thm) -> Outcome<()> {
        let start = rearrange(&goal.env, goal.context()?, order::sides(proof)?.0)?;
        self.close(goal.node, order::trans(&goal.env, &start, proof)?)
    }

    /// Drops all that is held but specifications. Gives `plain(context)` for what is left.
    pub fn keep_only_specs(&mut self, goal: &mut Goal) -> Outcome<Thm> {
        self.regroup(goal, |_, goal| {
            goal.held.retain(|held| held.as_spec().is_some());
            Ok(())
        })?;
        let env = &goal.env;
        let mut plain = env.core_lemma("plain_pure")?.specialize(&[Term::boolean(true)])?;
        for spec in goal.held.iter().filter_map(Hypothesis::as_spec) {
            let next = env.core_lemma("plain_spec")?.specialize(&[spec])?;
            plain = env.infer("plain_star", &[&plain, &next])?;
        }
        Ok(plain)
    }
}

//! One step of an outline on its own: its goal with all that follows the next assertions cut off.

use septrace_entail::{Engine, Outcome, State, entailment, sequent};
use septrace_kernel::{Term, Thm, with_stack};
use septrace_logic::terms::{open, top};
use septrace_logic::{Known, Result, Views, world};

use crate::bind::as_naming;
use crate::control::Loop;
use crate::executor::{Executor, Wp};

/// What a step's code leads to.
#[derive(Default)]
pub(crate) struct Ends {
    /// The place, the assertion and the goal after it, for each way through the code.
    pub checkpoints: Vec<[Term; 3]>,
    /// It has a branch, a loop or a λ with assertions inside.
    pub is_compound: bool,
}

impl Executor<'_> {
    /// The goal with each next assertion in place of all that follows it. A loop ends the step at
    /// its invariant.
    pub(crate) fn cut_short(&self, engine: &Engine, goal: Term, ends: &mut Ends) -> Result<Term> {
        engine.spend(1)?;
        let mut inside = |goal| with_stack(|| self.cut_short(engine, goal, ends));
        if let Some(parts @ [_, assertion, _]) = goal.as_known(Known::Checkpoint) {
            ends.checkpoints.push(parts);
            return Ok(assertion);
        }
        if let Some([value, yes, no]) = goal.as_known(Known::Branches) {
            let both = Known::Branches.of(&[value, inside(yes)?, inside(no)?]);
            ends.is_compound = true;
            return both;
        }
        let Some(wp) = Wp::of(goal) else { return Ok(goal) };
        let contents = self.markers.of(wp.program);
        if contents.has_assertions {
            if let Some(step) = self.bind(engine, wp)? {
                return inside(entailment(&step)?[0]);
            }
            let Some(code) = Loop::of(wp.program) else { return top() };
            let (again, invariant) = match code.invariant {
                Some((place, i)) => (Known::Checkpoint.of(&[place, i, i])?, i),
                None => (top()?, top()?),
            };
            inside(code.round(again, wp.post.app(Known::VUnit.term()?)?)?)?;
            ends.is_compound = true;
            return Ok(invariant);
        }
        let (result, rest) = open(as_naming(wp.post)?.unwrap_or(wp.post))?;
        let post = Term::lam(result, inside(rest)?)?;
        ends.is_compound |= contents.has_outlined_lambdas;
        Known::Wp.of(&[self.markers.erase(engine.env, wp.program)?.sides()?.1, post])
    }

    /// `Θ | cut ⊢ goal`, where `cut` is what [`Executor::cut_short`] gives for a step that is not
    /// compound.
    pub(crate) fn extend(&self, engine: &Engine, state: &State, goal: Term) -> Outcome<Thm> {
        let inside = |goal| with_stack(|| self.extend(engine, state, goal));
        let Some(wp) = Wp::of(goal) else {
            return match goal.as_known(Known::Checkpoint) {
                Some(parts) => self.leave_for_later(engine, state, goal, parts),
                None => Ok(engine.rule(
                    "in_resources",
                    &[state.theta(), goal, goal],
                    &[&engine.refl(goal)?],
                )?),
            };
        };
        let step = match as_naming(wp.post)? {
            _ if self.markers.of(wp.program).has_assertions => self.bind(engine, wp)?,
            Some(post) => Some(engine.rule("wp_unnaming", &[wp.program, post], &[])?),
            None => None,
        };
        if let Some(step) = step {
            return Ok(engine.then(&inside(entailment(&step)?[0])?, &step)?);
        }
        let erased = self.markers.erase(engine.env, wp.program)?;
        let (result, rest) = open(wp.post)?;
        let after = inside(rest)?;
        let parts =
            [state.theta(), erased.sides()?.1, Term::lam(result, sequent(&after)?[1])?, wp.post];
        let proof = engine.rule("wp_mono_in", &parts, &[&after.generalize(&[result])?])?;
        Ok(engine.then(&proof, &crate::executor::with_program(engine, wp, &erased)?)?)
    }

    /// The step from `before` as one `Bool`, with the state's facts for premises.
    pub(crate) fn claim_of(
        &self,
        engine: &Engine,
        state: &State,
        before: Term,
        goal: Term,
    ) -> Result<Term> {
        let cut = self.cut_short(engine, goal, &mut Ends::default())?;
        let mut specifications = state.specifications();
        let conclusion = match Wp::of(cut).filter(|wp| !mentions_wp(wp.post)) {
            Some(wp) => Known::Spec.of(&[Known::Triple.of(&[before, wp.program, wp.post])?])?,
            None => {
                specifications.push(before);
                cut
            }
        };
        let left = septrace_logic::terms::star_all(&specifications)?;
        let claim = Known::EntailsIn.of(&[world()?, left, conclusion])?;
        state.stated_facts().into_iter().try_rfold(claim, |claim, fact| Ok(fact.implies(claim)?))
    }
}

pub(crate) fn mentions_wp(term: Term) -> bool {
    let mut found = false;
    term.walk(|part| {
        found |= part.as_const().is_some_and(|constant| Known::Wp.is(constant));
        !found
    });
    found
}

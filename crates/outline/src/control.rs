//! Conditions and loops.

use septrace_entail::{Engine, Message, Outcome, RuleUse, State, entailment, pure, wand};
use septrace_kernel::{Builtin, Term, Thm};
use septrace_logic::rules::unfold;
use septrace_logic::terms::{star_all, top, wrong_form};
use septrace_logic::{Known, Result, Views};

use crate::advice::{INVARIANT_NOT_MET, NO_INVARIANT};
use crate::bind::unmark_within;
use crate::commands::stuck;
use crate::executor::{Executor, Wp, log_frame, with_program};
use crate::markers::place_of;

/// A `while`, with its marker if it has an invariant.
pub(crate) struct Loop {
    pub invariant: Option<(Term, Term)>,
    pub test: Term,
    pub body: Term,
}

impl Loop {
    pub(crate) fn of(program: Term) -> Option<Loop> {
        if let Some([place, invariant, test, body]) = program.as_known(Known::EInvariant) {
            return Some(Loop { invariant: Some((place, invariant)), test, body });
        }
        program.as_known(Known::EWhile).map(|[test, body]| Loop { invariant: None, test, body })
    }

    /// The goal for one round: the test, and then the body up to `again`, or else `exit`.
    pub(crate) fn round(&self, again: Term, exit: Term) -> Result<Term> {
        let value = Term::var("v", Known::VUnit.term()?.ty());
        let body = Wp::new(self.body, Term::lam(Term::var("_", value.ty()), again)?)?.goal;
        Ok(Wp::new(self.test, Term::lam(value, Known::Branches.of(&[value, body, exit])?)?)?.goal)
    }
}

impl Executor<'_> {
    /// Proves `branches(value, yes, no)`.
    pub(crate) fn branch(
        &self,
        engine: &Engine,
        state: State,
        goal: Term,
        parts: [Term; 3],
    ) -> Outcome<Thm> {
        let [value, yes, no] = parts;
        let as_truth = |term: Term| term.as_known(Known::TruthValue).map(|[b]| (term, b));
        let mut truth = as_truth(value);
        if truth.is_none() && engine.shape(&state, value)?.is_none() {
            truth = engine.equals_of(&state, value)?.into_iter().find_map(as_truth);
        }
        if let Some((equal, condition)) = truth {
            let equation = engine.explain(&state, value, equal)?;
            let step =
                engine.rule("branch_on_truth", &[value, condition, yes, no], &[&equation])?;
            return self.both_branches(engine, state, &step);
        }
        let test = Wp { goal, program: Known::EVal.of(&[value])?, post: yes };
        self.with_shape(engine, state, test, value, Known::VInt, &|state, shape| {
            let number = shape.sides()?.1.spine().1[0];
            let sign = Builtin::Le.of(&[Term::int(0)?, number])?;
            let proof = engine.establish(state, sign, goal, &|state| {
                let signed = state.proof_of(sign).ok_or_else(|| wrong_form(sign, "known"))?;
                let step = engine.rule(
                    "branch_on_number",
                    &[value, number, yes, no],
                    &[shape, &signed],
                )?;
                self.both_branches(engine, state, &step)
            });
            proof.map_err(|failure| {
                stuck(
                    failure,
                    test,
                    Message::new("a condition must not be negative, and `{}` may be", &[number]),
                )
            })
        })
    }

    /// `step` is `(b −∗ yes) ∧ (c −∗ no) ⊢ branches(…)`.
    fn both_branches(&self, engine: &Engine, state: State, step: &Thm) -> Outcome<Thm> {
        let sides = entailment(step)?[0].spine().1;
        let mut proofs = Vec::new();
        for (side, rule) in sides.iter().zip(["IfTrue", "IfFalse"]) {
            let [condition, rest] =
                side.as_known(Known::Wand).ok_or_else(|| wrong_form(*side, "a wand"))?;
            let mut state = state.clone();
            engine.log(&mut state, |_| Ok(RuleUse::new(rule, "here {}", &[condition])))?;
            proofs.push(
                engine.assume_case(state, condition, rest, &|state| engine.prove(state, rest))?,
            );
        }
        let parts = [state.theta(), state.heap_term(), sides[0], sides[1]];
        Ok(engine.then(&engine.rule("prove_and", &parts, &[&proofs[0], &proofs[1]])?, step)?)
    }

    /// A loop with no invariant gets all that is held for one.
    pub(crate) fn run_loop(&self, engine: &Engine, mut state: State, wp: Wp) -> Outcome<Thm> {
        let code = Loop::of(wp.program).ok_or_else(|| wrong_form(wp.program, "a loop"))?;
        let Some((place, written)) = code.invariant else {
            let everything = star_all(&state.resources())?;
            let proof = self.while_rule(engine, state, wp, &code, everything);
            return proof.map_err(|failure| failure.with_advice(NO_INVARIANT));
        };
        state.place = Some(place_of(place));
        // `inv` and `hist` cannot be lost, so an invariant need not repeat them. An assertion in the
        // body would drop them, though.
        let mut parts = vec![written];
        if !self.markers.of(code.body).has_assertions {
            let stated = engine.flattened(written)?;
            let lasting =
                [state.resources_of(Known::Inv)?, state.resources_of(Known::Hist)?].concat();
            parts.extend(lasting.into_iter().filter(|atom| !stated.contains(atom)));
        }
        let plain = Wp::new(Known::EWhile.of(&[code.test, code.body])?, wp.post)?;
        let same =
            unfold(engine.env, wp.program)?.ok_or_else(|| wrong_form(wp.program, "a marker"))?;
        let proof = self.while_rule(engine, state, plain, &code, star_all(&parts)?)?;
        Ok(engine.then(&proof, &with_program(engine, wp, &same)?)?)
    }

    fn while_rule(
        &self,
        engine: &Engine,
        state: State,
        wp: Wp,
        code: &Loop,
        invariant: Term,
    ) -> Outcome<Thm> {
        let place = code.invariant.map(|(place, _)| place);
        let enter = |state| {
            engine.obtain(state, &[invariant.into()], wp.goal, &|mut found| {
                engine.log(&mut found.rest, |_| {
                    Ok(RuleUse::new("While", "the invariant is {}", &[invariant]))
                })?;
                log_frame(engine, &mut found.rest)?;
                let (theta, frame) = (found.rest.theta(), found.rest.heap_term());
                let step = engine.rule(
                    "wp_while",
                    &[invariant, frame, code.test, code.body, wp.post],
                    &[],
                )?;
                let next = entailment(&step)?[0].spine().1[1];
                let rounds = self.rounds(engine, &found.rest, code, invariant, wp.post)?;
                let body = septrace_entail::sequent(&rounds)?[2];
                let valid = engine.rule("prove_valid", &[theta, top()?, body], &[&rounds])?;
                let parts = [theta, found.held, frame, invariant, next, wp.goal];
                let rest = engine.find_free(&found.rest, &valid)?;
                Ok(engine.rule("found_step", &parts, &[&found.proof, &rest, &step])?)
            })
        };
        match engine.examine(state.clone(), wp.goal, &enter) {
            Err(mut failure) if !failure.is_later() => {
                if let Some(reached) =
                    place.and_then(|p| self.by_tactic(engine, &state, place_of(p), invariant))
                {
                    let (theta, held) = (state.theta(), state.heap_term());
                    let again =
                        engine.assume(state.without_resources()?, invariant, wp.goal, &enter)?;
                    let again = engine.rule("in_start", &[theta, invariant, wp.goal], &[&again])?;
                    return Ok(engine.rule(
                        "in_trans",
                        &[theta, held, invariant, wp.goal],
                        &[&reached?, &again],
                    )?);
                }
                failure.message =
                    Message::new("the invariant does not hold when the loop starts: ", &[])
                        .then(&failure.message);
                Err(failure.with_advice(INVARIANT_NOT_MET))
            }
            outcome => outcome,
        }
    }

    /// `Θ | ⊤ ⊢ invariant −∗ one round`. The loop's exit gets the resources of `rest` back.
    fn rounds(
        &self,
        engine: &Engine,
        rest: &State,
        code: &Loop,
        invariant: Term,
        post: Term,
    ) -> Outcome<Thm> {
        let exit = wand(rest.heap_term(), post.app(Known::VUnit.term()?)?)?;
        let state = rest.without_resources()?;
        let Some((place, _)) = code.invariant else {
            return engine.prove(state, wand(invariant, code.round(invariant, exit)?)?);
        };
        let (hole, again) =
            (Term::var("I", invariant.ty()), Known::Checkpoint.of(&[place, invariant, invariant])?);
        let context = Term::lam(hole, wand(invariant, code.round(hole, exit)?)?)?;
        let proof =
            self.round_of_loop(engine, state, place_of(place), invariant, context.app(again)?);
        let proof = proof.map_err(|mut failure| {
            if failure.step.is_none() {
                let round = code.round(again, pure(Term::boolean(true)).unwrap_or(again));
                failure.step =
                    round.and_then(|round| self.claim_of(engine, rest, invariant, round)).ok();
            }
            failure
        })?;
        Ok(engine.fold_goal(&proof, &unmark_within(engine, context, again)?.sym()?)?)
    }
}

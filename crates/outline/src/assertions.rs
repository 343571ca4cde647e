//! Reaching an outline's assertions, by `auto` or by a step's own tactic.

use septrace_entail::{Engine, Failure, Message, Outcome, RuleUse, State, rearrange};
use septrace_kernel::{Term, Thm};
use septrace_logic::Known;
use septrace_logic::rules::unfold;
use septrace_logic::terms::{star_all, wrong_form};

use crate::Justification;
use crate::advice::{CLAIMS_TOO_MUCH, INVARIANT_NOT_KEPT, Start, advise};
use crate::checker::REPORTED;
use crate::executor::{Executor, Wp};
use crate::markers::{END, place_of};
use crate::steps::{Ends, mentions_wp};

impl Executor<'_> {
    /// Runs a step's code. A straight step with a tactic of its own goes to that tactic whole.
    pub(crate) fn run_code(&self, engine: &Engine, state: State, goal: Term) -> Outcome<Thm> {
        let checker = self.checker()?;
        if checker.outline.tactics.is_none() {
            return engine.prove(state, goal);
        }
        let mut ends = Ends::default();
        let cut = self.cut_short(engine, goal, &mut ends)?;
        let (Some(wp), [[place, after, _]], false) =
            (Wp::of(cut), &ends.checkpoints[..], ends.is_compound)
        else {
            return engine.prove(state, goal);
        };
        if !matches!(checker.justification(place_of(*place)), Some(Justification::Tactic)) {
            return engine.prove(state, goal);
        }
        let (theta, held) = (state.theta(), state.heap_term());
        let before = star_all(&state.resources())?;
        let as_triple = !mentions_wp(wp.post);
        let asked = if as_triple {
            Known::Spec.of(&[Known::Triple.of(&[before, wp.program, wp.post])?])?
        } else {
            cut
        };
        let given = if as_triple { state.without_resources()? } else { state.clone() };
        let mut proof = self
            .by_tactic(engine, &given, place_of(*place), asked)
            .unwrap_or_else(|| engine.prove(given.clone(), asked))?;
        if as_triple {
            let tidy = rearrange(engine.env, held, before)?;
            proof = engine.rule(
                "wp_of_triple",
                &[theta, held, before, wp.program, wp.post],
                &[&tidy, &proof],
            )?;
        }
        checker.record(
            place_of(*place),
            *after,
            Some(place_of(*place)),
            vec![RuleUse::new("by", "the step's own tactic", &[])],
        );
        Ok(engine.rule(
            "in_trans",
            &[theta, held, cut, goal],
            &[&proof, &self.extend(engine, &state, goal)?],
        )?)
    }

    /// `Θ | H ⊢ goal` by the tactic at `place`, if there is one.
    pub(crate) fn by_tactic(
        &self,
        engine: &Engine,
        state: &State,
        place: u64,
        goal: Term,
    ) -> Option<Outcome<Thm>> {
        let checker = self.checker.as_ref()?;
        let Justification::Tactic = checker.justification(place)? else { return None };
        let prove = || {
            let (left, gathered) = engine.gather(state)?;
            let claim = Known::Entails.of(&[left, goal])?;
            let proof =
                checker.outline.tactics.and_then(|t| t.prove(place, &state.stated_proofs(), claim));
            let proof =
                proof.ok_or_else(|| Failure::new(REPORTED, "the step's own tactic failed", &[]))?;
            Ok(engine.then(&gathered, &proof)?)
        };
        Some(prove())
    }

    /// Proves `checkpoint(place, assertion, rest)`: the assertion now, and the rest later.
    pub(crate) fn reach(
        &self,
        engine: &Engine,
        mut state: State,
        goal: Term,
        parts: [Term; 3],
    ) -> Outcome<Thm> {
        let (checker, [place, assertion, _]) = (self.checker()?, parts);
        let (theta, held, place, last_command) =
            (state.theta(), state.heap_term(), place_of(place), state.place);
        let later = self.leave_for_later(engine, &state, goal, parts)?;
        engine.log(&mut state, |state| {
            Ok(RuleUse::new(
                "Csq",
                "{}",
                &[Known::Entails.of(&[star_all(&state.resources())?, assertion])?],
            ))
        })?;
        let mut rules: Vec<RuleUse> = state.log.reverse().iter().cloned().collect();
        let reached = match self.by_tactic(engine, &state, place, assertion) {
            Some(outcome) => outcome?,
            None => {
                let proof = engine.prove(state, assertion).map_err(|failure| {
                    let failure =
                        not_reached(failure, place, checker.loops.borrow().contains(&place));
                    let is_first = matches!(checker.start.get(), Some((None, _)));
                    if is_first && place != END {
                        failure.with_advice(CLAIMS_TOO_MUCH)
                    } else {
                        failure
                    }
                })?;
                rules =
                    Some(engine.take_log()).filter(|all| all.len() > rules.len()).unwrap_or(rules);
                proof
            }
        };
        checker.record(place, assertion, last_command, rules);
        Ok(engine.rule("in_trans", &[theta, held, assertion, goal], &[&reached, &later])?)
    }

    /// `Θ | assertion ⊢ checkpoint(place, assertion, rest)`, assuming the segment that starts there.
    pub(crate) fn leave_for_later(
        &self,
        engine: &Engine,
        state: &State,
        goal: Term,
        parts: [Term; 3],
    ) -> Outcome<Thm> {
        let [_, assertion, rest] = parts;
        let proof = if assertion == rest {
            engine.rule("in_resources", &[state.theta(), rest, rest], &[&engine.refl(rest)?])?
        } else {
            let ((claim, segment), theta) = (self.segment_at(parts)?, self.base()?.theta());
            let proof = Thm::assume(claim)?.specialize(&segment.variables)?;
            let proof = engine.rule("in_start", &[theta, assertion, rest], &[&proof])?;
            let more = engine.extends(state, theta)?;
            engine.rule("in_weaken", &[theta, state.theta(), assertion, rest], &[&more, &proof])?
        };
        let same = unfold(engine.env, goal)?.ok_or_else(|| wrong_form(goal, "a marker"))?;
        Ok(engine.fold_goal(&proof, &same)?)
    }

    /// Proves a loop's round as a step that starts from its invariant.
    pub(crate) fn round_of_loop(
        &self,
        engine: &Engine,
        mut state: State,
        place: u64,
        invariant: Term,
        goal: Term,
    ) -> Outcome<Thm> {
        let checker = self.checker()?;
        checker.record(
            place,
            invariant,
            Some(place),
            state.log.reverse().iter().cloned().collect(),
        );
        (state.place, state.log) = (None, Default::default());
        checker.loops.borrow_mut().insert(place);
        let outer = checker.start.replace(Some((Some(place), invariant)));
        let proof = engine.prove(state, goal);
        checker.start.set(outer);
        proof.map_err(|failure| advise(failure, Start::Invariant, invariant))
    }
}

/// Points a failure at the assertion that was not reached.
fn not_reached(mut failure: Failure, place: u64, is_invariant: bool) -> Failure {
    if failure.command.is_none() {
        let what = match place {
            END => "the postcondition does not follow: ",
            _ if is_invariant => "the loop's body does not keep the invariant: ",
            _ => "this assertion does not follow: ",
        };
        failure.message = Message::new(what, &[]).then(&failure.message);
        if is_invariant {
            failure = failure.with_advice(INVARIANT_NOT_KEPT);
        }
    }
    if place != END {
        failure.place = Some(place);
    }
    failure
}

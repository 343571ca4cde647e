//! Proves the goals that speak of programs, one step at a time.

use std::cell::Cell;

use septrace_entail::{
    Engine, Failure, Message, Outcome, Programs, RuleUse, State, Want, entailment,
};
use septrace_kernel::{Term, Thm};
use septrace_logic::rules::unfold;
use septrace_logic::terms::star_all;
use septrace_logic::{Known, Result, Views};

use crate::advice::{Start, advise};
use crate::checker::Checker;
use crate::joins::Joins;
use crate::markers::{Markers, place_of};

pub(crate) struct Executor<'o> {
    pub markers: Markers,
    /// Present if there is an outline to check.
    pub checker: Option<Checker<'o>>,
    /// The function and the postcondition, while the whole of a triple's program is a call.
    pub whole_call: Cell<Option<(Term, Term)>>,
    /// How often a guess about a call was accepted, and the rest of the program then failed.
    pub wrong_guesses: Cell<u32>,
    pub joins: Joins,
}

/// The goal `wp(program, post)`.
#[derive(Clone, Copy)]
pub(crate) struct Wp {
    pub goal: Term,
    pub program: Term,
    pub post: Term,
}

impl Wp {
    pub(crate) fn new(program: Term, post: Term) -> Result<Wp> {
        Ok(Wp { goal: Known::Wp.of(&[program, post])?, program, post })
    }

    pub(crate) fn of(goal: Term) -> Option<Wp> {
        goal.as_known(Known::Wp).map(|[program, post]| Wp { goal, program, post })
    }
}

impl Programs for Executor<'_> {
    fn prove(&self, engine: &Engine, state: &State, goal: Term) -> Option<Outcome<Thm>> {
        if let Some(wp) = Wp::of(goal) {
            let run = || self.run(engine, state.clone(), wp);
            // An outline's steps are recorded path by path, and its assertions join the paths.
            Some(if self.checker.is_some() {
                run()
            } else {
                self.joins.once(engine, state, goal, run)
            })
        } else if let Some([value, yes, no]) = goal.as_known(Known::Branches) {
            Some(
                self.joins
                    .within_branches(|| self.branch(engine, state.clone(), goal, [value, yes, no])),
            )
        } else if let Some(parts) = goal.as_known(Known::Checkpoint) {
            Some(self.reach(engine, state.clone(), goal, parts))
        } else {
            // The lemmas about `wp` are themselves proved before there is a way to run programs.
            let triple =
                as_triple(goal).filter(|_| engine.env.core_fact("wp_invariant").is_ok())?;
            Some(self.triple(engine, state, goal, triple))
        }
    }
}

pub(crate) fn as_triple(goal: Term) -> Option<[Term; 3]> {
    goal.as_known::<1>(Known::Spec)?[0].as_known(Known::Triple)
}

/// Proves the right side of `step` by proving its left side.
pub(crate) fn via(engine: &Engine, state: State, step: &Thm) -> Outcome<Thm> {
    Ok(engine.then(&engine.prove(state, entailment(step)?[0])?, step)?)
}

/// Says which command a failure is about, unless it is about a later one.
pub(crate) fn blame(mut failure: Failure, command: Term) -> Failure {
    if !failure.is_later() && failure.command.is_none() {
        failure.command = Some(command);
        failure.message = Message::new("cannot run `{}`: ", &[command]).then(&failure.message);
    }
    failure
}

pub(crate) fn log_frame(engine: &Engine, rest: &mut State) -> Result<()> {
    if !engine.keeps_log() || rest.resources().is_empty() {
        return Ok(());
    }
    engine.log(rest, |rest| {
        Ok(RuleUse::new("Frame", "the frame is {}", &[star_all(&rest.resources())?]))
    })
}

impl<'o> Executor<'o> {
    pub(crate) fn new(checker: Option<Checker<'o>>) -> Self {
        let (markers, whole_call, wrong_guesses, joins) = Default::default();
        Executor { markers, checker, whole_call, wrong_guesses, joins }
    }

    fn triple(
        &self,
        engine: &Engine,
        state: &State,
        goal: Term,
        triple: [Term; 3],
    ) -> Outcome<Thm> {
        if let Some(known) = engine.recall(state, goal)? {
            return Ok(engine.rule(
                "in_specs",
                &[state.theta(), state.heap_term(), goal],
                &[&known],
            )?);
        }
        let [before, program, post] = triple;
        let function =
            program.as_known(Known::EBinary).and_then(|[_, f, _]| f.as_known(Known::EVal));
        let outer = self.whole_call.replace(function.map(|[function]| (function, post)));
        let proof = via(engine, state.clone(), &engine.rule("triple_intro", &triple, &[])?);
        self.whole_call.set(outer);
        proof.map_err(|failure| advise(failure, Start::Precondition, before))
    }

    fn run(&self, engine: &Engine, mut state: State, wp: Wp) -> Outcome<Thm> {
        engine.spend(4)?;
        let is_bootstrapping = engine.env.core_fact("wp_invariant").is_err();
        if is_bootstrapping {
            return engine.conclude(state, wp.goal);
        }
        if let Some(proof) = self.use_invariant(engine, &state, wp)? {
            return Ok(proof);
        }
        if let Some([place, _]) = wp.program.as_known(Known::EAt) {
            state.place = Some(place_of(place));
        } else if let Some(proof) = self.use_whole_triple(engine, &state, wp)? {
            return Ok(proof);
        }
        if let Some(step) = self.bind(engine, wp)? {
            if let Some(inner) = Wp::of(entailment(&step)?[0]).filter(|inner| inner.post != wp.post)
                && wp.program.known_head() != Some(Known::EEnsure)
            {
                let first = |_: &State| Ok(RuleUse::new("Bind", "first run {}", &[inner.program]));
                engine.log(&mut state, first)?;
            }
            return via(engine, state, &step);
        }
        let arguments = wp.program.spine().1;
        match wp.program.known_head() {
            Some(Known::EVal) => {
                engine
                    .log(&mut state, |_| Ok(RuleUse::new("Ret", "the result is {}", &arguments)))?;
                via(engine, state, &engine.rule("wp_value", &[arguments[0], wp.post], &[])?)
            }
            Some(Known::ELam) => self.lambda(engine, state, wp, arguments[0]),
            Some(Known::EWhile | Known::EInvariant) => self.run_loop(engine, state, wp),
            Some(Known::EUnary | Known::EBinary) => self.command(engine, state, wp),
            _ => self.run_unknown(engine, state, wp),
        }
    }

    /// A program that is a definition or a variable.
    fn run_unknown(&self, engine: &Engine, state: State, wp: Wp) -> Outcome<Thm> {
        let reduced = match septrace_logic::constructors::reduce_case(wp.program)? {
            Some(equation) => Some(equation),
            None => unfold(engine.env, wp.program)?,
        };
        if let Some(equation) = reduced {
            return via(engine, state, &with_program(engine, wp, &equation)?);
        }
        if let Some(outcome) =
            self.use_triples(engine, &state, wp, engine.triples_for(&state, wp.program)?)
        {
            return outcome;
        }
        engine.conclude(state, wp.goal).map_err(|mut failure| {
            failure.message = Message::new("no triple is known for `{}`", &[wp.program]);
            failure
        })
    }

    /// Takes `need` from the state for a step `need * next ⊢ wp`, and proves `next` from the frame.
    /// `make_step` is given what was found.
    pub(crate) fn exchange(
        &self,
        engine: &Engine,
        state: State,
        wp: Wp,
        need: Want,
        make_step: &dyn Fn(&mut septrace_entail::Found) -> Outcome<Thm>,
    ) -> Outcome<Thm> {
        engine.obtain(state, &[need], wp.goal, &|mut found| {
            let step = make_step(&mut found)?;
            let next = entailment(&step)?[0].spine().1[1];
            let parts = [
                found.rest.theta(),
                found.held,
                found.rest.heap_term(),
                found.assertion,
                next,
                wp.goal,
            ];
            let proof = engine.prove(found.rest, next)?;
            Ok(engine.rule("found_step", &parts, &[&found.proof, &proof, &step])?)
        })
    }

    /// InvOut: whoever holds the trace and the invariant may take it that the one meets the other.
    fn use_invariant(&self, engine: &Engine, state: &State, wp: Wp) -> Outcome<Option<Thm>> {
        let first = |known| Ok::<_, Failure>(state.resources_of(known)?.first().copied());
        let (Some(trace), Some(invariant)) = (first(Known::Trace)?, first(Known::Inv)?) else {
            return Ok(None);
        };
        let (events, language) = (trace.spine().1[0], invariant.spine().1[0]);
        if state.knows(language.app(events)?) {
            return Ok(None);
        }
        let need = Known::Star.of(&[trace, invariant])?;
        let step = engine.rule("wp_invariant", &[events, language, wp.program, wp.post], &[])?;
        self.exchange(engine, state.clone(), wp, need.into(), &|_| Ok(step.clone())).map(Some)
    }
}

/// From `program = other`, `wp(other, post) ⊢ wp(program, post)`.
pub(crate) fn with_program(engine: &Engine, wp: Wp, equation: &Thm) -> Result<Thm> {
    let same =
        Thm::refl(Known::Wp.term()?)?.congruence(equation)?.congruence(&Thm::refl(wp.post)?)?;
    engine.entails_of(&same.sym()?)
}

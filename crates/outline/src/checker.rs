//! The outline checker: finds the goal's triple, and collects the steps and the failures.

use std::cell::{Cell, RefCell};

use indexmap::IndexMap;
use rustc_hash::FxHashSet;
use septrace_entail::{Engine, Failure, Outcome, RuleUse, State, wand};
use septrace_kernel::{Term, Thm, with_stack};
use septrace_logic::terms::{star_all, top};
use septrace_logic::{Budget, Error, Known, Result};

use crate::executor::{Executor, Wp, as_triple};
use crate::markers::END;
use crate::segments::Scope;
use crate::{Checked, Justification, Outline, Step, StepFailure};

/// The code of a failure that [`StepTactics::prove`] has reported already.
pub(crate) const REPORTED: &str = "reported";

pub(crate) struct Checker<'o> {
    pub outline: Outline<'o>,
    pub budget: Budget,
    /// Innermost last.
    pub scopes: RefCell<Vec<Scope>>,
    /// The place and the assertion that the present step starts from.
    pub start: Cell<Option<(Option<u64>, Term)>>,
    /// The places of the invariants that have been met.
    pub loops: RefCell<FxHashSet<u64>>,
    /// By their places, so that a step which several paths reach is listed once.
    steps: RefCell<IndexMap<[Option<u64>; 3], Step>>,
    failures: RefCell<Vec<StepFailure>>,
    has_failed: Cell<bool>,
    has_met_triple: Cell<bool>,
}

impl<'o> Checker<'o> {
    pub(crate) fn new(outline: Outline<'o>, budget: &Budget) -> Self {
        let (scopes, start, loops, steps, failures, has_failed, has_met_triple) =
            Default::default();
        let budget = budget.renewed(budget.left());
        Checker {
            outline,
            budget,
            scopes,
            start,
            loops,
            steps,
            failures,
            has_failed,
            has_met_triple,
        }
    }

    pub(crate) fn fail(&self, from: Option<u64>, failure: Failure) {
        self.has_failed.set(true);
        let mut failures = self.failures.borrow_mut();
        let is_repeat =
            failures.iter().any(|old| (old.from, old.failure.place) == (from, failure.place));
        if failure.code != REPORTED && !is_repeat {
            failures.push(StepFailure { from, failure });
        }
    }

    pub(crate) fn justification(&self, place: u64) -> Option<Justification> {
        self.outline.tactics.filter(|_| place != END)?.justification(place)
    }

    pub(crate) fn record(
        &self,
        to: u64,
        after: Term,
        last_command: Option<u64>,
        rules: Vec<RuleUse>,
    ) {
        let Some((from, before)) = self.start.get().filter(|_| self.outline.keeps_steps) else {
            return;
        };
        let to = (to != END).then_some(to);
        let is_idle = last_command.is_none() && before == after;
        let mut steps = self.steps.borrow_mut();
        if !is_idle {
            let step = Step { from, to, last_command, before, after, rules };
            steps.entry([from, to, last_command]).or_insert(step);
        }
    }
}

impl<'o> Executor<'o> {
    pub(crate) fn checker(&self) -> Result<&Checker<'o>> {
        self.checker
            .as_ref()
            .ok_or_else(|| Error::Message("an assertion stands outside an outline".into()))
    }

    pub(crate) fn check(&self, engine: &Engine, facts: &[Thm], goal: Term) -> Checked {
        let outcome = engine.run(facts, goal, &|state, left, right| {
            let proof = engine
                .assume(state, left, right, &|state| self.find_triple(engine, state, right))?;
            Ok(engine.rule("in_finish", &[left, right], &[&proof])?)
        });
        let Some(checker) = &self.checker else {
            return Checked { theorem: None, failures: Vec::new(), steps: Vec::new() };
        };
        if !checker.has_met_triple.get() {
            checker.fail(
                None,
                Failure::new(
                    "not-a-triple",
                    "an outline proves a triple, but the goal is `{}`",
                    &[goal],
                ),
            );
        } else if let Err(failure) = &outcome {
            checker.fail(None, failure.clone());
        }
        let theorem = outcome.ok().filter(|_| !checker.has_failed.get());
        let steps = checker.steps.take().into_values().collect();
        Checked { theorem, failures: checker.failures.take(), steps }
    }

    fn find_triple(&self, engine: &Engine, state: State, goal: Term) -> Outcome<Thm> {
        let checker = self.checker()?;
        let Some(triple) = as_triple(goal) else {
            return with_stack(|| {
                engine.prove_by_form(state, goal, &|s, g| self.find_triple(engine, s, g))
            });
        };
        checker.has_met_triple.set(true);
        engine.examine(state, goal, &|state| {
            self.outlined_triple(engine, state, triple, checker.outline.marked, false)
        })
    }

    /// Proves a triple by an outline. With `is_inner`, the specifications and facts at the top of
    /// its precondition serve every step: that is SpecOut.
    pub(crate) fn outlined_triple(
        &self,
        engine: &Engine,
        state: State,
        triple: [Term; 3],
        outline: Term,
        is_inner: bool,
    ) -> Outcome<Thm> {
        let [before, program, after] = triple;
        let (theta, held, wp) = (state.theta(), state.heap_term(), Wp::new(program, after)?);
        let mut lasting = Vec::new();
        for part in if is_inner { engine.flattened(before)? } else { Vec::new() } {
            lasting.extend(engine.is_plain(part)?.then_some(part));
        }
        let lasting = star_all(&lasting)?;
        let both = Known::Star.of(&[lasting, before])?;
        let copy = match lasting == top()? {
            true => engine.rule("star_unit_left", &[before], &[])?,
            false => engine.prove_entailment(State::new()?, before, both)?,
        };
        let goal = wand(before, wp.goal)?;
        let proof = engine.assume(state.without_resources()?, lasting, goal, &|base| {
            self.check_scope(engine, base, before, wp, outline)
        })?;
        let proof =
            engine.rule("assume_star", &[theta, top()?, lasting, before, wp.goal], &[&proof])?;
        let proof = engine.rule(
            "assume_weaker",
            &[theta, top()?, before, both, wp.goal],
            &[&copy, &proof],
        )?;
        let proof = engine.rule("prove_valid", &[theta, held, goal], &[&proof])?;
        Ok(engine.then(&proof, &engine.rule("triple_intro", &triple, &[])?)?)
    }
}

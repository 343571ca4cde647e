//! Entailments that only reorder, drop and copy the parts of a `*`.

use septrace_kernel::{Term, Thm, with_stack};
use septrace_logic::terms::top;
use septrace_logic::{Budget, Env, Known, Unifier, Views};

use crate::engine::{sequent, wand};
use crate::heap::{Head, key_of};
use crate::replay::{Replay, Use};
use crate::{Engine, Failure, Outcome, State, Then};

/// `from ⊢ to`, if each part of `to` is `⊤` or a part of `from`. A persistent part may be used
/// more than once.
pub fn rearrange(env: &Env, from: Term, to: Term) -> Outcome<Thm> {
    let engine = &Engine::bare(env, &Budget::new(u64::MAX));
    let proof = hold_parts(engine, State::new()?, from, to, &|state| {
        let unifier = Unifier::default();
        let mut replay = Replay::new(engine, &unifier, &state);
        let found = take_parts(engine, &mut replay, to)?;
        let parts = [state.theta, state.heap.term(), replay.state.heap.term(), to];
        Ok(engine.rule("found_all", &parts, &[&found])?)
    })?;
    Ok(engine.rule("in_finish", &[from, to], &[&proof])?)
}

impl Engine<'_> {
    /// The state's specifications and resources as one assertion `A`, and `Θ | H ⊢ A`.
    pub fn gather(&self, state: &State) -> Outcome<(Term, Thm)> {
        let unifier = Unifier::default();
        let mut replay = Replay::new(self, &unifier, state);
        let (theta, held) = (state.theta, state.heap.term());
        let mut parts = Vec::new();
        for layer in state.layers.reverse().iter() {
            parts.extend(self.find_specification(state, layer.assertion)?);
        }
        let mut parts = parts.into_iter();
        let nothing =
            || self.rule("find_pure", &[theta, held, Term::boolean(true)], &[&Thm::truth()]);
        let mut all = parts.next().map_or_else(nothing, Ok)?;
        for part in parts {
            all = replay.star(&all, &part)?;
        }
        for atom in state.heap.atoms() {
            let (_, taken) = replay.take(&Use { id: atom.id, copier: None })?;
            all = replay.star(&all, &taken)?;
        }
        let whole = sequent(&all)?[2].spine().1[1];
        Ok((
            whole,
            self.rule("found_all", &[theta, held, replay.state.heap.term(), whole], &[&all])?,
        ))
    }
}

fn hold_parts(
    engine: &Engine,
    mut state: State,
    whole: Term,
    goal: Term,
    then: Then,
) -> Outcome<Thm> {
    let (theta, held) = (state.theta, state.heap.term());
    let Some([a, b]) = whole.as_known(Known::Star) else {
        state.heap.add(whole, 0)?;
        return Ok(engine.rule(
            "assume_resource",
            &[theta, held, whole, goal],
            &[&then(state)?],
        )?);
    };
    let second = |state| with_stack(|| hold_parts(engine, state, b, goal, then));
    let rest = with_stack(|| hold_parts(engine, state, a, wand(b, goal)?, &second))?;
    Ok(engine.rule("assume_star", &[theta, held, a, b, goal], &[&rest])?)
}

fn take_parts(engine: &Engine, replay: &mut Replay, whole: Term) -> Outcome<Thm> {
    let (theta, held) = (replay.state.theta, replay.state.heap.term());
    if let Some([a, b]) = whole.as_known(Known::Star) {
        let first = with_stack(|| take_parts(engine, replay, a))?;
        let second = with_stack(|| take_parts(engine, replay, b))?;
        return replay.star(&first, &second);
    }
    if whole == top()? {
        return Ok(engine.rule(
            "find_pure",
            &[theta, held, Term::boolean(true)],
            &[&Thm::truth()],
        )?);
    }
    let atom =
        replay.state.heap.like(Head::of(whole), key_of(whole)).find(|atom| atom.term == whole);
    let atom =
        atom.ok_or_else(|| Failure::new("missing-resource", "`{}` is not held", &[whole]))?;
    let copy = |persistent: Thm| {
        let step = engine.rule("persistent_copy", &[whole], &[&persistent])?;
        engine.rule("in_resources", &[theta, whole, Known::Star.of(&[whole, whole])?], &[&step])
    };
    let copier = engine.persistent(whole)?.map(copy).transpose()?;
    Ok(replay.take(&Use { id: atom.id, copier })?.1)
}

//! Guessing a triple's unknowns from what has to hold after the call.
//!
//! The precondition of an iterator says `I([])`, which hardly tells what `I` is. Its postcondition
//! says `I(xs)`, and the caller's next assertion usually says the same thing in full.

use septrace_kernel::{Term, with_stack};
use septrace_logic::terms::{abstract_over, open, star_all};
use septrace_logic::{Known, KnownType, Result, Unifier, Views};

use crate::heap::{Head, key_of};
use crate::{Engine, State};

/// How many cells are tried as the place where a callback keeps a running total.
const MOST_CELLS: usize = 4;

impl Engine<'_> {
    /// Ways to fix those unknowns of `{before} … {after}` that the resources leave open.
    /// `expected` gives the next assertion for a result, and may mention later variables.
    pub fn anticipate(
        &self,
        state: &State,
        unifier: &Unifier,
        [before, after]: [Term; 2],
        expected: &dyn Fn(Term) -> Result<Term>,
    ) -> Result<Vec<Unifier>> {
        let (result, after) = open(unifier.resolve(after)?)?;
        let mut unknowns = unifier.open_in(after);
        let mut resources = self.flattened(unifier.resolve(before)?)?;
        resources.retain(|part| part.known_head() != Some(Known::Pure));
        unknowns.retain(|x| {
            let is_assertion = x.ty().as_fun().is_some() || KnownType::Prop.is(x.ty());
            is_assertion || !resources.iter().any(|part| part.mentions(*x))
        });
        if unknowns.is_empty() {
            return Ok(Vec::new());
        }

        let mut sketch = unifier.clone();
        for part in resources.into_iter().filter(|part| !unifier.is_open(part.head())) {
            for held in state.heap.like(Head::of(part), key_of(part)) {
                overlay(&mut sketch, part, held.term);
            }
        }
        let expected = expected(result)?;
        let (holes, given): (Vec<Term>, Vec<Term>) =
            self.all_parts(after)?.into_iter().partition(|part| sketch.is_open(part.head()));
        let wanted = self.all_parts(expected)?;
        for (own, other) in given.iter().flat_map(|own| wanted.iter().map(|other| (*own, *other))) {
            overlay(&mut sketch, own, other);
        }

        let mut sketches = Vec::new();
        if let Some(hole) = holes.first() {
            let hole = sketch.resolve(*hole)?;
            let is_resource = |part: &&Term| part.known_head() != Some(Known::Pure);
            let kinds: Vec<Head> = given.iter().filter(is_resource).map(|p| Head::of(*p)).collect();
            let given = self.flattened(sketch.resolve(after)?)?;
            let is_in_scope = |part: &Term| {
                let later = part.free_variables_since(result.newest_variable());
                later.iter().all(|x| hole.mentions(*x))
            };
            let mut rest = self.flattened(expected)?;
            rest.retain(|part| is_in_scope(part) && !given.contains(part));
            // A part of the same kind as one that the call gives back is most likely made from it.
            let mut unlike = Vec::new();
            for part in &rest {
                if !self.all_parts(*part)?.iter().any(|own| kinds.contains(&Head::of(*own))) {
                    unlike.push(*part);
                }
            }
            let mut choices = vec![rest, unlike];
            choices.retain(|parts| !parts.is_empty());
            choices.dedup();
            let wholes = choices.iter().map(|parts| star_all(parts)).collect::<Result<Vec<_>>>()?;
            for body in wholes.into_iter().chain(running_totals(state, &wanted)?) {
                let mut filled = sketch.clone();
                if filled.unify(hole.head(), generalised(hole, body)?) {
                    sketches.push(filled);
                }
            }
        } else {
            sketches.push(sketch);
        }

        let mut guesses = Vec::new();
        for sketch in sketches {
            let (mut guess, mut is_new) = (unifier.clone(), false);
            for unknown in &unknowns {
                let value = sketch.resolve(*unknown)?;
                is_new |= sketch.open_in(value).is_empty() && guess.unify(*unknown, value);
            }
            guesses.extend(is_new.then_some(guess));
        }
        Ok(guesses)
    }

    /// The parts of a `*`, through definitions and `∃`.
    fn all_parts(&self, assertion: Term) -> Result<Vec<Term>> {
        let mut parts = Vec::new();
        for part in self.flattened(assertion)? {
            match part.as_known(Known::PropExists) {
                Some([function]) => parts.extend(with_stack(|| self.all_parts(open(function)?.1))?),
                None => parts.push(part),
            }
        }
        Ok(parts)
    }
}

/// Unifies the two terms wherever they fit, and leaves the rest.
fn overlay(unifier: &mut Unifier, own: Term, other: Term) {
    let ((head, arguments), (other_head, others)) = (own.spine(), other.spine());
    if !unifier.unify(own, other) && head == other_head {
        for (own, other) in arguments.into_iter().zip(others) {
            with_stack(|| overlay(unifier, own, other));
        }
    }
}

/// `c ↦ total` for each cell `c`, if a later result has to equal `total`.
fn running_totals(state: &State, wanted: &[Term]) -> Result<Vec<Term>> {
    let total = |part: &Term| {
        let (result, total) = part.as_known::<1>(Known::Pure)?[0].as_eq()?;
        (result.is_var() && KnownType::Val.is(total.ty())).then_some(total)
    };
    let Some(total) = wanted.iter().find_map(total) else { return Ok(Vec::new()) };
    let cells = state.resources_of(Known::PointsTo)?.into_iter().take(MOST_CELLS);
    cells.filter_map(key_of).map(|cell| Known::PointsTo.of(&[cell, total])).collect()
}

/// `body` as a function of the hole's arguments. For `0 + n` or `[] ++ xs`, the part that occurs in
/// `body` stands for the whole.
fn generalised(hole: Term, body: Term) -> Result<Term> {
    let occurs = |part: Term| {
        let mut found = false;
        body.walk(|own| {
            found |= own == part;
            !found
        });
        found
    };
    hole.spine().1.into_iter().rev().try_fold(body, |body, argument| {
        let mut pivot = None;
        argument.walk(|part| {
            let varies = part.loose() == 0 && !part.free_variables().is_empty();
            if pivot.is_none() && part.ty() == argument.ty() && varies && occurs(part) {
                pivot = Some(part);
            }
            pivot.is_none()
        });
        abstract_over(pivot.unwrap_or_else(|| Term::var("_", argument.ty())), body)
    })
}

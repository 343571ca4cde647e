//! Whether an assertion holds of a resource in a world.

use std::rc::Rc;

use septrace_kernel::with_stack;
use septrace_logic::Known;
use septrace_machine::{Data, Evaluator, Partial, Truth, UNKNOWN, Value};

use crate::extend::Stage;
use crate::model::{Lookup, Model};
use crate::world::{Resource, World, is_prefix};

/// All ways to split a heap are tried only up to this many cells.
const MOST_CELLS_TO_SPLIT: usize = 12;

/// The operands of a `*` that are still to be dealt with.
#[derive(Clone, Default)]
pub struct Parts {
    waiting: Vec<Partial<Rc<Data>>>,
    /// How many inductive predicates have been opened on the way here.
    pub unfolded: u32,
}

/// Those that say the most for the least work come first.
fn urgency(part: &Partial<Rc<Data>>) -> u8 {
    let Ok(part) = part else { return 2 };
    match part.known() {
        Some(Known::Pure | Known::Inv) => 0,
        Some(Known::PointsTo | Known::Trace | Known::Hist) => 1,
        Some(Known::PropExists | Known::PropOr) => 3,
        None => 4,
        Some(Known::Spec) => 5,
        _ => 6,
    }
}

fn is_persistent(e: &Evaluator, assertion: &Value) -> bool {
    let known = e.data(assertion).ok().and_then(|data| data.known());
    matches!(known, Some(Known::Pure | Known::Spec | Known::Inv | Known::Hist))
}

impl Parts {
    pub fn with(mut self, e: &mut Evaluator, assertion: &Value) -> Partial<Parts> {
        let mut pending = vec![assertion.clone()];
        while let Some(next) = pending.pop() {
            e.spend(1)?;
            let part = e.data(&next);
            match part.as_ref().map(|data| (data.known(), data.fields())) {
                Ok((Some(Known::Star), [p, q])) => pending.extend([q.clone(), p.clone()]),
                Ok((Some(Known::PropAnd), [p, q]))
                    if is_persistent(e, p) || is_persistent(e, q) =>
                {
                    pending.extend([q.clone(), p.clone()]);
                }
                _ => self.waiting.push(part),
            }
        }
        Ok(self)
    }

    pub fn take_next(&mut self, e: &mut Evaluator) -> Partial<Option<Partial<Rc<Data>>>> {
        e.spend(2 + self.waiting.len() as u64 / 2)?;
        let first = (0..self.waiting.len()).min_by_key(|index| urgency(&self.waiting[*index]));
        Ok(first.map(|index| self.waiting.remove(index)))
    }
}

impl Model {
    pub fn holds(&self, e: &mut Evaluator, world: &World, p: &Value, held: &Resource) -> Truth {
        self.holds_with(e, world, p, Parts::default(), held)
    }

    fn holds_with(
        &self,
        e: &mut Evaluator,
        world: &World,
        p: &Value,
        rest: Parts,
        held: &Resource,
    ) -> Truth {
        let parts = rest.with(e, p)?;
        self.all_hold(e, world, parts, held)
    }

    fn all_hold(
        &self,
        e: &mut Evaluator,
        world: &World,
        mut rest: Parts,
        held: &Resource,
    ) -> Truth {
        let Some(part) = rest.take_next(e)? else { return Ok(true) };
        let others =
            |e: &mut Evaluator, held: &Resource| self.all_hold(e, world, rest.clone(), held);
        let beside =
            |e: &mut Evaluator, p: &Value| self.holds_with(e, world, p, rest.clone(), held);
        let part = match part {
            Ok(part) => part,
            Err(pending) => return e.both(|_| Err(pending), |e| others(e, held)),
        };
        with_stack(|| match (part.known(), part.fields()) {
            (Some(Known::Pure), [b]) => e.both(|e| e.truth(b), |e| others(e, held)),
            (Some(Known::Inv), [language]) => {
                e.both(|e| e.equal(&world.invariant, language), |e| others(e, held))
            }
            (Some(Known::Hist), [t]) => {
                e.both(|e| is_prefix(e, t, &held.trace), |e| others(e, held))
            }
            (Some(Known::Spec), [s]) => e.both(|e| self.is_met(e, world, s), |e| others(e, held)),
            (Some(Known::Trace), [t]) => e.both(
                |e| Ok(held.owns_trace && e.equal(t, &held.trace)?),
                |e| others(e, &held.part(|_| true, false)),
            ),
            (Some(Known::PointsTo), [p, v]) => {
                let Some(location) = e.field(p, Known::VLoc)? else { return Ok(false) };
                let Some(index) = held.find(e, &location)? else { return Ok(false) };
                e.both(
                    |e| e.equal(v, &held.heap[index].contents),
                    |e| others(e, &held.part(|other| other != index, true)),
                )
            }
            (Some(Known::PropExists), [body]) => e.for_some(body, &mut |e, p| beside(e, p)),
            (Some(Known::PropOr), [p, q]) => e.either(|e| beside(e, p), |e| beside(e, q)),
            (None, _) => {
                let unfolded = rest.unfolded + 1;
                if unfolded > 4 * e.reach {
                    return Err(UNKNOWN);
                }
                let cases = e.unfold(&part)?;
                self.holds_with(e, world, &cases, Parts { unfolded, ..rest.clone() }, held)
            }
            _ if rest.waiting.is_empty() => self.holds_whole(e, world, &part, held),
            _ => some_split(e, held, &|e, share| self.holds_whole(e, world, &part, share), &others),
        })
    }

    /// The connectives that do not say which part of the resource they need.
    pub fn holds_whole(
        &self,
        e: &mut Evaluator,
        world: &World,
        p: &Data,
        held: &Resource,
    ) -> Truth {
        let here = |e: &mut Evaluator, p: &Value| self.holds(e, world, p, held);
        match (p.known(), p.fields()) {
            (Some(Known::PropAnd), [p, q]) => e.both(|e| here(e, p), |e| here(e, q)),
            (Some(Known::PropForall), [body]) => e.for_all(body, &mut |e, p| here(e, p)),
            (Some(known @ (Known::PropImplies | Known::Wand)), [p, q]) => {
                let start = Stage::new(world, held, known == Known::PropImplies);
                self.extend(e, start, p, &|e, later| {
                    self.holds(e, &later.world, q, &later.resource)
                })
            }
            (Some(Known::Wp), [program, post]) => self.is_safe(e, world, program, post, held),
            _ => Err(UNKNOWN),
        }
    }

    /// Whether a `Spec` holds in a world.
    pub fn is_met(&self, e: &mut Evaluator, world: &World, spec: &Value) -> Truth {
        let spec = e.data(spec)?;
        match (spec.known(), spec.fields()) {
            (Some(Known::Valid), [p]) => {
                let unit = Resource::unit(e);
                self.holds(e, world, p, &unit)
            }
            (Some(Known::SpecForall), [body]) => {
                e.for_all(body, &mut |e, s| self.is_met(e, world, s))
            }
            (Some(Known::SpecExists), [body]) => {
                e.for_some(body, &mut |e, s| self.is_met(e, world, s))
            }
            (Some(Known::Triple), [pre, program, post]) => {
                self.for_all_models(e, world, pre, &|e, later, held| {
                    self.is_safe(e, later, program, post, held)
                })
            }
            (Some(Known::Names), [name, body]) => {
                let Some(number) = e.field(name, Known::VFun)? else { return Ok(false) };
                match self.look_up(e, world, &number)? {
                    Lookup::Defined(actual) | Lookup::InLibrary(actual) => e.equal(&actual, body),
                    Lookup::Undefined | Lookup::Reserved => Ok(false),
                }
            }
            _ if is_world(&spec) => {
                self.functions_consulted.update(|count| count + 1);
                Ok(world.declared || !e.env().has_funs())
            }
            _ => Err(UNKNOWN),
        }
    }
}

/// Whether this is the variable that stands for "the declared `fun`s exist".
pub fn is_world(spec: &Data) -> bool {
    spec.head().is_var()
}

type Test<'a> = &'a dyn Fn(&mut Evaluator, &Resource) -> Truth;

/// Whether the resource has two parts that pass these tests, which are upward closed.
fn some_split(e: &mut Evaluator, held: &Resource, left: Test, right: Test) -> Truth {
    let split = |e: &mut Evaluator, choice: &usize| {
        let (cell, trace) = (|index| choice >> 1 >> index & 1 == 1, choice & 1 == 1);
        e.both(
            |e| left(e, &held.part(cell, trace)),
            |e| right(e, &held.part(|index| !cell(index), !trace)),
        )
    };
    let each_alone = |e: &mut Evaluator| e.both(|e| left(e, held), |e| right(e, held));
    e.both(each_alone, |e| {
        if held.heap.len() > MOST_CELLS_TO_SPLIT {
            return Err(UNKNOWN);
        }
        let choices = (0..2 << held.heap.len()).step_by(if held.owns_trace { 1 } else { 2 });
        e.any(&choices.collect::<Vec<usize>>(), &split)
    })
}

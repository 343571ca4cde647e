//! The least ways to extend a world and a resource so that an assertion holds.
//!
//! All assertions are upward closed. So whatever holds in each least extension holds in all, which
//! makes `⊢`, `⇒` and `−∗` decidable for most left sides.

use septrace_kernel::with_stack;
use septrace_logic::Known;
use septrace_machine::{Data, Evaluator, Truth, UNKNOWN, Value};

use crate::holds::{Parts, is_world};
use crate::model::{Lookup, Model};
use crate::world::{Cell, Resource, World, is_prefix};

#[derive(Clone)]
pub struct Stage {
    pub world: World,
    pub resource: Resource,
    /// For each cell, whether the assertion may use it, rather than need one of its own.
    spare_cells: Vec<bool>,
    spare_trace: bool,
}

/// What has to hold in each extension. It is upward closed.
type Then<'a> = &'a dyn Fn(&mut Evaluator, Stage) -> Truth;

impl Stage {
    /// If `shared`, the assertion may use the resource, as the left side of `⇒` may.
    pub fn new(world: &World, resource: &Resource, shared: bool) -> Stage {
        let (spare_cells, spare_trace) = (vec![shared; resource.heap.len()], shared);
        let spare_trace = spare_trace && resource.owns_trace;
        Stage { world: world.clone(), resource: resource.clone(), spare_cells, spare_trace }
    }

    /// Whether the cell was spare at an earlier stage, or has been added since.
    fn cell_was_open(&self, index: usize) -> bool {
        self.spare_cells.get(index).copied().unwrap_or(true)
    }

    fn trace_was_open(&self) -> bool {
        self.spare_trace || !self.resource.owns_trace
    }

    /// The part of the resource that has been used since an earlier stage.
    fn used_since(&self, earlier: &Stage) -> Resource {
        let cell = |index| earlier.cell_was_open(index) && !self.spare_cells[index];
        self.resource.part(cell, earlier.trace_was_open() && !self.spare_trace)
    }
}

impl Model {
    /// Whether `then` holds in every extension of the stage by something that satisfies `p`.
    pub fn extend(&self, e: &mut Evaluator, stage: Stage, p: &Value, then: Then) -> Truth {
        self.extend_with(e, stage, p, Parts::default(), then)
    }

    fn extend_with(
        &self,
        e: &mut Evaluator,
        stage: Stage,
        p: &Value,
        rest: Parts,
        then: Then,
    ) -> Truth {
        let parts = rest.with(e, p)?;
        self.extend_all(e, stage, parts, then)
    }

    fn extend_all(&self, e: &mut Evaluator, stage: Stage, mut rest: Parts, then: Then) -> Truth {
        let Some(part) = rest.take_next(e)? else { return then(e, stage) };
        let part = part?;
        let next = |e: &mut Evaluator, stage| self.extend_all(e, stage, rest.clone(), then);
        let beside = |e: &mut Evaluator, p: &Value| {
            self.extend_with(e, stage.clone(), p, rest.clone(), then)
        };
        with_stack(|| match (part.known(), part.fields()) {
            (Some(Known::Pure), [b]) => e.implies(|e| e.truth(b), |e| next(e, stage.clone())),
            (Some(Known::Inv), [language]) => {
                let agrees = |e: &mut Evaluator| e.equal(&stage.world.invariant, language);
                e.implies(agrees, |e| next(e, stage.clone()))
            }
            (Some(Known::PointsTo), [p, v]) => add_cell(e, stage.clone(), p, v, &next),
            (Some(Known::Trace), [t]) => add_trace(e, stage.clone(), t, &next),
            (Some(Known::Hist), [t]) => add_history(e, stage.clone(), t, &next),
            (Some(Known::Spec), [s]) => self.assume_spec(e, stage.clone(), s, &next),
            (Some(Known::PropExists), [body]) => e.for_all(body, &mut |e, p| beside(e, p)),
            (Some(Known::PropOr), [p, q]) => e.both(|e| beside(e, p), |e| beside(e, q)),
            (Some(Known::PropAnd), [p, q]) => self.overlay(e, &stage, p, q, &next),
            (None, _) if rest.unfolded < 2 * e.reach => {
                let (cases, mut rest) = (e.unfold(&part)?, rest.clone());
                rest.unfolded += 1;
                self.extend_with(e, stage.clone(), &cases, rest, then)
            }
            (None, _) => Err(UNKNOWN),
            _ => self.guess(e, &stage, &part, &next),
        })
    }

    /// For `p ∧ q`: what `p` uses is there for `q` too.
    fn overlay(&self, e: &mut Evaluator, start: &Stage, p: &Value, q: &Value, then: Then) -> Truth {
        self.extend(e, start.clone(), p, &|e, first| {
            let mut again = first.clone();
            again.spare_cells =
                (0..first.spare_cells.len()).map(|i| start.cell_was_open(i)).collect();
            again.spare_trace = first.resource.owns_trace && start.trace_was_open();
            self.extend(e, again, q, &|e, mut both| {
                both.spare_cells.iter_mut().zip(&first.spare_cells).for_each(|(a, b)| *a &= b);
                both.spare_trace &= first.spare_trace;
                then(e, both)
            })
        })
    }

    /// For `⇒`, `−∗` and `∀`, which do not say what satisfies them.
    fn guess(&self, e: &mut Evaluator, stage: &Stage, p: &Data, then: Then) -> Truth {
        let nothing = stage.used_since(stage);
        let needs_nothing = match self.holds_whole(e, &stage.world, p, &nothing) {
            Ok(true) => return then(e, stage.clone()),
            Err(pending) if pending.is_promising() => return Err(pending),
            other => other,
        };
        if self.denies_a_new_cell(e, p)? {
            return Ok(true);
        }
        let mut guesses = Vec::new();
        if let (Some(Known::PropImplies | Known::Wand), [_, conclusion]) = (p.known(), p.fields()) {
            guesses.push(conclusion.clone());
        }
        let reach = e.reach as usize;
        guesses.extend(self.templates.resources.iter().take(reach).map(|term| e.evaluate(*term)));
        let survives = |e: &mut Evaluator, guess: &Value| {
            self.extend(e, stage.clone(), guess, &|e, later| {
                let share = later.used_since(stage);
                e.implies(
                    |e| self.holds_whole(e, &later.world, p, &share),
                    |e| then(e, later.clone()),
                )
            })
        };
        // The guesses can only show that `then` fails. It may also hold with no help from `p`.
        let pending = match e.all(&guesses, &survives) {
            Ok(false) => return Ok(false),
            Err(pending) if pending.is_promising() => return Err(pending),
            other => other.and(needs_nothing).err().unwrap_or(UNKNOWN),
        };
        match then(e, stage.clone()) {
            Ok(true) => Ok(true),
            other => Err(pending.or_better(other.err().unwrap_or(UNKNOWN))),
        }
    }

    /// Whether this is `¬∃l: Loc. l ↦ …`. Nothing satisfies that, since any heap can grow.
    fn denies_a_new_cell(&self, e: &mut Evaluator, p: &Data) -> Truth {
        let mut check = || {
            let (Some(Known::PropImplies), [denied, absurd]) = (p.known(), p.fields()) else {
                return Ok(false);
            };
            let (denied, absurd) = (e.data(denied)?, e.data(absurd)?);
            if (denied.known(), absurd.known()) != (Some(Known::PropExists), Some(Known::Pure))
                || denied.head() != self.templates.some_location
                || e.truth(&absurd.fields()[0])?
            {
                return Ok(false);
            }
            e.for_all_of(self.types.location, &[], &mut |e, location| {
                let cell = e.apply(&denied.fields()[0], std::slice::from_ref(location));
                let (cell, at) =
                    (e.data(&cell)?, e.build(Known::VLoc, std::slice::from_ref(location)));
                Ok(cell.known() == Some(Known::PointsTo) && e.identical(&cell.fields()[0], &at))
            })
        };
        check().or(Ok(false))
    }

    fn assume_spec(&self, e: &mut Evaluator, mut stage: Stage, spec: &Value, then: Then) -> Truth {
        let data = e.data(spec)?;
        match (data.known(), data.fields()) {
            _ if is_world(&data) => {
                stage.world.declared = true;
                then(e, stage)
            }
            (Some(Known::Valid), [p]) => self.assume_valid(e, &stage, p, then),
            (Some(Known::SpecExists), [body]) => {
                e.for_all(body, &mut |e, s| self.assume_spec(e, stage.clone(), s, then))
            }
            (Some(Known::Names), [name, body]) => {
                let Some(number) = e.field(name, Known::VFun)? else { return Ok(true) };
                match self.look_up(e, &stage.world, &number)? {
                    Lookup::Defined(actual) | Lookup::InLibrary(actual) => {
                        e.implies(|e| e.equal(&actual, body), |e| then(e, stage))
                    }
                    Lookup::Undefined => {
                        stage.world.defined.push((number, body.clone()));
                        then(e, stage)
                    }
                    Lookup::Reserved => Err(UNKNOWN),
                }
            }
            _ => self.if_already(e, &stage, &|e| self.is_met(e, &stage.world, spec), then),
        }
    }

    /// Extends the world alone, so that `p` holds with no resources.
    fn assume_valid(&self, e: &mut Evaluator, stage: &Stage, p: &Value, then: Then) -> Truth {
        e.spend(1)?;
        let data = e.data(p)?;
        let inside = |e: &mut Evaluator, p: &Value| self.assume_valid(e, stage, p, then);
        with_stack(|| match (data.known(), data.fields()) {
            (Some(Known::Pure | Known::Inv | Known::Spec), _) => {
                self.extend(e, stage.clone(), p, then)
            }
            (Some(Known::PropAnd | Known::Star), [p, q]) => {
                self.assume_valid(e, stage, p, &|e, later| self.assume_valid(e, &later, q, then))
            }
            (Some(Known::PropOr), [p, q]) => e.both(|e| inside(e, p), |e| inside(e, q)),
            (Some(Known::PropExists), [body]) => e.for_all(body, &mut |e, p| inside(e, p)),
            _ => {
                let unit = Resource::unit(e);
                self.if_already(e, stage, &|e| self.holds(e, &stage.world, p, &unit), then)
            }
        })
    }

    /// For a fact about the world that does not say which functions would make it true.
    fn if_already(
        &self,
        e: &mut Evaluator,
        stage: &Stage,
        fact: &dyn Fn(&mut Evaluator) -> Truth,
        then: Then,
    ) -> Truth {
        let consulted = self.functions_consulted.get();
        match fact(e)? {
            true => then(e, stage.clone()),
            false if consulted == self.functions_consulted.get() => Ok(true),
            false => Err(UNKNOWN),
        }
    }
}

fn add_cell(e: &mut Evaluator, mut stage: Stage, p: &Value, v: &Value, then: Then) -> Truth {
    let Some(location) = e.field(p, Known::VLoc)? else { return Ok(true) };
    let Some(index) = stage.resource.find(e, &location)? else {
        stage.resource.heap.push(Cell { location, contents: v.clone() });
        stage.spare_cells.push(false);
        return then(e, stage);
    };
    let contents = stage.resource.heap[index].contents.clone();
    let spare = std::mem::take(&mut stage.spare_cells[index]);
    e.implies(|e| Ok(spare && e.equal(&contents, v)?), |e| then(e, stage))
}

fn add_trace(e: &mut Evaluator, mut stage: Stage, t: &Value, then: Then) -> Truth {
    let known = std::mem::replace(&mut stage.resource.trace, t.clone());
    let owned = std::mem::replace(&mut stage.resource.owns_trace, true);
    let spare = std::mem::take(&mut stage.spare_trace);
    let fits = |e: &mut Evaluator| match owned {
        true => Ok(spare && e.equal(&known, t)?),
        false => is_prefix(e, &known, t),
    };
    e.implies(fits, |e| then(e, stage))
}

fn add_history(e: &mut Evaluator, mut stage: Stage, t: &Value, then: Then) -> Truth {
    let Resource { trace, owns_trace, .. } = &mut stage.resource;
    if !*owns_trace && is_prefix(e, trace, t)? {
        *trace = t.clone();
    } else if !is_prefix(e, t, trace)? {
        return Ok(true);
    }
    then(e, stage)
}

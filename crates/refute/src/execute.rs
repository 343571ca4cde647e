//! The paper's `wp`: running a program on no more than the resources that it is given.
//!
//! A run that is safe on those is safe beside any frame, so no frames are tried.

use septrace_kernel::with_stack;
use septrace_logic::Known;
use septrace_machine::{Effect, Evaluator, Fault, Partial, Thread, Truth, UNKNOWN, Value};

use crate::counterexample::Ending;
use crate::model::{Lookup, Model};
use crate::world::{Cell, Resource, World, is_prefix};

/// The steps of one run, for each unit of the evaluator's reach.
const STEPS_PER_REACH: u32 = 250;

/// What stays the same during a run.
struct Task<'a> {
    model: &'a Model,
    post: &'a Value,
    /// The resource that the run is given.
    given: &'a Resource,
    /// The same, with the whole trace even if only a prefix is known.
    start: &'a Resource,
}

#[derive(Clone)]
struct Progress {
    thread: Thread,
    world: World,
    held: Resource,
    steps: u32,
    /// Only one choice of function names has been tried, so success proves nothing.
    chose_names: bool,
}

impl Model {
    /// Whether the program never gets stuck, keeps the invariant, and ends only in `post`.
    pub fn is_safe(
        &self,
        e: &mut Evaluator,
        world: &World,
        program: &Value,
        post: &Value,
        given: &Resource,
    ) -> Truth {
        let mut run_from = |e: &mut Evaluator, trace: &Value| {
            let start = Resource { trace: trace.clone(), ..given.clone() };
            let (thread, world, held) =
                (Thread::new(program.clone()), world.clone(), start.clone());
            let progress = Progress { thread, world, held, steps: 0, chose_names: false };
            Task { model: self, post, given, start: &start }.run(e, progress)
        };
        match given.owns_trace {
            true => run_from(e, &given.trace),
            false => e.for_all_of("", self.types.trace, &[], &mut run_from),
        }
    }
}

impl Task<'_> {
    fn run(&self, e: &mut Evaluator, mut now: Progress) -> Truth {
        while now.steps < STEPS_PER_REACH * e.reach {
            let effect = now.thread.step(e)?;
            now.steps += 1;
            let result = match effect {
                Effect::Pure if now.thread.is_spinning(e) => return success(&now),
                Effect::Pure => continue,
                Effect::Finished(result) => return self.finish(e, now, &result),
                Effect::Stuck(fault) => return self.stuck(e, &now, fault),
                Effect::Name(body) => name(e, &mut now, body)?,
                Effect::Allocate(contents) => return self.allocate(e, &now, &contents),
                Effect::Call(function, argument) => {
                    let Some(body) = self.body_of(e, &now.world, &function)? else {
                        return self.stuck(e, &now, Fault::NotFunction);
                    };
                    now.thread.enter(e.apply(&body, &[argument]), None);
                    continue;
                }
                Effect::Read(location) => match cell(e, &mut now.held, &location)? {
                    Some(cell) => cell.contents.clone(),
                    None => return self.stuck(e, &now, Fault::NotLocation),
                },
                Effect::Write(location, contents) => {
                    let Some(cell) = cell(e, &mut now.held, &location)? else {
                        return self.stuck(e, &now, Fault::NotLocation);
                    };
                    cell.contents = contents;
                    e.unit()
                }
                Effect::Emit(event) => {
                    if let Some(verdict) = self.emit(e, &mut now, event)? {
                        return Ok(verdict);
                    }
                    e.unit()
                }
            };
            now.thread.give(result);
        }
        Err(UNKNOWN)
    }

    fn body_of(
        &self,
        e: &mut Evaluator,
        world: &World,
        function: &Value,
    ) -> Partial<Option<Value>> {
        let Some(number) = e.field(function, Known::VFun)? else { return Ok(None) };
        Ok(match self.model.look_up(e, world, &number)? {
            Lookup::Defined(body) | Lookup::InLibrary(body) => Some(body),
            Lookup::Undefined | Lookup::Reserved => None,
        })
    }

    /// The new cell may be anywhere outside the heap, even where a dangling pointer points.
    fn allocate(&self, e: &mut Evaluator, now: &Progress, contents: &Value) -> Truth {
        let taken: Vec<_> = now.held.heap.iter().map(|cell| cell.location.clone()).collect();
        e.for_all_of("", self.model.types.location, &taken, &mut |e, location| {
            e.spend(u64::from(now.steps / 8))?;
            let mut next = now.clone();
            next.held.heap.push(Cell { location: location.clone(), contents: contents.clone() });
            next.thread.give(e.build(Known::VLoc, std::slice::from_ref(location)));
            with_stack(|| self.run(e, next))
        })
    }

    /// Gives a verdict if the run cannot go on.
    fn emit(&self, e: &mut Evaluator, now: &mut Progress, event: Value) -> Partial<Option<bool>> {
        let types = &self.model.types;
        if !now.held.owns_trace {
            let ending = |e: &mut Evaluator| {
                Some(Ending::TraceNotOwned { event: e.quote(&event, types.value)? })
            };
            return self.fail(e, &now.world, &ending).map(Some);
        }
        let last = [event, e.build(Known::Nil, &[])];
        let parts = [now.held.trace.clone(), e.build(Known::Cons, &last)];
        now.held.trace = e.build(Known::Append, &parts);
        if e.satisfies(&now.world.invariant, &now.held.trace)? {
            return Ok(None);
        }
        let ending = |e: &mut Evaluator| {
            Some(Ending::InvariantBroken { trace: e.quote(&now.held.trace, types.trace)? })
        };
        self.fail(e, &now.world, &ending).map(Some)
    }

    fn finish(&self, e: &mut Evaluator, now: Progress, result: &Value) -> Truth {
        // Any step lets the program learn the whole trace so far, but a value takes none.
        let end = if now.steps > 1 { &now.held } else { self.given };
        let post = e.apply(self.post, std::slice::from_ref(result));
        if self.model.holds(e, &now.world, &post, end)? {
            return success(&now);
        }
        self.fail(e, &now.world, &|e| {
            let result = e.quote(result, self.model.types.value)?;
            Some(Ending::Postcondition { result, end: self.model.quote_state(e, end)? })
        })
    }

    fn stuck(&self, e: &mut Evaluator, now: &Progress, fault: Fault) -> Truth {
        self.fail(e, &now.world, &|e| {
            let redex = now.thread.redex(e);
            Some(Ending::Stuck { redex: e.quote(&redex, self.model.types.program)?, fault })
        })
    }

    /// A failure counts only if the run started from a trace that could really be there.
    fn fail(
        &self,
        e: &mut Evaluator,
        world: &World,
        ending: &dyn Fn(&mut Evaluator) -> Option<Ending>,
    ) -> Truth {
        let trace = &self.start.trace;
        if !e.both(
            |e| is_prefix(e, &self.given.trace, trace),
            |e| e.satisfies(&world.invariant, trace),
        )? {
            return Ok(true);
        }
        self.model.record(e, self.start, ending);
        Ok(false)
    }
}

fn success(now: &Progress) -> Truth {
    if now.chose_names { Err(UNKNOWN) } else { Ok(true) }
}

fn cell<'a>(
    e: &mut Evaluator,
    held: &'a mut Resource,
    at: &Value,
) -> Partial<Option<&'a mut Cell>> {
    let Some(location) = e.field(at, Known::VLoc)? else { return Ok(None) };
    Ok(held.find(e, &location)?.map(|index| &mut held.heap[index]))
}

/// Gives a λ a negative number, which neither a declared `fun` nor the library has.
fn name(e: &mut Evaluator, now: &mut Progress, body: Value) -> Partial<Value> {
    let mut number = -1 - now.world.defined.len() as i64;
    while e.any(&now.world.defined, &|e, (taken, _)| e.equal(taken, &Value::Small(number)))? {
        number -= 1;
    }
    now.world.defined.push((Value::Small(number), body));
    now.chose_names = true;
    Ok(e.build(Known::VFun, &[Value::Small(number)]))
}

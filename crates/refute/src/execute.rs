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
    program: &'a Value,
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
    /// The latest call of a function that the search made up, with its argument.
    made_up_call: Option<[Value; 2]>,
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
            let progress =
                Progress { thread, world, held, steps: 0, made_up_call: None, chose_names: false };
            Task { model: self, program, post, given, start: &start }.run(e, progress)
        };
        match given.owns_trace {
            true => run_from(e, &given.trace),
            false => e.for_all_of(self.types.trace, &[], &mut run_from),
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
                Effect::Name(body) => {
                    // Which names are free depends on the functions that exist.
                    self.model.functions_consulted.update(|count| count + 1);
                    name(e, &mut now, body)?
                }
                Effect::Allocate(contents) => return self.allocate(e, &now, &contents),
                Effect::Call(function, argument) => {
                    if !self.call(e, &mut now, [function, argument])? {
                        return self.stuck(e, &now, Fault::NotFunction);
                    }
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

    /// Says whether there is such a function.
    fn call(&self, e: &mut Evaluator, now: &mut Progress, call: [Value; 2]) -> Truth {
        let Some(number) = e.field(&call[0], Known::VFun)? else { return Ok(false) };
        let (body, is_made_up) = match self.model.look_up(e, &now.world, &number)? {
            Lookup::Defined(body) => (body, false),
            Lookup::InLibrary(body) => (body, true),
            Lookup::Undefined | Lookup::Reserved => return Ok(false),
        };
        // The thread keeps track of whose text is running. Any constant will do to mark ours.
        let mark = Known::VFun.constant().ok().filter(|_| is_made_up);
        now.thread.enter(e.apply(&body, &call[1..]), mark);
        if is_made_up {
            now.made_up_call = Some(call);
        }
        Ok(true)
    }

    /// The new cell may be anywhere outside the heap, even where a dangling pointer points.
    fn allocate(&self, e: &mut Evaluator, now: &Progress, contents: &Value) -> Truth {
        let taken: Vec<_> = now.held.heap.iter().map(|cell| cell.location.clone()).collect();
        e.for_all_of(self.model.types.location, &taken, &mut |e, location| {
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
        let (verdict, inner) = self.model.observed(|| self.model.holds(e, &now.world, &post, end));
        if verdict? {
            return success(&now);
        }
        self.fail(e, &now.world, &|e| {
            let result = e.quote(result, self.model.types.value)?;
            Some(Ending::Postcondition {
                result,
                end: self.model.quote_state(e, end)?,
                inner: inner.clone().map(Box::new),
            })
        })
    }

    fn stuck(&self, e: &mut Evaluator, now: &Progress, fault: Fault) -> Truth {
        self.fail(e, &now.world, &|e| {
            let program = self.model.types.program;
            if let (Some(call), Some(_)) = (&now.made_up_call, now.thread.fun()) {
                let [f, x] = call.clone().map(|value| e.build(Known::EVal, &[value]));
                let operator = e.build(Known::OpCall, &[]);
                let call = e.build(Known::EBinary, &[operator, f, x]);
                return Some(Ending::StuckInside { call: e.quote(&call, program)? });
            }
            let redex = now.thread.redex(e);
            Some(Ending::Stuck { redex: e.quote(&redex, program)?, fault })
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
        self.model.record(e, self.start, Some(self.program), ending);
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

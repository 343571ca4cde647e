//! A run of a closed program, in the paper's semantics.

use rustc_hash::FxHashMap;
use septrace_kernel::{Const, Term};
use septrace_logic::{Entry, Env, Known, KnownType, Result};

use crate::value::{Partial, UNKNOWN, Value};
use crate::{Effect, Evaluator, Fault, Place, Thread};

/// The work that the logic's terms may take in one step of a program, or in one verdict of a
/// monitor, before they count as not executable.
const EVALUATION_STEPS: u64 = 20_000_000;

#[derive(Clone, Copy, Default)]
pub struct RunOptions {
    /// Makes each `emit` give `()` and nothing more.
    pub erase: bool,
    /// A closed `Trace → Bool` that has to hold at the start and after each event.
    pub monitor: Option<Term>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Event {
    Silent,
    Emitted,
    /// There was no step to take, and never will be.
    Halted(Halt),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Halt {
    Value(Term),
    Stuck(Fault),
    /// The trace, as it now is, is not in the monitor's language.
    Violation,
    /// The monitor cannot be executed on the trace as it now is.
    Undecided,
    /// The next step needs a number that is too large, or a term that cannot be executed.
    TooHard,
}

struct Function {
    body: Value,
    /// The `fun` whose text it is part of.
    origin: Option<Const>,
}

pub struct Run {
    evaluator: Evaluator,
    thread: Thread,
    heap: Vec<Value>,
    declared: FxHashMap<i64, Function>,
    /// The functions that λs have made. Their names count down from -1.
    named: Vec<Function>,
    trace: Vec<Value>,
    erase: bool,
    monitor: Option<Value>,
    halt: Option<Halt>,
}

impl Run {
    /// Starts a closed `Exp`, with an empty heap and the `fun`s of `env`.
    pub fn new(env: &Env, program: Term, options: RunOptions) -> Result<Run> {
        let mut evaluator = Evaluator::new(env)?;
        evaluator.compiler.keep_places = true;
        if let Some((trace, _)) = options.monitor.and_then(|monitor| monitor.ty().as_fun()) {
            evaluator.start_trace(trace);
        }
        let mut declared = FxHashMap::default();
        for entry in env.entries() {
            let Entry::Fun(fun) = entry else { continue };
            let name = evaluator.evaluate(fun.constant().term());
            if let Ok(Some(Value::Small(number))) = evaluator.field(&name, Known::VFun) {
                let body = evaluator.evaluate(fun.marked_body);
                declared.insert(number, Function { body, origin: Some(fun.constant()) });
            }
        }
        let mut evaluate = |term| evaluator.within(EVALUATION_STEPS, |e| e.evaluate(term));
        let (thread, monitor) = (Thread::new(evaluate(program)), options.monitor.map(evaluate));
        let (heap, named, trace, halt) = Default::default();
        let erase = options.erase;
        let mut run = Run { evaluator, thread, heap, declared, named, trace, erase, monitor, halt };
        run.halt = run.verdict();
        Ok(run)
    }

    pub fn step(&mut self) -> Event {
        if let Some(halt) = self.halt {
            return Event::Halted(halt);
        }
        let thread = &mut self.thread;
        let effect = self.evaluator.within(EVALUATION_STEPS, |e| thread.step(e));
        let event = effect.and_then(|effect| self.perform(effect));
        let event = event.unwrap_or(Event::Halted(Halt::TooHard));
        match event {
            Event::Halted(halt) => self.halt = Some(halt),
            Event::Emitted => self.halt = self.verdict(),
            Event::Silent => {}
        }
        event
    }

    /// How the run has ended, or would end with no further step.
    pub fn halted(&self) -> Option<Halt> {
        let value = || self.thread.result(&self.evaluator).and_then(|value| self.quote(&value));
        self.halt.or_else(|| value().map(Halt::Value))
    }

    fn perform(&mut self, effect: Effect) -> Partial<Event> {
        let stuck = |fault| Ok(Event::Halted(Halt::Stuck(fault)));
        let symbols = &self.evaluator.symbols;
        let result = match effect {
            Effect::Pure => return Ok(Event::Silent),
            Effect::Stuck(fault) => return stuck(fault),
            Effect::Finished(value) => {
                return Ok(Event::Halted(Halt::Value(self.quote(&value).ok_or(UNKNOWN)?)));
            }
            Effect::Name(body) => {
                self.named.push(Function { body, origin: self.thread.fun() });
                symbols.function.of([Value::Small(-(self.named.len() as i64))])
            }
            Effect::Call(function, argument) => {
                let function = match self.evaluator.field(&function, Known::VFun)? {
                    Some(Value::Small(name @ ..0)) => self.named.get(!name as usize),
                    Some(Value::Small(name)) => self.declared.get(&name),
                    Some(Value::Pending(pending)) => return Err(pending),
                    _ => None,
                };
                let Some(Function { body, origin }) = function else {
                    return stuck(Fault::NotFunction);
                };
                let body = self.evaluator.within(EVALUATION_STEPS, |e| e.apply(body, &[argument]));
                self.thread.enter(body, *origin);
                return Ok(Event::Silent);
            }
            Effect::Allocate(value) => {
                self.heap.push(value);
                self.location(self.heap.len() - 1)
            }
            Effect::Read(location) => match self.cell(&location)? {
                Some(cell) => cell.clone(),
                None => return stuck(Fault::NotLocation),
            },
            Effect::Write(location, value) => {
                let Some(cell) = self.cell(&location)? else { return stuck(Fault::NotLocation) };
                *cell = value;
                self.evaluator.unit()
            }
            Effect::Emit(_) if self.erase => self.evaluator.unit(),
            Effect::Emit(value) => {
                self.evaluator.add_event(&value);
                self.trace.push(value);
                self.thread.give(self.evaluator.unit());
                return Ok(Event::Emitted);
            }
        };
        self.thread.give(result);
        Ok(Event::Silent)
    }

    fn location(&self, index: usize) -> Value {
        let symbols = &self.evaluator.symbols;
        symbols.location.of([symbols.address.of([Value::Small(index as i64)])])
    }

    fn cell(&mut self, location: &Value) -> Partial<Option<&mut Value>> {
        let Some(address) = self.evaluator.field(location, Known::VLoc)? else { return Ok(None) };
        Ok(match self.evaluator.resolve(&self.evaluator.data(&address)?.fields[0])? {
            Value::Small(index) => self.heap.get_mut(index as usize),
            _ => None,
        })
    }

    /// Why the monitor stops the run, if it does.
    fn verdict(&mut self) -> Option<Halt> {
        let (monitor, trace) = (self.monitor.as_ref()?, self.evaluator.trace_so_far()?);
        let verdict = self.evaluator.within(EVALUATION_STEPS, |e| e.satisfies(monitor, &trace));
        verdict.map_or(Some(Halt::Undecided), |holds| (!holds).then_some(Halt::Violation))
    }

    fn quote(&self, value: &Value) -> Option<Term> {
        self.evaluator.quote(value, KnownType::Val.ty().ok()?)
    }

    /// The events, but for the first `skipped`.
    pub fn trace(&self, skipped: usize) -> impl Iterator<Item = Term> {
        self.trace.iter().skip(skipped).filter_map(|event| self.quote(event))
    }

    /// Each location with its contents, oldest first.
    pub fn heap(&self) -> impl Iterator<Item = (Term, Term)> {
        let cells = self.heap.iter().enumerate();
        cells.filter_map(|(index, value)| self.quote(&self.location(index)).zip(self.quote(value)))
    }

    /// All that is left of the program.
    pub fn program(&mut self) -> Option<Term> {
        let program = self.thread.program(&mut self.evaluator);
        self.evaluator.quote(&program, KnownType::Exp.ty().ok()?)
    }

    /// The part of a stuck program that cannot be reduced.
    pub fn redex(&mut self) -> Option<Term> {
        let redex = self.thread.redex(&mut self.evaluator);
        self.evaluator.quote(&redex, KnownType::Exp.ty().ok()?)
    }

    /// Where the last step was, or where the run is stuck.
    pub fn place(&self) -> Option<Place> {
        self.thread.place()
    }
}

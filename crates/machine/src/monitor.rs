//! Deciding one predicate again and again, on a trace that grows.
//!
//! The trace is a list that ends in a hole, which each event fills. A quantifier that was decided
//! without a look at the end has the same value on every longer trace, and is remembered. So is
//! how far a `fold` over the trace has got.

use std::cell::Cell;
use std::rc::Rc;

use rustc_hash::FxHashMap;
use septrace_kernel::Type;
use septrace_logic::Known;

use crate::Evaluator;
use crate::holes::HoleId;
use crate::value::{Closure, Partial, Truth, Value};

/// A quantifier whose variables take more numbers than this to write down is not remembered.
const LONGEST_KEY: usize = 64;

pub(crate) struct GrowingTrace {
    start: HoleId,
    end: HoleId,
    events: Vec<Value>,
    end_was_seen: Cell<bool>,
    settled: FxHashMap<Vec<i64>, bool>,
    /// For a fold's function and start: a number of events, and the value after them.
    folded: FxHashMap<Vec<i64>, (usize, Value)>,
}

impl GrowingTrace {
    /// What the open quantifiers find now depends on more than their variables.
    pub fn forbid_remembering(&self) {
        self.end_was_seen.set(true);
    }

    #[inline]
    pub fn note_look_at(&self, hole: HoleId) {
        if hole == self.end {
            self.end_was_seen.set(true);
        }
    }
}

impl Evaluator {
    /// Starts the empty trace, whose type is `ty`. No quantifier may be open.
    pub(crate) fn start_trace(&mut self, ty: Type) {
        let end = self.empty_end(ty);
        let (events, end_was_seen, settled, folded) = Default::default();
        self.trace = Some(GrowingTrace { start: end, end, events, end_was_seen, settled, folded });
    }

    fn empty_end(&mut self, ty: Type) -> HoleId {
        let end = self.holes.add(ty, 0);
        self.holes.all[end.0].value = Some(self.build(Known::Nil, &[]));
        end
    }

    pub(crate) fn add_event(&mut self, event: &Value) {
        let Some(mut trace) = self.trace.take() else { return };
        let end = self.empty_end(self.holes[trace.end].ty);
        let link = self.build(Known::Cons, &[event.clone(), Value::Hole(end)]);
        self.holes.all[trace.end.0].value = Some(link);
        trace.events.push(event.clone());
        self.trace = Some(GrowingTrace { end, ..trace });
    }

    pub(crate) fn trace_so_far(&self) -> Option<Value> {
        self.trace.as_ref().map(|trace| Value::Hole(trace.start))
    }

    fn as_trace(&self, value: &Value) -> Option<&GrowingTrace> {
        self.trace
            .as_ref()
            .filter(|trace| matches!(value, Value::Hole(hole) if *hole == trace.start))
    }

    /// The event at a positive position, if `sequence` is the whole trace.
    pub(crate) fn event_at(
        &self,
        sequence: &Value,
        position: &Value,
    ) -> Option<Partial<Option<Value>>> {
        let trace = self.as_trace(sequence)?;
        Some(self.at_most(position, &Value::Small(trace.events.len() as i64)).and_then(|inside| {
            match position {
                _ if !inside => trace.end_was_seen.set(true),
                Value::Small(position) => {
                    return Ok(trace.events.get(*position as usize - 1).cloned());
                }
                _ => return Err(self.which(position)),
            }
            Ok(None)
        }))
    }

    /// The verdict of a quantifier. `decide` must depend on the closure alone.
    pub(crate) fn remembered(
        &mut self,
        (closure, is_universal): (&Value, bool),
        decide: impl FnOnce(&mut Self) -> Truth,
    ) -> Truth {
        let (Value::Closure(closure), Some(trace)) = (closure, &self.trace) else {
            return decide(self);
        };
        // Writing the key looks at the end too, if the closure holds a tail of the trace.
        let seen_before = trace.end_was_seen.replace(false);
        let key = self.key(closure, is_universal);
        let settled = key.as_ref().and_then(|key| trace.settled.get(key)).copied();
        let verdict = settled.map_or_else(|| decide(self), Ok);
        if let Some(trace) = &mut self.trace {
            if let (Some(key), Ok(verdict), false) = (key, &verdict, trace.end_was_seen.get()) {
                trace.settled.insert(key, *verdict);
            }
            trace.end_was_seen.update(|seen| seen || seen_before);
        }
        verdict
    }

    /// `fold(trace, start, function)`, if nothing but the trace can change from one event to the next.
    pub(crate) fn resume_fold(&mut self, arguments: &[Value]) -> Option<Value> {
        let [sequence, start, function @ Value::Closure(closure)] = arguments else { return None };
        let trace = self.as_trace(sequence)?;
        if closure.captured().next().is_some() || !is_small_and_complete(start) {
            return None;
        }
        let mut key = self.key(closure, false)?;
        self.write(start, &mut key)?;
        trace.end_was_seen.set(true);
        let (done, mut value) = trace.folded.get(&key).cloned().unwrap_or((0, start.clone()));
        for position in done..trace.events.len() {
            let event = self.trace.as_ref()?.events[position].clone();
            value = self.apply(function, &[value, event]);
        }
        let trace = self.trace.as_mut()?;
        if is_small_and_complete(&value) {
            trace.folded.insert(key, (trace.events.len(), value.clone()));
        }
        Some(value)
    }

    /// The compiler keeps every λ, so its address identifies it.
    fn key(&self, closure: &Closure, is_universal: bool) -> Option<Vec<i64>> {
        let mut key = vec![Rc::as_ptr(&closure.lambda).addr() as i64, is_universal.into()];
        closure.captured().try_for_each(|value| self.write(value, &mut key)).map(|()| key)
    }

    /// Each value is written as its kind and then its contents.
    fn write(&self, value: &Value, key: &mut Vec<i64>) -> Option<()> {
        if self.as_trace(value).is_some() {
            key.push(0);
            return Some(());
        }
        match self.resolve(value).ok().filter(|_| key.len() < LONGEST_KEY)? {
            Value::Bool(truth) => key.extend([1, truth.into()]),
            Value::Small(number) => key.extend([2, number]),
            Value::Big(number) => {
                let bytes = number.to_signed_bytes_le();
                key.extend(
                    [3, bytes.len() as i64].into_iter().chain(bytes.into_iter().map(i64::from)),
                );
            }
            Value::Data(data) => {
                key.extend([4, data.symbol.index?.into(), data.fields.len() as i64]);
                return data.fields.iter().try_for_each(|field| self.write(field, key));
            }
            _ => return None,
        }
        Some(())
    }
}

/// Whether the value is plain data, of a size that is quick to look through.
fn is_small_and_complete(value: &Value) -> bool {
    let mut pending = vec![value];
    for _ in 0..LONGEST_KEY {
        match pending.pop() {
            None => return true,
            Some(Value::Bool(_) | Value::Small(_) | Value::Big(_)) => {}
            Some(Value::Data(data)) => pending.extend(&data.fields),
            Some(_) => return false,
        }
    }
    false
}

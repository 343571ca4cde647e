//! Arithmetic. A hole may be scaled and shifted; anything more has to know which number it is.

use std::rc::Rc;

use num_integer::Integer;
use num_traits::{Euclid, Zero};
use septrace_kernel::Builtin::{self, Add, Div, Mod, Mul, Sub};

use crate::Evaluator;
use crate::holes::{HoleId, Question};
use crate::value::{Linear, Partial, Pending, Truth, UNKNOWN, Value};

fn as_linear(value: &Value) -> Option<Linear> {
    match value {
        Value::Hole(hole) => Some(Linear { hole: *hole, factor: 1, offset: 0 }),
        Value::Linear(linear) => Some(**linear),
        _ => None,
    }
}

fn small(operation: Builtin, a: i64, b: i64) -> Option<i64> {
    match operation {
        Add => a.checked_add(b),
        Sub => a.checked_sub(b),
        Mul => a.checked_mul(b),
        Div => a.checked_div_euclid(b),
        Mod => a.checked_rem_euclid(b),
        _ => None,
    }
}

fn literal(operation: Builtin, a: &Value, b: &Value) -> Option<Value> {
    if let (Value::Small(a), Value::Small(b)) = (a, b)
        && let Some(result) = small(operation, *a, *b)
    {
        return Some(Value::Small(result));
    }
    let (a, b) = (a.as_integer()?, b.as_integer()?);
    Some(Value::integer(match operation {
        Add => a + b,
        Sub => a - b,
        Mul => a * b,
        Div if b.is_zero() => b,
        Mod if b.is_zero() => a,
        Div => a.div_euclid(&b),
        Mod => a.rem_euclid(&b),
        _ => return None,
    }))
}

/// The result, if it is linear in the one hole of the operands.
fn symbolic(operation: Builtin, a: &Value, b: &Value) -> Option<Value> {
    let hole = as_linear(a).or(as_linear(b))?.hole;
    let parts = |value: &Value| match value {
        Value::Small(offset) => Some((0, *offset)),
        _ => as_linear(value).filter(|x| x.hole == hole).map(|x| (x.factor, x.offset)),
    };
    let (factor, offset) = match (operation, parts(a)?, parts(b)?) {
        (Add | Sub, (f, c), (g, d)) => (small(operation, f, g)?, small(operation, c, d)?),
        (Mul, (0, k), (f, c)) | (Mul, (f, c), (0, k)) => (small(Mul, f, k)?, small(Mul, c, k)?),
        _ => return None,
    };
    Some(match (factor, offset) {
        (0, _) => Value::Small(offset),
        (1, 0) => Value::Hole(hole),
        _ => Value::Linear(Rc::new(Linear { hole, factor, offset })),
    })
}

/// Roughly the time that an operation on this number takes, in steps.
fn weight(value: &Value) -> u64 {
    if let Value::Big(big) = value { big.bits() / 256 } else { 0 }
}

impl Evaluator {
    pub(crate) fn resolve_linear(&self, linear: &Linear) -> Partial<Value> {
        let inner = self.resolve(&Value::Hole(linear.hole))?;
        let scaled = self.combine(Mul, &inner, &Value::Small(linear.factor))?;
        self.combine(Add, &scaled, &Value::Small(linear.offset))
    }

    /// Asks which number the hole in a resolved value is.
    pub(crate) fn which(&self, value: &Value) -> Pending {
        as_linear(value).map_or(UNKNOWN, |linear| self.ask(linear.hole, Question::Which))
    }

    /// Asks about the outer hole, so that the inner one can then be solved for.
    fn which_of(&self, a: &Value, b: &Value) -> Pending {
        let holes = [a, b].into_iter().filter_map(as_linear).map(|linear| linear.hole);
        let first = holes.min_by_key(|hole| (!self.holes[*hole].is_bounded(), *hole));
        first.map_or(UNKNOWN, |hole| self.ask(hole, Question::Which))
    }

    fn combine(&self, operation: Builtin, a: &Value, b: &Value) -> Partial<Value> {
        match literal(operation, a, b).or_else(|| symbolic(operation, a, b)) {
            Some(Value::Pending(pending)) => Err(pending),
            Some(result) => Ok(result),
            None => Err(self.which_of(a, b)),
        }
    }

    pub(crate) fn arithmetic(
        &mut self,
        operation: Builtin,
        a: &Value,
        b: &Value,
    ) -> Partial<Value> {
        let (a, b) = (self.resolve(a)?, self.resolve(b)?);
        self.spend(weight(&a) + weight(&b) + weight(&a) * weight(&b))?;
        self.combine(operation, &a, &b)
    }

    /// `a ≤ b`.
    pub fn at_most(&self, a: &Value, b: &Value) -> Truth {
        let (a, b) = (self.resolve(a)?, self.resolve(b)?);
        if let (Value::Small(a), Value::Small(b)) = (&a, &b) {
            return Ok(a <= b);
        }
        let excess = self.combine(Sub, &a, &b)?;
        let Some(Linear { hole, factor, offset }) = as_linear(&excess) else {
            return Ok(excess.as_integer().ok_or(UNKNOWN)? <= 0.into());
        };
        // The claim is `factor × hole + offset ≤ 0`.
        let (factor, offset) = (i128::from(factor), i128::from(offset));
        match factor > 0 {
            true => self.hole_at_most(hole, Integer::div_floor(&-offset, &factor)),
            false => Ok(!self.hole_at_most(hole, Integer::div_ceil(&offset, &-factor) - 1)?),
        }
    }

    fn hole_at_most(&self, id: HoleId, bound: i128) -> Truth {
        let hole = &self.holes[id];
        if hole.high.is_some_and(|high| i128::from(high) <= bound) {
            return Ok(true);
        }
        if hole.low.is_some_and(|low| i128::from(low) > bound) {
            return Ok(false);
        }
        // Bounds stay far enough from the ends of `i64` to be added and halved.
        let bound = i64::try_from(bound).ok().filter(|bound| bound.unsigned_abs() < 1 << 61);
        Err(self.ask(id, bound.map_or(Question::Which, Question::AtMost)))
    }

    /// Equality of two resolved numbers, of which at least one has a hole.
    pub(crate) fn equal_numbers(&mut self, a: &Value, b: &Value) -> Truth {
        let age = |value| as_linear(value).map(|x| (self.holes[x.hole].level, x.hole));
        let (newer, older) = if age(a) < age(b) { (b, a) } else { (a, b) };
        let Linear { hole, factor, offset } = as_linear(newer).ok_or(UNKNOWN)?;
        if age(a) == age(b) {
            let difference = self.combine(Sub, a, b)?;
            return self.equal(&difference, &Value::Small(0));
        }
        let multiple = self.combine(Sub, older, &Value::Small(offset))?;
        let solution = if factor == 1 || factor == -1 {
            self.combine(Mul, &multiple, &Value::Small(factor))?
        } else if let Value::Small(0) = self.combine(Mod, &multiple, &Value::Small(factor))? {
            self.combine(Div, &multiple, &Value::Small(factor))?
        } else {
            return Ok(false);
        };
        let (low, high) = (self.holes[hole].low, self.holes[hole].high);
        if self.is_excluded(hole, &solution)
            || !low.map_or(Ok(true), |low| self.at_most(&Value::Small(low), &solution))?
            || !high.map_or(Ok(true), |high| self.at_most(&solution, &Value::Small(high)))?
        {
            return Ok(false);
        }
        Err(self.ask(hole, Question::Equals(solution)))
    }
}

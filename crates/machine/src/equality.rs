//! Equality of values that may have holes.

use std::rc::Rc;

use septrace_kernel::{Type, with_stack};
use septrace_logic::{Known, KnownType};

use crate::Evaluator;
use crate::code::{is_assertion, signature};
use crate::holes::{HoleId, Question};
use crate::shapes::is_number;
use crate::value::{Data, Truth, UNKNOWN, Value};

impl Evaluator {
    /// Whether two values are plainly the same. It looks at a bounded part of them.
    pub fn identical(&self, a: &Value, b: &Value) -> bool {
        self.identical_within(a, b, &mut 256)
    }

    fn identical_within(&self, a: &Value, b: &Value, nodes: &mut u32) -> bool {
        let (Ok(a), Ok(b), Some(left)) = (self.resolve(a), self.resolve(b), nodes.checked_sub(1))
        else {
            return false;
        };
        *nodes = left;
        let mut same = |(a, b)| self.identical_within(a, b, nodes);
        match (&a, &b) {
            (Value::Bool(a), Value::Bool(b)) => a == b,
            (Value::Small(a), Value::Small(b)) => a == b,
            (Value::Big(a), Value::Big(b)) => a == b,
            (Value::Hole(a), Value::Hole(b)) => a == b,
            (Value::Linear(a), Value::Linear(b)) => a == b,
            (Value::Data(a), Value::Data(b)) => {
                Rc::ptr_eq(a, b) || same_head(a, b) && a.fields.iter().zip(&b.fields).all(same)
            }
            (Value::Closure(a), Value::Closure(b)) => {
                a.lambda.term == b.lambda.term && a.captured().zip(b.captured()).all(&mut same)
            }
            _ => false,
        }
    }

    pub(crate) fn is_excluded(&self, hole: HoleId, value: &Value) -> bool {
        let excludes = |hole: HoleId, value| {
            self.holes[hole].excluded.iter().any(|other| self.identical(other, value))
        };
        excludes(hole, value)
            || matches!(value, Value::Hole(other) if excludes(*other, &Value::Hole(hole)))
    }

    /// The type of a resolved value, unless it is a number, a truth value or constructed.
    fn type_of(&self, value: &Value) -> Option<Type> {
        match value {
            Value::Hole(hole) => Some(self.holes[*hole].ty),
            Value::Closure(closure) => Some(closure.ty()),
            Value::Data(data) if data.symbol.index.is_none() => Some(signature(data.head().ty()).1),
            _ => None,
        }
    }

    pub fn equal(&mut self, a: &Value, b: &Value) -> Truth {
        self.spend(1)?;
        let (a, b) = (self.resolve(a)?, self.resolve(b)?);
        match (&a, &b) {
            (Value::Small(_) | Value::Big(_), Value::Small(_) | Value::Big(_)) => {
                Ok(self.identical(&a, &b))
            }
            (Value::Data(a), Value::Data(b)) if Rc::ptr_eq(a, b) => Ok(true),
            (Value::Hole(a), Value::Hole(b)) if a == b => Ok(true),
            (Value::Data(a), Value::Data(b)) if a.symbol.index.and(b.symbol.index).is_some() => {
                Ok(same_head(a, b) && self.all_fields(a, b, &Evaluator::equal)?)
            }
            _ => match self.type_of(&a).or(self.type_of(&b)) {
                None if matches!(a, Value::Bool(_)) => Ok(self.identical(&a, &b)),
                None => self.equal_numbers(&a, &b),
                Some(ty) if is_number(ty) => self.equal_numbers(&a, &b),
                Some(ty) if ty == Type::bool() => Ok(self.truth(&a)? == self.truth(&b)?),
                Some(_) if self.identical(&a, &b) => Ok(true),
                Some(ty) if is_assertion(ty) => self.equivalent(ty, a, b),
                Some(ty) if ty.as_fun().is_some() => self.equal_functions(ty, &a, &b),
                Some(_) => self.equal_to_hole(&a, &b),
            },
        }
    }

    fn all_fields(
        &mut self,
        a: &Data,
        b: &Data,
        test: &dyn Fn(&mut Self, &Value, &Value) -> Truth,
    ) -> Truth {
        match (a.fields(), b.fields()) {
            ([a], [b]) => with_stack(|| test(self, a, b)),
            (a, b) => {
                let pairs: smallvec::SmallVec<[_; 4]> = a.iter().zip(b).collect();
                with_stack(|| self.all(&pairs, &|e, (a, b)| test(e, a, b)))
            }
        }
    }

    fn equivalent(&mut self, ty: Type, a: Value, b: Value) -> Truth {
        let [a, b] = match KnownType::Spec.is(ty) {
            true => [a, b].map(|spec| self.build(Known::Spec, &[spec])),
            false => [a, b],
        };
        self.both(|e| e.entails(&a, &b), |e| e.entails(&b, &a))
    }

    /// Whether the functions of this type are so many that one can be chosen to differ from any
    /// few others, whatever its results at a few arguments.
    fn has_room(&self, ty: Type) -> bool {
        let result = signature(ty).1;
        ty.as_fun().is_some_and(|(from, _)| self.shapes.is_infinite(from))
            && (result == Type::bool() || self.shapes.is_infinite(result))
    }

    fn equal_functions(&mut self, ty: Type, a: &Value, b: &Value) -> Truth {
        for (one, other) in [(a, b), (b, a)] {
            let Value::Hole(hole) = *one else { continue };
            if self.is_excluded(hole, other) {
                return Ok(false);
            }
            if self.holes[hole].is_blank()
                && self.has_room(ty)
                && let Ok(Some(other)) = self.settled(hole, other)
            {
                return Err(self.ask(hole, Question::Equals(other)));
            }
        }
        self.equal_pointwise(ty, a, b)
    }

    fn equal_pointwise(&mut self, ty: Type, a: &Value, b: &Value) -> Truth {
        self.for_all_of(ty.as_fun().ok_or(UNKNOWN)?.0, &[], &mut |e, x| {
            let [a, b] = [a, b].map(|function| e.apply(function, std::slice::from_ref(x)));
            e.equal(&a, &b)
        })
    }

    /// Equality at a datatype, where one side at least is an empty hole.
    fn equal_to_hole(&mut self, a: &Value, b: &Value) -> Truth {
        let age = |value: &Value| match value {
            Value::Hole(hole) => Some((self.holes[*hole].level, *hole)),
            _ => None,
        };
        let (_, hole) = age(a).max(age(b)).ok_or(UNKNOWN)?;
        let other = if age(a) < age(b) { a } else { b };
        if self.is_excluded(hole, other) {
            return Ok(false);
        }
        match other {
            Value::Hole(older) => {
                // The newer hole is to be forgotten, so the older must obey what is known of it.
                let (ours, theirs) = (&self.holes[hole].ruled_out, &self.holes[*older].ruled_out);
                Err(match ours.iter().find(|index| !theirs.contains(index)) {
                    Some(index) => self.ask(*older, Question::MadeBy(*index)),
                    None => self.ask(hole, Question::Equals(other.clone())),
                })
            }
            Value::Data(data) => {
                let index = data.symbol.index.ok_or(UNKNOWN)?;
                if self.holes[hole].ruled_out.contains(&index) || self.is_part(hole, other) {
                    return Ok(false);
                }
                let whole = self.settled(hole, other).ok().flatten();
                Err(self.ask(hole, whole.map_or(Question::MadeBy(index), Question::Equals)))
            }
            _ => Err(UNKNOWN),
        }
    }

    /// Whether the hole is found under constructors only. No value is a proper part of itself.
    fn is_part(&mut self, hole: HoleId, value: &Value) -> bool {
        match self.spend(1).and_then(|()| self.resolve(value)) {
            Ok(Value::Hole(found)) => found == hole,
            Ok(Value::Data(data)) if data.symbol.index.is_some() => {
                data.fields.iter().any(|field| with_stack(|| self.is_part(hole, field)))
            }
            _ => false,
        }
    }

    /// Whether two values must be equal, given that the holes of `level` and beyond are ours to
    /// fill. One that has infinitely many values left can be made to differ from everything.
    pub(crate) fn forced_equal(&mut self, a: &Value, b: &Value, level: u32) -> Truth {
        self.spend(1)?;
        let (a, b) = (self.resolve(a)?, self.resolve(b)?);
        if let (Value::Data(a), Value::Data(b)) = (&a, &b)
            && a.symbol.index.and(b.symbol.index).is_some()
        {
            let inside = |e: &mut Self, a: &Value, b: &Value| e.forced_equal(a, b, level);
            return Ok(same_head(a, b) && self.all_fields(a, b, &inside)?);
        }
        if self.identical(&a, &b) {
            return Ok(true);
        }
        let ours = [&a, &b].map(|value| match value {
            Value::Hole(hole) => Some(*hole),
            Value::Linear(linear) => Some(linear.hole),
            _ => None,
        });
        let ours = ours.map(|hole| hole.filter(|hole| self.holes[*hole].level >= level));
        if ours.iter().flatten().any(|hole| self.is_free(*hole)) {
            return Ok(false);
        }
        // What our own holes exclude is what is being checked, so `equal` must not rely on it.
        match (ours[0].or(ours[1]), self.type_of(&a).or(self.type_of(&b))) {
            (_, Some(ty)) if ty.as_fun().is_some() => self.equal_pointwise(ty, &a, &b),
            (Some(hole), _) => Err(self.next_question(hole)),
            (None, _) => self.equal(&a, &b),
        }
    }

    /// Whether an empty hole has infinitely many values left.
    fn is_free(&self, id: HoleId) -> bool {
        let hole = &self.holes[id];
        if is_number(hole.ty) {
            return !hole.is_bounded();
        }
        let shapes = self.shapes.of(hole.ty);
        let mut possible = (0..).zip(&*shapes).filter(|(index, _)| !hole.ruled_out.contains(index));
        possible.any(|(_, shape)| self.shapes.makes_many(shape))
            || hole.otherwise.is_none() && self.has_room(hole.ty)
    }
}

fn same_head(a: &Data, b: &Data) -> bool {
    a.symbol.index == b.symbol.index && (a.symbol.index.is_some() || a.head() == b.head())
}

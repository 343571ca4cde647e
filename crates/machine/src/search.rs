//! Quantifiers: a search through the cases of a hole.

use septrace_kernel::{Term, Type, with_stack};
use septrace_logic::KnownType;

use crate::Evaluator;
use crate::code::signature;
use crate::holes::{Effort, Hole, HoleId};
use crate::value::{Truth, UNKNOWN, Value};

pub(crate) type Test<'a> = dyn FnMut(&mut Evaluator, &Value) -> Truth + 'a;

/// The cost that an inner quantifier allows at first. It doubles from there.
const FIRST_ALLOWANCE: u32 = 2;

/// The steps that a case counts for, besides its evaluation.
const STEPS_PER_CASE: u64 = 4;

/// A search for a way to fill the holes from `first` on that makes `test` true.
struct Search<'a> {
    first: usize,
    level: u32,
    test: &'a mut dyn FnMut(&mut Evaluator) -> Truth,
    /// Told of the case that is found, while its holes are still filled.
    found: &'a mut dyn FnMut(&mut Evaluator),
    /// Some case was left out for its cost.
    cut_short: bool,
}

impl Evaluator {
    /// Whether `test` holds of some result of `function`.
    pub fn for_some(&mut self, function: &Value, test: &mut Test) -> Truth {
        let (binder, ty) = match self.resolve(function)? {
            Value::Closure(closure) => (Some(closure.lambda.term), closure.ty()),
            Value::Hole(hole) => (None, self.holes[hole].ty),
            _ => return Err(UNKNOWN),
        };
        self.for_some_of(binder, ty.as_fun().ok_or(UNKNOWN)?.0, &[], &mut |e, x| {
            let result = e.apply(function, std::slice::from_ref(x));
            test(e, &result)
        })
    }

    pub fn for_all(&mut self, function: &Value, test: &mut Test) -> Truth {
        Ok(!self.for_some(function, &mut |e, result| Ok(!test(e, result)?))?)
    }

    /// Whether `test` holds of all values of a type, but for the exceptions.
    pub fn for_all_of(&mut self, ty: Type, exceptions: &[Value], test: &mut Test) -> Truth {
        Ok(!self.for_some_of(None, ty, exceptions, &mut |e, x| Ok(!test(e, x)?))?)
    }

    fn for_some_of(
        &mut self,
        binder: Option<Term>,
        ty: Type,
        exceptions: &[Value],
        test: &mut Test,
    ) -> Truth {
        if self.effort == Effort::NoQuantifiers {
            return Err(UNKNOWN);
        }
        let (mark, level) = (self.holes.mark(), self.holes.open.len() as u32 + 2);
        let hole = self.holes.add(ty, level);
        self.holes.all[hole.0].excluded = exceptions.to_vec();
        self.holes.open.push((binder, hole));
        let (test, found) = (&mut |e: &mut Self| test(e, &Value::Hole(hole)), &mut |_: &mut _| ());
        let mut search = Search { first: mark.holes, level, test, found, cut_short: false };
        let mut allowance = FIRST_ALLOWANCE.min(self.reach);
        let mut result = self.explore(&mut search, allowance);
        // Going deeper may never end, so it leaves steps for whatever comes next.
        self.within(self.steps_left() / 2, |e| {
            while std::mem::take(&mut search.cut_short)
                && allowance < e.reach
                && result.as_ref().is_err_and(|pending| pending.0.is_none())
            {
                allowance = e.reach.min(allowance * 2);
                result = e.explore(&mut search, allowance);
            }
        });
        self.holes.open.pop();
        self.holes.undo(mark);
        result
    }

    /// The outermost search: for values of `types` that pass `test`, among the cases that cost no
    /// more than `allowance`. They are holes, which mean nothing once `test` returns.
    pub fn find(
        &mut self,
        types: &[Type],
        allowance: u32,
        test: &mut dyn FnMut(&mut Evaluator, &[Value]) -> Truth,
    ) -> Truth {
        let mark = self.holes.mark();
        let values: Vec<_> = types.iter().map(|ty| Value::Hole(self.holes.add(*ty, 1))).collect();
        let test = &mut |e: &mut Self| test(e, &values);
        let found = &mut |_: &mut Self| ();
        let mut search = Search { first: mark.holes, level: 1, test, found, cut_short: false };
        let result = self.explore(&mut search, allowance);
        self.holes.undo(mark);
        result
    }

    /// Fills all holes with small values, for as long as `look` runs.
    pub fn with_holes_filled<T>(&mut self, look: impl FnOnce(&mut Evaluator) -> T) -> Option<T> {
        let (mut look, mut result) = (Some(look), None);
        let test = &mut |e: &mut Self| {
            let is_empty = |hole: &Hole| hole.value.is_none() && hole.otherwise.is_none();
            let empty = e.holes.all.iter().position(is_empty);
            let Some(hole) = empty.map(HoleId) else { return Ok(true) };
            // Where any value will do, a number is the least surprising.
            if KnownType::Val.is(e.holes[hole].ty) {
                e.made_by(&Value::Hole(hole), e.symbols.int)?;
            }
            Err(e.next_question(hole))
        };
        let found = &mut |e: &mut Self| result = look.take().map(|look| look(e));
        let mut search = Search { first: 0, level: 0, test, found, cut_short: false };
        let mark = self.holes.mark();
        for table in (0..mark.holes).map(HoleId) {
            // This saves a function one case. A predicate may have to differ from some other.
            let Hole { ty, entries, otherwise, .. } = &self.holes[table];
            if let (Some((_, last)), None) = (entries.last(), otherwise)
                && signature(*ty).1 != Type::bool()
            {
                self.holes.change(table).otherwise = Some(last.clone());
            }
        }
        let _ = self.explore(&mut search, u32::MAX);
        self.holes.undo(mark);
        result
    }

    /// The λs of the open quantifiers, outermost first, with their variables' values.
    pub fn open_variables(&self) -> Vec<(Term, Value)> {
        let open = self.holes.open.iter();
        open.filter_map(|(binder, hole)| Some(((*binder)?, Value::Hole(*hole)))).collect()
    }

    /// Whether the search's holes can differ from all that they exclude.
    fn consistent(&mut self, search: &Search) -> Truth {
        let mut result: Truth = Ok(true);
        for id in (search.first..self.holes.all.len()).map(HoleId) {
            for index in 0..self.holes[id].excluded.len() {
                let excluded = self.holes[id].excluded[index].clone();
                match self.forced_equal(&Value::Hole(id), &excluded, search.level) {
                    Ok(true) => return Ok(false),
                    Err(pending) if result.is_ok() => result = Err(pending),
                    _ => {}
                }
            }
        }
        result
    }

    fn explore(&mut self, search: &mut Search, allowance: u32) -> Truth {
        self.spend(STEPS_PER_CASE + (self.holes.all.len() - search.first) as u64 / 8)?;
        let consistent = self.consistent(search);
        if matches!(consistent, Ok(false)) {
            return Ok(false);
        }
        let pending = match (search.test)(self).and_then(|passed| Ok(passed && consistent?)) {
            Ok(passed) => {
                if passed {
                    (search.found)(self);
                }
                return Ok(passed);
            }
            Err(pending) => pending,
        };
        let Some(need) = pending.0.as_ref().filter(|need| need.hole.0 >= search.first) else {
            return Err(pending);
        };
        let cases = self.cases(need);
        let mut open = (!cases.exhaustive).then_some(UNKNOWN);
        for (cost, answer) in cases.answers {
            let mark = self.holes.mark();
            let result = allowance.checked_sub(cost).map(|left| {
                self.assume(need.hole, answer);
                with_stack(|| self.explore(search, left))
            });
            self.holes.undo(mark);
            search.cut_short |= result.is_none();
            match result.unwrap_or(Err(UNKNOWN)) {
                Ok(false) => {}
                Ok(true) => return Ok(true),
                // An outer quantifier has to split, and will then ask again.
                Err(outer) if outer.is_promising() => return Err(outer),
                Err(other) => open = Some(open.unwrap_or(UNKNOWN).or_better(other)),
            }
        }
        open.map_or(Ok(false), Err)
    }
}

//! The general simplex method of Dutertre and de Moura: a tableau that only grows, and bounds that
//! come and go with the search. Infeasibility is reported as a Farkas combination of bounds.

use std::collections::BTreeSet;

use super::form::{Form, Unknown};
use super::number::Number;

/// After this many pivots in one check, and one for each bound, Bland's rule takes over, which cannot cycle.
const FREE_PIVOTS: usize = 50;
/// The range of the uneven part of a step of [`Simplex::spread`].
const SPREAD: usize = 23;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Lower,
    Upper,
}

impl Side {
    pub fn opposite(self) -> Side {
        if self == Side::Lower { Side::Upper } else { Side::Lower }
    }

    /// The side on which `factor × x` is bounded when `x` is bounded on this one.
    pub fn times(self, factor: &Number) -> Side {
        if factor.is_positive() { self } else { self.opposite() }
    }

    /// Whether `value` is beyond `limit` on this side.
    pub fn excludes(self, limit: &Number, value: &Number) -> bool {
        if self == Side::Lower { value < limit } else { value > limit }
    }
}

#[derive(Clone)]
pub struct Bound<R> {
    pub limit: Number,
    pub reason: R,
}

/// Bounds whose sum, with these positive multipliers, is absurd.
pub type Farkas<R> = Vec<(Number, R)>;

struct Column<R> {
    value: Number,
    bounds: [Option<Bound<R>>; 2],
    /// What a slack stands for, in unknowns that are not slacks.
    definition: Option<Form>,
    /// A slack that nothing bounds leaves the tableau, so that pivots need not keep it up to date.
    in_tableau: bool,
    /// A basic unknown, in terms of the others.
    row: Option<Form>,
    /// The basic unknowns whose rows mention this one.
    users: Vec<Unknown>,
}

pub struct Simplex<R> {
    columns: Vec<Column<R>>,
    /// The basic unknowns that may be out of bounds.
    suspects: BTreeSet<Unknown>,
    trail: Vec<(Unknown, Side, Option<Bound<R>>)>,
    /// Arithmetic operations done, for the budget.
    pub work: u64,
}

impl<R: Clone> Simplex<R> {
    pub fn new() -> Self {
        Simplex { columns: Vec::new(), suspects: BTreeSet::new(), trail: Vec::new(), work: 0 }
    }

    /// Makes room for this many unknowns.
    pub fn reserve(&mut self, count: usize) {
        self.columns.resize_with(count.max(self.columns.len()), || Column {
            value: Number::ZERO,
            bounds: [None, None],
            in_tableau: true,
            definition: None,
            row: None,
            users: Vec::new(),
        });
    }

    /// Makes an unused unknown a slack, equal to `form`.
    pub fn define(&mut self, slack: Unknown, form: Form) -> Unknown {
        self.reserve(slack + 1);
        (self.columns[slack].definition, self.columns[slack].in_tableau) = (Some(form), false);
        slack
    }

    pub fn is_tight(&self, unknown: Unknown) -> bool {
        self.blocker(unknown, Side::Lower).or(self.blocker(unknown, Side::Upper)).is_some()
    }

    pub fn definition(&self, unknown: Unknown) -> Form {
        self.columns[unknown].definition.clone().unwrap_or_else(|| Form::unit(unknown))
    }

    pub fn bound(&self, unknown: Unknown, side: Side) -> Option<&Bound<R>> {
        self.columns[unknown].bounds[side as usize].as_ref()
    }

    pub fn is_fixed(&self, unknown: Unknown) -> bool {
        self.width(unknown).is_some_and(|width| width.is_zero())
    }

    /// The distance between the bounds, if there are two.
    pub fn width(&self, unknown: Unknown) -> Option<Number> {
        let [low, high] = &self.columns[unknown].bounds;
        Some(&high.as_ref()?.limit - &low.as_ref()?.limit)
    }

    pub fn value(&self, unknown: Unknown) -> Number {
        match &self.columns[unknown] {
            Column { in_tableau: false, definition: Some(form), .. } => self.evaluate(form),
            column => column.value.clone(),
        }
    }

    pub fn evaluate(&self, form: &Form) -> Number {
        let parts = form.0.iter().map(|(unknown, factor)| factor * &self.columns[*unknown].value);
        parts.fold(Number::ZERO, |sum, part| &sum + &part)
    }

    /// The unknowns that have a bound, oldest first.
    pub fn bounded(&self) -> Vec<Unknown> {
        let mut seen = vec![false; self.columns.len()];
        let unknowns = self.trail.iter().map(|entry| entry.0);
        unknowns.filter(|&unknown| !std::mem::replace(&mut seen[unknown], true)).collect()
    }

    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    pub fn undo(&mut self, mark: usize) {
        for (unknown, side, bound) in self.trail.drain(mark..).rev() {
            self.columns[unknown].bounds[side as usize] = bound;
        }
    }

    pub fn assert(&mut self, unknown: Unknown, side: Side, new: Bound<R>) -> Result<(), Farkas<R>> {
        if self.bound(unknown, side).is_some_and(|old| !side.excludes(&new.limit, &old.limit)) {
            return Ok(());
        }
        if let Some(other) = self.bound(unknown, side.opposite())
            && side.excludes(&new.limit, &other.limit)
        {
            return Err(vec![(Number::ONE, new.reason), (Number::ONE, other.reason.clone())]);
        }
        self.attach(unknown);
        if side.excludes(&new.limit, &self.columns[unknown].value) {
            if self.columns[unknown].row.is_some() {
                self.suspects.insert(unknown);
            } else {
                self.shift(unknown, &(&new.limit - &self.columns[unknown].value));
            }
        }
        let old = self.columns[unknown].bounds[side as usize].replace(new);
        self.trail.push((unknown, side, old));
        Ok(())
    }

    fn attach(&mut self, slack: Unknown) {
        if self.columns[slack].in_tableau {
            return;
        }
        let definition = self.definition(slack);
        let mut parts = Vec::new();
        for (unknown, factor) in &definition.0 {
            match &self.columns[*unknown].row {
                Some(row) => parts.extend(row.0.iter().map(|(x, inner)| (*x, factor * inner))),
                None => parts.push((*unknown, factor.clone())),
            }
        }
        self.columns[slack].value = self.evaluate(&definition);
        self.columns[slack].in_tableau = true;
        self.set_row(slack, Some(Form::sum(parts)));
    }

    fn set_row(&mut self, basic: Unknown, row: Option<Form>) {
        let empty = Form::default();
        let old = self.columns[basic].row.take().unwrap_or_default();
        let new = row.as_ref().unwrap_or(&empty);
        self.work += new.weight();
        for (unknown, _) in old.0.iter().filter(|part| new.coefficient(part.0).is_none()) {
            let users = &mut self.columns[*unknown].users;
            if let Some(at) = users.iter().rposition(|&user| user == basic) {
                users.swap_remove(at);
            }
        }
        for (unknown, _) in new.0.iter().filter(|part| old.coefficient(part.0).is_none()) {
            self.columns[*unknown].users.push(basic);
        }
        self.columns[basic].row = row;
    }

    /// Changes the value of an unknown that is not basic.
    fn shift(&mut self, unknown: Unknown, change: &Number) {
        self.columns[unknown].value = &self.columns[unknown].value + change;
        self.work += self.columns[unknown].users.len() as u64;
        for at in 0..self.columns[unknown].users.len() {
            let user = self.columns[unknown].users[at];
            let column = &mut self.columns[user];
            if let Some(factor) = column.row.as_ref().and_then(|row| row.coefficient(unknown)) {
                column.value = &column.value + &(factor * change);
            }
            if self.violated(user).is_some() {
                self.suspects.insert(user);
            }
        }
    }

    /// Moves the values apart, within all bounds and by whole numbers, so that fewer of them are
    /// equal by accident.
    pub fn spread(&mut self, unknowns: impl Iterator<Item = Unknown>) {
        for (turn, unknown) in unknowns.enumerate() {
            if self.columns[unknown].row.is_some() || !self.columns[unknown].in_tableau {
                continue;
            }
            let wanted = Number::from(2 + (turn * 7 % SPREAD) as i64 + turn as i64);
            let up = self.room(unknown, Side::Upper, wanted.clone());
            let change = if up.is_zero() { -&self.room(unknown, Side::Lower, wanted) } else { up };
            if !change.is_zero() {
                self.shift(unknown, &change);
            }
        }
    }

    /// How far, up to `most`, an unknown that is not basic can go towards `side` while it and the
    /// basic ones stay integral. It stops half way to a bound, which leaves room for others.
    fn room(&mut self, unknown: Unknown, side: Side, mut most: Number) -> Number {
        self.work += self.columns[unknown].users.len() as u64;
        let factor_in = |user: Unknown| self.columns[user].row.as_ref()?.coefficient(unknown);
        let users = self.columns[unknown].users.iter().filter_map(|&it| Some((it, factor_in(it)?)));
        for (moved, factor) in users.chain([(unknown, &Number::ONE)]) {
            if !factor.is_integer() {
                return Number::ZERO;
            }
            if let Some(bound) = self.bound(moved, side.times(factor)) {
                let distance =
                    (&(&bound.limit - &self.columns[moved].value) / factor).abs().floor();
                most = most.min((&(&distance + &Number::ONE) / &Number::from(2)).floor());
            }
        }
        most
    }

    pub fn len(&self) -> usize {
        self.columns.len()
    }

    fn violated(&self, unknown: Unknown) -> Option<(Side, &Bound<R>)> {
        [Side::Lower, Side::Upper].into_iter().find_map(|side| {
            let bound = self.bound(unknown, side)?;
            side.excludes(&bound.limit, &self.columns[unknown].value).then_some((side, bound))
        })
    }

    /// The bound that stops an unknown from moving towards `side`.
    fn blocker(&self, unknown: Unknown, side: Side) -> Option<&Bound<R>> {
        self.bound(unknown, side).filter(|bound| bound.limit == self.columns[unknown].value)
    }

    /// Finds rational values within all bounds. Stops short once `work` passes `work_limit`.
    pub fn check(&mut self, work_limit: u64) -> Result<(), Farkas<R>> {
        let mut pivots = 0;
        while let Some(&basic) = self.suspects.first().filter(|_| self.work <= work_limit) {
            let (Some(row), Some((side, bound))) = (&self.columns[basic].row, self.violated(basic))
            else {
                self.suspects.remove(&basic);
                continue;
            };
            let blocker =
                |part: &(Unknown, Number)| self.blocker(part.0, side.opposite().times(&part.1));
            let mut movable = row.0.iter().filter(|part| blocker(part).is_none());
            let entering = if pivots < FREE_PIVOTS + self.trail.len() {
                // Unit coefficients keep the values integral, and few short users the rows sparse.
                movable.min_by_key(|(x, k)| (k.abs() != Number::ONE, self.fill(*x)))
            } else {
                movable.next()
            };
            let Some((entering, factor)) = entering.cloned() else {
                let blockers = row.0.iter().filter_map(|part| Some((part.1.abs(), blocker(part)?)));
                let bounds = blockers.chain([(Number::ONE, bound)]);
                return Err(bounds.map(|(factor, bound)| (factor, bound.reason.clone())).collect());
            };
            self.shift(entering, &(&(&bound.limit - &self.columns[basic].value) / &factor));
            self.pivot(basic, entering, &factor);
            self.suspects.insert(entering);
            pivots += 1;
        }
        Ok(())
    }

    /// Roughly how much a pivot on this unknown would have to rewrite.
    fn fill(&self, unknown: Unknown) -> usize {
        let users = &self.columns[unknown].users;
        let rows = users.iter().take(4).filter_map(|&user| self.columns[user].row.as_ref());
        4 * users.len() + rows.map(|row| row.0.len()).sum::<usize>()
    }

    fn pivot(&mut self, leaving: Unknown, entering: Unknown, factor: &Number) {
        let mut rest = self.columns[leaving].row.clone().unwrap_or_default();
        self.set_row(leaving, None);
        rest.remove(entering);
        let solved =
            Form::unit(leaving).plus(&Number::MINUS_ONE, &rest).scaled(&(&Number::ONE / factor));
        for user in std::mem::take(&mut self.columns[entering].users) {
            let column = &mut self.columns[user];
            if column.definition.is_some() && column.bounds.iter().all(Option::is_none) {
                column.in_tableau = false;
                self.set_row(user, None);
            } else if let Some(row) = &mut column.row
                && let Some(factor) = row.remove(entering)
            {
                let row = row.plus(&factor, &solved);
                self.set_row(user, Some(row));
            }
        }
        self.set_row(entering, Some(solved));
    }
}

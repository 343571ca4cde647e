//! The possible answers to a question about a hole.

use septrace_kernel::{Term, Type};

use crate::Evaluator;
use crate::code::signature;
use crate::holes::{Hole, HoleId, Need, Question};
use crate::shapes::is_number;
use crate::value::Value;

/// A family of values. `term` is a closed function of `parameters` arguments, which become holes.
#[derive(Clone, Copy)]
pub struct Template {
    pub cost: u32,
    pub parameters: usize,
    pub term: Term,
}

pub(crate) enum Answer {
    Is(Value),
    IsNot(Value),
    MadeBy(u32),
    NotMadeBy(u32),
    Between(Option<i64>, Option<i64>),
    /// With a new hole for the argument, if none is given.
    Entry(Option<Value>),
    Otherwise,
    Template(Template),
}

/// An answer costs something if there may be no end to answers of its kind.
pub(crate) struct Cases {
    pub answers: Vec<(u32, Answer)>,
    /// The answers cover all the values that the hole may have.
    pub exhaustive: bool,
}

/// The intervals that are not empty. Those with an open end cost `price`.
fn intervals(bounds: &[(Option<i64>, Option<i64>)], price: u32) -> Vec<(u32, Answer)> {
    let answer = |&(low, high): &(Option<i64>, Option<i64>)| match low.zip(high) {
        Some((from, to)) => (from <= to).then_some((0, Answer::Between(low, high))),
        None => Some((price, Answer::Between(low, high))),
    };
    bounds.iter().filter_map(answer).collect()
}

/// Splits after `bound`, with the part nearer to 0 first.
fn split_after(hole: &Hole, bound: i64) -> Vec<(u32, Answer)> {
    let (below, above) = ((hole.low, Some(bound)), (Some(bound + 1), hole.high));
    // A loop can ask about one bound after another for ever.
    let price = u32::from(hole.splits >= 3);
    intervals(&if bound < 0 { [above, below] } else { [below, above] }, price)
}

fn numbers(hole: &Hole) -> Vec<(u32, Answer)> {
    if let (Some(low), Some(high)) = (hole.low, hole.high) {
        return split_after(hole, (low + high) >> 1);
    }
    let nearest = hole.low.unwrap_or(0).max(0).min(hole.high.unwrap_or(i64::MAX));
    let (above, below) = ((Some(nearest + 1), hole.high), (hole.low, Some(nearest - 1)));
    intervals(&[(Some(nearest), Some(nearest)), above, below], 1)
}

impl Evaluator {
    pub(crate) fn cases(&self, need: &Need) -> Cases {
        let hole = &self.holes[need.hole];
        let answers = match &need.question {
            Question::Equals(value) => {
                // A countdown can ask about one number after another for ever.
                let is_endless =
                    is_number(hole.ty) && !hole.is_bounded() && hole.excluded.len() >= 8;
                let is = (0, Answer::Is(value.clone()));
                let is_not = (is_endless.into(), Answer::IsNot(value.clone()));
                // A counterexample is easier to read if its values coincide only where they must.
                if hole.level == 1 && !is_number(hole.ty) {
                    vec![is_not, is]
                } else {
                    vec![is, is_not]
                }
            }
            Question::Truth => [true, false].map(|b| (0, Answer::Is(Value::Bool(b)))).into(),
            Question::MadeBy(index) => {
                let shapes = self.shapes.of(hole.ty);
                let cost = u32::from(shapes[*index as usize].recursive);
                let others = hole.ruled_out.len() + 1 < shapes.len();
                let mut answers = vec![(cost, Answer::MadeBy(*index))];
                answers.extend(others.then_some((0, Answer::NotMadeBy(*index))));
                answers
            }
            Question::AtMost(bound) => split_after(hole, *bound),
            Question::Which => numbers(hole),
            Question::Entry(argument) => vec![(0, Answer::Entry(Some(argument.clone())))],
            Question::Elsewhere => {
                let templates = if hole.is_blank() { self.templates(hole.ty) } else { Vec::new() };
                let mut answers = vec![(0, Answer::Otherwise)];
                answers.extend(templates);
                answers.push((1, Answer::Entry(None)));
                answers
            }
            Question::Template => self.templates(hole.ty),
        };
        let exhaustive = !matches!(need.question, Question::Elsewhere | Question::Template);
        Cases { answers, exhaustive }
    }

    fn templates(&self, ty: Type) -> Vec<(u32, Answer)> {
        let templates = self.theory.iter().flat_map(|theory| theory.templates(ty));
        templates.map(|template| (template.cost, Answer::Template(*template))).collect()
    }

    /// Records an answer, until the holes are undone.
    pub(crate) fn assume(&mut self, id: HoleId, answer: Answer) {
        let (ty, level) = (self.holes[id].ty, self.holes[id].level);
        let mut fresh = |ty: Type| Value::Hole(self.holes.add(ty, level));
        let value = match answer {
            Answer::Is(value) => value,
            Answer::IsNot(value) => return self.holes.change(id).excluded.push(value),
            Answer::MadeBy(index) => {
                let shape = &self.shapes.of(ty)[index as usize];
                shape.symbol.of(shape.fields.iter().copied().map(fresh))
            }
            Answer::NotMadeBy(index) => return self.holes.change(id).ruled_out.push(index),
            Answer::Between(Some(low), Some(high)) if low == high => Value::Small(low),
            Answer::Between(low, high) => {
                let hole = self.holes.change(id);
                (hole.low, hole.high, hole.splits) = (low, high, hole.splits + 1);
                return;
            }
            Answer::Entry(argument) => {
                let Some((from, to)) = ty.as_fun() else { return };
                let entry = (argument.unwrap_or_else(|| fresh(from)), fresh(to));
                return self.holes.change(id).entries.push(entry);
            }
            Answer::Otherwise => {
                let result = ty.as_fun().map(|(_, to)| fresh(to));
                return self.holes.change(id).otherwise = result;
            }
            Answer::Template(Template { parameters, term, .. }) => {
                let types = signature(term.ty()).0.into_iter().take(parameters);
                let arguments: Vec<_> = types.map(fresh).collect();
                let family = self.evaluate(term);
                self.apply(&family, &arguments)
            }
        };
        self.holes.change(id).value = Some(value);
    }
}

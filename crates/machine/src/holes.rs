//! Holes: values of which only some things are known, and the questions that can be asked of them.

use std::rc::Rc;

use septrace_kernel::{Term, Type, with_stack};
use septrace_logic::{Known, KnownType};

use crate::Evaluator;
use crate::code::{is_assertion, symbol};
use crate::value::{Closure, Data, Partial, Pending, Scope, Symbol, UNKNOWN, Value};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct HoleId(pub(crate) usize);

#[derive(Clone)]
pub(crate) struct Hole {
    pub ty: Type,
    /// The number of quantifiers that were open, counting its own. Only its own may split it, and
    /// it may not come to depend on the holes of inner ones.
    pub level: u32,
    pub value: Option<Value>,
    /// Values that it differs from.
    pub excluded: Vec<Value>,
    /// Constructors that do not make it.
    pub ruled_out: Vec<u32>,
    pub low: Option<i64>,
    pub high: Option<i64>,
    /// How often its bounds have been narrowed.
    pub splits: u32,
    /// For a function, its result at some arguments. The first that matches counts.
    pub entries: Vec<(Value, Value)>,
    /// For a function, its result at all other arguments.
    pub otherwise: Option<Value>,
}

#[derive(Clone)]
pub(crate) enum Question {
    Equals(Value),
    Truth,
    /// Whether this constructor makes it.
    MadeBy(u32),
    AtMost(i64),
    /// Which number it is.
    Which,
    /// A function's result at this argument.
    Entry(Value),
    /// A function's result at an argument that an inner quantifier chooses.
    Elsewhere,
    /// Which assertion or program it is.
    Template,
}

pub(crate) struct Need {
    pub hole: HoleId,
    pub question: Question,
    rank: Rank,
}

/// How much is gained by splitting on a question.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Rank {
    Best,
    Promising,
    /// It takes an inner variable one constructor deeper, which might go on for ever.
    Deepening,
    /// There are infinitely many answers, and no reason to prefer one.
    Blind,
    Hopeless,
}

/// What is left unknown, because a case split is already called for.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Effort {
    /// Nor inductive predicates.
    NoQuantifiers,
    NoInductives,
    Full,
}

impl Pending {
    fn rank(&self) -> Rank {
        self.0.as_ref().map_or(Rank::Hopeless, |need| need.rank)
    }

    pub(crate) fn is_best(&self) -> bool {
        self.rank() == Rank::Best
    }

    /// Whether a few cases of some hole would bring an answer closer.
    pub fn is_promising(&self) -> bool {
        self.rank() <= Rank::Deepening
    }

    /// How much work the other operand of a connective is worth.
    pub(crate) fn effort_beside(&self) -> Effort {
        match self.rank() {
            Rank::Best | Rank::Promising => Effort::NoQuantifiers,
            Rank::Deepening => Effort::NoInductives,
            Rank::Blind | Rank::Hopeless => Effort::Full,
        }
    }

    /// Whichever of the two is more worth splitting on.
    pub fn or_better(self, other: Pending) -> Pending {
        if other.rank() < self.rank() { other } else { self }
    }
}

/// The holes of the open quantifiers, oldest first, and how to undo changes to them.
#[derive(Default)]
pub(crate) struct Holes {
    pub all: Vec<Hole>,
    trail: Vec<(HoleId, Hole)>,
    /// Each open quantifier's λ, if it has one, and its hole.
    pub open: Vec<(Option<Term>, HoleId)>,
}

#[derive(Clone, Copy)]
pub(crate) struct Mark {
    pub holes: usize,
    trail: usize,
}

impl Holes {
    pub fn add(&mut self, ty: Type, level: u32) -> HoleId {
        self.all.push(Hole {
            ty,
            level,
            value: None,
            excluded: Vec::new(),
            ruled_out: Vec::new(),
            low: (ty == Type::nat()).then_some(0),
            high: None,
            splits: 0,
            entries: Vec::new(),
            otherwise: None,
        });
        HoleId(self.all.len() - 1)
    }

    pub fn change(&mut self, id: HoleId) -> &mut Hole {
        self.trail.push((id, self[id].clone()));
        &mut self.all[id.0]
    }

    pub fn mark(&self) -> Mark {
        Mark { holes: self.all.len(), trail: self.trail.len() }
    }

    pub fn undo(&mut self, mark: Mark) {
        for (id, earlier) in self.trail.drain(mark.trail..).rev() {
            self.all[id.0] = earlier;
        }
        self.all.truncate(mark.holes);
    }
}

impl std::ops::Index<HoleId> for Holes {
    type Output = Hole;

    fn index(&self, id: HoleId) -> &Hole {
        &self.all[id.0]
    }
}

impl Hole {
    /// Whether it is a function of which nothing has been asked.
    pub fn is_blank(&self) -> bool {
        self.entries.is_empty() && self.otherwise.is_none()
    }

    pub fn is_bounded(&self) -> bool {
        self.low.is_some() && self.high.is_some()
    }
}

impl Evaluator {
    pub(crate) fn ask(&self, hole: HoleId, question: Question) -> Pending {
        let rank = match question {
            Question::Equals(_) | Question::Entry(_) | Question::Template => Rank::Best,
            Question::Which if !self.holes[hole].is_bounded() => Rank::Blind,
            Question::Elsewhere => Rank::Blind,
            Question::MadeBy(_) if self.holes[hole].level > 1 && self.is_container(hole) => {
                Rank::Deepening
            }
            _ => Rank::Promising,
        };
        Pending(Some(Rc::new(Need { hole, question, rank })))
    }

    /// Whether it is of a type such as `seq` that definitions recurse on.
    fn is_container(&self, hole: HoleId) -> bool {
        let ty = self.holes[hole].ty;
        !KnownType::Val.is(ty) && self.shapes.of(ty).iter().any(|shape| shape.recursive)
    }

    /// Looks through filled holes.
    #[inline]
    pub(crate) fn follow<'a>(&'a self, mut value: &'a Value) -> &'a Value {
        while let Value::Hole(hole) = value
            && let Some(filling) = &self.holes[*hole].value
        {
            self.trace.iter().for_each(|trace| trace.note_look_at(*hole));
            value = filling;
        }
        value
    }

    /// Never gives a filled hole, nor `Value::Pending`.
    #[inline]
    pub fn resolve(&self, value: &Value) -> Partial<Value> {
        match self.follow(value) {
            Value::Pending(pending) => Err(pending.clone()),
            Value::Linear(linear) => self.resolve_linear(linear),
            value => Ok(value.clone()),
        }
    }

    /// The constructor or connective that makes a value, and its fields.
    #[inline]
    pub fn data(&self, value: &Value) -> Partial<Rc<Data>> {
        match self.follow(value) {
            Value::Data(data) => Ok(data.clone()),
            Value::Hole(hole) => Err(self.next_question(*hole)),
            Value::Pending(pending) => Err(pending.clone()),
            _ => Err(UNKNOWN),
        }
    }

    /// Like [`Evaluator::data`], but a hole is to be filled from the theory's templates.
    pub(crate) fn program(&self, value: &Value) -> Partial<Rc<Data>> {
        match self.follow(value) {
            Value::Hole(hole) if self.holes[*hole].ruled_out.is_empty() => {
                Err(self.ask(*hole, Question::Template))
            }
            value => self.data(value),
        }
    }

    /// What to ask, to get closer to the whole value of an empty hole.
    pub(crate) fn next_question(&self, id: HoleId) -> Pending {
        let hole = &self.holes[id];
        let shapes = self.shapes.of(hole.ty);
        let possible = (0..shapes.len() as u32).filter(|index| !hole.ruled_out.contains(index));
        let question = match possible.min_by_key(|index| shapes[*index as usize].recursive) {
            _ if crate::shapes::is_number(hole.ty) => Question::Which,
            Some(index) => Question::MadeBy(index),
            None if hole.ty == Type::bool() => Question::Truth,
            None if hole.ty.as_fun().is_some() => Question::Elsewhere,
            None if is_assertion(hole.ty) => Question::Template,
            None => return UNKNOWN,
        };
        self.ask(id, question)
    }

    /// The value as data, if this constructor makes it.
    #[inline]
    pub(crate) fn made_by(&self, value: &Value, wanted: Symbol) -> Partial<Option<Rc<Data>>> {
        let index = wanted.index.ok_or(UNKNOWN)?;
        match self.follow(value) {
            Value::Hole(hole) if self.holes[*hole].ruled_out.contains(&index) => Ok(None),
            Value::Hole(hole) => Err(self.ask(*hole, Question::MadeBy(index))),
            value => Ok(Some(self.data(value)?).filter(|data| data.symbol.index == wanted.index)),
        }
    }

    /// The field of a value, if `constructor`, which has one, makes it.
    pub fn field(&self, value: &Value, constructor: Known) -> Partial<Option<Value>> {
        let wanted = match constructor {
            Known::VLoc => self.symbols.location,
            Known::VFun => self.symbols.function,
            _ => symbol(constructor.term().map_err(|_| UNKNOWN)?),
        };
        Ok(self.made_by(value, wanted)?.map(|data| data.fields[0].clone()))
    }

    pub(crate) fn look_up(&mut self, table: HoleId, argument: &Value) -> Partial<Value> {
        for index in 0..self.holes[table].entries.len() {
            let (key, result) = self.holes[table].entries[index].clone();
            if self.equal(&key, argument)? {
                return Ok(result);
            }
        }
        if let Some(otherwise) = &self.holes[table].otherwise {
            return Ok(otherwise.clone());
        }
        let question = self.settled(table, argument)?.map_or(Question::Elsewhere, Question::Entry);
        Err(self.ask(table, question))
    }

    /// Applies a function that must keep to finitely many entries, if it is a hole.
    pub fn apply_finite(&mut self, function: &Value, argument: &Value) -> Partial<Value> {
        let Value::Hole(table) = self.resolve(function)? else { return Err(UNKNOWN) };
        self.look_up(table, argument).map_err(|pending| match pending.0.as_deref() {
            Some(Need { question: Question::Elsewhere, hole, .. }) if *hole == table => UNKNOWN,
            _ => pending,
        })
    }

    /// The arguments and results that a function has been given, if it is a hole.
    pub fn entries(&self, function: &Value) -> &[(Value, Value)] {
        match self.follow(function) {
            Value::Hole(table) => &self.holes[*table].entries,
            _ => &[],
        }
    }

    /// The value in a form that `hole` can keep, unless it depends on that hole or on those of
    /// inner quantifiers. Filled holes are replaced, since inner ones will be gone.
    pub(crate) fn settled(&mut self, hole: HoleId, value: &Value) -> Partial<Option<Value>> {
        self.spend(1)?;
        let value = self.resolve(value)?;
        let mut all = |parts: &mut dyn Iterator<Item = &Value>| -> Partial<Option<Vec<Value>>> {
            parts.map(|part| with_stack(|| self.settled(hole, part))).collect()
        };
        Ok(match &value {
            Value::Linear(linear) => all(&mut [Value::Hole(linear.hole)].iter())?.and(Some(value)),
            Value::Data(data) => all(&mut data.fields.iter())?.map(|fields| data.symbol.of(fields)),
            Value::Closure(closure) => all(&mut closure.captured())?.map(|captured| {
                let scope = captured.into_iter().rfold(Scope::default(), Scope::with);
                Value::Closure(Rc::new(Closure { lambda: closure.lambda.clone(), scope }))
            }),
            Value::Hole(other) => {
                let is_outer = self.holes[*other].level <= self.holes[hole].level;
                (*other != hole && is_outer).then_some(value)
            }
            _ => Some(value),
        })
    }
}

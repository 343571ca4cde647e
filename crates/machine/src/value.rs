//! Values, which may have holes in them.

use std::rc::Rc;

use num_bigint::BigInt;
use septrace_kernel::{MAX_INTEGER_BITS, Term, Type, with_stack};
use septrace_logic::Known;
use smallvec::SmallVec;

use crate::code::Lambda;
use crate::holes::{HoleId, Need};

#[derive(Clone)]
pub enum Value {
    Bool(bool),
    /// An `Int` or a `Nat`.
    Small(i64),
    /// One that does not fit in `Small`.
    Big(Rc<BigInt>),
    Data(Rc<Data>),
    Closure(Rc<Closure>),
    Hole(HoleId),
    Linear(Rc<Linear>),
    /// It matters only if something looks at it.
    Pending(Pending),
}

/// Why there is no answer: a question about a hole, or `None` if no answer would help.
#[derive(Clone)]
pub struct Pending(pub(crate) Option<Rc<Need>>);

pub const UNKNOWN: Pending = Pending(None);

pub type Partial<T> = Result<T, Pending>;

/// An `Ok` holds however the holes are filled.
pub type Truth = Partial<bool>;

pub(crate) type Fields = SmallVec<[Value; 3]>;

/// A constructor with its fields. An assertion is data too: a connective with its operands.
pub struct Data {
    pub(crate) symbol: Symbol,
    pub(crate) fields: Fields,
}

#[derive(Clone, Copy)]
pub(crate) struct Symbol {
    pub head: Term,
    pub known: Option<Known>,
    /// The position among its type's constructors, if it is one.
    pub index: Option<u32>,
}

pub struct Closure {
    pub(crate) lambda: Rc<Lambda>,
    pub(crate) scope: Scope,
}

/// `factor × hole + offset`, where the factor is not 0.
#[derive(Clone, Copy, PartialEq)]
pub struct Linear {
    pub(crate) hole: HoleId,
    pub(crate) factor: i64,
    pub(crate) offset: i64,
}

/// The values of the bound variables, innermost first.
#[derive(Clone, Default)]
pub(crate) struct Scope(Option<Rc<Binding>>);

struct Binding(Value, Scope);

impl Value {
    pub(crate) fn integer(number: BigInt) -> Value {
        match i64::try_from(&number) {
            Ok(small) => Value::Small(small),
            Err(_) if number.bits() > MAX_INTEGER_BITS => Value::Pending(UNKNOWN),
            Err(_) => Value::Big(Rc::new(number)),
        }
    }

    pub(crate) fn as_integer(&self) -> Option<BigInt> {
        match self {
            Value::Small(small) => Some((*small).into()),
            Value::Big(big) => Some((**big).clone()),
            _ => None,
        }
    }

    /// Whether dropping this drops other values too.
    fn owns_more(&self) -> bool {
        match self {
            Value::Data(data) => Rc::strong_count(data) == 1,
            Value::Closure(closure) => Rc::strong_count(closure) == 1,
            _ => false,
        }
    }
}

impl From<Partial<Value>> for Value {
    fn from(partial: Partial<Value>) -> Value {
        partial.unwrap_or_else(Value::Pending)
    }
}

impl From<Truth> for Value {
    fn from(truth: Truth) -> Value {
        truth.map_or_else(Value::Pending, Value::Bool)
    }
}

impl Symbol {
    pub fn of(self, fields: impl IntoIterator<Item = Value>) -> Value {
        Value::Data(Rc::new(Data { symbol: self, fields: fields.into_iter().collect() }))
    }
}

impl Data {
    pub fn known(&self) -> Option<Known> {
        self.symbol.known
    }

    /// The constant at the head. For a connective, it has the type at which it is used.
    pub fn head(&self) -> Term {
        self.symbol.head
    }

    pub fn fields(&self) -> &[Value] {
        &self.fields
    }
}

impl Drop for Data {
    fn drop(&mut self) {
        // A program can build a value that is a million pairs deep.
        if self.fields.iter().any(Value::owns_more) {
            with_stack(|| self.fields.clear());
        }
    }
}

impl Closure {
    pub(crate) fn ty(&self) -> Type {
        self.lambda.term.ty()
    }

    /// The variables that its body may use.
    pub(crate) fn captured(&self) -> impl Iterator<Item = &Value> {
        self.scope.values().take(self.lambda.term.loose() as usize)
    }
}

impl Scope {
    pub fn with(self, value: Value) -> Scope {
        Scope(Some(Rc::new(Binding(value, self))))
    }

    pub fn values(&self) -> impl Iterator<Item = &Value> {
        std::iter::successors(self.0.as_deref(), |binding| binding.1.0.as_deref()).map(|b| &b.0)
    }
}

impl Drop for Binding {
    fn drop(&mut self) {
        let mut rest = self.1.0.take();
        while let Some(mut binding) = rest.and_then(Rc::into_inner) {
            rest = binding.1.0.take();
        }
    }
}

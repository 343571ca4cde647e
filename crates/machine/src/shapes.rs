//! What the evaluator needs to know of types.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use septrace_kernel::{Constructor, Term, Type, with_stack};
use septrace_logic::{Known, Result};

use crate::code::symbol;
use crate::value::Symbol;

/// A constructor, at one instance of its type.
pub(crate) struct Shape {
    pub symbol: Symbol,
    pub fields: Vec<Type>,
    /// Splitting its fields might never end.
    pub recursive: bool,
}

#[derive(Default)]
pub(crate) struct Shapes {
    constructors: RefCell<FxHashMap<Type, Rc<[Shape]>>>,
    infinite: RefCell<FxHashMap<Type, bool>>,
}

impl Shapes {
    /// None, unless the type is a datatype.
    pub fn of(&self, ty: Type) -> Rc<[Shape]> {
        self.constructors.borrow_mut().entry(ty).or_insert_with(|| constructors(ty)).clone()
    }

    /// False also where it is hard to tell.
    pub fn is_infinite(&self, ty: Type) -> bool {
        if is_number(ty) {
            return true;
        }
        if let Some(known) = self.infinite.borrow().get(&ty) {
            return *known;
        }
        // A type that is met again inside itself is recursive, so it is infinite.
        self.infinite.borrow_mut().insert(ty, true);
        let infinite = self.of(ty).iter().any(|shape| with_stack(|| self.makes_many(shape)));
        self.infinite.borrow_mut().insert(ty, infinite);
        infinite
    }

    /// Whether the constructor is known to make infinitely many values.
    pub fn makes_many(&self, shape: &Shape) -> bool {
        shape.fields.iter().any(|field| self.is_infinite(*field))
    }
}

pub(crate) fn is_number(ty: Type) -> bool {
    ty == Type::int() || ty == Type::nat()
}

/// Each constructor of `ty`, with the types of its fields.
fn instances(ty: Type) -> Vec<(Term, Vec<Type>)> {
    let (Some(datatype), Some((_, arguments))) = (ty.datatype(), ty.as_app()) else {
        return Vec::new();
    };
    let types: Vec<_> =
        datatype.parameters.iter().copied().zip(arguments.iter().copied()).collect();
    let instance = |constructor: &Constructor| {
        let fields = constructor.fields.iter().map(|field| field.substitute(&types));
        (constructor.constant.instance(&types), fields.collect())
    };
    datatype.constructors.iter().map(instance).collect()
}

fn constructors(ty: Type) -> Rc<[Shape]> {
    let shape = |(head, fields): (Term, Vec<Type>)| Shape {
        symbol: symbol(head),
        recursive: leads_back(&fields, ty),
        fields,
    };
    instances(ty).into_iter().map(shape).collect()
}

/// Whether a value of `ty` may be found inside values of these types.
fn leads_back(fields: &[Type], ty: Type) -> bool {
    let (mut pending, mut seen) = (fields.to_vec(), FxHashSet::default());
    while let Some(field) = pending.pop() {
        if field == ty {
            return true;
        }
        if seen.insert(field) {
            pending.extend(field.as_fun().map(|(_, to)| to));
            pending.extend(instances(field).into_iter().flat_map(|(_, fields)| fields));
        }
    }
    false
}

/// The constructors that programs use all the time.
#[derive(Clone, Copy)]
pub(crate) struct Symbols {
    pub unit: Symbol,
    pub int: Symbol,
    pub pair: Symbol,
    pub location: Symbol,
    pub address: Symbol,
    pub function: Symbol,
}

impl Symbols {
    pub fn new() -> Result<Symbols> {
        let of = |known: Known| known.term().map(symbol);
        Ok(Symbols {
            unit: of(Known::VUnit)?,
            int: of(Known::VInt)?,
            pair: of(Known::VPair)?,
            location: of(Known::VLoc)?,
            address: of(Known::Address)?,
            function: of(Known::VFun)?,
        })
    }
}

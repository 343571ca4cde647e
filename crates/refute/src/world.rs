//! Worlds and resources: where an assertion holds or does not.

use std::rc::Rc;

use septrace_logic::Known;
use septrace_machine::{Evaluator, Partial, Truth, Value};

/// A function environment and a trace invariant. Later worlds only have more functions.
#[derive(Clone)]
pub struct World {
    pub invariant: Value,
    /// Whether the declared `fun`s exist.
    pub declared: bool,
    /// Function numbers, all different, with their bodies.
    pub defined: Vec<(Value, Value)>,
    pub library: Library,
}

/// The functions that the search makes up. They exist from the first world on.
#[derive(Clone)]
pub enum Library {
    /// A hole for their bodies. Those that are looked up exist.
    Open(Value),
    Chosen(Rc<[(i64, Value)]>),
}

#[derive(Clone)]
pub struct Cell {
    /// A `Loc`.
    pub location: Value,
    pub contents: Value,
}

/// An element of the paper's monoid.
#[derive(Clone)]
pub struct Resource {
    /// The locations are all different.
    pub heap: Vec<Cell>,
    /// The whole trace if it is owned, and otherwise a prefix.
    pub trace: Value,
    pub owns_trace: bool,
}

impl World {
    /// The earliest world with this invariant.
    pub fn first(invariant: Value) -> World {
        World {
            invariant,
            declared: false,
            defined: Vec::new(),
            library: Library::Chosen(Rc::default()),
        }
    }
}

impl Resource {
    pub fn unit(e: &mut Evaluator) -> Resource {
        Resource { heap: Vec::new(), trace: e.build(Known::Nil, &[]), owns_trace: false }
    }

    /// Some of the cells, and perhaps the right to the trace. History is shared by all parts.
    pub fn part(&self, has_cell: impl Fn(usize) -> bool, has_trace: bool) -> Resource {
        let cells = self.heap.iter().enumerate().filter(|(index, _)| has_cell(*index));
        let heap = cells.map(|(_, cell)| cell.clone()).collect();
        Resource { heap, trace: self.trace.clone(), owns_trace: self.owns_trace && has_trace }
    }

    /// The position of the cell at a `Loc`.
    pub fn find(&self, e: &mut Evaluator, location: &Value) -> Partial<Option<usize>> {
        e.spend(self.heap.len() as u64)?;
        if let Some(index) = self.heap.iter().position(|c| e.identical(&c.location, location)) {
            return Ok(Some(index));
        }
        for (index, cell) in self.heap.iter().enumerate() {
            if e.equal(&cell.location, location)? {
                return Ok(Some(index));
            }
        }
        Ok(None)
    }
}

/// `short ⊑ long`, looking at no more of them than it must.
pub fn is_prefix(e: &mut Evaluator, short: &Value, long: &Value) -> Truth {
    let (mut short, mut long) = (short.clone(), long.clone());
    while !e.identical(&short, &long) {
        let front = e.data(&short)?;
        let [first, rest] = front.fields() else { break };
        let other_front = e.data(&long)?;
        let [other, other_rest] = other_front.fields() else { return Ok(false) };
        if !e.equal(first, other)? {
            return Ok(false);
        }
        (short, long) = (rest.clone(), other_rest.clone());
    }
    Ok(true)
}

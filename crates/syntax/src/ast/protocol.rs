//! `protocol … end`: a finite automaton over the calls of a library.

use std::fmt;

use num_bigint::BigInt;

use super::Name;
use crate::Span;

/// Its states and operations may be any words, reserved ones too.
#[derive(Clone, Debug, PartialEq)]
pub struct Protocol {
    pub name: Name,
    /// The state of each `initial` line. The grammar does not count them.
    pub initial: Vec<Name>,
    pub transitions: Vec<Transition>,
}

/// `operation: from → target, …`.
#[derive(Clone, Debug, PartialEq)]
pub struct Transition {
    pub operation: Name,
    pub from: Name,
    pub targets: Vec<Target>,
}

/// `state`, or `state if result`.
#[derive(Clone, Debug, PartialEq)]
pub struct Target {
    pub state: Name,
    pub result: Option<Literal>,
    pub span: Span,
}

/// A value that a call may give. As in a program, `true` is 1 and `false` is 0.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Literal {
    Unit,
    Number(BigInt),
    /// Without its `#`.
    Tag(String),
}

impl fmt::Display for Literal {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Literal::Unit => write!(f, "()"),
            Literal::Number(number) => write!(f, "{number}"),
            Literal::Tag(name) => write!(f, "#{name}"),
        }
    }
}

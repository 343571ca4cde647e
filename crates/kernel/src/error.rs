//! Why the kernel refused a request.

use std::fmt;

use crate::{Term, Type};

pub type Result<T> = std::result::Result<T, Error>;

#[derive(Clone, Debug, PartialEq)]
pub enum Error {
    /// A term does not have the type that its place demands.
    WrongType { term: Term, expected: Type },
    /// A term does not have the form that a rule needs.
    WrongForm { term: Term, expected: &'static str },
    /// A rule needs two terms to be the same.
    Different { expected: Term, found: Term },
    /// A variable must be arbitrary here, but something else mentions it.
    NotArbitrary(Term),
    /// A definition mentions a variable that is not one of its parameters.
    FreeVariable(Term),
    /// A definition mentions a type variable that its signature does not.
    HiddenTypeVariable(Type),
    /// A type's parameters are not distinct type variables, or its arguments are miscounted.
    BadTypeParameters,
    /// The named constructor mentions its own type in a place that is not strictly positive.
    NotStrictlyPositive(&'static str),
    /// No constructor can make a first value of the type.
    EmptyType,
    /// No one parameter gets structurally smaller in every recursive call.
    NotStructural,
    /// An arithmetic certificate does not give this conclusion.
    BadCertificate(Term),
    /// The request needs more work, or a larger number, than the kernel allows.
    TooLarge,
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::WrongType { term, expected } => {
                write!(f, "{term:?} has type {:?}, but {expected:?} is needed", term.ty())
            }
            Self::WrongForm { term, expected } => write!(f, "{term:?} is not {expected}"),
            Self::Different { expected, found } => {
                write!(f, "expected {expected:?}, but found {found:?}")
            }
            Self::NotArbitrary(variable) => write!(f, "{variable:?} is not arbitrary here"),
            Self::FreeVariable(variable) => write!(f, "{variable:?} is not a parameter"),
            Self::HiddenTypeVariable(variable) => {
                write!(f, "the type variable {variable:?} does not appear in the signature")
            }
            Self::BadTypeParameters => write!(f, "the type's parameters are wrong"),
            Self::NotStrictlyPositive(name) => write!(f, "{name} is not strictly positive"),
            Self::EmptyType => write!(f, "the type has no values"),
            Self::NotStructural => write!(f, "no parameter gets smaller in every recursive call"),
            Self::BadCertificate(claim) => write!(f, "the arithmetic does not give {claim:?}"),
            Self::TooLarge => write!(f, "a term or a number has grown too large"),
        }
    }
}

impl std::error::Error for Error {}

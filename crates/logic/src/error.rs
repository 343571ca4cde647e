//! Why a piece of proof could not be built.

use std::fmt;

pub type Result<T> = std::result::Result<T, Error>;

#[derive(Clone, Debug, PartialEq)]
pub enum Error {
    Kernel(septrace_kernel::Error),
    OutOfBudget,
    /// The user asked to stop.
    Cancelled,
    /// A built-in constant or lemma is needed before the built-in theories declare it.
    NotYetDeclared(&'static str),
    /// Anything else, in words for the user.
    Message(String),
}

impl From<septrace_kernel::Error> for Error {
    fn from(error: septrace_kernel::Error) -> Self {
        Error::Kernel(error)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Error::Kernel(error) => write!(f, "the kernel refused a step: {error}"),
            Error::OutOfBudget => write!(f, "the search ran out of steps"),
            Error::Cancelled => write!(f, "cancelled"),
            Error::NotYetDeclared(name) => write!(f, "the built-in `{name}` is not declared yet"),
            Error::Message(message) => f.write_str(message),
        }
    }
}

impl std::error::Error for Error {}

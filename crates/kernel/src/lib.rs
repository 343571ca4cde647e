//! The trusted kernel: classical higher-order logic with integers and datatypes.
//!
//! A [`Thm`] can only be made by the functions of this crate, so a bug anywhere else can lose a
//! proof but cannot forge one. The kernel knows nothing about heaps, programs or traces.
//!
//! - Types and terms are hash-consed, immutable and never freed, so a handle is `Copy` and can
//!   never come to mean something else. There is one kernel in a process, and it has no state
//!   to undo.
//! - A term is always well typed and β-normal, and `==` compares up to α, β and η.
//! - Variables, constants and type constructors are *generative*: each is different from every
//!   other, whatever its name. Names are only for display.

mod arithmetic;
mod builtin;
mod datatype;
mod debug;
mod definition;
mod error;
mod intern;
mod laws;
mod limits;
mod set;
mod substitution;
mod term;
mod theorem;
mod types;

pub use builtin::Builtin;
pub use datatype::{Constructor, Datatype};
pub use definition::{Definition, Subtype};
pub use error::{Error, Result};
pub use laws::Law;
pub use limits::{MAX_INTEGER_BITS, with_stack};
pub use term::{Const, Term, TermKind};
pub use theorem::{Assumption, Thm};
pub use types::{Type, TypeConstructor, TypeKind};

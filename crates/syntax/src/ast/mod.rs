//! The syntax tree. Brackets leave no node, and Unicode and ASCII spellings give the same tree.
//!
//! Runs of operators, statements and binders are flat vectors, so the depth of a tree is bounded
//! by [`crate::limits::NESTING`] however long the text is.

mod declaration;
mod program;
mod protocol;
mod tactic;
mod term;

pub use declaration::*;
pub use program::*;
pub use protocol::*;
pub use tactic::*;
pub use term::*;

use crate::Span;

/// A name as written, in Unicode normal form C. Where a binder ignores its variable, it is `_`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

impl Name {
    pub fn is_wildcard(&self) -> bool {
        self.text == "_"
    }
}

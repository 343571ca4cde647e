//! What an editor needs, apart from any protocol. Places are byte offsets in a [`crate::SourceFile`].
//!
//! A [`Workspace`] checks the open files, one declaration at a time. A [`Document`] is what it knows
//! of one of them so far, and can answer questions on another thread. Both need
//! [`crate::STACK_BYTES`] of stack.

mod complete;
mod definition;
mod document;
mod hover;
mod inspect;
mod overlay;
mod symbols;
mod workspace;

pub use complete::{Candidate, Completions};
pub use definition::{Target, built_in_files};
pub use document::Document;
pub use hover::{Hover, Part};
pub(crate) use overlay::Overlay;
pub use symbols::{Kind, Symbol};
pub use workspace::Workspace;

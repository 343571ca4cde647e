//! Files, imports, statuses and the REPL's session, all as data. Nothing here uses the terminal.

mod attributes;
mod checker;
mod context;
mod counterexample;
mod decode;
pub mod editor;
mod foundation;
pub mod grade;
mod guard;
mod imports;
pub mod lesson;
mod module;
mod protocol;
mod report;
mod restriction;
pub mod run;
pub mod session;
mod source;
mod subprograms;
mod theorem;
mod theories;
mod trust;
pub mod walkthrough;

pub use checker::Checker;
pub use foundation::TRUSTED;
pub use guard::STACK_BYTES;
pub use report::{Diagnostic, Finding, Report, Severity, Status, Verdict};
pub use septrace_protocol::{Automaton, Operation, Target, Transition};
pub use septrace_syntax::{Span, continues_name, invisible_name};
pub use source::{Position, SourceFile, unreadable};
pub use theories::built_in_names;

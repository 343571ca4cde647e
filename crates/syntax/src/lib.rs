//! The `.sl` grammar: text in, a tree with spans out.
//!
//! `scan` blanks out comments, `split` cuts the text into declarations, pest parses each by
//! `grammar/*.pest`, and `build` makes the tree. Where pest stops, `explain` words the error.

pub mod ast;
mod build;
mod error;
mod explain;
mod grammar;
pub mod limits;
mod parser;
mod scan;
mod span;
mod split;

pub use build::TACTIC_WORDS;
pub use error::SyntaxError;
pub use explain::closest;
pub use grammar::RESERVED_WORDS;
pub use parser::Source;
pub use scan::{continues_name, invisible_name, starts_name};
pub use span::Span;
pub use split::DECLARATION_WORDS;

use grammar::Rule;

/// Parses a file. Each declaration that does not parse becomes a `DeclarationKind::Broken`.
pub fn parse_file(text: &str) -> Vec<ast::Declaration> {
    Source::new(text).declarations()
}

pub fn parse_term(text: &str) -> Result<ast::Term, SyntaxError> {
    Source::new(text).whole(Rule::whole_term, |builder, mut parts| builder.term(parts.required()))
}

pub fn parse_type(text: &str) -> Result<ast::Type, SyntaxError> {
    Source::new(text).whole(Rule::whole_type, |builder, mut parts| builder.ty(parts.required()))
}

pub fn parse_program(text: &str) -> Result<ast::Program, SyntaxError> {
    let source = Source::new(text);
    source.whole(Rule::whole_program, |builder, mut parts| builder.plain_program(parts.required()))
}

/// Parses a list of tactics, as between `proof` and `qed`.
pub fn parse_tactics(text: &str) -> Result<Vec<ast::Tactic>, SyntaxError> {
    Source::new(text).whole(Rule::whole_tactics, build::Builder::tactics)
}

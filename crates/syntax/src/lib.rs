//! The `.sl` grammar: text in, a tree with spans out.

pub mod ast;
mod error;
pub mod limits;
mod span;

pub use error::SyntaxError;
pub use span::Span;

fn unavailable<T>(text: &str) -> Result<T, SyntaxError> {
    Err(SyntaxError::new(Span::new(0, text.len()), "the grammar is not written yet"))
}

/// Parses a file. Each declaration that does not parse becomes a `DeclarationKind::Broken`.
pub fn parse_file(text: &str) -> Vec<ast::Declaration> {
    unavailable(text).unwrap_or_default()
}

pub fn parse_term(text: &str) -> Result<ast::Term, SyntaxError> {
    unavailable(text)
}

pub fn parse_type(text: &str) -> Result<ast::Type, SyntaxError> {
    unavailable(text)
}

pub fn parse_program(text: &str) -> Result<ast::Program, SyntaxError> {
    unavailable(text)
}

pub fn parse_tactics(text: &str) -> Result<Vec<ast::Tactic>, SyntaxError> {
    unavailable(text)
}

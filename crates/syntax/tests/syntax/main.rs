mod editors;
mod errors;
mod fuzz;
mod limits;
mod protocols;
mod shapes;

use septrace_syntax::SyntaxError;
use septrace_syntax::ast::{DeclarationKind, Theorem};

/// The syntax errors of a file, in order.
fn errors_in(text: &str) -> Vec<SyntaxError> {
    let declarations = septrace_syntax::parse_file(text).into_iter();
    let error = |kind| match kind {
        DeclarationKind::Broken { error, .. } => Some(error),
        DeclarationKind::Theorem(Theorem { proof, .. }) => proof.err(),
        _ => None,
    };
    declarations.filter_map(|declaration| error(declaration.kind)).collect()
}

//! Keeps a bug in one declaration's checking from ending the run.

use std::panic::{AssertUnwindSafe, catch_unwind};

use septrace_syntax::Span;

use crate::Diagnostic;

/// The stack for a thread that checks files. Only what is used takes memory.
pub const STACK_BYTES: usize = 256 << 20;

pub(crate) fn internal_error(span: Span, what: impl std::fmt::Display) -> Diagnostic {
    Diagnostic::error("internal", span, format!("internal error: {what}"))
        .with_help("this is a bug in septrace; other declarations are not affected")
}

/// Runs `work`, and turns a panic into an error at `span`. Environments and proof states are
/// immutable, so a panic leaves none half changed.
pub(crate) fn guarded<T>(span: Span, work: impl FnOnce() -> T) -> Result<T, Diagnostic> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|payload| {
        let owned = payload.downcast_ref::<String>().map(String::as_str);
        internal_error(span, owned.or(payload.downcast_ref::<&str>().copied()).unwrap_or("a panic"))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_becomes_a_diagnostic() {
        let error = guarded(Span::new(1, 2), || panic!("goal {} is lost", 3)).unwrap_err();
        assert_eq!((error.code, error.span), ("internal", Span::new(1, 2)));
        assert_eq!(error.message, "internal error: goal 3 is lost");
    }
}

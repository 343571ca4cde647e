//! Finding out what the name at one place in the text stands for.

use std::sync::{Mutex, MutexGuard, PoisonError};

use rustc_hash::FxHashMap;
use septrace_kernel::Term;
use septrace_syntax::Span;
use septrace_syntax::ast::Name;

/// Watches any number of elaborations of one text, for the name at a byte offset.
pub struct NameProbe {
    offset: usize,
    seen: Mutex<Seen>,
}

#[derive(Default)]
struct Seen {
    binders: FxHashMap<Term, Span>,
    mention: Option<Mention>,
}

#[derive(Clone, Copy)]
pub struct Mention {
    pub term: Term,
    /// It is a variable or a local definition, and not a declared name.
    pub is_local: bool,
    /// Where it is bound, if the probe saw that.
    pub binder: Option<Span>,
}

impl NameProbe {
    pub fn at(offset: usize) -> NameProbe {
        NameProbe { offset, seen: Mutex::default() }
    }

    pub fn mention(&self) -> Option<Mention> {
        self.seen().mention
    }

    fn seen(&self) -> MutexGuard<'_, Seen> {
        self.seen.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn binds(&self, name: &Name, variable: Term) {
        self.seen().binders.insert(variable, name.span);
        self.mentions(name, variable, true);
    }

    pub(crate) fn mentions(&self, name: &Name, term: Term, is_local: bool) {
        if name.span.range().contains(&self.offset) {
            let mut seen = self.seen();
            let binder = seen.binders.get(&term).copied();
            seen.mention = Some(Mention { term, is_local, binder });
        }
    }
}

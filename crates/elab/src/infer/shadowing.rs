//! The warning for a binder that hides a name which the same statement uses outside it.

use rustc_hash::FxHashSet;
use septrace_syntax::ast::Name;

use crate::Diagnostic;

/// What a name refers to: a binder in the text, by its number, or something outside the text.
#[derive(PartialEq, Eq, Hash)]
enum Referent {
    Binder(usize),
    Outer(String),
}

impl Referent {
    fn of(name: &Name, binder: Option<usize>) -> Referent {
        binder.map_or_else(|| Referent::Outer(name.text.clone()), Referent::Binder)
    }
}

#[derive(Default)]
pub(super) struct Shadowing {
    binders: usize,
    used: FxHashSet<Referent>,
    hidden: Vec<(Name, Referent)>,
    warnings: Vec<Diagnostic>,
}

impl Shadowing {
    pub fn new_binder(&mut self) -> usize {
        self.binders += 1;
        self.binders
    }

    pub fn uses(&mut self, name: &Name, binder: Option<usize>) {
        self.used.insert(Referent::of(name, binder));
    }

    pub fn hides(&mut self, name: &Name, binder: Option<usize>) {
        self.hidden.push((name.clone(), Referent::of(name, binder)));
    }

    /// What follows is another statement, as each assertion of an outline is.
    pub fn end_statement(&mut self) {
        let used = std::mem::take(&mut self.used);
        for (Name { text, span }, referent) in self.hidden.drain(..) {
            if used.contains(&referent) {
                let message =
                    format!("this `{text}` is a new variable, not the `{text}` used outside it");
                let help = "rename it; a binder reaches as far right as it can, but not past `⊢`";
                self.warnings.push(Diagnostic::new(span, "shadowed-name", message).with_help(help));
            }
        }
    }

    pub fn finish(mut self) -> Vec<Diagnostic> {
        self.end_statement();
        self.warnings
    }
}

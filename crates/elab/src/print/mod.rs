//! Terms to text that a user could have written.
//!
//! The text elaborates back to the same term. The exceptions are forms that only substitution
//! makes, which are shown as the equal term that a user would write: `succ(n)` as `n + 1`,
//! `int(nat(5))` as `5`, a `case` on a pair as a `match` on its parts, and `OpPair` of two values
//! as a value.

mod annotation;
mod binders;
mod layout;
mod matching;
mod naming;
mod operators;
mod programs;
mod terms;
mod types;

use pretty::Arena;
use septrace_kernel::{Term, Type};
use septrace_logic::Env;

use crate::Scope;
use annotation::Need;
use layout::{Layout, Piece};
use naming::Names;

#[derive(Clone, Copy, Debug)]
pub struct PrintOptions {
    /// The columns that a line may fill.
    pub width: usize,
    pub ascii: bool,
    /// Shows an outline's assertions.
    pub outlines: bool,
    /// After this many parts of one term, the rest is `…`.
    pub size_limit: usize,
}

impl Default for PrintOptions {
    fn default() -> Self {
        PrintOptions { width: 100, ascii: false, outlines: false, size_limit: 2_000 }
    }
}

/// Prints terms as a user would write them. A free variable keeps one name, which no other has,
/// in all that one printer prints.
pub struct Printer<'a> {
    env: &'a Env,
    names: Names,
    pub options: PrintOptions,
}

impl<'a> Printer<'a> {
    pub fn new(env: &'a Env) -> Self {
        Printer::in_scope(env, &Scope::default())
    }

    /// A printer that calls the variables of `scope` by their names there.
    pub fn in_scope(env: &'a Env, scope: &Scope) -> Self {
        Printer { env, names: Names::of(scope), options: PrintOptions::default() }
    }

    pub fn with_options(self, options: PrintOptions) -> Self {
        Printer { options, ..self }
    }

    /// The name that a free variable is printed with. The first to ask for a name gets it.
    pub fn name(&mut self, variable: Term) -> String {
        self.names.free(variable)
    }

    /// The term, for a reader who knows its type: a `Prop` that is a pure fact shows as that fact.
    pub fn term(&mut self, term: Term) -> String {
        self.render(term, false, |layout| layout.term(term, Need::Given))
    }

    /// An `Exp`, in the syntax of programs.
    pub fn program(&mut self, program: Term) -> String {
        self.render(program, false, |layout| layout.program(program))
    }

    pub fn ty(&self, ty: Type) -> String {
        types::show(self.env, ty, self.options)
    }

    /// For quoting in a message: no annotations are added, and every variable `_` stays `_`.
    pub(crate) fn as_written(&mut self, term: Term) -> String {
        self.render(term, true, |layout| layout.term(term, Need::Given))
    }

    fn render(
        &mut self,
        term: Term,
        quoting: bool,
        lay_out: impl for<'d> FnOnce(&mut Layout<'d>) -> Piece<'d>,
    ) -> String {
        let arena = Arena::new();
        self.names.prepare(term);
        let mut layout = Layout::new(&arena, self.env, &mut self.names, self.options, quoting);
        let text = lay_out(&mut layout).doc.group().pretty(self.options.width).to_string();
        self.names.leave(0);
        text
    }
}

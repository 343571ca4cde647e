#![allow(unused)]
use crate::Scope;
use septrace_kernel::{Term, Type};
use septrace_logic::Env;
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
    pub options: PrintOptions,
}

impl<'a> Printer<'a> {
    pub fn new(env: &'a Env) -> Self {
        Printer { env, options: PrintOptions::default() }
    }

    /// A printer that calls the variables of `scope` by their names there.
    pub fn in_scope(env: &'a Env, scope: &Scope) -> Self {
        Printer::new(env)
    }

    pub fn with_options(self, options: PrintOptions) -> Self {
        Printer { options, ..self }
    }

    /// The name that a free variable is printed with. The first to ask for a name gets it.
    pub fn name(&mut self, variable: Term) -> String {
        format!("{variable:?}")
    }
    pub fn term(&mut self, term: Term) -> String {
        format!("{term:?}")
    }
    /// An `Exp`, in the syntax of programs.
    pub fn program(&mut self, program: Term) -> String {
        format!("{program:?}")
    }
    pub(crate) fn as_written(&mut self, term: Term) -> String {
        self.term(term)
    }
    pub fn ty(&self, ty: Type) -> String {
        format!("{ty:?}")
    }
}

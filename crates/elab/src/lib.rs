//! From the syntax tree to kernel terms, and back to text.
#![allow(unused)]

mod diagnostic;
mod scope;

pub use diagnostic::{Diagnostic, Result};
pub use scope::Scope;
use septrace_kernel::{Term, Type};
use septrace_logic::{Entry, Env};
use septrace_syntax::{Span, ast};

/// Elaborates syntax in one environment and scope, and collects warnings as it goes.
pub struct Elaborator<'a> {
    env: &'a Env,
    scope: Scope,
    pub warnings: Vec<Diagnostic>,
}

/// The statement of a theorem or an axiom.
#[derive(Clone)]
pub struct Statement {
    /// Free variables, in the order written.
    pub parameters: Vec<Term>,
    /// A `Bool` or a `Spec`, in which the parameters are free.
    pub body: Term,
    /// The closed `Bool` to prove: `logic::statement::meaning` of the two above.
    pub meaning: Term,
}

/// A program with markers. A marker's number is its index in `places`.
#[derive(Clone)]
pub struct Outline {
    pub marked: Term,
    /// The same program with no markers.
    pub plain: Term,
    pub places: Vec<Place>,
}

/// Where a marker stands in the source.
#[derive(Clone, Debug)]
pub struct Place {
    pub span: Span,
    /// The tactic after an assertion or an invariant.
    pub by: Option<ast::Tactic>,
    /// For a marker with a `by`, the program variables and ghosts bound around it, outermost
    /// first. Each is a name that the λs of `marked` bind.
    pub bound: Vec<String>,
}

impl<'a> Elaborator<'a> {
    pub fn new(env: &'a Env) -> Self {
        Elaborator::in_scope(env, &Scope::default())
    }

    pub fn in_scope(env: &'a Env, scope: &Scope) -> Self {
        Elaborator { env, scope: scope.clone(), warnings: Vec::new() }
    }

    pub fn ty(&mut self, ty: &ast::Type) -> Result<Type> { todo!() }

    /// A term, coerced to `expected` if that is given. Type variables of `expected` whose names
    /// start with `?` are unknowns, which the term may fill in.
    pub fn term(&mut self, term: &ast::Term, expected: Option<Type>) -> Result<Term> { todo!() }

    /// The same, but each `_` becomes a new variable. These come second, for `Unifier::declare`.
    pub fn term_with_holes(&mut self, term: &ast::Term, expected: Option<Type>) -> Result<(Term, Vec<Term>)> { todo!() }

    /// `λparameters. body`, as in the tactic `let`.
    pub fn function(&mut self, parameters: &[ast::BinderGroup], result: Option<&ast::Type>, body: &ast::Term) -> Result<Term> { todo!() }

    /// A program, as an `Exp` with no markers.
    pub fn program(&mut self, program: &ast::Program) -> Result<Term> { todo!() }

    /// The body of an outline, or a plain program whose errors are to have places.
    pub fn outline(&mut self, program: &ast::Program) -> Result<Outline> { todo!() }

    pub fn claim(&mut self, claim: &ast::Claim) -> Result<Statement> { todo!() }

    pub fn datatype(&mut self, declaration: &ast::TypeDeclaration) -> Result<Entry> { todo!() }
    pub fn def(&mut self, def: &ast::Def) -> Result<Entry> { todo!() }
    pub fn inductive(&mut self, inductive: &ast::Inductive) -> Result<Entry> { todo!() }
    pub fn fun(&mut self, fun: &ast::Fun) -> Result<Entry> { todo!() }
    pub fn axiom_type(&mut self, name: &ast::Name, parameters: &[ast::Name]) -> Result<Entry> { todo!() }
    pub fn axiom_def(&mut self, name: &ast::Name, ty: &ast::Type) -> Result<Entry> { todo!() }
}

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
    pub fn in_scope(env: &'a Env, scope: &Scope) -> Self { Printer::new(env) }

    pub fn with_options(self, options: PrintOptions) -> Self {
        Printer { options, ..self }
    }

    /// The name that a free variable is printed with. The first to ask for a name gets it.
    pub fn name(&mut self, variable: Term) -> String { format!("{variable:?}") }
    pub fn term(&mut self, term: Term) -> String { format!("{term:?}") }
    /// An `Exp`, in the syntax of programs.
    pub fn program(&mut self, program: Term) -> String { format!("{program:?}") }
    pub fn ty(&self, ty: Type) -> String { format!("{ty:?}") }
}

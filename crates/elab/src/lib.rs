//! From the syntax tree to kernel terms, and back to text.
//!
//! Elaboration takes two passes. `infer` finds the types that the text leaves out, and `build`
//! makes the terms, puts in the coercions and reports type errors. `print` goes the other way.

mod build;
mod coercion;
mod declarations;
mod diagnostic;
mod infer;
mod names;
mod print;
mod probe;
mod recursion;
mod scope;
mod types;

use septrace_kernel::{Term, Type};
use septrace_logic::Env;
use septrace_syntax::{Span, ast};

use build::{Builder, Markers};
pub use declarations::Statement;
use diagnostic::At;
pub use diagnostic::{Diagnostic, Result};
use infer::Inference;
pub use print::{PrintOptions, Printer};
pub use probe::{Mention, NameProbe};
pub use scope::Scope;
pub use types::BUILT_IN as BUILT_IN_TYPES;

/// Elaborates syntax in one environment and scope, and collects warnings as it goes.
pub struct Elaborator<'a> {
    env: &'a Env,
    scope: Scope,
    probe: Option<&'a NameProbe>,
    pub warnings: Vec<Diagnostic>,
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

/// A `fun` has no table of places, so the number of a marker in its body is the span itself.
fn marker_of_span(span: Span) -> u64 {
    (span.start as u64) << 32 | span.end as u64
}

/// The span that a marker's number stands for, in the marked body of a `fun`.
pub fn marked_span(number: u64) -> Span {
    Span::new((number >> 32) as usize, (number & 0xffff_ffff) as usize)
}

impl<'a> Elaborator<'a> {
    pub fn new(env: &'a Env) -> Self {
        Elaborator::in_scope(env, &Scope::default())
    }

    pub fn in_scope(env: &'a Env, scope: &Scope) -> Self {
        Elaborator { env, scope: scope.clone(), probe: None, warnings: Vec::new() }
    }

    pub fn probed_by(self, probe: Option<&'a NameProbe>) -> Self {
        Elaborator { probe, ..self }
    }

    pub fn ty(&mut self, ty: &ast::Type) -> Result<Type> {
        types::elaborate(self.env, ty)
    }

    /// A term, coerced to `expected` if that is given. Type variables of `expected` whose names
    /// start with `?` are unknowns, which the term may fill in.
    pub fn term(&mut self, term: &ast::Term, expected: Option<Type>) -> Result<Term> {
        Ok(self.term_and_holes(term, expected, None)?.0)
    }

    /// The same, but each `_` becomes a new variable. These come second, for `Unifier::declare`.
    pub fn term_with_holes(
        &mut self,
        term: &ast::Term,
        expected: Option<Type>,
    ) -> Result<(Term, Vec<Term>)> {
        self.term_and_holes(term, expected, Some(Vec::new()))
    }

    fn term_and_holes(
        &mut self,
        term: &ast::Term,
        expected: Option<Type>,
        holes: Option<Vec<Term>>,
    ) -> Result<(Term, Vec<Term>)> {
        self.run(
            |first| match &expected {
                Some(slot) => first.expect(term, *slot, slot),
                None => first.term(term).map(drop),
            },
            |second| {
                second.holes = holes;
                let built = match expected.as_ref().map(|slot| second.inferred.of(slot)) {
                    Some(expected) => second.check(term, expected)?,
                    None => second.term(term)?,
                };
                Ok((built, second.holes.take().unwrap_or_default()))
            },
        )
    }

    /// `λparameters. body`, as in the tactic `let`.
    pub fn function(
        &mut self,
        parameters: &[ast::BinderGroup],
        result: Option<&ast::Type>,
        body: &ast::Term,
    ) -> Result<Term> {
        let result = result.map(|ty| self.ty(ty)).transpose()?;
        self.run(
            |first| {
                first.parameters(parameters)?;
                match result {
                    Some(result) => first.check(body, result),
                    None => first.term(body).map(drop),
                }
            },
            |second| {
                let variables = second.parameters(parameters)?;
                let built = match result {
                    Some(result) => second.check(body, result)?,
                    None => second.term(body)?,
                };
                Term::lams(&variables, built).at(body.span)
            },
        )
    }

    /// A program, as an `Exp` with no markers.
    pub fn program(&mut self, program: &ast::Program) -> Result<Term> {
        self.run(|first| first.program(program), |second| second.program(program))
    }

    /// The body of an outline, or a plain program whose errors are to have places.
    pub fn outline(&mut self, program: &ast::Program) -> Result<Outline> {
        self.run(
            |first| first.program(program),
            |second| {
                let plain = second.program(program)?;
                second.markers = Markers::Table(Vec::new());
                let marked = second.program(program)?;
                let places = match std::mem::replace(&mut second.markers, Markers::None) {
                    Markers::Table(places) => places,
                    _ => Vec::new(),
                };
                Ok(Outline { marked, plain, places })
            },
        )
    }

    /// Runs the two passes, which must walk the same tree.
    fn run<T>(
        &mut self,
        first: impl FnOnce(&mut Inference) -> Result<()>,
        second: impl FnOnce(&mut Builder) -> Result<T>,
    ) -> Result<T> {
        let mut inference = Inference::new(self.env, &self.scope);
        first(&mut inference)?;
        let (inferred, mut warnings) = inference.finish();
        let mut builder = Builder::new(self.env, &self.scope, inferred, self.probe);
        let result = second(&mut builder)?;
        warnings.append(&mut builder.warnings);
        warnings.sort_by_key(|warning| warning.span);
        warnings.dedup();
        self.warnings.append(&mut warnings);
        Ok(result)
    }
}

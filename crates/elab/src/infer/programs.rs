//! The first pass over programs and outlines.

use septrace_kernel::{Type, with_stack};
use septrace_logic::KnownType;
use septrace_syntax::ast::{Assertion, Name, Program, ProgramKind, ProgramPattern, Statement};

use super::{Inference, Role};
use crate::diagnostic::At;
use crate::{Result, names};

impl Inference<'_> {
    pub fn program(&mut self, program: &Program) -> Result<()> {
        let depth = self.locals.depth();
        with_stack(|| self.walk(program))?;
        self.locals.leave(depth);
        Ok(())
    }

    pub fn program_pattern(&mut self, pattern: &ProgramPattern) -> Result<()> {
        let (mut bound, mut pending): (Vec<&Name>, _) = (Vec::new(), vec![pattern]);
        while let Some(pattern) = pending.pop() {
            match pattern {
                ProgramPattern::Name(name) => bound.push(name),
                ProgramPattern::Tuple(parts, _) => pending.extend(parts.iter().rev()),
            }
        }
        names::all_distinct(bound.iter().copied(), "one pattern")?;
        for name in bound {
            self.bind(name, KnownType::Val.ty().at(name.span)?);
        }
        Ok(())
    }

    fn walk(&mut self, program: &Program) -> Result<()> {
        let mut parts: Vec<&Program> = Vec::new();
        match &program.kind {
            ProgramKind::Number(_) | ProgramKind::Tag(_) | ProgramKind::Unit => {}
            ProgramKind::Name(name) => {
                let ty = self.name(name)?;
                self.embedded(ty);
            }
            ProgramKind::Embed(term) => {
                let ty = self.term(term)?;
                self.embedded(ty);
            }
            ProgramKind::Block(statements) => {
                statements.iter().try_for_each(|statement| self.statement(statement))?;
            }
            ProgramKind::Lambda(lambda) => {
                self.program_pattern(&lambda.pattern)?;
                self.binders(&lambda.ghosts, Role::Quantified, &mut Vec::new())?;
                parts.push(&lambda.body);
            }
            ProgramKind::Tuple(items) => parts.extend(items),
            ProgramKind::Call(function, argument) => parts.extend([&**function, argument]),
            ProgramKind::Unary(operator, operand) => {
                if let Some(own) =
                    self.locals.own_projection(self.env, self.scope, *operator, program.span)
                {
                    let ty = self.name(&own)?;
                    self.embedded(ty);
                }
                parts.push(operand);
            }
            ProgramKind::Chain(first, rest) => {
                parts.push(first);
                parts.extend(rest.iter().map(|(_, operand)| operand));
            }
            ProgramKind::If(test, yes, no) => {
                parts.extend([&**test, yes]);
                parts.extend(no.as_deref());
            }
            ProgramKind::While(repeat) => {
                self.program(&repeat.condition)?;
                repeat.invariant.iter().try_for_each(|invariant| self.assertion(invariant))?;
                parts.push(&repeat.body);
            }
        }
        parts.into_iter().try_for_each(|part| self.program(part))
    }

    /// A term in a program is a value, unless something else makes it an `Exp`.
    fn embedded(&mut self, ty: Type) {
        if let Ok(value) = KnownType::Val.ty() {
            self.constraints.coerce(ty, value);
        }
    }

    fn statement(&mut self, statement: &Statement) -> Result<()> {
        match statement {
            Statement::Let { pattern, value, .. } => {
                self.program(value)?;
                self.program_pattern(pattern)
            }
            Statement::Run(program) => self.program(program),
            Statement::Assert(assertion) => self.assertion(assertion),
        }
    }

    fn assertion(&mut self, assertion: &Assertion) -> Result<()> {
        self.shadowing.end_statement();
        let depth = self.locals.depth();
        // `let r = … in r {r. Q}` hides one `r` by another of the same value.
        if let Some(name) = &assertion.result {
            self.bind(name, KnownType::Val.ty().at(name.span)?);
        }
        self.postcondition(None, &assertion.term)?;
        self.locals.leave(depth);
        self.shadowing.end_statement();
        Ok(())
    }
}

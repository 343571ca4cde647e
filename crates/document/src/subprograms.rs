//! The parts of a program as it was written.

use septrace_syntax::ast::{Assertion, Program, ProgramKind, Statement};

/// The program and every program inside it, each before its own parts.
pub(crate) fn subprograms(program: &Program) -> impl Iterator<Item = &Program> {
    let mut pending = vec![program];
    std::iter::from_fn(move || {
        let next = pending.pop()?;
        pending.extend(parts(next).into_iter().rev());
        Some(next)
    })
}

fn parts(program: &Program) -> Vec<&Program> {
    use ProgramKind::*;
    match &program.kind {
        Name(_) | Number(_) | Tag(_) | Unit | Embed(_) => Vec::new(),
        Tuple(parts) => parts.iter().collect(),
        Block(statements) => statements.iter().filter_map(code_of).collect(),
        Lambda(lambda) => vec![&lambda.body],
        Call(function, argument) => vec![function, argument],
        Unary(_, operand) => vec![operand],
        Chain(first, rest) => [&**first].into_iter().chain(rest.iter().map(|it| &it.1)).collect(),
        If(condition, yes, no) => [condition, yes].into_iter().chain(no).map(|it| &**it).collect(),
        While(repeated) => vec![&repeated.condition, &repeated.body],
    }
}

pub(crate) fn code_of(statement: &Statement) -> Option<&Program> {
    match statement {
        Statement::Let { value, .. } | Statement::Run(value) => Some(value),
        Statement::Assert(_) => None,
    }
}

/// The assertions and invariants anywhere in the program.
pub(crate) fn assertions(program: &Program) -> impl Iterator<Item = &Assertion> {
    subprograms(program).flat_map(|part| match &part.kind {
        ProgramKind::Block(statements) => statements.iter().filter_map(as_assertion).collect(),
        ProgramKind::While(repeated) => repeated.invariant.iter().collect(),
        _ => Vec::new(),
    })
}

fn as_assertion(statement: &Statement) -> Option<&Assertion> {
    if let Statement::Assert(assertion) = statement { Some(assertion) } else { None }
}

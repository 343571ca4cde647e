//! Programs and outlines, as terms of type `Exp`.

use num_bigint::BigInt;
use septrace_kernel::{Term, with_stack};
use septrace_logic::{Known, KnownType, Views, terms};
use septrace_syntax::Span;
use septrace_syntax::ast::{
    Assertion, BinaryOperator, BinderGroup, Program, ProgramKind, ProgramPattern, Statement,
    UnaryOperator, While,
};

use super::{Builder, Built, nest_right};
use crate::coercion::{self, Base};
use crate::diagnostic::At;
use crate::{Diagnostic, Place, Result};

/// Whether a program gets markers, and how they are numbered.
pub(crate) enum Markers {
    None,
    /// By their position in this table.
    Table(Vec<Place>),
    /// By the span itself, as [`crate::marked_span`] reads it.
    Spans,
}

/// What stands before the rest of a block.
enum Step {
    /// `let variable = value in`.
    Let(Term, Term),
    /// A marker's number and its assertion.
    Assert(Term, Term),
}

impl Builder<'_> {
    pub fn plain_program(&mut self, program: &Program) -> Result<Term> {
        let outer = std::mem::replace(&mut self.markers, Markers::None);
        let term = self.program(program);
        self.markers = outer;
        term
    }

    /// The program with the markers that `self.markers` asks for.
    pub fn program(&mut self, program: &Program) -> Result<Term> {
        with_stack(|| self.expression(program))
    }

    /// `λpattern. ∀ghosts. body`, as a `Val → Exp`.
    pub fn abstraction(
        &mut self,
        pattern: &ProgramPattern,
        ghosts: &[BinderGroup],
        body: &Program,
    ) -> Result<Term> {
        let (depth, span, mut steps) = (self.locals.depth(), body.span, Vec::new());
        let argument = self.destructure(pattern, &mut steps)?;
        let variables = self.parameters(ghosts)?;
        let mut term = self.program(body)?;
        self.locals.leave(depth);
        let names = ghosts.iter().flat_map(|group| &group.names);
        for (ghost, name) in variables.into_iter().zip(names).collect::<Vec<_>>().into_iter().rev()
        {
            if self.is_marking() {
                term = Known::EGhost.of(&[Term::lam(ghost, term).at(span)?]).at(span)?;
            } else if term.mentions(ghost) {
                let message =
                    format!("`{}` is a ghost, so only assertions can mention it", name.text);
                return Err(Diagnostic::new(name.span, "ghost-in-code", message));
            }
        }
        Term::lam(argument, close(steps, term, span)?).at(span)
    }

    fn is_marking(&self) -> bool {
        !matches!(self.markers, Markers::None)
    }

    fn marker_number(&mut self, span: Span, assertion: Option<&Assertion>) -> Result<Term> {
        let Markers::Table(places) = &mut self.markers else {
            return Term::int(crate::marker_of_span(span)).at(span);
        };
        let by = assertion.and_then(|assertion| assertion.by.clone());
        let bound = if by.is_some() { self.locals.names().to_vec() } else { Vec::new() };
        places.push(Place { span, by, bound });
        Term::int(places.len() - 1).at(span)
    }

    fn mark(&mut self, term: Term, span: Span) -> Result<Term> {
        if !self.is_marking() || term.as_known::<2>(Known::EAt).is_some() {
            return Ok(term);
        }
        Known::EAt.of(&[self.marker_number(span, None)?, term]).at(span)
    }

    fn command(&mut self, constructor: Known, arguments: &[Term], span: Span) -> Result<Term> {
        self.mark(constructor.of(arguments).at(span)?, span)
    }

    fn unary(&mut self, operator: Known, operand: Term, span: Span) -> Result<Term> {
        self.command(Known::EUnary, &[operator.term().at(span)?, operand], span)
    }

    fn binary(&mut self, operator: Known, left: Term, right: Term, span: Span) -> Result<Term> {
        self.command(Known::EBinary, &[operator.term().at(span)?, left, right], span)
    }

    fn expression(&mut self, program: &Program) -> Result<Term> {
        let span = program.span;
        match &program.kind {
            ProgramKind::Name(name) => {
                let term = self.name(name)?;
                self.embedded(Built { term, span })
            }
            ProgramKind::Embed(term) => {
                let term = self.built(term)?;
                self.embedded(term)
            }
            ProgramKind::Number(value) => number(value.clone(), span),
            ProgramKind::Tag(name) => Known::EVal.of(&[terms::tag(&name.text).at(span)?]).at(span),
            ProgramKind::Unit => unit(span),
            ProgramKind::Tuple(parts) => self.program_tuple(parts, span),
            ProgramKind::Block(statements) => self.block(statements, span),
            ProgramKind::Lambda(lambda) => {
                let function = self.abstraction(&lambda.pattern, &lambda.ghosts, &lambda.body)?;
                self.command(Known::ELam, &[function], span)
            }
            ProgramKind::Call(function, argument) => {
                let (function, argument) = (self.program(function)?, self.program(argument)?);
                self.binary(Known::OpCall, function, argument, span)
            }
            ProgramKind::Unary(operator, operand) => self.prefixed(*operator, operand, span),
            ProgramKind::Chain(first, rest) => {
                let mut left = self.program(first)?;
                for (operator, operand) in rest {
                    let right = self.program(operand)?;
                    left = self.operation(*operator, left, right, first.span.to(operand.span))?;
                }
                Ok(left)
            }
            ProgramKind::If(test, yes, no) => {
                let (test, yes) = (self.program(test)?, self.program(yes)?);
                let no = no.as_ref().map_or_else(|| unit(span), |no| self.program(no))?;
                self.command(Known::EIf, &[test, yes, no], span)
            }
            ProgramKind::While(repeat) => self.repeat(repeat, span),
        }
    }

    fn embedded(&self, built: Built) -> Result<Term> {
        if KnownType::Exp.is(built.term.ty()) {
            return Ok(built.term);
        }
        let value = coercion::coerce(built.term, Base::Val.ty().at(built.span)?).at(built.span)?;
        Known::EVal.of(&[value.ok_or_else(|| self.not_a_value(built))?]).at(built.span)
    }

    fn program_tuple(&mut self, parts: &[Program], span: Span) -> Result<Term> {
        let mut built = parts.iter().map(|part| self.program(part)).collect::<Result<Vec<_>>>()?;
        // The last parts, as far as they are values, make one value.
        let mut values = Vec::new();
        while let Some([value]) =
            built.last().and_then(|last| unmarked(*last).as_known(Known::EVal))
        {
            if built.pop().is_some_and(|last| last != unmarked(last)) {
                let message = "this value is part of a tuple, and takes no step to assert around";
                return Err(Diagnostic::new(
                    parts[built.len()].span,
                    "misplaced-assertion",
                    message,
                ));
            }
            values.push(value);
        }
        if !values.is_empty() {
            values.reverse();
            built.push(Known::EVal.of(&[nest_right(Known::VPair, values, span)?]).at(span)?);
        }
        let pair = Known::OpPair.term().at(span)?;
        let last = built.pop().expect("a tuple has parts");
        built
            .into_iter()
            .try_rfold(last, |rest, part| Known::EBinary.of(&[pair, part, rest]).at(span))
    }

    fn prefixed(&mut self, operator: UnaryOperator, operand: &Program, span: Span) -> Result<Term> {
        if let (UnaryOperator::Negate, ProgramKind::Number(value)) = (operator, &operand.kind) {
            return number(-BigInt::from(value.clone()), span);
        }
        if let Some(own) = self.locals.own_projection(self.env, self.scope, operator, span) {
            let function = Built { term: self.name(&own)?, span: own.span };
            let (function, argument) = (self.embedded(function)?, self.program(operand)?);
            return self.binary(Known::OpCall, function, argument, span);
        }
        let operand = self.program(operand)?;
        let operator = match operator {
            UnaryOperator::Not => {
                return self.command(
                    Known::EIf,
                    &[operand, number(0, span)?, number(1, span)?],
                    span,
                );
            }
            UnaryOperator::Negate => Known::OpNeg,
            UnaryOperator::Read => Known::OpRead,
            UnaryOperator::Ref => Known::OpRef,
            UnaryOperator::Emit => Known::OpEmit,
            UnaryOperator::Fst => Known::OpFst,
            UnaryOperator::Snd => Known::OpSnd,
        };
        self.unary(operator, operand, span)
    }

    fn operation(
        &mut self,
        operator: BinaryOperator,
        a: Term,
        b: Term,
        span: Span,
    ) -> Result<Term> {
        let operator = match operator {
            BinaryOperator::And | BinaryOperator::Or => {
                let (one, zero) = (number(1, span)?, number(0, span)?);
                let second = self.command(Known::EIf, &[b, one, zero], span)?;
                let is_and = operator == BinaryOperator::And;
                let parts = if is_and { [a, second, zero] } else { [a, one, second] };
                return self.command(Known::EIf, &parts, span);
            }
            BinaryOperator::Write => Known::OpWrite,
            BinaryOperator::Eq => Known::OpEq,
            BinaryOperator::Ne => Known::OpNe,
            BinaryOperator::Lt => Known::OpLt,
            BinaryOperator::Le => Known::OpLe,
            BinaryOperator::Gt => Known::OpGt,
            BinaryOperator::Ge => Known::OpGe,
            BinaryOperator::Add => Known::OpAdd,
            BinaryOperator::Sub => Known::OpSub,
            BinaryOperator::Mul => Known::OpMul,
            BinaryOperator::Div => Known::OpDiv,
            BinaryOperator::Mod => Known::OpMod,
        };
        self.binary(operator, a, b, span)
    }

    fn repeat(&mut self, repeat: &While, span: Span) -> Result<Term> {
        let test = self.program(&repeat.condition)?;
        let invariant = repeat.invariant.as_ref().filter(|_| self.is_marking());
        let invariant = invariant.map(|invariant| self.assertion(invariant)).transpose()?;
        let body = self.program(&repeat.body)?;
        match invariant {
            Some((place, holds)) => {
                self.command(Known::EInvariant, &[place, holds, test, body], span)
            }
            None => self.command(Known::EWhile, &[test, body], span),
        }
    }

    /// The marker's number, and the `Prop`.
    fn assertion(&mut self, assertion: &Assertion) -> Result<(Term, Term)> {
        let place = self.marker_number(assertion.span, Some(assertion))?;
        Ok((place, self.check_base(&assertion.term, Base::Prop)?))
    }

    /// The final assertions go around the last statement, so that they see the block's variables.
    fn block(&mut self, statements: &[Statement], span: Span) -> Result<Term> {
        let (depth, mut steps) = (self.locals.depth(), Vec::new());
        let last = statements.iter().rposition(|statement| matches!(statement, Statement::Run(_)));
        let mut result = None;
        for (index, statement) in statements.iter().enumerate() {
            match (statement, result) {
                (Statement::Let { pattern, value, span }, _) => {
                    let (value, start) = (self.program(value)?, steps.len());
                    let value = self.mark(value, *span)?;
                    let variable = self.destructure(pattern, &mut steps)?;
                    steps.insert(start, Step::Let(variable, value));
                }
                (Statement::Run(program), _) => {
                    let term = self.program(program)?;
                    let term = self.mark(term, program.span)?;
                    match Some(index) == last {
                        true => result = Some(term),
                        false => steps.push(Step::Let(unnamed_value(span)?, term)),
                    }
                }
                (Statement::Assert(_), _) if !self.is_marking() => {}
                (Statement::Assert(assertion), None) => {
                    let (place, holds) = self.assertion(assertion)?;
                    steps.push(Step::Assert(place, holds));
                }
                (Statement::Assert(assertion), Some(inner)) => {
                    let place = self.marker_number(assertion.span, Some(assertion))?;
                    let post = self.postcondition(assertion.result.as_ref(), &assertion.term)?;
                    result = Some(Known::EEnsure.of(&[place, inner, post]).at(span)?);
                }
            }
        }
        self.locals.leave(depth);
        close(steps, result.map_or_else(|| unit(span), Ok)?, span)
    }

    /// Gives the variable for the whole value, and adds the steps that take it apart.
    fn destructure(&mut self, pattern: &ProgramPattern, steps: &mut Vec<Step>) -> Result<Term> {
        let (parts, span) = match pattern {
            ProgramPattern::Name(name) => return Ok(self.variable(name)),
            ProgramPattern::Tuple(parts, span) => (parts, *span),
        };
        let whole = unnamed_value(span)?;
        let mut pair = Known::EVal.of(&[whole]).at(span)?;
        for (index, part) in parts.iter().enumerate() {
            let left = parts.len() - index;
            let half =
                self.unary(if left == 1 { Known::OpSnd } else { Known::OpFst }, pair, span)?;
            let start = steps.len();
            let variable = with_stack(|| self.destructure(part, steps))?;
            steps.insert(start, Step::Let(variable, half));
            if left > 2 {
                let rest = unnamed_value(span)?;
                steps.push(Step::Let(rest, self.unary(Known::OpSnd, pair, span)?));
                pair = Known::EVal.of(&[rest]).at(span)?;
            }
        }
        Ok(whole)
    }
}

/// Puts `steps` in front of `rest`. All the variables are bound in one pass, since each may be
/// used far below its `let`.
fn close(steps: Vec<Step>, rest: Term, span: Span) -> Result<Term> {
    let assert = |assertions: &mut Vec<(Term, Term)>, rest| {
        let mut assertions = assertions.drain(..);
        assertions.try_rfold(rest, |rest, (place, holds)| Known::EAssert.of(&[place, holds, rest]))
    };
    let (mut binders, mut assertions) = (Vec::new(), Vec::new());
    for step in steps {
        match step {
            Step::Assert(place, holds) => assertions.push((place, holds)),
            Step::Let(variable, value) => {
                let mut head = Known::ELet.of(&[value]).at(span)?;
                if !assertions.is_empty() {
                    let (body, statement) = terms::open(head).at(span)?;
                    head =
                        Term::lam(body, assert(&mut assertions, statement).at(span)?).at(span)?;
                }
                binders.push((Some(head), variable));
            }
        }
    }
    Term::bind(&binders, assert(&mut assertions, rest).at(span)?).at(span)
}

/// The program without the markers around it.
fn unmarked(mut program: Term) -> Term {
    loop {
        program = match (program.known_head(), program.spine().1.as_slice()) {
            (Some(Known::EAt), [_, inner])
            | (Some(Known::EAssert), [_, _, inner])
            | (Some(Known::EEnsure), [_, inner, _]) => *inner,
            _ => return program,
        };
    }
}

fn unnamed_value(span: Span) -> Result<Term> {
    Ok(Term::var("_", Base::Val.ty().at(span)?))
}

fn number(value: impl Into<BigInt>, span: Span) -> Result<Term> {
    Known::EVal.of(&[Known::VInt.of(&[Term::int(value).at(span)?]).at(span)?]).at(span)
}

fn unit(span: Span) -> Result<Term> {
    Known::EVal.of(&[Known::VUnit.term().at(span)?]).at(span)
}

//! Programs and outlines.

use super::term::two_or_more;
use super::{Builder, Built, Children, is_true};
use crate::ast::*;
use crate::grammar::{Pair, Rule};
use crate::{Span, SyntaxError};

/// Loosest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Precedence {
    Write,
    Or,
    And,
    Comparison,
    Sum,
    Product,
}

fn next_operator(items: &Children) -> Option<(BinaryOperator, Precedence)> {
    let next = items.ahead.as_ref().filter(|pair| pair.as_rule() == Rule::program_infix)?;
    Some(match next.as_str() {
        ":=" | "≔" => (BinaryOperator::Write, Precedence::Write),
        "or" => (BinaryOperator::Or, Precedence::Or),
        "and" => (BinaryOperator::And, Precedence::And),
        "=" => (BinaryOperator::Eq, Precedence::Comparison),
        "≠" | "!=" | "=\u{338}" => (BinaryOperator::Ne, Precedence::Comparison),
        "<" => (BinaryOperator::Lt, Precedence::Comparison),
        "≤" | "<=" => (BinaryOperator::Le, Precedence::Comparison),
        ">" => (BinaryOperator::Gt, Precedence::Comparison),
        "≥" | ">=" => (BinaryOperator::Ge, Precedence::Comparison),
        "+" => (BinaryOperator::Add, Precedence::Sum),
        "-" | "−" => (BinaryOperator::Sub, Precedence::Sum),
        "*" | "∗" | "×" | "times" => (BinaryOperator::Mul, Precedence::Product),
        "div" => (BinaryOperator::Div, Precedence::Product),
        "mod" => (BinaryOperator::Mod, Precedence::Product),
        other => unreachable!("`{other}` is not in the rule `program_infix`"),
    })
}

fn statement_span(statement: &Statement) -> Span {
    match statement {
        Statement::Let { span, .. } => *span,
        Statement::Run(program) => program.span,
        Statement::Assert(assertion) => assertion.span,
    }
}

/// Makes a block of one or more statements.
fn block_of(mut statements: Vec<Statement>) -> Built<Program> {
    let last_run = statements.iter().rposition(|statement| matches!(statement, Statement::Run(_)));
    for statement in &statements[..last_run.unwrap_or(0)] {
        if let Statement::Assert(Assertion { result: Some(name), .. }) = statement {
            let message = "only an assertion at the end of a block can name the result";
            let help = "to name a value in the middle of a block, write `let r = … in`";
            return Err(SyntaxError::new(name.span, message).with_help(help));
        }
    }
    if let [Statement::Run(_)] = statements[..]
        && let Some(Statement::Run(only)) = statements.pop()
    {
        return Ok(only);
    }
    let span = statements.iter().map(statement_span).reduce(Span::to).unwrap_or_default();
    Ok(Program { kind: ProgramKind::Block(statements), span })
}

/// A λ's body runs to the end of the block, and so takes the block's last assertions. One with
/// no first assertion has no triple of its own to end, so it gives them back.
fn take_back_assertions(program: &mut Program) -> Built<Vec<Statement>> {
    let ProgramKind::Lambda(lambda) = &mut program.kind else { return Ok(Vec::new()) };
    let ProgramKind::Block(body) = &mut lambda.body.kind else { return Ok(Vec::new()) };
    if matches!(body.first(), Some(Statement::Assert(_))) {
        return Ok(Vec::new());
    }
    let code = body.iter().rposition(|statement| matches!(statement, Statement::Run(_)));
    let assertions = body.split_off(code.map_or(body.len(), |last| last + 1));
    lambda.body = block_of(std::mem::take(body))?;
    program.span.end = lambda.body.span.end;
    Ok(assertions)
}

impl Builder {
    /// A program that is not part of an outline.
    pub(crate) fn plain_program(&mut self, pair: Pair) -> Built<Program> {
        self.program_in(pair, false)
    }

    pub(super) fn outline(&mut self, pair: Pair) -> Built<Box<Outline>> {
        let span = self.span(&pair);
        let mut children = Children::of(pair);
        let using = self.run(&mut children, Rule::fact, Self::fact)?;
        Ok(Box::new(Outline { using, body: self.program_in(children.required(), true)?, span }))
    }

    fn program_in(&mut self, pair: Pair, outline: bool) -> Built<Program> {
        let outer = std::mem::replace(&mut self.in_outline, outline);
        let program = self.block(pair);
        self.in_outline = outer;
        program
    }

    fn block(&mut self, pair: Pair) -> Built<Program> {
        self.statements(&mut Children::of(pair))
    }

    /// Takes all the remaining items.
    fn statements(&mut self, items: &mut Children) -> Built<Program> {
        let mut statements = Vec::new();
        let mut separated = false;
        while let Some(rule) = items.peek_rule() {
            match rule {
                Rule::semicolon if separated => {
                    let span = self.span(&items.required());
                    return Err(SyntaxError::new(span, "expected a statement before this `;`"));
                }
                Rule::semicolon => drop(items.next()),
                Rule::assertion => {
                    statements.push(Statement::Assert(self.assertion(items.required())?))
                }
                Rule::let_head => {
                    let head = items.required();
                    let span = self.span(&head);
                    let mut parts = Children::of(head);
                    let pattern = self.program_pattern(parts.required())?;
                    let value = self.nested(span, |this| this.block(parts.required()))?;
                    statements.push(Statement::Let { pattern, value, span });
                }
                _ => {
                    let mut program = self.expression(items, None)?;
                    let assertions = match rule {
                        Rule::lambda_head => take_back_assertions(&mut program)?,
                        _ => Vec::new(),
                    };
                    statements.push(Statement::Run(program));
                    statements.extend(assertions);
                }
            }
            separated = rule == Rule::semicolon;
        }
        block_of(statements)
    }

    fn only_in_outline(&self, span: Span, what: &str) -> Built<()> {
        if self.in_outline {
            return Ok(());
        }
        Err(SyntaxError::new(span, format!("{what} can stand only in an `outline … qed`")))
    }

    fn assertion(&mut self, pair: Pair) -> Built<Assertion> {
        let mut span = self.span(&pair);
        self.only_in_outline(span, "an assertion or invariant inside a program")?;
        if let Some(brace) =
            pair.clone().into_inner().find(|part| part.as_rule() == Rule::close_brace)
        {
            span.end = self.span(&brace).end;
        }
        let mut parts = Children::of(pair);
        let result = self.result(&mut parts);
        let term = self.term(parts.required())?;
        let by = parts.next().map(|tactic| self.tactic(tactic)).transpose()?;
        Ok(Assertion { result, term, by, span })
    }

    /// Takes operators that bind tighter than `floor`.
    fn expression(&mut self, items: &mut Children, floor: Option<Precedence>) -> Built<Program> {
        let first_word = items.ahead.as_ref().map(Pair::as_str);
        let mut left = self.program_operand(items)?;
        if let Some(word @ ("emit" | "ref")) = first_word
            && next_operator(items).is_some_and(|(_, next)| next >= Precedence::Sum)
        {
            let symbol = items.required();
            let (span, symbol) = (left.span.to(self.span(&symbol)), symbol.as_str());
            let message = format!(
                "`{word}` binds tighter than `{symbol}`: use parentheses, as in `{word} (a {symbol} b)`"
            );
            return Err(SyntaxError::new(span, message));
        }
        while let Some((_, level)) = next_operator(items).filter(|(_, next)| Some(*next) > floor) {
            let mut rest = Vec::new();
            let mut span = left.span;
            while let Some((operator, _)) = next_operator(items).filter(|(_, next)| *next == level)
            {
                let symbol = self.span(&items.required());
                let problem = match (level, items.peek_rule()) {
                    (Precedence::Write, _) if !rest.is_empty() => Some("`:=` does not chain"),
                    (Precedence::Write, Some(Rule::let_head | Rule::lambda_head)) => {
                        Some("a `λ` or `let` on the right of `:=` needs parentheses")
                    }
                    (Precedence::Comparison, _) if !rest.is_empty() => {
                        Some("in a program, comparisons do not chain: join them with `and`")
                    }
                    _ => None,
                };
                if let Some(message) = problem {
                    return Err(SyntaxError::new(symbol, message));
                }
                let right = self.expression(items, Some(level))?;
                span = span.to(right.span);
                rest.push((operator, right));
            }
            left = Program { kind: ProgramKind::Chain(Box::new(left), rest), span };
        }
        Ok(left)
    }

    fn program_operand(&mut self, items: &mut Children) -> Built<Program> {
        let start = items.ahead.as_ref().map(|next| self.span(next)).unwrap_or_default();
        self.nested(start, |this| match items.peek_rule() {
            Some(Rule::let_head) => this.statements(items),
            Some(Rule::assertion) => Err(SyntaxError::new(
                start,
                "an assertion stands before a statement, not inside one",
            )),
            Some(Rule::lambda_head) => this.lambda(items, start),
            Some(Rule::program_prefix) => {
                let operator = match items.required().as_str() {
                    "!" => UnaryOperator::Read,
                    "ref" => UnaryOperator::Ref,
                    "emit" => UnaryOperator::Emit,
                    "not" => UnaryOperator::Not,
                    _ => UnaryOperator::Negate,
                };
                let operand = match operator {
                    UnaryOperator::Not => this.expression(items, Some(Precedence::And))?,
                    _ => this.program_operand(items)?,
                };
                let span = start.to(operand.span);
                Ok(Program { kind: ProgramKind::Unary(operator, Box::new(operand)), span })
            }
            _ => {
                let atom = Program { kind: this.program_atom(items.required())?, span: start };
                this.calls(atom, items)
            }
        })
    }

    fn lambda(&mut self, items: &mut Children, start: Span) -> Built<Program> {
        let mut head = Children::of(items.required());
        head.next();
        let pattern = self.program_pattern(head.required())?;
        let mut ghosts = Vec::new();
        for binder in head {
            let span = self.span(&binder);
            self.only_in_outline(span, "a ghost variable")?;
            let (quantifier, groups) = self.binder(binder)?;
            if quantifier != Quantifier::Forall {
                return Err(SyntaxError::new(span, "ghost variables are bound with `∀`"));
            }
            ghosts.extend(groups);
        }
        let body = self.statements(items)?;
        let span = start.to(body.span);
        Ok(Program { kind: ProgramKind::Lambda(Box::new(Lambda { pattern, ghosts, body })), span })
    }

    fn calls(&mut self, mut callee: Program, items: &mut Children) -> Built<Program> {
        while let Some(call) = items.optional(Rule::call) {
            let brackets = self.span(&call);
            self.descend(brackets)?;
            let mut parts = self.each(Children::of(call), Self::block)?;
            let argument = Box::new(match parts.len() {
                1 => parts.remove(0),
                _ => Program { kind: tuple_of(parts), span: brackets },
            });
            let span = callee.span.to(brackets);
            let kind = match &callee.kind {
                ProgramKind::Name(name) if name.text == "fst" => {
                    ProgramKind::Unary(UnaryOperator::Fst, argument)
                }
                ProgramKind::Name(name) if name.text == "snd" => {
                    ProgramKind::Unary(UnaryOperator::Snd, argument)
                }
                _ => ProgramKind::Call(Box::new(callee), argument),
            };
            callee = Program { kind, span };
        }
        Ok(callee)
    }

    fn program_atom(&mut self, pair: Pair) -> Built<ProgramKind> {
        let span = self.span(&pair);
        let mut parts = Children::of(pair.clone());
        Ok(match pair.as_rule() {
            Rule::name => ProgramKind::Name(self.name(pair)),
            Rule::number => ProgramKind::Number(self.number(pair)?),
            Rule::tag => ProgramKind::Tag(self.name(pair)),
            Rule::truth => ProgramKind::Number(u8::from(is_true(&pair)).into()),
            Rule::embed => ProgramKind::Embed(Box::new(self.term(parts.required())?)),
            Rule::tuple => tuple_of(self.each(parts, Self::block)?),
            Rule::angle_tuple => {
                ProgramKind::Tuple(two_or_more(self.each(parts, Self::block)?, span)?)
            }
            Rule::if_program => ProgramKind::If(
                Box::new(self.block(parts.required())?),
                Box::new(self.block(parts.required())?),
                parts.next().map(|branch| self.block(branch).map(Box::new)).transpose()?,
            ),
            _ => {
                let condition = self.block(parts.required())?;
                let invariant = self.run(&mut parts, Rule::assertion, Self::assertion)?.pop();
                if let Some(Assertion { result: Some(name), .. }) = &invariant {
                    return Err(SyntaxError::new(name.span, "an invariant has no result to name"));
                }
                let body = self.block(parts.required())?;
                ProgramKind::While(Box::new(While { condition, invariant, body }))
            }
        })
    }

    pub(super) fn program_pattern(&mut self, pair: Pair) -> Built<ProgramPattern> {
        if pair.as_rule() == Rule::name {
            return Ok(ProgramPattern::Name(self.name(pair)));
        }
        let span = self.span(&pair);
        let mut parts =
            self.nested(span, |this| this.each(Children::of(pair), Self::program_pattern))?;
        Ok(match parts.len() {
            0 => ProgramPattern::Name(Name { text: "_".into(), span }),
            1 => parts.remove(0),
            _ => ProgramPattern::Tuple(parts, span),
        })
    }
}

/// What `(a, …)` means for any number of parts.
fn tuple_of(mut parts: Vec<Program>) -> ProgramKind {
    match parts.len() {
        0 => ProgramKind::Unit,
        1 => parts.remove(0).kind,
        _ => ProgramKind::Tuple(parts),
    }
}

//! Programs and proof outlines. An outline is a program with assertions in it.

use num_bigint::BigUint;

use super::{BinderGroup, FactReference, Name, Tactic, Term};
use crate::Span;

#[derive(Clone, Debug, PartialEq)]
pub struct Program {
    pub kind: ProgramKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum ProgramKind {
    Name(Name),
    /// A numeral; `true` is 1 and `false` is 0.
    Number(BigUint),
    Tag(Name),
    Unit,
    /// `$(M)`: a term of the logic.
    Embed(Box<Term>),
    /// Two or more, nested to the right.
    Tuple(Vec<Program>),
    /// Statements in order. At least one is a [`Statement::Run`], and the last of those gives the
    /// value; only assertions follow it. A lone `Run` is not wrapped in a block.
    Block(Vec<Statement>),
    Lambda(Box<Lambda>),
    /// `f(a)`. The argument of `f()` is `Unit`, and that of `f(a, b)` a `Tuple`.
    Call(Box<Program>, Box<Program>),
    Unary(UnaryOperator, Box<Program>),
    /// A first operand and one or more others, grouped to the left, all of one precedence.
    /// `:=` and the comparisons have exactly one.
    Chain(Box<Program>, Vec<(BinaryOperator, Program)>),
    If(Box<Program>, Box<Program>, Option<Box<Program>>),
    While(Box<While>),
}

#[derive(Clone, Debug, PartialEq)]
#[allow(
    clippy::large_enum_variant,
    reason = "in an outline, every other statement is an assertion"
)]
pub enum Statement {
    /// `let p = e in`, whose scope is the rest of the block. The span runs from `let` to `in`.
    Let {
        pattern: ProgramPattern,
        value: Program,
        span: Span,
    },
    Run(Program),
    /// Only in outlines.
    Assert(Assertion),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Lambda {
    pub pattern: ProgramPattern,
    /// `λx. ∀β. {P} body {Q}`; only in outlines.
    pub ghosts: Vec<BinderGroup>,
    pub body: Program,
}

#[derive(Clone, Debug, PartialEq)]
pub struct While {
    pub condition: Program,
    /// Only in outlines. It binds no result.
    pub invariant: Option<Assertion>,
    pub body: Program,
}

/// `{r. Q} by (TACTIC)`. Only assertions after a block's last `Run` bind a result.
#[derive(Clone, Debug, PartialEq)]
pub struct Assertion {
    pub result: Option<Name>,
    pub term: Term,
    pub by: Option<Tactic>,
    /// From `{` to `}`.
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum ProgramPattern {
    /// A name, or `_` for both `_` and `()`.
    Name(Name),
    /// Two or more, nested to the right.
    Tuple(Vec<ProgramPattern>, Span),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnaryOperator {
    Not,
    Negate,
    Read,
    Ref,
    Emit,
    Fst,
    Snd,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BinaryOperator {
    Write,
    Or,
    And,
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
    Add,
    Sub,
    Mul,
    Div,
    Mod,
}

/// `outline using a, b … qed`.
#[derive(Clone, Debug, PartialEq)]
pub struct Outline {
    pub using: Vec<FactReference>,
    pub body: Program,
    /// From `outline` to `qed`.
    pub span: Span,
}

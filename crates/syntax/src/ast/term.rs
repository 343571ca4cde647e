//! Types, terms and `match` patterns.

use num_bigint::BigUint;

use super::{Name, Program};
use crate::Span;

#[derive(Clone, Debug, PartialEq)]
pub struct Type {
    pub kind: TypeKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum TypeKind {
    /// `Val`, `Option('a)`.
    Named(Name, Vec<Type>),
    /// `'a`. The name has no quote.
    Variable(Name),
    /// `seq τ`.
    Seq(Box<Type>),
    /// `τ × σ`.
    Product(Box<Type>, Box<Type>),
    /// `τ → σ`.
    Function(Box<Type>, Box<Type>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Term {
    pub kind: TermKind,
    /// Includes any brackets written around the term.
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum TermKind {
    Name(Name),
    /// `_`, which parses wherever a term may stand.
    Hole,
    Number(BigUint),
    /// `#open`. The name has no `#`.
    Tag(Name),
    /// `⊤` or `⊥`.
    Bool(bool),
    /// `()`.
    Unit,
    /// `(M: τ)`.
    Annotated(Box<Term>, Type),
    /// `(M, N, …)`: two or more, nested to the right.
    Pair(Vec<Term>),
    /// `⟨a, b, …⟩`: two or more, nested to the right.
    ValuePair(Vec<Term>),
    /// `[a, b]`, `[]` or `ε`.
    Sequence(Vec<Term>),
    /// `|s|`.
    Length(Box<Term>),
    If(Box<Term>, Box<Term>, Box<Term>),
    Match(Box<Term>, Vec<Arm>),
    Triple(Box<Triple>),
    /// `` `(e) ``: a program as an `Exp`.
    Quote(Box<Program>),
    /// `f(a, b)`: one or more arguments. `f()` has the one argument `()`.
    Apply(Box<Term>, Vec<Term>),
    /// `t[n]`.
    Index(Box<Term>, Box<Term>),
    /// `t[n..]` or `t[n..m]`.
    Slice(Box<Term>, Box<Term>, Option<Box<Term>>),
    Not(Box<Term>),
    Negate(Box<Term>),
    /// A first operand and one or more links, whose operators all have the same [`Level`].
    /// The level says how they group. At [`Level::Comparison`], several links are a chain
    /// such as `a < b ≤ c`; at [`Level::Entailment`] there is exactly one.
    Chain(Box<Term>, Vec<Link>),
    Binder(Quantifier, Vec<BinderGroup>, Box<Term>),
}

/// An operator and the operand after it.
#[derive(Clone, Debug, PartialEq)]
pub struct Link {
    pub operator: Operator,
    pub operator_span: Span,
    pub operand: Term,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    /// `⊢`
    Entails,
    /// `⊣⊢`
    Equivalent,
    Iff,
    Implies,
    Wand,
    Or,
    And,
    Star,
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
    PointsTo,
    In,
    NotIn,
    /// `⊑`
    Prefix,
    /// `::`
    Cons,
    /// `++`
    Append,
    /// `·`
    Snoc,
    Add,
    Sub,
    Mul,
    Div,
    Mod,
}

/// How tightly an operator binds, loosest first. `¬` lies between `Star` and `Comparison`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    Entailment,
    Iff,
    Implies,
    Or,
    And,
    Star,
    Comparison,
    Cons,
    Append,
    Sum,
    Product,
}

impl Operator {
    pub fn level(self) -> Level {
        use Operator::*;
        match self {
            Entails | Equivalent => Level::Entailment,
            Iff => Level::Iff,
            Implies | Wand => Level::Implies,
            Or => Level::Or,
            And => Level::And,
            Star => Level::Star,
            Eq | Ne | Lt | Le | Gt | Ge | PointsTo | In | NotIn | Prefix => Level::Comparison,
            Cons => Level::Cons,
            Append | Snoc => Level::Append,
            Add | Sub => Level::Sum,
            Mul | Div | Mod => Level::Product,
        }
    }
}

impl Level {
    pub fn groups_right(self) -> bool {
        matches!(self, Level::Iff | Level::Implies | Level::Cons)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantifier {
    Forall,
    Exists,
    Lambda,
}

/// Names that share an annotation or a bound: `x y: τ`, `(x y: τ)`, `x`, `x ∈ s`, `i < n`.
/// Parameter lists are made of these too, and have no bounds.
#[derive(Clone, Debug, PartialEq)]
pub struct BinderGroup {
    pub names: Vec<Name>,
    pub ty: Option<Type>,
    pub bound: Option<Bound>,
}

/// The term is outside the scope of the names it bounds.
#[derive(Clone, Debug, PartialEq)]
pub enum Bound {
    In(Term),
    Below(Term),
    AtMost(Term),
}

/// `{P} program {r. Q}`.
#[derive(Clone, Debug, PartialEq)]
pub struct Triple {
    pub pre: Term,
    pub program: Program,
    pub result: Option<Name>,
    pub post: Term,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Arm {
    pub pattern: Pattern,
    pub body: Term,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Pattern {
    pub kind: PatternKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum PatternKind {
    Wildcard,
    /// A variable, or a constructor without arguments.
    Name(Name),
    Constructor(Name, Vec<Pattern>),
    /// `[]`, `ε` or `[p, q]`.
    Sequence(Vec<Pattern>),
    Cons(Box<Pattern>, Box<Pattern>),
    /// `(p, q, …)`: two or more, nested to the right.
    Pair(Vec<Pattern>),
    /// `⟨p, q, …⟩`: two or more, nested to the right.
    ValuePair(Vec<Pattern>),
    /// `()`.
    Unit,
    Bool(bool),
    Tag(Name),
    Number(BigUint),
    /// `p + 1`, or any other numeral.
    Plus(Box<Pattern>, BigUint),
}

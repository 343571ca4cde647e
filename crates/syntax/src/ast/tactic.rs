//! Tactics.

use super::{BinderGroup, Name, Outline, Proof, Term, Type};
use crate::Span;

#[derive(Clone, Debug, PartialEq)]
pub struct Tactic {
    pub kind: TacticKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum TacticKind {
    Auto {
        using: Vec<FactReference>,
    },
    Sorry,
    Intro(Vec<IntroPattern>),
    /// `destruct h as p`.
    Destruct {
        hypothesis: Name,
        pattern: Option<IntroPattern>,
    },
    /// `obtain p := FACT`.
    Obtain {
        pattern: IntroPattern,
        fact: FactReference,
    },
    /// `have h: T with a, b` and a proof.
    Have {
        name: Name,
        statement: Term,
        resources: Vec<Name>,
        proof: Proof,
    },
    /// `have h := FACT`.
    HaveFact {
        name: Name,
        fact: FactReference,
    },
    /// `let name(parameters): τ := T`.
    Let {
        name: Name,
        parameters: Vec<BinderGroup>,
        result: Option<Type>,
        body: Term,
    },
    Exists(Vec<Term>),
    /// `split with a, b` names the resources for the left side.
    Split(Option<Vec<Name>>),
    Left,
    Right,
    Assumption,
    Exact(FactReference),
    Apply(FactReference),
    Specialize(FactReference),
    Rewrite {
        rules: Vec<RewriteRule>,
        at: Option<Name>,
    },
    Unfold {
        names: Vec<Name>,
        at: Option<Name>,
    },
    Simp {
        using: Vec<RewriteRule>,
        at: Option<Name>,
    },
    Cases {
        value: Term,
        names: Option<IntroPattern>,
    },
    Induction {
        variable: Name,
        scheme: InductionScheme,
        names: Option<IntroPattern>,
    },
    Inversion(Name),
    Revert(Vec<Name>),
    Clear(Vec<Name>),
    Subst(Vec<Name>),
    Contradiction,
    Reflexivity,
    Extensionality,
    Frame,
    /// `rule Frame(…)`.
    Rule(FactReference),
    /// `a; b; …`: two or more.
    Then(Vec<Tactic>),
    /// `a <|> b <|> …`: two or more. It binds tighter than `;`.
    First(Vec<Tactic>),
    Try(Box<Tactic>),
    Repeat(Box<Tactic>),
    /// `(a b …)`: several tactics as one, each acting on the first goal.
    Group(Vec<Tactic>),
    /// `{ tactics }`.
    Focus(Vec<Tactic>),
    Outline(Box<Outline>),
}

impl TacticKind {
    /// The word that the tactic starts with. One that only joins others has none.
    pub fn word(&self) -> Option<&'static str> {
        use TacticKind::*;
        Some(match self {
            Auto { .. } => "auto",
            Sorry => "sorry",
            Intro(_) => "intro",
            Destruct { .. } => "destruct",
            Obtain { .. } => "obtain",
            Have { .. } | HaveFact { .. } => "have",
            Let { .. } => "let",
            Exists(_) => "exists",
            Split(_) => "split",
            Left => "left",
            Right => "right",
            Assumption => "assumption",
            Exact(_) => "exact",
            Apply(_) => "apply",
            Specialize(_) => "specialize",
            Rewrite { .. } => "rewrite",
            Unfold { .. } => "unfold",
            Simp { .. } => "simp",
            Cases { .. } => "cases",
            Induction { .. } => "induction",
            Inversion(_) => "inversion",
            Revert(_) => "revert",
            Clear(_) => "clear",
            Subst(_) => "subst",
            Contradiction => "contradiction",
            Reflexivity => "reflexivity",
            Extensionality => "extensionality",
            Frame => "frame",
            Rule(_) => "rule",
            Try(_) => "try",
            Repeat(_) => "repeat",
            Outline(_) => "outline",
            Then(_) | First(_) | Group(_) | Focus(_) => return None,
        })
    }
}

/// `name(M, …)[FACT, …]`, where either list may be absent. An argument or a premise may be `_`.
#[derive(Clone, Debug, PartialEq)]
pub struct FactReference {
    pub name: Name,
    pub arguments: Vec<Term>,
    pub premises: Vec<FactReference>,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub struct RewriteRule {
    /// Written with `←` or `<-`.
    pub reversed: bool,
    pub fact: FactReference,
}

#[derive(Clone, Debug, PartialEq)]
pub enum InductionScheme {
    Structural,
    /// `induction t from end`.
    FromEnd,
    Using(FactReference),
}

#[derive(Clone, Debug, PartialEq)]
pub struct IntroPattern {
    pub kind: IntroPatternKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum IntroPatternKind {
    Name(Name),
    Wildcard,
    /// `⟨p, …⟩`.
    Tuple(Vec<IntroPattern>),
    /// `(p | q | …)`.
    Alternatives(Vec<IntroPattern>),
}

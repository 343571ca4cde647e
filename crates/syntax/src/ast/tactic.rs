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
    /// `have h: T` and a proof.
    Have {
        name: Name,
        statement: Term,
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
    Split,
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
    Cases(Term),
    Induction {
        variable: Name,
        scheme: InductionScheme,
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

/// `name` or `name(M, …)`. An argument may be a hole.
#[derive(Clone, Debug, PartialEq)]
pub struct FactReference {
    pub name: Name,
    pub arguments: Vec<Term>,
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

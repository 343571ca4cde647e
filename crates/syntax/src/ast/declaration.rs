//! Declarations and proofs.

use super::{BinderGroup, Name, Outline, Program, ProgramPattern, Protocol, Tactic, Term, Type};
use crate::{Span, SyntaxError};

#[derive(Clone, Debug, PartialEq)]
pub struct Declaration {
    /// The `///` comments before it, without the slashes.
    pub doc: Option<String>,
    pub attributes: Vec<Attribute>,
    pub kind: DeclarationKind,
    /// From its keyword to its last token.
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum DeclarationKind {
    /// `import paper/file`. The name is the whole path.
    Import(Name),
    Type(TypeDeclaration),
    Subtype(Subtype),
    Def(Def),
    Inductive(Inductive),
    Fun(Fun),
    Protocol(Protocol),
    Theorem(Theorem),
    Axiom(Claim),
    /// `axiom type Name('a, …)`.
    AxiomType {
        name: Name,
        parameters: Vec<Name>,
    },
    /// `axiom def name: τ`.
    AxiomDef {
        name: Name,
        ty: Type,
    },
    /// `budget 10`.
    Budget(u64),
    /// Text that does not parse, with as much as could be recognised.
    Broken {
        keyword: Option<Keyword>,
        name: Option<Name>,
        error: SyntaxError,
    },
}

/// The word that starts a declaration. `lemma` counts as `Theorem`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Keyword {
    Import,
    Type,
    Def,
    Inductive,
    Fun,
    Protocol,
    Theorem,
    Axiom,
}

/// One item of `@[name argument …, …]`. An argument is a name or a numeral, as text.
#[derive(Clone, Debug, PartialEq)]
pub struct Attribute {
    pub name: Name,
    pub arguments: Vec<Name>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct TypeDeclaration {
    pub name: Name,
    /// Type variables, without their quotes.
    pub parameters: Vec<Name>,
    pub constructors: Vec<Constructor>,
}

/// `type name with wrap, unwrap using inhabited`.
#[derive(Clone, Debug, PartialEq)]
pub struct Subtype {
    pub name: Name,
    pub wrap: Name,
    pub unwrap: Name,
    /// A theorem `∃x. p(x)`.
    pub inhabited: Name,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Constructor {
    pub name: Name,
    pub fields: Vec<Type>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Def {
    pub name: Name,
    pub parameters: Vec<BinderGroup>,
    pub result: Type,
    pub body: Term,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Inductive {
    pub name: Name,
    pub ty: Type,
    pub rules: Vec<Claim>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Fun {
    pub name: Name,
    /// `f()` has the pattern `_`, and `f(p, q)` a tuple.
    pub pattern: ProgramPattern,
    pub body: Program,
}

/// `name(parameters): statement`, as in a theorem, an axiom or a rule of an `inductive`.
#[derive(Clone, Debug, PartialEq)]
pub struct Claim {
    pub name: Name,
    pub parameters: Vec<BinderGroup>,
    pub statement: Term,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Theorem {
    pub claim: Claim,
    /// An error when the statement parses but the proof is missing or does not.
    pub proof: Result<Proof, SyntaxError>,
    /// Where the proof's text starts, if there is any. It runs to the end of the declaration.
    pub proof_start: Option<usize>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Proof {
    pub kind: ProofKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum ProofKind {
    /// `by TACTIC`.
    By(Box<Tactic>),
    /// `proof … qed`.
    Tactics(Vec<Tactic>),
    Outline(Box<Outline>),
}

impl Declaration {
    /// The name that it declares, if any.
    pub fn name(&self) -> Option<&Name> {
        match &self.kind {
            DeclarationKind::Import(_) | DeclarationKind::Budget(_) => None,
            DeclarationKind::Type(TypeDeclaration { name, .. })
            | DeclarationKind::Subtype(Subtype { name, .. })
            | DeclarationKind::Def(Def { name, .. })
            | DeclarationKind::Inductive(Inductive { name, .. })
            | DeclarationKind::Fun(Fun { name, .. })
            | DeclarationKind::Protocol(Protocol { name, .. })
            | DeclarationKind::Theorem(Theorem { claim: Claim { name, .. }, .. })
            | DeclarationKind::Axiom(Claim { name, .. })
            | DeclarationKind::AxiomType { name, .. }
            | DeclarationKind::AxiomDef { name, .. } => Some(name),
            DeclarationKind::Broken { name, .. } => name.as_ref(),
        }
    }
}

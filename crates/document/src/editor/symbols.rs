//! The names that a declaration introduces.

use septrace_syntax::Span;
use septrace_syntax::ast::{Declaration, DeclarationKind, Keyword, Name};

use super::Document;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Type,
    Constructor,
    /// A `def` or an `inductive`.
    Definition,
    Fun,
    /// A theorem, an axiom or a rule.
    Fact,
    Variable,
    Keyword,
    Tag,
    /// A character such as `∀`.
    Sign,
    File,
}

#[derive(Clone, Debug)]
pub struct Symbol {
    pub name: String,
    pub kind: Kind,
    pub name_span: Span,
    pub span: Span,
    /// Its constructors or rules.
    pub children: Vec<Symbol>,
}

impl Symbol {
    fn new(name: &Name, kind: Kind, span: Span) -> Symbol {
        let (name_span, span) = (name.span, name.span.to(span));
        Symbol { name: name.text.clone(), kind, name_span, span, children: Vec::new() }
    }

    pub(super) fn of(declaration: &Declaration) -> Option<Symbol> {
        use DeclarationKind::*;
        let constructor = |name: &Name| Symbol::new(name, Kind::Constructor, name.span);
        let (kind, children) = match &declaration.kind {
            Type(ty) => {
                (Kind::Type, ty.constructors.iter().map(|it| constructor(&it.name)).collect())
            }
            Subtype(ty) => (Kind::Type, vec![constructor(&ty.wrap), constructor(&ty.unwrap)]),
            Inductive(predicate) => {
                let rules = predicate.rules.iter();
                let rules =
                    rules.map(|rule| Symbol::new(&rule.name, Kind::Fact, rule.statement.span));
                (Kind::Definition, rules.collect())
            }
            AxiomType { .. } | Broken { keyword: Some(Keyword::Type), .. } => {
                (Kind::Type, Vec::new())
            }
            Fun(_) | Broken { keyword: Some(Keyword::Fun), .. } => (Kind::Fun, Vec::new()),
            Theorem(_)
            | Axiom(_)
            | Broken { keyword: Some(Keyword::Theorem | Keyword::Axiom), .. } => {
                (Kind::Fact, Vec::new())
            }
            _ => (Kind::Definition, Vec::new()),
        };
        Some(Symbol { children, ..Symbol::new(declaration.name()?, kind, declaration.span) })
    }

    /// Itself and its children.
    pub fn flattened(mut self) -> impl Iterator<Item = Symbol> {
        let children = std::mem::take(&mut self.children);
        std::iter::once(self).chain(children)
    }
}

impl Document {
    /// In the order of the text, and with those of declarations that have errors.
    pub fn symbols(&self) -> Vec<Symbol> {
        self.declarations.iter().filter_map(Symbol::of).collect()
    }
}

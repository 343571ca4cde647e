//! Declarations and proofs.

use super::{Builder, Built, Children};
use crate::SyntaxError;
use crate::ast::*;
use crate::grammar::{Pair, Rule};

impl Builder {
    /// A theorem comes back as one whose proof is missing.
    pub(crate) fn declaration(&mut self, mut children: Children) -> Built<Declaration> {
        let attributes = self.run(&mut children, Rule::attribute, Self::attribute)?;
        let pair = Children::of(children.required()).required();
        let span = self.span(&pair);
        Ok(Declaration { doc: None, attributes, kind: self.declaration_kind(pair)?, span })
    }

    fn attribute(&mut self, pair: Pair) -> Built<Attribute> {
        let mut children = Children::of(pair);
        let name = self.name(children.required());
        Ok(Attribute { name, arguments: children.map(|argument| self.name(argument)).collect() })
    }

    fn declaration_kind(&mut self, pair: Pair) -> Built<DeclarationKind> {
        let rule = pair.as_rule();
        let mut parts = Children::of(pair);
        let first = parts.required();
        Ok(match rule {
            Rule::import => DeclarationKind::Import(self.name(first)),
            Rule::budget => match first.as_str().parse() {
                Ok(factor @ 1..) => DeclarationKind::Budget(factor),
                _ => {
                    let message = "a budget is a whole number from 1 up, of at most 19 digits";
                    return Err(SyntaxError::new(self.span(&first), message));
                }
            },
            Rule::theorem => {
                let claim = self.claim(first)?;
                let message = format!("`{}` has no proof", claim.name.text);
                let missing = SyntaxError::new(claim.name.span, message)
                    .with_help("add `by TACTIC`, `proof … qed` or `outline … qed`");
                DeclarationKind::Theorem(Theorem { claim, proof: Err(missing), proof_start: None })
            }
            Rule::def => DeclarationKind::Def(Def {
                name: self.name(first),
                parameters: self.parameters(parts.required())?,
                result: self.ty(parts.required())?,
                body: self.term(parts.required())?,
            }),
            Rule::fun => DeclarationKind::Fun(Fun {
                name: self.name(first),
                pattern: self.program_pattern(parts.required())?,
                body: self.plain_program(parts.required())?,
            }),
            Rule::protocol => DeclarationKind::Protocol(self.protocol(first, parts)?),
            Rule::inductive => DeclarationKind::Inductive(Inductive {
                name: self.name(first),
                ty: self.ty(parts.required())?,
                rules: self.each(parts, Self::claim)?,
            }),
            Rule::type_declaration => DeclarationKind::Type(TypeDeclaration {
                name: self.name(first),
                parameters: self.type_parameters(parts.required()),
                constructors: self.each(parts, Self::constructor)?,
            }),
            Rule::subtype => DeclarationKind::Subtype(Subtype {
                name: self.name(first),
                wrap: self.name(parts.required()),
                unwrap: self.name(parts.required()),
                inhabited: self.name(parts.required()),
            }),
            Rule::axiom if first.as_rule() == Rule::claim => {
                DeclarationKind::Axiom(self.claim(first)?)
            }
            Rule::axiom => self.declaration_kind(first)?,
            Rule::axiom_type => DeclarationKind::AxiomType {
                name: self.name(first),
                parameters: self.type_parameters(parts.required()),
            },
            _ => {
                DeclarationKind::AxiomDef { name: self.name(first), ty: self.ty(parts.required())? }
            }
        })
    }

    fn type_parameters(&self, pair: Pair) -> Vec<Name> {
        Children::of(pair).map(|variable| self.name(variable)).collect()
    }

    pub(super) fn parameters(&mut self, pair: Pair) -> Built<Vec<BinderGroup>> {
        self.each(Children::of(pair), Self::binder_group)
    }

    fn claim(&mut self, pair: Pair) -> Built<Claim> {
        let mut parts = Children::of(pair);
        Ok(Claim {
            name: self.name(parts.required()),
            parameters: self.parameters(parts.required())?,
            statement: self.term(parts.required())?,
        })
    }

    pub(crate) fn proof(&mut self, pair: Pair) -> Built<Proof> {
        let span = self.span(&pair);
        let kind = match pair.as_rule() {
            Rule::by_proof => ProofKind::By(Box::new(self.tactic(Children::of(pair).required())?)),
            Rule::tactic_proof => ProofKind::Tactics(self.tactics(Children::of(pair))?),
            _ => ProofKind::Outline(self.outline(pair)?),
        };
        Ok(Proof { kind, span })
    }
}

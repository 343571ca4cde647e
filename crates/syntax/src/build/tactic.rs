//! Tactics.

use super::{Builder, Built, Children};
use crate::ast::*;
use crate::grammar::{Pair, Rule};

/// The first words of the tactics, as in the grammar's `tactic_word`.
pub const TACTIC_WORDS: &[&str] = &[
    "apply",
    "assumption",
    "auto",
    "cases",
    "clear",
    "contradiction",
    "destruct",
    "exact",
    "exists",
    "extensionality",
    "frame",
    "have",
    "induction",
    "intro",
    "inversion",
    "left",
    "let",
    "obtain",
    "outline",
    "reflexivity",
    "repeat",
    "revert",
    "rewrite",
    "right",
    "rule",
    "simp",
    "sorry",
    "specialize",
    "split",
    "subst",
    "try",
    "unfold",
];

impl Builder {
    pub(crate) fn tactics(&mut self, children: Children) -> Built<Vec<Tactic>> {
        self.each(children, Self::tactic)
    }

    pub(super) fn tactic(&mut self, pair: Pair) -> Built<Tactic> {
        let span = self.span(&pair);
        let combine = match pair.as_rule() {
            Rule::tactic => TacticKind::Then,
            Rule::tactic_choice => TacticKind::First,
            Rule::tactic_group => TacticKind::Group,
            _ => {
                return Ok(Tactic {
                    kind: self.nested(span, |this| this.tactic_kind(pair))?,
                    span,
                });
            }
        };
        let bracketed = pair.as_rule() == Rule::tactic_group;
        let children = Children::of(pair).filter(|child| child.as_rule() != Rule::semicolon);
        let mut parts = match bracketed {
            true => self.nested(span, |this| this.each(children, Self::tactic))?,
            false => self.each(children, Self::tactic)?,
        };
        Ok(if parts.len() == 1 { parts.remove(0) } else { Tactic { kind: combine(parts), span } })
    }

    fn tactic_kind(&mut self, pair: Pair) -> Built<TacticKind> {
        let rule = pair.as_rule();
        if rule == Rule::outline {
            return Ok(TacticKind::Outline(self.outline(pair)?));
        }
        let word = pair.as_str().split(|c: char| !c.is_ascii_alphabetic()).next().unwrap_or("");
        let mut parts = Children::of(pair);
        Ok(match word {
            _ if rule == Rule::tactic_focus => TacticKind::Focus(self.tactics(parts)?),
            "auto" => TacticKind::Auto { using: self.each(parts, Self::fact)? },
            "intro" => TacticKind::Intro(self.each(parts, Self::intro_pattern)?),
            "destruct" => TacticKind::Destruct {
                hypothesis: self.name(parts.required()),
                pattern: self.each(parts, Self::intro_pattern)?.pop(),
            },
            "obtain" => TacticKind::Obtain {
                pattern: self.intro_pattern(parts.required())?,
                fact: self.fact(parts.required())?,
            },
            "have" => {
                let name = self.name(parts.required());
                match parts.optional(Rule::fact) {
                    Some(fact) => TacticKind::HaveFact { name, fact: self.fact(fact)? },
                    None => TacticKind::Have {
                        name,
                        statement: self.term(parts.required())?,
                        resources: self.resources(&mut parts).unwrap_or_default(),
                        proof: self.proof(parts.required())?,
                    },
                }
            }
            "let" => TacticKind::Let {
                name: self.name(parts.required()),
                parameters: self.parameters(parts.required())?,
                result: self.run(&mut parts, Rule::ty, Self::ty)?.pop(),
                body: self.term(parts.required())?,
            },
            "exists" => TacticKind::Exists(self.each(parts, Self::term)?),
            "exact" => TacticKind::Exact(self.fact(parts.required())?),
            "apply" => TacticKind::Apply(self.fact(parts.required())?),
            "specialize" => TacticKind::Specialize(self.fact(parts.required())?),
            "rule" => TacticKind::Rule(self.fact(parts.required())?),
            "rewrite" => TacticKind::Rewrite {
                rules: self.run(&mut parts, Rule::rewrite_rule, Self::rewrite_rule)?,
                at: self.location(parts),
            },
            "unfold" => {
                TacticKind::Unfold { names: self.names(&mut parts), at: self.location(parts) }
            }
            "simp" => TacticKind::Simp {
                using: self.run(&mut parts, Rule::rewrite_rule, Self::rewrite_rule)?,
                at: self.location(parts),
            },
            "cases" => TacticKind::Cases {
                value: self.term(parts.required())?,
                names: self.each(parts, Self::intro_pattern)?.pop(),
            },
            "induction" => TacticKind::Induction {
                variable: self.name(parts.required()),
                scheme: match (parts.optional(Rule::from_end), parts.optional(Rule::fact)) {
                    (Some(_), _) => InductionScheme::FromEnd,
                    (_, Some(lemma)) => InductionScheme::Using(self.fact(lemma)?),
                    _ => InductionScheme::Structural,
                },
                names: self.each(parts, Self::intro_pattern)?.pop(),
            },
            "inversion" => TacticKind::Inversion(self.name(parts.required())),
            "revert" => TacticKind::Revert(self.names(&mut parts)),
            "clear" => TacticKind::Clear(self.names(&mut parts)),
            "subst" => TacticKind::Subst(self.names(&mut parts)),
            "try" => TacticKind::Try(Box::new(self.tactic(parts.required())?)),
            "repeat" => TacticKind::Repeat(Box::new(self.tactic(parts.required())?)),
            "sorry" => TacticKind::Sorry,
            "split" => TacticKind::Split(self.resources(&mut parts)),
            "left" => TacticKind::Left,
            "right" => TacticKind::Right,
            "assumption" => TacticKind::Assumption,
            "contradiction" => TacticKind::Contradiction,
            "reflexivity" => TacticKind::Reflexivity,
            "extensionality" => TacticKind::Extensionality,
            "frame" => TacticKind::Frame,
            _ => unreachable!("`{word}` is not in the rule `named_tactic`"),
        })
    }

    fn resources(&self, parts: &mut Children) -> Option<Vec<Name>> {
        parts.optional(Rule::resources).map(|list| self.names(&mut Children::of(list)))
    }

    fn location(&self, mut parts: Children) -> Option<Name> {
        parts.next().map(|location| self.name(Children::of(location).required()))
    }

    pub(super) fn fact(&mut self, pair: Pair) -> Built<FactReference> {
        let span = self.span(&pair);
        let mut parts = Children::of(pair);
        let name = self.name(parts.required());
        let written = parts.optional(Rule::fact_arguments).into_iter().flat_map(Children::of);
        let arguments = self.each(written, Self::term)?;
        let premises =
            self.nested(span, |this| this.each(parts.flat_map(Children::of), Self::fact))?;
        Ok(FactReference { name, arguments, premises, span })
    }

    fn rewrite_rule(&mut self, pair: Pair) -> Built<RewriteRule> {
        let mut parts = Children::of(pair);
        let reversed = parts.optional(Rule::reversed).is_some();
        Ok(RewriteRule { reversed, fact: self.fact(parts.required())? })
    }

    fn intro_pattern(&mut self, pair: Pair) -> Built<IntroPattern> {
        let span = self.span(&pair);
        let kind = match pair.as_rule() {
            Rule::name if pair.as_str() == "_" => IntroPatternKind::Wildcard,
            Rule::name => IntroPatternKind::Name(self.name(pair)),
            rule => {
                let parts =
                    self.nested(span, |this| this.each(Children::of(pair), Self::intro_pattern))?;
                match rule {
                    Rule::intro_tuple => IntroPatternKind::Tuple(parts),
                    _ => IntroPatternKind::Alternatives(parts),
                }
            }
        };
        Ok(IntroPattern { kind, span })
    }
}

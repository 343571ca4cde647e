//! Types, terms and patterns.

use super::{Builder, Built, Children, is_true};
use crate::ast::*;
use crate::grammar::{Pair, Rule};
use crate::{Span, SyntaxError};

fn operator(symbol: &str) -> Operator {
    match symbol {
        "⊢" | "|-" => Operator::Entails,
        "⊣⊢" | "-||-" => Operator::Equivalent,
        "⇔" | "⟺" | "<=>" => Operator::Iff,
        "⇒" | "⟹" | "==>" => Operator::Implies,
        "−∗" | "-∗" | "−*" | "-*" => Operator::Wand,
        "∨" | "\\/" => Operator::Or,
        "∧" | "/\\" => Operator::And,
        "*" | "∗" => Operator::Star,
        "=" => Operator::Eq,
        "≠" | "!=" | "=\u{338}" => Operator::Ne,
        "<" => Operator::Lt,
        "≤" | "<=" => Operator::Le,
        ">" => Operator::Gt,
        "≥" | ">=" => Operator::Ge,
        "↦" | "⟼" | "|->" => Operator::PointsTo,
        "∈" | "in" => Operator::In,
        "∉" | "notin" | "∈\u{338}" => Operator::NotIn,
        "⊑" | "prefixof" => Operator::Prefix,
        "::" => Operator::Cons,
        "++" => Operator::Append,
        "·" | "⋅" | "\u{387}" | ":+" => Operator::Snoc,
        "+" => Operator::Add,
        "-" | "−" => Operator::Sub,
        "×" | "times" => Operator::Mul,
        "div" => Operator::Div,
        "mod" => Operator::Mod,
        _ => unreachable!("`{symbol}` is not in the rule `infix`"),
    }
}

fn next_operator(items: &Children) -> Option<Operator> {
    let next = items.ahead.as_ref().filter(|pair| pair.as_rule() == Rule::infix)?;
    Some(operator(next.as_str()))
}

/// Refuses a link that may not follow `previous` at the same level.
fn check_chaining(previous: Operator, link: &Link) -> Built<()> {
    use Operator::{Ge, Gt, Le, Lt};
    let (message, help) = match (previous.level(), previous, link.operator) {
        (_, Lt | Le, Lt | Le) | (_, Gt | Ge, Gt | Ge) => return Ok(()),
        (Level::Entailment, ..) => (
            "entailments do not chain",
            "add brackets, as in `(P ⊢ Q) ⇒ (R ⊢ S)` or `(P ⊢ Q) ∧ (Q ⊢ R)`",
        ),
        (Level::Comparison, ..) => (
            "these comparisons do not chain: only `a < b ≤ c` and `a > b ≥ c` do",
            "join them with `∧`, or add brackets",
        ),
        _ => return Ok(()),
    };
    Err(SyntaxError::new(link.operator_span, message).with_help(help))
}

impl Builder {
    pub(crate) fn ty(&mut self, pair: Pair) -> Built<Type> {
        self.type_from(&mut Children::of(pair), Rule::type_arrow)
    }

    /// A run of `→` (or, one level tighter, of `×`), grouped to the right.
    fn type_from(&mut self, items: &mut Children, operator: Rule) -> Built<Type> {
        let left = match operator {
            Rule::type_arrow => self.type_from(items, Rule::type_times)?,
            _ => self.type_operand(items)?,
        };
        let Some(symbol) = items.optional(operator) else { return Ok(left) };
        let right = self.nested(self.span(&symbol), |this| this.type_from(items, operator))?;
        let span = left.span.to(right.span);
        let make =
            if operator == Rule::type_arrow { TypeKind::Function } else { TypeKind::Product };
        Ok(Type { kind: make(Box::new(left), Box::new(right)), span })
    }

    fn type_operand(&mut self, items: &mut Children) -> Built<Type> {
        let pair = items.required();
        let span = self.span(&pair);
        self.nested(span, |this| match pair.as_rule() {
            Rule::word_seq => {
                let element = this.type_operand(items)?;
                Ok(Type { span: span.to(element.span), kind: TypeKind::Seq(Box::new(element)) })
            }
            Rule::type_variable => Ok(Type { kind: TypeKind::Variable(this.name(pair)), span }),
            Rule::named_type => {
                let Constructor { name, fields } = this.constructor(pair)?;
                Ok(Type { kind: TypeKind::Named(name, fields), span })
            }
            _ => this.ty(pair),
        })
    }

    pub(super) fn constructor(&mut self, pair: Pair) -> Built<Constructor> {
        let mut children = Children::of(pair);
        let name = self.name(children.required());
        Ok(Constructor { name, fields: self.each(children, Self::ty)? })
    }

    pub(crate) fn term(&mut self, pair: Pair) -> Built<Term> {
        self.term_from(&mut Children::of(pair), None)
    }

    fn boxed_term(&mut self, pair: Pair) -> Built<Box<Term>> {
        self.term(pair).map(Box::new)
    }

    /// Takes operators that bind tighter than `floor`.
    fn term_from(&mut self, items: &mut Children, floor: Option<Level>) -> Built<Term> {
        let mut left = self.operand(items)?;
        while let Some(level) = next_operator(items).map(Operator::level)
            && Some(level) > floor
        {
            let mut links: Vec<Link> = Vec::new();
            let mut span = left.span;
            while let Some(operator) = next_operator(items).filter(|next| next.level() == level) {
                let operator_span = self.span(&items.required());
                let link =
                    Link { operator, operator_span, operand: self.term_from(items, Some(level))? };
                if let Some(previous) = links.last() {
                    check_chaining(previous.operator, &link)?;
                }
                span = span.to(link.operand.span);
                links.push(link);
            }
            left = Term { kind: TermKind::Chain(Box::new(left), links), span };
        }
        Ok(left)
    }

    fn operand(&mut self, items: &mut Children) -> Built<Term> {
        let pair = items.required();
        let start = self.span(&pair);
        self.nested(start, |this| {
            let around = |body: Term, make: &mut dyn FnMut(Box<Term>) -> TermKind| {
                Ok(Term { span: start.to(body.span), kind: make(Box::new(body)) })
            };
            match pair.as_rule() {
                Rule::prefix if matches!(pair.as_str(), "¬" | "~") => {
                    around(this.term_from(items, Some(Level::Star))?, &mut TermKind::Not)
                }
                Rule::prefix => around(this.operand(items)?, &mut TermKind::Negate),
                Rule::binder => {
                    let (quantifier, mut groups) = this.binder(pair)?;
                    let body = this.term_from(items, Some(Level::Entailment))?;
                    around(body, &mut |body| {
                        TermKind::Binder(quantifier, std::mem::take(&mut groups), body)
                    })
                }
                _ => {
                    let atom = Term { kind: this.atom(pair)?, span: start };
                    this.suffixes(atom, items)
                }
            }
        })
    }

    fn suffixes(&mut self, mut term: Term, items: &mut Children) -> Built<Term> {
        while let Some(rule @ (Rule::arguments | Rule::index)) = items.peek_rule() {
            let pair = items.required();
            let brackets = self.span(&pair);
            self.descend(brackets)?;
            let span = term.span.to(brackets);
            let (head, mut parts) = (Box::new(term), Children::of(pair));
            let kind = if rule == Rule::arguments {
                let mut arguments = self.each(parts, Self::term)?;
                if arguments.is_empty() {
                    arguments.push(Term { kind: TermKind::Unit, span: brackets });
                }
                TermKind::Apply(head, arguments)
            } else {
                let first = self.boxed_term(parts.required())?;
                if parts.optional(Rule::range_dots).is_some() {
                    let last = parts.next().map(|last| self.boxed_term(last)).transpose()?;
                    TermKind::Slice(head, first, last)
                } else {
                    TermKind::Index(head, first)
                }
            };
            term = Term { kind, span };
        }
        Ok(term)
    }

    pub(super) fn binder(&mut self, pair: Pair) -> Built<(Quantifier, Vec<BinderGroup>)> {
        let span = self.span(&pair);
        let mut children = Children::of(pair);
        let quantifier = match children.required().as_str() {
            "∀" | "forall" => Quantifier::Forall,
            "∃" | "exists" => Quantifier::Exists,
            _ => Quantifier::Lambda,
        };
        let groups = self.each(children, Self::binder_group)?;
        if quantifier == Quantifier::Lambda && groups.iter().any(|group| group.bound.is_some()) {
            return Err(SyntaxError::new(span, "a `λ` takes no bound; only `∀` and `∃` do"));
        }
        Ok((quantifier, groups))
    }

    pub(super) fn binder_group(&mut self, pair: Pair) -> Built<BinderGroup> {
        let mut children = Children::of(pair);
        let names = self.names(&mut children);
        let ty = children.optional(Rule::ty).map(|ty| self.ty(ty)).transpose()?;
        let mut bound = None;
        if let Some(symbol) = children.next() {
            let term = self.term(children.required())?;
            bound = Some(match operator(symbol.as_str()) {
                Operator::In => Bound::In(term),
                Operator::Lt => Bound::Below(term),
                _ => Bound::AtMost(term),
            });
        }
        Ok(BinderGroup { names, ty, bound })
    }

    fn atom(&mut self, pair: Pair) -> Built<TermKind> {
        match pair.as_rule() {
            Rule::name if pair.as_str() == "_" => Ok(TermKind::Hole),
            Rule::name => Ok(TermKind::Name(self.name(pair))),
            Rule::number => Ok(TermKind::Number(self.number(pair)?)),
            Rule::tag => Ok(TermKind::Tag(self.name(pair))),
            Rule::truth => Ok(TermKind::Bool(is_true(&pair))),
            rule => self.compound_atom(rule, self.span(&pair), Children::of(pair)),
        }
    }

    fn compound_atom(&mut self, rule: Rule, span: Span, mut parts: Children) -> Built<TermKind> {
        Ok(match rule {
            Rule::parenthesised => {
                let mut terms = self.run(&mut parts, Rule::term, Self::term)?;
                let inner = match terms.len() {
                    0 => return Ok(TermKind::Unit),
                    1 => terms.remove(0),
                    _ => Term { kind: TermKind::Pair(terms), span },
                };
                match parts.next() {
                    Some(ty) => TermKind::Annotated(Box::new(inner), self.ty(ty)?),
                    None => inner.kind,
                }
            }
            Rule::value_pair => {
                TermKind::ValuePair(two_or_more(self.each(parts, Self::term)?, span)?)
            }
            Rule::sequence | Rule::epsilon => TermKind::Sequence(self.each(parts, Self::term)?),
            Rule::length => TermKind::Length(self.boxed_term(parts.required())?),
            Rule::if_term => TermKind::If(
                self.boxed_term(parts.required())?,
                self.boxed_term(parts.required())?,
                self.boxed_term(parts.required())?,
            ),
            Rule::match_term => {
                TermKind::Match(self.boxed_term(parts.required())?, self.each(parts, Self::arm)?)
            }
            Rule::quote => TermKind::Quote(Box::new(self.plain_program(parts.required())?)),
            _ => TermKind::Triple(Box::new(Triple {
                pre: self.term(parts.required())?,
                program: self.plain_program(parts.required())?,
                result: self.result(&mut parts),
                post: self.term(parts.required())?,
            })),
        })
    }

    pub(super) fn result(&self, parts: &mut Children) -> Option<Name> {
        parts.optional(Rule::result).map(|result| self.name(Children::of(result).required()))
    }

    fn arm(&mut self, pair: Pair) -> Built<Arm> {
        let mut parts = Children::of(pair);
        Ok(Arm { pattern: self.pattern(parts.required())?, body: self.term(parts.required())? })
    }

    fn pattern(&mut self, pair: Pair) -> Built<Pattern> {
        self.pattern_from(&mut Children::of(pair))
    }

    fn pattern_from(&mut self, items: &mut Children) -> Built<Pattern> {
        let pair = items.required();
        let span = self.span(&pair);
        self.nested(span, |this| {
            let mut head = Pattern { kind: this.pattern_atom(pair)?, span };
            if let Some(plus) = items.optional(Rule::pattern_plus) {
                let span = span.to(this.span(&plus));
                let amount = this.number(Children::of(plus).required())?;
                head = Pattern { kind: PatternKind::Plus(Box::new(head), amount), span };
            }
            if items.optional(Rule::pattern_cons).is_none() {
                return Ok(head);
            }
            let tail = this.pattern_from(items)?;
            let span = span.to(tail.span);
            Ok(Pattern { kind: PatternKind::Cons(Box::new(head), Box::new(tail)), span })
        })
    }

    fn pattern_atom(&mut self, pair: Pair) -> Built<PatternKind> {
        let (rule, span) = (pair.as_rule(), self.span(&pair));
        let mut children = Children::of(pair.clone());
        let name = children.optional(Rule::name).map(|name| self.name(name));
        let mut parts = self.each(children, Self::pattern)?;
        Ok(match (rule, name) {
            (_, Some(name)) if !parts.is_empty() => PatternKind::Constructor(name, parts),
            (_, Some(name)) if name.is_wildcard() => PatternKind::Wildcard,
            (_, Some(name)) => PatternKind::Name(name),
            (Rule::number, _) => PatternKind::Number(self.number(pair)?),
            (Rule::tag, _) => PatternKind::Tag(self.name(pair)),
            (Rule::truth, _) => PatternKind::Bool(is_true(&pair)),
            (Rule::pair_pattern, _) => match parts.len() {
                0 => PatternKind::Unit,
                1 => parts.remove(0).kind,
                _ => PatternKind::Pair(parts),
            },
            (Rule::value_pair_pattern, _) => PatternKind::ValuePair(two_or_more(parts, span)?),
            _ => PatternKind::Sequence(parts),
        })
    }
}

pub(super) fn two_or_more<T>(parts: Vec<T>, span: Span) -> Built<Vec<T>> {
    if parts.len() < 2 {
        let error = SyntaxError::new(span, "a tuple `⟨…⟩` needs two or more parts");
        return Err(error.with_help("for a single value, leave out the brackets"));
    }
    Ok(parts)
}

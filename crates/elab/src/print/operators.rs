//! The infix operators of terms.

use septrace_kernel::{Builtin, Term, Type};
use septrace_logic::{Known, Views, world};

use super::annotation::Need;
use super::layout::{Doc, Layout, Level, Piece};
use super::terms::is_numeric_form;
use crate::coercion::{is_natural, natural_operation};

type Operand = (Term, Need);

/// A term seen as `left symbol right`.
pub(super) struct Infix {
    symbol: &'static str,
    level: Level,
    left: Operand,
    right: Operand,
}

impl Infix {
    fn new(symbol: &'static str, level: Level, [left, right]: [Term; 2]) -> Infix {
        Infix { symbol, level, left: (left, Need::Given), right: (right, Need::Given) }
    }

    fn groups_right(&self) -> bool {
        matches!(self.level, Level::Iff | Level::Implies | Level::Cons)
    }

    fn groups_left(&self) -> bool {
        !self.groups_right() && !matches!(self.level, Level::Entailment | Level::Comparison)
    }
}

/// The next tighter level.
pub(super) fn tighter(level: Level) -> Level {
    use Level::*;
    let levels = [
        Write, Entailment, Iff, Implies, Or, And, Star, Not, Comparison, Cons, Append, Sum, Product,
    ];
    levels.into_iter().find(|other| *other > level).unwrap_or(Prefix)
}

/// Whether this is the variable that stands for the declared `fun`s.
pub(super) fn is_world(term: Term) -> bool {
    world().is_ok_and(|world| world == term)
}

/// The sides of `a < b` or `a ≤ b`, and whether it is strict.
fn as_order(term: Term) -> Option<([Term; 2], bool)> {
    let strict = term.as_builtin(Builtin::Lt).map(|sides| (sides, true));
    strict.or_else(|| Some((term.as_builtin(Builtin::Le)?, false)))
}

/// The first operand and the links of `a < b ≤ c` or `a > b ≥ c`.
fn as_comparison_chain(term: Term) -> Option<(Term, Vec<(&'static str, Term)>)> {
    let (mut tests, mut rest) = (Vec::<([Term; 2], bool)>::new(), term);
    let (mut rising, mut falling) = (true, true);
    loop {
        let conjuncts = rest.as_builtin::<2>(Builtin::And);
        let (sides, strict) = as_order(conjuncts.map_or(rest, |[_, last]| last))?;
        if let Some((later, _)) = tests.last() {
            rising &= sides[1] == later[0];
            falling &= sides[0] == later[1];
        }
        (rising || falling).then_some(())?;
        tests.push((sides, strict));
        let Some([earlier, _]) = conjuncts else { break };
        rest = earlier;
    }
    let (symbols, end) = if rising { (["≤", "<"], 1) } else { (["≥", ">"], 0) };
    let first = tests.last().filter(|_| tests.len() > 1)?.0[1 - end];
    let links =
        tests.iter().rev().map(|(sides, strict)| (symbols[usize::from(*strict)], sides[end]));
    Some((first, links.collect()))
}

impl<'d> Layout<'d> {
    /// The term with its operator, if it has one.
    pub fn operation(&mut self, term: Term) -> Option<Piece<'d>> {
        if let Some((first, links)) = as_comparison_chain(term) {
            let links = links.into_iter().map(|(symbol, term)| (symbol, (term, Need::Given)));
            return Some(self.run(Level::Comparison, (first, Need::Given), links.collect()));
        }
        let top = self.as_infix(term)?;
        let (level, mut first, mut links) = (top.level, top.left, vec![(top.symbol, top.right)]);
        if top.groups_left() {
            while let Some(inner) = self.continued(first, level) {
                links.push((inner.symbol, inner.right));
                first = inner.left;
            }
            links.reverse();
        } else if top.groups_right() {
            while let Some(inner) = self.continued(links[links.len() - 1].1, level) {
                let last = links.len() - 1;
                links[last].1 = inner.left;
                links.push((inner.symbol, inner.right));
            }
        }
        Some(self.run(level, first, links))
    }

    /// An operand that carries on a run of operators of one level.
    fn continued(&mut self, (term, need): Operand, level: Level) -> Option<Infix> {
        if self.needs_annotation(term, need) || as_comparison_chain(term).is_some() {
            return None;
        }
        self.as_infix(term).filter(|inner| inner.level == level)
    }

    fn run(
        &mut self,
        level: Level,
        first: Operand,
        links: Vec<(&'static str, Operand)>,
    ) -> Piece<'d> {
        let mut last = self.term(first.0, first.1);
        let mut done: Vec<(Doc<'d>, &'static str)> = Vec::new();
        for (symbol, (term, need)) in links {
            done.push((last.inner(tighter(level)), symbol));
            if self.is_full() {
                last = self.ellipsis();
                break;
            }
            last = self.term(term, need);
        }
        let last = last.last(tighter(level));
        Piece { doc: self.join(level, done, last.doc), level, open: last.open }
    }

    /// Each operand with the operator after it, and then the last operand.
    pub fn join(
        &self,
        level: Level,
        operands: Vec<(Doc<'d>, &'static str)>,
        last: Doc<'d>,
    ) -> Doc<'d> {
        let (mut doc, mut before) = (self.text(""), None);
        let all = operands.into_iter().map(|(operand, symbol)| (operand, Some(symbol)));
        for (operand, after) in all.chain([(last, None)]) {
            let operand = operand.group();
            doc += match before.map(|symbol| self.symbol(symbol)) {
                None => operand,
                Some(symbol) if level == Level::Entailment => {
                    self.line() + symbol + " " + operand.align()
                }
                // Logical structure gets a line for each part. The rest fills its lines.
                Some(symbol) if level <= Level::And && level > Level::Entailment => {
                    self.text(" ") + symbol + self.line() + operand
                }
                Some(symbol) => {
                    let indent = if level == Level::Star { 0 } else { 2 };
                    self.text(" ") + symbol + (self.line() + operand).nest(indent).group()
                }
            };
            before = after;
        }
        doc.group()
    }

    fn as_infix(&mut self, term: Term) -> Option<Infix> {
        if let Some([inner]) = term.as_builtin(Builtin::Not) {
            let positive = self.as_relation(inner)?;
            let symbol = if positive.symbol == "=" { "≠" } else { "∉" };
            return Some(Infix { symbol, ..positive });
        }
        if let Some([theta, p, q]) = term.as_known(Known::EntailsIn) {
            let specs = p.as_known(Known::Spec).zip(q.as_known(Known::Spec));
            let sides = specs.map_or([p, q], |([s], [t])| [s, t]);
            return is_world(theta).then(|| Infix::new("⊢", Level::Entailment, sides));
        }
        let (head, sides) = term.split::<2>()?;
        let constant = head.as_const()?;
        match constant.builtin() {
            Some(builtin) => self.as_builtin_infix(term, builtin, sides),
            None => self.as_known_infix(term, Known::of_const(constant)?, sides),
        }
    }

    fn as_builtin_infix(
        &mut self,
        term: Term,
        builtin: Builtin,
        sides: [Term; 2],
    ) -> Option<Infix> {
        let [a, b] = sides;
        // `n > 0` reads better than `0 < n`.
        let flipped = a.as_int().is_some() && b.as_int().is_none();
        let (symbol, level, sides) = match builtin {
            Builtin::Eq if a.ty() == Type::bool() => ("⇔", Level::Iff, sides),
            Builtin::Eq => return self.as_relation(term),
            Builtin::Implies => ("⇒", Level::Implies, sides),
            Builtin::Or => ("∨", Level::Or, sides),
            Builtin::And => ("∧", Level::And, sides),
            Builtin::Lt if flipped => (">", Level::Comparison, [b, a]),
            Builtin::Le if flipped => ("≥", Level::Comparison, [b, a]),
            Builtin::Lt => ("<", Level::Comparison, sides),
            Builtin::Le => ("≤", Level::Comparison, sides),
            Builtin::Add => ("+", Level::Sum, sides),
            Builtin::Sub => ("-", Level::Sum, sides),
            Builtin::Mul => ("×", Level::Product, sides),
            Builtin::Div => ("div", Level::Product, sides),
            Builtin::Mod => ("mod", Level::Product, sides),
            _ => return None,
        };
        Some(Infix::new(symbol, level, sides))
    }

    fn as_known_infix(&mut self, term: Term, known: Known, sides: [Term; 2]) -> Option<Infix> {
        use Known::*;
        let (symbol, level) = match known {
            Member => return self.as_relation(term),
            IsPrefix => return Some(self.polymorphic("⊑", Level::Comparison, term, sides)),
            Append => {
                return Some(match sides[1].as_known(Cons) {
                    Some([last, rest]) if rest.as_known::<0>(Nil).is_some() => {
                        Infix::new("·", Level::Append, [sides[0], last])
                    }
                    _ => Infix::new("++", Level::Append, sides),
                });
            }
            Cons => return Some(Infix::new("::", Level::Cons, sides)),
            Entails => return Some(Infix::new("⊢", Level::Entailment, sides)),
            Equivalent => return Some(Infix::new("⊣⊢", Level::Entailment, sides)),
            Star => return Some(Infix::new("*", Level::Star, sides)),
            Wand => return Some(Infix::new("−∗", Level::Implies, sides)),
            PointsTo => return Some(Infix::new("↦", Level::Comparison, sides)),
            SpecEntails if !is_world(sides[0]) => ("⊢", Level::Entailment),
            SpecEquivalent => ("⊣⊢", Level::Entailment),
            PropIff | SpecIff => ("⇔", Level::Iff),
            PropImplies | SpecImplies => ("⇒", Level::Implies),
            PropOr | SpecOr => ("∨", Level::Or),
            PropAnd | SpecAnd => ("∧", Level::And),
            _ => return None,
        };
        // These symbols serve `Bool` too, so an operand has to show which is meant.
        Some(Infix {
            left: (sides[0], self.first_need(&sides)),
            ..Infix::new(symbol, level, sides)
        })
    }

    /// `a = b` or `a ∈ s`, the two that have a negated symbol.
    fn as_relation(&mut self, term: Term) -> Option<Infix> {
        if let Some(sides) = term.as_known(Known::Member) {
            return Some(self.polymorphic("∈", Level::Comparison, term, sides));
        }
        let sides = term.as_builtin::<2>(Builtin::Eq).filter(|[a, _]| a.ty() != Type::bool())?;
        // Arithmetic on either side makes an equation one between `Int`s.
        let is_arithmetic = |side: Term| {
            let natural = side.as_builtin(Builtin::IntOfNat);
            side.as_int().is_some()
                || natural.is_some_and(|[inner]| is_numeric_form(inner))
                || natural_operation(side).is_some() && side.as_builtin::<3>(Builtin::Ite).is_none()
        };
        Some(match sides.into_iter().any(is_arithmetic) && sides.into_iter().all(is_natural) {
            true => Infix::new("=", Level::Comparison, sides),
            false => self.polymorphic("=", Level::Comparison, term, sides),
        })
    }

    fn polymorphic(
        &mut self,
        symbol: &'static str,
        level: Level,
        term: Term,
        sides: [Term; 2],
    ) -> Infix {
        let needs = self.argument_needs(term.head(), &sides);
        Infix { symbol, level, left: (sides[0], needs[0]), right: (sides[1], needs[1]) }
    }
}

//! Infix operators and `¬`.

use septrace_kernel::{Builtin, Term, Type};
use septrace_logic::{Known, KnownType, terms};
use septrace_syntax::Span;
use septrace_syntax::ast::{self, Level, Link, Operator, TermKind};

use super::{Builder, Built, natural};
use crate::Result;
use crate::coercion::{self, Base};
use crate::diagnostic::At;
use crate::infer::operands_of;

impl Builder<'_> {
    pub(super) fn chain(&mut self, first: &ast::Term, links: &[Link], span: Span) -> Result<Term> {
        let Some(link) = links.first() else { return self.term(first) };
        if link.operator == Operator::PointsTo {
            return self.points_to(first, &link.operand, span);
        }
        let operands: Vec<Built> =
            operands_of(first, links).map(|term| self.built(term)).collect::<Result<_>>()?;
        let level = link.operator.level();
        match link.operator {
            Operator::Lt | Operator::Le | Operator::Gt | Operator::Ge => {
                self.ordering(&operands, links, span)
            }
            _ if level >= Level::Sum => self.arithmetic(&operands, links, span),
            _ if level.groups_right() => {
                let pairs = operands.iter().zip(links);
                let last = operands[links.len()];
                let mut pairs = pairs.rev();
                Ok(pairs
                    .try_fold(last, |rest, (a, link)| self.infix(link.operator, *a, rest))?
                    .term)
            }
            _ => {
                let mut pairs = links.iter().zip(&operands[1..]);
                let first = operands[0];
                Ok(pairs.try_fold(first, |all, (link, b)| self.infix(link.operator, all, *b))?.term)
            }
        }
    }

    fn points_to(&mut self, place: &ast::Term, value: &ast::Term, span: Span) -> Result<Term> {
        let place = self.check_base(place, Base::Val)?;
        if !matches!(value.kind, TermKind::Hole) {
            return Known::PointsTo.of(&[place, self.check_base(value, Base::Val)?]).at(span);
        }
        let value = Term::var("v", place.ty());
        let cell = Known::PointsTo.of(&[place, value]).at(span)?;
        Known::PropExists.of(&[Term::lam(value, cell).at(span)?]).at(span)
    }

    fn integers(&self, operands: &[Built]) -> Result<Vec<Term>> {
        operands.iter().map(|operand| self.coerce(*operand, Type::int())).collect()
    }

    fn ordering(&self, operands: &[Built], links: &[Link], span: Span) -> Result<Term> {
        let mut all: Option<Term> = None;
        for (pair, link) in self.integers(operands)?.windows(2).zip(links) {
            let (operator, arguments) = match link.operator {
                Operator::Lt => (Builtin::Lt, [pair[0], pair[1]]),
                Operator::Le => (Builtin::Le, [pair[0], pair[1]]),
                Operator::Gt => (Builtin::Lt, [pair[1], pair[0]]),
                _ => (Builtin::Le, [pair[1], pair[0]]),
            };
            let next = operator.of(&arguments).at(span)?;
            all = Some(all.map_or(Ok(next), |all| all.and(next)).at(span)?);
        }
        Ok(all.unwrap_or(Term::boolean(true)))
    }

    fn arithmetic(&self, operands: &[Built], links: &[Link], span: Span) -> Result<Term> {
        let integers = self.integers(operands)?;
        let mut result = integers[0];
        for (link, operand) in links.iter().zip(&integers[1..]) {
            let operator = match link.operator {
                Operator::Add => Builtin::Add,
                Operator::Sub => Builtin::Sub,
                Operator::Mul => Builtin::Mul,
                Operator::Div => Builtin::Div,
                _ => Builtin::Mod,
            };
            result = operator.of(&[result, *operand]).at(span)?;
        }
        let stays_natural = operands.iter().all(|operand| operand.term.ty() == Type::nat())
            && links.iter().all(|link| link.operator != Operator::Sub);
        if stays_natural { natural(result, span) } else { Ok(result) }
    }

    /// Any operator but `↦` and those on numbers.
    pub(super) fn infix(&self, operator: Operator, left: Built, right: Built) -> Result<Built> {
        let span = left.span.to(right.span);
        let term = match operator {
            Operator::Eq => self.equation(left, right)?,
            Operator::Ne => self.equation(left, right)?.negated().at(span)?,
            Operator::In => self.membership(left, right)?,
            Operator::NotIn => {
                self.negation(Built { term: self.membership(left, right)?, span })?
            }
            Operator::Cons => {
                let head = self.coerce(left, self.element_type(right)?)?;
                Known::Cons.of(&[head, right.term]).at(span)?
            }
            Operator::Snoc => {
                let element = self.element_type(left)?;
                let last = terms::sequence(element, &[self.coerce(right, element)?]).at(span)?;
                Known::Append.of(&[left.term, last]).at(span)?
            }
            Operator::Append | Operator::Prefix => {
                self.element_type(left)?;
                let known =
                    if operator == Operator::Append { Known::Append } else { Known::IsPrefix };
                known.of(&[left.term, self.coerce(right, left.term.ty())?]).at(span)?
            }
            Operator::Star | Operator::Wand => {
                let known = if operator == Operator::Star { Known::Star } else { Known::Wand };
                known
                    .of(&[self.resource(left, operator)?, self.resource(right, operator)?])
                    .at(span)?
            }
            _ => self.connective(operator, left, right)?,
        };
        Ok(Built { term, span })
    }

    fn resource(&self, operand: Built, operator: Operator) -> Result<Term> {
        match Base::of(operand.term.ty()) {
            Some(Base::Nat | Base::Int | Base::Val) if operator == Operator::Star => {
                Err(self.star_is_not_times(operand))
            }
            _ => self.coerce_to_base(operand, Base::Prop),
        }
    }

    /// Which of `Bool`, `Prop` and `Spec` a formula is.
    pub(super) fn sort(&self, formula: Built) -> Result<Base> {
        let sort = Base::of(formula.term.ty()).filter(|base| base.is_formula());
        sort.ok_or_else(|| self.not_a_formula(formula))
    }

    fn connective(&self, operator: Operator, left: Built, right: Built) -> Result<Term> {
        let span = left.span.to(right.span);
        let sort = self.sort(left)?.join(self.sort(right)?);
        let mut sort = sort.ok_or_else(|| self.unlike_formulas(left, right))?;
        if operator.level() == Level::Entailment && sort == Base::Bool {
            sort = Base::Prop;
        }
        let arguments = [self.coerce_to_base(left, sort)?, self.coerce_to_base(right, sort)?];
        let (bool, prop, spec) = match operator {
            Operator::And => (Builtin::And, Known::PropAnd, Known::SpecAnd),
            Operator::Or => (Builtin::Or, Known::PropOr, Known::SpecOr),
            Operator::Implies => (Builtin::Implies, Known::PropImplies, Known::SpecImplies),
            Operator::Iff => (Builtin::Eq, Known::PropIff, Known::SpecIff),
            Operator::Entails => (Builtin::Implies, Known::Entails, Known::SpecEntails),
            _ => (Builtin::Eq, Known::Equivalent, Known::SpecEquivalent),
        };
        match sort {
            Base::Bool => bool.of(&arguments).at(span),
            Base::Prop => prop.of(&arguments).at(span),
            _ => spec.of(&arguments).at(span),
        }
    }

    pub(super) fn negation(&self, formula: Built) -> Result<Term> {
        match self.sort(formula)? {
            Base::Bool => formula.term.negated().at(formula.span),
            Base::Prop => Known::PropNot.of(&[formula.term]).at(formula.span),
            _ => Known::SpecNot.of(&[formula.term]).at(formula.span),
        }
    }

    fn equation(&self, left: Built, right: Built) -> Result<Term> {
        let ty = coercion::join(left.term.ty(), right.term.ty());
        let mut ty = ty.ok_or_else(|| self.unlike_sides(left, right))?;
        let is_arithmetic = |side: Built| side.term.as_builtin::<1>(Builtin::NatOfInt).is_some();
        if ty == Type::nat() && (is_arithmetic(left) || is_arithmetic(right)) {
            ty = Type::int();
        }
        self.coerce(left, ty)?.equals(self.coerce(right, ty)?).at(left.span.to(right.span))
    }

    fn membership(&self, element: Built, collection: Built) -> Result<Term> {
        let (ty, span) = (collection.term.ty(), element.span.to(collection.span));
        if let Some([wanted]) = KnownType::Seq.arguments_of(ty) {
            return Known::Member.of(&[self.coerce(element, *wanted)?, collection.term]).at(span);
        }
        match ty.as_fun() {
            Some((from, to)) if Base::of(to).is_some_and(Base::is_formula) => {
                collection.term.app(self.coerce(element, from)?).at(span)
            }
            _ => Err(self.not_a_collection(collection)),
        }
    }
}

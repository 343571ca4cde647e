//! Checks the patterns and arms of a `match`. `decision` compiles them.

use num_bigint::BigUint;
use num_traits::ToPrimitive;
use septrace_kernel::{Term, Type, with_stack};

use septrace_logic::{Known, KnownType, terms};
use septrace_syntax::ast::{self, Arm, Name, Pattern, PatternKind};
use septrace_syntax::{Span, closest};

use super::decision::{self, Case, Failure, Shape};
use super::{Builder, Built};
use crate::coercion::Base;
use crate::diagnostic::{At, count};
use crate::{Diagnostic, Result, names};

/// A pattern spells out a number in `succ`s, one `case` for each, up to this many.
const LARGEST_UNARY: usize = 100;

impl Builder<'_> {
    pub(super) fn matching(
        &mut self,
        examined: &ast::Term,
        arms: &[Arm],
        wanted: Option<Type>,
        span: Span,
    ) -> Result<Term> {
        let examined = self.term(examined)?;
        let (mut shapes, mut bodies) = (Vec::new(), Vec::new());
        for arm in arms {
            let (depth, mut bound) = (self.locals.depth(), Vec::new());
            shapes.push(self.pattern(&arm.pattern, examined.ty(), &mut bound)?);
            names::all_distinct(bound, "one pattern")?;
            bodies.push(self.branch(&arm.body, wanted)?);
            self.locals.leave(depth);
        }
        let bodies = self.at_common_type(&bodies, wanted)?;
        let cases: Vec<Case> =
            shapes.into_iter().zip(bodies).map(|(shape, body)| Case { shape, body }).collect();
        decision::compile(examined, &cases).map_err(|failure| match failure {
            Failure::Missing(example) => {
                let example = self.show(example).replace('ε', "[]");
                let message = format!("this `match` has no arm for `{example}`");
                let help = format!("add `| {example} => …`");
                Diagnostic::new(span, "missing-case", message).with_help(help)
            }
            Failure::Unreachable(index) => self.unreachable(arms, index),
            Failure::Refused(error) => Diagnostic::refusal(span, error),
        })
    }

    fn unreachable(&self, arms: &[Arm], index: usize) -> Diagnostic {
        let message = "this arm is never reached: the arms before it match all that it does";
        let error = Diagnostic::new(arms[index].pattern.span, "unreachable-arm", message);
        let catch_all = arms[..index].iter().find_map(|arm| match &arm.pattern.kind {
            PatternKind::Name(name) if names::constructor(self.env, &name.text).is_none() => {
                Some(&name.text)
            }
            _ => None,
        });
        let Some(name) = catch_all else { return error };
        let suggestion = self.closest_constructor(name).map(|c| format!("; did you mean `{c}`?"));
        error.with_help(format!(
            "`{name}` is not a constructor, so it matches everything{}",
            suggestion.unwrap_or_default()
        ))
    }

    fn closest_constructor(&self, name: &str) -> Option<&str> {
        let is_constructor = |name: &&str| names::constructor(self.env, name).is_some();
        closest(name, &self.env.constant_names().filter(is_constructor).collect::<Vec<_>>())
    }

    /// Binds the pattern's variables, and adds their names to `bound`.
    fn pattern<'p>(
        &mut self,
        pattern: &'p Pattern,
        ty: Type,
        bound: &mut Vec<&'p Name>,
    ) -> Result<Shape> {
        let (span, base) = (pattern.span, Base::of(ty));
        let element = KnownType::Seq.arguments_of(ty).map(|arguments| arguments[0]);
        let mut inside = |this: &mut Self, part, ty| with_stack(|| this.pattern(part, ty, bound));
        match (&pattern.kind, element) {
            (PatternKind::Wildcard, _) => Ok(Shape::Any(None)),
            (PatternKind::Name(name), _) if names::constructor(self.env, &name.text).is_none() => {
                let variable = Term::var(&name.text, ty);
                self.bind(name, variable);
                bound.push(name);
                Ok(Shape::Any(Some(variable)))
            }
            (PatternKind::Name(name), _) => self.constructed(name, &[], ty, span, bound),
            (PatternKind::Constructor(name, parts), _) => {
                self.constructed(name, parts, ty, span, bound)
            }
            (PatternKind::Sequence(items), Some(element)) => {
                let items = items.iter().map(|item| inside(self, item, element));
                let items = items.collect::<Result<Vec<_>>>()?;
                let empty = known(Known::Nil, Vec::new(), span)?;
                items
                    .into_iter()
                    .try_rfold(empty, |rest, x| known(Known::Cons, vec![x, rest], span))
            }
            (PatternKind::Cons(head, tail), Some(element)) => known(
                Known::Cons,
                vec![inside(self, head, element)?, inside(self, tail, ty)?],
                span,
            ),
            (PatternKind::Pair(parts), _) => self.tuple(Known::Pair, parts, ty, span, bound),
            (PatternKind::ValuePair(parts), _) => self.tuple(Known::VPair, parts, ty, span, bound),
            (PatternKind::Unit, _) if KnownType::Unit.is(ty) => {
                known(Known::Unit, Vec::new(), span)
            }
            (PatternKind::Unit, _) if base == Some(Base::Val) => {
                known(Known::VUnit, Vec::new(), span)
            }
            (PatternKind::Bool(value), _) if base == Some(Base::Bool) => {
                Ok(Shape::Literal(Term::boolean(*value)))
            }
            (PatternKind::Tag(name), _) if base == Some(Base::Val) => {
                Ok(Shape::Literal(terms::tag(&name.text).at(span)?))
            }
            (PatternKind::Number(value), _)
                if matches!(base, Some(Base::Nat | Base::Int | Base::Val)) =>
            {
                self.numeral(value, ty, span)
            }
            (PatternKind::Plus(inner, value), _) if base == Some(Base::Nat) => {
                let times = value.to_usize().filter(|n| *n <= LARGEST_UNARY).ok_or_else(|| {
                    let message = format!("a pattern can add at most {LARGEST_UNARY}");
                    Diagnostic::new(span, "too-large", message).with_help("compare with `if`")
                })?;
                Ok(successors(inside(self, inner, ty)?, times))
            }
            (other, _) => Err(self.wrong_pattern(describe(other), ty, span)),
        }
    }

    fn numeral(&self, value: &BigUint, ty: Type, span: Span) -> Result<Shape> {
        let term = Term::int(value.clone()).at(span)?;
        if ty != Type::nat() {
            return Ok(Shape::Literal(self.coerce(Built { term, span }, ty)?));
        }
        Ok(match value.to_usize().filter(|n| *n <= LARGEST_UNARY) {
            Some(times) => successors(Shape::Constructed(0, Vec::new()), times),
            None => Shape::Literal(super::natural(term, span)?),
        })
    }

    fn tuple<'p>(
        &mut self,
        pair: Known,
        parts: &'p [Pattern],
        ty: Type,
        span: Span,
        bound: &mut Vec<&'p Name>,
    ) -> Result<Shape> {
        let (first, rest) = match parts {
            [only] => return self.pattern(only, ty, bound),
            _ => (&parts[0], &parts[1..]),
        };
        let (left, right) = match (pair, KnownType::Pair.arguments_of(ty)) {
            (Known::Pair, Some([left, right])) => (*left, *right),
            (Known::Pair, _) => return Err(self.wrong_pattern("a pair `τ × σ`", ty, span)),
            _ if KnownType::Val.is(ty) => (ty, ty),
            _ => return Err(self.wrong_pattern("a Val", ty, span)),
        };
        let first = with_stack(|| self.pattern(first, left, bound))?;
        let rest = with_stack(|| self.tuple(pair, rest, right, span, bound))?;
        known(pair, vec![first, rest], span)
    }

    fn constructed<'p>(
        &mut self,
        name: &Name,
        parts: &'p [Pattern],
        ty: Type,
        span: Span,
        bound: &mut Vec<&'p Name>,
    ) -> Result<Shape> {
        let text = &name.text;
        let Some((datatype, index)) = names::constructor(self.env, text) else {
            let message = match self.closest_constructor(text) {
                Some(other) => format!("`{text}` is not a constructor; did you mean `{other}`?"),
                None => format!("`{text}` is not a constructor"),
            };
            return Err(Diagnostic::new(name.span, "unknown-name", message));
        };
        let mut pairs = Vec::new();
        if !datatype.ty.matches(ty, &mut pairs) {
            let made = format!("the type {}", self.show_type(datatype.ty));
            return Err(self.wrong_pattern(&made, ty, span));
        }
        let fields = &datatype.constructors[index].fields;
        if fields.len() != parts.len() {
            let (takes, given) = (count(fields.len(), "argument"), count(parts.len(), "argument"));
            let message = format!("`{text}` takes {takes}, but this pattern gives it {given}");
            return Err(Diagnostic::new(span, "pattern-arguments", message));
        }
        let parts = parts.iter().zip(fields);
        let parts =
            parts.map(|(p, ty)| with_stack(|| self.pattern(p, ty.substitute(&pairs), bound)));
        Ok(Shape::Constructed(index, parts.collect::<Result<_>>()?))
    }

    fn wrong_pattern(&self, matches: &str, examined: Type, span: Span) -> Diagnostic {
        let examined = self.show_type(examined);
        let message =
            format!("this pattern is for {matches}, but what it examines has type {examined}");
        Diagnostic::new(span, "type-mismatch", message)
    }
}

fn describe(pattern: &PatternKind) -> &'static str {
    match pattern {
        PatternKind::Sequence(_) | PatternKind::Cons(..) => "a sequence",
        PatternKind::Bool(_) => "a Bool",
        PatternKind::Number(_) => "a number",
        PatternKind::Plus(..) => "a Nat",
        _ => "a Val",
    }
}

fn known(constructor: Known, fields: Vec<Shape>, span: Span) -> Result<Shape> {
    let constant = constructor.constant().at(span)?;
    let made = fields.iter().try_fold(constant.ty(), |ty, _| Some(ty.as_fun()?.1));
    let siblings = made.and_then(Type::datatype).map(|datatype| &datatype.constructors);
    let index = siblings.and_then(|all| all.iter().position(|other| other.constant == constant));
    let index = index.expect("the core theories declare it as a constructor");
    Ok(Shape::Constructed(index, fields))
}

/// `shape + times`. `Nat`'s constructors are `zero` and `succ`, in that order.
fn successors(shape: Shape, times: usize) -> Shape {
    (0..times).fold(shape, |inner, _| Shape::Constructed(1, vec![inner]))
}

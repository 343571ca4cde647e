//! Patterns that tactics make for themselves.

use septrace_kernel::{Term, with_stack};
use septrace_logic::connective::{Form, Logic};
use septrace_syntax::Span;
use septrace_syntax::ast::{IntroPattern, IntroPatternKind, Name};

/// The pattern that substitutes an equation.
pub(crate) const SUBSTITUTE: &str = "rfl";

/// The same, but an equation that cannot be substituted is kept.
pub(crate) const SUBSTITUTE_IF_POSSIBLE: &str = "?rfl";

fn unplaced(kind: IntroPatternKind) -> IntroPattern {
    IntroPattern { kind, span: Span::default() }
}

pub(crate) fn wildcard() -> IntroPattern {
    unplaced(IntroPatternKind::Wildcard)
}

pub(crate) fn named(name: &str) -> IntroPattern {
    unplaced(IntroPatternKind::Name(Name { text: name.to_owned(), span: Span::default() }))
}

pub(crate) fn pair(left: IntroPattern, right: IntroPattern) -> IntroPattern {
    unplaced(IntroPatternKind::Tuple(vec![left, right]))
}

pub(crate) fn tuple(parts: Vec<IntroPattern>) -> IntroPattern {
    unplaced(IntroPatternKind::Tuple(parts))
}

pub(crate) fn alternatives(parts: Vec<IntroPattern>) -> IntroPattern {
    unplaced(IntroPatternKind::Alternatives(parts))
}

/// A pattern for all the `∃`, `∧` and `*` at the top of `formula`, with `leaf` for what is below.
pub(crate) fn for_conjunction(
    formula: Term,
    leaf: &mut dyn FnMut(Term) -> IntroPattern,
) -> IntroPattern {
    let is_prop = Logic::of(formula.ty()) == Some(Logic::Prop);
    let mut inside = |part| with_stack(|| for_conjunction(part, leaf));
    match Form::of(formula) {
        Form::Pure(inner) | Form::Spec(inner) => inside(inner),
        Form::Star(a, b) => pair(inside(a), inside(b)),
        Form::And(a, b) if !is_prop => pair(inside(a), inside(b)),
        Form::Exists(f) => match septrace_logic::terms::open(f) {
            Ok((_, body)) => pair(wildcard(), inside(body)),
            Err(_) => leaf(formula),
        },
        _ => leaf(formula),
    }
}

/// The names that `as (… | …)` gives to each case.
pub(crate) fn for_each_case(pattern: Option<&IntroPattern>) -> Vec<&[IntroPattern]> {
    let cases = match pattern {
        None => &[],
        Some(IntroPattern { kind: IntroPatternKind::Alternatives(cases), .. }) => &cases[..],
        Some(single) => std::slice::from_ref(single),
    };
    let names = |case| match case {
        &IntroPattern { kind: IntroPatternKind::Tuple(ref parts), .. } => &parts[..],
        IntroPattern { kind: IntroPatternKind::Wildcard, .. } => &[],
        _ => std::slice::from_ref(case),
    };
    cases.iter().map(names).collect()
}

pub(crate) fn names_in(pattern: &IntroPattern) -> Vec<String> {
    match &pattern.kind {
        IntroPatternKind::Name(name) => vec![name.text.clone()],
        IntroPatternKind::Wildcard => Vec::new(),
        IntroPatternKind::Tuple(parts) | IntroPatternKind::Alternatives(parts) => {
            with_stack(|| parts.iter().flat_map(names_in).collect())
        }
    }
}

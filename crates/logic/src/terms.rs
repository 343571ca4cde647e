//! Small ways to build terms and take them apart.

use num_bigint::{BigInt, Sign};
use rustc_hash::FxHashMap;
use septrace_kernel::{Builtin, Const, Term, TermKind, Type, with_stack};

use crate::{Error, Known, KnownType, Result, Views};

/// Applies a polymorphic constant, at the type that the arguments call for.
pub fn apply_constant(constant: Const, arguments: &[Term]) -> Result<Term> {
    let (mut ty, mut pairs) = (constant.ty(), Vec::new());
    for argument in arguments {
        let Some((from, to)) = ty.as_fun() else { break };
        // A mismatch is reported by the application below.
        from.matches(argument.ty(), &mut pairs);
        ty = to;
    }
    Ok(constant.instance(&pairs).apply(arguments)?)
}

/// The name of a variable, a constant, or the variable that a λ binds.
pub fn name_of(term: Term) -> Option<&'static str> {
    match term.kind() {
        TermKind::Var(name, _) | TermKind::Lam(name, ..) if !name.is_empty() => Some(name),
        TermKind::Const(constant) => Some(constant.name()),
        _ => None,
    }
}

/// A new variable for a function's parameter, named as the function names it.
pub fn parameter_of(function: Term) -> Result<Term> {
    let (from, _) = function.ty().as_fun().ok_or_else(|| wrong_form(function, "a function"))?;
    let name = if let TermKind::Lam(name, ..) = function.kind() { name } else { "" };
    Ok(Term::var(if name.is_empty() { "x" } else { name }, from))
}

/// A new variable, and the function applied to it.
pub fn open(function: Term) -> Result<(Term, Term)> {
    let variable = parameter_of(function)?;
    Ok((variable, function.app(variable)?))
}

/// Opens all the leading quantifiers that `body_of` recognises, in one pass where it can.
pub fn open_all(
    mut term: Term,
    body_of: impl Fn(Term) -> Option<Term> + Copy,
) -> Result<(Vec<Term>, Term)> {
    let mut variables = Vec::new();
    while body_of(term).is_some() {
        let (start, mut inner) = (variables.len(), term);
        while let Some(function) = body_of(inner) {
            variables.push(parameter_of(function)?);
            let TermKind::Lam(_, _, body) = function.kind() else { break };
            inner = body;
        }
        term = term.open_layers(&variables[start..], body_of)?;
    }
    Ok((variables, term))
}

/// New variables for the leading `∀`s of a `Bool`, and what is under them.
pub fn open_foralls(term: Term) -> Result<(Vec<Term>, Term)> {
    open_all(term, |term| term.as_builtin(Builtin::Forall).map(|[p]| p))
}

/// The operands of a tree of one binary operator, from the left.
pub fn operands(term: Term, split: impl Fn(Term) -> Option<[Term; 2]>) -> Vec<Term> {
    let (mut found, mut pending) = (Vec::new(), vec![term]);
    while let Some(term) = pending.pop() {
        match split(term) {
            Some([left, right]) => pending.extend([right, left]),
            None => found.push(term),
        }
    }
    found
}

pub fn conjuncts(term: Term) -> Vec<Term> {
    operands(term, |term| term.as_builtin(Builtin::And))
}

/// The parts of a separating conjunction.
pub fn star_operands(term: Term) -> Vec<Term> {
    operands(term, |term| term.as_known(Known::Star))
}

/// `⊤` as a `Prop`.
pub fn top() -> Result<Term> {
    Known::Pure.of(&[Term::boolean(true)])
}

/// The separating conjunction, grouped to the left as the parser groups it.
pub fn star_all(parts: &[Term]) -> Result<Term> {
    let Some((first, rest)) = parts.split_first() else { return top() };
    rest.iter().try_fold(*first, |all, part| Known::Star.of(&[all, *part]))
}

/// The sequence `[items]`.
pub fn sequence(element: Type, items: &[Term]) -> Result<Term> {
    let empty = Known::Nil.constant()?.at(KnownType::Seq.apply(&[element])?)?;
    items.iter().try_rfold(empty, |rest, item| Known::Cons.of(&[*item, rest]))
}

/// The value `#name`.
pub fn tag(name: &str) -> Result<Term> {
    Known::VTag.of(&[Term::int(tag_number(name))?])
}

pub fn tag_number(name: &str) -> BigInt {
    BigInt::from_bytes_be(Sign::Plus, name.as_bytes())
}

/// The text that a tag's number spells, if any. It need not be a well-formed name.
pub fn tag_name(number: &BigInt) -> Option<String> {
    let (sign, bytes) = number.to_bytes_be();
    (sign == Sign::Plus).then(|| String::from_utf8(bytes).ok())?
}

/// Replaces each outermost closed subterm for which `replacement` gives a term.
pub fn replace(term: Term, replacement: &mut dyn FnMut(Term) -> Option<Term>) -> Result<Term> {
    fn visit(
        term: Term,
        replacement: &mut dyn FnMut(Term) -> Option<Term>,
        done: &mut FxHashMap<u64, Term>,
    ) -> Result<Term> {
        if let Some(found) = done.get(&term.exact_serial()).copied().or_else(|| replacement(term)) {
            return Ok(found);
        }
        let mut inside = |part| with_stack(|| visit(part, replacement, done));
        let result = match term.kind() {
            TermKind::App(function, argument) => inside(function)?.app(inside(argument)?)?,
            TermKind::Lam(..) => {
                let (variable, body) = open(term)?;
                Term::lam(variable, inside(body)?)?
            }
            _ => return Ok(term),
        };
        done.insert(term.exact_serial(), result);
        Ok(result)
    }
    visit(term, replacement, &mut FxHashMap::default())
}

/// `λx. term`, with `x` for every occurrence of `part`.
pub fn abstract_over(part: Term, term: Term) -> Result<Term> {
    if part.is_var() {
        return Ok(Term::lam(part, term)?);
    }
    let hole = Term::var("x", part.ty());
    let body = replace(term, &mut |found| match found == part {
        true => Some(hole),
        false => (found.newest_variable() < part.newest_variable()).then_some(found),
    })?;
    Ok(Term::lam(hole, body)?)
}

/// The error for a term that is not of the form that a derived rule needs.
pub fn wrong_form(term: Term, expected: &'static str) -> Error {
    Error::Kernel(septrace_kernel::Error::WrongForm { term, expected })
}

//! Where printed text needs a type annotation to elaborate back to the same term.
//!
//! A term is *evident* if its text alone has its type. A coercion, `ε` or an `Int` numeral is not.
//! Each type that inference must find needs one evident term, or else the context, to show it.

use num_traits::Signed;
use septrace_kernel::{Builtin, Term, TermKind, Type, TypeKind, with_stack};
use septrace_logic::{Known, KnownType, Views};

use super::layout::Layout;
use super::terms::notation_arity;
use crate::coercion::{Base, natural_operation};

/// How much of a term's type its context shows.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Need {
    /// All of it.
    Given,
    /// For a λ, the types of its variables but not of its body.
    Parameters,
    /// None of it.
    Alone,
}

impl Need {
    /// For an argument that is all there is to show a type. Left alone, `ε` is a `seq Val`.
    pub fn sole(argument: Term) -> Need {
        let of_values =
            KnownType::Seq.arguments_of(argument.ty()).is_some_and(|e| KnownType::Val.is(e[0]));
        if of_values && argument.as_known::<0>(Known::Nil).is_some() {
            Need::Given
        } else {
            Need::Alone
        }
    }
}

/// What a coercion is applied to.
pub(super) fn coerced(term: Term) -> Option<Term> {
    let silent = [Known::VInt, Known::VLoc, Known::Pure, Known::SpecPure];
    let known = || silent.into_iter().find_map(|known| term.as_known(known));
    term.as_builtin(Builtin::IntOfNat).or_else(known).map(|[inner]| inner)
}

/// The general types of a constant's first `count` parameters, as far as it has them, and the rest.
fn signature(head: Term, count: usize) -> (Vec<Type>, Type) {
    let mut rest = head.as_const().map_or(Type::bool(), |constant| constant.ty());
    let mut parameters = Vec::new();
    while let Some((from, to)) = rest.as_fun().filter(|_| parameters.len() < count) {
        parameters.push(from);
        rest = to;
    }
    (parameters, rest)
}

/// Whether the term is printed as a λ.
fn is_lambda(term: Term) -> bool {
    matches!(term.kind(), TermKind::Lam(..))
        || notation_arity(term.head()).is_some_and(|arity| term.spine().1.len() < arity)
}

impl Layout<'_> {
    pub fn needs_annotation(&mut self, term: Term, need: Need) -> bool {
        // A constant of any type takes the largest that fits, even where a coercion was meant.
        let is_any =
            term.head().as_const().is_some_and(|c| matches!(c.ty().kind(), TypeKind::Var(_)));
        (need != Need::Given || is_any)
            && !self.quoting
            && !is_lambda(term)
            && !self.is_evident(term)
    }

    pub fn is_evident(&mut self, term: Term) -> bool {
        if let Some(known) = self.evident.get(&term.exact_serial()) {
            return *known;
        }
        let evident = with_stack(|| self.decide_evident(term));
        self.evident.insert(term.exact_serial(), evident);
        evident
    }

    fn decide_evident(&mut self, term: Term) -> bool {
        if let Some(value) = term.as_int() {
            return value.is_negative();
        }
        if coerced(term).is_some() || is_lambda(term) || term.as_known::<0>(Known::Unit).is_some() {
            return false;
        }
        if let Some(operands) = natural_operation(term) {
            return operands.into_iter().any(|operand| self.is_evident(operand));
        }
        let (head, arguments) = term.spine();
        let (parameters, result) = signature(head, arguments.len());
        let skipped = usize::from(term.known_head() == Some(Known::At) && arguments.len() > 2);
        result.variables().into_iter().all(|variable| {
            let mut shown = parameters.iter().zip(&arguments).skip(skipped);
            shown.any(|(ty, argument)| self.shows(*argument, *ty, variable))
        })
    }

    /// Whether an argument shows one variable of its general type. A λ shows only its body's.
    fn shows(&mut self, mut argument: Term, mut general: Type, variable: Type) -> bool {
        while let (TermKind::Lam(_, _, body), Some((_, to))) = (argument.kind(), general.as_fun()) {
            (argument, general) = (body, to);
        }
        general.variables().contains(&variable) && self.is_evident(argument)
    }

    /// What each argument of an application needs, when the type of the whole is given.
    pub fn argument_needs(&mut self, head: Term, arguments: &[Term]) -> Vec<Need> {
        let mut needs = vec![Need::Given; arguments.len()];
        let (parameters, result) = signature(head, arguments.len());
        // A result that is just a type variable may be coerced, so its context shows nothing.
        let is_bare = matches!(result.kind(), TypeKind::Var(_));
        let mut shown = if is_bare { Vec::new() } else { result.variables() };
        let mut order: Vec<usize> =
            (0..parameters.len()).filter(|index| parameters[*index].has_variables()).collect();
        order.sort_by_cached_key(|&i| {
            let is_empty = arguments[i].as_known::<0>(Known::Nil).is_some();
            (!self.is_evident(arguments[i]), is_lambda(arguments[i]), is_empty)
        });
        for index in order {
            let is_shown =
                |ty: Type| ty.variables().iter().all(|variable| shown.contains(variable));
            let mut domains =
                std::iter::successors(parameters[index].as_fun(), |(_, to)| to.as_fun());
            needs[index] = match parameters[index] {
                ty if is_shown(ty) => Need::Given,
                ty if ty.as_fun().is_some() && domains.all(|(from, _)| is_shown(from)) => {
                    Need::Parameters
                }
                _ if result.has_variables() => Need::Alone,
                _ => Need::sole(arguments[index]),
            };
            shown.extend(parameters[index].variables());
        }
        needs
    }

    /// What the first of some terms needs, where they take the least type that all coerce to.
    pub fn first_need(&mut self, siblings: &[Term]) -> Need {
        let is_coercible = Base::of(siblings[0].ty()).is_some();
        match is_coercible && !siblings.iter().any(|sibling| self.is_evident(*sibling)) {
            true => Need::Alone,
            false => Need::Given,
        }
    }
}

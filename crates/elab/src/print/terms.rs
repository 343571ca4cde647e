//! Atoms, applications and the other notations of terms.

use num_bigint::BigInt;
use num_traits::{One, Signed};
use septrace_kernel::{Builtin, Datatype, Term, TermKind, Type, with_stack};
use septrace_logic::constructors::{as_case, constructor_index};
use septrace_logic::terms::{name_of, tag_name};
use septrace_logic::{Known, Views};
use septrace_syntax::{continues_name, starts_name};

use super::annotation::{Need, coerced};
use super::layout::{Doc, Layout, Level, Piece};
use super::operators::is_world;
use crate::coercion::{is_natural, natural_operation, outside_value};

/// Whether a `Nat` is printed as a numeral or as arithmetic.
pub(super) fn is_numeric_form(natural: Term) -> bool {
    natural.as_builtin::<1>(Builtin::NatOfInt).is_some() || constructor_index(natural).is_some()
}

/// For `succ(… succ(n))`, the `n` unless it is `zero`, and the number of `succ`s.
pub(super) fn as_successors(term: Term) -> Option<(Option<Term>, u64)> {
    (term.ty() == Type::nat() && constructor_index(term).is_some()).then_some(())?;
    let (mut start, mut count) = (term, 0);
    while let (Some(_), Some((_, inner))) = (constructor_index(start), start.as_app()) {
        (start, count) = (inner, count + 1);
    }
    Some((constructor_index(start).is_none().then_some(start), count))
}

/// The first parts and the last of `pair(a, pair(b, …))`.
pub(super) fn nested_parts(mut term: Term, pair: Known) -> (Vec<Term>, Term) {
    let mut parts = Vec::new();
    while let Some([first, rest]) = term.as_known(pair) {
        parts.push(first);
        term = rest;
    }
    (parts, term)
}

/// `#name`, if this is a tag that can be written so.
pub(super) fn tag_text(term: Term) -> Option<String> {
    let [number] = term.as_known(Known::VTag)?;
    let name = tag_name(number.as_int()?)?;
    (name.starts_with(starts_name) && name.chars().all(continues_name)).then(|| format!("#{name}"))
}

/// The number of arguments of a constant that has no name, and so can be shown only with them all.
pub(super) fn notation_arity(head: Term) -> Option<usize> {
    use Builtin::*;
    let constant = head.as_const()?;
    let examined = head.ty().as_fun().and_then(|(from, _)| from.datatype());
    match (constant.builtin(), examined) {
        (Some(True | False | Choose | IntOfNat | NatOfInt), _) => None,
        (Some(Not | Neg | Forall | Exists), _) => Some(1),
        (Some(Ite), _) => Some(3),
        (Some(_), _) => Some(2),
        (None, Some(datatype)) if datatype.case == constant => {
            Some(datatype.constructors.len() + 1)
        }
        (None, _) => (constant == Datatype::nat().constructors[1].constant).then_some(1),
    }
}

impl<'d> Layout<'d> {
    pub fn term(&mut self, term: Term, need: Need) -> Piece<'d> {
        if !self.has_room() {
            return self.ellipsis();
        }
        with_stack(|| match self.needs_annotation(term, need) {
            true => self.annotated(term),
            false => self.unannotated(term, need),
        })
    }

    pub fn given(&mut self, term: Term) -> Doc<'d> {
        self.term(term, Need::Given).doc
    }

    fn annotated(&mut self, term: Term) -> Piece<'d> {
        let inner = self.unannotated(term, Need::Given).inner(Level::Block);
        Piece::atom(inner + ": " + self.ty(term.ty())).bracketed()
    }

    fn unannotated(&mut self, term: Term, need: Need) -> Piece<'d> {
        match term.kind() {
            TermKind::Var(..) => Piece::atom(self.variable(term)),
            TermKind::Bound(index) => Piece::atom(self.text(format!("^{index}"))),
            TermKind::Int(value) => self.numeral(value),
            TermKind::Lam(..) => self.lambda(term, need),
            TermKind::Const(_) | TermKind::App(..) => {
                let (head, arguments) = term.spine();
                match notation_arity(head) {
                    Some(arity) if arguments.len() < arity => self.lambda(term, need),
                    Some(arity) if arguments.len() > arity => {
                        self.applied_result(term, &arguments[arity..])
                    }
                    _ => self.notation(term).unwrap_or_else(|| self.application(head, &arguments)),
                }
            }
        }
    }

    pub fn variable(&mut self, variable: Term) -> Doc<'d> {
        if self.quoting && name_of(variable) == Some("_") && !self.names.is_bound(variable) {
            return self.text("_");
        }
        let name = self.names.free(variable);
        self.text(name)
    }

    pub fn numeral(&mut self, value: &BigInt) -> Piece<'d> {
        // A long numeral counts as one part for each word of it.
        let words = usize::try_from(value.bits() / 64).unwrap_or(usize::MAX);
        if !self.has_room_for(words) {
            return self.ellipsis();
        }
        let level = if value.is_negative() { Level::Prefix } else { Level::Atom };
        Piece::new(self.text(value.to_string()), level)
    }

    fn application(&mut self, head: Term, arguments: &[Term]) -> Piece<'d> {
        let function = Piece::atom(match head.as_const() {
            Some(constant) => self.text(self.names.constant(self.env, constant, false)),
            None => self.given(head),
        });
        if arguments.is_empty() {
            return function;
        }
        let needs = self.argument_needs(head, arguments);
        let arguments =
            self.each(arguments.iter().zip(needs), |this, (x, need)| this.term(*x, need).doc);
        self.call(function, arguments)
    }

    /// A notation that gives a function, and the arguments that it is then applied to.
    fn applied_result(&mut self, term: Term, extra: &[Term]) -> Piece<'d> {
        let function = extra.iter().fold(term, |term, _| term.as_app().map_or(term, |(f, _)| f));
        let function = self.term(function, Need::Alone);
        let arguments = self.each(extra, |this, argument| this.given(*argument));
        self.call(function, arguments)
    }

    fn notation(&mut self, term: Term) -> Option<Piece<'d>> {
        if let Some(inner) = coerced(term) {
            return Some(self.under_coercion(inner));
        }
        self.literal(term)
            .or_else(|| self.operation(term))
            .or_else(|| self.prefixed(term))
            .or_else(|| self.natural(term))
            .or_else(|| self.of_sequence(term))
            .or_else(|| self.branching(term))
            .or_else(|| self.quantified(term))
            .or_else(|| self.about_programs(term))
    }

    fn under_coercion(&mut self, inner: Term) -> Piece<'d> {
        let is_pinned = match inner.ty() {
            // A `match` on `Nat`s would be elaborated at the type that is wanted.
            ty if ty == Type::nat() && as_case(inner).is_some() => !self.quoting,
            // These come to `Val` by way of `Int` in any case.
            ty if ty == Type::int()
                && (inner.as_int().is_some()
                    || coerced(inner).is_some()
                    || natural_operation(inner).is_some()) =>
            {
                false
            }
            _ => self.needs_annotation(inner, Need::Alone),
        };
        if is_pinned { self.annotated(inner) } else { self.unannotated(inner, Need::Given) }
    }

    fn literal(&mut self, term: Term) -> Option<Piece<'d>> {
        if term.as_const().is_some() && term.ty() == Type::bool() {
            let value = [true, false].into_iter().find(|value| Term::boolean(*value) == term)?;
            return Some(Piece::atom(self.symbol(if value { "⊤" } else { "⊥" })));
        }
        let known = term.known_head()?;
        let (mut parts, last) = nested_parts(term, known);
        let (open, close) = match known {
            Known::Unit | Known::VUnit => return Some(Piece::atom(self.text("()"))),
            Known::Nil => return Some(Piece::atom(self.symbol("ε"))),
            Known::VTag => return Some(Piece::atom(self.text(tag_text(term)?))),
            Known::Cons if last.as_known::<0>(Known::Nil).is_some() => ("[", "]"),
            Known::Pair if !parts.is_empty() => ("(", ")"),
            Known::VPair if !parts.is_empty() => ("⟨", "⟩"),
            _ => return None,
        };
        parts.extend((known != Known::Cons).then_some(last));
        let parts = self.each(parts, Self::given);
        Some(self.list(open, parts, close))
    }

    fn prefixed(&mut self, term: Term) -> Option<Piece<'d>> {
        if let Some([inner]) = term.as_builtin(Builtin::Neg) {
            // `-5` would be read as one numeral.
            let need = if inner.as_int().is_some() { Need::Alone } else { Need::Given };
            let inner = self.term(inner, need).inner(Level::Atom);
            return Some(Piece::new(self.text("-") + inner, Level::Prefix));
        }
        let [inner] = (term.as_builtin(Builtin::Not))
            .or_else(|| term.as_known(Known::PropNot))
            .or_else(|| term.as_known(Known::SpecNot))?;
        let inner = self.term(inner, Need::Alone);
        // `¬a < b` parses, but is easily misread.
        let is_clear = inner.level == Level::Not || inner.level == Level::Atom && !inner.open;
        Some(Piece::new(self.symbol("¬") + inner.bracketed_if(!is_clear).doc, Level::Not))
    }

    /// `nat(…)` of arithmetic on `Nat`s, `zero` and `succ`.
    fn natural(&mut self, term: Term) -> Option<Piece<'d>> {
        if let Some([inner]) = term.as_builtin(Builtin::NatOfInt) {
            let is_arithmetic = inner.as_int().is_some()
                || natural_operation(inner).is_some()
                    && inner.as_builtin::<3>(Builtin::Ite).is_none();
            return (is_arithmetic && is_natural(inner))
                .then(|| self.unannotated(inner, Need::Given));
        }
        Some(match as_successors(term)? {
            (None, count) => self.numeral(&count.into()),
            (Some(start), count) => {
                let start = self.term(start, Need::Given).inner(Level::Sum);
                Piece::new(start + format!(" + {count}"), Level::Sum)
            }
        })
    }

    fn of_sequence(&mut self, term: Term) -> Option<Piece<'d>> {
        if let Some([sequence]) = term.as_known(Known::Length) {
            let sequence = self.term(sequence, Need::sole(sequence)).inner(Level::Cons);
            return Some(Piece::atom(sequence.enclose("|", "|")));
        }
        if let Some([outside, sequence, position]) = term.as_known(Known::At) {
            (outside_value(outside.ty()).ok()? == outside).then_some(())?;
            let sequence = self.term(sequence, Need::sole(sequence)).inner(Level::Atom);
            return Some(Piece::atom(sequence + self.given(position).brackets()));
        }
        let [sequence, skipped] = term.as_known(Known::Drop)?;
        let [first, one] = skipped.as_builtin(Builtin::Sub)?;
        one.as_int()?.is_one().then_some(())?;
        let taken = sequence.as_known(Known::Take);
        let sequence = self.term(taken.map_or(sequence, |[whole, _]| whole), Need::Given);
        let range = self.given(first) + ".." + taken.map(|[_, last]| self.given(last));
        Some(Piece::atom(sequence.inner(Level::Atom) + range.brackets()))
    }

    fn branching(&mut self, term: Term) -> Option<Piece<'d>> {
        let Some([test, yes, no]) = term.as_builtin(Builtin::Ite) else {
            let (examined, branches) = as_case(term)?;
            return self.matching(examined, &branches);
        };
        // The coercion from `Nat` goes into the branches by itself.
        let need = if is_natural(term) { Need::Given } else { self.first_need(&[yes, no]) };
        let (test, yes, no) = (self.given(test), self.term(yes, need).doc, self.given(no));
        Some(self.conditional(test, yes, Some(no)))
    }

    fn about_programs(&mut self, term: Term) -> Option<Piece<'d>> {
        if let Some([theta, holds]) = term.as_known(Known::SpecEntails) {
            return is_world(theta).then(|| self.term(holds, Need::Given));
        }
        if let Some([pre, program, post]) = term.as_known(Known::Triple) {
            let (pre, program) = (self.assertion(pre), self.program(program).doc.group());
            let doc = pre + self.line() + program + self.line() + self.postcondition(post);
            return Some(Piece::atom(doc.group().align()));
        }
        let program = self.program_notation(term)?;
        Some(Piece::atom(self.text("`") + program.bracketed().doc))
    }
}

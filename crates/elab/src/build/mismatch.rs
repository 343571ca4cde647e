//! The wording of type errors.

use septrace_kernel::{Term, Type};
use septrace_logic::KnownType;
use septrace_syntax::{Span, ast};

use super::{Builder, Built};
use crate::coercion::{Base, coerces};
use crate::diagnostic::count;
use crate::{Diagnostic, PrintOptions, Printer};

const BETWEEN_LOGICS: &str = "`spec(S)` makes a Prop of a Spec, and `valid(P)` a Spec of a Prop";

impl Builder<'_> {
    /// A term on one line, cut short if it is long.
    pub(super) fn show(&self, term: Term) -> String {
        let options = PrintOptions { width: 10_000, size_limit: 24, ..PrintOptions::default() };
        Printer::in_scope(self.env, self.scope).with_options(options).as_written(term)
    }

    pub(super) fn show_type(&self, ty: Type) -> String {
        Printer::new(self.env).ty(ty)
    }

    fn has_type(&self, term: Term) -> String {
        format!("`{}` has type {}", self.show(term), self.show_type(term.ty()))
    }

    /// "`x` has type τ, but `rest`", with the first advice there is.
    fn wrong_type(&self, found: Built, rest: &str, advice: Option<String>) -> Diagnostic {
        let message = format!("{}, but {rest}", self.has_type(found.term));
        Diagnostic { help: advice, ..Diagnostic::new(found.span, "type-mismatch", message) }
    }

    pub(super) fn mismatch(&self, found: Built, expected: Type) -> Diagnostic {
        let rest = format!("{} is needed here", self.show_type(expected));
        let mut error = self.wrong_type(found, &rest, self.advice(found.term, expected));
        if Base::of(found.term.ty()) == Some(Base::Val)
            && Base::of(expected).is_some_and(Base::is_number)
        {
            // Students meet this one first, so the remedy is in the message itself.
            let (value, ty) = (self.show(found.term), self.show_type(expected));
            let n = if value == "n" { "m" } else { "n" };
            error.message += &format!("; write `∃{n}: {ty}. {value} = {n} ∧ …` and use `{n}`");
        }
        error
    }

    fn advice(&self, found: Term, expected: Type) -> Option<String> {
        use Base::*;
        let ty = found.ty();

        let holds_one = |outer, inner| {
            KnownType::Seq.arguments_of(outer).is_some_and(|element| coerces(inner, element[0]))
        };
        let advice = match (Base::of(ty), Base::of(expected)) {
            (_, Some(sort)) if sort.is_formula() && self.is_unannotated(found) => {
                return Some(self.never_guessed(found, expected));
            }
            (Some(Val), Some(Nat | Int)) => {
                "a value need not be a number, and a program's result and variables are values"
            }
            (Some(Int), Some(Nat)) => {
                "an Int may be negative, and `-` always gives one; `nat(…)` turns a negative Int to 0"
            }
            (Some(Prop), Some(Spec)) | (Some(Spec), Some(Prop)) => BETWEEN_LOGICS,
            (Some(Prop), Some(Bool)) => {
                "a Prop speaks of resources, so it is not simply true or false; `P ⊢ Q` is a Bool"
            }
            (Some(Spec), Some(Bool)) => "a Spec is not simply true or false; `S ⊢ T` is a Bool",
            (Some(Bool), Some(Val | Int | Nat)) => "for a number, write `if … then 1 else 0 end`",
            (Some(Nat | Int | Val), Some(Bool)) => "compare it with something, as in `… > 0`",
            (None, Some(Val)) if KnownType::Pair.is(ty) => "a pair of values is written `⟨a, b⟩`",
            (Some(Val), None) if KnownType::Pair.is(expected) => {
                "`(a, b)`, `fst` and `snd` are for the type `τ × σ`; \
                 to take a value apart, write `∃a b. v = ⟨a, b⟩ ∧ …`"
            }
            _ if arity(ty) > arity(expected) && !self.unannotated.contains(&found) => {
                return Some(format!(
                    "it needs {}",
                    count(arity(ty) - arity(expected), "more argument")
                ));
            }
            _ if expected.as_fun().is_some_and(|(_, result)| result == ty) => {
                "make it a function, by writing `λx.` in front"
            }
            _ if holds_one(expected, ty) => {
                "`[x]` is a sequence of one element, and `s · x` adds one element to `s`"
            }
            _ if holds_one(ty, expected) => {
                "an element of `s` is `s[n]`; to join two sequences, use `++`"
            }
            (None, None) if differ_by_coercion(ty, expected) => {
                "coercions do not pass through `seq`, `×` or `→`; convert with `map` or a `λ`"
            }
            _ => return None,
        };
        Some(advice.to_owned())
    }

    fn is_unannotated(&self, term: Term) -> bool {
        Base::of(term.ty()) == Some(Base::Val) && self.unannotated.contains(&term.head())
    }

    fn never_guessed(&self, found: Term, sort: Type) -> String {
        let (head, arguments) = found.spine();
        let ty = Type::curried(&arguments.iter().map(|a| a.ty()).collect::<Vec<_>>(), sort);
        let (name, ty) = (self.show(head), self.show_type(ty));
        format!(
            "a variable is never guessed to be a Bool, a Prop or a Spec: bind it as `{name}: {ty}`"
        )
    }

    pub(super) fn star_is_not_times(&self, operand: Built) -> Diagnostic {
        let message = format!(
            "`*` is the separating conjunction, but {}; to multiply, write `×` or `times`",
            self.has_type(operand.term)
        );
        let prop = Base::Prop.ty().ok().filter(|_| self.is_unannotated(operand.term));
        let help = prop.map(|prop| self.never_guessed(operand.term, prop));
        Diagnostic { help, ..Diagnostic::new(operand.span, "star-is-not-times", message) }
    }

    pub(super) fn not_a_formula(&self, found: Built) -> Diagnostic {
        let advice = self.advice(found.term, Type::bool());
        self.wrong_type(found, "a Bool, a Prop or a Spec is needed here", advice)
    }

    pub(super) fn not_a_sequence(&self, found: Built) -> Diagnostic {
        let advice = (Base::of(found.term.ty()).is_some_and(Base::is_number)).then(|| {
            "`|s|` is the length of a sequence, and `·` adds an element to one".to_owned()
        });
        self.wrong_type(found, "a sequence is needed here", advice)
    }

    pub(super) fn not_a_collection(&self, found: Built) -> Diagnostic {
        self.wrong_type(found, "`∈` needs a sequence or a predicate on its right", None)
    }

    pub(super) fn not_a_value(&self, found: Built) -> Diagnostic {
        let advice = match found.term.ty().as_fun() {
            Some(_) => "a program can call only values: declare the function with `fun`",
            None => "a program may mention a Val, a Nat, an Int, a Loc or an Exp",
        };
        self.wrong_type(found, "a program needs a value here", Some(advice.to_owned()))
    }

    pub(super) fn unlike_branches(&self, branch: Built, earlier: Type) -> Diagnostic {
        let rest = format!("the branch before it has type {}", self.show_type(earlier));
        self.wrong_type(branch, &rest, self.advice(branch.term, earlier))
    }

    pub(super) fn unlike_formulas(&self, left: Built, right: Built) -> Diagnostic {
        let rest = format!("what it is joined to has type {}", self.show_type(left.term.ty()));
        self.wrong_type(right, &rest, Some(BETWEEN_LOGICS.to_owned()))
    }

    pub(super) fn unlike_sides(&self, left: Built, right: Built) -> Diagnostic {
        let (a, b) = (left.term, right.term);
        let both = Built { span: left.span.to(right.span), ..left };
        let rest = format!("{}, so the two cannot be compared", self.has_type(b));
        let (first, second) = if self.is_unannotated(b) { (b, a) } else { (a, b) };
        let advice = self.advice(first, second.ty()).or_else(|| self.advice(second, first.ty()));
        self.wrong_type(both, &rest, advice)
    }

    pub(super) fn too_many_arguments(
        &self,
        function: Built,
        takes: usize,
        arguments: &[ast::Term],
        span: Span,
    ) -> Diagnostic {
        if takes > 0 {
            let message = format!(
                "`{}` takes {}, but is given {}",
                self.show(function.term),
                count(takes, "argument"),
                arguments.len()
            );
            let help = format!("its type is {}", self.show_type(function.term.ty()));
            return Diagnostic::new(span, "too-many-arguments", message).with_help(help);
        }
        let message = format!("{}, so it takes no arguments", self.has_type(function.term));
        let error = Diagnostic::new(span, "not-a-function", message);
        match Base::of(function.term.ty()) {
            Some(Base::Val) => error.with_help(
                "only a program can call a value, as in `{P} f(x) {r. Q}`; \
                 a function of the logic is declared with `def`",
            ),
            _ if KnownType::Seq.is(function.term.ty()) => {
                error.with_help("an element of a sequence is written `s[n]`")
            }
            _ => error,
        }
    }

    /// A theorem's statement, which must be a `Bool` or a `Spec`.
    pub fn statement(&mut self, statement: &ast::Term) -> crate::Result<Term> {
        let found = self.built(statement)?;
        let advice = match Base::of(found.term.ty()) {
            Some(Base::Bool | Base::Spec) => return Ok(found.term),
            Some(Base::Prop) => Some(
                "to claim that it always holds, write `valid(…)`, or an entailment `P ⊢ Q`".into(),
            ),
            _ => self.advice(found.term, Type::bool()),
        };
        let error = self.wrong_type(found, "a statement must be a Bool or a Spec", advice);
        Err(Diagnostic { code: "not-a-statement", ..error })
    }
}

fn arity(ty: Type) -> usize {
    std::iter::successors(ty.as_fun(), |(_, to)| to.as_fun()).count()
}

/// Whether two types are made the same way from parts that a coercion relates.
fn differ_by_coercion(a: Type, b: Type) -> bool {
    let related = |(a, b): (&Type, &Type)| coerces(*a, *b) || coerces(*b, *a);
    match (a.as_app().zip(b.as_app()), a.as_fun().zip(b.as_fun())) {
        (Some(((f, left), (g, right))), _) => f == g && left.iter().zip(right).all(related),
        (_, Some(((p, q), (r, s)))) => related((&p, &r)) && related((&q, &s)),
        _ => false,
    }
}

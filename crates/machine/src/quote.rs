//! From values back to terms.

use rustc_hash::FxHashMap;
use septrace_kernel::{Builtin, Term, TermKind, Type, with_stack};
use septrace_logic::terms::parameter_of;
use septrace_logic::{Known, KnownType, Result};

use crate::Evaluator;
use crate::code::signature;
use crate::value::{Closure, Data, Value};

struct Quoter<'a> {
    evaluator: &'a Evaluator,
    /// Data may share its parts. The values outlive the quoter, so their addresses stay theirs.
    done: FxHashMap<(*const Data, Type), Term>,
}

impl Evaluator {
    /// A term for a value of type `ty`, unless part of the value is unknown. A table of
    /// programs becomes a program that behaves like it.
    pub fn quote(&self, value: &Value, ty: Type) -> Option<Term> {
        Quoter { evaluator: self, done: FxHashMap::default() }.value(value, ty)
    }
}

impl Quoter<'_> {
    fn value(&mut self, value: &Value, ty: Type) -> Option<Term> {
        match self.evaluator.resolve(value).ok()? {
            Value::Bool(truth) => Some(Term::boolean(truth)),
            Value::Data(data) => with_stack(|| self.data(&data, ty)),
            Value::Closure(closure) => self.inside(closure.lambda.term, &closure, &mut Vec::new()),
            Value::Hole(table) => {
                let ((from, to), table) = (ty.as_fun()?, &self.evaluator.holes[table]);
                let otherwise = self.value(table.otherwise.as_ref()?, to)?;
                let (x, mut body) = (Term::var("x", from), otherwise);
                for (argument, result) in table.entries.iter().rev() {
                    let (argument, result) = (self.value(argument, from)?, self.value(result, to)?);
                    body = match KnownType::Val.is(from) && KnownType::Exp.is(to) {
                        true if result != body => {
                            program_conditional(x, argument, result, body).ok()?
                        }
                        _ => conditional(x.equals(argument).ok()?, result, body)?,
                    };
                }
                Term::lam(x, body).ok()
            }
            number => {
                let literal = Term::int(number.as_integer()?).ok()?;
                if ty == Type::nat() {
                    Builtin::NatOfInt.of(&[literal]).ok()
                } else {
                    Some(literal)
                }
            }
        }
    }

    fn data(&mut self, data: &Data, ty: Type) -> Option<Term> {
        if let Some(term) = self.done.get(&(data, ty)) {
            return Some(*term);
        }
        let head = match data.symbol.index {
            Some(index) => self.evaluator.shapes.of(ty).get(index as usize)?.symbol.head,
            None => data.head(),
        };
        let fields = data.fields.iter().zip(signature(head.ty()).0);
        let fields: Option<Vec<_>> = fields.map(|(field, ty)| self.value(field, ty)).collect();
        let term = head.apply(&fields?).ok()?;
        self.done.insert((data, ty), term);
        Some(term)
    }

    /// A part of a closure's term, with what it captured put in. `opened` has a variable for
    /// each binder on the way to the part.
    fn inside(&mut self, part: Term, closure: &Closure, opened: &mut Vec<Term>) -> Option<Term> {
        with_stack(|| match part.kind() {
            _ if part.loose() == 0 => Some(part),
            TermKind::Bound(index) => match (index as usize).checked_sub(opened.len()) {
                Some(outer) => self.value(closure.scope.values().nth(outer)?, part.ty()),
                None => Some(opened[opened.len() - 1 - index as usize]),
            },
            TermKind::App(function, argument) => {
                let function = self.inside(function, closure, opened)?;
                function.app(self.inside(argument, closure, opened)?).ok()
            }
            TermKind::Lam(_, _, body) => {
                opened.push(parameter_of(part).ok()?);
                let body = self.inside(body, closure, opened);
                Term::lam(opened.pop()?, body?).ok()
            }
            _ => None,
        })
    }
}

/// The program `if a = b then yes else no end`, which is easier to read than the logic's `if`.
fn program_conditional(a: Term, b: Term, yes: Term, no: Term) -> Result<Term> {
    let [a, b] = [a, b].map(|value| Known::EVal.of(&[value]));
    Known::EIf.of(&[Known::EBinary.of(&[Known::OpEq.term()?, a?, b?])?, yes, no])
}

/// `if test then yes else no end`, or something shorter that equals it.
fn conditional(test: Term, yes: Term, no: Term) -> Option<Term> {
    match (yes, no) {
        _ if yes == no => Ok(no),
        _ if no == Term::boolean(false) => Ok(test),
        _ if no == Term::boolean(true) => test.negated(),
        _ if yes == Term::boolean(true) => test.or(no),
        _ => Builtin::Ite.of(&[test, yes, no]),
    }
    .ok()
}

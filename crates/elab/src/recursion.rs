//! Helps the kernel to see that a recursion is structural.
//!
//! In the arm `x :: y :: rest`, a call on `y :: rest` is a call on a part of the parameter, but the
//! kernel accepts only the variable that the compiled `match` has for that part.

use num_traits::ToPrimitive;
use rustc_hash::FxHashMap;
use septrace_kernel::{Builtin, Datatype, Term, TermKind, with_stack};
use septrace_logic::constructors::{as_case, constructor_index};
use septrace_logic::{Result, terms};

/// `body`, with each argument of `itself` that rebuilds an examined value replaced by that value.
pub(crate) fn name_rebuilt_parts(itself: Term, body: Term) -> Result<Term> {
    Renamer { itself, examined: FxHashMap::default(), steps: 0 }.visit(body)
}

/// Enough for any definition that a person writes. Past it, the body is left as it is.
const MAX_STEPS: usize = 200_000;

struct Renamer {
    itself: Term,
    /// From each `C(fields)` of an enclosing branch, to the variable that equals it there.
    examined: FxHashMap<Term, Term>,
    steps: usize,
}

impl Renamer {
    fn visit(&mut self, term: Term) -> Result<Term> {
        self.steps += 1;
        if term.newest_variable() < self.itself.newest_variable() || self.steps > MAX_STEPS {
            return Ok(term);
        }
        if let TermKind::Lam(..) = term.kind() {
            let (variable, body) = terms::open(term)?;
            return Ok(Term::lam(variable, with_stack(|| self.visit(body))?)?);
        }
        let (head, mut arguments) = term.spine();
        let examined = as_case(term).map(|(value, _)| value).filter(|value| value.is_var());
        let datatype = examined.and_then(|value| value.ty().datatype());
        for (index, argument) in arguments.iter_mut().enumerate() {
            let constructor = datatype.and_then(|d| d.constructors.get(index.checked_sub(1)?));
            *argument = with_stack(|| match (examined, constructor) {
                (Some(value), Some(constructor)) => self.branch(value, constructor, *argument),
                _ if head == self.itself => self.visit(*argument).and_then(|x| self.part(x)),
                _ => self.visit(*argument),
            })?;
        }
        Ok(head.apply(&arguments)?)
    }

    fn branch(
        &mut self,
        value: Term,
        constructor: &septrace_kernel::Constructor,
        mut body: Term,
    ) -> Result<Term> {
        let mut fields = Vec::new();
        for _ in &constructor.fields {
            let (field, rest) = terms::open(body)?;
            fields.push(field);
            body = rest;
        }
        let types: Vec<_> = fields.iter().map(|field| field.ty()).collect();
        let ty = septrace_kernel::Type::curried(&types, value.ty());
        let rebuilt = constructor.constant.at(ty)?.apply(&fields)?;
        let outer = self.examined.insert(rebuilt, value);
        let body = self.visit(body)?;
        match outer {
            Some(outer) => self.examined.insert(rebuilt, outer),
            None => self.examined.remove(&rebuilt),
        };
        Ok(Term::lams(&fields, body)?)
    }

    /// The variable that `argument` rebuilds, or else `argument`.
    fn part(&self, argument: Term) -> Result<Term> {
        let named = |term: Term| self.examined.get(&term).copied();
        if let Some((start, times)) = as_successors(argument) {
            let succ = Datatype::nat().constructors[1].constant.term();
            let part = (0..times).try_fold(start, |part, _| named(succ.app(part).ok()?));
            return Ok(part.unwrap_or(argument));
        }
        if constructor_index(argument).is_none() {
            return Ok(argument);
        }
        let (head, fields) = argument.spine();
        let fields = fields.into_iter().map(|field| with_stack(|| self.part(field)));
        Ok(named(head.apply(&fields.collect::<Result<Vec<_>>>()?)?).unwrap_or(argument))
    }
}

/// `n` and `k`, if this is the `Nat` `n + k` for a numeral `k`.
fn as_successors(term: Term) -> Option<(Term, usize)> {
    let [sum] = term.as_builtin(Builtin::NatOfInt)?;
    let [left, right] = sum.as_builtin(Builtin::Add)?;
    let [start] = left.as_builtin(Builtin::IntOfNat)?;
    Some((start, right.as_int()?.to_usize()?))
}

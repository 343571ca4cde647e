//! Rewriting with proofs. A *step* gives `term = other` for a term, or `None` to leave it alone.

mod rule;
mod simplify;
mod truth;

use rustc_hash::FxHashMap;
use septrace_kernel::{Builtin, Term, TermKind, Thm, with_stack};

pub use rule::{Instance, Rule};
pub use simplify::{Simplifier, compare_constructors};

use crate::reduction::cancel_coercions;
use crate::terms::open;
use crate::{Budget, Result};

pub type Step<'a> = dyn FnMut(Term) -> Result<Option<Thm>> + 'a;

/// Runs `step` on the immediate parts of `term`, from the left.
pub fn on_parts(term: Term, step: &mut Step) -> Result<Option<Thm>> {
    with_stack(|| match term.kind() {
        TermKind::App(f, x) => match (step(f)?, step(x)?) {
            (None, None) => Ok(None),
            (left, right) => Ok(Some(or_refl(left, f)?.congruence(&or_refl(right, x)?)?)),
        },
        TermKind::Lam(..) => {
            let (x, body) = open(term)?;
            step(body)?.map(|inner| Ok(inner.abstraction(x)?)).transpose()
        }
        _ => Ok(None),
    })
}

pub fn or_refl(equation: Option<Thm>, term: Term) -> Result<Thm> {
    Ok(equation.map_or_else(|| Thm::refl(term), Ok)?)
}

/// Runs `step` on what `first` made of `term`.
pub fn and_then(first: Option<Thm>, term: Term, step: &mut Step) -> Result<Option<Thm>> {
    let Some(first) = first else { return step(term) };
    Ok(Some(match step(first.sides()?.1)? {
        Some(second) => first.trans(&second)?,
        None => first,
    }))
}

#[derive(Clone, Copy, PartialEq)]
pub enum Order {
    /// Each outermost part that the step changes, once.
    Outermost,
    /// Each part once, after its own parts.
    Innermost,
    /// Until the step changes nothing.
    Exhaustive,
}

/// Runs `step` throughout `term`.
pub fn throughout(
    term: Term,
    order: Order,
    budget: &Budget,
    step: &mut Step,
) -> Result<Option<Thm>> {
    Traversal { order, budget, step, done: FxHashMap::default() }.visit(term)
}

struct Traversal<'a, 'b> {
    order: Order,
    budget: &'a Budget,
    step: &'a mut Step<'b>,
    done: FxHashMap<u64, Option<Thm>>,
}

impl Traversal<'_, '_> {
    fn visit(&mut self, term: Term) -> Result<Option<Thm>> {
        if let Some(known) = self.done.get(&term.exact_serial()) {
            return Ok(known.clone());
        }
        self.budget.spend(2)?;
        let mut result = if self.order == Order::Outermost { (self.step)(term)? } else { None };
        if result.is_none() {
            result = on_parts(term, &mut |part| self.visit(part))?;
        }
        if self.order != Order::Outermost {
            result = and_then(result, term, &mut |term| self.at_root(term))?;
        }
        self.done.insert(term.exact_serial(), result.clone());
        Ok(result)
    }

    fn at_root(&mut self, term: Term) -> Result<Option<Thm>> {
        let stepped = (self.step)(term)?;
        if stepped.is_none() || self.order != Order::Exhaustive {
            return Ok(stepped);
        }
        self.budget.spend(150)?;
        and_then(stepped, term, &mut |next| with_stack(|| self.visit(next)))
    }
}

/// `term` with its numbers in the form that the elaborator gives them, if that is different.
pub fn tidy_numbers(term: Term, budget: &Budget) -> Result<Option<Thm>> {
    let mut untidy = false;
    term.walk(|part| {
        let coerced = part.as_builtin(Builtin::IntOfNat).or(part.as_builtin(Builtin::NatOfInt));
        untidy |= coerced.is_some_and(|[inner]| !inner.is_var());
        !untidy
    });
    if untidy {
        throughout(term, Order::Exhaustive, budget, &mut cancel_coercions)
    } else {
        Ok(None)
    }
}

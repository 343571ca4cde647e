//! Binding, β-reduction and substitution. Each is one traversal that replaces leaves.

use rustc_hash::FxHashMap;

use crate::limits::Fuel;
use crate::{Result, Term, TermKind, Type, with_stack};

/// Below this size it is cheaper to redo a subterm than to remember it.
const WORTH_REMEMBERING: u32 = 24;

/// `depth` counts the binders passed on the way down.
trait Replacement {
    fn leaves_alone(&self, term: Term, depth: u32) -> bool;
    fn leaf(&mut self, term: Term, depth: u32, fuel: &mut Fuel) -> Result<Term>;
    fn binder_type(&mut self, ty: Type) -> Type {
        ty
    }
}

struct Traversal<'f, R> {
    replacement: R,
    done: FxHashMap<(u64, u32), Term>,
    fuel: &'f mut Fuel,
}

fn replace(term: Term, replacement: impl Replacement, fuel: &mut Fuel) -> Result<Term> {
    Traversal { replacement, done: FxHashMap::default(), fuel }.visit(term, 0)
}

impl<R: Replacement> Traversal<'_, R> {
    fn visit(&mut self, term: Term, depth: u32) -> Result<Term> {
        if self.replacement.leaves_alone(term, depth) {
            return Ok(term);
        }
        self.fuel.burn(1)?;
        if term.size() < WORTH_REMEMBERING {
            return self.rebuild(term, depth);
        }
        let key = (term.exact_serial(), depth);
        if let Some(result) = self.done.get(&key) {
            return Ok(*result);
        }
        let result = with_stack(|| self.rebuild(term, depth))?;
        self.done.insert(key, result);
        Ok(result)
    }

    fn rebuild(&mut self, term: Term, depth: u32) -> Result<Term> {
        match term.kind() {
            TermKind::App(function, argument) => {
                let (f, x) = (self.visit(function, depth)?, self.visit(argument, depth)?);
                let same = |a: Term, b: Term| a.exact_serial() == b.exact_serial();
                if same(f, function) && same(x, argument) {
                    return Ok(term);
                }
                apply(f, &[x], self.fuel)
            }
            TermKind::Lam(name, ty, body) => {
                let body = self.visit(body, depth + 1)?;
                Term::binder(name, self.replacement.binder_type(ty), body, self.fuel)
            }
            _ => self.replacement.leaf(term, depth, self.fuel),
        }
    }
}

/// Makes room for this many new binders around a term.
struct Lift(u32);

impl Replacement for Lift {
    fn leaves_alone(&self, term: Term, depth: u32) -> bool {
        self.0 == 0 || term.loose() <= depth
    }

    fn leaf(&mut self, term: Term, _: u32, _: &mut Fuel) -> Result<Term> {
        let TermKind::Bound(index) = term.kind() else { return Ok(term) };
        Ok(Term::new(TermKind::Bound(index + self.0), term.ty()))
    }
}

/// Puts arguments in place of the variables of binders that were stripped, outermost first.
struct Open<'a>(&'a [Term]);

impl Replacement for Open<'_> {
    fn leaves_alone(&self, term: Term, depth: u32) -> bool {
        term.loose() <= depth
    }

    fn leaf(&mut self, term: Term, depth: u32, fuel: &mut Fuel) -> Result<Term> {
        let TermKind::Bound(index) = term.kind() else { return Ok(term) };
        match self.0.iter().rev().nth((index - depth) as usize) {
            Some(argument) => replace(argument.expect_type(term.ty())?, Lift(depth), fuel),
            None => Ok(Term::new(TermKind::Bound(index - self.0.len() as u32), term.ty())),
        }
    }
}

/// Replaces free variables by the indices of the `size` binders that are about to enclose them.
struct Scope {
    /// Counted from the outermost binder.
    positions: FxHashMap<Term, u32>,
    size: u32,
    oldest: u64,
}

impl Replacement for &Scope {
    fn leaves_alone(&self, term: Term, _: u32) -> bool {
        term.newest_variable() < self.oldest
    }

    fn leaf(&mut self, term: Term, depth: u32, _: &mut Fuel) -> Result<Term> {
        let index = self.positions.get(&term).map(|position| self.size - 1 - position + depth);
        Ok(index.map_or(term, |index| Term::new(TermKind::Bound(index), term.ty())))
    }
}

/// Replaces free variables by closed terms.
struct Variables {
    replacements: FxHashMap<Term, Term>,
    oldest: u64,
}

impl Variables {
    fn new(pairs: impl Iterator<Item = (Term, Term)>) -> Result<Self> {
        let mut this = Variables { replacements: FxHashMap::default(), oldest: u64::MAX };
        for (variable, replacement) in pairs {
            let ty = variable.expect_variable()?.ty();
            this.replacements.insert(variable, replacement.expect_type(ty)?);
            this.oldest = this.oldest.min(variable.newest_variable());
        }
        Ok(this)
    }
}

impl Replacement for Variables {
    fn leaves_alone(&self, term: Term, _: u32) -> bool {
        term.newest_variable() < self.oldest
    }

    fn leaf(&mut self, term: Term, depth: u32, fuel: &mut Fuel) -> Result<Term> {
        self.replacements.get(&term).map_or(Ok(term), |found| replace(*found, Lift(depth), fuel))
    }
}

struct Types<'a>(&'a [(Type, Type)], FxHashMap<Type, Type>);

impl Replacement for Types<'_> {
    fn leaves_alone(&self, term: Term, _: u32) -> bool {
        !term.has_type_variables()
    }

    fn leaf(&mut self, term: Term, _: u32, _: &mut Fuel) -> Result<Term> {
        Ok(Term::new(term.kind(), self.binder_type(term.ty())))
    }

    fn binder_type(&mut self, ty: Type) -> Type {
        ty.substitute_with(self.0, &mut self.1)
    }
}

/// Removes the nearest binder, and notes whether its variable was met.
struct Strengthen<'a>(&'a mut bool);

impl Replacement for Strengthen<'_> {
    fn leaves_alone(&self, term: Term, depth: u32) -> bool {
        *self.0 || term.loose() <= depth
    }

    fn leaf(&mut self, term: Term, depth: u32, _: &mut Fuel) -> Result<Term> {
        match term.kind() {
            TermKind::Bound(index) if index > depth => {
                return Ok(Term::new(TermKind::Bound(index - 1), term.ty()));
            }
            _ => *self.0 = true,
        }
        Ok(term)
    }
}

/// The term as it reads outside the nearest binder, unless it uses that binder's variable.
pub(crate) fn drop_unused_binder(term: Term, fuel: &mut Fuel) -> Result<Option<Term>> {
    let mut used = false;
    let outside = with_stack(|| replace(term, Strengthen(&mut used), fuel))?;
    Ok((!used).then_some(outside))
}

pub(crate) fn apply(mut function: Term, mut arguments: &[Term], fuel: &mut Fuel) -> Result<Term> {
    while let [argument, rest @ ..] = arguments {
        let (mut body, mut taken) = (function, 0);
        while let (TermKind::Lam(_, ty, inner), Some(next)) = (body.kind(), arguments.get(taken)) {
            next.expect_type(ty)?;
            (body, taken) = (inner, taken + 1);
        }
        if taken > 0 {
            function = with_stack(|| replace(body, Open(&arguments[..taken]), fuel))?;
            arguments = &arguments[taken..];
        } else {
            let (from, to) = function.ty().as_fun().ok_or_else(|| function.is_not("a function"))?;
            function = Term::new(TermKind::App(function, argument.expect_type(from)?), to);
            arguments = rest;
        }
    }
    Ok(function)
}

impl Term {
    /// Binds several variables in one pass, outermost first. Each λ is passed to the function
    /// that comes with its variable, if any, such as a quantifier. That function lies in the scope
    /// of the variables before it.
    pub fn bind(binders: &[(Option<Term>, Term)], body: Term) -> Result<Term> {
        let fuel = &mut Fuel::full();
        fuel.burn(binders.len())?;
        let mut scope = Scope { positions: FxHashMap::default(), size: 0, oldest: u64::MAX };
        let mut heads = Vec::with_capacity(binders.len());
        // A loose index in the body or a head would be captured, perhaps at the wrong type.
        for (head, variable) in binders {
            heads.push(head.map(|head| replace(head.expect_closed()?, &scope, fuel)).transpose()?);
            scope.positions.insert(variable.expect_variable()?, scope.size);
            scope.size += 1;
            scope.oldest = scope.oldest.min(variable.newest_variable());
        }
        let mut term = replace(body.expect_closed()?, &scope, fuel)?;
        for ((_, variable), head) in binders.iter().zip(heads).rev() {
            let TermKind::Var(name, _) = variable.kind() else {
                return Err(variable.is_not("a variable"));
            };
            term = Term::binder(name, variable.ty(), term, fuel)?;
            if let Some(head) = head {
                term = apply(head, &[term], fuel)?;
            }
        }
        Ok(term)
    }

    /// Strips one layer `head(λx. …)` for each argument, whatever the head, and puts the
    /// arguments in for the variables in one pass. `body_of` gives a layer's function.
    pub fn open_layers(
        self,
        arguments: &[Term],
        body_of: impl Fn(Term) -> Option<Term>,
    ) -> Result<Term> {
        let fuel = &mut Fuel::full();
        let (mut term, mut start) = (self.expect_closed()?, 0);
        for (index, argument) in arguments.iter().enumerate() {
            argument.expect_closed()?;
            match body_of(term).map(Term::kind) {
                Some(TermKind::Lam(_, ty, body)) => {
                    argument.expect_type(ty)?;
                    term = body;
                }
                // The layer is η-short, or appears only once the earlier arguments are in.
                _ => {
                    term = replace(term, Open(&arguments[start..index]), fuel)?;
                    let function = body_of(term).ok_or_else(|| term.is_not("quantified"))?;
                    (term, start) = (apply(function, &[*argument], fuel)?, index + 1);
                }
            }
        }
        replace(term, Open(&arguments[start..]), fuel)
    }

    /// Replaces free variables, all at once. Each pair is a variable and its replacement.
    pub fn substitute(self, pairs: &[(Term, Term)]) -> Result<Term> {
        for (_, replacement) in pairs {
            replacement.expect_closed()?;
        }
        replace(self, Variables::new(pairs.iter().copied())?, &mut Fuel::full())
    }

    /// Replaces type variables, all at once. Each pair is a variable and its replacement.
    pub fn substitute_types(self, pairs: &[(Type, Type)]) -> Result<Term> {
        replace(self, Types(pairs, FxHashMap::default()), &mut Fuel::full())
    }
}

//! Definitions of constants, by structural recursion or none, and of subtypes.

use rustc_hash::FxHashSet;

use crate::limits::Fuel;
use crate::{
    Builtin, Const, Error, Result, Term, TermKind, Thm, Type, TypeConstructor, with_stack,
};

#[derive(Clone)]
#[non_exhaustive]
pub struct Definition {
    pub constant: Const,
    /// `∀parameters. constant(parameters) = body`.
    pub equation: Thm,
    /// The number of parameters.
    pub arity: usize,
    /// For a recursive definition, the position of the parameter that gets smaller.
    pub decreasing: Option<usize>,
}

impl Definition {
    /// Defines a new constant, with the name and type of the variable `itself`. That variable
    /// stands for the constant in the recursive calls of `body`.
    pub fn new(itself: Term, parameters: &[Term], body: Term) -> Result<Definition> {
        let TermKind::Var(name, _) = itself.kind() else { return Err(itself.is_not("a variable")) };
        let mut seen = FxHashSet::from_iter([itself]);
        if let Some(repeated) = parameters.iter().find(|parameter| !seen.insert(**parameter)) {
            return Err(Error::NotArbitrary(*repeated));
        }
        let function = Term::lams(parameters, body)?.expect_type(itself.ty())?;
        let free = function.free_variables();
        if let Some(stray) = free.iter().find(|variable| **variable != itself) {
            return Err(Error::FreeVariable(*stray));
        }
        let visible = itself.ty().variables();
        if let Some(hidden) = function.type_variables().into_iter().find(|v| !visible.contains(v)) {
            return Err(Error::HiddenTypeVariable(hidden));
        }
        let decreasing = match free.is_empty() {
            true => None,
            false => Some(decreasing_parameter(itself, parameters, body)?),
        };
        let constant = Const::opaque(name, itself.ty());
        let equation = itself.apply(parameters)?.equals(body)?;
        let equation =
            Term::forall(parameters, equation)?.substitute(&[(itself, constant.term())])?;
        let equation = Thm::infer(equation, &[])?;
        Ok(Definition { constant, equation, arity: parameters.len(), decreasing })
    }
}

fn decreasing_parameter(itself: Term, parameters: &[Term], body: Term) -> Result<usize> {
    let mut fuel = Fuel::full();
    for (position, whole) in parameters.iter().enumerate() {
        let mut guard = Guard { itself, position, whole: *whole, parts: Vec::new(), fuel };
        if guard.accepts(body, 0)? {
            return Ok(position);
        }
        fuel = guard.fuel;
    }
    Err(Error::NotStructural)
}

/// Checks that each recursive call is on a proper part of one parameter. The parts of a value
/// are its fields, their parts, and the results of those that are functions.
struct Guard {
    itself: Term,
    position: usize,
    whole: Term,
    /// For each enclosing binder, innermost last, whether its variable is a proper part.
    parts: Vec<bool>,
    fuel: Fuel,
}

impl Guard {
    fn is_part(&self, term: Term) -> bool {
        let TermKind::Bound(index) = term.head().kind() else { return false };
        self.parts.iter().rev().nth(index as usize) == Some(&true)
    }

    /// The first `fields` variables that `term` binds are proper parts.
    fn accepts(&mut self, term: Term, fields: usize) -> Result<bool> {
        self.fuel.burn(1)?;
        if term.newest_variable() < self.itself.newest_variable() {
            return Ok(true);
        }
        if let TermKind::Lam(_, _, body) = term.kind() {
            self.parts.push(fields > 0);
            let accepted = with_stack(|| self.accepts(body, fields.saturating_sub(1)));
            self.parts.pop();
            return accepted;
        }
        let (head, arguments) = term.spine();
        if head == self.itself && !arguments.get(self.position).is_some_and(|x| self.is_part(*x)) {
            return Ok(false);
        }
        let examined = arguments.first().filter(|x| **x == self.whole || self.is_part(**x));
        let datatype = examined.and_then(|x| x.ty().datatype());
        let cases = datatype.filter(|datatype| head.as_const() == Some(datatype.case));
        for (index, argument) in arguments.iter().enumerate() {
            let constructor = cases.and_then(|d| d.constructors.get(index.checked_sub(1)?));
            let fields = constructor.map_or(0, |constructor| constructor.fields.len());
            if !with_stack(|| self.accepts(*argument, fields))? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// A type in bijection with the values that satisfy a predicate.
#[derive(Clone)]
#[non_exhaustive]
pub struct Subtype {
    /// Its arguments are the type variables of the predicate.
    pub ty: Type,
    pub wrap: Const,
    pub unwrap: Const,
    /// `∀a. wrap(unwrap(a)) = a`.
    pub wrap_unwrap: Thm,
    /// `∀r. predicate(r) = (unwrap(wrap(r)) = r)`.
    pub unwrap_wrap: Thm,
}

impl Subtype {
    /// `inhabited` proves `∃x. predicate(x)`, with no hypotheses and no free variables.
    pub fn define(name: &str, wrap: &str, unwrap: &str, inhabited: &Thm) -> Result<Subtype> {
        let claim = inhabited.conclusion();
        let [predicate] =
            claim.as_builtin(Builtin::Exists).ok_or_else(|| claim.is_not("an existential"))?;
        if inhabited.has_hypotheses() {
            return Err(claim.is_not("proved without hypotheses"));
        }
        if let Some(stray) = predicate.free_variables().first() {
            return Err(Error::FreeVariable(*stray));
        }
        let parameters = predicate.type_variables();
        let ty = TypeConstructor::opaque(name, parameters.len()).apply(&parameters)?;
        let base = Builtin::Choose.of(&[predicate])?.ty();
        let wrap = Const::opaque(wrap, Type::fun(base, ty));
        let unwrap = Const::opaque(unwrap, Type::fun(ty, base));
        let (a, r) = (Term::var("a", ty), Term::var("r", base));
        let returns = |f: Const, g: Const, x| f.term().app(g.term().app(x)?)?.equals(x);
        let law = |x, body| Thm::infer(Term::forall(&[x], body)?, &[inhabited]);
        let wrap_unwrap = law(a, returns(wrap, unwrap, a)?)?;
        let unwrap_wrap = law(r, predicate.app(r)?.equals(returns(unwrap, wrap, r)?)?)?;
        Ok(Subtype { ty, wrap, unwrap, wrap_unwrap, unwrap_wrap })
    }
}

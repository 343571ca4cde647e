//! Seeing through definitions, `spec` and decided `match`es to an assertion's first connective.

use septrace_kernel::{Builtin, Term, Thm};
use septrace_logic::constructors::{as_case, constructor_index, reduce_case};
use septrace_logic::rules::{applied, choose_branch, under, unfold, unfold_with};
use septrace_logic::terms::open;
use septrace_logic::{Known, Result, Views};

use crate::{Engine, State};

/// What an undecided assertion depends on.
#[derive(Clone, Copy)]
pub(crate) enum Branching {
    Condition(Term),
    Value(Term),
}

/// The `Spec` inside `spec(…)`, or else the assertion itself.
fn core_of(assertion: Term) -> Term {
    assertion.as_known(Known::Spec).map_or(assertion, |[inner]| inner)
}

/// Turns an equation about [`core_of`] into one about the assertion.
fn around_core(assertion: Term, equation: Option<Thm>) -> Result<Option<Thm>> {
    match equation {
        Some(equation) if core_of(assertion) != assertion => {
            under(Known::Spec.term()?, &equation).map(Some)
        }
        equation => Ok(equation),
    }
}

/// A `Spec`'s quantifier unfolds to a `Prop`'s, whose variable should keep the user's name.
fn keep_binder_name(unfolding: Thm) -> Result<Thm> {
    let (folded, _) = unfolding.sides()?;
    let quantifier = match folded.known_head() {
        Some(Known::SpecForall) => Known::PropForall,
        Some(Known::SpecExists) => Known::PropExists,
        _ => return Ok(unfolding),
    };
    let Some((_, function)) = folded.as_app() else { return Ok(unfolding) };
    let (variable, body) = open(function)?;
    let quantified = quantifier.of(&[Term::lam(variable, Known::Spec.of(&[body])?)?])?;
    Ok(unfolding.restated(folded.equals(Known::Valid.of(&[quantified])?)?)?)
}

pub(crate) fn branching(assertion: Term) -> Option<Branching> {
    let core = core_of(assertion);
    match core.as_builtin(Builtin::Ite) {
        Some([condition, _, _]) => Some(Branching::Condition(condition)),
        None => as_case(core).map(|(value, _)| Branching::Value(value)),
    }
}

/// `assertion = branch`, given the truth of its condition or an equation for its value.
pub(crate) fn decide(assertion: Term, evidence: &Thm) -> Result<Option<Thm>> {
    let core = core_of(assertion);
    let equation = match as_case(core) {
        None => Some(choose_branch(core, evidence)?),
        Some((_, branches)) => {
            let known = applied(&under(core.head(), evidence)?, &branches)?;
            reduce_case(known.sides()?.1)?.map(|step| known.trans(&step)).transpose()?
        }
    };
    around_core(assertion, equation)
}

impl Engine<'_> {
    /// One step `assertion = simpler` that needs no case split. Without a state, only what is
    /// written decides a `match`.
    pub(crate) fn expose(&self, state: Option<&State>, assertion: Term) -> Result<Option<Thm>> {
        let core = core_of(assertion);
        match core.known_head() {
            Some(Known::Wp | Known::Branches | Known::Checkpoint) => return Ok(None),
            Some(Known::Valid) => {
                let Some([inner]) = core.as_known(Known::Valid) else { return Ok(None) };
                let Some(plain) = self.plain(inner)? else { return Ok(None) };
                return self.rule("plain_valid", &[inner], &[&plain]).map(Some);
            }
            _ => {}
        }
        let evidence = match branching(assertion) {
            Some(Branching::Value(value)) => self.shape_equation(state, value)?,
            Some(Branching::Condition(condition)) => {
                let denial = condition.negated()?;
                state.and_then(|s| s.known.get(&condition).or(s.known.get(&denial))).cloned()
            }
            None => {
                let definition = core.head().as_const().and_then(|c| self.env.definition(c));
                let Some(definition) = definition else { return Ok(None) };
                if let Some(index) = definition.decreasing
                    && let Some(argument) = core.spine().1.get(index)
                    && !self.is_decided(state, *argument)?
                {
                    return around_core(assertion, self.append_in_argument(core, index)?);
                }
                self.spend(2)?;
                let equation = unfold(self.env, core)?.map(keep_binder_name).transpose()?;
                return around_core(assertion, equation);
            }
        };
        evidence.map_or(Ok(None), |evidence| decide(assertion, &evidence))
    }

    /// `p(…, (x :: xs) ++ ys, …) = p(…, x :: (xs ++ ys), …)`, or the same for `[] ++ ys`.
    fn append_in_argument(&self, atom: Term, index: usize) -> Result<Option<Thm>> {
        let (head, arguments) = atom.spine();
        let front = arguments[index].as_known(Known::Append).map(|[front, _]| front);
        if front.and_then(constructor_index).is_none() {
            return Ok(None);
        }
        let Some(step) = unfold(self.env, arguments[index])? else { return Ok(None) };
        let Some(arm) = reduce_case(step.sides()?.1)? else { return Ok(None) };
        let inside = under(head.apply(&arguments[..index])?, &step.trans(&arm)?)?;
        applied(&inside, &arguments[index + 1..]).map(Some)
    }

    /// Whether recursion on `value` comes to an end without a case split. A cyclic equation such
    /// as `xs = x :: xs` gives a shape to every tail, so the shapes are followed to a limit.
    fn is_decided(&self, state: Option<&State>, value: Term) -> Result<bool> {
        let Some(state) = state.filter(|_| constructor_index(value).is_none()) else {
            return Ok(constructor_index(value).is_some());
        };
        let mut parts = Vec::from_iter(self.shape(state, value)?);
        for _ in 0..64 {
            let Some(part) = parts.pop() else { break };
            for field in part.spine().1.into_iter().filter(|field| field.ty() == value.ty()) {
                if self.equal(state, field, value)? {
                    return Ok(false);
                }
                parts.extend(self.shape(state, field)?);
            }
        }
        Ok(self.shape(state, value)?.is_some())
    }

    /// `value = C(fields)`, if that is known.
    fn shape_equation(&self, state: Option<&State>, value: Term) -> Result<Option<Thm>> {
        if constructor_index(value).is_some() {
            return Ok(Some(Thm::refl(value)?));
        }
        let Some(state) = state else { return Ok(None) };
        self.shape(state, value)?.map(|shape| self.explain(state, value, shape)).transpose()
    }

    /// Whether [`Engine::unroll`] applies.
    pub(crate) fn is_recursive(&self, assertion: Term) -> bool {
        core_of(assertion).head().as_const().is_some_and(|constant| {
            self.env.inductive(constant).is_some()
                || self.env.definition(constant).is_some_and(|d| d.decreasing.is_some())
        })
    }

    /// `assertion = its cases`, for a recursive or inductive predicate.
    pub(crate) fn unroll(&self, assertion: Term) -> Result<Option<Thm>> {
        let core = core_of(assertion);
        let equation = match core.head().as_const().and_then(|c| self.env.inductive(c)) {
            Some(p) => Some(unfold_with(&p.unfolding.theorem()?, p.constant, p.arity, core)?),
            None if self.is_recursive(assertion) => unfold(self.env, core)?,
            None => None,
        };
        around_core(assertion, equation)
    }

    /// The assertion after all steps of [`Engine::expose`].
    pub(crate) fn exposed(&self, state: Option<&State>, mut assertion: Term) -> Result<Term> {
        while let Some(step) = self.expose(state, assertion)? {
            assertion = step.sides()?.1;
        }
        Ok(assertion)
    }
}

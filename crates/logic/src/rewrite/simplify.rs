//! The simplifier: computation, the laws of `⊤` and `⊥`, and rewrite rules, until nothing changes.

use rustc_hash::FxHashMap;
use septrace_kernel::{Builtin, Const, Term, Thm, Type};

use super::{Instance, Order, Rule, throughout, truth};
use crate::constructors::{as_case, as_constructed, distinct, injective};
use crate::reduction::{cancel_coercions, choose_arm};
use crate::rules::{choose_branch, conjuncts, equals_false, equals_true, unfold};
use crate::{Budget, Env, Fact, Hint, Result, Unifier};

pub struct Simplifier<'a> {
    pub env: &'a Env,
    pub budget: &'a Budget,
    /// Tried before the lemmas marked `@[rewrite]`.
    pub rules: Vec<Rule>,
    /// The non-recursive `def`s to unfold.
    pub unfolded: Vec<Const>,
    /// Proves a rule's condition, if it can.
    pub side_condition: &'a dyn Fn(Term) -> Result<Option<Thm>>,
}

/// A rule of a marked lemma. It assumes the lemma, whose proof may not have run yet.
struct Marked {
    rule: Rule,
    fact: Fact,
    types: Vec<(Type, Type)>,
}

struct MarkedRules(FxHashMap<Const, Vec<Marked>>);

impl MarkedRules {
    fn of(env: &Env) -> MarkedRules {
        let mut index: FxHashMap<Const, Vec<Marked>> = FxHashMap::default();
        for fact in env.hints().rev().filter(|fact| fact.has_hint(Hint::Rewrite)) {
            let types = Unifier::fresh_types(&fact.statement().type_variables());
            let rules =
                || Rule::all_in(env, &Thm::assume(fact.statement().substitute_types(&types)?)?);
            for rule in rules().unwrap_or_default() {
                let head = rule.sides().ok().and_then(|(left, _)| left.head().as_const());
                if let Some(head) = head.filter(|_| rule.permutes() == Ok(false)) {
                    let marked = Marked { rule, fact: fact.clone(), types: types.clone() };
                    index.entry(head).or_default().push(marked);
                }
            }
        }
        MarkedRules(index)
    }
}

impl Simplifier<'_> {
    /// `term = simplest`, unless `term` is that already.
    pub fn simplify(&self, term: Term) -> Result<Option<Thm>> {
        let marked = self.env.hint_index(|| MarkedRules::of(self.env));
        throughout(term, Order::Exhaustive, self.budget, &mut |term| self.step(term, &marked))
    }

    fn step(&self, term: Term, marked: &MarkedRules) -> Result<Option<Thm>> {
        for rule in &self.rules {
            if let Some(instance) = self.usable(rule, term)? {
                return Ok(Some(instance.equation));
            }
        }
        if let Some(equation) = self.compute(term)? {
            return Ok(Some(equation));
        }
        let Some(head) = term.head().as_const() else { return Ok(None) };
        for Marked { rule, fact, types } in marked.0.get(&head).into_iter().flatten() {
            if let Some(Instance { equation, unifier, .. }) = self.usable(rule, term)? {
                let lemma = unifier.resolve_theorem(&fact.theorem()?.substitute_types(types)?)?;
                return Ok(Some(equation.cut(&lemma)?));
            }
        }
        self.unfold(head, term)
    }

    /// The rule's instance for `term`, with its conditions proved.
    fn usable(&self, rule: &Rule, term: Term) -> Result<Option<Instance>> {
        let Some(mut instance) = rule.fit(term)? else { return Ok(None) };
        if !instance.undetermined.is_empty() || instance.equation.sides()?.1 == term {
            return Ok(None);
        }
        for condition in &instance.conditions {
            let Some(proof) = (self.side_condition)(*condition)? else { return Ok(None) };
            instance.equation = instance.equation.cut(&proof)?;
        }
        Ok(Some(instance))
    }

    fn compute(&self, term: Term) -> Result<Option<Thm>> {
        if let Some(equation) = choose_arm(term)?.or(cancel_coercions(term)?) {
            return Ok(Some(equation));
        }
        if term.head().as_const().and_then(Const::builtin).is_none() {
            return Ok(None);
        }
        if let Ok(value) = Thm::evaluate(term) {
            return Ok(Some(value));
        }
        if let Some([condition, _, _]) = term.as_builtin(Builtin::Ite) {
            let absurd = Term::boolean(false);
            if condition == Term::boolean(true) {
                return choose_branch(term, &Thm::truth()).map(Some);
            } else if condition == absurd {
                return choose_branch(term, &Thm::assume(absurd)?.not_intro(absurd)?).map(Some);
            }
        }
        match term.as_eq() {
            Some((a, b)) if a == b || a.ty() != Type::bool() => compare_constructors(term),
            _ if term.ty() == Type::bool() => truth::simplify(term),
            _ => drop_neutral(term),
        }
    }

    /// Unfolds a `def` that was asked for, or one whose `match` is then decided.
    fn unfold(&self, head: Const, term: Term) -> Result<Option<Thm>> {
        let Some(definition) = self.env.definition(head) else { return Ok(None) };
        if definition.decreasing.is_none() && self.unfolded.contains(&head) {
            return unfold(self.env, term);
        }
        let Some(mut equation) = unfold(self.env, term)? else { return Ok(None) };
        if as_case(equation.sides()?.1).is_none() {
            return Ok(None);
        }
        while as_case(equation.sides()?.1).is_some() {
            let Some(chosen) = choose_arm(equation.sides()?.1)? else { return Ok(None) };
            equation = equation.trans(&chosen)?;
        }
        Ok(Some(equation))
    }
}

/// `x + 0`, `1 × x` and the like are `x`.
fn drop_neutral(term: Term) -> Result<Option<Thm>> {
    let Some((_, [a, b])) = term.split().filter(|_| term.ty() == Type::int()) else {
        return Ok(None);
    };
    let kept = if b.as_int().is_some() { a } else { b };
    let has_numeral = a.as_int().or(b.as_int()).is_some() && kept.ty() == Type::int();
    Ok(has_numeral.then(|| Thm::ring(term, kept).ok()).flatten())
}

/// An equation between constructors is `⊥`, or the equations between their fields.
pub fn compare_constructors(term: Term) -> Result<Option<Thm>> {
    let Some((a, b)) = term.as_eq() else { return Ok(None) };
    if a == b {
        return equals_true(&Thm::refl(a)?).map(Some);
    }
    let (Some(left), Some(right)) = (as_constructed(a), as_constructed(b)) else { return Ok(None) };
    let equation = Thm::assume(term)?;
    if left.index != right.index {
        return equals_false(&distinct(&equation)?.not_intro(term)?).map(Some);
    }
    let mut fields = injective(&equation, 0)?;
    for position in 1..left.fields.len() {
        fields = fields.and_intro(&injective(&equation, position)?)?;
    }
    let parts = conjuncts(&Thm::assume(fields.conclusion())?);
    let whole = parts.iter().try_fold(Thm::refl(a.head())?, |all, part| all.congruence(part))?;
    Ok(Some(fields.discharge(term)?.iff_intro(&whole.discharge(fields.conclusion())?)?))
}

//! What a theorem's statement means, given that the declared `fun`s exist.

use std::sync::OnceLock;

use rustc_hash::FxHashSet;
use septrace_kernel::{Builtin, Term, Type, with_stack};

use crate::terms::open_foralls;
use crate::{Entry, Env, Known, KnownType, Result, Views};

/// The variable that stands for the paper's Θ at the top of every proof. Each `fun` that a proof
/// opens adds the hypothesis that this entails `names(fun, body)`.
pub fn world() -> Result<Term> {
    static WORLD: OnceLock<Term> = OnceLock::new();
    let spec = KnownType::Spec.ty()?;
    Ok(*WORLD.get_or_init(|| Term::var("Θ", spec)))
}

/// The `Bool` that has to be proved for `∀parameters. body`, where `body` is a `Bool` or a `Spec`.
///
/// A `Spec` `S` means `world() ⊢ S`. An outermost `P ⊢ Q` means `entails_in(world(), P, Q)`, and
/// an outermost `S ⊢ T` means `entails_in(world(), spec(S), spec(T))`, unless the `fun`s could make
/// no difference to it.
pub fn meaning(env: &Env, parameters: &[Term], body: Term) -> Result<Term> {
    let body = if body.ty() != Type::bool() {
        Known::SpecEntails.of(&[world()?, body])?
    } else if env.has_funs() && speaks_of_programs(env, body) {
        in_world(body)?
    } else {
        body
    };
    Ok(Term::forall(parameters, body)?)
}

/// Whether `hypothesis` is the one that some `fun` of `env` brings with it.
pub fn is_fun_hypothesis(env: &Env, hypothesis: Term) -> bool {
    let fun = || {
        let [_, named] = hypothesis.as_known(Known::SpecEntails)?;
        let [name, _] = named.as_known(Known::Names)?;
        env.fun(name.as_const()?)
    };
    fun().is_some_and(|fun| fun.names.conclusion() == hypothesis)
}

/// Whether a `Spec` occurs in the term, or in a declaration that it depends on.
fn speaks_of_programs(env: &Env, term: Term) -> bool {
    let (mut found, mut opened, mut pending) = (false, FxHashSet::default(), vec![term]);
    while let Some(term) = pending.pop() {
        term.walk(|part| {
            found |= KnownType::Spec.is(part.ty());
            let unopened = part.as_const().filter(|constant| opened.insert(*constant));
            match unopened.and_then(|constant| env.declaration(constant)) {
                Some(Entry::Definition(def)) => pending.push(def.equation.conclusion()),
                Some(Entry::Inductive(inductive)) => pending.push(inductive.unfolding.statement()),
                _ => {}
            }
            !found
        });
    }
    found
}

fn in_world(term: Term) -> Result<Term> {
    let entailment = |p, q| Known::EntailsIn.of(&[world()?, p, q]);
    let both_ways = |p, q| Ok(entailment(p, q)?.and(entailment(q, p)?)?);
    let embed = |s| Known::Spec.of(&[s]);
    let inside = |part| with_stack(|| in_world(part));
    if let Some([p, q]) = term.as_known(Known::Entails) {
        entailment(p, q)
    } else if let Some([s, t]) = term.as_known(Known::SpecEntails) {
        entailment(embed(s)?, embed(t)?)
    } else if let Some([p, q]) = term.as_known(Known::Equivalent) {
        both_ways(p, q)
    } else if let Some([s, t]) = term.as_known(Known::SpecEquivalent) {
        both_ways(embed(s)?, embed(t)?)
    } else if let Some([premise, rest]) = term.as_builtin(Builtin::Implies) {
        Ok(premise.implies(inside(rest)?)?)
    } else if let Some([left, right]) = term.as_builtin(Builtin::And) {
        Ok(inside(left)?.and(inside(right)?)?)
    } else if term.as_builtin::<1>(Builtin::Forall).is_some() {
        let (variables, body) = open_foralls(term)?;
        Ok(Term::forall(&variables, inside(body)?)?)
    } else {
        Ok(term)
    }
}

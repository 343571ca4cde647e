//! Lemmas, hypotheses, specifications and wands, all in the one form `∀xs. left ⊢ right`.
//!
//! A specification or a wand that is held becomes clauses that have it on their left, so a clause
//! is true whatever the state.

use std::sync::Arc;

use rustc_hash::FxHashSet;
use septrace_kernel::{Builtin, Term, Thm, Type, with_stack};
use septrace_logic::rules::unfold;
use septrace_logic::terms::{open_foralls, parameter_of, wrong_form};
use septrace_logic::{Budget, Entry, Env, Fact, Hint, Known, KnownType, Result, Unifier, Views};

use crate::engine::entailment;
use crate::heap::Head;
use crate::{Engine, State};

pub struct Clause {
    /// Its one hypothesis is the statement of `source`, so that a lazy lemma stays unproved until
    /// a proof uses it.
    proof: Thm,
    source: Option<Fact>,
    type_variables: Vec<Type>,
    /// The two sides, over variables that stand for nothing else.
    pub(crate) left: Term,
    pub right: Term,
    /// The resource or specification that this came from.
    pub(crate) holder: Option<Term>,
}

/// A clause with unknowns for its variables.
#[derive(Clone)]
pub struct Instance {
    pub(crate) clause: Arc<Clause>,
    types: Vec<(Type, Type)>,
    unknowns: Vec<Term>,
    pub left: Term,
    pub right: Term,
}

impl Clause {
    pub fn name(&self) -> Option<&str> {
        self.source.as_ref().map(Fact::name)
    }

    pub(crate) fn has_hint(&self, hint: Hint) -> bool {
        self.source.as_ref().is_some_and(|fact| fact.has_hint(hint))
    }

    pub(crate) fn is_closed(&self) -> bool {
        self.proof.conclusion().as_known::<2>(Known::Entails).is_some()
    }

    /// The triple on the right, if that is what it gives.
    pub fn triple(&self) -> Option<[Term; 3]> {
        self.right.as_known::<1>(Known::Spec)?[0].as_known(Known::Triple)
    }

    pub fn open(self: &Arc<Self>, unifier: &mut Unifier) -> Result<Instance> {
        let types = Unifier::fresh_types(&self.type_variables);
        let (unknowns, body) = unifier.open(self.proof.conclusion().substitute_types(&types)?)?;
        let [left, right] =
            body.as_known(Known::Entails).ok_or_else(|| wrong_form(body, "an entailment"))?;
        Ok(Instance { clause: self.clone(), types, unknowns, left, right })
    }
}

impl Instance {
    /// `left ⊢ right`, with the values that the unknowns have.
    pub fn theorem(&self, unifier: &Unifier) -> Result<Thm> {
        let mut proof = self.clause.proof.clone();
        if let Some(fact) = &self.clause.source {
            proof = proof.cut(&fact.theorem()?)?;
        }
        if !self.types.is_empty() {
            let types: Vec<_> = self
                .types
                .iter()
                .map(|(own, unknown)| (*own, unifier.resolve_type(*unknown)))
                .collect();
            proof = proof.substitute_types(&types)?;
        }
        let values: Result<Vec<_>> = self.unknowns.iter().map(|x| unifier.resolve(*x)).collect();
        Ok(proof.specialize(&values?)?)
    }
}

struct Clauses(Vec<Arc<Clause>>);

/// The clauses of a lemma. One that speaks of no resources has none.
pub(crate) fn clauses_of(env: &Env, fact: &Fact) -> Vec<Arc<Clause>> {
    let make = || -> Result<_> {
        if !mentions_assertions(env, fact.statement()) {
            return Ok(Vec::new());
        }
        let engine = Engine::bare(env, &Budget::default());
        let mut maker = Maker::new(&engine, Some(fact.clone()), None);
        maker.add_claim(&Thm::assume(fact.statement())?)?;
        Ok(maker.made)
    };
    fact.cached(|| Clauses(make().unwrap_or_default())).0.clone()
}

pub(crate) fn hint_clauses(env: &Env) -> Arc<Vec<Arc<Clause>>> {
    env.hint_index(|| env.hints().flat_map(|hint| clauses_of(env, hint)).collect())
}

/// Whether some part of the term, or of a definition that it depends on, passes `test`.
pub(crate) fn reaches(env: &Env, term: Term, mut test: impl FnMut(Term) -> bool) -> bool {
    let (mut found, mut opened, mut pending) = (false, FxHashSet::default(), vec![term]);
    while let Some(term) = pending.pop() {
        term.walk(|part| {
            found = found || test(part);
            let own =
                part.as_const().filter(|c| Known::of_const(*c).is_none() && opened.insert(*c));
            match own.and_then(|constant| env.declaration(constant)) {
                Some(Entry::Definition(def)) => pending.push(def.equation.conclusion()),
                Some(Entry::Inductive(inductive)) => pending.push(inductive.unfolding.statement()),
                _ => {}
            }
            !found
        });
    }
    found
}

pub(crate) fn mentions_assertions(env: &Env, term: Term) -> bool {
    reaches(env, term, |part| KnownType::Prop.is(part.ty()) || KnownType::Spec.is(part.ty()))
}

struct Maker<'e> {
    engine: &'e Engine<'e>,
    source: Option<Fact>,
    holder: Option<Term>,
    variables: Vec<Term>,
    conditions: Vec<Term>,
    made: Vec<Arc<Clause>>,
}

impl<'e> Maker<'e> {
    fn new(engine: &'e Engine<'e>, source: Option<Fact>, holder: Option<Term>) -> Self {
        let (variables, conditions, made) = Default::default();
        Maker { engine, source, holder, variables, conditions, made }
    }

    fn add_claim(&mut self, proof: &Thm) -> Result<()> {
        self.engine.spend(1)?;
        let (claim, outer) = (proof.conclusion(), (self.variables.len(), self.conditions.len()));
        let mut next = Vec::new();
        if claim.as_known::<2>(Known::Entails).is_some() {
            self.add_entailment(proof)?;
        } else if claim.as_builtin::<1>(Builtin::Forall).is_some() {
            let (variables, _) = open_foralls(claim)?;
            next.push(proof.specialize(&variables)?);
            self.variables.extend(variables);
        } else if let Some([condition, _]) = claim.as_builtin(Builtin::Implies) {
            self.conditions.push(condition);
            next.push(proof.mp(&Thm::assume(condition)?)?);
        } else if let Ok((left, right)) = proof.and_elim() {
            next.extend([left, right]);
        } else if claim.as_eq().is_some_and(|(side, _)| KnownType::Prop.is(side.ty())) {
            next.extend([self.engine.entails_of(proof)?, self.engine.entails_of(&proof.sym()?)?]);
        } else if let Some(equation) = self.engine.unfold_claim(claim)? {
            next.push(equation.eq_mp(proof)?);
        }
        next.iter().try_for_each(|proof| with_stack(|| self.add_claim(proof)))?;
        self.variables.truncate(outer.0);
        self.conditions.truncate(outer.1);
        Ok(())
    }

    fn add_entailment(&mut self, proof: &Thm) -> Result<()> {
        let (engine, outer) = (self.engine, self.variables.len());
        engine.spend(1)?;
        let [left, right] = entailment(proof)?;
        let weaken = |name, parts: &[Term]| engine.trans(proof, &engine.rule(name, parts, &[])?);
        let valid = right.as_known(Known::Spec).and_then(|[s]| s.as_known::<1>(Known::Valid));
        let mut next = Vec::new();
        if let Some(parts) = valid {
            next.push(weaken("PValid", &parts)?);
        } else if let Some([function]) = right.as_known(Known::PropForall) {
            let variable = parameter_of(function)?;
            self.variables.push(variable);
            let step = engine.binder_rule("forall_elim", function, &[function, variable], &[])?;
            next.push(engine.trans(proof, &step)?);
        } else if let Some([a, b]) = right.as_known(Known::PropImplies) {
            next.push(engine.rule("clause_implies", &[left, a, b], &[proof])?);
        } else if let Some([a, b]) = right.as_known(Known::Wand) {
            next.push(engine.rule("wand_elim", &[left, a, b], &[proof])?);
        } else if let Some(parts @ [a, b]) = right.as_known(Known::PropAnd) {
            // With one side persistent, both sides can be had at once.
            if engine.persistent(a)?.is_some() != engine.persistent(b)?.is_some() {
                self.emit(proof)?;
            }
            next.extend([weaken("and_left", &parts)?, weaken("and_right", &parts)?]);
        } else if let Some(equation) = engine.expose(None, right)? {
            next.push(engine.trans(proof, &engine.entails_of(&equation)?)?);
        } else {
            self.emit(proof)?;
            self.add_facts_within(proof)?;
        }
        next.iter().try_for_each(|proof| with_stack(|| self.add_entailment(proof)))?;
        self.variables.truncate(outer);
        Ok(())
    }

    /// A fact on the right of a `*` can be learnt without using up the left.
    fn add_facts_within(&mut self, proof: &Thm) -> Result<()> {
        let Some(parts) = entailment(proof)?[1].as_known::<2>(Known::Star) else { return Ok(()) };
        for (part, projection) in parts.into_iter().zip(["star_left", "star_right"]) {
            let project = || self.engine.trans(proof, &self.engine.rule(projection, &parts, &[])?);
            match part.known_head() {
                Some(Known::Pure) => self.emit(&project()?)?,
                Some(Known::Star) => {
                    let inner = project()?;
                    with_stack(|| self.add_facts_within(&inner))?;
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn emit(&mut self, proof: &Thm) -> Result<()> {
        let mut proof = proof.clone();
        for condition in &self.conditions {
            let [left, right] = entailment(&proof)?;
            let guarded = proof.discharge(*condition)?;
            proof =
                self.engine.rule("clause_condition", &[*condition, left, right], &[&guarded])?;
        }
        let [left, right] = entailment(&proof)?;
        let type_variables = self.source.as_ref().map(|fact| fact.statement().type_variables());
        self.made.push(Arc::new(Clause {
            proof: proof.generalize(&self.variables)?,
            source: self.source.clone(),
            type_variables: type_variables.unwrap_or_default(),
            left,
            right,
            holder: self.holder,
        }));
        Ok(())
    }
}

impl Engine<'_> {
    /// Unfolds a `Bool` definition that may hide an entailment.
    pub(crate) fn unfold_claim(&self, claim: Term) -> Result<Option<Thm>> {
        let definition = claim.head().as_const().and_then(|c| self.env.definition(c));
        match definition {
            Some(d)
                if d.decreasing.is_none()
                    && mentions_assertions(self.env, d.equation.conclusion()) =>
            {
                unfold(self.env, claim)
            }
            _ => Ok(None),
        }
    }

    /// Adds the clauses of a pure fact.
    pub(crate) fn add_clauses_of_fact(&self, state: &mut State, fact: &Thm) -> Result<()> {
        if fact.conclusion().as_eq().is_none_or(|(side, _)| KnownType::Prop.is(side.ty()))
            && mentions_assertions(self.env, fact.conclusion())
        {
            let mut maker = Maker::new(self, None, None);
            maker.add_claim(fact)?;
            maker.made.into_iter().for_each(|clause| state.clauses.push_front_mut(clause));
        }
        Ok(())
    }

    /// Adds the clauses of a resource or a specification that has just been assumed.
    pub(crate) fn add_clauses_of_held(&self, state: &mut State, held: Term) -> Result<()> {
        let mut maker = Maker::new(self, None, Some(held));
        maker.add_entailment(&self.refl(held)?)?;
        let useful = |clause: &Arc<Clause>| clause.right != held || clause.triple().is_some();
        maker.made.into_iter().filter(useful).for_each(|c| state.clauses.push_front_mut(c));
        Ok(())
    }

    /// The clauses at hand: the state's, newest first, then the named ones, then the hints.
    pub fn clauses<'s>(&'s self, state: &'s State) -> impl Iterator<Item = &'s Arc<Clause>> {
        let usable = |clause: &&Arc<Clause>| {
            clause.holder.is_none_or(|held| {
                state.heap.like(Head::of(held), None).any(|atom| atom.term == held)
                    || state.layers.iter().any(|layer| layer.assertion == held)
            })
        };
        state.clauses.iter().filter(usable).chain(&self.named).chain(self.hints.iter())
    }

    pub fn clauses_of(&self, fact: &Fact) -> Vec<Arc<Clause>> {
        clauses_of(self.env, fact)
    }

    /// Counts one more try of a clause.
    pub(crate) fn note_use(&self, clause: &Clause) {
        if let Some(fact) = clause.source.as_ref().filter(|fact| !self.env.is_core(fact)) {
            *self.uses.borrow_mut().entry(fact.name().to_owned()).or_default() += 1;
        }
    }
}

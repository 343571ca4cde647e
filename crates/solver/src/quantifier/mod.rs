//! Instantiates the problem's quantifiers, the hints and the named lemmas.

mod concatenation;
mod guesses;
mod index;
mod inductive;
mod matcher;
mod pattern;
mod rule;
mod trigger;

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use septrace_kernel::{Builtin, Const, Term, Thm, Type};
use septrace_logic::terms::name_of;
use septrace_logic::{Env, Fact, Known, KnownType, Result};

use crate::agenda::{Cost, Generation, Task};
use crate::egraph::{NodeId, Shape};
use crate::sat::Lit;
use crate::search::{Flow, Solver};
use crate::terms::Symbol;
use index::{Index, LATE_LINEAGE, Source, Warrant, Watch};
use matcher::Matcher;
use rule::{Role, Rule};

/// The delay of a hint that makes new terms.
const LATE: Cost = 8;
/// The delay of one that makes a single term, for which a quantifier waits.
const AWAITED: Cost = 4;
/// The delay of one whose terms nothing in the problem resembles.
const UNWANTED: Cost = 20;
/// Added where a quantifier matches terms that came of its own instances.
const INBRED: Cost = 8;
/// Added where a late hint would make witnesses for what late hints have said.
const ROUND_TRIP: Cost = 20;
/// Added where a late hint builds on them in any other way.
const SECOND_HAND: Cost = 3;
/// A lemma that has fed on its own instances this often is said to loop.
const LOOP_LENGTH: usize = 12;

type Types = Vec<(Type, Type)>;

/// A rule with values for some of its variables. The others stay quantified.
#[derive(Clone)]
pub struct Instance {
    source: Arc<Source>,
    types: Types,
    bindings: Vec<Option<Term>>,
}

impl Instance {
    pub fn map(&self, change: impl Fn(Term) -> Term) -> Instance {
        let bindings = self.bindings.iter().map(|it| it.map(&change)).collect();
        Instance { source: self.source.clone(), types: self.types.clone(), bindings }
    }
}

impl PartialEq for Instance {
    fn eq(&self, other: &Self) -> bool {
        let same_types = || self.types.iter().all(|pair| other.types.contains(pair));
        Arc::ptr_eq(&self.source, &other.source) && self.bindings == other.bindings && same_types()
    }
}

impl Eq for Instance {}

impl Hash for Instance {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.source.rule.theorem.conclusion(), &self.bindings).hash(state);
    }
}

/// How a lemma has been used.
struct Usage {
    fact: Fact,
    instances: usize,
    /// How often an instance has cost more than all before it, and the last such cost.
    records: (usize, Cost),
}

pub struct Quantifiers {
    hints: Arc<Index>,
    local: Index,
    /// The rules in `local`, in order, with their generations.
    active: Vec<(Arc<Source>, Generation)>,
    prepared: FxHashMap<Lit, Arc<Source>>,
    /// The rules of each inductive predicate met so far, prepared for a role.
    inductive_rules: IndexMap<(Const, Role), Vec<Arc<Source>>, FxBuildHasher>,
    /// Each lemma statement that has been assumed, with the types that it was taken at.
    borrowed: Vec<(Term, Fact, Types)>,
    typed: FxHashMap<(Term, Term, Types), Thm>,
    usage: Vec<Usage>,
}

impl Quantifiers {
    pub fn new(env: &Env) -> Quantifiers {
        let (local, active, prepared, inductive_rules, borrowed, typed, usage) = Default::default();
        let hints = Index::of_hints(env);
        Quantifiers { hints, local, active, prepared, inductive_rules, borrowed, typed, usage }
    }

    fn next_lineage(&self) -> u64 {
        LATE_LINEAGE << (1 + (self.prepared.len() + self.active.len()) % 63)
    }

    pub fn mark(&self) -> usize {
        self.active.len()
    }

    pub fn undo(&mut self, mark: usize) {
        self.active.drain(mark..).rev().for_each(|(source, _)| self.local.pop(&source));
    }

    pub fn count(&mut self, instance: &Instance, cost: Cost) {
        let Warrant::Lemma(fact) = &instance.source.warrant else { return };
        let usage = match self.usage.iter().position(|usage| usage.fact == *fact) {
            Some(at) => &mut self.usage[at],
            None => {
                self.usage.push_mut(Usage { fact: fact.clone(), instances: 0, records: (0, 0) })
            }
        };
        usage.instances += 1;
        if cost > usage.records.1 {
            usage.records = (usage.records.0 + 1, cost);
        }
    }

    /// The user's lemma that most seems to feed on itself, since this was last asked.
    pub fn take_looping(&mut self, env: &Env, exhausted: bool) -> Option<Fact> {
        let usage = std::mem::take(&mut self.usage);
        let total: usize = usage.iter().map(|it| it.instances).sum();
        // A hint whose terms double spends the budget in fewer rounds, most of it on other lemmas.
        let is_costly = |it: &Usage| 2 * it.instances > total || it.records.0 >= LOOP_LENGTH / 3;
        let loops = |it: &Usage| it.records.0 >= LOOP_LENGTH || exhausted && is_costly(it);
        let suspects = usage.into_iter().filter(|it| !env.is_core(&it.fact) && loops(it));
        suspects.max_by_key(|it| it.instances).map(|it| it.fact)
    }

    /// Replaces each hypothesis that is a borrowed lemma by that lemma's proof.
    pub fn repay(&self, mut theorem: Thm) -> Result<Thm> {
        for (statement, fact, types) in &self.borrowed {
            if theorem.has_hypothesis(*statement) {
                theorem = theorem.cut(&fact.theorem()?.substitute_types(types)?)?;
            }
        }
        Ok(theorem)
    }
}

/// What `s[i]` is outside `s`, when the elements have this type.
fn outside_value(ty: Type) -> Result<Term> {
    Ok(match ty {
        _ if ty == Type::int() => Term::int(0)?,
        _ if ty == Type::nat() => Builtin::NatOfInt.of(&[Term::int(0)?])?,
        _ if KnownType::Val.is(ty) => Known::VUnit.term()?,
        _ => Builtin::Choose.of(&[Term::lam(Term::var("x", ty), Term::boolean(true))?])?,
    })
}

impl Solver {
    /// How far the threshold must pass an instance's cost before it runs.
    pub fn delay(&self, instance: &Instance) -> Cost {
        let rule = &instance.source.rule;
        let is_wanted = |&(symbol, by_term): &(Symbol, bool)| {
            !self.quantifiers.local.watches(symbol).is_empty()
                || by_term && !self.terms.with_symbol(symbol).is_empty()
        };
        let is_awaited = |&(symbol, _): &(Symbol, bool)| is_wanted(&(symbol, false));
        match rule.is_late {
            true if rule.triggers.iter().all(|it| it.steps.len() == 1)
                && !rule.makes.is_empty()
                && rule.makes.iter().all(is_awaited) =>
            {
                AWAITED
            }
            true if rule.makes.iter().all(is_wanted) => LATE,
            true => UNWANTED,
            false => 0,
        }
    }

    /// A consequence of a fact's statement, at some types.
    pub fn borrow_lemma(
        &mut self,
        fact: &Fact,
        theorem: &Thm,
        types: &[(Type, Type)],
    ) -> Flow<Thm> {
        let Quantifiers { typed, borrowed, .. } = &mut self.quantifiers;
        let key = (fact.statement(), theorem.conclusion(), types.to_vec());
        if let Some(known) = typed.get(&key) {
            return Ok(known.clone());
        }
        let theorem = theorem.substitute_types(types)?;
        borrowed.push((fact.statement().substitute_types(types)?, fact.clone(), types.to_vec()));
        typed.insert(key, theorem.clone());
        self.spend(theorem.conclusion().size().min(1000).into())?;
        Ok(theorem)
    }

    /// Adds a lemma that the user has named.
    pub fn add_lemma(&mut self, fact: &Fact) -> Flow {
        let statement = fact.statement();
        let fixes_types = |it: &Term| it.has_type_variables();
        let polymorphic =
            statement.has_type_variables() && !fact.theorem()?.hypotheses().iter().any(fixes_types);
        let assumed = Thm::assume(statement)?;
        if !polymorphic && statement.as_builtin::<1>(Builtin::Forall).is_none() {
            let theorem = self.borrow_lemma(fact, &assumed, &[])?;
            return self.assert(theorem);
        }
        if index::is_spatial(fact) && polymorphic {
            return Ok(());
        }
        let rule = Arc::new(Rule::new(&self.env, assumed, Role::Named, polymorphic)?);
        self.generation = Generation::default();
        let lineage = self.quantifiers.next_lineage();
        self.add_source(Arc::new(Source { rule, warrant: Warrant::Lemma(fact.clone()), lineage }))
    }

    /// Starts to instantiate the universal statement that `derive` draws from a literal.
    pub fn add_quantifier(&mut self, lit: Lit, derive: fn(&Thm) -> Result<Thm>) -> Flow {
        if !self.quantifiers.prepared.contains_key(&lit) {
            let statement = derive(&Thm::assume(self.statement(lit)?)?)?;
            self.spend(20 + u64::from(statement.conclusion().size().min(200)))?;
            let rule = Arc::new(Rule::new(&self.env, statement, Role::Local, false)?);
            let lineage = self.quantifiers.next_lineage();
            self.quantifiers
                .prepared
                .insert(lit, Arc::new(Source { rule, warrant: Warrant::Literal(lit), lineage }));
        }
        self.add_source(self.quantifiers.prepared[&lit].clone())
    }

    fn add_source(&mut self, source: Arc<Source>) -> Flow {
        let generation = self.generation;
        if source.rule.variables.is_empty() && !source.rule.polymorphic {
            let instance = Instance { source, types: Vec::new(), bindings: Vec::new() };
            return self.perform(Task::Instantiate(instance));
        }
        for &term in &source.rule.ground {
            self.node(term)?;
        }
        self.quantifiers.local.push(&source);
        self.quantifiers.active.push((source, generation));
        Ok(())
    }

    /// Matches new rules against everything, and old rules against what has changed.
    pub fn examine_changes(&mut self) -> Flow {
        let hints = self.quantifiers.hints.clone();
        let old_rules = self.progress.rules;
        for node in self.changed_nodes() {
            self.examine_meaning(node)?;
            let symbol = Symbol::of(self.terms.graph[node].term);
            let local = if old_rules > 0 { self.quantifiers.local.watches(symbol) } else { &[] };
            for watch in local.to_vec().iter().chain(hints.watches(symbol)) {
                self.match_watch(watch, Some(node))?;
            }
        }
        while let Some((source, _)) = self.quantifiers.active.get(self.progress.rules).cloned() {
            self.progress.rules += 1;
            for trigger in 0..source.rule.triggers.len() {
                self.match_watch(&Watch { source: source.clone(), trigger, step: 0 }, None)?;
            }
        }
        Ok(())
    }

    /// The touched nodes, and those above them that a pattern could reach them from.
    fn changed_nodes(&mut self) -> Vec<NodeId> {
        let (graph, Quantifiers { hints, local, .. }) = (&self.terms.graph, &self.quantifiers);
        let (mut seen, mut climbed) = (FxHashSet::default(), FxHashSet::default());
        let mut is_new = |node: &NodeId| !graph[*node].is_duplicate && seen.insert(*node);
        let touched = graph.touched[self.progress.touched..].iter().copied();
        let mut nodes: Vec<NodeId> = touched.filter(&mut is_new).collect();
        let (mut start, mut work) = (0, 0);
        for _ in 0..hints.height.max(local.height).max(1) {
            for at in std::mem::replace(&mut start, nodes.len())..nodes.len() {
                let (node, symbol) = (nodes[at], Symbol::of(graph[nodes[at]].term));
                let is_inner = hints.is_inner(symbol) || local.is_inner(symbol);
                if (is_inner || graph[node].shape == Shape::Value)
                    && climbed.insert(graph.root(node))
                {
                    work += graph.parents(node).len();
                    nodes.extend(graph.parents(node).iter().copied().filter(&mut is_new));
                }
            }
        }
        self.progress.touched = graph.touched.len();
        self.terms.graph.work += (work + 4 * nodes.len()) as u64;
        nodes.sort_unstable();
        nodes
    }

    fn match_watch(&mut self, watch: &Watch, node: Option<NodeId>) -> Flow {
        let Watch { source, trigger, step } = watch;
        let pair = (&*source.rule, &source.rule.triggers[*trigger]);
        let limit = self.work_left();
        let matches =
            Matcher::new(&mut self.terms, &mut self.arithmetic, pair, limit).run(*step, node)?;
        let least = match source.warrant {
            Warrant::Literal(lit) => self.atoms[lit.atom()].generation + pair.1.weight,
            Warrant::Lemma(_) => Generation::default(),
        };
        for found in matches {
            let instance =
                Instance { source: source.clone(), types: found.types, bindings: found.bindings };
            let mut generation = found.generation.and(least);
            if generation.ancestors & source.lineage != 0 {
                generation.cost += match (source.rule.is_late, source.rule.is_existential) {
                    (true, true) => ROUND_TRIP,
                    (true, false) => SECOND_HAND,
                    (false, _) => INBRED,
                };
            }
            // What the problem's own quantifiers say is new, whatever led to it.
            let kept = if source.lineage > LATE_LINEAGE { !LATE_LINEAGE } else { u64::MAX };
            generation.ancestors = generation.ancestors & kept | source.lineage;
            self.schedule(Task::Instantiate(instance), generation);
        }
        self.spend(0)
    }

    pub fn instantiate(&mut self, instance: &Instance) -> Flow {
        let Instance { source, types, bindings } = instance;
        let (theorem, guard) = match &source.warrant {
            Warrant::Lemma(fact) => (self.borrow_lemma(fact, &source.rule.theorem, types)?, None),
            Warrant::Literal(lit) => (source.rule.theorem.clone(), Some(*lit)),
        };
        let mut unbound = Vec::new();
        let mut fresh = |variable: Term| {
            let name = name_of(variable).unwrap_or("x");
            *unbound.push_mut(Term::var(name, variable.ty().substitute(types)))
        };
        let mut bindings = bindings.clone();
        for &variable in &source.rule.outside {
            bindings[variable] =
                Some(outside_value(source.rule.variables[variable].ty().substitute(types))?);
        }
        let pairs = source.rule.variables.iter().zip(bindings);
        let values: Vec<Term> =
            pairs.map(|(&it, value)| value.unwrap_or_else(|| fresh(it))).collect();
        self.spend(u64::from(theorem.conclusion().size().min(400)) / 4)?;
        let body = theorem.specialize(&values)?;
        unbound.retain(|&variable| body.conclusion().mentions(variable));
        self.record(body.generalize(&unbound)?, guard)
    }
}

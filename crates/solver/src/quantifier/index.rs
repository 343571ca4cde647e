//! Rules, by the symbols that their triggers wait for.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use septrace_kernel::Thm;
use septrace_logic::{Env, Fact, Hint, Result};

use super::rule::{Role, Rule};
use crate::sat::Lit;
use crate::terms::Symbol;

/// The bit that all late hints share.
pub const LATE_LINEAGE: u64 = 1;

/// A rule, and what entitles the search to it.
pub struct Source {
    pub rule: Arc<Rule>,
    pub warrant: Warrant,
    /// Its bit among a generation's ancestors, or 0 if it is meant to feed on itself.
    pub lineage: u64,
}

pub enum Warrant {
    /// The rule's theorem has this fact's statement as a hypothesis, so that the fact's own proof
    /// is needed only if the refutation uses the rule.
    Lemma(Fact),
    Literal(Lit),
}

impl Source {
    /// A fact as a hint or an inductive rule. A fact keeps one prepared form, so the seldom needed
    /// `Consequence` is made afresh.
    pub fn of_fact(env: &Env, fact: &Fact, role: Role) -> Result<Arc<Source>> {
        let make = || {
            let polymorphic = fact.statement().has_type_variables();
            Rule::new(env, Thm::assume(fact.statement())?, role, polymorphic).map(Arc::new)
        };
        let rule =
            if role == Role::Consequence { make()? } else { Result::clone(&fact.cached(make))? };
        let lineage = if rule.is_late { LATE_LINEAGE } else { 0 };
        Ok(Arc::new(Source { rule, warrant: Warrant::Lemma(fact.clone()), lineage }))
    }

    fn symbols(&self) -> impl Iterator<Item = (Symbol, usize, usize)> {
        self.rule.triggers.iter().enumerate().flat_map(|(trigger, it)| {
            let steps = it.steps.iter().enumerate();
            steps.filter_map(move |(step, it)| Some((it.pattern.symbol()?, trigger, step)))
        })
    }
}

/// One step of one trigger of a rule.
#[derive(Clone)]
pub struct Watch {
    pub source: Arc<Source>,
    pub trigger: usize,
    pub step: usize,
}

#[derive(Default)]
pub struct Index {
    watches: FxHashMap<Symbol, Vec<Watch>>,
    /// The symbols that some pattern has below its top.
    inner: FxHashSet<Symbol>,
    /// The greatest height of a pattern.
    pub height: usize,
}

impl Index {
    /// The `@[rewrite]` and `@[forward]` lemmas in scope.
    pub fn of_hints(env: &Env) -> Arc<Index> {
        env.hint_index(|| {
            let mut index = Index::default();
            for fact in env.hints() {
                let (rewrite, forward) =
                    (fact.has_hint(Hint::Rewrite), fact.has_hint(Hint::Forward));
                // A statement too large to prepare is of no use as a hint.
                if (rewrite || forward)
                    && !is_spatial(fact)
                    && let Ok(source) = Source::of_fact(
                        env,
                        fact,
                        Role::Hint { rewrite, forward, core: env.is_core(fact) },
                    )
                {
                    index.push(&source);
                }
            }
            index
        })
    }

    pub fn push(&mut self, source: &Arc<Source>) {
        for (symbol, trigger, step) in source.symbols() {
            let watch = Watch { source: source.clone(), trigger, step };
            self.watches.entry(symbol).or_default().push(watch);
        }
        self.note_inner_symbols(&source.rule);
    }

    pub fn note_inner_symbols(&mut self, rule: &Rule) {
        for step in rule.triggers.iter().flat_map(|trigger| &trigger.steps) {
            self.height = self.height.max(step.pattern.height());
            step.pattern.visit_parts(&mut |part| self.inner.extend(part.symbol()));
        }
    }

    /// Removes the rule that was pushed last.
    pub fn pop(&mut self, source: &Source) {
        for (symbol, ..) in source.symbols() {
            self.watches.get_mut(&symbol).and_then(Vec::pop);
        }
    }

    pub fn watches(&self, symbol: Symbol) -> &[Watch] {
        self.watches.get(&symbol).map_or(&[], Vec::as_slice)
    }

    pub fn is_inner(&self, symbol: Symbol) -> bool {
        self.inner.contains(&symbol)
    }
}

/// Whether a lemma concludes an entailment, and so is for the spatial search.
pub fn is_spatial(fact: &Fact) -> bool {
    use septrace_kernel::{Builtin, TermKind};
    use septrace_logic::Known::{Entails, EntailsIn, Equivalent, SpecEntails, SpecEquivalent};
    use septrace_logic::Views;
    let mut formula = fact.statement();
    loop {
        let body = formula.as_builtin(Builtin::Forall).map(|[predicate]| predicate.kind());
        formula = match (body, formula.as_builtin(Builtin::Implies)) {
            (Some(TermKind::Lam(_, _, body)), _) | (_, Some([_, body])) => body,
            _ => break,
        };
    }
    matches!(
        formula.known_head(),
        Some(Entails | EntailsIn | Equivalent | SpecEntails | SpecEquivalent)
    )
}

//! What one run of the prover shares between its goals.

use std::cell::{Cell, RefCell};
use std::sync::Arc;

use indexmap::IndexMap;
use rpds::List;
use rustc_hash::FxHashMap;
use septrace_kernel::{Term, Thm, Type};
use septrace_logic::rules::{instance, under};
use septrace_logic::terms::wrong_form;
use septrace_logic::{Budget, Env, Fact, Known, Result, Views};

use crate::clause::{Clause, clauses_of, hint_clauses};
use crate::equalities::Equalities;
use crate::pure::Solving;
use crate::{Outcome, RuleUse, State};

/// The rest of a proof, given the state that it starts from.
pub type Then<'k> = &'k dyn Fn(State) -> Outcome<Thm>;

/// Proves the goals that speak of programs.
pub trait Programs {
    /// Gives `None` for a goal of any other form.
    fn prove(&self, engine: &Engine, state: &State, goal: Term) -> Option<Outcome<Thm>>;
}

pub struct Engine<'a> {
    pub env: &'a Env,
    pub(crate) programs: Option<&'a dyn Programs>,
    budget: RefCell<Budget>,
    pub(crate) lemmas: Vec<Fact>,
    pub(crate) named: Vec<Arc<Clause>>,
    pub(crate) hints: Arc<Vec<Arc<Clause>>>,
    pub(crate) solving: RefCell<Solving>,
    pub(crate) equalities: RefCell<Equalities>,
    pub(crate) plain: RefCell<FxHashMap<Term, bool>>,
    /// For each predicate, whether it has only one case at the address `()`.
    pub(crate) settled_at_null: RefCell<FxHashMap<Term, bool>>,
    leaps: RefCell<FxHashMap<(Term, u32), Thm>>,
    /// How often each named clause was tried, to name one that loops.
    pub(crate) uses: RefCell<IndexMap<String, u64>>,
    /// Whether to remember each `trace` as a `hist`.
    pub(crate) keeps_history: Cell<bool>,
    /// How often a trace of which nothing is known came to be held, with no `hist` to relate it.
    pub(crate) unrelated_traces: Cell<u32>,
    keeps_log: bool,
    pub(crate) last_log: RefCell<List<RuleUse>>,
}

impl<'a> Engine<'a> {
    pub fn new(
        env: &'a Env,
        lemmas: &[Fact],
        programs: Option<&'a dyn Programs>,
        budget: &Budget,
    ) -> Engine<'a> {
        Engine {
            programs,
            lemmas: lemmas.to_vec(),
            named: lemmas.iter().flat_map(|lemma| clauses_of(env, lemma)).collect(),
            hints: hint_clauses(env),
            ..Engine::bare(env, budget)
        }
    }

    /// An engine with no lemmas or hints, and no way to run programs.
    pub(crate) fn bare(env: &'a Env, budget: &Budget) -> Engine<'a> {
        Engine {
            env,
            programs: None,
            budget: RefCell::new(budget.clone()),
            lemmas: Vec::new(),
            named: Vec::new(),
            hints: Arc::default(),
            solving: RefCell::default(),
            equalities: RefCell::default(),
            plain: RefCell::default(),
            leaps: RefCell::default(),
            uses: RefCell::default(),
            settled_at_null: RefCell::default(),
            keeps_history: Cell::new(false),
            unrelated_traces: Cell::new(0),
            keeps_log: false,
            last_log: RefCell::default(),
        }
    }

    /// Keeps the rules used in [`State::log`].
    pub fn logging(mut self, keeps_log: bool) -> Self {
        self.keeps_log = keeps_log;
        self
    }

    /// An engine like this one that may also use `more`.
    pub fn with_lemmas(&self, more: &[Fact]) -> Engine<'a> {
        let lemmas = [&self.lemmas, more].concat();
        let engine = Engine::new(self.env, &lemmas, self.programs, &self.budget());
        engine.keeps_history.set(self.keeps_history.get());
        engine.logging(self.keeps_log)
    }

    pub fn budget(&self) -> Budget {
        self.budget.borrow().clone()
    }

    /// Runs `work` on a budget of its own.
    pub fn on_budget<T>(&self, budget: Budget, work: impl FnOnce() -> T) -> T {
        let outer = self.budget.replace(budget);
        let result = work();
        self.budget.replace(outer);
        result
    }

    pub fn spend(&self, steps: u64) -> Result<()> {
        self.budget.borrow().spend(steps)
    }

    pub fn log(
        &self,
        state: &mut State,
        entry: impl FnOnce(&State) -> Result<RuleUse>,
    ) -> Result<()> {
        if self.keeps_log {
            state.log.push_front_mut(entry(state)?);
        }
        Ok(())
    }

    /// The rules that led to the last goal that was concluded, in order.
    pub fn take_log(&self) -> Vec<RuleUse> {
        self.last_log.take().reverse().iter().cloned().collect()
    }

    pub fn keeps_log(&self) -> bool {
        self.keeps_log
    }

    /// An instance of a core lemma.
    pub fn rule(&self, name: &'static str, arguments: &[Term], premises: &[&Thm]) -> Result<Thm> {
        instance(&self.env.core_lemma(name)?, arguments, premises)
    }

    /// An instance of a core lemma about a quantifier, whose body is `function`.
    pub(crate) fn binder_rule(
        &self,
        name: &'static str,
        function: Term,
        arguments: &[Term],
        premises: &[&Thm],
    ) -> Result<Thm> {
        instance(&self.env.core_lemma_at(name, bound_type(function)?)?, arguments, premises)
    }

    pub fn refl(&self, assertion: Term) -> Result<Thm> {
        self.rule("entails_refl", &[assertion], &[])
    }

    /// From `P ⊢ Q` and `Q ⊢ R`, `P ⊢ R`.
    pub fn trans(&self, first: &Thm, second: &Thm) -> Result<Thm> {
        let ([p, q], [_, r]) = (entailment(first)?, entailment(second)?);
        self.rule("entails_trans", &[p, q, r], &[first, second])
    }

    /// From `P = Q`, `P ⊢ Q`.
    pub fn entails_of(&self, equation: &Thm) -> Result<Thm> {
        let (p, _) = equation.sides()?;
        Ok(under(Known::Entails.of(&[p])?, equation)?.eq_mp(&self.refl(p)?)?)
    }

    /// From `Θ | H ⊢ A` and `A ⊢ G`, `Θ | H ⊢ G`.
    pub fn then(&self, proof: &Thm, step: &Thm) -> Result<Thm> {
        let ([theta, held, a], [_, goal]) = (sequent(proof)?, entailment(step)?);
        self.rule("in_then", &[theta, held, a, goal], &[proof, step])
    }

    /// From `Θ | H ⊢ A` and `G = A`, `Θ | H ⊢ G`.
    pub fn fold_goal(&self, proof: &Thm, equation: &Thm) -> Result<Thm> {
        let [theta, held, _] = sequent(proof)?;
        Ok(under(Known::EntailsIn.of(&[theta, held])?, equation)?.sym()?.eq_mp(proof)?)
    }

    /// `spec(Θ) ⊢ assertion`, if that is one of the state's specifications.
    pub fn recall(&self, state: &State, assertion: Term) -> Result<Option<Thm>> {
        let Some(layer) = state.layers.iter().find(|layer| layer.assertion == assertion) else {
            return Ok(None);
        };
        let proof = self.rule("recall_newest", &[layer.before, assertion], &[])?;
        let own = Known::SpecAnd.of(&[layer.before, Known::Valid.of(&[assertion])?])?;
        if own == state.theta {
            return Ok(Some(proof));
        }
        self.trans(&self.extends(state, own)?, &proof).map(Some)
    }

    /// `spec(Θ) ⊢ spec(earlier)`, where the state's `Θ` grew out of `earlier`.
    pub fn extends(&self, state: &State, earlier: Term) -> Result<Thm> {
        let mut passed = 0;
        if earlier != state.theta {
            let position = state.layers.iter().position(|layer| layer.before == earlier);
            passed = 1 + position.ok_or_else(|| wrong_form(state.theta, "an extension"))?;
        }
        let (mut depth, mut theta) = (state.layers.len(), state.theta);
        let mut proof = self.refl(Known::Spec.of(&[theta])?)?;
        // Leaps start from multiples of their length, so that few are ever proved.
        while passed > 0 {
            let level = depth.trailing_zeros().min(passed.ilog2());
            let leap = self.leap(theta, level)?;
            (theta, proof) = (specification_of(&leap)?, self.trans(&proof, &leap)?);
            (depth, passed) = (depth - (1 << level), passed - (1 << level));
        }
        Ok(proof)
    }

    /// `spec(Θ) ⊢ spec(Θ without its last 2^level layers)`.
    fn leap(&self, theta: Term, level: u32) -> Result<Thm> {
        if let Some(known) = self.leaps.borrow().get(&(theta, level)) {
            return Ok(known.clone());
        }
        let proof = if level == 0 {
            let parts = theta.as_known::<2>(Known::SpecAnd);
            self.rule("spec_and_left", &parts.ok_or_else(|| wrong_form(theta, "a `∧`"))?, &[])?
        } else {
            let half = self.leap(theta, level - 1)?;
            self.trans(&half, &self.leap(specification_of(&half)?, level - 1)?)?
        };
        self.leaps.borrow_mut().insert((theta, level), proof.clone());
        Ok(proof)
    }
}

/// The `S` of a proved `… ⊢ spec(S)`.
fn specification_of(proof: &Thm) -> Result<Term> {
    let [_, right] = entailment(proof)?;
    Ok(right.as_known::<1>(Known::Spec).ok_or_else(|| wrong_form(right, "a `spec`"))?[0])
}

fn bound_type(function: Term) -> Result<Type> {
    Ok(function.ty().as_fun().ok_or_else(|| wrong_form(function, "a function"))?.0)
}

/// The two sides of a proved `P ⊢ Q`.
pub fn entailment(proof: &Thm) -> Result<[Term; 2]> {
    let claim = proof.conclusion();
    claim.as_known(Known::Entails).ok_or_else(|| wrong_form(claim, "an entailment"))
}

/// The three parts of a proved `Θ | H ⊢ G`.
pub fn sequent(proof: &Thm) -> Result<[Term; 3]> {
    let claim = proof.conclusion();
    claim.as_known(Known::EntailsIn).ok_or_else(|| wrong_form(claim, "a sequent"))
}

pub fn wand(premise: Term, conclusion: Term) -> Result<Term> {
    Known::Wand.of(&[premise, conclusion])
}

pub fn pure(fact: Term) -> Result<Term> {
    Known::Pure.of(&[fact])
}

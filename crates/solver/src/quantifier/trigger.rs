//! Chooses the patterns whose matches instantiate a rule.

use rustc_hash::FxHashSet;
use septrace_kernel::{Builtin, Term, TermKind, Type};
use septrace_logic::{Env, rules};

use super::pattern::{Pattern, Scope, Variables};
use crate::agenda::Cost;
use crate::definitions::pure_definition;
use crate::formula::{Signed, View, flatten, view};
use crate::terms::is_value;

pub const REWRITE: Cost = 1;
pub const FORWARD: Cost = 2;
/// A hint that names its own trigger.
pub const GENERATIVE: Cost = 6;
/// A quantifier of the problem, or a lemma named with `using`.
const INFERRED: Cost = 5;
/// Added for a trigger that says little about where the rule is needed.
const VAGUE: Cost = 6;
/// An inductive rule used forwards. Such rules feed on each other, so all else comes first.
const CONSEQUENCE: Cost = 30;
/// How many triggers of one kind a rule may have.
const ALTERNATIVES: usize = 6;
/// How many terms of a body are considered.
const MAX_CANDIDATES: usize = 120;

/// A term to find.
#[derive(Clone, PartialEq)]
pub struct Step {
    pub pattern: Pattern,
    /// What the term must be equal to.
    pub class: Pattern,
}

#[derive(Clone)]
pub struct Trigger {
    pub steps: Vec<Step>,
    pub weight: Cost,
    /// An argument of the first step that must not be a constructor: unfolding says all there is
    /// to say about such a term.
    pub leaves_to_unfolding: Option<usize>,
}

impl Trigger {
    fn new(steps: Vec<Step>, weight: Cost) -> Trigger {
        Trigger { steps, weight, leaves_to_unfolding: None }
    }

    /// Makes the trigger pass over calls that unfold at once, if its pattern would fit any call.
    pub fn yield_to_unfolding(&mut self, env: &Env) {
        let Some(Step { pattern: Pattern::Apply(head, parts), class }) = self.steps.first() else {
            return;
        };
        let definition = head.as_const().and_then(|constant| pure_definition(env, constant));
        let is_general = |&at: &usize| matches!(parts.get(at), Some(Pattern::Variable(_)));
        let is_alone = !matches!(class, Pattern::Variable(_));
        self.leaves_to_unfolding =
            definition.and_then(|it| it.decreasing).filter(|at| is_alone && is_general(at));
    }

    pub fn binds(&self) -> Variables {
        self.steps.iter().fold(0, |all, step| all | step.pattern.binds() | step.class.binds())
    }
}

/// A term of the body that could be a step.
struct Candidate {
    term: Term,
    pattern: Pattern,
    binds: Variables,
    /// Whether it is a constructor, has an inner quantifier's variable, or is inside a `def`.
    vague: bool,
}

pub struct Inference<'a> {
    scope: &'a Scope<'a>,
    /// The variables that a trigger should bind.
    wanted: Variables,
    candidates: Vec<Candidate>,
    /// The body is the disjunction of the last of these and the others' negations.
    premises: Vec<Signed>,
    conclusion: Term,
}

impl<'a> Inference<'a> {
    pub fn new(env: &Env, scope: &'a Scope<'a>, body: Term) -> Self {
        let (mut premises, mut conclusion) = (Vec::new(), body);
        while let Some([premise, rest]) = conclusion.as_builtin(Builtin::Implies) {
            premises.extend(flatten((premise, true), true));
            conclusion = rest;
        }
        if let Some([denied]) = conclusion.as_builtin(Builtin::Not) {
            premises.extend(flatten((denied, true), true));
        }
        let wanted = scope.mentioned_in(body);
        let mut inference =
            Inference { scope, wanted, candidates: Vec::new(), premises, conclusion };
        inference.collect(env, body);
        inference
    }

    /// Notes that some variables get their values in another way.
    pub fn exempt(&mut self, variables: Variables) {
        self.wanted &= !variables;
    }

    pub fn needed(&self) -> Variables {
        self.wanted
    }

    /// Gathers the candidates in a body, and then in the `def`s that it calls.
    fn collect(&mut self, env: &Env, body: Term) {
        let mut seen = FxHashSet::default();
        let mut bodies = std::collections::VecDeque::from([(body, 0)]);
        while let Some((body, depth)) = bodies.pop_front() {
            let mut pending = vec![body];
            while let Some(term) = pending.pop().filter(|_| self.candidates.len() < MAX_CANDIDATES)
            {
                if !seen.insert(term) || self.scope.mentioned_in(term) == 0 {
                    continue;
                }
                if let TermKind::Lam(_, _, inner) = term.kind() {
                    pending.push(inner);
                    continue;
                }
                if term.as_builtin::<1>(Builtin::Choose).is_none() {
                    pending.extend(term.spine().1.into_iter().rev());
                }
                if !self.scope.is_application(term) {
                    continue;
                }
                let pattern = self.scope.application(term);
                let (binds, vague) =
                    (pattern.binds(), depth > 0 || term.loose() > 0 || is_value(term));
                if binds != 0 {
                    self.candidates.push(Candidate { term, pattern, binds, vague });
                }
                let definition = term.head().as_const().and_then(|it| pure_definition(env, it));
                if definition.is_some_and(|it| it.decreasing.is_none())
                    && depth < 2
                    && term.loose() == 0
                    && let Ok(Some(equation)) = rules::unfold(env, term)
                    && let Ok((_, unfolded)) = equation.sides()
                {
                    bodies.push_back((unfolded, depth + 1));
                }
            }
        }
    }

    fn step(&self, term: Term, class: Pattern) -> Option<Step> {
        let term = term.as_builtin(Builtin::IntOfNat).map_or(term, |[natural]| natural);
        self.scope
            .is_application(term)
            .then(|| Step { pattern: self.scope.application(term), class })
    }

    /// The steps that find a premise among what is known. `slot` is a spare variable.
    fn premise_steps(&self, premise: Signed, slot: usize) -> Vec<Step> {
        let View::Atom((atom, sign)) = view(premise) else { return Vec::new() };
        let truth = Pattern::Ground(Term::boolean(sign));
        let Some((a, b)) = atom.as_eq().filter(|sides| sides.0.ty() != Type::bool()) else {
            return self.step(atom, truth).into_iter().collect();
        };
        if [Type::int(), Type::nat()].contains(&a.ty()) || self.scope.is_ground(atom) {
            return Vec::new();
        }
        if !sign {
            return vec![Step { pattern: self.scope.application(atom), class: truth }];
        }
        let step = |side, other| match self.scope.position(other) {
            _ if self.scope.is_ground(side) => None,
            Some(variable) => self.step(side, Pattern::Variable(variable)),
            None if self.scope.is_ground(other) => self.step(side, Pattern::Ground(other)),
            None => self.step(side, Pattern::Variable(slot)),
        };
        step(a, b).into_iter().chain(step(b, a)).collect()
    }

    /// For each premise `t = s · x ++ u` with `t` ground, a trigger that tries every way to read `t`
    /// so, however it is grouped.
    fn anchored(&self) -> Vec<Trigger> {
        let equations = self.premises.iter().filter(|it| it.1).filter_map(|it| it.0.as_eq());
        let oriented = equations.flat_map(|(a, b)| [(a, b), (b, a)]);
        let anchor = |(ground, side): (Term, Term)| {
            let class = self.scope.is_ground(ground).then(|| self.scope.pattern(side))?;
            matches!(class, Pattern::Concatenation(_)).then(|| self.step(ground, class))?
        };
        oriented.filter_map(anchor).map(|step| self.completed(vec![step], INFERRED)).collect()
    }

    /// Adds candidates to some steps until no candidate binds anything more.
    fn completed(&self, steps: Vec<Step>, weight: Cost) -> Trigger {
        let mut trigger = Trigger::new(steps, weight);
        loop {
            let bound = trigger.binds() | !self.wanted;
            let useful = self.candidates.iter().rev().filter(|it| it.binds & !bound != 0);
            let best = useful.max_by_key(|it| {
                let (new, shared) = ((it.binds & !bound).count_ones(), it.binds & bound != 0);
                (!it.vague, new, shared, std::cmp::Reverse(it.term.size()))
            });
            let Some(best) = best else { return trigger };
            trigger.steps.push(Step { pattern: best.pattern.clone(), class: Pattern::Any });
        }
    }

    /// Adds the steps of those premises that pass a test, and completes the trigger.
    fn with_premises(&self, steps: Vec<Step>, weight: Cost, all: bool) -> Option<Trigger> {
        let mut trigger = Trigger::new(steps, weight);
        for (index, &premise) in self.premises.iter().enumerate().take(12) {
            let steps = self.premise_steps(premise, self.scope.variables.len() + index);
            let binds = steps.iter().fold(0, |all, step| all | step.pattern.binds());
            // A disequality is seldom known beforehand, so it is a trigger only as a last resort.
            let is_disequality =
                matches!(view(premise), View::Atom((it, false)) if it.as_eq().is_some());
            if binds & self.wanted & !trigger.binds() != 0 || all && !is_disequality {
                trigger.steps.extend(steps);
            }
        }
        (!trigger.steps.is_empty()).then(|| self.completed(trigger.steps, weight))
    }

    /// The trigger that the rule itself names.
    pub fn explicit(&self, terms: &[Term], weight: Cost) -> Option<Trigger> {
        let steps = terms.iter().filter_map(|&term| self.step(term, Pattern::Any));
        self.with_premises(steps.collect(), weight, false)
    }

    /// The left side of the conclusion, or all of it if it is no equation.
    pub fn rewriting(&self, weight: Cost) -> Option<Trigger> {
        let View::Atom((atom, _)) = view((self.conclusion, true)) else { return None };
        let step = self.step(atom.as_eq().map_or(atom, |sides| sides.0), Pattern::Any)?;
        self.with_premises(vec![step], weight, false)
    }

    /// The premises, each known to hold. If none can be looked for, the first small term that has all
    /// the variables.
    pub fn forward(&self) -> Vec<Trigger> {
        let inferred = || {
            self.inferred()
                .into_iter()
                .take(1)
                .map(|it| Trigger { weight: FORWARD, ..it })
                .collect()
        };
        self.with_premises(Vec::new(), FORWARD, true).map_or_else(inferred, |it| vec![it])
    }

    /// The premises of a rule that speak of its own predicate, each known to hold. What they do not
    /// bind stays quantified.
    pub fn by_premises(&self) -> Option<Trigger> {
        let atoms = self.premises.iter().filter(|it| it.1 && it.0.as_eq().is_none());
        let known = |it: &Signed| self.step(it.0, Pattern::Ground(Term::boolean(true)));
        let is_like_conclusion = |it: &&Signed| it.0.head() == self.conclusion.head();
        let steps: Vec<Step> = atoms.filter(is_like_conclusion).filter_map(known).collect();
        (!steps.is_empty()).then(|| Trigger::new(steps, CONSEQUENCE))
    }

    /// The conclusion, known to be false. What it does not bind stays quantified.
    pub fn backward(&self) -> Option<Trigger> {
        let step = self.step(self.conclusion, Pattern::Ground(Term::boolean(false)))?;
        Some(Trigger::new(vec![step], FORWARD))
    }

    /// Triggers for a rule whose author has given no direction.
    pub fn inferred(&self) -> Vec<Trigger> {
        let covers = |it: &&Candidate| self.wanted & !it.binds == 0;
        let covering: Vec<&Candidate> = self.candidates.iter().filter(covers).collect();
        let contains = |outer: &Candidate, inner: &Candidate| {
            let mut found = false;
            outer.pattern.visit_parts(&mut |part| found |= *part == inner.pattern);
            found
        };
        let has_precise = covering.iter().any(|it| !it.vague);
        let mut triggers = self.anchored();
        let single =
            |it: &Candidate| vec![Step { pattern: it.pattern.clone(), class: Pattern::Any }];
        for vague in [false, true] {
            let alike = covering.iter().filter(|it| it.vague == vague);
            let minimal =
                alike.clone().filter(|it| !alike.clone().any(|inner| contains(it, inner)));
            let weight = if vague && has_precise { INFERRED + 2 * VAGUE } else { INFERRED };
            let loops = |it: &Candidate| {
                self.candidates
                    .iter()
                    .any(|other| other.pattern != it.pattern && it.pattern.subsumes(&other.pattern))
            };
            let has_safe = minimal.clone().any(|it| !loops(it));
            let penalty = |it: &Candidate| if has_safe && loops(it) { VAGUE } else { 0 };
            let trigger = |it: &&Candidate| Trigger::new(single(it), weight + penalty(it));
            triggers.extend(minimal.take(ALTERNATIVES).map(trigger));
        }
        if has_precise {
            return triggers;
        }
        let guided = self.with_premises(Vec::new(), INFERRED, false);
        let weight = if guided.is_some() { INFERRED + VAGUE } else { INFERRED };
        let starts = self.candidates.iter().filter(|it| !it.vague).take(ALTERNATIVES);
        let mut joins: Vec<Trigger> = starts.map(|it| self.completed(single(it), weight)).collect();
        if joins.is_empty() && triggers.is_empty() {
            joins.push(self.completed(Vec::new(), weight));
        }
        // Where only a vague term binds the last variables, they may stay quantified.
        let precise =
            self.candidates.iter().filter(|it| !it.vague).fold(0, |all, it| all | it.binds);
        let partial =
            guided.iter().chain(&joins).next().filter(|_| self.wanted & !precise != 0).map(|it| {
                let steps = it
                    .steps
                    .iter()
                    .filter(|step| step.pattern.binds() & self.wanted & !precise == 0);
                Trigger::new(steps.cloned().collect(), INFERRED + VAGUE)
            });
        for join in guided.into_iter().chain(joins).chain(partial) {
            let within = |other: &Trigger| other.steps.iter().all(|step| join.steps.contains(step));
            if !join.steps.is_empty() && !triggers.iter().any(within) {
                triggers.push(join);
            }
        }
        triggers
    }
}

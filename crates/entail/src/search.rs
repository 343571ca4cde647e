//! Finds a goal's resources among those held, and its witnesses, with backtracking.
//!
//! The search only writes down its choices. `replay` builds the proof of the ones that worked, when
//! every unknown has its value. It never splits cases on what is held: that is for `moves`.

use std::cell::{Cell, RefCell};

use rpds::List;
use rustc_hash::{FxHashMap, FxHashSet};
use septrace_kernel::{Builtin, Term, Thm, with_stack};
use septrace_logic::constructors::shapes;
use septrace_logic::terms::parameter_of;
use septrace_logic::{Known, KnownType, Views};
use septrace_solver::Effort;

use crate::engine::pure;
use crate::expose::{Branching, branching, decide};
use crate::heap::{key_of, map};
use crate::miss::{Miss, Misses};
use crate::progress::{Ancestor, Goal, Progress};
use crate::replay::Step;
use crate::sequences::is_concatenation;
use crate::{Engine, Outcome, State, Want};

/// The first way in which everything fitted, if any.
pub(crate) type Solution = Outcome<Option<Progress>>;

/// Goes on with the goals that one choice leaves.
pub(crate) type Next<'k> = &'k dyn Fn(Progress, Vec<Goal>) -> Solution;

/// Returns from a function that tries choices in turn, if this one worked.
macro_rules! attempt {
    ($choice:expr) => {
        if let Some(solved) = $choice? {
            return Ok(Some(solved));
        }
    };
}
pub(crate) use attempt;

/// The order in which to take goals. All but the first kind wait for others to fix their unknowns.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Urgency {
    Ready,
    Disjunction,
    Specification,
    UnknownKey,
    UnknownCase,
    PureDisjunction,
    UnknownAssertion,
    OpenFact,
    Last,
}

pub(crate) struct Search<'s> {
    pub engine: &'s Engine<'s>,
    pub state: &'s State,
    pub want: &'s Want,
    /// For a goal that comes from a choice. With `None`, nothing goes to the solver.
    pub effort: Option<Effort>,
    pub may_copy: bool,
    pub misses: RefCell<Misses>,
    pub copiers: RefCell<FxHashMap<u64, Option<Thm>>>,
    next_id: Cell<usize>,
    /// The goal, its tail and the resources taken, for each search that came to nothing.
    dead_ends: RefCell<FxHashSet<(Term, usize, Vec<u64>)>>,
}

/// What one goal costs, in steps.
const GOAL_COST: u64 = 4;

impl<'s> Search<'s> {
    pub(crate) fn new(
        engine: &'s Engine<'s>,
        state: &'s State,
        want: &'s Want,
        effort: Option<Effort>,
    ) -> Self {
        let (misses, copiers, next_id, dead_ends) = Default::default();
        Search { engine, state, want, effort, may_copy: true, misses, copiers, next_id, dead_ends }
    }

    /// The first goal has the id 0.
    pub(crate) fn solve(&self) -> Solution {
        self.misses.borrow_mut().has_choices = self.want.is_one_of_several;
        let mut unifier = self.want.unifier.clone();
        let term = unifier.resolve(self.want.term)?;
        // Case splits since the unknowns were made may have brought new variables for them to be.
        for part in self.want.also.iter().chain([&term]) {
            unifier.declare(&unifier.open_in(unifier.resolve(*part)?));
        }
        let (taken, steps, deferred, chosen_facts) = Default::default();
        let start = Progress {
            unifier,
            taken,
            is_taken: map(),
            steps,
            deferred,
            chosen_facts,
            last_frame: None,
        };
        let goal = Goal {
            id: self.fresh_id(),
            term,
            inside: List::new(),
            chosen: self.want.is_one_of_several,
            matching: None,
            guessed: false,
            tail: None,
        };
        self.run(List::new().push_front(goal), List::new(), start, &|done| self.finish(done))
    }

    fn fresh_id(&self) -> usize {
        self.next_id.replace(self.next_id.get() + 1)
    }

    pub(crate) fn part(&self, whole: &Goal, term: Term) -> Goal {
        let (id, inside) = (self.fresh_id(), whole.inside.clone());
        Goal { id, term, inside, chosen: whole.chosen, matching: None, guessed: false, tail: None }
    }

    /// The goal, as one that can be met in several ways.
    pub(crate) fn choice(&self, goal: &Goal) -> Goal {
        self.misses.borrow_mut().has_choices = true;
        Goal { chosen: true, ..goal.clone() }
    }

    pub(crate) fn miss(&self, goal: &Goal, progress: &Progress, miss: Miss) -> Solution {
        self.misses.borrow_mut().record(goal, progress, miss);
        Ok(None)
    }

    fn run(
        &self,
        mut todo: List<Goal>,
        mut waiting: List<Goal>,
        mut progress: Progress,
        rest: &dyn Fn(Progress) -> Solution,
    ) -> Solution {
        while let Some(mut goal) = todo.first().cloned() {
            todo.drop_first_mut();
            if self.urgency(&mut goal, &mut progress)? == Urgency::Ready {
                return with_stack(|| self.take_up(goal, todo, waiting, progress, rest));
            }
            waiting.push_front_mut(Goal { chosen: true, tail: None, ..goal });
        }
        let mut ranked = Vec::new();
        for mut goal in waiting.reverse().iter().cloned() {
            ranked.push((self.urgency(&mut goal, &mut progress)?, goal));
        }
        let Some(first) = (0..ranked.len()).min_by_key(|i| ranked[*i].0) else {
            return rest(progress);
        };
        let (urgency, mut goal) = ranked.remove(first);
        // Ranking a later equation may have fixed this goal's unknowns.
        if self.urgency(&mut goal, &mut progress)? == Urgency::OpenFact {
            let (facts, others): (Vec<_>, Vec<_>) =
                ranked.into_iter().partition(|g| g.0 == urgency);
            let facts: Vec<Goal> =
                [goal].into_iter().chain(facts.into_iter().map(|g| g.1)).collect();
            let waiting: List<Goal> = others.into_iter().rev().map(|g| g.1).collect();
            return self.find_witnesses(&facts, &progress, &|progress, goals| {
                with_stack(|| {
                    self.run(goals.into_iter().collect(), waiting.clone(), progress, rest)
                })
            });
        }
        let waiting = ranked.into_iter().rev().map(|g| g.1).collect();
        with_stack(|| self.take_up(goal, todo, waiting, progress, rest))
    }

    /// Brings the goal up to date, and solves it for its unknowns if it is an equation.
    fn urgency(&self, goal: &mut Goal, progress: &mut Progress) -> Outcome<Urgency> {
        self.engine.spend(GOAL_COST)?;
        if goal.term.as_known::<2>(Known::Star).is_some() {
            return Ok(Urgency::Ready);
        }
        goal.term = progress.unifier.resolve(goal.term)?;
        if let Some([fact]) = goal.term.as_known(Known::Pure)
            && let Some((a, b)) = fact.as_eq().filter(|_| !progress.is_closed(fact))
        {
            // Two atoms that are being matched most likely have arguments of the same form. But a
            // `Val` may be `|xs|`, which says little of `xs`, so other resources get the first word.
            let is_value = KnownType::Val.is(b.ty());
            let may_guess = goal.matching.is_some() && !is_concatenation(b) && !is_value;
            if !self.engine.narrow(self.state, &mut progress.unifier, (a, b), may_guess)? {
                return Ok(Urgency::Ready);
            }
            goal.term = progress.unifier.resolve(goal.term)?;
        }
        let term = goal.term;
        if progress.is_closed(term) {
            return Ok(Urgency::Ready);
        }
        let unless_closed = |part: Option<Term>, urgency| match part {
            Some(part) if !progress.is_closed(part) => urgency,
            _ => Urgency::Ready,
        };
        Ok(match (term.known_head(), branching(term)) {
            _ if progress.unifier.is_open(term.head()) => Urgency::UnknownAssertion,
            (Some(Known::Star | Known::PropExists), _) => Urgency::Ready,
            (Some(Known::Pure), _) => {
                match term.spine().1[0].head().as_const().and_then(|c| c.builtin()) {
                    Some(Builtin::And) => Urgency::Ready,
                    Some(Builtin::Or) => Urgency::PureDisjunction,
                    _ => Urgency::OpenFact,
                }
            }
            (Some(Known::PropOr), _) => Urgency::Disjunction,
            (_, Some(Branching::Condition(on) | Branching::Value(on))) => {
                unless_closed(Some(on), Urgency::UnknownCase)
            }
            _ if self.restated(term)?.is_some() => Urgency::Ready,
            _ if self.needs_subproof(term) && goal.guessed => Urgency::Last,
            _ if self.needs_subproof(term) => Urgency::Specification,
            _ => unless_closed(key_of(term), Urgency::UnknownKey),
        })
    }

    fn take_up(
        &self,
        goal: Goal,
        todo: List<Goal>,
        waiting: List<Goal>,
        progress: Progress,
        rest: &dyn Fn(Progress) -> Solution,
    ) -> Solution {
        let has_choices =
            goal.term.as_known::<2>(Known::PropOr).is_some() || self.engine.is_recursive(goal.term);
        if has_choices && progress.is_closed(goal.term) {
            let tail = goal.tail.filter(|_| waiting.is_empty());
            let rest = |progress| self.run(todo.clone(), waiting.clone(), progress, rest);
            return self.take_up_alone(&goal, tail, &progress, &rest);
        }
        self.expand(&goal, &progress, &|progress, goals| {
            self.run(push_all(goals, goal.tail, &todo), waiting.clone(), progress, rest)
        })
    }

    /// A goal with no unknowns touches the rest of the search only through the resources that it
    /// takes. So there is no point in a way of meeting it that takes all that a failed way took.
    fn take_up_alone(
        &self,
        goal: &Goal,
        tail: Option<usize>,
        before: &Progress,
        rest: &dyn Fn(Progress) -> Solution,
    ) -> Solution {
        let place = tail.map(|tail| {
            let mut taken: Vec<u64> = before.taken.iter().copied().collect();
            taken.sort_unstable();
            (goal.term, tail, taken)
        });
        if place.as_ref().is_some_and(|place| self.dead_ends.borrow().contains(place)) {
            return Ok(None);
        }
        let tried: RefCell<Vec<Vec<u64>>> = RefCell::default();
        let after = |done: Progress| {
            let count = done.taken.len() - before.taken.len();
            let taken: Vec<u64> = done.taken.iter().take(count).copied().collect();
            if tried.borrow().iter().any(|old| old.iter().all(|id| done.is_taken.contains_key(id)))
            {
                return Ok(None);
            }
            if done.deferred.len() == before.deferred.len() {
                tried.borrow_mut().push(taken);
            }
            rest(done)
        };
        let tail = Some(tail.unwrap_or_else(|| self.fresh_id()));
        attempt!(self.expand(goal, before, &|progress, goals| {
            self.run(push_all(goals, tail, &List::new()), List::new(), progress, &after)
        }));
        self.dead_ends.borrow_mut().extend(place);
        Ok(None)
    }

    /// Tries each way of meeting the goal.
    fn expand(&self, goal: &Goal, progress: &Progress, next: Next) -> Solution {
        let term = goal.term;
        if let Some([a, b]) = term.as_known(Known::Star) {
            let (a, b) = (self.part(goal, a), self.part(goal, b));
            next(progress.with(goal, Step::Star(a.id, b.id)), vec![a, b])
        } else if let Some([function]) = term.as_known(Known::PropExists) {
            let witness = parameter_of(function)?;
            let body = self.part(goal, function.app(witness)?);
            let mut progress = progress.with(goal, Step::Witness(witness, body.id));
            progress.unifier.declare(&[witness]);
            next(progress, vec![body])
        } else if let Some([fact]) = term.as_known(Known::Pure) {
            self.expand_fact(goal, fact, progress, next)
        } else if let Some(parts) = term.as_known::<2>(Known::PropOr) {
            let goal = &self.choice(goal);
            attempt!(self.via(goal, self.engine.rule("or_left", &parts, &[])?, progress, next));
            self.via(goal, self.engine.rule("or_right", &parts, &[])?, progress, next)
        } else if progress.unifier.is_open(term.head()) {
            self.choose_assertion(goal, progress, next)
        } else if let Some(step) = self.restated(term)? {
            let is_named = term.known_head().is_none() && branching(term).is_none();
            let mut goal = goal.clone();
            if is_named {
                goal.inside.push_front_mut(Ancestor { term, folded_at: None });
            }
            self.via(&goal, step, progress, next)
        } else if let Some(branching) = branching(term) {
            self.choose_branch(goal, branching, progress, next)
        } else if self.needs_subproof(term) {
            self.expand_subproof(goal, progress, next)
        } else {
            self.match_atom(goal, progress, next)
        }
    }

    /// `simpler ⊢ term`, losing nothing.
    fn restated(&self, term: Term) -> Outcome<Option<Thm>> {
        let engine = self.engine;
        if let Some(parts @ [a, b]) = term.as_known(Known::PropAnd) {
            let apart = engine.persistent(b)?.is_some() || engine.persistent(a)?.is_some();
            return Ok(apart.then(|| engine.rule("star_and", &parts, &[])).transpose()?);
        }
        // A recursive predicate may be held as it is.
        if engine.is_recursive(term) {
            return Ok(None);
        }
        let equation = engine.expose(Some(self.state), term)?;
        Ok(equation.map(|equation| engine.entails_of(&equation.sym()?)).transpose()?)
    }

    /// Meets the goal by the left side of `step`.
    pub(crate) fn via(&self, goal: &Goal, step: Thm, progress: &Progress, next: Next) -> Solution {
        let premise = self.part(goal, crate::engine::entailment(&step)?[0]);
        next(progress.with(goal, Step::Via(step, premise.id)), vec![premise])
    }

    fn expand_fact(&self, goal: &Goal, fact: Term, progress: &Progress, next: Next) -> Solution {
        if progress.is_closed(fact) {
            return match self.engine.evident(self.state, fact)? {
                Some(proof) => next(progress.with(goal, Step::Pure(proof)), Vec::new()),
                None if !goal.chosen && goal.matching.is_none() => {
                    next(progress.defer(goal), Vec::new())
                }
                None => self.check(goal, progress)?.map_or(Ok(None), |done| next(done, Vec::new())),
            };
        }
        for (connective, lemma) in [(Builtin::And, "pure_and"), (Builtin::Or, "pure_or")] {
            if let Some(parts) = fact.as_builtin::<2>(connective) {
                return self.via(goal, self.engine.rule(lemma, &parts, &[])?, progress, next);
            }
        }
        // Only an equation between different constructors comes here.
        self.miss(goal, progress, Miss::Fact(None))
    }

    /// If there has been nothing to choose between, no goal can come from a wrong choice.
    pub(crate) fn effort_now(&self) -> Option<Effort> {
        let has_choices = self.misses.borrow().has_choices;
        self.effort.map(|effort| if has_choices { effort } else { Effort::Full })
    }

    /// Gives a pure goal with no unknowns to the solver.
    pub(crate) fn check(&self, goal: &Goal, progress: &Progress) -> Solution {
        let fact = goal.term.spine().1[0];
        let Some(effort) = self.effort_now() else { return Ok(None) };
        if let Some((a, b)) = fact.as_eq()
            && self.engine.clash(self.state, a, b)?
        {
            return self.miss(goal, progress, Miss::Fact(None));
        }
        let is_about_address =
            fact.as_eq().is_some_and(|(a, _)| a.is_var() && KnownType::Val.is(a.ty()));
        let effort = match (goal.chosen || goal.matching.is_some(), goal.is_direct()) {
            (false, _) => Effort::Full,
            (true, true) => effort,
            // Most ways to fold a predicate are wrong, and the right one is seldom hard to confirm.
            (true, false) if is_about_address => effort.min(Effort::Moderate),
            (true, false) => effort.min(Effort::Thorough),
        };
        match self.engine.solve(self.state, fact, effort) {
            Ok(proof) => Ok(Some(progress.with(goal, Step::Pure(proof)))),
            Err(failure) if failure.is_fatal() => Err(failure),
            Err(failure) => {
                self.misses.borrow_mut().note_effort(effort);
                self.miss(goal, progress, Miss::Fact(Some(failure)))
            }
        }
    }

    /// Meets an undecided `if` or `match` by one branch, and the fact that selects it.
    fn choose_branch(
        &self,
        goal: &Goal,
        on: Branching,
        progress: &Progress,
        next: Next,
    ) -> Solution {
        let cases = match on {
            Branching::Condition(c) => vec![(Vec::new(), c), (Vec::new(), c.negated()?)],
            Branching::Value(v) => shapes(v)?.into_iter().map(|s| (s.fields, s.equation)).collect(),
        };
        let (engine, goal) = (self.engine, &self.choice(goal));
        for (fields, selector) in cases {
            let Some(equation) = decide(goal.term, &Thm::assume(selector)?)? else { continue };
            let branch = equation.sides()?.1;
            let guarded = engine.entails_of(&equation.sym()?)?.discharge(selector)?;
            let step =
                engine.rule("clause_condition", &[selector, branch, goal.term], &[&guarded])?;
            let step =
                engine.trans(&engine.rule("star_comm", &[pure(selector)?, branch], &[])?, &step)?;
            let mut progress = progress.clone();
            progress.unifier.declare(&fields);
            attempt!(self.via(goal, step, &progress, next));
        }
        if let Branching::Value(value) = on
            && progress.is_closed(value)
        {
            return self.miss(goal, progress, Miss::Undecided(value));
        }
        Ok(None)
    }
}

/// Puts goals in front of `todo`. The last of them is followed by what followed their parent.
fn push_all(goals: Vec<Goal>, mut tail: Option<usize>, todo: &List<Goal>) -> List<Goal> {
    let push = |todo: List<Goal>, goal| todo.push_front(Goal { tail: tail.take(), ..goal });
    goals.into_iter().rev().fold(todo.clone(), push)
}

//! What the solver may add to the problem, and when.
//!
//! Every task has a cost: the generation of the terms that called for it, plus a weight. The terms
//! that it brings have that cost as their generation. Tasks within a threshold run before any
//! decision, and the threshold rises only when a branch would otherwise stay open. So the search is
//! breadth-first, and a hint that loops cannot starve the rest.

use rustc_hash::FxHashMap;
use septrace_kernel::Term;

use crate::arithmetic::Product;
use crate::laws;
use crate::quantifier::Instance;
use crate::sat::Lit;
use crate::search::{Flow, Solver};

pub type Cost = u32;

/// How a term or a task came about.
#[derive(Clone, Copy, Default)]
pub struct Generation {
    pub cost: Cost,
    /// The simplifications since the cost last rose.
    simplifications: u32,
    /// A bit for each rule that had a part in it. Rules may share a bit.
    pub ancestors: u64,
}

impl Generation {
    pub fn at(cost: Cost) -> Generation {
        Generation { cost, ..Generation::default() }
    }

    /// After a step that is nearly free, since such steps seldom go on for ever.
    pub fn simplified(self) -> Generation {
        let count = self.simplifications + 1;
        Generation {
            cost: self.cost + count / FREE_STEPS,
            simplifications: count % FREE_STEPS,
            ..self
        }
    }

    fn depth(self) -> (Cost, u32) {
        (self.cost, self.simplifications)
    }

    /// That of something that needs both.
    pub fn and(self, other: Generation) -> Generation {
        let deeper = if other.depth() > self.depth() { other } else { self };
        Generation { ancestors: self.ancestors | other.ancestors, ..deeper }
    }

    /// That of something that either will give.
    pub fn or(self, other: Generation) -> Generation {
        if other.depth() < self.depth() { other } else { self }
    }
}

impl std::ops::Add<Cost> for Generation {
    type Output = Generation;

    fn add(self, weight: Cost) -> Generation {
        Generation { cost: self.cost + weight, ..self }
    }
}

/// The threshold at the start of a search.
pub const FIRST_THRESHOLD: Cost = 10;

/// How many simplifications add 1 to a cost.
const FREE_STEPS: u32 = 4;
/// When more tasks than this are due at once, decisions get their turn first.
const FLOOD: usize = 64;
/// Unless the tasks cost no more than this.
const ALWAYS_EARNED: Cost = 2;

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Task {
    /// Take apart the formula that a literal asserts.
    Expand(Lit),
    /// Give a truth value to a formula that is an argument.
    Evaluate(Term),
    /// Give a truth value to a formula, for the sake of the case split.
    Decide(Term),
    /// State the laws of a built-in constant.
    Characterise(Term),
    /// State that two numbers are equal if neither is less.
    Compare(Term, Term),
    Multiply(Product),
    /// State that a positive number is a successor.
    Decrement(Term),
    /// Replace a call or a `case` by its body.
    Unfold(Term),
    /// Split on a term's constructor.
    Split(Term),
    /// Split on the rule that gave an inductive predicate.
    Invert(Term),
    Instantiate(Instance),
}

#[derive(Default)]
pub struct Agenda {
    /// The tasks of this branch, each with its cost unless it has run.
    entries: Vec<(Task, Option<Generation>)>,
    /// The entries that have run, in order, with their costs.
    taken: Vec<(usize, Generation)>,
    /// The least cost at which each task, up to equality, is waiting; `None` if it has run.
    costs: FxHashMap<Task, Option<Cost>>,
    changes: Vec<(Task, Option<Option<Cost>>)>,
    /// No entry before this one is within the threshold.
    cursor: usize,
    threshold: Cost,
    /// The cost up to which tasks run however many they are, since the branch stayed open below it.
    earned: Cost,
}

#[derive(Clone, Copy)]
pub struct Mark {
    entries: usize,
    taken: usize,
    changes: usize,
    cursor: usize,
    threshold: Cost,
}

impl Agenda {
    pub fn mark(&self) -> Mark {
        let Agenda { entries, taken, changes, cursor, threshold, .. } = self;
        let (entries, taken, changes) = (entries.len(), taken.len(), changes.len());
        Mark { entries, taken, changes, cursor: *cursor, threshold: *threshold }
    }

    pub fn undo(&mut self, mark: Mark) {
        for (index, cost) in self.taken.drain(mark.taken..) {
            self.entries[index].1 = Some(cost);
        }
        self.entries.truncate(mark.entries);
        for (key, old) in self.changes.drain(mark.changes..).rev() {
            match old {
                Some(old) => self.costs.insert(key, old),
                None => self.costs.remove(&key),
            };
        }
        self.cursor = if self.threshold == mark.threshold { mark.cursor } else { 0 };
    }

    pub fn threshold(&self) -> Cost {
        self.threshold
    }

    pub fn set_threshold(&mut self, threshold: Cost) {
        self.earned = ALWAYS_EARNED;
        if std::mem::replace(&mut self.threshold, threshold) != threshold {
            self.cursor = 0;
        }
    }

    /// Notes a task's new cost, unless it has run or is waiting at no more.
    fn improve(&mut self, key: Task, cost: Option<Cost>) -> bool {
        let old = self.costs.get(&key).copied();
        let is_better = old.is_none_or(|old| cost < old);
        if is_better {
            self.costs.insert(key.clone(), cost);
            self.changes.push((key, old));
        }
        is_better
    }

    /// Takes some entries out of waiting, cheapest first.
    fn take(&mut self, indices: Vec<usize>) -> Vec<(Task, Generation)> {
        let mut due = Vec::new();
        for index in indices {
            let (task, waiting) = &mut self.entries[index];
            if let Some(cost) = waiting.take() {
                self.taken.push((index, cost));
                due.push((task.clone(), cost));
            }
        }
        self.cursor = self.entries.len();
        due.sort_by_key(|entry| entry.1.cost);
        due
    }
}

impl Solver {
    pub fn schedule(&mut self, task: Task, generation: Generation) {
        self.terms.graph.work += 4;
        if self.agenda.improve(self.key(&task), Some(generation.cost)) {
            self.agenda.entries.push((task, Some(generation)));
        }
    }

    /// The same for two tasks that differ only by what is known to be equal.
    fn key(&self, task: &Task) -> Task {
        let graph = &self.terms.graph;
        let root = |term| graph.find(term).map_or(term, |node| graph[graph.root(node)].term);
        match task {
            Task::Instantiate(instance) => Task::Instantiate(instance.map(root)),
            Task::Split(term) => Task::Split(root(*term)),
            _ => task.clone(),
        }
    }

    /// Looks at what has changed in the e-graph, and runs the tasks that are due, if there are any.
    pub fn run_agenda(&mut self) -> Flow<bool> {
        self.examine_changes()?;
        let entries = self.agenda.cursor..self.agenda.entries.len();
        self.terms.graph.work += entries.len() as u64 / 2;
        let is_due = |&it: &usize| self.due_at(it).is_some_and(|at| at <= self.agenda.threshold);
        let due: Vec<usize> = entries.filter(is_due).collect();
        let cheapest = due.iter().filter_map(|&it| self.due_at(it)).min().unwrap_or(0);
        if due.len() > FLOOD && cheapest > self.agenda.earned {
            self.agenda.threshold = cheapest - 1;
            return Ok(false);
        }
        let due = self.agenda.take(due);
        let any = !due.is_empty();
        for (task, generation) in due {
            if !self.is_moot(&task) && self.agenda.improve(self.key(&task), None) {
                self.generation = generation;
                self.perform(task)?;
            }
        }
        Ok(any)
    }

    /// The threshold at which an entry runs, if it is waiting.
    fn due_at(&self, entry: usize) -> Option<Cost> {
        match &self.agenda.entries[entry] {
            (Task::Instantiate(instance), Some(it)) => Some(it.cost + self.delay(instance)),
            (_, waiting) => waiting.map(|it| it.cost),
        }
    }

    fn is_moot(&self, task: &Task) -> bool {
        let graph = &self.terms.graph;
        matches!(task, Task::Split(term) if graph.find(*term).and_then(|it| graph.value(it)).is_some())
    }

    /// Raises the threshold to the cheapest task that waits. Gives false if the limits forbid it.
    pub fn deepen(&mut self) -> Flow<bool> {
        self.schedule_products()?;
        if self.limits.early_cost > FIRST_THRESHOLD {
            self.schedule_guesses()?;
            self.schedule_empty_sequences()?;
        }
        self.schedule_disequality_splits();
        self.terms.graph.work += self.agenda.entries.len() as u64;
        let waiting = (0..self.agenda.entries.len()).filter_map(|entry| self.due_at(entry)).min();
        let limits = self.limits;
        let limit = if self.steps < limits.patience { limits.early_cost } else { limits.cost };
        let Some(cost) = waiting.filter(|&cost| cost <= limit) else { return Ok(false) };
        (self.agenda.threshold, self.agenda.cursor) = (cost.max(self.agenda.threshold), 0);
        self.agenda.earned = self.agenda.earned.max(cost);
        Ok(true)
    }

    /// Activates a task's clauses, which are worked out only the first time.
    pub fn perform(&mut self, task: Task) -> Flow {
        if let Task::Instantiate(instance) = &task {
            self.quantifiers.count(instance, self.generation.cost);
        }
        if let Some(clauses) = self.results.get(&task) {
            return self.activate(clauses.clone());
        }
        self.spend(4)?;
        let first = self.sat.clause_count();
        match &task {
            &Task::Expand(lit) => self.expand(lit),
            &Task::Evaluate(formula) => self.record(laws::truth_value(formula)?, None),
            &Task::Decide(formula) => self.record_split(formula),
            &Task::Characterise(term) => self.characterise(term),
            &Task::Compare(a, b) => self.record(laws::antisymmetry(a, b)?, None),
            Task::Multiply(product) => self.record(product.theorem()?, None),
            &Task::Decrement(number) => self.decrement(number),
            &Task::Unfold(term) => self.unfold(term),
            &Task::Split(term) => self.split(term),
            &Task::Invert(atom) => self.invert(atom),
            Task::Instantiate(instance) => self.instantiate(instance),
        }?;
        let clauses = first..self.sat.clause_count();
        self.results.insert(task, clauses.clone());
        self.activate(clauses)
    }
}

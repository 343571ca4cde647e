//! The solver's state, and the loop that drives it.

use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashMap;
use septrace_kernel::{Definition, Term};
use septrace_logic::{Budget, Env, Error};

use crate::agenda::{self, Agenda, Cost, FIRST_THRESHOLD, Generation, Task};
use crate::arithmetic::{Arithmetic, Constraint, Farkas, Number, Premise};
use crate::egraph::{self, Clash, Explainer};
use crate::proof::{Evidence, Reason};
use crate::quantifier::Quantifiers;
use crate::sat::{ClauseId, Lit, Sat};
use crate::terms::Terms;

/// Why a piece of the search did not run to its end.
pub enum Stop {
    Conflict(ClauseId),
    Exhausted,
    Error(Error),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Stop {
        match error {
            Error::Kernel(septrace_kernel::Error::TooLarge) | Error::OutOfBudget => Stop::Exhausted,
            _ => Stop::Error(error),
        }
    }
}

impl From<septrace_kernel::Error> for Stop {
    fn from(error: septrace_kernel::Error) -> Stop {
        Error::Kernel(error).into()
    }
}

pub type Flow<T = ()> = Result<T, Stop>;

/// Clauses that were recorded together.
pub type Clauses = Range<ClauseId>;

pub struct Atom {
    pub term: Term,
    /// That of the cheapest derivation that mentions it.
    pub generation: Generation,
    pub constraint: Option<Constraint>,
}

/// How far the search has got along each of its logs.
#[derive(Clone, Copy, Default)]
pub struct Progress {
    relevant: usize,
    merges: usize,
    probed: usize,
    pub touched: usize,
    pub rules: usize,
    /// How often this branch has split on a fractional value.
    pub branchings: usize,
}

struct Level {
    progress: Progress,
    graph: egraph::Mark,
    nodes: usize,
    bounds: usize,
    agenda: agenda::Mark,
    quantifiers: usize,
}

pub struct Solver {
    pub env: Env,
    pub sat: Sat<Reason>,
    pub atoms: Vec<Atom>,
    pub literals: FxHashMap<Term, Lit>,
    pub terms: Terms,
    pub arithmetic: Arithmetic,
    pub agenda: Agenda,
    pub quantifiers: Quantifiers,
    /// The functions that measure values, for showing that none is a part of itself.
    pub sizes: Vec<Definition>,
    /// The clauses that each task has given, on any branch.
    pub results: FxHashMap<Task, Clauses>,
    /// The generation of whatever is being added now.
    pub generation: Generation,
    pub progress: Progress,
    levels: Vec<Level>,
    /// The level that holds the assumptions, which no conflict undoes.
    root: usize,
    /// Whether the last thing done was to assume something, which may well be absurd.
    just_decided: bool,
    pub limits: Limits,
    pub steps: u64,
}

/// What one search may spend.
#[derive(Clone, Copy)]
pub struct Limits {
    /// The step at which it stops.
    pub steps: u64,
    /// The greatest cost of a task, until step `patience`.
    pub early_cost: Cost,
    pub patience: u64,
    /// The greatest cost of a task after that.
    pub cost: Cost,
}

/// How many steps pass between two payments to the budget.
const INSTALMENT: u64 = 2000;

impl Solver {
    pub fn new(env: &Env) -> Solver {
        Solver {
            env: env.clone(),
            sat: Sat::new(),
            atoms: Vec::new(),
            literals: FxHashMap::default(),
            terms: Terms::new(),
            arithmetic: Arithmetic::new(),
            agenda: Agenda::default(),
            quantifiers: Quantifiers::new(env),
            sizes: Vec::new(),
            results: FxHashMap::default(),
            generation: Generation::default(),
            progress: Progress::default(),
            levels: Vec::new(),
            root: 0,
            just_decided: false,
            limits: Limits { steps: 0, early_cost: 0, patience: 0, cost: 0 },
            steps: 0,
        }
    }

    /// Counts steps, and with them the finer work that the theories have done.
    pub fn spend(&mut self, steps: u64) -> Flow {
        let Arithmetic { simplex, polynomials, .. } = &mut self.arithmetic;
        let fine = simplex.work + polynomials.work + self.terms.graph.work;
        (simplex.work, polynomials.work, self.terms.graph.work) = (0, 0, fine % 16);
        self.steps += steps + fine / 16;
        if self.steps > self.limits.steps { Err(Stop::Exhausted) } else { Ok(()) }
    }

    /// The fine work that fits in the steps that are left, and a little more.
    pub fn work_left(&self) -> u64 {
        (self.limits.steps.saturating_sub(self.steps) + 2).saturating_mul(16)
    }

    /// Goes back to the end of a level of assumptions.
    pub fn reset(&mut self, level: usize) {
        self.backtrack(level);
        self.sat.forget();
        self.agenda.set_threshold(FIRST_THRESHOLD);
        self.root = level;
    }

    /// Opens a level for more assumptions.
    pub fn push_root(&mut self) {
        self.push_level();
        self.root += 1;
        self.just_decided = true;
    }

    /// Draws the consequences of the assumptions that every goal would draw again.
    pub fn saturate(&mut self) -> Flow {
        self.propagate()?;
        self.solve_bounds()?;
        self.examine_changes()
    }

    fn push_level(&mut self) {
        self.sat.push_level();
        self.levels.push(Level {
            progress: self.progress,
            graph: self.terms.graph.mark(),
            nodes: self.terms.graph.len(),
            bounds: self.arithmetic.simplex.mark(),
            agenda: self.agenda.mark(),
            quantifiers: self.quantifiers.mark(),
        });
    }

    fn backtrack(&mut self, level: usize) {
        let Some(mark) = self.levels.drain(level..).next() else { return };
        self.sat.backtrack(level);
        self.progress = mark.progress;
        self.terms.undo(mark.graph, mark.nodes);
        self.arithmetic.simplex.undo(mark.bounds);
        self.agenda.undo(mark.agenda);
        self.quantifiers.undo(mark.quantifiers);
    }

    /// Searches until a conflict reaches the root, which is returned as an error, or until a
    /// branch stays open.
    pub fn search(&mut self, budget: &Budget) -> Flow {
        let mut paid = self.steps;
        let outcome = loop {
            let goes_on = match self.step() {
                Err(Stop::Conflict(clause)) => self.learn(clause).map(|()| true),
                other => other,
            };
            if !matches!(goes_on, Ok(true)) {
                break goes_on.map(drop);
            }
            if self.steps >= paid + INSTALMENT {
                let due = self.steps - std::mem::replace(&mut paid, self.steps);
                budget.spend(due)?;
            }
        };
        // A proof that has been found is kept, even if it took the last of the budget.
        let _ = budget.spend(self.steps - paid);
        outcome
    }

    /// The error is the empty clause.
    fn learn(&mut self, conflict: ClauseId) -> Flow {
        let (learned, level) = self.sat.analyse(conflict, self.root);
        self.steps += 3;
        if level == self.root {
            return Err(Stop::Conflict(learned));
        }
        // Jumping further back would throw away instances that are likely to be needed again.
        self.backtrack(level - 1);
        self.sat.assert_learned(learned);
        Ok(())
    }

    /// Does the most urgent thing. Gives false if nothing is left to do.
    fn step(&mut self) -> Flow<bool> {
        self.spend(1)?;
        self.propagate()?;
        // The simplex keeps its rows far shorter if it sees a chain of equations all at once.
        if std::mem::take(&mut self.just_decided) {
            self.solve_bounds()?;
        }
        if self.probe_new_clauses()? || self.run_agenda()? {
            return Ok(true);
        }
        self.solve_bounds()?;
        let open = self.sat.open_clause();
        if self.progress.relevant < self.sat.relevant().len() {
            return Ok(true);
        }
        match open {
            Some(clause) => self.decide(clause).map(|()| true),
            None => Ok(self.check_model()? || self.deepen()?),
        }
    }

    /// Draws all consequences that need no decision, no instance and no pivot.
    pub fn propagate(&mut self) -> Flow {
        loop {
            self.sat.propagate().map_err(Stop::Conflict)?;
            if let Some(&lit) = self.sat.relevant().get(self.progress.relevant) {
                self.progress.relevant += 1;
                self.spend(1)?;
                self.interpret(lit)?;
                self.terms.graph.close().map_err(|clash| self.clash(clash))?;
            } else if let Some(&(a, b)) = self.terms.graph.merges.get(self.progress.merges) {
                self.progress.merges += 1;
                self.equate_numbers(a, b)?;
            } else {
                return Ok(());
            }
        }
    }

    fn solve_bounds(&mut self) -> Flow {
        let work = self.work_left();
        self.arithmetic.simplex.check(work).map_err(|farkas| self.infeasible(farkas))?;
        self.spend(0)
    }

    fn equate_numbers(&mut self, a: egraph::NodeId, b: egraph::NodeId) -> Flow {
        let graph = &self.terms.graph;
        if graph[a].term.ty() == septrace_kernel::Type::int() {
            let gap = self.arithmetic.gap(graph[a].term, graph[b].term, false)?;
            for (gap, a, b) in [(gap.scaled(&Number::MINUS_ONE), b, a), (gap, a, b)] {
                let constraint = self.arithmetic.constraint(&gap);
                self.constrain(constraint, Premise::Equal(a, b))?;
            }
        }
        Ok(())
    }

    pub fn constrain(&mut self, constraint: Constraint, premise: Premise) -> Flow {
        self.arithmetic.assert(constraint, premise).map_err(|farkas| self.infeasible(farkas))
    }

    pub fn clash(&mut self, Clash(a, b): Clash) -> Stop {
        let mut explainer = Explainer::new(&self.terms.graph);
        let reason = Reason::Clash(explainer.explain(a, b));
        let lits = explainer.lits;
        self.conflict(lits, reason)
    }

    fn infeasible(&mut self, farkas: Farkas<Premise>) -> Stop {
        let mut explainer = Explainer::new(&self.terms.graph);
        let mut evidence = |premise| match premise {
            Premise::Equal(a, b) => Evidence::Equal(explainer.explain(a, b)),
            Premise::Lit(lit) => {
                explainer.lits.push(lit);
                Evidence::Lit(lit)
            }
        };
        let parts: Rc<[_]> =
            farkas.into_iter().map(|(factor, it)| (factor, evidence(it))).collect();
        let lits = explainer.lits;
        self.conflict(lits, Reason::Farkas(parts))
    }

    fn conflict(&mut self, true_lits: Vec<Lit>, reason: Reason) -> Stop {
        self.steps += true_lits.len() as u64 / 2;
        Stop::Conflict(self.sat.add(true_lits.into_iter().map(|lit| !lit).collect(), reason))
    }

    fn unassigned(&self, clause: ClauseId) -> Vec<Lit> {
        let lits = self.sat.clause(clause).lits.iter().copied();
        lits.filter(|&lit| self.sat.value(lit).is_none()).collect()
    }

    fn assume_literal(&mut self, lit: Lit) {
        self.push_level();
        self.sat.decide(lit);
    }

    /// Decides a literal of a new clause that the theories are sure to refute, if there is one.
    /// This stands in for theory propagation, and needs no explanations of its own.
    fn probe_new_clauses(&mut self) -> Flow<bool> {
        while let Some(&clause) = self.sat.open().get(self.progress.probed) {
            if !self.sat.is_satisfied(clause) {
                for lit in self.unassigned(clause) {
                    if self.peek(lit)? == Some(false) {
                        self.assume_literal(lit);
                        return Ok(true);
                    }
                }
            }
            self.progress.probed += 1;
        }
        Ok(false)
    }

    /// Makes a decision about an open clause. A comparison gets the value that it has in the
    /// current model, even if that is false: the clause's other literals cost more to assume, and
    /// what is learned about a guard is more often of use again.
    fn decide(&mut self, clause: ClauseId) -> Flow {
        let mut ranked = Vec::new();
        for lit in self.unassigned(clause) {
            let known = self.peek(lit)?;
            let atom = &self.atoms[lit.atom()];
            let holds = |it: &Constraint| self.arithmetic.satisfies(&it.signed(lit.is_positive()));
            let (rank, sign) = match (known, atom.constraint.as_ref().map(holds)) {
                (Some(value), _) => (u8::from(!value), true),
                (None, Some(true)) => (2, true),
                (None, Some(false)) => (3, self.sat.clause(clause).lits.contains(&!lit)),
                (None, None) => (4, true),
            };
            ranked.push((rank, lit, sign));
        }
        if let Some((_, lit, sign)) = ranked.into_iter().min() {
            self.assume_literal(lit.signed(sign));
            self.just_decided = true;
        }
        Ok(())
    }
}

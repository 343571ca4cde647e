//! Propositional search with conflict learning.
//!
//! A clause takes part only while it is *active*: from its activation until the search backtracks
//! past that point. Decisions are made only to satisfy active clauses, so the theories never hear
//! of an atom that the current branch does not need. Learned clauses propagate at every level, but
//! a literal that they imply becomes *relevant* only when an active clause relies on it.

use std::ops::Not;

/// How many open clauses one decision compares.
const DECISION_WINDOW: usize = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Lit(u32);

impl Lit {
    pub fn atom(self) -> usize {
        (self.0 >> 1) as usize
    }

    pub fn is_positive(self) -> bool {
        self.0 & 1 == 0
    }

    /// This literal if `keep`, else its negation.
    pub fn signed(self, keep: bool) -> Lit {
        if keep { self } else { !self }
    }
}

impl Not for Lit {
    type Output = Lit;

    fn not(self) -> Lit {
        Lit(self.0 ^ 1)
    }
}

pub type ClauseId = usize;

/// Why a clause holds.
pub enum Origin<J> {
    Given(J),
    Learned(Resolution),
}

/// Start from `first`, and resolve with each step's clause on the literal that it implied. What
/// remains is the learned clause, and the negations of `units`, which hold at the root.
pub struct Resolution {
    pub first: ClauseId,
    pub steps: Vec<(Lit, ClauseId)>,
    pub units: Vec<Lit>,
}

pub struct Clause<J> {
    pub lits: Vec<Lit>,
    pub origin: Origin<J>,
    watched: bool,
}

#[derive(Clone, Default)]
struct Atom {
    value: Option<bool>,
    level: usize,
    reason: Option<ClauseId>,
    activity: f64,
    seen: bool,
    relevant: bool,
    /// Whether it follows without its level's decision, by a clause that came only afterwards.
    late: bool,
}

#[derive(Clone, Copy)]
struct Level {
    trail: usize,
    relevant: usize,
    open: usize,
    satisfied: usize,
}

pub struct Sat<J> {
    atoms: Vec<Atom>,
    clauses: Vec<Clause<J>>,
    watches: Vec<Vec<ClauseId>>,
    trail: Vec<Lit>,
    relevant: Vec<Lit>,
    propagated: usize,
    levels: Vec<Level>,
    /// The active clauses that were neither satisfied nor unit when they were activated.
    open: Vec<ClauseId>,
    /// How many of the first `open` clauses are known to be satisfied.
    satisfied: usize,
    learned: Vec<ClauseId>,
    /// Learned clauses whose late literal has been undone. No watch would tell if they are unit.
    undone: Vec<ClauseId>,
    bump: f64,
}

impl<J> Sat<J> {
    pub fn new() -> Self {
        Sat {
            atoms: Vec::new(),
            clauses: Vec::new(),
            watches: Vec::new(),
            trail: Vec::new(),
            relevant: Vec::new(),
            propagated: 0,
            levels: Vec::new(),
            open: Vec::new(),
            satisfied: 0,
            learned: Vec::new(),
            undone: Vec::new(),
            bump: 1.0,
        }
    }

    pub fn new_atom(&mut self) -> Lit {
        let lit = Lit(self.watches.len() as u32);
        self.atoms.push(Atom::default());
        self.watches.extend([Vec::new(), Vec::new()]);
        lit
    }

    pub fn value(&self, lit: Lit) -> Option<bool> {
        self.atoms[lit.atom()].value.map(|value| value == lit.is_positive())
    }

    pub fn reason(&self, lit: Lit) -> Option<ClauseId> {
        self.atoms[lit.atom()].reason
    }

    /// The true literals that the theories must respect, in order.
    pub fn relevant(&self) -> &[Lit] {
        &self.relevant
    }

    /// The active clauses that may need a decision.
    pub fn open(&self) -> &[ClauseId] {
        &self.open
    }

    pub fn clause(&self, id: ClauseId) -> &Clause<J> {
        &self.clauses[id]
    }

    pub fn clause_count(&self) -> usize {
        self.clauses.len()
    }

    /// Records a clause, without activating it.
    pub fn add(&mut self, mut lits: Vec<Lit>, justification: J) -> ClauseId {
        let atoms = &mut self.atoms;
        let mut kept: Vec<Lit> = Vec::with_capacity(lits.len());
        for lit in lits.drain(..) {
            if !std::mem::replace(&mut atoms[lit.atom()].seen, true) || !kept.contains(&lit) {
                kept.push(lit);
            }
        }
        kept.iter().for_each(|lit| atoms[lit.atom()].seen = false);
        self.push_clause(kept, Origin::Given(justification))
    }

    fn push_clause(&mut self, lits: Vec<Lit>, origin: Origin<J>) -> ClauseId {
        self.clauses.push(Clause { lits, origin, watched: false });
        self.clauses.len() - 1
    }

    /// Makes the current branch obey a clause. The error is the clause, if it is false already.
    pub fn activate(&mut self, id: ClauseId) -> Result<(), ClauseId> {
        if self.clauses[id].watched || self.rely_on(id) {
            return Ok(());
        }
        let mut free = 0;
        for index in 0..self.clauses[id].lits.len() {
            if free < 2 && self.value(self.clauses[id].lits[index]).is_none() {
                self.clauses[id].lits.swap(free, index);
                free += 1;
            }
        }
        match free {
            0 => return Err(id),
            1 => self.assign(self.clauses[id].lits[0], Some(id)),
            _ => {
                self.watch(id);
                self.open.push(id);
            }
        }
        Ok(())
    }

    /// Whether a clause is satisfied. If so, sees to it that a relevant literal satisfies it.
    pub fn rely_on(&mut self, id: ClauseId) -> bool {
        let lits = self.clauses[id].lits.iter().filter(|&&lit| self.value(lit) == Some(true));
        let best = lits.max_by_key(|lit| self.atoms[lit.atom()].relevant).copied();
        best.inspect(|&lit| self.make_relevant(lit)).is_some()
    }

    fn make_relevant(&mut self, lit: Lit) {
        if !std::mem::replace(&mut self.atoms[lit.atom()].relevant, true) {
            self.relevant.push(lit);
        }
    }

    pub fn is_satisfied(&self, id: ClauseId) -> bool {
        self.clauses[id].lits.iter().any(|&lit| self.value(lit) == Some(true))
    }

    fn watch(&mut self, id: ClauseId) {
        self.clauses[id].watched = true;
        for lit in &self.clauses[id].lits[..2] {
            self.watches[lit.0 as usize].push(id);
        }
    }

    fn unwatch(&mut self, id: ClauseId) {
        self.clauses[id].watched = false;
        for lit in &self.clauses[id].lits[..2] {
            let watchers = &mut self.watches[lit.0 as usize];
            if let Some(index) = watchers.iter().rposition(|&other| other == id) {
                watchers.swap_remove(index);
            }
        }
    }

    fn assign(&mut self, lit: Lit, reason: Option<ClauseId>) {
        let is_earlier = |other: &Lit| {
            let atom = &self.atoms[other.atom()];
            *other == lit || atom.late || atom.level < self.levels.len()
        };
        let late = reason.is_some_and(|id| self.clauses[id].lits.iter().all(is_earlier));
        let atom = &mut self.atoms[lit.atom()];
        atom.late = late;
        (atom.value, atom.level, atom.reason) =
            (Some(lit.is_positive()), self.levels.len(), reason);
        self.trail.push(lit);
        if reason.is_none_or(|id| matches!(self.clauses[id].origin, Origin::Given(_))) {
            self.make_relevant(lit);
        }
    }

    /// Opens a level. Unit propagation must have reached its fixed point.
    pub fn push_level(&mut self) {
        let (trail, relevant, open) = (self.trail.len(), self.relevant.len(), self.open.len());
        self.levels.push(Level { trail, relevant, open, satisfied: self.satisfied });
    }

    pub fn decide(&mut self, lit: Lit) {
        self.assign(lit, None);
    }

    pub fn backtrack(&mut self, level: usize) {
        let Some(&mark) = self.levels.get(level) else { return };
        self.levels.truncate(level);
        for lit in self.trail.drain(mark.trail..) {
            let atom = &mut self.atoms[lit.atom()];
            atom.value = None;
            let is_learned = |&id: &ClauseId| matches!(self.clauses[id].origin, Origin::Learned(_));
            self.undone.extend(atom.reason.filter(|id| atom.late && is_learned(id)));
        }
        for lit in self.relevant.drain(mark.relevant..) {
            self.atoms[lit.atom()].relevant = false;
        }
        for id in self.open.split_off(mark.open).into_iter().rev() {
            self.unwatch(id);
        }
        self.satisfied = mark.satisfied;
        self.propagated = self.propagated.min(mark.trail);
    }

    /// Drops what was learned, once the assumptions at the root no longer hold.
    pub fn forget(&mut self) {
        self.undone.clear();
        for id in std::mem::take(&mut self.learned) {
            self.unwatch(id);
        }
    }

    /// Unit propagation. The error is a clause that has become false.
    pub fn propagate(&mut self) -> Result<(), ClauseId> {
        while let Some(&assigned) = self.trail.get(self.propagated) {
            self.propagated += 1;
            let falsified = !assigned;
            let mut index = 0;
            while let Some(&id) = self.watches[falsified.0 as usize].get(index) {
                if self.move_watch(id, falsified) {
                    self.watches[falsified.0 as usize].swap_remove(index);
                    continue;
                }
                index += 1;
                let other = self.clauses[id].lits[0];
                match self.value(other) {
                    Some(true) => {}
                    Some(false) => return Err(id),
                    None => self.assign(other, Some(id)),
                }
            }
        }
        Ok(())
    }

    /// Puts `falsified` second in its clause, and tries to watch another literal in its place.
    fn move_watch(&mut self, id: ClauseId, falsified: Lit) -> bool {
        if self.clauses[id].lits[0] == falsified {
            self.clauses[id].lits.swap(0, 1);
        }
        let lits = &self.clauses[id].lits;
        if self.value(lits[0]) == Some(true) {
            return false;
        }
        let Some(next) = (2..lits.len()).find(|&at| self.value(lits[at]) != Some(false)) else {
            return false;
        };
        self.watches[lits[next].0 as usize].push(id);
        self.clauses[id].lits.swap(1, next);
        true
    }

    /// The unsatisfied active clause to split on next: the one most involved in recent conflicts,
    /// else the oldest.
    pub fn open_clause(&mut self) -> Option<ClauseId> {
        while self.rely_on(*self.open.get(self.satisfied)?) {
            self.satisfied += 1;
        }
        let mut best = (self.open[self.satisfied], 0.0);
        if self.bump == 1.0 {
            return Some(best.0);
        }
        for &id in self.open[self.satisfied..].iter().take(DECISION_WINDOW) {
            if self.is_satisfied(id) {
                continue;
            }
            let atoms = self.clauses[id].lits.iter().map(|lit| &self.atoms[lit.atom()]);
            for atom in atoms.filter(|atom| atom.value.is_none()) {
                if atom.activity > best.1 {
                    best = (id, atom.activity);
                }
            }
        }
        Some(best.0)
    }

    /// Learns a clause from a conflict, by resolving up to the first unique implication point that
    /// is not late. Returns it with the level of its first literal, or `root` if it is empty.
    /// Undo that level, and then call [`Sat::assert_learned`].
    pub fn analyse(&mut self, conflict: ClauseId, root: usize) -> (ClauseId, usize) {
        let mut proof = Resolution { first: conflict, steps: Vec::new(), units: Vec::new() };
        let (mut lits, mut seen, mut level) = (Vec::new(), Vec::new(), root);
        let mut timely = vec![0; self.levels.len() + 1];
        let (mut unread, mut outstanding, mut position) = (Some(conflict), 0, self.trail.len());
        loop {
            for &lit in unread.take().into_iter().flat_map(|id| &self.clauses[id].lits) {
                let atom = &mut self.atoms[lit.atom()];
                if std::mem::replace(&mut atom.seen, true) {
                    continue;
                }
                seen.push(lit);
                atom.activity += self.bump;
                if atom.level <= root {
                    proof.units.push(!lit);
                } else {
                    outstanding += 1;
                    timely[atom.level] += usize::from(!atom.late);
                }
            }
            let is_seen = |lit: &Lit| self.atoms[lit.atom()].seen;
            let next = (outstanding > 0).then(|| self.trail[..position].iter().rposition(is_seen));
            let Some(next) = next.flatten() else { break };
            (position, outstanding) = (next, outstanding - 1);
            let (lit, atom) = (self.trail[next], &self.atoms[self.trail[next].atom()]);
            timely[atom.level] -= usize::from(!atom.late);
            let at_top = lits.is_empty() || atom.level == level;
            match atom.reason.filter(|_| at_top && (atom.late || timely[atom.level] > 0)) {
                Some(reason) => {
                    proof.steps.push((lit, reason));
                    unread = Some(reason);
                }
                None => {
                    level = level.max(atom.level);
                    lits.push(!lit);
                }
            }
        }
        seen.iter().for_each(|lit| self.atoms[lit.atom()].seen = false);
        self.decay();
        (self.push_clause(lits, Origin::Learned(proof)), level)
    }

    pub fn assert_learned(&mut self, id: ClauseId) {
        if self.clauses[id].lits.len() > 1 {
            self.watch(id);
            self.learned.push(id);
        }
        self.assign(self.clauses[id].lits[0], Some(id));
        for id in std::mem::take(&mut self.undone) {
            let mut free =
                self.clauses[id].lits.iter().filter(|&&lit| self.value(lit) != Some(false));
            if let (Some(&only), None) = (free.next(), free.next())
                && self.value(only).is_none()
            {
                self.assign(only, Some(id));
            }
        }
    }

    fn decay(&mut self) {
        self.bump *= 1.05;
        if self.bump > 1e100 {
            self.atoms.iter_mut().for_each(|atom| atom.activity *= 1e-90);
            self.bump *= 1e-90;
        }
    }
}

//! From formulas to clauses. A formula is taken apart only when it becomes true or false.

use std::rc::Rc;

use septrace_kernel::{Builtin, Result, Term, Thm, Type, with_stack};

use crate::agenda::{Generation, Task};
use crate::arithmetic::{Constraint, Premise, as_comparison};
use crate::egraph::{FALSE, TRUE, Why};
use crate::laws;
use crate::proof::{Claim, Reason};
use crate::sat::Lit;
use crate::search::{Atom, Clauses, Flow, Solver, Stop};

/// A formula, asserted if the flag is set and denied if not.
pub type Signed = (Term, bool);

/// The top of a signed formula, below any negations.
pub enum View {
    Constant(bool),
    Both(Signed, Signed),
    Either(Signed, Signed),
    Atom(Signed),
}

pub fn view((mut term, mut sign): Signed) -> View {
    while let Some([inner]) = term.as_builtin(Builtin::Not) {
        (term, sign) = (inner, !sign);
    }
    if let Some(builtin) = term.as_const().and_then(|constant| constant.builtin()) {
        return View::Constant((builtin == Builtin::True) == sign);
    }
    let Some((head, [a, b])) = term.split() else { return View::Atom((term, sign)) };
    match (head.as_const().and_then(|constant| constant.builtin()), sign) {
        (Some(Builtin::And), true) | (Some(Builtin::Or), false) => View::Both((a, sign), (b, sign)),
        (Some(Builtin::And | Builtin::Or), _) => View::Either((a, sign), (b, sign)),
        (Some(Builtin::Implies), true) => View::Either((a, false), (b, true)),
        (Some(Builtin::Implies), false) => View::Both((a, true), (b, false)),
        _ => View::Atom((term, sign)),
    }
}

/// The parts of a conjunction, or else of a disjunction, from the left and each once.
pub fn flatten(formula: Signed, conjunction: bool) -> Vec<Signed> {
    let (mut pending, mut parts) = (vec![formula], Vec::new());
    let mut seen = rustc_hash::FxHashSet::default();
    while let Some(part) = pending.pop() {
        // Only a large formula can be so shared as to matter.
        if formula.0.size() > 1000 && !seen.insert(part) {
            continue;
        }
        match (view(part), conjunction) {
            (View::Both(a, b), true) | (View::Either(a, b), false) => pending.extend([b, a]),
            (View::Constant(value), _) if value == conjunction => {}
            _ => parts.push(part),
        }
    }
    parts
}

fn is_trivial(formula: Signed) -> bool {
    match view(formula) {
        View::Atom((atom, true)) => atom.as_eq().is_some_and(|(a, b)| a == b),
        View::Both(a, b) => with_stack(|| is_trivial(a) && is_trivial(b)),
        other => matches!(other, View::Constant(true)),
    }
}

impl Solver {
    pub fn literal(&mut self, (mut term, mut sign): Signed) -> Result<Lit> {
        while let Some([inner]) = term.as_builtin(Builtin::Not) {
            (term, sign) = (inner, !sign);
        }
        if let Some(lit) = self.literals.get(&term) {
            return Ok(lit.signed(sign));
        }
        self.arithmetic.polynomials.generation = self.generation.cost;
        let gap = as_comparison(term).map(|(a, b, strict)| self.arithmetic.gap(a, b, strict));
        let constraint = gap.transpose()?.map(|gap| self.arithmetic.constraint(&gap));
        let lit = self.sat.new_atom();
        self.atoms.push(Atom { term, generation: self.generation, constraint });
        self.literals.insert(term, lit);
        Ok(lit.signed(sign))
    }

    /// The formula that a literal asserts.
    pub fn statement(&self, lit: Lit) -> Result<Term> {
        let term = self.atoms[lit.atom()].term;
        if lit.is_positive() { Ok(term) } else { term.negated() }
    }

    /// Records a theorem's clauses. The theorem may have the statement of `guard` as a hypothesis.
    pub fn record(&mut self, theorem: Thm, guard: Option<Lit>) -> Flow {
        let parts = flatten((theorem.conclusion(), true), true);
        let claim = Rc::new(Claim::new(theorem));
        for part in parts {
            let disjuncts = flatten(part, false);
            self.spend(disjuncts.len() as u64)?;
            if disjuncts.iter().any(|&it| is_trivial(it)) {
                continue;
            }
            let mut lits = Vec::with_capacity(disjuncts.len() + 1);
            for disjunct in disjuncts {
                lits.push(self.literal(disjunct)?);
            }
            let is_true = |lit: &Lit| {
                let constraint = &self.atoms[lit.atom()].constraint;
                matches!(constraint, Some(Constraint::Constant(value)) if *value == lit.is_positive())
            };
            if lits.iter().any(is_true) {
                continue;
            }
            lits.extend(guard.map(|guard| !guard));
            self.sat.add(lits, Reason::Part(claim.clone(), part));
        }
        Ok(())
    }

    /// Records the clause that makes the search give `formula` a value.
    pub fn record_split(&mut self, formula: Term) -> Flow {
        let lit = self.literal((formula, true))?;
        self.sat.add(vec![lit, !lit], Reason::Split(lit));
        Ok(())
    }

    pub fn activate(&mut self, clauses: Clauses) -> Flow {
        self.spend(clauses.len() as u64)?;
        for id in clauses {
            for lit in &self.sat.clause(id).lits {
                let generation = &mut self.atoms[lit.atom()].generation;
                *generation = generation.or(self.generation);
            }
            self.sat.activate(id).map_err(Stop::Conflict)?;
        }
        Ok(())
    }

    /// Makes the search obey a theorem from now on.
    pub fn assert(&mut self, theorem: Thm) -> Flow {
        let first = self.sat.clause_count();
        self.generation = Generation::default();
        self.record(theorem, None)?;
        self.activate(first..self.sat.clause_count())
    }

    /// Tells a literal that has become relevant to whichever part of the solver understands it.
    pub fn interpret(&mut self, lit: Lit) -> Flow {
        let (atom, sign) = (&self.atoms[lit.atom()], lit.is_positive());
        let term = atom.term;
        self.generation = atom.generation;
        if let Some(constraint) = &atom.constraint {
            self.constrain(constraint.signed(sign), Premise::Lit(lit))?;
            let sides = as_comparison(term).into_iter().flat_map(|(a, b, _)| [a, b]);
            return sides.into_iter().try_for_each(|side| self.add_leaves(side));
        }
        if !matches!(view((term, sign)), View::Atom(_)) {
            return self.perform(Task::Expand(lit));
        }
        if let Some((a, b)) = term.as_eq() {
            return self.interpret_equation(lit, a, b);
        }
        match (term.head().as_const().and_then(|constant| constant.builtin()), sign) {
            (Some(Builtin::Forall), true) | (Some(Builtin::Exists), false) => {
                self.add_quantifier(lit, |it| Ok(it.clone()))
            }
            (Some(Builtin::Forall | Builtin::Exists), _) => self.perform(Task::Expand(lit)),
            _ => self.set_truth(lit),
        }
    }

    fn set_truth(&mut self, lit: Lit) -> Flow {
        let node = self.atom_node(self.atoms[lit.atom()].term)?;
        let value = if lit.is_positive() { TRUE } else { FALSE };
        self.terms.graph.merge(node, value, Why::Truth(lit));
        Ok(())
    }

    fn interpret_equation(&mut self, lit: Lit, a: Term, b: Term) -> Flow {
        if a.ty() == Type::bool() {
            if let (Some(a), Some(b), true) =
                (self.terms.graph.find(a), self.terms.graph.find(b), lit.is_positive())
            {
                self.terms.graph.merge(a, b, Why::Equation(lit));
            }
            return self.perform(Task::Expand(lit));
        }
        let is_function = a.ty().as_fun().is_some();
        if !lit.is_positive() {
            self.set_truth(lit)?;
            if self.compare_numbers(a, b)?.contains(&Some(true)) {
                self.perform(Task::Compare(a, b))?;
            }
            return if is_function { self.perform(Task::Expand(lit)) } else { Ok(()) };
        }
        let (left, right) = (self.node(a)?, self.node(b)?);
        self.terms.graph.merge(left, right, Why::Equation(lit));
        if is_function && a != b {
            self.add_quantifier(lit, laws::pointwise)?;
        }
        Ok(())
    }

    /// Records what a literal says about its parts.
    pub fn expand(&mut self, lit: Lit) -> Flow {
        let (term, assumed) = (self.atoms[lit.atom()].term, Thm::assume(self.statement(lit)?)?);
        let theorem = match (term.as_eq(), lit.is_positive()) {
            (Some((a, _)), false) if a.ty() != Type::bool() => laws::differ_somewhere(&assumed)?,
            (Some(_), true) => laws::both_implications(&assumed)?,
            (Some(_), false) => laws::not_both_implications(&assumed)?,
            (None, _) if matches!(view((term, true)), View::Atom(_)) => laws::witness(&assumed)?,
            (None, _) => assumed,
        };
        self.record(theorem, Some(lit))
    }
}

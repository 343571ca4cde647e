//! The moves that nothing calls for outright, and that may still help a search that is stuck.

use rustc_hash::FxHashSet;
use septrace_kernel::{Builtin, Term};
use septrace_logic::{Known, Views};

use crate::engine::pure;
use crate::expose::Branching;
use crate::heap::{Atom, Head};
use crate::miss::{Miss, Missed, Misses};
use crate::moves::{MOST_ADDRESSES, Move, address};
use crate::{Engine, Outcome, State};

/// How deep a predicate is unfolded on suspicion.
const DEEPEST_SUSPECTED: u32 = 2;

impl Engine<'_> {
    /// A case split that may help, the likeliest first.
    pub(crate) fn suspected_move(&self, state: &State, misses: &Misses) -> Outcome<Option<Move>> {
        let mentioned = |missed: &[Missed]| -> FxHashSet<Term> {
            missed.iter().flat_map(|missed| missed.goal.term.free_variables()).collect()
        };
        let nearest = mentioned(&misses.all[..misses.all.len().min(1)]);
        if self.is_crowded(state) && state.depth.splits == 0 {
            return Ok(Some(Move::Examine(nearest)));
        }
        // A predicate whose address is in a fact, such as `p ≠ ()`, is often down to one case.
        let in_facts: FxHashSet<Term> =
            state.stated_facts().iter().flat_map(|f| f.free_variables()).collect();
        let touches = |atom: &Atom, variables: &FxHashSet<Term>| {
            atom.term.free_variables().iter().any(|variable| variables.contains(variable))
        };
        let folded = self.folded(state, DEEPEST_SUSPECTED);
        // A goal with no variables is most often `⊥`, in a branch that the facts rule out.
        let clues = if nearest.is_empty() { &in_facts } else { &nearest };
        for atom in folded.iter().filter(|atom| touches(atom, clues)) {
            if self.is_down_to_one_case(state, *atom)? {
                return Ok(Some(Move::Unroll(*atom)));
            }
        }
        let is_choice = |missed: &&Missed| {
            misses.has_choices && missed.goal.chosen && missed.goal.matching.is_none()
        };
        for missed in misses.all.iter().filter(is_choice).filter(|missed| missed.is_direct()) {
            if let Some(branching) = self.undecided(state, missed)? {
                return Ok(Some(Move::Split(branching)));
            }
        }
        for missed in misses.all.iter().filter(|missed| matches!(missed.miss, Miss::Resource)) {
            if let Some(atom) = self.predicate_at(state, missed, DEEPEST_SUSPECTED)? {
                return Ok(Some(Move::Unroll(atom)));
            }
        }
        let is_spatial =
            misses.has_choices || misses.all.iter().any(|m| !matches!(m.miss, Miss::Fact(_)));
        let all = mentioned(&misses.all);
        let is_relevant = |parts: &[Term]| {
            is_spatial
                && parts.iter().flat_map(|part| part.free_variables()).any(|x| all.contains(&x))
        };
        if let Some(fact) = self.open_disjunction(state, &is_relevant)? {
            return Ok(Some(Move::Cases(fact)));
        }
        if let Some(split) = self.possible_alias(state, misses)? {
            return Ok(Some(split));
        }
        let fresh = |atom: &&Atom| atom.generation == 0;
        if let Some(atom) = folded.iter().filter(fresh).find(|atom| touches(atom, &nearest)) {
            return Ok(Some(Move::Unroll(*atom)));
        }
        for missed in misses.all.iter().filter(is_choice) {
            if let Some(branching) = self.undecided(state, missed)? {
                return Ok(Some(Move::Split(branching)));
            }
        }
        let shares_address = |atom: &&Atom| {
            let others = state.heap.atoms().filter(|other| other.id != atom.id);
            address(atom.term).is_some_and(|key| {
                !key.is_var() || others.take(64).any(|o| address(o.term) == Some(key))
            })
        };
        let suspect = folded.iter().find(|atom| {
            touches(atom, &all) || fresh(atom) && (touches(atom, &in_facts) || shares_address(atom))
        });
        Ok(suspect.map(|atom| Move::Unroll(*atom)))
    }

    /// A split on whether a missing resource is one that is held, if a fact such as `x ∈ [p, q]`
    /// speaks of both addresses.
    fn possible_alias(&self, state: &State, misses: &Misses) -> Outcome<Option<Move>> {
        let facts = state.stated_facts();
        let is_lacking = |m: &&Missed| m.is_direct() && matches!(m.miss, Miss::Resource);
        for missed in misses.all.iter().filter(is_lacking) {
            let Some(key) = missed.address().filter(|key| key.is_var()) else { continue };
            let alike = state.heap.like(Head::of(missed.goal.term), None).take(MOST_ADDRESSES);
            for own in alike.filter_map(|atom| address(atom.term)).filter(|own| own.is_var()) {
                let same = key.equals(own)?;
                if facts.iter().any(|fact| fact.mentions(key) && fact.mentions(own))
                    && !self.equal(state, key, own)?
                    && self.quickly(state, same.negated()?)?.is_none()
                {
                    return Ok(Some(Move::Split(Branching::Condition(same))));
                }
            }
        }
        Ok(None)
    }

    /// Whether the facts rule out all cases of a predicate but one.
    pub(crate) fn is_down_to_one_case(&self, state: &State, atom: Atom) -> Outcome<bool> {
        let (cases, goal) = (std::cell::Cell::new(0), pure(Term::boolean(true))?);
        let count = |state: State| {
            cases.set(cases.get() + 1);
            let trivial = self.rule("true_intro", &[state.heap.term()], &[])?;
            Ok(self.rule("in_resources", &[state.theta, state.heap.term(), goal], &[&trivial])?)
        };
        self.make(state.clone(), Move::Unroll(atom), goal, &count)?;
        Ok(cases.get() <= 1)
    }

    /// What to split on so that a choice which failed is either right or plainly wrong.
    fn undecided(&self, state: &State, missed: &Missed) -> Outcome<Option<Branching>> {
        match (&missed.miss, missed.goal.term.as_known(Known::Pure)) {
            (Miss::Undecided(value), _) if self.shape(state, *value)?.is_none() => {
                Ok(Some(Branching::Value(*value)))
            }
            (Miss::Fact(Some(_)), Some([fact])) => {
                let condition = fact.as_builtin(Builtin::Not).map_or(fact, |[inner]| inner);
                let is_open = !state.knows(condition)
                    && !state.knows(condition.negated()?)
                    && self.quickly(state, fact.negated()?)?.is_none();
                Ok(is_open.then_some(Branching::Condition(condition)))
            }
            _ => Ok(None),
        }
    }
}

//! Finding values for unknowns from the pure facts that they have to satisfy.

use septrace_kernel::{Builtin, Datatype, Term, with_stack};
use septrace_logic::constructors::{as_constructed, constructor_index};
use septrace_logic::{Result, Unifier};

use crate::heap::Head;
use crate::miss::Miss;
use crate::progress::{Goal, Progress};
use crate::replay::Step;
use crate::search::{Next, Search, Solution, attempt};
use crate::{Engine, State};

impl Engine<'_> {
    /// Gives values to the unknowns of `a = b`, guessing where it has to. The equation still has to
    /// be proved. Returns false if it cannot hold.
    pub fn solve_equation(
        &self,
        state: &State,
        unifier: &mut Unifier,
        a: Term,
        b: Term,
    ) -> Result<bool> {
        self.narrow(state, unifier, (a, b), true)
    }

    /// Unless it `may_guess`, this gives only the values that the equation forces.
    pub(crate) fn narrow(
        &self,
        state: &State,
        unifier: &mut Unifier,
        (a, b): (Term, Term),
        may_guess: bool,
    ) -> Result<bool> {
        self.spend(1)?;
        let (a, b) = (unifier.resolve(a)?, unifier.resolve(b)?);
        let (open, other) = match (unifier.open_in(a).is_empty(), unifier.open_in(b).is_empty()) {
            (true, true) => return Ok(!self.clash(state, a, b)?),
            (true, false) => (b, a),
            (false, _) if unifier.is_open(b) => (b, a),
            (false, _) => (a, b),
        };
        let is_forced = unifier.is_open(open) || open.ty().as_fun().is_some();
        if (may_guess || is_forced) && unifier.unify(open, other) {
            return Ok(true);
        }
        let all = |unifier: &mut Unifier, left: Vec<Term>, right: Vec<Term>| {
            let fits = |fits, pair| Ok(fits && self.narrow(state, unifier, pair, may_guess)?);
            with_stack(|| -> Result<bool> { left.into_iter().zip(right).try_fold(true, fits) })
        };
        if let Some(pattern) = as_constructed(open)
            && let Some(value) = self.shape(state, other)?.and_then(as_constructed)
        {
            return Ok(pattern.index == value.index && all(unifier, pattern.fields, value.fields)?);
        }
        if !unifier.open_in(other).is_empty() {
            return Ok(true);
        }
        if let Some((part, value)) = invert(unifier, open, other)? {
            return all(unifier, vec![part], vec![value]);
        }
        if may_guess {
            for equal in [other].into_iter().chain(self.equals_of(state, other)?) {
                let (pattern, value, mut attempt) = (open.spine(), equal.spine(), unifier.clone());
                if pattern.0 == value.0 && all(&mut attempt, pattern.1, value.1)? {
                    *unifier = attempt;
                    break;
                }
            }
        }
        Ok(true)
    }

    /// Whether the two terms are known to be made by different constructors or literals.
    pub(crate) fn clash(&self, state: &State, a: Term, b: Term) -> Result<bool> {
        let (Some(a), Some(b)) = (self.shape(state, a)?, self.shape(state, b)?) else {
            return Ok(false);
        };
        Ok(constructor_index(a) != constructor_index(b) || a.as_int() != b.as_int())
    }
}

/// Moves the outermost arithmetic of `open = value` to the right.
fn invert(unifier: &Unifier, open: Term, value: Term) -> Result<Option<(Term, Term)>> {
    use Builtin::{Add, Div, IntOfNat, Mul, NatOfInt, Neg, Sub};
    let closed = |term| unifier.open_in(term).is_empty();
    let is_factor = |term: Term| term.as_int().is_some_and(|n| n.bits() > 0);
    let to_int = |n: Term| n.as_builtin(NatOfInt).map_or_else(|| IntOfNat.of(&[n]), |[x]| Ok(x));
    let minus = |a: Term, b: Term| match (a.as_int(), b.as_int(), a.as_builtin(Add)) {
        (Some(a), Some(b), _) => Term::int(a - b),
        (_, _, Some([rest, last])) if last == b => Ok(rest),
        _ => Sub.of(&[a, b]),
    };
    let (head, arguments) = open.spine();
    let is_successor = head.as_const() == Some(Datatype::nat().constructors[1].constant);
    Ok(Some(match (head.as_const().and_then(|c| c.builtin()), &arguments[..]) {
        (Some(Add), &[a, b]) if closed(b) => (a, minus(value, b)?),
        (Some(Add), &[a, b]) if closed(a) => (b, minus(value, a)?),
        (Some(Sub), &[a, b]) if closed(b) => (a, Add.of(&[value, b])?),
        (Some(Sub), &[a, b]) if closed(a) => (b, minus(a, value)?),
        (Some(Mul), &[a, b]) if is_factor(a) => (b, Div.of(&[value, a])?),
        (Some(Mul), &[a, b]) if is_factor(b) => (a, Div.of(&[value, b])?),
        (Some(Neg), &[a]) => (a, Neg.of(&[value])?),
        (Some(NatOfInt), &[x]) => (x, to_int(value)?),
        (Some(IntOfNat), &[n]) => {
            (n, value.as_builtin(IntOfNat).map_or_else(|| NatOfInt.of(&[value]), |[m]| Ok(m))?)
        }
        (None, &[n]) if is_successor => (IntOfNat.of(&[n])?, minus(to_int(value)?, Term::int(1)?)?),
        _ => return Ok(None),
    }))
}

/// How many known facts are tried against a pure goal with unknowns.
const MOST_FACTS_TRIED: usize = 8;

impl Search<'_> {
    /// Meets pure goals whose unknowns no resource has fixed.
    pub(crate) fn find_witnesses(
        &self,
        goals: &[Goal],
        progress: &Progress,
        next: Next,
    ) -> Solution {
        let facts = goals.iter().map(|goal| Ok(progress.unifier.resolve(goal.term)?.spine().1[0]));
        let facts = facts.collect::<Result<Vec<Term>>>()?;
        for wanted in facts.iter().filter(|fact| !progress.is_closed(**fact)) {
            if let Some((a, b)) = wanted.as_eq() {
                for (pattern, value) in [(a, b), (b, a)] {
                    for unifier in
                        self.engine.cuts(self.state, &progress.unifier, pattern, value)?
                    {
                        self.misses.borrow_mut().has_choices = true;
                        attempt!(next(Progress { unifier, ..progress.clone() }, goals.to_vec()));
                    }
                }
                let mut guess = progress.clone();
                self.engine.solve_equation(self.state, &mut guess.unifier, a, b)?;
                if guess.unifier.resolve(*wanted)? != *wanted {
                    attempt!(next(guess, goals.to_vec()));
                }
            }
            let known = self.state.facts.iter().map(|fact| fact.proof.conclusion());
            let alike = known.filter(|fact| Head::of(*fact) == Head::of(*wanted));
            let fitting = alike.filter_map(|fact| {
                let mut progress = progress.clone();
                progress.unifier.unify(*wanted, fact).then_some(progress)
            });
            for progress in fitting.take(MOST_FACTS_TRIED) {
                attempt!(next(progress, goals.to_vec()));
            }
        }
        let Some(effort) = self.effort_now() else { return Ok(None) };
        let all = facts[1..].iter().try_fold(facts[0], |all, fact| all.and(*fact))?;
        let unknowns = progress.unifier.open_in(all);
        let claim = Term::exists(&unknowns, all)?;
        let mut proof = match self.engine.solve(self.state, claim, effort) {
            Ok(proof) => proof,
            Err(failure) if failure.is_fatal() => return Err(failure),
            Err(failure) => {
                self.misses.borrow_mut().note_effort(effort);
                let goal = Goal {
                    term: crate::engine::pure(claim)?,
                    matching: goals[0].matching,
                    ..goals[0].clone()
                };
                return self.miss(&goal, progress, Miss::Fact(Some(failure)));
            }
        };
        let mut progress = progress.clone();
        for unknown in unknowns {
            let witness = Builtin::Choose.of(&proof.conclusion().spine().1)?;
            if !progress.unifier.unify(unknown, witness) {
                return Ok(None);
            }
            proof = proof.choice()?;
        }
        progress.chosen_facts.push_front_mut(proof.clone());
        for goal in goals[1..].iter().rev() {
            let (others, last) = proof.and_elim()?;
            (progress, proof) = (progress.with(goal, Step::Pure(last)), others);
        }
        next(progress.with(&goals[0], Step::Pure(proof)), Vec::new())
    }
}

//! The parts of a goal that need a proof of their own: triples, wands, `∀`, `⇒` and `∧`.

use septrace_kernel::{Builtin, Term, Thm};
use septrace_logic::terms::top;
use septrace_logic::{Known, KnownType, Views};

use crate::heap::{Atom, Head};
use crate::miss::Miss;
use crate::progress::{Goal, Progress};
use crate::replay::Step;
use crate::search::{Next, Search, Solution, attempt};
use crate::{Outcome, State};

/// How deep parts with proofs of their own may lie within each other.
const DEEPEST_NESTING: u32 = 8;

impl Search<'_> {
    pub(crate) fn needs_subproof(&self, term: Term) -> bool {
        use Known::{PropAnd, PropForall, PropImplies, Spec, Triple, Valid, Wand, Wp};
        let is_whole_goal = self.want.takes_everything && term == self.want.term;
        match term.known_head() {
            Some(PropAnd | PropForall | PropImplies | Wand) => true,
            Some(Wp) => !is_whole_goal,
            Some(Spec) => {
                !is_whole_goal && matches!(term.spine().1[0].known_head(), Some(Triple | Valid))
            }
            _ => false,
        }
    }

    pub(crate) fn expand_subproof(&self, goal: &Goal, progress: &Progress, next: Next) -> Solution {
        if !goal.guessed {
            let alike =
                self.untaken(progress).filter(|atom| Head::of(atom.term) == Head::of(goal.term));
            for atom in alike {
                let mut progress = progress.clone();
                if progress.unifier.unify(atom.term, goal.term) {
                    attempt!(self.match_held(goal, atom, &progress, next));
                }
                // A proof of its own would need at least as much.
                if atom.term == goal.term {
                    return Ok(None);
                }
            }
        }
        if progress.is_closed(goal.term) {
            let Some(recalled) = self.engine.recall(self.state, goal.term)? else {
                return next(progress.defer(goal), Vec::new());
            };
            let free = self.engine.rule(
                "in_specs",
                &[self.state.theta, top()?, goal.term],
                &[&recalled],
            )?;
            return next(progress.with(goal, Step::Within(Vec::new(), free)), Vec::new());
        }
        if goal.guessed {
            return self
                .settle_unknowns(&[goal.term], progress, &|done| next(done, vec![goal.clone()]));
        }
        let goal = Goal { guessed: true, ..goal.clone() };
        for unifier in self.engine.guesses(self.state, &progress.unifier, goal.term)? {
            attempt!(next(Progress { unifier, ..progress.clone() }, vec![goal.clone()]));
        }
        Ok(None)
    }

    /// Gives a value to each unknown that nothing has fixed.
    fn settle_unknowns(
        &self,
        terms: &[Term],
        progress: &Progress,
        rest: &dyn Fn(Progress) -> Solution,
    ) -> Solution {
        let mut unknowns = Vec::new();
        for term in terms {
            unknowns.extend(progress.unifier.open_in(progress.unifier.resolve(*term)?));
        }
        let Some(unknown) = unknowns.first() else { return rest(progress.clone()) };
        let (mut parameters, mut result) = (Vec::new(), unknown.ty());
        while let Some((from, to)) = result.as_fun() {
            parameters.push(Term::var("_", from));
            result = to;
        }
        let values = if KnownType::Prop.is(result) {
            // A callback that is given some resources most likely gives the same ones back.
            progress.last_frame.into_iter().chain([top()?]).collect()
        } else {
            vec![Builtin::Choose.of(&[Term::lam(Term::var("_", result), Term::boolean(true))?])?]
        };
        for value in values {
            let mut progress = progress.clone();
            if progress.unifier.unify(*unknown, Term::lams(&parameters, value)?) {
                attempt!(self.settle_unknowns(terms, &progress, rest));
            }
        }
        Ok(None)
    }

    /// Checks the deferred goals, now that every resource has been found.
    pub(crate) fn finish(&self, mut progress: Progress) -> Solution {
        self.misses.borrow_mut().finishing = true;
        let deferred = std::mem::take(&mut progress.deferred).reverse();
        let (facts, others): (Vec<&Goal>, Vec<&Goal>) =
            deferred.iter().partition(|goal| goal.term.known_head() == Some(Known::Pure));
        let mut done = Some(progress);
        for goal in facts {
            done = done.map_or(Ok(None), |progress| self.check(goal, &progress))?;
        }
        for (index, goal) in others.iter().enumerate() {
            let mut is_last = self.want.takes_everything;
            for later in &others[index + 1..] {
                is_last = is_last && self.engine.is_plain(later.term)?;
            }
            done = done.map_or(Ok(None), |progress| self.prove_part(goal, is_last, &progress))?;
        }
        self.misses.borrow_mut().finishing = false;
        let Some(progress) = done else { return Ok(None) };
        let terms = [&self.want.also[..], &[self.want.term]].concat();
        self.settle_unknowns(&terms, &progress, &|done| Ok(Some(done)))
    }

    /// Proves a part from as few of the remaining resources as will do, or from all if no one else
    /// needs them.
    fn prove_part(&self, goal: &Goal, is_last: bool, progress: &Progress) -> Solution {
        if self.effort.is_none() || self.state.nesting >= DEEPEST_NESTING {
            return Ok(None);
        }
        let mut atoms: Vec<Atom> = match self.engine.is_plain(goal.term)? {
            true => Vec::new(),
            false => self.untaken(progress).collect(),
        };
        let mut proof = match self.prove_from(&atoms, progress, goal.term) {
            Ok(proof) => proof,
            Err(failure) if failure.is_fatal() => return Err(failure),
            Err(failure) => return self.miss(goal, progress, Miss::Nested(failure)),
        };
        for index in (0..if is_last { 0 } else { atoms.len() }).rev() {
            let fewer = [&atoms[..index], &atoms[index + 1..]].concat();
            if self.copier(atoms[index])?.is_none()
                && let Some(smaller) =
                    crate::pure::tolerate(self.prove_from(&fewer, progress, goal.term))?
            {
                (atoms, proof) = (fewer, smaller);
            }
        }
        let (mut uses, mut progress) = (Vec::new(), progress.clone());
        for atom in atoms {
            let used;
            (used, progress) = self.use_atom(atom, &progress)?;
            uses.push(used);
        }
        Ok(Some(progress.with(goal, Step::Within(uses, proof))))
    }

    fn prove_from(&self, atoms: &[Atom], progress: &Progress, goal: Term) -> Outcome<Thm> {
        let mut state: State = self.state.without_resources()?;
        state.nesting += 1;
        for atom in atoms {
            state.heap.add(atom.term, atom.generation)?;
        }
        for fact in &progress.chosen_facts {
            self.engine.add_fact(&mut state, fact.clone(), true)?;
        }
        self.engine.prove(state, goal)
    }
}

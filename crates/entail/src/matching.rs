//! Meeting an atom of a goal: by one that is held, or by folding a predicate or using a lemma.

use std::sync::Arc;

use septrace_kernel::{Term, Thm};
use septrace_logic::terms::{star_all, top};
use septrace_logic::{Hint, Known, KnownType, Unifier, Views};

use crate::clause::clauses_of;
use crate::engine::pure;
use crate::heap::{Atom, Head, key_of};
use crate::miss::Miss;
use crate::progress::{Ancestor, Goal, Progress};
use crate::replay::{Source, Step, Use};
use crate::search::{Next, Search, Solution, attempt};
use crate::{Clause, Outcome, Want};

/// How often a predicate may be folded within itself before any resource is taken.
const IDLE_FOLDS: usize = 2;

impl Search<'_> {
    pub(crate) fn match_atom(&self, goal: &Goal, progress: &Progress, next: Next) -> Solution {
        let (head, key) = (Head::of(goal.term), key_of(goal.term));
        let key = key.filter(|key| progress.is_closed(*key));
        let free = |atom: &Atom| !progress.is_taken.contains_key(&atom.id);
        let mut exact: Vec<Atom> = self.state.heap.like(head, key).filter(free).collect();
        let is_unique = key.is_some() && goal.term.known_head() == Some(Known::PointsTo);
        if self.state.heap.count(head) > 1 && !is_unique {
            self.misses.borrow_mut().has_choices = true;
        }
        exact.sort_by_key(|atom| atom.term != goal.term);
        for atom in &exact {
            attempt!(self.match_held(goal, *atom, progress, next));
        }
        // No other cell can have that address.
        let settled = !exact.is_empty() && goal.term.known_head() == Some(Known::PointsTo);
        if let Some(key) = key.filter(|_| !settled) {
            let (mut equal, mut others) = (Vec::new(), Vec::new());
            for atom in self.state.heap.like(head, None).filter(free) {
                self.engine.spend(1)?;
                let Some(own) = key_of(atom.term).filter(|own| *own != key && own.ty() == key.ty())
                else {
                    continue;
                };
                if self.engine.equal(self.state, own, key)? {
                    equal.push(atom);
                } else if !KnownType::Val.is(key.ty()) {
                    others.push(atom);
                }
            }
            for atom in equal.into_iter().chain(others) {
                attempt!(self.match_held(goal, atom, progress, next));
            }
        }
        if goal.term.known_head() == Some(Known::Spec) {
            attempt!(self.match_specification(goal, progress, next));
        }
        self.miss(goal, progress, Miss::Resource)?;
        self.fold(goal, progress, next)
    }

    pub(crate) fn match_held(
        &self,
        goal: &Goal,
        atom: Atom,
        progress: &Progress,
        next: Next,
    ) -> Solution {
        let (used, progress) = self.use_atom(atom, progress)?;
        self.equate(goal, atom.term, Source::Held(used), None, progress, next)
    }

    fn match_specification(&self, goal: &Goal, progress: &Progress, next: Next) -> Solution {
        let inner = |term: Term| term.as_known(Known::Spec).map(|[spec]| Head::of(spec));
        for layer in self.state.layers.iter().filter(|l| inner(l.assertion) == inner(goal.term)) {
            let found = layer.assertion;
            attempt!(self.equate(goal, found, Source::Specification, None, progress.clone(), next));
        }
        Ok(None)
    }

    /// Takes an atom, or a copy if it can be copied.
    pub(crate) fn use_atom(&self, atom: Atom, progress: &Progress) -> Outcome<(Use, Progress)> {
        let (copier, mut progress) = (self.copier(atom)?, progress.clone());
        if copier.is_none() {
            progress.taken.push_front_mut(atom.id);
            progress.is_taken.insert_mut(atom.id, ());
        }
        Ok((Use { id: atom.id, copier }, progress))
    }

    /// `Θ | atom ⊢ atom * atom`, by a rule or by a lemma of that form.
    pub(crate) fn copier(&self, atom: Atom) -> Outcome<Option<Thm>> {
        if !self.may_copy || atom.term.known_head() == Some(Known::PointsTo) {
            return Ok(None);
        }
        if let Some(known) = self.copiers.borrow().get(&atom.id) {
            return Ok(known.clone());
        }
        let (engine, term, theta) = (self.engine, atom.term, self.state.theta);
        let twice = Known::Star.of(&[term, term])?;
        let lift = |rule| {
            let step = engine.rule(rule, &term.spine().1, &[])?;
            engine.rule("in_resources", &[theta, term, twice], &[&step]).map(Some)
        };
        let copier = match term.known_head() {
            Some(Known::Hist) => lift("PHistDupl")?,
            Some(Known::Inv) => lift("PInvDupl")?,
            _ => self.copier_by_lemma(term, twice)?,
        };
        self.copiers.borrow_mut().insert(atom.id, copier.clone());
        Ok(copier)
    }

    fn copier_by_lemma(&self, term: Term, twice: Term) -> Outcome<Option<Thm>> {
        let (engine, theta) = (self.engine, self.state.theta);
        let doubles = |clause: &&Arc<Clause>| {
            clause
                .right
                .as_known(Known::Star)
                .is_some_and(|[a, b]| a == b && Head::of(a) == Head::of(term))
        };
        for clause in engine.clauses(self.state).filter(doubles) {
            let mut unifier = Unifier::default();
            let instance = clause.open(&mut unifier)?;
            if !unifier.unify(instance.right, twice) {
                continue;
            }
            let mut alone = self.state.without_resources()?;
            alone.heap.add(term, 0)?;
            let want = Want::new(instance.left, unifier);
            let mut search = Search::new(engine, &alone, &want, self.effort);
            search.may_copy = false;
            let Some(solved) = search.solve()? else { continue };
            let found = search.replay(&solved)?;
            let (held, left) = (found.held, found.assertion);
            let proof = engine.rule(
                "found_all",
                &[theta, held, found.rest.heap.term(), left],
                &[&found.proof],
            )?;
            let proof = engine.then(&proof, &instance.theorem(&solved.unifier)?)?;
            let unit = engine.rule("star_unit_left", &[term], &[])?;
            let unit = engine.rule("in_resources", &[theta, term, held], &[&unit])?;
            return Ok(Some(engine.rule(
                "in_trans",
                &[theta, term, held, twice],
                &[&unit, &proof],
            )?));
        }
        Ok(None)
    }

    /// Meets the goal by `found`, if the arguments that differ can be shown equal.
    fn equate(
        &self,
        goal: &Goal,
        found: Term,
        source: Source,
        premise: Option<Goal>,
        mut progress: Progress,
        next: Next,
    ) -> Solution {
        if found == goal.term {
            let step = Step::Match { source, found, equations: Vec::new() };
            return next(progress.with(goal, step), Vec::from_iter(premise));
        }
        if !progress.unifier.unify(found.head(), goal.term.head()) {
            return Ok(None);
        }
        let (found, wanted) =
            (progress.unifier.resolve(found)?, progress.unifier.resolve(goal.term)?);
        let (mut equations, mut goals) = (Vec::new(), Vec::new());
        for (position, (a, b)) in found.spine().1.into_iter().zip(wanted.spine().1).enumerate() {
            if a == b {
                continue;
            }
            // Whether two assertions are equal is not for the solver.
            let is_unlike = KnownType::Spec.is(a.ty()) && a.head() != b.head();
            if (is_unlike || KnownType::Prop.is(a.ty())) && !progress.unifier.unify(a, b) {
                return Ok(None);
            }
            let mut equation = self.part(goal, pure(a.equals(b)?)?);
            match &premise {
                None => equation.matching = Some((found, wanted)),
                Some(premise) => {
                    (equation.chosen, equation.inside) = (true, premise.inside.clone())
                }
            }
            equations.push((position, equation.id));
            goals.push(equation);
        }
        goals.extend(premise);
        next(progress.with(goal, Step::Match { source, found, equations }), goals)
    }

    /// Meets an atom by its definition, its rules, or a clause that has it on the right.
    pub(crate) fn fold(&self, goal: &Goal, progress: &Progress, next: Next) -> Solution {
        let (engine, term, head) = (self.engine, goal.term, Head::of(goal.term));
        let mut inner = goal.clone();
        inner.inside.push_front_mut(Ancestor { term, folded_at: Some(progress.taken.len()) });
        if engine.is_recursive(term)
            && let Some(equation) = engine.expose(Some(self.state), term)?
        {
            inner.inside = goal.inside.push_front(Ancestor { term, folded_at: None });
            attempt!(self.via(&inner, engine.entails_of(&equation.sym()?)?, progress, next));
            inner.inside =
                goal.inside.push_front(Ancestor { term, folded_at: Some(progress.taken.len()) });
        }
        if !self.may_fold(goal, progress)? {
            return Ok(None);
        }

        let inductive = term.head().as_const().and_then(|constant| engine.env.inductive(constant));
        let rules =
            inductive.into_iter().flat_map(|p| &p.rules).flat_map(|r| clauses_of(engine.env, r));
        let backward = |clause: &&Arc<Clause>| {
            Head::of(clause.right) == head
                && clause.holder != Some(clause.right)
                && !clause.has_hint(Hint::Split)
                && !clause.has_hint(Hint::Forward)
        };
        let clauses: Vec<_> =
            rules.chain(engine.clauses(self.state).filter(backward).cloned()).collect();
        if !clauses.is_empty() || engine.is_recursive(term) {
            inner = self.choice(&inner);
        }
        for clause in clauses {
            engine.spend(8)?;
            engine.note_use(&clause);
            let mut progress = progress.clone();
            let instance = clause.open(&mut progress.unifier)?;
            let (found, premise) = (instance.right, self.part(&inner, instance.left));
            let source = Source::Clause(instance, premise.id);
            attempt!(self.equate(goal, found, source, Some(premise), progress, next));
        }
        if inductive.is_none()
            && engine.expose(Some(self.state), term)?.is_none()
            && let Some(equation) = engine.unroll(term)?
        {
            return self.via(&inner, engine.entails_of(&equation.sym()?)?, progress, next);
        }
        Ok(None)
    }

    /// Keeps folding from going round in circles.
    fn may_fold(&self, goal: &Goal, progress: &Progress) -> Outcome<bool> {
        let (head, arguments) = goal.term.spine();
        let mut idle = 0;
        for ancestor in goal.inside.iter().filter(|a| a.folded_at.is_some()).take(32) {
            let (own_head, own) = progress.unifier.resolve(ancestor.term)?.spine();
            if own_head != head {
                continue;
            }
            idle += usize::from(ancestor.folded_at == Some(progress.taken.len()));
            let mut same = true;
            for (a, b) in own.iter().zip(&arguments) {
                same = same && self.engine.equal(self.state, *a, *b)?;
            }
            if same {
                return Ok(false);
            }
        }
        Ok(idle == 0 || idle <= IDLE_FOLDS && progress.is_closed(goal.term))
    }

    /// Meets a goal that is an unknown assertion: by all that is left, by one atom, or by nothing.
    pub(crate) fn choose_assertion(
        &self,
        goal: &Goal,
        progress: &Progress,
        next: Next,
    ) -> Solution {
        let left: Vec<Term> = self.untaken(progress).map(|atom| atom.term).collect();
        let singles = if left.len() > 1 { &left[..] } else { &[] };
        for value in [star_all(&left)?].iter().chain(singles).chain([&top()?]) {
            let mut progress = Progress { last_frame: Some(*value), ..progress.clone() };
            if progress.unifier.unify(goal.term, *value) {
                attempt!(next(progress, vec![goal.clone()]));
            }
        }
        self.miss(goal, progress, Miss::Resource)
    }

    pub(crate) fn untaken<'p>(&'p self, progress: &'p Progress) -> impl Iterator<Item = Atom> + 'p {
        self.state.heap.atoms().filter(|atom| !progress.is_taken.contains_key(&atom.id))
    }
}

//! The pure facts that resources imply, by the lemmas marked `@[forward]` and those at hand.
//!
//! A fact is assumed at once, and proved only if the rest of the proof turns out to use it.

use std::sync::Arc;

use septrace_kernel::{Builtin, Term, Thm};
use septrace_logic::rules::conjuncts;
use septrace_logic::terms::wrong_form;
use septrace_logic::{Hint, Known, Unifier, Views};
use septrace_solver::Effort;

use crate::heap::{Atom, Head};
use crate::search::Search;
use crate::state::Growth;
use crate::{Clause, Engine, Instance, Outcome, RuleUse, State, Then, Want};

/// A lemma with more possible matches than this is only tried on the resources that a failed goal
/// mentions. Any two of 10,000 cells differ, but few proofs care.
const MOST_MATCHES: usize = 4096;

/// New equations can make lemmas apply again. This stops ones that never end.
const MOST_ROUNDS: usize = 64;

struct Implied {
    fact: Term,
    instance: Instance,
    unifier: Unifier,
    /// The state in which the lemma's left side was met.
    before: State,
}

/// The atoms that a match may use, and those of which it must use one.
struct Scope<'s> {
    allowed: &'s dyn Fn(&Atom) -> bool,
    newer_than: u64,
}

impl Engine<'_> {
    /// Runs `then` with the facts that the resources imply.
    pub fn examine(&self, state: State, goal: Term, then: Then) -> Outcome<Thm> {
        if state.examined == state.growth() {
            return then(state);
        }
        self.examine_some(state, goal, &|_| true, then)
    }

    /// Whether [`Engine::examine`] leaves out some matches.
    pub(crate) fn is_crowded(&self, state: &State) -> bool {
        state.heap.len().pow(2) > MOST_MATCHES
    }

    pub(crate) fn examine_some(
        &self,
        mut state: State,
        goal: Term,
        allowed: &dyn Fn(&Atom) -> bool,
        then: Then,
    ) -> Outcome<Thm> {
        let mut learnt = Vec::new();
        for _ in 0..MOST_ROUNDS {
            self.spend(10)?;
            let (since, before) = (state.examined, state.clone());
            if since == state.growth() {
                break;
            }
            state.examined = state.growth();
            for clause in self.clauses(&before).filter(|clause| is_forward(clause, self)) {
                for implied in self.matches_of(&before, clause, since, allowed)? {
                    if !is_known(&state, implied.fact)? {
                        for part in conjuncts(&Thm::assume(implied.fact)?) {
                            self.add_fact(&mut state, part, true)?;
                        }
                        state.known.insert_mut(implied.fact, Thm::assume(implied.fact)?);
                        self.note_trace_rule(&mut state, clause, &implied)?;
                        learnt.push(implied);
                    }
                }
            }
        }
        state.examined = state.growth();
        let mut proof = self.open_empty(state, goal, then)?;
        for implied in learnt.iter().rev() {
            if proof.has_hypothesis(implied.fact) {
                proof = self.justify(implied, goal, &proof)?;
            }
        }
        Ok(proof)
    }

    /// PUseHist is one of the paper's rules, so a derivation shows it.
    fn note_trace_rule(
        &self,
        state: &mut State,
        clause: &Clause,
        implied: &Implied,
    ) -> Outcome<()> {
        let parts =
            clause.left.as_known::<2>(Known::Star).map(|parts| parts.map(Views::known_head));
        if parts == Some([Some(Known::Trace), Some(Known::Hist)])
            && implied.fact.as_known(Known::IsPrefix).is_some_and(|[a, b]| a != b)
        {
            let terms = [implied.unifier.resolve(implied.instance.left)?, implied.fact];
            self.log(state, |_| Ok(RuleUse::new("PUseHist", "{} gives {}", &terms)))?;
        }
        Ok(())
    }

    fn justify(&self, implied: &Implied, goal: Term, proof: &Thm) -> Outcome<Thm> {
        let step = implied.instance.theorem(&implied.unifier)?;
        let left = implied.unifier.resolve(implied.instance.left)?;
        let want = Want::from(left);
        let search = Search::new(self, &implied.before, &want, Some(Effort::Quick));
        let solved = search.solve()?.ok_or_else(|| wrong_form(left, "held"))?;
        let found = search.replay(&solved)?;
        let (theta, held, rest) = (found.rest.theta, found.held, found.rest.heap.term());
        let parts = [theta, held, rest, left, crate::engine::pure(implied.fact)?];
        let fact = self.rule("find_weaker", &parts, &[&found.proof, &step])?;
        let premises = [&fact, &proof.discharge(implied.fact)?];
        Ok(self.rule("found_fact", &[theta, held, rest, implied.fact, goal], &premises)?)
    }

    fn matches_of(
        &self,
        state: &State,
        clause: &Arc<Clause>,
        since: Growth,
        allowed: &dyn Fn(&Atom) -> bool,
    ) -> Outcome<Vec<Implied>> {
        let patterns = self.flattened(clause.left)?;
        let mut combinations = 1_usize;
        for pattern in patterns.iter().filter(|pattern| self.is_resource(**pattern, state)) {
            let candidates = state.heap.like(Head::of(*pattern), None);
            let count = match self.is_crowded(state) {
                true => candidates.filter(allowed).count(),
                false => state.heap.count(Head::of(*pattern)),
            };
            combinations = combinations.saturating_mul(count);
        }
        let grown = state.growth();
        let again = grown.clauses != since.clauses
            || grown.facts != since.facts && depends_on_facts(&patterns);
        if combinations == 0 || combinations > MOST_MATCHES || !again && grown.atoms == since.atoms
        {
            return Ok(Vec::new());
        }
        let mut unifier = Unifier::default();
        let instance = clause.open(&mut unifier)?;
        let mut patterns = self.flattened(instance.left)?;
        patterns.sort_by_key(|pattern| pattern.known_head() == Some(Known::Pure));
        let scope = Scope { allowed, newer_than: if again { 0 } else { since.atoms } };
        let mut unifiers = Vec::new();
        self.match_all(state, &patterns, &scope, unifier, &mut Vec::new(), &mut unifiers)?;
        let mut found = Vec::new();
        for unifier in unifiers {
            let fact = unifier.resolve(instance.right.spine().1[0])?;
            if unifier.open_in(fact).is_empty()
                && unifier.open_in(unifier.resolve(instance.left)?).is_empty()
            {
                self.note_use(clause);
                found.push(Implied {
                    fact,
                    instance: instance.clone(),
                    unifier,
                    before: state.clone(),
                });
            }
        }
        Ok(found)
    }

    fn is_resource(&self, pattern: Term, state: &State) -> bool {
        !matches!(pattern.known_head(), Some(Known::Pure | Known::Spec))
            && !state.layers.iter().any(|layer| layer.assertion == pattern)
    }

    fn match_all(
        &self,
        state: &State,
        patterns: &[Term],
        scope: &Scope,
        unifier: Unifier,
        used: &mut Vec<u64>,
        found: &mut Vec<Unifier>,
    ) -> Outcome<()> {
        let Some((pattern, patterns)) = patterns.split_first() else {
            if scope.newer_than == 0 || used.iter().any(|id| *id >= scope.newer_than) {
                found.push(unifier);
            }
            return Ok(());
        };
        if let Some([condition]) = pattern.as_known(Known::Pure) {
            let condition = unifier.resolve(condition)?;
            if unifier.open_in(condition).is_empty() && self.quickly(state, condition)?.is_some() {
                self.match_all(state, patterns, scope, unifier, used, found)?;
            }
            return Ok(());
        }
        if !self.is_resource(*pattern, state) {
            for layer in &state.layers {
                let mut unifier = unifier.clone();
                if unifier.unify(*pattern, layer.assertion) {
                    self.match_all(state, patterns, scope, unifier, used, found)?;
                }
            }
            return Ok(());
        }
        let is_last = !patterns.iter().any(|pattern| self.is_resource(*pattern, state));
        let needs_new = is_last && used.iter().all(|id| *id < scope.newer_than);
        for atom in state.heap.like(Head::of(*pattern), None).filter(scope.allowed) {
            let mut unifier = unifier.clone();
            if used.contains(&atom.id) || needs_new && atom.id < scope.newer_than {
                continue;
            }
            self.spend(2)?;
            if self.match_modulo_equations(state, &mut unifier, *pattern, atom.term)? {
                used.push(atom.id);
                self.match_all(state, patterns, scope, unifier, used, found)?;
                used.pop();
            }
        }
        Ok(())
    }

    fn match_modulo_equations(
        &self,
        state: &State,
        unifier: &mut Unifier,
        pattern: Term,
        atom: Term,
    ) -> Outcome<bool> {
        if unifier.unify(pattern, atom) {
            return Ok(true);
        }
        if state.equations == 0 || !unifier.unify(pattern.head(), atom.head()) {
            return Ok(false);
        }
        for (own, held) in pattern.spine().1.into_iter().zip(atom.spine().1) {
            if !self.solve_equation(state, unifier, own, held)?
                || !self.equal(state, unifier.resolve(own)?, held)?
            {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

fn is_forward(clause: &Arc<Clause>, engine: &Engine) -> bool {
    clause.right.known_head() == Some(Known::Pure)
        && (clause.has_hint(Hint::Forward)
            || !engine.hints.iter().any(|hint| Arc::ptr_eq(hint, clause)))
}

/// Whether the patterns could match after a new fact, with no new resource.
fn depends_on_facts(patterns: &[Term]) -> bool {
    let arguments: Vec<Term> = patterns.iter().flat_map(|pattern| pattern.spine().1).collect();
    let is_repeated = |index: usize| arguments[..index].contains(&arguments[index]);
    patterns.iter().any(|pattern| pattern.known_head() == Some(Known::Pure))
        || (0..arguments.len()).any(|index| !arguments[index].is_var() || is_repeated(index))
}

/// Whether the fact is known or trivial, perhaps the other way round.
fn is_known(state: &State, fact: Term) -> Outcome<bool> {
    let flipped = if let Some((a, b)) = fact.as_eq() {
        if a == b { Term::boolean(true) } else { b.equals(a)? }
    } else if let Some((a, b)) = fact.as_builtin(Builtin::Not).and_then(|[inner]| inner.as_eq()) {
        b.equals(a)?.negated()?
    } else if let Some([a, b]) = fact.as_builtin(Builtin::Or) {
        b.or(a)?
    } else {
        fact
    };
    Ok(state.knows(fact) || state.knows(flipped))
}

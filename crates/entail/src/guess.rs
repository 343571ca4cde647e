//! Guessing the unknowns of a part that needs its own proof, such as a nested triple, from what is
//! known or held. A guess proves nothing: the part is proved afterwards like any other.

use std::cmp::Reverse;
use std::sync::Arc;

use septrace_kernel::{Term, with_stack};
use septrace_logic::terms::{open, operands, star_all, star_operands};
use septrace_logic::{Known, KnownType, Result, Unifier, Views};

use crate::{Clause, Engine, State};

impl Engine<'_> {
    /// Ways to fix the unknowns of `goal`, best first. The last fixes none.
    pub(crate) fn guesses(
        &self,
        state: &State,
        unifier: &Unifier,
        goal: Term,
    ) -> Result<Vec<Unifier>> {
        let mut guesses = Vec::new();
        for layer in &state.layers {
            let mut same = unifier.clone();
            guesses.extend(same.unify(layer.assertion, goal).then_some(same));
        }
        self.guess_within(state, unifier, goal, &mut Vec::new(), &mut guesses)?;
        guesses.push(unifier.clone());
        Ok(guesses)
    }

    /// `bound` holds the variables of the `∀`s that were passed on the way in.
    fn guess_within(
        &self,
        state: &State,
        unifier: &Unifier,
        goal: Term,
        bound: &mut Vec<Term>,
        guesses: &mut Vec<Unifier>,
    ) -> Result<()> {
        let goal = self.exposed(None, goal)?;
        let specification = goal.as_known(Known::Spec).map(|[specification]| specification);
        let parts = if let Some([function]) = goal.as_known(Known::PropForall) {
            let (variable, body) = open(function)?;
            bound.push(variable);
            vec![body]
        } else if let Some([given, wanted]) =
            goal.as_known(Known::PropImplies).or(goal.as_known(Known::Wand))
        {
            let mut aligned = unifier.clone();
            if self.align(&mut aligned, wanted, given, bound)? {
                guesses.push(aligned);
            }
            vec![wanted]
        } else if let Some(triple) = specification.and_then(|s| s.as_known(Known::Triple)) {
            return self.guess_from_triples(state, unifier, triple, bound, guesses);
        } else if let Some([inner]) = specification.and_then(|s| s.as_known(Known::Valid)) {
            vec![inner]
        } else if let Some(parts) = goal.as_known::<2>(Known::PropAnd) {
            parts.into()
        } else {
            return self.guess_from_resources(state, unifier, goal, guesses);
        };
        let mut inside =
            |part| with_stack(|| self.guess_within(state, unifier, part, bound, guesses));
        parts.into_iter().try_for_each(&mut inside)
    }

    /// Matches the parts of `goal` with what is held, on any side of an `∧`.
    fn guess_from_resources(
        &self,
        state: &State,
        unifier: &Unifier,
        goal: Term,
        guesses: &mut Vec<Unifier>,
    ) -> Result<()> {
        let sides = |term: Term| term.as_known(Known::PropAnd).or(term.as_known(Known::Star));
        let held: Vec<Term> = state.heap.atoms().flat_map(|a| operands(a.term, sides)).collect();
        for part in self.flattened(goal)? {
            if unifier.is_open(part.head()) || unifier.open_in(part).is_empty() {
                continue;
            }
            for own in held.iter().filter(|own| own.head() == part.head()) {
                self.spend(2)?;
                let mut same = unifier.clone();
                guesses.extend(same.unify(*own, part).then_some(same));
            }
        }
        Ok(())
    }

    fn guess_from_triples(
        &self,
        state: &State,
        unifier: &Unifier,
        [before, program, after]: [Term; 3],
        bound: &[Term],
        guesses: &mut Vec<Unifier>,
    ) -> Result<()> {
        let (result, after) = open(after)?;
        for clause in &self.triples_for(state, program)? {
            let mut unifier = unifier.clone();
            let instance = clause.open(&mut unifier)?;
            let [own_before, own_program, own_after] = instance.right.spine().1[0].spine().1[..]
            else {
                continue;
            };
            if !self.same_program(state, &mut unifier, own_program, program)? {
                continue;
            }
            let bound = [bound, &[result]].concat();
            let first = self.align(&mut unifier, before, own_before, &bound)?;
            if self.align(&mut unifier, after, own_after.app(result)?, &bound)? || first {
                guesses.push(unifier);
            }
        }
        Ok(())
    }

    /// The clauses that give a triple and could be about `program`: those at hand, then the earlier
    /// theorems about the `fun` that it calls.
    pub fn triples_for(&self, state: &State, program: Term) -> Result<Vec<Arc<Clause>>> {
        let at_hand = self.clauses(state).cloned().collect();
        let mut earlier = Vec::new();
        if let Some(function) = callee(program) {
            for name in [function].into_iter().chain(self.equals_of(state, function)?) {
                let facts = name.as_const().into_iter().flat_map(|fun| self.env.facts_about(fun));
                let unnamed = facts.filter(|fact| !self.lemmas.contains(fact));
                earlier.extend(unnamed.flat_map(|fact| self.clauses_of(fact)));
            }
        }
        let mut groups: [Vec<Arc<Clause>>; 2] = [at_hand, earlier];
        for group in &mut groups {
            group.retain(|clause| clause.triple().is_some());
            // Of two triples that both apply, the one that asks for more most likely gives more.
            group.sort_by_key(|clause| Reverse(clause.triple().map(|[before, ..]| before.size())));
        }
        Ok(groups.concat())
    }

    /// Whether a lemma named with `using` has a triple for a call of `function`.
    pub fn is_given_triple_for(&self, function: Term) -> bool {
        let mut triples = self.named.iter().filter_map(|clause| clause.triple());
        triples.any(|[_, program, _]| callee(program) == Some(function))
    }

    /// Whether two programs can be the same, given values for the unknowns and the equations known.
    /// The arguments of two calls may still have to be proved equal.
    pub fn same_program(
        &self,
        state: &State,
        unifier: &mut Unifier,
        own: Term,
        other: Term,
    ) -> Result<bool> {
        let (Some(f), Some(g)) = (callee(own), callee(other)) else {
            return Ok(unifier.unify(own, other));
        };
        let argument = |call: Term| call.spine().1[2];
        Ok((unifier.unify(f, g) || self.equal(state, f, g)?)
            && self.solve_equation(state, unifier, argument(own), argument(other))?)
    }

    /// Cancels what `wanted` and `given` have in common, and makes an unknown assertion of `wanted`
    /// the rest of `given`. Returns whether that fixed any unknown of `wanted`.
    fn align(
        &self,
        unifier: &mut Unifier,
        wanted: Term,
        given: Term,
        bound: &[Term],
    ) -> Result<bool> {
        let wanted = unifier.resolve(wanted)?;
        let unknowns = unifier.open_in(wanted);
        let mut given = self.flattened(unifier.resolve(given)?)?;
        let (flexible, rigid): (Vec<Term>, Vec<Term>) =
            self.flattened(wanted)?.into_iter().partition(|part| unifier.is_open(part.head()));
        for part in rigid {
            if let Some(index) = given.iter().position(|own| unifier.unify(*own, part)) {
                given.remove(index);
            }
        }
        if let Some(hole) = flexible.last() {
            let arguments = hole.spine().1;
            let mut spare: Vec<Term> = arguments.iter().copied().filter(|x| x.is_var()).collect();
            let mut rest = Vec::new();
            for part in given {
                // A ghost variable of the known triple is most likely the hole's own argument.
                for ghost in unifier.open_in(unifier.resolve(part)?) {
                    let index = spare.iter().position(|x| x.ty() == ghost.ty());
                    if let Some(index) = index
                        .filter(|_| !unknowns.contains(&ghost) && !KnownType::Prop.is(ghost.ty()))
                    {
                        unifier.unify(ghost, spare.remove(index));
                    }
                }
                let part = unifier.resolve(part)?;
                let escapes =
                    |x: &Term| part.mentions(*x) && !arguments.iter().any(|a| a.mentions(*x));
                if unifier.open_in(part).is_empty() && !bound.iter().any(escapes) {
                    rest.push(part);
                }
            }
            unifier.unify(*hole, star_all(&rest)?);
        }
        Ok(unknowns.iter().any(|unknown| !unifier.is_open(*unknown)))
    }

    /// The parts of a `*`, through definitions.
    pub fn flattened(&self, assertion: Term) -> Result<Vec<Term>> {
        let (mut parts, mut pending) = (Vec::new(), vec![assertion]);
        while let Some(part) = pending.pop() {
            match star_operands(self.exposed(None, part)?)[..] {
                [single] => parts.push(single),
                ref several => pending.extend(several.iter().rev()),
            }
        }
        Ok(parts)
    }
}

/// The function, if this is a call whose function and argument are values.
fn callee(program: Term) -> Option<Term> {
    let [operator, function, argument] = program.as_known(Known::EBinary)?;
    operator.as_known::<0>(Known::OpCall)?;
    argument.as_known::<1>(Known::EVal)?;
    function.as_known(Known::EVal).map(|[function]| function)
}

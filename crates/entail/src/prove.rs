//! Taking a goal apart, by the rules that lose nothing.

use septrace_kernel::{Builtin, Term, Thm, Type, with_stack};
use septrace_logic::terms::{open, open_foralls, star_all};
use septrace_logic::{Error, Known, KnownType, Result, Views};
use septrace_solver::Effort;

use crate::clause::reaches;
use crate::engine::{sequent, wand};
use crate::{Engine, Failure, Outcome, State, Then, Want, rearrange};

/// Proves `left ⊢ right` from a state with pure facts only.
pub type Leaf<'k> = &'k dyn Fn(State, Term, Term) -> Outcome<Thm>;

fn as_equivalence(claim: Term) -> Option<[Term; 2]> {
    claim.as_eq().filter(|(p, _)| p.ty() == Type::bool()).map(<[Term; 2]>::from)
}

impl Engine<'_> {
    /// Proves a `Bool` from some facts. `leaf` proves each entailment that it comes down to.
    pub fn run(&self, facts: &[Thm], claim: Term, leaf: Leaf) -> Outcome<Thm> {
        let statements = facts.iter().map(Thm::conclusion).chain([claim]);
        let statements = statements.chain(self.lemmas.iter().map(|lemma| lemma.statement()));
        statements.for_each(|statement| self.prepare_for(statement));
        // That a later trace extends an earlier one is also shown by way of `hist`.
        claim.walk(|part| {
            self.keeps_history.update(|keeps| keeps || part.known_head() == Some(Known::IsPrefix));
            !self.keeps_history.get()
        });
        let proof = self.learn_all(State::new()?, facts, &|state| self.claim(state, claim, leaf));
        proof.map_err(|failure| self.blame(failure))
    }

    /// Has each `trace` remembered from the start, if `term` may ask for a `hist` later.
    pub fn prepare_for(&self, term: Term) {
        let is_history = |part: Term| part.as_const().is_some_and(|c| Known::Hist.is(c));
        self.keeps_history.update(|keeps| keeps || reaches(self.env, term, is_history));
    }

    /// Starts to remember traces, if a proof that failed had lost track of one in a call. Says
    /// whether it did, and so whether to try again.
    pub fn start_keeping_history(&self) -> bool {
        self.unrelated_traces.get() > 1 && !self.keeps_history.replace(true)
    }

    /// Says what to do about a search that ran out of steps.
    pub fn blame(&self, mut failure: Failure) -> Failure {
        if failure.error == Some(Error::OutOfBudget) {
            let uses = self.uses.take();
            if let Some((name, _)) =
                uses.iter().filter(|used| *used.1 > 200).max_by_key(|used| used.1)
            {
                failure = failure.with_note(&format!("the lemma `{name}` seems to loop"), &[]);
            }
            failure.is_exhausted = true;
        }
        failure
    }

    fn learn_all(&self, state: State, facts: &[Thm], then: Then) -> Outcome<Thm> {
        let Some((first, rest)) = facts.split_first() else { return then(state) };
        with_stack(|| self.learn(state, first, &|state| self.learn_all(state, rest, then)))
    }

    /// Whether a `Bool` comes down to an entailment, and so is not for the solver alone.
    pub fn is_entailment(&self, claim: Term) -> Result<bool> {
        let mut pending = vec![claim];
        while let Some(claim) = pending.pop() {
            self.spend(1)?;
            if claim.as_builtin::<1>(Builtin::Forall).is_some() {
                pending.push(open_foralls(claim)?.1);
            } else if let Some([_, rest]) = claim.as_builtin(Builtin::Implies) {
                pending.push(rest);
            } else if let Some(parts) = claim.as_builtin(Builtin::And).or(as_equivalence(claim)) {
                pending.extend(parts);
            } else if claim.as_known::<2>(Known::Entails).is_some()
                || claim.as_eq().is_some_and(|(side, _)| KnownType::Prop.is(side.ty()))
            {
                return Ok(true);
            } else if let Some(equation) = self.unfold_claim(claim)? {
                pending.push(equation.sides()?.1);
            }
        }
        Ok(false)
    }

    /// Proves a `Bool` that comes down to an entailment. The state has pure facts only.
    pub(crate) fn prove_claim(&self, state: State, claim: Term) -> Outcome<Thm> {
        self.claim(state, claim, &|state, left, right| self.prove_entailment(state, left, right))
    }

    fn claim(&self, state: State, claim: Term, leaf: Leaf) -> Outcome<Thm> {
        self.spend(1)?;
        let inner = |state, claim| with_stack(|| self.claim(state, claim, leaf));
        if let Some(proof) = self.evident(&state, claim)? {
            Ok(proof)
        } else if let Some([left, right]) = claim.as_known(Known::Entails) {
            leaf(state, left, right)
        } else if claim.as_builtin::<1>(Builtin::Forall).is_some() {
            let (variables, body) = open_foralls(claim)?;
            Ok(inner(state, body)?.generalize(&variables)?)
        } else if let Some([premise, rest]) = claim.as_builtin(Builtin::Implies) {
            Ok(self.suppose(state, premise, &|state| inner(state, rest))?.discharge(premise)?)
        } else if let Some([left, right]) = claim.as_builtin(Builtin::And) {
            Ok(inner(state.clone(), left)?.and_intro(&inner(state, right)?)?)
        } else if let Some((p, q)) = claim.as_eq().filter(|(p, _)| KnownType::Prop.is(p.ty())) {
            let (there, back) = (leaf(state.clone(), p, q)?, leaf(state, q, p)?);
            Ok(self.rule("entails_antisym", &[p, q], &[&there, &back])?)
        } else if let Some([p, q]) = as_equivalence(claim)
            && self.is_entailment(claim)?
        {
            Ok(inner(state.clone(), p.implies(q)?)?.iff_intro(&inner(state, q.implies(p)?)?)?)
        } else if let Some(equation) = self.unfold_claim(claim)? {
            Ok(equation.sym()?.eq_mp(&inner(state, equation.sides()?.1)?)?)
        } else {
            self.solve(&state, claim, Effort::Full).map_err(|failure| failure.in_state(&state))
        }
    }

    /// Proves `left ⊢ right` from a state with pure facts only.
    pub fn prove_entailment(&self, state: State, left: Term, right: Term) -> Outcome<Thm> {
        if left == right {
            return Ok(self.refl(left)?);
        }
        let proof = self.assume(state, left, right, &|state| self.prove(state, right))?;
        Ok(self.rule("in_finish", &[left, right], &[&proof])?)
    }

    /// Proves `Θ | H ⊢ goal`.
    pub fn prove(&self, state: State, goal: Term) -> Outcome<Thm> {
        self.spend(2)?;
        with_stack(|| self.prove_by_form(state, goal, &|state, goal| self.prove(state, goal)))
    }

    /// Takes `goal` one step apart, and proves the parts by `inner`.
    pub fn prove_by_form(
        &self,
        state: State,
        goal: Term,
        inner: &dyn Fn(State, Term) -> Outcome<Thm>,
    ) -> Outcome<Thm> {
        if let Some(outcome) = self.programs.and_then(|programs| programs.prove(self, &state, goal))
        {
            return outcome;
        }
        let (theta, held) = (state.theta, state.heap.term());
        let specification = goal.as_known(Known::Spec).map(|[specification]| specification);
        if let Some([premise, rest]) = goal.as_known(Known::Wand) {
            self.assume(state, premise, rest, &|state| inner(state, rest))
        } else if let Some([function]) = goal.as_known(Known::PropForall) {
            self.prove_forall(state, function, open(function)?.0, inner)
        } else if let Some([a, b]) = goal.as_known(Known::PropAnd) {
            let (left, right) = (inner(state.clone(), a)?, inner(state, b)?);
            Ok(self.rule("prove_and", &[theta, held, a, b], &[&left, &right])?)
        } else if let Some([premise, rest]) = goal.as_known(Known::PropImplies) {
            self.prove_implication(state, premise, rest, inner)
        } else if let Some(recalled) =
            specification.map_or(Ok(None), |_| self.recall(&state, goal))?
        {
            Ok(self.rule("in_specs", &[theta, held, goal], &[&recalled])?)
        } else if let Some(equation) = self.expose(Some(&state), goal)? {
            Ok(self.fold_goal(&inner(state, equation.sides()?.1)?, &equation)?)
        } else if let Some([body]) = specification.and_then(|s| s.as_known(Known::Valid)) {
            self.examine(state, goal, &|state| {
                let proof = inner(state.without_resources()?, body)?;
                Ok(self.rule("prove_valid", &[theta, held, body], &[&proof])?)
            })
        } else {
            self.conclude(state, goal)
        }
    }

    /// Proves `∀x. function(x)`, with `variable` for `x`.
    pub fn prove_forall(
        &self,
        state: State,
        function: Term,
        variable: Term,
        inner: &dyn Fn(State, Term) -> Outcome<Thm>,
    ) -> Outcome<Thm> {
        let parts = [state.theta, state.heap.term(), function];
        let all = inner(state, function.app(variable)?)?.generalize(&[variable])?;
        Ok(self.binder_rule("prove_forall", function, &parts, &[&all])?)
    }

    fn prove_implication(
        &self,
        state: State,
        premise: Term,
        rest: Term,
        inner: &dyn Fn(State, Term) -> Outcome<Thm>,
    ) -> Outcome<Thm> {
        if let Some(persistent) = self.persistent(premise)? {
            let step = self.rule("persistent_wand", &[premise, rest], &[&persistent])?;
            return Ok(self.then(&inner(state, wand(premise, rest)?)?, &step)?);
        }
        let goal = Known::PropImplies.of(&[premise, rest])?;
        self.examine(state, goal, &|state| {
            let (theta, held) = (state.theta, state.heap.term());
            // Without the tree's own `⊤`, an `∧` that is held joins the new one.
            let tidy = star_all(&state.resources())?;
            let premises = [&rearrange(self.env, held, tidy)?, &self.refl(premise)?];
            let both = self.rule("and_mono", &[held, premise, tidy, premise], &premises)?;
            let proof =
                self.assume_weaker(state.without_resources()?, &both, rest, &|s| inner(s, rest))?;

            Ok(self.rule("prove_implies", &[theta, held, premise, rest], &[&proof])?)
        })
    }

    /// Proves `goal` from the resources, and drops what is left.
    pub fn conclude(&self, state: State, goal: Term) -> Outcome<Thm> {
        self.obtain(state, &[Want::everything(goal)], goal, &|found| {
            self.last_log.replace(found.rest.log.clone());
            let parts = [found.rest.theta, found.held, found.rest.heap.term(), goal];
            Ok(self.rule("found_all", &parts, &[&found.proof])?)
        })
    }

    /// From `Θ | ⊤ ⊢ goal`, `Θ | H ⊢ H * goal`.
    pub fn find_free(&self, state: &State, proof: &Thm) -> Result<Thm> {
        let [_, _, goal] = sequent(proof)?;
        self.rule("find_free", &[state.theta, state.heap.term(), goal], &[proof])
    }
}

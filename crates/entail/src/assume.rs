//! Taking an assertion apart into pure facts, specifications and resources.
//!
//! Each function here is given the rest of the proof, runs it in every case that arises, and
//! wraps what comes back.

use septrace_kernel::{Builtin, Term, Thm, with_stack};
use septrace_logic::constructors::{by_shapes, shapes};
use septrace_logic::rules::{by_cases, unfold};
use septrace_logic::terms::{conjuncts, open, open_all, top};
use septrace_logic::{Known, KnownType, Unifier, Views};
use septrace_solver::Effort;

use crate::engine::{entailment, pure, wand};
use crate::expose::{Branching, branching, decide};
use crate::heap::{Head, key_of};
use crate::state::Layer;
use crate::{Engine, Outcome, RuleUse, State, Then};

fn is_remembered(state: &State, trace: Term) -> Outcome<bool> {
    let history = Head::Constant(Known::Hist.constant()?);
    Ok(state.heap.like(history, key_of(trace)).next().is_some())
}

impl Engine<'_> {
    /// Proves `Θ | H ⊢ assertion −∗ goal`, where `then` proves `goal` from the larger state.
    pub fn assume(&self, state: State, assertion: Term, goal: Term, then: Then) -> Outcome<Thm> {
        self.spend(2)?;
        with_stack(|| self.assume_by_form(state, assertion, goal, then))
    }

    fn assume_by_form(
        &self,
        state: State,
        assertion: Term,
        goal: Term,
        then: Then,
    ) -> Outcome<Thm> {
        let (theta, held) = (state.theta, state.heap.term());
        if let Some([a, b]) = assertion.as_known(Known::Star) {
            let rest = self.assume(state, a, wand(b, goal)?, &|s| self.assume(s, b, goal, then))?;
            Ok(self.rule("assume_star", &[theta, held, a, b, goal], &[&rest])?)
        } else if let Some([fact]) = assertion.as_known(Known::Pure) {
            let rest = self.suppose(state, fact, then)?.discharge(fact)?;
            Ok(self.rule("assume_pure", &[theta, held, fact, goal], &[&rest])?)
        } else if let Some([function]) = assertion.as_known(Known::PropExists) {
            let (variable, body) = open(function)?;
            let rest = self.assume(state, body, goal, then)?.generalize(&[variable])?;
            Ok(self.binder_rule(
                "assume_exists",
                function,
                &[theta, held, function, goal],
                &[&rest],
            )?)
        } else if let Some([a, b]) = assertion.as_known(Known::PropOr) {
            let left = self.assume_case(state.clone(), a, goal, then)?;
            let right = self.assume_case(state, b, goal, then)?;
            Ok(self.rule("assume_or", &[theta, held, a, b, goal], &[&left, &right])?)
        } else if let Some(step) = self.simpler_than(&state, assertion)? {
            self.assume_weaker(state, &step, goal, then)
        } else if let Some(branching) = branching(assertion) {
            self.assume_branches(state, assertion, branching, goal, then)
        } else if let Some(plain) = self.plain(assertion)? {
            self.assume_plain(state, assertion, &plain, goal, then)
        } else {
            self.assume_resource(state, assertion, goal, then)
        }
    }

    /// `assertion ⊢ simpler`, losing nothing.
    fn simpler_than(&self, state: &State, assertion: Term) -> Outcome<Option<Thm>> {
        if let Some(equation) = self.expose(Some(state), assertion)? {
            return Ok(Some(self.entails_of(&equation)?));
        }
        Ok(self.loosen_conjunction(state, assertion)?)
    }

    /// Assumes the left side of `step` by assuming its right side.
    pub fn assume_weaker(&self, state: State, step: &Thm, goal: Term, then: Then) -> Outcome<Thm> {
        let [from, to] = entailment(step)?;
        let parts = [state.theta, state.heap.term(), from, to, goal];
        let rest = self.assume(state, to, goal, then)?;
        Ok(self.rule("assume_weaker", &parts, &[step, &rest])?)
    }

    /// Like [`Engine::assume`] for one of several cases: it stops early if the case is impossible.
    pub fn assume_case(
        &self,
        state: State,
        assertion: Term,
        goal: Term,
        then: Then,
    ) -> Outcome<Thm> {
        self.assume(state, assertion, goal, &|state| self.unless_absurd(state, goal, then))
    }

    pub(crate) fn unless_absurd(&self, state: State, goal: Term, then: Then) -> Outcome<Thm> {
        self.examine(state, goal, &|state| match self.by_absurdity(&state, goal, Effort::Quick)? {
            Some(proof) => Ok(proof),
            None => then(state),
        })
    }

    fn assume_branches(
        &self,
        state: State,
        assertion: Term,
        branching: Branching,
        goal: Term,
        then: Then,
    ) -> Outcome<Thm> {
        self.split(state, branching, &|state, evidence| match decide(assertion, evidence)? {
            Some(equation) => {
                let live = |state| self.unless_absurd(state, goal, then);
                self.assume_weaker(state, &self.entails_of(&equation)?, goal, &live)
            }
            None => self.assume_resource(state, assertion, goal, then),
        })
    }

    /// Runs `case` for each truth value of a condition, or each constructor of a value.
    pub(crate) fn split(
        &self,
        state: State,
        branching: Branching,
        case: &dyn Fn(State, &Thm) -> Outcome<Thm>,
    ) -> Outcome<Thm> {
        let suppose = |fact| {
            let evidence = Thm::assume(fact)?;
            self.suppose(state.clone(), fact, &|state| case(state, &evidence))
        };
        match branching {
            Branching::Condition(condition) => {
                let when_true = suppose(condition)?;
                if !when_true.has_hypothesis(condition) {
                    return Ok(when_true);
                }
                Ok(by_cases(condition, &when_true, &suppose(condition.negated()?)?)?)
            }
            Branching::Value(value) => {
                let mut cases = Vec::new();
                for shape in shapes(value)? {
                    let proof = suppose(shape.equation)?;
                    cases.push((shape, proof));
                }
                Ok(by_shapes(value, &cases)?)
            }
        }
    }

    fn assume_plain(
        &self,
        mut state: State,
        assertion: Term,
        plain: &Thm,
        goal: Term,
        then: Then,
    ) -> Outcome<Thm> {
        let parts = [state.theta, state.heap.term(), assertion, goal];
        state.layers.push_front_mut(Layer { before: state.theta, assertion });
        state.theta = Known::SpecAnd.of(&[state.theta, Known::Valid.of(&[assertion])?])?;
        self.add_clauses_of_held(&mut state, assertion)?;
        let rest = self.open_specifications(state, assertion, goal, then)?;
        Ok(self.rule("assume_plain", &parts, &[plain, &rest])?)
    }

    /// A hypothesis such as `Φ(P, ops)` says nothing until its `∃` is opened. This opens those that
    /// were waiting only for `arrived`.
    fn open_specifications(
        &self,
        state: State,
        arrived: Term,
        goal: Term,
        then: Then,
    ) -> Outcome<Thm> {
        let mut steps = Vec::new();
        for clause in self.clauses(&state).filter(|c| c.left == arrived && c.is_closed()) {
            let opens = matches!(
                clause.right.known_head(),
                Some(Known::PropExists | Known::PropOr | Known::Pure)
            );
            if opens && clause.holder != Some(arrived) {
                let mut unifier = Unifier::default();
                steps.push(clause.open(&mut unifier)?.theorem(&unifier)?);
            }
        }
        self.assume_consequences(state, &steps, goal, then)
    }

    /// Each step is `A ⊢ B` for a specification `A` of the state.
    fn assume_consequences(
        &self,
        state: State,
        steps: &[Thm],
        goal: Term,
        then: Then,
    ) -> Outcome<Thm> {
        let Some((step, steps)) = steps.split_first() else { return then(state) };
        let (theta, held, [known, _]) = (state.theta, state.heap.term(), entailment(step)?);
        let Some(found) = self.find_specification(&state, known)? else { return then(state) };
        let rest = self.assume_weaker(state, step, goal, &|s| {
            self.assume_consequences(s, steps, goal, then)
        })?;
        Ok(self.rule("found_exchange", &[theta, held, held, known, goal], &[&found, &rest])?)
    }

    /// `Θ | H ⊢ H * assertion`, if that is one of the state's specifications.
    pub fn find_specification(&self, state: &State, assertion: Term) -> Outcome<Option<Thm>> {
        let Some(recalled) = self.recall(state, assertion)? else { return Ok(None) };
        let free = self.rule("in_specs", &[state.theta, top()?, assertion], &[&recalled])?;
        Ok(Some(self.rule("find_free", &[state.theta, state.heap.term(), assertion], &[&free])?))
    }

    fn assume_resource(
        &self,
        mut state: State,
        atom: Term,
        goal: Term,
        then: Then,
    ) -> Outcome<Thm> {
        let parts = [state.theta, state.heap.term(), atom, goal];
        let id = state.heap.add(atom, state.generation)?.id;
        let rest = match atom.known_head() {
            Some(Known::Wand | Known::PropImplies | Known::PropForall | Known::PropAnd) => {
                self.add_clauses_of_held(&mut state, atom)?;
                then(state)?
            }
            Some(Known::Trace) if self.keeps_history.get() && !is_remembered(&state, atom)? => {
                self.remember(state, id, goal, then)?
            }
            Some(Known::Trace) if key_of(atom).is_some_and(Term::is_var) => {
                self.unrelated_traces.update(|count| count + 1);
                then(state)?
            }
            _ => then(state)?,
        };
        Ok(self.rule("assume_resource", &parts, &[&rest])?)
    }

    /// PAllocHist, on the atom `id`.
    fn remember(&self, mut state: State, id: u64, goal: Term, then: Then) -> Outcome<Thm> {
        let (theta, held) = (state.theta, state.heap.term());
        let (atom, taken) = state.heap.take(self, id)?;
        let arguments = atom.term.spine().1;
        let history = Known::Hist.of(&arguments)?;
        let step = self.rule("PAllocHist", &arguments, &[])?;
        let (rest, [_, both]) = (state.heap.term(), entailment(&step)?);
        self.log(&mut state, |_| Ok(RuleUse::new("PAllocHist", "{}", &[step.conclusion()])))?;
        state.heap.put_back(atom)?;
        state.heap.add(history, 0)?;
        let grown = self.rule("star_mono_right", &[rest, atom.term, both], &[&step])?;
        let regrouped = self.rule("star_assoc_left", &[rest, atom.term, history], &[])?;
        let larger = state.heap.term();
        let step = self.trans(&self.trans(&taken, &grown)?, &regrouped)?;
        let step = self.rule("in_resources", &[theta, held, larger], &[&step])?;
        Ok(self.rule("in_trans", &[theta, held, larger, goal], &[&step, &then(state)?])?)
    }

    /// Runs `then` with `fact` as a hypothesis.
    pub fn suppose(&self, state: State, fact: Term, then: Then) -> Outcome<Thm> {
        self.learn(state, &Thm::assume(fact)?, then)
    }

    /// Runs `then` with a proved fact taken apart. The witnesses of `∃` get names.
    pub fn learn(&self, mut state: State, fact: &Thm, then: Then) -> Outcome<Thm> {
        let claim = fact.conclusion();
        if state.knows(claim) {
            return then(state);
        }
        if let Ok((left, right)) = fact.and_elim() {
            state.known.insert_mut(claim, fact.clone());
            return with_stack(|| {
                self.learn(state, &left, &|state| self.learn(state, &right, then))
            });
        }
        if let Some([denied]) = claim.as_builtin(Builtin::Not)
            && let Some([plain]) = denied.as_builtin(Builtin::Not)
        {
            state.known.insert_mut(claim, fact.clone());
            let plain = fact.not_elim(&Thm::assume(denied)?)?.by_contradiction(plain)?;
            return with_stack(|| self.learn(state, &plain, then));
        }
        if let Some([function]) = claim.as_builtin(Builtin::Exists) {
            state.known.insert_mut(claim, fact.clone());
            let (variable, body) = open(function)?;
            let rest = with_stack(|| self.suppose(state, body, then))?;
            return Ok(fact.exists_elim(variable, &rest)?);
        }
        if let Some(equation) = self.unfold_structure(claim)? {
            state.known.insert_mut(claim, fact.clone());
            return with_stack(|| self.learn(state, &equation.eq_mp(fact)?, then));
        }
        self.add_fact(&mut state, fact.clone(), false)?;
        then(state)
    }

    /// Unfolds a definition that says what shape a value has, such as `∃a b. v = ⟨a, b⟩ ∧ …`.
    /// Matching needs those parts by name. Any other definition is left to the solver.
    fn unfold_structure(&self, claim: Term) -> Outcome<Option<Thm>> {
        let definition = claim.head().as_const().and_then(|c| self.env.definition(c));
        if definition
            .is_none_or(|d| d.decreasing.is_some() || Known::of_const(d.constant).is_some())
        {
            return Ok(None);
        }
        let Some(equation) = unfold(self.env, claim)? else { return Ok(None) };
        let exists = |term: Term| term.as_builtin(Builtin::Exists).map(|[p]| p);
        let (_, body) = open_all(equation.sides()?.1, exists)?;
        let gives_shape = |part: &Term| {
            part.as_eq()
                .is_some_and(|(a, b)| KnownType::Val.is(a.ty()) && (a.is_var() || b.is_var()))
        };
        Ok(conjuncts(body).iter().any(gives_shape).then_some(equation))
    }

    pub(crate) fn add_fact(&self, state: &mut State, fact: Thm, implied: bool) -> Outcome<()> {
        self.add_clauses_of_fact(state, &fact)?;
        if fact.conclusion().as_builtin::<2>(Builtin::Or).is_some() {
            state.disjunctions.push_front_mut(fact.clone());
        }
        state.push_fact(fact, implied);
        Ok(())
    }

    /// Runs `then` with `fact` as well as all that the state has. The proof of `fact` may split
    /// cases and unfold resources.
    pub fn establish(&self, state: State, fact: Term, goal: Term, then: Then) -> Outcome<Thm> {
        if state.knows(fact) {
            return then(state).map_err(|mut failure| {
                failure.later = true;
                failure
            });
        }
        let assertion = pure(fact)?;
        self.obtain(state, &[assertion.into()], goal, &|found| {
            let parts = [found.rest.theta, found.held, found.rest.heap.term(), assertion, goal];
            let rest = self.assume(found.rest, assertion, goal, then)?;
            Ok(self.rule("found_exchange", &parts, &[&found.proof, &rest])?)
        })
    }
}

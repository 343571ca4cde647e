//! The outline checker.
//!
//! Execution stops at each assertion, and assumes that the rest follows from that assertion. Each
//! such assumption is then proved as a step of its own, from the theorem's hypotheses alone. So
//! branches that join share the rest, and a step that fails does not hide the ones after it.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};
use septrace_entail::{Engine, Failure, Message, Outcome, RuleUse, State, wand};
use septrace_kernel::{Term, Thm, Type, with_stack};
use septrace_logic::rules::unfold;
use septrace_logic::terms::{open, star_all, top, wrong_form};
use septrace_logic::{Budget, Error, Fact, Known, Result};

use crate::executor::{Executor, Wp, as_triple};
use crate::markers::{END, place_of};
use crate::steps::{Ends, mentions_wp};

/// How the step that leads to an assertion is proved.
pub enum Justification {
    /// By `auto`, with these lemmas besides the outline's own.
    Auto(Vec<Fact>),
    /// By [`StepTactics::prove`].
    Tactic,
}

/// The `by (…)` annotations of an outline. A place is the number of a marker.
pub trait StepTactics {
    /// `None` if the assertion has no annotation.
    fn justification(&self, place: u64) -> Option<Justification>;

    /// Proves a `Bool` from the facts, or reports its own errors and gives `None`. The variables of
    /// the program and of the assertions are free in both, under the user's names.
    fn prove(&self, place: u64, facts: &[Thm], goal: Term) -> Option<Thm>;
}

#[derive(Clone, Copy)]
pub struct Outline<'o> {
    /// The program with the markers of `theories/core/markers.sl`.
    pub marked: Term,
    /// `None` if no assertion has an annotation.
    pub tactics: Option<&'o dyn StepTactics>,
    /// Whether to fill in [`Checked::steps`].
    pub keeps_steps: bool,
}

/// One step that was proved. A place of `None` is the triple's own precondition or postcondition.
#[derive(Clone)]
pub struct Step {
    pub from: Option<u64>,
    pub to: Option<u64>,
    /// The marker of the last command that the step runs, if it runs any.
    pub last_command: Option<u64>,
    pub before: Term,
    pub after: Term,
    pub rules: Vec<RuleUse>,
}

pub struct StepFailure {
    /// The assertion that the step starts from.
    pub from: Option<u64>,
    /// Its `place` is the command or the assertion at fault, and its `step` is the step as a `Bool`.
    pub failure: Failure,
}

pub struct Checked {
    /// `None` if a step failed, or a step's own tactic did.
    pub theorem: Option<Thm>,
    pub failures: Vec<StepFailure>,
    pub steps: Vec<Step>,
}

/// The code of a failure that [`StepTactics::prove`] has reported already.
const REPORTED: &str = "reported";

/// The proof from one assertion on: `Θ | ⊤ ⊢ before −∗ goal` for all values of the variables.
#[derive(Clone)]
struct Segment {
    from: Option<u64>,
    variables: Vec<Term>,
    before: Term,
    goal: Term,
}

/// The outline of one triple.
struct Scope {
    /// What every step may use.
    base: State,
    /// Variables from this number on belong to the outline.
    horizon: u64,
    /// By the hypothesis that stands for each.
    segments: FxHashMap<Term, Segment>,
}

pub(crate) struct Checker<'o> {
    outline: Outline<'o>,
    budget: Budget,
    /// Innermost last.
    scopes: RefCell<Vec<Scope>>,
    /// The place and the assertion that the present step starts from.
    start: Cell<Option<(Option<u64>, Term)>>,
    /// The places of the invariants that have been met.
    loops: RefCell<FxHashSet<u64>>,
    steps: RefCell<Vec<Step>>,
    failures: RefCell<Vec<StepFailure>>,
    has_failed: Cell<bool>,
    has_met_triple: Cell<bool>,
}

impl<'o> Checker<'o> {
    pub(crate) fn new(outline: Outline<'o>, budget: &Budget) -> Self {
        let (scopes, start, loops, steps, failures, has_failed, has_met_triple) =
            Default::default();
        let budget = budget.renewed(budget.left());
        Checker {
            outline,
            budget,
            scopes,
            start,
            loops,
            steps,
            failures,
            has_failed,
            has_met_triple,
        }
    }

    fn fail(&self, from: Option<u64>, failure: Failure) {
        self.has_failed.set(true);
        let mut failures = self.failures.borrow_mut();
        let is_repeat =
            failures.iter().any(|old| (old.from, old.failure.place) == (from, failure.place));
        if failure.code != REPORTED && !is_repeat {
            failures.push(StepFailure { from, failure });
        }
    }

    fn justification(&self, place: u64) -> Option<Justification> {
        self.outline.tactics.filter(|_| place != END)?.justification(place)
    }

    fn record(&self, to: u64, after: Term, last_command: Option<u64>, rules: Vec<RuleUse>) {
        let Some((from, before)) = self.start.get().filter(|_| self.outline.keeps_steps) else {
            return;
        };
        let (to, mut steps) = ((to != END).then_some(to), self.steps.borrow_mut());
        let is_idle = last_command.is_none() && before == after;
        let is_repeat = steps
            .iter()
            .any(|old| (old.from, old.to, old.last_command) == (from, to, last_command));
        if !is_idle && !is_repeat {
            steps.push(Step { from, to, last_command, before, after, rules });
        }
    }
}

impl<'o> Executor<'o> {
    fn checker(&self) -> Result<&Checker<'o>> {
        self.checker
            .as_ref()
            .ok_or_else(|| Error::Message("an assertion stands outside an outline".into()))
    }

    pub(crate) fn check(&self, engine: &Engine, facts: &[Thm], goal: Term) -> Checked {
        let outcome = engine.run(facts, goal, &|state, left, right| {
            let proof = engine
                .assume(state, left, right, &|state| self.find_triple(engine, state, right))?;
            Ok(engine.rule("in_finish", &[left, right], &[&proof])?)
        });
        let Some(checker) = &self.checker else {
            return Checked { theorem: None, failures: Vec::new(), steps: Vec::new() };
        };
        if !checker.has_met_triple.get() {
            checker.fail(
                None,
                Failure::new(
                    "not-a-triple",
                    "an outline proves a triple, but the goal is `{}`",
                    &[goal],
                ),
            );
        } else if let Err(failure) = &outcome {
            checker.fail(None, failure.clone());
        }
        let theorem = outcome.ok().filter(|_| !checker.has_failed.get());
        Checked { theorem, failures: checker.failures.take(), steps: checker.steps.take() }
    }

    fn find_triple(&self, engine: &Engine, state: State, goal: Term) -> Outcome<Thm> {
        let checker = self.checker()?;
        let Some(triple) = as_triple(goal) else {
            return with_stack(|| {
                engine.prove_by_form(state, goal, &|s, g| self.find_triple(engine, s, g))
            });
        };
        checker.has_met_triple.set(true);
        engine.examine(state, goal, &|state| {
            self.outlined_triple(engine, state, triple, checker.outline.marked, false)
        })
    }

    /// Proves a triple by an outline. With `is_inner`, the specifications and facts at the top of
    /// its precondition serve every step: that is SpecOut.
    pub(crate) fn outlined_triple(
        &self,
        engine: &Engine,
        state: State,
        triple: [Term; 3],
        outline: Term,
        is_inner: bool,
    ) -> Outcome<Thm> {
        let [before, program, after] = triple;
        let (theta, held, wp) = (state.theta(), state.heap_term(), Wp::new(program, after)?);
        let mut lasting = Vec::new();
        for part in if is_inner { engine.flattened(before)? } else { Vec::new() } {
            lasting.extend(engine.is_plain(part)?.then_some(part));
        }
        let lasting = star_all(&lasting)?;
        let both = Known::Star.of(&[lasting, before])?;
        let copy = match lasting == top()? {
            true => engine.rule("star_unit_left", &[before], &[])?,
            false => engine.prove_entailment(State::new()?, before, both)?,
        };
        let goal = wand(before, wp.goal)?;
        let proof = engine.assume(state.without_resources()?, lasting, goal, &|base| {
            self.check_scope(engine, base, before, wp, outline)
        })?;
        let proof =
            engine.rule("assume_star", &[theta, top()?, lasting, before, wp.goal], &[&proof])?;
        let proof = engine.rule(
            "assume_weaker",
            &[theta, top()?, before, both, wp.goal],
            &[&copy, &proof],
        )?;
        let proof = engine.rule("prove_valid", &[theta, held, goal], &[&proof])?;
        Ok(engine.then(&proof, &engine.rule("triple_intro", &triple, &[])?)?)
    }

    /// `Θ | ⊤ ⊢ before −∗ wp`.
    fn check_scope(
        &self,
        engine: &Engine,
        base: State,
        before: Term,
        wp: Wp,
        outline: Term,
    ) -> Outcome<Thm> {
        let checker = self.checker()?;
        let horizon = Term::var("", Type::bool()).newest_variable();
        let (result, after) = open(wp.post)?;
        let end = Known::Checkpoint.of(&[Term::int(END)?, after, after])?;
        let marked = Wp::new(wp.program, Term::lam(result, end)?)?;
        let each = engine
            .entails_of(&unfold(engine.env, end)?.ok_or_else(|| wrong_form(end, "a marker"))?)?;
        let unmark = engine.rule(
            "wp_mono",
            &[wp.program, marked.post, wp.post],
            &[&each.generalize(&[result])?],
        )?;

        checker.scopes.borrow_mut().push(Scope {
            base: base.clone(),
            horizon,
            segments: FxHashMap::default(),
        });
        let first = Segment {
            from: None,
            variables: Vec::new(),
            before,
            goal: Wp::new(outline, marked.post)?.goal,
        };
        let proof = self.run_segments(
            engine,
            first,
            &|engine, goal| {
                engine.assume(base.clone(), before, wp.goal, &|state| {
                    let run = |state, _| self.run_code(engine, state, goal);
                    Ok(engine.then(&self.align(engine, state, marked, outline, &run)?, &unmark)?)
                })
            },
            base.sequent(wand(before, wp.goal)?)?,
        );
        checker.scopes.borrow_mut().pop();
        proof
    }

    /// Proves the first segment by `prove_first`, then every segment that is reached, and joins them.
    fn run_segments(
        &self,
        engine: &Engine,
        first: Segment,
        prove_first: &dyn Fn(&Engine, Term) -> Outcome<Thm>,
        first_claim: Term,
    ) -> Outcome<Thm> {
        let checker = self.checker()?;
        let mut waiting = BTreeMap::from([((None, 0), (first_claim, first))]);
        let (mut proofs, mut seen, mut begun) =
            (FxHashMap::default(), FxHashSet::default(), FxHashSet::default());
        while let Some((_, (claim, segment))) = waiting.pop_first() {
            begun.insert(segment.from);
            let is_first = proofs.is_empty();
            let (outcome, ends) =
                self.run_segment(engine, &segment, is_first.then_some(prove_first));
            let (proof, next) = match outcome {
                Ok(proof) => {
                    let next = self.segments_in(&proof)?;
                    (proof, next)
                }
                Err(failure) if failure.error == Some(Error::Cancelled) => return Err(failure),
                Err(failure) => {
                    let goes_on = failure.code != "outline-mismatch";
                    checker.fail(segment.from, failure);
                    // This stands in for the step only so that the search for more errors can go on.
                    let stand_in = Thm::axiom("failed step", claim)?;
                    let ends = ends.checkpoints.into_iter().filter(|[_, p, g]| goes_on && p != g);
                    let mut next =
                        ends.map(|parts| self.segment_at(parts)).collect::<Result<Vec<_>>>()?;
                    next.retain(|(_, segment)| !begun.contains(&segment.from));
                    (stand_in, next)
                }
            };
            proofs.insert(claim, (proof, next.iter().map(|(claim, _)| *claim).collect()));
            for (claim, segment) in next {
                if seen.insert(claim) {
                    waiting.insert((segment.from, seen.len()), (claim, segment));
                }
            }
        }
        Ok(join(first_claim, &mut proofs)?)
    }

    /// The outcome, and the assertions that the step's code leads to if they were looked for.
    fn run_segment(
        &self,
        engine: &Engine,
        segment: &Segment,
        prove_first: Option<&dyn Fn(&Engine, Term) -> Outcome<Thm>>,
    ) -> (Outcome<Thm>, Ends) {
        let mut ends = Ends::default();
        let mut run = || {
            let (checker, base) = (self.checker()?, self.base()?);
            let outer = checker.start.replace(Some((segment.from, segment.before)));
            let budget = crate::sized(&checker.budget, segment.goal);
            let mut outcome = engine.on_budget(budget.clone(), || {
                let mut lemmas = Vec::new();
                if checker.outline.tactics.is_some() {
                    self.cut_short(engine, segment.goal, &mut ends)?;
                    for [place, ..] in &ends.checkpoints {
                        if let Some(Justification::Auto(more)) =
                            checker.justification(place_of(*place))
                        {
                            lemmas.extend(more);
                        }
                    }
                }
                let own = (!lemmas.is_empty()).then(|| engine.with_lemmas(&lemmas));
                let engine = own.as_ref().unwrap_or(engine);
                let proof = match prove_first {
                    Some(prove) => prove(engine, segment.goal),
                    None => self.prove_segment(engine, base.clone(), segment),
                };
                proof.map_err(|failure| engine.blame(failure))
            });
            checker.start.set(outer);
            if let Err(failure) = &mut outcome {
                engine.on_budget(budget.renewed(Budget::DEFAULT_STEPS), || {
                    ends = Ends::default();
                    self.cut_short(engine, segment.goal, &mut ends)?;
                    if failure.step.is_none() && failure.code != "outline-mismatch" {
                        failure.step =
                            Some(self.claim_of(engine, &base, segment.before, segment.goal)?);
                    }
                    Ok::<_, Error>(())
                })?;
            }
            outcome
        };
        (run(), ends)
    }

    fn prove_segment(&self, engine: &Engine, mut base: State, segment: &Segment) -> Outcome<Thm> {
        (base.place, base.log) = (None, Default::default());
        let (before, goal) = (segment.before, segment.goal);
        let proof =
            engine.assume(base, before, goal, &|state| self.run_code(engine, state, goal))?;
        Ok(proof.generalize(&segment.variables)?)
    }

    /// Runs a step's code. A straight step with a tactic of its own goes to that tactic whole.
    fn run_code(&self, engine: &Engine, state: State, goal: Term) -> Outcome<Thm> {
        let checker = self.checker()?;
        if checker.outline.tactics.is_none() {
            return engine.prove(state, goal);
        }
        let mut ends = Ends::default();
        let cut = self.cut_short(engine, goal, &mut ends)?;
        let (Some(wp), [[place, after, _]], false) =
            (Wp::of(cut), &ends.checkpoints[..], ends.is_compound)
        else {
            return engine.prove(state, goal);
        };
        if !matches!(checker.justification(place_of(*place)), Some(Justification::Tactic)) {
            return engine.prove(state, goal);
        }
        let (theta, held) = (state.theta(), state.heap_term());
        let before = star_all(&state.resources())?;
        let as_triple = !mentions_wp(wp.post);
        let asked = if as_triple {
            Known::Spec.of(&[Known::Triple.of(&[before, wp.program, wp.post])?])?
        } else {
            cut
        };
        let given = if as_triple { state.without_resources()? } else { state.clone() };
        let mut proof = self
            .by_tactic(engine, &given, place_of(*place), asked)
            .unwrap_or_else(|| engine.prove(given.clone(), asked))?;
        if as_triple {
            let tidy = septrace_entail::rearrange(engine.env, held, before)?;
            proof = engine.rule(
                "wp_of_triple",
                &[theta, held, before, wp.program, wp.post],
                &[&tidy, &proof],
            )?;
        }
        checker.record(
            place_of(*place),
            *after,
            Some(place_of(*place)),
            vec![RuleUse::new("by", "the step's own tactic", &[])],
        );
        Ok(engine.rule(
            "in_trans",
            &[theta, held, cut, goal],
            &[&proof, &self.extend(engine, &state, goal)?],
        )?)
    }

    /// `Θ | H ⊢ goal` by the tactic at `place`, if there is one.
    pub(crate) fn by_tactic(
        &self,
        engine: &Engine,
        state: &State,
        place: u64,
        goal: Term,
    ) -> Option<Outcome<Thm>> {
        let checker = self.checker.as_ref()?;
        let Justification::Tactic = checker.justification(place)? else { return None };
        let prove = || {
            let (left, gathered) = engine.gather(state)?;
            let claim = Known::Entails.of(&[left, goal])?;
            let proof =
                checker.outline.tactics.and_then(|t| t.prove(place, &state.stated_proofs(), claim));
            let proof =
                proof.ok_or_else(|| Failure::new(REPORTED, "the step's own tactic failed", &[]))?;
            Ok(engine.then(&gathered, &proof)?)
        };
        Some(prove())
    }

    /// Proves `checkpoint(place, assertion, rest)`: the assertion now, and the rest later.
    pub(crate) fn reach(
        &self,
        engine: &Engine,
        mut state: State,
        goal: Term,
        parts: [Term; 3],
    ) -> Outcome<Thm> {
        let (checker, [place, assertion, _]) = (self.checker()?, parts);
        let (theta, held, place, last_command) =
            (state.theta(), state.heap_term(), place_of(place), state.place);
        let later = self.leave_for_later(engine, &state, goal, parts)?;
        engine.log(&mut state, |state| {
            Ok(RuleUse::new(
                "Csq",
                "{}",
                &[Known::Entails.of(&[star_all(&state.resources())?, assertion])?],
            ))
        })?;
        let mut rules: Vec<RuleUse> = state.log.reverse().iter().cloned().collect();
        let reached = match self.by_tactic(engine, &state, place, assertion) {
            Some(outcome) => outcome?,
            None => {
                let proof = engine.prove(state, assertion).map_err(|failure| {
                    not_reached(failure, place, checker.loops.borrow().contains(&place))
                })?;
                rules =
                    Some(engine.take_log()).filter(|all| all.len() > rules.len()).unwrap_or(rules);
                proof
            }
        };
        checker.record(place, assertion, last_command, rules);
        Ok(engine.rule("in_trans", &[theta, held, assertion, goal], &[&reached, &later])?)
    }

    /// `Θ | assertion ⊢ checkpoint(place, assertion, rest)`, assuming the segment that starts there.
    pub(crate) fn leave_for_later(
        &self,
        engine: &Engine,
        state: &State,
        goal: Term,
        parts: [Term; 3],
    ) -> Outcome<Thm> {
        let [_, assertion, rest] = parts;
        let proof = if assertion == rest {
            engine.rule("in_resources", &[state.theta(), rest, rest], &[&engine.refl(rest)?])?
        } else {
            let ((claim, segment), theta) = (self.segment_at(parts)?, self.base()?.theta());
            let proof = Thm::assume(claim)?.specialize(&segment.variables)?;
            let proof = engine.rule("in_start", &[theta, assertion, rest], &[&proof])?;
            let more = engine.extends(state, theta)?;
            engine.rule("in_weaken", &[theta, state.theta(), assertion, rest], &[&more, &proof])?
        };
        let same = unfold(engine.env, goal)?.ok_or_else(|| wrong_form(goal, "a marker"))?;
        Ok(engine.fold_goal(&proof, &same)?)
    }

    /// The segment that starts at a checkpoint, and the `Bool` that it proves.
    fn segment_at(&self, [place, before, goal]: [Term; 3]) -> Result<(Term, Segment)> {
        let mut scopes = self.checker()?.scopes.borrow_mut();
        let scope = scopes.last_mut().ok_or_else(|| wrong_form(before, "inside an outline"))?;
        let claim = scope.base.sequent(wand(before, goal)?)?;
        let variables = claim.free_variables_since(scope.horizon);
        let claim = Term::forall(&variables, claim)?;
        let segment = Segment { from: Some(place_of(place)), variables, before, goal };
        scope.segments.entry(claim).or_insert_with(|| segment.clone());
        Ok((claim, segment))
    }

    /// The segments that a proof assumes.
    fn segments_in(&self, proof: &Thm) -> Result<Vec<(Term, Segment)>> {
        let scopes = self.checker()?.scopes.borrow();
        let segment = |claim: Term| Some((claim, scopes.last()?.segments.get(&claim)?.clone()));
        let mut found: Vec<_> = proof.hypotheses().into_iter().filter_map(segment).collect();
        found.sort_by_key(|(_, segment)| segment.from);
        Ok(found)
    }

    fn base(&self) -> Result<State> {
        let scopes = self.checker()?.scopes.borrow();
        Ok(scopes
            .last()
            .ok_or_else(|| Error::Message("an assertion stands outside an outline".into()))?
            .base
            .clone())
    }

    /// Proves a loop's round as a step that starts from its invariant.
    pub(crate) fn from_invariant(
        &self,
        engine: &Engine,
        mut state: State,
        place: u64,
        invariant: Term,
        goal: Term,
    ) -> Outcome<Thm> {
        let checker = self.checker()?;
        checker.record(
            place,
            invariant,
            Some(place),
            state.log.reverse().iter().cloned().collect(),
        );
        (state.place, state.log) = (None, Default::default());
        checker.loops.borrow_mut().insert(place);
        let outer = checker.start.replace(Some((Some(place), invariant)));
        let proof = engine.prove(state, goal);
        checker.start.set(outer);
        proof
    }
}

/// Points a failure at the assertion that was not reached.
fn not_reached(mut failure: Failure, place: u64, is_invariant: bool) -> Failure {
    if failure.command.is_none() {
        let what = match place {
            END => "the postcondition does not follow: ",
            _ if is_invariant => "the loop's body does not keep the invariant: ",
            _ => "this assertion does not follow: ",
        };
        failure.message = Message::new(what, &[]).then(&failure.message);
    }
    if place != END {
        failure.place = Some(place);
    }
    failure
}

/// The proof of a segment, with those of the segments that it assumes put in.
fn join(claim: Term, proofs: &mut FxHashMap<Term, (Thm, Vec<Term>)>) -> Result<Thm> {
    let (mut proof, assumed) =
        proofs.remove(&claim).ok_or_else(|| wrong_form(claim, "a step that was checked"))?;
    for next in assumed {
        proof = proof.cut(&with_stack(|| join(next, proofs))?)?;
    }
    proofs.insert(claim, (proof.clone(), Vec::new()));
    Ok(proof)
}

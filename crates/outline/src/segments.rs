//! Cuts an outline into segments, proves each on its own, and joins the proofs.
//!
//! Execution stops at each assertion, and assumes that the rest follows from that assertion. Each
//! such assumption is then proved as a step of its own, from the theorem's hypotheses alone. So
//! branches that join share the rest, and a step that fails does not hide the ones after it.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};
use septrace_entail::{Engine, Outcome, State, wand};
use septrace_kernel::{Term, Thm, Type, with_stack};
use septrace_logic::rules::unfold;
use septrace_logic::terms::{open, wrong_form};
use septrace_logic::{Budget, Error, Known, Result};

use crate::Justification;
use crate::advice::{Start, advise};
use crate::executor::{Executor, Wp};
use crate::markers::{END, place_of};
use crate::steps::Ends;

/// A way to prove a claim.
type Prover<'a> = &'a dyn Fn(&Engine, Term) -> Outcome<Thm>;

/// The proof from one assertion on: `Θ | ⊤ ⊢ before −∗ goal` for all values of the variables.
#[derive(Clone)]
pub(crate) struct Segment {
    from: Option<u64>,
    pub variables: Vec<Term>,
    before: Term,
    goal: Term,
}

/// The outline of one triple.
pub(crate) struct Scope {
    /// What every step may use.
    base: State,
    /// Variables from this number on belong to the outline.
    horizon: u64,
    /// By the hypothesis that stands for each.
    segments: FxHashMap<Term, Segment>,
}

impl Executor<'_> {
    /// `Θ | ⊤ ⊢ before −∗ wp`.
    pub(crate) fn check_scope(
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
        prove_first: Option<Prover>,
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
                let start = segment.from.map_or(Start::Precondition, |_| Start::Assertion);
                proof.map_err(|failure| advise(engine.blame(failure), start, segment.before))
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

    /// The segment that starts at a checkpoint, and the `Bool` that it proves.
    pub(crate) fn segment_at(&self, [place, before, goal]: [Term; 3]) -> Result<(Term, Segment)> {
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

    pub(crate) fn base(&self) -> Result<State> {
        let scopes = self.checker()?.scopes.borrow();
        Ok(scopes
            .last()
            .ok_or_else(|| Error::Message("an assertion stands outside an outline".into()))?
            .base
            .clone())
    }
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

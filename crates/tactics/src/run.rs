//! Running tactics: which does what, and how they combine.

use septrace_kernel::with_stack;
use septrace_syntax::Span;
use septrace_syntax::ast::{
    IntroPattern, IntroPatternKind, Name, Proof, ProofKind, Tactic, TacticKind,
};

use crate::apply::Premises;
use crate::failure::{Failed, Outcome};
use crate::goal::Goal;
use crate::prover::Prover;

/// How often `repeat` may succeed. It also bounds the number of goals that it can leave.
const REPETITIONS: usize = 1_000;

fn pattern_of(name: &Name) -> IntroPattern {
    let kind = if name.is_wildcard() {
        IntroPatternKind::Wildcard
    } else {
        IntroPatternKind::Name(name.clone())
    };
    IntroPattern { kind, span: name.span }
}

/// The failure for goals that a proof or a block has left.
pub(crate) fn unfinished(goals: &[Goal], span: Span) -> Failed {
    let message = match goals.len() {
        1 => "the proof ends with a goal still open".to_owned(),
        count => format!("the proof ends with {count} goals still open"),
    };
    let failed = Failed::new("open-goals", message).at(span);
    let failed = goals.iter().take(3).fold(failed, Failed::with_goal);
    if goals.iter().any(|goal| goal.lost_a_tactic) {
        return failed.help("`have … by a; b` runs `b` on the claim; write `(have … by a); b`");
    }
    goals.iter().take(1).fold(failed, Failed::with_suggestion)
}

impl Prover {
    pub fn on_each(
        &mut self,
        goals: Vec<Goal>,
        mut work: impl FnMut(&mut Self, Goal) -> Outcome<Vec<Goal>>,
    ) -> Outcome<Vec<Goal>> {
        let mut left = Vec::new();
        for goal in goals {
            left.extend(work(self, goal)?);
        }
        Ok(left)
    }

    /// Runs `work`. If it fails, and the proof can go on to find more errors, the goal is dropped.
    fn isolate(
        &mut self,
        work: impl FnOnce(&mut Self) -> Outcome<Vec<Goal>>,
    ) -> Outcome<Vec<Goal>> {
        match (work(self), &mut self.set_aside) {
            (Err(failed), Some(set_aside)) if !failed.is_final() => {
                set_aside.extend(failed.0);
                Ok(Vec::new())
            }
            (result, _) => result,
        }
    }

    /// Runs each tactic on the first goal that is open by then.
    pub fn sequence(&mut self, mut goals: Vec<Goal>, tactics: &[Tactic]) -> Outcome<Vec<Goal>> {
        goals.reverse();
        for tactic in tactics {
            let Some(goal) = goals.pop() else {
                if self.set_aside.as_ref().is_some_and(|earlier| !earlier.is_empty()) {
                    break;
                }
                return Err(Failed::new("no-goals", "there is no goal left for this tactic")
                    .at(tactic.span)
                    .help("the tactics before it have done all the work, so delete it"));
            };
            let closes_its_goal = matches!(
                tactic.kind,
                TacticKind::Auto { .. } | TacticKind::Outline(_) | TacticKind::Focus(_)
            );
            let probe = goal.probe.clone();
            let left = match closes_its_goal {
                true => self.isolate(|this| this.run(goal, tactic))?,
                false => self.run(goal, tactic)?,
            };
            goals.extend(left.into_iter().rev());
            probe.inspect(|probe| probe.after(tactic, goals.iter().rev()));
        }
        goals.reverse();
        Ok(goals)
    }

    pub fn run_proof(&mut self, goals: Vec<Goal>, proof: &Proof) -> Outcome<Vec<Goal>> {
        if let Some(probe) = goals.first().and_then(|goal| goal.probe.as_ref()) {
            probe.proof_starts(proof, &goals);
        }
        match &proof.kind {
            ProofKind::By(tactic) => self.sequence(goals, std::slice::from_ref(tactic)),
            ProofKind::Tactics(tactics) => self.sequence(goals, tactics),
            ProofKind::Outline(outline) => self.sequence(
                goals,
                &[Tactic { kind: TacticKind::Outline(outline.clone()), span: outline.span }],
            ),
        }
    }

    pub fn run(&mut self, goal: Goal, tactic: &Tactic) -> Outcome<Vec<Goal>> {
        let Some(probe) = goal.probe.clone() else { return self.run_one(goal, tactic) };
        if !probe.is_in(tactic.span) {
            let left = self.run_one(Goal { probe: None, ..goal }, tactic)?.into_iter();
            return Ok(left.map(|goal| Goal { probe: Some(probe.clone()), ..goal }).collect());
        }
        let result = self.run_one(goal.clone(), tactic);
        probe.visited(tactic, goal, &result, self.steps.as_deref().unwrap_or_default());
        result
    }

    fn run_one(&mut self, goal: Goal, tactic: &Tactic) -> Outcome<Vec<Goal>> {
        self.budget = self.budget.renewed(self.allowance);
        self.used.extend(tactic.kind.word());
        let result = with_stack(|| {
            self.budget.spend(1)?;
            let mut goals = self.dispatch(goal, tactic)?;
            goals.iter_mut().try_for_each(|goal| self.present(goal))?;
            Ok(goals)
        });
        result.map_err(|failed: Failed| failed.at(tactic.span))
    }

    fn dispatch(&mut self, mut goal: Goal, tactic: &Tactic) -> Outcome<Vec<Goal>> {
        use TacticKind::*;
        let none = |()| Vec::new();
        goal.lost_a_tactic = false;
        match &tactic.kind {
            Auto { using } => self.auto(goal, using).map(none),
            Outline(outline) => self.outline(goal, outline).map(none),
            Sorry => self.give_up(&goal).map(none),
            Assumption => self.assumption(goal).map(none),
            Contradiction => self.contradiction(goal).map(none),
            Reflexivity => self.reflexivity(goal).map(none),
            Intro(patterns) if patterns.is_empty() => self.intro_all(goal),
            Intro(patterns) => self.intro(goal, patterns),
            Destruct { hypothesis, pattern } => match (goal.named(hypothesis)?, pattern) {
                (_, Some(pattern)) => self.destruct(goal, &hypothesis.text, pattern),
                (_, None) => self.destruct_fully(goal, &hypothesis.text),
            },
            Obtain { pattern, fact } => self.obtain(goal, fact, pattern, None),
            HaveFact { name, fact } => self.obtain(goal, fact, &pattern_of(name), None),
            Specialize(fact) => {
                goal.named(&fact.name)?;
                self.obtain(goal, fact, &pattern_of(&fact.name), Some(&fact.name.text))
            }
            Have { name, statement, resources, proof } => {
                let (mut side, mut goal) = self.have(goal, name, statement, resources)?;
                self.present(&mut side)?;
                self.isolate(|this| {
                    let left = this.run_proof(vec![side], proof)?;
                    if left.is_empty() { Ok(left) } else { Err(unfinished(&left, proof.span)) }
                })?;
                goal.lost_a_tactic = self.ran_dry
                    && matches!(&proof.kind, ProofKind::By(by) if matches!(by.kind, Then(_)));
                Ok(vec![goal])
            }
            Let { name, parameters, result, body } => {
                self.define(&mut goal, name, (parameters, result.as_ref()), body)?;
                Ok(vec![goal])
            }
            Exists(witnesses) => self.exists(goal, witnesses),
            Split(given) => self.split(goal, given.as_deref()),
            Left => self.choose_side(goal, true),
            Right => self.choose_side(goal, false),
            Exact(fact) => self.apply(goal, fact.into(), Premises::MustBeAtHand),
            Apply(fact) => self.apply(goal, fact.into(), Premises::BecomeGoals),
            Rule(rule) => self.rule(goal, rule),
            Frame => self.frame(goal),
            Rewrite { rules, at } => self.rewrite(goal, rules, at.as_ref()),
            Simp { using, at } => self.simp(goal, using, at.as_ref()),
            Unfold { names, at } => {
                names.iter().try_for_each(|name| self.unfold(&mut goal, name, at.as_ref()))?;
                Ok(vec![goal])
            }
            Cases { value, names } => self.cases(goal, value, names.as_ref()),
            Induction { variable, scheme, names } => {
                self.induction(goal, variable, scheme, names.as_ref())
            }
            Inversion(name) => self.inversion(goal, name),
            Revert(names) => {
                names.iter().rev().try_for_each(|name| self.revert(&mut goal, name))?;
                Ok(vec![goal])
            }
            Clear(names) => {
                names.iter().try_for_each(|name| self.clear(&mut goal, name))?;
                Ok(vec![goal])
            }
            Subst(names) => self.subst(goal, names),
            Extensionality => self.extensionality(goal),
            Then(tactics) => {
                tactics.iter().try_fold(vec![goal], |goals, next| self.run_on_all(goals, next))
            }
            First(tactics) => self.first(goal, tactics),
            Try(inner) => {
                Ok(self.attempt(|this| this.run(goal.clone(), inner))?.unwrap_or(vec![goal]))
            }
            Repeat(inner) => self.repeat(goal, inner),
            Group(tactics) => self.sequence(vec![goal], tactics),
            Focus(tactics) => match self.sequence(vec![goal], tactics)? {
                left if left.is_empty() => Ok(left),
                left => Err(unfinished(&left, tactic.span)),
            },
        }
    }

    /// The failures on all the goals are reported together.
    fn run_on_all(&mut self, goals: Vec<Goal>, tactic: &Tactic) -> Outcome<Vec<Goal>> {
        let (mut left, mut failures, is_dry) = (Vec::new(), Vec::new(), goals.is_empty());
        for goal in goals {
            match self.run(goal, tactic) {
                Ok(goals) => left.extend(goals),
                Err(failed) if failed.is_final() || self.set_aside.is_none() => return Err(failed),
                Err(failed) => failures.extend(failed.0),
            }
        }
        self.ran_dry = is_dry;
        failures.dedup_by(|a, b| (a.span, &a.message, &a.notes) == (b.span, &b.message, &b.notes));
        if failures.is_empty() { Ok(left) } else { Err(Failed(failures)) }
    }

    fn first(&mut self, goal: Goal, tactics: &[Tactic]) -> Outcome<Vec<Goal>> {
        let Some((last, earlier)) = tactics.split_last() else { return Ok(vec![goal]) };
        for tactic in earlier {
            if let Ok(goals) = self.attempt(|this| this.run(goal.clone(), tactic))? {
                return Ok(goals);
            }
        }
        self.run(goal, last)
    }

    /// Runs the tactic on the goal and on all that it leaves, for as long as it changes something.
    fn repeat(&mut self, goal: Goal, tactic: &Tactic) -> Outcome<Vec<Goal>> {
        let (mut pending, mut left, mut successes) = (vec![goal], Vec::new(), 0);
        while let Some(goal) = pending.pop() {
            match self.attempt(|this| this.run(goal.clone(), tactic))? {
                Ok(goals) if matches!(&goals[..], [same] if same.looks_like(&goal)) => {
                    left.extend(goals)
                }
                Ok(goals) => {
                    successes += 1;
                    pending.extend(goals.into_iter().rev());
                }
                Err(_) => left.push(goal),
            }
            if successes > REPETITIONS {
                let message = format!("`repeat` is still going after {REPETITIONS} rounds");
                return Err(Failed::new("endless-repeat", message));
            }
        }
        Ok(left)
    }
}

//! The state of a proof at one place in its text.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use septrace_elab::{Mention, NameProbe};
use septrace_syntax::Span;
use septrace_syntax::ast::{Proof, Tactic, TacticKind};

use crate::failure::Outcome;
use crate::goal::Goal;
use crate::{Failure, GoalView, StepRecord};

pub struct Inspection {
    pub sight: Sight,
    /// What the name at the place stands for, if it is in a term or a program.
    pub mention: Option<Mention>,
}

pub enum Sight {
    /// The place is between two tactics, and these goals are open.
    Between(Vec<GoalView>),
    /// The innermost tactic at the place. One after `;` or `repeat` may act on several goals.
    Tactic {
        span: Span,
        goals: Vec<GoalView>,
        /// `None` if it fails.
        leaves: Option<Vec<GoalView>>,
    },
    Step(Box<StepRecord>),
    /// An earlier tactic fails, on the first of these goals.
    Unreached(Vec<GoalView>),
}

/// Every goal of an inspected proof shares one, so that it reaches the provers of outline steps.
pub(crate) struct Probe {
    offset: usize,
    pub names: NameProbe,
    seen: Mutex<Seen>,
}

#[derive(Default)]
struct Seen {
    /// The latest gap between tactics that is not after the place, and the goals open there.
    gap: (usize, Vec<Goal>),
    visit: Option<Visit>,
}

struct Visit {
    span: Span,
    goals: Vec<Goal>,
    leaves: Option<Vec<Goal>>,
    step: Option<StepRecord>,
}

impl Probe {
    pub fn at(offset: usize) -> Arc<Probe> {
        Arc::new(Probe { offset, names: NameProbe::at(offset), seen: Mutex::default() })
    }

    fn seen(&self) -> MutexGuard<'_, Seen> {
        self.seen.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn is_in(&self, span: Span) -> bool {
        span.range().contains(&self.offset)
    }

    pub fn proof_starts(&self, proof: &Proof, goals: &[Goal]) {
        if self.is_in(proof.span) {
            self.seen().gap = (proof.span.start, goals.to_vec());
        }
    }

    pub fn after<'a>(&self, tactic: &Tactic, goals: impl Iterator<Item = &'a Goal>) {
        if tactic.span.end <= self.offset {
            self.seen().gap = (tactic.span.end, goals.cloned().collect());
        }
    }

    /// A tactic around the place has run. Those inside it have been reported already.
    pub fn visited(
        &self,
        tactic: &Tactic,
        goal: Goal,
        result: &Outcome<Vec<Goal>>,
        steps: &[StepRecord],
    ) {
        let (mut seen, span) = (self.seen(), tactic.span);
        let leaves = result.as_ref().ok().cloned();
        let is_in_inner_gap = seen.gap.0 > span.start;
        match &mut seen.visit {
            Some(visit) if visit.span == span => {
                visit.goals.push(goal);
                visit.leaves = visit.leaves.take().zip(leaves).map(|(a, b)| [a, b].concat());
            }
            Some(_) => {}
            None if is_in_inner_gap => {}
            None => {
                let is_outline = matches!(tactic.kind, TacticKind::Outline(_));
                let step = is_outline.then(|| self.step(span, result, steps)).flatten();
                seen.visit = Some(Visit { span, goals: vec![goal], leaves, step });
            }
        }
    }

    /// The step that runs the code at the place, or that starts from the assertion there.
    fn step(
        &self,
        outline: Span,
        result: &Outcome<Vec<Goal>>,
        steps: &[StepRecord],
    ) -> Option<StepRecord> {
        let steps = match result {
            Ok(_) => steps,
            Err(failed) => &failed.0.first()?.steps,
        };
        let mut own = steps.iter().filter(|step| outline.range().contains(&step.span.start));
        let is_on_heading = self.offset < outline.start + "outline".len();
        let last = own.clone().next_back().filter(|_| result.is_ok());
        own.find(|step| step.span.end > self.offset).or(last).filter(|_| !is_on_heading).cloned()
    }

    pub fn report(&self, failures: &[Failure], width: usize) -> Inspection {
        let Seen { gap: (gap, open), visit } = std::mem::take(&mut *self.seen());
        let views = |goals: Vec<Goal>| goals.iter().map(|goal| goal.view(width)).collect();
        let is_in_the_way =
            |failure: &Failure| gap <= failure.span.start && failure.span.end <= self.offset;
        let sight = match visit {
            Some(Visit { step: Some(step), .. }) => Sight::Step(Box::new(step)),
            Some(Visit { span, goals, leaves, .. }) => {
                Sight::Tactic { span, goals: views(goals), leaves: leaves.map(views) }
            }
            None if failures.iter().any(is_in_the_way) => Sight::Unreached(views(open)),
            None => Sight::Between(views(open)),
        };
        Inspection { sight, mention: self.names.mention() }
    }
}

//! An `∧` of resources that is held. Its sides overlap, so it stays one atom unless a side can be
//! taken out or a case split can be pulled in front.

use septrace_kernel::{Term, Thm};
use septrace_logic::terms::operands;
use septrace_logic::{Known, Result, Views};

use crate::engine::entailment;
use crate::pure::tolerate;
use crate::{Engine, Outcome, State};

fn sides(conjunction: Term) -> Vec<Term> {
    operands(conjunction, |term| term.as_known(Known::PropAnd))
}

impl Engine<'_> {
    /// `conjunction ⊢ side`, for each of its sides.
    fn projections(&self, conjunction: Term) -> Result<Vec<Thm>> {
        let (mut found, mut pending) = (Vec::new(), vec![self.refl(conjunction)?]);
        while let Some(proof) = pending.pop() {
            self.spend(4)?;
            match entailment(&proof)?[1].as_known::<2>(Known::PropAnd) {
                None => found.push(proof),
                Some(parts) => {
                    for name in ["and_right", "and_left"] {
                        pending.push(self.trans(&proof, &self.rule(name, &parts, &[])?)?);
                    }
                }
            }
        }
        Ok(found)
    }

    fn both(&self, first: &Thm, second: &Thm) -> Result<Thm> {
        let ([whole, a], [_, b]) = (entailment(first)?, entailment(second)?);
        self.rule("and_intro", &[whole, a, b], &[first, second])
    }

    /// `conjunction ⊢ side ∧ others`, for the side at `position`.
    fn side_first(&self, conjunction: Term, position: usize) -> Result<Thm> {
        let mut others = self.projections(conjunction)?;
        let side = others.remove(position);
        let rest =
            others[1..].iter().try_fold(others[0].clone(), |all, one| self.both(&all, one))?;
        self.both(&side, &rest)
    }

    /// `assertion ⊢ simpler`, losing nothing, if it is an `∧` that need not stay whole.
    pub(crate) fn loosen_conjunction(&self, state: &State, assertion: Term) -> Result<Option<Thm>> {
        if assertion.as_known::<2>(Known::PropAnd).is_none() {
            return Ok(None);
        }
        for (position, side) in sides(assertion).into_iter().enumerate() {
            let persistent = self.persistent(side)?;
            let exposed = self.expose(Some(state), side)?;
            let splits = matches!(side.known_head(), Some(Known::PropOr | Known::PropExists));
            if persistent.is_none() && exposed.is_none() && !splits {
                continue;
            }
            let front = self.side_first(assertion, position)?;
            let rest = entailment(&front)?[1].spine().1[1];
            let step = match (persistent, exposed, &side.spine().1[..]) {
                (Some(persistent), ..) => {
                    self.rule("persistent_star", &[side, rest], &[&persistent])?
                }
                (_, Some(equation), _) => {
                    let parts = [side, rest, equation.sides()?.1, rest];
                    self.rule(
                        "and_mono",
                        &parts,
                        &[&self.entails_of(&equation)?, &self.refl(rest)?],
                    )?
                }
                (_, _, &[function]) => {
                    self.binder_rule("and_exists", function, &[function, rest], &[])?
                }
                (_, _, cases) => self.rule("and_or", &[cases, &[rest]].concat(), &[])?,
            };
            return self.trans(&front, &step).map(Some);
        }
        self.split_on_aliasing(assertion)
    }

    /// `p ↦ v ∧ q ↦ w ⊢ one cell ∨ two cells`.
    fn split_on_aliasing(&self, conjunction: Term) -> Result<Option<Thm>> {
        let cells = conjunction
            .as_known(Known::PropAnd)
            .map(|sides| sides.map(|it| it.as_known(Known::PointsTo)));
        match cells {
            // The lemma's own proof has to do without it.
            Some([Some([p, v]), Some([q, w])]) if self.env.core_fact("cells_overlap").is_ok() => {
                self.rule("cells_overlap", &[p, q, v, w], &[]).map(Some)
            }
            _ => Ok(None),
        }
    }

    /// `conjunction ⊢ B ∧ others`, if one side is `A ⇒ B` and the others give `A`.
    pub(crate) fn modus_ponens_within(
        &self,
        state: &State,
        conjunction: Term,
    ) -> Outcome<Option<Thm>> {
        if conjunction.as_known::<2>(Known::PropAnd).is_none() {
            return Ok(None);
        }
        for (position, side) in sides(conjunction).into_iter().enumerate() {
            let Some([a, b]) = side.as_known(Known::PropImplies) else { continue };
            let front = self.side_first(conjunction, position)?;
            let rest = entailment(&front)?[1].spine().1[1];
            let Some(premise) = tolerate(self.prove_entailment(state.facts_only()?, rest, a))?
            else {
                continue;
            };
            let others = self.rule("and_right", &[side, rest], &[])?;
            let ready =
                self.rule("and_mono", &[side, rest, side, a], &[&self.refl(side)?, &premise])?;
            let result = self.trans(&ready, &self.rule("implies_apply", &[a, b], &[])?)?;
            return Ok(Some(self.trans(&front, &self.both(&result, &others)?)?));
        }
        Ok(None)
    }
}

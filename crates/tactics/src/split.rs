//! `split`, `left` and `right`: the goal's `∧`, `*` and `∨`.

use septrace_entail::is_persistent;
use septrace_kernel::{Term, Thm};
use septrace_logic::connective::Form;
use septrace_logic::order;
use septrace_syntax::ast::Name;

use crate::expose::{expose, is_trivial};
use crate::failure::{Failed, Outcome};
use crate::goal::Goal;
use crate::prover::Prover;

impl Prover {
    /// Rewrites the conclusion until `wanted` accepts its outermost connective, if it ever does.
    fn expose_conclusion(
        &mut self,
        goal: &mut Goal,
        wanted: fn(Form, &Goal) -> bool,
    ) -> Outcome<Option<Form>> {
        loop {
            let form = Form::of(goal.conclusion);
            if wanted(form, goal) {
                return Ok(Some(form));
            }
            if !goal.in_mode() && self.enter(goal)? || self.open_valid(goal)? {
                continue;
            }
            let Some(equation) = expose(&goal.env, goal.conclusion)? else { return Ok(None) };
            self.change(goal, &equation)?;
        }
    }

    /// Two copies of the goal, with the conclusions `claims`.
    pub fn both(
        &mut self,
        goal: &Goal,
        claims: [Term; 2],
        justify: impl FnOnce(&Thm, &Thm) -> Outcome<Thm>,
    ) -> Outcome<Vec<Goal>> {
        let [mut left, mut right] = claims.map(|conclusion| Goal { conclusion, ..goal.clone() });
        let proof = justify(&self.pose(&mut left, &[], &[])?, &self.pose(&mut right, &[], &[])?)?;
        self.close(goal.node, proof)?;
        Ok(vec![left, right])
    }

    pub fn split(&mut self, mut goal: Goal, given: Option<&[Name]>) -> Outcome<Vec<Goal>> {
        let original = goal.clone();
        let form = self.expose_conclusion(&mut goal, |form, goal| match form {
            Form::Iff(..) => !goal.in_mode(),
            _ => {
                matches!(form, Form::And(..) | Form::Star(..) | Form::True)
                    || is_trivial(goal.conclusion)
            }
        })?;
        match form {
            Some(Form::Star(left, right)) => self.split_star(goal, left, right, given),
            Some(_) if given.is_some() => {
                let message = "only `*` divides the resources, so this `split` takes no `with`";
                Err(Failed::unsuitable(message).with_goal(&original).with_suggestion(&original))
            }
            Some(Form::And(a, b)) => self.both(&goal, [a, b], |a, b| match goal.in_mode() {
                true => Ok(goal.env.infer("and_intro", &[a, b])?),
                false => Ok(a.and_intro(b)?),
            }),
            Some(Form::Iff(..)) => self.extensionality(goal),
            Some(_) => self.reflexivity(goal).map(|()| Vec::new()),
            None => Err(Failed::unsuitable("the goal is not made with `∧`, `*` or `⇔`")
                .with_goal(&original)
                .with_suggestion(&original)),
        }
    }

    fn split_star(
        &mut self,
        mut goal: Goal,
        left: Term,
        right: Term,
        given: Option<&[Name]>,
    ) -> Outcome<Vec<Goal>> {
        let persists = |side| is_persistent(&goal.env, side);
        let (left_persists, right_persists) = (persists(left)?, persists(right)?);
        let for_left = match given {
            Some(names) => goal.resources_named(names)?,
            None if left_persists || right_persists || goal.resource_names().is_empty() => {
                goal.resource_names()
            }
            None => {
                return Err(Failed::unsuitable(
                    "`split` has to know which side gets which resources",
                )
                .with_goal(&goal)
                .help("write `split with a, b` to give `a` and `b` to the left, or use `frame`"));
            }
        };
        let mut for_right = goal.resource_names();
        for_right.retain(|name| left_persists || !for_left.contains(name));
        // A persistent side goes first, while all the resources are still there for it.
        let mut sides = [(left, for_left), (right, for_right)];
        if right_persists {
            sides.reverse();
        }
        let (mut goals, mut claimed) = (Vec::new(), None);
        for (claim, given) in sides {
            let (mut side, name) = self.claim(&mut goal, claim, &given)?;
            if let Some(other) = claimed.replace(name) {
                self.forget(&mut side, &other)?;
            }
            goals.insert(if right_persists { 0 } else { goals.len() }, side);
        }
        self.close_from_held(&goal, &order::refl(&goal.env, goal.conclusion)?)?;
        Ok(goals)
    }

    pub fn choose_side(&mut self, mut goal: Goal, is_left: bool) -> Outcome<Vec<Goal>> {
        let original = goal.clone();
        let form = self.expose_conclusion(&mut goal, |form, _| matches!(form, Form::Or(..)))?;
        let Some(Form::Or(a, b)) = form else {
            return Err(Failed::unsuitable("the goal is not made with `∨`")
                .with_goal(&original)
                .with_suggestion(&original));
        };
        let proof = match (goal.in_mode(), is_left) {
            (true, true) => goal.env.core_lemma("or_left")?.specialize(&[a, b])?,
            (true, false) => goal.env.core_lemma("or_right")?.specialize(&[a, b])?,
            (false, true) => Thm::assume(a)?.or_intro_left(b)?.discharge(a)?,
            (false, false) => Thm::assume(b)?.or_intro_right(a)?.discharge(b)?,
        };
        self.strengthen(&mut goal, &proof)?;
        Ok(vec![goal])
    }
}

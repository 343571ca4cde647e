//! Goals that are triples: naming the parts of the precondition, and Frame and Csq.

use septrace_kernel::{Term, Thm};
use septrace_logic::connective::Form;
use septrace_logic::terms::{open, star_all, star_operands};
use septrace_logic::{Known, Views, order};

use crate::apply::Premises;
use crate::evidence::{Citation, Finder};
use crate::expose::is_trivial;
use crate::failure::{Failed, Outcome};
use crate::goal::Goal;
use crate::mode::rearrange;
use crate::prover::Prover;

/// The precondition, the program and the postcondition, if the `Prop` is `spec` of a triple.
pub(crate) fn as_triple(assertion: Term) -> Option<[Term; 3]> {
    let Form::Spec(spec) = Form::of(assertion) else { return None };
    spec.as_known(Known::Triple)
}

fn triple_assertion(pre: Term, program: Term, post: Term) -> Outcome<Term> {
    Ok(Known::Spec.of(&[Known::Triple.of(&[pre, program, post])?])?)
}

fn parts_of(assertion: Term) -> Vec<Term> {
    star_operands(assertion).into_iter().filter(|part| !is_trivial(*part)).collect()
}

/// An address that the assertion has a cell at twice, as when a call's arguments are aliased.
fn repeated_address(assertion: Term) -> Option<Term> {
    let cells = star_operands(assertion).into_iter().filter_map(|it| it.as_known(Known::PointsTo));
    let mut seen = rustc_hash::FxHashSet::default();
    cells.map(|[address, _]| address).find(|address| !seen.insert(*address))
}

impl Prover {
    /// Makes the precondition of a triple a resource, and gives its temporary name.
    pub fn open_triple(&mut self, goal: &mut Goal) -> Outcome<Option<String>> {
        let Some([pre, program, post]) = as_triple(goal.conclusion) else { return Ok(None) };
        let plain = self.keep_only_specs(goal)?;
        let name = self.hold(goal, pre)?;
        (goal.conclusion, goal.in_triple) = (Known::Wp.of(&[program, post])?, true);
        self.advance(goal, &[], &[], |goal, rest| {
            Ok(goal.env.infer("mode_triple", &[&plain, &rest])?)
        })?;
        Ok(Some(name))
    }

    /// Makes the resources a precondition again.
    pub fn close_triple(&mut self, goal: &mut Goal) -> Outcome<()> {
        let opened = goal.conclusion.as_known(Known::Wp).filter(|_| goal.in_triple);
        let Some([program, post]) = opened else { return Ok(()) };
        let before = goal.context()?;
        let resources = goal.held.extract_if(.., |held| held.as_spec().is_none());
        let pre = star_all(&resources.map(|held| held.statement).collect::<Vec<_>>())?;
        (goal.conclusion, goal.in_triple) = (triple_assertion(pre, program, post)?, false);
        self.advance(goal, &[], &[], |goal, rest| {
            let proof = goal.env.infer("mode_wp", &[&rest])?;
            let start = rearrange(&goal.env, before, order::sides(&proof)?.0)?;
            Ok(order::trans(&goal.env, &start, &proof)?)
        })
    }

    /// Uses a fact that concludes a triple for the same program, by Frame and Csq.
    pub fn apply_framed(
        &mut self,
        goal: Goal,
        citation: Citation,
        premises: Premises,
    ) -> Outcome<Option<Vec<Goal>>> {
        let Some([pre, program, post]) = as_triple(goal.conclusion) else { return Ok(None) };
        let mut finder = Finder::new(&goal, &self.budget);
        let own_pre = finder.matcher.unifier.fresh("P", pre.ty());
        let own_post = finder.matcher.unifier.fresh("Q", post.ty());
        let wanted = triple_assertion(own_pre, program, own_post)?;
        let evidence = match finder.find(citation, Some(wanted)) {
            Ok(evidence) => evidence,
            Err(failed) if failed.is_final() => return Err(failed),
            Err(_) => return Ok(None),
        };
        let frame = absorb_rest(&mut finder, own_pre, pre, None)?;
        let (result, goal_post) = open(post)?;
        if !finder.matcher.open_in(own_post)?.is_empty() {
            let (_, needed) = finder.match_parts(&frame, &parts_of(goal_post))?;
            absorb_rest(&mut finder, own_post.app(result)?, star_all(&needed)?, Some(result))?;
        }
        finder.finish(&evidence, Some(wanted), citation.reference)?;
        let own = [finder.matcher.resolve(own_pre)?, finder.matcher.resolve(own_post)?];
        let (inner, entailments) = self.consequence(goal, own, &frame)?;
        let goals = self.apply_directly(inner, citation, premises)?;
        if let (Some(left), Premises::MustBeAtHand) = (entailments.first(), premises) {
            let name = &citation.reference.name.text;
            let help = match repeated_address(own[0]) {
                Some(address) => format!(
                    "`{name}` is about separate cells, but here two of them are `{}`: prove this \
                     call from the function's body",
                    left.show(address)
                ),
                None => "`apply` leaves that as a goal".to_owned(),
            };
            return Err(Failed::new(
                "missing-premise",
                format!("the triple of `{name}` is not quite the goal"),
            )
            .note("left to prove", left.view(crate::view::WIDTH).to_string())
            .help(help));
        }
        Ok(Some(goals.into_iter().chain(entailments).collect()))
    }

    /// Reduces a triple to one with the conditions `pre` and `post`, and the entailments before
    /// and after it that do not hold by cancelling.
    fn consequence(
        &mut self,
        mut goal: Goal,
        [pre, post]: [Term; 2],
        frame: &[Term],
    ) -> Outcome<(Goal, Vec<Goal>)> {
        let malformed = || Failed::unsuitable("the goal is not a triple");
        let [outer_pre, program, outer_post] = as_triple(goal.conclusion).ok_or_else(malformed)?;
        let plain = self.keep_only_specs(&mut goal)?;
        let (env, kept) = (&goal.env, star_all(frame)?);
        let beside = |assertion| star_all(&[&[assertion], frame].concat());
        let framed = |assertion| Known::Star.of(&[assertion, kept]);

        let mut inner = Goal { conclusion: triple_assertion(pre, program, post)?, ..goal.clone() };
        let run = self.pose(&mut inner, &[], &[])?;

        let mut before = Goal { conclusion: beside(pre)?, ..goal.clone() };
        self.hold(&mut before, outer_pre)?;
        let start = self.pose(&mut before, &[], &[])?;
        let start = order::trans(env, &start, &rearrange(env, beside(pre)?, framed(pre)?)?)?;

        let mut after = goal.clone();
        let name = septrace_logic::terms::name_of(outer_post).filter(|name| *name != "_");
        let result = Term::var(&goal.fresh_name(name.unwrap_or("r")), open(outer_post)?.0.ty());
        after.variables.push(result);
        after.conclusion = outer_post.app(result)?;
        self.hold(&mut after, beside(post.app(result)?)?)?;
        let end = self.pose(&mut after, &[result], &[])?;
        let held = Known::Star.of(&[goal.context()?, framed(post.app(result)?)?])?;
        let end = order::trans(env, &rearrange(env, held, after.context()?)?, &end)?;

        let premises: [&Thm; 4] = [&plain, &run, &start, &end.generalize(&[result])?];
        self.close(goal.node, env.conclude("mode_consequence", &premises, goal.statement()?)?)?;
        let mut left = Vec::new();
        for entailment in [before, after] {
            if !self.frames_fully(entailment.clone())? {
                left.push(entailment);
            }
        }
        Ok((inner, left))
    }

    /// Removes what the precondition and the postcondition have in common, if there is any.
    pub fn frame_triple(&mut self, goal: &Goal) -> Outcome<Option<Vec<Goal>>> {
        let Some([pre, _, post]) = as_triple(goal.conclusion) else { return Ok(None) };
        let (result, body) = open(post)?;
        let (mut before, mut after, mut frame) = (Vec::new(), parts_of(body), Vec::new());
        for part in parts_of(pre) {
            match after.iter().position(|other| *other == part) {
                Some(index) => frame.push(after.remove(index)),
                None => before.push(part),
            }
        }
        if frame.is_empty() {
            return Ok(None);
        }
        let own = [star_all(&before)?, Term::lam(result, star_all(&after)?)?];
        let (inner, entailments) = self.consequence(goal.clone(), own, &frame)?;
        Ok(Some([inner].into_iter().chain(entailments).collect()))
    }
}

/// Matches the parts of `pattern` with those of `actual`, and gives what is left of `actual`. A
/// part that is unknown, or an unknown function of `result`, takes all of that instead.
fn absorb_rest(
    finder: &mut Finder,
    pattern: Term,
    actual: Term,
    result: Option<Term>,
) -> Outcome<Vec<Term>> {
    let pattern = parts_of(finder.matcher.resolve(pattern)?);
    let (unmatched, rest) = finder.match_parts(&pattern, &parts_of(actual))?;
    let unifier = &mut finder.matcher.unifier;
    let is_flexible =
        |part: &&Term| unifier.is_open(part.head()) && part.spine().1 == result.as_slice();
    match unmatched.iter().find(is_flexible) {
        Some(flexible) if unifier.unify(*flexible, star_all(&rest)?) => Ok(Vec::new()),
        _ => Ok(rest),
    }
}

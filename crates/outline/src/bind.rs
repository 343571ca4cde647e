//! The steps that only find the next redex, or the next assertion. They need no state.

use septrace_entail::{Engine, entailment, pure, wand};
use septrace_kernel::{Term, Thm};
use septrace_logic::rules::{under, unfold};
use septrace_logic::terms::{name_of, open};
use septrace_logic::{Known, Result, Views};

use crate::executor::{Executor, Wp, with_program};
use crate::markers::without_places;

pub(crate) fn as_value(program: Term) -> Option<Term> {
    program.as_known(Known::EVal).map(|[value]| value)
}

impl Executor<'_> {
    /// `simpler ⊢ wp`, unless the program is a value, a redex or a loop.
    pub(crate) fn bind(&self, engine: &Engine, wp: Wp) -> Result<Option<Thm>> {
        let (post, arguments) = (wp.post, wp.program.spine().1);
        let rule =
            |name, parts: &[Term]| engine.rule(name, &[parts, &[post]].concat(), &[]).map(Some);
        match (wp.program.known_head(), &arguments[..]) {
            (Some(Known::EAt), &[place, inner]) => self.bind_at(engine, wp, place, inner).map(Some),
            (Some(Known::EAssert), parts) => rule("wp_assert", parts),
            (Some(Known::EEnsure), &[place, block, ensured]) => {
                self.bind_ensure(engine, wp, [place, block, ensured]).map(Some)
            }
            (Some(Known::ELet), &[first, body]) => self.bind_let(engine, wp, first, body).map(Some),
            (Some(Known::EIf), parts) => rule("wp_if", parts),
            (Some(Known::EUnary), &[op, e]) if as_value(e).is_none() => {
                rule("wp_operand", &[op, e])
            }
            (Some(Known::EBinary), &[op, a, b]) => match (as_value(a), as_value(b)) {
                (None, _) => rule("wp_left", &[op, a, b]),
                (Some(a), None) => rule("wp_right", &[op, a, b]),
                _ => Ok(None),
            },
            _ => Ok(None),
        }
    }

    /// Keeps the marker on a command while its operands run, so that an error points at it.
    fn bind_at(&self, engine: &Engine, wp: Wp, place: Term, inner: Term) -> Result<Thm> {
        let unmark = engine.rule("wp_at", &[place, inner, wp.post], &[])?;
        let is_command = matches!(inner.known_head(), Some(Known::EUnary | Known::EBinary));
        let operand = if is_command { self.bind(engine, Wp::new(inner, wp.post)?)? } else { None };
        let Some(step) = operand else { return Ok(unmark) };
        let [first, rest] = entailment(&step)?[0].spine().1[..] else { return Ok(unmark) };
        let (value, later) = open(rest)?;
        let command = later.spine().1[0];
        let marked = Wp::new(Known::EAt.of(&[place, command])?, wp.post)?;
        let Some(same) = unfold(engine.env, marked.program)? else { return Ok(unmark) };
        let each = with_program(engine, Wp::new(command, wp.post)?, &same.sym()?)?;
        let parts = [first, Term::lam(value, marked.goal)?, rest];
        let remark = engine.rule("wp_mono", &parts, &[&each.generalize(&[value])?])?;
        engine.trans(&engine.trans(&remark, &step)?, &unmark)
    }

    /// A variable that an assertion can see gets a name of its own. Its value would be known after
    /// an assertion that says nothing of it, if it were simply put in.
    fn bind_let(&self, engine: &Engine, wp: Wp, first: Term, body: Term) -> Result<Thm> {
        let is_fresh = without_places(first)
            .as_known(Known::EUnary)
            .is_some_and(|[op, _]| op.known_head() == Some(Known::OpRef));
        let is_named = self.checker.is_some()
            && name_of(body) != Some("_")
            && !is_fresh
            && self.markers.of(body).has_assertions;
        if let Some(value) = as_value(first).filter(|_| !is_named) {
            return engine.rule("wp_let_value", &[value, body, wp.post], &[]);
        }
        let (variable, rest) = open(body)?;
        let after = Term::lam(variable, Wp::new(rest, wp.post)?.goal)?;
        let step = engine.rule("wp_let", &[first, body, wp.post], &[])?;
        let step = restated(engine, Wp::new(first, after)?.goal, &step)?;
        if is_named { name_result(engine, first, after, &step) } else { Ok(step) }
    }

    fn bind_ensure(&self, engine: &Engine, wp: Wp, parts: [Term; 3]) -> Result<Thm> {
        let [place, block, ensured] = parts;
        let (result, assertion) = open(ensured)?;
        let checkpoint = Known::Checkpoint.of(&[place, assertion, wp.post.app(result)?])?;
        let after = Term::lam(result, checkpoint)?;
        let step = engine.rule("wp_ensure", &[place, block, ensured, wp.post], &[])?;
        let step = restated(engine, Wp::new(block, after)?.goal, &step)?;
        if checkpoint.mentions(result) {
            name_result(engine, block, after, &step)
        } else {
            Ok(step)
        }
    }
}

/// The same step, with the user's names for the bound variables on its left.
fn restated(engine: &Engine, left: Term, step: &Thm) -> Result<Thm> {
    engine.spend(1)?;
    Ok(step.restated(Known::Entails.of(&[left, entailment(step)?[1]])?)?)
}

/// Turns `wp(program, after) ⊢ goal` into `wp(program, λv. ∀x. x = v −∗ after(x)) ⊢ goal`.
fn name_result(engine: &Engine, program: Term, after: Term, step: &Thm) -> Result<Thm> {
    let value = Term::var("result", Known::VUnit.term()?.ty());
    let (variable, rest) = open(after)?;
    let named = Term::lam(variable, wand(pure(variable.equals(value)?)?, rest)?)?;
    let left = Wp::new(program, Term::lam(value, Known::PropForall.of(&[named])?)?)?.goal;
    let naming = engine.rule("wp_naming", &[program, after], &[])?;
    restated(engine, left, &engine.trans(&naming, step)?)
}

/// The variable's body, if the postcondition is one that [`name_result`] made.
pub(crate) fn as_naming(post: Term) -> Result<Option<Term>> {
    let (value, body) = open(post)?;
    let Some([function]) = body.as_known(Known::PropForall) else { return Ok(None) };
    let (variable, body) = open(function)?;
    match body.as_known(Known::Wand) {
        Some([equation, rest])
            if variable.ty() == value.ty()
                && equation == pure(variable.equals(value)?)?
                && !rest.mentions(value) =>
        {
            Ok(Some(Term::lam(variable, rest)?))
        }
        _ => Ok(None),
    }
}

/// `checkpoint(…) = its last argument`, under `context`.
pub(crate) fn unmark_within(engine: &Engine, context: Term, checkpoint: Term) -> Result<Thm> {
    let same = unfold(engine.env, checkpoint)?.map_or_else(|| Thm::refl(checkpoint), Ok)?;
    under(context, &same)
}

//! Checks that an outline is of the triple's program, or of the body of the function that it calls.

use septrace_entail::{Engine, Failure, Outcome, State};
use septrace_kernel::{Term, Thm, with_stack};
use septrace_logic::terms::open;
use septrace_logic::{Known, KnownType, Result, Views};

use crate::bind::as_value;
use crate::calls::{as_call, code_of, open_body};
use crate::executor::{Executor, Wp, with_program};
use crate::markers::{place_of, without_places};

/// The projection, the pair and the body, if the program is `let x = fst(pair) in body(x)` or the
/// same with `snd`.
pub(crate) fn as_projection(program: Term) -> Option<(Known, Term, Term)> {
    let [first, body] = without_places(program).as_known(Known::ELet)?;
    let [op, operand] = without_places(first).as_known(Known::EUnary)?;
    let projection = op.known_head().filter(|op| matches!(op, Known::OpFst | Known::OpSnd))?;
    Some((projection, as_value(operand)?, body))
}

/// `rest ⊢ wp`, if the program starts by binding a value or a part of a known pair.
fn put_in_argument(engine: &Engine, state: &State, wp: Wp) -> Result<Option<Thm>> {
    if let Some((projection, pair, body)) = as_projection(wp.program) {
        let Some(shape) = engine.shape(state, pair)? else { return Ok(None) };
        let Some([a, b]) = shape.as_known(Known::VPair) else { return Ok(None) };
        let lemma = if projection == Known::OpFst { "wp_let_fst" } else { "wp_let_snd" };
        return engine
            .rule(lemma, &[pair, a, b, body, wp.post], &[&engine.explain(state, pair, shape)?])
            .map(Some);
    }
    let Some([first, body]) = wp.program.as_known(Known::ELet) else { return Ok(None) };
    as_value(first)
        .map(|value| engine.rule("wp_let_value", &[value, body, wp.post], &[]))
        .transpose()
}

impl Executor<'_> {
    /// Proves `wp` by `then`, which is given the same goal for the outline.
    pub(crate) fn align(
        &self,
        engine: &Engine,
        state: State,
        wp: Wp,
        outline: Term,
        then: &dyn Fn(State, Wp) -> Outcome<Thm>,
    ) -> Outcome<Thm> {
        let erased = self.markers.erase(engine.env, outline)?;
        let (plain, marked) = (erased.sides()?.1, Wp::new(outline, wp.post)?);
        let compare = |state: State, mut wp: Wp| {
            let (mut steps, mut nearest) = (Vec::new(), difference(wp.program, outline, None)?);
            while wp.program != plain {
                let step = put_in_argument(engine, &state, wp)?;
                let rest = step.as_ref().and_then(|step| Wp::of(step.conclusion().spine().1[0]));
                let Some(rest) = rest else { return Err(mismatch(nearest, wp.program, plain)) };
                (wp, nearest) = (rest, difference(rest.program, outline, None)?);
                steps.extend(step);
            }
            steps.push(with_program(engine, wp, &erased.sym()?)?);
            Ok(steps
                .iter()
                .rev()
                .try_fold(then(state, marked)?, |proof, step| engine.then(&proof, step))?)
        };
        let function =
            as_call(wp.program).filter(|_| wp.program != plain).map(|(function, _)| function);
        match function.map(|function| code_of(engine, &state, function)).transpose()?.flatten() {
            Some(code) => open_body(engine, state, wp, &code, &compare),
            None => compare(state, wp),
        }
    }
}

/// Where two programs part: the program's piece, the outline's, and the outline's nearest marker.
type Difference = Option<(Term, Term, Option<u64>)>;

fn difference(program: Term, outline: Term, place: Option<u64>) -> Result<Difference> {
    let inside = |program, outline, place| with_stack(|| difference(program, outline, place));
    let ((head, parts), (own_head, own)) = (program.spine(), outline.spine());
    match (outline.known_head(), &own[..]) {
        _ if program == outline => Ok(None),
        (Some(Known::EAt), &[at, rest]) => inside(program, rest, Some(place_of(at))),
        (Some(Known::EAssert), &[_, _, rest]) | (Some(Known::EEnsure), &[_, rest, _]) => {
            inside(program, rest, place)
        }
        (Some(Known::EGhost), &[function]) => inside(program, open(function)?.1, place),
        (Some(Known::EInvariant), &[_, _, test, body]) => {
            inside(program, Known::EWhile.of(&[test, body])?, place)
        }
        _ if program.ty().as_fun().is_some() => {
            let (variable, body) = open(program)?;
            inside(body, outline.app(variable)?, place)
        }
        _ => {
            let is_code =
                |part: &Term| KnownType::Exp.is(part.ty().as_fun().map_or(part.ty(), |ty| ty.1));
            let pairs = || parts.iter().zip(&own);
            if head != own_head || pairs().any(|(a, b)| !is_code(a) && a != b) {
                return Ok(Some((program, outline, place)));
            }
            for (a, b) in pairs() {
                if let Some(found) = inside(*a, *b, place)? {
                    return Ok(Some(found));
                }
            }
            Ok(None)
        }
    }
}

fn mismatch(difference: Difference, program: Term, plain: Term) -> Failure {
    let (expected, written, place) = difference.unwrap_or((program, plain, None));
    let text = "the outline is not of the triple's program: it has `{}` where the program has `{}`";
    let mut failure = Failure::new("outline-mismatch", text, &[written, expected]);
    failure.place = place;
    failure
        .with_note("the program is `{}`", &[program])
        .with_advice("copy the program as it is, and add nothing but assertions")
}

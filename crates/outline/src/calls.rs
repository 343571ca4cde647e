//! Calls: by a triple that is known for the function, or by its body.

use std::sync::Arc;

use septrace_entail::{Clause, Engine, Message, Outcome, RuleUse, State, Want, entailment, pure};
use septrace_kernel::{Term, Thm};
use septrace_logic::rules::unfold;
use septrace_logic::terms::wrong_form;
use septrace_logic::{Known, Result, Unifier, Views, world};

use crate::bind::{as_naming, as_value};
use crate::commands::{absurd, stuck};
use crate::executor::{Executor, Wp, as_triple, blame, log_frame, with_program};

/// A function whose code is known.
pub(crate) struct Code {
    name: Term,
    pub body: Term,
    /// For a declared `fun`, `spec(Θ) ⊢ spec(names(name, body))`.
    declared: Option<Thm>,
    is_recursive: bool,
}

/// The function and the argument, if the program is a call of one value on another.
pub(crate) fn as_call(program: Term) -> Option<(Term, Term)> {
    let [op, function, argument] = program.as_known(Known::EBinary)?;
    op.as_known::<0>(Known::OpCall)?;
    Some((as_value(function)?, as_value(argument)?))
}

pub(crate) fn code_of(engine: &Engine, state: &State, function: Term) -> Result<Option<Code>> {
    let of_fun =
        |name: Term| name.as_const().and_then(|c| engine.env.fun(c)).map(|fun| (name, fun));
    let mut declared = of_fun(function);
    if declared.is_none() {
        for [name, body] in state.closures() {
            if engine.equal(state, name, function)? {
                return Ok(Some(Code { name, body, declared: None, is_recursive: false }));
            }
        }
        declared = engine.equals_of(state, function)?.into_iter().find_map(of_fun);
    }
    let Some((name, fun)) = declared else { return Ok(None) };
    let meaning = unfold(engine.env, fun.names.conclusion())?;
    let declared = meaning.map(|meaning| meaning.eq_mp(&fun.names)).transpose()?;
    Ok(Some(Code { name, body: fun.body, declared, is_recursive: fun.recursive }))
}

impl Executor<'_> {
    pub(crate) fn call(
        &self,
        engine: &Engine,
        state: State,
        wp: Wp,
        function: Term,
        argument: Term,
    ) -> Outcome<Thm> {
        let code = code_of(engine, &state, function)?;
        let by_triple = || match engine.triples_for(&state, wp.program) {
            Ok(triples) => self.use_triples(engine, &state, wp, triples),
            Err(error) => Some(Err(error.into())),
        };
        let by_body = |code: &Code| {
            let outer = self.whole_call.take();
            let proof = open_body(engine, state.clone(), wp, code, &|state, body| {
                engine.prove(state, body.goal)
            });
            self.whole_call.set(outer);
            proof
        };
        let is_whole = self.whole_call.get() == Some((function, wp.post));
        if let Some(code) = code.as_ref().filter(|code| is_whole && code.declared.is_some()) {
            return match by_body(code) {
                Err(failure) if !failure.is_fatal() => {
                    by_triple().and_then(Outcome::ok).ok_or(failure)
                }
                outcome => outcome,
            };
        }
        match (by_triple(), code.as_ref().filter(|code| !code.is_recursive)) {
            (Some(Err(failure)), Some(code)) if !failure.is_later() && !failure.is_fatal() => {
                by_body(code).map_err(|mut in_body| {
                    in_body.notes.push(
                        Message::new("the body was used because no triple applies; ", &[])
                            .then(&failure.message),
                    );
                    in_body
                })
            }
            (Some(outcome), _) => outcome,
            (None, Some(code)) => by_body(code),
            (None, None) => {
                let reason = match code {
                    Some(_) => {
                        "`{}` is recursive, and no triple for it fits the argument `{}`; prove one first, or use `induction`"
                    }
                    None => "no triple is known for calling `{}` on `{}`",
                };
                let impossible = |state| absurd(engine, &state, wp.goal);
                let proof = engine.establish(state, Term::boolean(false), wp.goal, &impossible);
                proof.map_err(|failure| {
                    let mut failure =
                        stuck(failure, wp, Message::new(reason, &[function, argument]));
                    failure.code = "no-triple";
                    failure
                })
            }
        }
    }

    /// Uses a hypothesis about just this program, if it is not a call.
    pub(crate) fn use_whole_triple(
        &self,
        engine: &Engine,
        state: &State,
        wp: Wp,
    ) -> Outcome<Option<Thm>> {
        let is_about_this = |clause: &&Arc<Clause>| {
            clause.triple().is_some_and(|[_, own, _]| {
                as_call(own).is_none()
                    && own.head() == wp.program.head()
                    && own.head().as_const().is_some()
            })
        };
        let triples: Vec<_> = engine.clauses(state).filter(is_about_this).cloned().collect();
        if triples.is_empty() || self.markers.of(wp.program).has_assertions {
            return Ok(None);
        }
        let erased = self.markers.erase(engine.env, wp.program)?;
        match self.use_triples(engine, state, Wp::new(erased.sides()?.1, wp.post)?, triples) {
            Some(Ok(proof)) => Ok(Some(engine.then(&proof, &with_program(engine, wp, &erased)?)?)),
            Some(Err(failure)) if failure.is_fatal() => Err(failure),
            _ => Ok(None),
        }
    }

    /// Gives `None` if no triple is about this program.
    pub(crate) fn use_triples(
        &self,
        engine: &Engine,
        state: &State,
        wp: Wp,
        mut triples: Vec<Arc<Clause>>,
    ) -> Option<Outcome<Thm>> {
        // Of two triples that both apply, the one that asks for more most likely gives more.
        triples.sort_by_key(|clause| {
            std::cmp::Reverse(clause.triple().map(|[before, ..]| before.size()))
        });
        let (mut instances, mut wants) = (Vec::new(), Vec::new());
        for clause in triples {
            let mut unifier = Unifier::default();
            let mut fit = || {
                let instance = clause.open(&mut unifier)?;
                let [before, own, after] = as_triple(instance.right)
                    .ok_or_else(|| wrong_form(instance.right, "a triple"))?;
                if engine.same_program(state, &mut unifier, own, wp.program)? {
                    let need = Known::Star.of(&[
                        Known::Star.of(&[pure(own.equals(wp.program)?)?, instance.left])?,
                        before,
                    ])?;
                    wants.push(Want::new(need, unifier.clone()).settling(after).shown_as(before));
                    instances.push((clause.clone(), instance));
                }
                Ok::<_, septrace_logic::Error>(())
            };
            if let Err(error) = fit() {
                return Some(Err(error.into()));
            }
        }
        if wants.is_empty() {
            return None;
        }
        // The call may keep what it is given, so what that implies has to be drawn now.
        let proof = engine.examine(state.clone(), wp.goal, &|state| {
            engine.obtain(state, &wants, wp.goal, &|mut found| {
                let (clause, instance) = &instances[found.which];
                let known = instance.theorem(&found.unifier)?;
                let [left, right] = entailment(&known)?;
                let name = clause.name().unwrap_or("Hyp");
                engine.log(&mut found.rest, |_| Ok(RuleUse::new(name, "{}", &right.spine().1)))?;
                log_frame(engine, &mut found.rest)?;
                let [before, own, after] =
                    as_triple(right).ok_or_else(|| wrong_form(right, "a triple"))?;
                // The triple's result is a new variable already, so it needs no second name.
                let naming = as_naming(wp.post)?;
                let post = naming.unwrap_or(wp.post);
                let mut step = engine.rule(
                    "wp_use",
                    &[left, before, own, wp.program, after, post],
                    &[&known],
                )?;
                if naming.is_some() {
                    step = engine
                        .trans(&step, &engine.rule("wp_unnaming", &[wp.program, post], &[])?)?;
                }
                let next = entailment(&step)?[0].spine().1[1];
                let parts = [
                    found.rest.theta(),
                    found.held,
                    found.rest.heap_term(),
                    found.assertion,
                    next,
                    wp.goal,
                ];
                let proof =
                    self.for_any_result(engine, found.rest, next, (post, "result"), &|s, g| {
                        engine.prove(s, g)
                    })?;
                Ok(engine.rule("found_step", &parts, &[&found.proof, &proof, &step])?)
            })
        });
        Some(proof.map_err(|failure| blame(failure, wp.program)))
    }
}

/// Call: replaces a call by the function's body, which `then` runs.
pub(crate) fn open_body(
    engine: &Engine,
    mut state: State,
    wp: Wp,
    code: &Code,
    then: &dyn Fn(State, Wp) -> Outcome<Thm>,
) -> Outcome<Thm> {
    let (function, argument) =
        as_call(wp.program).ok_or_else(|| wrong_form(wp.program, "a call"))?;
    let (theta, held) = (state.theta(), state.heap_term());
    let names = Known::Spec.of(&[Known::Names.of(&[code.name, code.body])?])?;
    let source = if code.declared.is_some() { Known::Spec.of(&[world()?])? } else { names };
    let Some(mut found) = engine.find_specification(&state, source)? else {
        let reason =
            "the body of `{}` is known only to a theorem's outermost `⊢`, not inside another";
        return Err(
            septrace_entail::Failure::new("no-triple", reason, &[function]).in_state(&state)
        );
    };
    if let Some(declared) = &code.declared {
        found =
            engine.rule("find_weaker", &[theta, held, held, source, names], &[&found, declared])?;
    }
    let same = engine.explain(&state, code.name, function)?;
    let step =
        engine.rule("wp_call", &[code.name, function, argument, code.body, wp.post], &[&same])?;
    engine.log(&mut state, |_| {
        Ok(RuleUse::new("Call", "{} runs the body of {}", &[wp.program, function]))
    })?;
    let body = Wp::new(code.body.app(argument)?, wp.post)?;
    let proof = then(state, body)?;
    Ok(engine.rule(
        "found_step",
        &[theta, held, held, names, body.goal, wp.goal],
        &[&found, &proof, &step],
    )?)
}

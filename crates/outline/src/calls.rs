//! Calls: choosing between the function's triples and its body, and opening the body.

use septrace_entail::{Engine, Failure, Message, Outcome, RuleUse, State};
use septrace_kernel::{Term, Thm};
use septrace_logic::rules::unfold;
use septrace_logic::terms::wrong_form;
use septrace_logic::{Known, Result, Views, world};

use crate::bind::as_value;
use crate::commands::{absurd, stuck};
use crate::executor::{Executor, Wp};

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

/// The first proof, or failing that the second. If both fail, the first one says why.
fn or_else(first: Outcome<Thm>, second: impl FnOnce() -> Option<Outcome<Thm>>) -> Outcome<Thm> {
    match first {
        Err(failure) if !failure.is_fatal() => second().and_then(Outcome::ok).ok_or(failure),
        outcome => outcome,
    }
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
            // Without an induction hypothesis, opening a recursive body seldom gets anywhere.
            let lacks_hypothesis = code.is_recursive
                && !state.specified_programs().filter_map(as_call).any(|call| call.0 == function);
            // A search through the body could spend the budget that a named triple needs.
            let is_named = !code.is_recursive && engine.is_given_triple_for(function);
            if (lacks_hypothesis || is_named)
                && let Some(outcome) = by_triple()
            {
                return or_else(outcome, || Some(by_body(code)));
            }
            return or_else(by_body(code), by_triple);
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
        return Err(Failure::new("no-triple", reason, &[function]).in_state(&state));
    };
    if let Some(declared) = &code.declared {
        found =
            engine.rule("find_weaker", &[theta, held, held, source, names], &[&found, declared])?;
    }
    let same = engine.explain(&state, code.name, function)?;
    let step =
        engine.rule("wp_call", &[code.name, function, argument, code.body, wp.post], &[&same])?;
    engine.log(&mut state, |_| {
        let text = match code.declared {
            Some(_) => "{} runs the body of {}",
            None => "{} runs the body of the λ whose name is {}",
        };
        Ok(RuleUse::new("Call", text, &[wp.program, function]))
    })?;
    let body = Wp::new(code.body.app(argument)?, wp.post)?;
    let proof = then(state, body)?;
    Ok(engine.rule(
        "found_step",
        &[theta, held, held, names, body.goal, wp.goal],
        &[&found, &proof, &step],
    )?)
}

//! Evaluating a λ. If it has an outline, its first and last assertions give it a triple.

use septrace_entail::{Engine, Outcome, RuleUse, State, entailment, sequent};
use septrace_kernel::{Term, TermKind, Thm, with_stack};
use septrace_logic::rules::under;
use septrace_logic::terms::{name_of, open, parameter_of, wrong_form};
use septrace_logic::{Known, Result, Views};

use crate::alignment::as_projection;
use crate::bind::as_naming;
use crate::executor::{Executor, Wp, with_program};
use crate::markers::without_places;

/// `∀variables. {before} f(argument) {after}`, and the outline that proves it.
struct Annotation {
    variables: Vec<Term>,
    argument: Term,
    before: Term,
    after: Term,
    outline: Term,
}

fn annotation(body: Term) -> Result<Option<Annotation>> {
    let (mut argument, mut outline) = open(body)?;
    // A tuple pattern starts the body with projections. They tell the argument's shape.
    while let Some((projection, pair, rest)) = as_projection(outline) {
        let position = usize::from(projection == Known::OpSnd);
        let (old, new) = match pair.as_known::<2>(Known::VPair).map(|parts| parts[position]) {
            Some(part) if name_of(part) == Some("_") && name_of(rest) != Some("_") => {
                (part, parameter_of(rest)?)
            }
            Some(part) => {
                outline = rest.app(part)?;
                continue;
            }
            None if pair.is_var() && argument.mentions(pair) => {
                (pair, Known::VPair.of(&[Term::var("_", pair.ty()), Term::var("_", pair.ty())])?)
            }
            None => break,
        };
        (argument, outline) =
            (argument.substitute(&[(old, new)])?, outline.substitute(&[(old, new)])?);
    }
    let mut variables = argument.free_variables();
    while let Some([function]) = without_places(outline).as_known(Known::EGhost) {
        let ghost;
        (ghost, outline) = open(function)?;
        variables.push(ghost);
    }
    let Some([_, before, mut last]) = without_places(outline).as_known(Known::EAssert) else {
        return Ok(None);
    };
    loop {
        last = without_places(last);
        if let Some([_, _, after]) = last.as_known(Known::EEnsure) {
            // One that mentions a `let`'s variable cannot be the triple's postcondition.
            return Ok((after.loose() == 0).then_some(Annotation {
                variables,
                argument,
                before,
                after,
                outline,
            }));
        }
        last = match (
            last.as_known(Known::EAssert),
            last.as_known(Known::ELet).map(|[_, f]| f.kind()),
        ) {
            (Some([_, _, rest]), _) | (_, Some(TermKind::Lam(_, _, rest))) => rest,
            _ => return Ok(None),
        };
    }
}

impl Executor<'_> {
    pub(crate) fn lambda(
        &self,
        engine: &Engine,
        mut state: State,
        wp: Wp,
        body: Term,
    ) -> Outcome<Thm> {
        if let Some(post) = as_naming(wp.post)? {
            let proof = self.lambda(engine, state, Wp::new(wp.program, post)?, body)?;
            return Ok(engine.then(&proof, &engine.rule("wp_unnaming", &[wp.program, post], &[])?)?);
        }
        let outlined = if self.markers.of(body).has_assertions { annotation(body)? } else { None };
        let Some(outlined) = outlined else {
            engine
                .log(&mut state, |_| Ok(RuleUse::new("Name", "{} gets a name", &[wp.program])))?;
            return self.with_result(engine, state, wp, &|post| {
                engine.rule("wp_lambda", &[body, post], &[])
            });
        };
        let erased = self.markers.erase(engine.env, body)?;
        let step = engine.rule("wp_lambda", &[erased.sides()?.1, wp.post], &[])?;
        let step = engine
            .trans(&step, &with_program(engine, wp, &under(Known::ELam.term()?, &erased)?)?)?;
        let proof = self.for_any_result(
            engine,
            state,
            entailment(&step)?[0],
            (wp.post, "f"),
            &|state, goal| {
                let [names, rest] =
                    goal.as_known(Known::Wand).ok_or_else(|| wrong_form(goal, "a wand"))?;
                let function = names.spine().1[0].spine().1[0];
                engine.assume(state, names, rest, &|state| {
                    self.abstraction(engine, state, function, &outlined, rest)
                })
            },
        )?;
        Ok(engine.then(&proof, &step)?)
    }

    /// Abs: proves the λ's triple by its outline, and then `goal` with that known.
    fn abstraction(
        &self,
        engine: &Engine,
        mut state: State,
        function: Term,
        outlined: &Annotation,
        goal: Term,
    ) -> Outcome<Thm> {
        let operands = [Known::EVal.of(&[function])?, Known::EVal.of(&[outlined.argument])?];
        let call = Known::EBinary.of(&[Known::OpCall.term()?, operands[0], operands[1]])?;
        let triple = [outlined.before, call, outlined.after];
        let mut inner = state.without_resources()?;
        inner.log = Default::default();
        let proof = self.for_all(engine, inner, &outlined.variables, triple, outlined.outline)?;
        let specification = sequent(&proof)?[2];
        engine.log(&mut state, |_| Ok(RuleUse::new("Abs", "{}", &[specification])))?;
        let (theta, held, found) =
            (state.theta(), state.heap_term(), engine.find_free(&state, &proof)?);
        let rest = engine.assume(state, specification, goal, &|state| engine.prove(state, goal))?;
        Ok(engine.rule(
            "found_exchange",
            &[theta, held, held, specification, goal],
            &[&found, &rest],
        )?)
    }

    fn for_all(
        &self,
        engine: &Engine,
        state: State,
        variables: &[Term],
        triple: [Term; 3],
        outline: Term,
    ) -> Outcome<Thm> {
        let Some((first, others)) = variables.split_first() else {
            return self.outlined_triple(engine, state, triple, outline, true);
        };
        let proof = with_stack(|| self.for_all(engine, state.clone(), others, triple, outline))?;
        let function = Term::lam(*first, sequent(&proof)?[2])?;
        engine.prove_forall(state, function, *first, &|_, _| Ok(proof.clone()))
    }
}

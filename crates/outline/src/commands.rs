//! Redexes: operators, the heap, and `emit`.

use rustc_hash::FxHashSet;
use septrace_entail::{Engine, Failure, Message, Outcome, RuleUse, State, Want, entailment, pure};
use septrace_kernel::{Builtin, Term, Thm, Type};
use septrace_logic::constructors::reduce_case;
use septrace_logic::rules::{transport, unfold};
use septrace_logic::terms::{conjuncts, name_of, parameter_of, sequence, wrong_form};
use septrace_logic::{Known, KnownType, Result, Unifier, Views};

use crate::advice::NOT_A_NUMBER;
use crate::bind::as_value;
use crate::executor::{Executor, Wp, blame, log_frame, via};

/// The rest of a step, given a value's equation `v = C(fields)`.
type WithShape<'k> = &'k dyn Fn(State, &Thm) -> Outcome<Thm>;

fn fields(equation: &Thm) -> Result<Vec<Term>> {
    Ok(equation.sides()?.1.spine().1)
}

/// Shows an instance of one of the paper's rules for a command.
fn log_rule(
    engine: &Engine,
    state: &mut State,
    name: &'static str,
    arguments: &[Term],
) -> Result<()> {
    engine.log(state, |_| {
        let mut instance = engine.env.core_lemma(name)?.specialize(arguments)?.conclusion();
        while let Some([_, triple]) =
            instance.as_known(Known::SpecEntails).or(instance.as_known(Known::SpecImplies))
        {
            instance = triple;
        }
        Ok(RuleUse::new(name, "{}", &[instance]))
    })
}

impl Executor<'_> {
    /// Runs an operator whose operands are values.
    pub(crate) fn command(&self, engine: &Engine, mut state: State, wp: Wp) -> Outcome<Thm> {
        let arguments = wp.program.spine().1;
        let (op, values) = (arguments[0], arguments[1..].iter().filter_map(|e| as_value(*e)));
        let unary = |state, gives: Thm| self.operator(engine, state, wp, "wp_unary", &gives);
        let binary = |state, gives: Thm| self.operator(engine, state, wp, "wp_binary", &gives);
        let take_apart = |state, value, constructor, lemma| {
            self.with_shape(engine, state, wp, value, constructor, &|state, shape| {
                unary(
                    state,
                    engine.rule(lemma, &[&[value], &fields(shape)?[..]].concat(), &[shape])?,
                )
            })
        };
        match (op.known_head(), &values.collect::<Vec<_>>()[..]) {
            (Some(Known::OpFst), &[v]) => take_apart(state, v, Known::VPair, "fst_gives"),
            (Some(Known::OpSnd), &[v]) => take_apart(state, v, Known::VPair, "snd_gives"),
            (Some(Known::OpNeg), &[v]) => take_apart(state, v, Known::VInt, "neg_gives"),
            (Some(Known::OpPair), both) => binary(state, engine.rule("pair_gives", both, &[])?),
            (Some(Known::OpEq), both) => binary(state, engine.rule("eq_gives", both, &[])?),
            (Some(Known::OpNe), both) => binary(state, engine.rule("ne_gives", both, &[])?),
            (Some(Known::OpRef), &[v]) => {
                log_rule(engine, &mut state, "Alloc", &[v])?;
                log_frame(engine, &mut state)?;
                self.with_result(engine, state, wp, &|post| {
                    engine.rule("wp_alloc", &[v, post], &[])
                })
            }
            (Some(Known::OpRead), &[address]) => self.access(engine, state, wp, address, None),
            (Some(Known::OpWrite), &[address, new]) => {
                self.access(engine, state, wp, address, Some(new))
            }
            (Some(Known::OpEmit), &[event]) => self.emit(engine, state, wp, event),
            (Some(Known::OpCall), &[function, argument]) => {
                self.call(engine, state, wp, function, argument)
            }
            (Some(_), &[a, b]) => {
                self.with_shape(engine, state, wp, a, Known::VInt, &|state, left| {
                    self.with_shape(engine, state, wp, b, Known::VInt, &|state, right| {
                        self.arithmetic(engine, state, wp, left, right)
                    })
                })
            }
            _ => Err(Failure::new("stuck", "the operator of `{}` is not known", &[wp.program])
                .in_state(&state)),
        }
    }

    /// `gives` proves what the operator gives.
    fn operator(
        &self,
        engine: &Engine,
        mut state: State,
        wp: Wp,
        lemma: &'static str,
        gives: &Thm,
    ) -> Outcome<Thm> {
        let mut parts = gives.conclusion().spine().1;
        let result = parts[parts.len() - 1];
        let name = if lemma == "wp_unary" { "Unary" } else { "Binary" };
        engine.log(&mut state, |_| Ok(RuleUse::new(name, "{} gives {}", &[wp.program, result])))?;
        parts.push(wp.post);
        via(engine, state, &engine.rule(lemma, &parts, &[gives])?)
    }

    /// Makes sure that a value is made by this constructor of `Val`.
    pub(crate) fn with_shape(
        &self,
        engine: &Engine,
        state: State,
        wp: Wp,
        value: Term,
        constructor: Known,
        then: WithShape,
    ) -> Outcome<Thm> {
        let known = |state: &State| -> Result<Option<Thm>> {
            let shape = engine.shape(state, value)?.filter(|s| s.known_head() == Some(constructor));
            shape.map(|shape| engine.explain(state, value, shape)).transpose()
        };
        if let Some(equation) = known(&state)? {
            return then(state, &equation);
        }
        let (kind, parts) = match constructor {
            Known::VInt => ("an integer", vec![Term::var("n", Type::int())]),
            _ => ("a pair", vec![Term::var("a", value.ty()), Term::var("b", value.ty())]),
        };
        let has_shape = Term::exists(&parts, value.equals(constructor.of(&parts)?)?)?;
        let proof = engine.establish(state, has_shape, wp.goal, &|state| match known(&state)? {
            Some(equation) => then(state, &equation),
            // It has two shapes, which cannot be.
            None => engine.establish(state, Term::boolean(false), wp.goal, &|state| {
                absurd(engine, &state, wp.goal)
            }),
        });
        proof.map_err(|mut failure| {
            if constructor == Known::VInt && !failure.is_later() && failure.command.is_none() {
                failure = failure.with_advice(NOT_A_NUMBER);
            }
            stuck(failure, wp, Message::new(format!("`{{}}` is not known to be {kind}"), &[value]))
        })
    }

    /// The operator's meaning is read off the definition of `arithmetic_gives`.
    fn arithmetic(
        &self,
        engine: &Engine,
        state: State,
        wp: Wp,
        left: &Thm,
        right: &Thm,
    ) -> Outcome<Thm> {
        let (op, m, n) = (wp.program.spine().1[0], fields(left)?[0], fields(right)?[0]);
        let result = Term::var("result", KnownType::Val.ty()?);
        let claim = Known::ArithmeticGives.of(&[op, m, n, result])?;
        let malformed = || wrong_form(claim, "an arithmetic operation");
        let cases = unfold(engine.env, claim)?.ok_or_else(malformed)?;
        let meaning = cases.trans(&reduce_case(cases.sides()?.1)?.ok_or_else(malformed)?)?;
        let mut conditions = conjuncts(meaning.sides()?.1);
        let (_, value) = conditions.pop().and_then(Term::as_eq).ok_or_else(malformed)?;
        let finish = |state: State| {
            let mut facts = Thm::refl(value)?;
            if let Some(condition) = conditions.first() {
                facts = state.proof_of(*condition).ok_or_else(malformed)?.and_intro(&facts)?;
            }
            let mut gives = meaning.substitute(&[(result, value)])?.sym()?.eq_mp(&facts)?;
            if let Some(number) = value.as_known(Known::VInt).and_then(|[x]| Thm::evaluate(x).ok())
            {
                let x = Term::var("x", Type::int());
                let context =
                    Term::lam(x, Known::ArithmeticGives.of(&[op, m, n, Known::VInt.of(&[x])?])?)?;
                gives = transport(context, &number, &gives)?;
            }
            let parts =
                [op, left.sides()?.0, right.sides()?.0, m, n, gives.conclusion().spine().1[3]];
            let gives = engine.rule("integers_give", &parts, &[left, right, &gives])?;
            self.operator(engine, state, wp, "wp_binary", &gives)
        };
        match conditions.first() {
            None => finish(state),
            Some(condition) => {
                engine.establish(state, *condition, wp.goal, &finish).map_err(|failure| {
                    stuck(failure, wp, Message::new("the divisor `{}` may be 0", &[n]))
                })
            }
        }
    }

    /// Read, or Write if there is a new value.
    fn access(
        &self,
        engine: &Engine,
        state: State,
        wp: Wp,
        address: Term,
        new: Option<Term>,
    ) -> Outcome<Thm> {
        let mut unifier = Unifier::default();
        let old = unifier.fresh("v", address.ty());
        let cell = Known::PointsTo.of(&[address, old])?;
        let shown = Known::PropExists.of(&[Term::lam(old, cell)?])?;
        let (rule, lemma) = if new.is_some() { ("Write", "wp_write") } else { ("Read", "wp_read") };
        let proof =
            self.exchange(engine, state, wp, Want::new(cell, unifier).shown_as(shown), &|found| {
                let mut parts = found.assertion.spine().1;
                parts.extend(new);
                log_rule(engine, &mut found.rest, rule, &parts)?;
                log_frame(engine, &mut found.rest)?;
                parts.push(wp.post);
                Ok(engine.rule(lemma, &parts, &[])?)
            });
        proof.map_err(|mut failure| {
            if !failure.is_later() && failure.code == "missing-resource" {
                failure.message = Message::new("`{}` is needed, but is not held", &[shown]);
            }
            blame(failure, wp.program)
        })
    }

    fn emit(&self, engine: &Engine, state: State, wp: Wp, event: Term) -> Outcome<Thm> {
        let traces = KnownType::Seq.apply(&[event.ty()])?;
        let mut unifier = Unifier::default();
        let before = unifier.fresh("t", traces);
        let language = unifier.fresh("I", Type::fun(traces, Type::bool()));
        let after = Known::Append.of(&[before, sequence(event.ty(), &[event])?])?;
        let rights = Known::Star.of(&[Known::Trace.of(&[before])?, Known::Inv.of(&[language])?])?;
        let need = Want::new(Known::Star.of(&[rights, pure(language.app(after)?)?])?, unifier);
        let held = |known| {
            Ok::<_, Failure>(state.resources_of(known)?.first().map(|atom| atom.spine().1[0]))
        };
        let (trace, invariant) = (held(Known::Trace)?, held(Known::Inv)?);
        let pairs: Vec<_> = [(before, trace), (language, invariant)]
            .into_iter()
            .filter_map(|(x, v)| Some((x, v?)))
            .collect();
        let need = need
            .shown_as(Known::Star.of(&[rights, pure(language.app(after)?)?])?.substitute(&pairs)?);
        // The trace is about to change, so what it says of the histories has to be drawn now.
        let proof = engine.examine(state.clone(), wp.goal, &|state| {
            self.exchange(engine, state, wp, need.clone(), &|found| {
                let parts =
                    [found.unifier.resolve(before)?, found.unifier.resolve(language)?, event];
                log_rule(engine, &mut found.rest, "Emit", &parts)?;
                log_frame(engine, &mut found.rest)?;
                Ok(engine.rule("wp_emit", &[&parts[..], &[wp.post]].concat(), &[])?)
            })
        });
        proof.map_err(|mut failure| {
            if failure.is_later() {
                return failure;
            }
            match (trace, invariant) {
                (None, _) => failure.message = Message::new("`trace(…)` is not held, and only its holder may emit", &[]),
                (_, None) => failure.message = Message::new("`inv(…)` is not held, and Emit needs to know the language that the trace must stay in", &[]),
                _ => failure = failure.with_note("Emit's side condition is that the longer trace is still in the language of `inv`", &[]),
            }
            blame(failure, wp.program)
        })
    }

    /// Makes a step `(∀x. …) ⊢ wp(program, post)`, and names `x` as the program does.
    pub(crate) fn with_result(
        &self,
        engine: &Engine,
        state: State,
        wp: Wp,
        make_step: &dyn Fn(Term) -> Result<Thm>,
    ) -> Outcome<Thm> {
        let step = make_step(wp.post)?;
        let anonymous = if wp.program.known_head() == Some(Known::ELam) { "f" } else { "l" };
        let proof = self.for_any_result(
            engine,
            state,
            entailment(&step)?[0],
            (wp.post, anonymous),
            &|s, g| engine.prove(s, g),
        )?;
        Ok(engine.then(&proof, &step)?)
    }

    /// Proves `∀x. …`, where `x` is the result that `post` is given. If the program has no name
    /// for it, it is called `anonymous`.
    pub(crate) fn for_any_result(
        &self,
        engine: &Engine,
        state: State,
        goal: Term,
        (post, anonymous): (Term, &str),
        inner: &dyn Fn(State, Term) -> Outcome<Thm>,
    ) -> Outcome<Thm> {
        let mut variable = parameter_of(post)?;
        if matches!(name_of(variable), Some("_" | "v" | "result")) {
            variable = Term::var(&self.unused_name(&state, goal, anonymous)?, variable.ty());
        }
        engine.prove_forall(state, goal.spine().1[0], variable, inner)
    }

    /// `name`, with primes if it would hide a variable from a step's own tactic.
    fn unused_name(&self, state: &State, goal: Term, name: &str) -> Result<String> {
        let mut name = name.to_owned();
        if self.checker.as_ref().is_some_and(|checker| checker.outline.tactics.is_some()) {
            let in_sight = state.stated_facts().into_iter().chain([state.sequent(goal)?]);
            let mut taken = FxHashSet::default();
            for term in in_sight {
                term.walk(|part| {
                    taken.extend(name_of(part));
                    true
                });
            }
            while taken.contains(name.as_str()) {
                name.push('\'');
            }
        }
        Ok(name)
    }
}

/// `Θ | H ⊢ goal`, in a state that knows `⊥`.
pub(crate) fn absurd(engine: &Engine, state: &State, goal: Term) -> Outcome<Thm> {
    engine.spend(1)?;
    let falsehood = Builtin::False.term();
    let proof = state.proof_of(falsehood).ok_or_else(|| wrong_form(falsehood, "known"))?;
    Ok(proof.by_contradiction(state.sequent(goal)?)?)
}

/// Rewords the failure to establish what a command needs of its operands.
pub(crate) fn stuck(mut failure: Failure, wp: Wp, reason: Message) -> Failure {
    if !failure.is_later() && failure.command.is_none() {
        (failure.code, failure.message, failure.needed) = ("stuck", reason, None);
    }
    blame(failure, wp.program)
}

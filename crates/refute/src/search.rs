//! The outermost search, and the last check of what it finds.

use std::rc::Rc;

use septrace_kernel::{Builtin, Term, Type};
use septrace_logic::terms::open_foralls;
use septrace_logic::{Budget, Env, Known, Result, Views, world};
use septrace_machine::{Evaluator, Naming, Truth, UNKNOWN, Value};

use crate::counterexample::Counterexample;
use crate::model::Model;
use crate::world::World;

/// The evaluator's steps are smaller than a budget's.
const STEPS_PER_BUDGET_STEP: u64 = 4;

/// The steps that one candidate may take, for each unit of reach.
const CANDIDATE_STEPS: u64 = 10_000;

/// Past this cost, a search that is still cheap is going nowhere.
const MAX_ALLOWANCE: u32 = 64;

/// `∀variables. premises ⇒ conclusion`. Each part is a function of the variables.
struct Problem {
    variables: Vec<Term>,
    premises: Term,
    conclusion: Conclusion,
}

enum Conclusion {
    Pure(Term),
    /// Its world is chosen along with the variables.
    Entailment(Term, Term),
}

/// Looks for a counterexample to a `Bool`. The world variable stands for the declared `fun`s, and
/// other free variables and type variables are arbitrary. The only error is being cancelled, or
/// lacking the built-in theories.
pub fn refute(env: &Env, statement: Term, budget: &Budget) -> Result<Option<Counterexample>> {
    let Ok(problem) = Problem::new(statement) else { return Ok(None) };
    let mut evaluator = Evaluator::new(env)?;
    let model = Rc::new(Model::new(&evaluator)?);
    evaluator.theory = Some(model.clone());
    let library = Type::curried(&[Type::int(), model.types.value], model.types.program);
    let types = problem.variables.iter().map(|variable| variable.ty());
    let types: Vec<_> = [model.types.language, library].into_iter().chain(types).collect();

    let (mut found, mut cancelled) = (None, Ok(()));
    let mut test = |e: &mut Evaluator, holes: &[Value]| {
        cancelled = budget.spend(0);
        if cancelled.is_err() {
            return Ok(true);
        }
        let world = World { library: Some(holes[1].clone()), ..World::first(holes[0].clone()) };
        let steps = CANDIDATE_STEPS * u64::from(e.reach);
        if !e.within(steps, |e| problem.fails(e, &model, &world, &holes[2..]))? {
            return Ok(false);
        }
        let filling = |e: &mut Evaluator| problem.quote(e, &model, &world, &holes[2..]);
        let candidate = e.within(steps, |e| e.with_holes_filled(filling)).flatten();
        found = candidate.and_then(|c| e.within(8 * steps, |e| problem.check(e, &model, c)));
        if found.is_some() { Ok(true) } else { Err(UNKNOWN) }
    };
    evaluator.within(budget.left().saturating_mul(STEPS_PER_BUDGET_STEP), |e| {
        for allowance in 0..=MAX_ALLOWANCE {
            e.reach = 2 + allowance;
            if e.find(&types, allowance, &mut test).is_ok() {
                break;
            }
        }
    });
    cancelled?;
    budget.spend((evaluator.steps() / STEPS_PER_BUDGET_STEP).min(budget.left()))?;
    Ok(found)
}

/// The two sides of an entailment of any kind, as `Prop`s.
fn sides(term: Term) -> Result<Option<[Term; 2]>> {
    let spec = |s| Known::Spec.of(&[s]);
    Ok(if let Some([s, t]) = term.as_known(Known::SpecEntails) {
        Some([spec(s)?, spec(t)?])
    } else if let Some([context, p, q]) = term.as_known(Known::EntailsIn) {
        Some([Known::Star.of(&[spec(context)?, p])?, q])
    } else {
        term.as_known(Known::Entails)
    })
}

impl Problem {
    fn new(statement: Term) -> Result<Problem> {
        let types = statement.type_variables().into_iter().map(|ty| (ty, Type::int()));
        let mut rest = statement.substitute_types(&types.collect::<Vec<_>>())?;
        let (mut variables, mut premises) = (rest.free_variables(), Vec::new());
        variables.retain(|variable| world() != Ok(*variable));
        loop {
            let (more, body) = open_foralls(rest)?;
            variables.extend(more);
            rest = body;
            let Some([premise, conclusion]) = body.as_builtin(Builtin::Implies) else { break };
            premises.push(premise);
            rest = conclusion;
        }
        let sides = sides(rest)?;
        let whole = premises.iter().try_fold(rest, |all, premise| all.and(*premise))?;
        let used: rustc_hash::FxHashSet<_> = whole.free_variables().into_iter().collect();
        variables.retain(|variable| used.contains(variable));
        let close = |part| Term::lams(&variables, part);
        let conclusion = match sides {
            Some([p, q]) => Conclusion::Entailment(close(p)?, close(q)?),
            None => Conclusion::Pure(close(rest)?),
        };
        // Closing each premise apart would take time in proportion to premises times variables.
        let premises = premises.into_iter().try_rfold(Term::boolean(true), |all, p| p.and(all))?;
        Ok(Problem { premises: close(premises)?, conclusion, variables })
    }

    /// Whether the premises hold and the conclusion does not.
    fn fails(&self, e: &mut Evaluator, model: &Model, world: &World, values: &[Value]) -> Truth {
        let at_values = |e: &mut Evaluator, part: Term| {
            let function = e.evaluate(part);
            e.apply(&function, values)
        };
        let is_true = |e: &mut Evaluator, part| {
            let value = at_values(e, part);
            e.truth(&value)
        };
        let conclusion = |e: &mut Evaluator| {
            model.scene.take();
            match self.conclusion {
                Conclusion::Pure(claim) => is_true(e, claim),
                Conclusion::Entailment(p, q) => {
                    let (p, q) = (at_values(e, p), at_values(e, q));
                    model.entails_from(e, world, &p, &q)
                }
            }
        };
        e.spend(values.len() as u64)?;
        Ok(!e.implies(|e| is_true(e, self.premises), conclusion)?)
    }

    fn quote(
        &self,
        e: &Evaluator,
        model: &Model,
        world: &World,
        values: &[Value],
    ) -> Option<Counterexample> {
        let valued =
            |(variable, value): (&Term, _)| Some((*variable, e.quote(value, variable.ty())?));
        let values = self.variables.iter().zip(values).map(valued).collect::<Option<_>>()?;
        let function = |(number, body): &(Value, Value)| {
            let body = e.quote(body, Type::fun(model.types.value, model.types.program))?;
            Known::VFun.of(&[e.quote(number, Type::int())?]).ok().zip(Known::ELam.of(&[body]).ok())
        };
        let functions = e.entries(world.library.as_ref()?).iter().map(function);
        let invariant = Some(e.quote(&world.invariant, model.types.language)?);
        Some(Counterexample {
            values,
            functions: functions.collect::<Option<_>>()?,
            invariant,
            scene: None,
        })
    }

    /// Evaluates the statement on nothing but the candidate's terms, and adds how it fails.
    fn check(
        &self,
        e: &mut Evaluator,
        model: &Model,
        mut found: Counterexample,
    ) -> Option<Counterexample> {
        let values: Vec<_> = found.values.iter().map(|(_, value)| e.evaluate(*value)).collect();
        let mut world = World::first(e.evaluate(found.invariant?));
        for (name, function) in &found.functions {
            let ([number], [body]) = (name.as_known(Known::VFun)?, function.as_known(Known::ELam)?);
            world.defined.push((e.evaluate(number), e.evaluate(body)));
        }
        model.recording.set(true);
        let verdict = self.fails(e, model, &world, &values);
        model.recording.set(false);
        found.scene = model.scene.take();
        let anything = Term::lam(Term::var("t", model.types.trace), Term::boolean(true)).ok()?;
        found.invariant = found.invariant.filter(|invariant| *invariant != anything);
        found.name_values(Naming::new(e.env())).ok()?;
        verdict.ok()?.then_some(found)
    }
}

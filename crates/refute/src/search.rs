//! The outermost search, and the last check of what it finds.

use std::rc::Rc;

use septrace_kernel::{Term, Type};
use septrace_logic::{Budget, Env, Known, Result, Views};
use septrace_machine::{Evaluator, Naming, Truth, UNKNOWN, Value};

use crate::counterexample::Counterexample;
use crate::model::{Model, number_of};
use crate::problem::{Conclusion, Problem};
use crate::templates::Taste;
use crate::world::{Library, World};

/// The evaluator's steps are smaller than a budget's.
const STEPS_PER_BUDGET_STEP: u64 = 4;

/// The steps that one candidate may take, for each unit of reach.
const CANDIDATE_STEPS: u64 = 10_000;

/// Past this cost, a search that is still cheap is going nowhere.
const MAX_ALLOWANCE: u32 = 64;

/// With whether its invariant comes from an `inv` of the statement, and so need not be shown.
type Candidate = (Counterexample, bool);

/// Looks for a counterexample to a `Bool`. The world variable stands for the declared `fun`s, and
/// other free variables and type variables are arbitrary. The only error is being cancelled, or
/// lacking the built-in theories.
pub fn refute(env: &Env, statement: Term, budget: &Budget) -> Result<Option<Counterexample>> {
    let Ok(problem) = Problem::new(env, statement) else { return Ok(None) };
    let mut evaluator = Evaluator::new(env)?;
    let model = Rc::new(Model::new(&evaluator, problem.binders())?);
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
        let world =
            World { library: Library::Open(holes[1].clone()), ..World::first(holes[0].clone()) };
        let steps = CANDIDATE_STEPS * u64::from(e.reach);
        if !e.within(steps, |e| problem.fails(e, &model, &world, &holes[2..]))? {
            return Ok(false);
        }
        // An invariant that allows no run makes every triple true, which explains nothing.
        let empty = e.build(Known::Nil, &[]);
        if !is_stated(e, &world) && !e.within(steps, |e| e.satisfies(&world.invariant, &empty))? {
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
            for taste in [Taste::Simple, Taste::Stateful] {
                model.templates.taste.set(taste);
                if e.find(&types, allowance, &mut test).is_ok() {
                    return;
                }
                if !model.templates.were_both_needed() {
                    break;
                }
            }
        }
    });
    cancelled?;
    budget.spend((evaluator.steps() / STEPS_PER_BUDGET_STEP).min(budget.left()))?;
    Ok(found)
}

/// Whether the world's invariant comes from an `inv` of the statement.
fn is_stated(e: &Evaluator, world: &World) -> bool {
    matches!(e.resolve(&world.invariant), Ok(Value::Closure(_)))
}

impl Problem {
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
    ) -> Option<Candidate> {
        let valued =
            |(variable, value): (&Term, _)| Some((*variable, e.quote(value, variable.ty())?));
        let values = self.variables.iter().zip(values).map(valued).collect::<Option<_>>()?;
        let function = |(number, body): &(Value, Value)| {
            let body = e.quote(body, Type::fun(model.types.value, model.types.program))?;
            Known::VFun.of(&[e.quote(number, Type::int())?]).ok().zip(Known::ELam.of(&[body]).ok())
        };
        let Library::Open(library) = &world.library else { return None };
        let functions = e.entries(library).iter().map(function);
        let invariant = Some(e.quote(&world.invariant, model.types.language)?);
        let functions = functions.collect::<Option<_>>()?;
        Some((Counterexample { values, functions, invariant, scene: None }, is_stated(e, world)))
    }

    /// Evaluates the statement on nothing but the candidate's terms, and adds how it fails.
    fn check(
        &self,
        e: &mut Evaluator,
        model: &Model,
        (mut found, is_stated): Candidate,
    ) -> Option<Counterexample> {
        let values: Vec<_> = found.values.iter().map(|(_, value)| e.evaluate(*value)).collect();
        let function = |(name, function): &(Term, Term)| {
            Some((number_of(*name)?, e.evaluate(function.as_known::<1>(Known::ELam)?[0])))
        };
        let library = Library::Chosen(found.functions.iter().map(function).collect::<Option<_>>()?);
        let world = World { library, ..World::first(e.evaluate(found.invariant?)) };
        model.recording.set(true);
        let verdict = self.fails(e, model, &world, &values);
        model.recording.set(false);
        found.scene = model.scene.take();
        let anything = Term::lam(Term::var("t", model.types.trace), Term::boolean(true)).ok()?;
        let is_shown = |invariant: &Term| found.values.iter().any(|(_, value)| value == invariant);
        let is_news =
            |invariant: &Term| !is_stated && *invariant != anything && !is_shown(invariant);
        found.invariant = found.invariant.filter(is_news);
        found.name_values(Naming::new(e.env())).ok()?;
        verdict.ok()?.then_some(found)
    }
}

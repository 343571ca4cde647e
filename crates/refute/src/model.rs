//! The paper's model, as a theory for the evaluator: entailment, and the function environment.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashSet;
use septrace_kernel::{Term, Type};
use septrace_logic::terms::parameter_of;
use septrace_logic::{Entry, Fun, Known, KnownType, Result, Views};
use septrace_machine::{Evaluator, Partial, Template, Theory, Truth, UNKNOWN, Value};

use crate::counterexample::{Ending, Scene, State};
use crate::extend::Stage;
use crate::templates::Templates;
use crate::world::{Library, Resource, World};

pub struct Types {
    pub location: Type,
    pub value: Type,
    pub program: Type,
    pub trace: Type,
    pub language: Type,
}

pub struct Model {
    pub types: Types,
    pub templates: Templates,
    declared: BTreeMap<i64, Arc<Fun>>,
    /// The λs whose variables are worth showing.
    binders: FxHashSet<u64>,
    /// How often a verdict has depended on which functions exist.
    pub functions_consulted: Cell<u64>,
    /// Whether this is the last evaluation, in which failures are written down.
    pub recording: Cell<bool>,
    /// The latest failure. A quantifier stops at its first, so that is the one that counts.
    pub scene: RefCell<Option<Scene>>,
}

/// What the function environment has for a name.
pub enum Lookup {
    Defined(Value),
    /// It is up to the search.
    InLibrary(Value),
    /// A later world may give it any body.
    Undefined,
    /// It belongs to a declared `fun`, which this world lacks.
    Reserved,
}

impl Theory for Model {
    fn entails(&self, e: &mut Evaluator, left: &Value, right: &Value) -> Truth {
        e.for_all_of(self.types.language, &[], &mut |e, invariant| {
            self.entails_from(e, &World::first(invariant.clone()), left, right)
        })
    }

    fn templates(&self, ty: Type) -> &[Template] {
        self.templates.of(ty)
    }
}

pub fn number_of(name: Term) -> Option<i64> {
    name.as_known::<1>(Known::VFun)?[0].as_int()?.try_into().ok()
}

impl Model {
    pub fn new(e: &Evaluator, binders: FxHashSet<u64>) -> Result<Model> {
        let value = KnownType::Val.ty()?;
        let trace = KnownType::Seq.apply(&[value])?;
        let (location, program) = (KnownType::Loc.ty()?, KnownType::Exp.ty()?);
        let types =
            Types { location, value, program, trace, language: Type::fun(trace, Type::bool()) };
        let numbered = |entry: &Entry| {
            let Entry::Fun(fun) = entry else { return None };
            Some((number_of(fun.definition.equation.sides().ok()?.1)?, fun.clone()))
        };
        let declared = e.env().entries().filter_map(numbered).collect();
        let (functions_consulted, recording, scene) = Default::default();
        let templates = Templates::new(&types)?;
        Ok(Model { types, templates, declared, binders, functions_consulted, recording, scene })
    }

    /// Whether the entailment holds in this world and all later ones.
    pub fn entails_from(
        &self,
        e: &mut Evaluator,
        world: &World,
        left: &Value,
        right: &Value,
    ) -> Truth {
        self.for_all_models(e, world, left, &|e, world, resource| {
            let (verdict, inner) = self.observed(|| self.holds(e, world, right, resource));
            match (&verdict, inner) {
                (Ok(false), None) => self.record(e, resource, None, &|_| Some(Ending::Conclusion)),
                (Ok(false), inner) => *self.scene.borrow_mut() = inner,
                _ => {}
            }
            verdict
        })
    }

    /// Whether `test`, which is upward closed, holds wherever `assertion` does from this world on.
    pub fn for_all_models(
        &self,
        e: &mut Evaluator,
        world: &World,
        assertion: &Value,
        test: &dyn Fn(&mut Evaluator, &World, &Resource) -> Truth,
    ) -> Truth {
        let start = Stage::new(world, &Resource::unit(e), false);
        self.extend(e, start, assertion, &|e, Stage { world, resource, .. }| {
            let verdict = test(e, &world, &resource)?;
            // Building a state and testing one are separate code, so each checks the other.
            if !verdict && self.recording.replace(false) {
                let agreed = self.holds(e, &world, assertion, &resource);
                self.recording.set(true);
                if matches!(agreed, Ok(false)) {
                    return Err(UNKNOWN);
                }
            }
            Ok(verdict)
        })
    }

    /// Declared `fun`s have the numbers from 0, the library those after them, and λs the rest.
    pub fn look_up(&self, e: &mut Evaluator, world: &World, number: &Value) -> Partial<Lookup> {
        self.functions_consulted.update(|count| count + 1);
        for (name, body) in &world.defined {
            if e.equal(name, number)? {
                return Ok(Lookup::Defined(body.clone()));
            }
        }
        let last = self.declared.last_key_value().map_or(-1, |(number, _)| *number);
        if !e.at_most(number, &Value::Small(last))? {
            let chosen = match &world.library {
                Library::Open(table) => {
                    return Ok(Lookup::InLibrary(e.apply_finite(table, number)?));
                }
                Library::Chosen(chosen) => chosen,
            };
            for (name, body) in &**chosen {
                if e.equal(&Value::Small(*name), number)? {
                    return Ok(Lookup::InLibrary(body.clone()));
                }
            }
            return Ok(Lookup::Undefined);
        }
        if !e.at_most(&Value::Small(0), number)? {
            return Ok(Lookup::Undefined);
        }
        let Value::Small(number) = e.resolve(number)? else { return Err(UNKNOWN) };
        Ok(match self.declared.get(&number) {
            Some(fun) if world.declared => Lookup::Defined(e.evaluate(fun.body)),
            Some(_) => Lookup::Reserved,
            None => Lookup::Undefined,
        })
    }

    pub fn quote_state(&self, e: &mut Evaluator, resource: &Resource) -> Option<State> {
        let mut heap = Vec::new();
        for cell in &resource.heap {
            let location = Known::VLoc.of(&[e.quote(&cell.location, self.types.location)?]).ok()?;
            heap.push((location, e.quote(&cell.contents, self.types.value)?));
        }
        let trace = e.quote(&resource.trace, self.types.trace)?;
        Some(State { heap, trace, owns_trace: resource.owns_trace })
    }

    /// The verdict, with the last failure on the way to it. That failure is not kept.
    pub fn observed(&self, decide: impl FnOnce() -> Truth) -> (Truth, Option<Scene>) {
        let earlier = self.scene.take();
        (decide(), self.scene.replace(earlier))
    }

    /// Writes down a failure from the state `start`.
    pub fn record(
        &self,
        e: &mut Evaluator,
        start: &Resource,
        program: Option<&Value>,
        ending: &dyn Fn(&mut Evaluator) -> Option<Ending>,
    ) {
        if !self.recording.get() {
            return;
        }
        let scene = e.with_holes_filled(|e| {
            let witness = |(binder, value): (Term, Value)| {
                let variable = parameter_of(binder).ok()?;
                let is_stated = self.binders.contains(&binder.exact_serial());
                is_stated.then_some(variable).zip(e.quote(&value, variable.ty()))
            };
            let witnesses: Vec<_> = e.open_variables().into_iter().filter_map(witness).collect();
            let program = program.and_then(|program| e.quote(program, self.types.program));
            let mut ending = ending(e)?;
            if let Ending::Postcondition { inner: Some(inner), .. } = &mut ending {
                // The quantifiers that are open now were open then too.
                inner.witnesses.drain(..witnesses.len().min(inner.witnesses.len()));
            }
            Some(Scene { witnesses, program, start: self.quote_state(e, start)?, ending })
        });
        *self.scene.borrow_mut() = scene.flatten();
    }
}

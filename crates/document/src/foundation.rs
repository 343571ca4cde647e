//! Puts the model under `model/` in the place of the logic's axioms.
//!
//! The logic's opaque types and constants become the model's, and each axiom becomes the model's
//! theorem of that name. Nothing is then assumed, so `proved` means that the kernel needed no axiom.
//! The built-in theories are loaded once in a process, so this holds for the whole process.

use std::sync::{Arc, OnceLock};

use septrace_elab::Printer;
use septrace_kernel::{Const, Definition, Term, Thm};
use septrace_logic::{Entry, Env, world};
use septrace_syntax::Span;
use septrace_syntax::ast::Name;

use crate::module::Module;
use crate::theories::{LOGIC, Theory, built_in_names};
use crate::{Checker, Diagnostic, Report};

/// What a foundational check still takes on trust.
pub const TRUSTED: [&str; 3] = [
    "the kernel: classical higher-order logic with choice, datatypes and integers",
    "the parser and the elaborator, which say what a statement means",
    "the definitions that a statement uses, such as the step relation in core/steps.sl",
];

/// It imports a theorem for every rule.
const ROOT: &str = "model/soundness";

pub(crate) struct Model(Env);

static MODEL: OnceLock<Model> = OnceLock::new();

/// The model, if it stands in for the axioms in this process.
pub(crate) fn model() -> Option<&'static Model> {
    MODEL.get()
}

impl Checker {
    /// Checks the model, makes it the logic of this process, and checks `core/` on top of it.
    /// Gives a report for each of those theories, or `None` if the axioms are already in use.
    pub fn found_the_logic(&mut self) -> Option<Vec<Report>> {
        if LOGIC.iter().filter_map(|name| Theory::named(name)).any(|it| it.module.get().is_some()) {
            return None;
        }
        // The model's proofs run first. Once its constants are the logic's, the tactics would treat
        // them as connectives, and no longer as definitions.
        let mut reports = self.check_built_in(Theory::is_model);
        let root = self.load_built_in(Theory::named(ROOT)?).module;
        MODEL.get_or_init(|| Model(root.context.env.clone()));
        self.start();
        reports.extend(self.check_built_in(Theory::is_core));
        Some(reports)
    }

    fn check_built_in(&mut self, wanted: fn(&Theory) -> bool) -> Vec<Report> {
        let theories = built_in_names().into_iter().filter_map(Theory::named);
        let check = |theory: &'static Theory| {
            let module: Arc<Module> = self.load_built_in(theory).module;
            for theorem in module.theorems() {
                theorem.outcome();
            }
            module.report(theory.file().clone())
        };
        theories.filter(|theory| wanted(theory)).map(check).collect()
    }
}

impl Model {
    /// The model's proof of an axiom. The two statements must be the same term.
    pub(crate) fn rule(&self, env: &Env, name: &Name, statement: Term) -> Result<Thm, Diagnostic> {
        let proof = self.0.fact(&name.text).and_then(|fact| fact.theorem().ok());
        let proof = proof.ok_or_else(|| {
            let message = format!("the model does not prove the axiom `{}`", name.text);
            Diagnostic::error("unproved-rule", name.span, message)
                .with_help("a foundational check assumes nothing, so prove it as a theorem")
        })?;
        // A `Spec` is stated in `world()`. The model proves it in all worlds.
        let in_world = world().ok().and_then(|world| proof.specialize(&[world]).ok());
        let same = |theorem: &Thm| theorem.conclusion() == statement;
        Some(proof.clone()).filter(same).or(in_world.filter(same)).ok_or_else(|| {
            let message = format!("`{}` differs from the rule that the model proves", name.text);
            let proved = Printer::new(env).term(proof.conclusion());
            let notes = vec![format!("the model proves\n{proved}")];
            Diagnostic { notes, ..Diagnostic::error("different-rule", name.span, message) }
        })
    }

    /// What a declaration of the logic is in the model. What was opaque stays so to the tactics.
    pub(crate) fn interpret(&self, entry: Entry, span: Span) -> Result<Entry, Diagnostic> {
        let differs = |name: &str| {
            let message = format!("the model has no `{name}` that matches this declaration");
            Diagnostic::error("different-rule", span, message)
        };
        match &entry {
            Entry::OpaqueType(own, _) => (self.0.type_constructor(own.name()))
                .filter(|theirs| theirs.arity() == own.arity())
                .map(|found| Entry::OpaqueType(found, None))
                .ok_or_else(|| differs(own.name())),
            Entry::OpaqueConstant(own) => {
                (self.namesake(*own)).map(Entry::OpaqueConstant).ok_or_else(|| differs(own.name()))
            }
            // The model repeats the definitions that its rules mention.
            Entry::Definition(own) if self.0.constant(own.constant.name()).is_some() => {
                (self.namesake(own.constant).and_then(|theirs| self.0.definition(theirs)))
                    .filter(|theirs| body(own).is_some() && body(own) == body(theirs))
                    .map(|theirs| Entry::Definition(theirs.clone()))
                    .ok_or_else(|| differs(own.constant.name()))
            }
            _ => Ok(entry),
        }
    }

    fn namesake(&self, own: Const) -> Option<Const> {
        self.0.constant(own.name()).filter(|theirs| theirs.ty() == own.ty())
    }
}

/// `λparameters. body`.
fn body(definition: &Definition) -> Option<Term> {
    let (variables, equation) =
        septrace_logic::terms::open_foralls(definition.equation.conclusion()).ok()?;
    let [_, body] = equation.as_builtin(septrace_kernel::Builtin::Eq)?;
    Term::lams(&variables, body).ok()
}

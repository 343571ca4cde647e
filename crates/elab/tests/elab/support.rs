//! Loads declarations as a file would, but takes every theorem on trust.

use std::sync::LazyLock;

use septrace_elab::{Diagnostic, Elaborator, Result};
use septrace_kernel::{Thm, Type};
use septrace_logic::{Entry, Env, Fact};
use septrace_syntax::ast::{DeclarationKind, Theorem};
use septrace_syntax::{parse_file, parse_type};

/// The built-in theories that have notation.
pub fn core() -> Env {
    static CORE: LazyLock<Env> = LazyLock::new(|| {
        let mut env = Env::core();
        for text in [
            include_str!("../../../../theories/core/data.sl"),
            include_str!("../../../../theories/core/sequence.sl"),
            include_str!("../../../../theories/core/program.sl"),
            include_str!("../../../../theories/core/rules.sl"),
            include_str!("../../../../theories/core/markers.sl"),
        ] {
            let warnings = declare(&mut env, text).unwrap_or_else(|e| panic!("{}", show(text, &e)));
            assert_eq!(warnings, []);
        }
        env
    });
    let mut env = Env::new();
    env.import(&CORE);
    env
}

/// Adds the declarations of `text`, and gives the warnings.
pub fn declare(env: &mut Env, text: &str) -> Result<Vec<Diagnostic>> {
    let mut warnings = Vec::new();
    for declaration in parse_file(text) {
        let mut elaborator = Elaborator::new(env);
        let entry = match &declaration.kind {
            DeclarationKind::Import(_) | DeclarationKind::Budget(_) => continue,
            DeclarationKind::Type(ty) => elaborator.datatype(ty)?,
            DeclarationKind::Def(def) => elaborator.def(def)?,
            DeclarationKind::Inductive(inductive) => elaborator.inductive(inductive)?,
            DeclarationKind::Fun(fun) => elaborator.fun(fun)?,
            DeclarationKind::Theorem(Theorem { claim, .. }) | DeclarationKind::Axiom(claim) => {
                let (name, statement) = (&claim.name.text, elaborator.claim(claim)?.meaning);
                Entry::Fact(Fact::local(name, Thm::axiom(name, statement).unwrap()))
            }
            DeclarationKind::AxiomType { name, parameters } => {
                elaborator.axiom_type(name, parameters)?
            }
            DeclarationKind::AxiomDef { name, ty } => elaborator.axiom_def(name, ty)?,
            DeclarationKind::Broken { error, .. } => panic!("{error:?} in {text}"),
        };
        warnings.append(&mut elaborator.warnings);
        env.add(entry);
    }
    Ok(warnings)
}

/// The code, the text pointed at, the message and the help.
pub fn show(text: &str, diagnostic: &Diagnostic) -> String {
    let Diagnostic { span, code, message, help } = diagnostic;
    let help = help.as_ref().map(|help| format!("\n  help: {help}")).unwrap_or_default();
    format!("{code} at `{}`\n  {message}{help}", &text[span.range()])
}

pub fn ty(env: &Env, text: &str) -> Type {
    Elaborator::new(env).ty(&parse_type(text).unwrap()).unwrap()
}

//! Loads declarations as a file would, but takes every theorem on trust.

use std::sync::LazyLock;

use septrace_elab::{Diagnostic, Elaborator, Outline, Printer, Result, Scope};
use septrace_kernel::{Term, Thm, Type};
use septrace_logic::terms::open_all;
use septrace_logic::{Entry, Env, Fact};
use septrace_syntax::ast::{DeclarationKind, TacticKind, Theorem};
use septrace_syntax::{parse_file, parse_tactics, parse_term, parse_type};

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
            DeclarationKind::Subtype(subtype) => {
                elaborator.subtype(subtype)?.into_iter().for_each(|entry| env.add(entry));
                continue;
            }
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
            DeclarationKind::Protocol(_) => panic!("a protocol is not elaborated: {text}"),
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

/// The variables that most tests use.
const VARIABLES: &str = "(n m: Nat) (i j: Int) (v w p: Val) (l: Loc) (b c: Bool) (P Q R: Prop) \
    (S T: Spec) (t u: Trace) (ns: seq Nat) (is: seq Int) (e: Exp) (L: Trace → Bool) \
    (F: Val → Prop) (g: Nat → Int) (bs: seq Bool)";

/// The core theories, a few declarations, and a variable of each kind.
pub struct Setting {
    pub env: Env,
    pub scope: Scope,
}

impl Setting {
    pub fn new() -> Setting {
        let mut env = core();
        let declarations = "type Tree('a) := | Leaf | Node(Tree('a), 'a, Tree('a))  fun f(x) := x";
        declare(&mut env, declarations).unwrap();
        let function = parse_term(&format!("λ{VARIABLES}. ⊤")).unwrap();
        let function = Elaborator::new(&env).term(&function, None).unwrap();
        let is_lambda = |term: Term| term.ty().as_fun().map(|_| term);
        Setting { env, scope: Scope::of(&open_all(function, is_lambda).unwrap().0) }
    }

    pub fn elaborator(&self) -> Elaborator<'_> {
        Elaborator::in_scope(&self.env, &self.scope)
    }

    pub fn printer(&self) -> Printer<'_> {
        Printer::in_scope(&self.env, &self.scope)
    }

    pub fn term(&self, text: &str) -> Term {
        let tree = parse_term(text).unwrap_or_else(|error| panic!("{text}: {error:?}"));
        self.elaborator().term(&tree, None).unwrap_or_else(|e| panic!("{text}: {}", show(text, &e)))
    }

    pub fn outline(&self, body: &str) -> Result<Outline> {
        let mut tactics = parse_tactics(&format!("outline {body} qed")).unwrap();
        let TacticKind::Outline(outline) = tactics.remove(0).kind else { panic!("not an outline") };
        self.elaborator().outline(&outline.body)
    }
}

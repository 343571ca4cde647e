//! Checks files declaration by declaration, and follows their imports.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::Ordering;

use rustc_hash::FxHashMap;
use septrace_logic::{Entry, Env};
use septrace_syntax::Source;
use septrace_syntax::ast::{self, DeclarationKind};

use crate::context::Context;
use crate::editor::Overlay;
use crate::grade::Sandbox;
use crate::imports::{Home, folder_of, identity};
use crate::module::{Item, Module, import_problem};
use crate::theorem::Cancel;
use crate::theories::{LOGIC, PRELUDE, Theory};
use crate::{Diagnostic, Finding, Report, SourceFile, imports};

/// Checks files. It remembers the ones that it has loaded, so make a new one when they change.
/// Run it on a thread with [`crate::STACK_BYTES`] of stack.
#[derive(Default)]
pub struct Checker {
    pub(crate) loaded: FxHashMap<PathBuf, Loaded>,
    /// The files whose declarations are being checked, importers first.
    loading: Vec<(Identity, String)>,
    observer: Option<Observer>,
    pub(crate) cancel: Cancel,
    /// Keep users' theorems whole, so that they can be stepped through.
    pub(crate) keeps_theorems: bool,
    /// Put off every proof, as running a program needs none.
    pub(crate) skips_proofs: bool,
    /// Set while a submission is graded.
    pub(crate) sandbox: Option<Sandbox>,
    /// Set in an editor, whose unsaved texts stand in for files.
    pub(crate) overlay: Option<Overlay>,
}

type Observer = Box<dyn Fn(&str) + Send>;

#[derive(Clone)]
pub(crate) struct Loaded {
    pub file: Arc<SourceFile>,
    pub module: Arc<Module>,
    pub is_built_in: bool,
}

#[derive(PartialEq)]
enum Identity {
    Disk(PathBuf),
    BuiltIn(&'static str),
}

impl Checker {
    pub fn new() -> Checker {
        Checker::default()
    }

    /// Calls `observer` with each theorem's name before its proof runs.
    pub fn observed_by(self, observer: impl Fn(&str) + Send + 'static) -> Checker {
        Checker { observer: Some(Box::new(observer)), ..self }
    }

    pub fn check(&mut self, file: SourceFile) -> Report {
        let file = Arc::new(file);
        self.check_module(&file).report(file)
    }

    /// Loads a file and runs all its proofs, even if it is a built-in theory.
    pub(crate) fn check_module(&mut self, file: &Arc<SourceFile>) -> Arc<Module> {
        let module = self.load(file).module;
        // What is wrong with a file in a cycle depends on where the cycle was entered.
        self.loaded.retain(|_, loaded| !loaded.module.in_cycle);
        for theorem in module.theorems().filter(|theorem| theorem.outcome.get().is_none()) {
            if self.is_cancelled() {
                break;
            }
            self.observe(&theorem.info.name);
            theorem.outcome();
        }
        module
    }

    /// A checker like this one that reads every file afresh.
    pub(crate) fn renewed(&self) -> Checker {
        Checker {
            cancel: self.cancel.clone(),
            keeps_theorems: self.keeps_theorems,
            ..Checker::new()
        }
    }

    pub(crate) fn is_cancelled(&self) -> bool {
        self.cancel.load(Ordering::Relaxed)
    }

    fn observe(&self, theorem: &str) {
        if let Some(observer) = &self.observer {
            observer(theorem);
        }
    }

    /// The context in which a user's file starts.
    pub(crate) fn start(&mut self) -> Module {
        let mut env = Env::new();
        let prelude = Theory::named(PRELUDE).map(|prelude| self.load_built_in(prelude));
        let mut problems = Vec::new();
        if let Some(prelude) = prelude {
            env.import(&prelude.module.context.env);
            problems.extend(prelude.problem(Default::default()).map(Finding::Diagnostic));
        }
        let items = problems.into_iter().map(Item::Finding).collect();
        Module { items, ..Module::new(Context::new(env, false)) }
    }

    pub(crate) fn load(&mut self, file: &Arc<SourceFile>) -> Loaded {
        let key = file.path().map(identity);
        let known = key.as_ref().and_then(|key| self.loaded.get(key));
        if let Some(known) = known.filter(|known| known.file.text() == file.text()) {
            return Loaded { file: file.clone(), ..known.clone() };
        }
        let depth = self.loading.len();
        self.loading.extend(key.clone().map(|key| (Identity::Disk(key), file.name().to_string())));
        let home = Home::Folder(folder_of(file.path()));
        let loaded = match self.same_as_built_in(file, home) {
            Some(built_in) => Loaded { file: file.clone(), ..built_in },
            None => {
                let start = self.start();
                let module = Arc::new(self.read(start, file.text(), home));
                Loaded { file: file.clone(), module, is_built_in: false }
            }
        };
        self.loading.truncate(depth);
        let key = key.filter(|_| !self.is_cancelled());
        self.loaded.extend(key.map(|key| (key, loaded.clone())));
        loaded
    }

    /// Runs `work` as a part of loading `file`, so that an import which leads back is refused.
    pub(crate) fn while_loading(&mut self, file: &SourceFile, work: impl FnOnce(&mut Checker)) {
        let own = file.path().map(|path| (Identity::Disk(identity(path)), file.name().to_string()));
        self.loading = Vec::from_iter(own);
        work(self);
        self.loading.clear();
        self.loaded.retain(|_, loaded| !loaded.module.in_cycle);
    }

    /// A copy of a built-in theory, whose imports are the built-in ones too, is that theory.
    /// Checked as a new file, one under `core/` would declare a second logic beside the first.
    pub(crate) fn same_as_built_in(&mut self, file: &SourceFile, home: Home) -> Option<Loaded> {
        let theory = Theory::with_text(file.text())?;
        self.start();
        for declaration in Source::new(file.text()).declarations_without_proofs() {
            if let DeclarationKind::Import(path) = &declaration.kind {
                let mut scratch = Module::new(Context::new(Env::new(), false));
                let found = self.find(path, home, &mut scratch).ok()?;
                let expected = self.find(path, Home::BuiltIn(theory), &mut scratch).ok()?;
                if !Arc::ptr_eq(&found.module, &expected.module) {
                    return None;
                }
            }
        }
        Some(self.load_built_in(theory))
    }

    pub(crate) fn load_built_in(&mut self, theory: &'static Theory) -> Loaded {
        let module = theory.module.get_or_init(|| {
            // Every later check shares the result, so it must not be cut short.
            let cancel = std::mem::take(&mut self.cancel);
            self.loading.push((Identity::BuiltIn(&theory.name), theory.name.clone()));
            let start = match theory.name.as_str() {
                _ if theory.is_core() => {
                    Module::new(Context::new(Env::core(), LOGIC.contains(&theory.name.as_str())))
                }
                name if name == PRELUDE || theory.is_model() => {
                    Module::new(Context::new(Env::new(), false))
                }
                _ => self.start(),
            };
            let module = self.read(start, theory.file().text(), Home::BuiltIn(theory));
            self.loading.pop();
            self.cancel = cancel;
            Arc::new(module)
        });
        Loaded { file: theory.file().clone(), module: module.clone(), is_built_in: true }
    }

    fn read(&mut self, mut module: Module, text: &str, home: Home) -> Module {
        let source = Arc::new(Source::new(text));
        let declarations = match home {
            Home::BuiltIn(_) => source.declarations_without_proofs(),
            Home::Folder(_) => source.declarations(),
        };
        for declaration in declarations {
            if self.is_cancelled() {
                break;
            }
            self.declare(&mut module, &declaration, &source, home);
        }
        module
    }

    /// Adds one declaration to `module`. A built-in theorem's proof is put off.
    pub(crate) fn declare(
        &mut self,
        module: &mut Module,
        declaration: &ast::Declaration,
        source: &Arc<Source>,
        home: Home,
    ) {
        let declared = module.context.declare(declaration, source);
        module.items.extend(declared.findings.into_iter().map(Item::Finding));
        if let DeclarationKind::Import(path) = &declaration.kind {
            let problem = self.import(path, home, module).unwrap_or_else(Some);
            module.items.extend(problem.map(|problem| Item::Finding(Finding::Diagnostic(problem))));
        }
        if let (Some(automaton), Some(name)) = (&declared.automaton, declaration.name()) {
            self.declare_protocol(module, (name, declaration.span), automaton);
        }
        let (Some(mut theorem), DeclarationKind::Theorem(parsed)) =
            (declared.theorem, &declaration.kind)
        else {
            return;
        };
        let is_put_off = self.skips_proofs || matches!(home, Home::BuiltIn(_));
        if let (Some(sandbox), false) = (&self.sandbox, is_put_off) {
            sandbox.limit(&mut theorem);
        }
        let theorem = Arc::new(theorem);
        if !is_put_off {
            self.observe(&theorem.info.name);
            theorem.outcome.get_or_init(|| theorem.prove(&parsed.proof, &self.cancel));
        }
        let fact = match &mut self.sandbox {
            Some(sandbox) if !is_put_off => sandbox.fact(&theorem),
            _ => theorem.fact(),
        };
        let findings = theorem.outcome.get().map(|it| it.findings());
        match findings.filter(|_| !self.keeps_theorems) {
            Some(findings) => module.items.extend(findings.map(Item::Finding)),
            None => module.items.push(Item::Theorem(theorem.clone())),
        }
        // With no other copy left, the environment is updated in place.
        drop(theorem);
        module.context.env.add(Entry::Fact(fact));
    }

    /// `Ok` holds any problem that the imported file itself has.
    fn import(
        &mut self,
        path: &ast::Name,
        home: Home,
        importer: &mut Module,
    ) -> Result<Option<Diagnostic>, Diagnostic> {
        let found = self.find(path, home, importer)?;
        importer.context.import(&found.module.context);
        importer.in_cycle |= found.module.in_cycle;
        importer.dependencies.extend(found.module.dependencies.iter().cloned());
        importer.dependencies.sort();
        importer.dependencies.dedup();
        Ok(found.problem(path.span))
    }

    fn find(
        &mut self,
        path: &ast::Name,
        home: Home,
        importer: &mut Module,
    ) -> Result<Loaded, Diagnostic> {
        let name = path.text.strip_suffix(".sl").unwrap_or(&path.text);
        let place = match (home, &self.sandbox) {
            (Home::Folder(folder), None) => Some(imports::place(folder, name)),
            (Home::Folder(folder), Some(sandbox)) => sandbox.place(folder, name),
            (Home::BuiltIn(_), _) => None,
        };
        let theory = match (home, place) {
            (Home::BuiltIn(theory), _) => theory.import(name),
            (_, None) => {
                let message = format!("there is no `{name}.sl` in the submission's folder");
                Some(Theory::named(name).ok_or(Diagnostic::error(
                    "unknown-import",
                    path.span,
                    message,
                ))?)
            }
            (_, Some(place)) => {
                importer.dependencies.push(place.clone());
                let opened = match &mut self.overlay {
                    Some(overlay) => overlay.open(&place),
                    None => imports::open(&place),
                };
                match opened {
                    Ok(file) => {
                        self.refuse_cycle(Identity::Disk(identity(&place)), path, importer)?;
                        return Ok(self.load(&Arc::new(file)));
                    }
                    Err(error) if imports::is_absent(&error) => Theory::named(name),
                    Err(error) => {
                        let message = crate::unreadable(&place, &error);
                        return Err(Diagnostic::error("import", path.span, message));
                    }
                }
            }
        };
        let theory = theory.ok_or_else(|| imports::not_found(name, path.span, home))?;
        self.refuse_cycle(Identity::BuiltIn(&theory.name), path, importer)?;
        Ok(self.load_built_in(theory))
    }

    fn refuse_cycle(
        &self,
        wanted: Identity,
        path: &ast::Name,
        importer: &mut Module,
    ) -> Result<(), Diagnostic> {
        let Some(first) = self.loading.iter().position(|(identity, _)| *identity == wanted) else {
            return Ok(());
        };
        importer.in_cycle = true;
        let names: Vec<_> =
            self.loading[first..].iter().map(|(_, name)| format!("`{name}`")).collect();
        let message = match &names[..] {
            [only] => format!("{only} imports itself"),
            _ => format!(
                "imports go round in a cycle: {} imports {}",
                names.join(" imports "),
                names[0]
            ),
        };
        Err(Diagnostic::error("import-cycle", path.span, message))
    }
}

impl Loaded {
    /// Which of a built-in theory's proofs have run depends on timing, so those are left out.
    fn problem(&self, at: septrace_syntax::Span) -> Option<Diagnostic> {
        let statement_findings = || {
            let finding = |item: &Item| match item {
                Item::Finding(finding) => Some(finding.clone()),
                Item::Theorem(_) | Item::Protocol(_) => None,
            };
            self.module.items.iter().filter_map(finding).collect()
        };
        let findings = if self.is_built_in { statement_findings() } else { self.module.findings() };
        import_problem(&findings, &self.file, at)
    }
}

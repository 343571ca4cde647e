//! Checks the expansion of a `protocol`, and declares what it proves.

use std::path::Path;
use std::sync::Arc;

use septrace_logic::{Entry, Env};
use septrace_protocol::{Automaton, Problem, THEORY, declared_names};
use septrace_syntax::ast::{self, DeclarationKind};
use septrace_syntax::{Source, Span};

use crate::imports::Home;
use crate::module::{Item, Module};
use crate::theories::Theory;
use crate::{Checker, Diagnostic, Finding, Severity, SourceFile, Verdict};

/// It has `obeys`, which the linking theorem mentions.
const SEMANTICS: &str = "semantics";

/// The text that a protocol stands for, checked as a file of its own.
pub(crate) struct Expansion {
    pub protocol: ast::Name,
    /// The whole `protocol` declaration.
    span: Span,
    pub file: Arc<SourceFile>,
    pub module: Module,
}

impl From<Problem> for Diagnostic {
    fn from(Problem { is_error, code, span, message, help }: Problem) -> Diagnostic {
        let severity = if is_error { Severity::Error } else { Severity::Warning };
        Diagnostic { severity, ..Diagnostic::error(code, span, message).with_help(help) }
    }
}

impl Checker {
    pub(crate) fn declare_protocol(
        &mut self,
        module: &mut Module,
        (protocol, span): (&ast::Name, Span),
        automaton: &Automaton,
    ) {
        let text = automaton.expansion();
        let file = Arc::new(SourceFile::new(&format!("<protocol {}>", protocol.text), &text));
        let expanded = self.check_expansion(&file);
        let env = &mut module.context.env;
        if let Some(semantics) = Theory::named(SEMANTICS) {
            env.import_behind(&self.load_built_in(semantics).module.context.env);
        }
        let (own, names) = (&expanded.context.env, declared_names(&protocol.text));
        let entries = names.iter().filter(|name| own.declares(name));
        entries.filter_map(|name| entry_named(own, name)).for_each(|entry| env.add(entry));
        let expansion =
            Arc::new(Expansion { protocol: protocol.clone(), span, file, module: expanded });
        module.context.expansions.insert_mut(protocol.text.clone(), expansion.clone());
        module.items.push(Item::Protocol(expansion));
    }

    /// The user's names, hints and budget have no part in it, and nor have a grader's limits.
    fn check_expansion(&mut self, file: &SourceFile) -> Module {
        let mut module = self.start();
        if let Some(theory) = Theory::named(THEORY) {
            module.context.env.import(&self.load_built_in(theory).module.context.env);
        }
        let keeps_theorems = std::mem::replace(&mut self.keeps_theorems, true);
        let sandbox = self.sandbox.take();
        let source = Arc::new(Source::new(file.text()));
        for declaration in source.declarations() {
            if !matches!(declaration.kind, DeclarationKind::Import(_)) {
                self.declare(&mut module, &declaration, &source, Home::Folder(Path::new("")));
            }
        }
        (self.keeps_theorems, self.sandbox) = (keeps_theorems, sandbox);
        module
    }
}

fn entry_named(env: &Env, name: &str) -> Option<Entry> {
    let constant = env.constant(name).and_then(|constant| env.declaration(constant));
    constant.cloned().or_else(|| env.fact(name).cloned().map(Entry::Fact))
}

impl Expansion {
    /// The verdicts on the declared theorems, and the first error if there is one, all placed at
    /// the `protocol` declaration.
    pub(crate) fn findings(&self) -> Vec<Finding> {
        let report = self.module.report(self.file.clone());
        let error = report.diagnostics().find(|found| found.is_error()).map(|error| {
            let (name, line) = (&self.protocol.text, self.file.position(error.span.start).line);
            let message =
                format!("line {line} of this protocol's expansion fails: {}", error.message);
            Diagnostic::error(error.code, self.protocol.span, message)
                .with_help(format!("`:print {name}` in the REPL shows the expansion"))
        });
        let names = declared_names(&self.protocol.text);
        let verdicts = report.verdicts().filter(|verdict| names.contains(&verdict.name));
        let verdicts = verdicts.map(|verdict| Verdict { span: self.span, ..verdict.clone() });
        error.map(Finding::Diagnostic).into_iter().chain(verdicts.map(Finding::Theorem)).collect()
    }

    /// The text of the declaration `name`, with its comment, unless `env` means another by that.
    pub(crate) fn text_of(&self, name: &str, env: &Env) -> Option<String> {
        let own = &self.module.context.env;
        let is_hidden = env.constant(name).is_some_and(|it| own.constant(name) != Some(it))
            || env.fact(name).is_some_and(|it| own.fact(name) != Some(it));
        if is_hidden || !own.declares(name) {
            return None;
        }
        let declarations = Source::new(self.file.text()).declarations_without_proofs();
        let found = declarations.iter().find(|it| it.name().is_some_and(|own| own.text == name))?;
        let comment = found.doc.iter().flat_map(|text| text.lines());
        let comment: String = comment.map(|line| format!("/// {line}\n")).collect();
        Some(comment + &self.file.text()[found.span.range()])
    }
}

//! The state of a file between two declarations, and what each declaration does to it.

use std::sync::{Arc, OnceLock};

use rpds::{HashTrieSetSync, RedBlackTreeMapSync};
use septrace_elab::{Elaborator, Statement};
use septrace_logic::{Budget, Entry, Env, Fact, FactInfo};
use septrace_protocol::{Automaton, declared_names};
use septrace_syntax::ast::{self, DeclarationKind, Keyword};
use septrace_syntax::{Source, Span, continues_name};

use crate::attributes::Attributes;
use crate::foundation;
use crate::guard::{guarded, internal_error};
use crate::protocol::Expansion;
use crate::theorem::Theorem;
use crate::trust::{self, Origin};
use crate::{Diagnostic, Finding, Status, Verdict};

/// A copy costs little.
#[derive(Clone)]
pub(crate) struct Context {
    pub env: Env,
    /// Those of the protocols in scope, by name.
    pub expansions: RedBlackTreeMapSync<String, Arc<Expansion>>,
    /// Set by `budget N`.
    budget: u64,
    /// The names whose declarations had errors.
    broken: HashTrieSetSync<String>,
    /// This is one of the built-in theories that state the logic.
    states_the_logic: bool,
}

/// What a declaration gave. A theorem or a protocol has proofs to run, and is not yet in the
/// environment.
pub(crate) struct Declared {
    pub findings: Vec<Finding>,
    pub theorem: Option<Theorem>,
    pub automaton: Option<Automaton>,
}

impl From<septrace_elab::Diagnostic> for Diagnostic {
    fn from(error: septrace_elab::Diagnostic) -> Diagnostic {
        Diagnostic { help: error.help, ..Diagnostic::error(error.code, error.span, error.message) }
    }
}

/// Runs the elaborator, and adds its warnings to `diagnostics`.
pub(crate) fn elaborate<T>(
    mut elaborator: Elaborator,
    span: Span,
    diagnostics: &mut Vec<Diagnostic>,
    work: impl FnOnce(&mut Elaborator) -> septrace_elab::Result<T>,
) -> Result<T, Diagnostic> {
    let result = guarded(span, || work(&mut elaborator))?;
    diagnostics.extend(
        elaborator
            .warnings
            .into_iter()
            .map(|warning| Diagnostic { severity: crate::Severity::Warning, ..warning.into() }),
    );
    Ok(result?)
}

/// Every name that a declaration introduces, and whether it is the name of a type.
fn introduced(declaration: &ast::Declaration) -> Vec<(ast::Name, bool)> {
    let (is_type, more) = match &declaration.kind {
        DeclarationKind::Protocol(ast::Protocol { name, .. })
        | DeclarationKind::Broken { keyword: Some(Keyword::Protocol), name: Some(name), .. } => {
            let declared = |text| (ast::Name { text, span: name.span }, false);
            return declared_names(&name.text).map(declared).into();
        }
        DeclarationKind::Type(ty) => (true, ty.constructors.iter().map(|c| &c.name).collect()),
        DeclarationKind::Inductive(it) => (false, it.rules.iter().map(|rule| &rule.name).collect()),
        DeclarationKind::Subtype(it) => (true, vec![&it.wrap, &it.unwrap]),
        DeclarationKind::AxiomType { .. } => (true, Vec::new()),
        DeclarationKind::Broken { keyword, .. } => (*keyword == Some(Keyword::Type), Vec::new()),
        _ => (false, Vec::new()),
    };
    let own = declaration.name().map(|name| (name.clone(), is_type));
    own.into_iter().chain(more.into_iter().map(|name| (name.clone(), false))).collect()
}

impl Context {
    pub(crate) fn new(env: Env, states_the_logic: bool) -> Context {
        let (expansions, broken) = Default::default();
        Context { env, expansions, budget: 1, broken, states_the_logic }
    }

    pub(crate) fn steps(&self) -> u64 {
        Budget::DEFAULT_STEPS.saturating_mul(self.budget)
    }

    /// Handles every kind of declaration but `import`.
    pub(crate) fn declare(
        &mut self,
        declaration: &ast::Declaration,
        source: &Arc<Source>,
    ) -> Declared {
        let mut diagnostics = Vec::new();
        let attributes = Attributes::read(declaration, &mut diagnostics);
        let result = self.check_names(declaration, source).and_then(|()| {
            self.elaborate_declaration(declaration, attributes, source, &mut diagnostics)
        });
        let automaton = match (&result, &declaration.kind) {
            (Ok(_), DeclarationKind::Protocol(protocol)) => {
                let (automaton, problems) = Automaton::of(protocol);
                diagnostics.extend(problems.into_iter().map(Diagnostic::from));
                if automaton.is_none() {
                    self.give_up(declaration, source);
                }
                automaton
            }
            _ => None,
        };
        let mut findings: Vec<_> = diagnostics.into_iter().map(Finding::Diagnostic).collect();
        let theorem = result.unwrap_or_else(|error| {
            findings.push(Finding::Diagnostic(self.blame_broken_name(error, source.text())));
            findings.extend(self.give_up(declaration, source));
            None
        });
        Declared { findings, theorem, automaton }
    }

    /// Adds what another file declares, and what it failed to declare.
    pub(crate) fn import(&mut self, other: &Context) {
        self.env.import(&other.env);
        for (name, expansion) in &other.expansions {
            self.expansions.insert_mut(name.clone(), expansion.clone());
        }
        let is_mended = |name: &str| other.env.declares(name) || other.env.declares_type(name);
        for name in other.broken.iter().filter(|name| !is_mended(name)) {
            self.broken.insert_mut(name.clone());
        }
    }

    /// What is left to report of a declaration with an error.
    fn give_up(&mut self, declaration: &ast::Declaration, source: &Source) -> Vec<Finding> {
        for (name, is_type) in introduced(declaration) {
            if !self.declares(&name, is_type) {
                self.broken.insert_mut(name.text);
            }
        }
        let (name, proof_error) = match &declaration.kind {
            DeclarationKind::Theorem(theorem) => {
                let proof =
                    theorem.proof_start.map(|_| source.theorem_proof(proof_span(declaration)));
                (&theorem.claim.name, proof.and_then(Result::err))
            }
            DeclarationKind::Broken {
                keyword: Some(Keyword::Theorem), name: Some(name), ..
            } => (name, None),
            _ => return Vec::new(),
        };
        let (name, span) = (name.text.clone(), declaration.span);
        let verdict = Verdict { name, span, status: Status::Error, assumes: Vec::new() };
        let proof_error = proof_error.map(|error| Finding::Diagnostic(error.into()));
        proof_error.into_iter().chain([Finding::Theorem(verdict)]).collect()
    }

    fn declares(&self, name: &ast::Name, is_type: bool) -> bool {
        if is_type { self.env.declares_type(&name.text) } else { self.env.declares(&name.text) }
    }

    fn check_names(
        &self,
        declaration: &ast::Declaration,
        source: &Source,
    ) -> Result<(), Diagnostic> {
        if let DeclarationKind::Broken { error, .. } = &declaration.kind {
            return Err(error.clone().into());
        }
        let mut seen = rustc_hash::FxHashSet::default();
        let names = introduced(declaration);
        for (name, is_type) in &names {
            if self.declares(name, *is_type) || !seen.insert((name.text.as_str(), *is_type)) {
                let mut message = format!("`{}` is already declared in this file", name.text);
                if matches!(declaration.kind, DeclarationKind::Protocol(_)) {
                    message += ", and this protocol would declare it too";
                }
                let error = Diagnostic::error("declared-twice", name.span, message);
                return Err(error.with_help("give one of the two another name"));
            }
        }
        if self.broken.is_empty() || matches!(declaration.kind, DeclarationKind::Protocol(_)) {
            return Ok(());
        }
        // A broken declaration must not let the imported name that it was to shadow show through.
        let hidden = |word: &str| {
            self.broken.contains(word)
                && !seen.contains(&(word, false))
                && !seen.contains(&(word, true))
                && ((self.env.constant(word).is_some() && !self.env.declares(word))
                    || (self.env.type_constructor(word).is_some() && !self.env.declares_type(word)))
        };
        let statement = Span::new(declaration.span.start, proof_span(declaration).start);
        match source.words(statement).find(|(_, word)| hidden(word)) {
            Some((span, word)) => Err(uses_broken_name(span, word)),
            None => Ok(()),
        }
    }

    /// Rewords "unknown name" for a name whose declaration had an error.
    pub(crate) fn blame_broken_name(&self, error: Diagnostic, text: &str) -> Diagnostic {
        let marked = text.get(error.span.range()).unwrap_or_default();
        let word = marked.split(|c| !continues_name(c)).next().unwrap_or_default();
        match error.code.starts_with("unknown") && self.broken.contains(word) {
            true => uses_broken_name(error.span, word),
            false => error,
        }
    }

    fn elaborate_declaration(
        &mut self,
        declaration: &ast::Declaration,
        attributes: Attributes,
        source: &Arc<Source>,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Result<Option<Theorem>, Diagnostic> {
        let span = declaration.name().map_or(declaration.span, |name| name.span);
        let elaborator = Elaborator::new(&self.env);
        let info = |claim: &ast::Claim, statement: &Statement| FactInfo {
            hints: attributes.hints.clone(),
            written: as_written(statement),
            documentation: declaration.doc.clone(),
            ..FactInfo::named(&claim.name.text)
        };
        let entry = match &declaration.kind {
            DeclarationKind::Budget(factor) => {
                self.budget = *factor;
                return Ok(None);
            }
            DeclarationKind::Theorem(ast::Theorem { claim, .. }) => {
                let statement = elaborate(elaborator, span, diagnostics, |it| it.claim(claim))?;
                return Ok(Some(Theorem {
                    context: self.clone(),
                    info: info(claim, &statement),
                    statement,
                    steps: self.steps().saturating_mul(attributes.budget),
                    restriction: attributes.restriction,
                    source: source.clone(),
                    span: declaration.span,
                    name_span: span,
                    proof_span: proof_span(declaration),
                    outcome: OnceLock::new(),
                }));
            }
            DeclarationKind::Axiom(claim) => {
                let statement = elaborate(elaborator, span, diagnostics, |it| it.claim(claim))?;
                let name = &claim.name.text;
                let assume = |origin| trust::assume(name, statement.meaning, origin);
                let axiom = match foundation::model() {
                    Some(model) => {
                        model.rule(&self.env, &claim.name, statement.meaning).or_else(|e| {
                            diagnostics.push(e);
                            assume(Origin::Declaration(name.clone()))
                        })
                    }
                    None if self.states_the_logic => assume(Origin::Logic),
                    None => assume(Origin::Declaration(name.clone())),
                };
                let axiom = axiom.map_err(|error| internal_error(span, error))?;
                Some(Entry::Fact(Fact::new(info(claim, &statement), axiom)))
            }
            DeclarationKind::Subtype(subtype) => {
                let entries = elaborate(elaborator, span, diagnostics, |it| it.subtype(subtype))?;
                entries.into_iter().for_each(|entry| self.env.add(entry));
                return Ok(None);
            }
            kind => {
                let entry = elaborate(elaborator, span, diagnostics, |it| {
                    definition(it, kind).transpose()
                })?;
                match (entry, foundation::model().filter(|_| self.states_the_logic)) {
                    (Some(entry), Some(model)) => Some(model.interpret(entry, span)?),
                    (entry, _) => entry,
                }
            }
        };
        if let Some(entry) = entry {
            self.env.add(entry);
        }
        Ok(None)
    }
}

pub(crate) fn definition(
    elaborator: &mut Elaborator,
    kind: &DeclarationKind,
) -> Option<septrace_elab::Result<Entry>> {
    Some(match kind {
        DeclarationKind::Type(declaration) => elaborator.datatype(declaration),
        DeclarationKind::Def(def) => elaborator.def(def),
        DeclarationKind::Inductive(inductive) => elaborator.inductive(inductive),
        DeclarationKind::Fun(fun) => elaborator.fun(fun),
        DeclarationKind::AxiomType { name, parameters } => elaborator.axiom_type(name, parameters),
        DeclarationKind::AxiomDef { name, ty } => elaborator.axiom_def(name, ty),
        _ => return None,
    })
}

/// The statement as the user wrote it, if its meaning is another term. A `Spec` cannot stand
/// under the kernel's `∀`, so its meaning has to serve.
fn as_written(statement: &Statement) -> Option<septrace_kernel::Term> {
    let written = septrace_kernel::Term::forall(&statement.parameters, statement.body).ok()?;
    (written != statement.meaning).then_some(written)
}

/// Empty, at the end of the declaration, if it has no proof.
pub(crate) fn proof_span(declaration: &ast::Declaration) -> Span {
    let end = declaration.span.end;
    match &declaration.kind {
        DeclarationKind::Theorem(theorem) => Span::new(theorem.proof_start.unwrap_or(end), end),
        _ => Span::new(end, end),
    }
}

fn uses_broken_name(span: Span, name: &str) -> Diagnostic {
    let message = format!("`{name}` cannot be used, because its declaration has an error");
    Diagnostic::error("earlier-error", span, message)
}

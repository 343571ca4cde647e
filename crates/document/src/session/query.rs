//! The commands that ask and change nothing: `:type`, `:print`, `:search` and `:simplify`.

use std::sync::Arc;

use septrace_elab::{Elaborator, PrintOptions, Printer, Scope};
use septrace_kernel::Term;
use septrace_logic::{Budget, Entry, Env, Fact};
use septrace_syntax::ast::{self, TacticKind};
use septrace_syntax::{Span, closest, parse_term};
use septrace_tactics::ProofState;

use super::{Answer, Reply, Session, problem, typed};
use crate::context::elaborate;
use crate::{Diagnostic, SourceFile};

const MOST_RESULTS: usize = 40;

impl Session {
    /// Where a term is read: in the first goal, if there is one.
    pub(super) fn scope(&self) -> (Env, Vec<Term>) {
        let in_goal = self.state.proving.as_ref().and_then(|proving| proving.goals.scope());
        in_goal.unwrap_or_else(|| (self.state.context.env.clone(), Vec::new()))
    }

    fn printer<'a>(&self, env: &'a Env, scope: &Scope) -> Printer<'a> {
        let width = self.width.saturating_sub(4).max(20);
        Printer::in_scope(env, scope)
            .with_options(PrintOptions { width, ..PrintOptions::default() })
    }

    pub(super) fn type_of(&mut self, text: &str) -> Answer {
        let (file, written) = read_term(text)?;
        let (env, variables) = self.scope();
        let scope = Scope::of(&variables);
        if let Some(constant) = env.constant(text).filter(|_| scope.get(text).is_none()) {
            let ty = self.printer(&env, &scope).ty(constant.ty());
            return Ok(vec![Reply::Text(format!("{text}: {ty}"))]);
        }
        if env.fact(text).is_some() && scope.get(text).is_none() {
            return Ok(self.declarations_of(text, &env).into_iter().map(Reply::Text).collect());
        }
        let elaborator = Elaborator::in_scope(&env, &scope);
        let term =
            elaborate(elaborator, written.span, &mut Vec::new(), |it| it.term(&written, None))
                .map_err(|error| vec![Reply::diagnostic(&file, error)])?;
        let mut printer = self.printer(&env, &scope);
        Ok(vec![Reply::Text(format!("{}: {}", printer.term(term), printer.ty(term.ty())))])
    }

    /// The type, the constant and the fact of this name, as the kernel has them.
    fn declarations_of(&self, name: &str, env: &Env) -> Vec<String> {
        let of_type = env.type_constructor(name).map(|constructor| {
            constructor.datatype().map_or(Entry::OpaqueType(constructor, None), Entry::Datatype)
        });
        let of_constant =
            env.constant(name).and_then(|constant| env.declaration(constant)).cloned();
        let of_fact = env.fact(name).cloned().map(Entry::Fact);
        let entries = [of_type, of_constant, of_fact].into_iter().flatten();
        let mut texts: Vec<_> = entries
            .map(|entry| super::show::entry(&entry, || self.printer(env, &Scope::default())))
            .collect();
        texts.dedup();
        texts
    }

    pub(super) fn print(&mut self, name: &str) -> Answer {
        let (env, _) = self.scope();
        // The text of an expansion has the proofs, and the `match`es as they were written.
        let expansions = &self.state.context.expansions;
        let mut texts = match expansions.values().find_map(|it| it.text_of(name, &env)) {
            Some(text) => vec![text],
            None => self.declarations_of(name, &env),
        };
        texts.extend(expansions.get(name).map(|it| it.file.text().trim_end().to_string()));
        if texts.is_empty() {
            let mut known: Vec<_> =
                env.fact_names().chain(env.constant_names()).chain(env.type_names()).collect();
            known.extend(expansions.keys().map(String::as_str));
            known.sort();
            return Err(problem(match closest(name, &known) {
                Some(meant) => format!("`{name}` is not declared; did you mean `{meant}`?"),
                None => {
                    format!("`{name}` is not declared; `:search {name}` looks for it in theorems")
                }
            }));
        }
        Ok(texts.into_iter().map(Reply::Text).collect())
    }

    /// The newest come first, so that the user's own are not among those left out.
    pub(super) fn search(&mut self, query: &str) -> Answer {
        let (env, _) = self.scope();
        let facts = env.entries().rev().flat_map(|entry| match entry {
            Entry::Fact(fact) => std::slice::from_ref(fact),
            Entry::Inductive(inductive) => &inductive.rules[..],
            _ => &[],
        });
        let show = |fact: &Fact, ascii| {
            let mut printer = self.printer(&env, &Scope::default());
            printer.options.ascii = ascii;
            super::show::claim(fact, &mut printer)
        };
        let mut found = Vec::new();
        for fact in facts.filter(|fact| env.fact(fact.name()) == Some(fact)) {
            let (text, ascii) = (show(fact, false), show(fact, true));
            if query.split_whitespace().all(|word| text.contains(word) || ascii.contains(word)) {
                found.push(text);
            }
        }
        let hint = match found.len() {
            0 => Some("No theorem's name or statement has all these words.".to_string()),
            1..=MOST_RESULTS => None,
            all => Some(format!(
                "There are {} more. Add a word to narrow the search.",
                all - MOST_RESULTS
            )),
        };
        found.truncate(MOST_RESULTS);
        Ok(found.into_iter().map(Reply::Text).chain(hint.map(Reply::Hint)).collect())
    }

    pub(super) fn simplify(&mut self, text: &str) -> Answer {
        let (file, written) = read_term(text)?;
        let span = written.span;
        let (env, variables) = self.scope();
        let (parameters, body) = entailment(&env, variables, written, file.text())
            .map_err(|error| vec![Reply::diagnostic(&file, error)])?;
        let budget = Budget::cancellable(self.state.context.steps(), self.cancel_flag());
        let frame = ast::Tactic { kind: TacticKind::Frame, span };
        let left =
            ProofState::new(&env, &parameters, body).and_then(|goal| goal.apply(&frame, &budget));
        let left = left.map_err(|failures| {
            failures
                .into_iter()
                .map(|failure| Reply::diagnostic(&file, failure))
                .collect::<Vec<_>>()
        })?;
        Ok(vec![match left.goal_count() {
            0 => Reply::Text("Nothing is left: the entailment holds.".into()),
            _ => Reply::Goals(left.goals(self.width)),
        }])
    }
}

fn read_term(text: &str) -> Result<(Arc<SourceFile>, ast::Term), Vec<Reply>> {
    let file = typed(text);
    let term = parse_term(file.text()).map_err(|error| vec![Reply::diagnostic(&file, error)])?;
    Ok((file, term))
}

/// Reads an entailment, and gives its free variables too. A name that is not declared is a new
/// variable: a `Prop` if it is a capital that is not applied, and otherwise of the inferred type.
fn entailment(
    env: &Env,
    known: Vec<Term>,
    written: ast::Term,
    text: &str,
) -> Result<(Vec<Term>, Term), Diagnostic> {
    let span = written.span;
    if !text.contains('⊢') && !text.contains("|-") {
        return Err(Diagnostic::error(
            "syntax",
            span,
            "expected an entailment, as in `:simplify P * Q ⊢ Q`",
        ));
    }
    let name = |text: &str, span| ast::Name { text: text.to_string(), span };
    let mut claim =
        ast::Claim { name: name("_", Span::default()), parameters: Vec::new(), statement: written };
    loop {
        let elaborator = Elaborator::in_scope(env, &Scope::of(&known));
        let error = match elaborate(elaborator, span, &mut Vec::new(), |it| it.claim(&claim)) {
            Ok(statement) => {
                let used = known.into_iter().filter(|variable| statement.body.mentions(*variable));
                return Ok((used.chain(statement.parameters).collect(), statement.body));
            }
            Err(error) => error,
        };
        let unknown =
            text.get(error.span.range()).unwrap_or_default().trim_matches(['(', ')', ' ']);
        let is_bound = claim.parameters.iter().any(|group| group.names[0].text == unknown);
        if error.code != "unknown-name" || is_bound {
            return Err(error);
        }
        let is_prop =
            unknown.starts_with(char::is_uppercase) && !text[error.span.end..].starts_with('(');
        let prop = ast::Type { kind: ast::TypeKind::Named(name("Prop", span), Vec::new()), span };
        let names = vec![name(unknown, error.span)];
        claim.parameters.push(ast::BinderGroup { names, ty: is_prop.then_some(prop), bound: None });
    }
}

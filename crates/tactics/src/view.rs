//! Goals and terms as text, for display.

use std::fmt;

use septrace_elab::{PrintOptions, Printer, Scope};
use septrace_kernel::{Term, Type};
use septrace_logic::connective::Form;
use septrace_logic::rules::unfold;
use septrace_logic::terms::{name_of, replace, star_all};
use septrace_logic::{Known, Views};
use septrace_syntax::Span;

use crate::failure::Failed;
use crate::goal::{Goal, Hypothesis};

/// The columns that a term may fill in a message.
pub(crate) const WIDTH: usize = 88;

/// `name: text`. A long text has several lines.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Line {
    pub name: String,
    pub text: String,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct GoalView {
    /// Each with its type. Neighbours of one type share a line.
    pub variables: Vec<Line>,
    /// Local definitions, shown as `name := text`.
    pub definitions: Vec<Line>,
    pub pure: Vec<Line>,
    pub persistent: Vec<Line>,
    pub resources: Vec<Line>,
    pub target: String,
}

/// One checked step of an outline, as text.
#[derive(Clone, Debug)]
pub struct StepRecord {
    /// The code of the step.
    pub span: Span,
    pub before: String,
    pub after: String,
    /// The names of the rules used, in order.
    pub rules: Vec<String>,
    /// The derivation: the frame, each rule's instance, and the side conditions.
    pub explanation: Vec<String>,
    /// `before` and `after`, with the frame marked.
    pub pictures: [crate::Picture; 2],
}

impl fmt::Display for GoalView {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let sections = [
            ("variables", &self.variables, ":"),
            ("definitions", &self.definitions, " :="),
            ("pure facts", &self.pure, ":"),
            ("persistent facts", &self.persistent, ":"),
            ("resources", &self.resources, ":"),
        ];
        for (heading, lines, separator) in sections.iter().filter(|section| !section.1.is_empty()) {
            writeln!(f, "{heading}")?;
            for Line { name, text } in *lines {
                writeln!(f, "  {name}{separator} {}", text.replace('\n', "\n    "))?;
            }
        }
        write!(f, "to prove\n  {}", self.target.replace('\n', "\n  "))
    }
}

/// Prints terms in the names of one goal.
pub(crate) struct Display<'a> {
    printer: Printer<'a>,
    /// Each local definition, and a variable that is printed in its place.
    folded: Vec<(Term, Term)>,
}

impl Display<'_> {
    pub fn term(&mut self, term: Term) -> String {
        let mut fold = |part| self.folded.iter().find(|own| own.0 == part).map(|own| own.1);
        let folded = if self.folded.is_empty() { Ok(term) } else { replace(term, &mut fold) };
        self.printer.term(folded.unwrap_or(term))
    }

    /// A term within a sentence, where a program needs no quotation marks of its own.
    pub fn phrase(&mut self, term: Term) -> String {
        match septrace_logic::KnownType::Exp.is(term.ty()) {
            true => self.printer.program(term),
            false => self.term(term),
        }
    }

    /// A `Spec` is shown without the `spec(…)` that makes it a `Prop`.
    pub fn formula(&mut self, term: Term) -> String {
        self.term(if let Form::Spec(spec) = Form::of(term) { spec } else { term })
    }

    fn lines<'a>(&mut self, hypotheses: impl Iterator<Item = &'a Hypothesis>) -> Vec<Line> {
        let line = |own: &Hypothesis| {
            let name = if own.is_temporary() { "_" } else { &own.name };
            Line { name: name.to_owned(), text: self.formula(own.statement) }
        };
        hypotheses.map(line).collect()
    }
}

impl Goal {
    pub fn display(&self, width: usize) -> Display<'_> {
        let mut scope = Scope::of(&self.variables);
        let mut folded = Vec::new();
        for (name, value) in &self.definitions {
            let placeholder = Term::var(name, value.ty());
            scope.bind(name, placeholder);
            folded.push((*value, placeholder));
        }
        let options = PrintOptions { width, ..PrintOptions::default() };
        Display { printer: Printer::in_scope(&self.env, &scope).with_options(options), folded }
    }

    pub fn show(&self, term: Term) -> String {
        self.display(WIDTH).term(term)
    }

    pub fn show_formula(&self, term: Term) -> String {
        self.display(WIDTH).formula(term)
    }

    /// On one line, cut short if need be.
    pub fn show_briefly(&self, term: Term) -> String {
        let text = self.show_formula(term).split_whitespace().collect::<Vec<_>>().join(" ");
        match text.char_indices().nth(WIDTH) {
            Some((end, _)) => format!("{} …", text[..end].trim_end()),
            None => text,
        }
    }

    pub fn show_type(&self, ty: Type) -> String {
        Printer::new(&self.env).ty(ty)
    }

    pub fn view(&self, width: usize) -> GoalView {
        let mut display = self.display(width.saturating_sub(8).max(20));
        let mut view = GoalView::default();
        for run in self.variables.chunk_by(|a, b| a.ty() == b.ty()) {
            let names: Vec<_> = run.iter().filter_map(|variable| name_of(*variable)).collect();
            view.variables.push(Line { name: names.join(" "), text: self.show_type(run[0].ty()) });
        }
        for (name, value) in &self.definitions {
            view.definitions
                .push(Line { name: name.clone(), text: display.term(self.body_of(*value)) });
        }
        view.pure = display.lines(self.facts.iter());
        let (unnamed, named): (Vec<_>, Vec<_>) =
            self.visible().partition(|held| held.is_temporary());
        view.persistent = display.lines(named.iter().copied().filter(|held| held.persistent));
        view.resources = display.lines(named.iter().copied().filter(|held| !held.persistent));
        let left = star_all(&unnamed.iter().map(|held| held.statement).collect::<Vec<_>>());
        let entailment = left.and_then(|left| Known::Entails.of(&[left, self.conclusion]));
        view.target = match (self.opened_triple(), entailment) {
            (Some(triple), _) => display.term(triple),
            (_, Ok(entailment)) if !unnamed.is_empty() => display.term(entailment),
            _ if view.resources.is_empty() => display.formula(self.conclusion),
            _ => display.term(self.conclusion),
        };
        view
    }

    /// What a local definition stands for.
    pub fn body_of(&self, folded: Term) -> Term {
        let unfolded = || {
            let mut parameters = Vec::new();
            loop {
                let applied = folded.apply(&parameters).ok()?;
                if let Some(equation) = unfold(&self.env, applied).ok()? {
                    return Term::lams(&parameters, equation.sides().ok()?.1).ok();
                }
                let definition = self.env.definition(folded.head().as_const()?)?;
                let (own, _) =
                    septrace_logic::terms::open_foralls(definition.equation.conclusion()).ok()?;
                parameters.push(*own.get(applied.spine().1.len())?);
            }
        };
        unfolded().unwrap_or(folded)
    }

    /// The triple whose precondition has been taken apart, with the names of the parts in it.
    fn opened_triple(&self) -> Option<Term> {
        let [program, post] = self.conclusion.as_known(Known::Wp).filter(|_| self.in_triple)?;
        let parts = self.held.iter().filter(|held| held.as_spec().is_none());
        let names: Vec<_> = parts
            .map(|held| match held.is_temporary() {
                true => held.statement,
                false => Term::var(&held.name, held.statement.ty()),
            })
            .collect();
        Known::Triple.of(&[star_all(&names).ok()?, program, post]).ok()
    }
}

impl Failed {
    pub fn with_goal(self, goal: &Goal) -> Failed {
        let view = GoalView { variables: Vec::new(), ..goal.view(WIDTH) };
        match view == (GoalView { target: view.target.clone(), ..GoalView::default() }) {
            true => self.note("the goal", view.target),
            false => self.note("the goal", view.to_string()),
        }
    }
}

//! What is left to prove, and what may be used for it.

use std::sync::Arc;

use rpds::HashTrieSetSync;
use rustc_hash::FxHashSet;
use septrace_elab::{Elaborator, Scope};
use septrace_kernel::{Const, Term, Thm, Type};
use septrace_logic::connective::Form;
use septrace_logic::terms::{name_of, top};
use septrace_logic::{Env, Known, world};
use septrace_syntax::{ast, closest};

use crate::failure::{Failed, Outcome};
use crate::probe::Probe;

#[derive(Clone)]
pub(crate) struct Hypothesis {
    pub name: String,
    pub statement: Term,
    /// Using it does not use it up.
    pub persistent: bool,
}

/// A `Bool` conclusion stands for itself, and nothing is held. A `Prop` conclusion `G` stands for
/// `⊤ * held₁ * … ⊢ G`: the goal is then in *the proof mode*. A `Spec` is there as `spec(S)`.
#[derive(Clone)]
pub(crate) struct Goal {
    /// Its place in the prover's tree.
    pub node: usize,
    /// Has a constant for each local definition.
    pub env: Env,
    /// Those constants, oldest first.
    pub local_constants: Vec<Const>,
    pub variables: Vec<Term>,
    /// Each local name, and its constant applied to the variables that it depends on.
    pub definitions: Vec<(String, Term)>,
    /// `Bool`s, which the goal's theorem may have as hypotheses.
    pub facts: Vec<Hypothesis>,
    /// `Prop`s. One may be `spec(Θ)` for the declared funs, which users do not see.
    pub held: Vec<Hypothesis>,
    /// The names of all that has been held, so that an error can say where one has gone.
    pub once_held: HashTrieSetSync<String>,
    pub conclusion: Term,
    /// The conclusion is the `wp` of a triple, whose precondition has become the resources.
    pub in_triple: bool,
    /// The last tactic was a `have` whose `by` took in a tactic that had nothing left to do there,
    /// and so was likely meant for this goal.
    pub lost_a_tactic: bool,
    /// Set while an editor inspects the proof.
    pub probe: Option<Arc<Probe>>,
}

/// The name of the left side of an entailment that `intro` has not yet named, when the goal has to
/// stay in the proof mode for the sake of other hypotheses.
pub(crate) const UNNAMED_LEFT: &str = "?left";

impl Hypothesis {
    /// No user can write a temporary name. All but [`UNNAMED_LEFT`] last for one tactic.
    pub fn is_temporary(&self) -> bool {
        self.name.starts_with('?')
    }

    pub fn is_world(&self) -> bool {
        self.as_spec().is_some_and(|spec| world() == Ok(spec))
    }

    pub fn as_spec(&self) -> Option<Term> {
        if let Form::Spec(spec) = Form::of(self.statement) { Some(spec) } else { None }
    }
}

pub(crate) fn used_up(name: &str) -> String {
    format!("`{name}` was held earlier, but has been used up, taken apart or left to another goal")
}

/// `⊤ * parts₁ * …`
pub(crate) fn together<'a>(parts: impl IntoIterator<Item = &'a Hypothesis>) -> Outcome<Term> {
    let add = |all, part: &Hypothesis| Known::Star.of(&[all, part.statement]);
    Ok(parts.into_iter().try_fold(top()?, add)?)
}

impl Goal {
    pub fn in_mode(&self) -> bool {
        self.conclusion.ty() != Type::bool()
    }

    /// All that is held, as one `Prop`.
    pub fn context(&self) -> Outcome<Term> {
        together(&self.held)
    }

    /// The `Bool` that the goal stands for.
    pub fn statement(&self) -> Outcome<Term> {
        match self.in_mode() {
            true => Ok(Known::Entails.of(&[self.context()?, self.conclusion])?),
            false => Ok(self.conclusion),
        }
    }

    /// `∀variables. facts ⇒ statement`.
    pub fn closure(&self, variables: &[Term], facts: &[Term]) -> Outcome<Term> {
        let body = facts.iter().try_rfold(self.statement()?, |rest, fact| fact.implies(rest))?;
        Ok(Term::forall(variables, body)?)
    }

    /// Whether the two have the same hypotheses and conclusion.
    pub fn looks_like(&self, other: &Goal) -> bool {
        let statement = |hypothesis: &Hypothesis| hypothesis.statement;
        self.conclusion == other.conclusion
            && self.hypotheses().map(statement).eq(other.hypotheses().map(statement))
    }

    /// The facts, each assumed.
    pub fn assumptions(&self) -> Outcome<Vec<Thm>> {
        self.facts.iter().map(|fact| Ok(Thm::assume(fact.statement)?)).collect()
    }

    pub fn fact_statements(&self) -> Vec<Term> {
        self.facts.iter().map(|fact| fact.statement).collect()
    }

    /// A goal for the `Bool` `claim`, with the same variables and facts.
    pub fn aside(&self, claim: Term) -> Goal {
        Goal { held: Vec::new(), conclusion: claim, in_triple: false, ..self.clone() }
    }

    pub fn visible(&self) -> impl DoubleEndedIterator<Item = &Hypothesis> {
        self.held.iter().filter(|held| !held.is_world())
    }

    pub fn resource_names(&self) -> Vec<String> {
        self.held.iter().filter(|held| !held.persistent).map(|held| held.name.clone()).collect()
    }

    pub fn hypotheses(&self) -> impl DoubleEndedIterator<Item = &Hypothesis> {
        self.facts.iter().chain(&self.held)
    }

    pub fn hypotheses_mut(&mut self) -> impl Iterator<Item = &mut Hypothesis> {
        self.facts.iter_mut().chain(&mut self.held)
    }

    pub fn find(&self, name: &str) -> Option<&Hypothesis> {
        self.hypotheses().rfind(|hypothesis| hypothesis.name == name)
    }

    /// The statement of a hypothesis that is known to be there.
    pub fn statement_of(&self, name: &str) -> Outcome<Term> {
        let missing = || Failed::new("unknown-name", format!("no hypothesis is named `{name}`"));
        Ok(self.find(name).ok_or_else(missing)?.statement)
    }

    /// The statement of the hypothesis that the user names.
    pub fn named(&self, name: &ast::Name) -> Outcome<Term> {
        self.statement_of(&name.text).map_err(|failed| {
            let names: Vec<_> = self.facts.iter().chain(self.visible()).map(|h| &*h.name).collect();
            let help = match closest(&name.text, &names) {
                _ if self.once_held.contains(&name.text) => used_up(&name.text),
                Some(near) => format!("did you mean `{near}`?"),
                None if names.is_empty() => "there are none yet; `intro` makes some".to_owned(),
                None => format!("the hypotheses are `{}`", names.join("`, `")),
            };
            failed.at(name.span).help(help)
        })
    }

    pub fn variable(&self, name: &str) -> Option<Term> {
        self.variables.iter().copied().rfind(|variable| name_of(*variable) == Some(name))
    }

    pub fn remove(&mut self, name: &str) {
        self.facts.retain(|fact| fact.name != name);
        self.held.retain(|held| held.name != name);
    }

    /// Takes a variable out of scope, with the local names that depend on it.
    pub fn remove_variable(&mut self, variable: Term) {
        self.variables.retain(|other| *other != variable);
        self.definitions.retain(|(_, value)| !value.mentions(variable));
    }

    /// Gives a hypothesis a name. Another that has that name gets a new one.
    pub fn rename(&mut self, from: &str, to: &str) {
        if from != to {
            let spare = self.find(to).map(|_| self.fresh_name(to)).unwrap_or_default();
            for hypothesis in self.hypotheses_mut() {
                if hypothesis.name == to {
                    hypothesis.name.clone_from(&spare);
                } else if hypothesis.name == from {
                    hypothesis.name = to.to_owned();
                }
            }
        }
    }

    /// Gives a name to each hypothesis that has a temporary one.
    pub fn name_temporaries(&mut self) {
        self.name_each(Hypothesis::is_temporary);
    }

    pub fn name_each(&mut self, needs_name: impl Fn(&Hypothesis) -> bool) {
        let unnamed = self.hypotheses().filter(|hypothesis| needs_name(hypothesis));
        for name in unnamed.map(|hypothesis| hypothesis.name.clone()).collect::<Vec<_>>() {
            self.rename(&name, &self.fresh_name("h"));
        }
    }

    /// `base`, or `base` with a number, such that nothing local has that name.
    pub fn fresh_name(&self, base: &str) -> String {
        self.fresh_name_besides(base, &[])
    }

    pub fn fresh_name_besides(&self, base: &str, reserved: &[String]) -> String {
        let base = if base.is_empty() || base == "_" { "x" } else { base };
        let variables = self.variables.iter().filter_map(|variable| name_of(*variable));
        let others =
            self.hypotheses().map(|h| &h.name).chain(self.definitions.iter().map(|d| &d.0));
        let names =
            variables.map(|name| name as &str).chain(others.chain(reserved).map(String::as_str));
        let number = |suffix: &str| if suffix.is_empty() { Some(0) } else { suffix.parse().ok() };
        let taken: FxHashSet<usize> =
            names.filter_map(|name| number(name.strip_prefix(base)?)).collect();
        match (0..).find(|number| !taken.contains(number)) {
            Some(number @ 1..) => format!("{base}{number}"),
            _ => base.to_owned(),
        }
    }

    /// Replaces a variable everywhere. Gives each fact that changed, as it was and as it is.
    pub fn substitute(&mut self, variable: Term, value: Term) -> Outcome<Vec<(Term, Term)>> {
        let before = self.fact_statements();
        let definitions = self.definitions.iter_mut().map(|(_, value)| value);
        let hypotheses = self.facts.iter_mut().chain(&mut self.held).map(|h| &mut h.statement);
        for term in definitions.chain(hypotheses).chain([&mut self.conclusion]) {
            *term = term.substitute(&[(variable, value)])?;
        }
        Ok(before.into_iter().zip(self.fact_statements()).filter(|(old, new)| old != new).collect())
    }

    pub fn scope(&self) -> Scope {
        let mut scope = Scope::of(&self.variables);
        self.definitions.iter().for_each(|(name, value)| scope.bind(name, *value));
        scope
    }

    pub fn elaborator(&self) -> Elaborator<'_> {
        let probe = self.probe.as_ref().map(|probe| &probe.names);
        Elaborator::in_scope(&self.env, &self.scope()).probed_by(probe)
    }
}

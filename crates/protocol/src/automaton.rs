//! The automaton that a protocol describes, and what can be wrong with one.

use indexmap::{IndexMap, IndexSet};
use septrace_syntax::ast::{self, Literal};
use septrace_syntax::{Span, closest};

/// The proof's time and memory grow with the square of these.
const MOST_STATES: usize = 200;
const MOST_OPERATIONS: usize = 200;
const MOST_TARGETS: usize = 800;

/// It is deterministic. A state or an operation is referred to by its position.
#[derive(Clone, Debug, PartialEq)]
pub struct Automaton {
    pub name: String,
    /// The initial state, and then the others in order of first mention.
    pub states: Vec<String>,
    /// In order of first mention.
    pub operations: Vec<Operation>,
    /// At most one for an operation and a state. They are grouped by operation.
    pub transitions: Vec<Transition>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Operation {
    pub name: String,
    /// Some transition depends on its result, so all its events carry the result.
    pub reports_result: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Transition {
    pub operation: usize,
    pub from: usize,
    /// Not empty. Only the last may lack a result, and it is then for every other result.
    pub targets: Vec<Target>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Target {
    pub state: usize,
    pub result: Option<Literal>,
}

pub struct Problem {
    /// Otherwise it is a warning.
    pub is_error: bool,
    pub code: &'static str,
    pub span: Span,
    pub message: String,
    pub help: String,
}

fn error(code: &'static str, span: Span, message: String, help: impl Into<String>) -> Problem {
    Problem { is_error: true, code, span, message, help: help.into() }
}

fn warning(code: &'static str, span: Span, message: String, help: impl Into<String>) -> Problem {
    Problem { is_error: false, ..error(code, span, message, help) }
}

impl Automaton {
    /// There is an automaton unless a problem is an error. The problems are in the text's order.
    pub fn of(protocol: &ast::Protocol) -> (Option<Automaton>, Vec<Problem>) {
        let mut reader = Reader::default();
        if let Some(problem) = too_large(protocol) {
            return (None, vec![problem]);
        }
        reader.read_initial(protocol);
        protocol.transitions.iter().for_each(|line| reader.read_line(line));
        let automaton = reader.automaton(&protocol.name.text);
        let is_sound = !reader.problems.iter().any(|problem| problem.is_error);
        if is_sound {
            reader.warn_of_unreachable_states(&automaton);
        }
        reader.problems.sort_by_key(|problem| problem.span);
        (is_sound.then_some(automaton), reader.problems)
    }

    pub(crate) fn transitions_from(&self, state: usize) -> impl Iterator<Item = &Transition> {
        self.transitions.iter().filter(move |transition| transition.from == state)
    }

    fn reachable_states(&self) -> IndexSet<usize> {
        let (mut reached, mut next) = (IndexSet::from([0]), 0);
        while let Some(&state) = reached.get_index(next) {
            let targets = self.transitions_from(state).flat_map(|transition| &transition.targets);
            reached.extend(targets.map(|target| target.state));
            next += 1;
        }
        reached
    }
}

fn too_large(protocol: &ast::Protocol) -> Option<Problem> {
    let distinct = |names: &mut dyn Iterator<Item = &ast::Name>| {
        names.map(|name| &name.text).collect::<IndexSet<_>>().len()
    };
    let lines = || protocol.transitions.iter();
    let targets = || lines().flat_map(|line| &line.targets);
    let mut states = lines().map(|line| &line.from).chain(targets().map(|target| &target.state));
    let sizes = [
        (distinct(&mut states), MOST_STATES, "states"),
        (distinct(&mut lines().map(|line| &line.operation)), MOST_OPERATIONS, "operations"),
        (targets().count(), MOST_TARGETS, "transitions"),
    ];
    let (size, limit, what) = sizes.into_iter().find(|(size, limit, _)| size > limit)?;
    let message = format!("this protocol has {size} {what}, and the limit is {limit}");
    Some(error("too-large", protocol.name.span, message, "divide it into several protocols"))
}

#[derive(Default)]
struct Reader<'a> {
    /// Each with its first mention.
    states: IndexMap<&'a str, Span>,
    operations: IndexSet<&'a str>,
    /// The targets for an operation and a state.
    targets: IndexMap<(usize, usize), Vec<&'a ast::Target>>,
    problems: Vec<Problem>,
}

impl<'a> Reader<'a> {
    fn state(&mut self, name: &'a ast::Name) -> usize {
        let entry = self.states.entry(&name.text);
        let position = entry.index();
        entry.or_insert(name.span);
        position
    }

    fn read_initial(&mut self, protocol: &'a ast::Protocol) {
        let Some((first, others)) = protocol.initial.split_first() else {
            let likely = protocol.transitions.first().map_or("STATE", |line| &line.from.text);
            let message = format!("the protocol `{}` has no initial state", protocol.name.text);
            let help = format!("add a line such as `initial {likely}`");
            return self.problems.push(error("initial-state", protocol.name.span, message, help));
        };
        self.state(first);
        self.problems.extend(others.iter().map(|other| {
            let message = format!("the initial state is already `{}`", first.text);
            error("initial-state", other.span, message, "a protocol has one `initial` line")
        }));
    }

    fn read_line(&mut self, line: &'a ast::Transition) {
        let key = (self.operations.insert_full(&line.operation.text).0, self.state(&line.from));
        let mut known = std::mem::take(self.targets.entry(key).or_default());
        let on_earlier_lines = known.len();
        for target in &line.targets {
            self.state(&target.state);
            // A target with no `if` stands for the results that its own line leaves over.
            let overlaps = |(position, earlier): &(usize, &&ast::Target)| match &target.result {
                Some(_) => earlier.result.is_none() || earlier.result == target.result,
                None => earlier.result.is_none() || *position < on_earlier_lines,
            };
            match known.iter().enumerate().find(overlaps) {
                Some((_, earlier)) => self.problems.push(overlap(line, earlier, target)),
                None => known.push(target),
            }
        }
        self.targets.insert(key, known);
    }

    fn automaton(&self, name: &str) -> Automaton {
        let target = |target: &&ast::Target| {
            let state = self.states.get_index_of(target.state.text.as_str())?;
            Some(Target { state, result: target.result.clone() })
        };
        let mut transitions: Vec<_> = (self.targets.iter())
            .map(|(&(operation, from), targets)| Transition {
                operation,
                from,
                targets: targets.iter().filter_map(target).collect(),
            })
            .collect();
        transitions.sort_by_key(|transition| transition.operation);
        let operation = |(name, own): (&&str, &[Transition])| Operation {
            name: name.to_string(),
            reports_result: own.iter().flat_map(|it| &it.targets).any(|it| it.result.is_some()),
        };
        let groups = transitions.chunk_by(|a, b| a.operation == b.operation);
        Automaton {
            name: name.to_string(),
            states: self.states.keys().map(|state| state.to_string()).collect(),
            operations: self.operations.iter().zip(groups).map(operation).collect(),
            transitions,
        }
    }

    fn warn_of_unreachable_states(&mut self, automaton: &Automaton) {
        let reached = automaton.reachable_states();
        let reached_names: Vec<_> = reached.iter().map(|&it| &*automaton.states[it]).collect();
        for (position, (name, span)) in self.states.iter().enumerate() {
            if reached.contains(&position) {
                continue;
            }
            let initial = &automaton.states[0];
            let message = format!("no calls lead from `{initial}` to the state `{name}`");
            let help = match closest(name, &reached_names).filter(|_| name.chars().count() > 2) {
                Some(near) => format!("are `{name}` and `{near}` meant to be one state?"),
                None => "add a transition into it, or remove it".to_string(),
            };
            self.problems.push(warning("unreachable-state", *span, message, help));
        }
    }
}

/// What to say of two targets that can both apply to one call.
fn overlap(line: &ast::Transition, earlier: &ast::Target, later: &ast::Target) -> Problem {
    let (operation, from) = (&line.operation.text, &line.from.text);
    let condition = match (&earlier.result, &later.result) {
        (Some(result), _) => format!(" if it gives {result}"),
        (None, Some(_)) => " whatever it gives".to_string(),
        (None, None) => String::new(),
    };
    let message =
        format!("`{operation}` in the state `{from}` already leads to `{}`", earlier.state.text)
            + &condition;
    let help = match (&earlier.result, &later.result) {
        (a, b) if a == b && earlier.state.text == later.state.text => {
            return warning("repeated-transition", later.span, message, "remove one of the two");
        }
        (None, None) => format!(
            "if the result decides, write `{operation}: {from} → {} if 1, {} if 0`",
            earlier.state.text, later.state.text
        ),
        (Some(_), Some(_)) => "a result can lead to only one state".to_string(),
        _ => "put the state for all other results last on the line that has the `if`s".to_string(),
    };
    error("conflicting-transition", later.span, message, help)
}

//! Writes the `.sl` text that a protocol stands for.

use crate::names::Names;
use crate::{Automaton, Target, Transition};

/// The built-in theory that an expansion imports.
pub const THEORY: &str = "std/protocol";

/// The columns that a list may fill.
const WIDTH: usize = 80;

/// How many transitions the usual budget of a proof is ample for.
const TRANSITIONS_A_BUDGET: usize = 20;

impl Automaton {
    /// A file that declares the [`declared_names`](crate::declared_names), with proofs.
    pub fn expansion(&self) -> String {
        let writer = Writer { automaton: self, names: Names::of(self) };
        let parts = [
            writer.heading(),
            writer.next(),
            writer.language(),
            writer.specification(),
            writer.wrapper(),
            writer.log(),
            writer.wrapper_wraps(),
            writer.wrapper_correct(),
            writer.linking(),
        ];
        parts.join("\n\n") + "\n"
    }
}

/// The items with `separator` between them, on as many lines as they need.
fn filled(items: &[String], separator: &str) -> String {
    let (mut text, mut column) = (String::new(), 0);
    for item in items {
        let length = item.chars().count() + separator.len();
        if column > 0 && column + length > WIDTH {
            text += &format!("{}\n      ", separator.trim_end());
            column = 0;
        } else if column > 0 {
            text += separator;
        }
        text += item;
        column += length;
    }
    text
}

/// The argument of a call with these operands.
fn tuple(items: &[String], join: impl Fn(&[String]) -> String) -> String {
    match items {
        [] => "()".to_string(),
        [only] => only.clone(),
        _ => format!("⟨{}⟩", join(items)),
    }
}

fn listed(items: &[String]) -> String {
    filled(items, ", ")
}

/// `∃variables. `, or nothing if there are none.
fn exists(variables: &[String]) -> String {
    if variables.is_empty() { String::new() } else { format!("∃{}. ", filled(variables, " ")) }
}

struct Writer<'a> {
    automaton: &'a Automaton,
    names: Names,
}

/// The pieces that several declarations share.
impl Writer<'_> {
    fn tag(&self, state: usize) -> String {
        format!("#{}", self.automaton.states[state])
    }

    fn event(&self, operation: usize, result: &str) -> String {
        let operation = &self.automaton.operations[operation];
        match operation.reports_result {
            true => format!("⟨#{}, {result}⟩", operation.name),
            false => format!("#{}", operation.name),
        }
    }

    fn each_operation(&self, write: impl Fn(usize) -> String) -> Vec<String> {
        (0..self.automaton.operations.len()).map(write).collect()
    }

    /// The library's assertion for a state.
    fn plain(&self, state: usize) -> String {
        self.names.states[state].clone()
    }

    /// The wrapped library's assertion for a state.
    fn logged(&self, state: usize) -> String {
        format!("{} * {}({})", self.names.states[state], self.names.log, self.tag(state))
    }

    /// What holds after a call, by its result.
    fn outcomes(&self, transition: &Transition, assertion: impl Fn(usize) -> String) -> String {
        let r = &self.names.result;
        let results = || transition.targets.iter().flat_map(|target| &target.result);
        let outcome = |target: &Target| {
            let conditions: String = match &target.result {
                Some(result) => format!("{r} = {result} * "),
                None => results().map(|result| format!("{r} ≠ {result} * ")).collect(),
            };
            match assertion(target.state) {
                several if several.contains(' ') && !conditions.is_empty() => {
                    format!("{conditions}({several})")
                }
                whole => conditions + &whole,
            }
        };
        filled(&transition.targets.iter().map(outcome).collect::<Vec<_>>(), " ∨ ")
    }

    /// The transition as a protocol would have it.
    fn line(&self, transition: &Transition) -> String {
        let Automaton { states, operations, .. } = self.automaton;
        let target = |target: &Target| match &target.result {
            Some(result) => format!("{} if {result}", states[target.state]),
            None => states[target.state].clone(),
        };
        let targets: Vec<_> = transition.targets.iter().map(target).collect();
        let (operation, from) = (&operations[transition.operation].name, &states[transition.from]);
        format!("{operation}: {from} → {}", targets.join(", "))
    }
}

/// The declarations.
impl Writer<'_> {
    fn heading(&self) -> String {
        let name = &self.automaton.name;
        let heading = format!("// What `protocol {name}` stands for.\n\nimport {THEORY}");
        let targets = self.automaton.transitions.iter().flat_map(|transition| &transition.targets);
        match targets.count().div_ceil(TRANSITIONS_A_BUDGET) {
            0 | 1 => heading,
            factor => format!("{heading}\n\nbudget {factor}"),
        }
    }

    fn next(&self) -> String {
        let mut arms = String::new();
        for state in 0..self.automaton.states.len() {
            let events: String =
                self.automaton.transitions_from(state).map(|it| self.arm(it)).collect();
            if !events.is_empty() {
                let state = self.tag(state);
                arms += &format!(
                    "  | {state} =>\n    match event with\n{events}    | _ => ()\n    end\n"
                );
            }
        }
        format!(
            "/// The state that an event leads to, or `()` if the protocol does not allow it.
def {}(state event: Val): Val :=
  match state with
{arms}  | _ => ()
  end",
            self.names.next
        )
    }

    fn arm(&self, transition: &Transition) -> String {
        let choice = transition.targets.iter().rfold("()".to_string(), |otherwise, target| {
            let state = self.tag(target.state);
            match &target.result {
                Some(result) => format!("if r = {result} then {state} else {otherwise} end"),
                None => state,
            }
        });
        let result = if transition.targets[0].result.is_some() { "r" } else { "_" };
        format!("    | {} => {choice}\n", self.event(transition.operation, result))
    }

    fn language(&self) -> String {
        let Names { language, state_after, next, .. } = &self.names;
        format!(
            "/// The state after the events `t`, or `()` if one of them was not allowed.
def {state_after}(t: Trace): Val := fold(t, {initial}, {next})

/// The traces that the protocol allows.
def {language}(t: Trace): Bool := {state_after}(t) ≠ ()",
            initial = self.tag(0)
        )
    }

    fn specification(&self) -> String {
        let Names { specification, operations, states, start, ops, argument: x, .. } = &self.names;
        let triple = |transition: &Transition| {
            let (before, operation) = (&states[transition.from], &operations[transition.operation]);
            let mut after = self.outcomes(transition, |state| self.plain(state));
            if transition.targets[0].result.is_some() {
                after = format!("{}. {after}", self.names.result);
            }
            format!(" ∧\n    (∀{x}. {{{before}}} {operation}({x}) {{{after}}})")
        };
        format!(
            "/// `{ops}` is a library that keeps to the protocol, and starts with the resources `{start}`.
def {specification}({start}: Prop, {ops}: Val): Spec :=
  {}{ops} = {} ∧
  ∃{}: Prop.
    valid({start} ⇒ {}){}",
            exists(operations),
            tuple(operations, listed),
            filled(states, " "),
            states[0],
            self.automaton.transitions.iter().map(triple).collect::<String>()
        )
    }

    fn wrapper(&self) -> String {
        let Names { wrapper, operations, argument: x, result: r, .. } = &self.names;
        let wrapped = self.each_operation(|it| {
            format!("λ{x}. let {r} = {}({x}) in emit {}; {r}", operations[it], self.event(it, r))
        });
        format!(
            "/// The same library, with an event after each call.\nfun {wrapper}({}) :=\n  {}",
            listed(operations),
            tuple(&wrapped, |all| all.join(",\n   "))
        )
    }

    fn log(&self) -> String {
        let Names { log, language, state_after, .. } = &self.names;
        format!(
            "/// The trace so far has led to this state.
def {log}(state: Val): Prop := ∃t. trace(t) * inv({language}) * {state_after}(t) = state"
        )
    }

    fn wrapper_wraps(&self) -> String {
        let Names { wrapper, wrapper_wraps, operations, wrapped, tuple: w, result: r, .. } =
            &self.names;
        let parameters = match operations.is_empty() {
            true => String::new(),
            false => format!("({}: Val)", filled(operations, " ")),
        };
        let each = self.each_operation(|it| {
            let event = self.event(it, r);
            format!(" ∧\n       wraps({}, {}, λ{r}. {event})", wrapped[it], operations[it])
        });
        format!(
            "lemma {wrapper_wraps}{parameters}:
  {{emp}} {wrapper}({})
  {{{w}. {}{w} = {} *
     spec(⊤{})}}
  by auto",
            listed(operations),
            exists(wrapped),
            tuple(wrapped, listed),
            each.concat()
        )
    }

    fn wrapper_correct(&self) -> String {
        let Names { language, specification, wrapper, correct, wrapper_wraps, .. } = &self.names;
        let Names { start, ops, tuple: w, library, wrappers, .. } = &self.names;
        let Names { operations, wrapped, states, .. } = &self.names;
        // `rfl` could replace a lone operation by the tuple, so `subst` says which is to go.
        let equation = &["_".to_string()][..];
        let take_apart = match self.automaton.transitions.is_empty() {
            true => String::new(),
            false => format!(
                "  // This leaves a goal for the start, and one for each transition.
  apply suffices[{wrappers}, {library}]; clear {wrappers} {library}
  repeat (apply last_transition <|> apply last_operation)
"
            ),
        };
        let logged: Vec<_> = (0..states.len()).map(|state| self.logged(state)).collect();
        format!(
            "/// The wrapped library meets the same specification, and keeps the trace in `{language}`.
theorem {correct}({start}: Prop, {ops}: Val):
  {specification}({start}, {ops}) ⊢
  {{emp}} {wrapper}({ops}) {{{w}. spec({specification}({start} * trace(ε) * inv({language}), {w}))}}
proof
  intro ⟨{}, {library}⟩; subst {ops}
  apply {wrapper_wraps}
  intro ⟨{}, {wrappers}⟩; subst {w}
  // Each wrapped state is the library's own, together with a trace that leads to it.
  exists {}
{take_apart}  auto
{}qed",
            listed(&[operations, equation, states].concat()),
            listed(&[wrapped, equation].concat()),
            listed(&[&wrapped[..], &logged].concat()),
            self.automaton.transitions.iter().map(|it| self.outline(it)).collect::<String>()
        )
    }

    fn outline(&self, transition: &Transition) -> String {
        let Names { operations, log, argument: x, result: r, .. } = &self.names;
        let mut called = self.outcomes(transition, |state| self.plain(state));
        if transition.targets.len() > 1 {
            called = format!("({called})");
        }
        format!(
            "  // {line}
  outline
    let {r} = {operation}({x}) in
    {{{called} * {log}({from})}}
    emit {event};
    {{{emitted}}}
    {r}
  qed
",
            line = self.line(transition),
            operation = operations[transition.operation],
            from = self.tag(transition.from),
            event = self.event(transition.operation, r),
            emitted = self.outcomes(transition, |state| self.logged(state)),
        )
    }

    fn linking(&self) -> String {
        let Names { language, specification, wrapper, correct, linking, .. } = &self.names;
        format!(
            "/// Theorem 2. The client knows only `{specification}`, and yet it keeps to `{language}`.
theorem {linking}(init client: Val):
  {{emp}} init() {{ops. ∃P0: Prop. P0 * spec({specification}(P0, ops))}} ⇒
  (∀(P0: Prop) ops. {specification}(P0, ops) ⇒ {{P0}} client(ops) {{⊤}}) ⇒
  obeys(`(client({wrapper}(init()))), {language})
proof
  intro initialises verified
  apply linking({specification})[_, initialises, _, verified]
  auto
  intro P0 ops library
  exact {correct}[library]
qed"
        )
    }
}

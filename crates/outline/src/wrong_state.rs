//! Explains a call that is made in the wrong state of a library.
//!
//! A state is an assertion of which nothing is known, such as `opened`. Hypotheses that are triples
//! from one such assertion to others say which calls each state allows.

use septrace_entail::{Clause, Engine, Failure, Message, State};
use septrace_kernel::Term;
use septrace_logic::terms::star_all;
use septrace_logic::{Known, KnownType, Result, Views};

use crate::calls::as_call;

const CODE: &str = "wrong-state";
const EARLIER_CALLS: &str = "calls before it: ";

/// How many needed states, and how many earlier calls or facts, are shown.
const MOST_NEEDED: usize = 4;
const MOST_EARLIER: usize = 8;

/// A triple for a call, whose precondition is a state.
struct Move {
    function: Term,
    from: Term,
    /// `from`, and the states in the postcondition.
    states: Vec<Term>,
}

impl Move {
    fn of(clause: &Clause) -> Option<Move> {
        let [from, program, after] = clause.triple().filter(|_| clause.name().is_none())?;
        let (function, _) = as_call(program).filter(|_| from.is_var())?;
        let mut states = after.free_variables();
        states.retain(|variable| KnownType::Prop.is(variable.ty()));
        states.push(from);
        Some(Move { function, from, states })
    }
}

/// Rewords the failure of `call`, whose triples have the preconditions `needed`, if those are
/// states and another state is held. If a later call failed so, notes that this one led to it.
pub(crate) fn explain(
    engine: &Engine,
    state: &State,
    (call, needed): (Term, &[Term]),
    mut failure: Failure,
) -> Failure {
    if failure.is_later() && failure.code == CODE {
        note_earlier_call(&mut failure, call);
    } else if !failure.is_later() && failure.code == "missing-resource" {
        let mut moves: Vec<_> = engine.clauses(state).filter_map(|it| Move::of(it)).collect();
        moves.reverse();
        if needed.iter().all(|need| moves.iter().any(|it| it.from == *need))
            && let Some(current) = current_state(state, &moves, needed)
            && let Ok(notes) = notes(state)
        {
            failure.message = message(call, needed, current, &moves);
            // The triples that are known would only bury the facts.
            (failure.code, failure.command, failure.notes) = (CODE, Some(call), notes);
            (failure.state, failure.needed) = (None, None);
        }
    }
    failure
}

/// The state that is held. Of several, it is the one of the library that has the `needed` states.
fn current_state(state: &State, moves: &[Move], needed: &[Term]) -> Option<Term> {
    let resources = state.resources();
    let given = |specification: Term| {
        let [valid] = specification.as_known(Known::Spec)?;
        let [from, to] = valid.as_known::<1>(Known::Valid)?[0].as_known(Known::PropImplies)?;
        resources.contains(&from).then_some(to)
    };
    let mut held = resources.clone();
    held.extend(state.specifications().into_iter().filter_map(given));
    held.retain(|it| !needed.contains(it) && moves.iter().any(|own| own.states.contains(it)));
    let mut connected = needed.to_vec();
    let leads_further = |own: &&Move, connected: &[Term]| {
        let known = own.states.iter().filter(|it| connected.contains(it)).count();
        0 < known && known < own.states.len()
    };
    while let Some(next) = moves.iter().find(|own| leads_further(own, &connected)) {
        connected.extend(&next.states);
    }
    let only = held.first().filter(|_| held.len() == 1);
    held.iter().find(|it| connected.contains(it)).or(only).copied()
}

fn message(call: Term, needed: &[Term], current: Term, moves: &[Move]) -> Message {
    let mut allowed = Vec::new();
    for own in moves.iter().filter(|own| own.from == current) {
        if !allowed.contains(&own.function) {
            allowed.push(own.function);
        }
    }
    let needed: Vec<_> = needed.iter().rev().copied().collect();
    let need = match needed.len() {
        ..=MOST_NEEDED => Message::new(format!("the state {}", list(&needed, "or")), &needed),
        count => Message::new(format!("one of {count} other states"), &[]),
    };
    let calls = match allowed.len() {
        0 => "no calls".to_string(),
        _ => format!("only {}", list(&allowed, "and")),
    };
    Message::new("cannot run `{}`: it needs ", &[call])
        .then(&need)
        .then(&Message::new(", but the state is `{}`, which allows ", &[current]))
        .then(&Message::new(calls, &allowed))
}

/// A template with a place for each term.
fn list(terms: &[Term], conjunction: &str) -> String {
    match terms.len() {
        0 | 1 => "`{}`".to_string(),
        count => format!("{} {conjunction} `{{}}`", vec!["`{}`"; count - 1].join(", ")),
    }
}

fn notes(state: &State) -> Result<Vec<Message>> {
    let facts = state.telling_facts();
    let latest = &facts[facts.len().saturating_sub(MOST_EARLIER)..];
    let known = latest.iter().map(|fact| Message::new("known: {}", &[*fact]));
    Ok(known.chain([Message::new("held: {}", &[star_all(&state.resources())?])]).collect())
}

/// The failure comes back through the calls that succeeded, the last one first.
fn note_earlier_call(failure: &mut Failure, call: Term) {
    let mut calls = vec![call];
    if failure.notes.first().is_some_and(|note| note.starts_with(EARLIER_CALLS)) {
        calls.extend(failure.notes.remove(0).terms());
    }
    let cut = if calls.len() > MOST_EARLIER { "…; " } else { "" };
    let shown = &calls[calls.len().saturating_sub(MOST_EARLIER)..];
    let template = format!("{EARLIER_CALLS}{cut}{}", vec!["{}"; shown.len()].join("; "));
    failure.notes.insert(0, Message::new(template, shown));
}

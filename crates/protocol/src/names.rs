//! The names in an expansion. A protocol may call its states and operations anything, so each gets
//! a variable that hides nothing which the expansion needs.

use std::collections::HashSet;

use septrace_syntax::RESERVED_WORDS;

use crate::Automaton;

/// The other words of an expansion that a variable must not hide.
const USED_WORDS: &[&str] = &[
    "_",
    "emp",
    "fst",
    "inv",
    "last_operation",
    "last_transition",
    "rfl",
    "snd",
    "spec",
    "suffices",
    "trace",
    "valid",
    "wraps",
];

/// What a protocol of this name declares. The expansion keeps its other names to itself.
pub fn declared_names(protocol: &str) -> [String; 7] {
    ["L_{}", "Φ_{}", "wrap_{}", "wrap_{}_correct", "linking_{}", "state_{}", "next_{}"]
        .map(|pattern| pattern.replace("{}", protocol))
}

pub(crate) struct Names {
    pub language: String,
    pub specification: String,
    pub wrapper: String,
    pub correct: String,
    pub linking: String,
    pub state_after: String,
    pub next: String,
    pub log: String,
    pub wrapper_wraps: String,
    pub operations: Vec<String>,
    /// What the wrapper makes of each operation.
    pub wrapped: Vec<String>,
    /// The assertion for each state.
    pub states: Vec<String>,
    pub start: String,
    pub ops: String,
    pub argument: String,
    pub result: String,
    pub tuple: String,
    pub library: String,
    pub wrappers: String,
}

impl Names {
    pub(crate) fn of(automaton: &Automaton) -> Names {
        let declared = declared_names(&automaton.name);
        let own = [format!("log_{}", automaton.name), format!("wrap_{}_wraps", automaton.name)];
        let words = RESERVED_WORDS.iter().chain(USED_WORDS).map(|word| word.to_string());
        let mut taken = Taken(words.chain(declared.clone()).chain(own.clone()).collect());
        // The user's names show in messages about clients, so they have the first choice.
        let operations: Vec<_> = automaton.operations.iter().map(|it| it.name.clone()).collect();
        let mut operations = taken.those_free(&operations);
        let mut states = taken.those_free(&automaton.states);
        for (chosen, operation) in operations.iter_mut().zip(&automaton.operations) {
            chosen.get_or_insert_with(|| taken.fresh(&operation.name));
        }
        for (chosen, state) in states.iter_mut().zip(&automaton.states) {
            chosen.get_or_insert_with(|| taken.fresh(&format!("is_{state}")));
        }
        let operations: Vec<_> = operations.into_iter().flatten().collect();
        let [language, specification, wrapper, correct, linking, state_after, next] = declared;
        let [log, wrapper_wraps] = own;
        Names {
            language,
            specification,
            wrapper,
            correct,
            linking,
            state_after,
            next,
            log,
            wrapper_wraps,
            wrapped: operations.iter().map(|operation| taken.fresh(operation)).collect(),
            operations,
            states: states.into_iter().flatten().collect(),
            start: taken.fresh("P0"),
            ops: taken.fresh("ops"),
            argument: taken.fresh("x"),
            result: taken.fresh("r"),
            tuple: taken.fresh("w"),
            library: taken.fresh("library"),
            wrappers: taken.fresh("wrappers"),
        }
    }
}

struct Taken(HashSet<String>);

impl Taken {
    /// Takes each of the names that is free.
    fn those_free(&mut self, names: &[String]) -> Vec<Option<String>> {
        names.iter().map(|name| self.0.insert(name.clone()).then(|| name.clone())).collect()
    }

    /// Takes `wanted`, with as many primes as it needs.
    fn fresh(&mut self, wanted: &str) -> String {
        let mut name = wanted.to_string();
        while !self.0.insert(name.clone()) {
            name.push('\'');
        }
        name
    }
}

//! `:axioms`: what a theorem rests on.

use std::collections::BTreeSet;

use septrace_logic::{Entry, Env};
use septrace_syntax::closest;

use super::{Answer, Reply, Session, problem};
use crate::trust;

impl Session {
    pub(super) fn axioms(&mut self, name: &str) -> Answer {
        let env = &self.state.context.env;
        let fact = env.fact(name).ok_or_else(|| unknown(env, name))?;
        let theorem = fact.theorem().map_err(|error| problem(error.to_string()))?;
        let (rules, assumed) = trust::grounds(&theorem);
        let funs = env.entries().filter_map(|entry| match entry {
            Entry::Fun(fun) if theorem.has_hypothesis(fun.names.conclusion()) => {
                Some(fun.constant().name().to_string())
            }
            _ => None,
        });
        let groups = [
            ("assumed without proof", assumed),
            ("the declared funs", funs.collect()),
            ("the rules of the logic", rules),
        ];
        let lists: Vec<_> = (groups.iter().filter(|(_, names)| !names.is_empty()))
            .map(|(heading, names)| format!("{heading}:\n{}", filled(names, self.width)))
            .collect();
        Ok(vec![Reply::Text(match lists.is_empty() {
            true => format!("`{name}` rests on the kernel's logic alone."),
            false => format!("`{name}` rests on\n{}", lists.join("\n")),
        })])
    }
}

fn unknown(env: &Env, name: &str) -> Vec<Reply> {
    let mut known: Vec<_> = env.fact_names().collect();
    known.sort();
    problem(match closest(name, &known) {
        Some(meant) => format!("`{name}` is not a theorem; did you mean `{meant}`?"),
        None => format!("`{name}` is not a theorem"),
    })
}

/// As many names on each line as fit.
fn filled(names: &BTreeSet<String>, width: usize) -> String {
    let mut lines: Vec<String> = Vec::new();
    for name in names {
        match lines.last_mut() {
            Some(line) if line.chars().count() + name.chars().count() < width => {
                line.extend([" ", name]);
            }
            _ => lines.push(format!("  {name}")),
        }
    }
    lines.join("\n")
}

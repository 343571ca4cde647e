//! Names for variables and constants that do not clash.

use rustc_hash::{FxHashMap, FxHashSet};
use septrace_kernel::{Const, Term};
use septrace_logic::terms::name_of;
use septrace_logic::{Env, Known};
use septrace_syntax::RESERVED_WORDS;

use crate::Scope;
use crate::names::{self, HIDDEN};

#[derive(Default)]
pub(super) struct Names {
    variables: FxHashMap<Term, String>,
    /// The names of all the free variables met so far, and of the binders around this place.
    taken: FxHashSet<String>,
    /// The binders around this place, outermost first.
    bound: Vec<Term>,
    /// The names of the constants in the term being printed, which a binder must not hide.
    constants: FxHashSet<&'static str>,
    /// For each name, a number below which every suffix is taken by a free variable.
    suffixes: FxHashMap<&'static str, usize>,
}

impl Names {
    pub fn of(scope: &Scope) -> Names {
        let mut entries: Vec<_> = scope.iter().collect();
        // Of two names for one variable, its own is preferred, and then the first in order.
        entries.sort_by_key(|(name, term)| (name_of(*term) != Some(name), *name));
        let mut names = Names::default();
        for (name, term) in entries {
            if term.as_const().is_some_and(|constant| constant.name() == name) || name == "_" {
                continue;
            }
            names.taken.insert(name.to_owned());
            if term.is_var() {
                names.variables.entry(term).or_insert_with(|| name.to_owned());
            }
        }
        names
    }

    /// Names the free variables of a term before any of its binders can take their names.
    pub fn prepare(&mut self, term: Term) {
        self.constants.clear();
        let mut variables = Vec::new();
        term.walk(|part| {
            variables.extend(part.is_var().then_some(part));
            let named = part.as_const().filter(|constant| !has_notation(*constant));
            self.constants.extend(named.map(Const::name));
            true
        });
        // The older of two namesakes keeps the plain name.
        variables.sort_by_key(|variable| variable.newest_variable());
        variables.into_iter().for_each(|variable| drop(self.free(variable)));
    }

    pub fn free(&mut self, variable: Term) -> String {
        if let Some(name) = self.variables.get(&variable) {
            return name.clone();
        }
        let base = name_of(variable).unwrap_or("_");
        let start = self.suffixes.get(base).copied().unwrap_or(usize::from(base == "_"));
        let (suffix, name) = self.first_available(base, start, |_| true);
        self.suffixes.insert(base, suffix);
        self.give(variable, name)
    }

    /// Names a binder's variable until [`Names::leave`].
    pub fn bind(&mut self, env: &Env, variable: Term) -> String {
        let base = name_of(variable).filter(|name| *name != "_").unwrap_or("x");
        // In a pattern, a constructor's name would be read as the constructor. In a program, a
        // variable would hide the operator of its name.
        let is_clear = |name: &str| {
            !self.constants.contains(name)
                && names::constructor(env, name).is_none()
                && !["fst", "snd"].contains(&name)
        };
        let (_, name) = self.first_available(base, 0, is_clear);
        self.bound.push(variable);
        self.give(variable, name)
    }

    fn first_available(
        &self,
        base: &str,
        start: usize,
        is_clear: impl Fn(&str) -> bool,
    ) -> (usize, String) {
        let separator = if base.ends_with(|last: char| last.is_ascii_digit()) { "_" } else { "" };
        let mut suffix = start;
        loop {
            let name =
                if suffix == 0 { base.to_owned() } else { format!("{base}{separator}{suffix}") };
            if !self.taken.contains(&name) && !RESERVED_WORDS.contains(&&*name) && is_clear(&name) {
                return (suffix, name);
            }
            suffix += 1;
        }
    }

    fn give(&mut self, variable: Term, name: String) -> String {
        self.taken.insert(name.clone());
        self.variables.insert(variable, name.clone());
        name
    }

    pub fn is_bound(&self, variable: Term) -> bool {
        self.bound.contains(&variable)
    }

    pub fn depth(&self) -> usize {
        self.bound.len()
    }

    /// Frees the names bound since [`Names::depth`] gave `depth`.
    pub fn leave(&mut self, depth: usize) {
        for variable in self.bound.drain(depth..) {
            self.variables.remove(&variable).map(|name| self.taken.remove(&name));
        }
    }

    /// A variable hides a constant of its name, except in a pattern.
    pub fn constant(&self, env: &Env, constant: Const, in_pattern: bool) -> String {
        let name = constant.name();
        let is_hidden = !in_pattern && self.taken.contains(name);
        let declarations = match names::constant(env, name) == Some(constant) {
            true => Some(0),
            false => names::namesakes(env, name).iter().position(|other| *other == constant),
        };
        let layers = declarations.map_or(0, |count| count + usize::from(is_hidden));
        HIDDEN.repeat(layers) + name
    }
}

/// Whether the name of a constant is seldom shown, and is likely as the name of a variable.
fn has_notation(constant: Const) -> bool {
    use Known::*;
    match Known::of_const(constant) {
        Some(known) => {
            matches!(known, Append | Length | At | Member | Pure | Star | Wand | Triple | Entails)
        }
        None => constant.builtin().is_some() || ["zero", "succ", "case"].contains(&constant.name()),
    }
}

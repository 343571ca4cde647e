//! The local names of a proof.

use rpds::HashTrieMapSync;
use septrace_kernel::Term;

/// Local names and what they stand for: a variable, or any term for a local definition.
/// A copy costs little.
#[derive(Clone, Default)]
pub struct Scope(HashTrieMapSync<String, Term>);

impl Scope {
    /// Each variable under its own name. A later one hides an earlier one.
    pub fn of(variables: &[Term]) -> Scope {
        let mut scope = Scope::default();
        for variable in variables {
            scope.bind(septrace_logic::terms::name_of(*variable).unwrap_or("_"), *variable);
        }
        scope
    }

    pub fn bind(&mut self, name: &str, term: Term) {
        self.0.insert_mut(name.to_owned(), term);
    }

    pub fn remove(&mut self, name: &str) {
        self.0.remove_mut(name);
    }

    pub fn get(&self, name: &str) -> Option<Term> {
        self.0.get(name).copied()
    }

    /// In no fixed order.
    pub fn iter(&self) -> impl Iterator<Item = (&str, Term)> {
        self.0.iter().map(|(name, term)| (name.as_str(), *term))
    }
}

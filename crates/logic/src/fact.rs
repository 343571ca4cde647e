//! A named theorem, whose proof may be put off until it is first used.

use std::any::Any;
use std::sync::{Arc, OnceLock};

use septrace_kernel::{Term, Thm};

use crate::Result;
use crate::cache::Cache;

/// How `auto` may use a lemma without being told.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Hint {
    /// An equation, used from left to right.
    Rewrite,
    /// A fact to add whenever its premises, or the resources on its left, are at hand.
    Forward,
    /// An entailment that makes the one resource on its right.
    Fold,
    /// An entailment that takes a resource apart.
    Split,
    /// An entailment that puts resources together.
    Join,
}

/// What is known of a fact besides its statement.
#[derive(Clone, Default)]
pub struct FactInfo {
    pub name: String,
    pub hints: Vec<Hint>,
    /// The statement as the user wrote it, if [`crate::statement::meaning`] changed it.
    pub written: Option<Term>,
    pub documentation: Option<String>,
    /// Its proof failed, so it is used only where it is named.
    pub failed: bool,
}

impl FactInfo {
    pub fn named(name: &str) -> FactInfo {
        FactInfo { name: name.to_owned(), ..FactInfo::default() }
    }
}

#[derive(Clone)]
pub struct Fact(Arc<Inner>);

type Prover = Box<dyn Fn() -> Result<Thm> + Send + Sync>;

struct Inner {
    info: FactInfo,
    statement: Term,
    prove: Prover,
    theorem: OnceLock<Result<Thm>>,
    cache: Cache,
}

impl Fact {
    pub fn new(info: FactInfo, theorem: Thm) -> Fact {
        Fact::lazy(info, theorem.conclusion(), move || Ok(theorem.clone()))
    }

    /// A fact with a name and nothing more, such as a hypothesis.
    pub fn local(name: &str, theorem: Thm) -> Fact {
        Fact::new(FactInfo::named(name), theorem)
    }

    /// `prove` runs at most once, when the theorem is first needed. It should have a budget of its
    /// own, so that no verdict depends on who needed the theorem first.
    pub fn lazy(
        info: FactInfo,
        statement: Term,
        prove: impl Fn() -> Result<Thm> + Send + Sync + 'static,
    ) -> Fact {
        let (theorem, cache) = (OnceLock::new(), Cache::default());
        Fact(Arc::new(Inner { info, statement, prove: Box::new(prove), theorem, cache }))
    }

    pub fn name(&self) -> &str {
        &self.0.info.name
    }

    pub fn info(&self) -> &FactInfo {
        &self.0.info
    }

    pub fn has_hint(&self, hint: Hint) -> bool {
        self.0.info.hints.contains(&hint)
    }

    /// The conclusion of the theorem. It costs nothing.
    pub fn statement(&self) -> Term {
        self.0.statement
    }

    pub fn theorem(&self) -> Result<Thm> {
        self.0.theorem.get_or_init(|| Ok((self.0.prove)()?.restated(self.0.statement)?)).clone()
    }

    /// The value of type `T` that belongs to this fact. `make` must depend on the fact alone.
    pub fn cached<T: Any + Send + Sync>(&self, make: impl FnOnce() -> T) -> Arc<T> {
        self.0.cache.get_or_make(make)
    }
}

impl PartialEq for Fact {
    fn eq(&self, other: &Fact) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl std::fmt::Debug for Fact {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "{}: {:?}", self.name(), self.statement())
    }
}

//! What the checker does differently for a submission.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;
use septrace_kernel::Assumption;
use septrace_logic::{Fact, FactInfo};

use crate::theorem::Theorem;
use crate::{Status, imports, trust};

pub(crate) struct Sandbox {
    /// The submission's folder, with links resolved.
    pub(super) root: PathBuf,
    pub(super) assignment_folder: PathBuf,
    /// The files that the assignment imports, with links resolved, and their texts.
    pub(super) given: FxHashMap<PathBuf, String>,
    /// The budget of each of the assignment's theorems.
    pub(super) steps: FxHashMap<String, u64>,
    /// The budget of any other.
    pub(super) most_steps: u64,
    /// Each of the student's theorems, under the footprint that it leaves on a proof that uses it.
    pub(super) lemmas: FxHashMap<Assumption, Arc<Theorem>>,
}

impl Sandbox {
    /// The file that an import may read: one in the submission's folder, or else one that the
    /// assignment imports too.
    pub(crate) fn place(&self, folder: &Path, name: &str) -> Option<PathBuf> {
        let allowed = |folder: &Path, own: bool| {
            let place = imports::place(folder, name);
            let real = place.canonicalize().ok()?;
            (self.given.contains_key(&real) || (own && real.starts_with(&self.root)))
                .then_some(place)
        };
        let place = allowed(folder, true).or_else(|| allowed(&self.assignment_folder, false))?;
        Some(self.original_of(&place).unwrap_or(place))
    }

    /// The assignment's file of which this is a copy. That is read in its place, since the copy's
    /// imports could be the student's, and its proofs are held to no restriction.
    fn original_of(&self, place: &Path) -> Option<PathBuf> {
        if self.given.contains_key(&place.canonicalize().ok()?) {
            return None;
        }
        let copy = imports::open(place).ok()?;
        let originals = self.given.iter().filter(|(_, text)| *text == copy.text());
        originals.map(|(path, _)| path).min().cloned()
    }

    fn is_given(&self, theorem: &Theorem) -> bool {
        self.given.values().any(|text| text == theorem.source.text())
    }

    pub(crate) fn limit(&self, theorem: &mut Theorem) {
        if !self.is_given(theorem) {
            let allowed = self.steps.get(&theorem.info.name).copied().unwrap_or(self.most_steps);
            theorem.steps = theorem.steps.min(allowed);
        }
    }

    /// The fact for a theorem whose proof has run. `auto` passes over one that is not proved, so
    /// that an exercise left open does not spoil a later one that can do without it.
    pub(crate) fn fact(&mut self, theorem: &Arc<Theorem>) -> Fact {
        let fact = theorem.fact();
        let failed = theorem.outcome().verdict.status != Status::Proved;
        let marked = fact.theorem().and_then(|proved| trust::with_footprint(&proved));
        if let (Ok((_, footprint)), false) = (&marked, self.is_given(theorem)) {
            self.lemmas.insert(*footprint, theorem.clone());
        }
        let info = FactInfo { failed, ..fact.info().clone() };
        Fact::lazy(info, fact.statement(), move || Ok(marked.clone()?.0))
    }
}

//! Where the branches of an `if` meet again in the same state, the rest of the program is proved
//! only once. Otherwise `n` conditionals in a row would take `2ⁿ` proofs.

use std::cell::{Cell, RefCell};

use rustc_hash::FxHashMap;
use septrace_entail::{Engine, Outcome, State, rearrange};
use septrace_kernel::{Term, Thm};

/// How many proofs are kept for one goal. Each costs a comparison on every later path.
const MOST_KEPT: usize = 8;

#[derive(Default)]
pub(crate) struct Joins {
    open_branches: Cell<u32>,
    /// The proofs of each goal, with the states that they start from.
    proved: RefCell<FxHashMap<Term, Vec<(State, Thm)>>>,
}

impl Joins {
    pub(crate) fn within_branches<T>(&self, work: impl FnOnce() -> T) -> T {
        self.open_branches.update(|count| count + 1);
        let result = work();
        self.open_branches.update(|count| count - 1);
        if self.open_branches.get() == 0 {
            self.proved.take();
        }
        result
    }

    /// An earlier path's proof of `goal`, if that serves in `state`, and otherwise `prove`.
    pub(crate) fn once(
        &self,
        engine: &Engine,
        state: &State,
        goal: Term,
        prove: impl FnOnce() -> Outcome<Thm>,
    ) -> Outcome<Thm> {
        if self.open_branches.get() == 0 {
            return prove();
        }
        for (earlier, proof) in self.proved.borrow().get(&goal).into_iter().flatten() {
            if let Some(proof) = transfer(engine, (earlier, proof), state, goal)? {
                return Ok(proof);
            }
        }
        let proof = prove()?;
        let mut proved = self.proved.borrow_mut();
        let kept = proved.entry(goal).or_default();
        if kept.len() < MOST_KEPT {
            kept.push((state.clone(), proof.clone()));
        }
        Ok(proof)
    }
}

fn sorted_resources(state: &State) -> Vec<Term> {
    let mut resources = state.resources();
    resources.sort_unstable_by_key(|resource| resource.serial());
    resources
}

/// The proof for `state`, if that holds the same as `earlier` and knows each fact that was used.
fn transfer(
    engine: &Engine,
    (earlier, proof): (&State, &Thm),
    state: &State,
    goal: Term,
) -> Outcome<Option<Thm>> {
    if earlier.theta() != state.theta() || sorted_resources(earlier) != sorted_resources(state) {
        return Ok(None);
    }
    let mut proof = proof.clone();
    for fact in proof.hypotheses().into_iter().filter(|fact| earlier.knows(*fact)) {
        let Some(known) = state.proof_of(fact) else { return Ok(None) };
        proof = proof.cut(&known)?;
    }
    let (theta, held, used) = (state.theta(), state.heap_term(), earlier.heap_term());
    if held == used {
        return Ok(Some(proof));
    }
    let reordered = rearrange(engine.env, held, used)?;
    let reordered = engine.rule("in_resources", &[theta, held, used], &[&reordered])?;
    Ok(Some(engine.rule("in_trans", &[theta, held, used, goal], &[&reordered, &proof])?))
}

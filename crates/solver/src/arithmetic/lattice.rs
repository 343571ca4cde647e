//! Chooses what to branch on when the rational solution is not integral.
//!
//! Branching on single unknowns never ends on `2x = 2y + 1`. So the constraints that are tight at
//! the solution are first made triangular by a unimodular change of unknowns, as in Dillig, Dillig
//! and Aiken's "cuts from proofs". If the equations have no integer solution, then the first new
//! unknown with a fractional value is pinned between two integers, and both branches fail at once.

use std::collections::BTreeMap;

use super::form::{Form, Unknown};
use super::number::Number;

/// An integer form whose value is fractional, if there is one that the `tight` forms determine.
pub fn fractional_form(
    mut tight: Vec<Form>,
    value: impl Fn(&Form) -> Number,
    work: &mut u64,
) -> Option<Form> {
    // What each changed unknown now stands for, in the original ones.
    let mut meaning: BTreeMap<Unknown, Form> = BTreeMap::new();
    tight.reverse();
    while let Some(mut row) = tight.pop() {
        while let Some((pivot, least)) = row.0.iter().min_by_key(|part| part.1.abs()).cloned() {
            let others = row.0.iter().filter(|part| part.0 != pivot);
            let shift = Form::sum(others.map(|(x, k)| (*x, (k / &least).floor())).collect());
            let mut new = meaning.remove(&pivot).unwrap_or_else(|| Form::unit(pivot));
            for (unknown, factor) in &shift.0 {
                new = new.plus(factor, meaning.get(unknown).unwrap_or(&Form::unit(*unknown)));
            }
            for other in tight.iter_mut().chain([&mut row]) {
                *work += 1;
                if let Some(factor) = other.coefficient(pivot) {
                    *other = other.plus(&-factor, &shift);
                    *work += other.weight();
                }
            }
            if row.0.len() == 1 {
                if !value(&new).is_integer() {
                    return Some(new);
                }
                tight.iter_mut().for_each(|other| drop(other.remove(pivot)));
                break;
            }
            meaning.insert(pivot, new);
        }
    }
    meaning.into_values().find(|form| !value(form).is_integer())
}

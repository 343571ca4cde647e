//! Witnesses for an equation between sequences, modulo the associativity of `++` and its unit.

use septrace_kernel::{Term, with_stack};
use septrace_logic::terms::sequence;
use septrace_logic::{Known, KnownType, Result, Unifier, Views};

use crate::{Engine, State};

/// How many ways to cut one sequence up are offered.
const MOST_CUTS: usize = 12;

/// A part of a concatenation.
#[derive(Clone, Copy)]
enum Piece {
    Element(Term),
    Run(Term),
}

fn pieces(whole: Term) -> Vec<Piece> {
    let (mut found, mut pending) = (Vec::new(), vec![whole]);
    while let Some(term) = pending.pop() {
        if let Some([front, back]) = term.as_known(Known::Append) {
            pending.extend([back, front]);
        } else if let Some([first, rest]) = term.as_known(Known::Cons) {
            found.push(Piece::Element(first));
            pending.push(rest);
        } else if term.as_known::<0>(Known::Nil).is_none() {
            found.push(Piece::Run(term));
        }
    }
    found
}

/// The pieces joined as a user would write them.
fn joined(like: Term, pieces: &[Piece]) -> Result<Term> {
    let element = KnownType::Seq.arguments_of(like.ty()).map_or(like.ty(), |types| types[0]);
    let run = |piece: &Piece| match *piece {
        Piece::Element(item) => sequence(element, &[item]),
        Piece::Run(items) => Ok(items),
    };
    let Some((first, rest)) = pieces.split_first() else { return sequence(element, &[]) };
    rest.iter().try_fold(run(first)?, |all, piece| Known::Append.of(&[all, run(piece)?]))
}

pub(crate) fn is_concatenation(term: Term) -> bool {
    term.known_head() == Some(Known::Append)
}

impl Engine<'_> {
    /// Ways to make `pattern` equal to `value` by giving its unknowns runs of `value`'s pieces.
    pub(crate) fn cuts(
        &self,
        state: &State,
        unifier: &Unifier,
        pattern: Term,
        value: Term,
    ) -> Result<Vec<Unifier>> {
        let mut found = Vec::new();
        if is_concatenation(pattern) && unifier.open_in(value).is_empty() {
            for equal in [value].into_iter().chain(self.equals_of(state, value)?) {
                self.cut(state, unifier, &pieces(pattern), &pieces(equal), &mut found)?;
            }
        }
        Ok(found)
    }

    fn cut(
        &self,
        state: &State,
        unifier: &Unifier,
        pattern: &[Piece],
        value: &[Piece],
        found: &mut Vec<Unifier>,
    ) -> Result<()> {
        self.spend(2)?;
        let Some((first, pattern)) = pattern.split_first() else {
            found.extend(value.is_empty().then(|| unifier.clone()));
            return Ok(());
        };
        let mut choices = Vec::new();
        match (*first, value.first()) {
            (Piece::Run(unknown), _) if unifier.is_open(unknown) => {
                for length in (0..=value.len()).rev() {
                    choices.push((unknown, joined(unknown, &value[..length])?, length));
                }
            }
            (Piece::Element(own), Some(Piece::Element(other)))
            | (Piece::Run(own), Some(Piece::Run(other))) => choices.push((own, *other, 1)),
            _ => {}
        }
        for (own, other, length) in choices {
            let mut unifier = unifier.clone();
            if found.len() < MOST_CUTS
                && self.solve_equation(state, &mut unifier, own, other)?
                && self.equal(state, unifier.resolve(own)?, other)?
            {
                with_stack(|| self.cut(state, &unifier, pattern, &value[length..], found))?;
            }
        }
        Ok(())
    }
}

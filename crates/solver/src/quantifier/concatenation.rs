//! Matching modulo the associativity of `++`, so that `t · a · b` finds `u ++ [c, a, b]`.

use septrace_kernel::Term;
use septrace_logic::terms::sequence;
use septrace_logic::{Known, KnownType, Result, Views};

use crate::egraph::{EGraph, NodeId};

/// The most pieces that a sequence is taken apart into.
const MAX_PIECES: usize = 24;
/// The most ways in which one pattern is laid over one sequence.
const MAX_ALIGNMENTS: usize = 64;

#[derive(Clone, Copy, PartialEq)]
pub enum Piece<T> {
    Element(T),
    Segment(T),
}

/// A sequence as it is written.
pub fn pieces_of_term(term: Term) -> Vec<Piece<Term>> {
    let (mut pieces, mut pending) = (Vec::new(), vec![term]);
    while let Some(term) = pending.pop() {
        if let Some([front, back]) =
            term.as_known(Known::Append).filter(|_| pieces.len() < MAX_PIECES)
        {
            pending.extend([back, front]);
        } else if let Some([head, tail]) = term.as_known(Known::Cons) {
            pieces.push(Piece::Element(head));
            pending.push(tail);
        } else if term.as_known::<0>(Known::Nil).is_none() {
            pieces.push(Piece::Segment(term));
        }
    }
    pieces
}

fn is_append(graph: &EGraph, node: NodeId) -> bool {
    let is_proper = || graph[node].children[1..].iter().all(|&part| !graph.equal(part, node));
    !graph[node].is_duplicate
        && graph[node].term.as_known::<2>(Known::Append).is_some()
        && is_proper()
}

/// The different ways in which the e-graph takes a sequence apart.
pub fn pieces_of_class(graph: &EGraph, class: NodeId) -> Vec<Vec<Piece<NodeId>>> {
    let mut starts: Vec<NodeId> = graph.class(class).filter(|&it| is_append(graph, it)).collect();
    starts.sort_unstable();
    starts.extend(graph.value(class).or(starts.is_empty().then_some(class)));
    let mut ways = Vec::new();
    for start in starts {
        let pieces = take_apart(graph, start);
        if !ways.contains(&pieces) {
            ways.push(pieces);
        }
    }
    ways
}

fn take_apart(graph: &EGraph, start: NodeId) -> Vec<Piece<NodeId>> {
    let best = |class| {
        let oldest = graph.class(class).filter(|&it| is_append(graph, it)).min();
        oldest.or(graph.value(class)).unwrap_or(class)
    };
    let (mut pieces, mut pending, mut room) = (Vec::new(), vec![start], 2 * MAX_PIECES);
    while let Some(node) = pending.pop() {
        room = room.saturating_sub(1);
        match (graph[node].term.known_head(), &graph[node].children[..]) {
            (Some(Known::Nil), _) => {}
            (Some(Known::Append), &[_, front, back]) if room > 0 => {
                pending.extend([best(back), best(front)]);
            }
            (Some(Known::Cons), &[_, head, tail]) if room > 0 => {
                pieces.push(Piece::Element(head));
                pending.push(best(tail));
            }
            _ => pieces.push(Piece::Segment(node)),
        }
    }
    pieces
}

/// The ways to give each piece of a pattern its share of `pieces`: one element for an element, and
/// any run for a segment.
pub fn alignments<'a, T>(
    pattern: &[Piece<T>],
    pieces: &'a [Piece<NodeId>],
    fits: &impl Fn(&T, NodeId) -> bool,
) -> Vec<Vec<&'a [Piece<NodeId>]>> {
    let mut partial = vec![(Vec::new(), pieces)];
    for (index, wanted) in pattern.iter().enumerate() {
        let mut longer = Vec::new();
        for (shares, rest) in partial {
            let lengths = match (wanted, rest.first()) {
                (Piece::Segment(_), _) if index + 1 == pattern.len() => rest.len()..rest.len() + 1,
                (Piece::Segment(_), _) => 0..rest.len() + 1,
                (Piece::Element(it), Some(&Piece::Element(node))) if fits(it, node) => 1..2,
                (Piece::Element(_), _) => 0..0,
            };
            for (share, rest) in lengths.map(|length| rest.split_at(length)) {
                longer.push(([&shares[..], &[share]].concat(), rest));
            }
        }
        longer.truncate(MAX_ALIGNMENTS);
        partial = longer;
    }
    partial.into_iter().filter(|it| it.1.is_empty()).map(|it| it.0).collect()
}

/// A run of the pieces of `whole`, written as a user would write it.
pub fn joined(graph: &EGraph, whole: NodeId, run: &[Piece<NodeId>]) -> Result<Term> {
    let ty = graph[whole].term.ty();
    let element = KnownType::Seq.arguments_of(ty).map_or(ty, |arguments| arguments[0]);
    let mut sum = None;
    for piece in run {
        let part = match *piece {
            Piece::Element(node) => sequence(element, &[graph[node].term])?,
            Piece::Segment(node) => graph[node].term,
        };
        sum = Some(sum.map_or(Ok(part), |sum| Known::Append.of(&[sum, part]))?);
    }
    sum.map_or_else(|| sequence(element, &[]), Ok)
}

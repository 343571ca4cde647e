//! Heaps as boxes and arrows, and traces as rows of events.

use std::collections::HashMap;

use maud::{Markup, html};
use septrace_document::walkthrough::{Block, Picture, Stretch, TraceRow};
use unicode_width::UnicodeWidthStr;

// In the drawing's own units, of which the text is `FONT` high.
const FONT: usize = 15;
const CHARACTER: usize = 9;
const PADDING: usize = 10;
const TOP: usize = 20;
const HEIGHT: usize = 30;
const BOTTOM: usize = TOP + HEIGHT;
const GAP: usize = 32;
/// The distance between two arrows that run under the boxes.
const LANE: usize = 9;

/// A resource with a longer text is not put in a box, since text there cannot wrap.
const LONGEST_BOXED: usize = 44;

/// A field that holds the address of a block.
struct Pointer {
    from: usize,
    field: usize,
    to: usize,
}

pub fn render(picture: &Picture) -> Markup {
    let fits = |block: &&Block| block.is_cell || block.fields[0].width() <= LONGEST_BOXED;
    let (blocks, long): (Vec<_>, Vec<_>) = picture.blocks.iter().partition(fits);
    html! {
        div.picture {
            @for group in linked_groups(&blocks) { (row_of_boxes(&group)) }
            @for block in long { pre.resource.frame[block.in_frame] { (block.fields[0]) } }
            @for row in &picture.traces { (row_of_events(row)) }
            @if !picture.has_resources() { span.comment { "no cells" } }
        }
    }
}

fn row_of_events(row: &TraceRow) -> Markup {
    html! {
        div.trace.frame[row.in_frame] {
            small { @if row.is_owned { "trace" } @else { "history" } }
            @for stretch in &row.stretches {
                @match stretch {
                    Stretch::Event(event) => span.event { (event) },
                    Stretch::Unknown(events) => span.event.several { (events) },
                }
            }
            @if row.stretches.is_empty() { span { "ε" } }
            @if !row.is_owned { span { "…" } }
        }
    }
}

fn pointers(blocks: &[&Block]) -> Vec<Pointer> {
    // A cell comes before a predicate with the same address. `list((), s)` is at no address.
    let mut places = HashMap::new();
    for (at, block) in blocks.iter().enumerate() {
        if let Some(address) = block.address.as_deref().filter(|address| *address != "()") {
            let place = places.entry(address).or_insert(at);
            *place = if block.is_cell { at } else { *place };
        }
    }
    let mut pointers = Vec::new();
    for (from, block) in blocks.iter().enumerate().filter(|(_, block)| block.is_cell) {
        for (field, text) in block.fields.iter().enumerate() {
            pointers.extend(places.get(text.as_str()).map(|&to| Pointer { from, field, to }));
        }
    }
    pointers
}

/// The blocks that pointers join. In each group a block is followed, if it can be, by the one
/// that its last field points to.
fn linked_groups<'a>(blocks: &[&'a Block]) -> Vec<Vec<&'a Block>> {
    let (mut targets, mut sources) = (vec![vec![]; blocks.len()], vec![vec![]; blocks.len()]);
    for Pointer { from, to, .. } in pointers(blocks) {
        targets[from].push(to);
        sources[to].push(from);
    }
    let (roots, others): (Vec<_>, Vec<_>) =
        (0..blocks.len()).partition(|&at| sources[at].is_empty());
    let mut seen = vec![false; blocks.len()];
    let mut groups = Vec::new();
    for start in roots.into_iter().chain(others) {
        let (mut pending, mut group) = (vec![start], Vec::new());
        while let Some(at) = pending.pop() {
            if !std::mem::replace(&mut seen[at], true) {
                group.push(blocks[at]);
                pending.extend(sources[at].iter().chain(&targets[at]));
            }
        }
        groups.extend((!group.is_empty()).then_some(group));
    }
    groups
}

fn width_of(text: &str) -> usize {
    text.width().max(2) * CHARACTER + 2 * PADDING
}

/// For each block, the left edge of each field and then the block's right edge; and the width of all.
fn edges(blocks: &[&Block]) -> (Vec<Vec<usize>>, usize) {
    let (mut all, mut right) = (Vec::new(), 0);
    for block in blocks {
        let left = if all.is_empty() { 1 } else { right + GAP };
        let mut edges = vec![left];
        right = left;
        for field in &block.fields {
            right += width_of(field);
            edges.push(right);
        }
        all.push(edges);
        let label = block.address.as_deref().filter(|_| block.is_cell).unwrap_or_default();
        right = right.max(left + label.width() * CHARACTER);
    }
    (all, right + 1)
}

/// The path of each arrow with its head, and the height that they need.
fn arrows(blocks: &[&Block], edges: &[Vec<usize>]) -> (Vec<String>, usize) {
    let (mut paths, mut lane) = (Vec::new(), BOTTOM);
    for Pointer { from, field, to } in pointers(blocks) {
        let (left, right, target) = (edges[from][field], edges[from][field + 1], edges[to][0]);
        if to == from + 1 && field + 1 == blocks[from].fields.len() {
            let middle = TOP + HEIGHT / 2;
            paths.push(format!("M{right} {middle}H{target}m-7 -4l7 4l-7 4"));
        } else {
            lane = lane.max(BOTTOM + LANE) + LANE;
            let (start, end) = ((left + right) / 2, target + PADDING);
            paths.push(format!("M{start} {BOTTOM}V{lane}H{end}V{BOTTOM}m-4 7l4 -7l4 7"));
        }
    }
    (paths, lane + 2)
}

fn row_of_boxes(blocks: &[&Block]) -> Markup {
    let (edges, width) = edges(blocks);
    let (arrows, height) = arrows(blocks, &edges);
    let size = format!("width: {:.1}em", width as f64 / FONT as f64);
    html! {
        svg viewBox={ "0 0 " (width) " " (height) } style=(size) font-size=(FONT) {
            @for (block, edges) in blocks.iter().zip(&edges) {
                g.frame[block.in_frame] {
                    @if let (true, Some(address)) = (block.is_cell, &block.address) {
                        text.address x=(edges[0]) y=(TOP - 6) { (address) }
                    }
                    @for (field, sides) in block.fields.iter().zip(edges.windows(2)) {
                        rect x=(sides[0]) y=(TOP) width=(sides[1] - sides[0]) height=(HEIGHT)
                            rx=(if block.is_cell { 0 } else { HEIGHT / 2 }) {}
                        text x=((sides[0] + sides[1]) / 2) y=(BOTTOM - 10) text-anchor="middle" {
                            (field)
                        }
                    }
                }
            }
            @for arrow in arrows { path d=(arrow) {} }
        }
    }
}

//! Where the boxes and arrows of a heap go.
//!
//! What a cell's last field points to follows it on its row, so a list is one row. What its other
//! fields point to starts a row further down, so a tree is drawn as an indented outline. An arrow to
//! a box that already has a place goes straight up if it can. Otherwise it runs under the rows, and
//! round their left if it changes row.

use std::collections::HashMap;

use septrace_document::walkthrough::Block;
use unicode_width::UnicodeWidthStr;

// In the drawing's own units, of which the text is `FONT` high.
pub const FONT: usize = 15;
pub const HEIGHT: usize = 30;
const CHARACTER: usize = 9;
const PADDING: usize = 10;
/// The room above a box, for its address.
const HEADROOM: usize = 20;
const GAP: usize = 32;
/// The distance between two arrows that run side by side.
const LANE: usize = 9;

/// Blocks that pointers join.
pub struct Layout<'a> {
    pub blocks: Vec<Placed<'a>>,
    /// SVG paths, each with its head.
    pub arrows: Vec<String>,
    pub width: usize,
    pub height: usize,
}

pub struct Placed<'a> {
    pub block: &'a Block,
    /// The left edge of each field, and then the right edge of the last.
    pub edges: Vec<usize>,
    pub top: usize,
    row: usize,
}

/// A field that holds the address of a block.
#[derive(Clone, Copy)]
struct Pointer {
    from: usize,
    field: usize,
    to: usize,
}

impl<'a> Layout<'a> {
    pub fn of_each_group(blocks: &[&'a Block]) -> Vec<Layout<'a>> {
        linked_groups(blocks).iter().map(|group| Layout::of(group)).collect()
    }

    fn of(blocks: &[&'a Block]) -> Layout<'a> {
        let (mut placed, direct, others) = place(blocks);
        let (rising, detours): (Vec<_>, Vec<_>) =
            others.into_iter().partition(|pointer| can_rise(&placed, *pointer));
        let changing_row = detours.iter().filter(|it| placed[it.from].row != placed[it.to].row);
        let margin = changing_row.count() * LANE;

        // Each detour has a lane of its own under each row that it touches.
        let mut lanes = vec![0; placed.iter().map(|it| it.row + 1).max().unwrap_or(0)];
        let mut take_lane = |row: usize| {
            lanes[row] += 1;
            (lanes[row] + 1) * LANE
        };
        let depths = detours.iter().map(|pointer| {
            let (from, to) = (placed[pointer.from].row, placed[pointer.to].row);
            (take_lane(from), (from != to).then(|| take_lane(to)))
        });
        let depths: Vec<_> = depths.collect();
        let (mut tops, mut height) = (Vec::new(), 0);
        for lanes in lanes {
            tops.push(height + HEADROOM);
            height += HEADROOM + HEIGHT + if lanes == 0 { 2 } else { (lanes + 1) * LANE + 2 };
        }
        for block in &mut placed {
            block.top = tops[block.row];
            block.edges.iter_mut().for_each(|edge| *edge += margin);
        }

        let mut arrows: Vec<_> = direct.iter().map(|it| direct_arrow(&placed, *it)).collect();
        arrows.extend(rising.iter().map(|pointer| rising_arrow(&placed, *pointer)));
        let mut channel = margin;
        for (pointer, (down, under_target)) in detours.iter().zip(depths) {
            let (from, to) = (&placed[pointer.from], &placed[pointer.to]);
            let (start, end) = (from.top + HEIGHT, to.top + HEIGHT);
            let mut path = format!("M{} {start}v{down}", from.middle_of(pointer.field));
            if let Some(depth) = under_target {
                channel -= LANE;
                path += &format!("H{}V{}", channel + 1, end + depth);
            }
            arrows.push(format!("{path}H{}V{end}m-4 7l4 -7l4 7", to.edges[0] + PADDING));
        }
        let width = placed.iter().map(Placed::right).max().unwrap_or(0) + 1;
        Layout { blocks: placed, arrows, width, height }
    }
}

impl Placed<'_> {
    fn middle_of(&self, field: usize) -> usize {
        (self.edges[field] + self.edges[field + 1]) / 2
    }

    /// Of the box or of its address, whichever is longer.
    fn right(&self) -> usize {
        let label = self.block.caption().unwrap_or_default().width() * CHARACTER;
        self.edges[self.block.fields.len()].max(self.edges[0] + label)
    }
}

fn direct_arrow(placed: &[Placed], pointer: Pointer) -> String {
    let (from, to) = (&placed[pointer.from], &placed[pointer.to]);
    let level = to.top + HEIGHT / 2;
    let start = if from.row == to.row {
        format!("M{} {level}", from.edges[pointer.field + 1])
    } else {
        format!("M{} {}V{level}", from.middle_of(pointer.field), from.top + HEIGHT)
    };
    format!("{start}H{}m-7 -4l7 4l-7 4", to.edges[0])
}

/// Whether the pointer is a last field, and its target sticks out to the right on the row above.
/// Two lists that share a tail are like that.
fn can_rise(placed: &[Placed], pointer: Pointer) -> bool {
    let (from, to) = (&placed[pointer.from], &placed[pointer.to]);
    pointer.field + 1 == from.block.fields.len()
        && from.row == to.row + 1
        && rise_at(from, to) + HEIGHT / 2 <= to.edges[to.block.fields.len()]
}

fn rise_at(from: &Placed, to: &Placed) -> usize {
    (from.right() + GAP / 2).max(to.edges[0] + HEIGHT)
}

fn rising_arrow(placed: &[Placed], pointer: Pointer) -> String {
    let (from, to) = (&placed[pointer.from], &placed[pointer.to]);
    let (start, level) = (from.edges[pointer.field + 1], from.top + HEIGHT / 2);
    format!("M{start} {level}H{}V{}m-4 7l4 -7l4 7", rise_at(from, to), to.top + HEIGHT)
}

/// Gives each block its row and edges. With the blocks come the pointers that placed one, and then
/// the other pointers.
fn place<'a>(blocks: &[&'a Block]) -> (Vec<Placed<'a>>, Vec<Pointer>, Vec<Pointer>) {
    let (outgoing, incoming) = pointers(blocks);
    let mut placed: Vec<Option<Placed>> = blocks.iter().map(|_| None).collect();
    let (mut direct, mut detours, mut rows) = (Vec::new(), Vec::new(), 0..);
    let mut roots_last: Vec<_> = (0..blocks.len()).rev().collect();
    roots_last.sort_by_key(|&at| incoming[at].is_empty());
    let mut pending: Vec<_> = roots_last.into_iter().map(|at| (at, None::<Pointer>)).collect();
    while let Some((at, pointer)) = pending.pop() {
        if placed[at].is_some() {
            detours.extend(pointer);
            continue;
        }
        let parent = pointer.and_then(|it| Some((placed[it.from].as_ref()?, it.field)));
        let (row, left) = match parent {
            Some((parent, field)) if field + 1 == parent.block.fields.len() => {
                (Some(parent.row), parent.right() + GAP)
            }
            Some((parent, field)) => (None, parent.middle_of(field) + GAP),
            None => (None, 1),
        };
        let mut edges = vec![left];
        for field in &blocks[at].fields {
            edges.push(edges[edges.len() - 1] + field.width().max(2) * CHARACTER + 2 * PADDING);
        }
        let row = row.or_else(|| rows.next()).unwrap_or_default();
        placed[at] = Some(Placed { block: blocks[at], edges, top: 0, row });
        direct.extend(pointer);
        pending.extend(outgoing[at].iter().map(|pointer| (pointer.to, Some(*pointer))));
    }
    (placed.into_iter().flatten().collect(), direct, detours)
}

/// The pointers out of each block, in the order of its fields, and those into each.
fn pointers(blocks: &[&Block]) -> (Vec<Vec<Pointer>>, Vec<Vec<Pointer>>) {
    // A cell comes before a predicate with the same address. `list((), s)` is at no address.
    let mut places = HashMap::new();
    for (at, block) in blocks.iter().enumerate() {
        if let Some(address) = block.address.as_deref().filter(|address| *address != "()") {
            let place = places.entry(address).or_insert(at);
            *place = if block.is_cell { at } else { *place };
        }
    }
    let (mut outgoing, mut incoming) = (vec![vec![]; blocks.len()], vec![vec![]; blocks.len()]);
    for (from, block) in blocks.iter().enumerate().filter(|(_, block)| block.is_cell) {
        for (field, text) in block.fields.iter().enumerate() {
            if let Some(&to) = places.get(text.as_str()) {
                outgoing[from].push(Pointer { from, field, to });
                incoming[to].push(Pointer { from, field, to });
            }
        }
    }
    (outgoing, incoming)
}

fn linked_groups<'a>(blocks: &[&'a Block]) -> Vec<Vec<&'a Block>> {
    let (outgoing, incoming) = pointers(blocks);
    let (mut seen, mut groups) = (vec![false; blocks.len()], Vec::new());
    for start in 0..blocks.len() {
        let (mut pending, mut group) = (vec![start], Vec::new());
        while let Some(at) = pending.pop() {
            if !std::mem::replace(&mut seen[at], true) {
                group.push(blocks[at]);
                let pointers = outgoing[at].iter().chain(&incoming[at]);
                pending.extend(pointers.flat_map(|pointer| [pointer.from, pointer.to]));
            }
        }
        groups.extend((!group.is_empty()).then_some(group));
    }
    groups
}

//! A protocol as a diagram of states and arrows.
//!
//! States stand in rows, by their distance from the initial one. Between two such rows is a row of
//! labels. An arrow has a place of its own in every row that it crosses, and bends only between rows,
//! so it runs through no state and no label.

use std::collections::{BTreeMap, VecDeque};

use maud::{Markup, html};
use septrace_document::walkthrough::Automaton;
use unicode_width::UnicodeWidthStr;

use super::drawing::canvas;

// In the drawing's own units.
const CHARACTER: f64 = 9.0;
const LINE: f64 = 19.0;
const STATE_HEIGHT: f64 = 32.0;
const ROW_GAP: f64 = 26.0;
const NODE_GAP: f64 = 16.0;
/// The room for the arrow into the initial state, and for a loop.
const MARGIN: f64 = 28.0;
/// The distance between two arrows at a state.
const PORT_GAP: f64 = 16.0;

/// A diagram whose arrows cross more rows than this could not be read.
const MOST_CROSSINGS: usize = 5_000;

const INITIAL: usize = 0;

/// The labels of the arrow from one state to another.
type Arrows = BTreeMap<(usize, usize), Vec<String>>;

/// A state, a label, or a place where an arrow crosses a row.
#[derive(Default)]
struct Node<'a> {
    row: usize,
    lines: &'a [String],
    /// For a state, the labels of the transitions that stay in it.
    loops: &'a [String],
    width: f64,
    height: f64,
    /// The room that it needs to the left and to the right of its middle.
    reach: (f64, f64),
    x: f64,
    /// Each link that it is an end of, and the node at the other end.
    links: Vec<(usize, usize)>,
}

/// The states come first among the nodes.
struct Diagram<'a> {
    nodes: Vec<Node<'a>>,
    /// The pieces of the arrows, each from a node to one in the next row up or down.
    links: Vec<(usize, usize)>,
    rows: Vec<Vec<usize>>,
}

pub fn render(automaton: &Automaton) -> Markup {
    let arrows = arrows(automaton);
    let Some(mut diagram) = Diagram::of(&automaton.states, &arrows) else {
        return html! { p.comment { "This automaton is too large to draw." } };
    };
    diagram.arrange();
    let width = diagram.nodes.iter().map(|it| it.x + it.reach.1).fold(0.0, f64::max) + 1.0;
    let bands = diagram.bands();
    let height = bands.last().map_or(0.0, |band| band.1) + 1.0;
    let (states, labels) = diagram.nodes.split_at(automaton.states.len());
    let middle = |node: &Node| ((bands[node.row].0 + bands[node.row].1) / 2.0).round();
    let shapes = html! {
        @for link in 0..diagram.links.len() { path d=(diagram.path(link, &bands, states.len())) {} }
        @for (at, state) in states.iter().enumerate() {
            @let (left, right, y) = (state.x - state.width / 2.0, state.x + state.width / 2.0, middle(state));
            @let is_initial = at == INITIAL;
            g.state {
                rect x=(left) y=(y - STATE_HEIGHT / 2.0) width=(state.width) height=(STATE_HEIGHT)
                    rx=(STATE_HEIGHT / 2.0) {}
                (text(state.lines, state.x, y))
            }
            @if is_initial { path d={ "M" (left - MARGIN + 2.0) " " (y) "H" (left) "m-7 -4l7 4l-7 4" } {} }
            @if !state.loops.is_empty() {
                path d={ "M" (right - 2.0) " " (y - 8.0) "c30 -14 30 30 0 16m8 -2l-8 2l5 6" } {}
                g.label { (text(state.loops, right + MARGIN + text_width(state.loops) / 2.0, y)) }
            }
        }
        @for label in labels.iter().filter(|it| !it.lines.is_empty()) {
            g.label { (text(label.lines, label.x, middle(label))) }
        }
    };
    html! { div.picture.automaton { (canvas(width as usize, height as usize, shapes)) } }
}

fn text(lines: &[String], x: f64, middle: f64) -> Markup {
    let first = middle + 5.0 - (lines.len() as f64 - 1.0) * LINE / 2.0;
    html! {
        @for (at, line) in lines.iter().enumerate() {
            text x=(x) y=(first + at as f64 * LINE) text-anchor="middle" { (line) }
        }
    }
}

fn text_width(lines: &[String]) -> f64 {
    lines.iter().map(|line| line.width()).max().unwrap_or(0) as f64 * CHARACTER
}

fn arrows(automaton: &Automaton) -> Arrows {
    let mut arrows = Arrows::new();
    for transition in &automaton.transitions {
        let name = &automaton.operations[transition.operation].name;
        for target in &transition.targets {
            let label = match &target.result {
                Some(result) => format!("{name} if {result}"),
                None if transition.targets.len() > 1 => format!("{name} otherwise"),
                None => name.clone(),
            };
            arrows.entry((transition.from, target.state)).or_default().push(label);
        }
    }
    arrows
}

/// The fewest steps to each state. One that cannot be reached starts a count of its own.
fn distances(states: usize, arrows: &Arrows) -> Vec<usize> {
    let mut next = vec![Vec::new(); states];
    arrows.keys().for_each(|&(from, to)| next[from].push(to));
    let mut distances = vec![None; next.len()];
    for start in INITIAL..states {
        let mut pending = VecDeque::from([(start, 0)]);
        while let Some((state, distance)) = pending.pop_front() {
            if distances[state].is_none() {
                distances[state] = Some(distance);
                pending.extend(next[state].iter().map(|to| (*to, distance + 1)));
            }
        }
    }
    distances.into_iter().flatten().collect()
}

impl<'a> Diagram<'a> {
    fn of(states: &'a [String], arrows: &'a Arrows) -> Option<Diagram<'a>> {
        let state = |(name, distance): (&'a String, usize)| Node {
            row: 2 * distance,
            lines: std::slice::from_ref(name),
            ..Node::default()
        };
        let nodes = states.iter().zip(distances(states.len(), arrows)).map(state).collect();
        let mut diagram = Diagram { nodes, links: Vec::new(), rows: Vec::new() };
        for (&(from, to), labels) in arrows {
            match from == to {
                true => diagram.nodes[from].loops = labels,
                false => diagram.add_arrow(from, to, labels),
            }
            if diagram.links.len() > MOST_CROSSINGS {
                return None;
            }
        }
        for (at, node) in diagram.nodes.iter_mut().enumerate() {
            (node.width, node.height) = (text_width(node.lines), node.lines.len() as f64 * LINE);
            node.reach = (node.width / 2.0, node.width / 2.0);
            if at < states.len() {
                node.measure_as_state(at == INITIAL);
            }
            diagram.rows.resize(diagram.rows.len().max(node.row + 1), Vec::new());
            diagram.rows[node.row].push(at);
        }
        Some(diagram)
    }

    /// The label goes next to the state that the arrow leaves.
    fn add_arrow(&mut self, from: usize, to: usize, mut lines: &'a [String]) {
        let (start, end) = (self.nodes[from].row, self.nodes[to].row);
        let crossed: Vec<_> = match start > end {
            true => (end + 1..start).rev().collect(),
            false => (start + 1..end.max(start + 2)).collect(),
        };
        let mut last = from;
        for row in crossed {
            self.nodes.push(Node { row, lines: std::mem::take(&mut lines), ..Node::default() });
            last = self.link(last, self.nodes.len() - 1);
        }
        self.link(last, to);
    }

    fn link(&mut self, from: usize, to: usize) -> usize {
        self.nodes[from].links.push((self.links.len(), to));
        self.nodes[to].links.push((self.links.len(), from));
        self.links.push((from, to));
        to
    }

    /// Sweeps down and up, and draws each node towards those that it is linked to. The first sweeps
    /// look only at the row before, which is what untangles the arrows.
    fn arrange(&mut self) {
        const SWEEPS: usize = 12;
        for sweep in 0..SWEEPS {
            let is_down = sweep % 2 == 0;
            for step in 0..self.rows.len() {
                let row = if is_down { step } else { self.rows.len() - 1 - step };
                let counts = |other: &&Node| sweep >= SWEEPS / 2 || (other.row < row) == is_down;
                let wish = |&at: &usize| {
                    let others = self.nodes[at].links.iter().map(|link| &self.nodes[link.1]);
                    let xs: Vec<_> = others.filter(counts).map(|other| other.x).collect();
                    let mean = xs.iter().sum::<f64>() / xs.len() as f64;
                    (at, if xs.is_empty() { self.nodes[at].x } else { mean })
                };
                let mut wishes: Vec<_> = self.rows[row].iter().map(wish).collect();
                wishes.sort_by(|a, b| a.1.total_cmp(&b.1));
                self.rows[row] = wishes.iter().map(|wish| wish.0).collect();
                self.spread(&wishes);
            }
        }
        let left = self.nodes.iter().map(|it| it.x - it.reach.0).fold(f64::INFINITY, f64::min);
        self.nodes.iter_mut().for_each(|node| node.x = (node.x - left + 2.0).round());
    }

    /// Puts a row's nodes near their wishes: half way between pushing them apart to the right, and
    /// to the left.
    fn spread(&mut self, wishes: &[(usize, f64)]) {
        let mut free = f64::NEG_INFINITY;
        for &(at, wish) in wishes {
            let node = &mut self.nodes[at];
            node.x = wish.max(free + node.reach.0);
            free = node.x + node.reach.1 + NODE_GAP;
        }
        free = f64::INFINITY;
        for &(at, wish) in wishes.iter().rev() {
            let node = &mut self.nodes[at];
            let x = wish.min(free - node.reach.1);
            free = x - node.reach.0 - NODE_GAP;
            node.x = (node.x + x) / 2.0;
        }
    }

    /// The top and the bottom of each row.
    fn bands(&self) -> Vec<(f64, f64)> {
        let mut top = 2.0;
        let band = |row: &Vec<usize>| {
            let height = |node: &Node| node.height.max(node.loops.len() as f64 * LINE);
            let bottom = top + row.iter().map(|at| height(&self.nodes[*at])).fold(0.0, f64::max);
            // Arrows that go far to the side need more room to be told apart.
            let sideways = row.iter().map(|at| &self.nodes[*at]).flat_map(|node| {
                let below = node.links.iter().map(|link| &self.nodes[link.1]);
                below.filter(|it| it.row > node.row).map(|it| (it.x - node.x).abs())
            });
            let gap = ROW_GAP.max((sideways.fold(0.0, f64::max) / 4.0).round());
            (std::mem::replace(&mut top, bottom + gap), bottom)
        };
        self.rows.iter().map(band).collect()
    }

    /// Where a link meets a node, and the height at which it leaves the node's row.
    fn end(&self, link: usize, at: usize, other: usize, bands: &[(f64, f64)]) -> (f64, f64, f64) {
        let (node, side) = (&self.nodes[at], self.nodes[other].row);
        let mut beside: Vec<_> =
            node.links.iter().filter(|it| self.nodes[it.1].row == side).collect();
        beside.sort_by(|a, b| self.nodes[a.1].x.total_cmp(&self.nodes[b.1].x));
        let place = beside.iter().position(|it| it.0 == link).unwrap_or(0);
        let x = node.x + (place as f64 - (beside.len() - 1) as f64 / 2.0) * PORT_GAP;
        let (top, bottom) = bands[node.row];
        let middle = ((top + bottom) / 2.0).round();
        match side > node.row {
            true => (x, middle + node.height / 2.0, bottom),
            false => (x, middle - node.height / 2.0, top),
        }
    }

    /// A link that ends at one of the first `states` nodes has a head.
    fn path(&self, link: usize, bands: &[(f64, f64)], states: usize) -> String {
        let (from, to) = self.links[link];
        let (x0, y0, out) = self.end(link, from, to, bands);
        let (x1, y1, edge) = self.end(link, to, from, bands);
        let back = 7.0 * (out - edge).signum();
        let into = if to < states { edge + back } else { edge };
        let half = (out + into) / 2.0;
        let head = if to < states { format!("m-4 {back}l4 {}l4 {back}", -back) } else { "".into() };
        format!("M{x0} {y0}V{out}C{x0} {half} {x1} {half} {x1} {into}V{y1}{head}")
    }
}

impl Node<'_> {
    fn measure_as_state(&mut self, is_initial: bool) {
        let for_arrows = self.links.len().saturating_sub(1) as f64 * PORT_GAP;
        (self.width, self.height) = (self.width.max(for_arrows) + STATE_HEIGHT, STATE_HEIGHT);
        let for_start = if is_initial { MARGIN } else { 0.0 };
        let for_loops = if self.loops.is_empty() { 0.0 } else { MARGIN + text_width(self.loops) };
        self.reach = (self.width / 2.0 + for_start, self.width / 2.0 + for_loops);
    }
}

//! An assertion taken apart into what can be drawn.

use std::collections::BTreeSet;

use septrace_kernel::Term;
use septrace_logic::connective::Form;
use septrace_logic::terms::{open, star_all, star_operands};
use septrace_logic::{Known, KnownType, Views};
use septrace_outline::{Show, Step};

use crate::goal::Goal;
use crate::view::WIDTH;

/// The resources in a separating conjunction, as text.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Picture {
    pub blocks: Vec<Block>,
    pub traces: Vec<TraceRow>,
}

/// A cell, or any other resource.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Block {
    /// For a predicate, its first argument if that is a value. A field with this text points here.
    pub address: Option<String>,
    /// In a concrete state, the variables whose value is the address.
    pub names: Vec<String>,
    /// The parts of a cell's tuple. Any other resource has its whole text for one field.
    pub fields: Vec<String>,
    pub is_cell: bool,
    pub in_frame: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TraceRow {
    pub stretches: Vec<Stretch>,
    /// It is `trace(…)`, and not `hist(…)`.
    pub is_owned: bool,
    pub in_frame: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Stretch {
    Event(String),
    /// A sequence whose events are not known one by one.
    Unknown(String),
}

impl Block {
    /// What is written above a cell, such as `p = q = ℓ1`.
    pub fn caption(&self) -> Option<String> {
        let address = self.address.as_ref().filter(|_| self.is_cell)?;
        Some(self.names.iter().map(|name| format!("{name} = ")).collect::<String>() + address)
    }
}

impl Goal {
    /// The resources that are held or, before `intro`, the left of `⊢` or the precondition.
    pub fn picture(&self) -> Picture {
        let mut held: Vec<_> = self.visible().map(|held| held.statement).collect();
        let mut claim = self.conclusion;
        loop {
            match (claim.known_head(), &claim.spine().1[..]) {
                (Some(Known::SpecEntails | Known::Spec), &[.., inner]) => claim = inner,
                (Some(Known::Entails | Known::EntailsIn), &[.., left, _])
                | (Some(Known::Triple), &[left, _, _]) => break held.push(left),
                _ => break,
            }
        }
        let mut display = self.display(WIDTH);
        let draw = |all| Picture::of(&Parts::of(all), &|_| false, &mut |term| display.term(term));
        star_all(&held).map(draw).unwrap_or_default()
    }

    /// The assertions before and after a step. Its frame is what each of its commands frames.
    pub fn pictures_of(&self, step: &Step) -> [Picture; 2] {
        // The step has opened each `∃` with a variable of its own, so parts are known by their text.
        let key = |part: Term| match part.as_known(Known::PointsTo) {
            Some([address, _]) => self.show(address),
            None => self.show(part),
        };
        let mut frames: Vec<BTreeSet<String>> = Vec::new();
        for rule in &step.rules {
            match (rule.rule.as_str(), rule.detail.terms(), frames.last_mut()) {
                ("Frame", &[frame], Some(last)) => {
                    last.extend(star_operands(frame).into_iter().map(key))
                }
                ("Abs", ..) => {}
                // A command. If its frame is empty, no Frame follows.
                (name, &[instance], _) if name == "While" || is_triple(instance) => {
                    frames.push(BTreeSet::new())
                }
                _ => {}
            }
        }
        let frame = frames.into_iter().reduce(|all, next| &all & &next).unwrap_or_default();
        let in_frame = |part| !frame.is_empty() && frame.contains(&key(part));
        let [before, after] = [step.before, step.after].map(Parts::of);
        // A variable that `after` binds may have the name of another in `before`. It is taken to be
        // the same only if it occurs in nothing but the frame.
        let footprint = || after.resources.iter().filter(|part| !in_frame(**part));
        let mut changed = after.bound.clone();
        changed.retain(|variable| footprint().any(|part| part.mentions(*variable)));
        let is_kept = |part: Term| {
            let is_cell = part.known_head() == Some(Known::PointsTo);
            in_frame(part) && (is_cell || !changed.iter().any(|variable| part.mentions(*variable)))
        };
        let draw = |parts: &Parts, in_frame: &dyn Fn(Term) -> bool| {
            let mut display = self.display(WIDTH);
            Picture::of(parts, in_frame, &mut |term| display.term(term))
        };
        [draw(&before, &in_frame), draw(&after, &is_kept)]
    }
}

/// What an assertion owns, under its `∃`s and without its pure and persistent facts.
#[derive(Default)]
struct Parts {
    bound: Vec<Term>,
    resources: Vec<Term>,
}

impl Parts {
    fn of(assertion: Term) -> Parts {
        let (mut parts, mut pending) = (Parts::default(), vec![assertion]);
        while let Some(part) = pending.pop() {
            match Form::of(part) {
                _ if is_fact(part) => {}
                Form::Star(left, right) => pending.extend([right, left]),
                Form::And(left, right) if is_fact(left) || is_fact(right) => {
                    pending.extend([right, left])
                }
                Form::Exists(function) if part.known_head() == Some(Known::PropExists) => {
                    let Ok((variable, body)) = open(function) else { continue };
                    parts.bound.push(variable);
                    pending.push(body);
                }
                _ => parts.resources.push(part),
            }
        }
        parts
    }
}

fn is_fact(part: Term) -> bool {
    matches!(part.known_head(), Some(Known::Emp | Known::Pure | Known::Spec | Known::Inv))
}

fn is_triple(term: Term) -> bool {
    term.as_known(Known::Spec).map_or(term, |[inner]| inner).known_head() == Some(Known::Triple)
}

impl Picture {
    /// `in_frame` says which of the assertion's parts are marked as the frame.
    fn of(parts: &Parts, in_frame: &dyn Fn(Term) -> bool, show: Show) -> Picture {
        let mut picture = Picture::default();
        parts.resources.iter().for_each(|&part| picture.add_part(part, in_frame(part), show));
        picture
    }

    /// A concrete state. An empty history says nothing, so it is left out.
    pub fn of_state(heap: &[(Term, Term)], trace: Term, is_owned: bool, show: Show) -> Picture {
        let mut picture = Picture::default();
        heap.iter().for_each(|&(address, value)| picture.add_cell(address, value, false, show));
        let stretches = stretches(trace, show);
        if is_owned || !stretches.is_empty() {
            picture.traces.push(TraceRow { stretches, is_owned, in_frame: false });
        }
        picture
    }

    /// Notes that the variable `name` has this value, if that is the address of a cell.
    pub fn name_cell(&mut self, name: &str, value: &str) {
        let cells = self.blocks.iter_mut().filter(|it| it.address.as_deref() == Some(value));
        cells.for_each(|cell| cell.names.push(name.to_owned()));
    }

    pub fn has_resources(&self) -> bool {
        !self.blocks.is_empty() || !self.traces.is_empty()
    }

    fn add_part(&mut self, part: Term, in_frame: bool, show: Show) {
        let arguments = part.spine().1;
        match (part.known_head(), &arguments[..]) {
            (Some(Known::PointsTo), &[address, value]) => {
                self.add_cell(address, value, in_frame, show)
            }
            (Some(head @ (Known::Trace | Known::Hist)), &[trace]) => {
                let (stretches, is_owned) = (stretches(trace, show), head == Known::Trace);
                self.traces.push(TraceRow { stretches, is_owned, in_frame });
            }
            _ => {
                let root = arguments.first().filter(|first| KnownType::Val.is(first.ty()));
                let (address, fields) = (root.map(|root| show(*root)), vec![show(part)]);
                self.blocks.push(Block {
                    address,
                    names: Vec::new(),
                    fields,
                    is_cell: false,
                    in_frame,
                });
            }
        }
    }

    fn add_cell(&mut self, address: Term, mut value: Term, in_frame: bool, show: Show) {
        let (address, mut fields) = (Some(show(address)), Vec::new());
        while let Some([first, rest]) = value.as_known(Known::VPair) {
            fields.push(show(bare(first)));
            value = rest;
        }
        fields.push(show(bare(value)));
        self.blocks.push(Block { address, names: Vec::new(), fields, is_cell: true, in_frame });
    }
}

/// A value without its coercion, which would be printed as an annotation.
fn bare(value: Term) -> Term {
    value.as_known(Known::VInt).map_or(value, |[number]| number)
}

fn stretches(trace: Term, show: Show) -> Vec<Stretch> {
    let (mut pending, mut stretches) = (vec![trace], Vec::new());
    while let Some(part) = pending.pop() {
        if let Some([first, second]) = part.as_known(Known::Append) {
            pending.extend([second, first]);
        } else if let Some([event, rest]) = part.as_known(Known::Cons) {
            stretches.push(Stretch::Event(show(bare(event))));
            pending.push(rest);
        } else if part.known_head() != Some(Known::Nil) {
            stretches.push(Stretch::Unknown(show(part)));
        }
    }
    stretches
}

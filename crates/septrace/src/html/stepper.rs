//! A proof that the reader steps through.
//!
//! Each step is an unseen radio button, which shows its panel and marks its code by CSS. The
//! browser moves among the buttons with the arrow keys, and the code and the controls are labels.
//! A button stands beside its code, which the browser therefore scrolls into view.

use std::collections::{HashMap, HashSet};

use maud::{Markup, html};
use septrace_document::walkthrough::{
    GoalView, Line, Passage, Picture, StepRecord, Stop, TacticStop,
};

use super::code::{self, Target};
use super::{drawing, formula};
use crate::output::count;

/// Rules that only say in which order a program runs, or that nearly every step uses.
const ROUTINE_RULES: [&str; 3] = ["Bind", "Frame", "Csq"];

/// The rules that show the panel of each step (`s`) and mark its code (`m`).
pub fn style(most_stops: usize) -> String {
    let rules = |at| {
        format!(
            ".stepper:has(.s{at}:checked) > .s{at} {{ display: block }}\n\
             .stepper:has(.m{at}:checked) label.m{at} {{ background: var(--mark) }}\n"
        )
    };
    (0..most_stops).map(rules).collect()
}

/// `group` tells this proof from the others on the page.
pub fn render(text: &str, group: usize, passage: &Passage) -> Markup {
    // The goal of a proof by one tactic is its statement, which is there to see.
    let stops = match &passage.stops[..] {
        [] | [Stop::Tactic(_)] => return code::render(text, passage, &[]),
        stops => stops,
    };
    // Steps that run the same code, such as the `b` of `a; b`, share the mark of the first.
    let mut first_with_span = HashMap::new();
    let target = |(at, stop): (usize, &Stop)| {
        let first = *first_with_span.entry(stop.span().range()).or_insert(at);
        let button = html! {
            input type="radio" name={ "proof-" (group) } id=(id(group, at))
                class={ "s" (at) " m" (first) } checked[at == 0] aria-label={ "Step " (at + 1) };
        };
        Target { span: stop.span(), id: id(group, first), class: format!("m{first}"), button }
    };
    let targets: Vec<_> = stops.iter().enumerate().map(target).collect();
    html! {
        div.stepper role="radiogroup" aria-label="The steps of the proof" {
            (code::render(text, passage, &targets))
            @for (at, stop) in stops.iter().enumerate() {
                div class={ "panel s" (at) } {
                    (controls(group, at, stops.len()))
                    @match stop {
                        Stop::Tactic(stop) => (tactic(stop)),
                        Stop::Step(step) => (outline_step(step)),
                    }
                }
            }
        }
    }
}

/// No theorem's name, which is an id too, has a hyphen.
fn id(group: usize, stop: usize) -> String {
    format!("step-{group}-{stop}")
}

fn controls(group: usize, at: usize, total: usize) -> Markup {
    let button = |text, target: Option<usize>| match target {
        Some(target) => html! { label.button for=(id(group, target)) { (text) } },
        None => html! { span.button.off { (text) } },
    };
    html! {
        nav {
            (button("← Back", at.checked_sub(1)))
            span { "Step " (at + 1) " of " (total) span.keys { " · arrow keys" } }
            (button("Next →", Some(at + 1).filter(|next| *next < total)))
        }
    }
}

/// One predicate in a box is only its text again.
fn says_more_than_text(picture: &Picture) -> bool {
    let Picture { blocks, traces } = picture;
    blocks.len() > 1 || !traces.is_empty() || blocks.iter().any(|it| it.is_cell || it.in_frame)
}

fn tactic(stop: &TacticStop) -> Markup {
    html! {
        h4 { "Goal" }
        (goal(&stop.goal, None))
        @if says_more_than_text(&stop.held) { (drawing::render(&stop.held)) }
        @match stop.leaves.as_deref() {
            None => h4.failed { "The tactic fails here" },
            Some([]) if stop.gives_up => h4.admitted { "The goal is given up" },
            Some([]) => h4.proved { "The tactic closes the goal" },
            Some(goals) => {
                h4 { "The tactic leaves " (count(goals.len(), "goal")) }
                @for left in goals { (goal(left, Some(&stop.goal))) }
            }
        }
    }
}

fn sections(goal: &GoalView) -> [(&'static str, &[Line], &'static str); 5] {
    [
        ("variables", &goal.variables, ": "),
        ("definitions", &goal.definitions, " := "),
        ("pure", &goal.pure, ": "),
        ("persistent", &goal.persistent, ": "),
        ("resources", &goal.resources, ": "),
    ]
}

/// A section that `earlier` has too is left out, but for the resources, which can be lost.
fn goal(goal: &GoalView, earlier: Option<&GoalView>) -> Markup {
    let earlier = earlier.map(sections);
    let is_new = |index: usize, heading, lines: &[Line]| {
        heading == "resources" || earlier.is_none_or(|earlier| earlier[index].1 != lines)
    };
    html! {
        dl.goal {
            @for (index, (heading, lines, sign)) in sections(goal).into_iter().enumerate() {
                @if !lines.is_empty() && is_new(index, heading, lines) {
                    dt { (heading) }
                    dd {
                        @for line in lines {
                            p.term { b { (line.name) } (sign) (formula::render(&line.text)) }
                        }
                    }
                }
            }
            dt { "to prove" }
            dd { p.term { (formula::render(&goal.target)) } }
        }
    }
}

fn outline_step(step: &StepRecord) -> Markup {
    let [before, after] = &step.pictures;
    let sides = [("Before", &step.before, before), ("After", &step.after, after)];
    let has_frame = before.blocks.iter().any(|block| block.in_frame)
        || before.traces.iter().any(|row| row.in_frame);
    let rules = main_rules(step);
    html! {
        div.rules {
            @if !rules.is_empty() { h4 { "By" } }
            @for rule in rules { code { (rule) } }
            @if has_frame {
                span.legend { span.key { "footprint" } span.key.frame { "frame" } }
            }
        }
        @for (heading, assertion, picture) in sides {
            h4 { (heading) }
            p.term { (formula::render(assertion)) }
            @if says_more_than_text(picture) { (drawing::render(picture)) }
        }
        @if !step.explanation.is_empty() {
            h4 { "Derivation" }
            dl.derivation {
                @for line in &step.explanation {
                    @let (rule, instance) = line.split_once(": ").unwrap_or(("", line));
                    dt.routine[ROUTINE_RULES.contains(&rule)] { (rule) }
                    dd { p.term { (formula::render(instance)) } }
                }
            }
        }
    }
}

/// Each rule once, and the routine ones only if there is no other.
fn main_rules(step: &StepRecord) -> Vec<&str> {
    let mut seen = HashSet::new();
    let distinct = step.rules.iter().map(String::as_str).filter(|rule| seen.insert(*rule));
    let (routine, main): (Vec<_>, Vec<_>) = distinct.partition(|it| ROUTINE_RULES.contains(it));
    if main.is_empty() { routine } else { main }
}

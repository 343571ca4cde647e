//! A proof that the reader steps through.
//!
//! Each step is an unseen radio button, which shows its panel and marks its code by CSS. The
//! browser moves among the buttons with the arrow keys, and the code and the controls are labels.

use std::collections::HashMap;

use maud::{Markup, html};
use septrace_document::walkthrough::{
    GoalView, Line, Passage, StepRecord, Stop, TacticStop, Token,
};

use super::drawing;
use crate::output::count;

/// The rules that mark the code of each step.
pub fn style(most_stops: usize) -> String {
    let rule = |at| format!(".m{at}:checked ~ pre .m{at} {{ background: var(--mark) }}\n");
    (0..most_stops).map(rule).collect()
}

/// `group` tells this proof from the others on the page.
pub fn render(text: &str, group: usize, passage: &Passage) -> Markup {
    // The goal of a proof by one tactic is its statement, which is there to see.
    let stops = match &passage.stops[..] {
        [] | [Stop::Tactic(_)] => return code(text, group, passage, &[]),
        stops => stops,
    };
    // Steps that run the same code, such as the `b` of `a; b`, share the mark of the first.
    let mut first_with_span = HashMap::new();
    let numbered = stops.iter().enumerate();
    let marks: Vec<_> = numbered
        .map(|(at, stop)| *first_with_span.entry(stop.span().range()).or_insert(at))
        .collect();
    html! {
        div.stepper role="radiogroup" aria-label="The steps of the proof" {
            @for (at, stop) in stops.iter().enumerate() {
                input type="radio" name={ "proof-" (group) } id=(id(group, at))
                    class={ "m" (marks[at]) } checked[at == 0] aria-label={ "Step " (at + 1) };
                div.panel {
                    (controls(group, at, stops.len()))
                    @match stop {
                        Stop::Tactic(stop) => (tactic(stop)),
                        Stop::Step(step) => (outline_step(step)),
                    }
                }
            }
            (code(text, group, passage, &marks))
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
            span { "Step " (at + 1) " of " (total) }
            (button("Next →", Some(at + 1).filter(|next| *next < total)))
        }
    }
}

/// The passage's text, where a click on a step's code selects that step.
fn code(text: &str, group: usize, passage: &Passage, marks: &[usize]) -> Markup {
    let start = passage.span.start;
    let mut bytes: Vec<(Option<usize>, Option<Token>)> =
        vec![(None, None); passage.span.end - start];
    let inside = |span: septrace_document::Span| {
        let within = |at: usize| at.clamp(start, passage.span.end) - start;
        within(span.start)..within(span.end)
    };
    for (span, token) in &passage.tokens {
        bytes[inside(*span)].iter_mut().for_each(|byte| byte.1 = Some(*token));
    }
    // Inner steps are painted last, over the steps that contain them.
    let mut outer_first = marks.to_vec();
    outer_first.sort_by_key(|&at| std::cmp::Reverse(passage.stops[at].span().range().len()));
    for at in outer_first {
        bytes[inside(passage.stops[at].span())].iter_mut().for_each(|byte| byte.0 = Some(at));
    }
    let mut rest = &text[passage.span.range()];
    let mut coloured = |run: &[(Option<usize>, Option<Token>)]| {
        html! {
            @for same in run.chunk_by(|a, b| a.1 == b.1) {
                @let piece = { let (piece, after) = rest.split_at(same.len()); rest = after; piece };
                @match same[0].1 {
                    Some(token) => span class=(class_of(token)) { (piece) },
                    None => (piece),
                }
            }
        }
    };
    html! {
        pre.code {
            @for run in bytes.chunk_by(|a, b| a.0 == b.0) {
                @match run[0].0 {
                    Some(at) => label class={ "m" (at) } for=(id(group, at)) { (coloured(run)) },
                    None => (coloured(run)),
                }
            }
        }
    }
}

fn class_of(token: Token) -> &'static str {
    match token {
        Token::Keyword => "keyword",
        Token::Tactic => "tactic",
        Token::Tag => "tag",
        Token::Comment => "comment",
    }
}

fn tactic(stop: &TacticStop) -> Markup {
    html! {
        h4 { "Goal" }
        (goal(&stop.goal, None))
        @if stop.held.has_resources() { (drawing::render(&stop.held)) }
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
                    dd { @for line in lines { pre { b { (line.name) } (sign) (line.text) } } }
                }
            }
            dt { "to prove" }
            dd { pre { (goal.target) } }
        }
    }
}

fn outline_step(step: &StepRecord) -> Markup {
    let [before, after] = &step.pictures;
    let has_frame = before.blocks.iter().any(|block| block.in_frame)
        || before.traces.iter().any(|row| row.in_frame);
    html! {
        @for (heading, assertion, picture) in [("Before", &step.before, before), ("After", &step.after, after)] {
            h4 { (heading) }
            pre { (assertion) }
            @if picture.has_resources() { (drawing::render(picture)) }
        }
        @if has_frame {
            p.legend { span.key { "footprint" } span.key.frame { "frame" } }
        }
        @if !step.explanation.is_empty() {
            h4 { "Derivation" }
            dl.derivation {
                @for line in &step.explanation {
                    @let (rule, instance) = line.split_once(": ").unwrap_or(("", line));
                    dt { (rule) }
                    dd { pre { (instance) } }
                }
            }
        }
    }
}

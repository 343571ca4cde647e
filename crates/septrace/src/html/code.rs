//! A declaration's text, coloured, and with the code of each step made clickable.

use std::cmp::Reverse;
use std::ops::Range;

use maud::{Markup, html};
use septrace_document::Span;
use septrace_document::walkthrough::{Passage, Token};

/// A stretch of code that is a label for the element `id`.
pub struct Target {
    pub span: Span,
    pub id: String,
    pub class: String,
    /// Put on the first line of the stretch, but never before the button of an earlier target.
    pub button: Markup,
}

/// What one byte of the text is part of.
#[derive(Clone, Copy, Default)]
struct Role {
    target: Option<usize>,
    token: Option<Token>,
}

pub fn render(file: &str, passage: &Passage, targets: &[Target]) -> Markup {
    let (whole, text) = (passage.span, &file[passage.span.range()]);
    let within = |at: usize| at.clamp(whole.start, whole.end) - whole.start;
    let inside = |span: Span| within(span.start)..within(span.end);
    let mut roles = vec![Role::default(); text.len()];
    for (span, token) in &passage.tokens {
        roles[inside(*span)].iter_mut().for_each(|role| role.token = Some(*token));
    }
    // Inner steps are painted last, over the steps that contain them.
    let mut outer_first: Vec<_> = targets.iter().enumerate().collect();
    outer_first.sort_by_key(|(_, target)| Reverse(target.span.range().len()));
    for (at, target) in outer_first {
        roles[inside(target.span)].iter_mut().for_each(|role| role.target = Some(at));
    }
    let (mut waiting, mut end) = (targets.iter().peekable(), 0);
    let lines = text.split_inclusive('\n').map(|line| {
        let (start, code) = (end, line.trim());
        end += line.len();
        let indent =
            &line[..if code.is_empty() { 0 } else { line.len() - line.trim_start().len() }];
        let code = start + indent.len()..start + indent.len() + code.len();
        let is_due = |target: &&Target| within(target.span.start) < end || end == text.len();
        html! {
            span.line style=[(!indent.is_empty()).then(|| format!("--indent: {}", indent.len()))] {
                (indent)
                @while let Some(target) = waiting.next_if(is_due) { (target.button) }
                @for run in runs(&roles, code, |role| role.target) {
                    @let coloured = coloured(text, &roles, run.clone());
                    @match roles[run.start].target.map(|at| &targets[at]) {
                        Some(target) => label class=(target.class) for=(target.id) { (coloured) },
                        None => (coloured),
                    }
                }
                "\n"
            }
        }
    });
    html! { pre.code { @for line in lines { (line) } } }
}

/// The range, cut wherever `key` changes.
fn runs<K: PartialEq>(
    roles: &[Role],
    range: Range<usize>,
    key: fn(&Role) -> K,
) -> impl Iterator<Item = Range<usize>> {
    let mut end = range.start;
    roles[range].chunk_by(move |a, b| key(a) == key(b)).map(move |run| {
        end += run.len();
        end - run.len()..end
    })
}

fn coloured(text: &str, roles: &[Role], range: Range<usize>) -> Markup {
    html! {
        @for run in runs(roles, range, |role| role.token) {
            @match roles[run.start].token {
                Some(token) => span class=(class_of(token)) { (text[run]) },
                None => (text[run]),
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
        Token::Assertion => "assertion",
    }
}

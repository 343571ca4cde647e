//! A checked file laid out for a reader: its comments, its code, and each proof step by step.

use std::sync::Arc;

use rustc_hash::FxHashMap;
pub use septrace_protocol::Automaton;
use septrace_syntax::ast::{
    DeclarationKind, Outline, ProgramKind, ProofKind, Statement, Tactic, TacticKind,
};
use septrace_syntax::{RESERVED_WORDS, Source, Span, TACTIC_WORDS};
use septrace_tactics::ProofState;
pub use septrace_tactics::{Block, GoalView, Line, Picture, StepRecord, Stretch, TraceRow};

use crate::guard::guarded;
use crate::session::{script_of, steps_before};
use crate::subprograms::{assertions, code_of, subprograms};
use crate::theorem::{Cancel, Theorem};
use crate::{Checker, Report, SourceFile};

/// The columns that a term may fill.
const WIDTH: usize = 64;

pub struct Walkthrough {
    pub report: Report,
    /// The text between two of these is comments and white space.
    pub passages: Vec<Passage>,
}

/// A declaration with its attributes.
pub struct Passage {
    pub span: Span,
    /// The stretches of its text that are coloured. A later one lies over an earlier one.
    pub tokens: Vec<(Span, Token)>,
    /// A theorem's proof, as far as it goes through.
    pub stops: Vec<Stop>,
    /// What a `protocol` declares.
    pub automaton: Option<Automaton>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Token {
    Keyword,
    Tactic,
    Tag,
    Comment,
    /// One of an outline.
    Assertion,
}

pub enum Stop {
    Tactic(Box<TacticStop>),
    Step(Box<StepRecord>),
}

pub struct TacticStop {
    pub span: Span,
    /// The goal that it acts on, and what is held there.
    pub goal: GoalView,
    pub held: Picture,
    /// The goals that take that one's place, or `None` if the tactic fails.
    pub leaves: Option<Vec<GoalView>>,
    pub gives_up: bool,
}

impl Stop {
    pub fn span(&self) -> Span {
        match self {
            Stop::Tactic(stop) => stop.span,
            Stop::Step(step) => step.span,
        }
    }
}

impl Walkthrough {
    /// Run it on a thread with [`crate::STACK_BYTES`] of stack.
    pub fn of(file: SourceFile) -> Walkthrough {
        let (file, mut checker) = (Arc::new(file), Checker::new());
        checker.keeps_theorems = true;
        let module = checker.check_module(&file);
        let theorems: FxHashMap<_, _> = module.theorems().map(|it| (it.span.start, it)).collect();
        let source = Source::new(file.text());
        let (mut passages, mut end) = (Vec::new(), 0);
        for declaration in source.declarations_without_proofs() {
            let first_word = source.words(Span::new(end, declaration.span.end.max(end))).next();
            let Some((first_word, _)) = first_word else { continue };
            let span = Span::new(first_word.start, declaration.span.end);
            let theorem = theorems.get(&declaration.span.start);
            let proof_start = theorem.map_or(span.end, |theorem| theorem.proof_span.start);
            let walk = theorem.and_then(|theorem| guarded(span, || walk(theorem)).ok().flatten());
            let (stops, assertions) = walk.map(|it| (it.stops, it.assertions)).unwrap_or_default();
            let assertions = assertions.into_iter().map(|span| (span, Token::Assertion));
            let tokens = assertions.chain(tokens(&source, span, proof_start)).collect();
            let automaton = match &declaration.kind {
                DeclarationKind::Protocol(protocol) => Automaton::of(protocol).0,
                _ => None,
            };
            passages.push(Passage { span, tokens, stops, automaton });
            end = span.end;
        }
        Walkthrough { report: module.report(file), passages }
    }
}

fn tokens(source: &Source, span: Span, proof_start: usize) -> Vec<(Span, Token)> {
    let (mut tokens, mut end) = (Vec::new(), span.start);
    for (at, word) in source.words(span) {
        if !source.text()[end..at.start].trim().is_empty() {
            tokens.push((Span::new(end, at.start), Token::Comment));
        }
        end = at.end;
        if RESERVED_WORDS.contains(&word) && word != "ε" {
            tokens.push((at, Token::Keyword));
        } else if at.start >= proof_start && TACTIC_WORDS.contains(&word) {
            tokens.push((at, Token::Tactic));
        } else if word.starts_with('#') {
            tokens.push((at, Token::Tag));
        }
    }
    tokens
}

fn walk(theorem: &Theorem) -> Option<Walk<'_>> {
    let (env, statement) = (&theorem.context.env, &theorem.statement);
    let state = ProofState::new(env, &statement.parameters, statement.body).ok()?.recording();
    let mut walk = Walk { theorem, state, stops: Vec::new(), assertions: Vec::new() };
    script_of(theorem.read_proof().ok()?).iter().try_for_each(|tactic| walk.take(tactic));
    Some(walk)
}

struct Walk<'a> {
    theorem: &'a Theorem,
    state: ProofState,
    stops: Vec<Stop>,
    /// Those of the outlines that it has met.
    assertions: Vec<Span>,
}

impl Walk<'_> {
    /// `None` if the proof cannot go on.
    fn take(&mut self, tactic: &Tactic) -> Option<()> {
        if let TacticKind::Then(tactics) = &tactic.kind {
            let (state, stops) = (self.state.clone(), self.stops.len());
            if self.close_goal_by_goal(tactics).is_some() {
                return Some(());
            }
            self.state = state;
            self.stops.truncate(stops);
        }
        self.take_whole(tactic).map(drop)
    }

    /// Takes `a; b` as `a`, and then `b` on each goal. Only the first goal can be worked on, so
    /// that is possible only if no goal is left.
    fn close_goal_by_goal(&mut self, tactics: &[Tactic]) -> Option<()> {
        let (first, rest) = tactics.split_first()?;
        (0..self.take_whole(first)?).try_for_each(|_| self.close_goal_by_goal(rest))
    }

    /// Gives the number of goals that the tactic leaves.
    fn take_whole(&mut self, tactic: &Tactic) -> Option<usize> {
        let goal = self.state.first_goals(1, WIDTH).pop()?;
        self.theorem.restriction.check_tactic(tactic).ok()?;
        let others = self.state.goal_count() - 1;
        let result = self.state.apply(tactic, &self.theorem.budget(&Cancel::default()));
        let steps = result.as_ref().map_or_else(|it| steps_before(it), |it| it.steps().into());
        let leaves = result.as_ref().ok().map(|it| it.first_goals(it.goal_count() - others, WIDTH));
        let count = leaves.as_ref().map(Vec::len);
        // An outline's steps say all that there is to say about it.
        if steps.is_empty() || !matches!(tactic.kind, TacticKind::Outline(_)) {
            let (span, gives_up) = (tactic.span, tactic.kind == TacticKind::Sorry);
            let stop = TacticStop { span, goal, held: self.state.picture(), leaves, gives_up };
            self.stops.push(Stop::Tactic(Box::new(stop)));
        }
        let mut steps = steps.to_vec();
        if let Some(outline) = outline_of(tactic) {
            find_code_of_steps(outline, &mut steps);
            self.assertions.extend(assertions(&outline.body).map(|assertion| assertion.span));
        }
        self.stops.extend(steps.into_iter().map(|step| Stop::Step(Box::new(step))));
        self.state = result.ok()?;
        count
    }
}

fn outline_of(tactic: &Tactic) -> Option<&Outline> {
    match &tactic.kind {
        TacticKind::Outline(outline) => Some(outline),
        TacticKind::Have { proof, .. } => match &proof.kind {
            ProofKind::Outline(outline) => Some(outline),
            _ => None,
        },
        _ => None,
    }
}

/// Gives each step the span of the code that it runs, and puts the steps in the order of that.
fn find_code_of_steps(outline: &Outline, steps: &mut [StepRecord]) {
    let blocks = subprograms(&outline.body).filter_map(|part| match &part.kind {
        ProgramKind::Block(statements) => Some(&statements[..]),
        _ => None,
    });
    let blocks: Vec<_> = blocks.collect();
    for step in steps.iter_mut() {
        step.span = with_earlier_commands(&blocks, step.span);
    }
    steps.sort_by_key(|step| step.span.end);
}

/// A step is recorded at its last command. This adds those that it runs before that, back to the
/// assertion or the start of the block. Outer `blocks` come first.
fn with_earlier_commands(blocks: &[&[Statement]], last: Span) -> Span {
    let span_of = |statement: &Statement| match statement {
        Statement::Let { span, .. } => *span,
        Statement::Run(program) => program.span,
        Statement::Assert(assertion) => assertion.span,
    };
    let is_bare = |it: &&Statement| code_of(it).is_some_and(|it| assertions(it).next().is_none());
    let up_to_last = blocks.iter().rev().find_map(|block| {
        let at = block.partition_point(|statement| span_of(statement).end < last.end);
        (span_of(block.get(at)?).start <= last.start).then(|| &block[..=at])
    });
    let mut run = up_to_last.into_iter().flatten().rev().take_while(is_bare).map(span_of);
    let Some(end) = run.next() else { return last };
    Span::new(run.last().unwrap_or(end).start, end.end)
}

//! `@[only …]`, `@[without …]` and `@[annotated]`: what a theorem's proof may leave to the machine.

use septrace_kernel::with_stack;
use septrace_syntax::ast::{
    Attribute, Outline, Program, ProgramKind, Proof, ProofKind, Statement, Tactic, TacticKind,
    Term, TermKind,
};
use septrace_syntax::{Span, TACTIC_WORDS, closest};

use crate::Diagnostic;
use crate::subprograms::{assertions, code_of, subprograms};

pub(crate) const ATTRIBUTES: [&str; 3] = ["only", "without", "annotated"];

/// An unfinished exercise has to be `admitted`, whatever its restriction.
const ALWAYS_ALLOWED: &str = "sorry";

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Restriction {
    only: Option<Vec<&'static str>>,
    without: Vec<&'static str>,
    /// An outline may not leave out assertions.
    is_annotated: bool,
}

impl Restriction {
    /// Adds one of [`ATTRIBUTES`]. A misspelt word is an error, and the others still count.
    pub(crate) fn add(&mut self, attribute: &Attribute) -> Result<(), String> {
        let name = attribute.name.text.as_str();
        if name == "annotated" {
            self.is_annotated = true;
            let excess = "`annotated` takes no argument; put a comma after it";
            return if attribute.arguments.is_empty() { Ok(()) } else { Err(excess.into()) };
        }
        if attribute.arguments.is_empty() {
            return Err(format!("`{name}` takes tactics' names, as in `@[{name} intro exact]`"));
        }
        let words =
            if name == "only" { self.only.get_or_insert_default() } else { &mut self.without };
        let mut unknown = None;
        for argument in &attribute.arguments {
            match TACTIC_WORDS.iter().find(|word| **word == argument.text) {
                Some(word) => words.push(word),
                None => unknown = unknown.or(Some(&argument.text)),
            }
        }
        let Some(word) = unknown else { return Ok(()) };
        Err(match closest(word, TACTIC_WORDS) {
            Some(meant) => format!("`{word}` is not a tactic; did you mean `{meant}`?"),
            None => format!("`{word}` is not a tactic"),
        })
    }

    fn allows(&self, word: &str) -> bool {
        word == ALWAYS_ALLOWED
            || (!self.without.contains(&word)
                && self.only.as_ref().is_none_or(|only| only.contains(&word)))
    }

    /// An error for the first tactic in the proof's text that is not allowed, whether or not it
    /// would run.
    pub(crate) fn check_proof(&self, proof: &Proof) -> Result<(), Diagnostic> {
        match &proof.kind {
            _ if *self == Restriction::default() => Ok(()),
            ProofKind::By(tactic) => self.check_tactic(tactic),
            ProofKind::Tactics(tactics) => tactics.iter().try_for_each(|it| self.check_tactic(it)),
            ProofKind::Outline(outline) => {
                self.check_word("outline", outline.span)?;
                self.check_outline(outline)
            }
        }
    }

    pub(crate) fn check_tactic(&self, tactic: &Tactic) -> Result<(), Diagnostic> {
        use TacticKind::*;
        if let Some(word) = tactic.kind.word() {
            self.check_word(word, tactic.span)?;
        }
        with_stack(|| match &tactic.kind {
            Then(all) | First(all) | Group(all) | Focus(all) => {
                all.iter().try_for_each(|inner| self.check_tactic(inner))
            }
            Try(inner) | Repeat(inner) => self.check_tactic(inner),
            Have { proof, .. } => self.check_proof(proof),
            Outline(outline) => self.check_outline(outline),
            _ => Ok(()),
        })
    }

    fn check_outline(&self, outline: &Outline) -> Result<(), Diagnostic> {
        if self.is_annotated {
            is_written_out(&outline.body)?;
            subprograms(&outline.body).try_for_each(has_its_assertions)?;
        }
        let tactics = assertions(&outline.body).filter_map(|assertion| assertion.by.as_ref());
        // `by (auto using …)` only gives lemmas to the search that checks every other step.
        let mut own = tactics.filter(|tactic| !matches!(tactic.kind, TacticKind::Auto { .. }));
        own.try_for_each(|tactic| self.check_tactic(tactic))
    }

    fn check_word(&self, word: &str, span: Span) -> Result<(), Diagnostic> {
        if self.allows(word) {
            return Ok(());
        }
        let quoted = |words: &[&str]| format!("`{}`", words.join("`, `"));
        let help = match &self.only {
            Some(only) => {
                let allowed: Vec<_> = only.iter().copied().filter(|it| self.allows(it)).collect();
                match allowed[..] {
                    [] => "its attributes allow no tactic at all".to_owned(),
                    ["outline"] => "prove it by an outline: `outline`, the program with \
                                    assertions in it, and `qed`"
                        .to_owned(),
                    _ => format!("prove it with {}", quoted(&allowed)),
                }
            }
            None => format!("prove it without {}", quoted(&self.without)),
        };
        let message = format!("`{word}` is not allowed in the proof of this theorem");
        Err(Diagnostic::error("restricted-tactic", span, message).with_help(help))
    }
}

fn not_annotated(span: Span, message: &str, help: &str) -> Result<(), Diagnostic> {
    Err(Diagnostic::error("missing-assertion", span, message).with_help(help))
}

/// An outline that is only the call would leave all of the function's body to `auto`.
fn is_written_out(mut program: &Program) -> Result<(), Diagnostic> {
    while let ProgramKind::Block(statements) = &program.kind {
        let mut commands = statements.iter().filter_map(code_of);
        let (Some(only), None) = (commands.next(), commands.next()) else { return Ok(()) };
        program = only;
    }
    let ProgramKind::Call(..) = program.kind else { return Ok(()) };
    not_annotated(
        program.span,
        "this theorem asks for an outline of the function's body, not of the call",
        "copy the body here, with the arguments put in, and add assertions",
    )
}

/// Whether the term might elaborate to commands that an outline would otherwise have to spell out.
fn may_be_code(mut term: &Term) -> bool {
    while let TermKind::Annotated(inner, _) = &term.kind {
        term = inner;
    }
    use TermKind::*;
    !matches!(
        term.kind,
        Name(_)
            | Number(_)
            | Tag(_)
            | Unit
            | ValuePair(_)
            | Length(_)
            | Index(..)
            | Negate(_)
            | Chain(..)
    )
}

fn has_its_assertions(program: &Program) -> Result<(), Diagnostic> {
    let starts_asserted = |branch: &&Program| matches!(&branch.kind, ProgramKind::Block(all) if matches!(all[..], [Statement::Assert(_), ..]));
    match &program.kind {
        ProgramKind::Block(statements) => statements.windows(2).try_for_each(|pair| match pair {
            [Statement::Assert(_), _] | [_, Statement::Assert(_)] => Ok(()),
            [_, Statement::Let { span, .. } | Statement::Run(Program { span, .. })] => {
                not_annotated(
                    *span,
                    "this theorem asks for an assertion between every two commands",
                    "before this command, write in braces what is held and known there",
                )
            }
            _ => Ok(()),
        }),
        ProgramKind::Embed(term) if may_be_code(term) => not_annotated(
            program.span,
            "this theorem asks for the program written out, and `$(…)` could hide commands",
            "write the commands here, with assertions between them",
        ),
        ProgramKind::If(_, yes, no) => {
            let mut branches = [yes].into_iter().chain(no).map(|branch| &**branch);
            branches.find(|branch| !starts_asserted(branch)).map_or(Ok(()), |bare| {
                not_annotated(
                    bare.span,
                    "this theorem asks for an assertion at the start of each branch",
                    "write in braces what is held here, and what the test has shown",
                )
            })
        }
        _ => Ok(()),
    }
}

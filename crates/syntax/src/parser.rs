//! Runs the grammar over the parts of a text, and recovers from errors between declarations.

use pest::Parser as _;
use pest::error::{ErrorVariant, InputLocation};

use crate::ast::*;
use crate::build::{Builder, Built, Children, normalised};
use crate::explain::{Failure, bad_character};
use crate::grammar::{Grammar, Rule};
use crate::scan::{Scanned, scan, starts_name, tokens, unclosed};
use crate::split::{Piece, split};
use crate::{Span, SyntaxError, limits};

/// Enough for [`limits::NESTING`] levels in an unoptimised build. pest stops by itself when the
/// stack runs low, so deeper text gives an error and not an overflow.
const STACK_BYTES: usize = 48 << 20;

fn with_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(STACK_BYTES, STACK_BYTES + (1 << 20), work)
}

/// A text that is ready to be parsed.
pub struct Source {
    text: String,
    scanned: Scanned,
}

impl Source {
    pub fn new(text: &str) -> Source {
        Source { text: text.to_string(), scanned: scan(text) }
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// The words and symbols in `span`, outside comments.
    pub fn words(&self, span: Span) -> impl Iterator<Item = (Span, &str)> {
        tokens(&self.scanned.code, span)
    }

    /// What would close the brackets and blocks that `span` leaves open, innermost first.
    pub fn closers(&self, span: Span) -> Vec<&'static str> {
        let open = unclosed(&self.scanned.code, span);
        open.into_iter().rev().map(|(_, _, closer)| closer).collect()
    }

    /// Whether text that is typed at `offset` would be part of a comment.
    pub fn is_in_comment(&self, offset: usize) -> bool {
        let after_code = self.scanned.code[..offset].trim_end().len();
        let typed = scan(&format!("{}x", &self.text[after_code..offset]));
        !typed.code.ends_with('x')
    }

    pub fn ends_in_comment(&self) -> bool {
        self.scanned.unclosed_comment.is_some()
    }

    fn parse<T>(
        &self,
        rule: Rule,
        span: Span,
        build: impl FnOnce(&mut Builder, Children) -> Built<T>,
    ) -> Built<T> {
        let (text, code) = (self.text(), self.scanned.code.as_str());
        let error = match Grammar::parse(rule, &code[span.range()]) {
            Ok(pairs) => return build(&mut Builder::new(span.start), Children::new(pairs)),
            Err(error) => error,
        };
        let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = error.location;
        let at = span.start + at;
        Err(bad_character(text, code, span).unwrap_or_else(|| match &error.variant {
            ErrorVariant::ParsingError { positives, .. } => {
                Failure { text, code, span, at, expected: positives }.explain()
            }
            ErrorVariant::CustomError { .. } => {
                SyntaxError::too_deep(tokens(code, span).next().map_or(span, |(first, _)| first))
            }
        }))
    }

    /// Parses all of the text by one rule.
    pub(crate) fn whole<T>(
        &self,
        rule: Rule,
        build: impl FnOnce(&mut Builder, Children) -> Built<T>,
    ) -> Built<T> {
        match &self.scanned.unclosed_comment {
            Some(error) => Err(error.clone()),
            None => with_stack(|| self.parse(rule, Span::new(0, self.text.len()), build)),
        }
    }

    /// Every declaration. One that does not parse becomes a [`DeclarationKind::Broken`].
    pub fn declarations(&self) -> Vec<Declaration> {
        self.declarations_with(true)
    }

    /// Like [`Source::declarations`], but leaves each theorem's proof unread: it is an error
    /// whose span is the proof's text.
    pub fn declarations_without_proofs(&self) -> Vec<Declaration> {
        self.declarations_with(false)
    }

    /// Parses the proof that [`Source::declarations_without_proofs`] left unread.
    pub fn theorem_proof(&self, span: Span) -> Built<Proof> {
        with_stack(|| {
            self.parse(Rule::whole_proof, span, |builder, mut parts| {
                builder.proof(parts.required())
            })
        })
    }

    fn declarations_with(&self, proofs: bool) -> Vec<Declaration> {
        if self.text.len() > limits::FILE_BYTES {
            let limit = limits::FILE_BYTES >> 20;
            let message = format!("the file is too large: the limit is {limit} MiB");
            return vec![broken(None, None, SyntaxError::new(Span::default(), message))];
        }
        let mut declarations = Vec::new();
        let mut previous_end = 0;
        with_stack(|| {
            for piece in split(&self.text, &self.scanned.code) {
                let (mut declaration, stray) = self.declaration_and_stray_text(piece, proofs);
                declaration.doc = self.doc(Span::new(previous_end, declaration.span.start));
                previous_end = piece.span.end;
                declarations.push(declaration);
                declarations.extend(stray);
            }
        });
        if let Some(comment) = &self.scanned.unclosed_comment {
            match declarations.last_mut().and_then(error_of).filter(|error| error.incomplete) {
                Some(error) => *error = comment.clone(),
                None => declarations.push(broken(None, None, comment.clone())),
            }
        }
        declarations
    }

    fn doc(&self, gap: Span) -> Option<String> {
        let all = &self.scanned.doc_lines;
        let within = &all[all.partition_point(|line| line.start < gap.start)..];
        let lines: Vec<&str> = (within.iter().take_while(|line| line.end <= gap.end))
            .map(|line| &self.text[line.range()])
            .map(|line| line.strip_prefix(' ').unwrap_or(line))
            .collect();
        (!lines.is_empty()).then(|| lines.join("\n"))
    }

    /// Text at the left margin that follows a whole declaration, such as a misspelt keyword,
    /// gets an error of its own and does not spoil that declaration.
    fn declaration_and_stray_text(
        &self,
        piece: Piece,
        proofs: bool,
    ) -> (Declaration, Option<Declaration>) {
        let mut declaration = self.declaration(piece, proofs);
        if let Some(at) = error_of(&mut declaration).map(|error| error.span.start)
            && proofs
            && at > piece.keyword.map_or(piece.span.start, |(_, keyword)| keyword.start)
            && self.text[..at].ends_with(['\n', '\r'])
        {
            let end = self.scanned.code[..at].trim_end().len();
            let proof_start = piece.proof_start.filter(|&start| start < end);
            let before = Piece { span: Span::new(piece.span.start, end), proof_start, ..piece };
            let mut shorter = self.declaration(before, proofs);
            if error_of(&mut shorter).is_none() {
                let span = Span::new(at, piece.span.end);
                let stray = Piece { span, keyword: None, proof_start: None };
                return (shorter, Some(self.declaration(stray, proofs)));
            }
        }
        (declaration, None)
    }

    fn declaration(&self, piece: Piece, proofs: bool) -> Declaration {
        let head = Span::new(piece.span.start, piece.proof_start.unwrap_or(piece.span.end));
        let mut declaration = match self.parse(Rule::whole_declaration, head, Builder::declaration)
        {
            Ok(declaration) => declaration,
            Err(error) => {
                let start = piece.keyword.map_or(piece.span.start, |(_, keyword)| keyword.start);
                let keyword = piece.keyword.map(|(keyword, _)| keyword);
                let span = Span::new(start, piece.span.end);
                return Declaration { span, ..broken(keyword, self.declared_name(piece), error) };
            }
        };
        if let (DeclarationKind::Theorem(theorem), Some(start)) =
            (&mut declaration.kind, piece.proof_start)
        {
            declaration.span.end = piece.span.end;
            theorem.proof_start = Some(start);
            let span = Span::new(start, piece.span.end);
            theorem.proof = match proofs {
                true => self.theorem_proof(span),
                false => Err(SyntaxError::new(span, "this proof has not been read")),
            };
        } else if let Some(missing_proof) = error_of(&mut declaration) {
            missing_proof.incomplete = self.scanned.code[head.end..].trim_start().is_empty();
        }
        declaration
    }

    fn declared_name(&self, piece: Piece) -> Option<Name> {
        let (keyword, span) = piece.keyword.filter(|(keyword, _)| *keyword != Keyword::Import)?;
        let (span, word) = tokens(&self.scanned.code, Span::new(span.end, piece.span.end))
            .find(|(_, word)| keyword != Keyword::Axiom || !matches!(*word, "type" | "def"))?;
        word.starts_with(starts_name).then(|| Name { text: normalised(word), span })
    }
}

fn broken(keyword: Option<Keyword>, name: Option<Name>, error: SyntaxError) -> Declaration {
    let span = error.span;
    let kind = DeclarationKind::Broken { keyword, name, error };
    Declaration { doc: None, attributes: Vec::new(), kind, span }
}

fn error_of(declaration: &mut Declaration) -> Option<&mut SyntaxError> {
    match &mut declaration.kind {
        DeclarationKind::Broken { error, .. } => Some(error),
        DeclarationKind::Theorem(theorem) => theorem.proof.as_mut().err(),
        _ => None,
    }
}

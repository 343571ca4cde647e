//! The requests about one document, and their answers in the protocol's terms.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use lsp_server::{ErrorCode, Request};
use lsp_types::request::{self, Request as _};
use lsp_types::{
    CompletionItem, CompletionItemKind, CompletionList, CompletionTextEdit, DocumentSymbol,
    DocumentSymbolParams, Hover, HoverContents, Location, MarkupContent, MarkupKind, Position,
    SymbolKind, TextDocumentPositionParams, TextEdit, Uri,
};
use septrace_document::editor::{Candidate, Document, Kind, Part, Symbol, Target};
use serde_json::{Value, json};

use super::buffer::Buffer;
use super::{Settings, paths};

#[derive(Clone, Copy)]
pub enum Question {
    Hover(Position),
    Definition(Position),
    Completion(Position),
    Symbols,
}

impl Question {
    pub fn of(request: Request) -> Result<(Uri, Question), (ErrorCode, String)> {
        let invalid = |error: serde_json::Error| (ErrorCode::InvalidParams, error.to_string());
        let at: fn(Position) -> Question = match request.method.as_str() {
            request::HoverRequest::METHOD => Question::Hover,
            request::GotoDefinition::METHOD => Question::Definition,
            request::Completion::METHOD => Question::Completion,
            request::DocumentSymbolRequest::METHOD => {
                let params: DocumentSymbolParams =
                    serde_json::from_value(request.params).map_err(invalid)?;
                return Ok((params.text_document.uri, Question::Symbols));
            }
            other => {
                return Err((ErrorCode::MethodNotFound, format!("`{other}` is not supported")));
            }
        };
        let params: TextDocumentPositionParams =
            serde_json::from_value(request.params).map_err(invalid)?;
        Ok((params.text_document.uri, at(params.position)))
    }

    /// The place that has to be checked before there is an answer.
    pub fn awaits(self) -> Option<Position> {
        match self {
            Question::Hover(position) | Question::Definition(position) => Some(position),
            Question::Completion(_) | Question::Symbols => None,
        }
    }
}

/// All that an answer depends on.
pub struct Subject {
    pub uri: Uri,
    pub buffer: Arc<Buffer>,
    pub document: Document,
    /// Every open text.
    pub others: Vec<(Uri, Arc<Buffer>)>,
    pub settings: Settings,
    pub cancel: Arc<AtomicBool>,
}

impl Subject {
    pub fn answer(&self, question: Question) -> Value {
        match question {
            Question::Hover(position) => json!(self.hover(position)),
            Question::Definition(position) => {
                let target = self.document.definition(self.buffer.offset(position), &self.cancel);
                json!(target.and_then(|target| self.location(&target)))
            }
            Question::Completion(position) => json!(self.completion(position)),
            Question::Symbols if self.settings.symbol_tree => {
                json!(self.symbol_tree(self.document.symbols()))
            }
            Question::Symbols => self.symbol_list(),
        }
    }

    fn hover(&self, position: Position) -> Option<Hover> {
        let hover = self.document.hover(self.buffer.offset(position), &self.cancel)?;
        let markdown = self.settings.markdown;
        let text = |part| match part {
            Part::Code(code) if markdown => format!("```septrace\n{code}\n```"),
            Part::Code(text) | Part::Prose(text) => text,
        };
        let value = hover.parts.into_iter().map(text).collect::<Vec<_>>().join("\n\n");
        let kind = if markdown { MarkupKind::Markdown } else { MarkupKind::PlainText };
        let contents = HoverContents::Markup(MarkupContent { kind, value });
        Some(Hover { contents, range: hover.span.map(|span| self.buffer.range(span)) })
    }

    fn location(&self, target: &Target) -> Option<Location> {
        if Arc::ptr_eq(&target.file, self.document.file()) {
            return Some(Location::new(self.uri.clone(), self.buffer.range(target.span)));
        }
        let uri = match target.built_in {
            Some(name) => paths::uri_of(&paths::built_in(name).ok()?)?,
            None => paths::uri_of(target.file.path()?)?,
        };
        let is_it =
            |buffer: &Buffer| buffer.file.path().and_then(paths::uri_of).as_ref() == Some(&uri);
        Some(match self.others.iter().find(|(_, buffer)| is_it(buffer)) {
            Some((uri, buffer)) => Location::new(uri.clone(), buffer.range(target.span)),
            None => {
                let buffer = Buffer::new("", None, target.file.text(), self.settings.encoding);
                Location::new(uri, buffer.range(target.span))
            }
        })
    }

    fn completion(&self, position: Position) -> CompletionList {
        let found = self.document.complete(self.buffer.offset(position));
        let range = self.buffer.range(found.span);
        let item = |(rank, candidate): (usize, Candidate)| CompletionItem {
            kind: Some(kinds(candidate.kind).0),
            detail: candidate.detail,
            sort_text: Some(format!("{rank:03}")),
            filter_text: Some(candidate.label.clone()),
            text_edit: Some(CompletionTextEdit::Edit(TextEdit::new(range, candidate.text))),
            label: candidate.label,
            ..CompletionItem::default()
        };
        let items = found.candidates.into_iter().enumerate().map(item).collect();
        CompletionList { is_incomplete: true, items }
    }

    #[allow(deprecated, reason = "the struct cannot be made without its deprecated field")]
    fn symbol_tree(&self, symbols: Vec<Symbol>) -> Vec<DocumentSymbol> {
        let convert = |symbol: Symbol| DocumentSymbol {
            name: symbol.name,
            kind: kinds(symbol.kind).1,
            range: self.buffer.range(symbol.span),
            selection_range: self.buffer.range(symbol.name_span),
            children: Some(self.symbol_tree(symbol.children)).filter(|it| !it.is_empty()),
            detail: None,
            tags: None,
            deprecated: None,
        };
        symbols.into_iter().map(convert).collect()
    }

    fn symbol_list(&self) -> Value {
        let convert = |symbol: Symbol| {
            let location = Location::new(self.uri.clone(), self.buffer.range(symbol.span));
            json!({ "name": symbol.name, "kind": kinds(symbol.kind).1, "location": location })
        };
        self.document.symbols().into_iter().flat_map(Symbol::flattened).map(convert).collect()
    }
}

/// The protocol has no theorems, so they get the icon of a property.
fn kinds(kind: Kind) -> (CompletionItemKind, SymbolKind) {
    match kind {
        Kind::Type => (CompletionItemKind::ENUM, SymbolKind::ENUM),
        Kind::Constructor | Kind::Tag => (CompletionItemKind::ENUM_MEMBER, SymbolKind::ENUM_MEMBER),
        Kind::Definition => (CompletionItemKind::CONSTANT, SymbolKind::CONSTANT),
        Kind::Fun => (CompletionItemKind::FUNCTION, SymbolKind::FUNCTION),
        Kind::Fact => (CompletionItemKind::PROPERTY, SymbolKind::PROPERTY),
        Kind::Variable => (CompletionItemKind::VARIABLE, SymbolKind::VARIABLE),
        Kind::Keyword => (CompletionItemKind::KEYWORD, SymbolKind::KEY),
        Kind::Sign => (CompletionItemKind::OPERATOR, SymbolKind::OPERATOR),
        Kind::File => (CompletionItemKind::MODULE, SymbolKind::MODULE),
    }
}

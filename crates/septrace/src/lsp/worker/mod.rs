//! The process that checks. Its main thread only keeps track, so it is never busy for long: one
//! thread checks the files, and each request is answered on another.

mod checking;

use std::io::{self, BufReader};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

use lsp_server::{ErrorCode, Message, Notification, Request, RequestId, Response};
use lsp_types::notification::{
    Cancel, DidCloseTextDocument, DidOpenTextDocument, PublishDiagnostics,
};
use lsp_types::{Diagnostic, NumberOrString, PublishDiagnosticsParams, TextDocumentItem, Uri};
use septrace_document::STACK_BYTES;
use septrace_document::editor::Document;
use serde_json::Value;

use super::answers::{Question, Subject};
use super::buffer::Buffer;
use super::{GROWN, Settings, diagnostics, notification, params_of, paths, read_messages, send};
use crate::Exit;
use checking::Checking;

/// A check that takes longer than this shows what it has found so far.
const PATIENCE: Duration = Duration::from_millis(1000);
/// With no event for this long, the worker looks at its size.
const QUIET: Duration = Duration::from_millis(250);

enum Event {
    /// `None` when the front has gone.
    Front(Option<Message>),
    Checked(Uri, Box<Document>),
    Answered(Response),
}

struct Open {
    uri: Uri,
    version: i32,
    buffer: Arc<Buffer>,
    /// `None` until the checking thread has seen this version.
    document: Option<Document>,
    /// The diagnostics that the editor has for this version.
    published: Option<Vec<Diagnostic>>,
    /// Since when there has been something new to publish.
    behind: Option<Instant>,
}

struct Asked {
    id: RequestId,
    uri: Uri,
    question: Question,
    /// Set once a thread works on it.
    cancel: Option<Arc<AtomicBool>>,
}

struct Worker {
    settings: Settings,
    events: Sender<Event>,
    checking: Checking,
    open: Vec<Open>,
    asked: Vec<Asked>,
    /// The bytes in use when the first check had ended.
    first_size: Option<usize>,
}

pub fn run(settings: Settings) -> io::Result<Exit> {
    // Dropping a syntax tree needs a deep stack too.
    crate::with_large_stack(|| serve(settings))?.map(|()| Exit::Success)
}

fn serve(settings: Settings) -> io::Result<()> {
    let (events, incoming) = mpsc::channel();
    read_messages(BufReader::new(io::stdin()), events.clone(), Event::Front);
    let reports = events.clone();
    let checking = Checking::start(move |(uri, document)| {
        let _ = reports.send(Event::Checked(uri.clone(), Box::new(document.clone())));
    })?;
    let (open, asked) = (Vec::new(), Vec::new());
    let mut worker = Worker { settings, events, checking, open, asked, first_size: None };
    let mut has_worked = false;
    loop {
        let event = incoming.recv_timeout(QUIET);
        has_worked |= event.is_ok();
        match event {
            Ok(Event::Front(Some(Message::Request(request)))) => worker.ask(request)?,
            Ok(Event::Front(Some(Message::Notification(it)))) => worker.notice(&it)?,
            Ok(Event::Front(Some(Message::Response(_)))) => {}
            Ok(Event::Checked(uri, document)) => worker.update(&uri, *document),
            Ok(Event::Answered(response)) => worker.respond(response)?,
            Ok(Event::Front(None)) | Err(RecvTimeoutError::Disconnected) => return Ok(()),
            Err(RecvTimeoutError::Timeout) if has_worked && worker.is_idle() => {
                has_worked = false;
                worker.look_at_size()?;
            }
            Err(RecvTimeoutError::Timeout) => {}
        }
        worker.open.iter_mut().try_for_each(Open::publish)?;
        worker.start_answers()?;
    }
}

impl Open {
    fn is_finished(&self) -> bool {
        self.document.as_ref().is_some_and(Document::is_finished)
    }

    fn publish(&mut self) -> io::Result<()> {
        let is_due =
            self.behind.is_some_and(|since| self.is_finished() || since.elapsed() > PATIENCE);
        let Some(document) = self.document.as_ref().filter(|_| is_due) else { return Ok(()) };
        let found = diagnostics::of(document, &self.buffer);
        self.behind = None;
        if self.published.replace(found.clone()).as_ref() == Some(&found) {
            return Ok(());
        }
        let params = PublishDiagnosticsParams::new(self.uri.clone(), found, Some(self.version));
        send(notification::<PublishDiagnostics>(params))
    }
}

impl Worker {
    fn notice(&mut self, it: &Notification) -> io::Result<()> {
        if let Some(params) = params_of::<DidOpenTextDocument>(it) {
            let TextDocumentItem { uri, version, text, .. } = params.text_document;
            self.forget(&uri)?;
            let path = paths::path_of(&uri);
            let name = path.as_ref().map_or(uri.as_str().into(), |path| path.to_string_lossy());
            let buffer =
                Arc::new(Buffer::new(&name, path.as_deref(), &text, self.settings.encoding));
            self.checking.edit(uri.clone(), Some(buffer.file.clone()));
            let behind = Some(Instant::now());
            self.open.push(Open { uri, version, buffer, document: None, published: None, behind });
        } else if let Some(params) = params_of::<DidCloseTextDocument>(it) {
            self.forget(&params.text_document.uri)?;
            self.checking.edit(params.text_document.uri, None);
        } else if let Some(params) = params_of::<Cancel>(it) {
            let id = match params.id {
                NumberOrString::Number(number) => RequestId::from(number),
                NumberOrString::String(text) => RequestId::from(text),
            };
            self.respond(Response::new_err(
                id,
                ErrorCode::RequestCanceled as i32,
                "cancelled".into(),
            ))?;
        }
        Ok(())
    }

    /// Drops a text, and the requests about it.
    fn forget(&mut self, uri: &Uri) -> io::Result<()> {
        self.open.retain(|open| open.uri != *uri);
        while let Some(asked) = self.asked.iter().find(|asked| asked.uri == *uri) {
            let (code, why) = (ErrorCode::ContentModified as i32, "the text has changed".into());
            self.respond(Response::new_err(asked.id.clone(), code, why))?;
        }
        Ok(())
    }

    fn update(&mut self, uri: &Uri, document: Document) {
        let is_it =
            |open: &Open| open.uri == *uri && Arc::ptr_eq(&open.buffer.file, document.file());
        if let Some(open) = self.open.iter_mut().find(|open| is_it(open)) {
            open.document = Some(document);
            open.behind.get_or_insert_with(Instant::now);
        }
    }

    fn ask(&mut self, request: Request) -> io::Result<()> {
        let id = request.id.clone();
        match Question::of(request) {
            Ok((uri, question)) if self.open.iter().any(|open| open.uri == uri) => {
                self.asked.push(Asked { id, uri, question, cancel: None });
                Ok(())
            }
            Ok(_) => send(Response::new_ok(id, Value::Null)),
            Err((code, why)) => send(Response::new_err(id, code as i32, why)),
        }
    }

    /// Only the first response to a request is sent, and it stops any work on that request.
    fn respond(&mut self, response: Response) -> io::Result<()> {
        let Some(index) = self.asked.iter().position(|asked| asked.id == response.id) else {
            return Ok(());
        };
        self.asked.remove(index).cancel.inspect(|cancel| cancel.store(true, Ordering::Relaxed));
        send(response)
    }

    /// Starts a thread for each request whose place has been checked.
    fn start_answers(&mut self) -> io::Result<()> {
        for asked in self.asked.iter_mut().filter(|asked| asked.cancel.is_none()) {
            let Some(Open { buffer, document: Some(document), .. }) =
                self.open.iter().find(|open| open.uri == asked.uri)
            else {
                continue;
            };
            if asked.question.awaits().is_some_and(|at| !document.is_checked_at(buffer.offset(at)))
            {
                continue;
            }
            let subject = Subject {
                uri: asked.uri.clone(),
                buffer: buffer.clone(),
                document: document.clone(),
                others: self.open.iter().map(|it| (it.uri.clone(), it.buffer.clone())).collect(),
                settings: self.settings,
                cancel: asked.cancel.insert(Arc::default()).clone(),
            };
            let (id, question, events) = (asked.id.clone(), asked.question, self.events.clone());
            std::thread::Builder::new().stack_size(STACK_BYTES).spawn(move || {
                let response = match catch_unwind(AssertUnwindSafe(|| subject.answer(question))) {
                    Ok(answer) => Response::new_ok(id, answer),
                    Err(_) => Response::new_err(
                        id,
                        ErrorCode::InternalError as i32,
                        "a bug in septrace".into(),
                    ),
                };
                let _ = events.send(Event::Answered(response));
            })?;
        }
        Ok(())
    }

    fn is_idle(&self) -> bool {
        self.asked.is_empty() && self.open.iter().all(Open::is_finished)
    }

    /// The first check is not counted, since a new worker would have to repeat it.
    fn look_at_size(&mut self) -> io::Result<()> {
        let Some(size) = memory_stats::memory_stats().map(|it| it.physical_mem) else {
            return Ok(());
        };
        match self.first_size {
            Some(first) if size.saturating_sub(first) >> 20 >= self.settings.memory => {
                send(Notification::new(GROWN.to_string(), ()))
            }
            _ => {
                self.first_size.get_or_insert(size);
                Ok(())
            }
        }
    }
}

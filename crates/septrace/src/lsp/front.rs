//! The process that the editor starts. It keeps all that a new worker has to be told.

use std::io::{self, BufReader};
use std::path::PathBuf;
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::mpsc::{self, Sender};

use clap::ValueEnum;
use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use lsp_types::notification::{
    Cancel, DidChangeTextDocument, DidCloseTextDocument, DidOpenTextDocument, Notification as _,
    PublishDiagnostics, ShowMessage,
};
use lsp_types::{
    ClientCapabilities, DidOpenTextDocumentParams, MarkupKind, MessageType,
    PublishDiagnosticsParams, ShowMessageParams, TextDocumentItem, TextDocumentSyncKind,
};
use serde_json::{Value, json};

use super::buffer::{self, Encoding};
use super::{GROWN, Settings, notification, params_of, read_messages, send};
use crate::Exit;

/// `None` is the end of the messages.
enum Event {
    Editor(Option<Message>),
    /// From the worker with this number.
    Worker(u64, Option<Message>),
}

struct Worker {
    process: Child,
    input: ChildStdin,
}

impl Drop for Worker {
    fn drop(&mut self) {
        let _ = self.process.kill().and_then(|()| self.process.wait());
    }
}

struct Front {
    /// Found at the start, since the system loses track of a program that is installed anew.
    program: PathBuf,
    settings: Settings,
    events: Sender<Event>,
    /// Started when there is something to tell it.
    worker: Option<Worker>,
    /// The number of the present or the next worker. The others are not listened to.
    generation: u64,
    /// The latest to be edited is last.
    open: Vec<TextDocumentItem>,
    unanswered: Vec<Request>,
}

/// As the protocol says, only `exit` after `shutdown` is a success.
pub fn serve(memory: usize) -> io::Result<Exit> {
    let (events, incoming) = mpsc::channel();
    read_messages(BufReader::new(io::stdin()), events.clone(), Event::Editor);
    let (mut front, mut is_shut_down) = (None::<Front>, false);
    for event in incoming {
        match (event, &mut front) {
            (Event::Editor(None), _) => break,
            (Event::Editor(Some(Message::Notification(it))), _) if it.method == "exit" => break,
            (Event::Editor(Some(Message::Request(request))), _) if is_shut_down => {
                refuse(request, ErrorCode::InvalidRequest, "the server has been shut down")?;
            }
            (Event::Editor(Some(Message::Request(request))), None) => {
                if request.method != "initialize" {
                    refuse(request, ErrorCode::ServerNotInitialized, "`initialize` comes first")?;
                    continue;
                }
                let settings = negotiate(&request.params, memory);
                send(Response::new_ok(request.id, capabilities(settings)))?;
                front = Some(Front::new(settings, events.clone())?);
            }
            (Event::Editor(Some(Message::Request(request))), Some(running)) => {
                if request.method != "shutdown" {
                    running.ask(request)?;
                    continue;
                }
                running.give_up(ErrorCode::RequestCanceled, "the server is shutting down")?;
                (front, is_shut_down) = (None, true);
                send(Response::new_ok(request.id, ()))?;
            }
            (Event::Editor(Some(Message::Notification(it))), Some(front)) => front.notice(it)?,
            (Event::Worker(number, message), Some(front)) if number == front.generation => {
                front.hear(message)?;
            }
            _ => {}
        }
    }
    Ok(if is_shut_down { Exit::Success } else { Exit::NotProved })
}

fn refuse(request: Request, code: ErrorCode, why: &str) -> io::Result<()> {
    send(Response::new_err(request.id, code as i32, why.to_string()))
}

fn negotiate(params: &Value, memory: usize) -> Settings {
    let client: ClientCapabilities =
        serde_json::from_value(params["capabilities"].clone()).unwrap_or_default();
    let offered = client.general.and_then(|it| it.position_encodings).unwrap_or_default();
    let known = |kind| Encoding::value_variants().iter().copied().find(|it| it.kind() == kind);
    let document = client.text_document.unwrap_or_default();
    let formats = document.hover.and_then(|it| it.content_format).unwrap_or_default();
    let tree = document.document_symbol.and_then(|it| it.hierarchical_document_symbol_support);
    Settings {
        encoding: offered.into_iter().find_map(known).unwrap_or(Encoding::Utf16),
        markdown: formats.contains(&MarkupKind::Markdown),
        symbol_tree: tree == Some(true),
        memory,
    }
}

fn capabilities(settings: Settings) -> Value {
    json!({
        "capabilities": {
            "positionEncoding": settings.encoding.kind(),
            "textDocumentSync": { "openClose": true, "change": TextDocumentSyncKind::INCREMENTAL },
            "hoverProvider": true,
            "definitionProvider": true,
            "completionProvider": { "triggerCharacters": ["\\", "#"] },
            "documentSymbolProvider": true,
        },
        "serverInfo": { "name": "septrace", "version": env!("CARGO_PKG_VERSION") },
    })
}

/// A worker is told of every change by being given the whole text.
fn whole_text(item: &TextDocumentItem) -> Notification {
    notification::<DidOpenTextDocument>(DidOpenTextDocumentParams { text_document: item.clone() })
}

impl Front {
    fn new(settings: Settings, events: Sender<Event>) -> io::Result<Front> {
        let (program, open, unanswered) = (std::env::current_exe()?, Vec::new(), Vec::new());
        Ok(Front { program, settings, events, worker: None, generation: 0, open, unanswered })
    }

    fn ask(&mut self, request: Request) -> io::Result<()> {
        self.unanswered.push(request.clone());
        self.tell(request)
    }

    fn notice(&mut self, it: Notification) -> io::Result<()> {
        if let Some(params) = params_of::<DidOpenTextDocument>(&it) {
            self.set_text(params.text_document)
        } else if let Some(params) = params_of::<DidChangeTextDocument>(&it) {
            let changed = params.text_document;
            let Some(old) = self.open.iter().find(|item| item.uri == changed.uri) else {
                return Ok(());
            };
            let mut item = TextDocumentItem { version: changed.version, ..old.clone() };
            for change in params.content_changes {
                buffer::apply(&mut item.text, change, self.settings.encoding);
            }
            self.set_text(item)
        } else if let Some(params) = params_of::<DidCloseTextDocument>(&it) {
            let uri = params.text_document.uri;
            self.open.retain(|item| item.uri != uri);
            let none = PublishDiagnosticsParams::new(uri, Vec::new(), None);
            send(notification::<PublishDiagnostics>(none))?;
            self.tell(it)
        } else if it.method == Cancel::METHOD && self.worker.is_some() {
            self.tell(it)
        } else {
            Ok(())
        }
    }

    fn set_text(&mut self, item: TextDocumentItem) -> io::Result<()> {
        let message = whole_text(&item);
        self.open.retain(|old| old.uri != item.uri);
        self.open.push(item);
        self.tell(message)
    }

    /// The message must have been recorded, since a new worker hears only what is recorded.
    fn tell(&mut self, message: impl Into<Message>) -> io::Result<()> {
        let Some(worker) = &mut self.worker else { return self.start_worker() };
        // If the worker has died, the end of its messages is on the way.
        let _ = message.into().write(&mut worker.input);
        Ok(())
    }

    fn start_worker(&mut self) -> io::Result<()> {
        let Settings { encoding, markdown, symbol_tree, memory } = self.settings;
        let mut process = Command::new(&self.program)
            .args(["lsp-worker", "--memory", &memory.to_string()])
            .args(["--encoding", &encoding.kind().as_str().replace('-', "")])
            .args(markdown.then_some("--markdown"))
            .args(symbol_tree.then_some("--symbol-tree"))
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()?;
        let pipes = process.stdin.take().zip(process.stdout.take());
        let (input, output) = pipes.ok_or(io::ErrorKind::BrokenPipe)?;
        let number = self.generation;
        read_messages(BufReader::new(output), self.events.clone(), move |it| {
            Event::Worker(number, it)
        });
        self.worker = Some(Worker { process, input });
        let texts = self.open.iter().map(|item| Message::from(whole_text(item)));
        let known: Vec<_> =
            texts.chain(self.unanswered.iter().cloned().map(Message::from)).collect();
        known.into_iter().try_for_each(|message| self.tell(message))
    }

    fn stop_worker(&mut self) {
        self.worker = None;
        self.generation += 1;
    }

    fn hear(&mut self, message: Option<Message>) -> io::Result<()> {
        match message {
            Some(Message::Response(response)) => {
                self.unanswered.retain(|request| request.id != response.id);
                send(response)
            }
            Some(Message::Notification(it)) if it.method == GROWN => {
                self.stop_worker();
                self.start_worker()
            }
            Some(Message::Notification(it)) => {
                let (uri, version) = (&it.params["uri"], &it.params["version"]);
                let is_current =
                    |item: &TextDocumentItem| uri == item.uri.as_str() && version == item.version;
                if self.open.iter().any(is_current) { send(it) } else { Ok(()) }
            }
            Some(Message::Request(_)) => Ok(()),
            // The same texts would end the next worker too, so that one waits for the user.
            None => {
                self.stop_worker();
                let message = "septrace's checker has stopped. It starts again at the next edit.";
                self.give_up(ErrorCode::InternalError, message)?;
                let params = ShowMessageParams { typ: MessageType::ERROR, message: message.into() };
                send(notification::<ShowMessage>(params))
            }
        }
    }

    fn give_up(&mut self, code: ErrorCode, why: &str) -> io::Result<()> {
        self.unanswered.drain(..).try_for_each(|request| refuse(request, code, why))
    }
}

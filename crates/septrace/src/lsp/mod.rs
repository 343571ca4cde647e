//! `septrace lsp`: the Language Server Protocol over standard input and output.
//!
//! The kernel never frees a term, so a process that checks a file again and again keeps growing.
//! The server is therefore two processes. The `front` speaks to the editor and holds the texts. The
//! `worker` checks them and answers questions, and is replaced when it has grown or has died.

mod answers;
mod buffer;
mod diagnostics;
mod front;
mod paths;
pub mod worker;

use std::io::{self, BufRead, Write};
use std::sync::mpsc::Sender;

use lsp_server::{Message, Notification};

use crate::Exit;
use buffer::Encoding;

#[derive(clap::Args)]
pub struct Arguments {
    /// Start the checker afresh once edits have made it grow by this many MiB
    #[arg(long, default_value_t = 500, value_name = "MIB")]
    memory: usize,
    /// Some editors pass this, and there is no other transport
    #[arg(long, hide = true)]
    stdio: bool,
}

/// What the front tells a worker when it starts one.
#[derive(Clone, Copy, clap::Args)]
pub struct Settings {
    #[arg(long, value_enum)]
    encoding: Encoding,
    /// The editor shows Markdown in hovers.
    #[arg(long)]
    markdown: bool,
    /// The editor takes symbols as a tree.
    #[arg(long)]
    symbol_tree: bool,
    #[arg(long)]
    memory: usize,
}

/// The notification by which an idle worker asks to be replaced.
const GROWN: &str = "septrace/grown";

pub fn run(arguments: &Arguments) -> io::Result<Exit> {
    front::serve(arguments.memory)
}

/// Passes on each message of `input`, and then `None`. An unreadable one is reported and skipped.
fn read_messages<Event: Send + 'static>(
    mut input: impl BufRead + Send + 'static,
    events: Sender<Event>,
    wrap: impl Fn(Option<Message>) -> Event + Send + 'static,
) {
    std::thread::spawn(move || {
        loop {
            match Message::read(&mut input) {
                Ok(Some(message)) => drop(events.send(wrap(Some(message)))),
                Err(error) if error.kind() == io::ErrorKind::InvalidData => {
                    let _ = writeln!(io::stderr(), "septrace: {:.200}", error.to_string());
                }
                Ok(None) | Err(_) => break,
            }
        }
        let _ = events.send(wrap(None));
    });
}

fn send(message: impl Into<Message>) -> io::Result<()> {
    message.into().write(&mut io::stdout().lock())
}

fn notification<N: lsp_types::notification::Notification>(params: N::Params) -> Notification {
    Notification::new(N::METHOD.to_string(), params)
}

/// The parameters of a notification, if it is an `N` and they are well formed.
fn params_of<N: lsp_types::notification::Notification>(it: &Notification) -> Option<N::Params> {
    (it.method == N::METHOD).then(|| serde_json::from_value(it.params.clone()).ok())?
}

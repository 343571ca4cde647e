//! The thread that checks the open files.

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::Duration;

use lsp_types::Uri;
use septrace_document::editor::{Document, Workspace};
use septrace_document::{STACK_BYTES, SourceFile};

/// How long the typing has to pause before a check starts.
const PAUSE: Duration = Duration::from_millis(60);
/// How often the imports on disk are looked at. Polling works with every editor.
const POLL: Duration = Duration::from_millis(500);

/// A file's new text, or `None` if it has been closed.
type Edit = (Uri, Option<Arc<SourceFile>>);

pub struct Checking {
    edits: Sender<Edit>,
    cancel: Arc<AtomicBool>,
}

impl Checking {
    /// `report` gets each document whenever what is known of it may have changed.
    pub fn start(report: impl Fn(&(Uri, Document)) + Send + 'static) -> io::Result<Checking> {
        let (edits, incoming) = mpsc::channel();
        let cancel = Arc::<AtomicBool>::default();
        let flag = cancel.clone();
        std::thread::Builder::new().stack_size(STACK_BYTES).spawn(move || {
            let work = std::panic::AssertUnwindSafe(|| check(&incoming, flag, report));
            // Without this thread the worker is of no use, and the front has to know.
            if std::panic::catch_unwind(work).is_err() {
                std::process::exit(1);
            }
        })?;
        Ok(Checking { edits, cancel })
    }

    pub fn edit(&self, uri: Uri, file: Option<Arc<SourceFile>>) {
        // The thread clears the flag before it looks for edits, so this order loses none.
        let _ = self.edits.send((uri, file));
        self.cancel.store(true, Ordering::SeqCst);
    }
}

fn check(edits: &Receiver<Edit>, cancel: Arc<AtomicBool>, report: impl Fn(&(Uri, Document))) {
    let mut workspace = Workspace::new(cancel.clone());
    let mut wait = POLL;
    loop {
        cancel.store(false, Ordering::SeqCst);
        match edits.recv_timeout(wait) {
            Ok(first) => {
                let batch: Vec<_> = [first].into_iter().chain(edits.try_iter()).collect();
                for (index, (uri, file)) in batch.iter().enumerate() {
                    let is_latest = batch[index + 1..].iter().all(|(later, _)| later != uri);
                    match file {
                        Some(file) if is_latest => workspace.edit(uri.clone(), file.clone()),
                        Some(_) => {}
                        None => workspace.close(uri),
                    }
                }
                workspace.look_at_disk();
                workspace.documents().for_each(&report);
                wait = PAUSE;
            }
            Err(RecvTimeoutError::Timeout) => {
                let is_busy = workspace.advance().map(&report).is_some();
                let is_changed = !is_busy && workspace.look_at_disk();
                if is_changed {
                    workspace.documents().for_each(&report);
                }
                wait = if is_busy || is_changed { Duration::ZERO } else { POLL };
            }
            Err(RecvTimeoutError::Disconnected) => return,
        }
    }
}

//! Lines from standard input when it is not a terminal.

use std::io::BufRead;
use std::sync::mpsc::{Receiver, sync_channel};
use std::time::Duration;

use septrace_document::session::LineSource;

/// How long to wait for a line that might continue a whole input. A program that waits for the
/// answer before it sends more is held up by this much.
const PATIENCE: Duration = Duration::from_millis(40);

pub struct Pipe {
    lines: Receiver<String>,
    next: Option<String>,
    /// The input is a file, so the next line is never long in coming.
    always_waits: bool,
}

impl Pipe {
    pub fn from_stdin() -> Pipe {
        let (sender, lines) = sync_channel(1024);
        std::thread::spawn(move || {
            for line in std::io::stdin().lock().split(b'\n').map_while(Result::ok) {
                let line = String::from_utf8_lossy(&line);
                if sender.send(line.trim_start_matches('\u{FEFF}').trim_end().to_string()).is_err()
                {
                    break;
                }
            }
        });
        let always_waits = std::fs::metadata("/dev/stdin").is_ok_and(|data| data.is_file());
        Pipe { lines, next: None, always_waits }
    }
}

impl LineSource for Pipe {
    fn peek(&mut self, wait: bool) -> Option<&str> {
        if self.next.is_none() {
            self.next = match wait || self.always_waits {
                true => self.lines.recv().ok(),
                false => self.lines.recv_timeout(PATIENCE).ok(),
            };
        }
        self.next.as_deref()
    }

    fn advance(&mut self) {
        self.next = None;
    }
}

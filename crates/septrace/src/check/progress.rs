//! A status line on the terminal during a long run.

use std::io::{IsTerminal, Write};
use std::time::{Duration, Instant};

use crate::output::terminal_is_capable;

/// Short runs show nothing.
const DELAY: Duration = Duration::from_millis(500);

pub struct Progress {
    start: Instant,
    enabled: bool,
    shown: bool,
}

impl Progress {
    pub fn new() -> Progress {
        let enabled = std::io::stderr().is_terminal() && terminal_is_capable();
        Progress { start: Instant::now(), enabled, shown: false }
    }

    pub fn show(&mut self, status: &str) {
        if self.enabled && self.start.elapsed() >= DELAY {
            // Line wrapping is off meanwhile, so that the line can be erased whole.
            let seconds = self.start.elapsed().as_secs();
            let _ = write!(std::io::stderr(), "\r\x1b[K\x1b[?7l[{seconds} s] {status}\x1b[?7h");
            self.shown = true;
        }
    }

    pub fn clear(&mut self) {
        if std::mem::take(&mut self.shown) {
            let _ = write!(std::io::stderr(), "\r\x1b[K");
        }
    }
}

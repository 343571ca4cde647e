//! Waits for files to change, by polling: that works on every file system and with every editor.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::time::{Duration, SystemTime};

use super::{POLL, inputs};

/// File systems round the times that they record.
const CLOCK_SLACK: Duration = Duration::from_millis(50);

/// Each file's time and size, or `None` if it is absent.
type Stamps = BTreeMap<PathBuf, Option<(SystemTime, u64)>>;

pub struct Watcher<'a> {
    paths: &'a [PathBuf],
    /// As they were before the last run, so that an edit made during it is not missed.
    stamps: Stamps,
    run_start: SystemTime,
}

impl<'a> Watcher<'a> {
    pub fn new(paths: &'a [PathBuf]) -> Watcher<'a> {
        Watcher { paths, stamps: stamps(inputs::find(paths).files), run_start: SystemTime::now() }
    }

    /// Returns when a named file, or one of the last run's imports, is not as that run found it.
    pub fn wait(&mut self, dependencies: &[PathBuf]) {
        for (file, stamp) in stamps(dependencies.to_vec()) {
            let settled = stamp.filter(|(time, _)| *time + CLOCK_SLACK < self.run_start);
            self.stamps.entry(file).or_insert(settled);
        }
        loop {
            std::thread::sleep(POLL);
            let known = self.stamps.keys().cloned();
            let now = stamps(inputs::find(self.paths).files.into_iter().chain(known).collect());
            if now != self.stamps {
                (self.stamps, self.run_start) = (now, SystemTime::now());
                return;
            }
        }
    }
}

fn stamps(files: Vec<PathBuf>) -> Stamps {
    let stamp =
        |file: &PathBuf| file.metadata().and_then(|data| Ok((data.modified()?, data.len())));
    files.into_iter().map(|file| (file.clone(), stamp(&file).ok())).collect()
}

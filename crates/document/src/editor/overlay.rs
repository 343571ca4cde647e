//! The files as an editor sees them: an unsaved text hides what is on disk.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use rustc_hash::FxHashMap;

use crate::SourceFile;
use crate::imports::{self, identity};

/// A file's time and size, or `None` if it is absent.
type Stamp = Option<(SystemTime, u64)>;

fn stamp(path: &Path) -> Stamp {
    path.metadata().and_then(|data| Ok((data.modified()?, data.len()))).ok()
}

/// Files are known by their [`identity`].
#[derive(Default)]
pub(crate) struct Overlay {
    pub unsaved: FxHashMap<PathBuf, Arc<SourceFile>>,
    /// Each file that was looked for on disk, as it was just before that.
    stamps: FxHashMap<PathBuf, Stamp>,
}

impl Overlay {
    pub(crate) fn open(&mut self, place: &Path) -> io::Result<SourceFile> {
        let key = identity(place);
        if let Some(file) = self.unsaved.get(&key) {
            return Ok(SourceFile::new(&place.to_string_lossy(), file.text()).at(Some(place)));
        }
        self.stamps.entry(key).or_insert_with(|| stamp(place));
        imports::open(place)
    }

    /// The files on disk that have changed since they were read. Each change is reported once.
    pub(super) fn changed(&mut self) -> Vec<PathBuf> {
        self.stamps.extract_if(|path, old| stamp(path) != *old).map(|(path, _)| path).collect()
    }
}

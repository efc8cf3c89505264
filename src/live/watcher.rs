//! Notices that a script or one of its images has been saved.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

/// When a file was written, and its size.
type Stamp = Option<(SystemTime, u64)>;

fn stamp(file: &Path) -> Stamp {
    file.metadata().ok().and_then(|data| Some((data.modified().ok()?, data.len())))
}

#[derive(Default)]
pub struct Watcher {
    known: BTreeMap<PathBuf, Stamp>,
    has_changed: bool,
}

impl Watcher {
    /// Watches these too, from now on.
    pub fn add<'a>(&mut self, files: impl IntoIterator<Item = &'a PathBuf>) {
        for file in files {
            self.known.entry(file.clone()).or_insert_with(|| stamp(file));
        }
    }

    /// Takes the files as they are now, and says whether they were so already.
    fn look(&mut self) -> bool {
        let is_new =
            |(file, known): (&PathBuf, &mut Stamp)| std::mem::replace(known, stamp(file)) != *known;
        self.known.iter_mut().map(is_new).filter(|&is_new| is_new).count() == 0
    }

    /// Overlooks what has been saved so far.
    pub fn forget(&mut self) {
        self.look();
        self.has_changed = false;
    }

    /// An editor saves in several steps, so this waits until the files look the same twice.
    pub fn is_saved(&mut self) -> bool {
        let is_settled = self.look();
        std::mem::replace(&mut self.has_changed, !is_settled) && is_settled
    }

    /// Whether a change has been seen, and is not known to be over.
    pub fn is_unsettled(&self) -> bool {
        self.has_changed
    }
}

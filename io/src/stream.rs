//! Standard input and pipes, which can be read only once unless they are kept.

use std::collections::BTreeMap;
use std::fs::{File, Metadata};
use std::io::{self, Read, Seek};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// The path that stands for standard input, wherever an input is read.
pub const STDIN: &str = "<stdin>";

fn kept() -> MutexGuard<'static, BTreeMap<PathBuf, File>> {
    static KEPT: Mutex<BTreeMap<PathBuf, File>> = Mutex::new(BTreeMap::new());
    KEPT.lock().unwrap_or_else(PoisonError::into_inner)
}

pub fn is_kept(file: &Path) -> bool {
    kept().contains_key(file)
}

pub fn is_stdin(file: &Path) -> bool {
    file.as_os_str() == STDIN
}

fn stdin() -> io::Result<File> {
    #[cfg(unix)]
    let copy = std::os::fd::AsFd::as_fd(&io::stdin()).try_clone_to_owned();
    #[cfg(windows)]
    let copy = std::os::windows::io::AsHandle::as_handle(&io::stdin()).try_clone_to_owned();
    copy.map(File::from)
}

/// All who open a stream that is kept share one place in it, so a new reading ends the one before.
pub fn open(file: &Path) -> io::Result<File> {
    if let Some(mut copy) = kept().get(file) {
        return copy.rewind().and_then(|()| copy.try_clone());
    }
    if is_stdin(file) { stdin() } else { File::open(file) }
}

fn metadata(file: &Path) -> io::Result<Metadata> {
    match kept().get(file) {
        Some(copy) => copy.metadata(),
        None if is_stdin(file) => stdin()?.metadata(),
        None => file.metadata(),
    }
}

/// The size of an input, if it can be read more than once.
pub fn stored_size(file: &Path) -> Option<u64> {
    metadata(file).ok().filter(Metadata::is_file).map(|data| data.len())
}

/// Copies up to `most` bytes of a stream into a temporary file, which is opened in its place from now on.
pub fn keep(file: &Path, most: u64) -> io::Result<()> {
    if !is_kept(file) {
        let (source, mut copy) = (open(file)?, tempfile::tempfile()?);
        io::copy(&mut source.take(most), &mut copy)?;
        kept().insert(file.into(), copy);
    }
    Ok(())
}

/// Up to `most` of an input's bytes. Standard input gives the same each time.
pub fn read(file: &Path, most: u64) -> io::Result<Vec<u8>> {
    // Threads that read one copy at once would each get a part.
    static TURN: Mutex<()> = Mutex::new(());
    let _turn = is_stdin(file).then(|| TURN.lock());
    if is_stdin(file) {
        keep(file, most)?;
    }
    let mut bytes = Vec::new();
    open(file)?.take(most).read_to_end(&mut bytes).map(|_| bytes)
}

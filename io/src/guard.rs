//! Knows every file that a program has read, so that none of them is written.
//!
//! [`input`](crate::input) tells it of each, and [`output`](crate::output) asks it. It rests until a
//! program turns it on, since one that runs many jobs may well write what an earlier job has read.

use crate::stream::is_stdin;
use std::collections::BTreeSet;
use std::path::{Component, Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// As many as Linux follows.
const MOST_LINKS: usize = 40;

fn inputs() -> MutexGuard<'static, Option<BTreeSet<PathBuf>>> {
    static INPUTS: Mutex<Option<BTreeSet<PathBuf>>> = Mutex::new(None);
    INPUTS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// From now on, no file that this process reads can be written or removed.
pub fn protect_inputs() {
    inputs().get_or_insert_default();
}

/// Says that a file is an input, though it is not opened through [`input`](crate::input).
pub fn add_input(file: &Path) {
    if let Some(inputs) = &mut *inputs() {
        // On Linux this leads to the file that standard input comes from.
        inputs.insert(real_path(if is_stdin(file) { Path::new("/dev/stdin") } else { file }));
    }
}

pub(crate) fn is_input(real: &Path) -> bool {
    inputs().as_ref().is_some_and(|inputs| inputs.contains(real))
}

/// The one name of the file that `path` leads to, or will once its folders are made.
pub fn real_path(path: &Path) -> PathBuf {
    let mut links = MOST_LINKS;
    resolve(&std::path::absolute(path).unwrap_or(path.into()), &mut links)
}

fn resolve(path: &Path, links: &mut usize) -> PathBuf {
    if let Ok(real) = path.canonicalize() {
        return real;
    }
    let mut real = PathBuf::new();
    for part in path.components() {
        match part {
            Component::ParentDir => _ = real.pop(),
            _ => real.push(part),
        }
        if let Ok(known) = real.canonicalize() {
            real = known;
        } else if let Some(target) = real.read_link().ok().filter(|_| *links > 0) {
            *links -= 1;
            real = resolve(&real.with_file_name("").join(target), links);
        }
    }
    real
}

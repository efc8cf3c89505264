//! A file that has no name until it is complete, so that a program which is stopped leaves nothing.

use std::fs::{self, File};
use std::io::{self, Seek};
use std::path::Path;

fn folder_of(target: &Path) -> &Path {
    target.parent().unwrap_or(Path::new("."))
}

pub fn begin(target: &Path) -> io::Result<File> {
    fs::create_dir_all(folder_of(target))?;
    tempfile::tempfile_in(folder_of(target))
}

#[cfg(target_os = "linux")]
fn link(draft: &File, name: &Path) -> io::Result<()> {
    use rustix::fs::{AtFlags, CWD, linkat};
    let open = format!("/proc/self/fd/{}", std::os::fd::AsRawFd::as_raw_fd(draft));
    Ok(linkat(CWD, open, CWD, name, AtFlags::SYMLINK_FOLLOW)?)
}

#[cfg(not(target_os = "linux"))]
fn link(_: &File, _: &Path) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}

/// For a system that cannot name an open file.
fn copy(mut draft: &File, name: &Path) -> io::Result<()> {
    let mut copy = File::create_new(name)?;
    let copied = draft.rewind().and_then(|()| io::copy(&mut draft, &mut copy));
    copied.map(drop).inspect_err(|_| _ = fs::remove_file(name))
}

/// Puts the draft in the place of `target` in one step, with that file's permissions.
pub fn commit(draft: &File, target: &Path) -> io::Result<()> {
    let name = |name: &Path| link(draft, name).or_else(|_| copy(draft, name));
    let named = tempfile::Builder::new().prefix(".hd667xx-").make_in(folder_of(target), name)?;
    if let Ok(replaced) = fs::metadata(target) {
        fs::set_permissions(named.path(), replaced.permissions())?;
    }
    Ok(named.persist(target)?)
}

#[test]
fn a_draft_that_cannot_be_linked_is_copied_whole() {
    use std::io::Write;
    let folder = tempfile::tempdir().unwrap();
    let target = folder.path().join("a.txt");
    let mut draft = begin(&target).unwrap();
    draft.write_all(b"all of it").unwrap();
    assert_eq!(folder.path().read_dir().unwrap().count(), 0);
    copy(&draft, &target).unwrap();
    assert_eq!(fs::read(target).unwrap(), b"all of it");
}

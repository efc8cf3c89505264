//! Writes files whole or not at all.

use crate::draft;
use crate::guard::{is_input, real_path};
use crate::input::InputError;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

/// A file that appears under its name only once it is complete.
///
/// Until [`OutputFile::commit`] it has no name, so nothing is left if the value is dropped or the
/// program is stopped.
pub struct OutputFile {
    path: PathBuf,
    writer: BufWriter<File>,
    /// The file that it will become. A device or a pipe has none, and is written directly.
    target: Option<PathBuf>,
    /// It is meant to replace a file that was read.
    is_rewrite: bool,
}

/// The error for a file that cannot be written.
pub fn unwritable(path: &Path, error: &io::Error) -> InputError {
    let is_our_limit =
        error.kind() == io::ErrorKind::FileTooLarge && error.raw_os_error().is_none();
    let advice = if is_our_limit { "" } else { "; check the path and its permissions" };
    InputError::new(format!("cannot write it: {error}{advice}")).in_file(path)
}

fn clash(output: &Path, role: &str) -> InputError {
    InputError::new(format!("this file is also {role}; give the output another name"))
        .in_file(output)
}

/// Refuses to replace an input, or a file that is marked as not to be written.
fn refuse_loss(path: &Path, target: &Path, is_rewrite: bool) -> Result<(), InputError> {
    if is_input(target) && !is_rewrite {
        Err(clash(path, "an input"))
    } else if target.metadata().is_ok_and(|data| data.permissions().readonly()) {
        Err(InputError::new("it is read-only; give the output another name").in_file(path))
    } else if target.exists() {
        // Whoever may write to the folder could replace another user's file.
        File::options().write(true).open(target).map(drop).map_err(|error| unwritable(path, &error))
    } else {
        Ok(())
    }
}

impl OutputFile {
    /// Starts the file, and makes its folder if need be. It refuses a read-only file, and one that the
    /// [`guard`](crate::guard) knows as an input.
    pub fn create(path: &Path) -> Result<Self, InputError> {
        Self::open(path, false)
    }

    fn open(path: &Path, is_rewrite: bool) -> Result<Self, InputError> {
        // A symbolic link stays one.
        let target = (!path.exists() || path.is_file()).then(|| real_path(path));
        let file = match &target {
            Some(target) => {
                refuse_loss(path, target, is_rewrite)?;
                fs::create_dir_all(path.parent().unwrap_or(path))
                    .and_then(|()| draft::begin(target))
            }
            None => File::create(path),
        };
        let writer =
            BufWriter::with_capacity(1 << 16, file.map_err(|error| unwritable(path, &error))?);
        Ok(OutputFile { path: path.into(), writer, target, is_rewrite })
    }

    /// The name that it was asked for under.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Gives the file its name.
    pub fn commit(mut self) -> Result<(), InputError> {
        self.writer.flush().map_err(|error| unwritable(&self.path, &error))?;
        let Some(target) = &self.target else { return Ok(()) };
        // It may have been read since it was started.
        refuse_loss(&self.path, target, self.is_rewrite)?;
        draft::commit(self.writer.get_ref(), target).map_err(|error| unwritable(&self.path, &error))
    }

    /// Has `contents` write the rest of the file, and commits it.
    pub fn finish(
        mut self,
        contents: impl FnOnce(&mut Self) -> io::Result<()>,
    ) -> Result<(), InputError> {
        contents(&mut self).map_err(|error| unwritable(&self.path, &error))?;
        self.commit()
    }
}

impl Write for OutputFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}

/// Writes a whole file.
pub fn write(path: &Path, bytes: impl AsRef<[u8]>) -> Result<(), InputError> {
    OutputFile::create(path)?.finish(|file| file.write_all(bytes.as_ref()))
}

/// The same for a file that was read in order to be renewed.
pub fn rewrite(path: &Path, bytes: impl AsRef<[u8]>) -> Result<(), InputError> {
    OutputFile::open(path, true)?.finish(|file| file.write_all(bytes.as_ref()))
}

/// Removes what an earlier run may have left, unless it could not have been replaced either.
pub fn remove_stale(path: &Path) {
    if path.is_file() && refuse_loss(path, &real_path(path), false).is_ok() {
        let _ = fs::remove_file(path);
    }
}

/// Refuses a name whose extension promises another format than the one of `extension`. A name that
/// promises nothing, such as `wave.out`, is the user's business.
pub fn refuse_other_format(path: &Path, extension: &str) -> Result<(), InputError> {
    const FORMATS: &str = "vcd fst ghw lxt lxt2 vzt fsdb vpd wlf sr sal gtkw csv json xml html pdf \
                           png gif jpg jpeg svg pbm gz bz2 xz zst zip lcd v vhd vhdl";
    let claimed = crate::input::extension(path);
    if claimed == extension || !FORMATS.split(' ').any(|format| format == claimed) {
        return Ok(());
    }
    let message =
        format!("this would be no {} file; end its name in .{extension}", claimed.to_uppercase());
    Err(InputError::new(message).in_file(path))
}

/// Refuses outputs that would overwrite an input, or one another.
pub fn refuse_clashes<'a>(
    inputs: impl IntoIterator<Item = &'a Path>,
    outputs: impl IntoIterator<Item = &'a Path>,
) -> Result<(), InputError> {
    let mut taken: Vec<(PathBuf, &str)> =
        inputs.into_iter().map(|input| (real_path(input), "an input")).collect();
    for output in outputs.into_iter().filter(|output| !output.exists() || output.is_file()) {
        let path = real_path(output);
        if let Some((_, role)) = taken.iter().find(|(other, _)| *other == path) {
            return Err(clash(output, role));
        }
        taken.push((path, "another output"));
    }
    Ok(())
}

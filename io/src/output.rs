//! Writes files whole or not at all.

use crate::input::InputError;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use tempfile::TempPath;

/// A file that appears under its name only once it is complete.
///
/// Until [`OutputFile::commit`] it is a hidden file in the same folder, which is removed if the
/// value is dropped.
pub struct OutputFile {
    path: PathBuf,
    writer: BufWriter<File>,
    /// The draft and the file that it replaces. A device or a pipe is written directly.
    draft: Option<(TempPath, PathBuf)>,
}

/// The error for a file that cannot be written.
pub fn unwritable(path: &Path, error: &io::Error) -> InputError {
    let is_our_limit =
        error.kind() == io::ErrorKind::FileTooLarge && error.raw_os_error().is_none();
    let advice = if is_our_limit { "" } else { "; check the path and its permissions" };
    InputError::new(format!("cannot write it: {error}{advice}")).in_file(path)
}

impl OutputFile {
    /// Starts the file, and makes its folder if need be.
    pub fn create(path: &Path) -> Result<Self, InputError> {
        Self::open(path).map_err(|error| unwritable(path, &error))
    }

    fn open(path: &Path) -> io::Result<Self> {
        let existing = fs::metadata(path).ok();
        let (file, draft) = if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
            (File::create(path)?, None)
        } else {
            // A symbolic link stays one.
            let target = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
            let folder = target.parent().unwrap_or(Path::new("."));
            fs::create_dir_all(folder)?;
            let draft = tempfile::Builder::new()
                .prefix(".hd667xx-")
                .make_in(folder, |path| File::create_new(path))?;
            let (file, draft) = draft.into_parts();
            existing.map_or(Ok(()), |existing| file.set_permissions(existing.permissions()))?;
            (file, Some((draft, target)))
        };
        Ok(OutputFile { path: path.into(), writer: BufWriter::with_capacity(1 << 16, file), draft })
    }

    /// The name that it was asked for under.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Gives the file its name.
    pub fn commit(self) -> Result<(), InputError> {
        let closed = self.writer.into_inner().map(drop).map_err(io::Error::from);
        let rename = |()| self.draft.map_or(Ok(()), |(draft, target)| Ok(draft.persist(target)?));
        closed.and_then(rename).map_err(|error| unwritable(&self.path, &error))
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

/// Refuses a name whose extension promises another format than the one of `extension`. A name that
/// promises nothing, such as `wave.out`, is the user's business.
pub fn refuse_other_format(path: &Path, extension: &str) -> Result<(), InputError> {
    const FORMATS: &str = "vcd fst ghw lxt lxt2 vzt fsdb vpd wlf sr sal gtkw csv json xml html pdf \
                           png gif jpg jpeg svg pbm gz bz2 xz zst zip lcd v vhd vhdl";
    let claimed = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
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
    let real = |path: &Path| {
        fs::canonicalize(path).or_else(|_| std::path::absolute(path)).unwrap_or(path.into())
    };
    let mut taken: Vec<(PathBuf, &str)> =
        inputs.into_iter().map(|input| (real(input), "an input")).collect();
    for output in outputs.into_iter().filter(|output| !output.exists() || output.is_file()) {
        let path = real(output);
        if let Some((_, role)) = taken.iter().find(|(other, _)| *other == path) {
            return Err(InputError::new(format!(
                "this file is also {role}; give the output another name"
            ))
            .in_file(output));
        }
        taken.push((path, "another output"));
    }
    Ok(())
}

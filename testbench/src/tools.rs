//! Runs other programs, and says which package has one that is missing.

use crate::Error;
use std::io::{self, ErrorKind};
use std::path::Path;
use std::process::{Command, Stdio};

const PACKAGES: [(&str, &str); 4] = [
    ("vvp", "iverilog"),
    ("icepack", "fpga-icestorm"),
    ("icebox_vlog", "fpga-icestorm"),
    ("yosys-abc", "yosys"),
];

/// The error for a program that did not start.
pub fn not_started(command: &Command, error: &io::Error) -> Error {
    let program = command.get_program().to_string_lossy();
    let package = PACKAGES
        .iter()
        .find(|(tool, _)| *tool == program)
        .map_or(&*program, |(_, package)| package);
    Error::Failed(match error.kind() {
        ErrorKind::NotFound => format!(
            "`{program}` is not installed. Install its package; on Debian: apt install {package}"
        ),
        _ => format!("cannot start `{program}`: {error}"),
    })
}

/// Runs a program to its end. Returns whether it succeeded, and all that it printed.
pub fn attempt(command: &mut Command) -> Result<(bool, String), Error> {
    let output =
        command.stdin(Stdio::null()).output().map_err(|error| not_started(command, &error))?;
    Ok((
        output.status.success(),
        String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned(),
    ))
}

/// The error for a program that failed, with the end of what it printed.
pub fn failure(command: &Command, printed: &str) -> Error {
    let lines: Vec<&str> = printed.lines().collect();
    let end = lines[lines.len().saturating_sub(20)..].join("\n");
    Error::Failed(format!("`{}` failed:\n{end}", command.get_program().to_string_lossy()))
}

/// Runs a program that must succeed, and returns what it printed.
pub fn run(command: &mut Command) -> Result<String, Error> {
    let (succeeded, printed) = attempt(command)?;
    if succeeded { Ok(printed) } else { Err(failure(command, &printed)) }
}

/// A temporary folder to run tools in, so that no path of the user's goes into their scripts.
pub struct Workshop(tempfile::TempDir);

fn broken(error: io::Error) -> Error {
    Error::Failed(format!(
        "cannot work in the temporary folder: {error}; check TMPDIR and the free space"
    ))
}

impl Workshop {
    /// A folder that holds these files.
    pub fn new(files: &[(&str, &str)]) -> Result<Self, Error> {
        let workshop =
            Workshop(tempfile::Builder::new().prefix("hd667xx-").tempdir().map_err(broken)?);
        files.iter().try_for_each(|(name, text)| workshop.write(name, text))?;
        Ok(workshop)
    }

    /// The folder.
    pub fn path(&self) -> &Path {
        self.0.path()
    }

    /// Adds a file.
    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> Result<(), Error> {
        std::fs::write(self.path().join(name), contents).map_err(broken)
    }

    /// A file that a tool wrote.
    pub fn read(&self, name: &str) -> Result<Vec<u8>, Error> {
        std::fs::read(self.path().join(name))
            .map_err(|error| Error::Failed(format!("the tools left no {name}: {error}")))
    }

    /// The same, as text.
    pub fn read_text(&self, name: &str) -> Result<String, Error> {
        Ok(String::from_utf8_lossy(&self.read(name)?).into_owned())
    }

    /// A command that runs in the folder.
    pub fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.path());
        command
    }
}

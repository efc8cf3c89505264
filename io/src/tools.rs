//! Runs other programs, and says which package has one that is missing.

use crate::Error;
use std::fmt;
use std::io::{self, ErrorKind};
use std::path::Path;
use std::process::{Command, Stdio};

/// The programs whose Debian package has another name.
const PACKAGES: [(&str, &str); 6] = [
    ("iceprog", "fpga-icestorm"),
    ("openFPGALoader", "openfpgaloader"),
    ("vvp", "iverilog"),
    ("icepack", "fpga-icestorm"),
    ("icebox_vlog", "fpga-icestorm"),
    ("yosys-abc", "yosys"),
];

/// Why another program did not do its job.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ToolError {
    /// It is not installed, so nothing was tested.
    Missing {
        /// Its name.
        program: String,
    },
    /// The code that runs it was left out of this build.
    LeftOut {
        /// The Cargo feature that has it.
        feature: &'static str,
    },
    /// It is there, but did not start or did not succeed.
    Failed {
        /// Its name.
        program: String,
        /// The end of what it printed, or why it did not start.
        cause: String,
    },
}

fn name(command: &Command) -> String {
    command.get_program().to_string_lossy().into_owned()
}

impl ToolError {
    /// The error for a program that did not start.
    pub fn not_started(command: &Command, error: &io::Error) -> Self {
        let program = name(command);
        match error.kind() {
            ErrorKind::NotFound => ToolError::Missing { program },
            _ => ToolError::Failed { program, cause: format!("cannot start it: {error}") },
        }
    }

    /// The error for a program that failed after it printed this.
    pub fn failure(command: &Command, printed: &str) -> Self {
        let lines: Vec<&str> = printed.lines().collect();
        let cause = lines[lines.len().saturating_sub(20)..].join("\n");
        ToolError::Failed { program: name(command), cause }
    }
}

impl fmt::Display for ToolError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            ToolError::Missing { program } => {
                let known = PACKAGES.iter().find(|(tool, _)| tool == program);
                let package = known.map_or(&**program, |(_, package)| package);
                write!(
                    f,
                    "`{program}` is not installed. Install its package; on Debian: apt install {package}"
                )
            }
            ToolError::LeftOut { feature } => {
                write!(f, "this build has no `{feature}`; turn on the Cargo feature of that name")
            }
            ToolError::Failed { program, cause } => write!(f, "`{program}` failed:\n{cause}"),
        }
    }
}

impl std::error::Error for ToolError {}

impl From<ToolError> for Error {
    fn from(error: ToolError) -> Self {
        Error::Failed(error.to_string())
    }
}

/// Checks that each of these programs can be started.
///
/// ```
/// use hd667xx_io::tools::{ToolError, require};
///
/// assert!(matches!(require(&["no-such-tool"]), Err(ToolError::Missing { .. })));
/// ```
pub fn require(programs: &[&str]) -> Result<(), ToolError> {
    // One that does not know the flag has started all the same.
    programs.iter().try_for_each(|program| attempt(Command::new(program).arg("--help")).map(drop))
}

/// Runs a program to its end. Returns whether it succeeded, and all that it printed.
pub fn attempt(command: &mut Command) -> Result<(bool, String), ToolError> {
    let output = command.stdin(Stdio::null()).output();
    let output = output.map_err(|error| ToolError::not_started(command, &error))?;
    Ok((
        output.status.success(),
        String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned(),
    ))
}

/// Runs a program that must succeed, and returns what it printed.
pub fn run(command: &mut Command) -> Result<String, ToolError> {
    let (succeeded, printed) = attempt(command)?;
    if succeeded { Ok(printed) } else { Err(ToolError::failure(command, &printed)) }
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

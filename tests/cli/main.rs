//! The command, as users run it.

mod bad_input;
mod board;
mod causes;
mod chip_files;
mod compare;
mod decode;
mod drive_pins;
mod field;
mod glass;
mod habits;
mod internals;
mod ip;
mod layouts;
mod limits;
mod live;
mod lost_work;
mod manual;
mod other_tools;
mod panel;
mod regress;
mod regress_in_ci;
mod run;
mod tune;
mod verdicts;
mod verilog;

use std::path::{Path, PathBuf};
use std::process::{Command, Output};

/// What the command did.
struct Ran {
    status: i32,
    out: String,
    err: String,
}

impl Ran {
    #[track_caller]
    fn expect(self, status: i32) -> Self {
        assert_eq!(self.status, status, "{}{}", self.out, self.err);
        self
    }

    #[track_caller]
    fn says(self, words: &str) -> Self {
        assert!(
            self.out.contains(words) || self.err.contains(words),
            "no `{words}` in:\n{}{}",
            self.out,
            self.err
        );
        self
    }
}

/// A folder to run the command in.
struct Folder(tempfile::TempDir);

impl Folder {
    fn new() -> Self {
        Folder(tempfile::tempdir().unwrap())
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> &Self {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), contents).unwrap();
        self
    }

    fn bytes(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    fn text(&self, name: &str) -> String {
        String::from_utf8(self.bytes(name)).unwrap()
    }

    /// Copies in a file of `tests/cases/verdicts`.
    fn with_case(&self, name: &str) -> &Self {
        self.write(name, read_project(&format!("tests/cases/verdicts/{name}")))
    }

    /// Runs the command with this file as its input.
    fn run_on(&self, arguments: &str, input: &str) -> Ran {
        finish(
            self.command(HD667XX, arguments).stdin(std::fs::File::open(self.path(input)).unwrap()),
        )
    }

    fn command(&self, program: &str, arguments: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.0.path()).args(arguments.split(' '));
        command
    }

    fn tool(&self, program: &str, arguments: &str) -> Ran {
        finish(&mut self.command(program, arguments))
    }

    /// Runs a headless Chromium that uses no network, and returns what it prints.
    fn chromium(&self, arguments: &str) -> String {
        let sandbox = if self.tool("id", "-u").out.trim() == "0" { " --no-sandbox" } else { "" };
        let quiet = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-component-update --disable-sync";
        self.tool("chromium", &format!("{quiet}{sandbox} --user-data-dir=profile {arguments}"))
            .expect(0)
            .out
    }

    fn run(&self, arguments: &str) -> Ran {
        self.tool(HD667XX, arguments)
    }
}

const HD667XX: &str = env!("CARGO_BIN_EXE_hd667xx");

impl From<Output> for Ran {
    fn from(output: Output) -> Ran {
        let [out, err] = [output.stdout, output.stderr]
            .map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        Ran { status: output.status.code().unwrap_or(-1), out, err }
    }
}

fn finish(command: &mut Command) -> Ran {
    command.output().unwrap_or_else(|error| panic!("{command:?}: {error}")).into()
}

/// The files of a folder of the project that have this extension.
fn files(folder: &str, extension: &str) -> Vec<PathBuf> {
    let entries = Path::new(env!("CARGO_MANIFEST_DIR")).join(folder).read_dir().unwrap();
    let mut files: Vec<_> = entries
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.extension().is_some_and(|end| end == extension))
        .collect();
    assert!(!files.is_empty(), "no .{extension} in {folder}");
    files.sort();
    files
}

fn read(path: &Path) -> String {
    std::fs::read_to_string(path).unwrap()
}

/// A file of the project.
fn read_project(path: &str) -> String {
    read(&Path::new(env!("CARGO_MANIFEST_DIR")).join(path))
}

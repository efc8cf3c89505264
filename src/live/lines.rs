//! The script that a session has come to: the lines of its file, and those that were typed.

use hd667xx_io::input::{InputError, decode_text, read_bytes};
use hd667xx_io::output;
use hd667xx_script::{Compiler, Conditions, Overrides, Script};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

const FILE_LIMIT: u64 = 16 << 20;

/// The statements that hold for a whole script. Of each group it has one.
const SETTINGS: [&[&str]; 6] =
    [&["chip"], &["bus"], &["id"], &["osc", "rf"], &["vcc"], &["vci", "vlcd"]];

/// The first word of a line, in lower case.
fn keyword(line: &str) -> String {
    line.trim_start()
        .chars()
        .take_while(char::is_ascii_alphabetic)
        .collect::<String>()
        .to_lowercase()
}

/// The group of settings that a line is one of.
pub fn setting(line: &str) -> Option<usize> {
    let keyword = keyword(line);
    SETTINGS.iter().position(|group| group.contains(&&*keyword))
}

/// The statements that say what the options do.
pub fn statements_for(
    Overrides { chip, bus, id, oscillator_hz }: Overrides,
    conditions: Conditions,
) -> Vec<String> {
    let lines = [
        chip.map(|chip| format!("chip {}", chip.name())),
        bus.map(|bus| format!("bus {bus}")),
        id.map(|id| format!("id {}", u8::from(id))),
        oscillator_hz.map(|hertz| format!("osc {hertz} Hz")),
    ];
    lines.into_iter().flatten().chain(conditions.to_statements().lines().map(Into::into)).collect()
}

/// A line that is no statement is kept as an empty one, so that findings count lines as the user does.
#[derive(Clone, Default)]
pub struct Lines {
    pub file: Option<PathBuf>,
    /// The file's text, as it was when it was last read or written.
    pub of_file: String,
    all: Vec<String>,
    /// How many of them are the file's.
    from_file: usize,
}

impl Lines {
    pub fn read(file: &Path) -> Result<Lines, InputError> {
        let text = decode_text(&read_bytes(file, FILE_LIMIT)?);
        let all = Vec::from_iter(text.lines().map(String::from));
        Ok(Lines { file: Some(file.into()), from_file: all.len(), all, of_file: text })
    }

    /// Where images are looked for.
    pub fn folder(&self) -> &Path {
        self.file.as_deref().and_then(Path::parent).unwrap_or(Path::new(""))
    }

    pub fn count(&self) -> usize {
        self.all.len()
    }

    pub fn typed(&self) -> impl Iterator<Item = &String> {
        self.typed_since(0)
    }

    /// Those that were typed since there were `count` lines.
    pub fn typed_since(&self, count: usize) -> impl Iterator<Item = &String> {
        self.all.iter().skip(self.from_file.max(count)).filter(|line| !line.is_empty())
    }

    pub fn names_chip(&self) -> bool {
        self.all.iter().any(|line| keyword(line) == "chip")
    }

    /// Adds a line. A setting takes the place of an earlier one.
    pub fn push(&mut self, line: &str) {
        if let Some(group) = setting(line) {
            self.all.iter_mut().filter(|old| setting(old) == Some(group)).for_each(String::clear);
        }
        // In a file, these would join it to the next line.
        self.all.push(line.trim().trim_end_matches([',', '\\']).into());
    }

    /// A line's place, in words.
    pub fn place(&self, line: usize) -> String {
        match self.file.as_ref().filter(|_| line <= self.from_file) {
            Some(file) => format!("{}:{line}", file.display()),
            None => format!("line {line}"),
        }
    }

    pub fn compile(
        &self,
        overrides: &Overrides,
        conditions: Conditions,
    ) -> Result<(Script, Compiler), InputError> {
        let name = self.file.as_deref().unwrap_or(Path::new("script"));
        Script::open_ended(name, &self.all.join("\n"), overrides, conditions)
    }

    /// Writes them as a script, after the `settings` that overrode theirs. Returns its text.
    pub fn save(&self, file: &Path, settings: &[String]) -> Result<String, InputError> {
        let is_overridden = |line: &str| {
            setting(line)
                .is_some_and(|group| settings.iter().any(|one| setting(one) == Some(group)))
        };
        let own = self.all[..self.from_file]
            .iter()
            .chain(self.typed())
            .filter(|line| !is_overridden(line));
        let text = String::from_iter(settings.iter().chain(own).map(|line| format!("{line}\n")));
        output::write(file, &text).map(|()| text)
    }
}

/// Notices that a script or one of its images has been saved.
#[derive(Default)]
pub struct Watcher {
    files: Vec<PathBuf>,
    known: Vec<Option<(SystemTime, u64)>>,
    has_changed: bool,
}

impl Watcher {
    pub fn of(files: Vec<PathBuf>) -> Self {
        let mut watcher = Watcher { files, ..Watcher::default() };
        watcher.known = watcher.stamps();
        watcher
    }

    /// Watches these too, from now on.
    pub fn add(&mut self, files: &[PathBuf]) {
        let more =
            Watcher::of(files.iter().filter(|file| !self.files.contains(file)).cloned().collect());
        self.files.extend(more.files);
        self.known.extend(more.known);
    }

    pub fn files(&self) -> impl Iterator<Item = &Path> {
        self.files.iter().map(PathBuf::as_path)
    }

    fn stamps(&self) -> Vec<Option<(SystemTime, u64)>> {
        let stamp = |file: &PathBuf| {
            file.metadata().ok().and_then(|data| Some((data.modified().ok()?, data.len())))
        };
        self.files.iter().map(stamp).collect()
    }

    /// An editor saves in several steps, so this waits until the files look the same twice.
    pub fn is_saved(&mut self) -> bool {
        let stamps = self.stamps();
        let is_settled = stamps == self.known;
        self.known = stamps;
        std::mem::replace(&mut self.has_changed, !is_settled) && is_settled
    }

    /// Whether a change has been seen, and is not known to be over.
    pub fn is_unsettled(&self) -> bool {
        self.has_changed
    }
}

//! The script that a session has come to: the lines of its file, and those that were typed.

use hd667xx_io::input::InputError;
use hd667xx_io::output;
use hd667xx_script::{Compiler, Conditions, Overrides, Script};
use std::path::{Path, PathBuf};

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
pub fn statements_for(overrides: Overrides, conditions: Conditions) -> Vec<String> {
    (overrides.to_statements() + &conditions.to_statements()).lines().map(Into::into).collect()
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
        let text = Script::read_text(file)?;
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

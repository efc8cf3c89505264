//! Reads users' files as they were saved, and says what is wrong with them.

use crate::guard::add_input;
use crate::stream;
pub use crate::stream::{STDIN, stored_size};
use std::fmt;
use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

/// A mistake in a file or an option. The message names the cause and a likely fix.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InputError {
    /// The file, if it is about one.
    pub file: Option<PathBuf>,
    /// The line, from 1.
    pub line: Option<usize>,
    /// The cause, and what to do.
    pub message: String,
}

impl InputError {
    /// A mistake with no place yet.
    pub fn new(message: impl Into<String>) -> Self {
        InputError { file: None, line: None, message: message.into() }
    }

    /// Adds the line.
    pub fn at_line(self, line: usize) -> Self {
        InputError { line: Some(line), ..self }
    }

    /// Adds the file, unless it has one.
    pub fn in_file(self, file: &Path) -> Self {
        InputError { file: self.file.or_else(|| Some(file.into())), ..self }
    }

    /// A file that cannot be read.
    pub fn unreadable(file: &Path, error: &io::Error) -> Self {
        InputError::new(format!("cannot read it: {error}; check the path")).in_file(file)
    }
}

impl fmt::Display for InputError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.file, self.line) {
            (Some(file), Some(line)) => write!(f, "{}:{line}: ", shown(file))?,
            (Some(file), None) => write!(f, "{}: ", shown(file))?,
            (None, Some(line)) => write!(f, "line {line}: ")?,
            (None, None) => {}
        }
        f.write_str(&self.message)
    }
}

impl std::error::Error for InputError {}

/// Whether a terminal would obey this character, and not show it.
pub fn is_unprintable(character: char) -> bool {
    // These turn the direction of the text round.
    character.is_control() || matches!(character, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}

/// A user's text as one line that is safe to print.
pub fn printable(text: &str) -> String {
    text.replace(is_unprintable, "�")
}

/// A file's name, safe to print.
pub fn shown(file: &Path) -> String {
    printable(&file.to_string_lossy())
}

/// A file's extension in lower case, or nothing.
pub fn extension(file: &Path) -> String {
    file.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// Whether a file has this [`extension`].
pub fn is_a(file: &Path, kind: &str) -> bool {
    extension(file) == kind
}

/// A relative path with `/` between its parts, so that every system reads it alike.
pub fn portable(path: &Path) -> String {
    path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/")
}

/// A word from a user's file, made safe and short enough to quote in a message.
pub fn quoted(word: &str) -> String {
    let start = printable(&String::from_iter(word.chars().take(40)));
    format!("`{start}{}`", if word.chars().nth(40).is_some() { "…" } else { "" })
}

/// The one of `names` that `word` may be a slip for, in any letter case.
pub fn nearest<'a>(word: &str, names: &[&'a str]) -> Option<&'a str> {
    let start: String = word.chars().take(40).flat_map(char::to_lowercase).collect();
    let distance = |name: &str| strsim::damerau_levenshtein(&name.to_lowercase(), &start);
    let nearest = names.iter().copied().min_by_key(|name| distance(name))?;
    (distance(nearest) < nearest.len().min(3)).then_some(nearest)
}

/// Opens an input, and tells the [`guard`](crate::guard) of it.
pub fn open(file: &Path) -> Result<File, InputError> {
    let opened = stream::open(file).map_err(|error| InputError::unreadable(file, &error))?;
    add_input(file);
    Ok(opened)
}

/// The bytes of an input of at most `limit` bytes. The [`guard`](crate::guard) is told of it.
pub fn read_bytes(file: &Path, limit: u64) -> Result<Vec<u8>, InputError> {
    peek_bytes(file, limit).inspect(|_| add_input(file))
}

/// The same for a file that may turn out to be no input.
pub fn peek_bytes(file: &Path, limit: u64) -> Result<Vec<u8>, InputError> {
    let bytes = stream::read(file, limit + 1);
    let bytes = bytes.map_err(|error| InputError::unreadable(file, &error))?;
    refuse_larger(file, bytes.len() as u64, limit).map(|()| bytes)
}

fn refuse_larger(file: &Path, size: u64, limit: u64) -> Result<(), InputError> {
    if size <= limit {
        return Ok(());
    }
    let message =
        format!("the file is larger than the limit of {} MiB; is it the right one?", limit >> 20);
    Err(InputError::new(message).in_file(file))
}

/// Lets standard input or a pipe of up to 1 GiB be opened more than once, as a file can.
pub fn keep_stream(file: &Path) -> Result<(), InputError> {
    const LIMIT: u64 = 1 << 30;
    if file.is_file() || file.is_dir() {
        return Ok(());
    }
    stream::keep(file, LIMIT + 1).map_err(|error| InputError::unreadable(file, &error))?;
    refuse_larger(file, stored_size(file).unwrap_or(0), LIMIT)
}

/// Up to `count` of an input's first bytes. A pipe gives none unless it is [kept](keep_stream).
pub fn first_bytes(file: &Path, count: u64) -> Vec<u8> {
    let can_read_again = file.is_file() || stream::is_kept(file);
    can_read_again.then(|| stream::read(file, count).ok()).flatten().unwrap_or_default()
}

/// The UTF-16 flavour of a text that starts with `start`, marked or not.
pub fn utf16_flavour(start: &[u8]) -> Option<&'static encoding_rs::Encoding> {
    match start {
        [0xFF, 0xFE, ..] | [1..=255, 0, _, 0, ..] => Some(encoding_rs::UTF_16LE),
        [0xFE, 0xFF, ..] | [0, 1..=255, 0, ..] => Some(encoding_rs::UTF_16BE),
        _ => None,
    }
}

/// Text in UTF-8 or UTF-16, with or without a byte-order mark, with `\n` for any line end. A line
/// that is not UTF-8 is read as Windows-1252, which covers Latin-1.
pub fn decode_text(bytes: &[u8]) -> String {
    let text = match utf16_flavour(bytes) {
        Some(encoding) => encoding.decode(bytes).0.into_owned(),
        None => (bytes.split_inclusive(|&byte| byte == b'\n'))
            .map(|line| match str::from_utf8(line) {
                Ok(text) => text.into(),
                Err(_) => encoding_rs::WINDOWS_1252.decode(line).0,
            })
            .collect(),
    };
    let text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
    // Some editors pad a text with NULs, but a file of nothing else is no text.
    let unpadded = Some(text.trim_end_matches(['\u{1A}', '\0'])).filter(|rest| !rest.is_empty());
    unpadded.unwrap_or(&text).replace('\u{FEFF}', "")
}

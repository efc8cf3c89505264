//! Finds and loads a chip file: a chip of the user's own, as a base and what differs from it.

#[cfg(feature = "chip-files")]
use crate::chip_keys::parse_chip;
use crate::values::{Parsed, named};
use hd667xx_chips::AnyChip;
use hd667xx_io::input::{InputError, decode_text, portable, quoted, read_bytes};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

const FILE_LIMIT: u64 = 1 << 20;

/// The files that have been read, with their texts. A chip's description is never freed, so each
/// text is worked out only once.
static READ: Mutex<Vec<(PathBuf, String, AnyChip)>> = Mutex::new(Vec::new());

/// The built-in chip called `word`, or else the one in the chip file at that path from `folder`.
pub fn find_chip(word: &str, folder: &Path) -> Parsed<AnyChip> {
    if let Some(chip) = AnyChip::from_name(word) {
        return Ok(chip);
    }
    let file = folder.join(word);
    if word.contains(['.', '/', '\\']) || file.is_file() {
        return load_chip(&file);
    }
    named("chip", word, AnyChip::BUILT_IN, AnyChip::name).map_err(|error| {
        let with_ending = format!("{word}.toml");
        InputError::new(match folder.join(&with_ending).is_file() {
            true => format!(
                "there is no chip {}. Did you mean the file {}?",
                quoted(word),
                quoted(&with_ending)
            ),
            false => format!("{}, or give the path of a chip file", error.message),
        })
    })
}

/// The chip in a chip file.
pub fn load_chip(file: impl AsRef<Path>) -> Parsed<AnyChip> {
    let file = file.as_ref();
    let text = decode_text(&read_bytes(file, FILE_LIMIT)?);
    let path = std::path::absolute(file).unwrap_or_else(|_| file.into());
    let mut read = READ.lock().unwrap_or_else(PoisonError::into_inner);
    let chip = match read.iter().find(|(_, known, _)| *known == text) {
        Some(&(.., chip)) => chip,
        None => parse_chip(&text).map_err(|error| error.in_file(file))?,
    };
    read.retain(|(known, ..)| *known != path);
    read.push((path, text, chip));
    Ok(chip)
}

/// The file that a chip was last loaded from.
pub fn file_of_chip(chip: AnyChip) -> Option<PathBuf> {
    let read = READ.lock().unwrap_or_else(PoisonError::into_inner);
    read.iter().rfind(|(.., known)| *known == chip).map(|(path, ..)| path.clone())
}

/// What names `chip` in a script in `folder`.
pub(crate) fn chip_word(chip: AnyChip, folder: Option<&Path>) -> String {
    let Some(file) = file_of_chip(chip) else {
        return format!("{}{}", chip.name(), if chip.is_built_in() { "" } else { ".toml" });
    };
    // Without links, each `..` leads where it seems to.
    let real = |path: &Path| Path::new(".").join(path).canonicalize().ok();
    let relative = folder.and_then(real).zip(real(&file)).and_then(|(folder, file)| {
        let (ups, shared) = folder.ancestors().enumerate().find(|(_, up)| file.starts_with(up))?;
        Some(PathBuf::from_iter(vec![".."; ups]).join(file.strip_prefix(shared).ok()?))
    });
    format!("\"{}\"", portable(&relative.unwrap_or(file)))
}

#[cfg(not(feature = "chip-files"))]
fn parse_chip(_: &str) -> Parsed<AnyChip> {
    Err(InputError::new("a chip file needs the Cargo feature `chip-files`"))
}

//! Scripts as tests: the demos, and a folder of the user's own with their expected pictures.

use super::{Attempt, Test};
use crate::playback::{self, Options};
use crate::script::{Overrides, Script};
use crate::{Design, Error};
use hd667xx_chips::Chip;
use hd667xx_waveforms::input::{InputError, decode_text, read_bytes};
use hd667xx_waveforms::picture::Bitmap;
use std::path::{Path, PathBuf};

const PICTURE_LIMIT: u64 = 1 << 20;

fn test(
    stem: String,
    script: Script,
    design: Design,
    expected: Option<Bitmap>,
    options: Options,
    strict: bool,
) -> Test {
    let chip = design.chip();
    let body = move |_, vcd: Option<&Path>| {
        let summary = playback::run(
            &script,
            &design,
            &Options { vcd: vcd.map(Path::to_path_buf), ..options.clone() },
            &mut (),
        )?;
        let mut failures = summary.failures;
        let differs = expected.as_ref().filter(|&expected| *expected != summary.bitmap);
        failures
            .extend(differs.map(|expected| {
                format!("the glass differs\n{}", expected.beside(&summary.bitmap))
            }));
        let findings = summary.findings.iter().filter(|finding| strict && !finding.code.is_hint());
        failures.extend(findings.map(|finding| finding.to_text(script.name(), 0)));
        Ok(Attempt {
            failure: (!failures.is_empty()).then(|| failures.join("\n")),
            simulated: summary.end,
            ..Attempt::default()
        })
    };
    Test { chip, stem, bus: None, body: Box::new(body) }
}

pub(super) fn demo(design: &Design) -> Test {
    let script = Script::demo(design.chip(), &Overrides::default()).expect("the demos compile");
    test(
        "demo".into(),
        script,
        design.clone(),
        None,
        Options { lockstep: true, ..Options::default() },
        true,
    )
}

/// Whether `path` ends in `extension`, in any letter case.
fn is_a(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|end| end.eq_ignore_ascii_case(extension))
}

/// The files below `folder` but the hidden ones, sorted.
fn files_in(folder: &Path, files: &mut Vec<PathBuf>) -> Result<(), InputError> {
    let entries = folder.read_dir().and_then(Iterator::collect::<Result<Vec<_>, _>>);
    let mut entries = entries.map_err(|error| InputError::unreadable(folder, &error))?;
    entries.sort_by_key(std::fs::DirEntry::file_name);
    for entry in
        entries.iter().filter(|entry| !entry.file_name().to_string_lossy().starts_with('.'))
    {
        // A link to a folder is not followed, so there can be no loop.
        if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            files_in(&entry.path(), files)?;
        } else {
            files.push(entry.path());
        }
    }
    Ok(())
}

/// A `.pbm`, or a `.txt` of `#` and `.`, as `run --out` writes them. Any other text is no picture.
fn expected_picture(file: &Path, chip: Chip) -> Result<Option<Bitmap>, InputError> {
    let bytes = read_bytes(file, PICTURE_LIMIT)?;
    let pbm = match decode_text(&bytes) {
        text if is_a(file, "txt") => {
            let rows: Vec<&str> = text.split_whitespace().collect();
            if rows.is_empty() || !rows.iter().all(|row| row.chars().all(|dot| ".#".contains(dot)))
            {
                return Ok(None);
            }
            format!(
                "P1 {} {}\n{}",
                rows[0].len(),
                rows.len(),
                rows.join("\n").replace('.', "0").replace('#', "1")
            )
            .into_bytes()
        }
        text if text.trim_start().starts_with("P1") => text.trim_start().into(),
        _ => bytes,
    };
    let picture = hd667xx_font::convert::bitmap(&pbm).map_err(|error| InputError {
        file: Some(file.into()),
        line: error.line,
        message: error.message,
    })?;
    let (width, height) = (chip.spec().segments, chip.spec().commons);
    if (picture.width, picture.height) != (width, height) {
        let message = format!(
            "it is {} x {} dots, and the {chip}'s glass {width} x {height}; make it with `hd667xx run --out`",
            picture.width, picture.height
        );
        return Err(InputError::new(message).in_file(file));
    }
    let row = |com: usize| {
        picture.dark[com * width..][..width]
            .iter()
            .rev()
            .fold(0, |row, &dark| row << 1 | u128::from(dark))
    };
    Ok(Some(Bitmap::from_fn(width, height, row)))
}

/// A test for each `.lcd` script below `folder`, on the design that `design` gives for its chip, if any.
///
/// A test fails if an expectation does, if the glass differs from a `.pbm` or `.txt` of the same
/// name, or with `strict`, if there is a finding.
pub fn scripts_in(
    folder: &Path,
    overrides: &Overrides,
    strict: bool,
    mut design: impl FnMut(Chip) -> Result<Option<Design>, Error>,
) -> Result<Vec<Test>, Error> {
    let (mut files, mut found) = (Vec::new(), Vec::new());
    files_in(folder, &mut files)?;
    for file in files.iter().filter(|file| is_a(file, "lcd")) {
        let (script, stem) = (Script::load(file, overrides)?, file.with_extension(""));
        let is_picture = |other: &&PathBuf| {
            (is_a(other, "pbm") || is_a(other, "txt")) && other.with_extension("") == stem
        };
        let mut pictures = files
            .iter()
            .filter(is_picture)
            .filter_map(|picture| expected_picture(picture, script.setup().chip).transpose());
        let name = file.strip_prefix(folder).unwrap_or(file).display().to_string();
        found.push((name, pictures.next().transpose()?, script.clone()));
    }
    if found.is_empty() {
        return Err(InputError::new("there is no script in this folder; scripts end in .lcd")
            .in_file(folder)
            .into());
    }
    let mut tests = Vec::new();
    for (name, expected, script) in found {
        tests.extend(
            design(script.setup().chip)?
                .map(|design| test(name, script, design, expected, Options::default(), strict)),
        );
    }
    Ok(tests)
}

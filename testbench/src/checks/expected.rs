//! Reads and writes the pictures that users keep beside their scripts and tests.

use hd667xx_chips::AnyChip;
use hd667xx_io::guard::add_input;
use hd667xx_io::input::{InputError, decode_text, is_a, peek_bytes, stored_size};
use hd667xx_io::output::{self, OutputFile};
use hd667xx_review::Pictures;
use hd667xx_waveforms::picture::Bitmap;
use std::collections::BTreeSet;
use std::path::Path;

const PICTURE_LIMIT: u64 = 1 << 20;

/// Whether `file` is named as a stored picture is.
pub fn is_a_picture_name(file: &Path) -> bool {
    is_a(file, "txt") || is_a(file, "pbm")
}

/// A `.txt` of `#` and `.` as a PBM. Other text gives none, unless it is such a picture with a flaw.
fn text_as_pbm(text: &str) -> Result<Option<String>, InputError> {
    let is_dots = |row: &str| row.chars().all(|dot| ".#".contains(dot));
    let rows: Vec<&str> = text.split_whitespace().collect();
    if !rows.is_empty() && rows.iter().all(|row| is_dots(row)) {
        let dots = rows.join("\n").replace('.', "0").replace('#', "1");
        return Ok(Some(format!("P1 {} {}\n{dots}", rows[0].len(), rows.len())));
    }
    let lines = || text.lines().map(str::trim).zip(1..).filter(|(line, _)| !line.is_empty());
    let looks_like_dots = |line: &str| {
        line.starts_with('│') || (line.len() >= 40 && BTreeSet::from_iter(line.chars()).len() <= 3)
    };
    let like_dots = lines().filter(|(line, _)| looks_like_dots(line)).count();
    match lines().find(|(line, _)| !is_dots(line)) {
        Some((_, number)) if like_dots >= 8 && 4 * like_dots > 3 * lines().count() => {
            let message = "this looks like a picture, but a picture has only `#` and `.`; make it with `hd667xx run --out`";
            Err(InputError::new(message).at_line(number))
        }
        _ => Ok(None),
    }
}

/// The dots of a picture in text, a PBM or a PNG, or none if it is some other text.
fn dots(file: &Path) -> Result<Option<hd667xx_font::convert::Bitmap>, InputError> {
    let bytes = peek_bytes(file, PICTURE_LIMIT)?;
    let is_binary = is_a(file, "pbm") || bytes.starts_with(b"P4") || bytes.starts_with(b"\x89PNG");
    let image = match decode_text(&bytes) {
        text if text.trim().is_empty() => {
            return Err(InputError::new(
                "it is empty; make it with `hd667xx run --out`, or remove it",
            )
            .in_file(file));
        }
        text if text.trim_start().starts_with("P1") && !is_a(file, "txt") => {
            text.trim_start().into()
        }
        _ if is_binary && !is_a(file, "txt") => bytes,
        text => match text_as_pbm(&text).map_err(|error| error.in_file(file))? {
            Some(pbm) => pbm.into_bytes(),
            None => return Ok(None),
        },
    };
    hd667xx_font::convert::bitmap(&image).map(Some).map_err(|error| InputError {
        file: Some(file.into()),
        line: error.line,
        message: error.message,
    })
}

/// Whether `file` is a stored picture, even one that is damaged.
pub fn is_meant_as_picture(file: &Path) -> bool {
    let is_small = stored_size(file).is_some_and(|size| size <= PICTURE_LIMIT);
    is_a_picture_name(file) && is_small && !matches!(dots(file), Ok(None))
}

fn size(chip: AnyChip) -> (usize, usize) {
    (chip.spec().segments, chip.spec().commons)
}

/// The chip whose glass has as many dots as this file, if it is a picture, whatever its name. It is
/// one of `own`, or else a built-in one.
pub fn chip_of_size(file: &Path, own: &[AnyChip]) -> Option<AnyChip> {
    chip_of(&dots(file).ok()??, own).inspect(|_| add_input(file))
}

fn chip_of(picture: &hd667xx_font::convert::Bitmap, own: &[AnyChip]) -> Option<AnyChip> {
    own.iter()
        .chain(AnyChip::BUILT_IN)
        .copied()
        .find(|&chip| size(chip) == (picture.width, picture.height))
}

/// A `.pbm` or `.txt` of the chip's glass, as `run --out` writes them.
pub fn expected_picture(file: &Path, chip: AnyChip) -> Result<Option<Bitmap>, InputError> {
    let Some(picture) = dots(file)? else { return Ok(None) };
    add_input(file);
    let (width, height) = size(chip);
    if (picture.width, picture.height) != (width, height) {
        let cure =
            chip_of(&picture, &[]).map_or("make it with `hd667xx run --out`".into(), |other| {
                format!("if its script is for the {other}, begin that with `chip {}`", other.name())
            });
        let message = format!(
            "it is {} x {} dots, and the {chip}'s glass {width} x {height}; {cure}",
            picture.width, picture.height
        );
        return Err(InputError::new(message).in_file(file));
    }
    let row = |com: usize| {
        let dots = picture.dark[com * width..][..width].iter();
        dots.rev().fold(0, |row, &dark| row << 1 | u128::from(dark))
    };
    Ok(Some(Bitmap::from_fn(width, height, row)))
}

/// Writes a picture in the format that the file's name asks for.
pub fn write_picture(file: &Path, picture: &Bitmap) -> Result<(), InputError> {
    output::rewrite(file, if is_a(file, "pbm") { picture.to_pbm() } else { picture.to_string() })
}

/// Writes a PNG of the expected picture, the actual one and their difference.
pub fn write_difference(
    file: &Path,
    Pictures { expected, actual }: &Pictures,
) -> Result<(), InputError> {
    OutputFile::create(file)?.finish(|file| expected.write_difference_png(actual, file))
}

//! The pictures that are stored beside a script or a capture.

use super::attempt::Attempt;
use super::listing::Source;
use crate::Error;
use crate::checks::expected::{chip_of_size, expected_picture, is_a_picture_name, write_picture};
use hd667xx_chips::AnyChip;
use hd667xx_io::counted;
use hd667xx_io::guard::real_path;
use hd667xx_io::input::{InputError, is_a};
use hd667xx_review::Summary;
use hd667xx_waveforms::picture::Bitmap;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

struct Picture {
    file: PathBuf,
    /// `None` if the file has yet to be written, or is to be replaced.
    bitmap: Option<Bitmap>,
    /// A script loads it as an image, so it is never written.
    is_image: bool,
}

impl Picture {
    /// Makes the file hold `actual`, and says what that changed.
    fn update(&self, actual: &Bitmap) -> Result<String, Error> {
        let change = match &self.bitmap {
            Some(before) => format!(
                "renewed {}: {} changed",
                self.file.display(),
                counted(before.differing_dots(actual).len(), "dot")
            ),
            None if self.file.exists() => {
                format!("replaced {}, which was no picture of this glass", self.file.display())
            }
            None => format!("wrote {}", self.file.display()),
        };
        write_picture(&self.file, actual)?;
        Ok(change)
    }
}

/// The glass that a test must give.
#[derive(Default)]
pub struct Stored {
    pictures: Vec<Picture>,
    /// A picture that differs is written anew, and fails nothing.
    update: bool,
}

impl Stored {
    /// The pictures that have a source's name. An image that it `loads` is one only if it fits the glass.
    ///
    /// `images` are the files that any script loads. To `update`, a picture need not be readable or exist.
    pub fn find(
        source: &Source,
        chip: AnyChip,
        loads: &[PathBuf],
        images: &BTreeSet<PathBuf>,
        update: bool,
    ) -> Result<Self, InputError> {
        let is_loaded =
            |file: &Path| loads.iter().any(|loaded| real_path(loaded) == real_path(file));
        let mut pictures = Vec::new();
        for file in source.namesakes.iter().filter(|file| is_a_picture_name(file)) {
            if is_loaded(file) && chip_of_size(file, &[chip]) != Some(chip) {
                continue;
            }
            let is_image = images.contains(&real_path(file));
            let bitmap = match expected_picture(file, chip) {
                Ok(None) => continue,
                Err(_) if update && !is_image => None,
                picture => picture?,
            };
            pictures.push(Picture { file: file.clone(), bitmap, is_image });
        }
        if update && pictures.is_empty() {
            pictures.push(Picture { file: source.new_picture()?, bitmap: None, is_image: false });
        }
        Ok(Stored { pictures, update })
    }

    pub fn files(&self) -> impl Iterator<Item = &PathBuf> {
        self.pictures.iter().map(|picture| &picture.file)
    }

    pub fn is_empty(&self) -> bool {
        self.pictures.is_empty()
    }

    pub fn first(&self) -> Option<&Bitmap> {
        self.pictures.iter().find_map(|picture| picture.bitmap.as_ref())
    }

    /// Those that the glass must match, as [`Options::expected`](hd667xx_review::Options::expected).
    pub fn expected(&self) -> Vec<(String, Bitmap)> {
        let kept = if self.update { ", which is not renewed, since a script loads it" } else { "" };
        let judged = self.pictures.iter().filter(|picture| picture.is_image || !self.update);
        let named = |picture: &Picture| {
            Some((format!("{}{kept}", picture.file.display()), picture.bitmap.clone()?))
        };
        judged.filter_map(named).collect()
    }

    /// How a run went. If it passed, this renews the pictures, and adds what its author should know
    /// all the same. `idle` is the note for a test that has nothing else to compare.
    pub fn conclude(&self, summary: &Summary, idle: Option<&str>) -> Result<Attempt, Error> {
        let mut attempt = Attempt::of(&summary.verdict, summary.end);
        let is_stale = |picture: &&Picture| {
            self.update && !picture.is_image && picture.bitmap.as_ref() != Some(&summary.bitmap)
        };
        let stale = Vec::from_iter(self.pictures.iter().filter(is_stale));
        match &mut attempt.failure {
            Some(cause) => {
                // They are often why a picture is wrong.
                if let Some(codes) = raised(summary).filter(|_| !summary.verdict.is_strict) {
                    *cause += &format!("\nit also raises {codes}; --strict says more");
                }
                if !stale.is_empty() {
                    *cause += "\nits picture was not written, since it fails";
                }
            }
            None => {
                attempt.notes = summary.notes.clone();
                attempt.notes.extend(idle.filter(|_| self.is_empty()).map(String::from));
                attempt.notes.extend(self.remarks(summary, !stale.is_empty()));
                let updates = stale.iter().map(|picture| picture.update(&summary.bitmap));
                attempt.updates = updates.collect::<Result<_, _>>()?;
            }
        }
        Ok(attempt)
    }

    fn remarks(&self, summary: &Summary, is_written: bool) -> Vec<String> {
        let mut remarks = Vec::new();
        let has_dots = summary.bitmap.rows().iter().any(|&row| row != 0);
        let fate = if is_written { "was written" } else { "matched" };
        match (!self.is_empty(), has_dots, summary.is_powered) {
            (true, true, false) => {
                remarks.push(format!("its picture {fate}, but AMP=0 leaves the glass blank"))
            }
            (true, false, _) => remarks.push(format!("its picture {fate}, but has no lit dot")),
            _ => {}
        }
        let codes = raised(summary);
        remarks
            .extend(codes.map(|codes| format!("it raises {codes}, and would fail with --strict")));
        remarks
    }
}

/// The codes of a run's warnings, if it has any.
fn raised(summary: &Summary) -> Option<String> {
    let mut codes = Vec::from_iter(summary.verdict.warnings().map(|finding| finding.code.name()));
    codes.dedup();
    (!codes.is_empty()).then(|| codes.join(", "))
}

/// `scripts` says of each whether it has a picture.
pub fn nearest_script(picture: &Path, scripts: &BTreeMap<&Path, bool>) -> String {
    let stem = |path: &Path| path.with_extension("").to_string_lossy().to_lowercase();
    let own_stem = |path: &Path| stem(path.file_name().unwrap_or_default().as_ref());
    // A picture in the wrong folder is as near to its script as one with a slip in its name.
    let distance = |script: &Path| {
        let by = |key: &dyn Fn(&Path) -> String| {
            strsim::damerau_levenshtein(&key(script), &key(picture))
        };
        (by(&own_stem), by(&stem))
    };
    let (nearest, has_picture) = scripts
        .iter()
        .min_by_key(|(script, has_picture)| (distance(script), **has_picture))
        .map_or((picture, true), |(script, has)| (script, *has));
    let cure = match has_picture {
        true => ", which has a picture already. Remove this one, or check the name of the script that it belongs to.".into(),
        false => format!(", which has no picture. It would be compared with {}, as `hd667xx run --out` writes it.", nearest.with_extension(if is_a(picture, "pbm") { "pbm" } else { "txt" }).display()),
    };
    let kind = if is_a(nearest, "lcd") { "script" } else { "test" };
    format!("\nThe nearest {kind} is {}{cure}", nearest.display())
}

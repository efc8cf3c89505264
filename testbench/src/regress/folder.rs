//! The user's own scripts and captures, with the pictures that they must give.

use super::Test;
use super::captures::Captures;
use super::listing::{Listing, Source, test_name};
use super::scripts::{self, Demands};
use super::stage::{Player, Stage};
use super::stored::{Stored, nearest_script};
use crate::checks::expected::{chip_of_size, is_meant_as_picture};
use crate::checks::file_names::plain_stem;
use crate::script::{AnyOverrides, Conditions, Script};
use crate::{Design, Error};
use hd667xx_chips::{AnyChip, Chip, ChipLike};
use hd667xx_io::guard::real_path;
use hd667xx_io::input::{InputError, is_a};
use hd667xx_script::{Overrides, OverridesOf};
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// Finding the script that is nearest to a stray picture takes a look at every one.
const STRAYS_EXPLAINED: usize = 20;

/// What a folder has to test, and what it leaves untested.
#[derive(Default)]
#[non_exhaustive]
pub struct Folder {
    /// One for each script or capture. It fails if an expectation does, if the glass differs from a `.pbm` or
    /// `.txt` of the same name, or if it misses one of the [`Demands`].
    pub tests: Vec<Test>,
    /// One that fails for each picture of a chip's size that no script expects or loads.
    pub stray_pictures: Vec<Test>,
    /// The names of the tests that have no picture to compare.
    pub without_picture: BTreeSet<String>,
    /// Files that are named like one of those scripts, and are no picture that can be compared.
    pub lookalikes: Vec<PathBuf>,
    /// The scripts that cannot run on the bus that was asked for, or that the player refuses.
    pub skipped: Vec<Skipped>,
    /// Links to other folders, which were not followed.
    pub links: Vec<PathBuf>,
    /// The captures that are no tests, each with the reason.
    pub left_out: Vec<(PathBuf, String)>,
}

/// A script that was not run.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Skipped {
    /// The name that its test would have had.
    pub name: String,
    /// The [nearest](AnyChip::nearest) of Hitachi's chips to `any_chip`.
    pub chip: Chip,
    /// Its chip.
    pub any_chip: AnyChip,
    /// Why it cannot run.
    pub cause: InputError,
}

impl Skipped {
    fn new(name: &str, chip: AnyChip, cause: InputError) -> Self {
        let name = format!("{}::{name}", chip.name());
        Skipped { name, chip: chip.nearest(), any_chip: chip, cause }
    }
}

/// A script, and why it cannot run on the bus that was asked for, if it cannot.
fn load(
    file: &Path,
    overrides: &AnyOverrides,
    conditions: Conditions,
) -> Result<(Script, Option<InputError>), InputError> {
    let cause = match Script::load_under(file, overrides, conditions) {
        Ok(script) => return Ok((script, None)),
        Err(cause) => cause,
    };
    match Script::load_under(file, &AnyOverrides { bus: None, ..*overrides }, conditions) {
        Ok(script) => Ok((script, Some(cause))),
        // The attempt that got further has found the script's own mistake.
        Err(own) => Err(if own.line > cause.line { own } else { cause }),
    }
}

/// Knows which files belong to a test.
#[derive(Default)]
struct Claims<'a> {
    /// The files that any script loads.
    images: BTreeSet<PathBuf>,
    claimed: BTreeSet<PathBuf>,
    /// Whether each script or capture has a picture.
    pictured: BTreeMap<&'a Path, bool>,
    chips: Vec<AnyChip>,
}

impl<'a> Claims<'a> {
    /// Finds the pictures of a source that `loads` these files.
    fn claim(
        &mut self,
        source: &'a Source,
        chip: AnyChip,
        loads: &[PathBuf],
        update: bool,
    ) -> Result<Stored, InputError> {
        let stored = Stored::find(source, chip, loads, &self.images, update)?;
        self.claimed.extend(stored.files().chain(loads).map(|file| real_path(file)));
        self.pictured.insert(&source.file, !stored.is_empty());
        if !self.chips.contains(&chip) {
            self.chips.push(chip);
        }
        Ok(stored)
    }

    /// Whether a file belongs to no test so far.
    fn is_free(&self, file: &Path) -> bool {
        !self.claimed.contains(&real_path(file))
    }

    /// The chip of a free picture.
    fn stray(&self, file: &Path) -> Option<AnyChip> {
        self.is_free(file).then(|| chip_of_size(file, &self.chips))?
    }
}

impl Folder {
    /// Looks at every file below `folder` but the hidden ones. Each `.lcd` script becomes a test on
    /// the design that `design` gives for its chip, if any.
    ///
    /// A script for a chip of your own needs [`Folder::read_any`].
    pub fn read(
        folder: &Path,
        overrides: &Overrides,
        demands: Demands,
        mut design: impl FnMut(Chip) -> Result<Option<Design>, Error>,
    ) -> Result<Self, Error> {
        Self::read_any(folder, &overrides.any(), demands, |chip| design(chip.nearest()))
    }

    /// The same with any chip.
    pub fn read_any(
        folder: &Path,
        overrides: &AnyOverrides,
        demands: Demands,
        mut design: impl FnMut(AnyChip) -> Result<Option<Design>, Error>,
    ) -> Result<Self, Error> {
        let stage = |chip| Ok(design(chip)?.map(Stage::Simulated));
        Self::read_paths(&[folder.into()], overrides, demands, None, stage)
    }

    /// The same, but `player` plays the scripts.
    pub fn read_for(
        folder: &Path,
        overrides: &OverridesOf<impl ChipLike>,
        demands: Demands,
        player: Arc<dyn Player>,
    ) -> Result<Self, Error> {
        let stage = |_| Ok(Some(Stage::Outside(player.clone())));
        Self::read_paths(&[folder.into()], &overrides.any(), demands, None, stage)
    }

    /// The same for any number of folders and single files. Without `captures`, those are left out.
    ///
    /// In a folder that has scripts, a capture is a test only if it has a picture of its own.
    pub fn read_paths(
        paths: &[PathBuf],
        overrides: &AnyOverrides,
        demands: Demands,
        captures: Option<&Captures>,
        mut stage: impl FnMut(AnyChip) -> Result<Option<Stage>, Error>,
    ) -> Result<Self, Error> {
        let listing = Listing::of(paths)?;
        let load = |file: &PathBuf| load(file, overrides, demands.conditions);
        let scripts = listing.scripts.iter().map(|source| load(&source.file));
        let scripts = scripts.collect::<Result<Vec<_>, _>>()?;
        let neighbours = listing.neighbours.iter().filter(|_| demands.update);
        let neighbours = Vec::from_iter(neighbours.filter_map(|file| load(file).ok()));
        let loaded = scripts.iter().chain(&neighbours).flat_map(|(script, _)| script.files());
        let mut claims =
            Claims { images: loaded.map(|file| real_path(file)).collect(), ..Claims::default() };

        let mut found = Folder { links: listing.links.clone(), ..Folder::default() };
        let mut runnable = Vec::new();
        for (source, (script, refusal)) in listing.scripts.iter().zip(scripts) {
            let chip = script.any_setup().chip;
            let stored = claims.claim(source, chip, script.files(), demands.update)?;
            match refusal {
                Some(cause) => found.skipped.push(Skipped::new(&source.name, chip, cause)),
                None => runnable.push((source, script, stored)),
            }
        }
        let decoded = found.add_captures(&listing, paths, &mut claims, captures, demands)?;
        if claims.pictured.is_empty() {
            return Err(nothing_in(paths, captures.is_some()).into());
        }
        found.add_strays(&listing, paths, &claims);

        // Only now, so that a mistake in any file shows before a design is built.
        for (source, script, stored) in runnable {
            let chip = script.any_setup().chip;
            let Some(stage) = stage(chip)? else { continue };
            if let Stage::Outside(player) = &stage
                && let Some(cause) = player.refusal(&script)
            {
                found.skipped.push(Skipped::new(&source.name, chip, cause));
                continue;
            }
            let has_picture = !stored.is_empty();
            found.add(scripts::test(&source.name, script, stage, stored, demands), has_picture);
        }
        decoded.into_iter().for_each(|(test, has_picture)| found.add(test, has_picture));
        found.shorten_file_names(&listing);
        Ok(found)
    }

    fn add(&mut self, test: Test, has_picture: bool) {
        self.without_picture.extend((!has_picture).then(|| test.name()));
        self.tests.push(test);
    }

    /// Returns the captures' tests, and whether each has a picture.
    fn add_captures<'a>(
        &mut self,
        listing: &'a Listing,
        paths: &[PathBuf],
        claims: &mut Claims<'a>,
        captures: Option<&Captures>,
        demands: Demands,
    ) -> Result<Vec<(Test, bool)>, InputError> {
        let Some(captures) = captures else {
            let named = listing.captures.iter().filter(|source| paths.contains(&source.file));
            let named = named.filter(|source| claims.is_free(&source.file));
            let reason = "it is no script, so it cannot be played";
            self.left_out.extend(named.map(|source| (source.file.clone(), reason.into())));
            return Ok(Vec::new());
        };
        let is_kept = |file: &Path| {
            captures.keep.iter().any(|keep| real_path(file).starts_with(real_path(keep)))
        };
        let wants_kept = paths.iter().any(|path| is_kept(path));
        claims.chips.extend(&captures.chips);
        // Two captures may share a picture, so all are chosen before any claims one.
        let mut chosen = Vec::new();
        for source @ Source { file, namesakes, .. } in &listing.captures {
            let is_other = !claims.is_free(file) || claims.stray(file).is_some();
            if is_other || is_kept(file) && !wants_kept {
                continue;
            }
            let is_its_picture = |file: &PathBuf| claims.is_free(file) && is_meant_as_picture(file);
            if source.looks_kept() && !paths.contains(file) {
                let reason = "it looks like a failure's waveform; name it to run it";
                self.left_out.push((file.clone(), reason.into()));
            } else if source.is_among_scripts && !namesakes.iter().any(is_its_picture) {
                let reason = match source.refuse_shared_picture() {
                    Ok(()) => "it has no picture of its own; name it to run it",
                    Err(_) => "it has no picture of its own; rename it to give it one",
                };
                self.left_out.push((file.clone(), reason.into()));
            } else {
                chosen.push(source);
            }
        }
        let mut tests = Vec::new();
        for source in chosen {
            if demands.update {
                source.refuse_shared_picture()?;
            }
            let known = captures.chip_of(source)?;
            let chip = known.unwrap_or(AnyChip::USUAL);
            let stored = claims.claim(source, chip, &[], demands.update)?;
            if captures.chips.is_empty() || captures.chips.contains(&chip) {
                let has_picture = !stored.is_empty();
                tests.push((captures.test(source, known, stored, demands), has_picture));
            } else {
                self.left_out.push((
                    source.file.clone(),
                    format!("it is for the {chip}, by its header, its picture or its traffic"),
                ));
            }
        }
        Ok(tests)
    }

    fn add_strays(&mut self, listing: &Listing, paths: &[PathBuf], claims: &Claims) {
        let is_bare = |script: &Path| claims.pictured.get(script) == Some(&false);
        for file in BTreeSet::from_iter(&listing.files) {
            if let Some(chip) = claims.stray(file) {
                let mut failure = format!(
                    "no script expects or loads {}, a picture of the {chip}'s size",
                    file.display()
                );
                if self.stray_pictures.len() < STRAYS_EXPLAINED {
                    failure += &nearest_script(file, &claims.pictured);
                }
                let name = if let [folder] = paths { file.strip_prefix(folder).ok() } else { None };
                self.stray_pictures.push(Test::failing(
                    chip,
                    test_name(name.unwrap_or(file)),
                    failure,
                ));
            } else if is_bare(&file.with_extension("lcd"))
                && ["txt", "png", "gif"].iter().any(|end| is_a(file, end))
                && claims.is_free(file)
            {
                self.lookalikes.push(file.clone());
            }
        }
    }

    /// A test's files need no hash in their names, unless another's would have the same.
    fn shorten_file_names(&mut self, listing: &Listing) {
        let mut stems = BTreeMap::<_, usize>::new();
        for source in listing.scripts.iter().chain(&listing.captures) {
            *stems.entry(plain_stem(&source.name)).or_default() += 1;
        }
        for test in self.tests.iter_mut().filter(|test| stems[&plain_stem(&test.stem)] == 1) {
            test.file_stem = plain_stem(&test.stem);
        }
    }
}

fn nothing_in(paths: &[PathBuf], takes_captures: bool) -> InputError {
    let captures = ", and captures in .vcd, .fst, .csv, .sr or .dsl";
    let captures = if takes_captures { captures } else { "" };
    let place = if paths.iter().all(|path| path.is_dir()) { "in this folder" } else { "here" };
    let error =
        InputError::new(format!("there is no script {place}; scripts end in .lcd{captures}"));
    InputError { file: paths.first().cloned(), ..error }
}

/// The tests and the stray pictures of [`Folder::read`]. It has no way to say that a script was
/// skipped, so a script that cannot run on the bus is an error here.
pub fn scripts_in(
    folder: &Path,
    overrides: &Overrides,
    strict: bool,
    design: impl FnMut(Chip) -> Result<Option<Design>, Error>,
) -> Result<Vec<Test>, Error> {
    let Folder { mut tests, stray_pictures, skipped, .. } =
        Folder::read(folder, overrides, Demands { strict, ..Demands::default() }, design)?;
    tests.extend(stray_pictures);
    skipped.into_iter().next().map_or(Ok(tests), |skipped| Err(skipped.cause.into()))
}

//! A script as a test.

use super::Test;
use super::attempt::Attempt;
use super::keep::Keep;
use super::stage::Stage;
use crate::checks::expected::write_picture;
use crate::playback::{self, Options, Summary};
use crate::script::{Action, Overrides, Script, Step};
use crate::{Design, Error};
use hd667xx_waveforms::picture::Bitmap;
use std::path::PathBuf;

/// What else fails a script. Start from the default, and set what you need.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Demands {
    /// Any finding.
    pub strict: bool,
    /// Any difference from the reference model.
    pub lockstep: bool,
    /// A glass that differs does not. Its picture is written instead, if nothing else fails.
    pub update: bool,
}

/// The glass that a script must give.
pub struct Expected {
    pub file: PathBuf,
    /// `None` if the file has yet to be written, or is to be replaced.
    pub bitmap: Option<Bitmap>,
    /// A script loads it as an image, so it is never written.
    pub is_image: bool,
}

impl Expected {
    /// Makes the file hold `actual`, and says what that changed.
    fn update(&self, actual: &Bitmap) -> Result<String, Error> {
        let change = match &self.bitmap {
            Some(before) => format!(
                "renewed {}: {} dot(s) changed",
                self.file.display(),
                before.differing_dots(actual).len()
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

/// What a passing script's author should know all the same.
fn remarks(
    script: &Script,
    options: &Options,
    summary: &Summary,
    has_picture: bool,
    is_written: bool,
) -> Vec<String> {
    let mut remarks = summary.notes.clone();
    let expects = |step: &Step| {
        matches!(step.action, Action::Read { expected: Some(_), .. } | Action::Expect(..))
    };
    if !has_picture
        && !options.lockstep
        && !script.lockstep()
        && !script.steps().iter().any(expects)
    {
        remarks.push("it compared nothing: it has no picture, no `expect` and no `scan`".into());
    }
    let has_dots = summary.bitmap.rows().iter().any(|&row| row != 0);
    let fate = if is_written { "was written" } else { "matched" };
    match (has_picture, has_dots, summary.is_powered) {
        (true, true, false) => {
            remarks.push(format!("its picture {fate}, but AMP=0 leaves the glass blank"))
        }
        (true, false, _) => remarks.push(format!("its picture {fate}, but has no lit dot")),
        _ => {}
    }
    let warnings = summary.findings.iter().filter(|finding| !finding.code.is_hint());
    let mut codes: Vec<&str> = warnings.map(|finding| finding.code.name()).collect();
    codes.dedup();
    if !codes.is_empty() {
        remarks.push(format!("it raises {}, and would fail with --strict", codes.join(" and ")));
    }
    remarks
}

pub(super) fn test(
    stem: String,
    script: Script,
    stage: Stage,
    expected: Vec<Expected>,
    Demands { strict, lockstep, update }: Demands,
) -> Test {
    let chip = script.setup().chip;
    let body = move |_, keep: Option<&Keep>| {
        let mut options = match &stage {
            Stage::Simulated(design) => Keep::options(keep, design, &script.setup()),
            Stage::Outside(_) => Options::default(),
        };
        options.lockstep = lockstep;
        let mut summary = match &stage {
            Stage::Simulated(design) => playback::run(&script, design, &options, &mut ())?,
            Stage::Outside(player) => {
                match player.play(
                    &script,
                    &options,
                    expected.iter().find_map(|one| one.bitmap.as_ref()),
                ) {
                    Ok(summary) => summary,
                    Err(error) => {
                        let failure = Some(error.to_string());
                        return Ok(Attempt {
                            failure,
                            has_no_waveform: true,
                            ..Attempt::default()
                        });
                    }
                }
            }
        };
        let mut failures = std::mem::take(&mut summary.failures);
        let differing = expected.iter().filter(|one| one.bitmap.as_ref() != Some(&summary.bitmap));
        let (stale, wrong): (Vec<_>, Vec<_>) = differing.partition(|one| update && !one.is_image);
        let mut pictures = None;
        for Expected { file, bitmap, .. } in wrong {
            let Some(bitmap) = bitmap else { continue };
            let kept = if update { ", which is not renewed, since a script loads it" } else { "" };
            failures.push(format!(
                "the glass differs from {}{kept}\n{}",
                file.display(),
                bitmap.difference(&summary.bitmap)
            ));
            pictures.get_or_insert([bitmap.clone(), summary.bitmap.clone()]);
        }
        let findings = summary.findings.iter().filter(|finding| strict && !finding.code.is_hint());
        let found_at = findings.clone().map(|finding| finding.place.time).min();
        failures.extend(findings.map(|finding| finding.to_text(script.name(), 0)));
        let passed = failures.is_empty();
        let updates = stale.iter().filter(|_| passed).map(|one| one.update(&summary.bitmap));
        failures.extend(
            (!passed && !stale.is_empty())
                .then(|| "its picture was not written, since it fails".into()),
        );
        Ok(Attempt {
            updates: updates.collect::<Result<_, _>>()?,
            failure: (!passed).then(|| failures.join("\n")),
            notes: if passed {
                remarks(&script, &options, &summary, !expected.is_empty(), !stale.is_empty())
            } else {
                Vec::new()
            },
            simulated: summary.end,
            has_no_waveform: matches!(stage, Stage::Outside(_)),
            pictures: pictures.or(summary.model_pictures),
            failed_at: summary.failed_at.or(found_at),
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
        Stage::Simulated(design.clone()),
        Vec::new(),
        Demands { strict: true, lockstep: true, update: false },
    )
}

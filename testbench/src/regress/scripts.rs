//! A script as a test.

use super::Test;
use super::attempt::Attempt;
use super::keep::Keep;
use crate::Design;
use crate::playback::{self, Options, Summary};
use crate::script::{Action, Overrides, Script, Step};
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
}

/// The glass that a script must give.
pub struct Expected {
    pub file: PathBuf,
    pub bitmap: Bitmap,
}

/// What a passing script's author should know all the same.
fn remarks(
    script: &Script,
    options: &Options,
    summary: &Summary,
    has_picture: bool,
) -> Vec<String> {
    let mut remarks = summary.notes.clone();
    let expects = |step: &Step| matches!(step.action, Action::Read { expected: Some(_), .. });
    if !has_picture
        && !options.lockstep
        && !script.lockstep()
        && !script.steps().iter().any(expects)
    {
        remarks.push("it compared nothing: it has no picture, no `expect` and no `scan`".into());
    }
    let has_dots = summary.bitmap.rows().iter().any(|&row| row != 0);
    match (has_picture, has_dots, summary.is_powered) {
        (true, true, false) => {
            remarks.push("its picture matched, but AMP=0 leaves the glass blank".into())
        }
        (true, false, _) => remarks.push("its picture matched, but has no lit dot".into()),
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
    design: Design,
    expected: Vec<Expected>,
    Demands { strict, lockstep }: Demands,
) -> Test {
    let chip = design.chip();
    let body = move |_, keep: Option<&Keep>| {
        let mut options = Keep::options(keep, &design, &script.setup());
        options.lockstep = lockstep;
        let mut summary = playback::run(&script, &design, &options, &mut ())?;
        let mut failures = std::mem::take(&mut summary.failures);
        let differing = expected.iter().filter(|expected| expected.bitmap != summary.bitmap);
        failures.extend(differing.map(|Expected { file, bitmap }| {
            format!("the glass differs from {}\n{}", file.display(), bitmap.beside(&summary.bitmap))
        }));
        let findings = summary.findings.iter().filter(|finding| strict && !finding.code.is_hint());
        let found_at = findings.clone().map(|finding| finding.place.time).min();
        failures.extend(findings.map(|finding| finding.to_text(script.name(), 0)));
        let passed = failures.is_empty();
        Ok(Attempt {
            failure: (!passed).then(|| failures.join("\n")),
            notes: if passed {
                remarks(&script, &options, &summary, !expected.is_empty())
            } else {
                Vec::new()
            },
            simulated: summary.end,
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
        design.clone(),
        Vec::new(),
        Demands { strict: true, lockstep: true },
    )
}

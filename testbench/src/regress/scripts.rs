//! A script as a test.

use super::Test;
use super::attempt::Attempt;
use super::keep::Keep;
use super::stage::Stage;
use super::stored::Stored;
use crate::Design;
use crate::playback::{self, Options, Summary};
use crate::script::{Action, AnyOverrides, Conditions, Script, Step};
use hd667xx_review::{Check, Failure};

/// What else fails a script or a capture. Start from the default, and set what you need.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Demands {
    /// Any finding.
    pub strict: bool,
    /// Any difference from the reference model.
    pub lockstep: bool,
    /// A glass that differs does not. Its picture is written instead, if nothing else fails.
    pub update: bool,
    /// The limits that go with this supply, which overrides the scripts' own.
    pub conditions: Conditions,
}

pub(super) fn test(
    stem: &str,
    script: Script,
    stage: Stage,
    stored: Stored,
    Demands { strict, lockstep, conditions, .. }: Demands,
) -> Test {
    let chip = script.any_setup().chip;
    let expects = |step: &Step| {
        matches!(step.action, Action::Read { expected: Some(_), .. } | Action::Expect(..))
    };
    let compares = lockstep || script.lockstep() || script.steps().iter().any(expects);
    let idle =
        (!compares).then_some("it compared nothing: it has no picture, no `expect` and no `scan`");
    let body = move |_, keep: Option<&Keep>| {
        let mut options = match &stage {
            Stage::Simulated(design) => Keep::options(keep, design, &script.any_setup()),
            Stage::Outside(_) => Options::default(),
        };
        (options.strict, options.lockstep, options.conditions) = (strict, lockstep, conditions);
        let summary = match &stage {
            Stage::Simulated(design) => {
                options.expected = stored.expected();
                playback::run(&script, design, &options, &mut ())?
            }
            Stage::Outside(player) => {
                let mut summary = match player.play(&script, &options, stored.first()) {
                    Ok(summary) => summary,
                    Err(error) => return Ok(Attempt::outside(Some(error.to_string()))),
                };
                // A user's player may have changed these lists, and not passed the options on.
                let Summary { verdict, failures, findings, bitmap, end, .. } = &mut summary;
                let own = failures.iter().map(|what| Failure::new(Check::Chip, *end, what));
                let differs = |one| Failure::of_picture(&one, bitmap, *end);
                verdict.failures =
                    own.chain(stored.expected().into_iter().filter_map(differs)).collect();
                (verdict.findings, verdict.is_strict) = (findings.clone(), strict);
                summary
            }
        };
        let has_no_waveform = matches!(stage, Stage::Outside(_));
        Ok(Attempt { has_no_waveform, ..stored.conclude(&summary, idle)? })
    };
    Test::of(chip, stem, None, Box::new(body))
}

pub(super) fn demo(design: &Design) -> Test {
    let script = Script::demo(design.any_chip(), &AnyOverrides::NONE).expect("the demos compile");
    test(
        "demo",
        script,
        Stage::Simulated(design.clone()),
        Stored::default(),
        Demands { strict: true, lockstep: true, ..Demands::default() },
    )
}

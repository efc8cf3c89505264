//! Plays a script or a capture, and makes pictures, waveforms and findings of it.

pub use hd667xx_review::Current;
pub use hd667xx_review::{CaptureOptions, Internals, Listener, Options, Summary, decode};
pub use hd667xx_waveforms::glass::Supply;

use crate::scoreboard::Scoreboard;
use crate::script::{Action, Playing, Script, Step, play_all};
use crate::{Design, Error, Finding, Host, Sim};
use hd667xx_io::input::InputError;
use hd667xx_review::recorder::{Recorder, Source};

/// Plays `script` on `design`, and writes the files that `options` asks for.
///
/// An expectation that is not met does not stop the run. It is among the summary's failures.
pub fn run(
    script: &Script,
    design: &Design,
    options: &Options,
    listener: &mut dyn Listener,
) -> Result<Summary, Error> {
    let (setup, name) = (script.setup(), script.name().display().to_string());
    let options = &options.settled(script.conditions());
    let total = script.duration(options.frames).map_err(|error| error.in_file(script.name()))?;
    if options.conditions.rf != script.conditions().rf {
        let message =
            "the resistor decides the script's waits, so give it to `Script::load_under` too";
        return Err(InputError::new(message).in_file(script.name()).into());
    } else if design.chip() != setup.chip {
        return Err(Error::Failed(format!(
            "{name} is for the {}, and the design is an {}",
            setup.chip,
            design.chip()
        )));
    }
    let title = script
        .name()
        .file_name()
        .map_or(name.clone(), |title| title.to_string_lossy().into_owned());
    if options.internals.is_some() && options.vcd.is_none() {
        let message = "the internal signals go into the waveform, so name one with --vcd";
        return Err(InputError::new(message).into());
    }
    let (sim, internals) = Sim::sampling(design, setup, options.internals.as_ref())?;
    let source = Source { name: title, internals, ..Source::default() };
    let mut recorder = Recorder::new(setup, design.font(), options, source)?;
    Finding::empty_script(script).into_iter().for_each(|finding| recorder.checker.add(finding));
    let (recorder, host) = (sim.record(recorder), Host::new(&sim));
    let lockstep = options.lockstep || script.lockstep();
    let scoreboard =
        (lockstep || design.is_edited).then(|| sim.watch(Scoreboard::new(setup, design.font())));
    if lockstep {
        sim.require_idle();
    }
    listener.begin(&setup, 0, &[]);

    host.keep_to(&options.conditions);
    let (mut failed_at, mut failures) = (None, Vec::new());
    sim.run(async {
        play_all(&host, script.steps(), |playing| match playing {
            Playing::Begins(step) => {
                let line = (step.line > 0).then_some(step.line);
                recorder.borrow_mut().checker.begin_statement(line, step.is_text);
            }
            Playing::Read(step, outcome) => {
                if outcome.failed() {
                    failed_at.get_or_insert(sim.now());
                    failures.push(format!(
                        "{name}:{}: {}",
                        step.line,
                        outcome.to_text(&step.action)
                    ));
                }
                listener.read(step.line, outcome);
            }
            Playing::Advanced => listener.progress(sim.now(), total),
        })
        .await;
        let duty = recorder.borrow().checker.registers.duty();
        let action = Action::Wait(setup.frames(duty, options.frames));
        let last_frames = [Step { line: 0, action, is_text: false }];
        play_all(&host, &last_frames, |_| listener.progress(sim.now(), total)).await;
    })?;

    let mut notes = Vec::new();
    match scoreboard
        .as_ref()
        .and_then(|scoreboard| scoreboard.borrow_mut().verdict(sim.now()).err())
    {
        Some(difference) if lockstep => {
            let differed_at =
                scoreboard.as_ref().and_then(|scoreboard| scoreboard.borrow().failed_at);
            failed_at = failed_at.into_iter().chain(differed_at).min();
            failures.push(difference);
        }
        Some(difference) => notes.push(format!(
            "this Verilog would fail with --lockstep {}",
            difference.lines().next().unwrap_or_default()
        )),
        None => {}
    }
    let mut recorder = recorder.borrow_mut();
    recorder.checker.follower.finish(sim.now(), false);
    while recorder.next(sim.now()).is_some() {}
    let mut summary = recorder.finish(sim.now(), None, notes)?;
    (summary.failures, summary.failed_at) = (failures, failed_at);
    summary.model_pictures =
        scoreboard.filter(|_| lockstep).and_then(|scoreboard| scoreboard.borrow().pictures());
    Ok(summary)
}

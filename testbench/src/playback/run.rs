//! Plays a script on a chip's pins.

use super::{Listener, Options, Recorder, Source, Summary};
use crate::scoreboard::Scoreboard;
use crate::script::{Action, Script, play};
use crate::{Design, Error, Host, Sim};
use hd667xx_waveforms::time::{MS, Time};

/// Long waits are cut into pieces of this length, to report progress between them.
const PROGRESS_INTERVAL: Time = 50 * MS;

async fn wait(sim: &Sim, duration: Time, total: Time, listener: &mut dyn Listener) {
    let end = sim.now() + duration;
    while sim.now() < end {
        sim.wait(PROGRESS_INTERVAL.min(end - sim.now())).await;
        listener.progress(sim.now(), total);
    }
}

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
    let total = script.duration(options.frames).map_err(|error| error.in_file(script.name()))?;
    if design.chip() != setup.chip {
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
    let source = Source { name: title, ..Source::default() };
    let mut recorder = Recorder::new(setup, design.font(), options, source)?;
    script.emptiness().into_iter().for_each(|finding| recorder.checker.add(finding));
    let sim = Sim::new(design, setup)?;
    let (recorder, host) = (sim.watch(recorder), Host::new(&sim));
    let lockstep = options.lockstep || script.lockstep();
    let scoreboard =
        (lockstep || design.is_edited).then(|| sim.watch(Scoreboard::new(setup, design.font())));
    if lockstep {
        sim.require_idle();
    }
    listener.begin(&setup, 0, &[]);

    let mut failures = Vec::new();
    sim.run(async {
        for step in script.steps() {
            let line = (step.line > 0).then_some(step.line);
            recorder.borrow_mut().checker.begin_statement(line, step.is_text);
            if let Action::Wait(duration) = step.action {
                wait(&sim, duration, total, listener).await;
            } else if let Some(outcome) = play(&host, step).await {
                failures
                    .extend(outcome.failed().then(|| format!("{name}:{}: {outcome}", step.line)));
                listener.read(step.line, &outcome);
            }
            listener.progress(sim.now(), total);
        }
        let duty = recorder.borrow().checker.registers.duty();
        wait(&sim, setup.frames(duty, options.frames), total, listener).await;
    })?;

    let mut notes = Vec::new();
    match scoreboard.and_then(|scoreboard| scoreboard.borrow_mut().verdict(sim.now()).err()) {
        Some(difference) if lockstep => failures.push(difference),
        Some(difference) => notes.push(format!(
            "this Verilog would fail with --lockstep {}",
            difference.lines().next().unwrap_or_default()
        )),
        None => {}
    }
    let mut recorder = recorder.borrow_mut();
    recorder.checker.follower.finish(sim.now(), false);
    while recorder.next(sim.now()).is_some() {}
    Ok(Summary { failures, ..recorder.finish(sim.now(), None, notes)? })
}

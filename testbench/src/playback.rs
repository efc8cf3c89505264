//! Plays a script or a capture, and makes pictures, waveforms and findings of it.

pub use hd667xx_review::{CaptureOptions, Current, Internals, Listener, Options, Summary, decode};
pub use hd667xx_waveforms::glass::Supply;

use crate::script::Script;
use crate::{Design, Error, Pins, Rig};
use hd667xx_io::input::InputError;
use hd667xx_review::Origin;
use hd667xx_review::tuning::Tuning;
use hd667xx_waveforms::glass::{Framer, GRAY_FRAMES};
use hd667xx_waveforms::time::Time;
use std::cell::RefCell;
use std::rc::Rc;

/// Plays `script` on `design`, and writes the files that `options` asks for.
///
/// An expectation that is not met does not stop the run. It is among the summary's failures.
pub fn run(
    script: &Script,
    design: &Design,
    options: &Options,
    listener: &mut dyn Listener,
) -> Result<Summary, Error> {
    play(script, design, options, listener)?.finish()
}

/// Plays `script`, and weighs the drive settings for the picture that it leaves on the pins.
pub fn tune(
    script: &Script,
    design: &Design,
    options: &Options,
    listener: &mut dyn Listener,
) -> Result<(Tuning, Summary), Error> {
    let rig = play(script, design, options, listener)?;
    let (frames, mut framer) = (Rc::new(RefCell::new(Vec::new())), Framer::default());
    let gathered = frames.clone();
    rig.host().sim().watch(move |time, pins: &Pins| {
        gathered.borrow_mut().extend(framer.feed(time, &pins.outputs.drive));
    });
    let wanted = if design.any_chip().spec().has_icons() { GRAY_FRAMES } else { 1 };
    // One more is under way at the start, and one at the end.
    rig.play(&[rig.frames(wanted as u64 + 2)], Time::MAX, &mut ())?;
    let summary = rig.finish()?;
    let tuning = rig.recorder().tune(&frames.borrow(), &options.settled(script.conditions()));
    Ok((tuning.map_err(|error| error.in_file(script.name()))?, summary))
}

/// The same as [`run`], but the run is left for the caller to finish.
fn play(
    script: &Script,
    design: &Design,
    options: &Options,
    listener: &mut dyn Listener,
) -> Result<Rig, Error> {
    let (setup, name) = (script.any_setup(), script.name().display());
    let options = &options.settled(script.conditions());
    let total = script.duration(options.frames).map_err(|error| error.in_file(script.name()))?;
    if options.conditions.rf != script.conditions().rf {
        let message =
            "the resistor decides the script's waits, so give it to `Script::load_under` too";
        return Err(InputError::new(message).in_file(script.name()).into());
    } else if design.any_chip() != setup.chip {
        return Err(Error::Failed(format!(
            "{name} is for the {}, and the design is {}",
            setup.chip,
            design.any_chip().with_article()
        )));
    } else if options.internals.is_some() && options.vcd.is_none() {
        let message = "the internal signals go into the waveform, so name one with --vcd";
        return Err(InputError::new(message).into());
    }
    let rig = Rig::new(Origin::Script(script), design, setup, options)?;
    listener.begin_any(&setup, 0, &[]);
    rig.play(script.steps(), total, listener)?;
    rig.play(&[rig.frames(options.frames)], total, listener)?;
    Ok(rig)
}

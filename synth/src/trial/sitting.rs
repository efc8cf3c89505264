//! A board that is given one step at a time, and watched in between.

use super::frames::Frames;
use super::rehearsal::Rehearsal;
use crate::link::Link;
use crate::protocol::{OWN_BUS, STATUS, status};
use crate::words::{RESTING, wait, words_of};
use hd667xx_font::Font;
use hd667xx_io::Error;
use hd667xx_io::input::InputError;
use hd667xx_review::Options;
use hd667xx_review::check::Checker;
use hd667xx_review::recorder::{Recorder, Source};
use hd667xx_script::{Action, Outcome, Script, Setup, Step};
use hd667xx_waveforms::glass::Glass;
use hd667xx_waveforms::pins::Outputs;
use hd667xx_waveforms::time::Time;

/// Each request loses about a frame, so fewer would make the glass slow.
const FRAMES_AT_ONCE: std::ops::RangeInclusive<u64> = 2..=32;

/// What is known of a board since its last reset by the host. Its [`Link`] is lent to each call.
pub struct Sitting {
    setup: Setup,
    rehearsal: Rehearsal,
    /// This one sees only the frames that were read.
    recorder: Recorder,
    shown_until: Time,
    outputs: Outputs,
}

impl Sitting {
    /// For steps that follow from `script`, whose own are still to be played.
    pub fn new(
        link: &mut Link,
        script: &Script,
        font: &Font,
        options: &Options,
    ) -> Result<Self, Error> {
        link.refusal(script).map_or(Ok(()), Err)?;
        link.check_picture(script)?;
        let (setup, options) = (script.setup(), options.settled(script.conditions()));
        let mut sitting = Sitting {
            setup,
            rehearsal: Rehearsal::new(script, font, &options),
            recorder: Recorder::new(setup, font, &options, Source::default())?,
            shown_until: 0,
            outputs: Outputs::default(),
        };
        if setup.chip.spec().has_keys() {
            sitting.play(link, &Step { line: 0, action: Action::Press([0; 4]), is_text: false })?;
        }
        Ok(sitting)
    }

    /// Why a board cannot play this step, if it cannot.
    pub fn refusal(&self, step: &Step) -> Option<InputError> {
        words_of(step, &self.setup).err()
    }

    /// Plays a step, and returns what it read.
    pub fn play(&mut self, link: &mut Link, step: &Step) -> Result<Option<Outcome>, Error> {
        let (words, mut read) = (words_of(step, &self.setup)?, Vec::new());
        let mut rest = &words[..];
        while !rest.is_empty() {
            read.extend(link.exchange_some(&mut rest)?);
        }
        self.rehearsal.follow_step(step, &words, &mut read.iter().copied());
        self.rehearsal.wrong_reads.clear();
        self.outputs = status(&link.exchange(&[STATUS])?);
        if matches!(step.action, Action::Write { .. }) {
            self.recorder.glass.changed(self.shown_until);
        }
        Ok(Outcome::of(&step.action, &read))
    }

    /// Reads the frames of about `time` into the glass. Returns how long that took at the least.
    pub fn watch(&mut self, link: &mut Link, time: Time) -> Result<Time, Error> {
        self.outputs = status(&link.exchange(&[STATUS])?);
        let duty = self.rehearsal.checker.registers.duty();
        let count = time.div_ceil(self.setup.frames(duty, 1));
        let count = count.clamp(*FRAMES_AT_ONCE.start(), *FRAMES_AT_ONCE.end());
        let (frames, passed) =
            (Frames::read(link, &self.outputs, duty, count)?, self.setup.frames(duty, count));
        frames.fault().map_or(Ok(()), |fault| Err(link.failure(fault)))?;
        if !self.outputs.drive.on {
            link.exchange(&Vec::from_iter(wait(passed)))?;
        }
        self.recorder.lay_out_for(&self.rehearsal.checker.registers);
        self.shown_until =
            frames.show(&self.setup, &self.outputs.drive, &mut self.recorder, self.shown_until);
        self.rehearsal.pass(passed);
        Ok(passed)
    }

    /// The checker, which has seen the bytes that were sent, and its time.
    pub fn checker(&self) -> (&Checker, Time) {
        (&self.rehearsal.checker, self.rehearsal.now)
    }

    /// The glass, from the frames that were read.
    pub fn glass(&self) -> &Glass {
        &self.recorder.glass
    }

    /// The core's pins as they were last read.
    pub fn outputs(&self) -> Outputs {
        self.outputs
    }

    /// Leaves the chip as it is, and gives its bus back to the board's pins.
    pub fn end(&self, link: &mut Link) -> Result<(), Error> {
        link.exchange(&[RESTING & !OWN_BUS]).map(drop)
    }
}

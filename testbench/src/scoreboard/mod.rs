//! Compares the logic's pins with the reference model, as both follow the same wires.

mod coverage;
mod frames;

pub use coverage::Coverage;

use crate::check::{Follower, Seen};
use crate::{CLK_PERIOD, Monitor, Pins, Setup};
use frames::FrameJudge;
use hd667xx_chips::Bus;
use hd667xx_hdl::Font;
use hd667xx_model::Controls;
use hd667xx_waveforms::time::{Time, duration};
use hd667xx_waveforms::traffic::Event;

/// A register output follows within this time of the edge that ends its instruction.
const LATENCY: Time = 20 * CLK_PERIOD;
/// An enable falls within this time of the end of its read.
const RELEASE: Time = 5 * CLK_PERIOD;
/// Two of the longest key scan cycles.
const KEY_CLOCKS: u32 = 2 * 256 + 8;

type Verdict = Result<(), String>;

pub struct Scoreboard {
    pub coverage: Coverage,
    /// The model cannot follow noise on the pins. While this is set only the invariants are checked.
    pub suspended: bool,
    setup: Setup,
    follower: Follower,
    frames: FrameJudge,
    /// The pins since the last change.
    held: Option<Pins>,
    last_event: Time,
    /// When the keys, RS or an instruction last changed what the key scanner should do.
    keys_stirred: Time,
    last_read: Time,
    failure: Option<String>,
}

fn require(holds: bool, message: impl FnOnce() -> String) -> Verdict {
    if holds { Ok(()) } else { Err(message()) }
}

impl Scoreboard {
    pub fn new(setup: Setup, font: &Font) -> Self {
        Scoreboard {
            coverage: Coverage::new(&setup),
            suspended: false,
            setup,
            follower: Follower::new(setup, font),
            frames: FrameJudge::new(setup),
            held: None,
            last_event: 0,
            keys_stirred: 0,
            last_read: 0,
            failure: None,
        }
    }

    /// The first difference up to `time`.
    pub fn verdict(&mut self, time: Time) -> Verdict {
        if let Some(pins) = self.held {
            self.observe(time, &pins);
        }
        self.failure.clone().map_or(Ok(()), Err)
    }

    /// Judges the outputs that have stood until `time`.
    fn judge_held(&mut self, time: Time, held: &Pins) -> Verdict {
        let (outputs, drive) = (held.outputs, held.outputs.drive);
        if self.follower.decoder.request().is_some() {
            self.last_read = time;
        }
        let enabled = outputs.db_oe != 0 || outputs.sda_oe;
        require(!enabled || time - self.last_read <= RELEASE, || {
            "a data pin is driven outside a read".into()
        })?;
        if time - self.last_event <= LATENCY {
            return Ok(());
        }
        let (port, dcc, expected) = (outputs.port, outputs.dcc, self.follower.model.controls());
        let actual = Controls {
            drive: drive.on,
            amp: drive.amp,
            contrast: drive.contrast,
            bias: drive.bias,
            boost: drive.boost,
            port,
            dcc,
        };
        require(actual == expected, || {
            format!("the register outputs differ\nexpected {expected:?}\nactual   {actual:?}")
        })?;

        let scans = self.setup.bus == Bus::Serial && self.setup.chip.spec().has_keys();
        require(scans || (outputs.kst_n, outputs.irq_n) == (0xF, true), || {
            "KST or IRQ* is low without key scan".into()
        })?;
        if scans && time - self.keys_stirred > self.setup.clocks(KEY_CLOCKS) {
            self.follower.catch_up(time);
            let (model, rs) = (&self.follower.model, held.inputs.wires.rs);
            let lows = |strobes: u8| {
                if model.field("STB") == Some(1) {
                    u32::from(strobes)
                } else {
                    strobes.count_zeros()
                }
            };
            require(lows(outputs.kst_n) == lows(model.strobes(rs)), || {
                format!("KST3-0 is {:04b}", outputs.kst_n)
            })?;
            require(outputs.irq_n == model.irq_n(rs), || {
                format!("IRQ* is {}", u8::from(outputs.irq_n))
            })?;
        }
        Ok(())
    }

    fn judge_event(&mut self, seen: &Seen) -> Verdict {
        self.last_event = seen.time;
        match (seen.event, seen.answer) {
            (Event::Read(byte), Some(answer)) => {
                // The two key scanners need not be in phase, so they agree only on keys that have rested.
                let moving_keys = !byte.rs
                    && self.setup.bus == Bus::Serial
                    && seen.time - self.keys_stirred <= self.setup.clocks(KEY_CLOCKS);
                let frozen_keys = !byte.rs && self.follower.model.field("STB") == Some(1);
                let (ram, address) = seen.address;
                require(
                    self.suspended
                        || answer.dummy
                        || moving_keys
                        || frozen_keys
                        || byte.value == answer.value,
                    || {
                        format!(
                            "a read with RS={} at {ram} {address:03X} gave {:02X}, and the model {:02X}",
                            u8::from(byte.rs),
                            byte.value,
                            answer.value
                        )
                    },
                )
            }
            (Event::Write(byte), _) if byte.rs || byte.value == 0 => Ok(()),
            _ => {
                self.keys_stirred = seen.time;
                Ok(())
            }
        }
    }

    fn judge(&mut self, time: Time, pins: &Pins) -> Verdict {
        let (drive, held) = (pins.outputs.drive, self.held.replace(*pins));
        require(drive.com.count_ones() <= 1, || {
            format!("several commons are selected: {:X}", drive.com)
        })?;
        require(drive.com != 0 || drive.seg == 0, || {
            "segments are lit while no common is selected".into()
        })?;
        require(drive.on || drive.com == 0, || "a common is selected while `drive` is 0".into())?;
        if let Some(held) = held.filter(|_| !self.suspended) {
            self.judge_held(time, &held)?;
        }
        if held.is_some_and(|held| (held.keys, held.host.rs) != (pins.keys, pins.host.rs)) {
            self.follower.catch_up(time);
            self.follower.model.set_keys(pins.keys);
            self.keys_stirred = time;
        }
        if held.is_none_or(|held| held.inputs.wires != pins.inputs.wires) {
            self.follower.decode(time, pins.inputs.wires);
        }
        while let Some(seen) = self.follower.next() {
            self.judge_event(&seen)?;
            self.frames.follow(&seen, &self.follower.model);
            self.coverage.event(&seen, &self.follower.model, pins);
        }
        self.coverage.pins(pins);
        if self.frames.judge(time, &drive, &self.follower.model, self.suspended)? {
            self.coverage.frame(&self.follower.model);
        }
        Ok(())
    }
}

impl Monitor for Scoreboard {
    fn observe(&mut self, time: Time, pins: &Pins) {
        if self.failure.is_none() {
            self.failure = self.judge(time, pins).err().map(|message| {
                format!("at {}, against the reference model: {message}", duration(time))
            });
        }
    }
}

//! The checker: tells a firmware author what a real chip would not have promised.
//!
//! It sees only the wires, so scripts and captures go through the same rules.

mod access;
mod context;
mod display;
mod drive;
mod finding;
mod follower;
mod hints;
mod protocol;
mod transcript;

pub use drive::{Clocking, DriveJudge};
pub use finding::{Code, Finding, Place};
pub use follower::{Follower, Seen, drive_pins, ram_of};
pub use transcript::{Transcript, Transfer, TransferKind, describe};

use context::Context;
use finding::Findings;
use hd667xx_chips::{Command, Registers};
use hd667xx_font::Font;
use hd667xx_model::Outcome;
use hd667xx_script::Setup;
use hd667xx_waveforms::glass::Material;
use hd667xx_waveforms::time::Time;
use hd667xx_waveforms::traffic::Event;

pub struct Checker {
    pub follower: Follower,
    pub registers: Registers,
    /// The script's present line, and whether that is a `text` statement.
    pub line: Option<usize>,
    in_text: bool,
    setup: Setup,
    findings: Findings,
    access: access::Access,
    protocol: protocol::Protocol,
    display: display::Display,
    hints: hints::Hints,
}

macro_rules! context {
    ($checker:ident, $time:expr) => {
        &mut Context {
            setup: &$checker.setup,
            model: &$checker.follower.model,
            registers: &$checker.registers,
            place: Place { time: $time, line: $checker.line },
            findings: &mut $checker.findings,
        }
    };
}

impl Checker {
    pub fn new(setup: Setup, font: &Font, material: Material) -> Self {
        Checker {
            follower: Follower::new(setup, font),
            registers: Registers::after_reset(setup.chip),
            line: None,
            in_text: false,
            setup,
            findings: Findings::default(),
            access: access::Access::default(),
            protocol: protocol::Protocol::default(),
            display: display::Display::new(material),
            hints: hints::Hints::default(),
        }
    }

    /// Says that time 0 is the chip's power-up, and not just where a capture begins.
    pub fn begin_at_power_up(&mut self) {
        self.access.is_just_powered = true;
    }

    pub fn begin_statement(&mut self, line: Option<usize>, is_text: bool) {
        (self.line, self.in_text) = (line, is_text);
    }

    /// Adds a finding that does not come from the bus.
    pub fn add(&mut self, finding: Finding) {
        self.findings.push(finding);
    }

    /// Judges the oldest event that the follower has decoded by `time`.
    pub fn next(&mut self, time: Time) -> Option<Seen> {
        self.display.review(context!(self, time), false);
        let seen = self.follower.take_event()?;
        let before = self.registers.clone();
        let command = match seen.event {
            Event::Reset(true) => {
                self.registers = Registers::after_reset(self.setup.chip);
                None
            }
            Event::Write(byte) if !byte.rs && seen.outcome != Outcome::Busy => {
                Some(self.registers.follow(byte.value))
            }
            _ => None,
        };
        let taken = command.filter(|_| seen.outcome == Outcome::Done).unwrap_or(Command::Nop);
        let context = context!(self, seen.time);
        self.access.judge(context, &seen, taken, &before);
        self.protocol.judge(context, &seen);
        self.display.follow(context, &seen, taken, &before);
        self.hints.judge(context, &seen, taken, self.in_text);
        Some(seen)
    }

    /// The findings if the traffic ends at `time`, and the chip then goes on as it is.
    /// `resolution` is a capture's.
    pub fn findings(&self, time: Time, resolution: Option<Time>) -> Vec<Finding> {
        let mut findings = self.findings.clone();
        let place = Place { time, line: None };
        let context = &mut Context {
            setup: &self.setup,
            model: &self.follower.model,
            registers: &self.registers,
            place,
            findings: &mut findings,
        };
        let mut display = self.display.clone();
        display.review(context, true);
        display.finish(context);
        self.protocol.finish(context, self.follower.decoder.violations(), resolution);
        self.hints.clone().finish(context);
        findings.beyond(resolution.unwrap_or(0))
    }
}

//! The checker: tells a firmware author what a real chip would not have promised.
//!
//! It sees only the wires, so scripts and captures go through the same rules.

mod access;
mod cause_first;
mod cautions;
mod context;
mod dc;
mod diagnosis;
mod display;
mod finding;
mod hints;
mod hurried_read;
mod protocol;
mod running;
mod supply;

pub use cause_first::picture;
pub use dc::leaves_dc_on;
pub use finding::{Code, Finding, Place, keep_moment};
pub use protocol::Expectation;

use crate::current::Meter;
use crate::follower::{Follower, Seen};
use cause_first::Mended;
use context::Context;
use diagnosis::{Conclusion, Diagnosis, Noise};
use finding::Findings;
use hd667xx_chips::{AnyChip, Bus, Command, Field, Registers};
use hd667xx_font::Font;
use hd667xx_model::Outcome;
use hd667xx_script::{AnySetup, Conditions};
use hd667xx_waveforms::glass::Material;
use hd667xx_waveforms::pins::Wires;
use hd667xx_waveforms::time::Time;
use hd667xx_waveforms::traffic::{Byte, Event};
pub use hurried_read::Answerer;
use running::Running;

#[derive(Clone)]
pub struct Checker {
    pub follower: Follower,
    pub registers: Registers,
    /// The script's present line, and whether that is a `text` statement.
    pub line: Option<usize>,
    pub meter: Meter,
    pub answerer: Answerer,
    in_text: bool,
    has_ended: bool,
    pub setup: AnySetup,
    conditions: Conditions,
    findings: Findings,
    access: access::Access,
    protocol: protocol::Protocol,
    display: display::Display,
    hints: hints::Hints,
    cautions: cautions::Cautions,
    diagnosis: Diagnosis,
    /// Until a reset, if the chip was set up before the traffic.
    running: Option<Running>,
    /// To play the traffic again once its cause is mended.
    font: Box<Font>,
    material: Material,
}

macro_rules! context {
    ($checker:ident, $time:expr) => {
        &mut Context {
            setup: &$checker.setup,
            conditions: &$checker.conditions,
            model: &$checker.follower.model,
            registers: &$checker.registers,
            place: Place { time: $time, line: $checker.line },
            findings: &mut $checker.findings,
        }
    };
}

impl Checker {
    pub fn new(setup: AnySetup, font: &Font, material: Material, conditions: Conditions) -> Self {
        let mut checker = Checker {
            conditions,
            meter: Meter::new(setup.chip, material.supply),
            cautions: cautions::Cautions::default(),
            follower: Follower::new(setup, font),
            registers: Registers::after_reset(setup.chip),
            line: None,
            answerer: Answerer::default(),
            in_text: false,
            has_ended: false,
            setup,
            findings: Findings::default(),
            access: access::Access::default(),
            protocol: protocol::Protocol::default(),
            display: display::Display::new(material),
            hints: hints::Hints::default(),
            diagnosis: Diagnosis::new(setup),
            running: None,
            font: Box::new(*font),
            material,
        };
        checker.follower.decoder.report_ignored_bytes();
        checker.follower.decoder.set_timing(conditions.timing(&setup));
        supply::judge(context!(checker, 0));
        checker
    }

    /// Says that time 0 is the chip's power-up, and not just where a capture begins.
    pub fn begin_at_power_up(&mut self) {
        self.access.is_just_powered = true;
    }

    pub fn expect(&mut self, expectation: Expectation) {
        self.protocol.expectation = expectation;
    }

    /// Whether a parallel bus has been left alone.
    pub fn is_idle(&self) -> bool {
        self.setup.bus != Bus::Serial && self.protocol.is_idle()
    }

    pub fn begin_statement(&mut self, line: Option<usize>, is_text: bool) {
        (self.line, self.in_text) = (line, is_text);
    }

    pub fn reads(&self) -> Option<hurried_read::Reads> {
        hurried_read::Reads::of(self.setup.bus, self.follower.decoder.read_pace())
    }

    /// Whether the supply could drive the glass with these registers. One that is not stated is assumed.
    pub fn allows_drive(&self, registers: &Registers) -> bool {
        let mut conditions = self.conditions;
        conditions.supply = Some(conditions.assumed_supply());
        supply::allows_drive(&Context {
            setup: &self.setup,
            conditions: &conditions,
            model: &self.follower.model,
            registers,
            place: Place::default(),
            findings: &mut Findings::default(),
        })
    }

    pub fn has_found(&self, code: Code) -> bool {
        self.findings.has(code)
    }

    /// As [`Options::seeks_cause`](crate::Options::seeks_cause).
    pub(crate) fn seek_cause(&mut self, is_on: bool) {
        self.diagnosis.is_on = is_on;
    }

    /// Adds findings that do not come from the bus.
    pub fn add(&mut self, findings: impl IntoIterator<Item = Finding>) {
        findings.into_iter().for_each(|finding| self.findings.push(finding));
    }

    pub fn misplaced_spi(&mut self, time: Time) {
        protocol::misplaced_spi(context!(self, time));
    }

    /// Says how finely a capture was sampled, as far as that is known yet.
    #[inline]
    pub fn set_resolution(&mut self, resolution: Time) {
        self.follower.decoder.set_resolution(resolution);
        self.diagnosis.resolution = Some(resolution);
    }

    /// Finds the step of a 4-bit bus from a capture's `first` samples, before any is decoded. Says
    /// whether its first nibble is a lower one.
    pub fn find_step(
        &mut self,
        first: &[(Time, Wires)],
        resolution: Time,
        has_reset: bool,
    ) -> bool {
        let is_within = diagnosis::begins_within_byte(self.setup, first, resolution, has_reset);
        if is_within {
            self.follower.decoder.begin_within_byte();
        }
        self.diagnosis.begins_within_byte = is_within;
        is_within
    }

    /// Takes the wires. Says whether there are events for [`Checker::next`].
    #[inline(always)]
    pub fn decode(&mut self, time: Time, wires: Wires) -> bool {
        self.protocol.wires(wires);
        self.diagnosis.wires(time, wires);
        self.follower.decode(time, wires)
    }

    /// Takes which of the wires are x from `time` on.
    pub fn undefined(&mut self, time: Time, wires: Wires) {
        self.diagnosis.undefined(time, wires);
    }

    /// Says that R/W or RD* was captured, so that its level tells something even if it never moves.
    pub fn sees_second_strobe(&mut self) {
        self.diagnosis.has_second = true;
    }

    /// Whether any rule gives a warning, if the traffic ends at `time`.
    pub fn has_warning(&self, time: Time) -> bool {
        self.symptoms(time, true).iter().any(|one| !one.code.is_hint())
    }

    /// Whether the traffic so far is text for this chip, with no fault.
    pub fn is_plain_text(&self) -> bool {
        self.diagnosis.is_plain_text()
    }

    /// Another chip that the traffic so far clearly fits.
    pub fn fitting_chip(&self) -> Option<AnyChip> {
        let Conclusion::Cause(evidence, _) = self.diagnosis.conclusion() else { return None };
        evidence.undone.iter().find_map(|cause| cause.chip())
    }

    /// Takes the chip as set up with these `settings` before time 0, with RAM that nobody has seen.
    /// Returns the instructions that do so.
    pub fn begin_running(&mut self, settings: &[(Field, u16)]) -> Vec<u8> {
        let mut bytes = Vec::new();
        self.registers.set(settings, |byte| bytes.push(byte));
        bytes.iter().for_each(|&byte| _ = self.follower.model.write(false, byte));
        self.follower.decoder.set_single_nibbles(self.follower.model.single_nibble_writes());
        self.meter.follow(0, &self.registers);
        (self.running, self.display.knows_ram) = (Some(Running::default()), false);
        bytes
    }

    /// Says that the traffic may begin after the chip was set up, as a capture's may.
    pub fn begin_anywhere(&mut self) {
        self.display.may_be_set_up = true;
    }

    /// Judges the oldest event that the follower has decoded by `time`.
    pub fn next(&mut self, time: Time) -> Option<Seen> {
        self.display.review(context!(self, time), false);
        let mut seen = self.follower.take_event()?;
        self.running.take_if(|_| matches!(seen.event, Event::Reset(_)));
        let is_placed = self.running.as_mut().is_none_or(|running| running.follow(&mut seen));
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
        if !matches!(seen.event, Event::Write(Byte { rs: true, .. })) && self.registers != before {
            self.meter.follow(seen.time, &self.registers);
        }
        let taken = command.filter(|_| seen.outcome == Outcome::Done).unwrap_or(Command::Nop);
        let context = context!(self, seen.time);
        self.access.judge(context, &seen, taken, &before);
        self.protocol.judge(context, &seen);
        self.display.follow(context, &seen, taken, &before);
        if is_placed {
            self.hints.judge(context, &seen, taken, self.in_text);
            self.cautions.judge(context, &seen, taken, &before);
        }
        if matches!(taken, Command::Write(row) if row.holds(Field::Amp) || row.holds(Field::Bt)) {
            supply::judge(context);
        }
        self.diagnosis.event(&seen);
        Some(seen)
    }

    /// Ends the traffic, unless it has ended. `is_cut_off` says that more may have followed.
    pub fn end_bus(&mut self, time: Time, is_cut_off: bool) {
        if !std::mem::replace(&mut self.has_ended, true) {
            self.follower.finish(time, is_cut_off);
        }
    }

    /// The findings if the traffic ends at `time`, and the chip then goes on as it is. A cause that
    /// explains the rest comes first.
    pub fn findings(&self, time: Time, is_cut_off: bool) -> Vec<Finding> {
        if !self.has_ended {
            let mut ended = self.clone();
            ended.end_bus(time, is_cut_off);
            while ended.next(time).is_some() {}
            return ended.findings(time, is_cut_off);
        }
        let mut findings = self.symptoms(time, true);
        // Any other chip fits an HD44780's text, and none its start-up.
        let is_foreign = findings.iter().any(|finding| finding.code == Code::Hd44780StartUp);
        match self.diagnosis.conclusion() {
            Conclusion::Cause(evidence, _)
                if is_foreign && evidence.undone.iter().any(|cause| cause.is_of_bytes()) =>
            {
                findings = cause_first::abstain(None, &self.setup, findings)
            }
            Conclusion::NoCause(noise) => {
                let place = |noise: Noise| (noise.clone(), self.protocol.place(noise.at));
                findings = cause_first::abstain(noise.map(place), &self.setup, findings)
            }
            Conclusion::Cause(evidence, until) => {
                let replay = evidence.mended.as_ref().map(|events| self.replay(events));
                let mended = replay.as_ref().map(|replay| Mended {
                    findings: replay.symptoms(time, true),
                    model: &replay.follower.model,
                    registers: &replay.registers,
                    has_reads: evidence
                        .mended
                        .iter()
                        .flatten()
                        .any(|one| matches!(one.1, Event::Read(_))),
                    unmended: &self.follower.model,
                    until,
                });
                let place = self.protocol.place(evidence.times[0]);
                findings = cause_first::lead_with(
                    &evidence,
                    place,
                    &self.setup,
                    self.protocol.expectation == Expectation::Capture,
                    mended.as_ref(),
                    findings,
                );
            }
        }
        findings
    }

    /// The findings by `time`, if more traffic may come. So a display that is not on yet is none.
    pub fn findings_so_far(&self, time: Time) -> Vec<Finding> {
        self.symptoms(time, false)
    }

    /// A checker that has seen these events.
    fn replay(&self, events: &[(Time, Event)]) -> Checker {
        let mut replay = Checker::new(self.setup, &self.font, self.material, self.conditions);
        for &(time, event) in events {
            replay.follower.add_event(time, event);
            replay.next(time);
        }
        replay
    }

    /// What each rule finds by itself.
    fn symptoms(&self, time: Time, is_over: bool) -> Vec<Finding> {
        let (mut findings, resolution) =
            (self.findings.clone(), self.diagnosis.resolution.unwrap_or(0));
        let place = Place { time, line: None };
        let context = &mut Context {
            setup: &self.setup,
            conditions: &self.conditions,
            model: &self.follower.model,
            registers: &self.registers,
            place,
            findings: &mut findings,
        };
        let mut display = self.display.clone();
        display.review(context, is_over);
        if is_over {
            display.finish(context);
            self.protocol.unreached(context);
        }
        self.protocol.finish(context, self.follower.decoder.violations(), resolution);
        self.hints.clone().finish(context);
        let slow_cycle = self.follower.decoder.longest_cycle();
        self.cautions.finish(
            context,
            is_over,
            slow_cycle.map(|(at, cycle)| (self.protocol.place(at), cycle)),
        );
        let mut findings = findings.beyond(resolution);
        let misread = findings.iter_mut().find(|finding| finding.code == Code::ReadMismatch);
        if let Some((finding, reads)) = misread.zip(self.reads()) {
            reads.explain(finding, self.answerer);
        }
        findings
    }
}

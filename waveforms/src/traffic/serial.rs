//! The serial bus (HD66726 table 31 and figure 68).

use super::timing::{ReadPace, Symbol, Violations};
use super::{Byte, Event, Events, Misfit, Request, SerialByte};
use crate::pins::Wires;
use crate::time::{NS, Time};
use hd667xx_chips::{Bus, BusTiming, Spec, is_start_byte};

const CYCLE: Symbol = ("tSCYC", "the SCL cycle");
const HIGH: Symbol = ("tSCH", "SCL high");
const LOW: Symbol = ("tSCL", "SCL low");
const SELECT_SETUP: Symbol = ("tCSU", "CS* low before SCL");
const SELECT_HOLD: Symbol = ("tCH", "CS* low after SCL");
const DATA_SETUP: Symbol = ("tSISU", "SDA steady before SCL rises");
const DATA_HOLD: Symbol = ("tSIH", "SDA steady after SCL rises");

/// A transfer that was under way when the capture began is held back for this many bytes at most.
const HELD_LIMIT: usize = 4096;

#[derive(Clone, Copy, Default, PartialEq)]
enum Phase {
    #[default]
    StartByte,
    Writing,
    Reading,
    Ignoring,
}

/// The state that CS* clears.
#[derive(Clone, Default)]
struct Transfer {
    phase: Phase,
    rs: bool,
    bits: usize,
    byte_start: Time,
    /// SDA just before each rising edge, at it, and just before each falling edge.
    early: u8,
    late: u8,
    falling: u8,
    use_late: bool,
    /// In a read: the bits before the one that is on SDA.
    presented: Option<usize>,
    bad_start: Option<(Time, u8)>,
    selected_at: Option<Time>,
    rose: Option<Time>,
    fell: Option<Time>,
    /// Within a byte, so far: its end and its length.
    longest_cycle: (Time, Time),
}

#[derive(Clone)]
pub(super) struct Serial {
    pub timing: BusTiming,
    pub read_pace: ReadPace,
    /// Its end and its length.
    pub longest_cycle: (Time, Time),
    readable: bool,
    id: bool,
    pub resolution: Time,
    pub reports_ignored: bool,
    /// When the last whole byte began.
    pub last_byte_start: Time,
    /// That byte, until it is taken.
    pub new_byte: Option<SerialByte>,
    transfer: Transfer,
    data_changed: Option<Time>,
    /// The events of a first transfer whose start was not seen.
    held: Option<Events>,
}

impl Serial {
    pub fn new(spec: &Spec, id: bool) -> Self {
        let (timing, readable) = (spec.timing(Bus::Serial), spec.readable);
        Serial {
            timing,
            read_pace: ReadPace::default(),
            longest_cycle: (0, 0),
            readable,
            id,
            resolution: 0,
            reports_ignored: false,
            last_byte_start: 0,
            new_byte: None,
            transfer: Transfer::default(),
            data_changed: None,
            held: None,
        }
    }

    pub fn join(&mut self, now: Wires) {
        self.held = (!now.cs_n).then(Events::new);
    }

    pub fn request(&self) -> Option<Request> {
        let bits = self.transfer.presented?;
        Some(Request { rs: self.transfer.rs, index: bits / 8 - 1, bits_done: bits as u32 % 8 })
    }

    #[inline(always)]
    pub fn feed(
        &mut self,
        time: Time,
        before: Wires,
        now: Wires,
        events: &mut Events,
        violations: &mut Violations,
    ) {
        if before.reset_n != now.reset_n || (before.cs_n && !now.cs_n) {
            self.transfer =
                Transfer { selected_at: before.cs_n.then_some(time), ..Transfer::default() };
        }
        let ends = !before.cs_n && now.cs_n;
        if !now.cs_n || ends {
            // A coarse capture can show the last edge in the sample in which CS* rises.
            let rises = !before.e_wr_scl && now.e_wr_scl && (!ends || self.transfer.bits % 8 == 7);
            let falls = before.e_wr_scl && !now.e_wr_scl && !ends;
            let data_changes = before.rw_rd_sda != now.rw_rd_sda;
            if self.transfer.phase != Phase::Ignoring {
                self.measure(time, (rises, falls, data_changes), violations);
            }
            if rises {
                self.rise(time, before.rw_rd_sda, now.rw_rd_sda, events);
            } else if falls && self.transfer.bits > 0 {
                self.transfer.falling = self.transfer.falling << 1 | u8::from(before.rw_rd_sda);
                self.transfer.presented =
                    (self.transfer.phase == Phase::Reading).then_some(self.transfer.bits);
                self.explain_bad_start(events);
            }
        }
        if ends {
            let is_glitch = self.held.is_some() && self.transfer.bits < 8;
            if self.transfer.phase != Phase::Ignoring && !is_glitch {
                violations.check(SELECT_HOLD, self.transfer.rose, time, self.timing.select_hold);
            }
            self.explain_bad_start(events);
            let stray = (self.transfer.bits % 8) as u8;
            if !self.release_held(time, stray == 0, events)
                && stray > 0
                && self.transfer.phase != Phase::Ignoring
            {
                events.push((time, Event::PartialByte(stray)));
            }
            self.transfer = Transfer::default();
        }
    }

    #[inline(always)]
    fn measure(
        &mut self,
        time: Time,
        (rises, falls, data_changes): (bool, bool, bool),
        violations: &mut Violations,
    ) {
        let transfer = &mut self.transfer;
        let reading = transfer.phase == Phase::Reading;
        // The start byte of a read is itself written, up to the first edge after it.
        let clock = if reading && transfer.bits > 8 { self.timing.read } else { self.timing.write };
        if data_changes && !reading {
            let last_edge = if rises { Some(time) } else { transfer.rose };
            violations.check(DATA_HOLD, last_edge, time, self.timing.data_hold);
            self.data_changed = Some(time);
        }
        // The core fetches a byte while SCL is high before it. The first of RAM follows two dummies.
        let fetches = falls && transfer.bits >= 24 && transfer.bits.is_multiple_of(8);
        if reading && (rises || fetches) {
            let ReadPace { active, idle } = &mut self.read_pace;
            let (shortest, since) =
                if rises { (idle, transfer.fell) } else { (active, transfer.rose) };
            *shortest = since.map_or(*shortest, |since| (time - since).min(*shortest));
        }
        if rises {
            violations.check(CYCLE, transfer.rose, time, clock.cycle);
            violations.check(LOW, transfer.fell, time, clock.idle);
            violations.check(
                SELECT_SETUP,
                transfer.selected_at.take(),
                time,
                self.timing.select_setup,
            );
            if !reading {
                violations.check(DATA_SETUP, self.data_changed, time, self.timing.data_setup);
            }
            let cycle = transfer.rose.replace(time).map_or(0, |rose| time - rose);
            if cycle > transfer.longest_cycle.1 && !transfer.bits.is_multiple_of(8) {
                transfer.longest_cycle = (time, cycle);
            }
        } else if falls {
            violations.check(HIGH, transfer.rose, time, clock.active);
            transfer.fell = Some(time);
        }
    }

    fn rise(&mut self, time: Time, early: bool, late: bool, events: &mut Events) {
        let transfer = &mut self.transfer;
        if transfer.bits.is_multiple_of(8) {
            transfer.byte_start = time;
        }
        transfer.early = transfer.early << 1 | u8::from(early);
        transfer.late = transfer.late << 1 | u8::from(late);
        transfer.bits += 1;
        if !transfer.bits.is_multiple_of(8) {
            return;
        }
        self.last_byte_start = transfer.byte_start;
        if transfer.phase == Phase::StartByte {
            let coarse = self.resolution >= Time::from(self.timing.data_setup) * NS;
            transfer.use_late = coarse && is_start_byte(transfer.late);
        }
        let value = if transfer.use_late { transfer.late } else { transfer.early };
        // A transfer that the capture began in may be out of step, unless its start byte is right.
        let is_first = transfer.phase == Phase::StartByte;
        let is_in_step = self.held.is_none()
            || if is_first { is_start_byte(value) } else { transfer.phase != Phase::Ignoring };
        self.new_byte = is_in_step.then_some(SerialByte {
            start: transfer.byte_start,
            end: time,
            value,
            is_first,
        });
        let byte = || Byte {
            start: transfer.byte_start,
            rs: transfer.rs,
            value,
            index: transfer.bits / 8 - 2,
        };
        let is_ours = matches!(transfer.phase, Phase::Writing | Phase::Reading);
        if is_ours && transfer.longest_cycle.1 > self.longest_cycle.1 {
            self.longest_cycle = transfer.longest_cycle;
        }
        let event = match transfer.phase {
            Phase::Writing => Event::Write(byte()),
            Phase::Reading => Event::Read(byte()),
            Phase::Ignoring if self.reports_ignored && self.held.is_none() => Event::Ignored(value),
            Phase::Ignoring => return,
            Phase::StartByte => {
                transfer.rs = value & 2 != 0;
                transfer.phase = Phase::Ignoring;
                if !is_start_byte(value) {
                    transfer.bad_start = Some((time, value));
                    return;
                } else if (value & 4 != 0) != self.id {
                    Event::OtherId(value)
                } else if value & 1 == 0 {
                    transfer.phase = Phase::Writing;
                    return;
                } else if self.readable {
                    transfer.phase = Phase::Reading;
                    return;
                } else {
                    Event::BadStartByte(value, Misfit::Unexplained)
                }
            }
        };
        self.held.as_mut().unwrap_or(events).push((time, event));
        if self.held.as_ref().is_some_and(|held| held.len() >= HELD_LIMIT) {
            self.release_held(time, true, events);
        }
    }

    /// Waits for the falling edge after the byte, to see whether that edge would have fitted.
    #[inline]
    fn explain_bad_start(&mut self, events: &mut Events) {
        let Some((time, value)) = self.transfer.bad_start.take().filter(|_| self.held.is_none())
        else {
            return;
        };
        let misfit = if is_start_byte(self.transfer.falling) || is_start_byte(self.transfer.late) {
            Misfit::OtherEdge
        } else if is_start_byte(value.reverse_bits()) {
            Misfit::LsbFirst
        } else if is_start_byte(value << 1) {
            // One bit late: SDA changes after the rising edge, and SCL idles high.
            Misfit::OtherEdge
        } else {
            Misfit::Unexplained
        };
        events.push((time, Event::BadStartByte(value, misfit)));
    }

    /// Passes on the transfer that the capture began in, if it looks whole. Says whether there was one.
    fn release_held(&mut self, time: Time, whole_bytes: bool, events: &mut Events) -> bool {
        let Some(mut held) = self.held.take() else { return false };
        if whole_bytes && !held.is_empty() {
            events.append(&mut held);
        } else if self.transfer.bits > 0 {
            events.push((time, Event::Skipped(self.transfer.bits)));
        }
        true
    }

    pub fn finish(&mut self, time: Time, events: &mut Events) {
        if self.held.as_ref().is_some_and(Vec::is_empty) {
            self.release_held(time, false, events);
            return;
        }
        self.explain_bad_start(events);
        self.release_held(time, true, events);
        if !self.transfer.bits.is_multiple_of(8) && self.transfer.phase != Phase::Ignoring {
            events.push((time, Event::Skipped(self.transfer.bits % 8)));
        }
    }
}

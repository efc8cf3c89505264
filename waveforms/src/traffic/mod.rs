//! Turns the wires between host and chip into bytes, as the chip would take them.

mod parallel;
mod serial;
mod timing;

pub use timing::{Violation, Violations};

use crate::pins::Wires;
use crate::time::Time;
use hd667xx_chips::{Bus, Chip};

/// One byte on the bus.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Byte {
    /// When its first bit or nibble began.
    pub start: Time,
    /// The level of RS.
    pub rs: bool,
    /// What the wires carried.
    pub value: u8,
    /// How many bytes came before it since CS* fell; 0 on a parallel bus.
    pub index: usize,
}

/// What a start byte that is not `01110…` would have been on a host set up otherwise.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Misfit {
    /// It is right when read least significant bit first.
    LsbFirst,
    /// It is right when sampled on the falling edge.
    OtherEdge,
    /// Neither.
    Unexplained,
}

/// How the 4-bit bus showed itself to be out of step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Slip {
    /// RS or R/W changed between the nibbles of a byte.
    MixedByte,
    /// The fourth zero nibble in a row began a byte, so the chip dropped it.
    Resynchronised,
    /// The traffic stopped after half a byte.
    HalfByte,
}

/// Something that happened on the bus.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Event {
    /// RESET* fell (true) or rose.
    Reset(bool),
    /// The host wrote a byte.
    Write(Byte),
    /// The host read a byte.
    Read(Byte),
    /// A serial transfer began with this start byte, which has the other ID.
    OtherId(u8),
    /// A serial transfer began with this byte, which is no start byte.
    BadStartByte(u8, Misfit),
    /// CS* rose after this many bits of a byte.
    PartialByte(u8),
    /// The 4-bit bus is out of step.
    NibbleSlip(Slip),
    /// A nibble that is part of no byte, with its RS.
    LoneNibble(bool, u8),
    /// This many bits at the start or end of a capture belong to no whole transfer or byte.
    Skipped(usize),
}

/// The part of a byte that the host is reading.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Request {
    /// The level of RS.
    pub rs: bool,
    /// As in [`Byte::index`].
    pub index: usize,
    /// Bits of the byte that have been read already.
    pub bits_done: u32,
}

/// Decodes one bus of one chip, and measures its timing.
///
/// ```
/// use hd667xx_chips::{Bus, Chip};
/// use hd667xx_waveforms::pins::Wires;
/// use hd667xx_waveforms::time::US;
/// use hd667xx_waveforms::traffic::{Decoder, Event};
///
/// let mut decoder = Decoder::new(Chip::Hd66726, Bus::M68x8, false);
/// let mut events = Vec::new();
/// for (time, e) in [(0, false), (US, true), (2 * US, false)] {
///     let wires = Wires { reset_n: true, cs_n: false, rs: false, e_wr_scl: e, rw_rd_sda: false, db: 0x34 };
///     decoder.feed(time, wires, &mut events);
/// }
/// assert!(matches!(events[..], [(_, Event::Write(byte))] if byte.value == 0x34));
/// ```
pub struct Decoder {
    protocol: Protocol,
    before: Option<Wires>,
    violations: Violations,
    in_reset: Violations,
}

enum Protocol {
    Serial(serial::Serial),
    Parallel(parallel::Parallel),
}

/// Where a decoder puts what it finds.
pub type Events = Vec<(Time, Event)>;

impl Decoder {
    /// A decoder for a chip whose ID pin is `id`.
    pub fn new(chip: Chip, bus: Bus, id: bool) -> Self {
        let protocol = match bus {
            Bus::Serial => Protocol::Serial(serial::Serial::new(chip.spec(), id)),
            _ => Protocol::Parallel(parallel::Parallel::new(chip.spec(), bus)),
        };
        Decoder {
            protocol,
            before: None,
            violations: Violations::default(),
            in_reset: Violations::default(),
        }
    }

    /// Tells the decoder whether one nibble is now a whole data write, as on an HD66704 with SB=0.
    pub fn set_single_nibbles(&mut self, single: bool) {
        if let Protocol::Parallel(parallel) = &mut self.protocol {
            parallel.single_nibbles = single;
        }
    }

    /// Tells the decoder how finely the wires were sampled; 0, the default, is exactly.
    ///
    /// If that is too coarse to show the set-up time, data may change in the sample that latches it.
    pub fn set_resolution(&mut self, resolution: Time) {
        match &mut self.protocol {
            Protocol::Serial(serial) => serial.resolution = resolution,
            Protocol::Parallel(parallel) => parallel.resolution = resolution,
        }
    }

    /// How many parallel writes were taken to carry data that first shows in the latching sample.
    pub fn late_writes(&self) -> u64 {
        match &self.protocol {
            Protocol::Serial(_) => 0,
            Protocol::Parallel(parallel) => parallel.late_writes,
        }
    }

    /// Takes the wires as they are from `time` on.
    pub fn feed(&mut self, time: Time, now: Wires, events: &mut Events) {
        let Some(before) = self.before.replace(now) else {
            if !now.reset_n {
                events.push((time, Event::Reset(true)));
            }
            if let Protocol::Serial(serial) = &mut self.protocol {
                serial.join(now);
            }
            return;
        };
        // A chip in reset takes nothing, so no timing applies: pins chatter at power-up.
        let violations = if now.reset_n { &mut self.violations } else { &mut self.in_reset };
        match &mut self.protocol {
            Protocol::Serial(serial) => serial.feed(time, before, now, events, violations),
            Protocol::Parallel(parallel) => parallel.feed(time, before, now, events, violations),
        }
        if before.reset_n != now.reset_n {
            events.push((time, Event::Reset(!now.reset_n)));
        }
    }

    /// What the chip should be driving now.
    pub fn request(&self) -> Option<Request> {
        match &self.protocol {
            Protocol::Serial(serial) => serial.request(),
            Protocol::Parallel(parallel) => parallel.request(self.before?),
        }
    }

    /// Ends the traffic at `time`. `cut_off` says that more may have followed, as in a capture.
    pub fn finish(&mut self, time: Time, cut_off: bool, events: &mut Events) {
        match &mut self.protocol {
            Protocol::Serial(serial) => serial.finish(time, events),
            Protocol::Parallel(parallel) => parallel.finish(time, cut_off, events),
        }
    }

    /// The times so far that fell short of the chip's minimums.
    pub fn violations(&self) -> &Violations {
        &self.violations
    }
}

//! The bits of a serial bus, cut at the edges of CS*, whatever they mean.

use super::reading::{Reading, Sample, is_most};
use hd667xx_chips::{BusTiming, is_start_byte};
use hd667xx_waveforms::time::{NS, Time};
use hd667xx_waveforms::traffic::{Byte, Event};
use std::ops::Range;

/// What a start byte in its place adds to the merit of a reading.
pub const START_BITS: f32 = 5.0;

/// SDA around one rise of SCL.
#[derive(Clone, Copy)]
pub struct Bit {
    pub time: Time,
    /// Just before the rise, in its own sample, just before SCL falls again, and as it last fell.
    levels: [bool; 4],
}

/// Which of a bit's levels is read.
#[derive(Clone, Copy, PartialEq)]
pub enum Phase {
    Before,
    With,
    Falling,
    Earlier,
}

/// A byte, with the times of its first and last bit.
#[derive(Clone, Copy)]
pub struct Word {
    pub start: Time,
    pub end: Time,
    pub value: u8,
}

/// The whole bytes in `bits`.
pub fn words(bits: &[Bit], phase: Phase) -> impl Iterator<Item = Word> {
    bits.chunks_exact(8).map(move |bits| Word {
        start: bits[0].time,
        end: bits[7].time,
        value: bits.iter().fold(0, |value, bit| value << 1 | u8::from(bit.level(phase))),
    })
}

impl Bit {
    /// One that the wires lack.
    pub fn missing(time: Time, level: bool) -> Bit {
        Bit { time, levels: [level; 4] }
    }

    pub fn level(self, phase: Phase) -> bool {
        self.levels[phase as usize]
    }
}

/// Whether it is a start byte for the chip with this `id`.
pub fn addresses(byte: u8, id: bool) -> bool {
    is_start_byte(byte) && (byte & 4 != 0) == id
}

/// The events of the `payload` after the start byte `start`.
pub fn events(
    start: u8,
    payload: impl Iterator<Item = Word>,
) -> impl Iterator<Item = (Time, Event)> {
    payload.enumerate().map(move |(index, word)| {
        let byte = Byte { start: word.start, rs: start & 2 != 0, value: word.value, index };
        (word.end, if start & 1 == 0 { Event::Write(byte) } else { Event::Read(byte) })
    })
}

/// How often SDA changed.
#[derive(Clone, Copy, Default)]
pub struct Changes {
    pub all: usize,
    /// While SCL was high.
    pub while_high: usize,
    /// Within the hold time of its rise.
    pub within_hold: usize,
    /// As shortly before it.
    pub before_rise: usize,
}

/// A time in which CS* holds its level, and SCL rises at least once.
#[derive(Clone, Default)]
pub struct Frame {
    pub is_selected: bool,
    /// Its first and last instant.
    pub start: Time,
    pub end: Time,
    /// Whether an edge of CS* made those, and not a reset or the ends of the capture.
    pub is_opened: bool,
    pub is_closed: bool,
    pub bits: Range<usize>,
    pub changes: Changes,
    /// The level of RS at its last bit, for a host that has a D/C pin.
    pub rs: bool,
}

pub struct Frames {
    pub all: Vec<Frame>,
    pub bits: Vec<Bit>,
}

impl Frames {
    pub fn cut(samples: &[Sample], timing: BusTiming) -> Frames {
        let mut frames = Frames { all: Vec::new(), bits: Vec::with_capacity(samples.len() / 2) };
        let Some(&(start, first)) = samples.first() else { return frames };
        let mut open = Frame { is_selected: !first.cs_n, start, ..Frame::default() };
        let hold = Time::from(timing.data_hold) * NS;
        let mut at_fall = first.rw_rd_sda;
        for pair in samples.windows(2) {
            let [(_, before), (time, now)] = [pair[0], pair[1]];
            let rises = now.e_wr_scl && !before.e_wr_scl && now.reset_n;
            let bit =
                Bit { time, levels: [before.rw_rd_sda, now.rw_rd_sda, now.rw_rd_sda, at_fall] };
            if before.e_wr_scl && !now.e_wr_scl {
                at_fall = now.rw_rd_sda;
            }
            let is_hasty = rises && at_fall != before.rw_rd_sda && time - pair[0].0 < hold;
            open.changes.before_rise += usize::from(is_hasty);
            let is_edge = before.cs_n != now.cs_n;
            // A coarse capture can show a byte's last rise in the sample in which CS* moves.
            let ends_byte = (frames.bits.len() - open.bits.start) % 8 == 7;
            let is_late = is_edge && !ends_byte;
            if rises && !is_late {
                frames.bits.push(bit);
                open.rs = before.rs;
            }
            if is_edge || before.reset_n != now.reset_n {
                let bits = frames.bits.len()..0;
                let next = Frame {
                    is_selected: !now.cs_n,
                    start: time,
                    is_opened: is_edge,
                    bits,
                    ..Frame::default()
                };
                frames.close(std::mem::replace(&mut open, next), time, is_edge);
                frames.bits.extend((rises && is_late).then_some(bit));
            } else if before.rw_rd_sda != now.rw_rd_sda {
                open.changes.all += 1;
                if let Some(last) =
                    frames.bits[open.bits.start..].last_mut().filter(|_| now.e_wr_scl)
                {
                    last.levels[Phase::Falling as usize] = now.rw_rd_sda;
                    open.changes.while_high += 1;
                    open.changes.within_hold += usize::from(time - last.time < hold);
                }
            }
        }
        frames.close(open, samples[samples.len() - 1].0, false);
        frames
    }

    fn close(&mut self, frame: Frame, end: Time, is_closed: bool) {
        let bits = frame.bits.start..self.bits.len();
        if !bits.is_empty() {
            self.all.push(Frame { end, is_closed, bits, ..frame });
        }
    }

    pub fn bits(&self, frame: &Frame) -> &[Bit] {
        &self.bits[frame.bits.clone()]
    }

    /// The first byte of a frame, read at `phase`.
    pub fn opening(&self, frame: &Frame, phase: Phase) -> Option<u8> {
        words(self.bits(frame), phase).next().map(|word| word.value)
    }

    /// The phase at which a frame begins with a start byte, as the decoder takes it.
    pub fn phase(&self, frame: &Frame) -> Option<Phase> {
        let fits = |&phase: &Phase| self.opening(frame, phase).is_some_and(is_start_byte);
        [Phase::With, Phase::Before].into_iter().find(fits)
    }

    /// Whether it is a start byte and whole bytes after that.
    pub fn is_sound(&self, frame: &Frame) -> bool {
        (frame.bits.len().is_multiple_of(8) || !frame.is_closed) && self.phase(frame).is_some()
    }

    /// Whether it is sound, and has more than its start byte.
    pub fn is_transfer(&self, frame: &Frame) -> bool {
        self.is_sound(frame) && frame.bits.len() >= 16
    }

    /// Its whole bytes, as the decoder takes them.
    pub fn words(&self, frame: &Frame) -> impl Iterator<Item = Word> {
        words(self.bits(frame), self.phase(frame).unwrap_or(Phase::Before))
    }

    /// How SDA changes in the transfers that the host drives.
    pub fn changes(&self) -> Changes {
        let is_write =
            |frame: &&Frame| self.words(frame).next().is_none_or(|word| word.value & 0xF9 != 0x71);
        self.selected().filter(is_write).fold(Changes::default(), |sum, Frame { changes, .. }| {
            Changes {
                all: sum.all + changes.all,
                while_high: sum.while_high + changes.while_high,
                within_hold: sum.within_hold + changes.within_hold,
                before_rise: sum.before_rise + changes.before_rise,
            }
        })
    }

    /// The later byte that is a start byte in most transfers, counted from 0.
    pub fn misplaced_start(&self) -> Option<usize> {
        (1..4).find(|&place| {
            let has_it = |frame: &&Frame| {
                self.words(frame).nth(place).is_some_and(|word| word.value & 0xF9 == 0x70)
            };
            is_most(self.selected().filter(has_it).count(), self.selected().count().max(3))
        })
    }

    /// The frames with CS* low, but for one whose start the capture has cut off.
    pub fn selected(&self) -> impl Iterator<Item = &Frame> + Clone {
        let is_alone = self.all.len() == 1;
        let is_whole = move |frame: &Frame| frame.is_opened || is_alone || self.is_sound(frame);
        self.all.iter().filter(move |frame| frame.is_selected && is_whole(frame))
    }
}

impl Reading {
    /// Adds a transfer for the chip with this `id`, or counts it as left over if it is none.
    pub fn add(&mut self, id: bool, mut words: impl Iterator<Item = Word>) {
        match words.next().map(|word| word.value) {
            Some(start) if addresses(start, id) => {
                let known = self.events.len();
                self.events.extend(events(start, words));
                // Any device may begin each transfer alike, so only the first few count.
                let gain = if self.events.len() > known { START_BITS } else { 0.0 };
                self.signs = (self.signs + gain).min(4.0 * START_BITS);
            }
            // Another chip on the same wires.
            Some(start) if is_start_byte(start) => {}
            _ => self.left_over += 1 + words.count(),
        }
    }

    /// The frames with CS* low, as the chip with this `id` would take them.
    pub fn of(id: bool, frames: &Frames) -> Reading {
        let mut reading = Reading::default();
        frames.selected().for_each(|frame| reading.add(id, frames.words(frame)));
        reading
    }
}

//! The mistakes of a host on the serial bus.

use super::cause::{Cause, Evidence, Share};
use super::frames::{
    Bit, Frame, Frames, Phase, Reading, Word, addresses, events, is_start_byte, words,
};
use super::split::split;
use super::unmarked::guess_rs;
use super::window::{Window, is_most, median};
use hd667xx_chips::start_byte;
use hd667xx_waveforms::pins::Wires;
use hd667xx_waveforms::time::Time;

/// What a start byte in its place adds to the score of the traffic, in bits.
const START_BITS: f32 = 3.0;

pub struct Serial<'a> {
    window: &'a Window<'a>,
    frames: &'a Frames,
    id: bool,
    selected: Vec<&'a Frame>,
    /// Those of them that are no start byte with whole bytes after it.
    troubled: Vec<&'a Frame>,
}

fn starts(frames: &[&Frame]) -> Vec<Time> {
    frames.iter().map(|frame| frame.start).collect()
}

impl<'a> Serial<'a> {
    pub fn new(window: &'a Window<'a>, frames: &'a Frames) -> Self {
        let selected: Vec<_> = frames.selected().collect();
        let troubled = selected.iter().copied().filter(|frame| !frames.is_sound(frame)).collect();
        Serial { window, frames, id: window.setup.id, selected, troubled }
    }

    /// The transfers that are sound as they are.
    pub fn soundness(&self) -> Share {
        Share::of(self.selected.len() - self.troubled.len(), self.selected.len())
    }

    pub fn causes(&self) -> impl Iterator<Item = Evidence> {
        let rules = [
            Self::swapped_pins,
            Self::cs_inverted,
            Self::spi_mode,
            Self::other_id,
            Self::lsb_first,
            Self::cs_per_byte,
            Self::cs_early,
            Self::cs_left_low,
            Self::cs_never_high,
            Self::nine_bit_words,
            Self::no_start_byte,
        ];
        rules.into_iter().filter_map(|rule| rule(self))
    }

    fn evidence(&self, cause: Cause, times: Vec<Time>, reading: Reading) -> Option<Evidence> {
        self.window.evidence(cause, times, reading.events, reading.left_over)
    }

    fn first_byte(&self, frame: &Frame) -> Option<u8> {
        self.frames.words(frame).next().map(|word| word.value)
    }

    /// The sound frames as they are, and the others as `mend` adds them.
    fn reading(&self, mut mend: impl FnMut(&mut Reading, &Frame)) -> Reading {
        let mut reading = Reading::default();
        for frame in &self.selected {
            match self.frames.is_sound(frame) {
                true => reading.add(self.id, self.frames.words(frame)),
                false => mend(&mut reading, frame),
            }
        }
        reading
    }

    /// The troubled frames that `fit`, if they are most of them.
    fn most_troubled(&self, fit: impl Fn(&Frame) -> bool) -> Option<Vec<Time>> {
        let fitting: Vec<_> = self.troubled.iter().copied().filter(|frame| fit(frame)).collect();
        is_most(fitting.len(), self.troubled.len()).then(|| starts(&fitting))
    }

    fn is_own(&self, byte: Option<u8>) -> bool {
        byte.is_some_and(|byte| addresses(byte, self.id))
    }

    fn cs_inverted(&self) -> Option<Evidence> {
        let is_high =
            |frame: &&Frame| !frame.is_selected && frame.is_opened && frame.bits.len() >= 8;
        let high: Vec<_> = self.frames.all.iter().filter(is_high).collect();
        let is_transfer = |frame: &&Frame| self.frames.is_transfer(frame);
        let fitting: Vec<_> = high.iter().copied().filter(is_transfer).collect();
        let as_they_are = self.selected.iter().copied().filter(is_transfer).count();
        if !is_most(fitting.len(), high.len()) || 4 * as_they_are >= fitting.len() {
            return None;
        }
        let reading = Reading::of(self.id, self.frames, high);
        self.evidence(Cause::CsInverted, starts(&fitting), reading)
    }

    fn spi_mode(&self) -> Option<Evidence> {
        let is_write =
            |frame: &&&Frame| self.first_byte(frame).is_none_or(|byte| byte & 0xF9 != 0x71);
        let changes = self.selected.iter().filter(is_write).map(|frame| frame.changes);
        let all: usize = changes.clone().map(|changes| changes.all).sum();
        let while_high: usize = changes.clone().map(|changes| changes.while_high).sum();
        let at_rise: usize = changes.map(|changes| changes.within_hold).sum();
        let fitting = |phase| {
            self.selected
                .iter()
                .filter(|frame| self.is_own(self.frames.opening(frame, phase)))
                .count()
        };
        // In mode 1 a bit comes after the rise. In mode 2 it is there, and goes at once.
        let phase = match is_most(while_high, all) && all >= 3 {
            true if fitting(Phase::Falling) > fitting(Phase::Before) => Phase::Falling,
            true if 4 * at_rise >= all => Phase::Before,
            _ => return None,
        };
        is_most(fitting(phase), self.selected.len()).then_some(())?;
        let mut reading = Reading::default();
        self.selected
            .iter()
            .for_each(|frame| reading.add(self.id, words(self.frames.bits(frame), phase)));
        let is_late = phase == Phase::Falling && at_rise < while_high;
        self.evidence(Cause::SpiMode(is_late), starts(&self.selected), reading)
    }

    fn other_id(&self) -> Option<Evidence> {
        let is_other = |frame: &&Frame| self.frames.is_transfer(frame);
        if self.selected.iter().any(|frame| self.is_own(self.first_byte(frame))) {
            return None;
        }
        let fitting: Vec<_> = self.selected.iter().copied().filter(is_other).collect();
        is_most(fitting.len(), self.selected.len()).then_some(())?;
        let reading = Reading::of(!self.id, self.frames, self.selected.iter().copied());
        self.evidence(Cause::OtherId, starts(&fitting), reading)
    }

    fn lsb_first(&self) -> Option<Evidence> {
        let reversed = |frame: &Frame| {
            let words = words(self.frames.bits(frame), Phase::Before);
            words.map(|word| Word { value: word.value.reverse_bits(), ..word })
        };
        let times = self.most_troubled(|frame| {
            frame.bits.len() >= 16 && self.is_own(reversed(frame).next().map(|word| word.value))
        })?;
        let reading = self.reading(|reading, frame| reading.add(self.id, reversed(frame)));
        self.evidence(Cause::LsbFirst, times, reading)
    }

    fn cs_per_byte(&self) -> Option<Evidence> {
        let single = self.selected.iter().filter(|frame| frame.bits.len() == 8).count();
        if single < 2 || 10 * single < 9 * self.selected.len() {
            return None;
        }
        let words: Vec<_> =
            self.selected.iter().flat_map(|frame| self.frames.words(frame)).collect();
        // Nothing but start bytes is what is left when CS* rises a byte early.
        let start_bytes = words.iter().filter(|word| is_start_byte(word.value)).count();
        (4 * start_bytes < 3 * words.len()).then_some(())?;
        let found = split(&self.window.setup, &words);
        // Text from a host that sends no start bytes has its `p` and `r` too.
        let openings = found.plain_starts.len() + usize::from(found.reading.left_over == 0);
        let bits =
            self.window.firmware_score(&found.reading.events).bits() + START_BITS * openings as f32;
        let is_likely = match found.reading.left_over {
            0 => bits >= START_BITS,
            _ => {
                found.plain_starts.len() >= 2 && bits >= self.without_start_bytes().1.max(4.0) + 8.0
            }
        };
        is_likely.then_some(())?;
        let reading = Reading { events: found.reading.events, left_over: found.reading.left_over };
        self.evidence(Cause::CsPerByte, starts(&self.selected), reading)
    }

    /// The bits of `frame`, with those up to the end of a byte that run on at the same pace once CS*
    /// has risen. Says too whether SCL stops there.
    fn with_tail(&self, frame: &Frame, next: Option<&Frame>) -> Option<(&[Bit], bool)> {
        let next = next.filter(|next| !next.is_selected && next.start == frame.end)?;
        let run = &self.frames.bits[frame.bits.start..next.bits.end];
        let gaps = |bits: &'a [Bit]| bits.windows(2).map(|pair| pair[1].time - pair[0].time);
        let own = frame.bits.len();
        // As long as between two of its bytes, and the time that it takes to move CS*.
        let cycle = median(gaps(&run[..own.max(2)]))?;
        let patience = gaps(&run[..own]).max().unwrap_or(0).saturating_add(cycle.saturating_mul(3));
        let length = gaps(&run[own - 1..]).take_while(|&gap| gap <= patience).count();
        let missing = 8 - own % 8;
        (length >= missing).then(|| (&run[..own + missing], length == missing))
    }

    fn cs_early(&self) -> Option<Evidence> {
        let all = &self.frames.all;
        let whole =
            all.iter().enumerate().filter(|(_, frame)| frame.is_selected && frame.is_opened);
        let tails: Vec<_> =
            whole.map(|(at, frame)| (frame, self.with_tail(frame, all.get(at + 1)))).collect();
        let cut: Vec<_> =
            tails.iter().filter_map(|&(frame, bits)| Some((frame, bits?.0))).collect();
        if !is_most(cut.len(), tails.len()) {
            return None;
        }
        let mut reading = Reading::default();
        for &(frame, bits) in &tails {
            let phase = self.frames.phase(frame).unwrap_or(Phase::Before);
            reading.add(self.id, words(bits.map_or(self.frames.bits(frame), |bits| bits.0), phase));
        }
        // Another device may get a byte just after each transfer, so the tails must belong.
        let is_broken =
            |frame: &Frame| frame.bits.len() < 16 || !frame.bits.len().is_multiple_of(8);
        let broken = cut.iter().filter(|(frame, _)| is_broken(frame)).count();
        let gain = self.window.firmware_score(&reading.events).bits()
            - self.window.firmware_score(&self.window.events()).bits();
        let last = |bits: &[Bit]| words(bits, Phase::Before).last().map(|word| word.value);
        let differ = cut.len() == 1 || cut.iter().any(|(_, bits)| last(bits) != last(cut[0].1));
        let stopping = tails.iter().filter(|(_, bits)| bits.is_some_and(|bits| bits.1)).count();
        let is_likely = differ
            && 5 * stopping >= cut.len()
            && gain >= if stopping == cut.len() { 5.0 } else { 9.0 };
        (3 * broken >= cut.len() || is_likely).then_some(())?;
        self.evidence(Cause::CsEarly, cut.iter().map(|(frame, _)| frame.end).collect(), reading)
    }

    fn cs_left_low(&self) -> Option<Evidence> {
        let opener = start_byte(self.id, false, false);
        let is_write =
            |frame: &&Frame| self.first_byte(frame).is_some_and(|byte| byte & !2 == opener);
        let inner = |frame| {
            self.frames.words(frame).skip(2).filter(|word| word.value & !2 == opener).count()
        };
        let is_frequent = |starts: usize| starts > 0 && 2 * starts >= self.selected.len();
        if !is_frequent(self.selected.iter().copied().filter(is_write).map(inner).sum()) {
            return None;
        }
        // A host that raises CS* between an address and its data does so rightly.

        let is_switch = |pair: &&[&Frame]| {
            [self.first_byte(pair[0]), self.first_byte(pair[1])] == [Some(opener), Some(opener | 2)]
        };
        let switches = self.selected.windows(2).filter(is_switch).count();
        let (mut reading, mut times) = (Reading::default(), Vec::new());
        for frame in &self.selected {
            if is_write(frame) {
                let found = split(&self.window.setup, &Vec::from_iter(self.frames.words(frame)));
                reading.events.extend(found.reading.events);
                times.extend(found.plain_starts);
            } else {
                reading.add(self.id, self.frames.words(frame));
            }
        }
        let [mended, taken] = [&reading.events, &self.window.events()]
            .map(|events| self.window.firmware_score(events).bits());
        let gain = mended - taken + START_BITS * times.len() as f32;
        (is_frequent(times.len()) && 16 * switches <= times.len() && gain >= 10.0 && mended > 0.0)
            .then_some(())?;
        self.evidence(Cause::CsLeftLow, times, reading)
    }

    /// The same, in a capture that begins after CS* fell, at any bit of any byte.
    fn cs_never_high(&self) -> Option<Evidence> {
        let [frame] = self.troubled[..] else { return None };
        let bits = Some(self.frames.bits(frame))
            .filter(|_| !frame.is_opened && self.selected.len() == 1)?;
        let splits = (0..8.min(bits.len())).map(|skipped| {
            let found =
                split(&self.window.setup, &Vec::from_iter(words(&bits[skipped..], Phase::Before)));
            (self.window.firmware_score(&found.reading.events).bits(), found)
        });
        let (score, found) = splits.max_by(|a, b| a.0.total_cmp(&b.0))?;
        (found.plain_starts.len() >= 2 && score >= 16.0).then_some(())?;
        self.evidence(
            Cause::CsLeftLow,
            found.plain_starts,
            Reading { events: found.reading.events, left_over: found.reading.left_over },
        )
    }

    /// SCL, SDA and CS* are there, but not each on its own pin.
    fn swapped_pins(&self) -> Option<Evidence> {
        const ORDERS: [[usize; 3]; 5] = [[1, 0, 2], [0, 2, 1], [2, 1, 0], [1, 2, 0], [2, 0, 1]];
        let setup = self.window.setup;
        let is_hopeless = 2 * self.troubled.len() >= self.selected.len();
        ORDERS.into_iter().filter(|_| is_hopeless).find_map(|order| {
            let moved = self.window.samples.iter().map(|&(time, wires)| {
                let [e_wr_scl, rw_rd_sda, cs_n] =
                    order.map(|pin| [wires.e_wr_scl, wires.rw_rd_sda, wires.cs_n][pin]);
                (time, Wires { e_wr_scl, rw_rd_sda, cs_n, ..wires })
            });
            let frames = Frames::cut(&Vec::from_iter(moved), setup.chip.spec().timing(setup.bus));
            let is_transfer = |frame: &&Frame| frames.is_transfer(frame);
            let fitting: Vec<_> = frames.selected().filter(is_transfer).collect();
            (fitting.len() >= 2 && is_most(fitting.len(), frames.selected().count()))
                .then_some(())?;
            let reading = Reading::of(self.id, &frames, frames.selected());
            self.evidence(Cause::SwappedPins(order), starts(&fitting), reading)
        })
    }

    fn nine_bit_words(&self) -> Option<Evidence> {
        let times = self.most_troubled(|frame| frame.bits.len().is_multiple_of(9))?;
        // A transfer with a stray pulse of SCL can have that length too.
        let opened_rightly =
            self.troubled.iter().filter(|frame| self.frames.phase(frame).is_some());
        if is_most(opened_rightly.count(), self.troubled.len()) {
            return None;
        }
        let mut reading = Reading::default();
        for frame in &self.selected {
            if !frame.bits.len().is_multiple_of(9) {
                reading.add(self.id, self.frames.words(frame));
                continue;
            }
            for word in self.frames.bits(frame).chunks(9) {
                let start = start_byte(self.id, word[0].level(Phase::Before), false);
                reading.events.extend(events(start, words(&word[1..], Phase::Before)));
            }
        }
        (times.len() >= 3 || self.window.firmware_score(&reading.events).bits() >= 4.0)
            .then_some(())?;
        self.evidence(Cause::NineBitWords, times, reading)
    }

    /// Takes each troubled frame for instructions or data, as it reads best. Returns the score too.
    fn without_start_bytes(&self) -> (Reading, f32) {
        // Where most transfers lack it, a byte that looks like a start byte is only a letter.
        let trusts_starts = !is_most(self.troubled.len(), self.selected.len());
        let (mut reading, mut transfers, mut payloads) =
            (Reading::default(), Vec::new(), Vec::new());
        for frame in &self.selected {
            let mut words: Vec<_> = self.frames.words(frame).collect();
            let start =
                (trusts_starts && self.frames.is_sound(frame)).then(|| words.remove(0).value);
            if start.is_none() && !frame.bits.len().is_multiple_of(8) {
                reading.left_over += words.len() + 1;
                continue;
            }
            transfers.push((
                words.iter().map(|word| word.value).collect(),
                start.map(|start| start & 2 != 0),
            ));
            payloads.push((start, words));
        }
        let (levels, bits) = guess_rs(self.window.setup.chip, &transfers);
        for ((start, words), rs) in payloads.into_iter().zip(levels) {
            let start = start.unwrap_or(start_byte(self.id, rs, false));
            reading.events.extend(events(start, words.into_iter()));
        }
        (reading, bits)
    }

    fn no_start_byte(&self) -> Option<Evidence> {
        let times = self.most_troubled(|frame| frame.bits.len().is_multiple_of(8))?;
        let (reading, bits) = self.without_start_bytes();
        (bits >= 6.0).then_some(())?;
        self.evidence(Cause::NoStartByte, times, reading)
    }
}

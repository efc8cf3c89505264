//! One search over how the wires could be read.
//!
//! A reading undoes one or two causes. Its merit is its [`Score`] as firmware, with what the wires
//! themselves say for it, and less the bits that it takes to name it among all the others.

use super::cause::{Cause, Evidence};
use super::facts::Facts;
use super::lines::{CS, Line, RESET, RS, SECOND, STROBE, data_lines, lines};
use super::reading::{PROOF, Reading};
use super::window::Window;
use super::{parallel, serial};
use hd667xx_chips::{AnyChip, Bus};
use hd667xx_waveforms::firmware::{Origins, Run, Score};
use hd667xx_waveforms::pins::Wires;
use hd667xx_waveforms::traffic::{Event, Events};

/// How many bits a reading must be ahead of the capture as it stands, and of a rival.
const CLEARLY_BETTER: f32 = 6.0;
const AHEAD_OF_RIVAL: f32 = 3.0;
/// What a second cause costs besides its name.
const SECOND_CAUSE: f32 = 4.0;
/// The work after which no more pairs are tried, counted in samples that were read.
const BUDGET: usize = 6 << 20;
/// To score a reading takes about as long as to read this many.
const SCORING: usize = 4000;

/// How the traffic looks as it stands.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Look {
    Firmware,
    /// It is taken for firmware unless it has findings.
    Doubtful,
    Noise,
}

#[derive(Clone)]
struct Trial {
    causes: Vec<Cause>,
    score: Score,
    signs: f32,
    merit: f32,
}

/// A reading's runs of bytes, and its signs.
type Runs = (Vec<Run>, f32);

pub struct Search<'a> {
    window: &'a Window<'a>,
    facts: &'a Facts<'a>,
    /// The readings so far, by their causes before the bytes.
    known: Vec<(Vec<Cause>, Option<Runs>)>,
    work: usize,
    /// The bytes that are written as it stands.
    writes: usize,
}

/// How many bytes are written while RESET* is high.
fn writes(events: &Events) -> usize {
    let (mut is_held, mut count) = (false, 0);
    for (_, event) in events {
        match event {
            Event::Reset(held) => is_held = *held,
            Event::Write(_) => count += usize::from(!is_held),
            _ => {}
        }
    }
    count
}

impl Trial {
    /// Whether it is good enough to be named. The more that was undone, the better it must be.
    fn is_firmware(&self, is_serial: bool) -> bool {
        let Score { instructions, faults, has_lit, letters, text_bits, .. } = self.score;
        let is_alone = self.causes.len() == 1;
        // Start bytes in their places say much by themselves, unless they were hard to find.
        let has_starts =
            is_serial && self.signs > 0.0 && is_alone && self.causes[0].has_telling_starts();
        let least = match (has_starts, has_lit) {
            (true, _) => 0.5,
            _ if self.is_flawless_chip() => 1.0,
            (false, true) => 1.5,
            (false, false) => 2.3,
        };
        // Where bits are lost, any byte has more ways to be right.
        let lost = self.causes.iter().filter(|cause| cause.loses_bits()).count();
        let least = least + 0.6 * (lost + self.causes.len().saturating_sub(1)) as f32;
        let is_sound = 16 * faults <= instructions + 8 && self.score.bits_each() >= least;
        match is_alone {
            true => {
                is_sound
                    || self.signs >= PROOF
                    || instructions == 0 && self.signs > 0.0 && self.causes[0].has_telling_starts()
            }
            // Among so many pairs some look sound by chance, but those show nothing.
            false => is_sound && (has_lit || letters >= 8 && text_bits >= letters as f32),
        }
    }

    fn is_flawless_chip(&self) -> bool {
        matches!(self.causes[..], [Cause::Chip(_)])
            && self.score.faults == 0
            && self.score.instructions >= 8
    }

    fn look(&self, chip: AnyChip) -> Look {
        // Segments are in DDRAM too, and may be any pattern.
        let has_no_text =
            self.score.letters >= 32 && self.score.text_bits < 2.0 && !chip.spec().has_segment_rows;
        let (Score { instructions, faults, has_lit, .. }, each) =
            (self.score.clone(), self.score.bits_each());
        match instructions {
            _ if has_no_text => Look::Noise,
            4.. if each < 0.0 && faults > 0 && self.score.instruction_bits < -4.0 => Look::Noise,
            4.. if each < 0.8 || faults >= 2 && 6 * faults > instructions => Look::Doubtful,
            10.. if each < 2.1 && !has_lit => Look::Doubtful,
            _ => Look::Firmware,
        }
    }
}

impl<'a> Search<'a> {
    pub fn new(window: &'a Window<'a>, facts: &'a Facts<'a>) -> Self {
        Search { window, facts, known: Vec::new(), work: 0, writes: writes(&window.events()) }
    }

    fn has_write(&self, rs: bool) -> bool {
        self.window
            .seen
            .iter()
            .any(|seen| matches!(seen.event, Event::Write(byte) if byte.rs == rs))
    }

    /// Every single cause that the wires leave open. Traffic that `is_clean` has its clock right.
    fn candidates(&self, is_clean: bool, has_faults: bool) -> Vec<Cause> {
        use Cause::*;
        let (setup, mut all) = (self.window.setup, Vec::new());
        let (wires, data) = (lines(&setup), data_lines(&setup));
        for (place, &a) in wires.iter().enumerate() {
            // A data line can pass for RS, but not for a strobe. SCL's other edge has a cause of its own.
            let others = wires[place + 1..].iter().filter(|&&b| a >= RS || b <= RS);
            all.extend(others.map(|&b| Swapped(a, b)).chain((a != STROBE).then_some(Inverted(a))));
            all.extend(self.facts.stuck(a).filter(|_| a <= RS).map(|level| Stuck(a, level)));
        }
        for (a, b) in self.facts.bridged().into_iter().filter(|pair| pair.1 < RS) {
            all.extend([false, true].map(|winner| Bridged(a, b, Some(winner))));
        }
        if setup.bus == Bus::Serial {
            all.extend([
                SpiMode(true),
                OtherId,
                LsbFirst,
                CsPerByte,
                CsWithin,
                CsEarly,
                CsLeftLow,
                NineBitWords,
                NoStartByte,
                SpiMode(false),
            ]);
            all.extend(
                self.window.frames.into_iter().flat_map(serial::start_byte_pairs).map(StartBytes),
            );
            all.extend((-3..8).filter(|&bits| bits != 0).map(Shift));
        } else {
            all.extend([OtherStrobes, WritesAsReads, SerialTraffic, ReversedData, InvertedData]);
            all.extend([1, data.len() as u8 - 1].map(RotatedData));
            all.extend([NibbleOrder, Late(RS, 1), Late(data.start, 1)]);
            all.extend((data.len() == 4).then_some(Late(RS, 2)));
            all.extend((data.len() == 8).then_some(FourBits));
            all.extend(
                (self.window.has_second && parallel::rests_active(self.window))
                    .then_some(Inverted(STROBE)),
            );
        }
        // With no reads to mend, another R/W would only hide writes.
        let has_reads = self.writes == 0
            || self.window.seen.iter().any(|seen| matches!(seen.event, Event::Read(_)));
        all.retain(|cause| {
            has_reads || data.is_empty() || !matches!(cause, Swapped(RS, SECOND) | Inverted(SECOND))
        });
        // CS* and the strobe only gate each other, so the chip minds their swap only if E then rests high.
        all.retain(|cause| {
            *cause != Swapped(STROBE, CS)
                || data.is_empty()
                || parallel::is_gated_at_rest(self.window)
        });
        let has_bus =
            |chip: &&AnyChip| chip.spec().buses.contains(&setup.bus) && **chip != setup.chip;
        // Bytes that are out of step have faults on any chip.
        let may_be_other = (has_faults || self.writes == 0) && !self.window.has_slipped();
        all.extend(
            AnyChip::BUILT_IN
                .iter()
                .filter(has_bus)
                .filter(|_| may_be_other)
                .map(|&chip| Chip(chip)),
        );
        let is_quiet = |cause: &Cause| {
            matches!(
                cause,
                CsEarly
                    | CsLeftLow
                    | Late(..)
                    | OtherStrobes
                    | Inverted(STROBE)
                    | WritesAsReads
                    | Stuck(..)
                    | StartBytes(_)
            )
        };
        all.retain(|cause| !is_clean || cause.is_of_bytes() || is_quiet(cause));
        all
    }

    /// The traffic without the causes that lie before its bytes. With `origins` it is without any.
    fn read(&self, causes: &[Cause], origins: Option<&Origins>) -> Option<Reading> {
        let of_wires = Vec::from_iter(causes.iter().filter(|cause| cause.is_of_wires()));
        let rewire = |wires: Wires| {
            Wires::from_bits(
                of_wires.iter().fold(wires.to_bits(), |bits, cause| cause.on_lines(bits, 0..0)),
            )
        };
        let samples = self.window.samples.iter().take_while(|_| !of_wires.is_empty());
        let samples = Vec::from_iter(samples.map(|&(time, wires)| (time, rewire(wires))));
        let rewired = Window { samples: &samples, seen: &[], frames: None, ..*self.window };
        let window = if of_wires.is_empty() { self.window } else { &rewired };
        match window.setup.bus {
            Bus::Serial => serial::read(window, causes),
            _ => parallel::read(window, causes, origins),
        }
        // To make the noise go unheard does not explain it.
        .filter(|one| {
            (one.events.len() > one.left_over || causes.is_empty())
                && (of_wires.is_empty()
                    || causes.contains(&Cause::Inverted(STROBE))
                    || 2 * writes(&one.events) > self.writes)
        })
    }

    fn origins(&self, causes: &[Cause]) -> Origins {
        let data = data_lines(&self.window.setup);
        let through = |byte: u8, cause: &Cause| {
            let on_lines = |value: u8| {
                (cause.on_lines(u16::from(value) << data.start, data.clone()) >> data.start) as u8
            };
            match cause {
                Cause::NibbleOrder => byte.rotate_left(4),
                _ if data.len() == 4 => on_lines(byte >> 4) << 4 | on_lines(byte & 15),
                _ => on_lines(byte),
            }
        };
        Origins::of(|byte| causes.iter().filter(|cause| cause.is_of_bytes()).fold(byte, through))
    }

    fn attempt(&mut self, causes: &[Cause]) -> Option<Trial> {
        let early = Vec::from_iter(causes.iter().copied().filter(|cause| !cause.is_of_bytes()));
        let place = self.known.iter().position(|known| known.0 == early).unwrap_or_else(|| {
            let reading = self.read(&early, None);
            self.work += self.window.samples.len();
            self.known
                .push((early.clone(), reading.map(|one| (Run::all_in(&one.events), one.signs))));
            self.known.len() - 1
        });
        let (runs, signs) = self.known[place].1.as_ref()?;
        let chip = causes.iter().find_map(|cause| cause.chip()).unwrap_or(self.window.setup.chip);
        let origins = (early.len() < causes.len()).then(|| self.origins(causes));
        let mut score = Score::of(chip, runs, origins.as_ref());
        if *signs >= PROOF {
            score.instruction_bits = score.instruction_bits.max(0.0);
        }
        let cost = causes.iter().map(|cause| cause.cost()).sum::<f32>()
            + if causes.len() > 1 { SECOND_CAUSE } else { 0.0 };
        self.work += SCORING;
        Some(Trial {
            causes: causes.to_vec(),
            signs: *signs,
            merit: score.bits() + signs - cost,
            score,
        })
    }

    /// The capture as it stands. A 4-bit bus that has slipped has a finding that says so, and
    /// so counts at its best step.
    fn as_it_stands(&mut self) -> Trial {
        let score = self.window.own_score();
        let taken = Trial { causes: Vec::new(), signs: 0.0, merit: score.bits(), score };
        let steps = [self.attempt(&[]), self.attempt(&[Cause::OtherStep])];
        steps
            .into_iter()
            .flatten()
            .fold(taken, |best, one| if one.merit > best.merit { one } else { best })
    }

    /// To turn round a line that never moves is to find it stuck.
    fn named(&self, cause: Cause) -> Cause {
        let bus = self.window.setup.bus;
        let stuck = |line: Line| self.facts.stuck(line).map(|level| Cause::Stuck(line, level));
        match cause {
            Cause::Inverted(SECOND)
                if bus != Bus::Serial && !bus.is_i80() && stuck(SECOND).is_some() =>
            {
                Cause::WritesAsReads
            }
            Cause::Inverted(line @ (SECOND | CS | RESET)) => stuck(line).unwrap_or(cause),
            _ => cause,
        }
    }

    /// The evidence for the reading that is clearly the best, or else how the traffic looks.
    /// If the capture has shown a cause before, `only` that is tried.
    pub fn run(mut self, is_troubled: bool, only: Option<&[Cause]>) -> Result<Evidence, Look> {
        let (own, is_serial) = (self.as_it_stands(), self.window.setup.bus == Bus::Serial);
        let look = own.look(self.window.setup.chip);
        let is_plain =
            own.score.faults == 0 && (own.score.instructions == 0 || own.score.bits_each() >= 1.5);
        let has_both =
            self.writes > 0 && self.has_write(true) && (is_serial || self.has_write(false));
        let is_clean = !is_troubled && is_plain && has_both;
        let singles =
            self.candidates(is_clean && only.is_none(), own.score.faults > 0 || only.is_some());
        if let Some(causes) = only {
            let trial =
                self.attempt(causes).filter(|_| causes.iter().all(|cause| singles.contains(cause)));
            let holds =
                |trial: &Trial| trial.score.bits() + trial.signs >= own.merit - CLEARLY_BETTER;
            return trial.filter(holds).and_then(|trial| self.evidence(&trial, false)).ok_or(look);
        }

        let mut trials = Vec::from_iter(singles.iter().filter_map(|&cause| self.attempt(&[cause])));
        let merit = |cause: &Cause| {
            trials.iter().find(|one| one.causes == [*cause]).map_or(f32::MIN, |one| one.merit)
        };
        let mut ranked = Vec::from_iter(singles.iter().map(|cause| (*cause, merit(cause))));
        ranked.sort_by(|a, b| b.1.total_cmp(&a.1));
        for (place, &(first, _)) in
            ranked.iter().enumerate().filter(|(_, first)| !is_clean || first.1 > own.merit)
        {
            for &(second, _) in
                ranked[place + 1..].iter().filter(|second| first.goes_with(second.0))
            {
                trials.extend(if self.work < BUDGET {
                    self.attempt(&[first, second])
                } else {
                    None
                });
            }
        }

        // Data can look like anything, so it may not win against the instructions.
        let framing = |trial: &Trial| {
            trial.score.instruction_bits + trial.signs.max(0.0)
                - if trial.causes.iter().any(|cause| cause.chip().is_some()) { 5.0 } else { 0.0 }
        };
        // Firmware that works is not to be bettered by a few of its many bits.
        let works = own.score.works();
        let bar = |one: &Trial| {
            own.merit.max(0.0) * if works && one.signs <= own.signs { 1.1 } else { 1.0 }
                + CLEARLY_BETTER
        };
        trials.retain(|one| one.merit >= bar(one) && framing(one) >= framing(&own) - 2.0);
        trials.sort_by(|a, b| b.merit.total_cmp(&a.merit));
        // Dots that are taken for instructions add up. Their number may not outdo a chip that fits.
        if let Some(fit) = trials.iter().find(|one| one.is_flawless_chip()) {
            let (merit, each) = (fit.merit, fit.score.bits_each());
            trials.retain(|one| {
                one.merit <= merit || one.score.faults == 0 || one.score.bits_each() >= each
            });
        }
        let Some(best) = trials.first() else { return Err(look) };
        let codes = |trial: &Trial| {
            Vec::from_iter(trial.causes.iter().map(|&cause| self.named(cause).code()))
        };
        let is_near = |one: &&Trial| {
            one.merit > best.merit - AHEAD_OF_RIVAL && one.score.bits() != best.score.bits()
        };
        let (alike, rivals): (Vec<_>, Vec<_>) =
            trials.iter().filter(is_near).partition(|one| codes(one).contains(&codes(best)[0]));
        let evidence = self
            .evidence(best, !alike.is_empty())
            .filter(|_| best.is_firmware(is_serial) && rivals.is_empty());
        evidence.ok_or(if best.merit > own.merit + 2.0 * CLEARLY_BETTER {
            Look::Noise
        } else {
            look
        })
    }

    fn evidence(&self, trial: &Trial, is_open: bool) -> Option<Evidence> {
        let reading = self.read(&trial.causes, Some(&self.origins(&trial.causes)))?;
        let is_told =
            trial.causes.iter().all(|cause| !cause.loses_bits() && cause.chip().is_none());
        let mut named = Vec::from_iter(trial.causes.iter().map(|&cause| self.named(cause)));
        // It is our reading that turns a CS* that never falls into one that never rises.
        if named.contains(&Cause::Stuck(CS, true)) {
            named.retain(|&cause| cause != Cause::CsLeftLow);
        }
        let evidence = self.window.evidence(named[0], reading)?;
        Some(Evidence {
            also: named.get(1).copied(),
            undone: trial.causes.clone(),
            is_open,
            mended: evidence.mended.filter(|_| is_told),
            ..evidence
        })
    }
}

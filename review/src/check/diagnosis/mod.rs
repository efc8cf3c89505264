//! Finds the one cause that explains a whole capture.
//!
//! Each rule mends the traffic as if one mistake had not been made, and holds only if most of it then
//! makes sense. The wires are examined a stretch at a time, so that memory stays bounded.

mod cause;
mod frames;
mod parallel;
mod pulses;
mod sense;
mod serial;
mod split;
mod step;
mod stretch;
mod unmarked;

pub use cause::{Cause, Evidence};
pub use step::begins_within_byte;

use super::follower::Seen;
use frames::Frames;
use hd667xx_chips::Bus;
use hd667xx_model::Outcome;
use hd667xx_script::Setup;
use hd667xx_waveforms::pins::Wires;
use hd667xx_waveforms::time::Time;
use hd667xx_waveforms::traffic::Event;
use serial::Serial;
use stretch::{Sample, Stretch, is_byte};

/// A stretch ends between transfers once it has this many samples, and anywhere at twice as many.
const STRETCH: usize = 1 << 17;

/// What the stretches so far have shown.
#[derive(Clone, Default)]
struct Tally {
    /// Each with the weight of the stretches in which it was the cause.
    causes: Vec<(Evidence, usize)>,
    /// The samples of all stretches, and of those with a cause or an unsound transfer.
    weight: usize,
    suspect_weight: usize,
    /// The bytes that the chip took in stretches that had neither.
    sound_bytes: u64,
    /// So many of so many serial transfers were sound.
    transfers: [u64; 2],
    /// Where the first stretch ended, if there is another.
    first_end: Option<Time>,
}

/// The end of a diagnosis.
pub enum Verdict {
    /// With the time up to which its traffic was mended, unless that is all of it.
    Cause(Evidence, Option<Time>),
    /// Only so many of so many serial transfers are sound, and nothing explains it.
    Unexplained([u64; 2]),
    Nothing,
}

pub struct Diagnosis {
    setup: Setup,
    samples: Vec<Sample>,
    seen: Vec<Seen>,
    tally: Tally,
    /// The capture's resolution, as far as it is known yet.
    pub resolution: Option<Time>,
    pub begins_within_byte: bool,
}

impl Diagnosis {
    pub fn new(setup: Setup) -> Self {
        let (samples, seen, tally) = Default::default();
        Diagnosis { setup, samples, seen, tally, resolution: None, begins_within_byte: false }
    }

    /// Takes the wires, once the events of all earlier ones have come.
    #[inline]
    pub fn wires(&mut self, time: Time, wires: Wires) {
        if self.samples.len() >= STRETCH {
            self.end_stretch_if_idle();
        }
        self.samples.push((time, wires));
    }

    pub fn event(&mut self, seen: &Seen) {
        self.seen.push(*seen);
    }

    fn end_stretch_if_idle(&mut self) {
        let (time, wires) = self.samples[self.samples.len() - 1];
        let is_idle = match self.setup.bus {
            Bus::Serial => wires.cs_n,
            _ => self.seen.last().is_some_and(|seen| seen.time == time && is_byte(&seen.event)),
        };
        if is_idle || self.samples.len() >= 2 * STRETCH {
            let mut tally = std::mem::take(&mut self.tally);
            tally.add(&self.stretch(self.resolution));
            tally.first_end.get_or_insert(time);
            (self.tally, self.begins_within_byte) = (tally, false);
            self.samples.drain(..self.samples.len() - 1);
            self.seen.clear();
        }
    }

    fn stretch(&self, resolution: Option<Time>) -> Stretch<'_> {
        let Diagnosis { setup, ref samples, ref seen, begins_within_byte, .. } = *self;
        Stretch { setup, samples, seen, resolution, begins_within_byte }
    }

    /// The verdict if the traffic ends here.
    pub fn verdict(&self, resolution: Option<Time>) -> Verdict {
        let mut tally = self.tally.clone();
        tally.add(&self.stretch(resolution));
        let holds = |(evidence, weight): &(Evidence, usize)| match evidence.cause {
            // These leave every transfer sound, so all other stretches speak against them.
            Cause::SwappedDataLines | Cause::CsLeftLow | Cause::OtherId => {
                2 * weight >= tally.weight
            }
            _ => 2 * weight >= tally.suspect_weight,
        };
        let named =
            tally.causes.into_iter().filter(holds).min_by_key(|(evidence, _)| evidence.cause);
        match (named, tally.transfers) {
            (Some((mut evidence, _)), _) => {
                if evidence.cause.mends_traffic() {
                    evidence.share = evidence.share.map(|count| count + tally.sound_bytes);
                }
                Verdict::Cause(evidence, tally.first_end)
            }
            (None, [sound, all]) if 2 * sound < all => Verdict::Unexplained([sound, all]),
            _ => Verdict::Nothing,
        }
    }
}

impl Tally {
    fn add(&mut self, stretch: &Stretch) {
        let Setup { chip, bus, .. } = stretch.setup;
        let frames =
            (bus == Bus::Serial).then(|| Frames::cut(stretch.samples, chip.spec().timing(bus)));
        let serial = frames.as_ref().map(|frames| Serial::new(stretch, frames));
        let [sound, all] = serial.as_ref().map_or([0; 2], Serial::soundness);
        let mut found = pulses::causes(stretch, frames.as_ref(), sound < all);
        match serial {
            Some(serial) => found.extend(serial.causes()),
            None => found.extend(parallel::causes(stretch)),
        }
        found.extend(only_dummy_reads(stretch).filter(|_| 2 * sound >= all));

        let weight = stretch.samples.len();
        let first = found.into_iter().min_by_key(|evidence| evidence.cause);
        self.transfers = [self.transfers[0] + sound, self.transfers[1] + all];
        self.weight += weight;
        match first.is_some() || sound < all {
            true => self.suspect_weight += weight,
            false => {
                self.sound_bytes +=
                    stretch.seen.iter().filter(|seen| is_byte(&seen.event)).count() as u64
            }
        }
        let Some(mut new) = first else { return };
        match self.causes.iter_mut().find(|(old, _)| old.cause.is_like(new.cause)) {
            Some((old, total)) => {
                old.share = [0, 1].map(|part| old.share[part] + new.share[part]);
                (old.count, *total) = (old.count + new.count, *total + weight);
            }
            None => {
                // Only the first stretch begins with a chip whose state is known.
                new.mended.take_if(|_| self.first_end.is_some());
                self.causes.push((new, weight));
            }
        }
    }
}

fn only_dummy_reads(stretch: &Stretch) -> Option<Evidence> {
    let is_serial = stretch.setup.bus == Bus::Serial;
    // Each read of RAM, with when it began and whether it got past its dummies.
    let mut reads: Vec<(Time, bool)> = Vec::new();
    for seen in stretch.seen.iter().filter(|seen| seen.outcome == Outcome::Done) {
        let (Event::Read(byte), Some(answer)) = (seen.event, seen.answer) else { continue };
        if answer.dummy && (!is_serial || byte.index == 0) {
            reads.push((byte.start, false));
        } else if let Some(read) = reads.last_mut().filter(|_| byte.rs && !answer.dummy) {
            read.1 = true;
        }
    }
    let stunted: Vec<_> = reads.iter().filter(|read| !read.1).collect();
    let (at, share) = (stunted.first()?.0, [stunted.len(), reads.len()].map(|count| count as u64));
    let evidence = Evidence { cause: Cause::OnlyDummyReads, at, count: 1, share, mended: None };
    let has_slipped = stretch.seen.iter().any(|seen| matches!(seen.event, Event::NibbleSlip(_)));
    (2 * share[0] > share[1] && !has_slipped).then_some(evidence)
}

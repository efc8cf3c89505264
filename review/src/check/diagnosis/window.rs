//! A window of the traffic.

use super::cause::{Cause, Evidence};
use super::frames::Frames;
use super::reading::{Reading, Sample, is_byte};
use crate::follower::Seen;
use hd667xx_script::AnySetup;
use hd667xx_waveforms::firmware::{Run, Score};
use hd667xx_waveforms::time::Time;
use hd667xx_waveforms::traffic::{Event, Events};

#[derive(Clone, Copy)]
pub struct Window<'a> {
    pub setup: AnySetup,
    pub samples: &'a [Sample],
    /// What the chip made of them.
    pub seen: &'a [Seen],
    /// Their transfers, if a serial bus has been cut into those already.
    pub frames: Option<&'a Frames>,
    /// Which of the wires are x, from a time on.
    pub undefined: &'a [Sample],
    /// A capture's. Simulated wires are exact, and have no faults of a capture.
    pub resolution: Option<Time>,
    /// Its first nibble ends a byte from before the capture.
    pub begins_within_byte: bool,
    /// R/W or RD* was captured. If not, it only stands at the level for writing.
    pub has_second: bool,
}

impl Window<'_> {
    /// The traffic as the chip took it.
    pub fn events(&self) -> Events {
        self.seen.iter().map(|seen| (seen.time, seen.event)).collect()
    }

    /// Whether the chip has taken anything but whole bytes and resets.
    pub fn is_troubled(&self) -> bool {
        !self.seen.iter().all(|seen| {
            is_byte(&seen.event) || matches!(seen.event, Event::Reset(_) | Event::Skipped(_))
        })
    }

    /// Its first samples, up to the end of a transfer.
    pub fn start(&self, count: usize) -> Self {
        let rest = self.samples[count..].iter().position(|sample| sample.1.cs_n);
        let samples = &self.samples[..rest.map_or(self.samples.len(), |rest| count + rest + 1)];
        let seen = &self.seen
            [..self.seen.partition_point(|seen| seen.time <= samples[samples.len() - 1].0)];
        Window { samples, seen, ..*self }
    }

    pub fn has_slipped(&self) -> bool {
        self.seen.iter().any(|seen| matches!(seen.event, Event::NibbleSlip(_)))
    }

    pub fn score(&self, events: &[(Time, Event)]) -> Score {
        Score::of(self.setup.chip, &Run::all_in(events), None)
    }

    /// The score of the traffic as the chip took it.
    pub fn own_score(&self) -> Score {
        self.score(&self.events())
    }

    /// The evidence for a cause, without which the traffic is this `reading`.
    pub fn evidence(
        &self,
        cause: Cause,
        Reading { mut events, mut times, .. }: Reading,
    ) -> Option<Evidence> {
        if times.is_empty() {
            times.push(events.iter().find(|(_, event)| is_byte(event))?.0);
        }
        if !events.iter().any(|(_, event)| matches!(event, Event::Reset(_))) && !cause.is_of_reset()
        {
            events.extend(self.events().into_iter().filter(|one| matches!(one.1, Event::Reset(_))));
        }
        events.sort_by_key(|&(time, _)| time);
        Some(Evidence { mended: Some(events), ..Evidence::at(cause, times)? })
    }
}

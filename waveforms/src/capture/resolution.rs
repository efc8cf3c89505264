//! Works out the sample period of a file that does not declare one.

use std::collections::BTreeSet;

use crate::time::{NS, Time};

/// How many different gaps are kept. The shortest say the most about the period.
const KEPT: usize = 1024;
/// How far rounding both its ends can move a gap.
const ROUNDING: f64 = NS as f64;
/// Periods under this fit nearly any gap once rounding is allowed for.
const FINEST: Time = 4 * NS;
/// The most samples that the shortest gap is tried as.
const MOST_SAMPLES: u64 = 1 << 16;

/// The gaps between a file's timestamps.
pub struct Gaps {
    divisor: Time,
    shortest: BTreeSet<Time>,
    /// A cache that spares most gaps the division and the set.
    recent: [Time; 256],
}

impl Gaps {
    pub fn new() -> Gaps {
        Gaps { divisor: 0, shortest: BTreeSet::new(), recent: [0; 256] }
    }

    #[inline]
    pub fn add(&mut self, gap: Time) {
        let slot = &mut self.recent[(gap.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 56) as usize];
        if std::mem::replace(slot, gap) == gap {
            return;
        }
        let mut other = gap;
        while self.divisor != 0 {
            (other, self.divisor) = (self.divisor, other % self.divisor);
        }
        self.divisor = other;
        if self.shortest.len() < KEPT {
            self.shortest.insert(gap);
        } else if self.shortest.last() > Some(&gap) && self.shortest.insert(gap) {
            self.shortest.pop_last();
        }
    }

    /// The largest period of which every gap is a multiple, or 0 without gaps.
    ///
    /// Exporters round their timestamps, and the gaps then share no divisor over 4 ns. In that case
    /// each gap is taken to be off by up to 1 ns, and a period is fitted to the shortest ones. So
    /// 24 MHz, stamped in whole nanoseconds, gives 41.7 ns.
    pub fn period(&self) -> Time {
        // Rounded times share no large divisor, so one that is there is real.
        let Some(&first) = self.shortest.first().filter(|_| self.divisor <= FINEST) else {
            return self.divisor;
        };
        (1..=(first / FINEST).min(MOST_SAMPLES))
            .find_map(|samples| self.fit(first as f64, samples as f64))
            .filter(|&period| period > self.divisor + NS)
            .unwrap_or(self.divisor)
    }

    /// The period, if the gaps allow the shortest to be that many samples.
    fn fit(&self, first: f64, samples: f64) -> Option<Time> {
        let (mut low, mut high) = ((first - ROUNDING) / samples, (first + ROUNDING) / samples);
        for &gap in &self.shortest {
            let (least, most) = (gap as f64 - ROUNDING, gap as f64 + ROUNDING);
            let (fewest, count) = ((least / high).ceil(), (most / low).floor());
            if count < fewest {
                return None;
            }
            // A gap that several counts fit says nothing.
            if count == fewest {
                (low, high) = (low.max(least / count), high.min(most / count));
            }
        }
        Some(((low + high) / 2.0).round() as Time)
    }
}

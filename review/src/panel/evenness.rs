//! Checks that all rows and all frames are alike while the glass is on.

use super::remarks::Remarks;
use super::scan::Latch;
use crate::Code;
use hd667xx_io::counted;
use hd667xx_waveforms::time::{Time, duration};

/// Row times may differ by one part in this, and by two samples.
const TOLERANCE: Time = 25;

/// The shortest and the longest row of a frame, and when the later of them ended.
#[derive(Clone, Copy, Default)]
struct Spread {
    shortest: Time,
    longest: Time,
    time: Time,
}

impl Spread {
    fn excess(self) -> Time {
        (self.longest - self.shortest).saturating_sub(self.shortest / TOLERANCE)
    }
}

/// All that has been seen since DISPOFF* rose.
#[derive(Default)]
struct Usual {
    spread: Option<Spread>,
    /// The pulses of the usual row, and of the last.
    pulses: Option<(usize, usize)>,
    height: Option<usize>,
    /// The rows since FLM, or since DISPOFF* rose.
    rows: usize,
    has_flm: bool,
}

#[derive(Default)]
pub struct Evenness {
    usual: Usual,
    flm: bool,
    /// The resolution is known only at the end, so the worst is kept.
    worst: Spread,
}

impl Evenness {
    /// `was_stop` says that the row's time has been reported as a stop.
    pub fn add(&mut self, latch: &Latch, was_stop: bool, remarks: &mut Remarks) {
        let (time, was_first) = (latch.time, std::mem::replace(&mut self.flm, latch.flm));
        let is_first = latch.flm && !was_first;
        let Some(lasted) = latch.shown_for else {
            self.finish_frame(time, remarks);
            self.usual = Usual { has_flm: is_first, rows: 1, ..Usual::default() };
            return;
        };
        if !was_stop {
            self.add_time(time, lasted, is_first);
        }
        if !latch.is_on {
            return;
        }
        let (usual, last) = self.usual.pulses.unwrap_or((latch.pulses, latch.pulses));
        let usual = if latch.pulses == last { last } else { usual };
        self.usual.pulses = Some((usual, latch.pulses));
        if latch.pulses != usual {
            let what = format!(
                "A row has {} of CL2, after one with {usual}.",
                counted(latch.pulses, "pulse")
            );
            remarks.add(Code::UnevenRows, time, what, "Send the same number in every row. If your design does, look for ringing on CL1 and CL2, or sample faster.");
        }
        if latch.flm && was_first {
            let what =
                "FLM is high at two falls of CL1 in a row, so two rows are selected at once.";
            remarks.add(
                Code::UnevenRows,
                time,
                what.into(),
                "Keep FLM high for only the fall that latches row 1.",
            );
        }
        if is_first {
            let rows = std::mem::take(&mut self.usual.rows);
            if std::mem::replace(&mut self.usual.has_flm, true)
                && let Some(before) =
                    self.usual.height.replace(rows).filter(|&before| before != rows)
            {
                uneven_frame(time, &rows.to_string(), before, remarks);
            }
        }
        self.usual.rows += 1;
    }

    fn add_time(&mut self, time: Time, lasted: Time, is_first: bool) {
        let alone = Spread { shortest: lasted, longest: lasted, time };
        let old = self.usual.spread.unwrap_or(alone);
        let spread =
            Spread { shortest: old.shortest.min(lasted), longest: old.longest.max(lasted), time };
        if spread.excess() > self.worst.excess() {
            self.worst = spread;
        }
        // Each frame is judged afresh, so an oscillator may drift.
        self.usual.spread = Some(if is_first { alone } else { spread });
    }

    /// A frame that is cut off may be too long already.
    fn finish_frame(&self, time: Time, remarks: &mut Remarks) {
        if let Some(before) = self.usual.height.filter(|&before| self.usual.rows > before) {
            uneven_frame(time, &format!("at least {}", self.usual.rows), before, remarks);
        }
    }

    pub fn finish(&self, end: Time, resolution: Time, remarks: &mut Remarks) {
        self.finish_frame(end, remarks);
        if self.worst.excess() > resolution.saturating_mul(2) {
            let [shortest, longest] = [self.worst.shortest, self.worst.longest].map(duration);
            let what = format!(
                "The pulses of CL1 are from {shortest} to {longest} apart. A row that lasts longer is darker."
            );
            remarks.add(
                Code::UnevenRows,
                self.worst.time,
                what,
                "Space the pulses of CL1 evenly, from one frame into the next too.",
            );
        }
    }
}

fn uneven_frame(time: Time, rows: &str, before: usize, remarks: &mut Remarks) {
    let what = format!("A frame has {}, after one with {before}.", counted(rows, "row"));
    remarks.add(Code::UnevenRows, time, what, "Raise FLM once for every scan of the panel's rows. Hold DISPOFF* low while their number changes.");
}

//! Checks that the scan runs whenever the glass is on.

use super::remarks::Remarks;
use crate::Code;
use hd667xx_waveforms::time::{MS, Time, duration};

/// The scan has stopped if CL1 misses this many pulses. One that goes on again may pause for a frame.
const MISSED_ROWS: Time = 8;
/// The limit if the capture shows no row time.
const SLOWEST_FRAME: Time = 20 * MS;

/// A time with the glass on and no fall of CL1.
#[derive(Clone, Copy, Default)]
struct Gap {
    start: Time,
    length: Time,
}

#[derive(Default)]
pub struct Stops {
    /// When the present gap began, and whether DISPOFF* began it.
    open: Option<(Time, bool)>,
    last_fall: Option<Time>,
    /// The last three times between falls. Their median is the row time, whatever one of them is.
    row_times: [Time; 3],
    /// The rows of the last frame.
    pub height: usize,
    /// The longest pause and the longest other gap from before the scan's pace was known.
    early: [Gap; 2],
}

impl Stops {
    /// DISPOFF* has changed, or has its first level.
    pub fn switch(&mut self, time: Time, is_on: bool, remarks: &mut Remarks) {
        self.close(time, false, remarks);
        self.open = is_on.then_some((time, time > 0));
    }

    /// CL1 has fallen. Says whether that ends a stop.
    pub fn latch(&mut self, time: Time, remarks: &mut Remarks) -> bool {
        if let Some(last) = self.last_fall.replace(time) {
            self.row_times = [self.row_times[1], self.row_times[2], time - last];
        }
        let was_stop = self.close(time, true, remarks);
        self.open = self.open.map(|_| (time, false));
        was_stop
    }

    pub fn finish(&mut self, end: Time, remarks: &mut Remarks) {
        self.close(end, false, remarks);
        self.judge(self.early[0], true, remarks);
        self.judge(self.early[1], false, remarks);
    }

    fn close(&mut self, time: Time, goes_on: bool, remarks: &mut Remarks) -> bool {
        let Some((start, is_from_switch)) = self.open else { return false };
        let (gap, is_pause) = (Gap { start, length: time - start }, goes_on && !is_from_switch);
        if self.height > 0 {
            return self.judge(gap, is_pause, remarks);
        }
        let early = &mut self.early[usize::from(!is_pause)];
        if gap.length > early.length {
            *early = gap;
        }
        false
    }

    fn judge(&self, gap: Gap, is_pause: bool, remarks: &mut Remarks) -> bool {
        let mut times = self.row_times;
        times.sort_unstable();
        let rows = if is_pause { MISSED_ROWS.max(self.height as Time) } else { MISSED_ROWS };
        let limit = if times[1] == 0 { SLOWEST_FRAME } else { times[1].saturating_mul(rows) };
        if gap.length > limit {
            let what = format!(
                "The scan stands still for {} with nothing to turn the glass off, which puts DC on it.",
                duration(gap.length)
            );
            remarks.add(Code::DcOnGlass, gap.start, what, "Raise DISPOFF* only once CL1 runs, and drop it before CL1 stops. If your design does, capture DISPOFF* too.");
        }
        gap.length > limit
    }
}

//! Compares every frame during which nothing was written with the model's.

use super::{Verdict, require};
use crate::check::Seen;
use crate::{CLK_PERIOD, Setup};
use hd667xx_chips::CLEAR_CLOCKS;
use hd667xx_model::Model;
use hd667xx_waveforms::glass::{Frame, Framer};
use hd667xx_waveforms::picture::Bitmap;
use hd667xx_waveforms::pins::Drive;
use hd667xx_waveforms::time::{Time, duration};
use hd667xx_waveforms::traffic::Event;

/// A row reaches the pins at most this long after the oscillator starts it.
const ROW_LATENCY: Time = 200 * CLK_PERIOD;

pub struct FrameJudge {
    setup: Setup,
    framer: Framer,
    /// Frames that start before this may show a change half done.
    quiet_from: Time,
    /// Bit n is set if the frame on the pins, or the next, may be number n of the blink counter.
    /// There can be two when a write races with the start of a frame.
    numbers: u128,
    next_numbers: u128,
    restarts: u64,
    restarted: Time,
    before: Drive,
}

impl FrameJudge {
    pub fn new(setup: Setup) -> Self {
        FrameJudge {
            setup,
            framer: Framer::default(),
            quiet_from: 0,
            numbers: 1,
            next_numbers: 1,
            restarts: 0,
            restarted: 0,
            before: Drive::default(),
        }
    }

    pub fn follow(&mut self, seen: &Seen, model: &Model) {
        if matches!(seen.event, Event::Write(_) | Event::Read(_) | Event::Reset(_)) {
            let busy = if model.busy() { self.setup.clocks(CLEAR_CLOCKS + 1) } else { 0 };
            self.quiet_from = self.quiet_from.max(seen.time + busy + ROW_LATENCY);
        }
        if std::mem::replace(&mut self.restarts, model.blink_syncs()) != model.blink_syncs() {
            (self.next_numbers, self.restarted) = (1, seen.time);
        }
    }

    /// Says whether a frame was compared.
    pub fn judge(
        &mut self,
        time: Time,
        drive: &Drive,
        model: &Model,
        suspended: bool,
    ) -> Result<bool, String> {
        let before = std::mem::replace(&mut self.before, *drive);
        let frame = self
            .framer
            .feed(time, drive)
            .filter(|frame| !suspended && frame.start() >= self.quiet_from);
        if let Some(frame) = &frame {
            self.compare(frame, model, drive.m)?;
        }
        if drive.frame && !before.frame {
            self.numbers = self.next_numbers;
            self.next_numbers =
                self.numbers.rotate_left(1) | u128::from(time - self.restarted <= ROW_LATENCY);
        } else if before.on && !drive.on {
            // A frame may have begun whose first row never reached the pins.
            self.next_numbers |= self.next_numbers.rotate_left(1);
        }
        if suspended {
            self.next_numbers = u128::MAX;
        }
        Ok(frame.is_some())
    }

    fn compare(&mut self, frame: &Frame, model: &Model, next_m: bool) -> Verdict {
        let actual = || frame.rows.iter().map(|row| (row.pins.selected(), row.pins.seg));
        let possible = (0..128).filter(|number| self.numbers >> number & 1 != 0);
        let fits = |&number: &u64| {
            model.frame(number).iter().map(|row| (Some(row.com), row.seg)).eq(actual())
        };
        let fitting = possible.filter(fits).fold(0u128, |numbers, number| numbers | 1 << number);
        require(fitting != 0, || {
            let (rows, spec) =
                (model.frame(self.numbers.trailing_zeros().into()), self.setup.chip.spec());
            let expected = Bitmap::from_fn(spec.segments, spec.commons, |com| {
                rows.iter().find(|row| row.com == com).map_or(0, |row| row.seg)
            });
            let orders = format!(
                "expected commons {:?}\nactual commons   {:?}",
                rows.iter().map(|row| row.com).collect::<Vec<_>>(),
                frame.order()
            );
            format!(
                "a frame differs\n{}{orders}",
                expected
                    .beside(&Bitmap::from_fn(spec.segments, spec.commons, |com| frame.seg(com)))
            )
        })?;
        self.next_numbers = fitting.rotate_left(1);

        let row_time = self.setup.clocks(model.row_clocks());
        for length in frame.rows.iter().map(|row| row.end - row.start) {
            require(length.abs_diff(row_time) <= CLK_PERIOD, || {
                format!("a row lasted {}, not {}", duration(length), duration(row_time))
            })?;
        }
        let flips: Vec<usize> = (1..frame.rows.len())
            .filter(|&row| frame.rows[row].pins.m != frame.rows[row - 1].pins.m)
            .collect();
        let right = match model
            .field("NW")
            .filter(|_| model.field("B/C") == Some(1))
            .map(|nw| usize::from(nw) + 1)
        {
            None => flips.is_empty() && next_m != frame.rows[0].pins.m,
            Some(lines) => {
                let first = flips.first().map_or(frame.rows.len(), |&first| first);
                first <= lines && flips.iter().copied().eq((first..frame.rows.len()).step_by(lines))
            }
        };
        require(right, || {
            format!(
                "M flipped on the rows {flips:?} of a frame, and began the next as {}",
                u8::from(next_m)
            )
        })
    }
}

//! Groups the changes of the drive pins into frames.

use super::Levels;
use crate::pins::Drive;
use crate::time::Time;

/// Ends a frame even if the frame pin never rises. The longest duty has 80 rows.
const MAX_ROWS: usize = 512;

/// The pins while one common is selected.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Row {
    pub(super) com: u8,
    pub(super) seg: u128,
    pub(super) m: bool,
    pub(super) levels: Levels,
}

/// What a stretch of time holds. `web/frames.js` has the same numbers.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Scan {
    Whole = 0,
    /// A frame without its start or its end.
    Partial = 1,
    Stopped = 2,
    /// Left out of the page.
    Unknown = 3,
}

/// A frame, or a stretch of time without any. It lasts until the next begins.
pub(super) struct Frame {
    pub(super) start: Time,
    pub(super) scan: Scan,
    /// With the time at which each ends.
    pub(super) rows: Vec<(Row, Time)>,
}

impl Frame {
    pub(super) fn empty(start: Time, scan: Scan) -> Self {
        Frame { start, scan, rows: Vec::new() }
    }
}

#[derive(Default)]
pub(super) struct Framer {
    open: Option<Frame>,
    in_first_row: bool,
    /// The time of the last change.
    pub(super) time: Time,
}

impl Framer {
    /// Takes a change, and returns the frame that it ends.
    pub(super) fn push(&mut self, time: Time, drive: &Drive, levels: Levels) -> Option<Frame> {
        self.advance(time);
        let row =
            drive.selected().map(|com| Row { com: com as u8, seg: drive.seg, m: drive.m, levels });
        let was_in_first_row = self.in_first_row;
        self.in_first_row = drive.frame && row.is_some();
        let starts_frame = self.in_first_row && !was_in_first_row;

        let goes_on = self.open.as_ref().is_some_and(|open| match (open.scan, row) {
            (Scan::Stopped, row) => row.is_none(),
            (_, row) => row.is_some() && !starts_frame && open.rows.len() < MAX_ROWS,
        });
        let ended = if goes_on { None } else { self.close(starts_frame) };

        let scan = match row {
            None => Scan::Stopped,
            Some(_) if starts_frame => Scan::Whole,
            Some(_) => Scan::Partial,
        };
        let rows = &mut self.open.get_or_insert(Frame::empty(self.time, scan)).rows;
        if let Some(row) = row
            && rows.last().is_none_or(|last| last.0 != row)
        {
            rows.push((row, self.time));
        }
        ended
    }

    /// Ends the open frame at `time`, because no more is known of it.
    pub(super) fn interrupt(&mut self, time: Time) -> Option<Frame> {
        self.advance(time);
        self.in_first_row = false;
        self.close(false)
    }

    fn advance(&mut self, time: Time) {
        self.time = self.time.max(time);
        if let Some(last) = self.open.as_mut().and_then(|open| open.rows.last_mut()) {
            last.1 = self.time;
        }
    }

    fn close(&mut self, reached_its_end: bool) -> Option<Frame> {
        let mut frame = self.open.take()?;
        if frame.scan == Scan::Whole && !reached_its_end {
            frame.scan = Scan::Partial;
        }
        Some(frame)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The frames that come of selecting `coms` in turn. A frame starts with common 1.
    fn frames(coms: &[u128]) -> Vec<(Time, Scan, usize)> {
        let mut framer = Framer::default();
        let mut frames = Vec::new();
        for (time, &com) in (0..).zip(coms) {
            let drive = Drive { com, frame: com == 1, ..Drive::default() };
            frames.extend(framer.push(time, &drive, Levels::default()));
        }
        frames.extend(framer.interrupt(coms.len() as Time));
        frames.iter().map(|frame| (frame.start, frame.scan, frame.rows.len())).collect()
    }

    #[test]
    fn only_frames_seen_from_start_to_end_are_whole() {
        use Scan::*;
        assert_eq!(
            frames(&[0, 0, 4, 1, 1, 2, 4, 1, 2, 0]),
            [(0, Stopped, 0), (2, Partial, 1), (3, Whole, 3), (7, Partial, 2), (9, Stopped, 0)]
        );
    }

    #[test]
    fn a_frame_that_never_ends_is_split() {
        assert!(frames(&[2, 4].repeat(1000)).iter().all(|frame| frame.2 <= MAX_ROWS));
    }
}

//! The frames over time.
//!
//! Each is `delay, scan, picture, sequence`, the last two being positions in a pool. A picture
//! lists its rows' segment patterns, which are pooled in turn, so that a changed picture costs
//! little more than its changed rows. A sequence lists `common << 1 | m, levels, weight` by row.

use super::Levels;
use super::frames::{Frame, Framer, Scan};
use super::pack::{Pool, Table, put};
use crate::pins::Drive;
use crate::time::Time;
use std::collections::VecDeque;

/// About an hour.
const MAX_FRAMES: usize = 250_000;
const MAX_MEMORY: usize = 24 << 20;
/// How many of the last frames are kept once a cap is reached.
const LAST_FRAMES: usize = 160;

#[derive(Default)]
pub(super) struct History {
    /// From the start of the first stretch that was left out to the end of the last.
    pub(super) gap: Option<(Time, Time)>,
    framer: Framer,
    last: VecDeque<Frame>,
    /// Frames that may still come before [`Self::is_full`] holds again.
    room: usize,
    count: usize,
    time: Time,
    previous: Option<Scan>,
    table: Vec<u8>,
    parts: Pool,
}

impl History {
    pub(super) fn push(&mut self, time: Time, drive: &Drive, levels: Levels) {
        let ended = self.framer.push(time, drive, levels);
        self.keep(ended);
    }

    pub(super) fn is_full(&self) -> bool {
        self.is_at_cap() && self.room == 0
    }

    pub(super) fn resume(&mut self) {
        let time = self.framer.time;
        let ended = self.framer.interrupt(time);
        self.keep(ended);
        self.keep(Some(Frame::empty(time, Scan::Unknown)));
        self.room = LAST_FRAMES;
    }

    pub(super) fn finish(&mut self, end: Time) {
        let ended = self.framer.interrupt(end);
        self.keep(ended);
        while let Some(frame) = self.last.pop_front() {
            self.store(&frame);
        }
        if self.previous == Some(Scan::Unknown) {
            self.gap = self.gap.map(|(start, _)| (start, end));
        }
    }

    pub(super) fn tables(&self) -> [Table<'_>; 2] {
        [("frames", &self.table), ("parts", self.parts.bytes())]
    }

    fn is_at_cap(&self) -> bool {
        self.count >= MAX_FRAMES || self.parts.memory() >= MAX_MEMORY
    }

    fn keep(&mut self, frame: Option<Frame>) {
        let Some(frame) = frame else { return };
        self.room = self.room.saturating_sub(1);
        if !self.is_at_cap() {
            return self.store(&frame);
        }
        self.last.push_back(frame);
        if self.last.len() > LAST_FRAMES
            && let Some(dropped) = self.last.pop_front()
        {
            self.store(&Frame::empty(dropped.start, Scan::Unknown));
        }
    }

    fn store(&mut self, frame: &Frame) {
        let follows_gap = self.previous.replace(frame.scan) == Some(Scan::Unknown);
        if follows_gap || frame.scan == Scan::Unknown {
            self.gap.get_or_insert((frame.start, 0)).1 = frame.start;
        }
        if follows_gap && frame.scan == Scan::Unknown {
            return;
        }
        let (mut picture, mut sequence) = (Vec::new(), Vec::new());
        for ((row, _), weight) in frame.rows.iter().zip(weights(frame)) {
            let Levels { u, bias } = row.levels;
            let levels = self.parts.id([u.to_le_bytes(), bias.to_le_bytes()].as_flattened());
            put(&mut picture, &[self.parts.id(&row.seg.to_le_bytes())]);
            put(&mut sequence, &[u64::from(row.com) << 1 | u64::from(row.m), levels, weight]);
        }
        let (picture, sequence) = (self.parts.id(&picture), self.parts.id(&sequence));
        put(&mut self.table, &[frame.start - self.time, frame.scan as u64, picture, sequence]);
        self.time = frame.start;
        self.count += 1;
    }
}

/// The rows' shares of the frame. Jitter is evened out, or no two sequences would be the same.
fn weights(frame: &Frame) -> Vec<Time> {
    let ends = frame.rows.iter().map(|row| row.1);
    let starts = std::iter::once(frame.start).chain(ends.clone());
    let mut weights: Vec<Time> = ends.zip(starts).map(|(end, start)| end - start).collect();
    if let (Some(&shortest), Some(&longest)) = (weights.iter().min(), weights.iter().max())
        && longest - shortest <= longest / 100
    {
        weights.fill(1);
    }
    weights
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Scans two rows of about 1000 ps in each of `frames`.
    fn scan(history: &mut History, frames: std::ops::Range<Time>) {
        for row in frames.start * 2..frames.end * 2 {
            let (com, frame) = (1 << (row % 2), row % 2 == 0);
            let drive = Drive { seg: 5, com, frame, m: row % 4 < 2, ..Drive::default() };
            history.push(row * 1000 + row % 3, &drive, Levels { u: 1.0, bias: 4.0 });
        }
    }

    #[test]
    fn a_still_picture_is_stored_once_despite_jitter() {
        let mut history = History::default();
        scan(&mut history, 0..4);
        let size = history.parts.bytes().len();
        scan(&mut history, 4..1000);
        assert_eq!(history.parts.bytes().len(), size);
    }

    #[test]
    fn the_last_frames_survive_the_cap() {
        let mut history = History::default();
        scan(&mut history, 0..300_000);
        assert!(history.is_full());
        history.finish(600_000_000);
        assert_eq!(history.count, MAX_FRAMES + 1 + LAST_FRAMES);
        let gap = history.gap.map(|(start, end)| (start / 2000, end / 2000));
        assert_eq!(gap, Some((MAX_FRAMES as Time, 300_000 - LAST_FRAMES as Time)));
    }

    #[test]
    fn resuming_makes_room_and_leaves_a_gap() {
        let mut history = History::default();
        scan(&mut history, 0..MAX_FRAMES as Time + 1);
        assert!(history.is_full());
        history.resume();
        scan(&mut history, 900_000..900_070);
        assert!(!history.is_full());
        history.finish(900_070 * 2000);
        let gap = history.gap.map(|(start, end)| (start / 2000, end / 2000));
        assert_eq!(gap, Some((MAX_FRAMES as Time, 900_000)));
    }
}

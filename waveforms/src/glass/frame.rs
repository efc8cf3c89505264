//! Groups the rows on the drive pins into frames.

use crate::pins::Drive;
use crate::time::Time;

/// The drive pins during one row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Row {
    /// When it began.
    pub start: Time,
    /// When the next began.
    pub end: Time,
    /// The pins as it began.
    pub pins: Drive,
}

/// One whole frame.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Frame {
    /// Its rows in time order.
    pub rows: Vec<Row>,
}

impl Frame {
    /// When it began.
    pub fn start(&self) -> Time {
        self.rows.first().map_or(0, |row| row.start)
    }

    /// When the next began.
    pub fn end(&self) -> Time {
        self.rows.last().map_or(0, |row| row.end)
    }

    /// The common pins in the order that it selected them.
    pub fn order(&self) -> Vec<usize> {
        self.rows.iter().filter_map(|row| row.pins.selected()).collect()
    }

    /// The row that selected common pin `com`.
    pub fn row(&self, com: usize) -> Option<&Row> {
        self.rows.iter().rfind(|row| row.pins.selected() == Some(com))
    }

    /// The segment pins while `com` was selected; 0 if it never was.
    pub fn seg(&self, com: usize) -> u128 {
        self.row(com).map_or(0, |row| row.pins.seg)
    }

    /// Whether the dot at these pins was lit.
    pub fn is_lit(&self, com: usize, seg: usize) -> bool {
        self.seg(com) >> seg & 1 != 0
    }
}

/// Watches the drive pins, and hands out each frame as the next begins.
#[derive(Default)]
pub struct Framer {
    rows: Vec<Row>,
}

impl Framer {
    /// No chip has a longer frame. Logic that never ends one must not fill the memory.
    const MOST_ROWS: usize = 256;

    /// Takes the pins as they are from `time` on.
    pub fn feed(&mut self, time: Time, pins: &Drive) -> Option<Frame> {
        if pins.com == 0 || self.rows.len() > Self::MOST_ROWS {
            self.rows.clear();
            return None;
        }
        let scan = |pins: &Drive| (pins.seg, pins.com, pins.m, pins.frame);
        match self.rows.last_mut() {
            Some(last) if scan(&last.pins) == scan(pins) => return None,
            Some(last) => last.end = time,
            None if !pins.frame => return None,
            None => {}
        }
        let ends = pins.frame && !self.rows.is_empty();
        let whole = ends.then(|| Frame { rows: std::mem::take(&mut self.rows) });
        self.rows.push(Row { start: time, end: time, pins: *pins });
        whole
    }
}

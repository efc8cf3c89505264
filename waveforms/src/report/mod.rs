//! The review page: one HTML file that works offline.
#![allow(unused_variables)]

mod input;

pub use input::{Heading, Kind, Levels, Remark};

use crate::pins::{Drive, Wires};
use crate::time::Time;
use std::io::{self, Write};

/// Collects a run, in time order, and writes its page.
pub struct Report;

impl Report {
    /// An empty report.
    pub fn new(heading: Heading) -> Self {
        Report
    }
    /// Records the bus.
    pub fn wires(&mut self, time: Time, wires: Wires) {}
    /// Records one decoded item.
    pub fn transfer(
        &mut self,
        start: Time,
        end: Time,
        kind: Kind,
        bytes: &[u8],
        text: &str,
        line: Option<usize>,
    ) {
    }
    /// Records a register's new value.
    pub fn register(&mut self, time: Time, name: &str, value: &str) {}
    /// Records the drive pins.
    pub fn drive(&mut self, time: Time, drive: &Drive, levels: Levels) {}
    /// Whether the drive history has reached its cap.
    pub fn is_full(&self) -> bool {
        false
    }
    /// Marks a gap in the drive history.
    pub fn resume(&mut self) {}
    /// Writes the page.
    pub fn finish(
        self,
        end: Time,
        remarks: &[Remark],
        notes: &[String],
        out: &mut dyn Write,
    ) -> io::Result<()> {
        Ok(())
    }
}

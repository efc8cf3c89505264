//! The levels of the few nets that are followed, one bit each.

use super::header::Net;

/// A level as a file gives it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Level {
    Low,
    High,
    Unknown,
}

impl Level {
    /// A Verilog or VHDL value.
    #[inline]
    pub fn from_letter(letter: u8) -> Option<Level> {
        match letter {
            b'0' | b'l' | b'L' => Some(Level::Low),
            b'1' | b'h' | b'H' => Some(Level::High),
            b'x' | b'X' | b'z' | b'Z' | b'u' | b'U' | b'w' | b'W' | b'-' => Some(Level::Unknown),
            _ => None,
        }
    }
}

/// The bit of [`Levels`] that follows a net. The default follows none, and is always unknown.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Probe(u64);

impl Probe {
    pub fn is_connected(self) -> bool {
        self.0 != 0
    }
}

/// The nets that are followed.
#[derive(Default)]
pub struct Probes(Vec<Net>);

impl Probes {
    /// The probe on `net`. The names give fewer than 64 roles, so there is always one to spare.
    pub fn attach(&mut self, net: Net) -> Probe {
        let place = self.0.iter().position(|&other| other == net).unwrap_or_else(|| {
            self.0.push(net);
            self.0.len() - 1
        });
        Probe(1 << place)
    }

    pub fn iter(&self) -> impl Iterator<Item = (Net, Probe)> {
        self.0.iter().enumerate().map(|(place, &net)| (net, Probe(1 << place)))
    }
}

/// What every probe sees.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Levels {
    high: u64,
    low: u64,
}

impl Levels {
    #[inline]
    pub fn set(&mut self, Probe(mask): Probe, level: Level) {
        self.high = self.high & !mask | if level == Level::High { mask } else { 0 };
        self.low = self.low & !mask | if level == Level::Low { mask } else { 0 };
    }

    #[inline]
    pub fn get(self, Probe(mask): Probe) -> Option<bool> {
        ((self.high | self.low) & mask != 0).then_some(self.high & mask != 0)
    }
}

/// The levels after a row of a table, or after a timestamp of a VCD and its changes.
#[derive(Clone, Copy)]
pub struct Record {
    /// The file's own time, in picoseconds.
    pub time: i128,
    pub line: usize,
    pub levels: Levels,
}

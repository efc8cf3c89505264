//! What a script compiles to.

use crate::Pace;
use hd667xx_waveforms::time::Time;

/// One thing that a host does.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Action {
    /// Writes instructions or data in one transfer.
    Write {
        /// The level of RS.
        rs: bool,
        /// The bytes.
        bytes: Vec<u8>,
    },
    /// Reads key registers or RAM in one transfer.
    Read {
        /// The level of RS.
        rs: bool,
        /// Bytes to drop first.
        dummies: usize,
        /// Bytes to keep.
        count: usize,
        /// What they should be. Without it they are printed.
        expected: Option<Vec<u8>>,
    },
    /// Waits.
    Wait(Time),
    /// Pulses RESET* for this long, and waits as the datasheet asks.
    Reset(Time),
    /// Presses exactly these keys.
    Press([u8; 4]),
    /// Writes single nibbles, with this RS.
    Nibbles(bool, Vec<u8>),
    /// Makes a serial transfer of these bits, and says whether CS* rises after them.
    Bits(Vec<Option<bool>>, bool),
    /// Writes to another device on the bus.
    Elsewhere(Vec<u8>),
    /// Changes the bus timing.
    Pace(Pace),
    /// Compares output pins with these levels.
    Expect(Output, u8),
    /// Holds RS at this level, on a serial bus.
    HoldRs(bool),
}

/// Output pins that a script can look at.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Output {
    /// IRQ*.
    Irq,
    /// PORT2–0.
    Port,
}

/// The keys that a matrix without diodes shows. Keys that are down join their strobes and inputs,
/// so three corners of a rectangle show the fourth.
pub fn with_ghosts(keys: [u8; 4]) -> [u8; 4] {
    let join = |rows: [u8; 4]| {
        rows.map(|row| {
            rows.iter().filter(|&other| other & row != 0).fold(row, |all, other| all | other)
        })
    };
    // Twice reaches across all four strobes.
    join(join(keys))
}

/// An action, and where it comes from.
#[derive(Clone, Debug, PartialEq)]
pub struct Step {
    /// The script's line; 0 for the reset that every run starts with.
    pub line: usize,
    /// What the host does.
    pub action: Action,
    /// It is a `text` statement.
    pub is_text: bool,
}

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

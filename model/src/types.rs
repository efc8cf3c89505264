//! The values that the model hands out.

/// One of the RAMs that the address counter can select.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Memory {
    /// Character codes, and the HD66704's segments.
    Ddram,
    /// User glyphs and graphics.
    Cgram,
    /// The fifth graphics line of the HD66726.
    Cgram2,
    /// Icons.
    Segram,
}

/// What became of a byte. No operation (00) is always `Done`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// The chip took it.
    Done,
    /// Dropped during reset or clear display.
    Busy,
    /// Dropped by sleep or standby. In standby, key scan control always sets
    /// IRE, and is `Asleep` only if it tried to change KF.
    Asleep,
    /// An access at an address with no RAM. The counter still moves.
    NoRam,
}

/// A byte that was read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Read {
    /// The data: 00 for dummies, dropped reads and [`Outcome::NoRam`].
    pub value: u8,
    /// A dummy byte ahead of the data. Its outcome is always [`Outcome::Done`].
    pub dummy: bool,
    /// A CGRAM or SEGRAM byte that was never written. It reads as 00.
    pub unwritten: bool,
    /// What became of the read.
    pub outcome: Outcome,
}

impl Read {
    pub(crate) fn data(value: u8) -> Self {
        Self { value, ..Self::empty(Outcome::Done) }
    }

    pub(crate) fn empty(outcome: Outcome) -> Self {
        Self { value: 0, dummy: false, unwritten: false, outcome }
    }
}

/// One row period.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Row {
    /// The selected common pin, as an index in pin order.
    pub com: usize,
    /// The segment pins. Bit 0 is the first pin, and 1 is lit.
    pub seg: u128,
}

/// The outputs that follow registers. Bits that a chip lacks are 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Default)]
pub struct Controls {
    /// D=1, and neither sleep nor standby.
    pub drive: bool,
    /// AMP: the voltage followers and the booster are on.
    pub amp: bool,
    /// The CT bits.
    pub contrast: u8,
    /// The BS bits.
    pub bias: u8,
    /// The BT bits.
    pub boost: u8,
    /// The PT bits.
    pub port: u8,
    /// DCC: the HD66741's faster booster clock.
    pub dcc: bool,
}

/// The row on the pins right now.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Scan {
    /// The common and segment pins.
    pub row: Row,
    /// The drive polarity.
    pub m: bool,
    /// This is the first row of its frame.
    pub first: bool,
}

//! The two Alchitry Cu boards by name.

use crate::board::BoardFile;
use crate::signals::{self, Port};
use std::sync::LazyLock;

/// The Alchitry Cu's clock.
pub const CLOCK_MHZ: u32 = 100;

/// A revision of the Alchitry Cu. They differ in almost every pin.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Board {
    /// The first revision.
    Cu,
    /// V2.
    CuV2,
}

/// How a build reaches the glass.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Output {
    /// The port for a module with row and column drivers.
    Panel,
    /// Bare segment glass.
    Direct,
}

/// A signal and where it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pin {
    /// The port of the board's top module.
    pub signal: &'static str,
    /// The connector pin, such as `A3`, or a part of the board, such as `LED0`. These look like
    /// the names of balls, and are not.
    pub connector: &'static str,
    /// The FPGA's ball.
    pub ball: &'static str,
}

impl Pin {
    /// Whether it has the FPGA's pull-up: all that the FPGA reads or only pulls low, but the clock.
    pub fn is_pulled_up(&self) -> bool {
        signals::is_pulled_up(self.signal)
    }
}

impl Board {
    /// Both revisions.
    pub const ALL: [Board; 2] = [Board::Cu, Board::CuV2];

    /// The name used in options.
    pub const fn name(self) -> &'static str {
        match self {
            Board::Cu => "cu",
            Board::CuV2 => "cu-v2",
        }
    }

    fn file(self) -> &'static BoardFile {
        static FILES: LazyLock<[BoardFile; 2]> = LazyLock::new(|| {
            Board::ALL.map(|board| BoardFile::find(board.name()).expect("a test reads these"))
        });
        &FILES[self as usize]
    }

    /// The pins that a build uses.
    pub fn pins(self, output: Output) -> impl Iterator<Item = Pin> {
        let pins = self.file().pins(output.into());
        pins.map(|wire| Pin { signal: &wire.signal, connector: &wire.connector, ball: &wire.ball })
    }

    /// The constraints file for nextpnr.
    pub fn pcf(self, output: Output) -> String {
        self.file().constraints(self.file().pins(output.into()))
    }
}

impl From<Board> for BoardFile {
    fn from(board: Board) -> Self {
        board.file().clone()
    }
}

impl From<Output> for Port {
    fn from(output: Output) -> Self {
        match output {
            Output::Panel => Port::Panel,
            Output::Direct => Port::Direct,
        }
    }
}

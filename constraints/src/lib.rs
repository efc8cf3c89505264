//! The pins of the Alchitry Cu: the one source for the tool flow and the wiring tables.
//!
//! ```
//! use hd667xx_constraints::{Board, Output};
//!
//! let cs = Board::Cu.pins(Output::Panel).find(|pin| pin.signal == "cs_n").unwrap();
//! assert_eq!((cs.connector, cs.ball), ("A3", "L1"));
//! ```

/// The board's clock.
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
        !["clk", "led", "usb_tx", "port", "panel", "common", "segment"]
            .iter()
            .any(|driven| self.signal.starts_with(driven))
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

    /// The pins that a build uses.
    pub fn pins(self, output: Output) -> impl Iterator<Item = Pin> {
        let table = match self {
            Board::Cu => include_str!("../cu.tsv"),
            Board::CuV2 => include_str!("../cu-v2.tsv"),
        };
        table.lines().filter(|line| !line.starts_with('#')).skip(1).filter_map(move |line| {
            let mut columns = line.split_whitespace();
            let (connector, ball) = (columns.next()?, columns.next()?);
            columns.nth(output as usize).filter(|&signal| signal != "-").map(|signal| Pin {
                signal,
                connector,
                ball,
            })
        })
    }

    /// The constraints file for nextpnr.
    pub fn pcf(self, output: Output) -> String {
        let line = |pin: Pin| {
            format!(
                "set_io {}{} {}\n",
                if pin.is_pulled_up() { "-pullup yes " } else { "" },
                pin.signal,
                pin.ball
            )
        };
        self.pins(output).map(line).collect::<String>()
            + &format!("set_frequency clk {CLOCK_MHZ}\n")
    }
}

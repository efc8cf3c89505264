//! Holds a core's pins against the reference model: in a simulation, in a dump and on a board.

mod board;
pub(crate) mod captured;
mod controls;
mod dots;
mod drive;
mod mismatch;
mod numbers;
mod polarity;
mod reads;
mod timing;
mod watched;

pub use crate::follower::{Follower, Seen, drive_pins, ram_of};
pub use board::{BLINK_PERIOD, BoardRow, board_differences};
pub use drive::{DriveJudge, RowCount};
pub use reads::wrong_read;
pub use timing::{Clocking, ROW_LATENCY, ROW_LATENCY_CLOCKS};

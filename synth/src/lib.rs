//! The HD667xx cores on an Alchitry Cu: board tops, the tool flow, and the USB link.
//!
//! None of it has run on a board. The tests simulate the panel's drivers, the link and a finished
//! bitstream instead.
//!
//! ```
//! use hd667xx_chips::Chip;
//! use hd667xx_synth::{Build, Glass, Panel};
//!
//! let mut build = Build::new(Chip::Hd66741);
//! build.glass = Glass::Panel(Panel::new(320, 240));
//! assert!(build.verilog()?.contains("module hd66741_board ("));
//! # Ok::<(), hd667xx_waveforms::input::InputError>(())
//! ```

// rust-hdl exports `for` loops over ranges only, and `a = a + b` but not `a += b`.
#![allow(clippy::needless_range_loop, clippy::assign_op_pattern)]

mod board;
mod bridge;
mod build;
mod direct;
mod flow;
mod link;
mod panel;

#[doc(hidden)]
pub use board::BoardLogic;
pub use build::{Build, Glass, Panel};
pub use flow::{Size, core_size, synthesize};
pub use hd667xx_constraints::Board;
pub use link::Link;

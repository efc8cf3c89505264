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
//! # Ok::<(), hd667xx_io::input::InputError>(())
//! ```

mod build;
mod flow;
mod gateware;
mod glass;
mod link;
mod protocol;

pub use build::Build;
pub use flow::{Size, core_size, synthesize};
#[doc(hidden)]
pub use gateware::board::BoardLogic;
pub use glass::{Glass, Panel};
pub use hd667xx_constraints::Board;
pub use link::Link;

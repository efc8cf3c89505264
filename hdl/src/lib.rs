//! The HD66724, HD66725, HD66726, HD66704 and HD66741 as synthesizable rust-hdl logic.
//!
//! [`Core`] is an ordinary rust-hdl block, to put in a design of your own. [`verilog`] exports one
//! by itself.
//!
//! ```
//! use hd667xx_chips::Chip;
//!
//! let text = hd667xx_hdl::verilog(Chip::Hd66726, &hd667xx_font::BUILT_IN);
//! assert!(text.contains("module hd66726 ("));
//! ```
//!
//! Data goes one way through the source folders: `bus` turns pins into bytes, `control` turns
//! bytes into registers and RAM, and `display` turns those into rows.

// rust-hdl exports `for` loops over ranges only, and `a = a + b` but not `a += b`.
#![allow(clippy::needless_range_loop, clippy::assign_op_pattern)]

mod bus;
mod chip;
mod control;
mod display;
mod idle;
mod keys;

pub use chip::{Core, Hd66704, Hd66724, Hd66725, Hd66726, Hd66741};
#[doc(hidden)]
pub use hd667xx_chips::Chip;
pub use hd667xx_font::Font;
pub use hd667xx_kit::{ExportError, Exported, export};

/// Evaluates `$body` with `$core` naming the core type of the chip `$chip`.
#[doc(hidden)]
#[macro_export]
macro_rules! with_core {
    ($chip:expr, $core:ident => $body:expr) => {
        $crate::with_core!($chip, $core => $body; Hd66724 Hd66725 Hd66726 Hd66704 Hd66741)
    };
    ($chip:expr, $core:ident => $body:expr; $($name:ident)*) => {
        match $chip {
            $($crate::Chip::$name => {
                type $core = $crate::$name;
                $body
            })*
        }
    };
}

/// One self-contained Verilog file, whose top module is named after the chip.
pub fn verilog(chip: Chip, font: &Font) -> String {
    exported(chip, font).verilog
}

/// [`verilog`], with the names of the registers.
#[doc(hidden)]
pub fn exported(chip: Chip, font: &Font) -> Exported {
    with_core!(chip, Top => export(&Top::with_font(font), chip.name()))
        .expect("the cores use only what the exporter handles, whatever the font")
}

/// The FuseSoC core `hd667xx:lcd:CHIP`, whose one source is `verilog_file`, relative to the core
/// file. Its target `lint` runs Verilator.
pub fn fusesoc_core(chip: Chip, verilog_file: &str) -> String {
    let name = ["hd667xx", "lcd", chip.name(), env!("CARGO_PKG_VERSION")];
    hd667xx_kit::fusesoc_core(name, &format!("Synthesizable {chip} LCD controller"), verilog_file)
}

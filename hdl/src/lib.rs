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
mod preface;

pub use chip::{Core, Hd66704, Hd66724, Hd66725, Hd66726, Hd66741};
pub use display::{FONT_ROM, font_words};
pub use hd667xx_chips::Chip;
pub use hd667xx_font::Font;
pub use hd667xx_kit::{
    ExportError, Exported, InputId, SignalId, SignalInfo, Simulator, export, export_modules,
};
pub use hd667xx_kit::{export_whole, find_path, prelude::Block};
pub use preface::preface;

/// Evaluates `$body` with `$core` naming the core type of the chip `$chip`.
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

const HANDLED: &str = "the cores use only what the kit handles, whatever the font";

/// One self-contained Verilog file, with a module for each block. The top is named after the chip.
pub fn verilog(chip: Chip, font: &Font) -> String {
    let text = with_core!(chip, Top => export_modules(&Top::with_font(font), chip.name()));
    text.expect(HANDLED).replacen("\n\n", &format!("\n\n{}//\n", preface::preface(chip)), 1)
}

/// The same logic in one module, but for the memories.
pub fn flat_verilog(chip: Chip, font: &Font) -> String {
    exported(chip, font).verilog
}

/// [`flat_verilog`], with the names of the registers.
pub fn exported(chip: Chip, font: &Font) -> Exported {
    with_core!(chip, Top => export(&Top::with_font(font), chip.name())).expect(HANDLED)
}

/// A core by itself in a [`Simulator`].
pub fn simulator(chip: Chip, font: &Font) -> Simulator {
    with_core!(chip, Top => Simulator::new(&Top::with_font(font))).expect(HANDLED)
}

/// A core with a blank font as Rust, for the testbench's build script.
pub fn rust_source(chip: Chip) -> String {
    with_core!(chip, Top => hd667xx_kit::rust_source(&Top::with_font(&[0; size_of::<Font>()])))
        .expect(HANDLED)
}

/// The FuseSoC core `hd667xx:lcd:CHIP`, whose one source is `verilog_file`, relative to the core
/// file. Its target `lint` runs Verilator.
pub fn fusesoc_core(chip: Chip, verilog_file: &str) -> String {
    let name = ["hd667xx", "lcd", chip.name(), env!("CARGO_PKG_VERSION")];
    hd667xx_kit::fusesoc_core(name, &format!("Synthesizable {chip} LCD controller"), verilog_file)
}

#[cfg(test)]
#[path = "../tests/blocks/mod.rs"]
mod tests;

/// The blocks of a core, for their tests.
#[cfg(test)]
mod blocks {
    pub use crate::bus::*;
    pub use crate::control::*;
    pub use crate::display::*;
    pub use crate::idle::*;
    pub use crate::keys::*;
}

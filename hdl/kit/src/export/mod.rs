//! Turns rust-hdl's syntax tree into Verilog.
//!
//! rust-hdl's own generator makes every literal 32 bits wide, drops parentheses that Rust implies,
//! and passes the clock through a process for each register. This one sizes every operand, so that
//! the Verilog computes what the Rust does. It writes one flat module with one clock, and leaves
//! out whatever a design's parameters make constant or unused.

mod collect;
mod error;
mod expression;
mod lower;
mod netlist;
mod print;
mod simplify;

pub use error::ExportError;
use error::{Result, fail};
pub use print::Exported;
use rust_hdl::prelude::Block;

/// Exports a design with one clock as the module `name`.
///
/// It handles unsigned logic, `DFF`, and blocks that bring Verilog of their own, such as `RAM`.
/// It refuses what it would change: a register on any other clock, a signed comparison or shift,
/// a read of a register's `d`, and a black box. It cannot see a guard on a `match` arm, which
/// rust-hdl's macro drops, so write those as `if`.
pub fn export(design: &impl Block, name: &str) -> Result<Exported> {
    let is_name_character = |c: char| c.is_ascii_alphanumeric() || c == '_';
    if !name.starts_with(|c: char| c.is_ascii_alphabetic()) || !name.chars().all(is_name_character)
    {
        return fail(format!("{name:?} is no Verilog name; use letters, digits and underscores"));
    }
    let mut netlist = lower::lower(collect::collect(design)?)?;
    simplify::simplify(&mut netlist);
    print::print(&netlist, name)
}

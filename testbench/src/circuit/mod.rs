//! Any design on any simulator, as numbered signals and a clock.

#[cfg(any(feature = "verilator", feature = "icarus"))]
pub(crate) mod cache;
#[cfg(feature = "icarus")]
pub(crate) mod icarus;
mod interface;
#[cfg(feature = "rtl")]
pub(crate) mod netlist;
#[cfg(any(feature = "verilator", feature = "icarus"))]
pub(crate) mod own_verilog;
pub(crate) mod shape;
mod signals;
#[cfg(feature = "verilator")]
pub(crate) mod verilator;
#[cfg(any(feature = "verilator", feature = "icarus"))]
pub(crate) mod verilog;

#[cfg(feature = "prelude")]
pub use interface::Start;
pub use interface::{Build, Circuit, Deposit, Ran};
pub use signals::{Role, Signal, Signals};

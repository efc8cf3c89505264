//! The simulators. An engine only sets inputs, steps the clock and reads outputs, so every test
//! runs on every engine.

#[cfg(any(feature = "verilator", feature = "icarus"))]
mod cache;
mod design;
#[cfg(any(feature = "verilator", feature = "icarus"))]
pub(crate) mod harness;
#[cfg(feature = "icarus")]
mod icarus;
mod inside;
mod interface;
mod kind;
mod model;
#[cfg(feature = "rtl")]
pub(crate) mod netlist;
#[cfg(feature = "rtl")]
pub(crate) mod ports;
#[cfg(feature = "rtl")]
mod rtl;
#[cfg(feature = "verilator")]
pub(crate) mod verilator;

pub use design::Design;
pub use interface::{Engine, Progress};
pub use kind::EngineKind;

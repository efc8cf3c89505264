//! Runs a netlist: as compact code for any design, or as Rust that a build script writes.
//!
//! Either way a block rests until a register or an input that it reads has changed.

mod builder;
mod compile;
mod counters;
mod program;
mod rust;
mod schedule;
mod simulator;
mod watch;

pub use rust::rust_source;
pub use simulator::{InputId, MemoryInfo, SignalId, Simulator, find_path};

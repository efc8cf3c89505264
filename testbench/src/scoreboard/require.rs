//! What the scoreboard's judges share.

/// A register output follows within this many `clk` of the edge that ends its instruction.
pub const LATENCY_CLOCKS: u64 = 20;

/// The error says how it is broken.
pub type Requirement = Result<(), String>;

pub fn require(holds: bool, message: impl FnOnce() -> String) -> Requirement {
    if holds { Ok(()) } else { Err(message()) }
}

//! What the scoreboard's judges share.

use hd667xx_waveforms::time::{CLK_PERIOD, Time};

/// A register output follows within this time of the edge that ends its instruction.
pub const LATENCY: Time = 20 * CLK_PERIOD;

pub type Verdict = Result<(), String>;

pub fn require(holds: bool, message: impl FnOnce() -> String) -> Verdict {
    if holds { Ok(()) } else { Err(message()) }
}

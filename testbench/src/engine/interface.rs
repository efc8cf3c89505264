//! What an engine for a core alone does.

use crate::Error;
use hd667xx_waveforms::pins::{Inputs, Outputs};

/// How far an engine ran.
#[derive(Clone, Copy, Debug)]
pub struct Progress {
    /// Rising edges of `clk`; at least one.
    pub clocks: u64,
    /// No register will change until an input does.
    pub idle: bool,
    /// The last edge changed an output.
    pub changed: bool,
}

/// One running copy of a chip.
pub trait Engine {
    /// Holds `inputs` for up to `clocks` rising edges. Stops early after an edge that changes
    /// `outputs` or leaves the logic idle.
    fn run(
        &mut self,
        inputs: &Inputs,
        clocks: u64,
        outputs: &mut Outputs,
    ) -> Result<Progress, Error>;
}

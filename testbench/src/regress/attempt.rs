//! One run of a test.

use hd667xx_waveforms::time::Time;
use std::collections::BTreeSet;

/// What one attempt at a test showed.
#[derive(Default)]
pub(super) struct Attempt {
    pub failure: Option<String>,
    pub notes: Vec<String>,
    pub simulated: Time,
    /// When it first failed, if that was before its end.
    pub failed_at: Option<Time>,
    /// It is about files alone, so it has no seed and no waveform.
    pub simulates_nothing: bool,
    pub points: BTreeSet<String>,
    /// A shorter script that fails too.
    pub replay: Option<String>,
}

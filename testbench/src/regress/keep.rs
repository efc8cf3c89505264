//! The waveform that a failed test leaves.

use crate::{Design, Setup};
use hd667xx_review::{Internals, Options};
use hd667xx_waveforms::time::Time;
use std::path::PathBuf;

/// The internal signals are kept for this many oscillator clocks at each end, since a frame of them
/// takes megabytes.
const CLOCKS_AT_EACH_END: u32 = 2_500;

pub(super) struct Keep {
    pub vcd: PathBuf,
    /// When the test ended without the waveform.
    pub end: Time,
}

impl Keep {
    /// The options of a run, with the waveform if there is to be one.
    pub fn options(keep: Option<&Keep>, design: &Design, setup: &Setup) -> Options {
        let mut options = Options::default();
        if let Some(Keep { vcd, end }) = keep {
            let (mut internals, span) = (Internals::default(), setup.clocks(CLOCKS_AT_EACH_END));
            internals.pause = span..end.saturating_sub(span);
            options.vcd = Some(vcd.clone());
            options.internals = design.inside().is_ok().then_some(internals);
        }
        options
    }
}

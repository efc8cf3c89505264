//! The waveform and the review page that a failed test leaves.

use crate::{AnySetup, Design};
use hd667xx_review::{Internals, Options};
use hd667xx_waveforms::time::Time;
use std::path::PathBuf;

/// The internal signals are kept for this many oscillator clocks at the start, before the first failure
/// and at the end. A frame of them takes over a megabyte.
const CLOCKS_KEPT: u32 = 2_500;

pub(super) struct Keep {
    pub vcd: PathBuf,
    /// When the test first failed and when it ended, without the waveform.
    pub failed_at: Option<Time>,
    pub end: Time,
}

impl Keep {
    /// The options that ask for those files.
    pub fn files(&self) -> Options {
        let mut options = Options::default();
        options.report = Some(self.vcd.with_extension("html"));
        options.vcd = Some(self.vcd.clone());
        options
    }

    /// The options of a simulated run, with those files if there are to be any.
    pub fn options(keep: Option<&Keep>, design: &Design, setup: &AnySetup) -> Options {
        let mut options = keep.map_or_else(Options::default, Keep::files);
        if let Some(Keep { failed_at, end, .. }) = keep {
            let (mut internals, span) = (Internals::default(), setup.clocks(CLOCKS_KEPT));
            let failed_at = failed_at.unwrap_or(*end);
            internals.pauses = vec![
                span..failed_at.saturating_sub(span),
                span.max(failed_at + span / 4)..end.saturating_sub(span),
            ];
            options.internals = design.inside().is_ok().then_some(internals);
        }
        options
    }
}

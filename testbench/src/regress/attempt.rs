//! One run of a test.

use hd667xx_review::{Pictures, Verdict};
use hd667xx_waveforms::time::Time;
use std::collections::BTreeSet;

/// What one attempt at a test showed.
#[derive(Default)]
pub(super) struct Attempt {
    pub failure: Option<String>,
    /// The verdict on its run, if it got as far.
    pub verdict: Option<Box<Verdict>>,
    pub notes: Vec<String>,
    /// The pictures that it wrote, a line each.
    pub updates: Vec<String>,
    pub simulated: Time,
    /// When it first failed, if that was before its end.
    pub failed_at: Option<Time>,
    /// It is about files alone, or ran on a board. It is not run again for a waveform.
    pub has_no_waveform: bool,
    pub points: BTreeSet<String>,
    pub pictures: Option<Pictures>,
    /// A shorter script that fails too.
    pub replay: Option<String>,
}

impl Attempt {
    /// A run that has ended at `end`.
    pub fn of(verdict: &Verdict, end: Time) -> Self {
        Attempt {
            failure: verdict.status().is_err().then(|| verdict.causes().join("\n")),
            verdict: Some(Box::new(verdict.clone())),
            simulated: end,
            failed_at: verdict.failing_times().first().copied(),
            pictures: verdict.pictures().cloned(),
            ..Attempt::default()
        }
    }

    /// One that leaves no waveform.
    pub fn outside(failure: Option<String>) -> Self {
        Attempt { failure, has_no_waveform: true, ..Attempt::default() }
    }
}

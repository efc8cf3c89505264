//! One run of a test.

use hd667xx_waveforms::picture::Bitmap;
use hd667xx_waveforms::time::Time;
use std::collections::BTreeSet;

/// What one attempt at a test showed.
#[derive(Default)]
pub(super) struct Attempt {
    pub failure: Option<String>,
    pub notes: Vec<String>,
    /// The pictures that it wrote, a line each.
    pub updates: Vec<String>,
    pub simulated: Time,
    /// When it first failed, if that was before its end.
    pub failed_at: Option<Time>,
    /// It is about files alone, or ran on a board. It is not run again for a waveform.
    pub has_no_waveform: bool,
    pub points: BTreeSet<String>,
    /// The glass as expected and as it was, if those differ.
    pub pictures: Option<[Bitmap; 2]>,
    /// A shorter script that fails too.
    pub replay: Option<String>,
}

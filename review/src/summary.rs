//! The result of a run.

use crate::{Current, Finding, Traffic, Verdict};
use hd667xx_waveforms::picture::{Bitmap, Shades};
use hd667xx_waveforms::time::Time;

/// What came of a run.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Summary {
    /// Whether it passed, and why not. `findings`, `failures` and `notes` are taken from it.
    pub verdict: Verdict,
    /// The last complete frame, or nothing lit while `drive` is 0.
    pub bitmap: Bitmap,
    /// The glass as it looks at the end.
    pub shades: Shades,
    /// A cause that explains the rest and what follows from it, then findings in time order, then hints.
    pub findings: Vec<Finding>,
    /// Expectations that were not met, and differences from the reference model.
    pub failures: Vec<String>,
    /// When the first of them came.
    pub failed_at: Option<Time>,
    /// The frame as the reference model has it and as it was, if a dot differed between them.
    pub model_pictures: Option<[Bitmap; 2]>,
    /// What was skipped or assumed.
    pub notes: Vec<String>,
    /// The picture is the reference model's, since the capture has no drive pins.
    pub is_modelled: bool,
    /// The capture's own `seg`, `com` and `m` were held against the model to its end, and for more
    /// than a frame. No other signal seems to be nearer to the glass.
    pub pins_checked: bool,
    /// AMP is 1 at the end, without which the glass shows none of its dots.
    pub is_powered: bool,
    /// The current that the chip draws.
    pub current: Current,
    /// The traffic, if the options asked for it to be kept.
    pub traffic: Option<Traffic>,
    /// When it ended.
    pub end: Time,
    /// A capture's own time at time 0.
    pub origin: i64,
}

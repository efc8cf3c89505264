//! Plays a script or a capture, and makes pictures, waveforms and findings of it.

mod captured;
mod decode;
mod files;
mod recorder;
mod replay;
mod run;

pub use decode::{CaptureOptions, decode};
pub(crate) use recorder::{PictureSource, Recorder, Source};
pub use run::run;

use crate::script::Outcome;
use crate::{Finding, Setup, Transfer};
use hd667xx_waveforms::glass::Material;
use hd667xx_waveforms::picture::{Bitmap, Shades};
use hd667xx_waveforms::time::Time;
use std::path::PathBuf;

/// What to make of a run. Start from the default, and set what you need.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// Frames to run after the end.
    pub frames: u64,
    /// The glass, by extension: `.png`, `.gif`, `.txt` or `.pbm`.
    pub pictures: Vec<PathBuf>,
    /// The waveform. A GTKWave save file goes beside it.
    pub vcd: Option<PathBuf>,
    /// The review page.
    pub report: Option<PathBuf>,
    /// The supply and the glass.
    pub material: Material,
    /// The common and segment pins whose voltages the waveform shows.
    pub dot: (usize, usize),
    /// Compares the logic with the reference model as it runs.
    pub lockstep: bool,
    /// Files that were read, and must not be overwritten.
    pub inputs: Vec<PathBuf>,
}

impl Default for Options {
    fn default() -> Self {
        let material = Material::default();
        Options {
            frames: 2,
            pictures: Vec::new(),
            vcd: None,
            report: None,
            material,
            dot: (1, 1),
            lockstep: false,
            inputs: Vec::new(),
        }
    }
}

/// Is told of a run as it goes. `()` listens to nothing.
#[allow(unused_variables)]
pub trait Listener {
    /// The chip and the bus are known. `origin` is the capture's own time at time 0.
    fn begin(&mut self, setup: &Setup, origin: i64, channels: &[(&'static str, String)]) {}

    /// `done` of about `total` is behind it.
    fn progress(&mut self, done: u64, total: u64) {}

    /// A capture held this.
    fn transfer(&mut self, transfer: &Transfer) {}

    /// A script read something on this line.
    fn read(&mut self, line: usize, outcome: &Outcome) {}
}

impl Listener for () {}

/// What came of a run.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Summary {
    /// The last complete frame, or nothing lit while `drive` is 0.
    pub bitmap: Bitmap,
    /// The glass as it looks at the end.
    pub shades: Shades,
    /// Findings in time order, then hints.
    pub findings: Vec<Finding>,
    /// Expectations that were not met, and differences from the reference model.
    pub failures: Vec<String>,
    /// What was skipped or assumed.
    pub notes: Vec<String>,
    /// The picture is the reference model's, since the capture has no drive pins.
    pub is_modelled: bool,
    /// The capture's own `seg`, `com` and `m` were held against the model to its end, and for more
    /// than a frame. No other signal seems to be nearer to the glass.
    pub pins_checked: bool,
    /// AMP is 1 at the end, without which the glass shows none of its dots.
    pub is_powered: bool,
    /// When it ended.
    pub end: Time,
    /// A capture's own time at time 0.
    pub origin: i64,
}

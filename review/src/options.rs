//! The files and the glass that a run is asked for.

use hd667xx_waveforms::glass::Material;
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

//! Reads a logic analyser's capture or a simulator's dump as a stream of bus levels.

use std::io::Read;
use std::path::Path;

use hd667xx_chips::{Bus, Chip};

use crate::input::InputError;
use crate::pins::Wires;
use crate::time::Time;

/// What the user knows about a capture.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// `--chip`.
    pub chip: Option<Chip>,
    /// `--bus`.
    pub bus: Option<Bus>,
    /// `--map`.
    pub map: Option<String>,
    /// `--sample-rate`, in hertz.
    pub sample_rate: Option<f64>,
}

/// The bus at one instant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sample {
    /// Since the first sample.
    pub time: Time,
    /// The levels.
    pub wires: Wires,
    /// MISO, if captured.
    pub miso: Option<bool>,
    /// Whether the strobes and CS* have levels.
    pub known: bool,
}

/// What a capture holds.
#[derive(Clone, Debug, PartialEq)]
pub struct Layout {
    /// The chip.
    pub chip: Chip,
    /// The bus.
    pub bus: Bus,
    /// The ID pin.
    pub id: Option<bool>,
    /// The oscillator.
    pub oscillator_hz: Option<f64>,
    /// Each role and its channel.
    pub channels: Vec<(&'static str, String)>,
    /// Whether RESET* was captured.
    pub has_reset: bool,
    /// The declared sample period.
    pub sample_period: Option<Time>,
}

/// What is known at the end.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Summary {
    /// The last time in the file.
    pub end: Time,
    /// The finest time that it can show.
    pub resolution: Time,
    /// What was skipped or assumed.
    pub notes: Vec<String>,
}

/// A capture being read.
pub struct Capture {
    layout: Layout,
}

impl Capture {
    /// Opens a file.
    pub fn open(path: &Path, options: &Options) -> Result<Capture, InputError> {
        let file = std::fs::File::open(path).map_err(|e| InputError::unreadable(path, &e))?;
        Capture::from_reader(Box::new(file), options)
    }

    /// Reads a stream.
    pub fn from_reader(_reader: Box<dyn Read>, _options: &Options) -> Result<Capture, InputError> {
        Err(InputError::new("no capture format is supported yet"))
    }

    /// What it holds.
    pub fn layout(&self) -> &Layout {
        &self.layout
    }

    /// The file's own time of the first sample, in picoseconds.
    pub fn origin(&self) -> i64 {
        0
    }

    /// Progress.
    pub fn bytes_read(&self) -> u64 {
        0
    }

    /// The next change.
    pub fn next_sample(&mut self) -> Result<Option<Sample>, InputError> {
        Ok(None)
    }

    /// Ends the reading.
    pub fn finish(self) -> Summary {
        Summary { end: 0, resolution: 1, notes: Vec::new() }
    }
}

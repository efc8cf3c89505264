//! Reads the port of an STN panel: CL1, CL2, FLM, M, DISPOFF* and one or four data lines.

mod map;
mod names;
mod search;

use std::path::{Path, PathBuf};

use self::names::{CL1, CL2, D0, DISPOFF, FLM, M, ROLES};
pub use self::search::Signs;
use super::header::Header;
use super::layout::Summary;
use super::levels::{Probe, Probes};
use super::timeline::Timeline;
use crate::input::InputError;
use crate::time::Time;

/// A panel's pins from one instant on. X and Z read as low, except on the clocks.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct PanelPins {
    /// Since the first sample.
    pub time: Time,
    /// The row clock, if it has a level.
    pub cl1: Option<bool>,
    /// The dot clock, if it has a level.
    pub cl2: Option<bool>,
    /// The first line marker.
    pub flm: bool,
    /// The polarity. It is low if it was not captured.
    pub m: bool,
    /// DISPOFF* is high, or was not captured.
    pub is_on: bool,
    /// D0 is bit 0.
    pub data: u8,
    /// The data lines that are X or Z.
    pub floating: u8,
}

/// The capture of a panel port, being read.
pub struct PanelCapture {
    file: PathBuf,
    timeline: Timeline,
    probes: [Probe; ROLES.len()],
    channels: Vec<(&'static str, String)>,
    timescale: Time,
    sample_period: Option<Time>,
    notes: Vec<String>,
}

impl PanelCapture {
    pub(super) fn new(
        file: &Path,
        header: &Header,
        mut timeline: Timeline,
        map: &str,
        notes: Vec<String>,
    ) -> Result<Self, InputError> {
        let lines = search::find(header, &map::parse(map, header)?)?;
        let mut attached = Probes::default();
        let probes = lines
            .map(|line| line.map(|line| attached.attach(header.net(line))).unwrap_or_default());
        timeline.follow(&attached)?;
        let roles = [CL1, CL2, FLM, M, DISPOFF].into_iter().chain(D0..4);
        Ok(PanelCapture {
            file: file.into(),
            timeline,
            probes,
            channels: roles
                .filter_map(|role| Some((ROLES[role], header.name(lines[role]?))))
                .collect(),
            timescale: header.timescale,
            sample_period: header.declared.rate.map(|rate| rate.time_of(1) as Time),
            notes,
        })
    }

    /// Each role that has a channel, as `--map` spells it, with that channel's name.
    pub fn channels(&self) -> &[(&'static str, String)] {
        &self.channels
    }

    /// The file's own time of the first sample, in picoseconds; 0 if its times are dates.
    pub fn origin(&self) -> i64 {
        self.timeline.origin()
    }

    /// How much of the file has been read.
    pub fn bytes_read(&self) -> u64 {
        self.timeline.bytes_read()
    }

    /// The first sample, then one for each instant at which a pin changes.
    pub fn next_pins(&mut self) -> Result<Option<PanelPins>, InputError> {
        let instant = self.timeline.next_instant().map_err(|error| error.in_file(&self.file))?;
        Ok(instant.map(|&(time, ref levels)| {
            let level = |role: usize| levels.get(self.probes[role]);
            let is_high = |role| level(role) == Some(true);
            let floats = |role: usize| self.probes[role].is_connected() && level(role).is_none();
            PanelPins {
                time,
                cl1: level(CL1),
                cl2: level(CL2),
                flm: is_high(FLM),
                m: is_high(M),
                is_on: is_high(DISPOFF) || !self.probes[DISPOFF].is_connected(),
                data: (0..4).map(|line| u8::from(is_high(D0 + line)) << line).sum(),
                floating: (0..4).map(|line| u8::from(floats(D0 + line)) << line).sum(),
            }
        }))
    }

    /// Sums up what has been read.
    pub fn finish(mut self) -> Summary {
        self.notes.extend(self.timeline.notes());
        let period = self.sample_period.unwrap_or_else(|| self.timeline.period());
        Summary {
            end: self.timeline.end(),
            resolution: period.max(self.timescale),
            notes: self.notes,
        }
    }
}

//! The ways in, and all that is judged differently for each.

use crate::check::Expectation;
use hd667xx_script::Script;
use std::path::{Path, PathBuf};

/// Where a run's traffic comes from.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Origin<'a> {
    /// A whole script.
    Script(&'a Script),
    /// A script to which lines are still being added, so that it may be empty.
    Live(&'a Script),
    /// Firmware, which is given a chip that is ready, and must send it something.
    Firmware,
    /// The test of this name. It begins at power-up, need not use the chip, and may end anywhere.
    Test(&'a str),
    /// A capture, which may begin and end anywhere.
    #[non_exhaustive]
    Capture {
        /// Its file.
        file: &'a Path,
        /// Its own time at time 0.
        start: i64,
        /// It has the drive pins, so that the model need not draw the glass.
        has_drive: bool,
        /// The script that is written of it.
        replay: Option<&'a Path>,
    },
}

impl<'a> Origin<'a> {
    pub(crate) fn script(self) -> Option<&'a Script> {
        match self {
            Origin::Script(script) | Origin::Live(script) => Some(script),
            _ => None,
        }
    }

    /// What messages call it.
    pub(crate) fn file(self) -> &'a Path {
        match self {
            Origin::Script(script) | Origin::Live(script) => script.name(),
            Origin::Firmware => Path::new("firmware"),
            Origin::Test(name) => Path::new(name),
            Origin::Capture { file, .. } => file,
        }
    }

    /// The files that it is read from.
    pub(crate) fn inputs(self) -> Vec<PathBuf> {
        match self {
            Origin::Capture { file, .. } => vec![file.into()],
            _ => self.script().map_or(Vec::new(), |script| script.files().into()),
        }
    }

    pub(crate) fn start(self) -> i64 {
        if let Origin::Capture { start, .. } = self { start } else { 0 }
    }

    /// Whether more traffic may have followed its end.
    pub(crate) fn is_cut_off(self) -> bool {
        matches!(self, Origin::Test(_) | Origin::Capture { .. })
    }

    pub(crate) fn expectation(self) -> Expectation {
        match self {
            Origin::Script(_) | Origin::Live(_) => Expectation::Script,
            Origin::Firmware => Expectation::Firmware,
            Origin::Test(_) => Expectation::Nothing,
            Origin::Capture { .. } => Expectation::Capture,
        }
    }

    pub(crate) fn picture(self) -> PictureSource {
        match self {
            Origin::Capture { has_drive: true, .. } => PictureSource::Capture,
            Origin::Capture { .. } => PictureSource::Model,
            _ => PictureSource::Simulation,
        }
    }
}

/// Where the drive pins come from.
#[derive(Clone, Copy, PartialEq)]
pub enum PictureSource {
    Simulation,
    Capture,
    Model,
}

//! Where a script is played.

use crate::playback::{Options, Summary};
use crate::script::Script;
use crate::{Design, Error};
use hd667xx_io::input::InputError;
use hd667xx_waveforms::picture::Bitmap;
use std::sync::Arc;

/// Something outside the testbench that plays scripts and shows their glass, such as a board.
pub trait Player: Send + Sync {
    /// Why it cannot play this script, if it cannot.
    fn refusal(&self, script: &Script) -> Option<InputError>;

    /// Plays it. `expected` is the picture that the glass will be compared with.
    fn play(
        &self,
        script: &Script,
        options: &Options,
        expected: Option<&Bitmap>,
    ) -> Result<Summary, Error>;
}

/// What plays a script.
#[derive(Clone)]
#[non_exhaustive]
pub enum Stage {
    /// A simulated chip.
    Simulated(Design),
    /// Something else, such as a board.
    Outside(Arc<dyn Player>),
}

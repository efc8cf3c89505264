//! The files and the glass that a run is asked for.

use hd667xx_script::Conditions;
use hd667xx_waveforms::glass::{Circuit, Material, Supply, USUAL_RESPONSE};
use hd667xx_waveforms::picture::{Bitmap, Face};
use hd667xx_waveforms::time::Time;
use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

/// What to make of a run. Start from the default, and set what you need.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// Frames to run after the end.
    pub frames: u64,
    /// The glass, by extension: `.png`, `.gif`, `.txt` or `.pbm`.
    pub pictures: Vec<PathBuf>,
    /// The waveform, as FST if its name ends in `.fst`, with a GTKWave save file beside it. If it
    /// ends in `.sr`, a session for PulseView.
    pub vcd: Option<PathBuf>,
    /// Adds the signals inside a simulated chip to the waveform.
    pub internals: Option<Internals>,
    /// The review page.
    pub report: Option<PathBuf>,
    /// The supply and the glass.
    pub material: Material,
    /// The glass as a circuit, which gives it crosstalk and a current. Without it, edges are ideal.
    pub circuit: Option<Circuit>,
    /// How long the liquid crystal takes to come within 5% of a step.
    pub response: Time,
    /// Vcc, the supply and the oscillator's resistor. A supply here takes the place of `material`'s.
    pub conditions: Conditions,
    /// The module's own drawing, for the PNG, the GIF and the review page.
    pub face: Option<Arc<Face>>,
    /// The module is mounted upside down. A `.txt` or `.pbm` stays in pin order.
    pub is_turned: bool,
    /// The common and segment pins whose voltages the waveform shows.
    pub dot: (usize, usize),
    /// Compares the logic with the reference model as it runs.
    pub lockstep: bool,
    /// Pictures that the glass must match at the end, each with what a message calls it.
    pub expected: Vec<(String, Bitmap)>,
    /// Looks for the one cause behind the findings. On random traffic that takes longer than to simulate it.
    pub seeks_cause: bool,
    /// A finding that is more than a hint fails the verdict.
    pub strict: bool,
    /// Keeps the traffic in the summary, to [`compare`](crate::compare) it.
    pub keeps_traffic: bool,
    /// Files that must not be overwritten, beside the script, its images and the capture.
    pub inputs: Vec<PathBuf>,
}

/// Which of the signals inside the chip a waveform has. By default it has all, throughout.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Internals {
    /// Only those of these blocks, such as `address` or `host.serial`, and of the blocks in them.
    pub blocks: Vec<String>,
    /// The times in which they are left out, and show as unknown.
    pub pauses: Vec<Range<Time>>,
}

impl Options {
    /// The face, the way up that it is mounted.
    pub fn shown_face(&self) -> Option<Arc<Face>> {
        let turned =
            self.face.as_ref().filter(|_| self.is_turned).map(|face| Arc::new(face.turned()));
        turned.or(self.face.clone())
    }

    /// The same options, with a script's `own` conditions for what they leave open, and with one supply
    /// in `conditions` and `material`. One in `material` counts as stated unless it is the default.
    pub fn settled(&self, own: Conditions) -> Options {
        let mut options = self.clone();
        let is_chosen = |&supply: &Supply| {
            supply != Supply::default() && supply != self.conditions.assumed_supply()
        };
        options.conditions.supply =
            self.conditions.supply.or(Some(self.material.supply).filter(is_chosen));
        options.conditions = options.conditions.or(own);
        options.material.supply = options.conditions.assumed_supply();
        options
    }
}

impl Default for Options {
    fn default() -> Self {
        Options {
            frames: 2,
            pictures: Vec::new(),
            vcd: None,
            internals: None,
            report: None,
            material: Material::default(),
            circuit: None,
            response: USUAL_RESPONSE,
            conditions: Conditions::default(),
            face: None,
            is_turned: false,
            dot: (1, 1),
            lockstep: false,
            expected: Vec::new(),
            seeks_cause: true,
            strict: false,
            keeps_traffic: false,
            inputs: Vec::new(),
        }
    }
}

//! The six drive levels, and the voltage that they put on a dot.

use crate::pins::Drive;
use hd667xx_chips::Spec;

/// Where VLCD comes from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Supply {
    /// The booster, from this many volts at Vci.
    Boosted(f32),
    /// An external supply of this many volts.
    External(f32),
}

/// The booster, from 3 V.
impl Default for Supply {
    fn default() -> Self {
        Supply::Boosted(3.0)
    }
}

/// The levels V1 = a·u, V2 = (a−1)·u, V3 = (a−2)·u, V4 = 2u and V5 = u of a bias of 1/a.
///
/// One step is u = VLCD / (a + VR), where VR is the contrast resistor as a multiple of R.
///
/// | `m` | Common, selected | Common, unselected | Segment, lit | Segment, unlit |
/// |---|---|---|---|---|
/// | 1 | V1 | V5 | GND | V4 |
/// | 0 | GND | V2 | V1 | V3 |
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Levels {
    /// One step, in volts; 0 while the glass is not driven.
    pub u: f32,
    /// The `a` of the bias.
    pub bias: f32,
}

impl Levels {
    /// The levels that a chip's pins ask for.
    pub fn new(spec: &Spec, supply: Supply, pins: &Drive) -> Self {
        let vlcd = match supply {
            _ if !pins.amp || !pins.on => 0.0,
            Supply::Boosted(vci) => vci * f32::from(spec.boost(pins.boost.into())),
            Supply::External(vlcd) => vlcd,
        };
        let bias = spec.bias(pins.bias.into());
        Levels { u: vlcd / (bias + spec.contrast_resistor(pins.contrast.into())), bias }
    }

    /// The other polarity mirrors every level.
    fn volts(self, steps: f32, m: bool) -> f32 {
        self.u * if m { steps } else { self.bias - steps }
    }

    /// The voltage of a common pin.
    pub fn common(self, selected: bool, m: bool) -> f32 {
        self.volts(if selected { self.bias } else { 1.0 }, m)
    }

    /// The voltage of a segment pin.
    pub fn segment(self, lit: bool, m: bool) -> f32 {
        self.volts(if lit { 0.0 } else { 2.0 }, m)
    }

    /// The RMS voltage of a dot that is always lit, or never, at a duty of 1/`rows`.
    ///
    /// With N rows, a lit dot gets u·√((a² + N − 1) / N), and an unlit one
    /// u·√(((a − 2)² + N − 1) / N).
    pub fn rms(self, lit: bool, rows: usize) -> f32 {
        let selected = self.common(true, true) - self.segment(lit, true);
        let rows = rows.max(1) as f32;
        ((selected.powi(2) + (rows - 1.0) * self.u.powi(2)) / rows).sqrt()
    }
}

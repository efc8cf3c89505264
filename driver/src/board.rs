//! What the driver may be told of the board.

use crate::Error;
use crate::chip::Controller;
use hd667xx_chips::{Spec, VCC_MV};

/// The supplies and the oscillator, for [`Driver::start_on`](crate::Driver::start_on).
///
/// What it does not say is taken to be as slow as the datasheet allows. The boost is checked only
/// if it gives a supply.
///
/// ```
/// use hd667xx_driver::Board;
///
/// const BOARD: Board = Board::new().vcc_mv(3300).slowest_oscillator_hz(38_000);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Board {
    vcc: Option<u32>,
    vci: Option<u32>,
    vlcd: Option<u32>,
    oscillator_hz: Option<u32>,
}

impl Board {
    /// A board of which nothing is known.
    pub const fn new() -> Self {
        Board { vcc: None, vci: None, vlcd: None, oscillator_hz: None }
    }

    /// Vcc, in millivolts. From 2.7 V on, a parallel bus runs faster. It is the booster's input too,
    /// unless you give another.
    pub const fn vcc_mv(self, millivolts: u32) -> Self {
        Board { vcc: Some(millivolts), ..self }
    }

    /// The booster's input, in millivolts.
    pub const fn vci_mv(self, millivolts: u32) -> Self {
        Board { vci: Some(millivolts), vlcd: None, ..self }
    }

    /// An external VLCD in place of the booster, in millivolts.
    pub const fn vlcd_mv(self, millivolts: u32) -> Self {
        Board { vlcd: Some(millivolts), vci: None, ..self }
    }

    /// The lowest frequency that the oscillator may have, from 1 kHz up. An R-C oscillator may be a
    /// fifth below its typical one.
    pub const fn slowest_oscillator_hz(self, hertz: u32) -> Self {
        Board { oscillator_hz: Some(hertz), ..self }
    }

    /// The same, worked out from the oscillator's resistor. Give Vcc first, or it is taken as 1.8 V.
    pub fn resistor_ohms<C: Controller>(self, _chip: C, ohms: u32) -> Self {
        let limits = &C::CHIP.spec().limits;
        let typical = limits.typical_hz(ohms.max(1) as f32, self.timing_mv());
        self.slowest_oscillator_hz(limits.lowest_hz(typical) as u32)
    }

    pub(crate) fn oscillator_hz(&self, spec: &Spec) -> u32 {
        self.oscillator_hz.unwrap_or_else(|| spec.limits.slowest_hz())
    }

    /// The Vcc whose timing is kept.
    pub(crate) fn timing_mv(&self) -> u32 {
        self.vcc.unwrap_or(*VCC_MV.start())
    }

    fn booster_input(&self, spec: &Spec) -> Option<u32> {
        let input =
            if spec.limits.boosts_vcc { self.vcc.or(self.vci) } else { self.vci.or(self.vcc) };
        input.filter(|_| self.vlcd.is_none())
    }

    /// Refuses a board that is outside the chip's limits, whatever is written to it.
    pub(crate) fn check(&self, spec: &Spec) -> Result<(), Error> {
        let limits = &spec.limits;
        Error::OutOfRange.unless(self.oscillator_hz(spec) >= 1000)?;
        Error::Supply.unless(VCC_MV.contains(&self.timing_mv()))?;
        Error::Supply.unless(self.vlcd.is_none_or(|vlcd| limits.vlcd.contains(&vlcd)))?;
        let lowest = self.vcc.filter(|_| limits.boosts_vcc);
        Error::Supply.unless(self.vlcd.is_none() || self.vlcd >= lowest)?;
        let fits = |vci| {
            limits.vci.contains(&vci) && self.vcc.is_none_or(|vcc| vci <= vcc + limits.vci_over_vcc)
        };
        Error::Supply.unless(self.booster_input(spec).is_none_or(fits))?;
        self.check_boost(spec, spec.boost(0))
    }

    pub(crate) fn check_boost(&self, spec: &Spec, factor: u8) -> Result<(), Error> {
        let is_safe = |vci: u32| vci * u32::from(factor) <= *spec.limits.vlcd.end();
        Error::Supply.unless(self.booster_input(spec).is_none_or(is_safe))
    }
}

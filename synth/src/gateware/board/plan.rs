//! The parameters of the board's logic.

use crate::gateware::panel::Geometry;

/// A build's options, checked and worked out.
pub struct Plan {
    /// Clocks of the board in one of the oscillator.
    pub divisor: u32,
    pub geometry: Option<Geometry>,
    pub demo: Vec<u16>,
}

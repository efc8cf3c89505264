//! The kinds of glass that a board can drive.

/// An STN module with row and column drivers, and no controller.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Panel {
    /// Dots across, up to 320.
    pub width: usize,
    /// Rows, up to 240.
    pub height: usize,
    /// Its data pins: 1 or 4.
    pub data_bits: usize,
    /// D0 is the leftmost of four dots, and not D3.
    pub d0_leftmost: bool,
    /// Panel dots for each of the chip's, each way. Without it, as many as fit.
    pub zoom: Option<usize>,
    /// M flips every this many rows. Without it, once a frame.
    pub inversion_rows: Option<usize>,
    /// CL2. Without it, a rate that is safe for most drivers, or else the least that will do.
    pub shift_hz: Option<f64>,
}

impl Panel {
    /// A panel with four data bits and frame inversion.
    pub fn new(width: usize, height: usize) -> Self {
        Panel {
            width,
            height,
            data_bits: 4,
            d0_leftmost: false,
            zoom: None,
            inversion_rows: None,
            shift_hz: None,
        }
    }
}

/// The way to the glass.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Glass {
    /// The panel port.
    Panel(Panel),
    /// Bare segment glass at 1/2 to 1/4 duty.
    Direct,
}

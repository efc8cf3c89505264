//! The kinds of glass that a board can drive.

use hd667xx_chips::Spec;
use hd667xx_io::input::InputError;

/// An STN module with row and column drivers, and no controller.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Panel {
    /// Dots across, up to 640.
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

/// The way to STN or bare glass. [`Build::tft`](crate::Build::tft) takes its place.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Glass {
    /// The panel port.
    Panel(Panel),
    /// Bare segment glass at 1/2 to 1/4 duty.
    Direct,
}

/// The controller of an SPI colour module.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TftController {
    /// Sitronix's ST7789.
    St7789,
    /// Ilitek's ILI9341.
    Ili9341,
}

impl TftController {
    /// Both.
    pub const ALL: [TftController; 2] = [TftController::St7789, TftController::Ili9341];

    /// The name used in options.
    pub const fn name(self) -> &'static str {
        match self {
            TftController::St7789 => "st7789",
            TftController::Ili9341 => "ili9341",
        }
    }

    /// The SCK that every version of it is rated for.
    pub(crate) const fn rated_hz(self) -> f64 {
        match self {
            TftController::St7789 => 15e6,
            TftController::Ili9341 => 10e6,
        }
    }
}

/// An SPI colour module, held in landscape.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Tft {
    /// Its controller.
    pub controller: TftController,
    /// Pixels across, up to 320.
    pub width: usize,
    /// Pixels down, up to 240.
    pub height: usize,
    /// Pixels for each of the chip's dots, each way. Without it, as many as fit and keep 20
    /// pictures a second.
    pub zoom: Option<usize>,
    /// The red, green and blue of a lit dot.
    pub ink: [u8; 3],
    /// Those of the rest.
    pub paper: [u8; 3],
    /// The most for SCK. Without it, what the controller is rated for.
    pub spi_hz: Option<f64>,
    /// It is mounted the other way up.
    pub turned: bool,
    /// It shows a negative of what the common modules do.
    pub inverted: bool,
    /// It shows red for their blue.
    pub swapped: bool,
}

impl Tft {
    /// A common module of 320 × 240, in the colours of STN glass.
    pub fn new(controller: TftController) -> Self {
        Tft {
            controller,
            width: 320,
            height: 240,
            zoom: None,
            ink: [0x16, 0x20, 0x28],
            paper: [0xB2, 0xC4, 0x9C],
            spi_hz: None,
            turned: false,
            inverted: false,
            swapped: false,
        }
    }
}

pub(crate) fn require(holds: bool, message: String) -> Result<(), InputError> {
    if holds { Ok(()) } else { Err(InputError::new(message)) }
}

/// The largest zoom that fits a display of this size, or an error if `asked` is larger.
pub(crate) fn largest_zoom(
    spec: &Spec,
    (width, height): (usize, usize),
    asked: Option<usize>,
) -> Result<usize, InputError> {
    let Spec { segments, commons, .. } = spec;
    let most = (width / segments).min(height / commons).max(1);
    match asked.filter(|zoom| !(1..=most).contains(zoom)) {
        None => Ok(most),
        Some(zoom) => Err(InputError::new(format!(
            "a zoom of {zoom} does not fit {segments} x {commons} dots on this display; the most is {most}"
        ))),
    }
}

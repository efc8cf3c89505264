//! Works out where the picture goes on a TFT module, and how fast it is sent.

use crate::gateware::axis::Span;
use crate::glass::{Tft, largest_zoom, require};
use hd667xx_chips::Spec;
use hd667xx_io::input::InputError;

/// The controllers' RAM, in landscape.
pub const RAM_SIZE: (usize, usize) = (320, 240);
const LEAST_PICTURES: f64 = 20.0;
/// The bytes that go with each picture, and the pauses of their length between them.
pub const BYTES_AROUND_PICTURE: usize = 14;
/// The ST7789VW's shortest cycle of SCK, 16 ns. No module's datasheet promises more.
const FASTEST_SPI_HZ: f64 = 62.5e6;

pub struct Placement {
    pub tft: Tft,
    pub zoom: usize,
    pub across: Span,
    pub down: Span,
    /// Where in the RAM the picture starts.
    pub corner: (usize, usize),
    /// Clocks in a cycle of SCK.
    pub cycle: usize,
    pub spi_hz: f64,
    pub pictures_per_second: f64,
    pub notes: Vec<String>,
}

impl Placement {
    pub fn new(tft: &Tft, spec: &Spec, clock_hz: f64) -> Result<Self, InputError> {
        let (Tft { width, height, controller, .. }, Spec { segments, commons, .. }) = (*tft, spec);
        require(
            (*segments..=RAM_SIZE.0).contains(&width) && (*commons..=RAM_SIZE.1).contains(&height),
            format!(
                "a TFT module of {width} x {height} is outside {segments} x {commons} to 320 x 240; give its long side first"
            ),
        )?;
        let wanted = tft.spi_hz.unwrap_or(controller.rated_hz());
        let cycle = ((clock_hz / wanted - 1e-9).ceil() as usize).max(2);
        require(
            cycle <= 256 && wanted <= FASTEST_SPI_HZ,
            format!("at this clock --spi-clock goes from {:.2} to 62.5 MHz", clock_hz / 256e6),
        )?;
        let spi_hz = clock_hz / cycle as f64;
        let bits = |zoom: usize| 8 * (2 * segments * commons * zoom * zoom + BYTES_AROUND_PICTURE);
        let rate = |zoom: usize| spi_hz / bits(zoom) as f64;
        let most = largest_zoom(spec, (width, height), tft.zoom)?;
        let quick = (1..=most).rfind(|&zoom| rate(zoom) >= LEAST_PICTURES);
        let zoom = tft.zoom.or(quick).unwrap_or(1);

        let mut notes = Vec::new();
        // The least whole fraction of the clock that will do.
        let needed = |zoom: usize| {
            let cycle = (clock_hz / (LEAST_PICTURES * bits(zoom) as f64)).floor();
            (cycle >= 2.0).then(|| (clock_hz / cycle / 1e5).ceil() / 10.0)
        };
        if rate(zoom) < LEAST_PICTURES {
            notes.push(format!(
                "At a zoom of {zoom} the module gets only {:.1} pictures a second.",
                rate(zoom)
            ));
        } else if let Some(mhz) = needed(zoom + 1).filter(|_| tft.zoom.is_none() && zoom < most) {
            notes.push(format!(
                "The zoom is {zoom}, which keeps 20 pictures a second at {:.1} MHz. `--spi-clock {mhz}MHz` allows {}.",
                spi_hz / 1e6,
                zoom + 1
            ));
        }
        if spi_hz > controller.rated_hz() {
            notes.push(format!(
                "SCK runs at {:.1} MHz, and not every {} is rated for more than {} MHz.",
                spi_hz / 1e6,
                controller.name().to_uppercase(),
                controller.rated_hz() / 1e6
            ));
        }

        // A smaller glass is in the middle of the RAM, but the square one starts at its first row.
        let seen_width = match (width, height) {
            (240, 240) if tft.turned => 2 * RAM_SIZE.0 - width,
            (240, 240) => width,
            _ => RAM_SIZE.0,
        };
        let margin = |places, &pins| Span { places, pins, zoom }.margin();
        let whole = |&pins: &usize| Span { places: pins * zoom, pins, zoom };
        Ok(Placement {
            tft: *tft,
            zoom,
            across: whole(segments),
            down: whole(commons),
            corner: (margin(seen_width, segments), margin(RAM_SIZE.1, commons)),
            cycle,
            spi_hz,
            pictures_per_second: rate(zoom),
            notes,
        })
    }
}

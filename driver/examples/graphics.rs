//! embedded-graphics on the HD66741: `cargo run --example graphics [-- graphics.png]`.

mod support;

use core::convert::Infallible;
use embedded_graphics::mono_font::iso_8859_1::{FONT_5X7, FONT_6X10, FONT_10X20};
use embedded_graphics::pixelcolor::BinaryColor::{Off, On};
use embedded_graphics::primitives::{Circle, Line, PrimitiveStyle, Rectangle, RoundedRectangle};
use embedded_graphics::{mono_font::MonoTextStyle, prelude::*, text::Text};
use embedded_hal::{delay::DelayNs, digital::OutputPin, spi::SpiDevice};
use hd667xx_driver::{Board, Driver, Error, FrameBuffer, Inversion, bus::Serial, chip::Hd66741};

const BOARD: Board = Board::new().vcc_mv(3000);

/// Degrees in each hour of the day.
const FORECAST: [i32; 24] =
    [9, 8, 7, 6, 6, 7, 8, 10, 12, 15, 17, 19, 21, 22, 23, 23, 22, 20, 18, 16, 14, 12, 11, 10];

/// The firmware, which knows only embedded-hal.
fn firmware(
    spi: impl SpiDevice,
    reset: &mut impl OutputPin,
    delay: impl DelayNs,
) -> Result<(), Error> {
    let mut lcd = Driver::start_on(Hd66741, Serial { spi, id: false }, reset, delay, BOARD)?;
    lcd.set_boost(4)?;
    lcd.set_contrast(40)?;
    lcd.set_inversion(Inversion::Rows(7))?;
    let mut frame = FrameBuffer::new();
    let Ok(()) = draw(&mut frame);
    lcd.flush(&mut frame)?;
    lcd.turn_on()
}

fn draw(frame: &mut FrameBuffer<Hd66741>) -> Result<(), Infallible> {
    let (fill, stroke) = (PrimitiveStyle::with_fill(On), PrimitiveStyle::with_stroke(On, 1));
    let bar = Rectangle::new(Point::zero(), Size::new(128, 11));
    RoundedRectangle::with_equal_corners(bar, Size::new(3, 3)).into_styled(fill).draw(frame)?;
    for (text, x, y, font, color) in [
        ("Mobara", 4, 8, &FONT_6X10, Off),
        ("12:30", 95, 8, &FONT_6X10, Off),
        ("21°C", 32, 32, &FONT_10X20, On),
        ("max 23", 88, 24, &FONT_6X10, On),
        ("min  6", 88, 34, &FONT_6X10, On),
        ("0", 4, 79, &FONT_5X7, On),
        ("6", 34, 79, &FONT_5X7, On),
        ("12", 61, 79, &FONT_5X7, On),
        ("18", 91, 79, &FONT_5X7, On),
    ] {
        Text::new(text, Point::new(x, y), MonoTextStyle::new(font, color)).draw(frame)?;
    }

    let sun = Point::new(15, 26);
    Circle::with_center(sun, 11).into_styled(fill).draw(frame)?;
    for (from, to) in [((8, 0), (10, 0)), ((6, 6), (8, 8))] {
        let (mut from, mut to) = (Point::from(from), Point::from(to));
        for _ in 0..4 {
            Line::new(sun + from, sun + to).into_styled(stroke).draw(frame)?;
            [from, to] = [from, to].map(|point| Point::new(-point.y, point.x));
        }
    }

    // The hours that have passed are filled.
    for (hour, degrees) in (0..).zip(FORECAST) {
        let (left, top) = (4 + 5 * hour, 71 - degrees * 4 / 3);
        let column = Rectangle::with_corners(Point::new(left, top), Point::new(left + 3, 71));
        column.into_styled(if hour <= 12 { fill } else { stroke }).draw(frame)?;
    }
    Ok(())
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    use hd667xx_chips::{Bus, Chip};
    use hd667xx_testbench::hal::Wire;

    let board = support::lcd(Chip::Hd66741, Bus::Serial)?;
    firmware(board.spi(), &mut board.pin(Wire::Reset), board.delay())?;
    support::show(&board, 2)
}

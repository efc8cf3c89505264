//! A frame buffer for embedded-graphics.

use crate::bus::Interface;
use crate::chip::{Graphics, Text};
use crate::{Driver, Error};
use core::convert::Infallible;
use core::ops::Range;
use embedded_graphics_core::pixelcolor::BinaryColor;
use embedded_graphics_core::prelude::*;
use embedded_graphics_core::primitives::Rectangle;
use embedded_hal::delay::DelayNs;
use hd667xx_chips::{Field, LINE_ROWS};

/// A new address takes two bytes, so it is no dearer to send two that have not changed.
const BRIDGED_GAP: usize = 2;

/// An image of one display's graphics RAM, to draw on with embedded-graphics.
///
/// It also keeps what was last sent, so a program can clear and redraw everything, and
/// [`Driver::flush`] still sends only the difference. That makes it twice the size of the RAM:
/// 768 bytes on the HD66724/25, 960 on the HD66726 and 2560 on the HD66741.
///
/// ```
/// use embedded_graphics::primitives::{Circle, PrimitiveStyle};
/// use embedded_graphics::{pixelcolor::BinaryColor, prelude::*};
/// # use hd667xx_driver::{Driver, FrameBuffer, bus::Serial, chip::Hd66741};
/// # use hd667xx_testbench::hal::{Lcd, Wire};
/// # let board = Lcd::new(hd667xx_chips::Chip::Hd66741, hd667xx_chips::Bus::Serial)?;
/// # let bus = Serial { spi: board.spi(), id: false };
/// # let mut lcd = Driver::start(Hd66741, bus, &mut board.pin(Wire::Reset), board.delay())?;
///
/// let mut frame = FrameBuffer::new();
/// Circle::with_center(frame.glass().center(), 40)
///     .into_styled(PrimitiveStyle::with_fill(BinaryColor::On))
///     .draw(&mut frame)?;
/// lcd.flush(&mut frame)?;
/// lcd.turn_on()?;
/// # assert!(board.picture()?.is_lit(40, 64));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct FrameBuffer<C: Graphics> {
    dots: C::Dots,
    sent: C::Dots,
    /// The driver's count of changes to graphics RAM when `sent` was true.
    version: u32,
}

impl<C: Graphics> FrameBuffer<C> {
    const WIDTH: usize = size_of::<C::Dots>() / C::CHIP.spec().graphics_lines as usize;

    /// A blank image.
    pub const fn new() -> Self {
        FrameBuffer { dots: C::BLANK, sent: C::BLANK, version: 0 }
    }

    /// The part that the largest duty shows without scrolling. That is all of it, except on the
    /// HD66724 and HD66725, whose RAM is 96 × 32.
    pub fn glass(&self) -> Rectangle {
        let spec = C::CHIP.spec();
        let rows = u32::from(spec.duty(u16::MAX).lines) * LINE_ROWS as u32;
        Rectangle::new(Point::zero(), Size::new(spec.segments as u32, rows))
    }
}

impl<C: Graphics> Default for FrameBuffer<C> {
    fn default() -> Self {
        Self::new()
    }
}

impl<C: Graphics> OriginDimensions for FrameBuffer<C> {
    fn size(&self) -> Size {
        let (width, height) = C::CHIP.spec().graphics_size();
        Size::new(width as u32, height as u32)
    }
}

impl<C: Graphics> DrawTarget for FrameBuffer<C> {
    type Color = BinaryColor;
    type Error = Infallible;

    fn draw_iter<I: IntoIterator<Item = Pixel<BinaryColor>>>(
        &mut self,
        pixels: I,
    ) -> Result<(), Infallible> {
        let area = self.bounding_box();
        for Pixel(point, color) in pixels.into_iter().filter(|pixel| area.contains(pixel.0)) {
            let (x, y) = (point.x as usize, point.y as usize);
            let (byte, bit) =
                (&mut self.dots.as_mut()[y / LINE_ROWS * Self::WIDTH + x], y % LINE_ROWS);
            *byte = *byte & !(1 << bit) | u8::from(color.is_on()) << bit;
        }
        Ok(())
    }

    fn clear(&mut self, color: BinaryColor) -> Result<(), Infallible> {
        self.dots.as_mut().fill(if color.is_on() { 0xFF } else { 0x00 });
        Ok(())
    }
}

impl<C: Graphics, B: Interface<C>, D: DelayNs> Driver<C, B, D> {
    /// Sends the bytes of `frame` that have changed. It sends them all if anything else has
    /// touched graphics RAM: another frame buffer, a custom character or standby.
    ///
    /// A chip that is showing text changes to graphics, and undoes any vertical scrolling.
    pub fn flush(&mut self, frame: &mut FrameBuffer<C>) -> Result<(), Error> {
        self.check_awake()?;
        if Self::SPEC.has_text() {
            self.set_graphics_mode(true)?;
        }
        let is_known = frame.version == self.graphics_version;
        // First, so that the flush after a failed one sends everything.
        self.forget_graphics();
        let width = FrameBuffer::<C>::WIDTH;
        let lines = frame.dots.as_ref().chunks(width).zip(frame.sent.as_mut().chunks_mut(width));
        for (line, (dots, sent)) in (0..).zip(lines) {
            let (ram, start) = Self::SPEC.graphics_line(line).ok_or(Error::OutOfRange)?;
            let mut done = 0;
            while let Some(run) = next_run(done..width, |x| !is_known || dots[x] != sent[x]) {
                done = run.end;
                self.write_ram(ram, start + run.start as u16, &dots[run])?;
            }
            sent.copy_from_slice(dots);
        }
        frame.version = self.graphics_version;
        Ok(())
    }

    /// Changes from graphics back to text, and undoes any vertical scrolling.
    pub fn show_text(&mut self) -> Result<(), Error>
    where
        C: Text,
    {
        self.set_graphics_mode(false)?;
        self.show_cursor()
    }

    fn set_graphics_mode(&mut self, graphics: bool) -> Result<(), Error> {
        if self.registers.is_set(Field::Gr) == graphics {
            return Ok(());
        }
        // The HD66724/25 have a line less for graphics, so the old SN may not exist.
        self.set(&[(Field::Gr, graphics.into()), (Field::Sn, 0), (Field::Sl, 0)])
    }
}

/// The first run of changed bytes among `columns`.
fn next_run(columns: Range<usize>, changed: impl Fn(usize) -> bool) -> Option<Range<usize>> {
    let mut changes = columns.filter(|&x| changed(x));
    let start = changes.next()?;
    let mut end = start + 1;
    while let Some(x) = changes.next().filter(|x| x - end <= BRIDGED_GAP) {
        end = x + 1;
    }
    Some(start..end)
}

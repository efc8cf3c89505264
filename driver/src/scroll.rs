//! Vertical, partial and horizontal scrolling.

use crate::bus::Interface;
use crate::chip::{Graphics, Hd66724, Hd66741};
use crate::{Driver, Error};
use embedded_hal::delay::DelayNs;
use hd667xx_chips::{Field, LINE_ROWS};

/// Dots in one step of SQ (HD66724/25 table 25).
const HORIZONTAL_STEP: u8 = 3;

impl<C: Graphics, B: Interface<C>, D: DelayNs> Driver<C, B, D> {
    /// Shows RAM from dot row `row` down, wrapping at its end. RAM has 40 rows, but 32 for graphics
    /// on the HD66724/25 and 80 on the HD66741. A row of a fixed line is out of range.
    pub fn scroll_to(&mut self, row: u8) -> Result<(), Error> {
        let (line, row) = (u16::from(row) / LINE_ROWS as u16, u16::from(row) % LINE_ROWS as u16);
        let is_text = Self::SPEC.has_text() && !self.registers.is_set(Field::Gr);
        let lines = if is_text { Self::SPEC.text_lines } else { Self::SPEC.graphics_lines };
        Error::OutOfRange.unless((self.registers.get(Field::Ps)..lines).contains(&line))?;
        let is_shifted = self.registers.is_set(Field::Se) && self.registers.is_set(Field::Sq);
        Error::Conflict.unless(!is_shifted || line.is_multiple_of(2))?;
        self.set(&[(Field::Sn, line), (Field::Sl, row)])
    }
}

impl<B: Interface<Hd66741>, D: DelayNs> Driver<Hd66741, B, D> {
    /// Keeps the first 0 to 3 lines still while the others scroll, and undoes any scrolling.
    pub fn set_fixed_lines(&mut self, lines: u8) -> Result<(), Error> {
        self.set(&[(Field::Ps, lines.into()), (Field::Sn, lines.into()), (Field::Sl, 0)])
    }
}

impl<B: Interface<Hd66724>, D: DelayNs> Driver<Hd66724, B, D> {
    /// Moves lines left by 0, 3, … 21 dots. Bits 0 to 3 of `lines` select them, and a selected line
    /// takes 16 characters in place of 12.
    ///
    /// The datasheet rules this out while an odd line is at the top, which is an
    /// [`Error::Conflict`], and on the HD66725, which has no hidden columns:
    ///
    /// ```compile_fail,E0599
    /// # use hd667xx_driver::{Driver, bus::Interface, chip::Hd66725};
    /// # use embedded_hal::delay::DelayNs;
    /// fn nudge(lcd: &mut Driver<Hd66725, impl Interface<Hd66725>, impl DelayNs>) {
    ///     lcd.scroll_left(0b0001, 3);
    /// }
    /// ```
    pub fn scroll_left(&mut self, lines: u8, dots: u8) -> Result<(), Error> {
        Error::OutOfRange.unless(dots.is_multiple_of(HORIZONTAL_STEP))?;
        let top_is_even = self.registers.get(Field::Sn).is_multiple_of(2);
        Error::Conflict.unless(top_is_even || lines == 0 || dots == 0)?;
        self.set(&[(Field::Se, lines.into()), (Field::Sq, (dots / HORIZONTAL_STEP).into())])
    }
}

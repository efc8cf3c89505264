//! Custom characters.

use crate::bus::Interface;
use crate::chip::Text;
use crate::{Driver, Error, Ram};
use embedded_hal::delay::DelayNs;
use hd667xx_chips::LINE_ROWS;

/// The start of Unicode's private use area.
const FIRST_GLYPH: u32 = 0xE000;

/// The character that prints as exactly this code, in any bank and font: U+E000 plus the code.
pub const fn glyph(code: u8) -> char {
    match char::from_u32(FIRST_GLYPH + code as u32) {
        Some(character) => character,
        None => char::REPLACEMENT_CHARACTER,
    }
}

/// The inverse of [`glyph`].
pub(crate) fn code(character: char) -> Option<u8> {
    u32::from(character).checked_sub(FIRST_GLYPH)?.try_into().ok()
}

impl<C: Text, B: Interface<C>, D: DelayNs> Driver<C, B, D> {
    /// Defines the character at `code` from its rows, top first, with the rightmost dot in bit 0.
    ///
    /// The HD66704 has codes 0 and 1, five dots wide. The others are six dots wide and have
    /// 00–0F, and in bank 1 also 10–1F and 80–9F. Graphics use the same RAM, and overwrite them.
    ///
    /// ```
    /// # use hd667xx_driver::{Driver, bus::Serial, chip::Hd66726, glyph};
    /// # use hd667xx_testbench::hal::{Lcd, Wire};
    /// # let board = Lcd::new(hd667xx_chips::Chip::Hd66726, hd667xx_chips::Bus::Serial)?;
    /// # let bus = Serial { spi: board.spi(), id: false };
    /// # let mut lcd = Driver::start(Hd66726, bus, &mut board.pin(Wire::Reset), board.delay())?;
    /// lcd.define_character(0, [0x04, 0x04, 0x0E, 0x0E, 0x1F, 0x1F, 0x0E, 0x00])?;
    /// write!(lcd, "{} 45%", glyph(0))?;
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn define_character(&mut self, code: u8, rows: [u8; 8]) -> Result<(), Error> {
        let width = Self::SPEC.cell_width;
        let cgram = Self::SPEC.ram(Ram::Cgram).ok_or(Error::OutOfRange)?;
        Error::OutOfRange.unless(rows.iter().all(|row| row >> width == 0))?;
        if cgram.pages == 1 {
            // A byte for each row (HD66704 table 11).
            let address = u16::from(code) * LINE_ROWS as u16;
            Error::OutOfRange.unless(cgram.contains(address))?;
            self.write_ram(Ram::Cgram, address, &rows)?;
        } else {
            // A byte for each column (HD66726 tables 8 and 9).
            let page = [0x0, 0x1, 0x8, 0x9].iter().position(|&upper| upper == code >> 4);
            let page = page.ok_or(Error::OutOfRange)? as u16;
            let address = page * cgram.stride + u16::from(code & 0x0F) * width as u16;
            let mut columns = [0; 8];
            for (column, bit) in columns.iter_mut().zip((0..width).rev()) {
                *column = rows.iter().rev().fold(0, |dots, row| dots << 1 | row >> bit & 1);
            }
            self.forget_graphics();
            self.write_ram(Ram::Cgram, address, &columns[..width])?;
        }
        self.show_cursor()
    }
}

//! Text and its cursor.

use crate::bus::Interface;
use crate::chip::{Controller, Hd66726, Text};
use crate::{Driver, Error, Ram, custom};
use core::fmt;
use embedded_hal::delay::DelayNs;
use hd667xx_chips::Field;

/// The longest line of text on any chip.
const MOST_COLUMNS: usize = 16;

/// How the place of the next character is marked. The default is not at all.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Cursor {
    /// Lights the eighth row.
    pub underline: bool,
    /// Blinks.
    pub blink: bool,
    /// Swaps black and white: on and off in one cell, steadily in a whole line.
    pub reverse: bool,
    /// Marks the whole line, as for the selected entry of a menu.
    pub whole_line: bool,
}

impl<C: Controller, B: Interface<C>, D: DelayNs> Driver<C, B, D> {
    /// The cursor is wherever the address counter points, so this follows every other RAM access.
    pub(crate) fn show_cursor(&mut self) -> Result<(), Error> {
        let is_on =
            [Field::C, Field::B, Field::BlackWhite].map(|field| self.registers.is_set(field));
        if !is_on.contains(&true) || self.registers.is_set(Field::Gr) || self.text_lines() == 0 {
            return Ok(());
        }
        let line = self.line.min(self.text_lines() - 1);
        let column = self.column.min(self.columns(line) - 1);
        self.point_at(Ram::Ddram, Self::cell_address(column, line))
    }

    pub(crate) fn blank_text_lines(&mut self) -> Result<(), Error> {
        (0..self.text_lines()).try_for_each(|line| {
            self.fill(Ram::Ddram, Self::cell_address(0, line), Self::SPEC.columns(), b' ')
        })
    }

    fn text_lines(&self) -> u8 {
        // On the HD66704 the lines of DDRAM that are not shown as text are segments.
        let shares_ddram = Self::SPEC.has_segment_rows;
        (if shares_ddram { self.registers.duty().lines } else { Self::SPEC.text_lines }) as u8
    }

    fn columns(&self, line: u8) -> u8 {
        let scrolls = self.registers.get(Field::Se) >> line & 1 != 0;
        if scrolls { Self::SPEC.text_stride as u8 } else { Self::SPEC.columns() as u8 }
    }

    pub(crate) fn cell_address(column: u8, line: u8) -> u16 {
        u16::from(line) * Self::SPEC.text_stride + u16::from(column)
    }
}

impl<C: Text, B: Interface<C>, D: DelayNs> Driver<C, B, D> {
    /// Blanks the text and moves to its first cell. Icons and segments stay.
    pub fn clear(&mut self) -> Result<(), Error> {
        self.check_awake()?;
        if Self::SPEC.has_segment_rows {
            // Clear display would put spaces into the segments too.
            self.blank_text_lines()?;
        } else {
            self.clear_ddram()?;
        }
        (self.column, self.line) = (0, 0);
        self.show_cursor()
    }

    /// Moves to where the next character goes. There are five lines of RAM, shown or not, except
    /// on the HD66704, which has those of its [`Layout`](crate::Layout).
    pub fn move_to(&mut self, column: u8, line: u8) -> Result<(), Error> {
        self.check_awake()?;
        Error::OutOfRange.unless(line < self.text_lines() && column < self.columns(line))?;
        (self.column, self.line) = (column, line);
        self.show_cursor()
    }

    /// Writes text through the character map of the built-in font, in each line's bank. `\n` moves
    /// to the start of the next line, and `\r` to the start of this one. Text never wraps.
    ///
    /// For custom characters, and for the codes of another font, see [`glyph`](crate::glyph).
    ///
    /// ```
    /// # use hd667xx_driver::{Driver, Error, bus::Serial, chip::Hd66726};
    /// # use hd667xx_testbench::hal::{Lcd, Wire};
    /// # let board = Lcd::new(hd667xx_chips::Chip::Hd66726, hd667xx_chips::Bus::Serial)?;
    /// # let bus = Serial { spi: board.spi(), id: false };
    /// # let mut lcd = Driver::start(Hd66726, bus, &mut board.pin(Wire::Reset), board.delay())?;
    /// lcd.print("4.7 Ω ±1%\n")?;
    /// assert_eq!(lcd.print("Café"), Err(Error::NoGlyph('é')));
    /// lcd.set_line_bank(1, 1)?;
    /// lcd.print("\rCafé")?;
    /// assert_eq!(lcd.print(" and a long story"), Err(Error::NoRoom));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn print(&mut self, text: &str) -> Result<(), Error> {
        self.check_awake()?;
        let outcome = text.split_inclusive(['\n', '\r']).try_for_each(|piece| {
            self.print_in_line(piece.trim_end_matches(['\n', '\r']))?;
            if piece.ends_with('\n') {
                (self.column, self.line) = (0, (self.line + 1).min(self.text_lines()));
            } else if piece.ends_with('\r') {
                self.column = 0;
            }
            Ok(())
        });
        outcome.and(self.show_cursor())
    }

    /// What `write!` and `writeln!` call. Unlike [`fmt::Write`], which the driver also implements,
    /// it says what went wrong.
    pub fn write_fmt(&mut self, arguments: fmt::Arguments<'_>) -> Result<(), Error> {
        let mut printer = Printer { print: |text: &str| self.print(text), error: Error::Format };
        fmt::write(&mut printer, arguments).map_err(|_| printer.error)
    }

    /// Selects how the cursor looks.
    pub fn set_cursor(&mut self, cursor: Cursor) -> Result<(), Error> {
        self.set(&[
            (Field::C, cursor.underline.into()),
            (Field::B, cursor.blink.into()),
            (Field::BlackWhite, cursor.reverse.into()),
            (Field::Lc, cursor.whole_line.into()),
        ])?;
        self.show_cursor()
    }

    /// Selects font bank 0 (symbols and katakana) or 1 (Latin-1) for all lines. Both have ASCII.
    /// Other characters that are already written change their looks.
    pub fn set_bank(&mut self, bank: u8) -> Result<(), Error> {
        Error::OutOfRange.unless(bank < 2)?;
        let field = if Self::SPEC.has(Field::Rl) { Field::Rl } else { Field::Rom };
        let all_lines = (1 << Self::SPEC.width(field)) - 1;
        self.set(&[(field, all_lines * u16::from(bank))])
    }

    fn print_in_line(&mut self, text: &str) -> Result<(), Error> {
        let is_text_line = self.line < self.text_lines();
        let room =
            if is_text_line { self.columns(self.line).saturating_sub(self.column) } else { 0 };
        let bank = self.registers.get(Field::Rom) | self.registers.get(Field::Rl) >> self.line & 1;
        let (mut codes, mut length) = ([0; MOST_COLUMNS], 0);
        let outcome = text.chars().try_for_each(|character| {
            Error::NoRoom.unless(length < room)?;
            let code =
                custom::code(character).or_else(|| hd667xx_font::code(character, bank as u8));
            codes[usize::from(length)] = code.ok_or(Error::NoGlyph(character))?;
            length += 1;
            Ok(())
        });
        if length > 0 {
            let address = Self::cell_address(self.column, self.line);
            self.write_ram(Ram::Ddram, address, &codes[..length.into()])?;
            self.column += length;
        }
        outcome
    }
}

impl<B: Interface<Hd66726>, D: DelayNs> Driver<Hd66726, B, D> {
    /// As [`set_bank`](Self::set_bank), for one line.
    pub fn set_line_bank(&mut self, line: u8, bank: u8) -> Result<(), Error> {
        Error::OutOfRange.unless(bank < 2)?;
        self.set_line_bit(Field::Rl, line, bank == 1)
    }
}

impl<C: Text, B: Interface<C>, D: DelayNs> fmt::Write for Driver<C, B, D> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.print(text).map_err(|_| fmt::Error)
    }
}

/// Keeps the error that `fmt` has no room for.
struct Printer<F> {
    print: F,
    error: Error,
}

impl<F: FnMut(&str) -> Result<(), Error>> fmt::Write for Printer<F> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        (self.print)(text).map_err(|error| {
            self.error = error;
            fmt::Error
        })
    }
}

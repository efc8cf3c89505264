//! The icons in SEGRAM (HD66726 tables 12, 43 and 44).

use crate::bus::Interface;
use crate::chip::{Controller, Icons};
use crate::{Driver, Error, Ram};
use core::ops::Range;
use embedded_hal::delay::DelayNs;
use hd667xx_chips::gray_code;

/// One of the two common pins for icons.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum IconRow {
    /// COMS1.
    Top,
    /// COMS2.
    Bottom,
}

/// How an icon looks. Columns 0, 3, 6 and so on can be gray, and the others can blink fast.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Icon {
    /// Unlit.
    Off,
    /// Lit.
    On,
    /// 32 frames on and 32 off.
    Blink,
    /// 16 frames on and 16 off.
    FastBlink,
    /// Lit in this many of every 32 frames, from 11 to 23.
    Gray(u8),
}

impl Icon {
    fn code(self, column: usize) -> Option<u8> {
        let can_be_gray = column.is_multiple_of(3);
        match self {
            Icon::Off => Some(0b0000),
            Icon::On => Some(0b0001),
            Icon::Blink => Some(0b1000),
            Icon::FastBlink => (!can_be_gray).then_some(0b1001),
            Icon::Gray(frames) => gray_code(frames).filter(|_| can_be_gray),
        }
    }
}

impl<C: Icons, B: Interface<C>, D: DelayNs> Driver<C, B, D> {
    /// Sets the icons of `row` from column `first` on. There is one for each segment pin.
    ///
    /// ```
    /// # use hd667xx_driver::{Driver, Error, Icon, IconRow, bus::Serial, chip::Hd66726};
    /// # use hd667xx_testbench::hal::{Lcd, Wire};
    /// # let board = Lcd::new(hd667xx_chips::Chip::Hd66726, hd667xx_chips::Bus::Serial)?;
    /// # let bus = Serial { spi: board.spi(), id: false };
    /// # let mut lcd = Driver::start(Hd66726, bus, &mut board.pin(Wire::Reset), board.delay())?;
    /// lcd.set_icons(IconRow::Top, 3, &[Icon::Gray(16), Icon::On, Icon::FastBlink])?;
    /// assert_eq!(lcd.set_icons(IconRow::Top, 4, &[Icon::Gray(16)]), Err(Error::OutOfRange));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn set_icons(&mut self, row: IconRow, first: u8, icons: &[Icon]) -> Result<(), Error> {
        self.check_awake()?;
        let columns = usize::from(first)..usize::from(first) + icons.len();
        Error::OutOfRange.unless(columns.end <= Self::SPEC.segments)?;
        let shift = if row == IconRow::Top { 0 } else { 4 };
        let mut marks = self.marks;
        for (column, icon) in columns.clone().zip(icons) {
            let code = icon.code(column).ok_or(Error::OutOfRange)?;
            marks[column] = marks[column] & !(0x0F << shift) | code << shift;
        }
        if icons.is_empty() {
            return Ok(());
        }
        self.marks = marks;
        self.write_icons(columns)?;
        self.show_cursor()
    }
}

impl<C: Controller, B: Interface<C>, D: DelayNs> Driver<C, B, D> {
    pub(crate) fn write_icons(&mut self, columns: Range<usize>) -> Result<(), Error> {
        let marks = self.marks;
        self.write_ram(Ram::Segram, columns.start as u16, &marks[columns])
    }
}

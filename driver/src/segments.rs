//! The HD66704's segments, which share DDRAM with its text (its tables 4 to 7 and 15).

use crate::bus::Interface;
use crate::chip::{Controller, Hd66704};
use crate::{Driver, Error, Ram};
use core::ops::Range;
use embedded_hal::delay::DelayNs;
use hd667xx_chips::{Field, LINE_ROWS, opcode};

const SEGMENTS_IN_BYTE: usize = 4;

/// How the HD66704 divides its common pins between text and rows of segments.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    /// No text.
    Segments {
        /// 2 to 4.
        rows: u8,
        /// Whether segments can blink (SB). If not, the 4-bit bus needs half as many cycles.
        blinking: bool,
    },
    /// One line of text and three rows of segments.
    OneLine,
    /// Two lines of text and two rows of segments, as after start-up.
    TwoLines,
    /// The same with the glyphs of the second line mirrored, for a glass of 32 × 1 characters.
    TwoLinesMirrored,
}

/// How one of the HD66704's segments looks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Segment {
    /// Unlit.
    Off,
    /// Lit.
    On,
    /// Lit in the first half of the blink period.
    Blink,
    /// Lit in the second half.
    InverseBlink,
}

impl Segment {
    /// As the leftmost of its byte: D7 and D3.
    fn bits(self) -> u8 {
        match self {
            Segment::Off => 0x00,
            Segment::On => 0x88,
            Segment::Blink => 0x08,
            Segment::InverseBlink => 0x80,
        }
    }
}

impl<B: Interface<Hd66704>, D: DelayNs> Driver<Hd66704, B, D> {
    /// Selects the duty, with the recommended bias, and blanks the text and the segments.
    pub fn set_layout(&mut self, layout: Layout) -> Result<(), Error> {
        let (nl, sb) = match layout {
            Layout::Segments { rows: rows @ 2..=4, blinking } => (rows - 2, blinking),
            Layout::Segments { .. } => return Err(Error::OutOfRange),
            Layout::OneLine => (0b100, true),
            Layout::TwoLines => (0b101, true),
            Layout::TwoLinesMirrored => (0b110, true),
        };
        // With the display off, or old text would show as segments for a moment.
        let shown = self.registers.get(Field::D);
        self.set(&[(Field::D, 0), (Field::Sb, sb.into())])?;
        self.set_duty(nl.into())?;
        self.marks.fill(0);
        self.rewrite_segments()?;
        self.clear()?;
        self.set(&[(Field::D, shown)])
    }

    /// Sets the segments of `row` from column `first` on. Row 0 is the first after the text, and
    /// each has 80 columns. Blinking in a layout without it is an [`Error::Conflict`].
    ///
    /// ```
    /// # use hd667xx_driver::{Driver, Layout, Segment, bus::Serial, chip::Hd66704};
    /// # use hd667xx_testbench::hal::{Lcd, Wire};
    /// # let board = Lcd::new(hd667xx_chips::Chip::Hd66704, hd667xx_chips::Bus::Serial)?;
    /// # let bus = Serial { spi: board.spi(), id: false };
    /// # let mut lcd = Driver::start(Hd66704, bus, &mut board.pin(Wire::Reset), board.delay())?;
    /// lcd.set_layout(Layout::OneLine)?;
    /// lcd.set_segments(2, 10, &[Segment::On, Segment::Blink])?;
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn set_segments(&mut self, row: u8, first: u8, segments: &[Segment]) -> Result<(), Error> {
        self.check_awake()?;
        let (first, end) = (usize::from(first), usize::from(first) + segments.len());
        Error::OutOfRange.unless(row < self.segment_rows() && end <= Self::SPEC.segments)?;
        let is_steady = segments.iter().all(|look| matches!(look, Segment::Off | Segment::On));
        Error::Conflict.unless(is_steady || self.registers.is_set(Field::Sb))?;
        if segments.is_empty() {
            return Ok(());
        }
        for (column, segment) in (first..).zip(segments) {
            let byte =
                &mut self.marks[usize::from(row) * Self::ROW_BYTES + column / SEGMENTS_IN_BYTE];
            let shift = column % SEGMENTS_IN_BYTE;
            *byte = *byte & !(Segment::On.bits() >> shift) | segment.bits() >> shift;
        }
        self.write_segments(row, first / SEGMENTS_IN_BYTE..end.div_ceil(SEGMENTS_IN_BYTE))?;
        self.show_cursor()
    }

    /// Makes each half of the blink period 64 frames in place of 32.
    pub fn set_slow_blink(&mut self, slow: bool) -> Result<(), Error> {
        self.set(&[(Field::Bl, slow.into())])
    }

    /// Restarts the blink period. Called once a second, it makes a clock's colon keep time.
    pub fn synchronise_blink(&mut self) -> Result<(), Error> {
        self.check_awake()?;
        self.instruct(&[opcode::BLINK_SYNC])
    }
}

impl<C: Controller, B: Interface<C>, D: DelayNs> Driver<C, B, D> {
    const ROW_BYTES: usize = Self::SPEC.segments / SEGMENTS_IN_BYTE;

    pub(crate) fn rewrite_segments(&mut self) -> Result<(), Error> {
        (0..self.segment_rows()).try_for_each(|row| self.write_segments(row, 0..Self::ROW_BYTES))
    }

    fn segment_rows(&self) -> u8 {
        let duty = self.registers.duty();
        (duty.rows - duty.lines * LINE_ROWS as u16) as u8
    }

    fn write_segments(&mut self, row: u8, bytes: Range<usize>) -> Result<(), Error> {
        let address =
            Self::cell_address(bytes.start as u8, self.registers.duty().lines as u8 + row);
        let marks = self.marks;
        self.write_ram(Ram::Ddram, address, &marks[usize::from(row) * Self::ROW_BYTES..][bytes])
    }
}

//! Where glyphs lie in an EPROM image. Shared with the build script.

use core::ops::Range;

/// The size of a font EPROM image: two banks of 256 codes, 16 bytes each.
pub const EPROM_BYTES: usize = 8192;

pub(crate) const BANKS: u8 = 2;
pub(crate) const CELL_WIDTH: usize = 6;
pub(crate) const CELL_HEIGHT: usize = 8;

/// The addresses of the eight rows that are shown.
pub(crate) fn glyph_range(code: u8, bank: u8) -> Range<usize> {
    let start = usize::from(bank) << 12 | usize::from(code) << 4;
    start..start + CELL_HEIGHT
}

/// Whether the code is drawn from the font rather than from CGRAM.
pub(crate) fn is_rom(code: u8, bank: u8) -> bool {
    matches!((bank, code), (0, 0x10..) | (1, 0x20..=0x7F | 0xA0..))
}

//! The character ROM.

use hd667xx_font::Font;
use hd667xx_kit::prelude::*;

/// The two font banks (HD66726 table 16). Gives one raster row of a glyph, a clock later.
#[macro_rules_derive(DocumentedBlock!)]
pub struct FontRom {
    pub clock: Signal<In, Clock>,
    pub bank: Signal<In, bool>,
    /// The character.
    pub code: Signal<In, Word<8>>,
    /// The row of the glyph, from the top.
    pub raster: Signal<In, Word<3>>,
    pub dots: Signal<Out, Word<6>>,
    rom: SyncROM<Word<6>, 12>,
}

/// The path of the ROM in a core.
pub const FONT_ROM: &str = "dots.fetch.font.rom";

/// What the ROM holds. The EPROM has 16 rows for each code, of which the first eight are shown.
pub fn font_words(font: &Font) -> impl Iterator<Item = u64> {
    font.chunks(16).flat_map(|glyph| &glyph[..8]).map(|&row| u64::from(row & 0x3F))
}

impl FontRom {
    pub fn new(font: &Font) -> Self {
        Self {
            clock: Signal::default(),
            bank: Signal::default(),
            code: Signal::default(),
            raster: Signal::default(),
            dots: Signal::default(),
            rom: font_words(font).map(Word::from).into(),
        }
    }
}

impl Default for FontRom {
    fn default() -> Self {
        Self::new(&hd667xx_font::BUILT_IN)
    }
}

impl Logic for FontRom {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, rom);
        self.rom.address.next = ((bit_cast::<12, 8>(self.code.val()) << 3)
            | bit_cast::<12, 3>(self.raster.val()))
        .replace_bit(11, self.bank.val())
        .to_bits();
        self.dots.next = self.rom.data.val();
    }
}

//! Draws a font as a labelled PNG sheet.

use crate::layout::{BANKS, CELL_HEIGHT, CELL_WIDTH, glyph_range, is_rom};
use crate::{BUILT_IN, EPROM_BYTES};

// Sheets are recognised by their size, so a change here orphans those that users have saved.
/// From one dot to the next. The last pixel is a gap, which keeps a flood fill to one dot.
pub const DOT_PITCH: usize = 5;
const GUTTER: usize = 7;
const CELL_PITCH_X: usize = CELL_WIDTH * DOT_PITCH + GUTTER;
const CELL_PITCH_Y: usize = CELL_HEIGHT * DOT_PITCH + GUTTER;
const LEFT: usize = 44;
const TOP: usize = 68;
const BANK_PITCH: usize = LEFT + 16 * CELL_PITCH_X + 12;
pub const WIDTH: usize = BANKS as usize * BANK_PITCH;
pub const HEIGHT: usize = TOP + 16 * CELL_PITCH_Y + 12;
const LABEL_ZOOM: usize = 2;

/// An index into [`PALETTE`].
#[derive(Clone, Copy)]
enum Colour {
    Paper,
    Grid,
    Label,
    Unlit,
    UnlitCgram,
    Lit,
}

const PALETTE: [[u8; 3]; 6] = [
    [0xF7, 0xF9, 0xF0],
    [0xB4, 0xBE, 0xA8],
    [0x3C, 0x64, 0x8C],
    [0xE4, 0xEC, 0xD2],
    [0xE2, 0xE2, 0xE6],
    [0x14, 0x1E, 0x18],
];

/// The top left pixel of a glyph's first dot.
pub fn cell_origin(code: u8, bank: u8) -> (usize, usize) {
    (
        usize::from(bank) * BANK_PITCH + LEFT + usize::from(code % 16) * CELL_PITCH_X,
        TOP + usize::from(code / 16) * CELL_PITCH_Y,
    )
}

/// Draws both banks as labelled 16x16 grids and returns the bytes of a PNG.
///
/// The codes that belong to CGRAM are grey. [`from_sheet`](super::from_sheet) reads the sheet
/// back, also after it has been edited in a paint program.
pub fn to_sheet(image: &[u8; EPROM_BYTES]) -> Vec<u8> {
    let mut canvas = Canvas(vec![Colour::Paper as u8; WIDTH * HEIGHT]);
    for bank in 0..BANKS {
        canvas.frame(bank);
        for code in 0..=u8::MAX {
            canvas.glyph(code, bank, &image[glyph_range(code, bank)]);
        }
    }
    canvas.encode().expect("a picture of fixed size encodes into memory")
}

struct Canvas(Vec<u8>);

impl Canvas {
    fn fill(&mut self, x: usize, y: usize, width: usize, height: usize, colour: Colour) {
        for row in y..y + height {
            self.0[row * WIDTH + x..][..width].fill(colour as u8);
        }
    }

    /// The title, grid lines and labels of a bank.
    fn frame(&mut self, bank: u8) {
        let (x, y) = cell_origin(0, bank);
        let (left, top) = (x - GUTTER.div_ceil(2), y - GUTTER.div_ceil(2));
        for index in 0..=16 {
            self.fill(left + index * CELL_PITCH_X, top, 1, 16 * CELL_PITCH_Y + 1, Colour::Grid);
            self.fill(left, top + index * CELL_PITCH_Y, 16 * CELL_PITCH_X, 1, Colour::Grid);
        }
        self.label(left, 14, &format!("Bank {bank}"));
        for index in 0..16 {
            self.label(x + index * CELL_PITCH_X + 8, top - 20, &format!("{index:X}"));
            self.label(left - 31, y + index * CELL_PITCH_Y + 12, &format!("{index:X}0"));
        }
    }

    /// Labels use the built-in font, so they stay legible whatever the image holds.
    fn label(&mut self, x: usize, y: usize, text: &str) {
        for (index, code) in text.bytes().enumerate() {
            for (column, row, _) in dots(&BUILT_IN[glyph_range(code, 0)]).filter(|&(_, _, lit)| lit)
            {
                let x = x + (index * CELL_WIDTH + column) * LABEL_ZOOM;
                self.fill(x, y + row * LABEL_ZOOM, LABEL_ZOOM, LABEL_ZOOM, Colour::Label);
            }
        }
    }

    fn glyph(&mut self, code: u8, bank: u8, rows: &[u8]) {
        let (x, y) = cell_origin(code, bank);
        let unlit = if is_rom(code, bank) { Colour::Unlit } else { Colour::UnlitCgram };
        for (column, row, lit) in dots(rows) {
            let colour = if lit { Colour::Lit } else { unlit };
            self.fill(
                x + column * DOT_PITCH,
                y + row * DOT_PITCH,
                DOT_PITCH - 1,
                DOT_PITCH - 1,
                colour,
            );
        }
    }

    fn encode(&self) -> Result<Vec<u8>, png::EncodingError> {
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, WIDTH as u32, HEIGHT as u32);
        encoder.set_color(png::ColorType::Indexed);
        encoder.set_palette(PALETTE.as_flattened());
        encoder.set_filter(png::Filter::NoFilter);
        let mut writer = encoder.write_header()?;
        writer.write_image_data(&self.0)?;
        writer.finish()?;
        Ok(bytes)
    }
}

/// Each dot of a glyph as column, row and whether it is lit.
fn dots(rows: &[u8]) -> impl Iterator<Item = (usize, usize, bool)> {
    rows.iter().enumerate().flat_map(|(row, bits)| {
        (0..CELL_WIDTH).map(move |column| (column, row, bits >> (CELL_WIDTH - 1 - column) & 1 == 1))
    })
}

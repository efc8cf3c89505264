//! An image under construction, which starts as the built-in font and tracks what was replaced.

use super::Error;
use crate::layout::{BANKS, CELL_HEIGHT, glyph_range, is_rom};
use crate::{BUILT_IN, EPROM_BYTES};

pub struct Draft {
    image: Box<[u8; EPROM_BYTES]>,
    drawn: [[bool; 256]; BANKS as usize],
    pub notes: Vec<String>,
}

impl Draft {
    pub fn new() -> Self {
        Self { image: Box::new(BUILT_IN), drawn: [[false; 256]; BANKS as usize], notes: Vec::new() }
    }

    pub fn draw(&mut self, code: u8, bank: u8, rows: [u8; CELL_HEIGHT]) {
        self.image[glyph_range(code, bank)].copy_from_slice(&rows);
        self.drawn[usize::from(bank)][usize::from(code)] = true;
    }

    pub fn is_drawn(&self, code: u8, bank: u8) -> bool {
        self.drawn[usize::from(bank)][usize::from(code)]
    }

    pub fn finish(mut self) -> Converted {
        for bank in 0..BANKS {
            let codes_where = |wanted: &dyn Fn(u8) -> bool| {
                ranges(&(0..=u8::MAX).filter(|&code| wanted(code)).collect::<Vec<_>>())
            };
            let kept = codes_where(&|code| is_rom(code, bank) && !self.is_drawn(code, bank));
            let hidden = codes_where(&|code| {
                !is_rom(code, bank) && self.image[glyph_range(code, bank)] != [0; CELL_HEIGHT]
            });
            if !kept.is_empty() {
                self.notes.push(format!("bank {bank} keeps the built-in glyphs at {kept}"));
            }
            if !hidden.is_empty() {
                self.notes.push(format!(
                    "bank {bank} has glyphs at {hidden}, which belong to CGRAM and are never shown"
                ));
            }
        }
        Converted { image: self.image, notes: self.notes }
    }
}

/// Lists ascending codes as in `10-1F, 7F`.
fn ranges(codes: &[u8]) -> String {
    let runs = codes.chunk_by(|a, b| b - a == 1).map(|run| match run {
        [first, .., last] => format!("{first:02X}-{last:02X}"),
        _ => format!("{:02X}", run[0]),
    });
    runs.collect::<Vec<_>>().join(", ")
}

/// A converted font.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Converted {
    /// The EPROM image.
    pub image: Box<[u8; EPROM_BYTES]>,
    /// What the user may want to know, such as glyphs skipped and codes left as built in.
    pub notes: Vec<String>,
}

pub(super) fn check_cell_width(cell_width: usize) -> Result<(), Error> {
    match cell_width {
        5 | 6 => Ok(()),
        _ => Err(Error::new(format!(
            "no chip has cells {cell_width} dots wide; use 6, or 5 for the HD66704"
        ))),
    }
}

//! Reads a font from a sheet, labelled or plain.

use super::{
    Bitmap, Converted, Error,
    draft::{Draft, check_cell_width},
    picture::bitmap,
    sheet,
};
use crate::layout::{BANKS, CELL_HEIGHT, CELL_WIDTH};

/// Cells across and down. With either cell width, no two have the same aspect ratio.
const PLAIN_GRIDS: [(usize, usize); 3] = [(16, 16), (16, 32), (32, 16)];

/// Reads a sheet made by [`to_sheet`](super::to_sheet), or a plain one. Dark is lit.
///
/// A plain sheet has no grid or margin, and cells of 6x8 or 5x8 dots at any whole zoom. It has
/// 16x16 cells for bank 0 alone, or bank 1 follows as a second such square below or to the right.
///
/// `cell_width` is the chip's: 6, or 5 for the HD66704. A cell's rightmost dot is bit 0, except
/// that for the HD66704 a plain sheet drawn in the left five of six columns is moved right.
///
/// # Errors
///
/// If the picture cannot be read or has none of the accepted sizes.
pub fn from_sheet(png: &[u8], cell_width: usize) -> Result<Converted, Error> {
    check_cell_width(cell_width)?;
    let picture = bitmap(png)?;
    let layout = SheetKind::of(&picture).ok_or_else(|| wrong_size(&picture))?;
    let glyphs: Vec<_> = (0..layout.banks())
        .flat_map(|bank| (0..=u8::MAX).map(move |code| (code, bank)))
        .map(|(code, bank)| (code, bank, layout.glyph(&picture, code, bank)))
        .collect();

    let mut draft = Draft::new();
    let uses = |bit: u8| glyphs.iter().flat_map(|(_, _, rows)| rows).any(|row| row >> bit & 1 == 1);
    let mut shift = 0;
    if cell_width < CELL_WIDTH && uses(5) {
        if matches!(layout, SheetKind::Plain { .. }) && !uses(0) {
            shift = 1;
            draft.notes.push("every glyph was moved one dot right to fit the 5-dot cell".into());
        } else {
            draft.notes.push(
                "some glyphs use the leftmost of six columns, which a 5-dot cell does not show"
                    .into(),
            );
        }
    }
    for (code, bank, rows) in glyphs {
        if (code, bank) == (b' ', 0) && rows.iter().all(|row| row.count_ones() >= 5) {
            draft.notes.push(
                "the space, code 20, is solid; if the sheet is light on dark, invert it".into(),
            );
        }
        draft.draw(code, bank, rows.map(|row| row >> shift));
    }
    Ok(draft.finish())
}

#[derive(Clone, Copy)]
enum SheetKind {
    Labelled,
    Plain { across: usize, down: usize, columns: usize, zoom: usize },
}

impl SheetKind {
    fn of(picture: &Bitmap) -> Option<Self> {
        let size = (picture.width, picture.height);
        if size == (sheet::WIDTH, sheet::HEIGHT) {
            return Some(Self::Labelled);
        }
        PLAIN_GRIDS.into_iter().find_map(|(across, down)| {
            let zoom = picture.height / (down * CELL_HEIGHT);
            let columns = [6, 5]
                .into_iter()
                .find(|columns| size == (across * columns * zoom, down * CELL_HEIGHT * zoom))?;
            Some(Self::Plain { across, down, columns, zoom })
        })
    }

    fn banks(self) -> u8 {
        match self {
            Self::Plain { across: 16, down: 16, .. } => 1,
            _ => BANKS,
        }
    }

    fn glyph(self, picture: &Bitmap, code: u8, bank: u8) -> [u8; CELL_HEIGHT] {
        let ((left, top), columns, pitch) = match self {
            Self::Labelled => (sheet::cell_origin(code, bank), CELL_WIDTH, sheet::DOT_PITCH),
            Self::Plain { across, columns, zoom, .. } => {
                let offset = 16 * usize::from(bank);
                let (x, y) = (usize::from(code % 16), usize::from(code / 16));
                let (x, y) = if across > 16 { (x + offset, y) } else { (x, y + offset) };
                ((x * columns * zoom, y * CELL_HEIGHT * zoom), columns, zoom)
            }
        };
        // The middle of a dot is the part least likely to suffer from a stray brush.
        let middle = |index: usize| index * pitch + pitch / 2;
        std::array::from_fn(|row| {
            let line = &picture.dark[(top + middle(row)) * picture.width + left..];
            (0..columns).fold(0, |bits, column| bits << 1 | u8::from(line[middle(column)]))
        })
    }
}

fn wrong_size(picture: &Bitmap) -> Error {
    let plain = PLAIN_GRIDS.map(|(across, down)| {
        let height = down * CELL_HEIGHT;
        format!("{}x{height} or {}x{height} ({across}x{down} cells)", across * 6, across * 5)
    });
    Error::new(format!(
        "a picture of {}x{} pixels is not a font sheet; use {}x{} as written by \
         `hd667xx font --out sheet.png`, or a plain sheet of {}, at any whole zoom",
        picture.width,
        picture.height,
        sheet::WIDTH,
        sheet::HEIGHT,
        plain.join(", ")
    ))
}

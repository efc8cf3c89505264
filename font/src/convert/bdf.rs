//! Places the glyphs of a BDF font in cells.

use super::bdf_parser::{self, Font, Glyph};
use super::{
    Converted, Error,
    draft::{Draft, check_cell_width},
};
use crate::layout::{BANKS, CELL_HEIGHT};
use std::collections::BTreeMap;

const HEIGHT: i32 = CELL_HEIGHT as i32;

/// Converts a BDF font, placing its glyphs in both banks through the built-in character map.
///
/// `cell_width` is 6, or 5 for the HD66704. The glyphs' origin is the cell's left column (bit 5,
/// or bit 4) and the font's ascent is its top. If the ink fits only elsewhere, all glyphs move
/// together. Codes that the font lacks keep the built-in glyph.
///
/// The charsets ISO10646, ISO8859-1 and JISX0201 are understood. Of others, only ASCII is taken.
///
/// # Errors
///
/// If the file is malformed, has none of the map's characters, or has one that does not fit.
pub fn from_bdf(text: &str, cell_width: usize) -> Result<Converted, Error> {
    check_cell_width(cell_width)?;
    let font = bdf_parser::parse(text)?;
    let mut draft = Draft::new();
    let by_character = decode(&font, &mut draft.notes);

    // A stand-in, such as a full-width katakana, is only a fallback: it may be too big, and it
    // never displaces the character that owns the code.
    let (owners, stand_ins): (Vec<_>, Vec<_>) = by_character
        .into_iter()
        .filter(|&(character, _)| places(character).next().is_some())
        .partition(|&(character, _)| places(character).any(|place| owns(character, place)));

    let nominal = Cell::nominal(&font, cell_width as i32);
    let cell = nominal.fitted(owners.iter().map(|&(_, glyph)| glyph));
    if cell != nominal {
        draft.notes.push(format!(
            "every glyph was moved by {} across and {} down to fit the cell",
            nominal.left - cell.left,
            cell.top - nominal.top
        ));
    }

    for &(character, glyph) in &owners {
        let rows = cell.render(glyph).ok_or_else(|| too_big(character, glyph, cell_width))?;
        for (code, bank) in places(character).filter(|&place| owns(character, place)) {
            draft.draw(code, bank, rows);
        }
    }
    let mut used = owners.len();
    for (character, glyph) in stand_ins {
        let free: Vec<_> =
            places(character).filter(|&(code, bank)| !draft.is_drawn(code, bank)).collect();
        if let Some(rows) = cell.render(glyph) {
            used += usize::from(!free.is_empty());
            for (code, bank) in free {
                draft.draw(code, bank, rows);
            }
        }
    }

    let total = font.glyphs.len();
    if used == 0 {
        return Err(Error::new(format!(
            "none of the font's {total} glyphs has a place in the character map; \
             check its ENCODING lines and CHARSET_REGISTRY"
        )));
    }
    if used < total {
        draft.notes.push(format!(
            "skipped {} of {total} glyphs: unencoded, repeated or not in the character map",
            total - used
        ));
    }
    Ok(draft.finish())
}

/// The code and bank of each place that shows the character.
fn places(character: char) -> impl Iterator<Item = (u8, u8)> {
    (0..BANKS).filter_map(move |bank| Some((crate::code(character, bank)?, bank)))
}

fn owns(character: char, (code, bank): (u8, u8)) -> bool {
    crate::character(code, bank) == Some(character)
}

/// The first glyph of each Unicode character.
fn decode<'a>(font: &'a Font, notes: &mut Vec<String>) -> BTreeMap<char, &'a Glyph<'a>> {
    let to_unicode: fn(u32) -> Option<u32> = match font.charset.as_deref() {
        None | Some("ISO8859-1") => Some,
        Some(name) if name.starts_with("ISO10646") || name.starts_with("UNICODE") => Some,
        Some(name) if name.starts_with("JISX0201") => |code| match code {
            0x5C => Some(0xA5),   // yen sign
            0x7E => Some(0x203E), // overline
            ..0x80 => Some(code),
            0xA1..=0xDF => Some(code - 0xA1 + 0xFF61),
            _ => None,
        },
        Some(name) => {
            notes.push(format!("only ASCII was taken from charset {name:.40}; re-encode the font as ISO10646 for the rest"));
            |code| (code < 0x80).then_some(code)
        }
    };
    let mut glyphs = BTreeMap::new();
    for glyph in &font.glyphs {
        if let Some(character) = glyph.encoding.and_then(to_unicode).and_then(char::from_u32) {
            glyphs.entry(character).or_insert(glyph);
        }
    }
    glyphs
}

/// A character cell in the font's coordinates. `left` and `top` are those of its top left dot.
#[derive(Clone, Copy, PartialEq)]
struct Cell {
    left: i32,
    top: i32,
    width: i32,
}

impl Cell {
    /// Where the font's own metrics put the cell, ignoring those that are too big for it.
    fn nominal(font: &Font, width: i32) -> Self {
        let stated = font.ascent.filter(|ascent| ascent + font.descent.unwrap_or(0) <= HEIGHT);
        let boxed = font
            .bounds
            .filter(|bounds| bounds.height <= HEIGHT)
            .map(|bounds| bounds.y + bounds.height);
        // Failing both, the baseline goes just above the cursor row, as in the built-in font.
        let ascent = stated.or(boxed).unwrap_or(HEIGHT - 1);
        Self { left: 0, top: ascent - 1, width }
    }

    /// The nearest cell that holds the most glyphs, so that an error blames the odd one out.
    fn fitted<'a>(self, glyphs: impl Iterator<Item = &'a Glyph<'a>>) -> Self {
        let (across, up): (Vec<_>, Vec<_>) = glyphs.filter_map(extent).unzip();
        let bottom = best_window(&up, HEIGHT, self.top + 1 - HEIGHT);
        Self { left: best_window(&across, self.width, self.left), top: bottom + HEIGHT - 1, ..self }
    }

    /// `None` if any ink is outside the cell.
    fn render(self, glyph: &Glyph) -> Option<[u8; CELL_HEIGHT]> {
        let mut rows = [0; CELL_HEIGHT];
        for (x, y) in glyph.ink() {
            let (column, row) = (x - self.left, self.top - y);
            if !(0..self.width).contains(&column) || !(0..HEIGHT).contains(&row) {
                return None;
            }
            rows[row as usize] |= 1 << (self.width - 1 - column);
        }
        Some(rows)
    }
}

/// The lowest and highest coordinate, inclusive.
type Span = (i32, i32);

/// The ink's spans in x and y; `None` for a blank glyph.
fn extent(glyph: &Glyph) -> Option<(Span, Span)> {
    let join = |a: Span, b: Span| (a.0.min(b.0), a.1.max(b.1));
    glyph.ink().map(|(x, y)| ((x, x), (y, y))).reduce(|a, b| (join(a.0, b.0), join(a.1, b.1)))
}

/// The start of the window of `size` that holds the most spans, as near to `preferred` as can be.
fn best_window(spans: &[Span], size: i32, preferred: i32) -> i32 {
    let misfits = |start: i32| {
        spans.iter().filter(|&&(low, high)| low < start || high >= start + size).count()
    };
    let starts = spans.iter().flat_map(|&(low, high)| [low, high + 1 - size]);
    starts
        .chain([preferred])
        .min_by_key(|&start| (misfits(start), start.abs_diff(preferred)))
        .unwrap_or(preferred)
}

fn too_big(character: char, glyph: &Glyph, cell_width: usize) -> Error {
    let ((left, right), (bottom, top)) = extent(glyph).unwrap_or_default();
    let (width, height) = (right - left + 1, top - bottom + 1);
    let fix = if width > cell_width as i32 || height > HEIGHT {
        "redraw or remove it, or use a smaller font"
    } else {
        "it sticks out beyond the other glyphs, so change its BBX offsets or remove it"
    };
    Error::at(
        glyph.line,
        format!(
            "glyph `{:.40}` ({character:?}, U+{:04X}) has {width}x{height} dots of ink and does not fit \
             the {cell_width}x{HEIGHT} cell; {fix}",
            glyph.name,
            u32::from(character)
        ),
    )
}

//! Fonts as text art.

use super::art_parser::{self, NAMES};
use super::{Converted, Error, draft::Draft};
use crate::layout::{BANKS, CELL_HEIGHT, CELL_WIDTH, glyph_range, is_rom};
use crate::{EPROM_BYTES, character};

/// Reads text art of one or both banks. Codes that it leaves out keep the built-in glyph.
///
/// A block is a header of hexadecimal codes, then eight rows of `#` and `.` with a group of six
/// dots (or five, for bits 4–0) for each code. `bank 0` and `bank 1` choose the bank, and `//`
/// starts a comment line. The character after a code is only a label.
///
/// ```
/// let art = "bank 1\n41=A\n".to_owned() + &"#....#\n".repeat(8);
/// let font = hd667xx_font::convert::from_art(&art)?;
/// assert_eq!(font.image[0x1410], 0b100001);
/// # Ok::<(), hd667xx_font::convert::Error>(())
/// ```
///
/// # Errors
///
/// If a line is malformed, a code is drawn twice, or there are no glyphs.
pub fn from_art(text: &str) -> Result<Converted, Error> {
    let glyphs = art_parser::parse(text).map_err(|error| Error::at(error.line, error.message))?;
    if glyphs.is_empty() {
        return Err(Error::new(
            "the file has no glyphs; `hd667xx font --out font.txt` writes one to start from",
        ));
    }
    let mut draft = Draft::new();
    let mut relabelled = Vec::new();
    for glyph in glyphs {
        draft.draw(glyph.code, glyph.bank, glyph.rows);
        if glyph.character.is_some() && glyph.character != character(glyph.code, glyph.bank) {
            relabelled.push(glyph);
        }
    }
    if let Some(first) = relabelled.first() {
        draft.notes.push(format!(
            "labels that differ from the built-in character map: {}, first code {:02X} at line {}; \
             an image holds no labels, so text still uses the built-in map",
            relabelled.len(),
            first.code,
            first.line
        ));
    }
    Ok(draft.finish())
}

/// Writes both banks as text art, labelled with the built-in character map.
///
/// Blocks that belong to CGRAM are left out if they are blank.
pub fn to_art(image: &[u8; EPROM_BYTES]) -> String {
    let mut text =
        String::from("// An HD667xx font: `#` is a lit dot, and the last row is the cursor row.\n");
    for bank in 0..BANKS {
        text += &format!("\nbank {bank}\n");
        for first in (0..=u8::MAX).step_by(16) {
            let codes = first..=first + 15;
            let rows = |code| &image[glyph_range(code, bank)];
            if !is_rom(first, bank) && codes.clone().all(|code| rows(code) == [0; CELL_HEIGHT]) {
                continue;
            }
            text.push('\n');
            push_line(&mut text, codes.clone().map(|code| label(code, bank)));
            for row in 0..CELL_HEIGHT {
                push_line(&mut text, codes.clone().map(|code| dots(rows(code)[row])));
            }
        }
    }
    text
}

fn push_line(text: &mut String, columns: impl Iterator<Item = String>) {
    for column in columns {
        // The font's only characters beyond U+FFFF are emoji, which editors show double width.
        let wide = column.chars().any(|character| character > '\u{FFFF}');
        let width = CELL_WIDTH + 2 - usize::from(wide);
        *text += &format!("{column:width$}");
    }
    text.truncate(text.trim_end().len());
    text.push('\n');
}

fn label(code: u8, bank: u8) -> String {
    let Some(character) = character(code, bank) else {
        return format!("{code:02X}");
    };
    match NAMES.iter().find(|(_, named)| *named == character) {
        Some((name, _)) => format!("{code:02X}={name}"),
        None => format!("{code:02X}={character}"),
    }
}

fn dots(bits: u8) -> String {
    (0..CELL_WIDTH).rev().map(|bit| if bits >> bit & 1 == 1 { '#' } else { '.' }).collect()
}

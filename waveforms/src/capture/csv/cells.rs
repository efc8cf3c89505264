//! Splits a row into cells, and reads their values.

use crate::capture::levels::Level;
use crate::capture::number::{decimal, integer};

/// The cells of a line, without their quotes and the space around them.
#[inline]
pub fn cells(line: &[u8], separator: u8) -> impl Iterator<Item = &[u8]> {
    let mut rest = Some(line);
    std::iter::from_fn(move || {
        let line = if separator == b' ' { trim(rest?) } else { rest? };
        // Nearly every cell is one digit.
        if let [b'0' | b'1', next, after @ ..] = line
            && *next == separator
        {
            rest = Some(after);
            return Some(&line[..1]);
        }
        let mut in_quotes = false;
        let end = line.iter().position(|&byte| {
            in_quotes ^= byte == b'"';
            byte == separator && !in_quotes
        });
        rest = end.map(|end| &line[end + 1..]);
        Some(match trim(&line[..end.unwrap_or(line.len())]) {
            [b'"', inside @ .., b'"'] => trim(inside),
            cell => cell,
        })
    })
}

#[inline]
fn trim(mut cell: &[u8]) -> &[u8] {
    // C2 A0 is a no-break space.
    while let [0..=b' ', rest @ ..] | [0xC2, 0xA0, rest @ ..] = cell {
        cell = rest;
    }
    while let [rest @ .., 0..=b' '] | [rest @ .., 0xC2, 0xA0] = cell {
        cell = rest;
    }
    cell
}

/// Whether a line is a comment, which a spreadsheet may have put in quotes.
pub fn is_comment(line: &[u8]) -> bool {
    matches!(trim(line), [b';' | b'#', ..] | [b'"', b';' | b'#', ..])
}

/// Bit `bit` of a cell in a column that is `width` bits wide.
#[inline]
pub fn level(cell: &[u8], bit: u32, width: u32) -> Option<Level> {
    if cell.len() == width as usize
        && let Some(level) = Level::from_letter(cell[cell.len() - 1 - bit as usize])
        && (width == 1 || cell.iter().all(|&letter| Level::from_letter(letter).is_some()))
    {
        return Some(level);
    }
    let digits = |digits, radix| u128::from_str_radix(str::from_utf8(digits).ok()?, radix).ok();
    let cell = cell.to_ascii_lowercase();
    let value = match &cell[..] {
        b"x" | b"z" | b"u" => return Some(Level::Unknown),
        b"false" | b"low" => 0,
        b"true" | b"high" => 1,
        [b'0', b'x', rest @ ..] => digits(rest, 16)?,
        [b'0', b'b', rest @ ..] => digits(rest, 2)?,
        // A spreadsheet may show 1 as `1.00`.
        cell => integer(cell).map(u128::from).or_else(|| digits(cell, 10)).or_else(|| {
            decimal(cell, 9).filter(|value| value % 1_000_000_000 == 0)?;
            decimal(cell, 0)?.try_into().ok()
        })?,
    };
    (value.unbounded_shr(width) == 0).then_some(if value.unbounded_shr(bit) & 1 == 1 {
        Level::High
    } else {
        Level::Low
    })
}

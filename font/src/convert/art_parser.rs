//! Parses text art. Shared with the build script, so it relies on nothing but the layout.

use crate::layout::{CELL_HEIGHT, CELL_WIDTH};
use std::collections::HashMap;

/// Names for the characters that cannot be seen in a header.
pub const NAMES: [(&str, char); 3] = [("SP", ' '), ("NBSP", '\u{A0}'), ("SHY", '\u{AD}')];

pub struct Glyph {
    /// The line of the block's header.
    pub line: usize,
    pub bank: u8,
    pub code: u8,
    pub character: Option<char>,
    pub rows: [u8; CELL_HEIGHT],
}

pub struct SyntaxError {
    pub line: usize,
    pub message: String,
}

pub fn parse(text: &str) -> Result<Vec<Glyph>, SyntaxError> {
    let mut lines = (1..)
        .zip(text.trim_start_matches('\u{FEFF}').lines().map(str::trim))
        .filter(|(_, text)| !text.is_empty() && !text.starts_with("//"));
    let mut glyphs = Vec::new();
    let mut first_drawn = HashMap::new();
    let mut bank = 0;

    while let Some((line, header)) = lines.next() {
        let fail = |message| SyntaxError { line, message };
        if let Some(number) = header.to_ascii_lowercase().strip_prefix("bank") {
            bank = match number.trim() {
                "0" => 0,
                "1" => 1,
                _ => return Err(fail("no such bank; write `bank 0` or `bank 1`".into())),
            };
            continue;
        }

        let mut block = Vec::new();
        for label in header.split_whitespace() {
            let (code, character) = parse_label(label).map_err(fail)?;
            if let Some(first) = first_drawn.insert((bank, code), line) {
                return Err(fail(format!(
                    "code {code:02X} of bank {bank} is already drawn at line {first}; \
                     remove one, or add a `bank` line"
                )));
            }
            block.push(Glyph { line, bank, code, character, rows: [0; CELL_HEIGHT] });
        }
        for row in 0..CELL_HEIGHT {
            let Some((line, text)) = lines.next().filter(|(_, text)| !is_header(text)) else {
                return Err(fail(format!(
                    "this block has only {row} of its {CELL_HEIGHT} rows; fill it up with rows of `.`"
                )));
            };
            parse_row(text, row, &mut block).map_err(|message| SyntaxError { line, message })?;
        }
        glyphs.append(&mut block);
    }
    Ok(glyphs)
}

/// Both a code and the word `bank` start with a hexadecimal digit, and a row never does.
fn is_header(text: &str) -> bool {
    text.starts_with(|first: char| first.is_ascii_hexdigit())
}

/// Reads `41`, `41=A`, `41=U+0041` or `20=SP`.
fn parse_label(label: &str) -> Result<(u8, Option<char>), String> {
    if label.starts_with(['#', '.']) {
        return Err(format!(
            "expected a header such as `41=A 42=B`; a block has exactly {CELL_HEIGHT} rows, \
             and comments start with `//`"
        ));
    }
    let (digits, name) =
        label.split_once('=').map_or((label, None), |(digits, name)| (digits, Some(name)));
    let code = u8::from_str_radix(digits, 16)
        .ok()
        .filter(|_| digits.len() == 2 && is_header(digits))
        .ok_or_else(|| {
            format!(
                "`{label:.20}` is not a code; write two hexadecimal digits, as in `41` or `41=A`"
            )
        })?;
    let character = name.map(|name| {
        parse_character(name).ok_or_else(|| {
            format!("`{label:.20}` does not name one character; write it as in `41=A`, `41=U+0041` or `20=SP`")
        })
    });
    Ok((code, character.transpose()?))
}

fn parse_character(name: &str) -> Option<char> {
    if let Some(digits) = name.strip_prefix("U+") {
        return char::from_u32(u32::from_str_radix(digits, 16).ok()?);
    }
    let named = NAMES.iter().find(|(known, _)| *known == name);
    named.map(|&(_, character)| character).or_else(|| name.parse().ok())
}

fn parse_row(text: &str, row: usize, block: &mut [Glyph]) -> Result<(), String> {
    let count = text.split_whitespace().count();
    if count != block.len() {
        return Err(format!(
            "this row has {count} groups of dots but its header has {}; \
             put spaces between glyphs and `.` for unlit dots",
            block.len()
        ));
    }
    for (glyph, dots) in block.iter_mut().zip(text.split_whitespace()) {
        let code = glyph.code;
        if let Some(stray) = dots.chars().find(|dot| !matches!(dot, '#' | '.')) {
            return Err(format!("code {code:02X} contains {stray:?}; draw with `#` and `.` only"));
        }
        if !(CELL_WIDTH - 1..=CELL_WIDTH).contains(&dots.len()) {
            return Err(format!(
                "code {code:02X} is {} dots wide in this row; draw 6, or 5 for the right five columns",
                dots.len()
            ));
        }
        glyph.rows[row] = dots.chars().fold(0, |bits, dot| bits << 1 | u8::from(dot == '#'));
    }
    Ok(())
}

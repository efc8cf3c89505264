//! Compiles the text art in `art/` into the EPROM image and the character map.

#[path = "src/convert/art_parser.rs"]
mod art_parser;
#[path = "src/layout.rs"]
mod layout;

use layout::{BANKS, EPROM_BYTES, glyph_range, is_rom};
use std::{env, fs, path::PathBuf, process::ExitCode};

type CharacterMap = [Option<char>; 256];

fn main() -> ExitCode {
    println!("cargo::rerun-if-changed=art");
    match build() {
        Ok(()) => ExitCode::SUCCESS,
        Err(message) => {
            eprintln!("error: {message}");
            ExitCode::FAILURE
        }
    }
}

fn build() -> Result<(), String> {
    let mut image = [0; EPROM_BYTES];
    let mut maps = Vec::new();
    for bank in 0..BANKS {
        maps.push(compile_bank(bank, &mut image)?);
    }
    let out = PathBuf::from(env::var_os("OUT_DIR").ok_or("OUT_DIR is not set; build with cargo")?);
    fs::write(out.join("font.bin"), image)
        .and_then(|()| fs::write(out.join("characters.rs"), format!("{maps:?}")))
        .map_err(|error| format!("cannot write to {}: {error}", out.display()))
}

/// Stricter than a user's art: the built-in font draws and names every ROM code, and no other.
fn compile_bank(bank: u8, image: &mut [u8; EPROM_BYTES]) -> Result<CharacterMap, String> {
    let path = format!("art/bank{bank}.txt");
    let text = fs::read_to_string(&path).map_err(|error| format!("{path}: {error}"))?;
    let glyphs = art_parser::parse(&text)
        .map_err(|error| format!("{path}:{}: {}", error.line, error.message))?;

    let mut map = [None; 256];
    for glyph in glyphs {
        let code = glyph.code;
        let fail = |problem: &str| Err(format!("{path}:{}: code {code:02X} {problem}", glyph.line));
        if glyph.bank != bank {
            return fail("is in the other bank; move it to that bank's file");
        }
        if !is_rom(code, bank) {
            return fail("belongs to CGRAM and is never shown; remove it");
        }
        if glyph.character.is_none() {
            return fail("names no character; write it as in 41=A");
        }
        if map.contains(&glyph.character) {
            return fail("names the same character as an earlier code; change one of them");
        }
        map[usize::from(code)] = glyph.character;
        image[glyph_range(code, bank)].copy_from_slice(&glyph.rows);
    }
    match (0..=255).find(|&code| is_rom(code, bank) && map[usize::from(code)].is_none()) {
        Some(code) => Err(format!("{path}: code {code:02X} is not drawn; add it")),
        None => Ok(map),
    }
}

//! Text art.

mod common;

use common::{glyph, random_image};
use hd667xx_font::BUILT_IN;
use hd667xx_font::convert::{from_art, to_art};

fn block(header: &str, row: &str) -> String {
    format!("{header}\n{}", format!("{row}\n").repeat(8))
}

#[test]
fn images_round_trip() {
    for image in (0..8).map(random_image).chain([BUILT_IN, [0; 8192]]) {
        assert_eq!(*from_art(&to_art(&image)).unwrap().image, image);
    }
    assert!(from_art(&to_art(&BUILT_IN)).unwrap().notes.is_empty());
}

#[test]
fn a_few_glyphs_patch_the_built_in_font() {
    let art =
        format!("\u{FEFF}// patch\nBank 1\n{}", block("3d== 41=U+0416 05", "#....#\t#...# .....#"));
    let font = from_art(&art.replace('\n', "\r\n")).unwrap();
    assert_eq!(glyph(&font.image, 0x3D, 1), [0x21; 8]);
    assert_eq!(glyph(&font.image, 0x41, 1), [0x11; 8]);
    assert_eq!(font.image[..4096], BUILT_IN[..4096]);
    let notes = font.notes.join("\n");
    for part in
        ["first code 41 at line 3", "20-3C, 3E-40, 42-7F, A0-FF", "at 05, which belong to CGRAM"]
    {
        assert!(notes.contains(part), "{notes}");
    }
}

#[test]
fn mistakes_name_their_line() {
    let good = block("41", "......");
    for (art, line, part) in [
        (String::new(), None, "no glyphs"),
        ("bank 2".into(), Some(1), "no such bank"),
        (block("4G", "......"), Some(1), "not a code"),
        (block("41=AB", "......"), Some(1), "one character"),
        (block("41 42", "......"), Some(2), "header has 2"),
        (block("41", "..X..."), Some(2), "contains 'X'"),
        (block("41", "......."), Some(2), "7 dots wide"),
        (format!("42\n......\n{good}"), Some(1), "only 1 of its 8 rows"),
        (format!("{good}......"), Some(10), "exactly 8 rows"),
        (good.repeat(2), Some(10), "already drawn at line 1"),
    ] {
        let error = from_art(&art).unwrap_err();
        assert!(error.line == line && error.message.contains(part), "{error:?}");
    }
}

#[test]
fn truncation_never_panics() {
    let art = to_art(&BUILT_IN);
    for (end, _) in art.char_indices().take(2500) {
        let _ = from_art(&art[..end]);
    }
}

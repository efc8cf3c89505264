//! BDF fonts.

mod common;

use common::glyph;
use hd667xx_font::BUILT_IN;
use hd667xx_font::convert::from_bdf;

const FONT: &str = "\
STARTFONT 2.1
COMMENT Three glyphs with sums that are easy to check.
FONTBOUNDINGBOX 5 8 0 -1
STARTPROPERTIES 4
FONT_ASCENT 7
FONT_DESCENT 1
CHARSET_REGISTRY \"ISO10646\"
CHARSET_ENCODING \"1\"
ENDPROPERTIES
CHARS 3
STARTCHAR A
ENCODING 65
BBX 5 7 0 0
BITMAP
F8
80
40
20
10
08
88
ENDCHAR
STARTCHAR hook
ENCODING 177
BBX 2 2 1 -1
BITMAP
7F
c0
ENDCHAR
STARTCHAR spare
ENCODING -1 66
BBX 16 1 0 0
BITMAP
FFFF
ENDCHAR
ENDFONT";

const A: [u8; 8] = [0x3E, 0x20, 0x10, 0x08, 0x04, 0x02, 0x22, 0];
const HOOK: [u8; 8] = [0, 0, 0, 0, 0, 0, 0x08, 0x18];

#[test]
fn glyphs_land_by_box_and_baseline_in_both_banks() {
    for (cell_width, shift) in [(6, 0), (5, 1)] {
        let mut expected = BUILT_IN;
        for (address, rows) in [(0x410, A), (0x1410, A), (0xF10, HOOK), (0x1B10, HOOK)] {
            expected[address..address + 8].copy_from_slice(&rows.map(|row| row >> shift));
        }
        let font = from_bdf(FONT, cell_width).unwrap();
        assert_eq!(*font.image, expected);
        assert!(font.notes[0].contains("skipped 1 of 3"));
        assert!(font.notes[1].contains("10-40, 42-F0, F2-FF"));
    }
}

#[test]
fn spelling_and_loose_metrics_change_nothing() {
    for text in [
        format!("\u{FEFF}{}", FONT.replace('\n', " \r\n\r\n").replace(' ', "\t")),
        FONT.replace("F8\n", "F800\nCOMMENT here too\n"),
        FONT.replace("ISO10646", "iso8859"),
        FONT.replace("5 8 0 -1", "7 10 -1 -2").replace("ASCENT 7", "ASCENT 8"),
        FONT.replace("5 7 0 0", "5 7 -1 3").replace("2 2 1 -1", "2 2 0 2"),
    ] {
        assert_eq!(from_bdf(&text, 6).unwrap().image, from_bdf(FONT, 6).unwrap().image, "{text}");
    }
}

#[test]
fn jis_x_0201_has_katakana_and_yen() {
    let named = FONT
        .replace("CHARSET_", "OTHER_")
        .replace("CHARS 3", "FONT -a-b-c-r-n--8-80-75-75-c-50-jisx0201.1976-0");
    for text in [FONT.replace("ISO10646", "JISX0201.1976"), named] {
        let image = from_bdf(&text.replace("ENCODING 65", "ENCODING 92"), 6).unwrap().image;
        assert_eq!(glyph(&image, 0xB1, 0), HOOK);
        assert_eq!(glyph(&image, 0xA5, 1), A);
        assert_eq!(glyph(&image, 0x5C, 0), glyph(&BUILT_IN, 0x5C, 0));
    }
}

#[test]
fn an_unknown_charset_gives_only_ascii() {
    let font = from_bdf(&FONT.replace("ISO10646", "KOI8"), 6).unwrap();
    assert_eq!(glyph(&font.image, 0x41, 0), A);
    assert_eq!(glyph(&font.image, 0xB1, 1), glyph(&BUILT_IN, 0xB1, 1));
    assert!(font.notes[0].contains("KOI8"));
}

#[test]
fn a_full_width_katakana_is_only_a_fallback() {
    let full = FONT.replace("ENCODING 177", "ENCODING 12450");
    let both = full.replace("ENCODING 65", "ENCODING 65393");
    let too_big = FONT.replace("-1 66", "12450");
    for (text, rows) in [(full, &HOOK[..]), (both, &A), (too_big, glyph(&BUILT_IN, 0xB1, 0))] {
        assert_eq!(glyph(&from_bdf(&text, 6).unwrap().image, 0xB1, 0), rows);
    }
}

#[test]
fn mistakes_name_their_line() {
    for (good, bad, line, part) in [
        ("STARTFONT", "hello", 1, "not a BDF"),
        ("-1 66", "66", 30, "`spare` ('B', U+0042) has 16x1"),
        ("2 2 1 -1", "2 2 1 -2", 23, "sticks out"),
        ("5 7 0 0", "5 2000000000 0 0", 13, "within ±4096"),
        ("5 7 0 0", "5 7 -2147483648 0", 13, "within ±4096"),
        ("5 7 0 0", "-5 7 0 0", 13, "negative"),
        ("5 7 0 0", "5 6 0 0", 11, "7 BITMAP rows"),
        ("F8", "G8", 15, "not hexadecimal"),
        ("FFFF", "FF", 34, "too short"),
        ("ENCODING 65", "ENCODING A", 12, "decimal"),
        ("ENCODING 65", "", 11, "no ENCODING"),
        ("88\nENDCHAR", "88", 11, "no ENDCHAR"),
        ("STARTCHAR A", "", 12, "missing STARTCHAR"),
        ("CHARS 3", "SIZE 8 75 75 4", 10, "grey"),
    ] {
        let error = from_bdf(&FONT.replace(good, bad), 6).unwrap_err();
        assert!(error.line == Some(line) && error.message.contains(part), "{error:?}");
    }
}

#[test]
fn an_empty_font_or_an_odd_cell_is_refused() {
    assert!(from_bdf("STARTFONT 2.1\nENDFONT", 6).unwrap_err().message.contains("none of"));
    assert!(from_bdf(FONT, 8).unwrap_err().message.contains("8 dots wide"));
}

#[test]
fn every_truncation_is_an_error() {
    for end in 0..FONT.len() {
        assert!(from_bdf(&FONT[..end], 6).is_err());
    }
}

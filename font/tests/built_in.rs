//! The built-in font and its character map.

use hd667xx_font::{BUILT_IN, character, code};
use std::collections::HashMap;

fn slot(code: u8, bank: u8) -> &'static [u8] {
    &BUILT_IN[usize::from(bank) << 12 | usize::from(code) << 4..][..16]
}

fn all_codes() -> impl Iterator<Item = (u8, u8)> {
    (0..2).flat_map(|bank| (0..=255).map(move |code| (code, bank)))
}

#[test]
fn every_rom_code_is_drawn_and_nothing_else() {
    for (code, bank) in all_codes() {
        let cgram = code < 0x10 || bank == 1 && matches!(code, 0x10..=0x1F | 0x80..=0x9F);
        let space = code == 0x20 || (code, bank) == (0xA0, 1);
        assert_eq!(character(code, bank).is_none(), cgram, "{bank}:{code:02X}");
        assert_eq!(slot(code, bank) == [0; 16], cgram || space, "{bank}:{code:02X}");
        assert_eq!(slot(code, bank)[8..], [0; 8]);
    }
    assert_eq!(all_codes().filter_map(|(code, bank)| character(code, bank)).count(), 432);
}

#[test]
fn only_boxes_and_blocks_use_bit_5() {
    for (code, bank) in all_codes() {
        let joins = matches!(character(code, bank), Some('\u{2500}'..='\u{259F}'));
        let limit = if joins { 0x40 } else { 0x20 };
        assert!(slot(code, bank).iter().all(|&row| row < limit), "{bank}:{code:02X}");
    }
}

#[test]
fn glyphs_in_a_bank_are_distinct() {
    let mut seen = HashMap::new();
    for (code, bank) in all_codes().filter(|&(code, bank)| slot(code, bank) != [0; 16]) {
        assert_eq!(seen.insert((bank, slot(code, bank)), code), None, "{bank}:{code:02X}");
    }
}

#[test]
fn the_map_round_trips_and_the_banks_agree() {
    for (number, bank) in all_codes() {
        let Some(character) = character(number, bank) else { continue };
        assert_eq!(code(character, bank), Some(number));
        if let (0, Some(other)) = (bank, code(character, 1)) {
            assert_eq!(slot(number, 0), slot(other, 1), "{character}");
        }
    }
}

#[test]
fn standard_sets_keep_their_codes() {
    for number in 0x20..=0x7E {
        assert_eq!(character(number, 0), Some(char::from(number)));
    }
    for number in (0x20..=0x7E).chain(0xA0..=0xFF) {
        assert_eq!(character(number, 1), Some(char::from(number)));
    }
    for (number, katakana) in (0xA1..=0xDF).zip('\u{FF61}'..) {
        assert_eq!(character(number, 0), Some(katakana));
    }
}

#[test]
fn stand_ins_share_a_code() {
    for (given, shown) in
        "。・ヲッーアン゛゜\u{3BC}\u{2126}\u{3000}".chars().zip("｡･ｦｯｰｱﾝﾞﾟ\u{B5}\u{3A9} ".chars())
    {
        assert_eq!(character(code(given, 0).unwrap(), 0), Some(shown));
    }
}

#[test]
fn what_is_absent_has_no_code() {
    assert_eq!([code('ガ', 0), code('é', 0), code('\0', 0), code('A', 2)], [None; 4]);
    assert_eq!(character(0x41, 2), None);
}

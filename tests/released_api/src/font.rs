//! `hd667xx-font`.

use crate::Fallible;
use crate::shapes::Auto;
use hd667xx_font::convert::{
    Bitmap, Converted, Error, bitmap, from_art, from_bdf, from_eprom, from_sheet, to_art, to_sheet,
};
use hd667xx_font::{BUILT_IN, EPROM_BYTES, character, code};
use std::fmt::{Debug, Display};

static _BUILT_IN: &[u8; 8192] = &BUILT_IN;
const _: usize = EPROM_BYTES;
functions! {
    character: fn(u8, u8) -> Option<char>;
    code: fn(char, u8) -> Option<u8>;
    bitmap: fn(&[u8]) -> Result<Bitmap, Error>;
    from_art: fn(&str) -> Result<Converted, Error>;
    from_bdf: fn(&str, usize) -> Result<Converted, Error>;
    from_eprom: fn(&[u8]) -> Result<Box<[u8; 8192]>, Error>;
    from_sheet: fn(&[u8], usize) -> Result<Converted, Error>;
    to_art: fn(&[u8; 8192]) -> String;
    to_sheet: fn(&[u8; 8192]) -> Vec<u8>;
}

literal! { Bitmap => width: usize, height: usize, dark: Vec<bool> }
implements!(Bitmap: Debug, Clone, PartialEq, Eq, Auto);

literal! { Converted => image: Box<[u8; 8192]>, notes: Vec<String> }
implements!(Converted: Debug, Clone, PartialEq, Eq, Auto);

literal! { Error => line: Option<usize>, message: String }
implements!(Error: Debug, Clone, PartialEq, Eq, Display, std::error::Error, Auto);

#[test]
fn the_built_in_font_has_its_characters() {
    assert_eq!((code('é', 1), character(0xB1, 0)), (Some(0xE9), Some('ｱ')));
    let address = usize::from(code('T', 0).unwrap()) << 4;
    assert_eq!(BUILT_IN[address..address + 2], [0b011111, 0b000100]);
}

#[test]
fn fonts_are_converted() -> Fallible {
    let font = from_art(&("bank 1\n41=A\n".to_owned() + &"#....#\n".repeat(8)))?;
    assert_eq!(font.image[0x1410], 0b100001);
    assert!(*from_sheet(&to_sheet(&BUILT_IN), 6)?.image == BUILT_IN);
    assert!(*from_art(&to_art(&BUILT_IN))?.image == BUILT_IN);
    assert_eq!(bitmap(b"P1 2 1 0 1")?, Bitmap { width: 2, height: 1, dark: vec![false, true] });
    assert!(matches!(from_eprom(&[0; 100]), Err(Error { line: None, .. })));
    Ok(())
}

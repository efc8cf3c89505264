//! Text, the cursor and custom characters.

use crate::support::*;
use hd667xx_driver::{Cursor, Icon, IconRow, glyph};

#[test]
fn each_line_is_mapped_in_its_own_bank() -> Outcome {
    let (board, mut lcd, _) = serial!(Hd66726);
    lcd.set_line_bank(4, 1)?;
    write!(lcd, "{}Ω ｶ\r\n\n\n\né€\n", 47)?;
    lcd.move_to(0, 1)?;
    assert_eq!(write!(lcd, "a{}b", 'é'), Err(Error::NoGlyph('é')));
    let glass = Glass::blank(Chip::Hd66726).text(0, 0, b"47\xEF \xB6").text(1, 0, b"a");
    glass.text(4, 1, b"\xE9\x7F").assert_on(&board);

    macro_rules! all_lines {
        ($($chip:ident),*) => {$(
            let (board, mut lcd, _) = serial!($chip);
            lcd.set_bank(1)?;
            core::fmt::Write::write_str(&mut lcd, "\nü")?;
            Glass::blank(Chip::$chip).text(1, 1, b"\xFC").assert_on(&board);
        )*};
    }
    all_lines!(Hd66724, Hd66726, Hd66704);
    Ok(())
}

#[test]
fn text_stops_at_the_end_of_a_line_and_says_so() -> Outcome {
    let (board, mut lcd, _) = serial!(Hd66724);
    assert_eq!(lcd.print("Thirteen long"), Err(Error::NoRoom));
    assert!(core::fmt::Write::write_char(&mut lcd, 'x').is_err());
    lcd.print("\nTwelve, just\n")?;
    lcd.print(&"\n".repeat(300))?;
    assert_eq!(lcd.print("x"), Err(Error::NoRoom));
    Glass::blank(Chip::Hd66724)
        .text(0, 0, b"Thirteen lon")
        .text(1, 0, b"Twelve, just")
        .assert_on(&board);
    lcd.clear()?;
    lcd.print("New")?;
    Glass::blank(Chip::Hd66724).text(0, 0, b"New").assert_on(&board);
    Ok(())
}

#[test]
fn the_cursor_stays_put_through_other_writes() -> Outcome {
    let (board, mut lcd, _) = serial!(Hd66725);
    let blank = Glass::blank(Chip::Hd66725);
    lcd.move_to(3, 1)?;
    lcd.set_cursor(Cursor { underline: true, ..Cursor::default() })?;
    lcd.set_icons(IconRow::Top, 0, &[Icon::Off])?;
    blank.clone().cell(16, 18, &[0x3F]).assert_on(&board);
    lcd.print(&" ".repeat(13))?;
    lcd.define_character(0, [0; 8])?;
    blank.clone().cell(16, 90, &[0x3F]).assert_on(&board);

    lcd.set_cursor(Cursor { reverse: true, whole_line: true, ..Cursor::default() })?;
    (0..16).fold(blank, |glass, cell| glass.cell(9, 6 * cell, &[0x3F; 8])).assert_on(&board);
    lcd.set_cursor(Cursor { blink: true, ..Cursor::default() })?;
    assert_eq!(lit_frames(&film(&board, 9, 64), 90), 32);
    Ok(())
}

#[test]
fn custom_characters_show_as_drawn() -> Outcome {
    const FLAG: [u8; 8] = [0x1F, 0x11, 0x1E, 0x10, 0x10, 0x10, 0x10, 0x18];
    let (board, mut lcd, _) = serial!(Hd66726);
    let mut glass = Glass::blank(Chip::Hd66726);
    lcd.set_bank(1)?;
    for (cell, code) in [0x0A, 0x11, 0x82, 0x9F].into_iter().enumerate() {
        let mut rows = FLAG;
        rows[cell] |= 0x20;
        lcd.define_character(code, rows)?;
        write!(lcd, "{}", glyph(code))?;
        glass = glass.cell(1, 6 * cell, &rows);
    }
    glass.assert_on(&board);

    let (board, mut lcd, _) = serial!(Hd66704);
    assert_eq!(lcd.define_character(2, FLAG), Err(Error::OutOfRange));
    lcd.define_character(1, FLAG)?;
    write!(lcd, "{}{}", glyph(0), glyph(1))?;
    Glass::blank(Chip::Hd66704).cell(0, 5, &FLAG).assert_on(&board);
    Ok(())
}

#[test]
fn a_line_can_be_double_height() -> Outcome {
    let (board, mut lcd, _) = serial!(Hd66725);
    lcd.print("a\nR")?;
    lcd.set_double_height(1, true)?;
    let doubled: Vec<_> = font_rows(0, b'R').iter().flat_map(|&row| [row, row]).collect();
    Glass::blank(Chip::Hd66725).text(0, 0, b"a").cell(9, 0, &doubled).assert_on(&board);
    Ok(())
}

#[test]
fn a_line_that_scrolls_left_has_sixteen_characters() -> Outcome {
    let (board, mut lcd, _) = serial!(Hd66724);
    lcd.scroll_left(0b0010, 18)?;
    lcd.print("Still\n0123456789abcdef")?;
    Glass::blank(Chip::Hd66724).text(0, 0, b"Still").text(1, 0, b"3456789abcde").assert_on(&board);
    assert_eq!(lcd.scroll_to(8), Err(Error::Conflict));
    lcd.scroll_left(0, 0)?;
    lcd.scroll_to(8)?;
    assert_eq!(lcd.scroll_left(1, 3), Err(Error::Conflict));
    Glass::blank(Chip::Hd66724).text(0, 0, b"0123456789ab").assert_on(&board);
    Ok(())
}

//! Icons.

use crate::support::*;
use hd667xx_driver::{Icon, IconRow};

#[test]
fn the_two_rows_share_bytes_without_harm() -> Outcome {
    let (board, mut lcd, _) = serial!(Hd66724);
    lcd.set_icons(IconRow::Top, 70, &[Icon::On, Icon::On])?;
    lcd.set_icons(IconRow::Bottom, 71, &[Icon::On])?;
    lcd.set_icons(IconRow::Top, 70, &[Icon::Off])?;
    lcd.clear()?;
    Glass::blank(Chip::Hd66724).dot(0, 71).dot(25, 71).assert_on(&board);
    Ok(())
}

#[test]
fn gray_and_blinking_icons_are_lit_for_their_share() -> Outcome {
    let (board, mut lcd, _) = serial!(Hd66726);
    for frames in 11..=23 {
        lcd.set_icons(IconRow::Top, 3 * frames, &[Icon::Gray(frames)])?;
    }
    lcd.set_icons(IconRow::Top, 0, &[Icon::Blink, Icon::Blink, Icon::FastBlink])?;
    let film = film(&board, 0, 65);
    for frames in 11..=23 {
        assert_eq!(lit_frames(&film[1..], 3 * frames), 2 * frames);
    }
    let changes =
        |seg: u8| film.windows(2).filter(|pair| (pair[0] ^ pair[1]) >> seg & 1 != 0).count();
    assert_eq!([0, 1, 2].map(changes), [2, 2, 4]);
    assert_no_findings(&board);
    Ok(())
}

#[test]
fn a_look_that_the_pin_lacks_changes_nothing() -> Outcome {
    let (board, mut lcd, _) = serial!(Hd66724);
    for (first, icon) in [
        (0, Icon::Gray(16)),
        (2, Icon::Gray(10)),
        (2, Icon::Gray(24)),
        (2, Icon::FastBlink),
        (71, Icon::On),
    ] {
        assert_eq!(lcd.set_icons(IconRow::Top, first, &[Icon::On, icon]), Err(Error::OutOfRange));
    }
    lcd.resynchronise()?;
    Glass::blank(Chip::Hd66724).assert_on(&board);
    Ok(())
}

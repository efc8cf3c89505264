//! The HD66704's segments.

use crate::buses::write_only;
use crate::support::*;
use hd667xx_driver::{Layout, Segment};

#[test]
fn segments_follow_the_text_and_survive_clear() -> Outcome {
    let (board, mut lcd, _) = serial!(Hd66704);
    lcd.print("Old\ntext")?;
    lcd.set_segments(1, 79, &[Segment::On])?;
    lcd.clear()?;
    Glass::blank(Chip::Hd66704).dot(17, 79).assert_on(&board);

    lcd.print("Old\ntext")?;
    lcd.set_layout(Layout::OneLine)?;
    lcd.set_segments(0, 3, &[Segment::On, Segment::On])?;
    lcd.set_segments(2, 0, &[Segment::On])?;
    assert_eq!(lcd.print("One\ntwo"), Err(Error::NoRoom));
    assert_eq!(lcd.set_segments(3, 0, &[Segment::On]), Err(Error::OutOfRange));
    assert_eq!(lcd.set_segments(0, 80, &[Segment::On]), Err(Error::OutOfRange));
    Glass::blank(Chip::Hd66704).text(0, 0, b"One").dot(8, 3).dot(8, 4).dot(10, 0).assert_on(&board);
    Ok(())
}

#[test]
fn without_blinking_one_nibble_writes_four_segments() -> Outcome {
    let board = Lcd::new(Chip::Hd66704, Bus::M68x4)?;
    let mut lcd =
        Driver::start(Hd66704, write_only(&board, 0), &mut board.pin(Wire::Reset), board.delay())?;
    lcd.set_layout(Layout::Segments { rows: 4, blinking: false })?;
    lcd.set_segments(3, 2, &[Segment::On; 7])?;
    lcd.turn_on()?;
    assert_eq!(lcd.set_segments(0, 0, &[Segment::Blink]), Err(Error::Conflict));
    assert_eq!(lcd.print("x"), Err(Error::NoRoom));
    assert_eq!(
        lcd.set_layout(Layout::Segments { rows: 5, blinking: true }),
        Err(Error::OutOfRange)
    );
    (2..9).fold(Glass::blank(Chip::Hd66704), |glass, seg| glass.dot(3, seg)).assert_on(&board);

    lcd.set_layout(Layout::TwoLinesMirrored)?;
    lcd.print("b\nb")?;
    let mirrored: Vec<_> = font_rows(0, b'b').iter().map(|row| row.reverse_bits() >> 3).collect();
    Glass::blank(Chip::Hd66704).text(0, 0, b"b").cell(8, 0, &mirrored).assert_on(&board);
    Ok(())
}

#[test]
fn blinking_starts_over_when_synchronised() -> Outcome {
    let (board, mut lcd, _) = serial!(Hd66704);
    lcd.set_segments(0, 0, &[Segment::Blink, Segment::InverseBlink])?;
    for (slow, after_40_frames) in [(false, 0b10), (true, 0b01)] {
        lcd.set_slow_blink(slow)?;
        lcd.synchronise_blink()?;
        let film = film(&board, 16, 40);
        assert_eq!((film[0], film[39]), (0b01, after_40_frames));
    }
    assert_no_findings(&board);
    Ok(())
}

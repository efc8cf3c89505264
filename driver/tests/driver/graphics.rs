//! The frame buffer, and scrolling through it.

use crate::support::*;
use embedded_graphics::{pixelcolor::BinaryColor, prelude::*};
use hd667xx_driver::FrameBuffer;
use hd667xx_driver::chip::Graphics;

fn plot<C: Graphics>(frame: &mut FrameBuffer<C>, points: &[(i32, i32)]) {
    let Ok(()) = frame.draw_iter(points.iter().map(|&at| Pixel(at.into(), BinaryColor::On)));
}

#[test]
fn flush_sends_only_what_changed() -> Outcome {
    let (board, mut lcd, log) = serial!(Hd66741);
    let mut frame = FrameBuffer::new();
    lcd.flush(&mut frame)?;
    assert!(log.take().is_empty());

    plot(&mut frame, &[(5, 9), (100, 9)]);
    lcd.flush(&mut frame)?;
    let expected: [&[u8]; 4] = [&[0x70, 0xA2, 0xC5], &[0x72, 2], &[0x70, 0xA3, 0xE4], &[0x72, 2]];
    assert_eq!(log.take(), expected);

    frame.clear(BinaryColor::Off)?;
    plot(&mut frame, &[(5, 9), (100, 9), (-1, 0), (128, 0), (0, 80), (i32::MIN, i32::MAX)]);
    lcd.flush(&mut frame)?;
    assert!(log.take().is_empty());

    // One dot goes, and two come that are near enough to share an address.
    frame.clear(BinaryColor::Off)?;
    plot(&mut frame, &[(5, 9), (20, 79), (23, 79)]);
    lcd.flush(&mut frame)?;
    assert_eq!(log.take_data_count(), 1 + 4);
    Glass::blank(Chip::Hd66741).dot(9, 5).dot(79, 20).dot(79, 23).assert_on(&board);
    Ok(())
}

#[test]
fn flush_sends_everything_when_ram_may_differ() -> Outcome {
    let (board, mut lcd, log) = serial!(Hd66726);
    let (mut frame, mut other) = (FrameBuffer::new(), FrameBuffer::new());
    plot(&mut other, &[(50, 20)]);
    lcd.flush(&mut frame)?;
    for cause in 0..4 {
        plot(&mut frame, &[(0, cause)]);
        match cause {
            0 => lcd.flush(&mut other)?,
            1 => lcd.define_character(3, [0x3F; 8])?,
            2 => lcd.standby().and_then(|()| lcd.wake())?,
            _ => {
                log.fail_next.set(true);
                assert!(matches!(lcd.flush(&mut frame), Err(Error::Spi(_))));
            }
        }
        log.take();
        lcd.flush(&mut frame)?;
        assert_eq!(log.take_data_count(), 480, "cause {cause}");
    }
    (1..5).fold(Glass::blank(Chip::Hd66726), |glass, com| glass.dot(com, 0)).assert_on(&board);
    Ok(())
}

#[test]
fn hidden_graphics_scroll_in_and_text_comes_back() -> Outcome {
    let (board, mut lcd, _) = serial!(Hd66724);
    let mut frame = FrameBuffer::new();
    assert_eq!((frame.size(), frame.glass().size), (Size::new(96, 32), Size::new(72, 24)));
    lcd.print("Text")?;
    lcd.scroll_to(39)?;
    plot(&mut frame, &[(80, 30)]);
    lcd.flush(&mut frame)?;
    assert_eq!(lcd.scroll_to(32), Err(Error::OutOfRange));
    lcd.scroll_to(19)?;
    lcd.scroll_left(0b1000, 21)?;
    Glass::blank(Chip::Hd66724).dot(1 + 30 - 19, 80 - 21).assert_on(&board);
    lcd.show_text()?;
    Glass::blank(Chip::Hd66724).text(0, 0, b"Text").assert_on(&board);
    Ok(())
}

#[test]
fn fixed_lines_stay_while_the_rest_scrolls() -> Outcome {
    let (board, mut lcd, _) = serial!(Hd66741);
    let mut frame = FrameBuffer::new();
    plot(&mut frame, &[(1, 3), (2, 70)]);
    lcd.flush(&mut frame)?;
    lcd.set_fixed_lines(2)?;
    Glass::blank(Chip::Hd66741).dot(3, 1).dot(70, 2).assert_on(&board);
    assert_eq!(lcd.scroll_to(15), Err(Error::OutOfRange));
    lcd.scroll_to(67)?;
    Glass::blank(Chip::Hd66741).dot(3, 1).dot(16 + 3, 2).assert_on(&board);
    Ok(())
}

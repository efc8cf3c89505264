//! Duty, voltages, orientation and polarity.

use crate::support::*;
use embedded_graphics::{pixelcolor::BinaryColor, prelude::*};
use hd667xx_chips::{Field, Registers};
use hd667xx_driver::{FrameBuffer, Inversion, Layout, Placement};

/// By counting: does every row see both polarities equally often?
fn is_balanced(rows: u16, every: u16, eor: bool) -> bool {
    let (rows, every) = (u32::from(rows), u32::from(every));
    (0..rows).all(|row| {
        let polarity =
            |frame: &u32| ((frame * rows + row) / every + frame * u32::from(eor)) & 1 != 0;
        (0..2 * every).filter(polarity).count() as u32 == every
    })
}

#[test]
fn all_320_settings_are_free_of_dc_whichever_comes_last() -> Outcome {
    let (board, mut lcd, log) = serial!(Hd66741);
    let mut sent = Registers::after_reset(Chip::Hd66741);
    let mut check = |lines: u8, every: u8| {
        log.take().iter().flat_map(|bytes| &bytes[1..]).for_each(|&byte| _ = sent.follow(byte));
        let (rows, nw) = (sent.duty().rows, sent.get(Field::Nw));
        assert_eq!(
            (rows, nw + 1, sent.get(Field::CWaveform)),
            (8 * u16::from(lines), every.into(), 1)
        );
        assert!(is_balanced(rows, nw + 1, sent.is_set(Field::Eor)), "1/{rows} duty, n = {every}");
    };
    for every in 1..=32 {
        for lines in 1..=10 {
            lcd.set_inversion(Inversion::Rows(every))?;
            lcd.set_lines(lines)?;
            check(lines, every);
            lcd.set_inversion(Inversion::Rows(every % 32 + 1))?;
            lcd.set_inversion(Inversion::Rows(every))?;
            check(lines, every);
            assert_no_findings(&board);
        }
    }
    Ok(())
}

#[test]
fn each_duty_gets_the_datasheets_bias() -> Outcome {
    let bias = |board: &Lcd| {
        board.watch(0).unwrap();
        board.sim().setup().chip.spec().bias(board.sim().pins().outputs.drive.bias.into())
    };
    macro_rules! check {
        ($chip:ident, $fewest:expr, $biases:expr) => {
            let (board, mut lcd, _) = serial!($chip);
            assert_eq!(Some(&bias(&board)), $biases.last());
            for (lines, expected) in ($fewest..).zip($biases) {
                lcd.set_lines(lines)?;
                assert_eq!(bias(&board), expected);
            }
            assert_no_findings(&board);
        };
    }
    check!(Hd66724, 0, [4.0, 4.0, 5.0, 6.0]);
    check!(Hd66725, 0, [4.0, 4.0, 5.0, 6.0]);
    check!(Hd66726, 0, [2.0, 4.0, 5.0, 6.0, 6.0, 7.0]);
    check!(Hd66741, 1, [4.0, 5.0, 6.0, 6.0, 7.0, 8.0, 8.0, 9.0, 9.5, 10.0]);

    let (board, mut lcd, _) = serial!(Hd66704);
    let segments = |rows| Layout::Segments { rows, blinking: true };
    for (layout, expected) in
        [(segments(2), 2.0), (segments(4), 3.0), (Layout::OneLine, 4.0), (Layout::TwoLines, 5.0)]
    {
        lcd.set_layout(layout)?;
        assert_eq!(bias(&board), expected);
    }
    Ok(())
}

#[test]
fn voltages_and_the_port_reach_their_pins() -> Outcome {
    let (board, mut lcd, log) = serial!(Hd66741);
    lcd.set_boost(5)?;
    lcd.set_bias(3)?;
    lcd.set_contrast(45)?;
    lcd.set_port(0b101)?;
    log.take();
    lcd.set_fast_booster(true)?;
    assert_eq!(log.take(), [[0x70, 0x16, 0x72, 0x11]]);
    board.watch(0)?;
    let outputs = board.sim().pins().outputs;
    let drive = outputs.drive;
    assert_eq!((drive.boost, drive.bias, drive.contrast, outputs.port), (2, 3, 45, 0b101));
    assert_no_findings(&board);
    Ok(())
}

#[test]
fn the_picture_can_be_moved_mirrored_and_reversed() -> Outcome {
    let (board, mut lcd, _) = serial!(Hd66741);
    let (blank, mut frame) = (Glass::blank(Chip::Hd66741), FrameBuffer::new());
    Pixel(Point::new(2, 1), BinaryColor::On).draw(&mut frame)?;
    lcd.flush(&mut frame)?;
    lcd.set_lines(4)?;
    for (placement, com) in
        [(Placement::Centre, 17), (Placement::BottomLine, 73), (Placement::Top, 1)]
    {
        lcd.set_placement(placement)?;
        blank.clone().dot(com, 2).assert_on(&board);
    }
    lcd.set_mirrored(true, false)?;
    blank.dot(1, 125).assert_on(&board);
    lcd.set_reversed(true)?;
    assert_eq!(board.picture()?.rows()[1], !(1 << 125));

    let (board, mut lcd, _) = serial!(Hd66725);
    lcd.print("A")?;
    lcd.set_lines(1)?;
    lcd.set_centred(true)?;
    Glass::blank(Chip::Hd66725).text(1, 0, b"A").assert_on(&board);
    Ok(())
}

#[test]
fn settings_out_of_range_send_nothing() {
    let (_, mut small, small_log) = serial!(Hd66724);
    let (_, mut large, large_log) = serial!(Hd66741);
    let outcomes = [
        small.set_contrast(32),
        small.set_boost(4),
        small.set_bias(6),
        small.set_lines(4),
        small.set_port(8),
        small.set_double_height(3, true),
        small.set_double_height(255, false),
        small.set_bank(2),
        small.set_key_period(33),
        small.scroll_to(40),
        small.scroll_left(16, 3),
        small.scroll_left(1, 4),
        small.scroll_left(1, 24),
        small.move_to(12, 0),
        small.move_to(0, 255),
        small.define_character(0x20, [0; 8]),
        small.define_character(0, [0x40; 8]),
        large.set_contrast(64),
        large.set_lines(0),
        large.set_lines(11),
        large.set_inversion(Inversion::Rows(0)),
        large.set_inversion(Inversion::Rows(33)),
        large.set_fixed_lines(4),
        large.scroll_to(80),
    ];
    assert_eq!(outcomes, [Err(Error::OutOfRange); 24]);
    assert!(small_log.take().is_empty() && large_log.take().is_empty());
}

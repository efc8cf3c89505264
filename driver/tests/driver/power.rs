//! Start-up, sleep and standby.

use crate::support::*;
use hd667xx_driver::bus::{Serial, Tied};
use hd667xx_driver::{Icon, IconRow};
use hd667xx_testbench::{Code, Design, Setup, playback::Options};

/// Whether the supply is on, and whether the glass is driven.
fn state(board: &Lcd) -> (bool, bool) {
    board.watch(1).unwrap();
    let drive = board.sim().pins().outputs.drive;
    (drive.amp, drive.on)
}

#[test]
fn every_chip_comes_back_from_sleep_and_standby() -> Outcome {
    macro_rules! check {
        ($($chip:ident),*) => {$(
            let (board, mut lcd, log) = serial!($chip);
            lcd.set_contrast(21)?;
            for rest in [Driver::sleep, Driver::standby] {
                rest(&mut lcd)?;
                assert_eq!(state(&board), (false, false));
                log.take();
                assert_eq!([lcd.set_contrast(1), lcd.turn_on()], [Err(Error::Asleep); 2]);
                assert!(log.take().is_empty());
                lcd.wake()?;
                assert_eq!(state(&board), (true, true));
                assert_eq!(board.sim().pins().outputs.drive.contrast, 21);
                Glass::blank(Chip::$chip).assert_on(&board);
            }
            lcd.turn_off()?;
            lcd.standby()?;
            assert_eq!(lcd.sleep(), Err(Error::Asleep));
            lcd.wake()?;
            assert_eq!(state(&board), (false, false));
            assert_no_findings(&board);
        )*};
    }
    check!(Hd66724, Hd66725, Hd66726, Hd66704, Hd66741);
    Ok(())
}

#[test]
fn waking_from_standby_restores_what_the_chip_lost() -> Outcome {
    let (board, mut lcd, _) = serial!(Hd66726);
    lcd.set_icons(IconRow::Top, 4, &[Icon::On])?;
    lcd.set_mirrored(true, false)?;
    lcd.standby()?;
    // A second driver stands for the loss: it resets the chip and blanks its RAM.
    let bus = Serial { spi: board.spi(), id: false };
    Driver::start(Hd66726, bus, &mut board.pin(Wire::Reset), board.delay())?.standby()?;
    lcd.wake()?;
    Glass::blank(Chip::Hd66726).dot(0, 95 - 4).assert_on(&board);
    Ok(())
}

#[test]
fn a_start_without_a_reset_pin_undoes_an_earlier_program() -> Outcome {
    let (board, mut earlier, _) = serial!(Hd66726);
    earlier.print("Earlier")?;
    earlier.set_reversed(true)?;
    earlier.scroll_to(11)?;
    earlier.standby()?;
    let mut lcd = Driver::start(Hd66726, earlier.release().0, &mut Tied, board.delay())?;
    lcd.print("Now")?;
    lcd.turn_on()?;
    Glass::blank(Chip::Hd66726).text(0, 0, b"Now").assert_on(&board);
    Ok(())
}

#[test]
fn the_waits_follow_the_oscillator() -> Outcome {
    let setup = Setup { oscillator_hz: 21e3, ..Setup::new(Chip::Hd66725, Bus::Serial) };
    let board = Lcd::with(&Design::rtl(setup.chip), setup, &Options::default())?;
    let start = |hertz| {
        let (bus, mut reset) = (Serial { spi: board.spi(), id: false }, board.pin(Wire::Reset));
        Driver::start_with_oscillator(Hd66725, bus, &mut reset, board.delay(), hertz)
    };
    assert_eq!(start(0).err(), Some(Error::OutOfRange));
    start(21_000)?.turn_on()?;
    assert_no_findings(&board);
    start(32_000)?;
    assert!(board.findings().iter().any(|finding| finding.code == Code::EarlyAfterReset));
    Ok(())
}

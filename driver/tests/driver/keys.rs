//! Key scan.

use crate::support::*;
use embedded_hal::digital::InputPin;
use hd667xx_driver::PressedKeys;

#[test]
fn keys_are_read_awake_and_in_sleep() -> Outcome {
    macro_rules! check {
        ($chip:ident, $traffic:expr) => {
            let (board, mut lcd, log) = serial!($chip);
            board.sim().press([0x01, 0x00, 0x20, 0x80]);
            board.watch(1)?;
            let keys = lcd.read_keys()?;
            assert_eq!(log.take().concat(), $traffic);
            assert_eq!(keys, PressedKeys([0x01, 0x00, 0x20, 0x80]));
            assert!(keys.contains(2, 5) && !keys.contains(5, 2) && !keys.contains(0, 8));

            lcd.sleep()?;
            lcd.set_key_period(64)?;
            assert_eq!(log.take().last(), Some(&vec![0x70, 0x69]));
            board.sim().press([0, 4, 0, 0]);
            board.watch(1)?;
            assert_eq!(lcd.read_keys()?, PressedKeys([0, 4, 0, 0]));
            assert_no_findings(&board);
        };
    }
    check!(Hd66724, [0x70, 0x00, 0x71]);
    check!(Hd66725, [0x70, 0x00, 0x71]);
    check!(Hd66726, [0x71]);
    Ok(())
}

#[test]
fn a_key_interrupts_standby() -> Outcome {
    let (board, mut lcd, _) = serial!(Hd66726);
    lcd.standby()?;
    lcd.set_key_interrupt(true)?;
    assert_eq!(lcd.read_keys(), Err(Error::Asleep));
    assert_eq!(lcd.set_key_period(64), Err(Error::Asleep));
    for (keys, interrupts) in [(0, false), (8, true)] {
        board.sim().press([keys, 0, 0, 0]);
        board.watch(1)?;
        assert_eq!(board.pin(Wire::Irq).is_low()?, interrupts);
    }
    assert_no_findings(&board);
    Ok(())
}

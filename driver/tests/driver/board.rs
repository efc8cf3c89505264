//! The driver on a board as it may really be: a slow or fast oscillator, a low supply, a plain SPI.

use crate::support::*;
use embedded_hal_bus::spi::{ExclusiveDevice, RefCellDevice};
use hd667xx_driver::bus::{I80, M68, Serial, Tied};
use hd667xx_driver::{Board, PressedKeys};
use hd667xx_testbench::{Code, Design, Setup, playback::Options};
use std::cell::RefCell;

fn simulated(chip: Chip, bus: Bus, oscillator_hz: f64, vcc: f32) -> Lcd {
    let mut options = Options::default();
    options.conditions.vcc = Some(vcc);
    Lcd::with(&Design::rtl(chip), Setup { oscillator_hz, ..Setup::new(chip, bus) }, &options)
        .unwrap()
}

#[test]
fn the_waits_suit_both_ends_of_the_oscillators_range() -> Outcome {
    macro_rules! check {
        ($chip:ident, $range:expr, |$lcd:ident| $draw:expr, $glass:expr) => {
            for hertz in $range {
                let board = simulated(Chip::$chip, Bus::Serial, hertz, 3.0);
                let bus = Serial { spi: board.spi(), id: false };
                let mut $lcd = Driver::start($chip, bus, &mut board.pin(Wire::Reset), board.delay())?;
                $lcd.turn_on()?;
                $lcd.standby()?;
                $lcd.wake()?;
                $draw?;
                $glass.assert_on(&board);
            }
        };
        ($($chip:ident),*) => {$(
            let glass = Glass::blank(Chip::$chip).text(0, 0, b"Hi");
            check!($chip, [15e3, 48e3, 100e3], |lcd| lcd.clear().and_then(|()| lcd.print("Hi")), glass);
        )*};
    }
    check!(Hd66724, Hd66725, Hd66726, Hd66704);
    check!(Hd66741, [50e3, 150e3], |lcd| lcd.set_contrast(9), Glass::blank(Chip::Hd66741));
    Ok(())
}

#[test]
fn told_of_the_resistor_it_waits_for_the_slowest_chip_with_that() -> Outcome {
    for (told, is_sound) in [(620_000, true), (600_000, false)] {
        let mut options = Options::default();
        (options.conditions.vcc, options.conditions.rf) = (Some(2.2), Some(620e3));
        let board = Lcd::with(
            &Design::rtl(Chip::Hd66724),
            Setup::new(Chip::Hd66724, Bus::Serial),
            &options,
        )?;
        let (bus, told) = (
            Serial { spi: board.spi(), id: false },
            Board::new().vcc_mv(2200).resistor_ohms(Hd66724, told),
        );
        Driver::start_on(Hd66724, bus, &mut board.pin(Wire::Reset), board.delay(), told)?
            .turn_on()?;
        assert_eq!(board.findings().is_empty(), is_sound, "{:?}", board.findings());
    }
    Ok(())
}

#[test]
fn it_runs_on_embedded_hal_bus_devices_that_cannot_wait() -> Outcome {
    fn exercise(board: &Lcd, spi: impl embedded_hal::spi::SpiDevice) -> Outcome {
        let bus = Serial { spi, id: false };
        let mut lcd = Driver::start(Hd66726, bus, &mut board.pin(Wire::Reset), board.delay())?;
        lcd.print("Hi")?;
        lcd.turn_on()?;
        board.sim().press([0, 0x81, 0, 0]);
        let mut bytes = [0; 2];
        lcd.read_ram(hd667xx_driver::Ram::Ddram, 0, &mut bytes)?;
        Glass::blank(Chip::Hd66726).text(0, 0, b"Hi").assert_on(board);
        assert_eq!((&bytes, lcd.read_keys()?), (b"Hi", PressedKeys([0, 0x81, 0, 0])));
        Ok(())
    }
    for (vcc, hertz) in [(3.0, 2_000_000), (1.8, 1_000_000)] {
        let board = simulated(Chip::Hd66726, Bus::Serial, 50e3, vcc);
        exercise(
            &board,
            ExclusiveDevice::new_no_delay(board.spi_bus(hertz), board.pin(Wire::Cs))?,
        )?;
        let board = simulated(Chip::Hd66726, Bus::Serial, 50e3, vcc);
        let shared = RefCell::new(board.spi_bus(hertz));
        exercise(&board, RefCellDevice::new_no_delay(&shared, board.pin(Wire::Cs))?)?;
    }
    Ok(())
}

#[test]
fn a_device_that_cannot_wait_holds_cs_long_enough_up_to_2_5_mhz() -> Outcome {
    for (hertz, is_sound) in [(2_500_000, true), (3_000_000, false)] {
        let board = Lcd::new(Chip::Hd66726, Bus::Serial)?;
        let spi = ExclusiveDevice::new_no_delay(board.spi_bus(hertz), board.pin(Wire::Cs))?;
        Driver::start(Hd66726, Serial { spi, id: false }, &mut Tied, board.delay())?.turn_on()?;
        assert_eq!(board.findings().is_empty(), is_sound, "{:?}", board.findings());
    }
    Ok(())
}

#[test]
fn a_parallel_bus_keeps_the_low_voltage_timing_unless_it_is_told_of_more() -> Outcome {
    macro_rules! check {
        ($($chip:ident),*) => {$(
            for (told, is_sound) in [(Board::new(), true), (Board::new().vcc_mv(2690), true), (Board::new().vcc_mv(2700), false)] {
                let board = simulated(Chip::$chip, Bus::M68x8, 75e3, 1.8);
                let [cs, rs, e, rw] = [Wire::Cs, Wire::Rs, Wire::EWrScl, Wire::RwRdSda].map(|wire| board.pin(wire));
                let bus = M68 { cs, rs, e, rw, db: data_pins::<8>(&board, 0) };
                Driver::start_on($chip, bus, &mut Tied, board.delay(), told)?.read_ram(hd667xx_driver::Ram::Cgram, 0, &mut [0; 2])?;
                assert_eq!(board.findings().iter().all(|finding| finding.code != Code::BusTiming), is_sound, "{:?}", board.findings());

                let board = simulated(Chip::$chip, Bus::I80x4, 75e3, 1.8);
                let [cs, rs, wr, rd] = [Wire::Cs, Wire::Rs, Wire::EWrScl, Wire::RwRdSda].map(|wire| board.pin(wire));
                let bus = I80 { cs, rs, wr, rd, db: data_pins::<4>(&board, 4) };
                Driver::start_on($chip, bus, &mut Tied, board.delay(), told)?.read_ram(hd667xx_driver::Ram::Cgram, 0, &mut [0; 2])?;
                assert_eq!(board.findings().iter().all(|finding| finding.code != Code::BusTiming), is_sound, "{:?}", board.findings());
            }
        )*};
    }
    check!(Hd66724, Hd66726, Hd66741);
    Ok(())
}

#[test]
fn after_waking_the_keys_are_those_that_are_down_now() -> Outcome {
    macro_rules! check {
        ($($chip:ident),*) => {$(
            let board = simulated(Chip::$chip, Bus::Serial, 15e3, 3.0);
            let bus = Serial { spi: board.spi(), id: false };
            let mut lcd = Driver::start($chip, bus, &mut Tied, board.delay())?;
            lcd.turn_on()?;
            lcd.set_key_period(256)?;
            board.sim().press([0, 2, 0, 0]);
            board.watch(1)?;
            lcd.standby()?;
            board.sim().press([0, 0, 0, 8]);
            lcd.wake()?;
            assert_eq!(lcd.read_keys()?, PressedKeys([0, 0, 0, 8]));
            assert_no_findings(&board);
        )*};
    }
    check!(Hd66724, Hd66725, Hd66726);
    Ok(())
}

#[test]
fn the_booster_rests_while_the_supply_is_off() -> Outcome {
    macro_rules! check {
        ($($chip:ident),*) => {$(
            let (board, mut lcd, _) = serial!($chip);
            let boost = || board.watch(2).map(|_| board.sim().pins().outputs.drive.boost);
            lcd.turn_off()?;
            lcd.set_boost(2)?;
            assert_eq!(boost()?, 0);
            for rest in [Driver::turn_off, Driver::sleep, Driver::standby] {
                lcd.turn_on()?;
                assert_eq!(boost()?, 1);
                rest(&mut lcd)?;
                assert_eq!(boost()?, 0);
                lcd.wake()?;
            }
            assert_eq!(boost()?, 1);
            assert_no_findings(&board);
        )*};
    }
    check!(Hd66724, Hd66725);
    Ok(())
}

#[test]
fn a_harmful_supply_or_boost_is_an_error_and_sends_nothing() -> Outcome {
    macro_rules! check {
        ($chip:ident, $factor:expr, $millivolts:expr) => {
            for (vcc, expected) in [($millivolts, Ok(())), ($millivolts + 1, Err(Error::Supply))] {
                let (board, earlier, log) = serial!($chip);
                let (bus, told) = (earlier.release().0, Board::new().vcc_mv(vcc));
                let mut lcd = Driver::start_on($chip, bus, &mut Tied, board.delay(), told)?;
                lcd.turn_on()?;
                log.take();
                assert_eq!(lcd.set_boost($factor), expected);
                assert_eq!(log.take().is_empty(), expected.is_err());
            }
        };
    }
    check!(Hd66724, 3, 2166);
    check!(Hd66725, 3, 2166);
    check!(Hd66726, 4, 3250);
    check!(Hd66704, 3, 2166);
    check!(Hd66741, 5, 3000);

    let board = Lcd::new(Chip::Hd66704, Bus::Serial)?;
    let start = |told| {
        let bus = Serial { spi: board.spi(), id: false };
        Driver::start_on(Hd66704, bus, &mut Tied, board.delay(), told).err()
    };
    // It cannot boost by less than two.
    assert_eq!(start(Board::new().vcc_mv(3300)), Some(Error::Supply));
    assert_eq!(start(Board::new().vcc_mv(3300).vlcd_mv(6500)), None);
    assert_eq!(start(Board::new().vcc_mv(3300).vlcd_mv(6501)), Some(Error::Supply));
    assert_eq!(start(Board::new().vcc_mv(3300).vlcd_mv(3299)), Some(Error::Supply));
    assert_eq!(start(Board::new().vcc_mv(1799)), Some(Error::Supply));
    Ok(())
}

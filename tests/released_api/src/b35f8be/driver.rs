//! What `hd667xx-driver` gained.

use crate::Fallible;
use crate::shapes::Auto;
use embedded_hal::delay::DelayNs;
use hd667xx_chips::{Bus, Chip};
use hd667xx_driver::bus::{Interface, OptionalPin, Serial};
use hd667xx_driver::chip::{Controller, Hd66724};
use hd667xx_driver::{Board, Driver, Error};
use hd667xx_testbench::hal::{Lcd, Wire};
use std::fmt::Debug;

implements!(Board: Clone, Copy, Debug, Default, PartialEq, Eq, Auto);
functions! {
    const Board::new: fn() -> Board;
    const Board::vcc_mv: fn(Board, u32) -> Board;
    const Board::vci_mv: fn(Board, u32) -> Board;
    const Board::vlcd_mv: fn(Board, u32) -> Board;
    const Board::slowest_oscillator_hz: fn(Board, u32) -> Board;
}
fn board_resistor_ohms<C: Controller>() {
    let _: fn(Board, C, u32) -> Board = Board::resistor_ohms::<C>;
}

fn driver_start_on<C: Controller, B: Interface<C>, D: DelayNs, R: OptionalPin>() {
    let _: fn(C, B, &mut R, D, Board) -> Result<Driver<C, B, D>, Error> = Driver::start_on::<R>;
}

variants! { Error => Supply, .. }

#[test]
fn firmware_is_kept_within_its_supply() -> Fallible {
    let simulated = Lcd::new(Chip::Hd66724, Bus::Serial)?;
    let (bus, mut reset) = (Serial { spi: simulated.spi(), id: false }, simulated.pin(Wire::Reset));
    let board = Board::new().vcc_mv(3000).vci_mv(3000);
    let mut lcd = Driver::start_on(Hd66724, bus, &mut reset, simulated.delay(), board)?;
    assert_eq!(lcd.set_boost(3), Err(Error::Supply));
    Ok(())
}

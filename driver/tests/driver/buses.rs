//! Every chip on every bus that it has.

use crate::support::*;
use embedded_graphics::{pixelcolor::BinaryColor, prelude::*};
use embedded_hal::digital::OutputPin;
use hd667xx_driver::bus::{I80, Interface, M68, Readable, Serial, Tied};
use hd667xx_driver::chip::{FullBus, Graphics, Text};
use hd667xx_driver::{FrameBuffer, Ram};
use hd667xx_testbench::hal::Delay;
use hd667xx_testbench::{Code, Design, Setup, playback::Options};

fn m68<const BITS: usize>(board: &Lcd) -> M68<Pin, Pin, Pin, Pin, Pin, BITS> {
    let [cs, rs, e, rw] =
        [Wire::Cs, Wire::Rs, Wire::EWrScl, Wire::RwRdSda].map(|wire| board.pin(wire));
    M68 { cs, rs, e, rw, db: data_pins(board, 8 - BITS as u8) }
}

fn i80<const BITS: usize>(board: &Lcd) -> I80<Pin, Pin, Pin, Pin, Pin, BITS> {
    let M68 { cs, rs, e, rw, db } = m68(board);
    I80 { cs, rs, wr: e, rd: rw, db }
}

fn serial(board: &Lcd) -> Serial<hd667xx_testbench::hal::Spi> {
    Serial { spi: board.spi(), id: board.sim().setup().id }
}

pub fn write_only(board: &Lcd, first_data_pin: u8) -> M68<Tied, Pin, Pin, Tied, Pin, 4> {
    let (rs, e) = (board.pin(Wire::Rs), board.pin(Wire::EWrScl));
    M68 { cs: Tied, rs, e, rw: Tied, db: data_pins(board, first_data_pin) }
}

fn shows_text<C: Text>(board: &Lcd, lcd: &mut Driver<C, impl Interface<C>, Delay>) -> Outcome {
    lcd.print("Hello,\nworld →")?;
    lcd.turn_on()?;
    Glass::blank(board.sim().setup().chip)
        .text(0, 0, b"Hello,")
        .text(1, 0, b"world \x11")
        .assert_on(board);
    Ok(())
}

fn draws_and_reads<C: Graphics + FullBus>(
    board: &Lcd,
    lcd: &mut Driver<C, impl Interface<C> + Readable, Delay>,
) -> Outcome {
    let chip = board.sim().setup().chip;
    let mut frame = FrameBuffer::new();
    let corner = frame.glass().bottom_right().unwrap();
    let points = [Point::new(0, 0), Point::new(1, 7), Point::new(1, 2), corner];
    frame.draw_iter(points.map(|point| Pixel(point, BinaryColor::On)))?;
    lcd.flush(&mut frame)?;
    lcd.turn_on()?;
    let mut bytes = [0xAA; 3];
    lcd.read_ram(Ram::Cgram, 0, &mut bytes)?;
    assert_eq!(bytes, [0x01, 0x84, 0x00]);
    lcd.set_contrast(9)?;
    let top = usize::from(chip.spec().has_icons());
    let glass = Glass::blank(chip);
    points
        .iter()
        .fold(glass, |glass, at| glass.dot(top + at.y as usize, at.x as usize))
        .assert_on(board);
    Ok(())
}

macro_rules! case {
    ($name:ident, $chip:ident, $bus:ident, $wire:expr, $($check:ident),*) => {
        #[test]
        fn $name() -> Outcome {
            let board = Lcd::new(Chip::$chip, Bus::$bus)?;
            let mut reset = board.pin(Wire::Reset);
            let mut lcd = Driver::start($chip, $wire(&board), &mut reset, board.delay())?;
            $($check(&board, &mut lcd)?;)*
            Ok(())
        }
    };
}

macro_rules! five_buses {
    ($name:ident, $chip:ident, $($check:ident),*) => {
        mod $name {
            use super::*;
            case!(on_serial, $chip, Serial, serial, $($check),*);
            case!(on_m68_8, $chip, M68x8, m68::<8>, $($check),*);
            case!(on_m68_4, $chip, M68x4, m68::<4>, $($check),*);
            case!(on_i80_8, $chip, I80x8, i80::<8>, $($check),*);
            case!(on_i80_4, $chip, I80x4, i80::<4>, $($check),*);
        }
    };
}

five_buses!(hd66724, Hd66724, shows_text, draws_and_reads);
five_buses!(hd66725, Hd66725, shows_text, draws_and_reads);
five_buses!(hd66726, Hd66726, shows_text, draws_and_reads);
five_buses!(hd66741, Hd66741, draws_and_reads);
case!(hd66704_on_serial, Hd66704, Serial, serial, shows_text);
case!(hd66704_on_m68_4, Hd66704, M68x4, |board| write_only(board, 0), shows_text);

#[test]
fn the_id_pin_may_be_high() -> Outcome {
    let setup = Setup { id: true, ..Setup::new(Chip::Hd66726, Bus::Serial) };
    let board = Lcd::with(&Design::rtl(setup.chip), setup, &Options::default())?;
    let mut lcd =
        Driver::start(Hd66726, serial(&board), &mut board.pin(Wire::Reset), board.delay())?;
    draws_and_reads(&board, &mut lcd)
}

#[test]
fn chip_select_direction_and_reset_may_be_tied() -> Outcome {
    let board = Lcd::new(Chip::Hd66725, Bus::M68x4)?;
    board.pin(Wire::Cs).set_low()?;
    shows_text(
        &board,
        &mut Driver::start(Hd66725, write_only(&board, 4), &mut Tied, board.delay())?,
    )?;

    let board = Lcd::new(Chip::Hd66726, Bus::I80x8)?;
    let I80 { mut cs, rs, wr, db, .. } = i80::<8>(&board);
    cs.set_low()?;
    let bus = I80 { cs: Tied, rs, wr, rd: Tied, db };
    shows_text(&board, &mut Driver::start(Hd66726, bus, &mut Tied, board.delay())?)
}

#[test]
fn resynchronising_in_step_after_a_zero_nibble_stays_in_step() -> Outcome {
    let board = Lcd::new(Chip::Hd66726, Bus::M68x4)?;
    let mut lcd =
        Driver::start(Hd66726, m68::<4>(&board), &mut board.pin(Wire::Reset), board.delay())?;
    lcd.set_port(0)?; // 70
    lcd.resynchronise()?;
    shows_text(&board, &mut lcd)
}

#[test]
fn resynchronising_recovers_from_any_stray_nibble() -> Outcome {
    let board = Lcd::new(Chip::Hd66726, Bus::M68x4)?;
    let mut lcd =
        Driver::start(Hd66726, m68::<4>(&board), &mut board.pin(Wire::Reset), board.delay())?;
    lcd.turn_on()?;
    for nibble in 0..16u8 {
        let sim = board.sim();
        for (cs_n, e) in [(false, false), (false, true), (false, false), (true, false)] {
            sim.drive(|pins| {
                (pins.cs_n, pins.rs, pins.e_wr_scl, pins.db) = (cs_n, false, e, Some(nibble << 4))
            });
            sim.run(sim.wait(sim.setup().clocks(1)))?;
        }
        lcd.resynchronise()?;
        write!(lcd, "\r{nibble:X}")?;
        let expected = Glass::blank(Chip::Hd66726).text(0, 0, format!("{nibble:X}").as_bytes());
        assert_eq!(board.picture()?.rows(), expected.rows);
    }
    assert!(board.findings().iter().any(|finding| finding.code == Code::NibbleSlip));
    Ok(())
}

#[test]
fn a_read_stays_within_ram() {
    let (_, mut lcd, log) = serial!(Hd66724);
    for (ram, address, length) in
        [(Ram::Cgram2, 0, 1), (Ram::Cgram, 0x5F, 2), (Ram::Segram, 72, 1), (Ram::Ddram, 0xFFFF, 1)]
    {
        assert_eq!(lcd.read_ram(ram, address, &mut vec![0; length]), Err(Error::OutOfRange));
    }
    assert!(log.take().is_empty());
}

#[test]
fn code_that_owns_the_bus_and_toggles_cs_runs_too() -> Outcome {
    use embedded_hal::digital::StatefulOutputPin;
    use embedded_hal::{delay::DelayNs, spi::SpiBus};

    let board = Lcd::new(Chip::Hd66704, Bus::Serial)?;
    let (mut spi, mut cs) = (board.spi_bus(1_000_000), board.pin(Wire::Cs));
    for bytes in [&b"\x70\x23"[..], b"\x72Hi", b"\x70\x3C\x0C\x34"] {
        assert!(cs.is_set_high()?);
        cs.toggle()?;
        assert!(cs.is_set_low()?);
        spi.write(bytes)?;
        cs.toggle()?;
        board.delay().delay_us(1);
    }
    assert_eq!(
        board.picture()?.rows()[..8],
        Glass::blank(Chip::Hd66704).text(0, 0, b"Hi").rows[..8]
    );
    assert_no_findings(&board);
    Ok(())
}

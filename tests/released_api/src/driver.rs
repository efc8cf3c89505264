//! `hd667xx-driver`.

use crate::Fallible;
use crate::shapes::Auto;
use embedded_graphics_core::pixelcolor::BinaryColor;
use embedded_graphics_core::prelude::{DrawTarget, OriginDimensions, Pixel, Point};
use embedded_graphics_core::primitives::Rectangle;
use embedded_hal::delay::DelayNs;
use embedded_hal::digital::{InputPin, OutputPin};
use embedded_hal::spi::SpiDevice;
use hd667xx_chips::{Bus, Chip};
use hd667xx_driver::bus::{I80, Interface, M68, OptionalPin, Readable, Serial, Tied};
use hd667xx_driver::chip::{
    Controller, FullBus, Graphics, Hd66704, Hd66724, Hd66725, Hd66726, Hd66741, Icons, Keys, Ports,
    Reverse, Text,
};
use hd667xx_driver::{
    Cursor, Driver, Error, FrameBuffer, Icon, IconRow, Inversion, Layout, Placement, PressedKeys,
    Ram, Segment, glyph,
};
use hd667xx_testbench::hal::{Lcd, Wire};
use std::convert::Infallible;
use std::fmt::{self, Debug, Display};

same!(Ram, hd667xx_chips::Ram);
functions! { const glyph: fn(u8) -> char; }

literal! { Cursor => underline: bool, blink: bool, reverse: bool, whole_line: bool }
implements!(Cursor: Clone, Copy, Debug, Default, PartialEq, Eq, Auto);

type Done = Result<(), Error>;

implements!(Driver<Hd66726, Serial<u8>, u8>: Debug, Auto);

fn driver_start<C: Controller, B: Interface<C>, D: DelayNs, R: OptionalPin>() {
    let _: fn(C, B, &mut R, D) -> Result<Driver<C, B, D>, Error> = Driver::start;
    let _: fn(C, B, &mut R, D, u32) -> Result<Driver<C, B, D>, Error> =
        Driver::start_with_oscillator::<R>;
}

fn driver_of_text<C: Text, B: Interface<C>, D: DelayNs>() {
    let _: fn(&mut Driver<C, B, D>, u8, [u8; 8]) -> Done = Driver::define_character;
    let _: fn(&mut Driver<C, B, D>) -> Done = Driver::clear;
    let _: fn(&mut Driver<C, B, D>, u8, u8) -> Done = Driver::move_to;
    let _: fn(&mut Driver<C, B, D>, &str) -> Done = Driver::print;
    let _: fn(&mut Driver<C, B, D>, fmt::Arguments) -> Done = Driver::write_fmt;
    let _: fn(&mut Driver<C, B, D>, Cursor) -> Done = Driver::set_cursor;
    let _: fn(&mut Driver<C, B, D>, u8) -> Done = Driver::set_bank;
    let _: fn(&mut Driver<C, B, D>, &str) -> fmt::Result = fmt::Write::write_str;
}

fn driver_of_controller<C: Controller, B: Interface<C>, D: DelayNs>() {
    let _: fn(&mut Driver<C, B, D>, u8) -> Done = Driver::set_contrast;
    let _: fn(&mut Driver<C, B, D>, u8) -> Done = Driver::set_boost;
    let _: fn(&mut Driver<C, B, D>, u8) -> Done = Driver::set_bias;
    let _: fn(&mut Driver<C, B, D>, bool, bool) -> Done = Driver::set_mirrored;
    let _: fn(&mut Driver<C, B, D>, u8, bool) -> Done = Driver::set_double_height;
    let _: fn(Driver<C, B, D>) -> (B, D) = Driver::release;
    let _: fn(&mut Driver<C, B, D>) -> Done = Driver::turn_on;
    let _: fn(&mut Driver<C, B, D>) -> Done = Driver::turn_off;
    let _: fn(&mut Driver<C, B, D>) -> Done = Driver::sleep;
    let _: fn(&mut Driver<C, B, D>) -> Done = Driver::standby;
    let _: fn(&mut Driver<C, B, D>) -> Done = Driver::wake;
    let _: fn(&mut Driver<C, B, D>) -> Done = Driver::resynchronise;
}

fn driver_of_graphics<C: Graphics, B: Interface<C>, D: DelayNs>() {
    let _: fn(&mut Driver<C, B, D>, u8) -> Done = Driver::set_lines;
    let _: fn(&mut Driver<C, B, D>, &mut FrameBuffer<C>) -> Done = Driver::flush;
    let _: fn(&mut Driver<C, B, D>, u8) -> Done = Driver::scroll_to;
}

fn driver_of_icons<C: Icons, B: Interface<C>, D: DelayNs>() {
    let _: fn(&mut Driver<C, B, D>, bool) -> Done = Driver::set_centred;
    let _: fn(&mut Driver<C, B, D>, IconRow, u8, &[Icon]) -> Done = Driver::set_icons;
}

fn driver_of_reverse<C: Reverse, B: Interface<C>, D: DelayNs>() {
    let _: fn(&mut Driver<C, B, D>, bool) -> Done = Driver::set_reversed;
}

fn driver_of_hd66741<B: Interface<Hd66741>, D: DelayNs>() {
    let _: fn(&mut Driver<Hd66741, B, D>, Inversion) -> Done = Driver::set_inversion;
    let _: fn(&mut Driver<Hd66741, B, D>, Placement) -> Done = Driver::set_placement;
    let _: fn(&mut Driver<Hd66741, B, D>, bool) -> Done = Driver::set_fast_booster;
    let _: fn(&mut Driver<Hd66741, B, D>, u8) -> Done = Driver::set_fixed_lines;
}

fn driver_of_ports<C: Ports, B: Interface<C>, D: DelayNs>() {
    let _: fn(&mut Driver<C, B, D>, u8) -> Done = Driver::set_port;
}

fn driver_of_graphics_and_text<C: Graphics + Text, B: Interface<C>, D: DelayNs>() {
    let _: fn(&mut Driver<C, B, D>) -> Done = Driver::show_text;
}

fn driver_of_keys<C: Keys, S: SpiDevice, D: DelayNs>() {
    let _: fn(&mut Driver<C, Serial<S>, D>) -> Result<PressedKeys, Error> = Driver::read_keys;
    let _: fn(&mut Driver<C, Serial<S>, D>, bool) -> Done = Driver::set_key_interrupt;
    let _: fn(&mut Driver<C, Serial<S>, D>, u16) -> Done = Driver::set_key_period;
}

fn driver_of_full_bus<C: FullBus, B: Interface<C> + Readable, D: DelayNs>() {
    let _: fn(&mut Driver<C, B, D>, Ram, u16, &mut [u8]) -> Done = Driver::read_ram;
}

fn driver_of_hd66724<B: Interface<Hd66724>, D: DelayNs>() {
    let _: fn(&mut Driver<Hd66724, B, D>, u8, u8) -> Done = Driver::scroll_left;
}

fn driver_of_hd66704<B: Interface<Hd66704>, D: DelayNs>() {
    let _: fn(&mut Driver<Hd66704, B, D>, Layout) -> Done = Driver::set_layout;
    let _: fn(&mut Driver<Hd66704, B, D>, u8, u8, &[Segment]) -> Done = Driver::set_segments;
    let _: fn(&mut Driver<Hd66704, B, D>, bool) -> Done = Driver::set_slow_blink;
    let _: fn(&mut Driver<Hd66704, B, D>) -> Done = Driver::synchronise_blink;
}

fn driver_of_hd66726<B: Interface<Hd66726>, D: DelayNs>() {
    let _: fn(&mut Driver<Hd66726, B, D>, u8, u8) -> Done = Driver::set_line_bank;
}

variants! { Error =>
    Spi(embedded_hal::spi::ErrorKind), Pin(embedded_hal::digital::ErrorKind), OutOfRange, Conflict,
    Asleep, NoRoom, NoGlyph(char), Format, ..
}
implements!(Error: Clone, Copy, Debug, PartialEq, Eq, Display, std::error::Error, Auto);

implements!(FrameBuffer<Hd66741>: Auto);
const fn frame_buffer_new<C: Graphics>() -> FrameBuffer<C> {
    FrameBuffer::new()
}
fn frame_buffer<C: Graphics>() {
    let _: fn(&FrameBuffer<C>) -> Rectangle = FrameBuffer::glass;
    fn check<
        T: Default + OriginDimensions + DrawTarget<Color = BinaryColor, Error = Infallible>,
    >() {
    }
    check::<FrameBuffer<C>>();
}

variants! { Icon => Off, On, Blink, FastBlink, Gray(u8) }
implements!(Icon: Clone, Copy, Debug, PartialEq, Eq, Auto);

plain_variants! { IconRow => Top, Bottom }
implements!(IconRow: Clone, Copy, Debug, PartialEq, Eq, Auto);

variants! { Inversion => Frame, Rows(u8) }
implements!(Inversion: Clone, Copy, Debug, PartialEq, Eq, Auto);

variants! { Layout => Segments { rows: u8, blinking: bool }, OneLine, TwoLines, TwoLinesMirrored }
implements!(Layout: Clone, Copy, Debug, PartialEq, Eq, Auto);

plain_variants! { Placement => Top, Centre, BottomLine }
implements!(Placement: Clone, Copy, Debug, PartialEq, Eq, Auto);

const _: fn([u8; 4]) -> PressedKeys = PressedKeys;
implements!(PressedKeys: Clone, Copy, Debug, Default, PartialEq, Eq, Auto);
functions! { PressedKeys::contains: fn(PressedKeys, u8, u8) -> bool; }

plain_variants! { Segment => Off, On, Blink, InverseBlink }
implements!(Segment: Clone, Copy, Debug, PartialEq, Eq, Auto);

const _: Tied = Tied;
implements!(Tied: Clone, Copy, Debug, OptionalPin, Auto);

const _: Hd66704 = Hd66704;
implements!(Hd66704: Clone, Copy, Debug, Auto);
implements!(Hd66704: Controller, Text);

const _: Hd66724 = Hd66724;
implements!(Hd66724: Clone, Copy, Debug, Auto);
implements!(Hd66724: Controller, Text, Graphics, Icons, Keys, Ports, FullBus);

const _: Hd66725 = Hd66725;
implements!(Hd66725: Clone, Copy, Debug, Auto);
implements!(Hd66725: Controller, Text, Graphics, Icons, Keys, Ports, FullBus);

const _: Hd66726 = Hd66726;
implements!(Hd66726: Clone, Copy, Debug, Auto);
implements!(Hd66726: Controller, Text, Graphics, Icons, Keys, Ports, Reverse, FullBus);

const _: Hd66741 = Hd66741;
implements!(Hd66741: Clone, Copy, Debug, Auto);
implements!(Hd66741: Controller, Graphics, Ports, Reverse, FullBus);

fn every_capability_is_a_controller<
    A: Text,
    B: Graphics,
    C: Icons,
    D: Keys,
    E: Ports,
    F: Reverse,
    G: FullBus,
>() {
    fn check<T: Controller>() {}
    let _ = [check::<A>, check::<B>, check::<C>, check::<D>, check::<E>, check::<F>, check::<G>];
}

implements!(Serial<u8>: Debug, Auto);
implements!(M68<u8, u8, u8, u8, u8, 4>: Debug, Auto);
implements!(I80<u8, u8, u8, u8, u8, 8>: Debug, Auto);
fn serial<C: Controller, S: SpiDevice>(spi: S, id: bool) -> impl Interface<C> + Readable {
    Serial::<S> { spi, id }
}
fn m68<Cs, Rs, E, Rw, Db, const BITS: usize>(
    cs: Cs,
    rs: Rs,
    e: E,
    rw: Rw,
    db: [Db; BITS],
) -> M68<Cs, Rs, E, Rw, Db, BITS> {
    M68 { cs, rs, e, rw, db }
}
fn i80<Cs, Rs, Wr, Rd, Db, const BITS: usize>(
    cs: Cs,
    rs: Rs,
    wr: Wr,
    rd: Rd,
    db: [Db; BITS],
) -> I80<Cs, Rs, Wr, Rd, Db, BITS> {
    I80 { cs, rs, wr, rd, db }
}
fn parallel_buses<C: FullBus, Optional: OptionalPin, Out: OutputPin, Both: OutputPin + InputPin>() {
    fn optional<P: OptionalPin>() {}
    fn writes<C: Controller, B: Interface<C>>() {}
    fn reads<B: Readable>() {}
    optional::<Out>();
    writes::<C, M68<Optional, Out, Out, Optional, Out, 4>>();
    writes::<C, M68<Optional, Out, Out, Optional, Out, 8>>();
    writes::<C, I80<Optional, Out, Out, Optional, Out, 4>>();
    writes::<C, I80<Optional, Out, Out, Optional, Out, 8>>();
    writes::<Hd66704, M68<Tied, Out, Out, Tied, Out, 4>>();
    reads::<M68<Optional, Out, Out, Out, Both, 4>>();
    reads::<M68<Optional, Out, Out, Out, Both, 8>>();
    reads::<I80<Optional, Out, Out, Out, Both, 4>>();
    reads::<I80<Optional, Out, Out, Out, Both, 8>>();
}

#[test]
fn firmware_prints_reads_and_scans_keys() -> Fallible {
    let board = Lcd::new(Chip::Hd66726, Bus::Serial)?;
    let bus = Serial { spi: board.spi(), id: false };
    let mut lcd = Driver::start(Hd66726, bus, &mut board.pin(Wire::Reset), board.delay())?;
    lcd.set_boost(3)?;
    lcd.set_contrast(20)?;
    lcd.turn_on()?;
    write!(lcd, "Hi\n{} °C", 21)?;
    board.sim().press([0, 0, 1 << 5, 0]);
    let glass = board.picture()?;
    assert!((1..=5).all(|seg| glass.is_lit(4, seg)), "{glass}");
    assert!(lcd.read_keys()?.contains(2, 5));

    let mut text = [0; 2];
    lcd.read_ram(Ram::Ddram, 0, &mut text)?;
    assert_eq!(&text, b"Hi");
    assert_eq!(lcd.move_to(16, 0), Err(Error::OutOfRange));
    assert_eq!(lcd.print("☃"), Err(Error::NoGlyph('☃')));
    assert_eq!(board.findings(), []);
    Ok(())
}

#[test]
fn firmware_draws_over_a_parallel_bus() -> Fallible {
    let board = Lcd::new(Chip::Hd66741, Bus::I80x8)?;
    let [mut reset, cs, rs, wr, rd] =
        [Wire::Reset, Wire::Cs, Wire::Rs, Wire::EWrScl, Wire::RwRdSda].map(|wire| board.pin(wire));
    let db = [0, 1, 2, 3, 4, 5, 6, 7].map(|bit| board.pin(Wire::Db(bit)));
    let mut lcd = Driver::start(Hd66741, I80 { cs, rs, wr, rd, db }, &mut reset, board.delay())?;
    let mut frame = FrameBuffer::new();
    frame.draw_iter([Pixel(Point::new(100, 70), BinaryColor::On)])?;
    lcd.flush(&mut frame)?;
    lcd.turn_on()?;
    let glass = board.picture()?;
    assert!(glass.is_lit(70, 100));
    assert_eq!(glass.rows().iter().map(|row| row.count_ones()).sum::<u32>(), 1);
    Ok(())
}

//! `hd667xx-chips`.

use crate::shapes::Auto;
use hd667xx_chips::opcode::{BLINK_SYNC, CLEAR, HOME, NOP, START_OSCILLATION};
use hd667xx_chips::{
    Bit, Bus, BusTiming, CLEAR_CLOCKS, Chip, Command, Duty, Field, Instruction, LINE_ROWS,
    OSCILLATOR_SETTLE_US, RESET_PULSE_US, Ram, RamMap, Registers, Spec, StrobeTiming, gray_code,
    leaves_dc, start_byte,
};
use std::fmt::{Debug, Display};
use std::hash::Hash;

const _: u32 = CLEAR_CLOCKS;
const _: usize = LINE_ROWS;
const _: u32 = OSCILLATOR_SETTLE_US;
const _: u32 = RESET_PULSE_US;
const _: u8 = BLINK_SYNC;
const _: u8 = CLEAR;
const _: u8 = HOME;
const _: u8 = NOP;
const _: u8 = START_OSCILLATION;
functions! {
    const gray_code: fn(u8) -> Option<u8>;
    const leaves_dc: fn(u16, u16, bool) -> bool;
    const start_byte: fn(bool, bool, bool) -> u8;
}

variants! { Bit => Of(Field, u8), Test(bool), Unused }
implements!(Bit: Clone, Copy, Debug, PartialEq, Eq, Auto);

plain_variants! { Bus => Serial, M68x8, M68x4, I80x8, I80x4 }
const _: [Bus; 5] = Bus::ALL;
implements!(Bus: Clone, Copy, Debug, PartialEq, Eq, Hash, Display, Auto);
functions! {
    const Bus::name: fn(Bus) -> &'static str;
    Bus::from_name: fn(&str) -> Option<Bus>;
    const Bus::mode_pins: fn(Bus, bool) -> u8;
    const Bus::is_four_bit: fn(Bus) -> bool;
    const Bus::is_i80: fn(Bus) -> bool;
}

literal! { BusTiming =>
    write: StrobeTiming, read: StrobeTiming, select_setup: u32, select_hold: u32, data_setup: u32,
    data_hold: u32, read_delay: u32,
}
implements!(BusTiming: Clone, Copy, Debug, PartialEq, Eq, Auto);

plain_variants! { Chip => Hd66724, Hd66725, Hd66726, Hd66704, Hd66741 }
const _: [Chip; 5] = Chip::ALL;
implements!(Chip: Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Display, Auto);
functions! {
    const Chip::name: fn(Chip) -> &'static str;
    Chip::from_name: fn(&str) -> Option<Chip>;
    const Chip::spec: fn(Chip) -> &'static Spec;
}

variants! { Command =>
    Nop, Clear, Home, StartOscillation, BlinkSync, Write(&'static Instruction),
    AddressHigh(Ram, u16), AddressLow(u8), Undefined,
}
implements!(Command: Clone, Copy, Debug, PartialEq, Eq, Auto);

literal! { Duty => rows: u16, row_clocks: u16, lines: u16 }
implements!(Duty: Clone, Copy, Debug, PartialEq, Eq, Auto);
functions! { const Duty::frame_clocks: fn(Duty) -> u32; }

plain_variants! { Field =>
    Cms, Sgs, Amp, Slp, Stb, Sw, Ct, Bt, Bs, Rom, Rev, Increment, Gr, Sb, Rdm, BlackWhite, C, B, D,
    Cen, Bl, Lc, Nl, Cn, Dl, Sn, Sl, Ps, Sse, Se, Sq, Rl, Ire, Kf, Pt, Dcc, CWaveform, Nw, Eor,
}
const _: &[Field] = Field::ALL;
implements!(Field: Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Display, Auto);
functions! {
    const Field::name: fn(Field) -> &'static str;
    Field::from_name: fn(&str) -> Option<Field>;
    const Field::first_bit_number: fn(Field) -> u8;
    const Field::writable_in_sleep: fn(Field) -> bool;
    const Field::writable_in_standby: fn(Field) -> bool;
}

literal! { Instruction => name: &'static str, code: u8, mask: u8, sw: Option<bool>, bits: [Bit; 3] }
implements!(Instruction: Clone, Copy, Debug, PartialEq, Eq, Auto);
functions! {
    Instruction::holds: fn(&Instruction, Field) -> bool;
    Instruction::breaks_test_bit: fn(&Instruction, u8) -> bool;
}
fn instruction_places(it: &Instruction) -> impl Iterator<Item = (u8, Field, u8)> + use<> {
    Instruction::places(it)
}

plain_variants! { Ram => Ddram, Cgram, Cgram2, Segram }
const _: [Ram; 4] = Ram::ALL;
implements!(Ram: Clone, Copy, Debug, PartialEq, Eq, Hash, Display, Auto);
functions! { const Ram::name: fn(Ram) -> &'static str; }

literal! { RamMap => ram: Ram, pages: u16, length: u16, stride: u16 }
implements!(RamMap: Clone, Copy, Debug, PartialEq, Eq, Display, Auto);
functions! {
    const RamMap::size: fn(&RamMap) -> usize;
    const RamMap::contains: fn(&RamMap, u16) -> bool;
}
fn ram_map_addresses(it: RamMap) -> impl DoubleEndedIterator<Item = u16> {
    RamMap::addresses(it)
}

implements!(Registers: Clone, Debug, PartialEq, Eq, Auto);
functions! {
    Registers::after_reset: fn(Chip) -> Registers;
    Registers::get: fn(&Registers, Field) -> u16;
    Registers::is_set: fn(&Registers, Field) -> bool;
    Registers::ram: fn(&Registers) -> Ram;
    Registers::duty: fn(&Registers) -> Duty;
    Registers::is_awake: fn(&Registers) -> bool;
    Registers::single_nibble_writes: fn(&Registers) -> bool;
    Registers::follow: fn(&mut Registers, u8) -> Command;
}
fn registers_set(it: &mut Registers, changes: &[(Field, u16)], send: impl FnMut(u8)) {
    Registers::set(it, changes, send)
}

fields! { Spec =>
    segments: usize, commons: usize, buses: &'static [Bus], readable: bool, oscillator_hz: u32,
    reset_clocks: u32, strobes_in_reset: bool, cell_width: usize, text_lines: u16, text_stride: u16,
    graphics_lines: u16, rams: &'static [RamMap], ram_select: [Option<Ram>; 4], address_bits: u8,
    instructions: &'static [Instruction], inhibited: &'static [(Field, &'static [u16])],
    duties: &'static [Duty], bias_halves: &'static [u8], boost_factors: &'static [u8],
}
implements!(Spec: Debug, Auto);
functions! {
    Spec::decode: fn(&Spec, u8, bool) -> Command;
    Spec::address_bytes: fn(&Spec, Ram, u16) -> Option<[u8; 2]>;
    Spec::width: fn(&Spec, Field) -> u8;
    Spec::has: fn(&Spec, Field) -> bool;
    const Spec::reset_value: fn(&Spec, Field) -> u16;
    const Spec::has_text: fn(&Spec) -> bool;
    Spec::has_icons: fn(&Spec) -> bool;
    Spec::has_keys: fn(&Spec) -> bool;
    const Spec::has_few_pins: fn(&Spec) -> bool;
    Spec::columns: fn(&Spec) -> usize;
    Spec::ram: fn(&Spec, Ram) -> Option<RamMap>;
    const Spec::address_mask: fn(&Spec) -> u16;
    Spec::graphics_line: fn(&Spec, u16) -> Option<(Ram, u16)>;
    Spec::graphics_size: fn(&Spec) -> (usize, usize);
    Spec::duty: fn(&Spec, u16) -> Duty;
    Spec::bias: fn(&Spec, u16) -> f32;
    Spec::boost: fn(&Spec, u16) -> u8;
    Spec::contrast_resistor: fn(&Spec, u16) -> f32;
    const Spec::timing: fn(&Spec, Bus) -> BusTiming;
}
fn spec_fields(it: &Spec) -> impl Iterator<Item = Field> {
    Spec::fields(it)
}

literal! { StrobeTiming => cycle: u32, active: u32, idle: u32 }
implements!(StrobeTiming: Clone, Copy, Debug, PartialEq, Eq, Auto);

#[test]
fn the_datasheets_numbers() {
    assert_eq!([NOP, CLEAR, HOME, START_OSCILLATION, BLINK_SYNC], [0x00, 0x01, 0x02, 0x03, 0x70]);
    assert_eq!([CLEAR_CLOCKS, RESET_PULSE_US, OSCILLATOR_SETTLE_US], [85, 1_000, 10_000]);
    assert_eq!(LINE_ROWS, 8);
    assert_eq!([start_byte(false, true, false), start_byte(true, false, true)], [0x72, 0x75]);
    assert_eq!([10, 11, 17].map(gray_code), [None, Some(2), Some(9)]);
    assert_eq!(Bus::ALL.map(Bus::name), ["serial", "m68-8", "m68-4", "i80-8", "i80-4"]);
    let sizes = Chip::ALL.map(|chip| (chip.spec().segments, chip.spec().commons));
    assert_eq!(sizes, [(72, 26), (96, 26), (96, 42), (80, 18), (128, 80)]);
    assert_eq!(Chip::from_name("hd66741").unwrap().to_string(), "HD66741");
}

#[test]
fn fields_become_instructions() {
    let (mut registers, mut bytes) = (Registers::after_reset(Chip::Hd66726), Vec::new());
    registers.set(&[(Field::Nl, 5), (Field::D, 1)], |byte| bytes.push(byte));
    assert_eq!(bytes, [0x3D, 0x34]);
    assert_eq!(registers.duty().rows, 42);
    assert!(matches!(registers.follow(0x0C), Command::Write(power) if power.holds(Field::Amp)));
    assert!(registers.is_set(Field::Amp));
}

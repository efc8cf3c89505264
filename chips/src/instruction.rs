//! The layout of instruction bytes.

use crate::{Field, Ram};

/// The instructions that carry no field.
pub mod opcode {
    /// No operation.
    pub const NOP: u8 = 0x00;
    /// Clear display.
    pub const CLEAR: u8 = 0x01;
    /// Return home.
    pub const HOME: u8 = 0x02;
    /// Start oscillation.
    pub const START_OSCILLATION: u8 = 0x03;
    /// Blink synchronisation (HD66704).
    pub const BLINK_SYNC: u8 = 0x70;
}

/// What one of the three low bits of an instruction holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bit {
    /// That bit of a field.
    Of(Field, u8),
    /// A test bit, which must be written with this value.
    Test(bool),
    /// Nothing.
    Unused,
}

/// An instruction that writes register fields.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Instruction {
    /// The datasheet's name.
    pub name: &'static str,
    /// The fixed bits of the byte.
    pub code: u8,
    /// Which bits are fixed.
    pub mask: u8,
    /// The value of SW that gives the byte this meaning, if it depends on one.
    pub sw: Option<bool>,
    /// DB2, DB1 and DB0.
    pub bits: [Bit; 3],
}

impl Instruction {
    pub(crate) const fn new(name: &'static str, code: u8, bits: [Bit; 3]) -> Self {
        Instruction { name, code, mask: 0xF8, sw: None, bits }
    }

    /// DB2 is part of the code: driver output control, and the bytes that carry SW or SSE.
    pub(crate) const fn by_db2(self) -> Self {
        Instruction { mask: 0xFC, ..self }
    }

    pub(crate) const fn when_sw(self, sw: u8) -> Self {
        Instruction { sw: Some(sw != 0), ..self }
    }

    /// Each field bit that the byte holds: its position in the byte, the field, its bit there.
    pub fn places(&self) -> impl Iterator<Item = (u8, Field, u8)> + use<> {
        self.bits.into_iter().zip([2, 1, 0]).filter_map(|(bit, position)| match bit {
            Bit::Of(field, index) => Some((position, field, index)),
            _ => None,
        })
    }

    /// Whether the byte holds any bit of `field`.
    pub fn holds(&self, field: Field) -> bool {
        self.places().any(|(_, held, _)| held == field)
    }

    /// Whether `byte` has a test bit at the forbidden value.
    pub fn breaks_test_bit(&self, byte: u8) -> bool {
        let wrong = |(bit, position): (Bit, u8)| bit == Bit::Test(byte >> position & 1 == 0);
        self.bits.into_iter().zip([2, 1, 0]).any(wrong)
    }

    pub(crate) fn encode(&self, value_of: impl Fn(Field) -> u16) -> u8 {
        let low_bits = self.bits.iter().fold(0, |low_bits, bit| {
            low_bits << 1
                | match *bit {
                    Bit::Of(field, index) => (value_of(field) >> index & 1) as u8,
                    Bit::Test(level) => u8::from(level),
                    Bit::Unused => 0,
                }
        });
        self.code | low_bits & !self.mask
    }
}

/// What an instruction byte means to one chip.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Command {
    /// No operation.
    Nop,
    /// Clear display.
    Clear,
    /// Return home.
    Home,
    /// Start oscillation.
    StartOscillation,
    /// Blink synchronisation.
    BlinkSync,
    /// Writes register fields.
    Write(&'static Instruction),
    /// Selects a RAM and sets the address bits from AD6 up, given here in place.
    AddressHigh(Ram, u16),
    /// Sets AD5–0.
    AddressLow(u8),
    /// This chip has no such instruction.
    Undefined,
}

//! The driver's state, and the one way in which fields reach the chip.

use crate::bus::Interface;
use crate::bus::sealed::Payload;
use crate::chip::{Controller, Ports};
use crate::{Board, Error};
use core::marker::PhantomData;
use embedded_hal::delay::DelayNs;
use hd667xx_chips::{BusTiming, Field, Registers, Spec};

/// The largest SEGRAM. The HD66704's segments need less.
pub(crate) const MARK_BYTES: usize = 96;

/// More than every instruction of the HD66741, which has the most.
const MOST_INSTRUCTIONS: usize = 32;

/// Chip `C` on bus `B`, with delay `D`. Begin with [`Driver::start`].
#[derive(Debug)]
pub struct Driver<C, B, D> {
    pub(crate) bus: B,
    pub(crate) delay: D,
    pub(crate) board: Board,
    /// The BT that was asked for. Some chips get it only while AMP=1.
    pub(crate) boost: u16,
    /// SW is 0 between calls.
    pub(crate) registers: Registers,
    /// Where the next character goes. Either may be one past the last.
    pub(crate) column: u8,
    pub(crate) line: u8,
    /// A copy of the icons or segments, because several share a byte and not every bus can read.
    pub(crate) marks: [u8; MARK_BYTES],
    /// Counts the changes to graphics RAM, so that a frame buffer knows if it made the last one.
    pub(crate) graphics_version: u32,
    chip: PhantomData<C>,
}

impl<C: Controller, B: Interface<C>, D: DelayNs> Driver<C, B, D> {
    pub(crate) const SPEC: &'static Spec = C::CHIP.spec();

    pub(crate) fn after_reset(bus: B, delay: D, board: Board) -> Self {
        Driver {
            bus,
            delay,
            board,
            boost: 0,
            registers: Registers::after_reset(C::CHIP),
            column: 0,
            line: 0,
            marks: [0; MARK_BYTES],
            graphics_version: 0,
            chip: PhantomData,
        }
    }

    /// Gives back the bus and the delay, and leaves the chip as it is.
    pub fn release(self) -> (B, D) {
        (self.bus, self.delay)
    }

    pub(crate) fn send(&mut self, payload: Payload, bytes: &[u8]) -> Result<(), Error> {
        let timing = self.timing();
        self.bus.write(payload, bytes, &timing, &mut self.delay)
    }

    pub(crate) fn timing(&self) -> BusTiming {
        Self::SPEC.timing_at(B::BUS, self.board.timing_mv())
    }

    pub(crate) fn instruct(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.send(Payload::Instructions, bytes)?;
        for &byte in bytes {
            self.registers.follow(byte);
        }
        Ok(())
    }

    /// Writes fields, if the datasheet allows their values and the chip is awake enough for them.
    pub(crate) fn set(&mut self, changes: &[(Field, u16)]) -> Result<(), Error> {
        let (sleep, standby) =
            (self.registers.is_set(Field::Slp), self.registers.is_set(Field::Stb));
        for &(field, value) in changes {
            let forbids = |entry: &(Field, &[u16])| entry.0 == field && entry.1.contains(&value);
            Error::OutOfRange.unless(value >> Self::SPEC.width(field) == 0)?;
            Error::OutOfRange.unless(!Self::SPEC.inhibited.iter().any(forbids))?;
            Error::Asleep.unless(!sleep || field.writable_in_sleep())?;
            Error::Asleep.unless(!standby || field.writable_in_standby())?;
        }
        let (mut bytes, mut length) = ([0; MOST_INSTRUCTIONS], 0);
        // On a copy, so that a failed transfer leaves the old values for `resynchronise`.
        self.registers.clone().set(changes, |byte| {
            bytes[length] = byte;
            length += 1;
        });
        self.instruct(&bytes[..length])
    }

    /// Writes one bit of a field that has a bit for each line.
    pub(crate) fn set_line_bit(&mut self, field: Field, line: u8, on: bool) -> Result<(), Error> {
        Error::OutOfRange.unless(line < Self::SPEC.width(field))?;
        self.set(&[(field, self.registers.get(field) & !(1 << line) | u16::from(on) << line)])
    }

    pub(crate) fn check_awake(&self) -> Result<(), Error> {
        Error::Asleep.unless(self.registers.is_awake())
    }

    pub(crate) fn wait_clocks(&mut self, clocks: u32) {
        self.delay.delay_us((clocks * 1_000_000).div_ceil(self.board.oscillator_hz(Self::SPEC)));
    }
}

impl<C: Ports, B: Interface<C>, D: DelayNs> Driver<C, B, D> {
    /// Puts bits 2–0 of `levels` on PORT2–0. Works in sleep and standby too.
    pub fn set_port(&mut self, levels: u8) -> Result<(), Error> {
        self.set(&[(Field::Pt, levels.into())])
    }
}

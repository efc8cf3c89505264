//! What the datasheets of the Hitachi HD66724, HD66725, HD66726, HD66704 and HD66741 say, as
//! `no_std` data: geometry, duties, instruction fields, RAM maps and bus timing.
//!
//! ```
//! use hd667xx_chips::{Chip, Field, Registers};
//!
//! let mut registers = Registers::after_reset(Chip::Hd66726);
//! let mut bytes = Vec::new();
//! registers.set(&[(Field::Nl, 5), (Field::D, 1)], |byte| bytes.push(byte));
//! assert_eq!(bytes, [0x3D, 0x34]);
//! assert_eq!(registers.duty().rows, 42);
//! ```
#![no_std]

mod bus;
mod field;
mod instruction;
mod inversion;
mod parts;
mod ram;
mod registers;
mod spec;

pub use bus::{Bus, BusTiming, StrobeTiming, start_byte};
pub use field::Field;
pub use instruction::{Bit, Command, Instruction, opcode};
pub use inversion::leaves_dc;
pub use ram::{Ram, RamMap};
pub use registers::Registers;
pub use spec::{Chip, Duty, Spec};

/// Oscillator clocks for which clear display is busy.
pub const CLEAR_CLOCKS: u32 = 85;
/// The shortest RESET* pulse, in microseconds.
pub const RESET_PULSE_US: u32 = 1_000;
/// The wait between start oscillation and leaving standby, in microseconds.
pub const OSCILLATOR_SETTLE_US: u32 = 10_000;
/// Raster rows in a line of text or graphics.
pub const LINE_ROWS: usize = 8;

/// The SEGRAM code that lights a gray icon in `frames` of every 32, for 11 to 23 frames
/// (HD66726 table 43).
pub const fn gray_code(frames: u8) -> Option<u8> {
    match frames {
        11..=16 => Some(frames - 9),
        17..=23 => Some(frames - 8),
        _ => None,
    }
}

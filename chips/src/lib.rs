//! What the datasheets of the Hitachi HD66724, HD66725, HD66726, HD66704 and HD66741 say, as
//! `no_std` data: geometry, duties, instruction fields, RAM maps, bus timing and electrical limits.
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

#[cfg(feature = "alloc")]
extern crate alloc;

mod any_chip;
mod bus;
mod changes;
mod chip;
#[cfg(feature = "alloc")]
mod derive;
mod family;
mod feature;
mod field;
mod instruction;
mod inversion;
mod limits;
mod parts;
mod ram;
mod recipe;
mod registers;
mod spec;

pub use any_chip::{AnyChip, ChipLike};
pub use bus::{Bus, BusTiming, StrobeTiming, is_start_byte, start_byte};
pub use changes::Changes;
pub use chip::Chip;
#[cfg(feature = "alloc")]
pub use derive::Refusal;
pub use family::{CLEAR_CLOCKS, LINE_ROWS, OSCILLATOR_SETTLE_US, RESET_PULSE_US, gray_code};
pub use feature::Feature;
pub use field::Field;
pub use instruction::{Bit, Command, Instruction, opcode};
pub use inversion::{blink_can_leave_dc, gray_can_leave_dc, leaves_dc};
pub use limits::{
    Activity, FAST_BUS_MV, LONGEST_SCL_NS, Limits, TOP_HEADROOM_MV, VCC_ABSOLUTE_MV, VCC_MV,
};
pub use ram::{Ram, RamMap};
pub use recipe::Recipe;
pub use registers::Registers;
pub use spec::{Duty, Spec};

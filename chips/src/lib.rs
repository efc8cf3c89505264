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

mod bus;
mod chip;
mod family;
mod field;
mod instruction;
mod inversion;
mod limits;
mod parts;
mod ram;
mod registers;
mod spec;

pub use bus::{Bus, BusTiming, StrobeTiming, start_byte};
pub use chip::Chip;
pub use family::{CLEAR_CLOCKS, LINE_ROWS, OSCILLATOR_SETTLE_US, RESET_PULSE_US, gray_code};
pub use field::Field;
pub use instruction::{Bit, Command, Instruction, opcode};
pub use inversion::leaves_dc;
pub use limits::{
    Activity, FAST_BUS_MV, LONGEST_SCL_NS, Limits, TOP_HEADROOM_MV, VCC_ABSOLUTE_MV, VCC_MV,
};
pub use ram::{Ram, RamMap};
pub use registers::Registers;
pub use spec::{Duty, Spec};

//! From bytes to registers and RAM.

mod address;
mod clear;
mod decoder;
mod field;
mod memory;
mod registers;
mod settings;

pub use address::{AddressCounter, Location};
pub use clear::Clear;
pub use decoder::{Decoder, FieldWrite};
#[cfg(test)]
pub use field::FieldRegister;
pub use memory::{DDRAM_PAGE, MemoryPort, SEGRAM_PAGE};
pub use registers::Registers;
pub use settings::{CursorStyle, KeySettings, Picture, Placement, Power, Scroll, Waveform};

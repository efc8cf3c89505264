//! From bytes to registers and RAM.

mod address;
mod clear;
mod decoder;
mod field;
mod memory;
mod registers;

pub use address::AddressCounter;
pub use clear::Clear;
pub use decoder::Decoder;
pub use memory::{DDRAM_PAGE, MemoryPort, SEGRAM_PAGE};
pub use registers::Registers;

//! An original 5x7 font, in 6x8 cells, for rebuilds of Hitachi's HD667xx LCD controllers.
//!
//! [`BUILT_IN`] is the font as an EPROM image. [`code`] and [`character`] translate between
//! Unicode and its codes. Both banks have ASCII; bank 0 adds half-width katakana and symbols,
//! and bank 1 adds Latin-1.
//!
//! ```
//! use hd667xx_font::{BUILT_IN, character, code};
//!
//! assert_eq!(code('é', 1), Some(0xE9));
//! assert_eq!(character(0xB1, 0), Some('ｱ'));
//!
//! let address = usize::from(code('T', 0).unwrap()) << 4;
//! assert_eq!(BUILT_IN[address..address + 2], [0b011111, 0b000100]);
//! ```
//!
//! The crate needs neither `std` nor `alloc`. The feature `convert` uses `std` and adds the module
//! of that name, which reads and writes font files.

#![cfg_attr(not(feature = "convert"), no_std)]

#[cfg(feature = "convert")]
pub mod convert;
// Without `convert`, most of the layout serves only the build script.
#[cfg_attr(not(feature = "convert"), allow(dead_code))]
mod layout;
mod map;

pub use layout::EPROM_BYTES;
pub use map::{character, code};

/// A font, as the datasheets' EPROM image.
pub type Font = [u8; EPROM_BYTES];

/// The built-in font, at address `bank << 12 | code << 4 | row`, with the leftmost dot in bit 5.
///
/// Only bars, blocks and box lines use bit 5, so the same image serves the 5-dot HD66704.
/// Rows 8–15 and the codes that belong to CGRAM are zero.
pub static BUILT_IN: Font = *include_bytes!(concat!(env!("OUT_DIR"), "/font.bin"));

//! A `no_std` [embedded-hal](embedded_hal) driver for the Hitachi HD66724, HD66725, HD66726,
//! HD66704 and HD66741 LCD controllers. It does not allocate. It is tested against simulated
//! logic, and has not run on a real chip.
//!
//! Name a [`chip`], wire up a [`bus`], and start a [`Driver`]:
//!
//! ```
//! use hd667xx_driver::{Driver, bus::Serial, chip::Hd66726};
//! # use hd667xx_chips::{Bus, Chip};
//! # use hd667xx_testbench::hal::{Lcd, Wire};
//! # let board = Lcd::new(Chip::Hd66726, Bus::Serial)?;
//! # let (spi, mut reset, delay) = (board.spi(), board.pin(Wire::Reset), board.delay());
//!
//! let mut lcd = Driver::start(Hd66726, Serial { spi, id: false }, &mut reset, delay)?;
//! lcd.set_boost(3)?;
//! lcd.set_contrast(20)?;
//! lcd.turn_on()?;
//! write!(lcd, "Inside\n{} °C", 21)?;
//! # assert!(board.picture()?.is_lit(4, 3));
//! # assert!(board.findings().is_empty());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Each instruction is a method, and exists only on the chips that have it. Lines, columns and
//! rows count from 0. An argument that the chip cannot take gives an [`Error`].
#![no_std]

mod board;
pub mod bus;
pub mod chip;
mod custom;
mod drive;
mod driver;
mod error;
mod graphics;
mod icons;
mod keys;
mod power;
mod ram;
mod scroll;
mod segments;
mod text;

pub use board::Board;
pub use custom::glyph;
pub use drive::{Inversion, Placement};
pub use driver::Driver;
pub use error::Error;
pub use graphics::FrameBuffer;
pub use hd667xx_chips::Ram;
pub use icons::{Icon, IconRow};
pub use keys::PressedKeys;
pub use segments::{Layout, Segment};
pub use text::Cursor;

/// Runs the code on the manual's pages.
#[cfg(doctest)]
#[doc = include_str!("../../docs/reference/rust-driver.md")]
#[doc = include_str!("../../docs/guides/test-firmware.md")]
#[doc = include_str!("../../docs/reference/firmware-libraries.md")]
struct Manual;

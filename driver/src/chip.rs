//! The five chips, and traits for what only some of them have.
//!
//! ```
//! # use hd667xx_driver::{Driver, Error, bus::Interface, chip::*};
//! # use embedded_hal::delay::DelayNs;
//! fn greet<C: Text>(lcd: &mut Driver<C, impl Interface<C>, impl DelayNs>) -> Result<(), Error> {
//!     lcd.print("Hello")
//! }
//! ```
//!
//! The HD66741 has no font, so this does not compile:
//!
//! ```compile_fail,E0599
//! # use hd667xx_driver::{Driver, Error, bus::Interface, chip::*};
//! # use embedded_hal::delay::DelayNs;
//! fn greet(lcd: &mut Driver<Hd66741, impl Interface<Hd66741>, impl DelayNs>) -> Result<(), Error> {
//!     lcd.print("Hello")
//! }
//! ```

use hd667xx_chips::Chip;

pub(crate) mod sealed {
    pub trait Part {
        const CHIP: hd667xx_chips::Chip;
        /// By NL: the BS that the datasheet recommends.
        const BIAS: &'static [u16];
        /// An image of graphics RAM.
        type Dots: AsRef<[u8]> + AsMut<[u8]>;
        const BLANK: Self::Dots;
    }
}

/// Any of the five chips. Sealed.
pub trait Controller: sealed::Part {}
/// A font, a cursor and custom characters: all but the HD66741.
pub trait Text: Controller {}
/// Graphics RAM, a choice of lines and vertical scrolling: all but the HD66704.
pub trait Graphics: Controller {}
/// Two rows of icons around the dot matrix: the HD66724, HD66725 and HD66726.
pub trait Icons: Controller {}
/// Key scan, on the serial bus: the HD66724, HD66725 and HD66726.
pub trait Keys: Controller {}
/// Three output pins: all but the HD66704.
pub trait Ports: Controller {}
/// Black-white reversal of the dot matrix: the HD66726 and HD66741.
pub trait Reverse: Controller {}
/// All four parallel buses, with CS* and reading: all but the HD66704.
pub trait FullBus: Controller {}

const fn graphics_bytes(chip: Chip) -> usize {
    let spec = chip.spec();
    // The HD66724 has the HD66725's RAM, and shows a part of it.
    let width = match chip {
        Chip::Hd66724 => Chip::Hd66725.spec().segments,
        _ => spec.segments,
    };
    width * spec.graphics_lines as usize
}

macro_rules! chip {
    ($doc:literal, $name:ident, bias $bias:expr, has $($capability:ident),*) => {
        #[doc = $doc]
        #[derive(Clone, Copy, Debug)]
        pub struct $name;

        impl sealed::Part for $name {
            const CHIP: Chip = Chip::$name;
            const BIAS: &'static [u16] = &$bias;
            type Dots = [u8; graphics_bytes(Chip::$name)];
            const BLANK: Self::Dots = [0; graphics_bytes(Chip::$name)];
        }

        impl Controller for $name {}
        $(impl $capability for $name {})*
    };
}

// The bias is from HD66724/25 table 39, HD66726 table 38, HD66704 table 22, and the table before
// the HD66741's figure 12.
chip!("12 × 3 characters or 72 × 24 dots, with horizontal scrolling.", Hd66724,
    bias [5, 5, 3, 1], has Text, Graphics, Icons, Keys, Ports, FullBus);
chip!("16 × 3 characters or 96 × 24 dots.", Hd66725,
    bias [5, 5, 3, 1], has Text, Graphics, Icons, Keys, Ports, FullBus);
chip!("16 × 5 characters or 96 × 40 dots, with a font bank for each line.", Hd66726,
    bias [7, 6, 4, 2, 2, 1], has Text, Graphics, Icons, Keys, Ports, Reverse, FullBus);
chip!("16 × 2 characters and rows of 80 segments; write only.", Hd66704,
    bias [3, 2, 2, 2, 1, 0, 0], has Text);
chip!("128 × 80 dots, with n-line inversion and partial scrolling.", Hd66741,
    bias [7, 6, 5, 5, 4, 3, 3, 2, 1, 0], has Graphics, Ports, Reverse, FullBus);

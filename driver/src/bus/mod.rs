//! The wiring between the microcontroller and the chip: [`Serial`], [`M68`] or [`I80`].
//!
//! A parallel bus has 4 or 8 data pins, lowest first, all of one type. To read, they must also be
//! `InputPin`s that let go of the wire while set high: open drain with pull-ups, strong enough for
//! the chip's data set-up time. A control pin that the board ties off is [`Tied`].
//!
//! ```
//! use hd667xx_driver::bus::{M68, Tied};
//! use hd667xx_driver::{Driver, chip::Hd66704};
//! # use hd667xx_chips::{Bus, Chip};
//! # use hd667xx_testbench::hal::{Lcd, Wire};
//! # let board = Lcd::new(Chip::Hd66704, Bus::M68x4)?;
//! # let [mut reset, rs, e] = [Wire::Reset, Wire::Rs, Wire::EWrScl].map(|wire| board.pin(wire));
//! # let ([db0, db1, db2, db3], delay) = ([0, 1, 2, 3].map(|n| board.pin(Wire::Db(n))), board.delay());
//!
//! let bus = M68 { cs: Tied, rs, e, rw: Tied, db: [db0, db1, db2, db3] };
//! let lcd = Driver::start(Hd66704, bus, &mut reset, delay)?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A bus that the chip lacks does not compile, such as the 80 bus on the HD66704:
//!
//! ```compile_fail,E0277
//! # use embedded_hal::{delay::DelayNs, digital::OutputPin};
//! # use hd667xx_driver::{Driver, bus::*, chip::*};
//! fn start<P: OutputPin>(bus: I80<Tied, P, P, Tied, P, 4>, delay: impl DelayNs) {
//!     Driver::start(Hd66704, bus, &mut Tied, delay);
//! }
//! ```
//!
//! Nor does reading while R/W is tied:
//!
//! ```compile_fail,E0277
//! # use embedded_hal::{delay::DelayNs, digital::*};
//! # use hd667xx_driver::{Driver, Ram, bus::*, chip::*};
//! fn read<P: OutputPin + InputPin>(mut lcd: Driver<Hd66726, M68<P, P, P, Tied, P, 8>, impl DelayNs>) {
//!     lcd.read_ram(Ram::Ddram, 0, &mut [0]);
//! }
//! ```

mod i80;
mod m68;
mod parallel;
mod serial;
mod traits;

pub use i80::I80;
pub use m68::M68;
pub use serial::Serial;
pub(crate) use traits::sealed;
pub use traits::{Interface, OptionalPin, Readable, Tied};

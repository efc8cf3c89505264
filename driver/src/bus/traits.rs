//! What the driver asks of any bus and of its pins.

use crate::Error;
use crate::chip::Controller;
use embedded_hal::digital::OutputPin;

/// A bus that chip `C` has. Sealed.
pub trait Interface<C: Controller>: sealed::Write {}

/// A bus that is wired for reading. Sealed.
pub trait Readable: sealed::Read {}

/// Stands for a pin that the microcontroller does not drive: CS* or R/W tied low, RD* tied high,
/// RESET* on a reset circuit, or a pin that the chip lacks.
#[derive(Clone, Copy, Debug)]
pub struct Tied;

/// An `OutputPin`, or [`Tied`]. Sealed.
pub trait OptionalPin: sealed::Level {}

impl<P: OutputPin> OptionalPin for P {}
impl OptionalPin for Tied {}

impl<P: OutputPin> sealed::Level for P {
    const IS_WIRED: bool = true;

    fn drive(&mut self, high: bool) -> Result<(), Error> {
        self.set_state(high.into()).map_err(Error::pin)
    }
}

impl sealed::Level for Tied {
    const IS_WIRED: bool = false;

    fn drive(&mut self, _: bool) -> Result<(), Error> {
        Ok(())
    }
}

pub(crate) mod sealed {
    use crate::Error;
    use embedded_hal::delay::DelayNs;
    use hd667xx_chips::{Bus, BusTiming};

    #[derive(Clone, Copy, PartialEq)]
    pub enum Payload {
        Instructions,
        Data,
        /// Data of which a 4-bit bus carries only the upper halves (HD66704 table 6, note 1).
        UpperNibbles,
    }

    pub trait Level {
        const IS_WIRED: bool;

        fn drive(&mut self, high: bool) -> Result<(), Error>;
    }

    pub trait Write {
        const BUS: Bus;

        /// Puts the control pins at their levels between transfers.
        fn rest(&mut self) -> Result<(), Error>;

        fn write(
            &mut self,
            payload: Payload,
            bytes: &[u8],
            timing: &BusTiming,
            delay: &mut impl DelayNs,
        ) -> Result<(), Error>;
    }

    pub trait Read {
        /// Reads RAM just after its address was set, and drops the dummies.
        fn read(
            &mut self,
            bytes: &mut [u8],
            timing: &BusTiming,
            delay: &mut impl DelayNs,
        ) -> Result<(), Error>;
    }
}

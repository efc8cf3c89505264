//! What can go wrong.

use core::fmt;
use embedded_hal::{digital, spi};

/// Why a call failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// The SPI device failed. [`Driver::resynchronise`](crate::Driver::resynchronise) recovers.
    Spi(spi::ErrorKind),
    /// A pin failed. [`Driver::resynchronise`](crate::Driver::resynchronise) recovers.
    Pin(digital::ErrorKind),
    /// An argument is outside what this chip has. Nothing was sent.
    OutOfRange,
    /// The datasheet rules this out with the present settings. Nothing was sent.
    Conflict,
    /// Sleep or standby would drop this. Nothing was sent.
    Asleep,
    /// Text ran past the end of a line, or past the last line. What fitted was written.
    NoRoom,
    /// The line's font bank lacks this character. The text before it was written.
    NoGlyph(char),
    /// A value given to `write!` failed to format itself.
    Format,
    /// The supplies of the [`Board`](crate::Board), or this boost of them, are outside the chip's
    /// limits. Nothing was sent.
    Supply,
}

impl Error {
    pub(crate) fn spi(error: impl spi::Error) -> Self {
        Error::Spi(error.kind())
    }

    pub(crate) fn pin(error: impl digital::Error) -> Self {
        Error::Pin(error.kind())
    }

    /// Fails with this error unless `condition` holds.
    pub(crate) fn unless(self, condition: bool) -> Result<(), Error> {
        if condition { Ok(()) } else { Err(self) }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Error::Spi(kind) => write!(f, "the SPI device failed: {kind}"),
            Error::Pin(kind) => write!(f, "a pin failed: {kind}"),
            Error::OutOfRange => f.write_str("an argument is out of range for this chip"),
            Error::Conflict => f.write_str("the present settings rule this out"),
            Error::Asleep => f.write_str("the chip is in sleep or standby; wake it first"),
            Error::NoRoom => f.write_str("the text runs past the end of a line or the last line"),
            Error::NoGlyph(character) => write!(f, "the line's font bank has no '{character}'"),
            Error::Supply => {
                f.write_str("the supply, or this boost of it, is outside the chip's limits")
            }
            Error::Format => f.write_str("a value failed to format itself"),
        }
    }
}

impl core::error::Error for Error {}

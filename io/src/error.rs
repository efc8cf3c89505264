//! What can go wrong.

use crate::input::InputError;
use std::fmt;

/// Why a job did not succeed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Error {
    /// A file or an option is wrong.
    Input(InputError),
    /// An expectation, a test or a tool failed. To tell a missing tool from these, ask for it first
    /// with [`tools::require`](crate::tools::require).
    Failed(String),
}

impl From<InputError> for Error {
    fn from(error: InputError) -> Self {
        Error::Input(error)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Error::Input(error) => error.fmt(f),
            Error::Failed(message) => f.write_str(message),
        }
    }
}

impl std::error::Error for Error {}

#[cfg(feature = "embedded-hal")]
impl embedded_hal::spi::Error for Error {
    fn kind(&self) -> embedded_hal::spi::ErrorKind {
        embedded_hal::spi::ErrorKind::Other
    }
}

#[cfg(feature = "embedded-hal")]
impl embedded_hal::digital::Error for Error {
    fn kind(&self) -> embedded_hal::digital::ErrorKind {
        embedded_hal::digital::ErrorKind::Other
    }
}

//! What can go wrong.

use hd667xx_waveforms::input::InputError;
use std::fmt;

/// Why a job did not succeed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Error {
    /// A file or an option is wrong.
    Input(InputError),
    /// An expectation, a test or a tool failed.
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

//! Why a design cannot be exported or simulated.

use std::fmt;

/// A design with a latch or an undriven signal, or that uses something which the exporter or the
/// simulator does not handle.
#[derive(Clone, Debug)]
pub struct ExportError(String);

impl fmt::Display for ExportError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for ExportError {}

pub(crate) type Result<T> = std::result::Result<T, ExportError>;

pub(crate) fn fail<T>(message: impl Into<String>) -> Result<T> {
    Err(ExportError(message.into()))
}

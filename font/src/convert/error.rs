//! Why a file cannot be converted.

use std::fmt;

/// Why a file could not be converted. Displays as the message alone.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Error {
    /// The line at fault, counted from 1, if the file is text and one line is to blame.
    pub line: Option<usize>,
    /// The cause and a likely fix.
    pub message: String,
}

impl Error {
    pub(super) fn new(message: impl Into<String>) -> Self {
        Self { line: None, message: message.into() }
    }

    pub(super) fn at(line: usize, message: impl Into<String>) -> Self {
        Self { line: Some(line), message: message.into() }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

//! Converts between EPROM images, BDF fonts, PNG sheets and text art.
//!
//! Sheets and art hold bits 5–0 of rows 0–7 of every code. The rest of an image is never shown,
//! and comes back as zero.
//!
//! ```
//! use hd667xx_font::{BUILT_IN, convert};
//!
//! let png = convert::to_sheet(&BUILT_IN);
//! assert_eq!(*convert::from_sheet(&png, 6)?.image, BUILT_IN);
//! # Ok::<(), convert::Error>(())
//! ```

mod art;
mod art_parser;
mod bdf;
mod bdf_parser;
mod bitmap;
mod draft;
mod eprom;
mod pbm;
mod sheet;
mod sheet_reader;

pub use art::{from_art, to_art};
pub use bdf::from_bdf;
pub use bitmap::{Bitmap, bitmap};
pub use eprom::from_eprom;
pub use sheet::to_sheet;
pub use sheet_reader::from_sheet;

use crate::EPROM_BYTES;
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
    fn new(message: impl Into<String>) -> Self {
        Self { line: None, message: message.into() }
    }

    fn at(line: usize, message: impl Into<String>) -> Self {
        Self { line: Some(line), message: message.into() }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

/// A converted font.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Converted {
    /// The EPROM image.
    pub image: Box<[u8; EPROM_BYTES]>,
    /// What the user may want to know, such as glyphs skipped and codes left as built in.
    pub notes: Vec<String>,
}

fn check_cell_width(cell_width: usize) -> Result<(), Error> {
    match cell_width {
        5 | 6 => Ok(()),
        _ => Err(Error::new(format!(
            "no chip has cells {cell_width} dots wide; use 6, or 5 for the HD66704"
        ))),
    }
}

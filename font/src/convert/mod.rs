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
mod error;
mod pbm;
mod picture;
mod sheet;
mod sheet_reader;

pub use art::{from_art, to_art};
pub use bdf::from_bdf;
pub use bitmap::Bitmap;
pub use draft::Converted;
pub use eprom::from_eprom;
pub use error::Error;
pub use picture::bitmap;
pub use sheet::to_sheet;
pub use sheet_reader::from_sheet;

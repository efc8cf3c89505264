//! The glass as files and in the terminal.

mod bitmap;
mod difference;
mod gif;
mod lcd;
mod raster;
mod shades;
mod terminal;

pub use bitmap::Bitmap;
pub use gif::Animation;
pub use raster::Raster;
pub use shades::Shades;

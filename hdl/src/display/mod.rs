//! From registers and RAM to the drive pins.
//!
//! The oscillator starts a row. The sequencer says which source row it is, the dot pipeline shifts
//! it out at one dot a clock, and the drivers latch it a fixed time after the oscillator's edge.

mod columns;
mod commons;
mod cursor;
mod dots;
mod drivers;
mod fetch;
mod font;
mod frames;
mod icons;
mod rows;
mod segments;
mod source;
mod timing;

#[cfg(test)]
pub use columns::Columns;
pub use commons::CommonPin;
#[cfg(test)]
pub use cursor::Cursor;
pub use dots::{DotPipeline, DotStream};
pub use drivers::Drivers;
#[cfg(test)]
pub use fetch::Fetch;
#[cfg(test)]
pub use font::FontRom;
pub use font::{FONT_ROM, font_words};
pub use frames::{Frames, Phases};
#[cfg(test)]
pub use icons::Icons;
pub use rows::{RowKind, RowStart, Rows};
#[cfg(test)]
pub use segments::Segments;
pub use source::{RamRow, SourceRow};
pub use timing::Timing;

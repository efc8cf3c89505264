//! Tables of levels, as analysers export them and spreadsheets save them again.

mod cells;
mod clock;
mod heading;
mod rows;

pub use heading::read_heading;
pub use rows::Rows;

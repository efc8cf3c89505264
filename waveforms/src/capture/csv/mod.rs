//! Tables, as analysers and scopes export them and spreadsheets save them again.

mod cells;
mod clock;
mod heading;
mod rows;
mod survey;
mod titles;

pub use heading::Heading;
pub use rows::Rows;
pub use survey::Survey;

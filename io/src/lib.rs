//! What the hd667xx crates share to deal with the world outside: users' files, other programs, and
//! the errors that come of both.

mod draft;
mod error;
pub mod guard;
pub mod input;
pub mod output;
pub mod panics;
mod stream;
#[cfg(feature = "toml")]
pub mod table;
pub mod tools;
mod wording;

pub use error::Error;
pub use wording::counted;

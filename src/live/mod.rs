//! `live`: a chip that takes one line at a time, in a terminal or from a pipe.

mod editor;
mod help;
mod lines;
mod message;
pub mod plain;
mod screen;
mod session;
mod target;
pub mod terminal;
mod watcher;
mod words;

pub use session::Session;
pub use target::Settings;

//! One of our cores inside the design under test, with its glass, its host and its judges.

mod attached;
mod glass;
mod handle;
mod host;
mod screen;

pub use handle::Controller;
pub use screen::Screen;

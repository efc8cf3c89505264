//! The board's top.

mod logic;
mod pads;
mod plan;
mod reset;

pub use logic::BoardLogic;
pub use pads::Pads;
pub use plan::Plan;

//! What a board adds to a core and its port.

mod host;
mod logic;
mod reset;

pub use host::host_delay;
pub use logic::{BoardLogic, unused_outputs};
pub use reset::seconds_until_ready;

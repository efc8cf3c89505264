//! Simulated time and the tasks that await it, for any design, and a core's pins on top of that.

mod chip;
pub(crate) mod clock;
pub(crate) mod connector;
pub(crate) mod kernel;
pub(crate) mod log;
mod pins;
#[cfg(feature = "prelude")]
mod replay;
pub(crate) mod running;
mod sampler;
pub(crate) mod scheduler;
pub(crate) mod socket;
pub(crate) mod waits;
mod wave;

pub use chip::Sim;
pub use pins::{HostPins, Monitor, Pins};

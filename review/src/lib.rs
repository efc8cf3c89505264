//! What the traffic on an HD667xx LCD controller's bus means.
//!
//! [`decode`] reads a capture, follows it with the reference model, and gives a [`Summary`]: the
//! glass, and a [`Finding`] for each thing that a real chip would not have promised. It needs no
//! simulator. `hd667xx-testbench` puts simulated traffic through the same rules.
//!
//! [`decode_panel`] does the like for the port of an STN panel, and [`compare`] tells how two
//! runs differ.

mod batches;
mod captured;
#[doc(hidden)]
pub mod check;
mod compare;
mod current;
mod decode;
#[doc(hidden)]
pub mod files;
mod listener;
mod options;
mod panel;
#[doc(hidden)]
pub mod recorder;
mod replay;
mod summary;

#[doc(inline)]
pub use check::{Code, Finding, Place, Transfer, TransferKind};
pub use compare::{Comparison, Traffic, compare};
pub use current::Current;
pub use decode::{CaptureOptions, decode, decode_bus};
pub use listener::Listener;
pub use options::{Internals, Options};
pub use panel::{PanelSummary, decode_panel};
pub use summary::Summary;

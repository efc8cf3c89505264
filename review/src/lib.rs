//! What the traffic on an HD667xx LCD controller's bus means.
//!
//! [`decode`] reads a capture, follows it with the reference model, and gives a [`Summary`]: the
//! glass, and a [`Finding`] for each thing that a real chip would not have promised. It needs no
//! simulator. `hd667xx-testbench` puts simulated traffic through the same rules.
//!
//! [`decode_panel`] does the like for the port of an STN panel, and [`compare`] tells how two
//! runs differ.
//!
//! Every run is judged by a [`Recorder`], which gives its [`Verdict`].

mod batches;
mod check;
mod compare;
mod current;
mod decode;
mod files;
mod follower;
mod icons;
mod listener;
pub mod lockstep;
mod opening;
mod options;
mod origin;
mod page;
mod panel;
mod ram;
mod recorder;
mod replay;
mod summary;
mod transcript;
pub mod tuning;
mod verdict;
mod wording;

pub use check::{Code, Finding, Place};
pub use compare::{Comparison, Traffic, compare};
pub use current::Current;
pub use decode::{CaptureOptions, decode, decode_bus};
pub use listener::Listener;
pub use opening::identify_chip;
pub use options::{Internals, Options};
pub use origin::Origin;
pub use panel::{PanelSummary, decode_panel};
pub use recorder::Recorder;
pub use summary::Summary;
pub use transcript::{Transfer, TransferKind, explain};
pub use verdict::{Check, Failure, Pictures, Verdict};

//! A cocotb-style testbench for the HD667xx cores.
//!
//! - [`Sim`] runs `async` tasks against a [`Design`] on any engine, and [`Host`] drives its bus.
//! - [`script`] compiles the script language, and [`playback`] plays scripts and captures into
//!   pictures, waveforms and findings.
//! - [`hal`] offers embedded-hal pins and buses that are wired to a simulated chip.
//! - [`regress`] is the regression, and [`signoff`] has the proofs, coverage and mutation.
//!
//! ```
//! use hd667xx_testbench::script::{Overrides, Script};
//! use hd667xx_testbench::{Design, playback};
//!
//! let script = Script::parse("text \"I\"\nset AMP=1 D=1", &Overrides::default())?;
//! let design = Design::rtl(script.setup().chip);
//! let summary = playback::run(&script, &design, &playback::Options::default(), &mut ())?;
//! assert!(summary.bitmap.is_lit(4, 3));
//! # Ok::<(), hd667xx_testbench::Error>(())
//! ```

pub mod benchmark;
mod check;
mod engine;
mod error;
pub mod hal;
mod host;
mod parallel;
pub mod playback;
pub mod regress;
mod scoreboard;
pub mod script;
mod setup;
pub mod signoff;
mod sim;
#[doc(hidden)]
pub mod tools;

pub use check::{Code, Finding, Place, Transfer, TransferKind};
pub use engine::{Design, Engine, EngineKind, Progress};
pub use error::Error;
pub use host::{Host, Pace};
#[doc(hidden)]
pub use parallel::in_parallel;
pub use setup::{CLK_PERIOD, Setup};
pub use sim::{HostPins, Monitor, Pins, Sim};

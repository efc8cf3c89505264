//! The script language of the HD667xx LCD controllers: text in, a host's steps out.
//!
//! A [`Script`] is compiled whole, so every mistake shows before anything runs. This crate runs
//! nothing itself: `hd667xx-testbench` plays the steps on a simulated chip, and `hd667xx-synth` on a
//! board.

mod bytes;
mod c_array;
mod chip_file;
#[cfg(feature = "chip-files")]
mod chip_keys;
mod compile;
mod conditions;
mod demo;
mod lines;
mod outcome;
mod pace;
mod script;
mod setup;
mod statements;
mod step;
mod values;

pub use chip_file::{file_of_chip, find_chip, load_chip};
#[cfg(feature = "chip-files")]
pub use chip_keys::parse_chip;
pub use compile::{Compiler, check_duration};
pub use conditions::{Conditions, millivolts, ohms, resistance, voltage};
pub use outcome::{Outcome, hex};
pub use pace::Pace;
pub use script::Script;
pub use setup::{AnyOverrides, AnySetup, Overrides, OverridesOf, Setup};
pub use statements::{keywords, usage};
pub use step::{Action, Output, Step, with_ghosts};
pub use values::{frequency, hexadecimal, named};

//! The regression: directed tests, random lockstep with the reference model, and users' scripts
//! and captures.
//!
//! ```
//! use hd667xx_chips::Chip;
//! use hd667xx_testbench::{Design, regress};
//!
//! let tests = regress::built_in(&Design::rtl(Chip::Hd66704));
//! let test = tests.iter().find(|test| test.name() == "hd66704::frame_frequency").unwrap();
//! assert_eq!(test.run(7, None).failure, None);
//! ```

mod attempt;
mod bench;
mod captures;
mod cases;
mod folder;
mod junit;
mod keep;
mod listing;
pub mod plan;
mod random_traffic;
mod scripts;
mod shard;
mod shrink;
mod stage;
mod stored;
mod suite;
mod test;

pub use bench::Bench;
pub use captures::Captures;
pub use folder::{Folder, Skipped, scripts_in};
pub use junit::{junit, junit_with_error, junit_with_skipped};
pub use scripts::Demands;
pub use shard::Shard;
pub use stage::{Player, Stage};
pub use suite::{built_in, left_out, run_all, run_with_seeds};
pub use test::{Test, Verdict};

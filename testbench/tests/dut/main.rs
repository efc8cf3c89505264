//! Tests of a user's own design, as the user writes them and sees them fail.

mod arithmetic;
mod cores;
mod failures;
mod signals;
mod support;
mod triggers;
mod verilog;
